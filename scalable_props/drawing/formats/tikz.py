"""Writing a scene as TikZ, in the dialect that TikZiT reads and writes."""

from __future__ import annotations

import math
from collections.abc import Iterable

from scalable_props.drawing.formats import tex
from scalable_props.drawing.scene import (
    BLACK,
    FLUSH,
    LARGE,
    NORMAL,
    SMALL,
    THICK,
    THIN,
    Curve,
    Glyph,
    Scene,
    Wire,
    decimal,
)
from scalable_props.drawing.text import Point

UNIT = 20
"""Points to a unit of the coordinates."""

LONGEST = 12000
"""A picture of more points than this is scaled down, since TeX's lengths overflow at 16,384."""

PACKAGES = rf"""\usepackage{{amsmath,graphicx,tikz}}
\usetikzlibrary{{shapes.geometric,shapes.symbols}}
\pgfdeclarelayer{{edgelayer}}
\pgfdeclarelayer{{nodelayer}}
\pgfdeclarelayer{{halolayer}}
\pgfsetlayers{{halolayer,edgelayer,nodelayer,main}}
{tex.MACROS}
\tikzstyle{{none}}=[inner sep=0pt]
"""
"""What a preamble needs besides the styles."""

# Computer Modern is wider than the Times that labels are measured in, so it is set smaller.
_NOTES = {SMALL: ("small note", 7), NORMAL: ("note", 8), LARGE: ("large note", 10)}
_BASELINE = 0.3 * NORMAL
"""How far the baseline of a note is below its middle."""


def write(scene: Scene) -> str:
    """A ``tikzpicture``, whose baseline is that of an equals sign beside it."""
    names: dict[str, int] = {}
    nodes: list[str] = []
    edges = []

    def node(options: str, point: Point, label: str = "") -> int:
        nodes.append(f"\\node [{options}] ({len(nodes)}) at {_at(point)} {{{label}}};")
        return len(nodes) - 1

    def anchor(point: Point) -> str:
        if _at(point) not in names:
            names[_at(point)] = node("style=none", point)
        return f"({names[_at(point)]}.center)"

    for glyph in scene.glyphs:
        if glyph.shape == "triangle":  # TikZ does not centre a triangle in its bounding box.
            flat = glyph.x + glyph.width / 2 * (1 if glyph.backward else -1)
            node(_options(glyph), (flat, glyph.y))
        elif glyph.style == FLUSH:
            node(_options(glyph), (glyph.bounds.left, glyph.y + _BASELINE), _label(glyph))
        else:
            centre = glyph.x, glyph.y
            names[_at(centre)] = node(_options(glyph), centre, _label(glyph))
    for wire in scene.wires:
        for curve in wire.curves:
            options = f"style={_wire_style(wire)[0]}{_bending(curve)}"
            edges.append(f"\\draw [{options}] {anchor(curve.start)} to {anchor(curve.end)};")
    n_nodes = len(nodes)
    for halo in scene.halos:
        node(_options(halo), (halo.x, halo.y))
    nodes, halos = nodes[:n_nodes], nodes[n_nodes:]
    scale = LONGEST / max(scene.bounds.width, scene.bounds.height, LONGEST)
    unit, shrink = decimal(UNIT * scale, 4), f", nodes={{scale={scale:.4f}}}" * (scale < 1)
    lines = [f"\\begin{{tikzpicture}}[x={unit}pt, y={unit}pt, baseline=-2.5pt{shrink}]"]
    for layer, items in ("nodelayer", nodes), ("edgelayer", edges), ("halolayer", halos):
        if items:
            lines += [f"\t\\begin{{pgfonlayer}}{{{layer}}}", *(f"\t\t{x}" for x in items)]
            lines.append("\t\\end{pgfonlayer}")
    return "\n".join([*lines, "\\end{tikzpicture}\n"])


