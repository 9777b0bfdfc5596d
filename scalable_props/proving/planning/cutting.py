"""Pushing dividers and gatherers to the boundary, one rule at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, pairwise
from typing import Any

from scalable_props.algebra.sizes import Size, concrete, ordered, tidy
from scalable_props.limits import reserve_boxes, tick
from scalable_props.proving.derivation import Derivation
from scalable_props.rewriting.graph import BOUNDARY, Graph, Port, turned
from scalable_props.rewriting.steps import Spot
from scalable_props.syntax import words
from scalable_props.syntax.boxes import Big, Box, Divider, Junction, Macro
from scalable_props.syntax.registers import Register, Registers

Through = Callable[[Derivation, Port, tuple[Size, ...]], list[int]]
"""Cuts the macro at a port into these sizes and returns the new nodes, or none if it cannot."""


def distribute(derivation: Derivation, node: int, sizes: tuple[Size, ...]) -> list[int]:
    """Cut a big generator into parts."""
    box = derivation.graph.boxes[node]
    return derivation.use(f"distribute {box.kind}", [node], box=box, sizes=sizes)


def cut_wire(derivation: Derivation, port: Port, sizes: Sequence[Size]) -> list[int]:
    """Divide the wire at a port and gather it again."""
    graph = derivation.graph
    source = port if graph.is_source(port) else graph.links[port]
    return derivation.use("P", [], [source], True, parts=_split(graph.register(port), sizes))


def push(derivation: Derivation, nodes: Iterable[int], through: Through | None = None) -> None:
    """Go on until each of these junctions, and all that they give rise to, faces the boundary."""
    graph, todo, work = derivation.graph, list(nodes), 0
    while todo:
        node = todo.pop()
        if not isinstance(box := graph.boxes.get(node), Junction):
            continue
        port = graph.links[whole(graph, node)]
        other, sizes = graph.boxes.get(port[0]), tuple(part.size for part in box.parts)
        if isinstance(other, Junction):
            beside = [graph.links[x][0] for y in (node, port[0]) for x in graph.ports(y)]
            made = meet(derivation, node, port) + beside
        elif isinstance(other, Big):
            made = distribute(derivation, port[0], sizes)
        else:
            can_cut = isinstance(other, Macro) and other.can_expand
            made = through(derivation, port, sizes) if through and can_cut else []
        todo += [*made, node] if made else []
        work += len(made)
        tick()
        reserve_boxes(work, "Cutting this diagram step by step")


def whole(graph: Graph, node: int) -> Port:
    """The port of a junction that holds the whole register."""
    box = graph.boxes[node]
    return node, 0 if isinstance(box, Divider) else box.n_in


def meet(derivation: Derivation, node: int, port: Port) -> list[int]:
    """Simplify a junction whose whole register is at a port of another."""
    name, spots, arguments = meeting(derivation.graph, node, port)
    return derivation.use(name, spots, **arguments)


def meeting(graph: Graph, node: int, port: Port) -> tuple[str, list[Spot], dict[str, Any]]:
    """The rule, spots and arguments for `meet`."""
    theory, other = graph.theory, port[0]

    def seen(junction: int, as_divider: bool) -> tuple[Any, Spot]:
        box = graph.boxes[junction]
        if isinstance(box, Divider) == as_divider:
            return box, Spot(junction, tuple(range(box.n_in + box.n_out)))
        return box.dagger(), Spot(junction, turned(box.dagger()))

    if port != whole(graph, other):  # Associativity.
        divides = isinstance(graph.boxes[other], Divider)
        (outer, first), (inner, second) = seen(other, divides), seen(node, divides)
        at = port[1] - divides
        left, right = theory.id(*outer.parts[:at]), theory.id(*outer.parts[at + 1 :])
        flat = theory.divide(left.dom, *inner.parts, right.dom)
        if divides:
            return "R", [first, second], {"before": outer >> left @ inner @ right, "after": flat}
        return (
            "R",
            [second, first],
            {"before": left @ inner @ right >> outer, "after": flat.dagger()},
        )
    pair = (other, node) if isinstance(graph.boxes[node], Divider) else (node, other)
    (gatherer, first), (divider, second) = seen(pair[0], False), seen(pair[1], True)
    if gatherer.parts == divider.parts:
        return "E", [first, second], {"parts": divider.parts}
    ends = ordered({0, *_ends(gatherer.parts), *_ends(divider.parts)})
    pieces = iter(_split(divider.whole, _gaps(ends)) * 2)
    index = {end: i for i, end in enumerate(ends)}
    apart, together = (
        theory.id().tensor(
            *(
                theory.divide(*(next(pieces) for _ in range(index[stop] - index[start])))
                for start, stop in pairwise([0, *_ends(box.parts)])
            )
        )
        for box in (gatherer, divider)
    )
    return (
        "R",
        [first, second],
        {"before": gatherer >> divider, "after": apart >> together.dagger()},
    )


def is_opaque(box: Box) -> bool:
    """Whether nothing can look inside a box, so that its legs are as good as a boundary."""
    return isinstance(box, Macro) and not box.can_expand


def terminals(graph: Graph) -> list[Port]:
    """The ports of the boundary, and then those of the opaque boxes, like with like."""
    opaque = sorted((repr(box), node) for node, box in graph.boxes.items() if is_opaque(box))
    nodes = BOUNDARY, *(node for _, node in opaque)
    return [port for node in nodes for port in graph.ports(node)]


def cuts_at(graph: Graph, terminal: Port) -> set[Size]:
    """Where the parts of the register at a terminal end, once junctions face the terminals."""
    port = graph.links[terminal]
    box = graph.boxes.get(port[0])
    if isinstance(box, Junction) and port == whole(graph, port[0]):
        return set(_ends(box.parts))
    return {graph.register(terminal).size}


def align(sides: Sequence[Derivation], through: Through | None = None) -> bool:
    """Cut the terminals of some derivations alike. Returns whether that took any step."""
    before = sum(len(side.steps) for side in sides)
    for side in sides:
        push(side, list(side.graph.boxes), through)
    ports = [terminals(side.graph) for side in sides]
    boxes = [[x.graph.boxes.get(node) for node, _ in y] for x, y in zip(sides, ports, strict=True)]
    if any(each != boxes[0] for each in boxes):
        ports = [side.graph.ports(BOUNDARY) for side in sides]
    count = -1
    while count != (count := sum(len(side.steps) for side in sides)):
        for alike in zip(*ports, strict=True):
            pairs = list(zip(sides, alike, strict=True))
            ends = set().union(*(cuts_at(side.graph, port) for side, port in pairs))
            for side, port in pairs:
                if cuts_at(side.graph, port) != ends:
                    push(side, cut_wire(side, port, _gaps(ordered({0, *ends}))), through)
    return count != before


def to_single_wires(derivation: Derivation) -> None:
    """Expansion, distribution and elimination, down to dividers, a thin core and gatherers."""
    graph, what = derivation.graph, "The derivation of a normal form"

    def ones(size: Size) -> tuple[int, ...]:
        reserve_boxes(10 * concrete(size, what), what)
        return (1,) * size

    while macros := [node for node, box in graph.boxes.items() if isinstance(box, Macro)]:
        for node in macros:
            derivation.use("expand", [node], box=graph.boxes[node])
    reserve_boxes(10 * sum(concrete(graph.register(x).size, what) for x in graph.links), what)
    # Thin out each junction by expansion and associativity; elimination then does the rest.
    todo = [node for node, box in graph.boxes.items() if isinstance(box, Junction)]
    while todo:
        node = todo.pop()
        parts = [port for port in graph.ports(node) if port != whole(graph, node)]
        if port := next((port for port in parts if graph.register(port).size != 1), None):
            cut_wire(derivation, port, ones(graph.register(port).size))
            todo += meet(derivation, graph.links[port][0], port)
    for node, box in list(graph.boxes.items()):
        if isinstance(box, Big) and box.size != 1:
            distribute(derivation, node, ones(box.size))
    for index, register in enumerate(graph.boundary):
        if len(cuts_at(graph, (BOUNDARY, index))) != register.size:
            cut_wire(derivation, (BOUNDARY, index), ones(register.size))
    push(derivation, list(graph.boxes))
    for node in list(graph.points):
        if (size := graph.boxes[node].register.size) != 1:
            push(derivation, cut_wire(derivation, (node, 1), ones(size)))


def _ends(parts: Sequence[Register]) -> list[Size]:
    return list(map(tidy, accumulate(part.size for part in parts)))


def _gaps(ends: Sequence[Size]) -> list[Size]:
    return [tidy(stop - start) for start, stop in pairwise(ends)]


def _split(register: Register, sizes: Sequence[Size]) -> Registers:
    return tuple(map(register.theory.register, words.split(register.word, sizes)))
