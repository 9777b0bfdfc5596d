"""Deciding by the block elimination that proofs in SZX use, with no search."""

from __future__ import annotations

from contextlib import suppress

from scalable_props import NoProof, TooLarge, Undetermined
from scalable_props.deciding.by_proof import proved, tolerance_of
from scalable_props.deciding.domains import is_invertible
from scalable_props.deciding.verdicts import Comparison
from scalable_props.errors import Undecided
from szx.equality.problems import QubitProblem
from szx.proving import strategy


def eliminate(problem: QubitProblem) -> Comparison:
    """Reduce both sides by block elimination, with no search."""
    a, b, facts = problem.left, problem.right, problem.facts
    ratio = strategy.proportional(a, b, facts) if problem.up_to_scalar else None
    if ratio is not None and is_invertible(ratio, problem.nonzero):
        return Comparison(True, "", ratio, tolerance=tolerance_of(problem))
    with suppress(Undetermined, TooLarge, NoProof):
        if not (problem.open_because or facts) and (proof := strategy.by_elimination(a, b)):
            return proved(problem, proof)
    raise Undecided("Block elimination did not find a proof.")
