"""Deciding by tensor network contraction: every entry of both sides, whatever the wires hold."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from scalable_props.algebra.numbers.values import TOLERANCE, Value
from scalable_props.deciding.amplitudes import differ
from scalable_props.deciding.entries import Entries, telling_exactly, telling_in_floats
from scalable_props.deciding.problems import Problem, relative
from scalable_props.deciding.sides import Reader, Side
from scalable_props.deciding.verdicts import Comparison
from scalable_props.errors import Undecided


def contract_exactly(problem: Problem) -> Comparison:
    """Work out every entry of both sides with exact numbers."""
    sides = [side.entries(exact=True) for side in problem.sides]
    points = [problem.a.point_at(i) for i in telling_exactly(sides)]
    return by_entries(problem, points, _looked_up(problem, sides))


def contract(problem: Problem) -> Comparison:
    """Work out every entry of both sides in floating point."""
    if problem.tolerance is not None:
        return contract_within(problem)
    points = float_points(problem, sides := [side.entries(exact=False) for side in problem.sides])
    return in_floats(by_entries(problem, points, _looked_up(problem, sides)), points)


def _looked_up(problem: Problem, sides: Sequence[Entries]) -> Callable[[Side], Reader]:
    return lambda side: lambda point: sides[side is problem.b][side.index(point)]


def float_points(problem: Problem, sides: Sequence[Entries]) -> list[int]:
    """The points that tell two contractions in floating point apart."""
    return [problem.a.point_at(i) for i in telling_in_floats(sides)]


def by_entries(
    problem: Problem, points: list[int], reader: Callable[[Any], Reader], is_flat: bool = False
) -> Comparison:
    """`Problem.judged`, with the entries that ``reader(side)`` works out."""
    xs, ys = (list(map(reader(side), points)) for side in problem.sides)
    return problem.judged(points, xs, ys, is_flat)


def in_floats(verdict: Comparison, points: Sequence[int]) -> Comparison:
    """Give a verdict the tolerance of floats, unless two entries of its witness settle it."""
    if len(points) > 1:
        return verdict
    return replace(verdict, tolerance=max(TOLERANCE, verdict.tolerance or 0), distance=None)


def contract_within(problem: Problem) -> Comparison:
    """Measure the largest difference between entries, against the largest entry."""
    a, b = sides = [side.entries(False, as_written=True) for side in problem.sides]
    i, j = (int(np.abs(side.array).argmax()) for side in sides)
    if a[i].is_zero() or b[j].is_zero():
        points = float_points(problem, sides)
        return in_floats(by_entries(problem, points, lambda side: side.as_written), points)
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
    return problem.different([problem.a.point_at(k) for k in indices], entries[0], entries[1])
