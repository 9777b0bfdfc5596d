"""A path sum, and the rules that remove its hidden variables."""

from __future__ import annotations

import heapq
from collections.abc import Iterable
from functools import reduce
from itertools import count

from scalable_props.algebra.bits import ones
from scalable_props.algebra.numbers.values import ZERO, Value
from scalable_props.algebra.polynomials import Polynomials
from scalable_props.limits import tick
from scalable_props.semantics.sums.labels import (
    EIGHTH,
    MINUS,
    ONE,
    ROOT2,
    WHOLE,
    Exponent,
    Label,
    Labels,
    power,
    times,
)
from scalable_props.semantics.sums.moments import Moments

_TWO = power(ROOT2, 2)


class Sum:
    """A scalar times the sum, over the hidden variables, of each label to its polynomial.

    Only points where all ``constraints`` vanish count. The variables below the ring's ``base`` are
    the boundary, and hidden variable ``i`` is the ring's ``base + i``. ``wires`` holds the
    polynomials on the wires that are still open. A float label is rounded by at most ``reach``, and
    ``slack`` adds up those changes. ``blur`` is that of `Labels.value`.
    """

    def __init__(self, moments: Moments, labels: Labels, reach: float = 0, blur: float = 0) -> None:
        self.ring: Polynomials = moments.ring
        self.moments, self.labels, self.reach, self.blur = moments, labels, reach, blur
        self.wires: dict[int, int] = {}
        self.factors: dict[int, Label] = {}
        self.constraints: set[int] = set()
        self.is_zero, self.is_renumbered, self.slack = False, False, 0.0
        self.hidden: dict[int, int] = {}
        """When each hidden variable was made."""
        self._units: Exponent = 0
        self._exponents: dict[int, Exponent] = {}
        self._doubtful = Value()
        self._in_wires: list[set[int]] = []
        self._in_terms: list[set[int]] = []  # A factor is its polynomial p, and a constraint is ~p.
        self._unused: list[int] = []
        self._pending: list[int] = []
        self._changed, self._clock = 0, count()

    @property
    def scalar(self) -> Label:
        """The factor that depends on nothing."""
        return self._units % WHOLE, tuple(sorted(x for x in self._exponents.items() if x[1]))

    def at(self, point: int) -> Value:
        """The term where variable ``v`` is bit ``v`` of the point."""
        known: dict[int, int] = {}
        if self.is_zero or any(self.ring.at(p, point, known) for p in self.constraints):
            return ZERO
        total = Sum(self.moments, self.labels)
        for label in (
            self.scalar,
            *(x for p, x in self.factors.items() if self.ring.at(p, point, known)),
        ):
            total.multiply(1, label)
        return self.labels.value(total.scalar, self.blur) * self._doubtful

    def fresh(self) -> int:
        """The polynomial of a new hidden variable."""
        if not self._unused:
            self._unused.append(len(self._in_wires))
            self._in_wires.append(set())
            self._in_terms.append(set())
        self.hidden[v := heapq.heappop(self._unused)] = next(self._clock)
        self._changed |= 1 << v
        return self.ring.variable(self.ring.base + v)

    def put(self, wire: int, p: int) -> None:
        """Open a wire."""
        self.wires[wire] = p
        if marks := self.ring.marks[p]:
            for v in ones(marks):
                self._in_wires[v].add(wire)

    def close(self, wire: int) -> int:
        """Remove a wire, and return its polynomial."""
        if marks := self.ring.marks[p := self.wires.pop(wire)]:
            self._changed |= marks
            for v in ones(marks):
                self._in_wires[v].remove(wire)
        return p

    def multiply(self, p: int, label: Label | None) -> None:
        """Multiply by a label where a polynomial is 1. ``None`` stands for zero."""
        if label is None:
            return self.require(p)
        if self.ring.constants[p]:
            self._units += label[0]
            for atom, exponent in label[1]:
                self._exponents[atom] = self._exponents.get(atom, 0) + exponent
            if p == 1:
                return
            p, label = self.ring.plus(p, 1), power(label, -1)
        if p:
            if p in self.factors:
                label = times(label, self._remove(p) or ONE)
            if label[1]:
                label, change = self.labels.rounded(label, self.reach)
                self.slack += change
            if label != ONE:
                self.factors[p] = label
                self._index(p, p)

    def require(self, p: int) -> None:
        """Keep only the points where a polynomial vanishes. It takes effect in `settle`."""
        if p and p not in self.constraints:
            self.is_zero |= p == 1
            self.constraints.add(p)
            self._index(~p, p)
            self._pending.append(p)

    def _index(self, term: int, p: int) -> None:
        if marks := self.ring.marks[p]:
            self._changed |= marks
            for v in ones(marks):
                self._in_terms[v].add(term)

    def _remove(self, term: int) -> Label | None:
        p = term if term >= 0 else ~term
        self._changed |= self.ring.marks[p]
        for v in ones(self.ring.marks[p]):
            self._in_terms[v].remove(term)
        if term >= 0:
            return self.factors.pop(p)
        self.constraints.remove(p)
        return None

    def _split(self, v: int) -> list[tuple[int, int, int]]:
        """Each term that holds a hidden variable, with the parts of its polynomial."""
        split, variable = self.ring.split, self.ring.base + v
        return [(x, *split(x if x >= 0 else ~x, variable)) for x in self._in_terms[v]]

    def settle(self) -> None:
        """Solve constraints, and sum over variables, for as long as that makes no new labels."""
        while (self._pending or self._changed) and not self.is_zero:
            if self._pending:
                self._solve(self._pending.pop())
                continue
            v = self._changed.bit_length() - 1
            self._changed ^= 1 << v
            if v in self.hidden and not self._in_wires[v]:
                self._sum_simply(v)

    def _solve(self, p: int) -> None:
        """The newest variable goes first, since it is most often the output of a gate."""
        ring = self.ring
        variables = ones(ring.marks[p]) if p in self.constraints else []
        for v in sorted(variables, key=self.hidden.__getitem__, reverse=True):
            low, high = ring.split(p, ring.base + v)
            if 1 in (low, high):
                return self._substitute(v, low)

    def _substitute(self, v: int, value: int) -> None:
        ring = self.ring
        for wire in list(self._in_wires[v]):
            low, high = ring.split(self.close(wire), ring.base + v)
            self.put(wire, ring.plus(low, ring.times(value, high)))
        for label, low, high in [(self._remove(x), p, q) for x, p, q in self._split(v)]:
            self.multiply(ring.plus(low, ring.times(value, high)), label)
        self._release(v)

    def _release(self, v: int) -> None:
        del self.hidden[v]
        heapq.heappush(self._unused, v)
        self.ring.spend()

    def _change(self, terms: Iterable[tuple[int, int, int]]) -> int:
        """What the factors are multiplied by, as a variable goes from 0 to 1."""
        change = self.moments.change
        return self.moments.product(
            change(self.factors[x], *parts) for x, *parts in terms if x >= 0
        )

    def _sum_simply(self, v: int) -> None:
        """``(-1)^(v q)`` sums to 2 where ``q = 0``, and ``i^v (-1)^(v q)`` to a phase."""
        if min(self._in_terms[v], default=0) < 0:
            return
        terms, moments, constant = self._split(v), self.moments, ONE
        q: int | None
        if all(self.factors[x] == MINUS for x, _, _ in terms):
            q = reduce(self.ring.plus, (high for _, _, high in terms), 0)
        else:
            constant = moments.constants[change := self._change(terms)]
            if power(constant, 4) != ONE:
                return
            q = moments.as_signs(moments.times(change, moments.constant(power(constant, -1))))
        if q is None:
            return
        self._at_zero(v, terms)
        if constant in (ONE, MINUS):
            self.multiply(1, _TWO)
            self.require(self.ring.plus(q, constant == MINUS))
        else:
            self.multiply(1, times(ROOT2, power(EIGHTH, 1 if constant[0] < MINUS[0] else -1)))
            self.multiply(q, power(constant, -1))

    def _at_zero(self, v: int, terms: list[tuple[int, int, int]]) -> None:
        for label, low in [(self._remove(x), low) for x, low, _ in terms]:
            if label is not None:
                self.multiply(low, label)
        self._release(v)

    def sum_by_cases(self, v: int, is_last: bool = False) -> None:
        """Sum over any variable that is on no wire. Each value that it may add is a new label.

        With ``is_last``, only `at` will read the sum, so a number may stay out of `scalar`.
        """
        ring, terms = self.ring, self._split(v)
        bounds = [(low, high) for x, low, high in terms if x < 0]
        zero = reduce(ring.times, (ring.plus(low, 1) for low, _ in bounds), 1)
        one = reduce(ring.times, (ring.plus(ring.plus(*parts), 1) for parts in bounds), 1)
        both, cases = ring.times(zero, one), self.moments.cases(self._change(terms), {})
        self._at_zero(v, terms)
        self.require(ring.times(ring.plus(zero, 1), ring.plus(one, 1)))
        for label, where in cases.items():
            tick()
            self.multiply(ring.times(where, ring.plus(one, both)), label)
            if p := ring.times(where, both):
                total = Value() + self.labels.value(self._tidy(label), self.blur)
                if (
                    p == 1 and is_last and not total.is_exact
                ):  # It may be zero, and is never divided by.
                    self._doubtful *= total
                else:
                    self.multiply(p, self.labels.of_value(total))

    def _tidy(self, label: Label) -> Label:
        label, change = self.labels.rounded(label, self.reach)
        self.slack += change
        return label

    def is_bounded(self, v: int) -> bool:
        """Whether a constraint holds this variable, and no wire does."""
        return not self._in_wires[v] and min(self._in_terms[v], default=0) < 0

    def sum_all(self) -> None:
        """Sum over every hidden variable, those with the fewest others beside them first."""

        def degree(v: int) -> tuple[int, int, int]:
            marks = (self.ring.marks[x if x >= 0 else ~x] for x in self._in_terms[v])
            return reduce(int.__or__, marks, 0).bit_count(), len(self._in_terms[v]), v

        self.settle()
        queue = sorted(map(degree, self.hidden))
        while self.hidden and not self.is_zero:
            if (v := (known := heapq.heappop(queue))[-1]) not in self.hidden:
                continue
            if (now := degree(v)) > known:
                heapq.heappush(queue, now)
                continue
            self.sum_by_cases(v, is_last=True)
            beside = ones(self._changed)
            self.settle()
            for u in beside:
                if u in self.hidden:
                    heapq.heappush(queue, degree(u))

    def is_flat(self) -> bool:
        """Whether all its terms that are not zero have one modulus."""
        return all(abs(self.labels.log(label).real) < 1e-12 for label in self.factors.values())

    def renumbered(self) -> Sum:
        """The same terms, with the hidden variables numbered by age. It is only for comparing."""
        ring, result, known = self.ring, Sum(self.moments, self.labels), dict[int, int]()
        ages = enumerate(sorted(self.hidden, key=self.hidden.__getitem__))
        values = {ring.base + v: ring.variable(ring.base + i) for i, v in ages}
        result.factors = {ring.composed(p, values, known): x for p, x in self.factors.items()}
        result.constraints = {ring.composed(p, values, known) for p in self.constraints}
        result.multiply(1, self.scalar)
        result.is_zero, result.slack, result._doubtful = self.is_zero, self.slack, self._doubtful
        result.is_renumbered = True
        return result
