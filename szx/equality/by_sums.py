"""The methods that use path sums with non-linear terms."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from scalable_props.algebra.polynomials import Polynomials, room
from scalable_props.algebra.values import TOLERANCE, Value
from scalable_props.errors import Undecided
from scalable_props.limits import reserve_boxes
from scalable_props.semantics.sums.differences import telling_points
from scalable_props.semantics.sums.moments import Moments
from scalable_props.semantics.sums.summation import Sum
from szx.circuits.diagrams import Unitary
from szx.circuits.program import Program
from szx.equality.by_cancelling import by_number
from szx.equality.by_simulating import basis_states, product
from szx.equality.entries import differ, worked_out
from szx.equality.problems import Problem, least_norm
from szx.equality.sides import Side, by_path_sum
from szx.equality.verdicts import Comparison


def sum_paths(problem: Problem) -> Comparison:
    """Sum over the hidden variables of each side, and compare the functions that are left."""
    attempt = problem.overruns.get(sum_paths, 0)
    with room(problem.n_boundary + sum(len(side.steps.steps) for side in problem.sides)):
        sums, places = _sums(problem, problem.sides, attempt)
        if len(sums[0].hidden) == len(sums[1].hidden) > 0:
            alike = [total.renumbered() for total in sums]
            points, error = _telling(problem, alike)
            if len(points) == 1:
                x, y = (total.at(points[0]) for total in alike)
                if not (x.is_zero() or y.is_zero()) and (problem.up_to_scalar or x.equals(y)):
                    with suppress(Undecided):
                        if verdict := problem.proportional(x, y, error):
                            return verdict
                problem.ratio = None  # Both sums may yet be zero.
        for total in sums:
            total.sum_all()
        points, error = _telling(problem, sums)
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


def sum_product(problem: Problem) -> Comparison:
    """Sum over the paths of ``b† a``, in which more may cancel than in either circuit."""
    both, labels = product(problem), problem.a.labels
    sides = Side(Unitary(both), labels), Side(Unitary(Program(both.n_qubits, [])), labels)
    with room(problem.n_boundary + len(sides[0].steps.steps)):
        sums, places = _sums(problem, sides, 0)
        if sums[0].hidden:
            raise Undecided(f"One circuit after the other leaves {len(sums[0].hidden)} variables.")
        points, error = _telling(problem, sums)
        if len(points) == 1:
            return by_number(problem, sums[0].at(points[0]), error)
        if problem.tolerance is not None and not problem.symbols:
            xs, ys = ([total.at(point) for point in points] for total in sums)
            bound = least_norm(xs, ys, Value(), Value(), problem.up_to_scalar)
            problem.distance = max(problem.distance, bound - error - problem.rounding)
    inputs = places[: both.n_qubits]
    problem.hints.extend([sum((x >> v & 1) << i for i, v in enumerate(inputs)) for x in points])
    raise Undecided("One circuit after the other is no number.")


def _sums(problem: Problem, sides: Sequence[Side], attempt: int) -> tuple[list[Sum], list[int]]:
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


def _telling(problem: Problem, sums: Sequence[Sum]) -> tuple[list[int], float]:
    # Where terms are still to cancel, a small change in each may be a large one in all.
    is_final = not any(total.is_renumbered for total in sums)
    reach = problem.limit if is_final else min(problem.limit, TOLERANCE)
    rounds_all = is_final and problem.tolerance is not None
    points, error = telling_points(sums[0], sums[1], reach, rounds_all)
    return points, error + sums[0].slack + sums[1].slack


def sample_paths(problem: Problem) -> Comparison:
    """Follow one path from each of a few basis states, and compare the entries where it ends."""
    return problem.sampled(_path_ends(problem, 3), by_path_sum)


def sample_more_paths(problem: Problem) -> Comparison:
    """The same from many."""
    return problem.sampled(_path_ends(problem, 30), by_path_sum)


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
