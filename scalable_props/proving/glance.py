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
from scalable_props.proving.spiders import Move, Spiders

_MOST_DIAGRAMS = 40
"""How many diagrams are looked at."""

_MORE = 10
"""How many more for each of the first few theorems at hand."""

_LARGEST = 60
"""The most boxes that a side may have."""


def glance(goal: Goal, spiders: Spiders, theorems: Sequence[Rule]) -> Proof | None:
    """A proof that assumes no more than the goal and trusts no lemma. ``theorems`` come first."""
    if max(len(side.graph.boxes) for side in goal.sides) > _LARGEST:
        return None
    moves = list[Move]()
    for backward, rule in product((False, True), theorems):
        with suppress(ScalableError):
            moves += [x._replace(growth=x.growth - 1) for x in spiders.moves(rule, backward)]
    budget = _MOST_DIAGRAMS + _MORE * min(len(theorems), 6)
    for proof in _meetings(goal, spiders, [*moves, *spiders.lemmas()], budget):
        with suppress(ScalableError):
            short = shorten(proof, theorems, [spiders.theorem]).justified()
            is_derived = not trusted_lemmas(goal.left.graph.theory, short.axioms)
            if is_derived and short.exact and short.assumptions == goal.left.assumptions:
                return short
    return None


def _meetings(goal: Goal, spiders: Spiders, moves: Sequence[Move], budget: int) -> Iterator[Proof]:
    """Rewrite from both ends, with the diagrams that have shrunk the most first."""
    if proof := Proof.meeting(*goal.sides):
        yield proof
    known: list[dict[int, list[Derivation]]] = [defaultdict(list), defaultdict(list)]
    serial, facts = count(2), goal.left.assumptions
    queue = [(-4 * _LARGEST, i, i, 0, 0, iter([x.copy()])) for i, x in enumerate(goal.sides)]
    while queue and budget:
        tick()
        _, _, side, depth, size, successors = queue[0]
        if (found := _next(successors, spiders)) is None:
            heapq.heappop(queue)
            continue
        budget -= 1
        alike = known[side][key := fingerprint(found.graph)]
        if found.assumptions != facts or any(Goal(found, other).is_met for other in alike):
            continue
        for other in known[1 - side].get(key, ()):
            if proof := Proof.meeting(*((other, found) if side else (found, other))):
                yield proof
        alike.append(found)
        size = size if depth else len(found.graph.boxes)
        for growth, move in moves:
            cost = 2 * (len(found.graph.boxes) - size + growth) + depth
            entry = max(cost, -3 * _LARGEST), next(serial), side, depth + 1, size
            heapq.heappush(queue, (*entry, iter(move(found))))


def _next(successors: Iterator[Derivation], spiders: Spiders) -> Derivation | None:
    with suppress(ScalableError):  # This direction may have to invent a value.
        if (found := next(successors, None)) is not None:
            spiders.tidy(found)
        return found
    return None
