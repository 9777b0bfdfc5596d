"""A brief search for the proof that a person would give: fuse, use a lemma, and fuse again."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count, product

from scalable_props.errors import ScalableError
from scalable_props.limits import tick
from scalable_props.proving.derivation import Derivation, trusted_lemmas
from scalable_props.proving.goals import Goal
from scalable_props.proving.matching import fingerprint
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule
from scalable_props.proving.shortening.passes import shorten
from scalable_props.proving.spiders import Move, Spiders, as_written

_MOST_DIAGRAMS = 40
"""How many diagrams are looked at."""

_MORE = 10
"""How many more for each of the first few theorems at hand."""

_FIRST = -1000
"""The cost of the two sides themselves."""

_LARGEST = 60
"""The most boxes that a side may have."""


def glance(
    goal: Goal, spiders: Spiders, theorems: Sequence[Rule], others: Sequence[Rule]
) -> Proof | None:
    """A proof that assumes no more than the goal, and trusts no lemma.

    ``theorems`` are tried first, and ``others`` only to shorten what is found.
    """
    if goal.is_met or max(len(side.graph.boxes) for side in goal.sides) > _LARGEST:
        return None
    moves, starts = list[Move](), [[iter([side.copy()])] for side in goal.sides]
    for backward, rule in product((False, True), theorems):
        with suppress(ScalableError):
            found = spiders.moves(rule, backward)
            moves += [Move(growth - (3 if growth < 0 else 1), move) for growth, move in found]
            for side, known in zip(goal.sides, starts, strict=True):  # Tidying may hide a match.
                known += [] if rule.is_bare(backward) else [as_written(rule, backward, side)]
    budget = _MOST_DIAGRAMS + _MORE * min(len(theorems), 6)
    for proof in _meetings(starts, spiders, [*moves, *spiders.lemmas()], budget):
        with suppress(ScalableError):
            short = shorten(
                proof, [*theorems, *others, spiders.theorem, *spiders.forms]
            ).justified()
            is_derived = not trusted_lemmas(goal.left.graph.theory, short.axioms)
            if is_derived and short.exact and short.assumptions == goal.left.assumptions:
                return short
    return None


def _meetings(
    starts: Sequence[Sequence[Iterator[Derivation]]],
    spiders: Spiders,
    moves: Sequence[Move],
    budget: int,
) -> Iterator[Proof]:
    """Rewrite from both ends, with the diagrams that have shrunk the most first."""
    known: list[dict[int, list[Derivation]]] = [defaultdict(list), defaultdict(list)]
    serial, sizes = count(), dict[int, int]()
    queue = [
        (_FIRST + min(i, 1), next(serial), side, min(i, 1), successors)
        for side, each in enumerate(starts)
        for i, successors in enumerate(each)
    ]
    heapq.heapify(queue)
    while queue and budget:
        tick()
        _, _, side, depth, successors = queue[0]
        if (found := _next(successors, spiders)) is None:
            heapq.heappop(queue)
            continue
        budget -= 1
        alike = known[side][key := fingerprint(found.graph)]
        if any(Goal(found, other).is_met for other in alike):
            continue
        for other in known[1 - side].get(key, ()):
            if proof := Proof.meeting(*((other, found) if side else (found, other))):
                yield proof
        alike.append(found)
        grown = len(found.graph.boxes) - sizes.setdefault(side, len(found.graph.boxes))
        for growth, move in moves:
            cost = 2 * (grown + growth) + depth
            heapq.heappush(queue, (cost, next(serial), side, depth + 1, iter(move(found))))


def _next(successors: Iterator[Derivation], spiders: Spiders) -> Derivation | None:
    with suppress(ScalableError):  # This direction may have to invent a value.
        if (found := next(successors, None)) is not None:
            spiders.tidy(found)
        return found
    return None
