import random

import numpy as np
import pytest
import stim
import sympy

from scalable_props import BadInput, TooLarge
from szx import SZX, H
from szx.exchange import from_stim

GATES = {
    name: gate.unitary_matrix
    for name, gate in stim.gate_data().items()
    if gate.is_unitary and not name.startswith("SPP")
}


def on_qubits(matrix, qubits, n):
    """Stim's matrices are little-endian, and ours big-endian."""
    k = len(qubits)
    tensor = np.eye(2**n).reshape([2] * n + [-1])
    tensor = np.tensordot(matrix.reshape([2] * 2 * k), tensor, (range(k, 2 * k), qubits[::-1]))
    return np.moveaxis(tensor, range(k), qubits[::-1]).reshape(2**n, -1)


@pytest.mark.parametrize("name", GATES)
def test_each_gate_has_stims_matrix_with_its_phase(name):
    qubits = [0, 1][: len(GATES[name]) // 2]
    for alias in stim.gate_data(name).aliases:
        diagram = from_stim(f"{alias} {' '.join(map(str, qubits))}")
        assert np.allclose(diagram.to_matrix(), on_qubits(GATES[name], qubits, len(qubits)))
        assert not diagram.to_matrix(exact=True).has(sympy.Float)


@pytest.mark.parametrize("seed", range(8))
def test_random_circuits(seed):
    rng, circuit, expected = random.Random(seed), stim.Circuit("I 3"), np.eye(16)
    for name in rng.choices(list(GATES), k=20):
        qubits = rng.sample(range(4), len(GATES[name]) // 2)
        circuit.append(name, qubits)
        expected = on_qubits(GATES[name], qubits, 4) @ expected
    diagram = from_stim(circuit)
    assert diagram in SZX.thin and diagram == from_stim(str(circuit))
    assert np.allclose(diagram.to_matrix(), expected, atol=1e-5)
    tableau = circuit.to_tableau().to_unitary_matrix(endian="big")
    assert np.isclose(abs(np.vdot(tableau, diagram.to_matrix())), 16)
    assert not np.allclose(from_stim(f"{circuit}\nS 2").to_matrix(), expected, atol=1e-2)


@pytest.mark.parametrize("seed", range(30))
def test_roots_of_pauli_products(seed):
    rng, product, factors = random.Random(seed), np.eye(8), []
    for _ in range(rng.randint(1, 5)):
        sign, letter, qubit = rng.choice(["", "!"]), rng.choice("XYZ"), rng.randrange(3)
        product = product @ on_qubits(GATES[letter], [qubit], 3) * (-1 if sign else 1)
        factors.append(f"{sign}{letter}{qubit}")
    for name, i in ("SPP", 1j), ("SPP_DAG", -1j):
        text = f"I 2\n{name} {'*'.join(factors)}"
        if np.allclose(product, product.conj().T):
            expected = ((1 + i) * np.eye(8) + (1 - i) * product) / 2
            assert np.allclose(from_stim(text).to_matrix(), expected)
        else:
            with pytest.raises(BadInput, match="anti-Hermitian"):
                from_stim(text)


def test_repeats_tags_and_annotations():
    text = """QUBIT_COORDS(1, 2) 1
        REPEAT[a{b] 2 {
            H[tag (with) spaces] 0 1  # {
            TICK
            REPEAT 3 {
                CX 0 1 1 0
                SHIFT_COORDS(1)
            }
        }
        REPEAT 1000000000000000 {
            TICK
        }"""
    assert from_stim(text) == from_stim(("H 0 1\n" + "CX 0 1 1 0\n" * 3) * 2)


def test_idle_qubits_and_the_empty_circuit():
    assert np.allclose(from_stim("H 1").to_matrix(), np.kron(np.eye(2), H().to_matrix()))
    assert from_stim(stim.Circuit()).to_matrix().tolist() == [[1]]


def test_a_long_circuit_has_one_scalar():
    diagram = from_stim("REPEAT 3000 {\nCX 0 1\nH 0\n}")
    scalars = [node.box.data for node in diagram.net.nodes if node.box.kind == "Scalar"]
    assert scalars == [((sympy.sqrt(2), 3000),)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("X_ERROR(0.1) 0", "import X_ERROR: it is noise.*noiseless=True"),
        ("REPEAT 2 {\nM(0.25) 0\n}", r"import M\(0.25\): it is noise"),
        ("HERALDED_ERASE(0.1) 0", "HERALDED_ERASE"),
        ("MPP X0*Z0", "anti-Hermitian"),
        ("CX rec[-1] 0", r"rec\[-1\] names no measurement"),
        ("M 0\nDETECTOR rec[-2]", r"rec\[-2\] names no measurement"),
        ("M 0\nOBSERVABLE_INCLUDE(0) rec[-0]", r"rec\[-0\] names no measurement"),
        ("M 0\nCZ rec[-1] rec[-2]", r"rec\[-2\] names no measurement"),
        ("M 0\nCX 0 rec[-1]", r"would change rec\[-1\]"),
        ("YCZ sweep[0] 1", r"would change sweep\[0\]"),
        ("T 0", "Stim cannot read.*'T'"),
        ("CX 0 0", "Stim cannot read"),
        ("H[open", "Stim cannot read"),
        ("REPEAT 2 {\n" * 101 + "}\n" * 101, "nest deeper"),
        ("missing.stim", "missing.stim: Cannot read the file"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(BadInput, match=cause):
        from_stim(text)


@pytest.mark.parametrize(
    "text",
    [
        "REPEAT 100000 {\nREPEAT 100000 {\nSWAP 0 1\n}\n}",
        "H 16000000",
        *(f"REPEAT 10000000000 {{\n{x}\n}}" for x in ("DETECTOR", "MPAD 0")),
    ],
)
def test_too_large(text):
    with pytest.raises(TooLarge):
        from_stim(text)
