"""The methods that start from the reduced forms of the two sides."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from scalable_props.algebra.numbers.values import Value
from scalable_props.deciding.amplitudes import FEW, differ
from scalable_props.deciding.by_contraction import (
    by_entries,
    contract_within,
    float_points,
    in_floats,
)
from scalable_props.deciding.domains import is_invertible
from scalable_props.deciding.verdicts import Comparison
from scalable_props.errors import Undecided
from szx.equality.clifford import interference
from szx.equality.clifford.polynomial import telling_points
from szx.equality.clifford.residue import amplitude_at
from szx.equality.problems import QubitProblem


def reduce(problem: QubitProblem) -> Comparison:
    """Reduce both sides, and see whether that leaves the same sum."""
    a, b = problem.a.reduced, problem.b.reduced
    problem.is_reduced = True
    if not (a.hidden or b.hidden):
        raise Undecided("It leaves no interference.")
    if interference.same_sum(a, b):
        is_same = problem.is_same(a.scalar, b.scalar)
        ratio = Value.rest if is_same else a.scalar.over(b.scalar)
        if (
            is_same
            or problem.up_to_scalar
            and (ratio.is_number or is_invertible(ratio, problem.nonzero))
        ):
            tolerance = (a.scalar * b.scalar).tolerance
            distance = (tolerance or 0) + problem.rounding
            return Comparison(True, "", ratio, tolerance=tolerance, distance=distance)
    hidden = a.hidden.bit_count(), b.hidden.bit_count()
    raise Undecided("It leaves {} and {} interfering variables.".format(*hidden))


def clifford(problem: QubitProblem) -> Comparison:
    """Compare two Clifford diagrams by their reduced forms, which are canonical."""
    return phase_polynomial(problem)


def phase_polynomial(problem: QubitProblem) -> Comparison:
    """Compare the spaces, and then the phases on them."""
    points = telling_points(problem.a.reduced, problem.b.reduced)
    verdict = _judged(problem, points, is_flat=True)
    if not verdict and len(points) > 1 and problem.circuits and problem.is_clifford:
        problem.distance = max(problem.distance, 0.7)  # No two Cliffords are nearer than that.
    return verdict


def contract(problem: QubitProblem) -> Comparison:
    """Work out every entry of both sides in floating point."""
    if problem.tolerance is not None and problem.circuits is None:
        return contract_within(problem)
    points = float_points(problem, [side.entries(exact=False) for side in problem.sides])
    verdict = in_floats(_judged(problem, points), points)
    if verdict and problem.circuits:  # The operator norm may add up a whole row.
        return replace(verdict, distance=(verdict.tolerance or 0) * 2**problem.a.n_in)
    return verdict


def sample(problem: QubitProblem) -> Comparison:
    """Look at a few entries at which the reduced forms may not be zero."""
    return _confirmed(problem, interference.by_sampling(problem.a.reduced, problem.b.reduced))


def overlap_exactly(problem: QubitProblem) -> Comparison:
    """Compare inner products, if they can be found exactly."""
    forms = problem.a.reduced, problem.b.reduced
    return _judged(problem, interference.Overlaps(*forms).exactly(*forms))


def overlap(problem: QubitProblem) -> Comparison:
    """Find a difference from inner products. In floating point they never show that there is none.

    A norm sums over all the entries, and so overlooks a gate with many controls.
    """
    forms = problem.a.reduced, problem.b.reduced
    if len(points := interference.Overlaps(*forms)(*forms)) < 2:
        return problem.sampled(points, lambda side: side.blurred)
    return _confirmed(problem, points)


def _confirmed(problem: QubitProblem, points: list[int]) -> Comparison:
    """The verdict from two entries that seem out of proportion.

    They may be far smaller than the rest. With floats, their gap must therefore be more than
    could come of moving each angle within the tolerance.
    """
    if not problem.has_floats or problem.symbols:
        return _judged(problem, points)
    return problem.sampled(points, lambda side: side.blurred)


def _judged(problem: QubitProblem, points: list[int], is_flat: bool = False) -> Comparison:
    if any(side.in_szx is None for side in problem.sides):
        return by_entries(problem, points, lambda side: side.as_written)
    before = problem.distance, problem.ratio
    verdict = by_entries(problem, points, lambda side: partial(amplitude_at, side.reduced), is_flat)
    if verdict and problem.has_floats:
        return replace(verdict, distance=(verdict.distance or 0) + problem.rounding)
    if not (problem.has_floats and _may_be_rounding(problem, verdict)):
        return verdict
    problem.distance, problem.ratio = before
    points = float_points(problem, [x.entries(False, as_written=True) for x in problem.sides])
    verdict = in_floats(by_entries(problem, points, lambda side: side.as_written), points)
    return replace(verdict, method="contraction")


def _may_be_rounding(problem: QubitProblem, verdict: Comparison) -> bool:
    """Whether a difference may come only of the floats that reduction took to be exact."""
    if not verdict.witness or problem.symbols:
        return False
    forms = [side.reduced for side in problem.sides]
    if problem.up_to_scalar:
        if any(x.is_zero and x.doubt.estimate and x.source.n_boxes <= FEW for x in forms):
            return True
    points = [problem.a.read(*state) for state in verdict.witness.states]
    return not differ(*([side.by_reduction(point) for point in points] for side in problem.sides))
