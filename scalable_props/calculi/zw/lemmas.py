"""Lemmas that simplify, so that the general search tries them early. Each is derived.

Each stands for steps that would first make a diagram larger, or that no match shows.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import combinations, product

from scalable_props import (
    BadInput,
    Big,
    Diagram,
    FormLemma,
    Goal,
    Graph,
    Place,
    Schema,
    Spot,
    chains,
    nodes,
    rewrite,
    size_symbols,
)
from scalable_props.calculi.zw import thin
from scalable_props.calculi.zw.calculus import BA_W, BA_ZW, ZW, Id, Merge, W, Z

Arguments = Mapping[str, object]
n = size_symbols("n")


def _folding(rule: Schema, kind: str) -> Schema:
    """A bialgebra rule from right to left. Its ends are guessed among the boxes of the diagram."""
    name = rule.name

    def sides(first: Big, second: Big) -> chains.Sides:
        chain, bipartite = rule.instance(first=first, second=second)
        return bipartite, chain

    def find(graph: Graph, backward: bool, given: Arguments) -> chains.Found:
        if backward:
            raise BadInput(f"The rule {name} is fold_{name} backward.")
        counts = Counter(
            chains.reshaped(box, 1, chains.legs(box))
            for box in graph.boxes.values()
            if box.kind in ("W", kind) and chains.legs(box) > 1
        )
        for first, second in product(counts, repeat=2):
            fits = counts[first] >= chains.legs(second) and counts[second] >= chains.legs(first)
            if fits and (first.kind, second.kind, first.size) == ("W", kind, second.size):
                yield from rule.candidates(graph, True, {"first": first, "second": second})

    def derive(goal: Goal, **ends: Big) -> None:
        goal.left.replace_all(rule, ends, backward=True)

    return Schema(ZW, f"fold_{name}", sides, lambda: rule.example, find=find, procedure=derive)


def _sum(before: int, after: int, first: Diagram, second: Diagram) -> chains.Sides:
    """Two strands between two W nodes are one, with the sum of their labels."""
    size = first.dom.size
    labelled = [Z(1, 1, 1, size) if strand == Id(size) else strand for strand in (first, second)]
    for box in labelled:
        if not (isinstance(box, Big) and box.kind == "Z" and box.n_in == box.n_out == 1):
            raise BadInput(f"A strand is a wire, or a Z node with an input and an output: {box}.")
    lhs = W(before, 2, size) >> first @ second >> W(2, after, size)
    total = nodes.combined(labelled[0], labelled[1], lambda r, s: thin.Z(1, 1, r + s))
    return lhs, W(before, 1, size) >> total >> W(1, after, size)


def _derive_sum(goal: Goal, before: int, after: int, first: Diagram, second: Diagram) -> None:
    """Label each bare strand 1, and cut the two strands off each W node, for ``rng_+``."""
    side, graph, size = goal.left, goal.left.graph, first.dom.size
    source, *_, target = graph.boxes
    for leg in before, before + 1:
        if graph.links[source, leg][0] == target:
            side.use("rng_1", cuts=[(source, leg)], backward=True, size=size)
    strands = [graph.links[source, leg][0] for leg in (before, before + 1)]
    r, s = (graph.boxes[node].data for node in strands)
    _, *split = side.use(
        "cut_w", [source], (), True, first=W(before, 1, size), second=W(1, 2, size)
    )
    *merge, _ = side.use("cut_w", [target], (), True, first=W(2, 1, size), second=W(1, after, size))
    rewrite(side, "rng_+", [*split, *strands, *merge], size=size, r=r, s=s)


def _strands(graph: Graph, node: int) -> Iterator[tuple[int, list[Spot], tuple[int, int]]]:
    """Each leg of a node, the Z node with two legs that is on it if any, and where it leads."""
    for port in graph.ports(node):
        other, leg = graph.links[port]
        if other in graph.boxes and graph.boxes[other].kind == "Z" and len(graph.ports(other)) == 2:
            yield port[1], [Spot(other, (leg, 1 - leg))], graph.links[other, 1 - leg]
        else:
            yield port[1], [], (other, leg)


def _find_sum(graph: Graph, backward: bool, given: Arguments) -> chains.Found:
    if backward:
        raise BadInput("To use sum backward, give before, after, first and second as keywords.")
    black = {node: box.size for node, box in graph.boxes.items() if box.kind == "W"}
    for node, size in black.items():
        for (i, one, (x, k)), (j, two, (y, m)) in combinations(_strands(graph, node), 2):
            if x == y and x in black and node < x:
                before = [leg for _, leg in graph.ports(node) if leg not in (i, j)]
                after = [leg for _, leg in graph.ports(x) if leg not in (k, m)]
                first, second = (
                    chains.reshaped(graph.boxes[spots[0].node], 1, 1) if spots else Id(size)
                    for spots in (one, two)
                )
                place = Place((Spot(node, (*before, i, j)), *one, *two, Spot(x, (k, m, *after))))
                yield dict(before=len(before), after=len(after), first=first, second=second), place


def _unit(box: Big) -> chains.Sides:
    """A W node with a 1 on one leg has a 0 on every other."""
    count, size = chains.legs(box), box.size
    if box.kind != "W" or count < 0:
        raise BadInput(f"The rule unit takes a W node that has a leg, not {box}.")
    return W(0, 1, size) >> W(1, count, size), Id().tensor(*[Merge(0, size)] * count)


def _derive_unit(goal: Goal, box: Big) -> None:
    goal.left.use("inv", cuts=[(min(goal.left.graph.boxes), 0)], backward=True, size=box.size)
    rewrite(goal.left, "ba_w", first=W(0, 1, box.size), second=box)


def _find_unit(graph: Graph, backward: bool, given: Arguments) -> chains.Found:
    if backward:
        raise BadInput("To use unit backward, give the box as a keyword argument.")
    degrees = {node: len(graph.ports(node)) for node, box in graph.boxes.items() if box.kind == "W"}
    for node in (x for x in degrees if degrees[x] == 1):
        other, leg = graph.links[node, 0]
        if degrees.get(other, 2) != 2:  # With two legs, the sides are the same.
            rest = (i for _, i in graph.ports(other) if i != leg)
            yield {"box": graph.boxes[other]}, Place((Spot(node, (0,)), Spot(other, (leg, *rest))))


def _example() -> Arguments:
    return {"before": 2, "after": 2, "first": Z(1, 1, thin.r, n), "second": Z(1, 1, thin.s, n)}


def _chain() -> chains.Sides:
    return Merge(2, n) >> W(1, 1, n) >> W(1, 1, n) >> W(1, 2, n), W(2, 2, n)


_FUSING = "inv", "cut_z", "cut_w", "tr_z", "tr_w", "rng_1"

LEMMAS = (
    FormLemma.of_rules(ZW, "fusion", _FUSING, _chain),
    _folding(BA_W, "W"),
    _folding(BA_ZW, "Z"),
    Schema(ZW, "sum", _sum, _example, find=_find_sum, procedure=_derive_sum),
    Schema(ZW, "unit", _unit, lambda: {"box": W(1, 2, n)}, find=_find_unit, procedure=_derive_unit),
)
