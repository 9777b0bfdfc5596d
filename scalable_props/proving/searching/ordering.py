"""Which way completion reads an equality, and which boxes have a bearing on a goal."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import cache

from scalable_props.proving.searching.hypergraphs import Hypergraph, Space
from scalable_props.proving.searching.instances import Equality
from scalable_props.proving.searching.moves import Move

Term = tuple["int | Term", ...]


def slope(move: Move) -> int:
    """Negative if a move leads down: by weight, else by its boxes, else by their order."""
    if move.growth:
        return move.growth
    space = move.old.space
    old, new = (
        (sorted(space.census(side).items(), reverse=True), _terms(space, side))
        for side in (move.old.nodes, move.new)
    )
    return (new > old) - (new < old)


def _terms(space: Space, nodes: Hypergraph) -> list[Term]:
    """What each output is made of, with all inputs alike."""
    labels = space.labels
    makers = {
        wire: (label, port, wires)
        for label, wires in nodes[1:]
        for port, wire in enumerate(wires)
        if labels[label].starts[port]
    }

    @cache
    def term(wire: int) -> Term:
        if wire not in makers:
            return ()
        label, port, wires = makers[wire]
        below = [term(x) for x in wires[: labels[label].starts.count(False)]]
        if (tree := space.trees.get(labels.family[label])) and tree.commutes:
            port, below = 0, sorted(below)
        return labels.family[label], port, *below

    boundary, ends = nodes[0]
    return [term(wire) for wire in ends[sum(labels[boundary].starts) :]]


def distributes(move: Move) -> bool:
    """Whether it takes a box through a product or a coproduct, and so makes two of it.

    That adds boxes, but leads to a normal form, as multiplying out brackets does.
    """
    space, (_, *boxes) = move.old.space, move.old.nodes
    if len(boxes) != 2 or move.old.bare or len({*boxes[0][1]} & {*boxes[1][1]}) != 1:
        return False
    census = space.census(move.new)
    for (label, wires), (other, shared) in boxes, boxes[::-1]:
        tree = space.trees.get(label)
        if tree and wires[tree.trunk] in shared and census.get(other) == 2:
            return census.keys() <= {label, other}
    return False


def relevant(space: Space, equalities: Iterable[Equality], goal: Iterable[Hypergraph]) -> set[int]:
    """The families of a goal, of the equalities that are about those, and so on.

    An equality is taken to be about the rarest of its families.
    """
    mentions = [{x for side in each.sides for x in space.census(side)} for each in equalities]
    times = Counter(family for families in mentions for family in families)
    found, before = {family for side in goal for family in space.census(side)}, -1
    while before != (before := len(found)):
        for families in filter(None, mentions):
            least = min(map(times.__getitem__, families))
            if any(times[x] == least for x in families & found):
                found |= families
    return found
