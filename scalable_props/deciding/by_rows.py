"""Deciding by row reduction for linear generators, and by columns where states stay sparse."""

from __future__ import annotations

import random

from scalable_props.deciding.by_contraction import by_entries
from scalable_props.deciding.problems import Problem
from scalable_props.deciding.verdicts import Comparison

_INPUTS = 12
"""How many random basis states are followed, besides those that have one digit throughout."""


def reduce_rows(problem: Problem) -> Comparison:
    """Compare the subspaces of the two sides, and the numbers that they have on them."""
    a, b = (side.linear for side in problem.sides)
    is_zero = a.scalar.is_zero(), b.scalar.is_zero()
    points = [] if all(is_zero) else [problem.a.point_of([0] * problem.n_boundary)]
    if not any(is_zero) and (digits := a.beyond(b) or b.beyond(a)):
        points.append(problem.a.point_of(digits))
    return by_entries(problem, points, lambda side: side.by_rows, is_flat=True)


def sample_columns(problem: Problem) -> Comparison:
    """Follow a few basis states through both sides, and compare all the entries that they reach."""
    rng, shape = random.Random(0), problem.a.shape[: problem.a.n_in]
    inputs = [tuple(rng.randrange(n) for n in shape) for _ in range(_INPUTS)]
    inputs += [tuple(min(digit, n - 1) for n in shape) for digit in (0, 1, max(shape, default=0))]
    points = (
        problem.a.point_of(given + found)
        for given in dict.fromkeys(inputs)
        for found in problem.a.column(given) | problem.b.column(given)
    )
    return problem.sampled(points, lambda side: side.by_column)
