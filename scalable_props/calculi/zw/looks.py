"""How the boxes of ZW are drawn and printed."""

from __future__ import annotations

from scalable_props import (
    Big,
    Diagram,
    Label,
    Look,
    nodes,
    parameter_label,
)


def _label(box: Big) -> Label | None:
    return None if box.data == ((1, box.size),) else parameter_label(box)


def notation(term: Diagram) -> str | None:
    """The ``repr`` of a box, as a call to its constructor."""
    if isinstance(term, Big) and term.kind == "Crossing":
        return f"Crossing({'' if term.size == 1 else term.size})"
    return nodes.notation(term)


LOOKS = {
    "Z": Look("circle", "#ffffff", _label),
    "W": Look("circle", "#000000"),
    "Crossing": Look("cross", "#ffffff"),
}
