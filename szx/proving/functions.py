"""Block elimination around functions, whose legs it treats as part of the boundary.

What it leaves shows where the two axioms apply: two boxes of one function on equal inputs are one
box, and a box whose output nothing reads is none.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from itertools import chain, combinations, groupby, islice, permutations, product

from scalable_props import Proof
from scalable_props.proving.derivation import Derivation, straight
from scalable_props.proving.linear.division import is_unit
from scalable_props.proving.planning import cutting
from scalable_props.proving.planning.goals import Goal
from scalable_props.rewriting.graph import Graph, Port
from scalable_props.rewriting.steps import Spot
from scalable_props.syntax.boxes import Junction
from szx.functions import Arrow
from szx.generators import X, Z, root2
from szx.proving.graphlike import arms, boundary_ports
from szx.proving.reduction import reduced
from szx.rules.matrices import pauli_bits

_ORDERS = 24
"""How many ways of pairing off the like boxes of two sides are tried."""

_EXPANDED = 32
"""The most bits in a table that a proof looks into."""


def arrows(graph: Graph) -> list[int]:
    """The nodes of the functions."""
    return [node for node, box in graph.boxes.items() if isinstance(box, Arrow)]


def occur_in(goal: Goal) -> bool:
    """Whether either side of a goal holds a function."""
    return any(arrows(side.graph) for side in goal.sides)


def with_fewest(side: Derivation) -> Derivation:
    """The derivation, reduced, and with each function merged or erased that can be."""
    while nodes := arrows(side.graph):
        other, spots = _ordered(side, nodes)
        side.follow(reduced([other])[0], spots)
        if not (_erase(side) or _merge(side)):
            return side
    return reduced([side])[0]


def expand_tables(sides: Sequence[Derivation]) -> bool:
    """Write out each small table as gadgets. Returns whether there was one."""
    tables = [
        (side, node, box)
        for side in sides
        for node, box in side.graph.boxes.items()
        if isinstance(box, Arrow) and not box.variable and box.data[2] << box.data[1] <= _EXPANDED
    ]
    for side, node, box in tables:
        side.use("expand", [node], box=box)
    return bool(tables)


def meeting(left: Derivation, right: Derivation) -> Proof | None:
    """The proof that two sides `with_fewest` are equal, if some order of their boxes shows it.

    Elimination solves for the later boxes in terms of the earlier, so the orders must agree.
    """
    if proof := Proof.meeting(left, right):
        return proof
    ours, theirs = _alike(left.graph), _alike(right.graph)
    if {x: len(y) for x, y in ours.items()} != {x: len(y) for x, y in theirs.items()}:
        return None
    first, where = _ordered(left, list(chain(*ours.values())))
    orders = product(*(islice(permutations(nodes), _ORDERS) for nodes in theirs.values()))
    for order in islice(orders, _ORDERS):
        second, there = _ordered(right, list(chain(*order)))
        if (goal := Goal(*reduced([first.copy(), second]))).is_met:
            left, right = left.copy(), right.copy()
            left.follow(goal.left, where)
            right.follow(goal.right, there)
            return Proof.meeting(left, right)
    return None


def forward(graph: Graph, node: int) -> tuple[Arrow, Spot]:
    """A function as it is before any dagger, and where its input and output are."""
    box = graph.boxes[node]
    plain = box.dagger() if box.is_dagger else box
    assert isinstance(plain, Arrow)
    return plain, Spot(node, (1, 0) if box.is_dagger else (0, 1))


def _legs(graph: Graph, node: int) -> list[Port]:
    return [(node, i) for i in forward(graph, node)[1].ports]


def _ordered(side: Derivation, order: Sequence[int]) -> tuple[Derivation, dict[int, Spot]]:
    """A start on the same graph with the functions forward and in this order, and its spots."""
    graph = side.graph.copy()
    spots = {node: straight(graph, node) for node in graph.boxes if node not in order}
    for node in order:
        box, spot = forward(graph, node)
        new = graph.add(box)
        moved = {(node, old): (new, i) for i, old in enumerate(spot.ports)}
        ends = {port: graph.links[old] for old, port in moved.items()}
        graph.remove(node)
        for port, end in ends.items():
            graph.join(port, moved.get(end, end))
        spots[new] = spot
    return Derivation(graph, side.assumptions), spots


def _spiders(graph: Graph, leg: Port) -> list[int]:
    """The spider at a leg of a function, or the one at each part of it."""
    node = graph.links[leg][0]
    if not isinstance(graph.boxes[node], Junction):
        return [node]
    return [graph.links[x][0] for x in graph.ports(node) if x != cutting.whole(graph, node)]


def _inputs(graph: Graph) -> dict[int, Hashable]:
    """The input of each function, as a sum of terms in the spiders that are not solved for."""
    rank = {graph.links[port][0]: i for i, port in enumerate(boundary_ports(graph))}

    def value(spider: int) -> Hashable:
        around = arms(graph, spider)
        if len(around) == 1 and is_unit(around[0].label) and around[0].far[0] not in rank:
            test = around[0].far[0]
            terms = [(rank.get(x.far[0], -1), repr(x.label)) for x in arms(graph, test)]
            terms = sorted(x for x in terms if x[0] != rank[spider])
            column = pauli_bits(graph.boxes[test], "Z")
            return repr(column) if column else "", tuple(terms)
        return ()

    return {x: tuple(map(value, _spiders(graph, _legs(graph, x)[0]))) for x in arrows(graph)}


def _alike(graph: Graph) -> dict[str, list[int]]:
    """The nodes of each function, in an order that is apt to be the same on both sides."""
    inputs = _inputs(graph)
    keys = sorted((repr(forward(graph, x)[0]), str(inputs[x]), x) for x in inputs)
    return {name: [x for *_, x in group] for name, group in groupby(keys, lambda key: key[0])}


def _becomes(side: Derivation, graph: Graph) -> dict[int, Spot] | None:
    """Go on to another graph, if elimination shows it equal. Returns where its nodes then are."""
    ours, spots = _ordered(side, arrows(side.graph))
    theirs, back = _ordered(Derivation(graph, side.assumptions), arrows(graph))
    if not (goal := Goal(*reduced([ours, theirs]))).is_met:
        return None
    whole, ending = goal.joined()
    names = side.follow(whole, spots)
    found = {}
    for node, spot in zip(theirs.origin().boxes, map(names.spot, ending), strict=True):
        old, ports = back[node]
        found[old] = Spot(spot.node, tuple(spot.ports[ports.index(i)] for i in range(len(ports))))
    return found


def _spot(graph: Graph, node: int, where: dict[int, Spot]) -> Spot:
    found, ports = where[node]
    return Spot(found, tuple(ports[i] for _, i in _legs(graph, node)))


def _erase(side: Derivation) -> bool:
    """If nothing reads an output, then the rest of the diagram may as well be given zero."""
    for node in arrows(side.graph):
        graph, (box, spot) = side.graph.copy(), forward(side.graph, node)
        output, size = _legs(graph, node)[1], box.cod.size
        readers = _spiders(graph, output)
        if any(arms(graph, x) or pauli_bits(graph.boxes[x], "Z") for x in readers):
            continue
        if len(readers) == 1:
            side.use("erase", [spot, *readers], F=box)
            return True
        end, blank = graph.add(Z(1, 0, 0, size)), graph.add(X(0, 1, 0, size))
        graph.join((blank, 0), graph.links[output])
        graph.join(output, (end, 0))
        graph.coefficient = graph.coefficient.times(root2(-size).data)
        if where := _becomes(side, graph):
            side.use("erase", [_spot(graph, node, where), where[end]], F=box)
            return True
    return False


def _merge(side: Derivation) -> bool:
    """If two inputs are equal, then a spider that tests this and copies them changes nothing."""
    for pair in _twins(side.graph):
        graph, box = side.graph.copy(), forward(side.graph, pair[0])[0]
        test, fork = (graph.add(Z(*legs, 0, box.dom.size)) for legs in ((2, 1), (1, 2)))
        graph.join((test, 2), (fork, 0))
        for i, node in enumerate(pair):
            leg = _legs(graph, node)[0]
            graph.join((test, i), graph.links[leg])
            graph.join((fork, 1 + i), leg)
        if where := _becomes(side, graph):
            spots = [where[fork], *(_spot(graph, node, where) for node in pair)]
            side.use("copy", spots, backward=True, F=box)
            return True
    return False


def _twins(graph: Graph) -> Iterator[tuple[int, int]]:
    """The pairs of like boxes, with those first whose inputs look the same."""
    inputs = _inputs(graph)
    pairs = (pair for nodes in _alike(graph).values() for pair in combinations(nodes, 2))
    return iter(sorted(pairs, key=lambda pair: inputs[pair[0]] != inputs[pair[1]]))
