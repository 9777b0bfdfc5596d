"""The methods that take symbolic sizes and matrices, and assumptions."""

from __future__ import annotations

from contextlib import suppress
from typing import cast

import sympy

from scalable_props import NoProof, Proof, Scalable, TooLarge, Undetermined
from scalable_props.algebra.estimates import cancellation
from scalable_props.algebra.facts import doubtful_factors
from scalable_props.algebra.values import TOLERANCE
from scalable_props.errors import Undecided
from szx.equality.by_values import instead
from szx.equality.domains import are_defined, is_invertible, listed
from szx.equality.problems import Problem
from szx.equality.verdicts import Comparison
from szx.proving import strategy
from szx.proving.counterexamples import counterexample


def eliminate(problem: Problem) -> Comparison:
    """Reduce both sides by block elimination, with no search."""
    a, b, facts = problem.left, problem.right, problem.facts
    ratio = strategy.proportional(a, b, facts) if problem.up_to_scalar else None
    if ratio is not None and is_invertible(ratio, problem.nonzero):
        return Comparison(True, "", ratio, tolerance=_tolerance(problem))
    with suppress(Undetermined, TooLarge, NoProof):
        if not (problem.open_because or facts) and (proof := strategy.by_elimination(a, b)):
            return _proved(problem, proof)
    raise Undecided("Block elimination did not find a proof.")


def try_instances(problem: Problem) -> Comparison:
    """Compare the sides at small sizes and random matrices that meet the assumptions."""
    found = counterexample(problem.left, problem.right, problem.facts, problem.up_to_scalar)
    if found is not None and found.witness and are_defined(problem.nonzero, found.witness.values):
        if problem.tolerance is None:
            return found
        sides = (x.subs(found.witness.values) for x in (problem.left, problem.right))
        if not instead(problem, *sides):
            return found
    raise Undecided("No small instance that was tried is a counterexample.")


def prove(problem: Problem) -> Comparison:
    """Ask the calculus for a proof."""
    theory = cast(Scalable, problem.left.theory)
    try:
        proof = theory.prove(problem.left, problem.right, problem.facts, shorten=False)
        return _proved(problem, proof)
    except NoProof as error:
        raise Undecided("No proof was found." if problem.up_to_scalar else str(error)) from None


def _proved(problem: Problem, proof: Proof) -> Comparison:
    def follows(fact: object) -> bool:
        return (
            isinstance(fact, sympy.Ne) and doubtful_factors(fact.lhs - fact.rhs) <= problem.nonzero
        )

    if needed := [x for x in proof.assumptions if x not in problem.facts and not follows(x)]:
        raise NoProof(f"The proof that was found assumes {listed(needed)}.")
    tolerance = _tolerance(problem) if proof.exact else TOLERANCE
    return Comparison(True, "", sympy.S.One, tolerance=tolerance, proof=proof)


def _tolerance(problem: Problem) -> float | None:
    """A proof may multiply any sum out by a float."""
    if not problem.has_floats:
        return None
    worst = max(TOLERANCE, *map(cancellation, problem.a.parameters | problem.b.parameters))
    if worst > 1 / 2:
        raise Undecided("Rounding error swamps a sum of numbers. Write them all exactly.")
    return worst
