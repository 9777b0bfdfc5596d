"""A best-first search that takes every step through the kernel. It is slow, but suits any rule."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count, islice

from scalable_props.errors import BadInput
from scalable_props.limits import BYTES_PER_BOX, fits
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.goals import Goal
from scalable_props.proving.matching import fingerprint, isomorphism
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule
from scalable_props.proving.searching.exploring import Record, Work
from scalable_props.proving.simplifying import Admits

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
        self._known: list[dict[int, list[Derivation]]] = [defaultdict(list), defaultdict(list)]
        self._queue: list[tuple[int, int, int, int, Derivation, Rule, bool]] = []

    def run(self) -> Work:
        """Search until the ends meet, or the moves or the limit run out."""
        moves = [(rule, way, rule.growth(way)) for rule in self._rules for way in (False, True)]
        serial, seen, sizes = count(), 0, dict[int, int]()
        for found in self._successors():
            if found is None:
                yield STEP // 10
                continue
            side, depth, derivation = found
            graph = derivation.graph
            yield STEP
            alike = self._known[side][key := fingerprint(graph)]
            if any(isomorphism(graph, other.graph) is not None for other in alike):
                continue
            if seen >= self._record.limit or not fits(seen * BYTES_PER_BOX * len(graph.boxes)):
                self._record.is_cut_short = True
                return
            for other in self._known[1 - side].get(key, ()):
                if proof := Proof.meeting(*((other, derivation) if side else (derivation, other))):
                    yield proof
            alike.append(derivation)
            self._record.seen = max(self._record.seen, seen := seen + 1)
            grown = len(graph.boxes) - sizes.setdefault(side, len(graph.boxes))
            for rule, backward, growth in moves:
                cost = 2 * (grown + max(growth, 0)) + depth
                entry = cost, next(serial), side, depth, derivation, rule, backward
                heapq.heappush(self._queue, entry)

    def _successors(self) -> Iterator[tuple[int, int, Derivation] | None]:
        for goal in self._goals:
            for side, derivation in enumerate(goal.sides):
                yield side, sum(x.rule.status != "structural" for x in derivation.steps), derivation
        while self._queue:
            *_, side, depth, derivation, rule, backward = heapq.heappop(self._queue)
            yield None
            steps = rule.steps(derivation.graph, backward, {}, derivation.assumptions)
            with suppress(BadInput):  # This direction would have to invent a value.
                for step, _ in islice(steps, _MOST_MATCHES):
                    if self._admits(step.instance):
                        (after := derivation.copy()).take(step)
                        self._record.used[rule.name] += 1
                        yield side, depth + (rule.status != "structural"), after

    def lightest(self, side: int) -> list[Derivation]:
        """The derivations of the few smallest diagrams that one side has reached."""
        reached = (x for alike in self._known[side].values() for x in alike)
        return heapq.nsmallest(10, reached, key=lambda x: len(x.graph.boxes))
