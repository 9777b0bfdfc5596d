"""Some boxes and wires of a diagram, and the part of its graph that lies around them."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterable
from copy import copy
from dataclasses import dataclass
from functools import cached_property

from scalable_props.errors import BadInput
from scalable_props.rewriting.graph import BOUNDARY, Graph, Port
from scalable_props.rewriting.steps import Place
from scalable_props.syntax.terms import Net


@dataclass(frozen=True)
class Selection:
    """Nodes of a graph, and one port of each of some wires."""

    graph: Graph
    boxes: frozenset[int]
    wires: tuple[Port, ...] = ()

    @classmethod
    def of(cls, net: Net, graph: Graph, boxes: Iterable[int], wires: Iterable[int]) -> Selection:
        """From the numbers that boxes and wires have in a diagram's ``net``."""
        nodes, numbers = _numbers(boxes, "boxes"), _numbers(wires, "wires")
        for node in nodes:
            if node not in graph.boxes:
                cause = "is a scalar or a bend" if 0 <= node < len(net.nodes) else "is not there"
                raise BadInput(f"Box {node} {cause}, so it cannot be selected.")
        ports = wire_ports(net, graph) if numbers else {}
        if missing := [wire for wire in numbers if wire not in ports]:
            raise BadInput(f"Wire {missing[0]} is not there, so it cannot be selected.")
        return cls(graph, frozenset(nodes), tuple(sorted({ports[wire] for wire in numbers})))

    @cached_property
    def ends(self) -> frozenset[Port]:
        """Both ports of each wire."""
        return frozenset([*self.wires, *(self.graph.links[port] for port in self.wires)])

    @cached_property
    def distances(self) -> dict[int, int]:
        """How many wires away each node is, the nearest first."""
        seeds = sorted({*self.boxes, *(node for node, _ in self.ends)} - {BOUNDARY})
        found, queue = dict.fromkeys(seeds, 0), deque(seeds)
        while queue:
            node = queue.popleft()
            for port in self.graph.ports(node):
                if (other := self.graph.links[port][0]) not in found and other != BOUNDARY:
                    found[other] = found[node] + 1
                    queue.append(other)
        far = len(self.graph.boxes) + 100
        return found | {node: far for node in self.graph.boxes if node not in found}

    def is_covered(self, place: Place) -> bool:
        """Whether a match holds all of it, and has its bare wires on none but the selected."""
        nodes, links = {spot.node for spot in place.spots}, self.graph.links
        if not (self.boxes <= nodes and self.ends.issuperset(place.cuts)):
            return False
        cut = {*place.cuts, *(links[port] for port in place.cuts)}
        if len(cut) < 2 * len(place.cuts):  # Two bare wires on one would be a riddle.
            return False
        is_inside = all(x in cut or {x[0], links[x][0]} <= nodes for x in self.wires)
        return is_inside and bool(self.boxes or self.wires or not nodes)


def _numbers(values: Iterable[int], what: str) -> list[int]:
    numbers = list(values) if isinstance(values, Iterable) else None
    if numbers is None or any(type(x) is not int for x in numbers):
        raise BadInput(f"Give {what} as a list of their numbers, not {str(values)[:60]}.")
    return numbers


def wire_ports(net: Net, graph: Graph) -> dict[int, Port]:
    """A port for each wire of a diagram. Wires that cups and caps join have the same one."""
    ends: dict[int, list[Port]] = {wire: [] for wire in range(len(net.types))}
    for index, wire in enumerate([*range(net.n_inputs), *net.outputs]):
        ends[wire].append((BOUNDARY, index))
    for node, (_, inputs, outputs) in enumerate(net.nodes):
        for index, wire in enumerate(inputs + outputs):
            ends[wire].append((node, index))
    found = dict[int, Port]()
    for wire, ports in ends.items():
        for port in (x for x in ports if x in graph.links and wire not in found):
            pair = port, graph.links[port]
            chosen, stack = min(pair, key=lambda x: (not graph.is_source(x), x)), [wire]
            while stack:
                found[each := stack.pop()] = chosen
                bends = (net.nodes[x[0]] for x in ends[each] if x not in graph.links)
                stack += (x for bend in bends for x in bend.inputs + bend.outputs if x not in found)
    return found


class Window:
    """Some nodes of a graph and some wires, as a ``graph`` in which they keep their numbers.

    Looking for a rule in there costs the same however large the whole is.
    """

    def __init__(self, whole: Graph, nodes: Collection[int], wires: Iterable[Port] = ()) -> None:
        ports = [port for node in sorted(nodes) for port in whole.ports(node)]
        beyond = {whole.links[port] for port in (*ports, *wires)}.union(wires).difference(ports)
        self._beyond = sorted(beyond, key=lambda port: (not whole.is_source(port), port))
        inner = {port: (BOUNDARY, index) for index, port in enumerate(self._beyond)}
        self.graph = graph = copy(whole)
        graph.boxes = {node: whole.boxes[node] for node in sorted(nodes)}
        graph.points = whole.points.intersection(nodes)
        graph.n_in = sum(map(whole.is_source, self._beyond))
        graph.boundary = tuple(map(whole.register, self._beyond))
        pairs = ((port, whole.links[port]) for port in (*ports, *self._beyond))
        graph.links = {inner.get(a, a): inner.get(b, b) for a, b in pairs}

    def outside(self, place: Place) -> Place:
        """The same place in the whole graph."""
        cuts = (self._beyond[i] if node == BOUNDARY else (node, i) for node, i in place.cuts)
        return Place(place.spots, tuple(cuts))
