"""Writing a scene as SVG. It has no ids and no style sheet, so any number can share a page."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape

from scalable_props.drawing.scene import (
    MARGIN,
    THICK,
    THIN,
    Glyph,
    Outline,
    Rectangle,
    Scene,
    decimal,
)

ZOOM = 1.75
"""Pixels to the point: a size that suits print is too small on a screen."""

_FONTS = "'Times New Roman','Liberation Serif',Times,'Nimbus Roman',STIXGeneral,serif"


def write(scene: Scene, room: Rectangle | None = None) -> str:
    """The text of an SVG file. It shows this ``room``, or else just the scene."""
    frame = (room or scene.bounds).grown(MARGIN)
    x, y, width, height = map(decimal, (frame.left, frame.top, frame.width, frame.height))
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{x} {y} {width} {height}" '
        f'width="{frame.width * ZOOM:.0f}" height="{frame.height * ZOOM:.0f}" role="img" '
        f'font-family="{_FONTS}" text-anchor="middle" stroke-linejoin="round">',
        # Black wires would vanish in a dark notebook.
        f'<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="#ffffff"/>',
    ]
    for halo in scene.halos:
        lines.append(f'<path class="{halo.style}" d="{_path(halo.outline)}Z" fill="{halo.fill}"/>')
    for wire in scene.wires:
        lines.append(_line(wire.outline, wire.colour, THICK if wire.thick else THIN))
    for glyph in scene.glyphs:
        lines += _glyph(glyph)
    return "\n".join([*lines, "</svg>\n"])


def _glyph(glyph: Glyph) -> Iterator[str]:
    if glyph.outline:
        dashes = ' stroke-dasharray="2 2"' * (glyph.shape == "empty")
        yield (
            f'<path d="{_path(glyph.outline)}Z" fill="{glyph.fill}" stroke="#000000" '
            f'stroke-width="{glyph.stroke}"{dashes}/>'
        )
    ink, colour = glyph.ink, glyph.text_colour
    for run in ink.runs:
        italic = ' font-style="italic"' * run.italic
        yield (
            f'<text x="{decimal(run.x)}" y="{decimal(run.y)}" font-size="{decimal(run.size)}" '
            f'fill="{colour}"{italic}>{escape(run.string, quote=False)}</text>'
        )
    for stroke in ink.strokes:
        yield _line([(point,) for point in stroke], colour, 0.45)


def _line(outline: Outline, colour: str, width: float) -> str:
    return f'<path d="{_path(outline)}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def _path(outline: Outline) -> str:
    return "".join(
        ("M" if i == 0 else "L" if len(step) == 1 else "C")
        + " ".join(decimal(value) for point in step for value in point)
        for i, step in enumerate(outline)
    )
