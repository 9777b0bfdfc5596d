"""Cutting a picture that is too wide into rows, which are read one after another."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise

from scalable_props.drawing.scene import Curve, Glyph, Scene, Wire, note
from scalable_props.drawing.text import plain

_DOTS = note(plain("…"))


def rows_of(scene: Scene, width: float) -> list[Scene]:
    """Rows of about this width, each from ``x = 0``. Dots mark where a wire goes on."""
    cuts = list(_cuts(scene, width - 2 * _DOTS.width - 4))
    glyphs: list[list[Glyph]] = [[] for _ in range(len(cuts) + 1)]
    halos: list[list[Glyph]] = [[] for _ in glyphs]
    wires: list[list[Wire]] = [[] for _ in glyphs]
    for source, rows in (scene.glyphs, glyphs), (scene.halos, halos):
        for glyph in source:
            rows[bisect_right(cuts, glyph.x)].append(glyph)
    for wire in scene.wires:
        pieces = (piece for curve in wire.curves for piece in _pieces(curve, cuts))
        parts = groupby(pieces, lambda x: bisect_right(cuts, (x.start[0] + x.end[0]) / 2))
        for i, (row, curves) in enumerate(parts):
            wires[row].append(part := replace(wire, curves=tuple(curves)))
            (x, y), gap = part.curves[0].start, _DOTS.width / 2 + 2
            if i and row:
                glyphs[row - 1].append(_DOTS.moved(x + gap, y - 2))
                glyphs[row].append(_DOTS.moved(x - gap, y - 2))
    scenes = map(Scene, map(tuple, glyphs), map(tuple, wires), map(tuple, halos))
    return [row.moved(-row.bounds.left, 0) for row in scenes if row.glyphs or row.wires]


def _cuts(scene: Scene, width: float) -> Iterator[float]:
    """Places that miss every glyph and bend, and where few wires slope."""
    curves = [x for wire in scene.wires for x in wire.curves if x.start[1] != x.end[1]]
    slopes = [(x.start[0], x.end[0]) for x in curves]
    solid = [(x.bounds.left - 2, x.bounds.right + 2) for x in scene.glyphs]
    solid += [(a - 14, a + 14) for a, b in slopes if a == b]
    left, right = scene.bounds.left, scene.bounds.right
    while right - left > width:
        even = (right - left) / -((left - right) // (0.92 * width))
        near = [
            [x for x in spans if x[1] > left and x[0] < left + width] for spans in (solid, slopes)
        ]
        costs = {
            x: 1000 * any(a < x < b for a, b in near[0])
            + 10 * sum(a < x < b for a, b in near[1])
            + abs(x - left - even) / 4
            for x in (left + i for i in range(int(width / 3), int(width), 2))
        }
        yield (left := min(costs, key=costs.__getitem__))


def _pieces(curve: Curve, cuts: list[float]) -> Iterator[Curve]:
    """The curve, or short lines along it if it is cut."""
    if bisect_right(cuts, curve.start[0]) >= bisect_right(cuts, curve.end[0]):
        yield curve
        return
    for (x, y), (u, v) in pairwise(curve.points(4) if curve.reach else curve[:2]):
        inner = cuts[bisect_right(cuts, x) : bisect_right(cuts, u)]
        points = [(x, y), *((at, y + (v - y) * (at - x) / (u - x)) for at in inner), (u, v)]
        yield from (Curve(a, b) for a, b in pairwise(points) if a != b)
