"""`compare_circuits`, against Qiskit's matrices and states."""

import random

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit.library import RYGate, efficient_su2
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler import CouplingMap
from sympy import Symbol

import zh_example
from scalable_props import BadInput, TypeMismatch
from szx import H, Scalar, Undecided, X, compare, from_qasm, from_qiskit, from_stim, mixed
from szx.equality.channels import shortcuts
from szx.equality.channels.final_measurements import split
from szx.equality.channels.layouts import near_state, same_state
from szx.exchange import compare_circuits

QUESTIONS = "channels", "unitaries", "outcomes"


def measured(circuit, qubits):
    result = QuantumCircuit(circuit.num_qubits, len(qubits)).compose(circuit)
    result.measure(qubits, range(len(qubits)))
    return from_qasm(qasm2.dumps(result))


def random_circuit(rng, n, length, has_floats):
    circuit = QuantumCircuit(n)
    for _ in range(length):
        a, b = rng.sample(range(n), 2)
        name = rng.choice(["h", "h", "t", "cx", "cx", "s", "ry" if has_floats else "tdg"])
        getattr(circuit, name)(*{"cx": (a, b), "ry": (rng.uniform(0, 3), a)}.get(name, (a,)))
    return circuit


@pytest.mark.parametrize("seed", range(16))
def test_against_matrices(seed, ticks):
    rng = random.Random(seed)
    first, qubits = random_circuit(rng, 3, 10, seed % 2), rng.sample(range(3), rng.randint(1, 3))
    change = QuantumCircuit(3)
    getattr(change, rng.choice(["t", "t", "z", "h", "id"]))(rng.randrange(3))
    second = first.compose(change, front=seed % 4 == 0)
    w = Operator(second).data @ Operator(first).data.conj().T
    keys = [tuple(x >> qubit & 1 for qubit in qubits) for x in range(8)]
    phases = np.diag([w[keys.index(key), keys.index(key)] for key in keys])
    p, q = (Statevector(x).probabilities(qubits) for x in (first, second))
    expected = np.allclose(w, phases), np.allclose(w, w[0, 0] * np.eye(8)), np.allclose(p, q)
    a, b = measured(first, qubits), measured(second, qubits)
    found = [compare_circuits(a, b, question) for question in QUESTIONS]
    assert tuple(x.equal for x in found) == expected
    if witness := found[0].witness:
        assert witness.check(a, b) and not witness.check(a, a)
        ((inputs, outputs),) = witness.states
        entries = [x.to_matrix()[int(outputs, 2), int(inputs, 2)] for x in (a, b)]
        assert np.allclose(entries, [complex(x) for x in witness.left + witness.right])
    if witness := found[2].witness:
        outcome = int(witness.states[0][1][::-1], 2)
        assert np.allclose(
            [p[outcome], q[outcome]], np.array(witness.left + witness.right, complex)
        )


def test_circuits_too_wide_to_double(monkeypatch, ticks):
    monkeypatch.setattr(shortcuts, "_PATIENCE", 0.01)
    first, qubits = random_circuit(random.Random(0), 12, 250, True), list(range(12))
    a, second = measured(first, qubits), first.copy()
    assert compare_circuits(a, measured(second, qubits)).method.endswith("on the unitaries")
    second.t(3), second.cz(0, 5)
    assert compare_circuits(a, measured(second, qubits))
    assert not compare_circuits(a, measured(second, qubits), "unitaries")
    second.h(3)
    found = compare_circuits(a, b := measured(second, qubits))
    assert not found and "the probability of" in str(found) and found.witness.check(a, b)

    second = first.copy()  # A phase on a qubit that is kept changes no probability.
    second.t(11)
    a, b = measured(first, qubits[:11]), measured(second, qubits[:11])
    found = compare_circuits(a, b)
    assert not found and found.witness.check(a, b) and not found.witness.check(a, a)
    assert compare_circuits(a, b, "outcomes")


def laid_out(circuit):
    circuit.measure_all()
    line = [[i, i + 1] for i in range(39)]
    options = {"basis_gates": ["rz", "sx", "cx"], "seed_transpiler": 0, "optimization_level": 1}
    places = [7 * i % (circuit.num_qubits + 1) for i in range(circuit.num_qubits)]
    mapped = transpile(circuit, coupling_map=line, initial_layout=places, **options)
    return qasm2.dumps(circuit), qasm2.dumps(mapped)


