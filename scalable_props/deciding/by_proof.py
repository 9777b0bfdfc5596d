"""The methods that take symbolic sizes and matrices, and assumptions."""

from __future__ import annotations

from math import nextafter

import sympy

from scalable_props.algebra.numbers.estimates import cancellation
from scalable_props.algebra.numbers.facts import doubtful_factors
from scalable_props.algebra.numbers.values import TOLERANCE
from scalable_props.deciding.domains import are_defined, listed
from scalable_props.deciding.problems import Problem
from scalable_props.deciding.verdicts import Comparison
from scalable_props.errors import (
    NoProof,
    Undecided,
)
from scalable_props.limits import seconds_left
from scalable_props.normaliser.form import NormalForm
from scalable_props.proving.proof import Proof
from scalable_props.proving.refuting.instances import theory_with
from scalable_props.proving.refuting.judging import second_opinion


def try_instances(problem: Problem) -> Comparison:
    """Compare the sides at small sizes and random matrices that meet the assumptions."""
    options = problem.facts, problem.up_to_scalar, problem.tolerance
    found = problem.judge.difference(problem.left, problem.right, *options)
    if found is not None and found.witness and are_defined(problem.nonzero, found.witness.values):
        if problem.tolerance is not None:  # `settle` saw that they are further apart.
            problem.distance = max(
                problem.distance, found.distance or nextafter(problem.tolerance, 1)
            )
        return found
    raise Undecided("No small instance that was tried is a counterexample.")


def prove(problem: Problem) -> Comparison:
    """Ask the calculus for a proof."""
    theory = theory_with(problem.left)
    is_last = problem.is_timed and not problem.judge.has_meaning
    seconds = max(0.9 * seconds_left(), 1e-3) if is_last else None
    try:
        proof = theory.prove(
            problem.left,
            problem.right,
            problem.facts,
            limit=problem.judge.limit,
            seconds=seconds,
            shorten=False,
        )
        return proved(problem, proof)
    except NoProof as error:
        raise Undecided("No proof was found." if problem.up_to_scalar else str(error)) from None


def proved(problem: Problem, proof: Proof) -> Comparison:
    """The verdict from a proof, unless it assumes more than was given or rests on a falsehood."""

    def follows(fact: object) -> bool:
        return (
            isinstance(fact, sympy.Ne) and doubtful_factors(fact.lhs - fact.rhs) <= problem.nonzero
        )

    if needed := [x for x in proof.assumptions if x not in problem.facts and not follows(x)]:
        raise NoProof(f"The proof that was found assumes {listed(needed)}.")
    if problem.judge.has_meaning and not problem.judge.is_vetted:
        _check_against_meaning(problem, proof)
    tolerance = tolerance_of(problem) if proof.exact else TOLERANCE
    return Comparison(True, "", sympy.S.One, tolerance=tolerance, proof=proof)


def tolerance_of(problem: Problem) -> float | None:
    """The tolerance of a verdict by proof, which may multiply any sum out by a float."""
    if not problem.has_floats:
        return None
    worst = max(TOLERANCE, *map(cancellation, problem.a.parameters | problem.b.parameters))
    if worst > 1 / 2:
        raise Undecided("Rounding error swamps a sum of numbers. Write them all exactly.")
    return worst


def _check_against_meaning(problem: Problem, proof: Proof) -> None:
    """Raise `NoProof` if a small instance refutes a proof's statement, or an equation it uses."""
    theory = theory_with(problem.left)
    for name in sorted(proof.axioms & theory.prop.equations.keys()):
        rule = theory.rules[name]
        if problem.judge.refute(rule.lhs, rule.rhs, rule.when) is not None:
            raise NoProof(f"The proof that was found uses {name!r}, which is false in the meaning.")
    if second_opinion(proof).values is not None:
        raise NoProof("There is a proof, but the meaning refutes it. See what check_model says.")


def normalise(problem: Problem) -> Comparison:
    """See whether the sides are equal by the laws of wires, which hold in every meaning."""
    if NormalForm(problem.left) != NormalForm(problem.right):
        raise Undecided("The normal forms differ.")
    return Comparison(True, "", sympy.S.One)
