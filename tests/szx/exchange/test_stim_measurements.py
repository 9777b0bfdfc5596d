"""Stim circuits that measure. `tests.fuzz.stim_channels` has random ones."""

import random

import numpy as np
import pytest
import stim
from sympy import Symbol

from scalable_props import BadInput, TooLarge
from szx import Undecided, compare, equal
from szx.circuits.diagrams import Note
from szx.equality.clifford import reading
from szx.exchange import check_detectors, from_stim, read_diagram
from tests.fuzz.stim_channels import circuit_of, superoperator

CODES = [
    "repetition_code:memory",
    "surface_code:rotated_memory_x",
    "surface_code:unrotated_memory_z",
    "color_code:memory_xyz",
]
NOISE = {"after_clifford_depolarization": 0.1, "before_measure_flip_probability": 0.1}


@pytest.mark.parametrize(
    "text",
    [
        *(f"{kind}{x} !1 1 0" for kind in ("M", "MR") for x in "XYZ"),
        *(f"R{x} 1\nM{x}{x} !0 1 !1 !0" for x in "XYZ"),
        "MPP !X0*Y1 Z0*Z0 X0*Z0*X0*Z0 X0*Z1*Z0*X1",
        "I 1\nMPAD 0 1",
        "M 0\nMY !1\nCX rec[-1] 0\nCY rec[-2] 1\nCZ 0 rec[-1] rec[-2] 1\nYCZ 0 rec[-2]",
    ],
)
def test_the_channel(text):
    assert np.allclose(from_stim(text).to_matrix(), superoperator(stim.Circuit(text)), atol=1e-6)


@pytest.mark.parametrize("name", stim.gate_data())
def test_every_instruction_is_read(name):
    gate = stim.gate_data(name)
    if name == "REPEAT":
        return
    count = max(gate.num_parens_arguments_range.start, gate.is_noisy_gate)
    arguments = f"({', '.join(['0.01' if gate.is_noisy_gate else '0'] * count)})" * bool(count)
    targets = "X0 Z1" if gate.takes_pauli_targets else "0 1"
    targets = "" if name in ("TICK", "DETECTOR", "SHIFT_COORDS") else targets
    circuit = stim.Circuit(f"H 0 1\n{name}{arguments} {targets}")
    quiet = from_stim(circuit, noiseless=True)
    assert len(quiet.cod) == 2 + circuit.num_measurements
    assert equal(quiet, from_stim(circuit.without_noise()))
    if gate.is_noisy_gate:
        with pytest.raises(BadInput, match=rf"import {name}\b.*noise"):
            from_stim(circuit)


def test_teleportation_and_its_notes():
    text = "R 1 2\nH 1\nCX 1 2 0 1\nMRX 0\nMR 1\nCX rec[-1] 2\nCZ rec[-2] 2"
    plain = "R 1 2\nSWAP 0 2\nH 0 1\nMR 0 1\nH 0"
    assert equal(from_stim(text), from_stim(plain))
    assert not equal(from_stim(text.replace("rec[-2]", "rec[-1]")), from_stim(plain))
    assert from_stim(text).notes[2:] == [
        Note("H", (1,)),
        Note("CX", (1, 2), n_controls=1),
        Note("CX", (0, 1), n_controls=1),
        Note("MRX", (0,), bits=(0,)),
        Note("MR", (1,), bits=(1,)),
        Note("X", (2,), condition=((1, 1),)),
        Note("Z", (2,), condition=((0, 1),)),
    ]


def test_sweep_bits_are_symbols():
    swept, bit = from_stim("CY sweep[3] 0\nCZ sweep[3] sweep[1]"), Symbol("sweep3", integer=True)
    for value, name in enumerate("IY"):
        assert equal(swept.subs(bit, value), from_stim(f"{name} 0"))
    assert equal(from_stim("CX sweep[3] 0\nM 0"), from_stim("H 0\nCZ 0 sweep[3]\nH 0\nM 0"))
    found = compare(from_stim("CX sweep[3] 0\nM 0"), from_stim("M 0"))
    assert not found and found.witness.values == {bit: 1}
    assert check_detectors("CX sweep[3] 0\nM 0\nDETECTOR rec[-1]").detectors == (0,)


