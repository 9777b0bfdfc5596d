"""Bidirectional best-first search for a proof, with every step taken through the kernel."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import NamedTuple

from scalable_props.proving.derivation import Derivation
from scalable_props.proving.locating.matching import fingerprint
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.proof import Proof


class Move(NamedTuple):
    """A way to continue derivations, which adds about ``growth`` boxes and ``length`` steps."""

    growth: int
    successors: Callable[[Derivation], Iterable[Derivation]]
    length: int = 1


class Reached(NamedTuple):
    """A derivation from the left (0) or the right (1) ``side``, and its graph's fingerprint."""

    side: int
    depth: int
    derivation: Derivation
    key: int


class Frontier:
    """The diagrams that each side has reached, and the moves still to try, most shrinking first.

    If it ``is_greedy``, a cheaper move goes ahead of the remaining matches of the present one.
    """

    def __init__(self, moves: Iterable[Move], is_greedy: bool) -> None:
        self.known: list[dict[int, list[Derivation]]] = [defaultdict(list), defaultdict(list)]
        self._moves, self._is_greedy = list(moves), is_greedy
        self._queue: list[tuple[int, int, int, int, Iterator[Derivation]]] = []
        self._serial, self._sizes = count(), dict[int, int]()

    def push(self, cost: int, side: int, depth: int, successors: Iterable[Derivation]) -> None:
        """Queue some derivations of one side, which are made only when their turn comes."""
        heapq.heappush(self._queue, (cost, next(self._serial), side, depth, iter(successors)))

    def __iter__(self) -> Iterator[Reached | None]:
        """The queued derivations, cheapest first, with ``None`` each time a move is taken up."""
        while self._queue:
            *_, side, depth, successors = entry = heapq.heappop(self._queue)
            yield None
            for found in successors:
                yield Reached(side, depth, found, fingerprint(found.graph))
                if self._is_greedy and self._queue and self._queue[0] < entry:
                    heapq.heappush(self._queue, entry)
                    break

    def is_new(self, found: Reached) -> bool:
        """Whether no earlier derivation of the same side came to this diagram."""
        return not any(Goal(x, found.derivation).is_met for x in self.known[found.side][found.key])

    def add(self, found: Reached) -> Iterator[Proof]:
        """Yield the proofs in which a new diagram meets the other side, and queue its moves."""
        side, depth, derivation, key = found
        for other in self.known[1 - side].get(key, ()):
            if proof := Proof.meeting(*((other, derivation) if side else (derivation, other))):
                yield proof
        self.known[side][key].append(derivation)
        size = len(derivation.graph.boxes)
        grown = size - self._sizes.setdefault(side, size)
        for growth, successors, length in self._moves:
            self.push(2 * (grown + growth) + depth, side, depth + length, successors(derivation))
