"""Where two path sums with nothing left to sum over are out of proportion."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

from scalable_props.algebra.bits import ones
from scalable_props.algebra.satisfying import TooManyGuesses, common_zero
from scalable_props.caching import cached_property
from scalable_props.semantics.sums.labels import ONE, Label, power, times
from scalable_props.semantics.sums.summation import Sum

_GUESSES = 20
"""How many guesses a search may take back, for each constraint."""

_PROBES = 20
"""How many factors of a group are tried one by one."""


class _Support:
    """The points at which a sum is not zero.

    Some variables have ``values`` in terms of the others, which must meet the ``rest``.
    """

    def __init__(self, total: Sum) -> None:
        self.total, self.ring, self.values, rest = total, total.ring, dict[int, int](), []
        self._masks: dict[int, int] = {}
        ring, todo = self.ring, sorted(total.constraints)
        while todo:
            variable, low, high = ring.nodes[p := todo.pop()]
            if variable in self.values:
                todo.append(ring.plus(low, ring.times(self.values[variable], high)))
            elif p > 1 and 1 in (low, high):
                self.values[variable] = low
                todo.append(p)
            elif p:
                rest.append(p)
        self._known: dict[int, int] = {}
        for variable in sorted(self.values):
            self.values[variable] = self.put(self.values[variable])
        self.rest = {self.put(p) for p in rest} - {0}

    def put(self, p: int) -> int:
        """A polynomial in terms of the variables that have no value."""
        return self.ring.composed(p, self.values, self._known)

    def mask(self, p: int) -> int:
        """The variables of a polynomial."""
        return self.ring.variables(p, self._masks)

    @cached_property
    def _groups(self) -> list[tuple[int, list[int]]]:
        """The constraints in independent groups, each with its variables."""
        return grouped((self.mask(p), p) for p in self.rest)

    @cached_property
    def _starts(self) -> list[int | None]:
        return [self._solution(group) for _, group in self._groups]

    def _met(self, constraints: Iterable[int]) -> int:
        return reduce(self.ring.times, (self.ring.plus(p, 1) for p in sorted(constraints)), 1)

    def _solution(self, constraints: list[int]) -> int | None:
        """Search is quick where there are solutions, and the product where there is structure."""
        try:
            return common_zero(self.ring, constraints, _GUESSES * len(constraints))
        except TooManyGuesses:
            return self.ring.some_point(p) if (p := self._met(constraints)) else None

    @property
    def is_empty(self) -> bool:
        return self.total.is_zero or 1 in self.rest or None in self._starts

    def _touching(self, mask: int) -> list[int]:
        return [p for own, group in self._groups if own & mask for p in group]

    def near(self, mask: int) -> int:
        """The polynomial that is 1 where the constraints that touch these variables are met."""
        return self._met(self._touching(mask))

    def point(self, choice: int = 0, mask: int = 0) -> int:
        """A point, which is as in ``choice`` wherever `near` looks for this mask."""
        starts = zip(self._groups, self._starts, strict=True)
        point = choice | sum(start or 0 for (own, _), start in starts if not own & mask)
        known: dict[int, int] = {}
        return point | sum(self.ring.at(p, point, known) << v for v, p in self.values.items())

    def where(self, p: int) -> int | None:
        """A point at which a polynomial in the variables without a value is 1, if there is one."""
        choice = self._solution([self.ring.plus(p, 1), *self._touching(mask := self.mask(p))])
        return None if choice is None else self.point(choice, mask)

    def outside(self, other: Sum) -> int | None:
        """A point at which another sum is zero, if there is one."""
        for p in map(self.put, sorted(other.constraints - self.total.constraints)):
            if p and p not in self.rest and (point := self.where(p)) is not None:
                return point
        return None


def grouped(items: Iterable[tuple[int, int]]) -> list[tuple[int, list[int]]]:
    """Gather items whose masks overlap, even through others. Each group has the union."""
    owner: dict[int, list[int]] = {}
    masks: dict[int, tuple[int, list[int]]] = {}
    for mask, item in items:
        touched = {id(owner[v]): owner[v] for v in ones(mask) if v in owner}
        group, *others = sorted(touched.values(), key=len, reverse=True) or [[]]
        for other in others:
            mask |= masks.pop(id(other))[0]
            group += other
        group.append(item)
        owner.update(dict.fromkeys(ones(mask), group))
        masks[id(group)] = mask | masks.get(id(group), (0, group))[0], group
    return list(masks.values())


def telling_points(a: Sum, b: Sum, reach: float, rounds_all: bool) -> tuple[list[int], float]:
    """Points at which to compare two sums, and by how much at most their ratio was rounded.

    There is none if both are zero, one if they are proportional, and otherwise there are two that
    show that they are not. ``reach`` and ``rounds_all`` are those of `Labels.rounded`.
    """
    ours, theirs = _Support(a), _Support(b)
    if ours.is_empty or theirs.is_empty:
        return [x.point() for x in (ours, theirs) if not x.is_empty], 0
    for inside, other in (ours, theirs), (theirs, ours):
        if (point := inside.outside(other.total)) is not None:
            return [other.point(), point], 0
    ratio = dict(a.factors)
    for p, label in b.factors.items():
        ratio[p] = times(ratio.get(p, ONE), power(label, -1))
    left, slack = dict[int, Label](), 0.0
    for p, label in ratio.items():
        if label != ONE and (q := ours.put(p)) > 1:
            if a.ring.constants[q]:
                q, label = a.ring.plus(q, 1), power(label, -1)
            left[q] = times(left.get(q, ONE), label)
    for p, label in list(left.items()):
        left[p], change = a.labels.rounded(label, reach, rounds_all)
        slack += change
    terms = [(ours.mask(p), p) for p, label in left.items() if label != ONE]
    start = ours.point()
    for mask, group in grouped([*terms, *((ours.mask(p), ~p) for p in ours.rest)]):
        if not (factors := [(p, left[p]) for p in group if p >= 0]):
            continue
        first = _label_at(a, factors, start)
        if len(group) > len(factors):  # One factor may show it, before constraints are multiplied.
            for p, _ in factors[:_PROBES]:
                point = ours.where(a.ring.plus(p, a.ring.at(p, start, {})))
                if point is not None:
                    step = times(_label_at(a, factors, point), power(first, -1))
                    if a.labels.rounded(step, reach, rounds_all)[0] != ONE:
                        return [start, point], 0
        near, moments = ours.near(mask), a.moments
        parts = (moments.power(label, a.ring.times(p, near)) for p, label in factors)
        function = moments.times(moments.product(parts), moments.power(power(first, -1), near))
        choice, change = _least_monomial(a, function, reach, rounds_all)
        if choice is not None:
            return [start, ours.point(choice, mask)], 0
        slack += change
    return [start], slack


def _label_at(total: Sum, factors: list[tuple[int, Label]], point: int) -> Label:
    known: dict[int, int] = {}
    return reduce(times, (x for p, x in factors if total.ring.at(p, point, known)), ONE)


def _least_monomial(total: Sum, f: int, reach: float, rounds_all: bool) -> tuple[int | None, float]:
    """The least monomial whose label is not one; or else how far from one they are in all."""
    moments, known = total.moments, dict[int, tuple[int | None, float]]()

    def look(f: int) -> tuple[int | None, float]:
        if f not in known:
            variable, low, high = moments.nodes[f]
            if variable < 0:
                label, change = total.labels.rounded(moments.constants[f], reach, rounds_all)
                known[f] = None if label == ONE else 0, change
            elif (first := look(low))[0] is not None:
                known[f] = first
            else:
                point, change = look(high)
                known[f] = None if point is None else point | 1 << variable, first[1] + change
        return known[f]

    return look(f)
