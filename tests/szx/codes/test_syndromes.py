"""Syndrome circuits: those of the codes, those of users, and those that Stim generates."""

import numpy as np
import pytest
from sympy import Symbol, pi

import szx
from scalable_props import BadInput, TypeMismatch, Undetermined
from szx import Scalar, Undecided, X, Z, equal, from_qasm, from_stim
from szx.codes import CPCCode, CSSCode, SymbolicCSSCode, bivariate_bicycle, pauli
from szx.mixed import MIXED, Discard, Measure, Prepare, bits, classical, controlled, pure, qubits

HAMMING = [[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]]
STEANE, REPETITION = CSSCode(HAMMING, HAMMING), CSSCode(None, [[1, 1, 0], [0, 1, 1]])
ROUND = """
    cx q[0], a[0]; cx q[1], a[0]; cx q[1], a[1]; cx q[2], a[1];
    measure a[0] -> c[{}]; measure a[1] -> c[{}];
"""


def repetition(body, n_bits=2):
    return from_qasm(f"qreg q[3]; qreg a[2]; creg c[{n_bits}]; {body}")


@pytest.mark.parametrize(
    "code", [STEANE, REPETITION, CSSCode([[1, 1]], [[1, 1]]), CPCCode([[1, 1]], [[1, 0]], [[1]])]
)
def test_the_circuit_of_a_code_gives_the_syndrome_of_an_error(code):
    error, circuit = "Y" + "I" * (code.n - 2) + "X", code.syndrome_circuit()
    state = pure(
        code.encoder >> szx.SZX.rewire(code.encoder.cod, szx.Id(code.n).dom) >> pauli(error)
    )
    values = pure(
        szx.zero(m := len(code.stabilisers)) >> X(1, 1, [pi * x for x in code.syndrome(error)])
    )
    expected = state @ (values >> Measure(m))
    assert equal(state >> circuit, expected >> MIXED.rewire(expected.cod, circuit.cod))
    assert code.verify_syndrome_circuit(circuit)


def test_a_code_with_no_checks():
    code = CSSCode(np.zeros((0, 2), int), None)
    assert code.verify_syndrome_circuit(code.syndrome_circuit())
    assert code.verify_syndrome_circuit(Measure(2) >> Prepare(2)).disturbed


@pytest.mark.parametrize(
    ("before", "after", "sentence"),
    [
        ("x a[0];", "", "Z check 0 is measured wrongly: bit 0 measures its opposite."),
        ("h a[1];", "", "Z check 1 is measured wrongly: bit 1 is random."),
        ("cx q[0], a[0]; cx q[1], a[0];", "", "Z check 0 is measured wrongly: bit 0 is always 0."),
        (
            "cx q[1], a[0]; cx q[2], a[0];",
            "",
            "bit 0 measures Z0*Z2, which differs on qubits 1, 2.",
        ),
        ("", "z q[0];", "The logical qubits are disturbed, in logical X 0: it is flipped."),
        ("", "s q[1];", "logical X 0: it ends with the value of minus X0*Y1*X2"),
        ("", "x q[2];", "Z check 1 is changed: it is flipped."),
        ("", "reset q;", "Z check 0 is changed: it is always +1 afterwards."),
        (
            "",
            "t q[0];",
            "The logical qubits are disturbed, in logical X 0: its value is not always",
        ),
        (
            "rx(0.01) a[1];",
            "",
            "Z check 1 is measured wrongly: bit 1 does not always give its value.",
        ),
    ],
)
def test_a_fault_is_named(before, after, sentence):
    found = REPETITION.verify_syndrome_circuit(repetition(before + ROUND.format(0, 1) + after))
    assert not found and sentence in str(found)


def test_rotations_that_do_no_harm():
    for extra in "t a[0];", "rx(0.3) a[0];":
        assert REPETITION.verify_syndrome_circuit(repetition(ROUND.format(0, 1) + extra))
    angle = Symbol("t", real=True)
    turn, circuit = pure(Z(1, 1, [angle, 0, 0])), REPETITION.syndrome_circuit()
    assert REPETITION.verify_syndrome_circuit(turn >> circuit >> turn.dagger() @ bits(2))
    assert REPETITION.verify_syndrome_circuit(turn >> circuit).disturbed == ["logical X 0"]
    with pytest.raises(Undecided, match="not Clifford"):
        REPETITION.verify_syndrome_circuit(turn >> circuit, bits="any")


def test_the_order_of_the_bits():
    verify, crossed = REPETITION.verify_syndrome_circuit, repetition(ROUND.format(1, 0))
    assert "bit 0 measures Z check 1" in str(verify(crossed))
    assert verify(crossed, bits=[1, 0]) and verify(crossed, bits="any").bits == (1, 0)
    assert verify(crossed, data=[2, 1, 0]).wrong == []
    assert verify(crossed, bits=[None, 0]) and verify(crossed, bits=[None, 1]).wrong == [
        "Z check 1"
    ]
    short = repetition(ROUND.format(1, 0).replace("cx q[2], a[1];", ""), 3)
    assert verify(short, bits="any").wrong == ["Z check 1"]


