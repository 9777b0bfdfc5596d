"""The methods for two circuits: diagrams that are seen to be unitaries, times numbers."""

from __future__ import annotations

import cmath
import math
import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
from flint import acb

from scalable_props import Diagram
from scalable_props.algebra.estimates import Estimate
from scalable_props.algebra.values import ANGLE_ERROR, TOLERANCE, Value
from scalable_props.errors import Undecided
from scalable_props.limits import collector_paused
from scalable_props.progress import progress
from szx.circuits.blocks import Blocks
from szx.circuits.cancelling import Cancelled
from szx.circuits.columns import DENSE, Column, ExactColumn
from szx.circuits.diagrams import Unitary
from szx.circuits.leftovers import leftover
from szx.circuits.matrices import Array
from szx.circuits.phases import clifford_phase
from szx.circuits.program import Program, undone
from szx.circuits.turns import Turn
from szx.equality import sides
from szx.equality.domains import is_invertible
from szx.equality.entries import differ
from szx.equality.problems import Problem, relative
from szx.equality.values import phase_of
from szx.equality.verdicts import Comparison, Witness

_FINEST, _STEP = 1e-13, 32
"""What is rounded away is made smaller in these steps, until it adds up to little enough."""

NARROW = 12
"""On up to this many qubits, a dense state costs hardly more than a sparse one."""

_INPUTS = 12
"""How many basis states a simulation tries."""


@dataclass(frozen=True)
class Leftover(Witness):
    """A difference between circuits of which no entry could be worked out."""

    reason: str = ""
    is_scalar: bool = False

    def check(self, a: Diagram, b: Diagram) -> bool:
        """Cancel the circuits afresh, and say whether something is left."""
        from szx.equality.methods import (
            CANCELLING,
            decide,
        )  # The table lists this module's methods.

        left, right = (x.subs(self.values) if self.values else x for x in (a, b))
        with suppress(Undecided):
            return not decide(Problem(left, right, not self.is_scalar), CANCELLING)
        return False

    def describe(self) -> str:
        return f"no entry could be worked out, but {self.reason}"


def _unseen(problem: Problem, reason: str, error: float, distance: float) -> Comparison:
    problem.distance = max(problem.distance, distance - error)
    witness = Leftover((), (), (), reason=reason, is_scalar=problem.ratio is not None)
    return Comparison(False, "", problem.ratio, witness, max(error, TOLERANCE) if error else None)


def by_number(problem: Problem, number: Value, error: float) -> Comparison:
    """The verdict where ``b† a``, without the scalars, is this number."""
    assert problem.circuits
    x, y = problem.circuits[0].scalar * number, problem.circuits[1].scalar
    if (verdict := problem.proportional(x, y, error)) is not None:
        return verdict
    u, v = (0, 0) if problem.symbols else relative(x, y)
    rounding = max(error, x.tolerance or 0, y.tolerance or 0)
    return _unseen(problem, "they cancel to that ratio", rounding, abs(u - v))


def _phase(turn: Turn) -> Value:
    error = turn.n_floats * ANGLE_ERROR
    blur = Value(estimate=Estimate.around(acb(1), error, error) if error else None)
    return phase_of([turn.angle]) * blur


def _reaches(limit: float) -> Iterator[float]:
    yield limit
    while (limit := limit / _STEP) > _FINEST / _STEP:
        yield limit


def cancel(problem: Problem) -> Comparison:
    """Recognise both circuits, and cancel one against the inverse of the other."""
    if (a := problem.a.program) is None or (b := problem.b.program) is None:
        raise Undecided("The sides are not both seen to be circuits.")
    problem.circuits, attempts = (a, b), []
    for reach in _reaches(problem.limit):
        with collector_paused():
            attempts.append(found := Cancelled(a, b, reach, problem.tolerance is not None))
        if found.rotations.dropped <= (problem.limit if found.is_number else _FINEST * _STEP):
            break
    allowed = [
        x for x in attempts if problem.tolerance is None or x.rotations.dropped <= problem.limit
    ]
    found = min(allowed or attempts, key=lambda x: (len(list(x.rotations)), x.rotations.dropped))
    error, name = found.rotations.dropped, "Clifford" if a.is_clifford and b.is_clifford else ""
    if not found.is_number:
        problem.cancelled = found
        count = len(list(found.rotations))
        raise Undecided(
            f"It leaves {count} rotation{'s' * (count != 1)}"
            + ("." if found.tableau.is_identity else ", and a Clifford unitary.")
        )
    if problem.up_to_scalar and problem.is_brief:
        if not problem.symbols or all(
            is_invertible(x.scalar.rest, problem.nonzero) for x in (a, b)
        ):
            return Comparison(True, name, tolerance=error or None, distance=error)
    with collector_paused():
        phase = found.rotations.phase + clifford_phase(a.n_qubits, found.cliffords)
    return replace(by_number(problem, _phase(phase), error), method=name)


