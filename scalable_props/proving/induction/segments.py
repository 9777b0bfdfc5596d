"""Parts of a graph, read as diagrams and replaced by lemmas."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from types import MappingProxyType

from scalable_props.caching import cached_property
from scalable_props.errors import NoProof
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.locating.matching import isomorphism
from scalable_props.proving.planning.cutting import whole
from scalable_props.proving.reading_back import to_diagram
from scalable_props.rewriting.graph import BOUNDARY, Graph, Port
from scalable_props.rewriting.laws import Arguments, Law
from scalable_props.rewriting.steps import Place, Spot, Step
from scalable_props.syntax.boxes import Junction
from scalable_props.syntax.definitions import Recursive
from scalable_props.syntax.diagram import Diagram


def members(graph: Graph) -> dict[int, Recursive]:
    """The nodes that are members of recursive families, powers among them."""
    return {node: box for node, box in graph.boxes.items() if isinstance(box, Recursive)}


def around(graph: Graph, boxes: Collection[Recursive]) -> Segment:
    """All but the members that are these boxes, and the junctions that face the boundary.

    It has legs where those were, in an order that does not depend on the numbers of the nodes.
    """
    flow, held = Flow(graph), {x: box for x, box in members(graph).items() if box in boxes}
    order = sorted(held, key=lambda x: (repr(held[x]), len(flow.past(x) & held.keys())))
    ports, outside = list[Port](), set(held)
    for port in graph.ports(BOUNDARY):
        node, _ = end = graph.links[port]
        if isinstance(graph.boxes.get(node), Junction) and end == whole(graph, node):
            ports += [x for x in graph.ports(node) if x != end]
            outside.add(node)
        else:
            ports.append(port)
    ports += [port for node in order for port in graph.ports(node)]
    after, before = ([x for x in ports if graph.is_source(x) == way] for way in (True, False))
    return flow.segment(graph.boxes.keys() - outside, after, before)


@dataclass(frozen=True)
class Flow:
    """A graph, read along its wires. Read ``backward`` it is its dagger, and effects are states."""

    graph: Graph
    backward: bool = False

    def seen(self, diagram: Diagram) -> Diagram:
        """A diagram as it reads in this direction. Seen twice, it is itself."""
        return diagram.dagger() if self.backward else diagram

    def inputs(self, node: int) -> list[Port]:
        """The ports at which wires enter a node."""
        return [x for x in self.graph.ports(node) if self.graph.is_source(x) == self.backward]

    def outputs(self, node: int) -> list[Port]:
        """The ports at which wires leave a node."""
        return [x for x in self.graph.ports(node) if self.graph.is_source(x) != self.backward]

    def past(self, *nodes: int) -> set[int]:
        """These nodes, and all from which a path leads to them."""
        return self._reached(nodes, self.inputs)

    def future(self, *nodes: int) -> set[int]:
        """These nodes, and all to which a path leads from them."""
        return self._reached(nodes, self.outputs)

    def joined(self, nodes: Iterable[int], among: Collection[int]) -> set[int]:
        """These nodes, and all that hang together with them among those."""
        graph = self.graph
        return self._reached(
            nodes, lambda node: [x for x in graph.ports(node) if graph.links[x][0] in among]
        )

    def _reached(self, nodes: Iterable[int], ports: Callable[[int], list[Port]]) -> set[int]:
        found, todo = set(), list(nodes)
        while todo:
            if (node := todo.pop()) != BOUNDARY and node not in found:
                found.add(node)
                todo += [self.graph.links[port][0] for port in ports(node)]
        return found

    def segment(
        self, nodes: Iterable[int], after: Sequence[Port] = (), before: Sequence[Port] = ()
    ) -> Segment:
        """The part with these nodes. Its first legs lie ``after`` and ``before`` these outer ports.

        Where such a port leads to none of the nodes, the part has a bare wire.
        """
        graph, inside, cuts = self.graph.copy(), set(nodes), []
        for port in (*after, *before):
            if graph.links[port][0] not in inside:
                cuts.append(port if graph.is_source(port) else graph.links[port])
                inside.add(graph.cut(cuts[-1]))
        flow, order = Flow(graph, self.backward), sorted(inside)
        asked = {graph.links[port] for port in (*after, *before)}

        def legs(first: Sequence[Port], ports: Callable[[int], list[Port]]) -> list[Port]:
            rest = (x for node in order for x in ports(node) if graph.links[x][0] not in inside)
            # Round a cup, a port that is asked for may face the other way.
            return [*(graph.links[x] for x in first), *(x for x in rest if x not in asked)]

        return Segment(flow, order, legs(after, flow.inputs), legs(before, flow.outputs), cuts)


@dataclass(frozen=True)
class Segment:
    """Some nodes of a graph, with their legs in order. Its bare wires are at ``cuts``."""

    flow: Flow
    nodes: Sequence[int]
    inputs: Sequence[Port]
    outputs: Sequence[Port]
    cuts: Sequence[Port]

    @cached_property
    def diagram(self) -> Diagram:
        """The segment, with no scalar, as its flow reads it."""
        return self.flow.seen(to_diagram(self._alone())[0])

    def _alone(self) -> Graph:
        graph = self.flow.graph
        names = {x: min(x, y) for x, y in graph.links.items()}
        nodes = [(graph.boxes[x], [names[port] for port in graph.ports(x)]) for x in self.nodes]
        ends = [[names[port] for port in legs] for legs in (self.inputs, self.outputs)]
        inputs, outputs = ends[::-1] if self.flow.backward else ends
        return Graph(graph.theory, nodes, inputs, outputs)

    def replace(self, derivation: Derivation, rule: Law, arguments: Arguments) -> None:
        """Apply a rule whose left side is this segment of the derivation's graph."""
        side, alone = rule.at(arguments).lhs, self._alone()
        alone.coefficient = side.coefficient
        if (spots := isomorphism(side, alone)) is None:
            raise NoProof(f"The rule {rule.name} does not apply here.")
        placed = tuple(Spot(self.nodes[node], ports) for node, ports in spots)
        place = Place(placed, tuple(self.cuts))
        derivation.take(Step(rule, MappingProxyType(dict(arguments)), False, place))
