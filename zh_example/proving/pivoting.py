"""The hyper-pivot of Lemonnier, van de Wetering and Kissinger (arXiv:2003.13564), as a lemma.

The sum over bits ``u`` and ``v`` of ``(-1)^(uv + uP + vQ)`` is ``2 (-1)^(PQ)``. Each monomial of
``P`` and of ``Q`` is an H-box.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import product

from scalable_props import (
    BadInput,
    Big,
    Derivation,
    Goal,
    Graph,
    Place,
    Schema,
    Spot,
    as_size,
    reserve,
    size_symbols,
)
from zh_example.calculus import ZH
from zh_example.generators import Scalar
from zh_example.moves import (
    Chain,
    Size,
    fuse,
    insert,
    is_sign,
    kind,
    others,
    push,
    sign,
    spider,
    tap,
)

Degrees = tuple[int, ...]
"""For each H-box on a spider, the number of its other legs."""

Match = tuple[dict[str, object], Place]


def _sides(first: Degrees, second: Degrees, size: Size) -> tuple[Graph, Graph]:
    """The left side lists a spider, the Hadamard box, the other spider, and then their H-boxes."""
    size, degrees = as_size(size), (tuple(first), tuple(second))
    if not all(type(k) is int and k >= 0 for k in (*first, *second)):
        raise BadInput(f"A hyper-pivot takes two tuples of numbers of legs, not {first}, {second}.")
    wires = (1 + len(first) + sum(first)) * (1 + len(second) + sum(second))
    reserve(1000 * wires, "This hyper-pivot")
    boxes = [[(end, i) for i in range(len(degrees[end]))] for end in (0, 1)]
    legs = {x: [(x, k) for k in range(degrees[end][x[1]])] for end in (0, 1) for x in boxes[end]}
    inputs = [leg for each in legs.values() for leg in each]
    left: list[tuple[Big, Sequence[Hashable]]] = [
        (spider(1, len(first), size), ["u", *boxes[0]]),
        (sign(1, 1, size), ["u", "v"]),
        (spider(1, len(second), size), ["v", *boxes[1]]),
        *((sign(1, len(each), size), [x, *each]) for x, each in legs.items()),
    ]
    right: list[tuple[Big, Sequence[Hashable]]] = [
        (spider(1, len(boxes[1 - end]), size), [leg, *((leg, y) for y in boxes[1 - end])])
        for (end, _), leg in ((x, leg) for x, each in legs.items() for leg in each)
    ]
    for x, y in product(*boxes):
        names = [*((leg, y) for leg in legs[x]), *((leg, x) for leg in legs[y])]
        right.append((sign(len(names), 0, size), names))
    return Graph(ZH, left, inputs), Graph(ZH, right, inputs, scalar=Scalar(2, size))


def _derive(goal: Goal, first: Degrees, second: Degrees, size: Size) -> None:
    """``BA1`` joins each H-box of one spider to each of the other, and ``BA2`` multiplies them."""
    side, graph = goal.left, goal.left.graph
    _, middle, _, *boxes = graph.boxes
    push(side, Chain.through(graph, (middle, 0)))
    for node in boxes[: len(first)]:
        push(side, Chain.through(graph, graph.links[node, 0]), is_grey=True)
    for node in boxes[len(first) :]:
        chain = Chain.through(graph, graph.links[node, 0])
        centre, (_, *legs) = chain.second
        factors = [graph.links[centre, leg] for leg in legs]
        push(side, chain)
        for port in factors:
            Chain.through(graph, graph.links[port]).use(side, "HS1")


def _match(graph: Graph, middle: int) -> Match | None:
    """The hyper-pivot about a Hadamard box, if the spiders at its ends have only signs on them."""
    ends, spiders, boxes = [graph.links[middle, i] for i in (0, 1)], [], []
    for node, leg in ends:
        around = [(graph.links[node, i], i) for i in others(graph, node, leg)]
        if kind(graph, node) != "Z" or not all(is_sign(graph, x) for (x, _), _ in around):
            return None
        around.sort(key=lambda pair: len(graph.ports(pair[0][0])))  # Fewer shapes to derive.
        spiders.append(Spot(node, (leg, *(i for _, i in around))))
        boxes.append([Spot(x, (j, *others(graph, x, j))) for (x, j), _ in around])
    first, second = (tuple(len(spot.ports) - 1 for spot in each) for each in boxes)
    spots = spiders[0], Spot(middle, (0, 1)), spiders[1], *boxes[0], *boxes[1]
    return {"first": first, "second": second, "size": graph.boxes[middle].size}, Place(spots)


def _find(graph: Graph, backward: bool, given: Mapping[str, object]) -> Iterator[Match]:
    if backward:
        raise BadInput("To use hyper-pivot backward, give first, second and size as keywords.")
    for node in graph.boxes:
        if is_sign(graph, node) and len(graph.ports(node)) == 2 and (found := _match(graph, node)):
            yield found


def pivot(side: Derivation, middle: int) -> None:
    """Sum out the two spiders at the ends of a Hadamard box."""
    found = _match(side.graph, middle)
    assert found is not None
    side.put(HYPER_PIVOT, found[1].spots, found[0])


def shift(side: Derivation, node: int, monomials: Iterable[Iterable[int]]) -> None:
    """Change a summed bit ``y`` to ``y + M``, where ``M`` is a sum of products of other spiders.

    A hyper-pivot backward brings in a new bit that equals ``y + M``, and one forward removes ``y``.
    The other spiders keep their nodes.
    """
    graph, size = side.graph, side.graph.boxes[node].size
    factors = [[node], *sorted(map(sorted, monomials), key=len)]
    discards = [tap(side, (x, 0)) for each in factors for x in each]
    degrees = tuple(map(len, factors))
    middle = side.use(HYPER_PIVOT, discards, (), True, first=degrees, second=(), size=size)[3]
    fuse(side, (node, 0))
    if kind(graph, graph.links[middle, 1][0]) != "Z":  # Fusing left a bent wire.
        insert(side, (middle, 1), "id")
    pivot(side, middle)


def _example() -> dict[str, object]:
    return {"first": (1, 2), "second": (1, 2), "size": size_symbols("n")}


HYPER_PIVOT = Schema(
    ZH, "hyper-pivot", _sides, _example, "lemma", _find, is_searched=False, procedure=_derive
)
