"""The widget, driven by the messages that its page sends, with no browser."""

import json
import random
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from discopy.symmetric import Box, Ty
from discopy.symmetric import Id as Wire
from sympy import MatrixSymbol, pi

import szx
import zh_example as zh
from scalable_props import BadInput, Prop, Scalable, ScalableError
from scalable_props.editor import Draft
from szx import SZX, H, Id, Matrix, Z, cnot, size_symbols
from tests.editor.calculi import CALCULI

pytest.importorskip("anywidget")

ROOT = Path(__file__).parents[2]
m, n = size_symbols("m n")
A, B = (MatrixSymbol(name, m, n) for name in "AB")


def send(editor, do, **fields):
    """The error that the page is told of, if any."""
    content = json.loads(json.dumps({"do": do, "id": "mine", **fields}))
    editor._handle_custom_msg(content, [])
    assert editor.reply["to"] == "mine"
    json.dumps(editor.get_state(["stage", "menu", "preview", "script", "reply"]))
    return editor.reply.get("error")


def click(editor, title):
    box = next(x for x in editor.stage["boxes"] if x["title"].startswith(title))
    assert not send(editor, "select", serial=editor.stage["serial"], boxes=box["ids"], wires=[])


def choose(editor, rule, backward=False, do="apply", **fields):
    index = [(x["rule"], x["backward"]) for x in editor.menu["offers"]].index((rule, backward))
    return send(editor, do, serial=editor.menu["serial"], offer=index, **fields)


def test_three_clicks_and_choices_reach_the_goal():
    editor = szx.edit(cnot(A) >> cnot(B), goal=cnot(A + B))
    for title, rule in ("Z(", "s1"), ("X(", "s1"), ("Matrix(A)", "p"):
        click(editor, title)
        assert not choose(editor, rule, do="preview") and not editor.stage["reached"]
        foreseen = editor.preview["svg"]
        assert not choose(editor, rule)
        assert editor.is_reached or editor.stage["svg"] == foreseen
    assert editor.stage["reached"] and editor.stage["moves"] == ["start", "s1", "s1", "p"]
    assert not send(editor, "python") and editor.script["text"] == editor.python
    assert not send(editor, "undo") and not editor.stage["reached"]
    assert not send(editor, "redo") and editor.proof.result == cnot(A + B)


@pytest.mark.parametrize("name", CALCULI)
def test_every_box_and_wire_of_any_prop_can_be_clicked(name):
    diagram = CALCULI[name].random(random.Random(1))
    editor = diagram.theory.edit(diagram)
    boxes, wires = ([x["ids"] for x in editor.stage[part]] for part in ("boxes", "wires"))
    assert sorted(sum(boxes, [])) == sorted(editor.draft.stage.graph.boxes)
    assert 2 * len(wires) == len(editor.draft.stage.graph.links)
    for where in [(x, []) for x in boxes] + [([], x) for x in wires[:2]]:
        serial = editor.stage["serial"]
        assert not send(editor, "select", serial=serial, boxes=where[0], wires=where[1])
        assert all("<svg" in x["svg"] for x in editor.menu["offers"] if not x["folded"])


def test_a_gate_is_drawn_open_unless_asked_and_then_selects_all_its_boxes():
    assert [len(x["ids"]) for x in zh.ZH.edit(zh.Not(n)).stage["boxes"]] == [1] * 4
    assert [len(x["ids"]) for x in zh.ZH.edit(zh.Not(n), gates=True).stage["boxes"]] == [4]


def test_a_bad_argument_shows_its_cause_and_can_be_corrected():
    editor = SZX.edit(H(n) >> H(n) >> Matrix(A + B))
    assert not send(editor, "simplify")
    click(editor, "Matrix")
    before = editor.stage, editor.menu
    assert "In B: There is no symbol C" in choose(editor, "p", True, given={"A": "A", "B": "C"})
    assert (editor.stage, editor.menu) == before
    assert not choose(editor, "p", True, given={"A": "A", "B": "B"})
    assert editor.stage["moves"] == ["start", "simplify", "p backward"]


