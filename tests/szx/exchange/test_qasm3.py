import numpy as np
import pytest
import sympy
from mqt.core.ir import QuantumComputation
from mqt.core.ir.operations import Control
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector, random_statevector
from scipy.linalg import expm

from scalable_props import BadInput, TooLarge
from scalable_props.limits import memory_limit
from szx import SZX, from_qasm
from szx.circuits import program
from szx.circuits.diagrams import Note
from szx.circuits.turns import WHOLE
from szx.mixed import MIXED, bits, qubits
from tests.qiskit_oracle import STANDARD, does_the_same, is_multiple


def read(body, n=2):
    return from_qasm(f'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[{n}] q; bit[2] c;\n{body}')


def test_rz_has_its_true_phase_only_in_version_3():
    for text in "OPENQASM 3; qreg q[1];", "qubit q;", 'include "stdgates.inc"; qreg q[1];':
        assert np.allclose(from_qasm(f"{text} rz(pi) q;").to_matrix(), np.diag([-1j, 1j]))
    assert np.allclose(from_qasm("qreg q[1]; rz(pi) q;").to_matrix(), np.diag([1, -1]))


@pytest.mark.parametrize(
    ("body", "plain"),
    [
        ("ctrl @ gphase(τ/8) q[1];", "t q[1];"),
        ("ctrl @ rz(1) q[1], q[0];", "crz(1) q[1], q[0];"),
        ("gate g a { gphase(π/2); x a; } ctrl @ g q[0], q[1];", "s q[0]; cx q[0], q[1];"),
        ("gate g a { h a; t a; } pow(-2) @ g q;", "tdg q; h q; tdg q; h q;"),
        ("gate g(t) { gphase(t); } g(2**-1) ;", "gphase(0.5);"),
        ("/* h q;\n */ delay[10dt] q; barrier; x q[0]; // /*", "x q[0];"),
        ("if (c == 0) x q; else h q; if (c[1]) s q;", "x q;"),
    ],
)
def test_unitary_programs(body, plain):
    assert np.allclose(read(body).to_matrix(), read(plain).to_matrix())


def simulated(diagram, state):
    circuit = QuantumCircuit(
        diagram.n_in, global_phase=2 * np.pi * diagram.program.phase.units / WHOLE
    )
    for op, a, b, turn in diagram.program.thin:
        if op == program.Z:
            circuit.p(2 * np.pi * float(turn.units / WHOLE), a)
        else:
            {program.H: circuit.h, program.CX: circuit.cx}[op](*(a, b)[: 1 + op])
    return state.evolve(circuit)


@pytest.mark.parametrize(("n", "idle"), [(3, 0), (4, 0), (4, 1), (4, 2), (5, 3), (6, 1), (6, 0)])
def test_many_controls_with_and_without_qubits_to_borrow(n, idle):
    width = n + idle + 1
    places, state = list(range(width))[::-1][: n + 1], random_statevector(2**width, seed=n)
    arguments = ", ".join(f"q[{i}]" for i in places)
    for text in "mcx", f"ctrl({n}) @ p(0.3)":
        expected, ones = state.data.copy(), sum(1 << i for i in places)
        for x in (x for x in range(2**width) if x & ones == ones):
            if text == "mcx":
                other = x ^ 1 << places[-1]
                expected[[x, other]] = expected[[other, x]]
            else:
                expected[x] *= np.exp(0.3j)
        assert simulated(read(f"{text} {arguments};", width), state) == Statevector(expected)


def test_many_controls_take_polynomial_size():
    def size(n, width):
        text = f"qreg q[{width}]; mcx {', '.join(f'q[{i}]' for i in range(n))};"
        return len(from_qasm(text).program.gates)

    assert size(200, 201) < 50 * 200 and size(40, 40) < 50 * 40**2


def test_the_bits_follow_the_qubits_and_hold_what_was_written_last():
    diagram = from_qasm(
        "qreg a[1]; creg c[2]; qreg b[1]; creg d[1]; opaque unused(t) x, y;"
        "measure a -> d; h b; measure b[0] -> c[1]; measure a[0] -> c[1];"
    )
    assert diagram.cod == qubits(1) ** 2 @ bits(1) ** 3
    circuit = QuantumCircuit(2, 3)
    circuit.h(1)
    circuit.measure([0, 1, 0], [2, 1, 1])
    assert does_the_same(diagram, circuit)
    assert from_qasm("qreg q[1]; creg c[999999999999]; h q;").theory is SZX
    assert read("if (c == 1) reset q;").theory is MIXED


