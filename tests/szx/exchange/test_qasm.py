import math
import random
import tracemalloc

import numpy as np
import pytest
import pyzx
from scipy.linalg import block_diag, expm
from sympy import I, Matrix, exp, pi

from scalable_props import BadInput, TooLarge
from scalable_props.limits import memory_limit
from szx import SZX, Z
from szx.exchange import from_qasm

HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
PX, PY, PZ = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
HAD, SX = (PX + PZ) / 2**0.5, ((1 + 1j) * np.eye(2) + (1 - 1j) * PX) / 2
SWAP = np.eye(4)[[0, 2, 1, 3]]


def phase(t):
    return np.diag([1, np.exp(1j * t)])


def turn(pauli, t):
    return expm(-0.5j * t * pauli)


def u3(theta, phi, lam):
    cos, sin = math.cos(theta / 2), math.sin(theta / 2)
    return phase(phi) @ np.array([[cos, -sin], [sin, cos]]) @ phase(lam)


def controlled(matrix, n=1):
    return block_diag(np.eye(len(matrix) * (2**n - 1)), matrix)


A, B, C, D = 7.3, -1.1, 0.4, 2.9  # The first is past a full turn, where half angles change sign.
TEXTBOOK = {
    "id": np.eye(2),
    f"u0({A})": np.eye(2),
    "x": PX,
    "y": PY,
    "z": PZ,
    "h": HAD,
    "s": phase(math.pi / 2),
    "sdg": phase(-math.pi / 2),
    "t": phase(math.pi / 4),
    "tdg": phase(-math.pi / 4),
    "sx": SX,
    "sxdg": SX.conj(),
    **{f"{name}({A})": phase(A) for name in ("p", "u1", "rz")},
    f"rx({A})": turn(PX, A),
    f"ry({A})": turn(PY, A),
    f"u2({A},{B})": u3(math.pi / 2, A, B),
    **{f"{name}({A},{B},{C})": u3(A, B, C) for name in ("u3", "u", "U")},
    "cx": controlled(PX),
    "CX": controlled(PX),
    "cy": controlled(PY),
    "cz": controlled(PZ),
    "ch": controlled(HAD),
    "csx": controlled(SX),
    "swap": SWAP,
    **{f"{name}({A})": controlled(phase(A)) for name in ("cp", "cu1", "cphase")},
    **{f"cr{name}({A})": controlled(turn(x, A)) for name, x in dict(x=PX, y=PY, z=PZ).items()},
    f"cu3({A},{B},{C})": controlled(u3(A, B, C)),
    f"cu({A},{B},{C},{D})": controlled(np.exp(1j * D) * u3(A, B, C)),
    f"rxx({A})": turn(np.kron(PX, PX), A),
    f"rzz({A})": np.exp(0.5j * A) * turn(np.kron(PZ, PZ), A),
    "ccx": controlled(PX, 2),
    "ccz": controlled(PZ, 2),
    "cswap": controlled(SWAP),
    "c3x": controlled(PX, 3),
    "c3sqrtx": controlled(SX, 3),
    "c4x": controlled(PX, 4),
    "rccx": controlled(block_diag(PZ, PY)),
    "rc3x": controlled(1j * block_diag(PZ, PY), 2),
}


def matrix(body, n=1):
    return from_qasm(f"{HEADER}qreg q[{n}];\n{body}").to_matrix()


@pytest.mark.parametrize("gate", TEXTBOOK)
def test_each_gate_has_its_textbook_matrix(gate):
    n = len(TEXTBOOK[gate]).bit_length() - 1
    assert np.allclose(
        matrix(f"{gate} {','.join(f'q[{i}]' for i in range(n))};", n), TEXTBOOK[gate]
    )


def test_relative_phase_toffolis_are_their_usual_circuits():
    word = "h q[2]; t q[2]; cx q[1],q[2]; tdg q[2]; cx q[0],q[2]; t q[2]; cx q[1],q[2]; tdg q[2];"
    assert np.allclose(matrix(word + "h q[2];", 3), TEXTBOOK["rccx"])
    outer = "h q[3]; t q[3]; cx q[2],q[3]; tdg q[3]; h q[3];"
    inner = "cx q[0],q[3]; t q[3]; cx q[1],q[3]; tdg q[3];" * 2
    assert np.allclose(matrix(outer + inner + outer, 4), TEXTBOOK["rc3x"])


