"""From a diagram to its scene."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from scalable_props.drawing.columns import Columns, columns_of, nesting
from scalable_props.drawing.crossings import follow, untangle
from scalable_props.drawing.figures import Figure, figure_of
from scalable_props.drawing.lanes import lanes_of, turns
from scalable_props.drawing.placement import glyphs_of, place
from scalable_props.drawing.routes import route
from scalable_props.drawing.scalars import MOST_APART, glyphs_of_scalars, heading
from scalable_props.drawing.scene import BLACK, Glyph, Rectangle, Scene, Wire, overlay
from scalable_props.drawing.subjects import Options, Panel
from scalable_props.syntax.boxes import Junction
from scalable_props.syntax.registers import Register
from scalable_props.syntax.terms import Net

PALETTE = ("#0060a8", "#c85200", "#00855f", "#a8408a", "#8a7400", "#4f9fd0", "#6a4fc0", "#707070")
"""The colours of wires, in a PROP that has several. A register that mixes colours is black."""

MATCHED, MADE = "#ffd180", "#c9e2ff"
"""The halos of the boxes that the next step rewrites, and of those that the last one made."""

_MOST_NESTED = 60
"""A tangled diagram of up to this many boxes gets a second try, in wider columns."""

Rooms = Mapping[int, Rectangle]


def scene_of(panel: Panel, options: Options) -> Scene:
    """The picture of one diagram, with its left edge at ``x = 0``."""
    net, figure = panel.diagram.net, cache(lambda box: figure_of(box, options.labels))
    figures: dict[int, Figure] = {}
    scalars: dict[int, Figure] = {}
    for i, (box, inputs, outputs) in enumerate(net.nodes):
        (figures if inputs or outputs else scalars)[i] = _numbered(figure(box), i)
    body, rooms = _body(net, figures, options) if net.types else (Scene(), {})
    merge = panel.alone or len(scalars) > MOST_APART
    scene = overlay(
        [body, heading([*glyphs_of_scalars(net, scalars, options.labels, merge)], body)]
    )
    if not (scene.glyphs or scene.wires):
        return Scene((Glyph("empty", 16, 16, x=8),))
    if options.highlight:
        scene = replace(scene, halos=_halos(panel, scene, rooms))
    return scene.moved(-scene.bounds.left, 0)


def _numbered(figure: Figure, node: int) -> Figure:
    return replace(figure, glyph=figure.glyph and replace(figure.glyph, nodes=(node,)))


def _body(net: Net, figures: Mapping[int, Figure], options: Options) -> tuple[Scene, Rooms]:
    """All that has wires, centred on its boundary, and the room taken by each bend and cross."""
    columns = _ordered(net, figures, options)
    place(columns)
    slots = [slot for column in columns for slot in column]
    heights = [slot.y for slot in columns[0] + columns[-1] or slots]
    for slot in slots:
        slot.y -= (min(heights) + max(heights)) / 2
    wires, rooms = [], {}
    for wire, owner, curves in route(columns):
        register = net.types[wire]
        wires.append(Wire(tuple(curves), register.size != 1, _colour(register), wire))
        if owner and owner.node is not None:
            rooms[owner.node] = Scene(wires=(wires[-1],)).bounds
    glyphs = (glyph for slot in slots for glyph in glyphs_of(slot))
    return Scene(tuple(glyphs), tuple(wires)), rooms


def _ordered(net: Net, figures: Mapping[int, Figure], options: Options) -> Columns:
    lanes = lanes_of(net)
    forks = [
        figures[i]
        for i, (box, inputs, outputs) in enumerate(net.nodes)
        if max(len(inputs), len(outputs)) > 1 and not isinstance(box, Junction)
    ]
    if lanes and all(figure.commute and figure.joint == "fan" for figure in forks):
        columns = columns_of(net, figures, options, turns(net, lanes))
        follow(columns, lanes)
        return columns
    columns = columns_of(net, figures, options, {})
    crossings = untangle(columns)
    has_ends = any(not (net.nodes[i].inputs and net.nodes[i].outputs) for i in figures)
    if crossings and has_ends and len(figures) <= _MOST_NESTED:
        nested = columns_of(net, figures, options, nesting(net))
        if untangle(nested) < crossings:
            return nested
    return columns


def _colour(register: Register) -> str:
    period = register.word[0][0]
    is_coloured = len(register.word) == len(period) == 1 < len(register.theory.prop.colours)
    return PALETTE[period[0] % len(PALETTE)] if is_coloured else BLACK


def _halos(panel: Panel, scene: Scene, joints: Rooms) -> tuple[Glyph, ...]:
    rooms = {node: glyph.bounds for glyph in scene.glyphs[::-1] for node in glyph.nodes} | {
        **joints
    }
    halos = []
    for nodes, fill, style in (panel.made, MADE, "made"), (panel.matched, MATCHED, "matched"):
        for node in sorted(nodes):
            room = rooms[node].grown(6 if style == "made" and node in panel.matched else 4)
            x, y = room.left + room.width / 2, room.top + room.height / 2
            halos.append(Glyph("halo", room.width, room.height, fill, style=style, x=x, y=y))
    return tuple(halos)
