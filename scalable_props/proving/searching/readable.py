"""A brief search for the proof that a person would give: fuse, use a lemma, and fuse again."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice, product

from scalable_props.errors import ScalableError
from scalable_props.limits import tick
from scalable_props.proving.derivation import Derivation, trusted_lemmas
from scalable_props.proving.locating.spiders import Spiders, as_written
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule
from scalable_props.proving.searching.frontier import Frontier, Move
from scalable_props.proving.shortening.passes import shorten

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
    moves, exact = list[Move](), []
    for backward, rule in product((False, True), theorems):
        with suppress(ScalableError):
            found = spiders.moves(rule, backward)
            moves += [x._replace(growth=x.growth - (3 if x.growth < 0 else 1)) for x in found]
            exact += [] if rule.is_bare(backward) else [partial(as_written, rule, backward)]
    moves += spiders.lemmas()
    frontier = Frontier((Move(x[0], partial(_tidied, spiders, x[1])) for x in moves), True)
    for i, side in enumerate(goal.sides):
        frontier.push(_FIRST, i, 0, _tidied(spiders, lambda x: [x.copy()], side))
        for move in exact:  # Tidying may hide a match.
            frontier.push(_FIRST + 1, i, 1, _tidied(spiders, move, side))
    for proof in _meetings(frontier, _MOST_DIAGRAMS + _MORE * min(len(theorems), 6)):
        with suppress(ScalableError):
            short = shorten(
                proof, [*theorems, *others, spiders.theorem, *spiders.forms]
            ).justified()
            is_derived = not trusted_lemmas(goal.left.graph.theory, short.axioms)
            if is_derived and short.exact and short.assumptions == goal.left.assumptions:
                return short
    return None


def _meetings(frontier: Frontier, budget: int) -> Iterator[Proof]:
    """The proofs that the first ``budget`` diagrams of a search give."""
    for found in islice(filter(None, frontier), budget):
        if frontier.is_new(found):
            yield from frontier.add(found)


def _tidied(
    spiders: Spiders, move: Callable[[Derivation], Iterable[Derivation]], start: Derivation
) -> Iterator[Derivation]:
    """What a move makes of a derivation, after the steps that need no thought."""
    tick()
    with suppress(ScalableError):  # This direction may have to invent a value.
        for found in move(start):
            spiders.tidy(found)
            yield found
    tick()
