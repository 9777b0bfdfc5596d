"""Circuits with interference: too wide for dense matrices, so QCEC or algebra gives the truth."""

import random

import numpy as np
import pytest
import sympy
from mqt import qcec
from qiskit import QuantumCircuit, qasm2
from qiskit.quantum_info import Statevector
from sympy import I, exp, pi

from benchmarks import families
from scalable_props import memory_limit
from scalable_props.deciding.scheduling import decide
from szx import H, Id, Matrix, Scalar, Swap, X, Z, cnot, compare, equal, from_qasm
from szx.circuits.columns import column
from szx.circuits.extraction import program_of
from szx.equality.methods import METHODS
from szx.equality.problems import QubitProblem
from tests import circuits

IBM = ["rz", "sx", "x", "cx"]


def by_qcec(*texts):
    legacy = qasm2.LEGACY_CUSTOM_INSTRUCTIONS
    pair = (qasm2.loads(x, custom_instructions=legacy) for x in texts)
    verdict = qcec.verify(*pair, parallel=False, run_zx_checker=False, seed=1).equivalence.name
    assert verdict in ("equivalent", "equivalent_up_to_global_phase", "not_equivalent")
    return verdict != "not_equivalent"


def optimised(gates):
    before = families.text(families.reversible(gates))
    return before, families.by_pyzx(before)


def transpiled(circuit):
    return families.text(circuit, ["h", "ry", "rz", "cx"]), families.text(circuit, IBM, 3)


PAIRS = {
    "adder": lambda: optimised(families.cuccaro(9)),
    "multiplier": lambda: optimised(families.multiplier(4)),
    "ladder": lambda: optimised(families.ladder(9)),
    "two adders": lambda: [
        families.text(families.reversible(x(4))) for x in (families.cuccaro, families.takahashi)
    ],
    "Fourier adder": lambda: transpiled(families.fourier_adder(4)),
    "ansatz": lambda: transpiled(families.ansatz(7, 2)),
}


