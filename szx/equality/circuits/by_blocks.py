"""Measuring the distance between two circuits, from the eigenvalues of small blocks."""

from __future__ import annotations

import cmath
import math
from dataclasses import replace

import numpy as np
from flint import acb

from scalable_props.algebra.numbers.estimates import Estimate
from scalable_props.algebra.numbers.values import TOLERANCE, Value
from scalable_props.deciding.problems import relative
from scalable_props.deciding.verdicts import Comparison
from scalable_props.errors import Undecided
from scalable_props.limits import need
from szx.circuits.blocks import Blocks
from szx.circuits.matrices import Array
from szx.equality.circuits.by_cancelling import by_number, reaches, unseen
from szx.equality.problems import QubitProblem


def multiply_blocks(problem: QubitProblem) -> Comparison:
    """Multiply ``b† a`` out in blocks, and measure how far its eigenvalues are spread."""
    assert problem.circuits
    for reach in reaches(problem.limit):
        blocks = Blocks(*problem.circuits, reach / (1 if problem.tolerance is None else 8))
        if problem.tolerance is None or blocks.error <= problem.limit / 2:
            break
    centre, most, least, worst = blocks.phase, 0.0, 0.0, 0
    limit = problem.limit + (blocks.error if problem.tolerance is None else -blocks.error)
    for qubits, matrix in blocks.squares():
        middle, spread, is_tight, index = _eigenvalues(matrix, limit)
        centre, most, least = (
            centre * middle,
            most + spread,
            least + spread * (1 if is_tight else 0),
        )
        worst |= sum((index >> i & 1) << q for i, q in enumerate(reversed(qubits)))
    if most <= limit:
        error = most + blocks.error
        verdict = by_number(problem, Value(estimate=Estimate.around(acb(centre), error)), error)
        if verdict and problem.tolerance is None:
            return replace(verdict, tolerance=max(TOLERANCE, error))
        if not verdict or (verdict.distance or 0) <= problem.limit:
            return verdict
    problem.hints.extend([worst, 0, (1 << blocks.n) - 1 ^ worst])
    distance = math.sin(min(least, math.pi / 2))
    if not problem.up_to_scalar and least < 1:
        u, v = relative(*(x.scalar for x in problem.circuits))
        distance = max(abs(u * centre * cmath.exp(1j * k * least) - v) for k in (1, -1)) - (
            most - least
        )
    if (distance if most <= limit else min(distance, least)) <= blocks.error + TOLERANCE:
        raise Undecided(f"They are at most {most + blocks.error:.2g} apart, up to a number.")
    return unseen(
        problem, "one times the inverse of the other is no number", blocks.error, distance
    )


def _eigenvalues(matrix: Array, limit: float) -> tuple[complex, float, bool, int]:
    """The middle of an arc that holds them, half its angle, if that is tight, and a bad column."""
    mean = complex(np.trace(matrix)) / len(matrix)
    middle = mean / abs(mean) if abs(mean) > 1e-3 else 1
    sizes = np.abs(matrix - middle * np.identity(len(matrix)))
    bound = min(float(np.linalg.norm(sizes)), math.sqrt(sizes.sum(0).max() * sizes.sum(1).max()))
    worst = int((sizes**2).sum(0).argmax())
    if len(matrix) > 64 and (bound <= limit / 4 or len(matrix) > 1024):
        return middle, 2 * math.asin(min(bound / 2, 1)), False, worst
    need(3e-9 * len(matrix) ** 3)
    angles = np.sort(np.angle(np.linalg.eigvals(matrix) / middle))
    holes = np.diff(angles, append=angles[0] + math.tau)
    start = angles[(holes.argmax() + 1) % len(angles)]
    spread = (
        float(
            (angles[-1] - angles[0])
            if holes.argmax() == len(angles) - 1
            else math.tau - holes.max()
        )
        / 2
    )
    return middle * cmath.exp(1j * (start + spread)), spread, True, worst
