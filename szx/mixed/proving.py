"""Proofs about channels. They are proofs in SZX about the doubles."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import replace

import sympy

from scalable_props import BadInput, Diagram, NoProof, Proof, Rule
from scalable_props.limits import clock
from scalable_props.rewriting.kernel import Assumption
from scalable_props.syntax.diagram import check_parallel
from szx.calculus import SZX
from szx.equality.questions import Question
from szx.equality.verdicts import Witness
from szx.mixed.carrying import ket_half
from szx.mixed.cores import cores
from szx.mixed.doubling import double, doubled
from szx.mixed.witnesses import told
from szx.proving.tables import counterexample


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
    sides, facts, start = (double(lhs), double(rhs)), doubled(given), clock()
    mirrors = {x.dagger() for x in given if isinstance(x, Rule)}.difference(given)
    if induct is not None:
        share = seconds and seconds / 3
        with suppress(BadInput, NoProof):  # The kets alone make a far easier induction.
            halves = attempt(*map(ket_half, cores(lhs, rhs)), facts, induct=induct, seconds=share)
            lemmas = doubled(halves.lemma("lemma on the kets"))
            proof = attempt(*sides, [*facts, *lemmas], seconds=share)
            return _without(proof, {*lemmas, *mirrors})
        seconds = seconds and max(seconds - (clock() - start), seconds / 3)
    try:
        return _without(attempt(*sides, facts, induct=induct, seconds=seconds), mirrors)
    except NoProof as error:
        witness = error.counterexample
        if witness is not None and induct is not None:  # It is one to the base, or to the step.
            found = counterexample(*sides, SZX.derive(sides[0] @ sides[1], facts).assumptions)
            witness = None if found is None else found.witness
        if not isinstance(witness, Witness):
            raise
    witness = told(witness, Question(), lhs, rhs, seconds=0.5)
    joint = " " if witness.values else ": "
    failure = NoProof(f"There is no proof, because the equation is false{joint}{witness}.")
    failure.counterexample = witness
    raise failure


def _without(proof: Proof, hints: Collection[Assumption]) -> Proof:
    """These rules were assumed only to steer the search: each follows from what else is."""
    return replace(proof, assumptions=tuple(x for x in proof.assumptions if x not in hints))
