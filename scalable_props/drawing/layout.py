"""From a diagram to its scene."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

from scalable_props.drawing.figures import Figure, figure_of
from scalable_props.drawing.gates import Folded, folded, unfolded
from scalable_props.drawing.options import Options
from scalable_props.drawing.placing.columns import Columns
from scalable_props.drawing.placing.placement import glyphs_of
from scalable_props.drawing.placing.routes import route
from scalable_props.drawing.placing.single import Identities, Sketch, alone
from scalable_props.drawing.placing.steady import together
from scalable_props.drawing.scalars import MOST_APART, glyphs_of_scalars, heading
from scalable_props.drawing.scene import BLACK, Glyph, Rectangle, Scene, Wire, overlay
from scalable_props.drawing.story import Panel
from scalable_props.syntax.registers import Register
from scalable_props.syntax.theory import theory_of

PALETTE = ("#0060a8", "#c85200", "#00855f", "#a8408a", "#8a7400", "#4f9fd0", "#6a4fc0", "#707070")
"""The colours of wires, in a PROP that has several. A register that mixes colours is black."""

MATCHED, MADE = "#ffd180", "#c9e2ff"
"""The halos of the boxes that the next step rewrites, and of those that the last one made."""

Rooms = Mapping[int, Rectangle]


def scenes_of(panels: Sequence[Panel], options: Options) -> list[Scene]:
    """The pictures of a chain, from ``x = 0``. A box keeps its place from one to the next."""
    figure = cache(lambda box: figure_of(box, options.labels))
    folds, scalars, sketches = [], [], list[Sketch]()
    for panel in panels:
        fold, names = _folded(panel, sketches[-1].identities if sketches else {}, options)
        figures = {i: _numbered(figure(x.box), i) for i, x in enumerate(fold.net.nodes)}
        wired = {i: figures.pop(i) for i, x in enumerate(fold.net.nodes) if x.inputs or x.outputs}
        folds.append(fold)
        sketches.append(Sketch(fold.net, wired, names))
        scalars.append(figures)
    scenes: list[Scene] = []
    for group in _arranged(sketches, options):
        start = len(scenes)
        for i, columns in enumerate(group, start):
            scenes.append(_scene(panels[i], folds[i], columns, scalars[i], options))
        left = min(scene.bounds.left for scene in scenes[start:])
        scenes[start:] = [scene.moved(-left, 0) for scene in scenes[start:]]
    return scenes


def _folded(panel: Panel, before: Identities, options: Options) -> tuple[Folded, Identities]:
    """A diagram with its gates as boxes, and what its boxes are known by in the other panels."""
    net = panel.diagram.net
    known = {i: x for i, x in panel.identities if net.nodes[i].inputs or net.nodes[i].outputs}
    at = {identity: node for node, identity in known.items()}
    seen = {frozenset(map(at.__getitem__, x)) for x in before.values() if x <= at.keys()}
    fold = folded(net, theory_of(panel.diagram), seen) if options.gates else unfolded(net)
    names = (frozenset(known[x] for x in nodes if x in known) for nodes in fold.members)
    return fold, {i: name for i, name in enumerate(names) if name}


def _numbered(figure: Figure, node: int) -> Figure:
    return replace(figure, glyph=figure.glyph and replace(figure.glyph, nodes=(node,)))


def _arranged(sketches: Sequence[Sketch], options: Options) -> Iterator[list[Columns]]:
    """The columns of each picture, in groups that are placed together, centred on the boundary."""
    runs: list[list[Sketch]] = []
    for sketch in sketches:
        before = runs[-1][-1].identities.values() if runs and options.steady else ()
        if {*sketch.identities.values()}.isdisjoint(before):
            runs.append([])
        runs[-1].append(sketch)
    for run in runs:
        if not run[0].net.types:
            yield [[]]
            continue
        for group in together(run, options) if run[1:] else [[alone(run[0], options)]]:
            slots = [slot for columns in group for column in columns for slot in column]
            heights = [slot.y for slot in group[0][0] + group[0][-1] or slots]
            middle = (min(heights) + max(heights)) / 2
            for slot in slots:
                slot.y -= middle
            yield group


def _scene(
    panel: Panel, fold: Folded, columns: Columns, scalars: Mapping[int, Figure], options: Options
) -> Scene:
    net, members, _ = fold
    body, rooms = _body(fold, columns)
    merge = panel.alone or len(scalars) > MOST_APART
    numbers = list(glyphs_of_scalars(net, scalars, options.labels, merge))
    scene = overlay([body, heading(numbers, body)])
    if not (scene.glyphs or scene.wires):
        return Scene((Glyph("empty", 16, 16, x=8),))
    if options.highlight:
        matched, made = (
            frozenset(i for i, nodes in enumerate(members) if not marked.isdisjoint(nodes))
            for marked in (panel.matched, panel.made)
        )
        scene = replace(scene, halos=_halos(matched, made, scene, rooms))
    glyphs = (replace(x, nodes=tuple(y for i in x.nodes for y in members[i])) for x in scene.glyphs)
    return replace(scene, glyphs=tuple(glyphs))


def _body(fold: Folded, columns: Columns) -> tuple[Scene, Rooms]:
    """All that has wires, and the room taken by each bend and cross."""
    wires, rooms = [], {}
    for wire, owner, curves in route(columns):
        register = fold.net.types[wire]
        wires.append(Wire(tuple(curves), register.size != 1, _colour(register), fold.wires[wire]))
        if owner and owner.node is not None:
            rooms[owner.node] = Scene(wires=(wires[-1],)).bounds
    glyphs = (glyph for column in columns for slot in column for glyph in glyphs_of(slot))
    return Scene(tuple(glyphs), tuple(wires)), rooms


def _colour(register: Register) -> str:
    period = register.word[0][0]
    is_coloured = len(register.word) == len(period) == 1 < len(register.theory.prop.colours)
    return PALETTE[period[0] % len(PALETTE)] if is_coloured else BLACK


def _halos(
    matched: frozenset[int], made: frozenset[int], scene: Scene, joints: Rooms
) -> tuple[Glyph, ...]:
    rooms = {node: glyph.bounds for glyph in scene.glyphs[::-1] for node in glyph.nodes}
    rooms.update(joints)
    halos = []
    for nodes, fill, style in (made, MADE, "made"), (matched, MATCHED, "matched"):
        for node in sorted(nodes):
            room = rooms[node].grown(6 if style == "made" and node in matched else 4)
            x, y = room.left + room.width / 2, room.top + room.height / 2
            halos.append(Glyph("halo", room.width, room.height, fill, style=style, x=x, y=y))
    return tuple(halos)
