"""From a port graph back to a diagram."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Iterable, Sequence
from typing import Any

from scalable_props.errors import BadInput
from scalable_props.rewriting.graph import (
    BOUNDARY,
    Graph,
    Point,
    Port,
    bent,
    is_bend,
    is_flexible,
    turned,
)
from scalable_props.rewriting.steps import Spot
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.registers import Register
from scalable_props.syntax.theory import theory_of


def to_diagram(
    graph: Graph, ordered: Sequence[int] | None = None
) -> tuple[Diagram, dict[int, Spot]]:
    """A diagram with this graph, and the spot in the graph of each box of its ``net``.

    Boxes keep their legs as they are if no wire runs against them. Otherwise they are put in
    order from the inputs to the outputs and bent to suit, with cups and caps for the rest.
    Where only topology matters, ``ordered`` may give that order for the boxes without two legs.
    """
    theory, graph = graph.theory, graph.copy()
    graph.smooth()
    build, spots = theory.builder(*graph.boundary[: graph.n_in]), dict[int, Spot]()
    open_wire: dict[Port, int] = {}  # The wire that is on its way to each port.
    count = 0

    def add(box: Diagram, *wires: int) -> tuple[int, ...]:
        nonlocal count
        count += box.n_boxes
        return build.add(box, *wires)

    def take(port: Port) -> int:
        if port not in open_wire:
            open_wire[port], open_wire[graph.links[port]] = add(_bend(graph.register(port), "caps"))
        return open_wire.pop(port)

    def give(port: Port, wire: int) -> None:
        if port in open_wire:
            add(_bend(graph.register(port), "cups"), wire, open_wire.pop(port))
        else:
            open_wire[graph.links[port]] = wire

    add(scalars(graph))
    for port, wire in zip(graph.ports(BOUNDARY), build.inputs, strict=False):
        give(port, wire)
    flow = _with_the_flow(graph) if ordered is None else None
    for node in _along_wires(graph, ordered or _by_distance(graph)) if flow is None else flow:
        box, order = graph.boxes[node], tuple(range(len(graph.ports(node))))
        if isinstance(box, Point):
            spots[count] = Spot(node, order)
            add(_bend(box.register, "cups"), *add(_bend(box.register, "caps")))
            continue
        if flow is None:
            box, order = _oriented(graph, node, {i for i in order if (node, i) in open_wire})
        inputs = [take((node, i)) for i in order[: box.n_in]]
        spots[count] = Spot(node, order)
        for i, wire in zip(order[box.n_in :], add(box, *inputs), strict=True):
            give((node, i), wire)
    return build.finish(*map(take, graph.ports(BOUNDARY)[graph.n_in :])), spots


def scalars(graph: Graph) -> Diagram:
    """The coefficient of a graph, as a diagram."""
    theory: Any = graph.theory
    numbers = graph.coefficient.numbers()
    return theory.id().tensor(*(theory.lift(theory.prop.scalar(x), n) for x, n in numbers))


def _with_the_flow(graph: Graph) -> list[int] | None:
    """The nodes, each after those that feed it, unless some wire runs against its boxes."""
    if any(map(is_bend, graph.boxes.values())):  # As it stands, it would be read as a wire.
        return None
    if any(graph.is_source(a) == graph.is_source(b) for a, b in graph.links.items()):
        return None
    waiting = {node: box.n_in for node, box in graph.boxes.items()}
    ready, order = [node for node, count in waiting.items() if not count], list[int]()
    sources = graph.ports(BOUNDARY)[: graph.n_in]
    while True:
        for node, _ in map(graph.links.__getitem__, sources):
            if node != BOUNDARY:
                waiting[node] -= 1
                if not waiting[node]:
                    heapq.heappush(ready, node)
        if not ready:
            order += graph.points
            return order if len(order) == len(waiting) else None
        order.append(heapq.heappop(ready))
        sources = list(filter(graph.is_source, graph.ports(order[-1])))


def _by_distance(graph: Graph) -> list[int]:
    def distances(ports: list[Port]) -> dict[int, int]:
        found, queue = {BOUNDARY: 0}, deque((port, 1) for port in ports)
        while queue:
            port, distance = queue.popleft()
            if (node := graph.links[port][0]) not in found:
                found[node] = distance
                queue += [(other, distance + 1) for other in graph.ports(node)]
        return found

    ends = graph.ports(BOUNDARY)
    before, after = distances(ends[: graph.n_in]), distances(ends[graph.n_in :])

    def rank(node: int) -> tuple[Any, ...]:
        fed = sum(graph.is_source(graph.links[port]) for port in graph.ports(node))
        return len(graph.ports(node)) == 2, before.get(node, 0) - after.get(node, 0), fed

    return sorted(graph.boxes, key=rank)


def _along_wires(graph: Graph, nodes: Iterable[int]) -> list[int]:
    """All the nodes. One with two legs follows the wire that reaches it, and so needs no cup."""
    order: dict[int, None] = {}
    for node in (BOUNDARY, *nodes, *graph.boxes):
        order[node] = None
        ports = graph.ports(node)[: graph.n_in if node == BOUNDARY else None]
        stack = ports[::-1]
        while stack:
            other, index = graph.links[stack.pop()]
            if other not in order and len(graph.ports(other)) == 2:
                order[other] = None
                stack.append((other, 1 - index))
    return list(order)[1:]


def _oriented(graph: Graph, node: int, arrived: set[int]) -> tuple[Any, tuple[int, ...]]:
    """The form of a box that takes most of the wires that have arrived, and its ports in order."""
    box, straight = graph.boxes[node], tuple(range(len(graph.ports(node))))
    if is_flexible(graph.theory, box):
        order = tuple(sorted(straight, key=lambda i: i not in arrived))
        colours = [(box.generator.dom + box.generator.cod)[i] for i in order]
        n_in = 1 if len(order) == 2 else len(arrived)  # With both legs on one side it may be a cup.
        dom, cod = tuple(colours[:n_in]), tuple(colours[n_in:])
        if (dom, cod) == (box.generator.dom, box.generator.cod):
            return box, order
        other = bent(box, dom, cod)
        if other and bent(other, box.generator.dom, box.generator.cod) == box:
            return other, order
    elif not isinstance(box, Big) and (other := box.transposed()):
        if sum((i in arrived) == (i < box.n_in) for i in straight) * 2 < len(straight):
            return other, turned(other)
    return box, straight


def _bend(register: Register, side: str) -> Diagram:
    theory = theory_of(register)
    for box in getattr(theory.prop.topology, side):
        if (
            len(register.word) == 1
            and register.word[0][0] == theory.prop.word(box.dom @ box.cod)[:1]
        ):
            return theory.lift(box, register.size)
    raise BadInput(f"Cannot bend the register {register}: the PROP declares no {side} for it.")
