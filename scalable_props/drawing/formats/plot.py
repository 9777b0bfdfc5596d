"""Writing a scene with matplotlib: to the screen, to PNG and to PDF."""

from __future__ import annotations

import math
from functools import cache, lru_cache
from io import BytesIO
from typing import Any

from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, get_font_names
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from scalable_props.drawing.scene import BLACK, MARGIN, THICK, THIN, WHITE, Outline, Scene
from scalable_props.drawing.text import Run

DPI = 300
MOST_PIXELS, LONGEST_SIDE = 40_000_000, 30_000
"""A larger PNG gets a lower resolution."""

_FONTS = (
    *("STIXGeneral", "DejaVu Sans"),  # These come with matplotlib; the rest add East Asian scripts.
    *("Noto Sans CJK JP", "Droid Sans Fallback", "Arial Unicode MS", "Microsoft YaHei"),
)


def encoded(scene: Scene, kind: str) -> bytes:
    """The contents of a ``"png"`` or a ``"pdf"`` file, made without touching pyplot's state."""
    figure = _paint(scene, Figure(), 1)
    width, height = figure.get_size_inches()
    dpi = min(DPI, math.sqrt(MOST_PIXELS / (width * height)), LONGEST_SIDE / max(width, height))
    undated = {"CreationDate": None} if kind == "pdf" else None
    figure.savefig(file := BytesIO(), format=kind, dpi=dpi, facecolor=WHITE, metadata=undated)
    return file.getvalue()


def show(scene: Scene) -> None:
    """Open a window, or draw inline in a notebook."""
    from matplotlib import pyplot

    frame = scene.bounds.grown(MARGIN)
    _paint(scene, pyplot.figure(), min(2, 1300 / frame.width, 2600 / frame.height))
    pyplot.show()


def _paint(scene: Scene, figure: Figure, zoom: float) -> Figure:
    frame = scene.bounds.grown(MARGIN)
    figure.set_size_inches(zoom * frame.width / 72, zoom * frame.height / 72)
    axes = figure.add_axes((0, 0, 1, 1), aspect="equal")
    axes.set(xlim=(frame.left, frame.right), ylim=(frame.bottom, frame.top))
    axes.set_axis_off()
    marks: list[tuple[Path, str, str, float, Any]] = []

    def mark(path: Path, fill: str, edge: str, width: float, dashed: bool = False) -> None:
        marks.append((path, fill, edge, zoom * width, (0, (4, 4)) if dashed else "solid"))

    for halo in scene.halos:
        mark(_path(halo.outline, closed=True), halo.fill, "none", 0)
    for wire in scene.wires:
        mark(_path(wire.outline), "none", wire.colour, THICK if wire.thick else THIN)
    for glyph in scene.glyphs:
        if glyph.outline:
            outline = _path(glyph.outline, closed=True)
            mark(outline, glyph.fill, BLACK, glyph.stroke, dashed=glyph.shape == "empty")
        ink = glyph.ink
        for run in ink.runs:
            mark(_letters(run), glyph.text_colour, "none", 0)
        for stroke in ink.strokes:
            mark(Path(stroke), "none", glyph.text_colour, 0.45)
    paths, fills, edges, widths, dashes = map(list, zip(*marks, strict=True))
    collection = PathCollection(
        paths, facecolors=fills, edgecolors=edges, linewidths=widths, linestyles=dashes
    )
    collection.set(joinstyle="round", snap=False)
    axes.add_collection(collection, autolim=False)
    return figure


def _path(outline: Outline, closed: bool = False) -> Path:
    points = [point for step in outline for point in step]
    codes = [Path.LINETO if len(step) == 1 else Path.CURVE4 for step in outline for _ in step]
    return Path(points + points[:closed], [Path.MOVETO, *codes[1:], *[Path.CLOSEPOLY] * closed])


def _letters(run: Run) -> Path:
    """Text as outlines: it scales with the picture, and nothing in it is read as mathtext."""
    path, width = _outlines(run.string, run.italic)
    scale = run.size / text_to_path.FONT_SCALE
    squeezed = min(scale, 1.05 * run.width / width)
    move = Affine2D().translate(-width / 2, 0).scale(squeezed, -scale).translate(run.x, run.y)
    return move.transform_path(path)


@lru_cache(maxsize=4096)
def _outlines(string: str, italic: bool) -> tuple[Path, float]:
    style: Any = "italic" if italic else "normal"
    font = FontProperties(family=_installed(), style=style, size=text_to_path.FONT_SCALE)
    points, codes = text_to_path.get_text_path(font, string, ismath=False)
    width = text_to_path.get_text_width_height_descent(string, font, ismath=False)[0]
    return Path(points, codes) if len(points) else Path([(0, 0)]), max(width, 1)


@cache
def _installed() -> list[str]:
    return [family for family in _FONTS if family in get_font_names()]
