"""A damaged .qc file gives a unitary, or is refused."""

import numpy as np

from szx import from_qc
from tests.fuzz import _damage

QUICK = 40
WORDS = "BEGIN END .v .i tof Z Zd T* t3 F Rz pi a b 0 twist ' ^".split()
PROGRAM = """.v a b 0
.i a b  # The last is an ancilla.
BEGIN twist(x y)
T* x; cnot x y
END twist
BEGIN
H 0
tof a' b 0
twist^2 b a
Rz(-3pi/2^3) a
END
"""


def attack(rng):
    diagram = _damage.outcome(from_qc, _damage.text(rng, PROGRAM, WORDS), "circuit.qc")
    if diagram is not None and len(diagram.dom) <= 4:
        matrix = diagram.to_matrix()
        assert np.allclose(matrix @ matrix.conj().T, np.eye(len(matrix)))
