"""Deciding by path sums, where every wire holds a bit.

A diagram is a sum over hidden bits of a product of numbers, each raised to a Boolean polynomial.
The hidden bits are summed away by rewriting, as in Amy, *Towards large-scale functional
verification of universal quantum circuits* (arXiv:1805.06908), with any numbers for roots of unity.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from scalable_props.algebra.numbers.values import TOLERANCE
from scalable_props.algebra.polynomials import Polynomials, room
from scalable_props.deciding.amplitudes import differ, worked_out
from scalable_props.deciding.problems import Problem
from scalable_props.deciding.sides import Side
from scalable_props.deciding.verdicts import Comparison
from scalable_props.errors import Undecided
from scalable_props.limits import reserve_boxes
from scalable_props.semantics.sums.differences import telling_points
from scalable_props.semantics.sums.moments import Moments
from scalable_props.semantics.sums.summation import Sum


def sum_paths(problem: Problem) -> Comparison:
    """Sum over the hidden variables of each side, and compare the functions that are left."""
    attempt = problem.overruns.get(sum_paths, 0)
    with room(problem.n_boundary + sum(len(side.steps.steps) for side in problem.sides)):
        sums, places = sums_of(problem, problem.sides, attempt)
        if len(sums[0].hidden) == len(sums[1].hidden) > 0:
            alike = [total.renumbered() for total in sums]
            points, error = telling(problem, alike)
            if len(points) == 1:
                x, y = (total.at(points[0]) for total in alike)
                if not (x.is_zero() or y.is_zero()) and (problem.up_to_scalar or x.equals(y)):
                    with suppress(Undecided):
                        if verdict := problem.proportional(x, y, error):
                            return verdict
                problem.ratio = None  # Both sums may yet be zero.
        for total in sums:
            total.sum_all()
        points, error = telling(problem, sums)
        xs, ys = ([total.at(point) for point in points] for total in sums)
        is_flat = all(total.is_flat() for total in sums)
    points = [sum((x >> v & 1) << i for i, v in enumerate(places)) << 1 | 1 for x in points]
    known, verdict = problem.distance, problem.judged(points, xs, ys, is_flat, error)
    if verdict or not problem.has_floats or problem.symbols:
        return verdict
    for xs, ys in worked_out(problem.sides, points):  # Their errors allow for what was rounded.
        if differ(xs, ys):
            return problem.different(points, xs, ys)
    problem.distance = known
    raise Undecided("The difference that it finds may come of rounding.")


def sums_of(problem: Problem, sides: Sequence[Side], attempt: int) -> tuple[list[Sum], list[int]]:
    """The sum of each side, and the variable of each boundary wire.

    The order of the variables suits the longer side, or the other one if that has been tried.
    """
    guide = sorted(sides, key=lambda side: -len(side.steps.steps))[attempt % 2]
    n_in, places = guide.n_in, list(range(problem.n_boundary))
    for variable, wire in enumerate(guide.steps.input_order()):
        places[wire] = variable
    moments, sums = Moments(ring := Polynomials(len(places))), []
    boundary = [ring.variable(v) for v in places]
    for side in sides:
        sums.append(total := Sum(moments, side.labels, min(problem.limit, TOLERANCE)))
        side.steps.run(total, boundary[:n_in])
        side.steps.finish(total, boundary[n_in:])
    return sums, places


def telling(problem: Problem, sums: Sequence[Sum]) -> tuple[list[int], float]:
    """The points that tell two sums apart, and how much was rounded away to find them."""
    # Where terms are still to cancel, a small change in each may be a large one in all.
    is_final = not any(total.is_renumbered for total in sums)
    reach = problem.limit if is_final else min(problem.limit, TOLERANCE)
    rounds_all = is_final and problem.tolerance is not None
    points, error = telling_points(sums[0], sums[1], reach, rounds_all)
    return points, error + sums[0].slack + sums[1].slack


def sample_paths(problem: Problem) -> Comparison:
    """Follow one path from each of a few basis states, and compare the entries where it ends."""
    return problem.sampled(_path_ends(problem, 3), lambda side: side.by_path_sum)


def sample_more_paths(problem: Problem) -> Comparison:
    """Like `sample_paths`, with 30 basis states in place of 3."""
    return problem.sampled(_path_ends(problem, 30), lambda side: side.by_path_sum)


def _path_ends(problem: Problem, count: int) -> Iterator[int]:
    rng, seen = random.Random(0), set()
    reserve_boxes(problem.census.wires, "A path sum")
    for inputs in islice(basis_states(problem), len(problem.hints) + count):
        for side in problem.sides:
            if (point := side.point(inputs, _some_output(side, inputs, rng))) not in seen:
                seen.add(point)
                yield point


def _some_output(side: Side, inputs: int, rng: random.Random) -> int:
    with side.pinned(inputs) as total:
        if total.is_zero:
            return 0
        path, known = rng.getrandbits(max(total.hidden, default=0) + 1), dict[int, int]()
        values = (total.ring.at(total.wires[wire], path, known) for wire in side.steps.outputs)
        return sum(bit << i for i, bit in enumerate(values))


def basis_states(problem: Problem) -> Iterator[int]:
    """The hints, and then random ones. A gate with many controls needs mostly ones, or zeros."""
    n, rng = problem.a.n_in, random.Random(0)
    yield from problem.hints
    while True:
        x, y, z, w = (rng.getrandbits(n) for _ in range(4))
        yield from (x, y, (1 << n) - 1, z | w | x, w, 0, y & z, z, x | y)
