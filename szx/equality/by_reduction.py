"""The methods that start from the reduced forms of the two sides."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from scalable_props.algebra.values import TOLERANCE, Value
from scalable_props.errors import Undecided
from szx.equality import interference
from szx.equality.domains import is_invertible
from szx.equality.entries import FEW, differ, point_of
from szx.equality.polynomial import telling_points
from szx.equality.problems import Problem, relative
from szx.equality.residue import amplitude_at
from szx.equality.sides import Side, as_written, blurred, by_reduction
from szx.equality.verdicts import Comparison


def reduce(problem: Problem) -> Comparison:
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


def clifford(problem: Problem) -> Comparison:
    """Compare the canonical forms."""
    return phase_polynomial(problem)


def phase_polynomial(problem: Problem) -> Comparison:
    """Compare the spaces, and then the phases on them."""
    points = telling_points(problem.a.reduced, problem.b.reduced)
    verdict = _judged(problem, points, is_flat=True)
    if not verdict and len(points) > 1 and problem.circuits and problem.census.is_clifford:
        problem.distance = max(problem.distance, 0.7)  # No two Cliffords are nearer than that.
    return verdict


def contract_exactly(problem: Problem) -> Comparison:
    """Work out every entry of both sides."""
    sides = [side.entries(exact=True) for side in problem.sides]
    points = interference.by_exact_entries(sides)
    return _by_entries(
        problem, points, lambda side, point: sides[side is problem.b][_index(side, point)]
    )


def contract(problem: Problem) -> Comparison:
    """The same in floating point."""
    if problem.tolerance is not None and problem.circuits is None:
        return _contract_within(problem)
    points = interference.by_float_entries([side.entries(exact=False) for side in problem.sides])
    verdict = _rounded(_judged(problem, points), points, TOLERANCE)
    if verdict and problem.circuits:  # The operator norm may add up a whole row.
        return replace(verdict, distance=(verdict.tolerance or 0) * 2**problem.a.n_in)
    return verdict


def sample(problem: Problem) -> Comparison:
    """Look at a few entries at which the reduced forms may not be zero."""
    return _confirmed(problem, interference.by_sampling(problem.a.reduced, problem.b.reduced))


def overlap_exactly(problem: Problem) -> Comparison:
    """Compare inner products, if they can be found exactly."""
    forms = problem.a.reduced, problem.b.reduced
    return _judged(problem, interference.Overlaps(*forms).exactly(*forms))


def overlap(problem: Problem) -> Comparison:
    """Find a difference from inner products. In floating point they never show that there is none.

    A norm sums over all the entries, and so overlooks a gate with many controls.
    """
    forms = problem.a.reduced, problem.b.reduced
    if len(points := interference.Overlaps(*forms)(*forms)) < 2:
        return problem.sampled(points, blurred)
    return _confirmed(problem, points)


def _confirmed(problem: Problem, points: list[int]) -> Comparison:
    """The verdict from two entries that seem out of proportion.

    They may be far smaller than the rest. With floats, their gap must therefore be more than
    could come of moving each angle within the tolerance.
    """
    if not problem.has_floats or problem.symbols:
        return _judged(problem, points)
    return problem.sampled(points, blurred)


def _rounded(verdict: Comparison, points: Sequence[int], tolerance: float) -> Comparison:
    """A difference rests on its witness alone, however that was found."""
    if len(points) > 1 or not tolerance:
        return verdict
    return replace(verdict, tolerance=max(tolerance, verdict.tolerance or 0), distance=None)


def _index(side: Side, point: int) -> int:
    return int("0" + f"{point >> 1 | 1 << side.n_in + side.n_out:b}"[:0:-1], 2)


def _by_entries(
    problem: Problem, points: list[int], read: Callable[[Side, int], Value], is_flat: bool = False
) -> Comparison:
    xs, ys = ([read(side, point) for point in points] for side in problem.sides)
    return problem.judged(points, xs, ys, is_flat)


def _judged(problem: Problem, points: list[int], is_flat: bool = False) -> Comparison:
    if any(side.in_szx is None for side in problem.sides):
        return _by_entries(problem, points, as_written)
    before = problem.distance, problem.ratio
    verdict = _by_entries(problem, points, lambda side, at: amplitude_at(side.reduced, at), is_flat)
    if verdict and problem.has_floats:
        return replace(verdict, distance=(verdict.distance or 0) + problem.rounding)
    if not (problem.has_floats and _may_be_rounding(problem, verdict)):
        return verdict
    problem.distance, problem.ratio = before
    points = interference.by_float_entries(
        [x.entries(False, as_written=True) for x in problem.sides]
    )
    verdict = _rounded(_by_entries(problem, points, as_written), points, TOLERANCE)
    return replace(verdict, method="contraction")


def _may_be_rounding(problem: Problem, verdict: Comparison) -> bool:
    """Whether a difference may come only of the floats that reduction took to be exact."""
    if not verdict.witness or problem.symbols:
        return False
    forms = [side.reduced for side in problem.sides]
    if problem.up_to_scalar:
        if any(x.is_zero and x.doubt.estimate and x.source.n_boxes <= FEW for x in forms):
            return True
    points = [point_of(problem.a, *state) for state in verdict.witness.states]
    return not differ(*([by_reduction(side, point) for point in points] for side in problem.sides))


def _contract_within(problem: Problem) -> Comparison:
    """Measure the largest difference between entries, against the largest entry."""
    a, b = sides = [side.entries(False, as_written=True) for side in problem.sides]
    i, j = (int(np.abs(side.array).argmax()) for side in sides)
    if a[i].is_zero() or b[j].is_zero():
        points = interference.by_float_entries(sides)
        return _rounded(_by_entries(problem, points, as_written), points, TOLERANCE)
    xs, ys = a.array / a.array[i], b.array / b.array[j]
    noise = a.error / abs(a.array[i]) + b.error / abs(b.array[j])
    u, v = (1, np.vdot(ys, xs) / np.vdot(ys, ys)) if problem.up_to_scalar else relative(a[i], b[j])
    gaps = np.abs(u * xs - v * ys)
    if (distance := float(gaps.max()) + noise) <= problem.limit:
        ratio = (
            (a[i] * Value.of(Value.rest * complex(v))).over(b[j])
            if problem.up_to_scalar
            else Value.rest
        )
        return Comparison(True, "", ratio, tolerance=problem.limit, distance=distance)
    indices = [int(gaps.argmax())]
    if problem.up_to_scalar:
        gaps = np.abs(xs * ys[i] - ys) / (abs(ys[i]) + np.abs(ys) + noise + 1e-300)
        indices, gaps = [i, int(gaps.argmax())], gaps / (1 + gaps)
    entries = [[side[k] for k in indices] for side in sides]
    if not differ(*entries):
        raise Undecided("Rounding error hides whether they are within the tolerance.")
    problem.distance = max(problem.distance, float(gaps.max()) - noise)
    return problem.different(
        [_index(problem.a, k << 1) << 1 | 1 for k in indices], entries[0], entries[1]
    )