@pytest.mark.parametrize("code", CODES)
def test_generated_codes(code, monkeypatch, tmp_path):
    monkeypatch.setattr(reading, "_SLACK", 20)  # So that a short circuit is reduced on the way.
    noisy = stim.Circuit.generated(code, distance=3, rounds=4, **NOISE)
    noisy.to_file(path := tmp_path / "code.stim")
    ours, circuit = read_diagram(path, noiseless=True), noisy.without_noise()
    assert equal(ours, from_stim(circuit.decomposed()))
    found = check_detectors(path, noiseless=True)
    convert = circuit.compile_m2d_converter(skip_reference_sample=True).convert
    values = convert(measurements=circuit.reference_sample()[None], append_observables=True)
    assert found and found.detectors + found.observables == tuple(values[0])

    broken = circuit.flattened()
    broken.insert(len(broken) // 2, stim.Circuit("H 2 0 1"))
    verdict = compare(ours, from_stim(broken))
    assert not verdict and not check_detectors(broken)
    with pytest.raises(ValueError, match="non-deterministic"):
        broken.detector_error_model()


@pytest.mark.parametrize("seed", range(10, 20))
def test_equal_circuits_have_the_same_flows(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(reading, "_SLACK", -100 if seed % 2 else 4)
    first = stim.Circuit(f"{circuit_of(rng, 4, 30)}\nM 0".replace("MPAD", "MX"))
    assert first.has_all_flows(first.flow_generators())  # Stim denies this of some circuits.
    second = first.copy()
    second.insert(rng.randrange(len(first)), stim.Circuit(rng.choice(["Z 0", "X 1", "S 2"])))
    same = all(x.has_all_flows(y.flow_generators()) for x, y in [(first, second), (second, first)])
    assert equal(from_stim(first), from_stim(second)) == same


def test_observables_with_pauli_targets():
    outcomes = set()
    for seed in range(150):
        rng, circuit = random.Random(seed), stim.Circuit()
        for _ in range(2):
            circuit += circuit_of(rng, 2, 2)
            targets = [f"{rng.choice('XYZ')}{rng.randrange(2)}"]
            targets += ["rec[-1]"] * rng.randint(0, bool(circuit.num_measurements))
            circuit += stim.Circuit(f"OBSERVABLE_INCLUDE(1) {' '.join(targets)}")
        try:
            circuit.detector_error_model()
        except ValueError:
            is_deterministic = False
        else:
            is_deterministic = True
        assert bool(check_detectors(circuit)) == is_deterministic, circuit
        outcomes.add(is_deterministic)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("state", "targets", "value"),
    [
        ("RY 0", "Y0", 0),
        ("RY 0", "!Y0", 1),
        ("X 0", "Z0", 1),
        ("RX 0", "Z0", None),
        ("H 0\nCX 0 1", "Y0 Y1", 1),
        ("H 0\nCX 0 1", "X0 X1 Z0 Z1", 0),
    ],
)
def test_the_value_of_a_pauli_observable(state, targets, value):
    assert check_detectors(f"{state}\nOBSERVABLE_INCLUDE(1) {targets}").observables == (0, value)


@pytest.mark.parametrize(("count", "value"), [(1, None), (2, None), (4, 1), (8, 0)])
def test_detectors_behind_t_gates(count, value):
    text = f"RX 0\nT{' 0' * count}\nT 1\nMX 0\nDETECTOR rec[-1]\nM !1\nDETECTOR rec[-1]"
    assert check_detectors(text, dialect="tsim").detectors == (value, 1)


def test_what_cannot_be_checked():
    with pytest.raises(Undecided, match="Observable 0 has Pauli targets"):
        check_detectors("T 0\nOBSERVABLE_INCLUDE(0) X0", dialect="tsim")
    with pytest.raises(TooLarge, match="observables"):
        check_detectors("OBSERVABLE_INCLUDE(1e15)")


def test_a_syntax_error_names_its_line():
    with pytest.raises(BadInput, match="at line 4: .*'FOO'"):
        from_stim("REPEAT 2 {\n  H 0\n}\nFOO 1 # {\nFOO 2")
    with pytest.raises(BadInput, match="circuit: Unterminated block"):
        from_stim("REPEAT 2 {\n}\nREPEAT 2 {\nH 0")
