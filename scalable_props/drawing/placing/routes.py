"""Drawing the wires between placed slots, as smooth curves that keep clear of everything else."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from scalable_props.drawing.placing.columns import Columns, Link, Slot
from scalable_props.drawing.placing.placement import (
    CLEARANCE,
    FAN_PITCH,
    extent,
    fan_room,
    glyphs_of,
    half_width,
    is_fanned,
    offsets,
    spread,
)
from scalable_props.drawing.scene import Curve, Rectangle
from scalable_props.drawing.text import Point

_STEEPEST, _WEDGE = 75, 25
"""In degrees: the slope at which an arc leaves a fan, and its angle to a straight neighbour."""

_TIGHTEST = 16
"""The least distance between the two ends of a bend."""


class _Leg(NamedTuple):
    """One end of a link, on the right of its figure if ``side`` is 1 and on the left if it is -1.

    ``root`` is on the figure, and ``gate`` on the edge of its column. An outermost leg of a fan
    may also leave the column ``swing`` below its root. None leaves it at more than ``steepest``.
    """

    side: int
    root: Point
    gate: Point
    fanned: bool
    swing: float
    steepest: float = 90


class _Way(NamedTuple):
    """Where the free part of a wire ends, its slope there unless any will do, and what follows."""

    point: Point
    slope: float | None
    rest: list[Curve]
    steepest: float = 90


def route(columns: Columns) -> Iterator[tuple[int, Slot | None, list[Curve]]]:
    """The curves of each wire, and of each bend and cross, with the slot that they belong to."""
    levels = _levels(columns)
    curves: dict[int, list[Curve]] = defaultdict(list)
    for left, right in pairwise(columns):
        starts, ends = _legs(left, 1, levels), _legs(right, -1, levels)
        _keep_apart(starts, ends)
        obstacles = [
            (slot if glyph.nodes else None, glyph.bounds.grown(2 if glyph.nodes else 0.9))
            for slot in left + right
            if slot.figure.glyph or slot.figure.caption
            for glyph in glyphs_of(slot)
        ]
        obstacles += [
            (slot, _room_of_joint(slot, levels))
            for slot in left + right
            if slot.figure.joint in ("bend", "cross")
        ]
        for link, start in starts.items():
            others = [room for slot, room in obstacles if slot not in (link.source, link.target)]
            curves[link.wire] += _connect(start, ends[link], others)
    for wire, parts in curves.items():
        yield wire, None, _joined(parts)
    for slot in (slot for column in columns for slot in column):
        if slot.figure.joint in ("bend", "cross"):
            yield from _joint(slot, levels)


Levels = dict[tuple[Slot, Link], float]


def _levels(columns: Columns) -> Levels:
    """The height of each leg. A bend stretches to meet its wires, if there is room."""
    levels = {
        (slot, link): slot.y + offset
        for column in columns
        for slot in column
        for legs in (slot.inputs, slot.outputs)
        for link, offset in zip(legs, offsets(slot, legs), strict=True)
    }
    # Caps are taken from the right and cups from the left, so that nested ones open in turn.
    caps = [(column, x) for column in columns[::-1] for x in column if not x.inputs]
    cups = [(column, x) for column in columns for x in column if not x.outputs]
    for column, slot in caps + cups:
        if slot.figure.joint != "bend":
            continue
        legs, heights = slot.inputs + slot.outputs, []
        for link, side in zip(legs, (-1, 1), strict=True):
            wanted = levels[link.target if slot.outputs else link.source, link]
            limit = side * math.inf
            if 0 <= slot.rank + side < len(column):
                other = column[slot.rank + side]
                edges = [levels[other, x] for x in other.inputs + other.outputs]
                edges.append(other.y - side * extent(other)[side < 0])
                limit = (max if side < 0 else min)(edges) - side * 2 * CLEARANCE
            fits = side * wanted <= max(side * limit, side * levels[slot, link])
            heights.append([wanted] * fits + [levels[slot, link]])
        wide_enough = (pair for pair in product(*heights) if pair[1] - pair[0] >= _TIGHTEST)
        levels[slot, legs[0]], levels[slot, legs[1]] = next(wide_enough)
    return levels


def _legs(column: list[Slot], side: int, levels: Levels) -> dict[Link, _Leg]:
    """The legs on the right of a column if ``side`` is 1, and on its left if it is -1."""
    found, reach = {}, half_width(column)
    for slot in column:
        legs, figure = slot.outputs if side > 0 else slot.inputs, slot.figure
        fanned, dx, roots = is_fanned(slot, legs), figure.width / 2, [0.0] * len(legs)
        if figure.glyph and figure.joint == "fan":
            dx = max(0, (figure.glyph.width - figure.glyph.height) / 2)
            if figure.glyph.shape == "triangle" and len(legs) > 1:
                dx = figure.glyph.width / 2 - 1.5
                roots = spread(len(legs), (figure.glyph.height - 6) / (len(legs) - 1))
            elif figure.glyph.shape in ("triangle", "arrow"):
                dx = 0
        elif slot.node is None and not slot.passing:
            dx = -reach
        for link, root, lane in zip(legs, roots, spread(len(legs), FAN_PITCH), strict=True):
            level = levels[slot, link]
            start = slot.x + side * dx, slot.y + root if figure.joint == "fan" else level
            gate = slot.x + side * reach, level + lane * fanned
            swing = fanned * fan_room(reach) * ((link is legs[-1]) - (link is legs[0]))
            found[link] = _Leg(side, start, gate, fanned, swing)
    return found


def _keep_apart(starts: dict[Link, _Leg], ends: dict[Link, _Leg]) -> None:
    """A wire between two fans is straight. The arcs inside it must stay flatter, or meet it."""

    def slope(link: Link) -> float:
        (x, y), (u, v) = starts[link].root, ends[link].root
        return math.degrees(math.atan2(v - y, u - x))

    for line in [link for link in starts if starts[link].fanned and ends[link].fanned]:
        outer = slope(line)
        for legs, links in (starts, line.source.outputs), (ends, line.target.inputs):
            for link, own in ((x, slope(x)) for x in links if outer):
                if 0 < own / outer < 1:
                    limit = min(legs[link].steepest, max(abs(outer) - _WEDGE, 0.7 * abs(own)))
                    legs[link] = legs[link]._replace(steepest=limit)


def _connect(start: _Leg, end: _Leg, obstacles: list[Rectangle]) -> list[Curve]:
    """The most direct way between two legs that meets no obstacle. From gate to gate none can."""
    if start.fanned or end.fanned or start.gate[1] != end.gate[1]:
        heights = start.root[1], start.gate[1], end.gate[1], end.root[1]
        near = [x for x in obstacles if x.top < max(heights) + 1 and x.bottom > min(heights) - 1]
        left, right = start.gate[0] + 2, end.gate[0] - 2  # Between the columns nothing stands.
        for first, last in product(_ways(start, end), _ways(end, start)):
            for middle in _arcs(first, last):
                curves = [*first.rest, middle, *last.rest]
                points = (p for x in curves if near for p in x.points(1) if not left < p[0] < right)
                if not any(room.holds(point) for point in points for room in near):
                    return curves
    return [_stub(start), _level(start.gate, end.gate), _stub(end)]


def _ways(leg: _Leg, other: _Leg) -> Iterator[_Way]:
    (x, y), edge = leg.root, leg.gate[0]
    if leg.fanned:
        yield _Way(leg.root, None, [], leg.steepest)
        if leg.swing and (other.root[1] - y) / leg.swing > 1.5:
            gate = edge, y + leg.swing
            slope = math.degrees(math.atan(leg.swing / (edge - x)))
            line = Curve(leg.root, gate) if leg.side > 0 else Curve(gate, leg.root)
            yield _Way(gate, round(slope), [line])
    elif y == leg.gate[1] and leg.side * (edge - x) > 7:
        early = leg._replace(gate=(x + leg.side * 6, y))
        yield _Way(early.gate, 0, [_stub(early)])
    yield _Way(leg.gate, 0, [_stub(leg)])


def _stub(leg: _Leg) -> Curve:
    ends = _Way(leg.root, None, []), _Way(leg.gate, 0, [])
    return next(_arcs(*ends[:: leg.side]))


def _level(start: Point, end: Point) -> Curve:
    return Curve(start, end, reach=0 if start[1] == end[1] else 0.55 * (end[0] - start[0]))


def _arcs(first: _Way, last: _Way) -> Iterator[Curve]:
    """The plainest curve, and then ones that stay flatter at the ends whose slope is free.

    The plainest is a line if both ends are free, nearly a circular arc if one is, or else an S.
    """
    start, end = first.point, last.point
    dx, dy = end[0] - start[0], end[1] - start[1]
    direct, n_free = math.degrees(math.atan2(abs(dy), dx)), [first.slope, last.slope].count(None)

    def curve(slope: float, reach: float) -> Curve:
        free = round(math.copysign(slope, dy))
        leave, enter = (free if way.slope is None else way.slope for way in (first, last))
        return Curve(start, end, leave, 180 + enter, reach)

    if n_free == 2 or not dy:
        yield Curve(start, end)
    elif n_free == 1:
        steep = max(direct, min(1.9 * direct, _STEEPEST + direct / 9))
        steep = min(steep, first.steepest, last.steepest)
        yield curve(steep, min(0.38 * math.hypot(dx, dy), 0.62 * dx))
    else:
        yield curve(0, 0.55 * dx)
    for slope, stretch in (40, 0.55), (25, 0.7):
        if n_free and slope < direct:
            yield curve(slope, stretch * dx)


def _joined(curves: list[Curve]) -> list[Curve]:
    """A path of curves, with each level stretch merged into one line."""
    result: list[Curve] = []
    for curve in curves:
        if result and result[-1].start[1] == result[-1].end[1] == curve.end[1]:
            curve = Curve(result.pop().start, curve.end)
        result.append(curve)
    return result


def _room_of_joint(slot: Slot, levels: Levels) -> Rectangle:
    heights, dx = [levels[slot, x] for x in slot.inputs + slot.outputs], slot.figure.width / 2
    return Rectangle(slot.x - dx, min(heights), slot.x + dx, max(heights)).grown(1.4)


def _joint(slot: Slot, levels: Levels) -> Iterator[tuple[int, Slot, list[Curve]]]:
    dx = slot.figure.width / 2
    if slot.figure.joint == "cross":
        for a, b in zip(slot.inputs, slot.outputs[::-1], strict=True):
            curve = _level((slot.x - dx, levels[slot, a]), (slot.x + dx, levels[slot, b]))
            yield a.wire, slot, [curve]
        return
    (a, b), (x, angle) = slot.inputs + slot.outputs, (dx, 180) if slot.outputs else (-dx, 0)
    ends = (slot.x + x, levels[slot, a]), (slot.x + x, levels[slot, b])
    yield a.wire, slot, [Curve(*ends, angle, angle, 8 * dx / 3)]
