"""The boxes that have no wires. They are set apart, at the top left of a picture."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import sympy

from scalable_props.algebra.numbers.exact import split_root2
from scalable_props.drawing import labels
from scalable_props.drawing.expressions import scalar
from scalable_props.drawing.figures import Figure, look_of
from scalable_props.drawing.scene import Glyph, Scene, note
from scalable_props.drawing.text import plain
from scalable_props.syntax.boxes import Big, Box
from scalable_props.syntax.terms import Net

MOST_APART = 4
"""An equation or a proof keeps this many scalars apart, since its point may be to merge them."""

_SPACE = 11


def glyphs_of_scalars(
    net: Net, figures: Mapping[int, Figure], names: Mapping[Box, str], merge: bool
) -> Iterator[Glyph]:
    """A glyph for each scalar or, with ``merge``, one for all that are powers of one number."""
    alike: dict[Any, list[int]] = defaultdict(list)
    for node in figures:
        box = net.nodes[node].box
        is_root = _is_number(box, names) and _exponent(box) is not None
        alike[node if not merge else "root" if is_root else box].append(node)
    for key, nodes in alike.items():
        box, figure = net.nodes[nodes[0]].box, figures[nodes[0]]
        parts = [x for x in (figure.glyph, figure.caption) if x]
        if _is_number(box, names):
            label = labels.number(box, len(nodes)) if nodes[1:] else parts[0].label
            if key == "root" and len(nodes) > 1:
                label = scalar(sympy.sqrt(2), sum(_exponent(net.nodes[x].box) for x in nodes))
            parts = [note(labels.factor(label) if len(alike) > 1 else label)]
        elif len(nodes) > 1:
            parts.append(note(plain(f"({len(nodes)} times)")))
        yield from (replace(part, nodes=tuple(nodes)) for part in parts)


def _is_number(box: Box, names: Mapping[Box, str]) -> bool:
    look = look_of(box)
    has_value = isinstance(box, Big) and box.generator.data is not None
    return has_value and look.shape == "text" and not (look.label or box in names)


def _exponent(box: Big) -> Any:
    """The exponent of a scalar that is a power of the square root of 2, and otherwise ``None``."""
    if len(box.runs) > 1 or not isinstance(box.generator.data, sympy.Expr):
        return None
    exponent, rest = split_root2(box.generator.data)
    return exponent * box.size if rest == 1 else None


def heading(scalars: list[Glyph], body: Scene) -> Scene:
    """The scalars, in rows above the top left corner of the body."""
    if not scalars:
        return Scene()
    dot, placed = note(plain("·")), list[Glyph]()
    width, pitch = max(body.bounds.width, 140), max(glyph.height for glyph in scalars) + 3
    x = y = 0.0
    for glyph in scalars:
        if x and x + glyph.width > width:
            x, y = 0, y + pitch
        elif x and glyph.shape == placed[-1].shape == "text" and glyph.nodes != placed[-1].nodes:
            placed.append(dot.moved(x - _SPACE / 2, y))
        placed.append(glyph.moved(x + glyph.width / 2, y))
        x += glyph.width + _SPACE
    top = body.bounds.top - y - pitch / 2 - 2 if body.wires else -y / 2
    return Scene(tuple(placed)).moved(body.bounds.left, top)
