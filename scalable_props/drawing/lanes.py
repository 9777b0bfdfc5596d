"""Recognising a circuit, so that each of its registers can be drawn as one straight line.

A lane runs from an input or a state to an output or an effect, and no two lanes meet or cross.
The other wires, with any boxes in a row along them, are rungs from one lane to another.
A divider on an input and a gatherer on an output stand outside the circuit.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import pairwise

import networkx as nx

from scalable_props.drawing.figures import Figure
from scalable_props.syntax.boxes import Divider, Gatherer, Junction
from scalable_props.syntax.terms import Net, Node

RUNG = -1
"""The lane of a wire that runs from one lane to another."""


def lanes_of(net: Net) -> list[float] | None:
    """The lane of each wire, counted from the top, or ``None`` if the diagram is no circuit.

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


def circuit_lanes(net: Net, figures: Mapping[int, Figure]) -> list[float] | None:
    """`lanes_of`, if a lane may leave each fork by any leg."""
    forks = [
        figures[i]
        for i, (box, inputs, outputs) in enumerate(net.nodes)
        if max(len(inputs), len(outputs)) > 1 and not isinstance(box, Junction)
    ]
    return lanes_of(net) if all(x.commute and x.joint == "fan" for x in forks) else None


def turns(net: Net, lanes: list[float]) -> dict[tuple[int, int], int]:
    """How many columns each rung waits after the last to span its lanes, by pairs of nodes."""
    stops = {wire: i for i, node in enumerate(net.nodes) for wire in node.inputs}
    last: dict[int, tuple[int, bool]] = {}
    waits = {}
    for start, (_, inputs, outputs) in enumerate(net.nodes):
        own = [lanes[wire] for wire in inputs + outputs if lanes[wire] != RUNG]
        for wire in (x for x in outputs if own and lanes[x] == RUNG):
            end = stops[wire]
            while not (other := [lanes[x] for x in net.nodes[end].inputs if lanes[x] != RUNG]):
                end = stops[net.nodes[end].outputs[0]]
            has_boxes = end != stops[wire]
            for between in range(*sorted((round(own[0]), round(other[0])))):
                if between in last and last[between][0] < start:
                    waits[last[between][0], start] = int(has_boxes or last[between][1])
                last[between] = end, has_boxes
    return waits


def _trace(nodes: list[Node], firsts: Iterable[int]) -> dict[int, int] | None:
    """For each wire, the first wire of its lane. A lane goes on wherever it has only one way."""
    stops = {wire: node for node in nodes for wire in node.inputs}
    starts = {wire: node for node in nodes for wire in node.outputs}
    lanes = {wire: wire for wire in firsts}
    heads, known = list(lanes), 0
    while known < len(lanes):
        known = len(lanes)
        for i, head in enumerate(heads):
            while head in stops:
                for wire in stops[head].inputs:
                    while wire not in lanes:  # A box is on one lane, so its other inputs are rungs.
                        lanes[wire] = RUNG
                        if len(starts[wire].inputs) == len(starts[wire].outputs) == 1:
                            wire = starts[wire].inputs[0]
                onward = [wire for wire in stops[head].outputs if wire not in lanes]
                if len(onward) != 1:
                    break
                lanes[onward[0]] = lanes[head]
                heads[i] = head = onward[0]
    if any(wire not in lanes for wire in starts):
        return None
    for _, inputs, outputs in nodes:
        on_lanes = [sum(lanes[x] != RUNG for x in side) for side in (inputs, outputs)]
        is_in_rung = on_lanes == [0, 0] and len(inputs) == len(outputs) == 1
        if not is_in_rung and on_lanes != [bool(inputs), bool(outputs)]:
            return None
    return lanes
