"""Derived gates, drawn as one box."""

from random import Random

import numpy as np
import pytest
from discopy.symmetric import Box, Swap, Ty

import zh_example as zh
from scalable_props import BadInput, Look, Prop, Scalable, size_symbols
from scalable_props.drawing.gates import folded
from scalable_props.drawing.layout import scenes_of
from scalable_props.drawing.options import Options
from scalable_props.drawing.patterns import Gate
from scalable_props.drawing.pictures import to_scene
from scalable_props.drawing.subjects import chains_of
from tests.scalable_props.drawing import samples
from tests.scalable_props.drawing.geometry import check_clear
from zh_example import ZH, And, HBox, Not, Scalar, X, Z

n, x = size_symbols("n"), Ty("x")
nand, fork, delay = Box("nand", x @ x, x), Box("fork", x, x @ x), Box("delay", x, x)


def boxes(subject, **options):
    """The label, or else the shape, of all that stands for boxes."""
    return sorted(str(x.label) or x.shape for x in to_scene(subject, **options).glyphs if x.nodes)


def logic(**patterns):
    looks = {name: Look(pattern=pattern) for name, pattern in patterns.items()}
    return Scalable(Prop("Drawn logic", [x], [nand, fork, delay]), looks=looks)


@pytest.mark.parametrize("size", [1, 7, n])
def test_the_gates_of_zh_are_one_box_at_any_size(size):
    assert boxes(Not(size)) == ["¬"] and boxes(Not(size) >> Not(size)) == ["¬", "¬"]
    assert boxes(And(2, size)) == boxes(And(5, size)) == ["AND"]
    assert boxes(And(2, size).dagger()) == ["AND^†"]
    assert boxes(X(2, 3, size)) == ["circle"]
    assert boxes(zh.toffoli(size)) == ["AND", "circle", "circle", "circle"]
    assert len(boxes(Not(size), gates=False)) == Not(size).n_boxes


def test_what_only_resembles_a_gate_is_left_as_it_is():
    assert "AND" not in boxes(Scalar(0.5) @ HBox(2, 1, 3) >> HBox(1, 1))
    assert "AND" not in boxes(HBox(2, 1) >> HBox(1, 1))
    assert "¬" not in boxes(Scalar(0.5) @ HBox(1, 1) >> Z(1, 2) >> HBox(1, 1) @ HBox(1, 0, 3))
    assert boxes(ZH.rules["HS1"]) == boxes(ZH.rules["HS1"], gates=False)


@pytest.mark.parametrize("seed", range(30))
def test_a_picture_with_gates_shows_the_same_matrix(seed):
    random = Random(seed)

    def pick():
        legs = random.randint(0, 2), random.randint(1, 2)
        plain = [Z(*legs), HBox(*legs), HBox(1, 1), HBox(1, 0), Scalar(2), HBox(1, 1, 3)]
        return random.choice([Not(), And(2), And(2).dagger(), X(*legs), *plain])

    diagram = samples.grow(ZH, zh.Id(1, 1).dom, pick, 7, random)
    if seed % 2:  # As in a proof, where the scalars are multiplied together.
        diagram = ZH.derive(diagram @ Z(1, 1)).rewrite("id").result
    net, members, _ = folded(diagram.net, ZH)
    build = ZH.builder(diagram.dom)
    wires = dict(enumerate(build.inputs))
    for box, inputs, outputs in net.nodes:
        made = build.add(box.diagram if isinstance(box, Gate) else box, *map(wires.pop, inputs))
        wires.update(zip(outputs, made, strict=True))
    shown = build.finish(*map(wires.pop, net.outputs))
    assert np.allclose(shown.to_matrix(), diagram.to_matrix())
    wired = [i for i, node in enumerate(diagram.net.nodes) if node.inputs or node.outputs]
    assert sorted(i for nodes in members for i in nodes if i in wired) == wired
    check_clear(to_scene(diagram))


def test_a_gate_stays_one_box_while_the_steps_leave_it_alone():
    hadamards = HBox(1, 1, size=n) >> HBox(1, 1, size=n)
    proof = ZH.derive(hadamards @ Z(1, 1, n) @ And(2, n)).rewrite("HS2").rewrite("id")
    [chain] = chains_of(proof, Options(runs=False))
    scenes = scenes_of(chain.panels, Options())
    gates = [(x.x, x.y) for scene in scenes for x in scene.glyphs if str(x.label) == "AND"]
    assert len(gates) == 3 and len(set(gates)) == 1


def test_a_user_declares_gates_of_their_own():
    negation = fork >> nand
    S = logic(NOT=negation, OR=negation @ negation >> nand, late=x @ delay >> nand)
    assert boxes(S.lift(negation >> delay, n)) == ["NOT", "delay"]
    assert boxes(S.lift(negation @ negation >> nand >> negation, 3)) == ["NOT", "OR"]
    assert boxes(S.lift(x @ delay >> nand, 3)) == ["late"]
    assert boxes(S.lift(delay @ x >> nand, 3)) == ["delay", "nand"]  # Its legs do not commute.


def test_a_gate_is_not_made_where_a_path_leaves_it_and_comes_back():
    S = logic(both=fork @ x >> x @ nand)
    assert boxes(S.lift(fork @ x >> delay @ nand, 2)) == ["both", "delay"]
    around = fork >> delay @ x >> Swap(x, x) >> nand
    assert boxes(S.lift(around, 2)) == ["delay", "fork", "nand"]


@pytest.mark.parametrize(
    "pattern, cause",
    [("NOT", "DisCoPy diagram"), (delay @ delay, "in one piece"), (delay @ x, "no bare wire")],
)
def test_a_bad_pattern_is_named(pattern, cause):
    with pytest.raises(BadInput, match=cause):
        to_scene(logic(bad=pattern).lift(delay, 2))
