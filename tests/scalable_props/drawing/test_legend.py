"""The statement above a picture, in every format; and how the files are written."""

import os
import re
import subprocess
import sys
from html import unescape
from xml.etree import ElementTree

import numpy as np
import pytest
from sympy import Eq, Identity, IndexedBase, MatrixSymbol, Ne, Symbol, pi

from scalable_props import BadInput, Injective, Rule, promise
from scalable_props.drawing import pictures
from scalable_props.editor import Draft
from scalable_props.editor.controls import Controls
from szx import SZX, H, Id, Matrix, Scalar, Swap, X, Z, cnot, prove, size_symbols
from tests.scalable_props.drawing import samples
from tests.scalable_props.drawing.geometry import check_clear, labels

m, n = size_symbols("m n")
A = MatrixSymbol("A", m, n)
THERE_AND_BACK = Matrix(A) >> Matrix(A).dagger()


def injective():
    return SZX.derive(THERE_AND_BACK, [Injective(A)]).rewrite("I1")


def family(name, base):
    return SZX.recursive(name, lambda _: (base.dom, base.cod), base, lambda _, member: member)


def words(page):
    return unescape(re.sub(r"<[^>]*>", "", re.sub(r"<svg.*?</svg>", "□", page, flags=re.S)))


@pytest.mark.parametrize("write", ["to_svg", "to_html", "to_tikz", "to_latex"])
@pytest.mark.parametrize("subject", [injective, lambda: SZX.rules["I1"]])
def test_every_format_has_the_statement_unless_it_is_left_out(write, subject):
    shown, bare = (getattr(pictures, write)(subject(), statement=x) for x in (True, False))
    for phrase in "is injective mod 2", "positive integers", "matrix of bits":
        assert phrase in shown and phrase not in bare


def test_the_notebook_and_the_editor_have_it_too():
    assert "is injective" in injective()._repr_svg_()
    goal = family("rest", Id(1))(m) @ Id(n)
    draft = Draft(H() @ THERE_AND_BACK, goal, [Injective(A)])
    shown = words(Controls(draft, {}).view["stage"]["statement"])
    assert "A is injective mod 2" in shown and shown.count("□ = □") == 2
    assert not Controls(draft, {"statement": False}).view["stage"]["statement"]


def test_the_page_opens_with_the_statement_and_gives_that_of_each_lemma():
    j = Symbol("j", integer=True)
    lemma = prove(Z(1, 1, pi * j) >> Z(1, 1, pi * j), Id(1)).lemma("twice")
    page = SZX.derive(Z(1, 1, pi) >> Z(1, 1, pi)).rewrite(lemma).to_html()
    main, opened, *_ = page.split("<template ")
    assert "□ = □" in words(main.partition("<nav>")[0])
    assert "j: integer" in words(opened) and "integer" not in main


def test_each_case_of_an_induction_adds_only_what_is_new():
    shown = labels(pictures.to_scene(samples.induction()))
    assert shown.count("n: positive integer") == shown.count("reversal(k + 1)") == 1
    assert shown.count("Assuming") == 1
    step = samples.induction().to_html(lemma_boxes=0).split('<h2 class="first">')[-1]
    assert "Assuming□ = □" in words(step)


def test_a_condition_is_never_abridged():
    x, names = Symbol("x", real=True), [MatrixSymbol(x, n, n) for x in "BCDEF"]
    facts = [Ne(x, 10**12 + 1), x > 0.123456789, Eq(sum(names[1:], names[0]), Identity(n))]
    shown = labels(pictures.to_scene(SZX.derive(H(), facts)))
    assert {"x ≠ 1000000000001", "x > 0.123456789", "B + C + D + E + F = I mod 2"} < {*shown}


def test_an_indexed_symbol_is_drawn_as_a_number():
    shown = labels(pictures.to_scene(SZX.derive(Scalar(IndexedBase("u")[n]))))
    assert {"u[n]", "u, u[n]: complex numbers"} < {*shown}


def test_what_is_too_large_to_draw_is_said_to_be():
    proof = SZX.derive(
        H(), [promise(H().then(*[H()] * 9), Id(1)), Injective(np.eye(50, dtype=int))]
    )
    shown = " ".join(labels(pictures.to_scene(proof, max_boxes=5)))
    assert "too large to draw: a diagram of 10 boxes" in shown and "too long to print" in shown


def test_a_power_shows_what_it_repeats():
    swapped = Swap(1, 1) >> SZX.box("U", Id(1, 1).dom, Id(1, 1).dom)
    proof = SZX.derive(
        SZX.power(cnot([[1]]), n) >> SZX.power(swapped, m) >> SZX.power(H(), 2) @ H()
    )
    shown = labels(scene := pictures.to_scene(proof))
    assert {"P^n", "Q^m", "P", "Q", "U", "H^2"} < {*shown} and "…" not in "".join(shown)
    check_clear(scene)


def test_a_family_named_power_is_not_drawn_as_one():
    assert labels(pictures.to_scene(family("power", H())(2))) == ["power(2)"]


def test_the_steps_use_the_names_of_the_statement():
    first, second = Symbol("t", integer=True), Symbol("t", real=True)
    proof = SZX.derive(Z(1, 1, first) >> H() >> H() >> X(1, 1, second)).rewrite("HH")
    shown = labels(pictures.to_scene(proof))
    assert shown.count("t") == shown.count("t_2") == 2 and "t_2: real number" in shown


def named(name):
    """A proof with this name for a symbol, a matrix, a box, a family and a rule."""
    box = SZX.box(name, SZX.wire(1), SZX.wire(1))
    rest = family(name, H())(n) >> Matrix(MatrixSymbol(name, 1, 1)) @ Scalar(Symbol(name))
    rule = Rule(name, box, H(), when=[Ne(Symbol(name), 1)], status="assumed")
    return SZX.derive(box >> rest).rewrite(rule, **{name: 2})


@pytest.mark.parametrize("name", ["<i>&</dl></script>", r"\input{x}$%_}", "a\ud800"])
def test_names_stay_text_in_a_statement(name, tmp_path):
    proof = named(name)
    for suffix in pictures.SUFFIXES:
        proof.draw(tmp_path / f"a{suffix}")
    ElementTree.parse(tmp_path / "a.svg")
    page, source = ((tmp_path / x).read_text("utf-8") for x in ("a.html", "a.tex"))
    assert "<i>" not in page and page.count("</script>") == 1 and r"\input" not in source
    assert repr(name) in words(page) and str(proof).replace("\n", "").isprintable()


@pytest.mark.parametrize("suffix", pictures.SUFFIXES)
def test_the_old_picture_survives_a_full_disk(suffix, tmp_path, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / f"a{suffix}").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(BadInput, match="Cannot write .*No space"):
        H().draw(path)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(sys.platform != "linux", reason="It needs pipes with names, and /dev/fd.")
def test_a_pipe_and_an_open_file_are_written_into(tmp_path):
    expected = pictures.to_svg(H()).encode()
    os.mkfifo(pipe := tmp_path / "pipe.svg")
    with subprocess.Popen(["timeout", "60", "cat", pipe], stdout=subprocess.PIPE) as reader:
        H().draw(pipe)
        assert reader.stdout.read() == expected and pipe.is_fifo()
    with open(tmp_path / "output", "w+b") as output:
        (link := tmp_path / "link.svg").symlink_to(f"/dev/fd/{output.fileno()}")
        H().draw(link)
        assert output.read() == expected