def test_rounds_with_and_without_resets():
    verify = REPETITION.verify_syndrome_circuit
    assert verify(repetition(ROUND.format(0, 1) + "reset a;" + ROUND.format(2, 3), 4))
    kept = repetition(ROUND.format(0, 1) + ROUND.format(2, 3), 4)
    assert verify(kept).wrong == ["Z check 0", "Z check 1"]
    assert verify(kept, bits=[0, 1, [0, 2], [1, 3]]).bits == (0, 1, (0, 2), (1, 3))
    noisy = repetition(ROUND.format(0, 1) + "h a[0]; measure a[0] -> c[2];", 3)
    assert str(verify(noisy, bits="any")) == "No check is measured by bit 2: it is random."


def test_what_is_no_channel_does_not_pass():
    circuit, rest = REPETITION.syndrome_circuit(), qubits(3)
    selected = circuit >> rest @ classical(Z(1, 2, 0, 2) >> szx.Id(2) @ szx.zero(2).dagger())
    weighted = circuit >> rest @ classical(Z(1, 1, pi / 4, 2))
    for d in selected, classical(Scalar(4)) @ selected, pure(Scalar(2)) @ circuit, weighted:
        assert "do not add up to 1" in str(REPETITION.verify_syndrome_circuit(d))


def test_transposing_keeps_x_and_z_but_does_not_pass():
    sign = szx.Edge([[1]]) @ szx.Id(1) >> szx.Cup()
    weights = classical(Scalar(1 / 2) @ szx.Cap() @ szx.Cap() >> szx.Id(1) @ sign @ szx.Id(1))
    transpose = weights @ qubits() >> bits() @ controlled("X") >> controlled("Z")
    assert np.allclose(transpose.to_matrix(), np.identity(4)[[0, 2, 1, 3]])
    bare = CSSCode(np.zeros((0, 1), int), None)
    assert "not completely positive" in str(bare.verify_syndrome_circuit(transpose))


def surface_code(distance):
    """One round of Stim's circuit, its data qubits, and the checks as its layout gives them."""
    stim = pytest.importorskip("stim")
    whole = stim.Circuit.generated("surface_code:rotated_memory_z", distance=distance, rounds=3)
    (body,) = (x.body_copy() for x in whole if x.name == "REPEAT")
    body = stim.Circuit("\n".join(str(x) for x in body if x.name != "DETECTOR"))
    places = {q: np.array(x) for q, x in whole.get_final_qubit_coordinates().items()}
    data = [q for q in places if places[q][0] % 2]
    of_x = {x.value for x in next(x for x in body if x.name == "H").targets_copy()}
    checks = {
        q: [int(abs(places[q] - places[x]).max() == 1) for x in data]
        for q in places
        if q not in data
    }
    hx, hz = ([row for q, row in checks.items() if (q in of_x) == is_x] for is_x in (True, False))
    return body, data, CSSCode(hx, hz)


def test_the_surface_code_of_stim():
    body, data, code = surface_code(5)
    assert code.verify_syndrome_circuit(from_stim(body * 2), data, "any")
    lines = str(body).splitlines()
    _, second, *_ = (i for i, line in enumerate(lines) if line.startswith("CX"))
    order = code.verify_syndrome_circuit(from_stim(body), data, "any").bits
    lines[second] = "TICK"
    found = code.verify_syndrome_circuit(from_stim("\n".join(lines)), data, order)
    assert found.wrong and found.disturbed and "more like that" in str(found)


@pytest.mark.external
def test_a_thousand_qubits():
    code = bivariate_bicycle(24, 24, [(3, 0), (0, 1), (0, 2)], [(0, 3), (1, 0), (2, 0)])
    hz = code.hz
    hz[[7, 9]] ^= hz[100]
    found = code.verify_syndrome_circuit(CSSCode(code.hx, hz).syndrome_circuit())
    assert (found.wrong, found.changed, found.disturbed) == (["Z check 7", "Z check 9"], [], [])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"data": [0, 1]}, "3 different qubits"),
        ({"data": [0, 1, 1]}, "3 different qubits"),
        ({"data": [0, 1, 5]}, "no qubit 5"),
        ({"data": {0, 1, 2}}, "in order"),
        ({"bits": [0]}, "2 checks, but bits has 1"),
        ({"bits": []}, "2 checks, but bits has 0"),
        ({"bits": [0, -1]}, "no bit -1"),
        ({"bits": [0, [1, 1.5]]}, "no bit 1.5"),
        ({"bits": "all"}, 'or "any"'),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(BadInput, match=message):
        REPETITION.verify_syndrome_circuit(repetition(ROUND.format(0, 1)), **options)


def test_unfit_circuits_are_refused():
    for circuit, error, message in (
        (szx.Id(3), TypeMismatch, "measures nothing"),
        (Prepare(3), BadInput, "only qubits"),
        (Discard(3), BadInput, "only 0 go through"),
        (repetition(ROUND.format(0, 1), 3), BadInput, "gives 3 bits"),
        (SymbolicCSSCode().syndrome_circuit(), Undetermined, "concrete"),
    ):
        with pytest.raises(error, match=message):
            REPETITION.verify_syndrome_circuit(circuit)
