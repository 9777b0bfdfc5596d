"""Equivalence checking by simulation: running two circuits on basis states.

A few states usually show a difference, as Burgholzer and Wille observe (arXiv:2004.08420).
"""

from __future__ import annotations

import math
import random
from contextlib import suppress
from itertools import islice

import numpy as np

from scalable_props.algebra.numbers.values import TOLERANCE
from scalable_props.deciding.amplitudes import differ
from scalable_props.deciding.by_sums import basis_states
from scalable_props.deciding.problems import relative
from scalable_props.deciding.verdicts import Comparison
from scalable_props.errors import Undecided
from scalable_props.progress import progress
from szx.circuits.columns import DENSE, NARROW, Column, ExactColumn
from szx.circuits.matrices import Array
from szx.circuits.program import Program, undone
from szx.equality.circuits.by_cancelling import by_number, unseen
from szx.equality.problems import QubitProblem
from szx.equality.sides import QubitSide

_INPUTS = 12
"""How many basis states a simulation tries."""


def simulate(problem: QubitProblem) -> Comparison:
    """Run both circuits on a few basis states, if those stay sparse or the qubits are few."""
    return _simulated(problem, NARROW)


def simulate_densely(problem: QubitProblem) -> Comparison:
    """Run both circuits on a few basis states, with dense vectors of up to `DENSE` qubits."""
    return _simulated(problem, DENSE)


def _simulated(problem: QubitProblem, widest: int) -> Comparison:
    assert problem.circuits
    (u, v), anchor, factor = relative(*(x.scalar for x in problem.circuits)), None, 0j
    n_dense = 0
    n, limit = problem.a.n_in, problem.limit if problem.distance <= problem.limit else TOLERANCE
    for inputs in islice(basis_states(problem), len(problem.hints) + min(_INPUTS, 2 << min(n, 8))):
        ours, theirs = (side.state(inputs, widest) for side in problem.sides)
        states, xs, ys = _aligned(ours, theirs)
        if (n_dense := n_dense + isinstance(states, range)) > len(problem.hints) + 3:
            break  # A state that is spread out meets every gate.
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
            for read in (QubitSide.by_exact_simulation,) * (not problem.has_floats) + (
                QubitSide.by_simulation,
            ):
                with suppress(Undecided):
                    entries = [[read(side, point) for point in points] for side in problem.sides]
                    if differ(*entries):
                        problem.distance = max(problem.distance, size)
                        return problem.different(points, entries[0], entries[1])
    raise Undecided("They agree on the basis states that were tried.")


def sample_network(problem: QubitProblem) -> Comparison:
    """Contract both circuits between a few random basis states."""
    rng, n = random.Random(1), problem.a.n_in
    inputs = islice(basis_states(problem), len(problem.hints) + 3)
    return problem.sampled(
        (problem.a.point(x, rng.getrandbits(n)) for x in inputs), lambda side: side.by_network
    )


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


def product(problem: QubitProblem) -> Program:
    """The circuit ``a`` and then the inverse of ``b``: ``b† a``, without the scalars."""
    assert problem.circuits
    a, b = problem.circuits
    return Program(a.n_qubits, [*a.thin, *undone(b.thin)], a.phase + -b.phase)


def simulate_all(problem: QubitProblem) -> Comparison:
    """Run ``b† a`` exactly on every basis state."""
    both, first = product(problem), None
    for inputs in progress(range(1 << both.n_qubits), "Trying every basis state"):
        column = ExactColumn(both, inputs, math.inf)
        numbers = column.numbers()
        first = first or column.at(inputs)
        if numbers.keys() != {inputs} or inputs and not column.at(inputs).equals(first):
            problem.hints.extend([0, inputs])
            return unseen(
                problem, f"they differ on the basis state {inputs}, or in its phase", 0, 0
            )
    assert first
    return by_number(problem, first, 0)
