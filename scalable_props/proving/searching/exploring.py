"""A best-first search from both ends of an equation, among hypergraphs.

Only the winning path goes through the kernel.
"""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from scalable_props.errors import ScalableError
from scalable_props.limits import fits
from scalable_props.proving.derivation import Derivation, rule_named
from scalable_props.proving.locating.modulo import law_in_play
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.simplifying import Admits
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule
from scalable_props.proving.searching.hypergraphs import Hypergraph, Labels, Space
from scalable_props.proving.searching.instances import Hop, Instances, equality_of, sizes_in, undone
from scalable_props.proving.searching.moves import Moves
from scalable_props.proving.searching.presentations import presentation
from scalable_props.proving.searching.replay import Replay
from scalable_props.proving.searching.trees import laws_among
from scalable_props.rewriting.laws import Instance
from scalable_props.syntax.boxes import Junction

Work = Iterator[int | Proof]
"""A search that pauses to say how much it has done since the last time, or to give its proof."""

_BYTES_PER_STATE = 20_000
_MOST_MISSES = 20
"""How often the ends may meet in vain, as they do when only their scalars differ."""

_VISITS = 10
"""For each new diagram that the limit allows, how many may be reached, counting repeats."""


@dataclass
class Record:
    """What the searches for one proof have done, and how many diagrams each may look at."""

    limit: float
    is_cut_short: bool = False
    seen: int = 0
    used: Counter[str] = field(default_factory=Counter)


class Setting:
    """Some goals that are forms of one equation, and the space and moves that suit them."""

    def __init__(
        self, goals: Sequence[Goal], rules: Sequence[Rule], admits: Admits, modulo: bool = True
    ) -> None:
        """Unless ``modulo``, DisCoPy's structure is kept as boxes, and its laws are moves."""
        self.goals, graphs = goals, [side.graph for goal in goals for side in goal.sides]
        rules = list(dict.fromkeys(x.unturned for x in rules if not x.has_finder))
        labels, law = Labels(graphs[0].theory), law_in_play(graphs, rules)
        self._instances = Instances(Space(labels, law if modulo else None), rules, admits)
        found = list(self._instances.at_sizes([x for y in graphs for x in sizes_in(y)] or [1]))
        sides = [side for instance in found for side in (instance.lhs, instance.rhs)]
        found += self._instances.at_sizes([x for side in sides for x in sizes_in(side)])
        boxes = [box for graph in graphs for box in graph.boxes.values()]
        if law and not modulo:
            found += presentation(law, boxes + [x for side in sides for x in side.boxes.values()])
            law = None
        laws = {} if law else laws_among(labels, found)
        self.space = Space(labels, law, {kind: each.tree for kind, each in laws.items()})
        self.replay, self.moves = Replay(self.space, laws), Moves(self.space)
        for instance in found:
            self.moves.add(equality_of(self.space, instance))
        for parts in dict.fromkeys(box.parts for box in boxes if isinstance(box, Junction)):
            for name in "EP":
                instance = rule_named(labels.theory, name).at({"parts": parts})
                self.moves.add(equality_of(self.space, instance))

    def instances_within(self, nodes: Hypergraph) -> list[Instance]:
        """The instances that have not been seen yet, of rules that have parameters."""
        return list(self._instances.within(nodes))


class _State(NamedTuple):
    nodes: Hypergraph
    weight: int
    depth: int
    origin: _State | Derivation
    hop: Hop | None = None

    def path(self) -> tuple[Derivation, list[Hop]]:
        state, hops = self, list[Hop]()
        while isinstance(state.origin, _State) and state.hop is not None:
            hops.append(state.hop)
            state = state.origin
        assert isinstance(state.origin, Derivation)
        return state.origin.copy(), hops[::-1]


class Explorer:
    """Takes the smallest diagram that a move can make next, on each side in turn."""

    def __init__(self, setting: Setting, moves: Moves, record: Record) -> None:
        self._setting, self._moves, self._record = setting, moves, record
        self._known: tuple[dict[int, _State], ...] = {}, {}
        self._queues: tuple[list[tuple[int, int, _State, int | None]], ...] = [], []
        self._serial, self._misses, self.seen = count(), 0, 0

    def run(self) -> Work:
        """Search until the ends meet, or the moves or the limit run out."""
        space, spent, visits = self._setting.space, [0, 0], 0
        for goal in self._setting.goals:
            for side, derivation in enumerate(goal.sides):
                nodes = space.read(derivation.graph)
                if proof := self._visit(side, _State(nodes, space.weight(nodes), 0, derivation)):
                    yield proof
        while any(self._queues) and self._misses < _MOST_MISSES:
            side = min((x for x in (0, 1) if self._queues[x]), key=spent.__getitem__)
            work = 1
            for state in self._successors(side):
                work += 1
                if state is None:
                    continue
                visits += 1
                is_over = max(self.seen, visits // _VISITS) >= self._record.limit
                if is_over or not fits(self.seen * _BYTES_PER_STATE):
                    self._record.is_cut_short = True
                    return
                work += 2 + len(state.nodes) // 2
                if proof := self._visit(side, state):
                    yield proof
                if work > 200:
                    spent[side] += work
                    yield work
                    work = 0
            spent[side] += work
            yield work

    def _successors(self, side: int) -> Iterator[_State | None]:
        """Apply the moves of one growth to a state, which then waits for those of the next."""
        _, _, state, growth = heapq.heappop(self._queues[side])
        space, tiers, used = self._setting.space, self._moves.tiers, self._record.used
        if growth is None:
            for instance in self._setting.instances_within(state.nodes):
                self._moves.add(equality_of(space, instance))
                yield from [None] * 100
        else:
            census = space.census(state.nodes)
            for move in tiers[growth]:
                if move.fits(census):
                    yield None
                    for hop, nodes in move.uses(state.nodes):
                        if move.equality.instance:
                            used[move.equality.instance.law.name] += 1
                        yield _State(nodes, space.weight(nodes), state.depth + 1, state, hop)
        if later := [x for x in tiers if growth is None or x > growth]:
            self._wait(side, state, min(later))

    def _wait(self, side: int, state: _State, growth: int | None) -> None:
        cost = state.weight + max(growth or 0, 0) + state.depth
        heapq.heappush(self._queues[side], (cost, next(self._serial), state, growth))

    def _visit(self, side: int, state: _State) -> Proof | None:
        if (key := self._setting.space.key(state.nodes)) in self._known[side]:
            return None
        self._known[side][key] = state
        self.seen += 1
        self._record.seen = max(self._record.seen, self.seen)
        self._wait(side, state, None)
        if (other := self._known[1 - side].get(key)) is None:
            return None
        (left, there), (right, back) = (
            x.path() for x in ((other, state) if side else (state, other))
        )
        self._misses += 1
        try:
            self._setting.replay.follow(left, there + undone(back))
            self._setting.replay.reach(left, right.graph)
        except ScalableError:
            return None
        return Proof.meeting(left, right)

    def lightest(self, side: int) -> Iterator[Derivation]:
        """The derivations of the few smallest diagrams that one side has reached."""
        for state in heapq.nsmallest(3, self._known[side].values(), key=lambda x: x.weight):
            derivation, hops = state.path()
            with suppress(ScalableError):
                self._setting.replay.follow(derivation, hops)
                yield derivation
