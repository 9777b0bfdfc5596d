"""A best-first search that takes every step through the kernel. It is slow, but suits any rule."""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, islice, product

from scalable_props.errors import BadInput
from scalable_props.limits import BYTES_PER_BOX, fits
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.locating.matching import fingerprint
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.simplifying import Admits
from scalable_props.proving.rule import Rule
from scalable_props.proving.searching.exploring import Record, Work
from scalable_props.proving.searching.frontier import Frontier, Move, Reached

STEP = 100
"""The work of a step through the kernel, where looking for a side in a hypergraph is 1."""

_MOST_MATCHES = 40
"""How many matches of one rule are followed from one diagram."""


class Stepper:
    """Rewrites both sides of some goals, growing them last."""

    def __init__(
        self, goals: Iterable[Goal], rules: Sequence[Rule], admits: Admits, record: Record
    ) -> None:
        self._goals, self._rules, self._admits, self._record = goals, rules, admits, record
        self._frontier = Frontier((), is_greedy=False)

    def run(self) -> Work:
        """Search until the ends meet, or the moves or the limit run out."""
        moves = (
            Move(max(x.growth(way), 0), partial(self._uses, x, way), x.status != "structural")
            for x, way in product(self._rules, (False, True))
        )
        frontier = self._frontier = Frontier(moves, is_greedy=False)
        seen = 0
        for found in chain(self._starts(), frontier):
            yield STEP // 10 if found is None else STEP
            if found is None or not frontier.is_new(found):
                continue
            size = BYTES_PER_BOX * len(found.derivation.graph.boxes)
            if seen >= self._record.limit or not fits(seen * size):
                self._record.is_cut_short = True
                return
            yield from frontier.add(found)
            self._record.seen = max(self._record.seen, seen := seen + 1)

    def _starts(self) -> Iterator[Reached]:
        for goal in self._goals:
            for side, start in enumerate(goal.sides):
                depth = sum(x.rule.status != "structural" for x in start.steps)
                yield Reached(side, depth, start, fingerprint(start.graph))

    def _uses(self, rule: Rule, backward: bool, start: Derivation) -> Iterator[Derivation]:
        steps = rule.steps(start.graph, backward, {}, start.assumptions)
        with suppress(BadInput):  # This direction would have to invent a value.
            for step, _ in islice(steps, _MOST_MATCHES):
                if self._admits(step.instance):
                    (after := start.copy()).take(step)
                    self._record.used[rule.name] += 1
                    yield after

    def lightest(self, side: int) -> list[Derivation]:
        """The derivations of the few smallest diagrams that one side has reached."""
        reached = (x for alike in self._frontier.known[side].values() for x in alike)
        return heapq.nsmallest(10, reached, key=lambda x: len(x.graph.boxes))
