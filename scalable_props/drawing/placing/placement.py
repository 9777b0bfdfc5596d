"""Coordinate assignment, as in layered graph drawing: placing the slots of ordered columns."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, pairwise

import networkx as nx

from scalable_props.drawing.figures import PITCH
from scalable_props.drawing.placing.columns import Columns, Link, Slot
from scalable_props.drawing.placing.spacing import Pull, settle
from scalable_props.drawing.scene import Glyph

CLEARANCE = 5
"""The least room between two things in a column."""

FAN_PITCH = 5
"""The distance between the legs of a fan, where they have to leave its column side by side."""

_BLANK = 1.5
"""This much of the top of a caption has no ink."""

_UNIT = 0.5
_LANE, _LEVEL, _DIVIDED, _SLANT = 40, 6, 2, 1
"""How much it matters that a wire be straight: a step in a level wire is an eyesore."""

_STILL = 3
"""How much it matters that an input or an output be where it was in the picture before."""


def is_tangled(slot: Slot, legs: list[Link]) -> bool:
    """Whether these legs of a fan cross each other. They must part first, or it would not show."""
    crossed = slot.tangled_inputs if legs is slot.inputs else slot.tangled_outputs
    return crossed and slot.figure.joint == "fan"


def is_fanned(slot: Slot, legs: list[Link]) -> bool:
    """Whether each of these legs heads straight for its other end."""
    return slot.figure.joint == "fan" and len(legs) > 1 and not is_tangled(slot, legs)


def offsets(slot: Slot, legs: list[Link]) -> list[float]:
    """How far below the middle of the slot each leg is, where it is level."""
    return spread(len(legs), _pitch(slot, legs)) if legs[1:] else [0.0] * len(legs)


def _pitch(slot: Slot, legs: list[Link]) -> float:
    if slot.figure.joint != "fan":
        return PITCH
    return max(7, 22 - 3 * len(legs)) * is_tangled(slot, legs)


def spread(count: int, pitch: float) -> list[float]:
    """Evenly spaced numbers around zero."""
    return [(i - (count - 1) / 2) * pitch for i in range(count)]


def glyphs_of(slot: Slot) -> list[Glyph]:
    """The glyph of a slot, and its caption above it, in place."""
    glyph, caption = slot.figure.glyph, slot.figure.caption
    found = [glyph] if glyph else []
    if caption:
        found.append(caption.moved(0, -_lift(slot) - caption.height / 2))
    return [each.moved(slot.x, slot.y) for each in found]


def _lift(slot: Slot) -> float:
    glyph = slot.figure.glyph
    return max(glyph.height / 2 if glyph else 0.5, _outermost(slot)) + 1


def _outermost(slot: Slot) -> float:
    """The largest of the `offsets` of a slot."""
    if slot.node is None:
        return 0
    return max((len(x) - 1) * _pitch(slot, x) for x in (slot.inputs, slot.outputs) if x) / 2


def extent(slot: Slot) -> tuple[float, float]:
    """How far a slot reaches above and below its middle."""
    glyph, caption = slot.figure.glyph, slot.figure.caption
    legs = (max(len(slot.inputs), len(slot.outputs)) - 1) * FAN_PITCH / 2
    below = max(legs, _outermost(slot), glyph.height / 2 if glyph else 0)
    return max(below, _lift(slot) + caption.height - _BLANK if caption else 0), below


def half_width(column: list[Slot]) -> float:
    """How far a column reaches on either side. Between columns there are only wires."""
    widths = [0.0]
    for slot in column:
        parting = 2.4 * _outermost(slot) if slot.figure.joint == "fan" else 0
        widths.append(slot.figure.width + parting)
        widths.append(slot.figure.caption.width if slot.figure.caption else 0)
    return max(widths) / 2 + 1.5


def place(pictures: Sequence[Columns]) -> None:
    """Set the coordinates of every slot. The boxes of one track have one place in all pictures."""
    _set_heights(pictures)
    steps = [[_step(*pair, len(x) == 2) for pair in pairwise(x)] for x in pictures]
    alone = [list(accumulate(steps[0], initial=0.0))]
    for columns, xs in zip(
        pictures, _aligned(pictures, steps) if steps[1:] else alone, strict=True
    ):
        for column, x in zip(columns, xs, strict=True):
            for slot in column:
                slot.x = x


def _step(left: list[Slot], right: list[Slot], is_bare: bool) -> float:
    """The least distance between two columns."""
    runs = [_run(link, abs(a - b)) for link, (a, b) in _heights(left, right).items()]
    n_boxed = sum(any(slot.node is not None for slot in x) for x in (left, right))
    widths = half_width(left) + half_width(right)
    least = max(widths + (5, 7, 10)[n_boxed], 26 if is_bare else 12)
    return max(least, widths + max(runs, default=0) - 2 * n_boxed)


def _aligned(pictures: Sequence[Columns], steps: list[list[float]]) -> list[list[float]]:
    """Where the columns of each picture are. The inputs line up, and so do columns with one box."""
    tied = nx.utils.UnionFind()
    for i, columns in enumerate(pictures):
        tied.union((i, 0), "inputs")
        for j, column in enumerate(columns):
            tied.union((i, j), *(slot.track for slot in column if slot.node is not None))
    numbers: dict[object, int] = {}
    points = [
        [numbers.setdefault(tied[i, j], len(numbers)) for j in range(len(columns))]
        for i, columns in enumerate(pictures)
    ]
    gaps: dict[tuple[int, int], int] = {}
    wires: Counter[tuple[int, int]] = Counter()
    for columns, at, widths in zip(pictures, points, steps, strict=True):
        for column, pair, width in zip(columns, pairwise(at), widths, strict=False):
            gaps[pair] = max(math.ceil(width / _UNIT), gaps.get(pair, 0))
            wires[pair] += sum(len(slot.outputs) for slot in column)
    pulls = [Pull(*pair, gaps[pair], n) for pair, n in wires.items() if n]
    xs = settle(len(numbers), gaps, pulls)
    return [[(xs[point] - xs[0]) * _UNIT for point in at] for at in points]


def _run(link: Link, rise: float) -> float:
    """The width in which a link climbs gracefully. An S needs more than a slant."""
    slants = is_fanned(link.source, link.source.outputs) or is_fanned(
        link.target, link.target.inputs
    )
    return (3.2 if slants else 5.2) * math.sqrt(rise) + 0.12 * rise


def _heights(left: list[Slot], right: list[Slot]) -> dict[Link, tuple[float, float]]:
    """The heights at which each link between two columns starts and ends."""
    starts, ends = (
        {
            link: slot.y + offset
            for slot, legs in side
            for link, offset in zip(legs, offsets(slot, legs), strict=True)
        }
        for side in ([(x, x.outputs) for x in left], [(x, x.inputs) for x in right])
    )
    return {link: (start, ends[link]) for link, start in starts.items()}


def _wishes(link: Link) -> list[tuple[float, int]]:
    """How far a link would like to descend, and how much that matters."""
    descent, weight, outward = 0.0, _LANE if link.on_lane else _LEVEL, 0
    for slot, legs, leg, sign in [
        (link.source, link.source.outputs, link.source_leg, 1),
        (link.target, link.target.inputs, link.target_leg, -1),
    ]:
        glyph = slot.figure.glyph
        if is_fanned(slot, legs) and glyph and glyph.shape == "triangle":  # It looks best centred.
            descent += sign * (leg - (len(legs) - 1) / 2) * PITCH
            weight = min(weight, _DIVIDED)
        elif not link.on_lane and is_fanned(slot, legs):
            weight = _SLANT
        elif slot.figure.joint == "bend":
            outward += sign * (2 * leg - 1)
    if outward and weight == _LEVEL:  # A bend can open to meet its wires, but it cannot close.
        return [(0, _DIVIDED + _SLANT), (outward * 3 * PITCH, _DIVIDED)]
    return [(descent, weight)]


def fan_room(reach: float) -> float:
    """The room kept above and below a fan, in a column of this half width."""
    return min(0.5 * reach, 16)


def _room(slot: Slot, reach: float) -> list[float]:
    """The extent, and more for a fan in a wide column, whose legs must get past its neighbours."""
    fans = is_fanned(slot, slot.inputs) or is_fanned(slot, slot.outputs)
    return [max(side, fan_room(reach) * fans) for side in extent(slot)]


def _set_heights(pictures: Sequence[Columns]) -> None:
    numbers: dict[object, int] = {}
    point: dict[Slot, int] = {}
    for i, columns in enumerate(pictures):
        own = {*columns[0], *columns[-1]}  # An end may move, where that straightens its wire.
        for slot in (slot for column in columns for slot in column):
            name = (slot.track, i) if slot in own else slot.track
            point[slot], slot.y = numbers.setdefault(name, len(numbers)), 0
    gaps: dict[tuple[int, int], int] = {}
    for column in (column for columns in pictures for column in columns):
        reach = half_width(column)
        sides = [(point[x], _outermost(x), _room(x, reach)) for x in column if column[1:]]
        for (u, upper_leg, (_, below)), (v, lower_leg, (above, _)) in pairwise(sides):
            least = max(upper_leg + PITCH + lower_leg, below + CLEARANCE + above)
            gaps[u, v] = max(math.ceil(least / _UNIT), gaps.get((u, v), 0))
    pulls: Counter[tuple[int, int, int]] = Counter()
    for left, right in (pair for columns in pictures for pair in pairwise(columns)):
        for link, (start, end) in _heights(left, right).items():
            u, v = point[link.source], point[link.target]
            for offset, weight in _wishes(link) if u != v else ():
                pulls[u, v, round((start - end + offset) / _UNIT)] += weight
    for before, after in pairwise(x[0] + x[-1] for x in pictures):
        for old, new in zip(before, after, strict=True):
            pulls[point[old], point[new], 0] += _STILL
    heights = settle(len(numbers), gaps, [Pull(*x, weight) for x, weight in pulls.items()])
    for slot, at in point.items():
        slot.y = heights[at] * _UNIT
