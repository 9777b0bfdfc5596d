"""Which method answers may depend on timing. So each must give the same verdict by itself."""

import random
from contextlib import suppress

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2
from qiskit.quantum_info import Statevector
from sympy import pi

from scalable_props import TooLarge
from scalable_props.deciding.scheduling import decide
from szx import SZX, H, Id, Undecided, X, Z, amplitude, compare, from_qasm
from szx.equality.circuits import by_cancelling
from szx.equality.clifford import by_reduction
from szx.equality.methods import METHODS
from szx.equality.problems import QubitProblem
from szx.exchange import compare_circuits
from tests import circuits

_FIRST = by_cancelling.cancel, by_reduction.reduce


def verdicts(a, b, up_to_scalar=False, tolerance=None):
    """What each method says, given only what cancellation and reduction leave for it."""
    found = {}
    for method in (x for x in METHODS if not x.is_open):
        problem = QubitProblem(a, b, up_to_scalar, tolerance)
        for run in (x for x in _FIRST if x is not method.run):
            with suppress(Undecided):
                run(problem)
            problem.failures[run] = ""
        problem.distance, problem.ratio = 0, None
        with suppress(Undecided):
            verdict = decide(problem, [method], 0.2)
            assert verdict.equal in method.shows
            found[method.run.__name__] = verdict.equal
    return found


@pytest.mark.parametrize("seed", range(4))
def test_no_two_methods_disagree(seed):
    rng, n, up_to_scalar = random.Random(seed), 3, seed % 4 < 2
    gates = circuits.random_circuit(rng, n, 7, "float", "h p px px cx rzz")
    other = circuits.rewritten(rng, n, gates, "split keep")
    end = Z(1, 2) @ Id(1, 1) if seed % 2 else Id(1, 1, 1)
    a = circuits.imported(n, [("px", 1e-5, [0]), *gates]) >> end
    for change, tolerance, is_equal in [
        (1e-12, None, True),
        (1e-6, None, False),
        (1e-6, 1e-4, True),
        (1e-2, 1e-4, False),
    ]:
        b = circuits.imported(n, [("px", 1e-5 + change, [0]), *other]) >> end
        found = verdicts(a, b, up_to_scalar, tolerance)
        assert found and set(found.values()) == {is_equal}, (change, tolerance, found)


def test_a_slow_cancellation_does_not_change_what_a_tolerance_means():
    """The circuits are within the tolerance entry by entry, but not in operator norm."""
    layer = X(1, 1, 0.0002, 8)
    a, b = layer >> Z(1, 1, 0.3, 8), Z(1, 1, 0.3, 8)
    A, B = a.to_matrix(), b.to_matrix()
    assert np.abs(A - B).max() < 1.2e-3 < np.linalg.norm(A - B, 2)
    problem = QubitProblem(a, b, tolerance=1.2e-3)
    problem.overruns[by_cancelling.cancel] = 3
    assert not decide(problem, METHODS)


def test_a_tiny_entry_does_not_magnify_rounding():
    a, b = (X(1, 1, x) >> Z(1, 1, 0.3) >> X(1, 1, 2e-6) for x in (1e-6, 1e-6 + 1e-12))
    found = verdicts(a, b)
    assert len(found) > 3 and all(found.values()), found


@pytest.mark.parametrize("has_inputs", [True, False])
def test_overlaps_do_not_average_a_difference_away(has_inputs):
    """A relative difference of 1e-6 is lost in the squares of a norm."""
    n, mix = 40, Z(1, 1, 0.3) >> X(1, 1, 0.5) >> Z(1, 1, 0.7) >> X(1, 1, 0.9)
    table = [x for x in METHODS if x.name in ("reduction", "overlaps")]
    start = Id(1) if has_inputs else Z(0, 1)
    a, b = ((start >> mix >> Z(1, 2, x)) @ Z(0, 1, 0, n) for x in (0.2, 0.2 + 1e-6))
    with suppress(Undecided):
        assert not decide(QubitProblem(a, b), table)
    assert not compare(a, b)


@pytest.mark.parametrize("move", [False, True])
def test_a_tolerance_on_outcomes_is_against_the_largest_probability(move):
    """A slight turn moves amplitude onto one of many equally likely outcomes."""

    def circuit(angle, order):
        made = QuantumCircuit(9, 9)
        made.ry(0.3, order[0])
        made.ry(angle - 0.3, order[0])
        for qubit in order[1:]:
            made.ch(order[0], qubit, ctrl_state=0)
        made.h(order[0])
        probabilities = Statevector(made).probabilities(order)
        made.measure(order, range(9))
        return from_qasm(qasm2.dumps(made)), probabilities

    order = list(range(9))
    (a, p), (b, q) = circuit(0, order), circuit(1e-5, order[:: -1 if move else 1])
    gap = np.abs(p - q).max() / p.max()
    assert gap > 1e-4
    assert not compare_circuits(a, b, "outcomes", tolerance=gap / 2)
    assert compare_circuits(a, b, "outcomes", tolerance=gap * 2)


def test_a_power_too_high_to_unfold():
    high = SZX.power(Z(1, 1, pi / 16) >> H(), 10**8)
    with pytest.raises(Undecided):
        compare(high, Id(1), seconds=0.3)
    assert compare(high >> H() >> H(), high, seconds=600)
    with pytest.raises(TooLarge):
        amplitude(high, "0", "0")