@pytest.mark.parametrize("seed", range(5))
def test_circuits_that_pyzx_writes_have_its_matrix(seed):
    rng, circuit = random.Random(seed), pyzx.Circuit(4)
    arity = {"HAD": 1, "T": 1, "S": 1, "NOT": 1, "CNOT": 2, "CZ": 2, "TOF": 3, "SWAP": 2}
    for name in rng.choices(list(arity), k=12):
        circuit.add_gate(name, *rng.sample(range(4), arity[name]))
    diagram = from_qasm(circuit.to_qasm())
    assert diagram in SZX.thin
    assert np.allclose(diagram.to_matrix(), circuit.to_matrix())
    circuit.add_gate("T", 0)
    assert not np.allclose(diagram.to_matrix(), circuit.to_matrix())


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("pi/2 + 0.1", math.pi / 2 + 0.1),
        ("pi*pi", math.pi**2),
        ("1/pi", 1 / math.pi),
        ("1e-9", 1e-9),
        ("-2^2", -4),
        ("2^-1^2", 0.5),
        ("1 - 2 - .5", -1.5),
        ("sqrt(2)*cos(1) + ln(exp(sin(tan(1))))", 2**0.5 * math.cos(1) + math.sin(math.tan(1))),
        ("+".join(["0.001"] * 3000), 3),
    ],
    ids=lambda x: str(x)[:20],
)
def test_angles(text, value):
    assert np.allclose(matrix(f"p({text}) q;"), phase(value), rtol=0, atol=1e-11)


def test_angles_stay_exact():
    for text in "pi/4", "0.25*pi", "0.7853981633974483":
        assert from_qasm(f"qreg q[1]; rz({text}) q;") == Z(1, 1, pi / 4)
    assert from_qasm("qreg q[1]; rz(pi/2^40) q;") == Z(1, 1, pi / 2**40)
    assert from_qasm("qreg q[1]; rz(1e-13) q;") == Z(1, 1, 1e-13)
    assert from_qasm("qreg q[1]; rz(pi/3 + 1) q;") == Z(1, 1, pi / 3 + 1)
    assert from_qasm("qreg q[1]; rx(pi) q;").to_matrix(exact=True) == Matrix([[0, -I], [-I, 0]])
    assert exp(I * pi / 4) in [x.box.data[0][0] for x in from_qasm("qreg q[1];rx(-pi/2) q;").net[0]]


def test_registers_definitions_and_layout():
    text = """// A comment; with measure in it.
        OPENQASM 2.0; include "qelib1.inc"; qreg a[2]; creg c[2];
        gate twist(t, pit) x, y { barrier x; crz(t - pit) y,
            x; }
        gate swap() x, y { twist(1, 3) x, y; }
        qreg\tb [ 2 ] ;
        h a; barrier a, b[0]; cx a, b; cz a[1], b; swap a[0], b[1];"""
    plain = "h q[0]; h q[1]; cx q[0],q[2]; cx q[1],q[3]; cz q[1],q[2]; cz q[1],q[3];"
    assert np.allclose(from_qasm(text).to_matrix(), matrix(plain + "crz(-2) q[3],q[0];", 4))


def test_a_definition_replaces_a_gate_that_was_called_before():
    calls = "t q[0]; t q[1]; rz(1) q[0]; rz(1) q[1];"
    found = matrix(f"{calls} gate t a {{ x a; }} gate rz(t) a {{ h a; }} {calls}", 2)
    assert np.allclose(found, matrix(f"{calls} x q; h q;", 2))


def test_a_repeated_statement_is_refused_as_soon_as_it_passes_the_limit():
    text = "qreg q[200];" + "h q;" * 20_000
    tracemalloc.start()
    with memory_limit(2**20), pytest.raises(TooLarge):
        from_qasm(text)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 2**20


