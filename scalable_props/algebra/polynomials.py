"""Polynomials in bits, with their common parts shared.

Each is a number that names a node ``low + variable * high`` of one decision diagram, where larger
variables come first. A polynomial is never larger than its list of monomials, and may be far
smaller: the carry of an adder has ``2^n`` monomials, and a few nodes for each bit.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from threading import Lock

from scalable_props.limits import collector_paused, reserve, tick

_BYTES = 200
"""What a node, or a result that is remembered, is reckoned to cost."""


class Polynomials:
    """The ring. The numbers 0 and 1 are those constants.

    ``marks[p]`` has bit ``i`` set if ``p`` depends on the variable ``base + i``.

    >>> ring = Polynomials()
    >>> x, y = ring.variable(0), ring.variable(1)
    >>> ring.times(ring.plus(x, y), x) == ring.times(ring.plus(y, 1), x)
    True
    """

    def __init__(self, base: int = 0) -> None:
        self.base = base
        self.nodes = [(-1, 0, 0), (-1, 1, 0)]
        self.marks, self.constants = [0, 0], [0, 1]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._sums: dict[tuple[int, int], int] = {}
        self._products: dict[tuple[int, int], int] = {}
        self._splits: dict[tuple[int, int], tuple[int, int]] = {}
        self._work = 0

    def spend(self) -> None:
        """Count one step, and now and then look at the limits on time and memory."""
        self._work += 1
        if not self._work & 1023:
            tick()
            marks = len(self.marks) * self.marks[-1].bit_length() // 16
            reserve(_BYTES * self._work + marks, "Working with these Boolean functions")

    def node(self, variable: int, low: int, high: int) -> int:
        """``low + variable * high``, where those two hold only smaller variables."""
        if not high:
            return low
        if (found := self._numbers.get(key := (variable, low, high))) is None:
            found = self._numbers[key] = len(self.nodes)
            self.nodes.append(key)
            own = 1 << variable - self.base if variable >= self.base else 0
            self.marks.append(own and own | self.marks[low] | self.marks[high])
            self.constants.append(self.constants[low])
            self.spend()
        return found

    def variable(self, variable: int) -> int:
        """The polynomial that is one variable."""
        return self.node(variable, 0, 1)

    def plus(self, p: int, q: int) -> int:
        """The exclusive or."""
        if p > q:
            p, q = q, p
        if not p or p == q:
            return 0 if p else q
        if (found := self._sums.get((p, q))) is None:
            (u, a, b), (v, c, d) = self.nodes[p], self.nodes[q]
            if u == v:
                found = self.node(u, self.plus(a, c), self.plus(b, d))
            else:
                found = (
                    self.node(u, self.plus(a, q), b) if u > v else self.node(v, self.plus(p, c), d)
                )
            self._sums[p, q] = found
            self.spend()
        return found

    def times(self, p: int, q: int) -> int:
        """The conjunction."""
        if p > q:
            p, q = q, p
        if p < 2 or p == q:
            return q if p else 0
        if (found := self._products.get((p, q))) is None:
            (u, a, b), (v, c, d) = self.nodes[p], self.nodes[q]
            if u == v:
                low = self.times(a, c)
                high = self.plus(self.times(self.plus(a, b), self.plus(c, d)), low)
            elif u > v:
                low, high = self.times(a, q), self.times(b, q)
            else:
                low, high = self.times(p, c), self.times(p, d)
            found = self._products[p, q] = self.node(max(u, v), low, high)
            self.spend()
        return found

    def split(self, p: int, variable: int) -> tuple[int, int]:
        """The ``low`` and ``high`` that are free of a marked variable, and make ``p`` with it."""
        if not self.marks[p] >> variable - self.base & 1:
            return p, 0
        top, low, high = self.nodes[p]
        if top == variable:
            return low, high
        if (found := self._splits.get((p, variable))) is None:
            (a, b), (c, d) = self.split(low, variable), self.split(high, variable)
            found = self._splits[p, variable] = self.node(top, a, c), self.node(top, b, d)
            self.spend()
        return found

    def composed(self, p: int, values: Mapping[int, int], known: dict[int, int]) -> int:
        """``p`` with polynomials in place of some variables. ``known`` remembers the results."""
        if p < 2 or not values:
            return p
        if (found := known.get(p)) is None:
            variable, low, high = self.nodes[p]
            value = values[variable] if variable in values else self.variable(variable)
            high = self.times(value, self.composed(high, values, known))
            found = known[p] = self.plus(self.composed(low, values, known), high)
        return found

    def at(self, p: int, point: int, known: dict[int, int]) -> int:
        """The value where variable ``v`` is bit ``v`` of the point."""
        if p < 2:
            return p
        if (found := known.get(p)) is None:
            variable, low, high = self.nodes[p]
            found = self.at(low, point, known)
            found = known[p] = found ^ (point >> variable & 1 and self.at(high, point, known))
        return found

    def some_point(self, p: int) -> int:
        """A point at which a polynomial that is not zero is 1: its least monomial."""
        point = 0
        while p > 1:
            variable, low, high = self.nodes[p]
            point, p = (point, low) if low else (point | 1 << variable, high)
        return point

    def variables(self, p: int, known: dict[int, int]) -> int:
        """The mask of all the variables that it depends on."""
        if p < 2:
            return 0
        if (found := known.get(p)) is None:
            variable, low, high = self.nodes[p]
            found = known[p] = (
                1 << variable | self.variables(low, known) | self.variables(high, known)
            )
        return found


@contextmanager
def room(n_variables: int) -> Iterator[None]:
    """Let calls nest as deeply as polynomials in this many variables need."""
    _raise_recursion_limit(4 * n_variables)
    try:
        with collector_paused():
            yield
    finally:
        _raise_recursion_limit(-4 * n_variables)


_RECURSION = Lock()


def _raise_recursion_limit(depth: int) -> None:
    """The limit is the process's, so each thread adds its own share and takes only that back."""
    with _RECURSION:
        sys.setrecursionlimit(sys.getrecursionlimit() + depth)
