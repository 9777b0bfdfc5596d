"""`equal` and `compare`: the one entrance to every way of settling an equation."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import cache

import sympy

from scalable_props import Diagram, NoProof, Proof, TooLarge, TypeMismatch, Undetermined
from scalable_props.algebra import entailment
from scalable_props.algebra.facts import doubtful_factors
from scalable_props.algebra.sizes import symbols_of
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.laws import Law
from scalable_props.rewriting.promises import promise_of
from scalable_props.syntax.diagram import check_parallel
from szx.calculus import SZX
from szx.equality.domains import Divisors, are_defined, divisors, is_invertible, listed, parameters
from szx.equality.estimates import cancellation
from szx.equality.symbols import all_cases, settle
from szx.equality.values import TOLERANCE, Undecided, has_float
from szx.equality.verdicts import FEW, Comparison
from szx.proving.strategy import by_elimination, counterexample, proportional, prove


def compare(
    a: Diagram, b: Diagram, up_to_scalar: bool = False, assume: Iterable[Assumption] = ()
) -> Comparison:
    """The verdict on two diagrams of one type, with its method, scalar ratio and witness.

    With symbols, equal means defined at the same values, and equal at all of those.
    ``up_to_scalar`` allows any factor but zero. ``assume`` leaves only the values at which some
    side conditions hold, as in `prove`. Raises `Undecided` rather than guess.

    >>> from szx import H, Id, Scalar
    >>> print(compare(Scalar(2) @ H(3) >> H(3), Id(3)))
    different (Clifford, exactly); ratio 2; <000|.|000> is 2 against 1
    """
    check_parallel(a, b)
    if a.theory and a.theory.prop.name == "Mixed":
        from szx.mixed import double

        a, b = double(a), double(b)
    if (theory := a.theory or b.theory or SZX) != SZX:
        raise TypeMismatch(
            f"Only SZX diagrams are compared here, and these are of {theory.prop.name}."
        )
    a, b = (x if x.theory else SZX.id() @ x for x in (a, b))
    ours, theirs = parameters(a), parameters(b)
    left, right = divisors(ours), divisors(theirs)
    tolerance = None
    if any(map(has_float, ours | theirs)):  # A proof may multiply any sum out by a float.
        tolerance = max(TOLERANCE, *map(cancellation, ours | theirs))
    facts = SZX.derive(a @ b, assume).assumptions if assume else ()
    if facts and symbols_of(a, b) or any(isinstance(fact, Law) for fact in facts):
        verdict = _assuming(a, b, bool(up_to_scalar), left | right, tolerance, facts)
    else:
        verdict = _where_defined(a, b, bool(up_to_scalar), left | right, tolerance)
    if verdict.method == "proof" and (verdict.tolerance or 0) > 1 / 2:
        raise Undecided("Rounding error swamps a sum of numbers. Write them all exactly.")
    if verdict and (lone := [x for x in left ^ right if _may_vanish(x, facts)]):
        raise Undecided(
            f"The sides agree where both are defined, but just one of them needs {listed(lone)} "
            "not to be zero. Declare the symbols nonzero or positive, or give them values."
        )
    return verdict


def _may_vanish(divisor: sympy.Expr, facts: tuple[Assumption, ...]) -> bool:
    if entailment.entails(facts, entailment.nonzero(divisor)):
        return False
    cases = all_cases([divisor], sorted(divisor.free_symbols, key=str))
    return not cases or not all(are_defined(frozenset([divisor]), values) for values in cases)


def _proved(
    proof: Proof, nonzero: Divisors, tolerance: float | None, facts: tuple[Assumption, ...] = ()
) -> Comparison:
    if needed := [x for x in proof.assumptions if x not in facts and not _follows(x, nonzero)]:
        raise NoProof(f"The proof that was found assumes {listed(needed)}.")
    rounding = tolerance if proof.exact else TOLERANCE
    return Comparison(True, "proof", sympy.S.One, tolerance=rounding, proof=proof)


def _assuming(
    a: Diagram,
    b: Diagram,
    up_to_scalar: bool,
    nonzero: Divisors,
    tolerance: float | None,
    facts: tuple[Assumption, ...],
) -> Comparison:
    """The verdict at those of the values where the facts hold too."""
    ratio = proportional(a, b, facts) if up_to_scalar else None
    if ratio is not None and is_invertible(ratio, nonzero):
        return Comparison(True, "proof", ratio, tolerance=tolerance)
    try:
        return _proved(prove(a, b, facts), nonzero, tolerance, facts)
    except NoProof as error:
        failure = error
    if not any(isinstance(fact, Law) and not promise_of(fact) for fact in facts):
        found = counterexample(a, b, facts, up_to_scalar)
        if found is not None and found.witness and are_defined(nonzero, found.witness.values):
            return found
    with suppress(Undecided):
        if verdict := _where_defined(a, b, up_to_scalar, nonzero, tolerance):
            return verdict
    raise Undecided(f"Under these assumptions nothing is settled. {failure}")


def _where_defined(
    a: Diagram, b: Diagram, up_to_scalar: bool, nonzero: Divisors, tolerance: float | None
) -> Comparison:
    """The verdict at the values that make none of ``nonzero`` zero."""

    @cache
    def by_proof() -> Comparison | None:
        if a.n_boxes + b.n_boxes > FEW:
            return None
        ratio = proportional(a, b) if up_to_scalar else None
        if ratio is not None and is_invertible(ratio, nonzero):
            return Comparison(True, "proof", ratio, tolerance=tolerance)
        with suppress(Undetermined, TooLarge, NoProof):
            if proof := by_elimination(a, b):
                return _proved(proof, nonzero, tolerance)
        return None

    try:
        return settle(a, b, up_to_scalar, by_proof)
    except Undecided:
        if (found := by_proof()) is None:
            raise
        return found
    except TooLarge as error:
        if (found := by_proof()) is None:
            raise Undecided(f"{error} Block elimination did not find a proof either.") from None
        return found
    except Undetermined as error:  # The sizes or the matrices are symbolic.
        reason = str(error)
    if up_to_scalar and (found := by_proof()) is not None:
        return found
    found = counterexample(a, b, (), up_to_scalar)
    if found is not None and found.witness and are_defined(nonzero, found.witness.values):
        return found
    try:
        return _proved(prove(a, b), nonzero, tolerance)
    except NoProof as error:
        tried = "No proof was found, and no counterexample." if up_to_scalar else error
        raise Undecided(f"{reason}\n{tried}") from None


def equal(
    a: Diagram, b: Diagram, up_to_scalar: bool = False, assume: Iterable[Assumption] = ()
) -> bool:
    """Whether two diagrams have the same matrix. Raises `Undecided` rather than guess.

    >>> from szx import Matrix, Z
    >>> A = [[1, 1, 0], [0, 1, 1]]
    >>> equal(Matrix(A) >> Z(1, 2, size=2), Z(1, 2, size=3) >> Matrix(A) @ Matrix(A))
    True
    """
    return compare(a, b, up_to_scalar, assume).equal


def _follows(assumption: object, nonzero: Divisors) -> bool:
    """Whether what a proof assumes holds wherever these are not zero."""
    if not isinstance(assumption, sympy.Ne):
        return False
    return doubtful_factors(assumption.lhs - assumption.rhs) <= nonzero
