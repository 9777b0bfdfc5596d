import random

import numpy as np
import pytest
import pyzx

from scalable_props import BadInput, TooLarge
from szx import from_qasm, from_qc, read_diagram


def qc(body, before=""):
    return from_qc(f".v a b c 0\n.i a b\n.o c\n.c\n{before}\nBEGIN\n{body}\nEND\n")


@pytest.mark.parametrize("seed", range(3))
def test_what_pyzx_writes_has_its_matrix(seed):
    rng, circuit = random.Random(seed), pyzx.Circuit(4)
    arity = {"HAD": 1, "T": 1, "S": 1, "Z": 1, "NOT": 1, "CNOT": 2, "CZ": 2, "TOF": 3, "CCZ": 3}
    for name in rng.choices(list(arity), k=12):
        circuit.add_gate(name, *rng.sample(range(4), arity[name]))
    circuit.add_gate("T", 0, adjoint=True)
    assert np.allclose(from_qc(circuit.to_qc()).to_matrix(), circuit.to_matrix())


@pytest.mark.parametrize(
    ("body", "gates"),
    [
        ("H a; P a; S* b; P* c; T^3 0; Y a", "h a; s a; sdg b; sdg c; p(3*pi/4) d; y a;"),
        ("tof a\ntof a b\nt3 c,b,a\ntof 0 a b c", "x a; cx a, b; ccx c, b, a; c3x d, a, b, c;"),
        ("Zd a b c # Also CCZ.\nZ a 0", "ccz a, b, c; cz a, d;"),
        ("tof a' b c", "x a; ccx a, b, c; x a;"),
        ("F a b c; swap a 0; f2 b c", "cswap a, b, c; swap a, d; swap b, c;"),
        ("Rz(-3pi/2^3) a; Rx(0.3) b", "p(-3*pi/8) a; h b; p(0.3) b; h b;"),
        ("twist^2 c a", "t c; cx c, a; h a; t c; cx c, a; h a;"),
        ("twist* c a", "h a; cx c, a; tdg c;"),
    ],
)
def test_gates(body, gates):
    expected = from_qasm(f"qreg a[1]; qreg b[1]; qreg c[1]; qreg d[1]; {gates}").to_matrix()
    assert np.allclose(qc(body, "BEGIN twist(b x)\nT b\ncnot b x\nH x\nEND").to_matrix(), expected)


@pytest.mark.parametrize("start", ["f(y x)", "f ( y, x )", "f y x"])
def test_the_arguments_of_a_subcircuit_need_no_brackets(start):
    assert qc("f a c", f"BEGIN {start}\n  tof x y\nEND") == qc("tof c a")


@pytest.mark.parametrize("name", ["t.qc", "t.tfc"])
def test_the_suffix_chooses_the_reader(tmp_path, name):
    (path := tmp_path / name).write_text(".v x\r\nBEGIN\r\nT x\r\nEND", "utf-16")
    assert read_diagram(path) == from_qasm("qreg q[1]; t q;")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (".v a\nBEGIN\nW a\nEND", "Line 3: Unknown gate 'W'"),
        (".v a\nBEGIN\nH b\nEND", "No qubit is named 'b'"),
        (".v a b\nBEGIN\nT a b\nEND", "1 qubit, not 0 and 2"),
        (".v a b\nBEGIN\nt3 a b\nEND", "takes 3 qubits"),
        (".v a b\nBEGIN\nZ a b a\nEND", "Line 3: The qubit 'a' is named twice"),
        (".v a b\nBEGIN\ntof a b'\nEND", "Only a control"),
        (".v a a\n", "'a' is named twice"),
        ("BEGIN\nEND", "No line .v"),
        (".v a\nBEGIN\nH a", "ends before the END"),
        (".v a\nH a", "Line 2: Expected a line such as"),
        (".v a\n", "no circuit"),
        (".v a\nBEGIN\nEND\nBEGIN\nEND", "defined twice"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(BadInput, match=cause):
        from_qc(text)


def test_too_large():
    with pytest.raises(TooLarge):
        qc("H^999999999999 a")
