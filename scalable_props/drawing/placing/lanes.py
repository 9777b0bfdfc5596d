"""Recognising a circuit, so that each of its registers can be drawn as one straight line.

A lane runs from an input or a state to an output or an effect, and no two lanes meet or cross.
The other wires form rungs. A rung leaves one lane or more, and its wires join up until they reach
a lane, as in a Toffoli gate, or an effect, as in a phase gadget.
A divider on an input and a gatherer on an output stand outside the circuit.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import networkx as nx

from scalable_props.drawing.figures import Figure
from scalable_props.drawing.placing.columns import Columns, Slot, Waits
from scalable_props.syntax.boxes import Divider, Gatherer, Junction
from scalable_props.syntax.terms import Net, Node

RUNG = -1
"""The lane of a wire that is part of a rung."""


class Rung(NamedTuple):
    """A rung: the nodes where it leaves lanes, its last node, and the lanes it touches, in order.

    ``wires`` has about the lane that each comes from. They run on this ``side`` of the middle lane.
    """

    taps: list[int]
    end: int
    lanes: list[float]
    wires: dict[int, float]
    side: int

    @property
    def middle(self) -> float:
        """The lane beside which it crosses the fewest others."""
        return self.lanes[(len(self.lanes) - (self.side > 0)) // 2]


class Circuit(NamedTuple):
    """The lane of each wire, counted from the top, and the rungs."""

    lanes: list[float]
    rungs: list[Rung]


def circuit_of(net: Net, figures: Mapping[int, Figure]) -> Circuit | None:
    """The diagram as a circuit, if it is one whose lanes may leave each fork by any leg."""
    if (lanes := lanes_of(net)) is None:
        return None
    for i, (box, inputs, outputs) in enumerate(net.nodes):
        if max(len(inputs), len(outputs)) > 1 and not isinstance(box, Junction):
            is_on_lane = any(lanes[wire] != RUNG for wire in inputs + outputs)
            if not figures[i].commute or is_on_lane and figures[i].joint != "fan":
                return None
    return Circuit(lanes, sorted(_rungs(net, lanes), key=lambda rung: rung.taps[0]))


def lanes_of(net: Net) -> list[float] | None:
    """The lane of each wire, or ``None`` if the diagram is no circuit.

    >>> from szx import cnot
    >>> lanes_of(cnot([[1]]).net)
    [0, 1, 0, -1, -1, 1]
    """
    divided, gathered, nodes = {}, {}, []
    for node in net.nodes:
        if isinstance(node.box, Divider) and node.inputs[0] < net.n_inputs:
            divided[node.inputs[0]] = node.outputs
        elif isinstance(node.box, Gatherer) and node.outputs[0] in net.outputs:
            gathered[node.outputs[0]] = node.inputs
        elif node.inputs or node.outputs:
            nodes.append(node)
    lefts = [part for wire in range(net.n_inputs) for part in divided.get(wire, [wire])]
    rights = [part for wire in net.outputs for part in gathered.get(wire, [wire])]
    states = [wire for node in nodes if not node.inputs for wire in node.outputs]
    firsts = _trace(nodes, lefts + states)
    if firsts is None or RUNG not in firsts.values() or RUNG in (firsts[x] for x in rights):
        return None
    above = nx.DiGraph([*pairwise(lefts), *pairwise(firsts[x] for x in rights)])
    above.add_nodes_from(lefts + states)
    if not nx.is_directed_acyclic_graph(above):
        return None
    rank = {first: i for i, first in enumerate(nx.lexicographical_topological_sort(above))}
    lanes: dict[int, float] = {wire: rank.get(first, RUNG) for wire, first in firsts.items()}
    for wholes, nudge in (divided, 0.1), (gathered, 0.2):  # Nudged, so that no two lanes tie.
        lanes |= {x: lanes[parts[(len(parts) - 1) // 2]] + nudge for x, parts in wholes.items()}
    return [lanes[wire] for wire in range(len(net.types))]


def turns(net: Net, circuit: Circuit, overlap: bool = False) -> Waits:
    """How many columns each rung waits after the last one that spans the same lanes.

    With ``overlap``, neighbours that run from one lane to the same other may stand side by side.
    """

    def follows(early: int, late: int) -> bool:
        return not set(net.nodes[early].outputs).isdisjoint(net.nodes[late].inputs)

    last: dict[int, Rung] = {}
    waits: dict[tuple[int, int], int] = {}
    for rung in circuit.rungs:
        top, bottom = round(rung.lanes[0]), round(rung.lanes[-1])
        for between in range(top, max(bottom, top + 1)):
            before, last[between] = last.get(between), rung
            if before is None:
                continue
            pairs = zip([*before.taps, before.end], [*rung.taps, rung.end], strict=False)
            if not (overlap and before.lanes == rung.lanes and all(follows(*x) for x in pairs)):
                wait = int(max(len(before.wires), len(rung.wires)) > 1)
                waits |= {(before.end, tap): wait for tap in rung.taps if before.end < tap}
    return waits


def follow(columns: Columns, circuit: Circuit) -> None:
    """Order the columns of a circuit by its lanes."""
    lanes, rungs = circuit
    depth = {slot.node: i for i, column in enumerate(columns) for slot in column}
    # The rung that ends last stays closest to its lane, so that the others need not cross it.
    keys = {
        wire: (rung.middle + 0.4 * rung.side, -rung.side * depth[rung.end], source, wire)
        for rung in rungs
        for wire, source in rung.wires.items()
    }

    def key(slot: Slot) -> tuple[float, ...]:
        # The side with fewer legs comes first, so that a divider takes the lane of its input.
        wires = [x.wire for legs in sorted((slot.outputs, slot.inputs), key=len) for x in legs]
        return next(((lanes[x],) for x in wires if lanes[x] != RUNG), None) or keys[wires[0]]

    for column in columns:
        column.sort(key=key)
        for link in (link for slot in column for link in slot.outputs):
            link.on_lane = lanes[link.wire] != RUNG


def _rungs(net: Net, lanes: list[float]) -> Iterator[Rung]:
    wires: dict[int, dict[int, float]] = {}  # What lies behind each wire that is on its way.
    taps: dict[int, list[tuple[int, float]]] = defaultdict(list)
    for i, (_, inputs, outputs) in enumerate(net.nodes):
        own = next((lanes[x] for x in inputs + outputs if lanes[x] != RUNG), None)
        arriving = [wire for wire in inputs if lanes[wire] == RUNG]
        for group in [[x] for x in arriving] if own is not None else [arriving] * bool(arriving):
            behind = {wire: lane for x in group for wire, lane in wires.pop(x).items()}
            nodes, sources = zip(*sorted(tap for x in group for tap in taps[x]), strict=True)
            if own is None and outputs:
                wires[outputs[0]] = behind | {outputs[0]: fmean(sources)}
                taps[outputs[0]] = list(zip(nodes, sources, strict=True))
            else:
                side = 1 if own is None or own > fmean(sources) else -1
                touched = sorted(sources if own is None else (*sources, own))
                yield Rung(list(nodes), i, touched, behind, side)
        for wire in outputs:
            if own is not None and lanes[wire] == RUNG:
                wires[wire], taps[wire] = {wire: own}, [(i, own)]


def _trace(nodes: list[Node], firsts: Iterable[int]) -> dict[int, int] | None:
    """For each wire, the first wire of its lane. A lane goes on wherever it has only one way."""
    stops = {wire: node for node in nodes for wire in node.inputs}
    starts = {wire: node for node in nodes for wire in node.outputs}
    lanes = {wire: wire for wire in firsts}
    heads = list(lanes)

    def mark(wires: Iterable[int]) -> None:
        """Make rungs of the given wires that are on no lane, back to where they fork off."""
        todo = list(wires)
        while todo:
            if (wire := todo.pop()) not in lanes:
                lanes[wire] = RUNG
                todo += starts[wire].inputs if len(starts[wire].outputs) == 1 else ()

    def onward(head: int) -> list[int]:
        return [wire for wire in stops[head].outputs if wire not in lanes] if head in stops else []

    def dead_end(wire: int) -> list[int]:
        """The wires from here to an effect, if they do not fork and meet no lane."""
        path = [wire]
        while path[-1] in stops and len(stops[path[-1]].outputs) == 1:
            path += stops[path[-1]].outputs
        is_dead = path[-1] in stops and not stops[path[-1]].outputs
        return path if is_dead and all(lanes.get(x, RUNG) == RUNG for x in path) else []

    known = 0
    while known < len(lanes):
        known = len(lanes)
        for i, head in enumerate(heads):
            while head in stops:
                mark(stops[head].inputs)  # A box is on one lane, so its other inputs are rungs.
                if len(ways := onward(head)) != 1:
                    break
                lanes[ways[0]] = lanes[head]
                heads[i] = head = ways[0]
        for head in heads if known == len(lanes) else ():
            ends = [dead_end(wire) for wire in onward(head)]
            if ends.count([]) == 1:
                lanes.update((wire, RUNG) for path in ends for wire in path)
    if any(wire not in lanes for wire in starts):
        return None
    for _, inputs, outputs in nodes:
        on_lanes = [sum(lanes[x] != RUNG for x in side) for side in (inputs, outputs)]
        is_in_rung = on_lanes == [0, 0] and inputs and len(outputs) < 2
        if not is_in_rung and on_lanes != [bool(inputs), bool(outputs)]:
            return None
    return lanes