def styles(scenes: Iterable[Scene]) -> str:
    """The definitions of the styles that these scenes use, as in a ``.tikzstyles`` file."""
    found: dict[str, str] = {}
    for scene in scenes:
        found.update(map(_style, scene.glyphs + scene.halos))
        found.update(map(_wire_style, scene.wires))
    return "".join(f"\\tikzstyle{{{name}}}=[{found[name]}]\n" for name in sorted(found))


def _label(glyph: Glyph) -> str:
    """The label, kept within its room if it has words, whose width in TeX is hard to foresee."""
    source = tex.source(glyph.label)
    if sum(len(run.string) for run in glyph.ink.runs) < 8 and source.isascii():
        return source
    room = glyph.width + 3 if glyph.shape == "text" else glyph.width - 3
    return f"\\fitlabel{{{room:.0f}pt}}{{{source}}}" if "textrm" in source else source


def _at(point: Point) -> str:
    return f"({decimal(point[0] / UNIT, 3)}, {decimal(-point[1] / UNIT, 3)})"


def _bending(curve: Curve) -> str:
    if not curve.reach:
        return ""
    looseness = curve.reach / (0.3915 * math.dist(curve.start, curve.end))  # As TikZ defines it.
    return f", in={-curve.enter % 360:g}, out={-curve.leave % 360:g}, looseness={looseness:.2f}"


def _options(glyph: Glyph) -> str:
    options = f"style={_style(glyph)[0]}"
    if glyph.shape in ("text", "arrow"):
        return options
    width, height = glyph.width, glyph.height
    if glyph.shape == "triangle":  # Its width is that of its base.
        width, height = height, width
    if glyph.shape == "circle" and glyph.label:
        options += f", shape=rectangle, rounded corners={decimal(glyph.rounding - 0.05)}pt"
    return f"{options}, minimum width={decimal(width)}pt, minimum height={decimal(height)}pt"


def _style(glyph: Glyph) -> tuple[str, str]:
    """The name of a glyph's style, and its definition."""
    note, size = _NOTES[glyph.size]
    font = rf"inner sep=0pt, font={{\fontsize{{{size}}}{{{size}}}\selectfont}}"
    if glyph.shape == "text":
        is_flush = glyph.style == FLUSH
        return "flush " * is_flush + note, "anchor=base west, " * is_flush + font
    if glyph.shape == "empty":
        return "empty diagram", f"draw=black, line width={THIN}pt, dash pattern=on 2pt off 2pt"
    name = glyph.style or f"{glyph.shape} {glyph.fill[1:]}"
    to, start, turn = ("west", "east", 180) if glyph.backward else ("east", "west", 0)
    shape = {
        "circle": "shape=circle",
        "arrow": f"shape=signal, signal to={to}, signal from={start}, "
        f"minimum width={glyph.width}pt, minimum height={glyph.height}pt",
        "triangle": "shape=isosceles triangle, isosceles triangle stretches, outer sep=0pt, "
        f"shape border rotate={turn}, anchor=lower side",
    }.get(glyph.shape, "shape=rectangle")
    if glyph.rounding and glyph.shape != "circle":
        shape += f", rounded corners={glyph.rounding:g}pt"
    line = f", draw=black, line width={glyph.stroke}pt" * (glyph.stroke > 0)
    light = ", text=white" * (glyph.text_colour != BLACK)
    name = "big " * glyph.bold + "backward " * glyph.backward + name
    name = _TRIANGLES.get(name, name)
    return name, f"{shape}, fill={_colour(glyph.fill)}{line}{light}, {font}"


_TRIANGLES = {"backward junction": "divide", "junction": "gather", "backward zip": "unzip"}


def _wire_style(wire: Wire) -> tuple[str, str]:
    name = "big " * wire.thick + "wire" + f" {wire.colour[1:]}" * (wire.colour != BLACK)
    width = THICK if wire.thick else THIN
    return name, f"-, draw={_colour(wire.colour)}, line width={width}pt, line cap=round"


def _colour(colour: str) -> str:
    return "{{rgb,255: red,{}; green,{}; blue,{}}}".format(*bytes.fromhex(colour[1:]))
