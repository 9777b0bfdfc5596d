"""What the page is told about a diagram: our SVG, and where its boxes and wires can be clicked."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from textwrap import shorten

from scalable_props.drawing import pictures
from scalable_props.drawing.formats import svg
from scalable_props.drawing.scene import Rectangle, decimal
from scalable_props.editor.selection import wire_ports
from scalable_props.errors import ScalableError
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.graph import Graph
from scalable_props.syntax.boxes import Box
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.theory import theory_of

Json = dict[str, object]

_ASIDE = 300
"""The width at which the statement of a rule wraps."""


def brief(value: object) -> str:
    """A ``repr`` that fits on a line."""
    return text if len(text := repr(value)) <= 90 else shorten(text[:200], 90, placeholder=" …")


def picture(
    subject: Diagram | Rule | tuple[Diagram, Diagram], options: Mapping[str, object]
) -> Json:
    """The ``svg``, or else the ``text`` that says why there is none."""
    try:
        return {"svg": svg.write(pictures.to_scene(subject, **options))}
    except ScalableError as error:
        return {"text": str(error)}


@lru_cache(maxsize=512)
def picture_of_rule(rule: Rule, backward: bool, in_full: bool = False) -> Json:
    """Its equation, read in this direction; ``in_full`` adds its statement."""
    shown = rule.reverse() if backward else rule
    try:
        return picture(shown, {"width": _ASIDE}) if in_full else picture((shown.lhs, shown.rhs), {})
    except ScalableError as error:
        return {"text": str(error)}


def clickable(diagram: Diagram, graph: Graph, options: Mapping[str, object]) -> Json:
    """A `picture`, with its ``boxes`` and ``wires`` from left to right."""
    try:
        scene = pictures.to_scene(diagram, **options)
    except ScalableError as error:
        return {"text": str(error), "boxes": [], "wires": []}
    net, rooms = diagram.net, dict[tuple[int, ...], Rectangle]()
    for glyph in scene.glyphs:
        if nodes := tuple(sorted(graph.boxes.keys() & glyph.nodes)):  # A gate has several.
            rooms.setdefault(nodes, glyph.bounds)
    boxes = [
        {
            "ids": list(nodes),
            "room": [round(x, 2) for x in room],
            "title": ", ".join(_title(net.nodes[node].box) for node in nodes),
        }
        for nodes, room in sorted(rooms.items(), key=lambda x: _reading_order(x[1]))
    ]
    ports, pieces = wire_ports(net, graph), dict[object, list[int]]()
    paths = {index: "" for index in ports}
    for wire in sorted(scene.wires, key=lambda x: x.curves[0].start):
        if wire.index in ports:
            pieces.setdefault(ports[wire.index], []).append(wire.index)
            for i, step in enumerate(wire.outline):
                numbers = " ".join(decimal(x) for point in step for x in point)
                paths[wire.index] += ("M" if i == 0 else "L" if len(step) == 1 else "C") + numbers
    wires = [
        {
            "ids": [min(each)],
            "path": "".join(paths[index] for index in dict.fromkeys(each)),
            "title": f"wire {net.types[each[0]]}",
        }
        for each in pieces.values()
    ]
    return {"svg": svg.write(scene), "boxes": boxes, "wires": wires}


def _title(box: Box) -> str:
    """With no notation, a ``repr`` would spell out all of DisCoPy's types."""
    if theory_of(box).notation:
        return brief(box)
    return f"{box.kind}: {box.dom} → {box.cod}"


def _reading_order(room: Rectangle) -> tuple[int, float]:
    return round(room.left + room.width / 2), room.top
