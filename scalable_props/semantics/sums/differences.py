"""Where two path sums with nothing left to sum over are out of proportion."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, reduce

from scalable_props.algebra.bits import ones
from scalable_props.semantics.sums.labels import ONE, Label, power, times
from scalable_props.semantics.sums.summation import Sum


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
    def _parts(self) -> list[tuple[int, int]]:
        """For each independent group of constraints: its variables, and 1 where it is met."""
        return [
            (mask, reduce(self.ring.times, (self.ring.plus(p, 1) for p in sorted(group)), 1))
            for mask, group in grouped((self.mask(p), p) for p in self.rest)
        ]

    @property
    def is_empty(self) -> bool:
        return self.total.is_zero or 1 in self.rest or not all(p for _, p in self._parts)

    def near(self, mask: int) -> int:
        """The polynomial that is 1 where the constraints that touch these variables are met."""
        return reduce(self.ring.times, (p for own, p in self._parts if own & mask), 1)

    def point(self, choice: int = 0, mask: int = 0) -> int:
        """A point, which is as in ``choice`` wherever `near` looks for this mask."""
        point = choice | sum(self.ring.some_point(p) for own, p in self._parts if not own & mask)
        known: dict[int, int] = {}
        return point | sum(self.ring.at(p, point, known) << v for v, p in self.values.items())

    def outside(self, other: Sum) -> int | None:
        """A point at which another sum is zero, if there is one."""
        for p in map(self.put, sorted(other.constraints - self.total.constraints)):
            if p and p not in self.rest:
                if broken := self.ring.times(p, self.near(mask := self.mask(p))):
                    return self.point(self.ring.some_point(broken), mask)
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
    start, known = ours.point(), dict[int, int]()
    for mask, group in grouped([*terms, *((ours.mask(p), ~p) for p in ours.rest)]):
        if not (factors := [(p, left[p]) for p in group if p >= 0]):
            continue
        near, moments = ours.near(mask), a.moments
        first = reduce(times, (x for p, x in factors if a.ring.at(p, start, known)), ONE)
        parts = (moments.power(label, a.ring.times(p, near)) for p, label in factors)
        function = moments.times(moments.product(parts), moments.power(power(first, -1), near))
        choice, change = _least_monomial(a, function, reach, rounds_all)
        if choice is not None:
            return [start, ours.point(choice, mask)], 0
        slack += change
    return [start], slack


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
