"""OpenQASM with random angles and damage gives a unitary, or is refused."""

import numpy as np

from szx import SZX, from_qasm
from tests.fuzz import _damage

QUICK = 60
FUNCTIONS = "sin cos tan asin acos atan exp ln sqrt -".split()
WORDS = FUNCTIONS + "gate qreg creg barrier measure include pi U CX ccx cu rzz _phase q r t".split()
PROGRAM = """OPENQASM 2.0;
include "qelib1.inc";
qreg q[2]; qreg r[1]; creg c[0];  // Three qubits.
gate g(t) a, b {{ crz({}) a, b; barrier a; h b; }}
gate k(t) a, b {{ g(t^2) b, a; }}
k({}) q, r[0];
u3({}, 0, pi/2) q[1];
"""


def angle(rng, names, depth=3):
    if not depth or rng.random() < 0.3:
        return rng.choice([*names, "0", "1", "2", "256", "0.25", "1e308", "1e-320", "9" * 69])
    left, right = angle(rng, names, depth - 1), angle(rng, names, depth - 1)
    if rng.random() < 0.3:
        return f"{rng.choice(FUNCTIONS)}({left})"
    return f"({left} {rng.choice('+-*/^')} {right})"


def attack(rng):
    if rng.random() < 0.5:
        text = PROGRAM.format(angle(rng, ["t", "pi"]), angle(rng, ["pi"]), angle(rng, ["pi"]))
    else:
        text = _damage.text(rng, PROGRAM.format("t/2", "pi", "0.3"), WORDS)
    diagram = _damage.outcome(from_qasm, text, "circuit.qasm")
    if diagram is not None and diagram.theory is SZX and len(diagram.dom) <= 4:
        matrix = diagram.to_matrix()
        assert np.allclose(matrix @ matrix.conj().T, np.eye(len(matrix))), text
