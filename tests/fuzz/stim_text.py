"""Damaged text of Stim or tsim is refused, or gives a channel or a unitary: Stim's own."""

from functools import partial

import numpy as np
import stim

from szx import SZX, equal, from_stim
from szx.exchange import check_detectors
from szx.mixed import Discard, Forget, Id
from tests.fuzz import _damage

QUICK = 60
LINES = ["H 0 1", "CX[a (tag)] 0 2  # {", "SPP !X0*Y1 Z2", "QUBIT_COORDS(1, 2) 1", "TICK", "S[T] 1"]
LINES += ["REPEAT 2 {\nISWAP 1 2\n}", "I[R_X(theta=0.3*pi)] 0", "SPP[R_PAULI(theta=1*pi)] X0*Z1"]
MEASURING = ["MRY !0 1", "MPP X0*!Z1\nCY rec[-1] 0", "RX 1", "MPAD 0\nDETECTOR(1) rec[-1]"]
MEASURING += ["X_ERROR(0.1) 0", "MXX(0.1) 0 1", "HERALDED_ERASE(0.1) 1", "OBSERVABLE_INCLUDE(0) Z0"]
SHORT = ["T_DAG 0", "TPP X0*Y2", "U3(0.1, 0.2, -3) 1", "R_ZZ(0.5) 0 1", "CCX 0 1 2"]
WORDS = "REPEAT SPP M T I II rec[-1] sweep[0] ! X0 Y1 [T] \\C \\n 16777215".split()


def attack(rng):
    dialect = rng.choice([None, "stim", "tsim"])
    lines = rng.choices(LINES + SHORT * (dialect == "tsim"), k=4)
    lines += rng.choices(MEASURING, k=rng.choice([0, 0, 2]))
    options = {"dialect": dialect, "noiseless": rng.random() < 0.7}
    text = _damage.text(rng, "\n".join(lines), WORDS)
    diagram = _damage.outcome(partial(from_stim, **options), text, "circuit.stim")
    if diagram is not None and diagram.theory != SZX:
        if len(diagram.cod) <= 12 and not diagram.free_symbols:
            _damage.outcome(partial(check_detectors, **options), text, "circuit.stim")
            n = len(diagram.dom)
            erased = Id().tensor(*[Discard()] * n, *[Forget()] * (len(diagram.cod) - n))
            assert equal(diagram >> erased, Id().tensor(*[Discard()] * n)), text
        return
    if diagram is None or not 0 < len(diagram.dom) <= 4 or diagram.free_symbols:
        return
    matrix = diagram.to_matrix()
    assert np.allclose(matrix @ matrix.conj().T, np.eye(len(matrix))), text
    if dialect != "tsim":
        circuit = stim.Circuit(text.replace("\r", "\n") + "\n")
        circuit.append("I", [circuit.num_qubits - 1])
        circuit = circuit.without_noise()
        assert not circuit.num_measurements, text
        theirs = circuit.to_tableau(ignore_measurement=True, ignore_reset=True).to_unitary_matrix(
            endian="big"
        )
        assert np.isclose(abs(np.vdot(theirs, matrix)), len(matrix), atol=1e-4), text
