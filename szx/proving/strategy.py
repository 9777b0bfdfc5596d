"""`prove`: reduce both sides, see whether they meet, and otherwise look for a counterexample."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import Any

import sympy

from scalable_props import (
    Diagram,
    Goal,
    NoProof,
    Proof,
    Rule,
    TooLarge,
    Undetermined,
    by_assumed_rules,
    last_resort,
)
from scalable_props.proving.counterexamples import shown
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.matching import isomorphism
from scalable_props.rewriting.coefficient import Coefficient
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.kernel import Assumption
from szx.calculus import SZX
from szx.proving import functions
from szx.proving.counterexamples import ZXJudge, check_promises, counterexample
from szx.proving.glance import ZXSpiders
from szx.proving.promises import by_promises, with_originals
from szx.proving.reduction import reduced, thinned
from szx.proving.simplification import shrink, simplified
from szx.rules import copying

_LIMIT = 300


def prove(
    lhs: Diagram,
    rhs: Diagram,
    assume: Iterable[Assumption] = (),
    limit: int = _LIMIT,
    induct: sympy.Symbol | None = None,
    seconds: float | None = None,
    shorten: bool = True,
    rules: Iterable[Rule | str] | None = None,
) -> Proof:
    """A proof that two diagrams are equal, for all values of their sizes, matrices and vectors.

    ``assume`` takes side conditions, such as equations between matrices, promises and rules. If
    block elimination does not close the gap, a search through at most ``limit`` diagrams follows.
    Raises `NoProof`, whose ``counterexample`` is a `Witness` if a small instance shows the equation
    to be false. With ``induct``, the proof is by induction on that size. ``seconds`` bounds
    the processor time. With ``shorten=False``, no time is spent on making the proof short. For
    mixed diagrams, the proof is about their doubles. ``rules`` is as for ``SZX.prove``.

    >>> from sympy import MatrixSymbol
    >>> from szx import cnot, size_symbols
    >>> A, B = (MatrixSymbol(name, *size_symbols("m n")) for name in "AB")
    >>> prove(cnot(A) >> cnot(B), cnot(A + B)).check()
    True
    """
    attempt = partial(SZX.prove, rules=rules, limit=limit, shorten=shorten)
    if any(getattr(side, "theory", None) not in (None, SZX) for side in (lhs, rhs)):
        from szx.mixed import MIXED, proving

        if MIXED in (getattr(side, "theory", None) for side in (lhs, rhs)):
            return proving.prove(attempt, lhs, rhs, assume, induct, seconds)
    return attempt(lhs, rhs, assume, induct=induct, seconds=seconds)


def strategy(lhs: Diagram, rhs: Diagram, facts: tuple[Assumption, ...], limit: int | None) -> Proof:
    """What ``SZX.prove`` does unless it is given rules."""
    check_promises(facts := with_originals(facts))
    obstacle = "left them different"
    try:
        if proof := by_elimination(lhs, rhs, facts):
            return proof
    except (Undetermined, TooLarge, NoProof) as error:
        obstacle = f"stopped: {str(error).rstrip('.')}"
    has_functions = any(functions.arrows(Graph.of(side)) for side in (lhs, rhs))
    if proof := (by_promises if has_functions else _by_hypotheses)(lhs, rhs, facts):
        return proof
    if (found := counterexample(lhs, rhs, facts)) is None and has_functions:
        with suppress(Undetermined, TooLarge, NoProof):
            sides = [Derivation(side, facts) for side in (lhs, rhs)]
            if functions.expand_tables(sides) and (proof := _eliminated(sides)):
                return proof
    tried = (
        f"Before that, block elimination on both sides {obstacle}. "
        "No small instance that was tried is a counterexample."
    )
    refuted = (None, "") if found is None else (found.witness, shown(found.witness))
    return last_resort(lhs, rhs, facts, _LIMIT if limit is None else limit, tried, *refuted)


def _by_elimination(goal: Goal, **_: object) -> None:
    reduced(list(goal.sides))


def by_elimination(lhs: Diagram, rhs: Diagram, facts: tuple[Assumption, ...] = ()) -> Proof | None:
    """Try ever stronger means, so that an easy equation gets a short proof."""
    return _eliminated([Derivation(side, facts) for side in (lhs, rhs)])


def _by_hypotheses(lhs: Diagram, rhs: Diagram, facts: tuple[Assumption, ...]) -> Proof | None:
    """Use the assumed rules a few times on either side, and then try elimination."""
    for goal in by_assumed_rules(Goal.of(lhs, rhs, facts), _forms):
        with suppress(Undetermined, TooLarge, NoProof):
            if proof := _eliminated(list(goal.sides)):
                return proof
    return None


def _forms(side: Derivation) -> list[Derivation]:
    """Simplifying may bring the side of a rule to light."""
    shrink(shrunk := side.copy())
    return [side, shrunk, simplified(shrunk.copy())]


def _eliminated(sides: list[Derivation]) -> Proof | None:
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


def proportional(lhs: Diagram, rhs: Diagram, facts: tuple[Assumption, ...] = ()) -> Any:
    """The ratio of two diagrams, if elimination leaves them the same but for non-zero scalars."""
    with suppress(Undetermined, TooLarge, NoProof):
        sides = [functions.with_fewest(Derivation(side, facts)) for side in (lhs, rhs)]
        left, right = (side.graph for side in reduced(sides))
        scalars = left.coefficient, right.coefficient
        left.coefficient = right.coefficient = Coefficient()
        if all(x.is_invertible for x in scalars) and isomorphism(left, right) is not None:
            return scalars[0].replace(scalars[1], Coefficient()).value()
    return None


SZX.strategy, SZX.spiders, SZX.judge = strategy, ZXSpiders(), ZXJudge()
for _rule in copying.RULES:
    _rule.procedure = _by_elimination