def test_the_outcomes_of_a_circuit_that_was_laid_out_on_a_device():
    plain, mapped = laid_out(random_circuit(random.Random(1), 10, 120, True))
    a, b = from_qasm(plain), from_qasm(mapped)
    with pytest.raises(BadInput, match="10 qubits.* 40 .*question='outcomes'"):
        compare_circuits(a, b)
    assert compare_circuits(a, b, "outcomes")
    c = from_qasm(mapped.replace("sx ", "x ", 1))
    found = compare_circuits(a, c, "outcomes")
    assert not found and found.witness.check(a, c) and not found.witness.check(a, b)


def test_a_layout_too_wide_to_simulate(ticks):
    circuit = QuantumCircuit(30)
    for _ in range(3):
        circuit.h(range(30)), circuit.cx(range(29), range(1, 30)), circuit.t(range(30))
    found = compare_circuits(*map(from_qasm, laid_out(circuit)), "outcomes")
    assert found and found.method == "cancellation on the states"


def test_only_equal_distributions_cancel():
    verdicts = []
    for seed in range(150):
        rng = random.Random(seed)
        first, order = random_circuit(rng, 3, 8, seed % 2), rng.sample(range(4), 3)
        second = random_circuit(rng, 4, rng.randint(0, 3), seed % 2)
        if seed % 5 == 0:
            second.x(rng.randrange(4))
        second.compose(first, order, inplace=True)
        ours = rng.choices(range(3), k=3)
        theirs = [order[x] for x in (ours if seed % 3 else rng.choices(range(3), k=3))]
        pair = (first, ours), (second, theirs)
        verdicts.append(same_state(*(split(measured(*x)) for x in pair), None))
        p, q = np.zeros((2, 8))
        for total, (circuit, qubits) in zip((p, q), pair, strict=True):
            for state, weight in enumerate(Statevector(circuit).probabilities()):
                total[sum((state >> x & 1) << i for i, x in enumerate(qubits))] += weight
        assert verdicts[-1] is None or np.allclose(p, q), seed
    assert 10 < verdicts.count(None) < 140


@pytest.mark.parametrize("question", QUESTIONS)
def test_a_tolerance(question):
    a, b = (from_qasm(f"qreg q[1]; creg c[1]; ry({x}) q; measure q -> c;") for x in (1.1, 1.100001))
    found = compare_circuits(a, b, question)
    assert not found and compare_circuits(a, b, question, tolerance=found.suggestion)
    assert not compare_circuits(a, b, question, tolerance=1e-8)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("M 0 1", "M 1 0", (False, True, True)),
        ("X 0\nM 0 1", "SWAP 0 1\nX 1\nM 1 0", (False, False, True)),
        ("M 0\nH 1\nM 1", "H 1\nM 0 1", (True, True, True)),
        ("MX 0", "H 0\nM 0", (False, False, True)),
        ("MX 0", "X 0\nMX 0", (True, False, True)),
        ("M !0", "M 0", (False, True, False)),
        ("H 0\nMPP X0*Y1", "H 0\nMXX 0 1", (False, True, True)),
        ("X 0\nZ 0\nM 0", "Y 0\nM 0", (True, True, True)),
    ],
)
def test_final_measurements_of_stim(first, second, expected):
    a, b = from_stim(first), from_stim(second)
    assert tuple(compare_circuits(a, b, x).equal for x in QUESTIONS) == expected


def test_a_bit_that_is_overwritten_still_dephases():
    head = "qreg q[2]; creg c[1];"
    a = from_qasm(f"{head} measure q[1] -> c[0]; measure q[0] -> c[0];")
    assert not compare_circuits(a, from_qasm(f"{head} measure q[0] -> c[0];"))


def test_every_setting_of_the_sweep_bits():
    gates = [f"CX sweep[{i}] {i}\nCY sweep[{i}] {i + 1}" for i in range(12)]
    a, b = (from_stim("R 0\n" + "\n".join(x) + "\nMXX 0 1") for x in (gates, gates[::-1]))
    assert compare_circuits(a, b)
    c = from_stim("R 0\n" + "\n".join(gates) + "\nCZ sweep[20] 5\nMXX 0 1")
    witness = compare_circuits(a, c).witness
    assert witness.values[Symbol("sweep20", integer=True)] == 1 and witness.check(a, c)


