"""Laying out the diagrams of a proof together, so that a box stays put until a step takes it.

A box that lasts has one column and one height for all its pictures, and so has a wire between two
such boxes. Each picture then leaves the room that the others need. Where that would make one of
them much wider, taller or more tangled than it is alone, the layout starts afresh.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import partial
from graphlib import CycleError
from itertools import count, pairwise
from typing import NamedTuple

from scalable_props.drawing.figures import PITCH
from scalable_props.drawing.options import Options
from scalable_props.drawing.placing.columns import (
    LEFT,
    RIGHT,
    Columns,
    Plan,
    Slot,
    columns_of,
    plan_of,
)
from scalable_props.drawing.placing.fitting import fit
from scalable_props.drawing.placing.lanes import Circuit, circuit_of, turns
from scalable_props.drawing.placing.placement import CLEARANCE, extent, place
from scalable_props.drawing.placing.single import Sketch, order
from scalable_props.drawing.placing.spacing import Pull, packed, settle

_MOST_NEW = 200
"""The layout also starts afresh once the steps have made this many boxes, to save time."""

_COLUMN = 16
"""About the blank between two columns."""

_GROWTH = 1.25
_SPARE_WIDTH, _SPARE_HEIGHT, _SPARE_CROSSINGS = 90, 50, 1
"""To keep its boxes in place, a picture may grow by that factor, and then by these amounts.

It grows from the size that it has alone, or that the picture next to it has, if that is more.
"""

Gaps = dict[tuple[int, int], float]


class _Member(NamedTuple):
    """A picture in a stretch, with the point of the stretch that each point of its plan is."""

    sketch: Sketch
    circuit: Circuit | None
    plan: Plan
    points: list[int]


def together(sketches: Sequence[Sketch], options: Options) -> Iterator[list[Columns]]:
    """The columns of each picture, in groups that are placed together."""
    group: _Group | None = None
    for stretch in _stretches(sketches, options):
        tracks, fresh = dict[Hashable, int](), count()
        for member, plan in zip(stretch, _plans(stretch), strict=True):
            sketch, circuit, _, _ = member
            blank = partial(columns_of, sketch.net, sketch.figures, options, plan)
            names = _names(member, columns := blank())
            tracks = {x: tracks.get(x, next(fresh)) for x in dict.fromkeys(names.values())}
            for slot, name in names.items():
                slot.track = tracks[name]
            fewest = partial(_fewest_crossings, blank, circuit)
            if group and member is not stretch[0] and group.add(sketch, columns, fewest):
                continue
            if group:
                yield group.placed()
            if not (group and not circuit and _inherits(sketch, columns, group.hints(), fewest)):
                order(columns, circuit)
            group = _Group(sketch, columns)
    if group:
        yield group.placed()


class _Group:
    """Pictures in which one height for each track orders every column, so no two can disagree."""

    def __init__(self, sketch: Sketch, first: Columns) -> None:
        self.last, self.pictures, self.gaps = sketch, [first], _stacking(first)
        self.least = [_height(first, self.gaps)]
        self.heights: dict[int, float] = {}

    def add(self, sketch: Sketch, columns: Columns, fewest: Callable[[], float]) -> bool:
        """Take a picture in, unless that spoils it. Alone it has the ``fewest`` crossings."""
        if not self.heights:
            self.heights = {slot.track: slot.y for column in self.placed()[0] for slot in column}
        excess = fit(columns, self.heights) - _SPARE_CROSSINGS
        if excess > 0 and excess > _GROWTH * fewest():
            return False
        self.gaps |= (own := _stacking(columns))
        self.least.append(_height(columns, own))
        for picture, least in (self.pictures[0], self.least[:2]), (columns, self.least[-2:]):
            if _height(picture, self.gaps) > _GROWTH * max(least) + _SPARE_HEIGHT:
                return False
        self.last = sketch
        self.pictures.append(columns)
        return True

    def placed(self) -> list[Columns]:
        """The pictures, with their coordinates."""
        if self.pictures[1:] or not self.heights:
            place(self.pictures)
        return self.pictures

    def hints(self) -> dict[Hashable, float]:
        """The heights in the last picture, for a fresh start to take after."""
        return {name: slot.y for slot, name in _known(self.last, self.pictures[-1]).items()}


def _fewest_crossings(blank: Callable[[], Columns], circuit: Circuit | None) -> float:
    return order(blank(), circuit)


def _known(sketch: Sketch, columns: Columns) -> dict[Slot, Hashable]:
    """The inputs, the outputs and the boxes, with what they are known by in all the pictures."""
    slots = {slot.node: slot for column in columns for slot in column}
    return _ends(columns) | {slots[node]: name for node, name in sketch.identities.items()}


def _ends(columns: Columns) -> dict[Slot, Hashable]:
    return {slot: ("end", side, i) for side in (0, -1) for i, slot in enumerate(columns[side])}


def _inherits(
    sketch: Sketch, columns: Columns, hints: Mapping[Hashable, float], fewest: Callable[[], float]
) -> bool:
    """Put the boxes in the order that they had. Whether that costs no crossing."""
    known = _known(sketch, columns).items()
    found = fit(columns, {slot.track: hints[name] for slot, name in known if name in hints})
    return not found or found <= fewest()


def _plans(stretch: list[_Member]) -> list[Plan]:
    """Plans that put the boxes of a stretch in one order from left to right."""
    gaps: dict[tuple[int, int], int] = {}
    pulls: Counter[tuple[int, int]] = Counter()
    for _, _, plan, at in stretch:
        for (u, v), gap in plan.gaps.items():
            gaps[at[u], at[v]] = max(gap, gaps.get((at[u], at[v]), 0))
        for u, v, _, weight in plan.pulls:
            pulls[at[u], at[v]] += weight
    depth = settle(1 + max(map(max, gaps)), gaps, [Pull(*x, weight=n) for x, n in pulls.items()])
    return [
        _closed_up(member.plan, [depth[point] for point in member.points]) for member in stretch
    ]


def _stretches(sketches: Sequence[Sketch], options: Options) -> Iterator[list[_Member]]:
    """Runs of pictures that can share their columns."""
    stretch: list[_Member] = []
    shared: Gaps = {}
    known: dict[Hashable, int] = {}
    limits: dict[int, float] = {}  # How far right the outputs of each picture may be.
    limit = 0.0
    for sketch in sketches:
        net, figures, identities = sketch
        circuit = circuit_of(net, figures)
        waits = turns(net, circuit, overlap=True) if circuit else {}
        plan = plan_of(net, figures, options.sizes, waits, rough=True)
        names = {point: identities.get(node) for point, node in enumerate(figures, 2)}
        kept = {point: known[name] for point, name in names.items() if name in known}
        own = _widths(sketch, plan)
        before, limit = limit, _GROWTH * packed(own, [LEFT])[RIGHT] + _SPARE_WIDTH
        points, shared, xs = _joined(shared, own, kept)
        for end in points[RIGHT], *(member.points[RIGHT] for member in stretch[-1:]):
            limits[end] = max(before, limit, limits.get(end, 0))
        if stretch and (
            not kept
            or len(xs) - len(stretch[0].points) > _MOST_NEW
            or any(xs[end] > x for end, x in limits.items())
        ):
            yield stretch
            stretch, points, shared, limits = [], [*range(len(points))], own, {RIGHT: limit}
        stretch.append(_Member(sketch, circuit, plan, points))
        known = {name: points[point] for point, name in names.items() if name is not None}
    yield stretch


def _widths(sketch: Sketch, plan: Plan) -> Gaps:
    """About how far apart the points of a plan must be."""
    figures = sketch.figures.values()
    widths = [0, 0, *(max(x.width, x.caption.width if x.caption else 0) for x in figures)]
    return {
        (u, v): n and n * _COLUMN + (widths[u] + widths[v]) / 2 for (u, v), n in plan.gaps.items()
    }


def _joined(
    shared: Gaps, own: Gaps, kept: dict[int, int]
) -> tuple[list[int], Gaps, dict[int, float]]:
    """Add a picture's points to a stretch. A box that has passed another is no longer ``kept``."""
    while True:
        fresh, tied = count(1 + max(map(max, shared), default=LEFT)), {LEFT: LEFT, **kept}
        points = [tied[x] if x in tied else next(fresh) for x in range(1 + max(map(max, own)))]
        new = {(points[u], points[v]): gap for (u, v), gap in own.items()}
        grown = shared | {pair: max(gap, shared.get(pair, 0)) for pair, gap in new.items()}
        try:
            return points, grown, packed(grown, [LEFT])
        except CycleError as error:
            ends = {x for pair in pairwise(error.args[1]) if pair not in shared for x in pair}
            legs = Counter(x for pair in grown for x in pair)
            del kept[min((x for x in kept if kept[x] in ends), key=lambda x: legs[kept[x]])]


