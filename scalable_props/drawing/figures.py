"""The figure that stands for each box: its glyph, its caption and how wires meet it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from scalable_props.drawing import labels
from scalable_props.drawing.expressions import is_matrix
from scalable_props.drawing.looks import Look
from scalable_props.drawing.patterns import Gate
from scalable_props.drawing.scene import BLACK, NORMAL, WHITE, Glyph, note
from scalable_props.drawing.text import Label, Table, Text, name, plain
from scalable_props.rewriting.graph import is_flexible
from scalable_props.syntax import base
from scalable_props.syntax.boxes import Big, Box, Junction, Macro
from scalable_props.syntax.theory import theory_of

PITCH = 22
"""The least distance between wires that run side by side."""

GREY = "#d3d3d3"
_BEND, _CROSS = 13, 22


@dataclass(frozen=True)
class Figure:
    """A box as it is drawn, centred on the origin.

    ``joint`` says how wires meet it. With ``ports`` they are level and a `PITCH` apart, and with
    ``fan`` they spread out from one place. A ``bend`` or a ``cross`` joins its own ports up.
    Where legs ``commute`` they may be drawn in any order.
    """

    glyph: Glyph | None = None
    caption: Glyph | None = None
    joint: str = "ports"
    commute: bool = False

    @property
    def width(self) -> float:
        """The width without the caption."""
        fixed = {"bend": _BEND, "cross": _CROSS}
        return fixed.get(self.joint, self.glyph.width if self.glyph else 0)


def figure_of(box: Box, names: Mapping[Any, str]) -> Figure:
    """The figure for a box. ``names`` overrides the labels of some boxes and their daggers."""
    if isinstance(box, Junction) or _is_unzip(box):
        legs = max(box.n_in, box.n_out)
        fill, style = (GREY, "junction") if isinstance(box, Junction) else (WHITE, "zip")
        sides = min(9 + legs, 18), 8 + 2.5 * legs
        points_left = box.kind == "Divide" or box.kind == "Unzip" and not box.is_dagger
        return Figure(
            Glyph("triangle", *sides, fill, backward=points_left, style=style), None, "fan"
        )
    commute = box.commutes if isinstance(box, Gate) else is_flexible(theory_of(box), box)
    if _is_bend(box):
        return Figure(joint="bend", commute=commute)
    look = look_of(box)
    label, shape = _label(box, look, names), look.shape
    if isinstance(box, Gate) and box.is_dagger and (look.label or shape != "box"):
        label = label.sup("†") if isinstance(label, Text) and shape != "arrow" else label
    bold = any(register.size != 1 for register in box.sources + box.targets)
    bold = bold or isinstance(box, Big) and box.size != 1
    glyph = Glyph(shape, 0, 0, look.fill, label, bold=bold, style=look.style)
    caption = note(label) if label else None
    width, height = (caption.width, caption.height) if caption else (0, 0)
    if shape == "cross" and box.n_in == box.n_out == 2:
        return Figure(
            replace(glyph, shape="circle", width=6, height=6, label=Text()), caption, shape
        )
    if shape == "arrow":
        backward = box.generator.box.is_dagger if isinstance(box, Big) else box.is_dagger
        arrow = replace(glyph, width=13, height=8, label=Text(), backward=backward)
        return Figure(arrow, caption, "fan")
    if shape in ("circle", "square"):
        side = max(height + 2.5, 1.4 * NORMAL) if label else (8, 9)[bold] - (shape == "square")
        padding = 0.58 * side if isinstance(label, Text) or shape == "square" else side
        glyph = replace(glyph, width=max(side, width + padding), height=side)
        return Figure(glyph, None, "fan", commute)
    legs = max(box.n_in, box.n_out)
    if shape == "text" and not legs:
        return Figure(note(label))
    height = max(height + 4, PITCH * max(legs, 1) - 6)
    if shape == "text":
        return Figure(replace(note(label), width=width + 4, height=height))
    return Figure(
        replace(glyph, shape="box", width=max(16, width + 9), height=height),
        commute=commute and isinstance(box, Gate),
    )


def look_of(box: Box) -> Look:
    """The look that the instance declares for a box, or else a sensible one."""
    theory: Any = box.theory
    look = theory.looks.get(box.kind)
    if look and (look.pattern is not None) == isinstance(box, Gate):
        return look
    if isinstance(box, Macro) and box.n_in == box.n_out == 1 and is_matrix(box.data):
        return Look("arrow", GREY, style="matrix arrow")
    if isinstance(box, Big) and base.structure_kind(box.generator.box):
        return Look("circle", BLACK)
    if isinstance(box, Big) and isinstance(box.generator.box, theory.prop.scalar or ()):
        return Look("text")
    return Look()


def _label(box: Box, look: Look, names: Mapping[Any, str]) -> Label:
    if box in names:
        return name(names[box])
    if isinstance(box, Macro) and box.is_dagger and box.dagger() in names:
        return name(names[box.dagger()]).sup("†" * (look.shape != "arrow"))
    if look.label:
        label: Any = look.label(box)
        if isinstance(label, Text | Table):
            return label
        return (
            Text() if label is None else name(label) if len(str(label)) == 1 else plain(str(label))
        )
    if look.shape == "box":
        return labels.title(box)
    if look.shape == "text":
        return labels.title(box) if box.n_in or box.n_out else labels.number(box)
    return labels.parameter(box)


def _is_unzip(box: Box) -> bool:
    return isinstance(box, Macro) and box.kind == "Unzip"


def _is_bend(box: Box) -> bool:
    if not isinstance(box, Big) or len(box.runs) > 1 or {box.n_in, box.n_out} != {0, 2}:
        return False
    prop = box.theory.prop
    declared = (*prop.topology.cups, *prop.topology.caps) if prop.topology else ()
    is_structure = base.structure_kind(box.generator.box) in ("Cup", "Cap")
    return is_structure or box.generator in map(prop.generator, declared)
