"""Where a side of a rule may lie in a port graph, and with which arguments."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product

from scalable_props.errors import ScalableError
from scalable_props.limits import tick
from scalable_props.proving.locating.matching import Search, is_bare, views
from scalable_props.proving.locating.unification import Pairs
from scalable_props.rewriting.graph import Graph, Point
from scalable_props.rewriting.laws import Arguments, Law
from scalable_props.rewriting.mirror import opposite
from scalable_props.rewriting.steps import Place, Spot
from scalable_props.syntax.boxes import Big

Found = Iterator[tuple[Arguments, Place]]


def places(
    pattern: Graph, graph: Graph, read: Callable[[Pairs, Arguments], Arguments], given: Arguments
) -> Found:
    """The places with the shape of a pattern. ``read`` takes arguments from the boxes there."""
    kinds = {box.kind for box in graph.boxes.values()}
    bare = [node for node in pattern.boxes if is_bare(pattern, node)]
    directed = graph.theory.prop.topology is None
    if any(isinstance(box, Big) and box.kind not in kinds for box in pattern.boxes.values()):
        return
    links = graph.links.items() if bare else ()
    wires = [a for a, b in links if (graph.is_source(a) if directed else a < b)]
    ways = [(0, 1)] if directed else [(0, 1), (1, 0)]

    def roots(node: int) -> Iterator[int]:
        box = pattern.boxes[node]
        may_turn = not directed and not isinstance(box, Big)
        return (x for x, found in graph.boxes.items() if may_turn or found.kind == box.kind)

    search = Search(
        pattern,
        graph,
        lambda node, found: views(graph, pattern.boxes[node], graph.boxes[found]),
        roots,
        whole=False,
    )
    for _ in search.run(2_000_000):
        tick()
        boxes = [(pattern.boxes[node], seen) for node, (_, seen) in search.nodes.items()]
        for choice in product(product(wires, ways), repeat=len(bare)):
            points = [Point(graph.register(port)) for port, _ in choice]
            pairs = boxes + [(pattern.boxes[x], y) for x, y in zip(bare, points, strict=True)]
            try:
                arguments = {**read(pairs, given), **given}
            except ScalableError:
                continue
            cut = {x: Spot(graph.next + i, choice[i][1]) for i, x in enumerate(bare)}
            spots = tuple(cut.get(node) or search.spot(node) for node in pattern.boxes)
            yield arguments, Place(spots, tuple(port for port, _ in choice))


def mirror_places(law: Law, image: Graph, backward: bool, found: Found) -> Found:
    """From the places of a law in the ``image`` of a graph, those of its mirror in the graph."""
    for arguments, (spots, cuts) in found:
        try:
            instance = law.at(arguments)
        except ScalableError:
            yield arguments, Place(spots, cuts)  # `Rule.steps` says what is missing.
            continue
        side, cut = instance.rhs if backward else instance.lhs, image.copy()
        ends = [opposite(cut, cut.links[port]) for port in cuts]
        for port in cuts:
            cut.cut(port)
        if len(spots) == len(side.boxes):
            pairs = zip(side.boxes, spots, strict=True)
            yield arguments, Place(tuple(_opposite(side, cut, *x) for x in pairs), tuple(ends))


def _opposite(side: Graph, graph: Graph, own: int, spot: Spot) -> Spot:
    """Where a box of a side lies once both it and the graph are mirrored."""
    moved = {
        opposite(side, (own, i)): opposite(graph, (spot.node, port))[1]
        for i, port in enumerate(spot.ports)
    }
    return Spot(spot.node, tuple(moved[port] for port in sorted(moved)))