def test_deep_definitions_neither_recurse_nor_swell():
    chain = "".join(f"gate g{i + 1}(t) a {{ g{i}(t*t/t) a; }}" for i in range(1500))
    assert np.allclose(matrix(f"gate g0(t) a {{ p(t) a; }} {chain} g1500(2) q;"), phase(2))


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("creg c[3];\nmeasure q -> c;", "Line 5: Cannot measure 2 qubits into 3 bits"),
        ("if (q==1) x q[0];", "No creg is named 'q'"),
        ("opaque magic a; gate g a { magic a; }\ng q;", "Line 5: .* 'opaque' gate magic"),
        ("opaque ecr a, b; ecr q[0], q[1];", "no matrix. Remove its declaration"),
        ("cmagic q[0], q[1];", "Unknown gate 'cmagic'"),
        ("h q[0]; h q[2];", r"q\[2\] is out of range"),
        ("cx q[0], q[1]; cx q[1], q[1];", "same qubit"),
        ("rz(1) q[0]; rz q[0];", "takes 1 angles"),
        ("rz(1) q[0]; rz(1) (2) q[0];", "Expected a name"),
        ("gate g a { reset a; }", "'reset'"),
        ('include "mine.inc";', "mine.inc"),
        ("OPENQASM 3.0;", "version '3.0'"),
        ("magic q[0];", "Line 4: Unknown gate 'magic'"),
        ("_phase(1) q[0];", "Unknown gate"),
        ("qreg r[1]; h q[2];", r"q\[2\] is out of range"),
        ("h q[-1];", "whole number"),
        ("h q[0], q[1];", "1 qubits, not 0 and 2"),
        ("rz q[0];", "takes 1 angles"),
        ("cx q[0], q;", "same qubit"),
        ("qreg r[3]; cx q, r;", r"sizes \[2, 3\]"),
        ("qreg q[1];", "declared twice"),
        ("creg c[1]; h c;", "No qreg is named 'c'"),
        ("h q[0]\nh q[1];", "Line 4: Expected ';'"),
        ("h q[0]", "the end of the text"),
        ("gate g a { g a; }", "Unknown gate 'g'"),
        ("gate g a { h b; }", "no qubit named 'b'"),
        ("gate g a { p(t) a; }", "Unknown name 't'"),
        ("gate g a { } gate g a { }", "defined twice"),
        ("gate g a { h a;", "Expected a statement"),
        ("gate g(t) a { p(1/t) a; } g(0) q;", "no finite real value"),
        ("p(9^9^9^9) q;", "no finite real value"),
        ("p(sqrt(-1)) q;", "no finite real value"),
        ("p(1e999) q;", "not finite"),
        ("p(print(1)) q;", r"Expected '\)'"),
        (f"p({'(' * 200}1{')' * 200}) q;", "nests deeper"),
    ],
    ids=lambda x: x[:20],
)
def test_refusals(body, cause):
    with pytest.raises(BadInput, match=cause):
        matrix(body, 2)


def test_too_large():
    doubling = "".join(f"gate g{i + 1} a {{ g{i} a; g{i} a; }}" for i in range(60))
    for body in f"gate g0 a {{ }} {doubling} g60 q;", "qreg r[999999999999]; h r;":
        with pytest.raises(TooLarge):
            matrix(body)
    with pytest.raises(TooLarge):
        matrix("", 10**12)


@pytest.mark.parametrize("name", ["asin", "acos", "atan"])
def test_inverse_functions(name):
    found = from_qasm(f"qreg q[1]; p({name}(0.3)) q;").to_matrix()
    assert np.allclose(found, np.diag([1, np.exp(1j * getattr(math, name)(0.3))]))
    as_a_name = f"qreg q[1]; gate g({name}) a {{ p({name}) a; }} g(pi) q;"
    assert from_qasm(as_a_name) == from_qasm("qreg q[1]; z q;")


def test_an_angle_outside_the_domain():
    with pytest.raises(BadInput, match="no finite real value at its 'asin'"):
        from_qasm("qreg q[1]; p(asin(2)) q;")


def test_empty_registers():
    text = "qreg none[0]; creg c[0]; qreg q[1]; x none; barrier none; h q;"
    assert from_qasm(text) == from_qasm("qreg q[1]; h q;")
    with pytest.raises(BadInput, match=r"sizes \[0, 1\]"):
        from_qasm(text + "cx none, q;")