def test_arguments_with_several_outcomes_ask_for_a_choice():
    editor = SZX.edit(Z(1, 2, pi))
    click(editor, "Z")
    given = {"first": "Z(1, 1, pi)", "second": "Z(1, 2)", "wires": "1"}
    assert not choose(editor, "s1", True, given=given) and not editor.proof.steps
    assert "3 outcomes" in editor.reply["text"] and len(editor.menu["offers"]) == 3
    assert not send(editor, "apply", serial=editor.menu["serial"], offer=2)
    assert "choice=2" in editor.python and editor.proof.check()


def test_cutting_and_finishing():
    editor = SZX.edit(H(n + 1) >> H(n + 1), Id(n + 1))
    click(editor, "H")
    assert not send(editor, "cut", sizes="n, 1") and not send(editor, "finish")
    assert editor.stage["moves"] == ["start", "cut n, 1", "prove"] and editor.stage["reached"]


def test_moves_from_python_show_at_once_and_a_late_click_does_nothing():
    editor = SZX.edit(work := Draft(H() >> H() >> H() >> H()))
    click(editor, "H")
    old = editor.menu["serial"]
    work.rewrite("HH", [0])
    assert len(editor.stage["boxes"]) == 2
    assert "has changed" in send(editor, "apply", serial=old, offer=0) and work.position == 1


@pytest.mark.parametrize(
    "do, fields", [("fly", {}), ("go", {"position": "0"}), ("cut", {}), ("select", {"boxes": 1})]
)
def test_a_malformed_message_is_answered(do, fields):
    assert send(editor := SZX.edit(H()), do, **fields) and not editor.proof.steps


def test_an_interrupted_search_is_answered(monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(SZX, "prove", interrupted)
    assert "interrupted" in send(SZX.edit(H() >> H(), Id(1)), "finish")


def test_names_stay_text_in_every_picture():
    name = '</text><img src="x"/><text>&'
    f = Box(name, x := Ty(name), x)
    S = Scalable(Prop(name, [x, Ty("y")], [f], {name: (f >> f, Wire(x))}))
    editor = S.edit(S.lift(f >> f, 2), S.lift(f, 2))
    click(editor, "")
    for shown in editor.stage, editor.stage["goal"], editor.menu["offers"][0]:
        tags = {x.tag.rpartition("}")[2] for x in ElementTree.fromstring(shown["svg"]).iter()}
        assert tags <= {"svg", "rect", "path", "text"}


def test_a_diagram_too_large_to_draw_says_so_and_can_still_be_simplified():
    editor = SZX.edit(H() >> H() >> H(), max_boxes=2)
    assert "3 boxes" in editor.stage["text"]
    assert not send(editor, "simplify") and len(editor.stage["boxes"]) == 1


def test_bad_options_and_another_props_diagram_are_refused():
    with pytest.raises(BadInput, match="Unknown option 'gaol'"):
        SZX.edit(H(), gaol=H())
    with pytest.raises(ScalableError, match="ZH"):
        SZX.edit(Draft(zh.Z(1, 1)))
    with pytest.raises(BadInput, match="already"):
        SZX.edit(Draft(H()), H())


def test_the_shipped_notebook_runs(capsys):
    cells = json.loads((ROOT / "docs" / "examples" / "editor.ipynb").read_text("utf-8"))["cells"]
    exec("\n".join("".join(x["source"]) for x in cells if x["cell_type"] == "code"), {})
    assert "checked: True" in capsys.readouterr().out


def test_without_anywidget_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "anywidget", None)
    monkeypatch.delitem(sys.modules, "scalable_props.editor.widget", raising=False)
    monkeypatch.delattr("scalable_props.editor.widget", raising=False)
    with pytest.raises(ImportError, match="pip install anywidget"):
        szx.edit(H())