def settle_leftover(problem: Problem) -> Comparison:
    """Cancel the ends too, and compare what is left, on few qubits, with the identity."""
    from szx.equality.methods import METHODS, decide  # The table lists this module's methods.

    assert (cancelled := problem.cancelled)
    if problem.rest is None:
        with collector_paused():
            cancelled.go_round()
            small, number = leftover(cancelled)
        n = max(small.n_qubits, 1)
        rest = Problem(Unitary(Program(n, small.gates)), Unitary(Program(n, [])), True)
        rest.may_cancel, rest.circuits = False, (rest.left.program, rest.right.program)
        problem.rest = rest, small.phase + number.phase, number
    (rest, phase, number), error = problem.rest, cancelled.rotations.dropped
    rest.tolerance = None if problem.tolerance is None else max(problem.tolerance - error, 0)
    rest.has_floats |= problem.has_floats
    size = (
        f"{len(list(cancelled.rotations))} rotations and a Clifford unitary on {rest.a.n_in} qubits"
    )
    try:
        found = decide(rest, METHODS)
    except Undecided:
        raise Undecided(f"Cancelling the ends too leaves {size}.") from None
    error += 0 if found.exact else (found.distance if found else None) or found.tolerance or 0
    if found:
        if found.ratio is None:
            raise Undecided("What is left is a number, which depends on the symbols.")
        phase += clifford_phase(number.n_qubits, number.gates)
        return by_number(problem, _phase(phase) * Value.of(found.ratio), error)
    if error and rest.distance <= error:
        raise Undecided("What is left may come of rounding.")
    return _unseen(problem, f"they cancel to {size}, which is no number", error, rest.distance)


def simulate(problem: Problem) -> Comparison:
    """Run both circuits on a few basis states, if those stay sparse or the qubits are few."""
    return _simulated(problem, NARROW)


def simulate_densely(problem: Problem) -> Comparison:
    """The same on more qubits."""
    return _simulated(problem, DENSE)


def _simulated(problem: Problem, widest: int) -> Comparison:
    assert problem.circuits
    (u, v), anchor, factor = relative(*(x.scalar for x in problem.circuits)), None, 0j
    n, limit = problem.a.n_in, problem.limit if problem.distance <= problem.limit else TOLERANCE
    for inputs in islice(basis_states(problem), len(problem.hints) + min(_INPUTS, 2 << min(n, 8))):
        ours, theirs = (side.column(inputs, widest) for side in problem.sides)
        states, xs, ys = _aligned(ours, theirs)
        if not problem.up_to_scalar:
            size = float(np.linalg.norm(gaps := u * xs - v * ys))
        else:
            if anchor is None:
                i = int(np.abs(xs).argmax())
                anchor, factor = (
                    (problem.a.point(inputs, states[i]), xs[i], ys[i]),
                    complex(np.vdot(ys, xs)),
                )
            gaps, size = (
                xs * anchor[2] - ys * anchor[1],
                float(np.linalg.norm(xs - factor * ys)) / 2,
            )
        if (size := size - 2 * (ours.error + theirs.error)) > limit:
            points = [anchor[0]] if anchor else []
            points.append(problem.a.point(inputs, states[int(np.abs(gaps).argmax())]))
            for read in (sides.by_exact_simulation,) * (not problem.has_floats) + (
                sides.by_simulation,
            ):
                with suppress(Undecided):
                    entries = [[read(side, point) for point in points] for side in problem.sides]
                    if differ(*entries):
                        problem.distance = max(problem.distance, size)
                        return problem.different(points, entries[0], entries[1])
    raise Undecided("They agree on the basis states that were tried.")


def basis_states(problem: Problem) -> Iterator[int]:
    """The hints, and then random ones. A gate with many controls needs mostly ones, or zeros."""
    n, rng = problem.a.n_in, random.Random(0)
    yield from problem.hints
    while True:
        x, y, z, w = (rng.getrandbits(n) for _ in range(4))
        yield from (x, y, (1 << n) - 1, z | w | x, w, 0, y & z, z, x | y)


def _aligned(a: Column, b: Column) -> tuple[list[int] | range, Array, Array]:
    """Basis states, and the amplitudes of two columns at them."""
    pair = a.amplitudes, b.amplitudes
    dense = [x for x in pair if not isinstance(x, dict)]
    states = range(len(dense[0])) if dense else sorted({*pair[0], *pair[1]})
    arrays = []
    for x in pair:
        if not isinstance(x, dict):
            arrays.append(x)
        elif dense:
            arrays.append(np.zeros(len(states), complex))
            arrays[-1][list(x)] = list(x.values())
        else:
            arrays.append(np.array([x.get(state, 0) for state in states], complex))
    return states, arrays[0], arrays[1]


def product(problem: Problem) -> Program:
    """``b† a`` without the scalars."""
    assert problem.circuits
    a, b = problem.circuits
    return Program(a.n_qubits, [*a.thin, *undone(b.thin)], a.phase + -b.phase)


def simulate_all(problem: Problem) -> Comparison:
    """Run ``b† a`` exactly on every basis state."""
    both, first = product(problem), None
    for inputs in progress(range(1 << both.n_qubits), "Trying every basis state"):
        column = ExactColumn(both, inputs, math.inf)
        numbers = column.numbers()
        first = first or column.at(inputs)
        if numbers.keys() != {inputs} or inputs and not column.at(inputs).equals(first):
            problem.hints.extend([0, inputs])
            return _unseen(
                problem, f"they differ on the basis state {inputs}, or in its phase", 0, 0
            )
    assert first
    return by_number(problem, first, 0)


def multiply_blocks(problem: Problem) -> Comparison:
    """Multiply ``b† a`` out in blocks, and measure how far its eigenvalues are spread."""
    assert problem.circuits
    for reach in _reaches(problem.limit):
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
        return verdict
    problem.hints.extend([worst, 0, (1 << blocks.n) - 1 ^ worst])
    distance = math.sin(min(least, math.pi / 2))
    if not problem.up_to_scalar and least < 1:
        u, v = relative(*(x.scalar for x in problem.circuits))
        distance = max(abs(u * centre * cmath.exp(1j * k * least) - v) for k in (1, -1)) - (
            most - least
        )
    if min(distance, least) <= blocks.error + TOLERANCE:
        raise Undecided(f"They are at most {most + blocks.error:.2g} apart, up to a number.")
    return _unseen(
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
