"""The tactics of SZX. Each reduces both sides by block elimination, and sees whether they meet."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

import sympy

from scalable_props import (
    Diagram,
    Goal,
    NoProof,
    Proof,
    Tactic,
    TooLarge,
    Undetermined,
    by_assumed_rules,
)
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.locating.matching import isomorphism
from scalable_props.rewriting.coefficient import Coefficient
from scalable_props.rewriting.kernel import Assumption
from szx.proving import functions
from szx.proving.promises import by_promises
from szx.proving.reduction import reduced, thinned
from szx.proving.simplification import shrink, simplified

LIMIT = 300
"""How many diagrams the search looks at, once the tactics have failed."""


def by_elimination(lhs: Diagram, rhs: Diagram, facts: tuple[Assumption, ...] = ()) -> Proof | None:
    """The proof that block elimination finds of an equation, if it finds one."""
    return _eliminate(Goal.of(lhs, rhs, facts))


def derive_by_elimination(goal: Goal, **_: object) -> None:
    """The procedure of a lemma whose sides block elimination brings to one diagram."""
    reduced(list(goal.sides))


def by_hypotheses(goal: Goal) -> Iterable[Goal]:
    """What the assumed rules make of a goal. Around functions, `by_promises` has used them."""
    return () if functions.occur_in(goal) else by_assumed_rules(goal, _forms)


def _forms(side: Derivation) -> list[Derivation]:
    """Simplifying may bring the side of a rule to light."""
    shrink(shrunk := side.copy())
    return [side, shrunk, simplified(shrunk.copy())]


def _eliminate(goal: Goal) -> Proof | None:
    """Try ever stronger means, so that an easy equation gets a short proof."""
    sides = list(goal.sides)
    if proof := Proof.meeting(*sides):
        return proof
    shrunk = [side.copy() for side in sides]
    for side in shrunk:
        shrink(side)
    if proof := Proof.meeting(*shrunk) or _met(shrunk):
        return proof
    if thinned(shrunk) and (proof := _met(shrunk)):
        return proof
    return _met(sides)  # Shrinking may have hidden a match with an assumption.


def _met(sides: list[Derivation]) -> Proof | None:
    if any(functions.arrows(side.graph) for side in sides):
        return functions.meeting(*map(functions.with_fewest, sides))
    return Proof.meeting(*reduced(sides))


def _look_into_tables(goal: Goal) -> Proof | None:
    return _eliminate(goal) if functions.expand_tables(goal.sides) else None


def proportional(
    lhs: Diagram, rhs: Diagram, facts: tuple[Assumption, ...] = ()
) -> sympy.Expr | None:
    """The ratio of two diagrams, if elimination leaves them the same but for non-zero scalars."""
    with suppress(Undetermined, TooLarge, NoProof):
        sides = [functions.with_fewest(Derivation(side, facts)) for side in (lhs, rhs)]
        left, right = (side.graph for side in reduced(sides))
        scalars = left.coefficient, right.coefficient
        left.coefficient = right.coefficient = Coefficient()
        if all(x.is_invertible for x in scalars) and isomorphism(left, right) is not None:
            return scalars[0].replace(scalars[1], Coefficient()).value()
    return None


TACTICS = (
    Tactic("block elimination", _eliminate),
    Tactic("promises", by_promises),
    Tactic("small tables", _look_into_tables, is_costly=True),
)
