"""Gates of Qiskit whose definitions are approximate, stale or random, against their matrices."""

import numpy as np
import pytest
import qiskit
import sympy
from qiskit import QuantumCircuit
from qiskit.circuit import ControlledGate, Gate, Instruction, Parameter, library
from qiskit.quantum_info import Operator, SparsePauliOp, random_statevector, random_unitary
from qiskit.synthesis import QDrift
from scipy.linalg import block_diag

from scalable_props import BadInput, memory_limit
from szx import compare, from_qiskit
from szx.exchange.recording.matrix_gates import of_matrix
from szx.exchange.recording.operations import Apply, Note, diagram_of
from tests.qiskit_oracle import unitary

pytestmark = pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")

s, t = Parameter("s"), Parameter("t")


def holding(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


def assert_reads_as(circuit, expected):
    assert np.abs(from_qiskit(circuit).to_matrix() - expected).max() < 1e-11


class Sloppy(Gate):
    """A rotation whose definition is off by a factor in the angle."""

    def __init__(self, angle, factor):
        super().__init__("sloppy", 1, [angle])
        self.factor = factor

    def __array__(self, dtype=None, copy=None):
        return library.RYGate(float(self.params[0])).to_matrix()

    def _define(self):
        if self.factor:
            self.definition = holding(library.RYGate(self.factor * self.params[0]))


class NoGate(Instruction):
    def __init__(self):
        super().__init__("other", 1, 0, [])
        self.definition = holding(library.XGate())

    def to_matrix(self):
        return np.diag([1, 1j])


class Disguised(library.RZGate):
    def __array__(self, dtype=None, copy=None):
        return np.diag([1, 1j])


def nearly(gate):
    return library.UnitaryGate(Operator(holding(gate)))


def drifting(time):
    terms = SparsePauliOp(["XY", "YX", "ZZ", "II"], [0.4, -1.1, 1e-9, 0.2])
    return library.PauliEvolutionGate(terms, time, synthesis=QDrift(reps=1, seed=3))


WITH_MATRICES = {
    "near the identity": lambda: nearly(library.RXXGate(3e-5)),
    "near a swap": lambda: nearly(library.XXPlusYYGate(np.pi - 2e-5, 0.3)),
    "near a cx": lambda: nearly(library.CRXGate(np.pi + 4e-5)),
    "three qubits": lambda: nearly(library.MCPhaseGate(2e-5, 2)),
    "a root": lambda: library.SwapGate().power(1e-5),
    "hamiltonian": lambda: library.HamiltonianGate(SparsePauliOp(["XZ", "YI"]).to_matrix(), 2e-5),
    "drift": lambda: drifting(0.7),
    "rv": lambda: library.RVGate(1e-6, 2e-6, 3e-6),
    "sloppy": lambda: Sloppy(0.8, 1 + 1e-7),
    "undefined": lambda: Sloppy(0.8, None),
}


@pytest.mark.parametrize("name", WITH_MATRICES)
def test_a_gate_means_its_matrix_however_it_is_wrapped(name):
    gate = WITH_MATRICES[name]()
    matrix, wrapped = unitary(holding(gate)), holding(gate).to_gate()
    assert_reads_as(holding(gate), matrix)
    assert_reads_as(holding(holding(wrapped).to_instruction()), matrix)
    assert_reads_as(holding(wrapped.inverse(annotated=True)), matrix.conj().T)
    assert_reads_as(holding(wrapped.power(2, annotated=True)), matrix @ matrix)
    for annotated in [True] + [False] * (name != "undefined"):
        under = wrapped.control(1, ctrl_state=0, annotated=annotated)
        assert_reads_as(holding(under), block_diag(matrix, np.eye(len(matrix))))


def multiplexer(*angles):
    return library.UCGate([library.UGate(x, 1, 2).to_matrix() for x in angles])


def subclassed():
    class Odd(ControlledGate):
        pass

    return Odd("odd", 2, [], definition=holding(library.CYGate()), base_gate=library.XGate())


@pytest.mark.parametrize(
    "make",
    [
        lambda: library.Isometry(random_unitary(8, seed=2).data[:, :2], 0, 0),
        lambda: library.StatePreparation(random_statevector(8, seed=3)),
        lambda: library.StatePreparation([np.cos(1e-6), 0, 0, np.sin(1e-6)]).inverse(),
        lambda: multiplexer(0.1, 0.1 + 1e-4, 2, 3),
        lambda: library.DiagonalGate(np.exp(1j * np.array([0, 1e-6, 2, 3]))),
        lambda: library.UCRYGate([0.1, 1e-6, 2, 3]),
        lambda: qiskit.synthesis.synth_qft_full(4, approximation_degree=2).to_gate(),
        lambda: library.LinearFunction([[1, 1], [0, 1]]),
        lambda: Disguised(0.3),
        subclassed,
        NoGate,
    ],
)
def test_any_other_gate_means_what_operator_says(make):
    circuit = holding(make())
    assert_reads_as(circuit, unitary(circuit))


@pytest.mark.parametrize("n", [1, 2, 3])
def test_gates_are_found_for_any_unitary(n):
    size = 2**n
    for matrix in random_unitary(size, seed=n).data, np.roll(np.eye(size), 1, 0), -np.eye(size):
        step = Apply(of_matrix(matrix), (), Note("", tuple(range(n))[::-1]))
        assert np.abs(diagram_of(n, 0, [step]).to_matrix() - matrix).max() < 1e-12


def turns():
    body = QuantumCircuit(1, global_phase=s)
    body.ry(s, 0)
    body.p(t - s, 0)
    return body.to_gate()


def cached(gate):
    assert gate.definition
    return gate


WITH_PARAMETERS = {
    "control": lambda: turns().control(1, annotated=False),
    "open control": lambda: turns().control(2, ctrl_state=1, annotated=False),
    "two controls": lambda: turns().control(1, annotated=False).control(1, annotated=False),
    "nested": lambda: holding(turns().control(1, annotated=False)).to_gate(),
    "inverse": lambda: turns().inverse().control(1, annotated=False),
    "ms": lambda: cached(library.MSGate(2, s + t)).control(1, annotated=False),
    "mcmt": lambda: cached(library.MCMTGate(library.RYGate(s - t), 1, 2)),
    "drift": lambda: drifting(s - t),
    "user's": lambda: cached(Sloppy(s - t, 1)),
    "annotated": lambda: turns().control(1, annotated=True),
}


@pytest.mark.parametrize("name", WITH_PARAMETERS)
def test_parameters_that_are_assigned_late_count(name):
    circuit, values = holding(WITH_PARAMETERS[name]()), {s: 0.4, t: -1.9}
    symbols = {sympy.Symbol(x.name, real=True): y for x, y in values.items()}
    for change in {}, {s: t}, {s: 3 * s}, {t: 0.25}:
        changed = circuit.assign_parameters(change)
        bound = changed.assign_parameters(values, strict=False)
        assert_reads_as(bound, unitary(bound))
        assert np.allclose(from_qiskit(changed).subs(symbols).to_matrix(), unitary(bound))


def test_what_cannot_be_read_rightly_is_refused():
    def late(gate, values):
        return holding(gate).assign_parameters(values)

    class Lossy(Sloppy):
        def __array__(self, dtype=None, copy=None):
            return np.diag([1, 0.5])

    mixed = holding(nearly(library.RXXGate(3e-5)))
    mixed.rz(t, 0)
    for circuit, cause in [
        (late(turns().control(1, annotated=False), [1, 2]).inverse(), "did not update"),
        (late(mixed.to_gate().control(1, annotated=False), [1]), "approximates 'unitary'"),
        (holding(Sloppy(t, 1.001)), "definition is not its matrix"),
        (holding(Lossy(1, 1)), "not unitary"),
    ]:
        with pytest.raises(BadInput, match=cause):
            from_qiskit(circuit)


def test_a_wide_gate_is_read_by_a_definition_that_agrees_with_its_matrix():
    class Wide(Gate):
        def _define(self):
            self.definition = QuantumCircuit(11)
            self.definition.s(0)

        def __array__(self, dtype=None, copy=None):
            diagonal = np.tile([1, 1j], 2**10)
            diagonal[5] *= np.exp(1j * self.params[0])
            return np.diag(diagonal)

    right, wrong = (holding(Wide("wide", 11, [x])) for x in (0, 1e-9))
    assert compare(from_qiskit(right), from_qiskit(right.decompose()))
    with pytest.raises(BadInput, match="agrees with its matrix.*decompose"):
        from_qiskit(wrong)
    with memory_limit(2**24), pytest.raises(BadInput, match="memory limit.*decompose"):
        from_qiskit(right)


def test_a_small_rotation_in_a_matrix_is_neither_lost_nor_blurred():
    held = from_qiskit(holding(nearly(library.RZXGate(2e-5))))
    assert compare(held, from_qiskit(holding(library.RZXGate(2e-5))))
    assert not compare(held, from_qiskit(holding(library.RZXGate(2.1e-5))))


@pytest.mark.parametrize("version", ["2.2.3", "2.3.0rc1"])
def test_formulas_are_refused_from_versions_that_garble_them(version, monkeypatch):
    monkeypatch.setattr(qiskit, "__version__", version)
    assert from_qiskit(holding(library.RZGate(t))).free_symbols
    with pytest.raises(BadInput, match=f"Qiskit {version}.*2.3.1"):
        from_qiskit(holding(library.RZGate(s - 3 * t)))
