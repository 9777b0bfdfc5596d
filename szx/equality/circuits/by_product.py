"""The path sum of a miter: one circuit after the inverse of another.

Equal circuits leave the identity. This is the equivalence check of Amy (arXiv:1805.06908).
"""

from __future__ import annotations

from scalable_props.algebra.numbers.values import Value
from scalable_props.algebra.polynomials import room
from scalable_props.deciding.by_sums import sums_of, telling
from scalable_props.deciding.verdicts import Comparison
from scalable_props.errors import Undecided
from szx.circuits.diagrams import Unitary
from szx.circuits.program import Program
from szx.equality.circuits.by_cancelling import by_number
from szx.equality.circuits.by_simulating import product
from szx.equality.problems import QubitProblem, least_norm
from szx.equality.sides import QubitSide


def sum_product(problem: QubitProblem) -> Comparison:
    """Sum over the paths of ``b† a``, in which more may cancel than in either circuit."""
    both, labels = product(problem), problem.a.labels
    sides = QubitSide(Unitary(both), labels), QubitSide(Unitary(Program(both.n_qubits, [])), labels)
    with room(problem.n_boundary + len(sides[0].steps.steps)):
        sums, places = sums_of(problem, sides, 0)
        if sums[0].hidden:
            raise Undecided(f"One circuit after the other leaves {len(sums[0].hidden)} variables.")
        points, error = telling(problem, sums)
        if len(points) == 1:
            return by_number(problem, sums[0].at(points[0]), error)
        if problem.tolerance is not None and not problem.symbols:
            xs, ys = ([total.at(point) for point in points] for total in sums)
            bound = least_norm(xs, ys, Value(), Value(), problem.up_to_scalar)
            problem.distance = max(problem.distance, bound - error - problem.rounding)
    inputs = places[: both.n_qubits]
    problem.hints.extend([sum((x >> v & 1) << i for i, v in enumerate(inputs)) for x in points])
    raise Undecided("One circuit after the other is no number.")
