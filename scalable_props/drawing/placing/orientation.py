"""Reading a graph back as a diagram whose boxes face as they did in the picture before.

Where only topology matters, a step may leave wires that run against their boxes. Any order of the
boxes then gives a diagram, and the reader is best served by the one that turns the fewest round.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

import networkx as nx

from scalable_props.rewriting.graph import BOUNDARY, Graph, Port
from scalable_props.rewriting.steps import Spot
from scalable_props.syntax.terms import Net

Faces = Mapping[Port, bool]
"""For the ports of a graph that were in a picture, whether they were on the right of their box."""

_SEEN = 8
"""A port that the reader has seen counts for this many that a rule has just made."""


def faces_of(net: Net, spots: Mapping[int, Spot]) -> Faces:
    """How the ports of a graph face in a diagram, whose nodes lie at these spots of it."""
    return {
        (node, port): i >= len(net.nodes[at].inputs)
        for at, (node, ports) in spots.items()
        for i, port in enumerate(ports)
    }


def order_of(graph: Graph, faces: Faces) -> list[int]:
    """The nodes from left to right, but for those with two legs, which follow their wire."""

    def wish(port: Port) -> int:
        """How much a wire would like to start at this port."""
        weight = _SEEN if port in faces else 1
        return weight if faces.get(port, graph.is_source(port)) else -weight

    nodes = dict.fromkeys(node for node, box in graph.boxes.items() if box.n_in + box.n_out != 2)
    votes: Counter[tuple[int, int]] = Counter()
    for port in (port for node in nodes for port in graph.ports(node)):
        total, end = wish(port), graph.links[port]
        while end[0] != BOUNDARY and end[0] not in nodes:
            onward = end[0], 1 - end[1]
            total, end = total + wish(onward) - wish(end), graph.links[onward]
        if end[0] != BOUNDARY:
            votes[port[0], end[0]] += total - wish(end)
    flow = nx.DiGraph(pair for pair, total in votes.items() if total > 0)
    flow.add_nodes_from(nodes)
    while not nx.is_directed_acyclic_graph(flow):
        knot = max(nx.strongly_connected_components(flow), key=len)
        flow.remove_edge(*min(nx.find_cycle(flow.subgraph(knot)), key=votes.__getitem__))
    return list(nx.lexicographical_topological_sort(flow))
