"""The diagrams in which two sides overlap, so that either of two rules can rewrite them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, permutations
from typing import NamedTuple

from scalable_props.proving.searching.hypergraphs import Hypergraph, Node, Space, Tree

Wires = tuple[int, ...]
Pair = tuple[int, int]
"""A wire or a node of the first side, and the one of the second that it is taken to be."""


class _Gluing(NamedTuple):
    """The nodes that stand for pairs of nodes, the pairs of wires, and those still to follow."""

    nodes: dict[Pair, Node]
    wires: frozenset[Pair]
    todo: tuple[tuple[Pair, Pair], ...]


def overlaps(space: Space, first: Hypergraph, second: Hypergraph) -> Iterator[Hypergraph]:
    """Each way to glue two sides along a connected part. Their wires must have two ends each."""
    renamed = {x: next(space.labels.wires) for _, wires in second for x in wires}
    second = tuple((label, tuple(map(renamed.__getitem__, wires))) for label, wires in second)
    return _Overlaps(space, first, second).all()


class _Overlaps:
    def __init__(self, space: Space, first: Hypergraph, second: Hypergraph) -> None:
        self._space, self._sides = space, (first, second)
        self._at: dict[int, list[int]] = {}
        for side in self._sides:
            for i, (_, wires) in enumerate(side):
                for wire in wires:
                    self._at.setdefault(wire, []).append(i)

    def all(self) -> Iterator[Hypergraph]:
        (first, second), family, seen = self._sides, self._space.labels.family, set()
        pairs = [
            (i, j)
            for i in range(1, len(first))
            for j in range(1, len(second))
            if family[first[i][0]] == family[second[j][0]]
        ]
        for pair in pairs:
            stack = list(self._merged(_Gluing({}, frozenset(), ()), pair, None))
            while stack:
                if (gluing := stack.pop()).todo:
                    (nodes, wires), *todo = gluing.todo
                    # A gluing that holds an earlier pair was found when it started from that one.
                    if nodes >= pair:
                        stack += self._merged(gluing._replace(todo=tuple(todo)), nodes, wires)
                elif (key := (gluing.wires, *gluing.nodes.values())) not in seen:
                    seen.add(key)
                    if (peak := self._peak(gluing)) is not None:
                        yield peak

    def _merged(self, gluing: _Gluing, pair: Pair, along: Pair | None) -> Iterator[_Gluing]:
        """Take two nodes for one, in each way that pairs the wires ``along`` which they met."""
        (i, j), family = pair, self._space.labels.family
        (label, ours), (other, theirs) = self._sides[0][i], self._sides[1][j]
        if family[label] != family[other] or any(x == i or y == j for x, y in gluing.nodes):
            return
        if tree := self._space.trees.get(family[label]):
            ways = self._merged_trees(family[label], tree, ours, theirs)
        else:
            ways = iter([((label, ours), list(zip(ours, theirs, strict=True)))])
        for node, wires in ways:
            arriving = [x for nodes, x in gluing.todo if nodes == pair] + [along] * bool(along)
            if not all(x in wires for x in arriving):
                continue
            todo = [x for x in gluing.todo if x[0] != pair]
            for a, b in (x for x in wires if x not in gluing.wires):
                beyond = sum(self._at[a]) - i, sum(self._at[b]) - j
                if all(beyond):
                    todo.append((beyond, (a, b)))
            yield _Gluing({**gluing.nodes, pair: node}, gluing.wires.union(wires), tuple(todo))

    def _merged_trees(
        self, family: int, tree: Tree, ours: Wires, theirs: Wires
    ) -> Iterator[tuple[Node, list[Pair]]]:
        """One tree may lack some legs of the other, if its trunk is on its boundary."""
        a, b = ours[tree.trunk], theirs[tree.trunk]
        ours, theirs = ours[tree.legs], theirs[tree.legs]
        for legs, wires in (_unordered if tree.commutes else _ordered)(ours, theirs):
            we_lack, they_lack = len(legs) > len(ours), len(legs) > len(theirs)
            if we_lack and 0 not in self._at[a] or they_lack and 0 not in self._at[b]:
                continue
            node = self._space.labels.tree(family, len(legs)), tree.ports(b if we_lack else a, legs)
            yield node, wires if we_lack or they_lack else [*wires, (a, b)]

    def _peak(self, gluing: _Gluing) -> Hypergraph | None:
        space, name = self._space, {b: a for a, b in gluing.wires}
        nodes = list(gluing.nodes.values())
        for side, taken in zip(self._sides, zip(*gluing.nodes, strict=True), strict=True):
            nodes += [node for i, node in enumerate(side) if i and i not in taken]
        nodes = [(label, tuple(map(name.get, wires, wires))) for label, wires in nodes]
        degree = Counter([wire for _, wires in nodes for wire in wires])
        loose = [
            (space.labels[label].starts[port], wire, space.labels[label].registers[port])
            for label, wires in nodes
            for port, wire in enumerate(wires)
            if degree[wire] == 1
        ]
        loose.sort(key=lambda end: end[0])
        boundary = space.labels.ends(tuple(x[2] for x in loose), sum(not x[0] for x in loose))
        peak = (boundary, tuple(x[1] for x in loose)), *nodes
        if any(space.has_cycle(peak, 1 + i) for i in range(len(gluing.nodes))):
            return None
        return space.flat(peak)


def _ordered(ours: Wires, theirs: Wires) -> Iterator[tuple[Wires, list[Pair]]]:
    for shift in range(1 - len(theirs), len(ours)):
        before, after = theirs[: max(-shift, 0)], theirs[len(ours) - shift :]
        shared = zip(ours[max(shift, 0) :], theirs[len(before) :], strict=False)
        yield (*before, *ours, *after), list(shared)


def _unordered(ours: Wires, theirs: Wires) -> Iterator[tuple[Wires, list[Pair]]]:
    for size in range(1, min(len(ours), len(theirs), 3) + 1):
        for chosen in combinations(theirs, size):
            legs = *ours, *(x for x in theirs if x not in chosen)
            for partners in permutations(ours, size):
                yield legs, list(zip(partners, chosen, strict=True))