def test_the_ways_to_measure():
    expected = read("measure q -> c;").to_matrix()
    for body in "c = measure q;", "c[0] = measure q[0]; measure q[1] -> c[1];":
        assert np.allclose(read(body).to_matrix(), expected)
    assert np.allclose(from_qasm("qubit[2] q; bit[2] c = measure q;").to_matrix(), expected)
    assert np.allclose(from_qasm("measure $0;").to_matrix(), np.diag([1, 0, 0, 1]))


def test_a_condition_is_tested_once_and_an_else_is_not_lost():
    start = "h q; c = measure q; h q;"
    twice = "if (c[0]) x q[1];" * 2 + "else z q[1];"
    assert np.allclose(
        read(start + twice).to_matrix(), read(start + "if (!c[0]) z q[1];").to_matrix()
    )
    circuit = QuantumCircuit(2, 2)
    circuit.measure([0, 1], [0, 1])
    circuit.h([0, 1])
    with circuit.if_test((circuit.cregs[0], 2)):
        circuit.measure([0, 1], [0, 1])
    text = "qreg q[2]; creg c[2]; measure q -> c; h q; if (c==2) measure q -> c; if (c==4) x q;"
    assert does_the_same(from_qasm(text), circuit)


@pytest.mark.parametrize("pauli", ["x", "y", "z", "u3(pi, 0, pi)", "rz(pi)", "ry(-pi)"])
@pytest.mark.parametrize("test", ["c[0]", "!c[0]", "d == 1", "d != 1"])
def test_a_pauli_under_one_bit_stays_clifford(pauli, test):
    start = "bit[1] d; c = measure q; d[0] = measure q[1];"
    for block in f"{pauli} q;", f"{{ {pauli} q[0]; }} else {pauli} q[1];":
        gates = read(f"{start} if ({test}) {block}").circuit.gates
        assert program.Program(2, gates).is_clifford


def test_inputs_are_symbols():
    a = sympy.Symbol("a", real=True)
    diagram = read("input angle[32] a; input float b; p(0.5*a + 1.5707963267948966) q;", 1)
    assert diagram.free_symbols == {a} and diagram == read("input float a; p((a + pi)/2) q;", 1)
    cancelled = read("input float a; p(a - a + pi) q;", 1)
    assert cancelled == read("z q;", 1)


def test_notes_hold_the_gates_as_written():
    body = "rz( pi/2 ) q[0]; rz(a) q[1]; ctrl @ inv @ s q[1], q[0]; cx q[0], q[1]; cx q[1], q[0];"
    notes = read(f"input float a; {body} c[1] = measure q[0]; if (c == 2) h q[1];").notes
    assert notes == [
        Note("rz", (0,), ("pi/2",)),
        Note("rz", (1,), ("a",)),
        Note("inv @ s", (1, 0), n_controls=1),
        Note("cx", (0, 1), n_controls=1),
        Note("cx", (1, 0), n_controls=1),
        Note("measure", (0,), bits=(1,)),
        Note("h", (1,), condition=((0, 0), (1, 1))),
    ]


def test_the_gates_of_hqslib1():
    x, y, z = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
    xx, yy, zz = (np.kron(p, p) for p in (x, y, z))
    for gate, generator in [
        ("U1q(1, 2) q[0]", np.kron(np.cos(2) * x + np.sin(2) * y, np.eye(2))),
        ("Rz(3) q[1]", 3 * np.kron(np.eye(2), z)),
        ("ZZ() q[0], q[1]", np.pi / 2 * zz),
        ("RZZ(0.4*pi) q[0], q[1]", 0.4 * np.pi * zz),
        ("Rxxyyzz(1, 2, 3) q[0], q[1]", xx + 2 * yy + 3 * zz),
    ]:
        found = from_qasm(f'OPENQASM 2.0; include "hqslib1.inc"; qreg q[2]; {gate};').to_matrix()
        assert is_multiple(found, expm(-0.5j * generator))