def test_diagrams_that_no_reader_made():
    circuit, channel = from_stim("H 0 1\nM 0 1"), mixed.pure(H(2)) >> mixed.Measure(2)
    assert compare_circuits(circuit, channel, "outcomes")
    assert compare_circuits(circuit, Scalar(1j) @ H(2), "unitaries")
    assert not compare_circuits(circuit, Scalar(2) @ H(2), "unitaries")
    assert compare_circuits(circuit, Scalar(2) @ H(2), "unitaries", up_to_scalar=True)
    assert not compare_circuits(from_stim("R 0"), H())
    both = mixed.MIXED.gather(mixed.qubits(), mixed.bits())
    flip = both.dagger() >> mixed.qubits() @ mixed.classical(X(1, 1, np.pi)) >> both
    assert compare_circuits(flip, from_stim("MPAD 1"), "outcomes")


@pytest.mark.parametrize(
    ("first", "second", "question", "cause"),
    [
        ("H 0", "H 0\nM 0", "channels", "1 qubit and 1 bit\\..*question='unitaries'"),
        ("H 0", "H 0\nM 0", "outcomes", "the first circuit measures nothing"),
        ("M 0", "M 0 0", "outcomes", "numbers of bits differ"),
        ("M 0", "M 1", "unitaries", "different types"),
        ("M 0", "H 0\nM 0\nH 0", "unitaries", "second circuit .* qubit 0 after it is measured"),
        ("MR 0", "M 0", "unitaries", "resets qubit 0"),
        ("M 0\nCX rec[-1] 1", "M 1", "unitaries", "depends on a measured bit"),
        ("M 0", "M 0", "states", "one of channels, unitaries, outcomes"),
    ],
)
def test_questions_that_make_no_sense(first, second, question, cause):
    with pytest.raises(BadInput, match=cause):
        compare_circuits(from_stim(first), from_stim(second), question)


def test_another_calculus_and_a_budget_too_short():
    with pytest.raises(TypeMismatch, match="ZH"):
        compare_circuits(H(), zh_example.from_zx(H()))
    a, b = (measured(random_circuit(random.Random(x), 30, 900, True), [0]) for x in (0, 1))
    with pytest.raises(Undecided, match="budget"):
        compare_circuits(a, b, "outcomes", seconds=1e-6)


@pytest.mark.parametrize(
    ("first", "second", "question"),
    [
        ("H 0\nM 0", "X 0\nM 0", "outcomes"),
        ("H 1\nMR 1\nM 1", "M 0\nX 0\nM 0", "outcomes"),
        ("H 0\nCX 0 1\nM 0", "H 0\nCZ 0 1\nM 0", "unitaries"),
        ("H 0\nCX 0 1", "H 0\nCX 0 1\nR 1", "channels"),
    ],
)
def test_a_witness_checks_on_the_circuits_that_were_given(first, second, question):
    a, b = from_stim(first), from_stim(second)
    witness = compare_circuits(a, b, question).witness
    assert witness.check(a, b) and not witness.check(b, b)


def test_a_wide_circuit_that_was_routed_and_rebuilt(ticks):
    ansatz = efficient_su2(26, reps=2)
    ansatz = ansatz.assign_parameters(np.random.default_rng(0).uniform(-3, 3, 156))
    circuit = QuantumCircuit(26, 26).compose(ansatz)
    circuit.measure(range(26), range(26))
    options = {"basis_gates": ["rz", "sx", "cx"], "seed_transpiler": 0, "optimization_level": 2}
    routed = transpile(circuit, coupling_map=CouplingMap.from_grid(6, 6), **options)
    verdict = compare_circuits(from_qiskit(circuit), from_qiskit(routed), "outcomes", seconds=600)
    assert verdict and verdict.method == "blocks on the states"


@pytest.mark.parametrize("angle", [0.3, 1e-3, 1e-6])
def test_near_states_are_no_nearer_than_is_said(angle):
    first = random_circuit(random.Random(1), 3, 12, True)
    second = first.copy()
    second.compose(QuantumCircuit(3).compose(RYGate(angle), [1]), front=True, inplace=True)
    a, b = split(measured(first, range(3))), split(measured(second, range(3)))
    assert near_state(a, b, None) is None and near_state(a, b, angle / 2) is None
    p, q = (Statevector(x).probabilities() for x in (first, second))
    assert near_state(a, b, 3 * angle).distance >= np.abs(p - q).sum()


def test_compare_tries_the_unitaries_of_circuits_that_measure(ticks):
    circuit = random_circuit(random.Random(0), 4, 60, has_floats=True)
    compiled = transpile(circuit, basis_gates=["rz", "sx", "cx"], seed_transpiler=0)
    a, b = (measured(x, range(4)) for x in (circuit, compiled))
    assert (found := compare(a, b)) and found.method.endswith("on the unitaries")
    compiled.rx(0.01, 2)
    assert (found := compare(a, b := measured(compiled, range(4)))).witness.check(
        a, b
    ) and not found
