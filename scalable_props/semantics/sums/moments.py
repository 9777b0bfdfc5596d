"""Functions from bits to labels, as one label for each monomial, with common parts shared."""

from __future__ import annotations

from collections.abc import Iterable

from scalable_props.algebra.polynomials import Polynomials
from scalable_props.errors import Undecided
from scalable_props.semantics.sums.labels import MINUS, ONE, Label, power, times

_CASES = 256
"""The most values that a function is taken apart into."""


class Moments:
    """A function is the number of a node ``low * high ** variable``, or of a constant.

    The number 0 is the constant one.
    """

    def __init__(self, ring: Polynomials) -> None:
        self.ring = ring
        self.nodes, self.constants = [(-1, 0, 0)], [ONE]
        self._numbers: dict[tuple[int, int, int] | Label, int] = {ONE: 0}
        self._products: dict[tuple[int, int], int] = {}
        self._powers: dict[tuple[Label, int], int] = {}
        self._signs: dict[int, int | None] = {0: 0, self.constant(MINUS): 1}

    def constant(self, label: Label) -> int:
        """The function with one value."""
        if (found := self._numbers.get(label)) is None:
            found = self._numbers[label] = len(self.nodes)
            self.nodes.append((-1, found, 0))
            self.constants.append(label)
        return found

    def _node(self, variable: int, low: int, high: int) -> int:
        if not high:
            return low
        if (found := self._numbers.get(key := (variable, low, high))) is None:
            found = self._numbers[key] = len(self.nodes)
            self.nodes.append(key)
            self.constants.append(self.constants[low])
        return found

    def times(self, f: int, g: int) -> int:
        """The product."""
        if f > g:
            f, g = g, f
        if not f:
            return g
        if (found := self._products.get((f, g))) is None:
            (u, a, b), (v, c, d) = self.nodes[f], self.nodes[g]
            if u > v:
                found = self._node(u, self.times(a, g), b)
            elif u < v:
                found = self._node(v, self.times(f, c), d)
            elif u < 0:
                found = self.constant(times(self.constants[f], self.constants[g]))
            else:
                found = self._node(u, self.times(a, c), self.times(b, d))
            self._products[f, g] = found
            self.ring.spend()
        return found

    def product(self, functions: Iterable[int]) -> int:
        """The product of many, in pairs, so that a long one is not walked again and again."""
        level = [0, *functions]
        while len(level) > 1:
            level = [*map(self.times, level[::2], level[1::2]), *level[len(level) & ~1 :]]
        return level[0]

    def power(self, label: Label, p: int) -> int:
        """The label where a polynomial is 1."""
        if p < 2 or label == ONE:
            return self.constant(label) if p else 0
        if (found := self._powers.get((label, p))) is None:
            variable, low, high = self.ring.nodes[p]
            found = self._node(variable, self.power(label, low), self.change(label, low, high))
            self._powers[label, p] = found
            self.ring.spend()
        return found

    def change(self, label: Label, low: int, high: int) -> int:
        """``label ** (low + high)`` over ``label ** low``. Exclusive or is ``p + q - 2pq``."""
        if label == MINUS:
            return self.power(label, high)
        both = self.power(power(label, -2), self.ring.times(low, high))
        return self.times(self.power(label, high), both)

    def as_signs(self, f: int) -> int | None:
        """The polynomial ``p`` with ``f = (-1) ** p``, if there is one."""
        if f not in self._signs:
            variable, low, high = self.nodes[f]
            p = None if variable < 0 else self.as_signs(low)
            q = None if p is None else self.as_signs(high)
            self._signs[f] = None if p is None or q is None else self.ring.node(variable, p, q)
        return self._signs[f]

    def cases(self, f: int, known: dict[int, dict[Label, int]]) -> dict[Label, int]:
        """For each value, the polynomial that is 1 where ``f`` takes it."""
        variable, low, high = self.nodes[f]
        if variable < 0:
            return {self.constants[f]: 1}
        if f not in known:
            zero, one = self.cases(low, known), self.cases(self.times(low, high), known)
            if len(values := {**zero, **one}) > _CASES:
                raise Undecided(f"A sum over one bit takes more than {_CASES} values.")
            pairs = ((x, zero.get(x, 0), one.get(x, 0)) for x in values)
            known[f] = {x: self.ring.node(variable, p, self.ring.plus(p, q)) for x, p, q in pairs}
        return known[f]