@pytest.mark.external
@pytest.mark.parametrize("version", ["2.0", "3.0"])
def test_what_cirq_exports(version):
    cirq = pytest.importorskip("cirq")
    a, b, c = cirq.LineQubit.range(3)
    gates = [cirq.X(a) ** -0.5, cirq.CZ(a, b) ** 0.3, cirq.ISWAP(b, c), cirq.CCZ(a, b, c) ** 0.2]
    gates += [cirq.Y(c) ** 0.7, cirq.PhasedXPowGate(phase_exponent=0.2)(b), cirq.CSWAP(c, a, b)]
    circuit = cirq.Circuit(gates)
    assert is_multiple(from_qasm(circuit.to_qasm(version=version)).to_matrix(), circuit.unitary())
    circuit = cirq.Circuit(cirq.measure(a, key="m"), cirq.H(b).with_classical_controls("m"))
    circuit.append(
        [cirq.reset(a), cirq.measure(b, key="n k", invert_mask=(1,))], cirq.InsertStrategy.NEW
    )
    expected = QuantumCircuit(2, 2)
    first, second = sorted((0, 1), key=lambda i: circuit.to_qasm().index(["m_m[", "m0["][i]))
    expected.measure(0, first)
    with expected.if_test((first, 1)):
        expected.h(1)
    expected.reset(0)
    expected.x(1)
    expected.measure(1, second)
    expected.x(1)
    assert does_the_same(from_qasm(circuit.to_qasm(version=version)), expected)


@pytest.mark.parametrize("export", [QuantumComputation.qasm2_str, QuantumComputation.qasm3_str])
def test_what_mqt_exports(export):
    circuit, expected = QuantumComputation(4), QuantumCircuit(4)
    for name, angles in dict(
        iswap=[], dcx=[], ecr=[], rzx=[1], ryy=[2], rzz=[3], xx_plus_yy=[1, 2], xx_minus_yy=[3, 4]
    ).items():
        getattr(circuit, name)(*angles, 2, 0)
        expected.append(STANDARD[name].base_class(*angles), [2, 0])
    circuit.iswapdg(1, 2)
    expected.append(STANDARD["iswap"].inverse(), [1, 2])
    circuit.mcrz(0.3, {0, Control(1, Control.Type.Neg)}, 2)
    expected.x(1)
    expected.mcrz(0.3, [0, 1], 2)
    expected.x(1)
    circuit.crzz(0.7, 3, 0, 1)
    expected.append(STANDARD["rzz"].base_class(0.7).control(annotated=True), [3, 0, 1])
    circuit.mcx({0, 2, 3}, 1)
    expected.mcx([0, 2, 3], 1)
    assert does_the_same(from_qasm(export(circuit)), expected)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("for int i in [0:1] { h q[i]; }", "Line 4: Cannot import 'for': a loop"),
        ("\nwhile (c[0]) { }", "Line 5: Cannot import 'while'"),
        ("def f() { }", "'def'"),
        ("int[8] n = 3;", "'int'"),
        ("let r = q;", "'let'"),
        ("switch (c) { }", "'switch'"),
        ("#pragma fast", "a directive"),
        ("input int n;", "input of type 'int'"),
        ("input float q;", "declared twice"),
        ("input float pi;", "an angle already"),
        ("c[0] = 1;", "an assignment"),
        ("h q[0:1];", "a slice"),
        ("h $0;", "physical qubits"),
        ("pow(0.5) @ x q;", "'pow' of '0.5'"),
        ("gate g(n) a { pow(n) @ x a; }", "'pow' of 'n'"),
        ("ctrl(0) @ x q;", "positive integer"),
        ("ctrl @ x q[0];", "2 qubits, not 0 and 1"),
        ("rz(1) q[0]; rz(1/2) q[0];", "division of integers"),
        ("rz(2^3) q;", r"written '\*\*'"),
        ("rz(floor(1.5)) q;", "Unknown function 'floor'"),
        ("if (c < 2) x q;", "'<'"),
        ("if (c[0] ^ c[1]) x q;", r"'\^'"),
        ("if (c != 1 && c != 2) x q;", "this condition"),
        ("if (c[0]) { qubit r; }", "under an 'if'"),
        ("if (c[0]) {", "Expected a statement"),
        ("if (c[0]) " * 200 + "x q;", "nests deeper"),
        ("/* h q;", "Line 4: The comment"),
        ("input float a; rz(((a + 1)**200 + a)**200) q;", "too long"),
        ("input float a; rz(a/0) q;", "no finite real value"),
    ],
    ids=lambda x: x[:20],
)
def test_refusals(body, cause):
    with pytest.raises(BadInput, match=cause):
        read(body)


def test_too_large():
    wide = ", ".join(f"${i}" for i in range(1000))
    nested = "creg c[3000]; qreg q[1]; if (c == 0) {" + "if (c[0]) x q;" * 1000 + "}"
    with memory_limit(2**23), pytest.raises(TooLarge, match="nested conditions"):
        from_qasm(nested)
    for text in "pow(10**12) @ x $0;", "x $999999999999;", f"ctrl(999) @ t {wide};":
        with pytest.raises(TooLarge):
            from_qasm(text)
