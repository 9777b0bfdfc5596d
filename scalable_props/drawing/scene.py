"""A picture as plain geometry, which every backend writes out.

Lengths are in points, ``y`` grows downwards, and ``y = 0`` is the line that an equals sign is on.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from scalable_props.drawing.text import Ink, Label, Point, Text

BLACK, WHITE = "#000000", "#ffffff"
THIN, THICK, BOLD = 0.5, 1.5, 1.0
"""The widths of single wires and outlines, of registers, and of the outlines of big boxes."""

SMALL, NORMAL, LARGE = 7.5, 9.0, 13.0
"""The sizes of text: for registers and rules, for boxes, and for the equals sign."""

FLUSH = "flush"
"""The style of bare text whose left end must stay put, whatever the font."""

MARGIN = 4.0
"""The blank border of a finished picture."""


class Rectangle(NamedTuple):
    """The room that something takes."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def grown(self, by: float) -> Rectangle:
        """The rectangle with a border."""
        return Rectangle(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def holds(self, point: Point) -> bool:
        """Whether the point is strictly inside."""
        return self.left < point[0] < self.right and self.top < point[1] < self.bottom


class Curve(NamedTuple):
    """A cubic arc, in the terms of TikZ's ``to``, so that TikZiT can edit it.

    ``leave`` and ``enter`` are the directions from each end to its control point, in degrees
    clockwise from the right. Both control points are ``reach`` away.
    """

    start: Point
    end: Point
    leave: float = 0
    enter: float = 180
    reach: float = 0

    @property
    def controls(self) -> tuple[Point, Point]:
        """The two control points."""
        return self._control(self.start, self.leave), self._control(self.end, self.enter)

    def _control(self, point: Point, degrees: float) -> Point:
        angle = math.radians(degrees)
        return point[0] + self.reach * math.cos(angle), point[1] + self.reach * math.sin(angle)

    def points(self, spacing: float) -> list[Point]:
        """Points along the curve, about this far apart, and at least its ends and its middle."""
        (ax, ay), ((bx, by), (cx, cy)), (dx, dy) = self.start, self.controls, self.end
        count, found = int((math.dist(self.start, self.end) + self.reach) / spacing) + 2, []
        for i in range(count + 1):
            t, s = i / count, 1 - i / count
            a, b, c, d = s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t
            found.append((a * ax + b * bx + c * cx + d * dx, a * ay + b * by + c * cy + d * dy))
        return found


Outline = list[tuple[Point, ...]]
"""A path: its first point, then one point for each line and three for each cubic arc."""


@dataclass(frozen=True)
class Wire:
    """Curves that follow one another. They show the wire of the port graph with this ``index``."""

    curves: tuple[Curve, ...]
    thick: bool = False
    colour: str = BLACK
    index: int | None = None

    @property
    def outline(self) -> Outline:
        """The wire as a path."""
        steps = [(*x.controls, x.end) if x.reach else (x.end,) for x in self.curves]
        return [(self.curves[0].start,), *steps]

    def moved(self, dx: float, dy: float) -> Wire:
        """The same wire somewhere else."""
        curves = (
            Curve((x + dx, y + dy), (u + dx, v + dy), *rest)
            for (x, y), (u, v), *rest in self.curves
        )
        return Wire(tuple(curves), self.thick, self.colour, self.index)


@dataclass(frozen=True)
class Glyph:
    """A shape with a label inside, centred on ``(x, y)``.

    ``shape`` is ``circle``, ``square``, ``box``, ``arrow``, ``triangle``, ``text``, ``empty`` or
    ``halo``. Arrows and triangles point right unless they are ``backward``.
    ``nodes`` are the indices, in the diagram's port graph, of the boxes that it stands for.
    """

    shape: str
    width: float
    height: float
    fill: str = WHITE
    label: Label = Text()
    size: float = NORMAL
    bold: bool = False
    backward: bool = False
    style: str | None = None
    nodes: tuple[int, ...] = ()
    x: float = 0
    y: float = 0

    @property
    def bounds(self) -> Rectangle:
        """The room that it takes."""
        dx, dy = self.width / 2, self.height / 2
        return Rectangle(self.x - dx, self.y - dy, self.x + dx, self.y + dy)

    @property
    def ink(self) -> Ink:
        """The label, in place."""
        return self.label.ink.placed(self.x, self.y, self.size)

    @property
    def text_colour(self) -> str:
        """White on a dark fill, and otherwise black."""
        red, green, blue = bytes.fromhex(self.fill[1:])
        return WHITE if 0.299 * red + 0.587 * green + 0.114 * blue < 128 else BLACK

    @property
    def stroke(self) -> float:
        """The width of the outline."""
        return 0 if self.shape in ("text", "halo") else BOLD if self.bold else THIN

    @property
    def rounding(self) -> float:
        """How far from each corner the outline starts to turn."""
        fixed = {"box": 2.5 * self.bold, "triangle": 2, "halo": 6, "circle": math.inf}
        return min(fixed.get(self.shape, 0), self.width / 2, self.height / 2)

    @property
    def outline(self) -> Outline:
        """The closed outline, which is empty for bare text."""
        if self.shape == "text":
            return []
        dx, dy = self.width / 2, self.height / 2
        corners: list[Point] = [(-dx, -dy), (dx, -dy), (dx, dy), (-dx, dy)]
        if self.shape == "triangle":
            corners[1:3] = [(dx, 0)]
        elif self.shape == "arrow":
            corners[1:3] = [(dx - dy, -dy), (dx, 0), (dx - dy, dy)]
            corners.append((dy - dx, 0))
        sign = -1 if self.backward else 1
        return _rounded([(self.x + sign * x, self.y + y) for x, y in corners], self.rounding)

    def moved(self, dx: float, dy: float) -> Glyph:
        """The same glyph somewhere else."""
        glyph = object.__new__(Glyph)  # Many times faster than `replace`, and used as often.
        glyph.__dict__.update(self.__dict__, x=self.x + dx, y=self.y + dy)
        return glyph


def _rounded(corners: list[Point], radius: float) -> Outline:
    def towards(corner: Point, other: Point, distance: float) -> Point:
        t = distance / math.dist(corner, other)
        return corner[0] + t * (other[0] - corner[0]), corner[1] + t * (other[1] - corner[1])

    path: Outline = []
    for i, corner in enumerate(corners):
        before, after = corners[i - 1], corners[(i + 1) % len(corners)]
        path.append((towards(corner, before, radius),))
        if radius:  # These control points make a right angle into a quarter of a circle.
            controls = (towards(corner, other, 0.4477 * radius) for other in (before, after))
            path.append((*controls, towards(corner, after, radius)))
    return path


def note(label: Label, size: float = NORMAL) -> Glyph:
    """A bare label."""
    return Glyph("text", size * label.ink.width, size * label.ink.height, label=label, size=size)


@dataclass(frozen=True)
class Scene:
    """Halos at the back, then wires, then the other glyphs."""

    glyphs: tuple[Glyph, ...] = ()
    wires: tuple[Wire, ...] = ()
    halos: tuple[Glyph, ...] = ()

    @cached_property
    def bounds(self) -> Rectangle:
        """The room that it takes."""
        points = [p for x in self.glyphs + self.halos for p in (x.bounds[:2], x.bounds[2:])]
        for curve in (curve for wire in self.wires for curve in wire.curves):
            # A bend reaches furthest at its middle.
            points += curve.points(math.inf) if curve.reach else curve[:2]
        xs, ys = zip(*points or [(0, 0)], strict=True)
        return Rectangle(min(xs), min(ys), max(xs), max(ys))

    def moved(self, dx: float, dy: float) -> Scene:
        """The same scene somewhere else."""
        return Scene(
            tuple(glyph.moved(dx, dy) for glyph in self.glyphs),
            tuple(wire.moved(dx, dy) for wire in self.wires),
            tuple(halo.moved(dx, dy) for halo in self.halos),
        )


def overlay(scenes: Iterable[Scene]) -> Scene:
    """All the scenes in one."""
    parts = list(scenes)
    return Scene(
        tuple(glyph for part in parts for glyph in part.glyphs),
        tuple(wire for part in parts for wire in part.wires),
        tuple(halo for part in parts for halo in part.halos),
    )


def decimal(value: float, places: int = 2) -> str:
    """A coordinate, written without needless digits."""
    return f"{round(value, places) + 0.0:.{places}f}".rstrip("0").rstrip(".")
