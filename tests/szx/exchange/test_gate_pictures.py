"""Circuits drawn as their files wrote them."""

from itertools import combinations
from random import Random
from xml.etree import ElementTree

import pytest

from scalable_props import TooLarge
from scalable_props.drawing import pictures
from szx import H
from szx.circuits.diagrams import Note
from szx.exchange import from_qasm
from szx.exchange.gate_pictures import Gates, draw_gates, gates_of
from tests.scalable_props.drawing.geometry import labels, overlap

HEAD = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[{}]; creg c[2];'
ARITIES = {"h": 1, "t": 1, "rz(0.25)": 1, "cx": 2, "swap": 2, "ccx": 3, "cswap": 3}


def random_gates(seed, count):
    random = Random(seed)
    return [(x, random.sample(range(6), ARITIES[x])) for x in random.choices([*ARITIES], k=count)]


def read(gates):
    lines = (f"{name} {','.join(f'q[{i}]' for i in qubits)};" for name, qubits in gates)
    return from_qasm(HEAD.format(6) + "\n".join(lines))


def boxes(scene):
    return {x.nodes[0]: x for x in scene.glyphs if x.nodes}


@pytest.mark.parametrize("seed", range(5))
def test_each_gate_is_one_box_on_its_last_qubit_and_in_its_turn(seed):
    gates = random_gates(seed, 40)
    scene = pictures.to_scene(gates_of(read(gates)), width=10_000)
    drawn, lines = boxes(scene), {str(x.label): x.y for x in scene.glyphs}
    assert [str(drawn[i].label) for i in range(40)] == [name for name, _ in gates]
    for i, (_, qubits) in enumerate(gates):
        assert drawn[i].bounds.holds((drawn[i].x, lines[f"q_{qubits[-1]}"]))
    for i, j in combinations(range(40), 2):
        assert not overlap(drawn[i].bounds, drawn[j].bounds)
        assert set(gates[i][1]).isdisjoint(gates[j][1]) or drawn[i].x < drawn[j].x


def test_controls_are_dots_on_their_lines():
    scene = pictures.to_scene(gates_of(read([("ccx", (4, 0, 2))])))
    lines = {x.y: str(x.label) for x in scene.glyphs if x.shape == "text"}
    assert sorted(lines[x.y] for x in scene.glyphs if x.shape == "circle") == ["q_0", "q_4"]


def test_measurements_resets_and_conditions():
    text = "measure q[0] -> c[1]; reset q[0]; if (c == 2) u3(pi/2, 0.123456789, -2*pi) q[1];"
    scene = pictures.to_scene(gates_of(from_qasm(HEAD.format(2) + text)))
    drawn = boxes(scene)
    assert [str(drawn[i].label) for i in range(3)] == ["measure", "reset", "u3(π/2, 0.1235, −2π)"]
    assert {"c", "c1", "if c0=0, c1=1"} < set(labels(scene)) and drawn[0].x < drawn[2].x


def test_500_gates_are_drawn_by_default_in_rows(tmp_path):
    circuit = read(random_gates(0, 500))
    assert draw_gates(circuit, tmp_path / "a.svg")
    root = ElementTree.parse(tmp_path / "a.svg").getroot()
    assert sum(x.text in ARITIES for x in root.iter()) == 500
    assert float(root.get("viewBox").split()[2]) < 660
    with pytest.raises(TooLarge, match="500 gates.*at most 499"):
        draw_gates(circuit, tmp_path / "b.svg", max_boxes=499)
    assert not (tmp_path / "b.svg").exists()


def test_a_diagram_that_was_not_read_as_gates_is_declined(tmp_path):
    assert not draw_gates(H(), tmp_path / "a.svg") and not list(tmp_path.iterdir())


def test_idle_qubits_are_left_out_and_counted():
    scene = pictures.to_scene(gates_of(from_qasm(HEAD.format(1000) + "cx q[3], q[700];")))
    assert labels(scene) == ["q_3", "q_700", "cx", "998 qubits with no gate are left out."]


@pytest.mark.parametrize("suffix", pictures.SUFFIXES)
def test_every_format_takes_a_name_as_text(suffix, tmp_path):
    sheet = Gates([Note("<b>&\\x", (0,), ("$a_1$",)), Note("gphase", (), ("pi",))], 1)
    pictures.draw(sheet, path := tmp_path / f"a{suffix}")
    assert path.stat().st_size and b"<b>" not in path.read_bytes()
    assert suffix != ".tex" or r"\&\textbackslash{}x(\$a\_1\$)" in path.read_text()