def _closed_up(plan: Plan, depth: list[int]) -> Plan:
    """The plan with its points in these columns, less those that only other pictures need."""
    arriving: Mapping[int, list[tuple[int, int]]] = defaultdict(list)
    for (u, v), gap in plan.gaps.items():
        arriving[depth[v]].append((depth[u], gap))
    new = {depth[LEFT]: 0}
    for before, column in pairwise(sorted(set(depth))):
        new[column] = max([new[before] + 1, *(new[x] + n for x, n in arriving[column] if n)])
    return plan._replace(depth=[new[column] for column in depth])


def _stacking(columns: Columns) -> Gaps:
    """About how far each inner track is below the one above it."""
    return {
        (upper.track, lower.track): max(PITCH, extent(upper)[1] + CLEARANCE + extent(lower)[0])
        for column in columns[1:-1]
        for upper, lower in pairwise(column)
    }


def _height(columns: Columns, gaps: Gaps) -> float:
    """About how tall these gaps make a picture."""
    tracks = {slot.track for column in columns[1:-1] for slot in column}
    return max(map(packed(gaps, tracks).__getitem__, tracks), default=0)


def _names(member: _Member, columns: Columns) -> dict[Slot, Hashable]:
    """What the track of each slot is known by: a box by its point, and a wire by its ends."""
    names = _ends(columns)
    points = dict(zip(member.sketch.figures, member.points[2:], strict=True))
    slots = [slot for column in columns for slot in column if not slot.passing]
    names |= {slot: points[slot.node] for slot in slots if slot.node is not None}
    parallel: Counter[Hashable] = Counter()
    for slot in slots:
        for leg, link in enumerate(slot.outputs):
            path = []
            while link.target.passing:
                path.append(link.target)
                link = link.target.outputs[0]
            end = link.target
            legs = leg * (not slot.figure.commute), link.target_leg * (not end.figure.commute)
            parallel[ends := (names[slot], names[end], legs)] += 1
            names |= dict.fromkeys(path, (ends, parallel[ends]))
    return names
