import random

import numpy as np
import pytest
import sympy
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit import (
    AnnotatedOperation,
    ControlModifier,
    Gate,
    InverseModifier,
    Parameter,
    ParameterVector,
    PowerModifier,
    library,
)
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Clifford, SparsePauliOp, random_unitary

from scalable_props import BadInput, TooLarge
from szx import from_qasm, from_qiskit
from tests.qiskit_oracle import STANDARD, does_the_same, is_multiple, standard, unitary


def holding(*gates):
    circuit = QuantumCircuit(max(1, *(gate.num_qubits for gate in gates)))
    for gate in gates:
        circuit.append(gate, range(gate.num_qubits)[::-1])
    return circuit


@pytest.mark.parametrize("name", STANDARD)
def test_standard_gates_have_their_phase_also_under_a_control(name):
    circuit = holding(gate := standard(name, random.Random(name)))
    assert np.allclose(from_qiskit(circuit).to_matrix(), unitary(circuit))
    if gate.num_qubits <= 2:
        circuit = holding(AnnotatedOperation(gate, [InverseModifier(), ControlModifier(1)]))
        assert np.allclose(from_qiskit(circuit).to_matrix(), unitary(circuit))


@pytest.mark.parametrize("export", [qasm2.dumps, qasm3.dumps])
def test_exports_of_every_gate(export):
    """They drop the global phases of circuits and of definitions."""
    names = [x for x in STANDARD if x != "global_phase"]
    circuit = holding(*(standard(name, random.Random(name)) for name in names))
    assert is_multiple(from_qasm(export(circuit)).to_matrix(), unitary(circuit))


def custom(name="mine"):
    circuit = QuantumCircuit(2, global_phase=0.7, name=name)
    circuit.ry(0.3, 1)
    circuit.cx(1, 0)
    return circuit


OTHERS = {
    "a gate with a standard name": lambda: custom("x").to_gate(),
    "an instruction": lambda: custom().to_instruction(),
    "a controlled definition": lambda: custom().to_gate().control(2, ctrl_state=1, annotated=False),
    "open control": lambda: library.CXGate(ctrl_state=0),
    "open cu": lambda: library.CUGate(1, 2, 3, 4, ctrl_state=0),
    "controlled cu": lambda: library.CUGate(1, 2, 3, 4).control(1, annotated=False),
    "controlled open": lambda: library.CRZGate(1, ctrl_state=0).control(1, annotated=False),
    "mcx": lambda: library.MCXGate(4, ctrl_state=11),
    "c3x": library.C3XGate,
    "mcp": lambda: library.MCPhaseGate(0.3, 3),
    "mcmt": lambda: library.MCMTGate(library.HGate(), 2, 2),
    "power": lambda: AnnotatedOperation(
        library.RXGate(1), [PowerModifier(-3), ControlModifier(2, 1)]
    ),
    "qft": lambda: library.QFTGate(3),
    "unitary": lambda: library.UnitaryGate(random_unitary(4, seed=1)),
    "controlled unitary": lambda: library.UnitaryGate(random_unitary(2, seed=1)).control(1),
    "permutation": lambda: library.PermutationGate([2, 0, 1]),
    "diagonal": lambda: library.DiagonalGate([1, 1j, -1, 1]),
    "pauli": lambda: library.PauliGate("XY"),
    "evolution": lambda: library.PauliEvolutionGate(SparsePauliOp(["XX", "ZZ"], [1, 2]), 0.3),
}


@pytest.mark.parametrize("name", OTHERS)
def test_other_gates(name):
    circuit = holding(OTHERS[name]())
    assert np.allclose(from_qiskit(circuit).to_matrix(), unitary(circuit))


def test_a_clifford():
    circuit = holding(library.HGate(), library.CYGate())
    circuit = holding(Clifford(circuit))
    assert is_multiple(from_qiskit(circuit).to_matrix(), unitary(circuit))


def test_parameters_become_real_symbols():
    (a, b), c = ParameterVector("θ", 2), Parameter("lambda")
    circuit = QuantumCircuit(2, global_phase=a / 2)
    circuit.rx(2 * (np.pi - a) * (np.pi - b), 0)
    circuit.crz(0.3 * c + b**2, 0, 1)
    circuit.append(library.RYGate(c.sin()).control(1, ctrl_state=0, annotated=False), [1, 0])
    values = {a: 0.4, b: -1.3, c: 7.7}
    expected = unitary(circuit.assign_parameters(values))
    symbols = {sympy.Symbol(x.name, real=True): value for x, value in values.items()}
    assert np.allclose(from_qiskit(circuit).subs(symbols).to_matrix(), expected)
    exported = from_qasm(qasm3.dumps(circuit))
    names = {"_θ_0_": 0.4, "_θ_1_": -1.3, "lambda": 7.7}
    symbols = {x: names[x.name] for x in exported.free_symbols}
    assert is_multiple(exported.subs(symbols).to_matrix(), expected)


def test_physical_qubits_of_a_transpiled_circuit():
    circuit = holding(library.HGate(), library.CCXGate())
    circuit = transpile(circuit, coupling_map=[[0, 1], [1, 2]], basis_gates=["rz", "sx", "cz"])
    assert "$2" in (text := qasm3.dumps(circuit))
    assert is_multiple(from_qasm(text).to_matrix(), unitary(circuit))


def test_instructions_that_measure_are_placed_on_their_qubits_and_bits():
    inner = QuantumCircuit(2, 2)
    inner.ry(1, 0)
    inner.measure(0, 1)
    inner.reset(1)
    body = QuantumCircuit(1)
    body.h(0)
    outer, plain = QuantumCircuit(2, 3), QuantumCircuit(2, 3)
    outer.append(inner.to_instruction(), [1, 0], [2, 0])
    outer.barrier()
    outer.delay(10, 0)
    outer.if_test((outer.clbits[0], 1), body, [1], [])
    plain.compose(inner, [1, 0], [2, 0], inplace=True)
    with plain.if_test((0, 1)):
        plain.h(1)
    assert does_the_same(from_qiskit(outer), plain)
    plain.z(1)
    assert not does_the_same(from_qiskit(outer), plain)


def test_refusals():
    loop, test = QuantumCircuit(1), QuantumCircuit(1, 2)
    with loop.for_loop(range(2)):
        loop.x(0)
    with test.if_test(expr.less(test.cregs[0], 2)):
        test.x(0)
    for circuit, cause in [
        ("text", "Expected a QuantumCircuit, not a str"),
        (QuantumCircuit(), "no qubits"),
        (loop, "Instruction 0: Cannot import 'for_loop'"),
        (test, "'LESS'"),
        (holding(library.XGate(), Gate("h", 1, [])), "Instruction 1: Cannot import 'h'"),
        (holding(AnnotatedOperation(library.XGate(), PowerModifier(0.5))), "must be an integer"),
        (holding(library.PauliEvolutionGate(SparsePauliOp(["X", "Z"]))), "approximates"),
        (holding(library.RZGate(float("nan"))), "not finite"),
    ]:
        with pytest.raises(BadInput, match=cause):
            from_qiskit(circuit)
    with pytest.raises(TooLarge):
        from_qiskit(holding(AnnotatedOperation(library.XGate(), PowerModifier(10**12))))
