"""Proofs about channels. They are proofs in SZX about the doubles."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import replace

import sympy

from scalable_props import BadInput, Diagram, NoProof, Proof, Rule
from scalable_props.deciding.questions import Question
from scalable_props.deciding.verdicts import Witness
from scalable_props.proving.budget import MOMENT, budget
from scalable_props.rewriting.kernel import Assumption
from scalable_props.syntax.diagram import check_parallel
from szx.mixed.carrying import ket_half
from szx.mixed.cores import cores
from szx.mixed.doubling import double, doubled
from szx.mixed.witnesses import told


def prove(
    attempt: Callable[..., Proof],
    lhs: Diagram,
    rhs: Diagram,
    assume: Iterable[Assumption],
    induct: sympy.Symbol | None,
    seconds: float | None,
) -> Proof:
    """See `szx.prove`. ``attempt`` is ``SZX.prove`` with the remaining options."""
    check_parallel(lhs, rhs)
    given = list(assume) if isinstance(assume, Iterable) else [assume]
    try:
        with budget(seconds):
            return _proved(attempt, lhs, rhs, given, induct, seconds)
    except NoProof as error:
        witness = error.counterexample
        if not isinstance(witness, Witness):
            raise
    witness = told(witness, Question(), lhs, rhs, MOMENT if seconds else 0.5)
    joint = " " if witness.values else ": "
    failure = NoProof(f"There is no proof, because the equation is false{joint}{witness}.")
    failure.counterexample = witness
    raise failure


def _proved(
    attempt: Callable[..., Proof],
    lhs: Diagram,
    rhs: Diagram,
    given: list[Assumption],
    induct: sympy.Symbol | None,
    seconds: float | None,
) -> Proof:
    sides, facts = (double(lhs), double(rhs)), doubled(given)
    mirrors = {x.dagger() for x in given if isinstance(x, Rule)}.difference(given)
    if induct is not None:  # The kets alone make a far easier induction.
        with suppress(BadInput, NoProof), budget(seconds, share=0.6):
            halves = attempt(*map(ket_half, cores(lhs, rhs)), facts, induct=induct)
            lemmas = doubled(halves.lemma("lemma on the kets"))
            return _without(attempt(*sides, [*facts, *lemmas]), {*lemmas, *mirrors})
    return _without(attempt(*sides, facts, induct=induct), mirrors)


def _without(proof: Proof, hints: Collection[Assumption]) -> Proof:
    """These rules were assumed only to steer the search: each follows from what else is."""
    return replace(proof, assumptions=tuple(x for x in proof.assumptions if x not in hints))
