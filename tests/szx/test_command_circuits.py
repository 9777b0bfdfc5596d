"""The command on circuits as Qiskit and Stim export them, and on the files of ZXLive."""

import json
import re
from pathlib import Path

import pytest
import stim
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit.random import random_clifford_circuit
from sympy import Symbol

from scalable_props import save
from szx import H, Id, Scalar, Z, command, from_stim, size_symbols
from szx.exchange import to_pyzx_json

FLAGS = {"channels": "", "unitaries": "--ignore-final-measurements", "outcomes": "--outcomes"}


@pytest.fixture
def szx(capsys, tmp_path, monkeypatch):
    """It also checks that whatever is advised is an option of the same command."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        command.main([line.split()[0], "--help"])
        options = set(re.findall(r"--[\w-]+", capsys.readouterr().out))
        status, text = command.main(line.split()), "".join(capsys.readouterr())
        assert set(re.findall(r"--[\w-]+", text)) <= options
        assert not re.search(r"[a-z]=|\bsubs\b|max_boxes|set_memory_limit", text), text
        return status, text

    return run


def fourier(n):
    circuit = QuantumCircuit(n)
    for i in range(n):
        circuit.ry(0.3 + i, i)
        for j in range(i + 1, n):
            circuit.cp(3.141592653589793 / 2 ** (j - i), i, j)
    return circuit


def test_each_question_is_named(szx):
    circuit = fourier(4)
    circuit.measure_all()
    options = {"basis_gates": ["rz", "sx", "cx"], "seed_transpiler": 0}
    Path("a.qasm").write_text(qasm2.dumps(circuit))
    Path("same.qasm").write_text(qasm3.dumps(transpile(circuit, optimization_level=1, **options)))
    for name, gate, is_first in ("late", "t", False), ("early", "t", True), ("other", "x", False):
        getattr(change := QuantumCircuit(4), gate)(1)
        changed = fourier(4).compose(change, front=is_first)
        changed.measure_all()
        Path(f"{name}.qasm").write_text(qasm2.dumps(changed))
    statuses = {"same": (0, 0, 0), "late": (0, 1, 0), "early": (1, 1, 0), "other": (1, 1, 1)}
    for name, expected in statuses.items():
        for (question, flag), status in zip(FLAGS.items(), expected, strict=True):
            found, text = szx(f"equal a.qasm {name}.qasm {flag} --json")
            assert (found, json.loads(text)["question"]) == (status, question), name
    for question, flag in FLAGS.items():
        assert f"Compared the {question}" in szx(f"equal a.qasm same.qasm {flag}")[1]


def test_teleportation_by_qiskit_and_by_stim(szx):
    circuit = QuantumCircuit(3, 2)
    circuit.reset([1, 2]), circuit.h(1), circuit.cx(1, 2), circuit.cx(0, 1), circuit.h(0)
    circuit.measure([0, 1], [0, 1])
    for bit, gate in (1, circuit.x), (0, circuit.z):
        with circuit.if_test((bit, 1)):
            gate(2)
    Path("a.qasm").write_text(qasm3.dumps(circuit))
    Path("b.stim").write_text("RX 1\nR 2\nSWAP 0 2\nRX 0\nM 0 1")
    assert szx("equal a.qasm b.stim")[0] == 0
    Path("b.stim").write_text("RX 1\nR 2\nSWAP 0 2\nRX 0\nM 0 1\nCZ rec[-1] 2")
    status, text = szx("equal a.qasm b.stim --json")
    (entry,) = json.loads(text)["witness"]["entries"]
    assert status == 1 and len(entry["output"]["bits"]) == 2 and len(entry["input"]["ket"]) == 3
    status, text = szx("equal a.qasm b.stim --ignore-final-measurements")
    assert status == 2 and "a.qasm is no unitary: it resets qubit 1" in text


def test_bits_that_are_read_from_other_qubits(szx):
    Path("a.stim").write_text("H 0\nSWAP 0 1\nM 0 1")
    Path("b.stim").write_text("H 0\nM 1 0")
    status, text = szx("equal a.stim b.stim")
    assert (
        status == 1 and "--outcomes" in text and "--outcomes" not in szx("equal a.stim a.stim")[1]
    )
    assert szx("equal a.stim b.stim --outcomes")[0] == 0


def test_a_unitary_against_a_circuit_that_measures(szx):
    for name, text in {"u": "Z 0\nX 0", "y": "Y 0", "m": "Y 0\nM 0"}.items():
        Path(f"{name}.stim").write_text(text)
    status, text = szx("equal u.stim m.stim")
    assert status == 2 and "use --ignore-final-measurements" in text
    assert szx("equal u.stim m.stim --ignore-final-measurements")[0] == 0
    assert szx("equal u.stim y.stim --ignore-final-measurements")[0] == 0
    status, text = szx("equal u.stim y.stim --json")
    assert (status, json.loads(text)["question"]) == (1, "matrices")
    save(from_stim("X 0\nM 0"), "saved.json")
    assert szx("equal saved.json m.stim")[0] == szx("equal saved.json m.stim --outcomes")[0] == 0


@pytest.mark.parametrize("end", ["", "creg c[1]; measure q -> c;"])
def test_a_tolerance_is_suggested_and_taken(szx, end):
    for name, angle in ("a", "pi/3"), ("b", 1.0472):
        Path(f"{name}.qasm").write_text(f"qreg q[1]; rx({angle}) q; {end}")
    status, text = szx("equal a.qasm b.qasm")
    advice = re.search(r"try (--tolerance \S+)", text)[1]
    assert status == 1 and szx(f"equal a.qasm b.qasm {advice}")[0] == 0
    assert szx("equal a.qasm b.qasm --tolerance 1e-8")[0] == 1
    for option in "--tolerance 2", "--tolerance nan", "--tolerance x", "--seconds 0":
        assert szx(f"equal a.qasm b.qasm {option}")[0] == 2


def test_too_few_seconds(szx):
    for name, seed in ("a", 0), ("b", 1):
        circuit = random_clifford_circuit(30, 1000, ["h", "s", "cx"], seed)
        Path(f"{name}.qasm").write_text(qasm2.dumps(circuit))
    status, text = szx("equal a.qasm b.qasm --seconds 1e-6")
    assert status == 3 and text.startswith("undecided\nNo verdict within the budget")


def test_noise_and_detectors(szx):
    noise = {"after_clifford_depolarization": 0.01, "before_measure_flip_probability": 0.01}
    circuit = stim.Circuit.generated("color_code:memory_xyz", distance=3, rounds=3, **noise)
    circuit.to_file("noisy.stim"), circuit.without_noise().decomposed().to_file("plain.stim")
    for line in "equal noisy.stim plain.stim", "check noisy.stim", "draw noisy.stim -o a.svg":
        status, text = szx(line)
        assert status == 2 and re.search("noisy.stim: .*DEPOLARIZE1.*use --noiseless", text)
        assert szx(f"{line} --noiseless")[0] == 0
    Path("odd.stim").write_text("H 0\nM 0 !1\nDETECTOR rec[-2]\nDETECTOR rec[-1]")
    assert szx("check odd.stim") == (
        1,
        "random\ndetectors: 1 of 2 deterministic; random: D0; always 1: D1\n"
        "observables: none declared\n",
    )
    assert json.loads(szx("check odd.stim --json")[1])["detectors"] == [None, 1]


@pytest.mark.parametrize(
    ("last", "status", "verdict"),
    [(Id(1), 0, "equal"), (Scalar(2) @ Id(1), 0, "proportional"), (H(), 1, "different")],
)
def test_the_files_of_zxlive(szx, last, status, verdict):
    first, middle, last = map(to_pyzx_json, (H() >> Z(1, 1) >> H(), H() >> H(), last))
    steps = [{"display_name": x, "graph": y} for x, y in [("identity", middle), ("cancel", last)]]
    Path("a.zxp").write_text(json.dumps({"initial_graph": first, "proof_steps": steps}))
    Path("a.zxr").write_text(json.dumps({"lhs_graph": first, "rhs_graph": last, "name": "r"}))
    found, text = szx("check a.zxp")
    assert found == status and f"1. identity: equal\n2. cancel: {verdict}" in text
    found, text = szx("check a.zxr --json")
    assert (found, json.loads(text)["verdict"]) == (status, verdict)
    status, text = szx("equal a.zxp a.zxr")
    assert status == 2 and "szx check" in text


def test_a_circuit_is_drawn_gate_by_gate(szx):
    circuit = QuantumCircuit(6, 1)
    for i in range(250):
        circuit.ccx(i % 6, (i + 1) % 6, (i + 3) % 6), circuit.sdg(i % 5)
    circuit.measure(0, 0)
    Path("a.qasm").write_text(qasm2.dumps(circuit))
    assert szx("draw a.qasm -o a.svg") == (0, "")
    assert Path("a.svg").read_text().count(">sdg<") == 250
    status, text = szx("draw a.qasm -o b.svg --max-boxes 500")
    assert status == 2 and "501 gates" in text and "--max-boxes" in text
    assert not Path("b.svg").exists()
    save(H() >> H() >> H(), "three.json")
    status, text = szx("draw three.json -o b.svg --max-boxes 2")
    assert status == 2 and "--max-boxes" in text
    assert szx("draw three.json -o b.svg --max-boxes 3")[0] == 0


def test_advice_for_python_is_reworded(szx):
    (n,) = size_symbols("n,")
    save(Z(1, 1, Symbol("a", real=True), n), "open.json")
    save(H(40_000), "wide.json")
    Path("long.stim").write_text("REPEAT 100000 {\nM 0\n}")
    Path("t.stim").write_text("S[T] 0")
    for line in "open.json open.json --outcomes", "t.stim t.stim", "wide.json open.json":
        assert szx(f"equal {line}")[0] == 2
    status, text = szx("check long.stim --memory 0.001")
    assert status == 2 and "--memory GIB" in text
