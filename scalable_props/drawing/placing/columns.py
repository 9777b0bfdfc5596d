"""Layer assignment: sorting a port graph into columns, with a slot for each box and passing wire.

The columns minimise the length of the wires, as in Gansner, Koutsofios, North and Vo, *A technique
for drawing directed graphs* (1993).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

import networkx as nx

from scalable_props.drawing import labels
from scalable_props.drawing.figures import Figure
from scalable_props.drawing.options import Options
from scalable_props.drawing.placing.spacing import Pull, packed, settle
from scalable_props.drawing.scene import SMALL, note
from scalable_props.syntax.boxes import Junction
from scalable_props.syntax.registers import Register
from scalable_props.syntax.terms import Net

LEFT, RIGHT = 0, 1
_BARE = Figure()


@dataclass(eq=False)
class Slot:
    """A place in a column: for box number ``node``, for an end of a wire, or for a wire passing.

    Slots on one ``track`` are at one height, which keeps a long wire straight.
    """

    figure: Figure
    track: int
    node: int | None = None
    passing: bool = False
    inputs: list[Link] = field(default_factory=list)
    outputs: list[Link] = field(default_factory=list)
    rank: int = 0
    x: float = 0
    y: float = 0
    tangled_inputs: bool = False
    tangled_outputs: bool = False

    def number_legs(self) -> None:
        """Tell each link which leg it is."""
        for i, link in enumerate(self.inputs):
            link.target_leg = i
        for i, link in enumerate(self.outputs):
            link.source_leg = i


@dataclass(eq=False)
class Link:
    """The part of a wire between two neighbouring columns."""

    wire: int
    source: Slot
    target: Slot
    source_leg: int = 0
    target_leg: int = 0
    on_lane: bool = False


Columns = list[list[Slot]]
Waits = Mapping[tuple[int, int], int]
"""For some pairs of nodes, the least number of columns from the first to the second."""


def nesting(net: Net) -> Waits:
    """Each state waits for the forks that were written before it, and dually for effects.

    That makes a picture wider, but leaves room for one cap to stand inside another.
    """
    nodes = [(i, node) for i, node in enumerate(net.nodes) if node.inputs or node.outputs]
    return {
        (i, j): 1
        for (i, early), (j, late) in combinations(nodes, 2)
        if (len(early.outputs) > 1 and not late.inputs)
        or (len(late.inputs) > 1 and not early.outputs)
    }


class Plan(NamedTuple):
    """The column of each point: of the two boundaries, and then of the boxes that have figures.

    It has the ``ends`` of each wire, and the inner wires that are ``labelled`` with their size.
    """

    depth: list[int]
    ends: list[tuple[int, int]]
    labelled: set[int]
    gaps: dict[tuple[int, int], int]
    pulls: list[Pull]


def columns_of(net: Net, figures: Mapping[int, Figure], options: Options, plan: Plan) -> Columns:
    """The inputs, the columns of the nodes that have these figures, and the outputs."""
    sizes, (depth, ends, labelled, _, _) = options.sizes, plan
    point = {node: i for i, node in enumerate(figures, 2)}
    options.check_area(sum(depth[stop] - depth[start] for start, stop in ends))
    columns: Columns = [[] for _ in range(depth[RIGHT] + 1)]
    slots = {point[node]: Slot(figures[node], point[node], node) for node in figures}
    for at, slot in slots.items():
        columns[depth[at]].append(slot)
    paths = []
    for wire, (start, stop) in enumerate(ends):
        track, register = 2 + len(figures) + 3 * wire, net.types[wire]
        marked = _BARE if sizes == "none" else _marked(register)
        inner = [Slot(_BARE, track, passing=True) for _ in range(depth[start] + 1, depth[stop])]
        if wire in labelled:
            inner[(len(inner) - 1) // 2].figure = marked
        first, last = Slot(marked, track + 1), Slot(marked if figures else _BARE, track + 2)
        path = [slots.get(start, first), *inner, slots.get(stop, last)]
        for column, slot in enumerate(path, depth[start]):
            if slot.node is None and slot is not last:
                columns[column].append(slot)
        paths.append([Link(wire, *pair) for pair in pairwise(path)])
        for link in paths[-1]:
            link.source.outputs.append(link)
            link.target.inputs.append(link)
    columns[-1] = [paths[wire][-1].target for wire in net.outputs]
    for node in figures:
        slots[point[node]].inputs = [paths[wire][-1] for wire in net.nodes[node].inputs]
        slots[point[node]].outputs = [paths[wire][0] for wire in net.nodes[node].outputs]
        slots[point[node]].number_legs()
    return columns


@lru_cache(maxsize=256)
def _marked(register: Register) -> Figure:
    """A wire with its size over it."""
    return Figure(caption=note(text, SMALL)) if (text := labels.size(register)) else _BARE


def plan_of(
    net: Net, figures: Mapping[int, Figure], sizes: str, waits: Waits, rough: bool = False
) -> Plan:
    """The columns that make the wires shortest, or for a ``rough`` plan the first that are free."""
    point = {node: i for i, node in enumerate(figures, 2)}
    starts = {wire: point[node] for node in figures for wire in net.nodes[node].outputs}
    stops = {wire: point[node] for node in figures for wire in net.nodes[node].inputs}
    ends = [(starts.get(wire, LEFT), stops.get(wire, RIGHT)) for wire in range(len(net.types))]
    waits = {(point[u], point[v]): n for (u, v), n in waits.items()}
    count = len(figures) + 2
    fans = {i for i, figure in enumerate(figures.values(), 2) if figure.joint == "fan"}
    # Parallel wires between two fans need a column in which to be apart.
    gaps = {pair: 1 + (n > 1 and fans.issuperset(pair)) for pair, n in Counter(ends).items()}
    for i, node in enumerate(figures, 2):
        if not net.nodes[node].inputs:
            gaps[LEFT, i] = 1
        if not net.nodes[node].outputs:
            gaps[i, RIGHT] = 1
    gaps |= {pair: max(gap, gaps.get(pair, 0)) for pair, gap in waits.items()}
    gaps[LEFT, RIGHT] = 1
    pulls = [Pull(*pair, weight=n) for pair, n in Counter(ends).items()]
    pulls.append(Pull(LEFT, RIGHT, weight=len(ends)))

    def solve() -> list[int]:
        if rough:
            return [round(x) for _, x in sorted(packed(gaps, [LEFT]).items())]
        return settle(count, gaps, pulls)

    depth = solve()

    def length(wire: int) -> int:
        return depth[ends[wire][1]] - depth[ends[wire][0]]

    labelled = {max(sorted(group), key=length) for group in _unlabelled(net, sizes)}
    gaps |= {ends[wire]: 2 for wire in labelled}
    if any(length(wire) < 2 for wire in labelled):
        depth = solve()
    return Plan([x - depth[LEFT] for x in depth], ends, labelled, gaps, pulls)


def _unlabelled(net: Net, sizes: str) -> list[set[int]]:
    """The groups of wires of one size, joined by boxes, that reach no input or output."""
    if sizes == "none":
        return []
    alike = nx.utils.UnionFind(range(len(net.types)))
    for box, inputs, outputs in net.nodes:
        if sizes == "auto" and not isinstance(box, Junction):
            first: dict[object, int] = {}
            for wire in inputs + outputs:
                alike.union(wire, first.setdefault(net.types[wire], wire))
    boundary = {*range(net.n_inputs), *net.outputs}
    groups = (group for group in alike.to_sets() if boundary.isdisjoint(group))
    return [group for group in groups if _marked(net.types[min(group)]).caption]