@pytest.mark.parametrize("name", PAIRS)
def test_optimised_circuits_against_qcec(name):
    before, after = PAIRS[name]()
    lines = after.splitlines()
    damaged = "\n".join(lines[: len(lines) // 2] + lines[len(lines) // 2 + 1 :])
    for second, truth in (after, True), (damaged, False):
        a, b = from_qasm(before), from_qasm(second)
        verdict = compare(a, b, up_to_scalar=True)
        assert verdict.equal == by_qcec(before, second) == truth
        assert truth or verdict.witness.check(a, b) and not verdict.witness.check(a, a)


@pytest.mark.parametrize("angles", ["t", "rational", "float"])
def test_deep_circuits_against_their_dense_matrices(angles):
    rng, n = random.Random(angles), 7
    first = circuits.random_circuit(rng, n, 120, angles)
    second = circuits.rewritten(rng, n, first, "split flip detour keep keep")
    for gates in second, second[:90] + second[91:]:
        a, b = circuits.drawn(n, first, rng), circuits.imported(n, gates)
        matrices = circuits.matrix(n, first), circuits.matrix(n, gates)
        for up_to_scalar in False, True:
            circuits.assert_right(compare(a, b, up_to_scalar), a, b, *matrices, up_to_scalar)


def test_the_global_phase_is_exact_on_many_qubits(ticks):
    rng, n = random.Random(0), 80
    gates = circuits.random_circuit(rng, n, 600, "rational")
    twist = [("px", circuits.HALF * 2, [3]), ("p", circuits.HALF / 3, [3])] * 2
    a, b = circuits.imported(n, gates[:300] + twist + gates[300:]), circuits.imported(n, gates)
    verdict = compare(a, b, up_to_scalar=True)
    assert (verdict.method, verdict.exact, verdict.ratio) == ("cancellation", True, exp(I * pi / 6))
    assert equal(a, Scalar(exp(I * pi / 6)) @ b) and not equal(a, b)


def test_registers_stay_packed():
    """Spelt out, these matrices would be half a million gates."""
    n, t = 500, sympy.Symbol("t", real=True)
    A, B = np.random.default_rng(0).integers(0, 2, (2, n, n))

    def layers(middle, angle):
        turn = (Z(1, 1, angle, n) >> H(n) >> Z(1, 1, pi / 4, n)) @ X(1, 1, t, n)
        return turn >> middle >> Swap(n, n) >> turn

    with memory_limit(2**26):
        whole = layers(cnot(A ^ B), pi / 8)
        verdict = compare(layers(cnot(A) >> cnot(B), pi / 8), whole)
    assert (verdict.equal, verdict.exact) == (True, True)
    assert len(program_of(whole).gates) < 20 * n


@pytest.mark.parametrize(
    "diagram",
    [
        Z(1, 2) >> X(2, 1),
        Z(1, 0) >> Z(0, 1),
        Z(2, 2),
        Matrix([[1, 1], [1, 1]]),
        Z(1, 2) >> Id(1) @ (H() >> Z(1, 0, pi / 4)),
        Z(1, 1, sympy.Symbol("t")) @ Scalar(0),
    ],
)
def test_what_is_not_unitary_is_not_cancelled(diagram):
    program = program_of(diagram)
    assert program is None or program.scalar.is_zero()


def test_a_gate_with_many_controls_is_not_overlooked():
    """It changes two of 2^22 columns, so no average over inputs could see it."""
    n, layer = 22, families.ansatz(22, 1)
    rare = QuantumCircuit(n)
    for gate in families.ladder(11):
        rare.ccx(*gate)
    a, b = (from_qasm(qasm2.dumps(x)) for x in (rare.compose(layer), layer))
    for tolerance in None, 0.01:
        verdict = compare(a, b, up_to_scalar=True, tolerance=tolerance)
        assert not verdict and verdict.witness.check(a, b)


def test_a_phase_may_hold_both_symbols_and_floats():
    x = sympy.Symbol("x", real=True)
    u = Z(1, 1, 0.3 * x) >> H() >> Z(1, 1, 0.7)
    a = Scalar(exp(0.15 * I * x)) @ Scalar(exp(0.4 * I)) @ u
    verdict = compare(a, u, up_to_scalar=True, seconds=600)
    assert verdict and complex(verdict.ratio.subs(x, 2)) == pytest.approx(np.exp(0.7j))
    assert not equal(a, u) and not equal(Scalar(0.3 * x) @ u, u, up_to_scalar=True)


def test_floats_in_front_of_a_symbol_cancel_to_within_their_rounding():
    x = sympy.Symbol("x", real=True)
    a = H() >> Z(1, 1, 0.1 * x) >> H() >> X(1, 1, 0.2 * x) >> Z(1, 1, pi / 4)
    verdict = compare(a, X(1, 1, 0.3 * x) >> Z(1, 1, pi / 4))
    assert verdict.equal and not verdict.exact
    assert not equal(a, X(1, 1, 0.3000001 * x) >> Z(1, 1, pi / 4))


def test_a_wide_state_against_qiskit():
    rng, circuit = random.Random(0), QuantumCircuit(14)
    for _ in range(80):
        a, b = rng.sample(range(14), 2)
        circuit.u(*(rng.uniform(0, 3) for _ in range(3)), a)
        getattr(circuit, rng.choice(["cx", "cx", "cz", "swap"]))(a, b)
    found = column(from_qasm(qasm2.dumps(circuit)).program, 5).amplitudes
    assert np.allclose(found, Statevector.from_int(5, 2**14).evolve(circuit).data, atol=1e-12)


def test_ladders_that_a_compiler_cancels_do_not_widen_the_blocks():
    n, ladder = 30, [("cx", None, [q, q + 1]) for q in range(29)]
    turns = [("p", 0.3, [n - 1]), ("px", 0.4, [n - 1]), ("p", 0.5, [n - 1]), ("px", 0.6, [n - 1])]
    down, up = ladder[:-1], ladder[-2::-1]
    long = [x for turn in turns for x in (*down, ladder[-1], turn, ladder[-1], *up)]
    core = [x for turn in turns for x in (ladder[-1], turn, ladder[-1])]
    short = [*down, *circuits.rewritten(random.Random(0), n, core, "euler"), *up]
    a, b = circuits.imported(n, long), circuits.imported(n, short)
    problem = QubitProblem(a, b, up_to_scalar=True)
    problem.circuits = a.program, b.program
    assert decide(problem, [x for x in METHODS if x.name == "blocks"])
    assert not equal(a, circuits.imported(n, short[1:]), up_to_scalar=True)
