"""Completion: where two rules overlap, their two results are equal, and that may be news.

A proof that has to grow a diagram before it can shrink it is hard to find from its ends. It goes
over such an overlap, so completion finds it from the top.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Iterator
from itertools import count, islice
from typing import NamedTuple

from scalable_props.limits import tick
from scalable_props.proving.searching.hypergraphs import Hypergraph
from scalable_props.proving.searching.instances import Equality, Hop, undone
from scalable_props.proving.searching.moves import Move, Moves
from scalable_props.proving.searching.ordering import distributes, relevant, slope
from scalable_props.proving.searching.overlaps import overlaps

_HEAVIEST = 60
"""The most legs, of all its boxes together, in an overlap that is looked at."""

_LONGEST = 30
"""The most moves in a reduction. Those that multiply out may never end."""

_ALOOF = 3
"""How many times a box counts if it has no bearing on the goal."""

_SHRINKAGE = 0.7
"""About how much of the two results of an overlap is left once they are reduced."""


class _Peak(NamedTuple):
    nodes: Hypergraph
    moves: tuple[Move, Move]


class Completion:
    """Derives equalities from some moves, the smallest first."""

    def __init__(self, moves: Moves, goal: Iterable[Hypergraph]) -> None:
        self._given, self._space = moves, moves.space
        self._wanted = relevant(moves.space, moves.equalities, goal)
        self._active: list[Move] = []
        self._reducing: list[Move] = []
        self._retired: set[Equality] = set()
        self._queue: list[tuple[float, int, _Peak | Equality]] = []
        self._seen, self._serial, self._work = set[object](), count(), 0
        self.found = 0

    def moves(self) -> Moves:
        """The given moves, and those that were derived and lead down."""
        moves = self._given.copy()
        for move in self._active:
            if move.equality.instance is None:
                moves.tiers.setdefault(move.growth, []).append(move)
        return moves

    def run(self) -> Iterator[int]:
        """Go on for as long as there are overlaps, pausing to say how much work was done."""
        for move in (x for tier in self._given.tiers.values() for x in tier):
            if distributes(move):
                self._activate(move, True)
                yield self._spent()
        for equality in self._given.equalities:
            self._push(sum(map(self._space.weight, equality.sides)) - 2 * _HEAVIEST, equality)
        while self._queue:
            *_, item = heapq.heappop(self._queue)
            if isinstance(item, Equality):
                self._consider(item)
            elif not any(move.equality in self._retired for move in item.moves):
                self._split(item)
            yield self._spent()

    def _spent(self) -> int:
        work, self._work = self._work + 1, 0
        return work

    def _is_downhill(self, move: Move) -> bool:
        return slope(move) <= 0 and not move.old.bare

    def _cost(self, nodes: Hypergraph) -> int:
        """The weight, with more for the boxes that have no bearing on the goal."""
        weight, family, wanted = self._space.labels.weight, self._space.labels.family, self._wanted
        return sum([weight[x] * (1 if family[x] in wanted else _ALOOF) for x, _ in nodes])

    def _push(self, cost: float, item: _Peak | Equality) -> None:
        heapq.heappush(self._queue, (cost, next(self._serial), item))

    def _activate(self, move: Move, reduces: bool) -> None:
        space = self._space
        tick()
        self._active.append(move)
        if reduces:
            self._reducing.append(move)
            self._reducing.sort(key=lambda x: (x.growth >= 0, len(x.old.nodes)))
        for other in self._active if space.weight(move.old.nodes) < _HEAVIEST else ():
            if space.weight(other.old.nodes) >= _HEAVIEST:
                continue
            for peak in islice(overlaps(space, move.old.nodes, other.old.nodes), 200):
                self._work += 8
                if space.weight(peak) <= _HEAVIEST:
                    cost = _SHRINKAGE * (2 * self._cost(peak) + move.growth + other.growth)
                    self._push(cost, _Peak(peak, (move, other)))
            self._work += 3

    def _split(self, peak: _Peak) -> None:
        """Queue the equalities between the different results of an overlap."""
        space, results = self._space, dict[int, tuple[int, Hypergraph, list[Hop]]]()
        self._work += 6
        if (key := (space.key(peak.nodes[1:]), *(id(x) for x in peak.moves))) in self._seen:
            return
        self._seen.add(key)
        for move in {id(x): x for x in peak.moves}.values():
            for hop, nodes in islice(move.uses(peak.nodes), 3):
                nodes, hops = self._reduced(nodes)
                results.setdefault(space.key(nodes), (self._cost(nodes), nodes, [hop, *hops]))
                self._work += 8
        found = sorted(results.values(), key=lambda x: x[0])
        for weight, left, hops in found[1:]:
            least, right, down = found[0]
            self._push(weight + least, Equality((left, right), None, undone(hops) + down))

    def _reduced(self, nodes: Hypergraph) -> tuple[Hypergraph, list[Hop]]:
        """Apply moves that remove boxes for as long as there is one."""
        hops: list[Hop] = []
        while True:
            census = self._space.census(nodes)
            for move in self._reducing if len(hops) < _LONGEST else ():
                if move.fits(census):
                    self._work += 1
                    if found := next(move.uses(nodes), None):
                        hops.append(found[0])
                        nodes = found[1]
                        self._work += 4
                        break
            else:
                return nodes, hops

    def _consider(self, equality: Equality) -> None:
        """Take up an equality, unless those that we have give it at once."""
        space = self._space
        (left, there), (right, back) = map(self._reduced, equality.sides)
        if there or back:
            hole = space.labels.hole(left[0][0]), left[0][1]
            hops = [*undone(there), Hop((left[0], hole), equality, False), *back]
            equality = Equality((left, right), None, hops)
        wanted, census = space.key(right), space.census(left)
        if space.key(left) == wanted:
            return
        for move in self._active:
            if move.growth == 0 and move.fits(census):
                for _, nodes in islice(move.uses(left), 20):
                    self._work += 8
                    if space.key(nodes) == wanted:
                        return
        for move in filter(self._is_downhill, Moves(space).add(equality)):
            self.found += 1
            self._retire(move)
            self._activate(move, slope(move) < 0)

    def _retire(self, move: Move) -> None:
        """Queue again the equalities that a new move makes smaller."""
        for other in self._active.copy() if slope(move) < 0 else ():
            if not distributes(other) and move.fits(dict(other.old.census)):
                self._work += 1
                if next(move.uses(other.old.nodes), None):
                    self._active.remove(other)
                    self._reducing = [x for x in self._reducing if x is not other]
                    self._retired.add(other.equality)
                    self._push(0, other.equality)
