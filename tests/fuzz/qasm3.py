"""Damaged OpenQASM 3 is read or refused, and modifiers in any order have the matrix they say."""

import numpy as np
from scipy.linalg import block_diag

from szx import from_qasm
from tests.fuzz import _damage

QUICK = 40
WORDS = "ctrl negctrl inv pow @ gphase if else measure reset bit qubit input gate opaque".split()
WORDS += "$0 $99999999999 ** == != && || ! = -> /* */ a c q t mcx delay for true".split()
PROGRAM = """OPENQASM 3.0;
include "stdgates.inc";
input float[64] a; /* An angle. */
qubit[3] q; bit[2] c; bit d;
gate g(t) x, y { gphase(t**2 / 4); negctrl @ inv @ rz(t * a) x, y; }
ctrl @ pow(2) @ g(a + pi) q[0], q[1], q[2];
rx(0.3) q[0]; rx(-a) q[1];
c[0] = measure q[0]; measure q[1] -> d;
if (c == 1 && !d) { reset q[2]; h q; } else if (d) c[1] = measure q[2];
"""
GATES = {"h": 1, "y": 1, "sx": 1, "rz(7.1)": 1, "U(1, 2.5, -pi/3)": 1, "gphase(0.4)": 0, "cx": 2}
GATES |= {"swap": 2, "cz": 2, "rxx(0.7)": 2, "cry(2)": 2, "cu(1, 2, 3, 4)": 2, "x": 1, "ccx": 3}


def matrix(gate, n, width):
    qubits = ", ".join(f"q[{i}]" for i in range(n))
    return from_qasm(f"OPENQASM 3; qubit[{width}] q; {gate} {qubits};").to_matrix()


def attack(rng):
    if rng.random() < 0.85:
        diagram = _damage.outcome(from_qasm, _damage.text(rng, PROGRAM, WORDS), "circuit.qasm")
        assert diagram is None or diagram.n_boxes >= 0
        return
    gate, n = rng.choice(list(GATES.items()))
    expected = matrix(gate, n, n + 1)[::2, ::2]
    for _ in range(rng.randint(1, 2)):
        modifier, power = rng.choice(["ctrl", "negctrl", "inv", "pow"]), rng.randint(-2, 2)
        if modifier.endswith("ctrl"):
            blocks = [np.eye(2**n), expected]
            expected, n = block_diag(*(blocks if modifier == "ctrl" else blocks[::-1])), n + 1
        else:
            expected = np.linalg.matrix_power(expected, -1 if modifier == "inv" else power)
        gate = f"{modifier}{f'({power})' * (modifier == 'pow')} @ {gate}"
    assert np.allclose(matrix(gate, n, n + 1), np.kron(expected, np.eye(2))), gate
