"""The formats, and what is refused."""

import re
import subprocess
import sys
from types import SimpleNamespace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from discopy.quantum import zx
from matplotlib import image, pyplot

from scalable_props import BadInput, TooLarge, normalise
from scalable_props.drawing import pictures
from scalable_props.drawing.formats import plot, tex
from scalable_props.drawing.text import name as as_name
from szx import Divide, H, Id, Matrix, Z
from tests.scalable_props.drawing.samples import (
    AWKWARD,
    named,
    random_szx,
    real_proof,
    stand_in_proof,
)

SAMPLE = Z(1, 2, 1, 3) >> Matrix([[1, 0, 1]]) @ Divide(1, 2)


def texts(svg):
    return [x.text for x in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize(
    "suffix, start",
    [
        (".svg", b"<svg"),
        (".PNG", b"\x89PNG"),
        (".pdf", b"%PDF"),
        (".tikz", rb"\begin{tikzpicture}"),
        (".tikzstyles", rb"\tikzstyle"),
        (".tex", rb"\documentclass"),
        (".html", b"<!DOCTYPE html>"),
    ],
)
def test_every_subject_goes_to_every_format_reproducibly(tmp_path, suffix, start):
    path = tmp_path / f"picture{suffix}"
    for subject in Id(), normalise(H(2)), (H(), H()), stand_in_proof("ab"), SAMPLE:
        pictures.draw(subject, path)
        assert path.read_bytes().startswith(start)
    first = path.read_bytes()
    SAMPLE.draw(str(path))
    assert path.read_bytes() == first


def test_a_png_has_the_colours_of_its_looks(tmp_path):
    (Z(1, 1) >> H()).draw(tmp_path / "a.png")
    pixels = np.round(255 * image.imread(tmp_path / "a.png")[..., :3]).reshape(-1, 3)
    assert {(204, 255, 204), (255, 255, 0), (0, 0, 0)} <= set(map(tuple, pixels.tolist()))


def test_a_huge_png_gets_a_lower_resolution(tmp_path, monkeypatch):
    monkeypatch.setattr(plot, "LONGEST_SIDE", 100)
    SAMPLE.draw(tmp_path / "a.png")
    assert max(image.imread(tmp_path / "a.png").shape) <= 100


def test_without_a_path_the_picture_is_shown(monkeypatch):
    matplotlib.use("agg")
    shown = []
    monkeypatch.setattr(pyplot, "show", lambda: shown.append(pyplot.gcf()))
    SAMPLE.draw()
    pyplot.close(shown[0])
    assert len(shown[0].axes[0].collections[0].get_paths()) > 5


def test_svg_needs_neither_ids_nor_pyplot():
    assert not re.search(r"\bid=|<style|href", SAMPLE._repr_svg_())
    program = "import sys, szx; szx.H()._repr_svg_()\n"
    program += "print('scalable_props.drawing.formats.plot' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"


def test_an_equation_has_its_name_over_the_sign():
    assert texts(pictures.to_svg(SimpleNamespace(lhs=H(), rhs=H(), name="refl"))) == ["=", "refl"]


@pytest.mark.parametrize("name", AWKWARD)
def test_names_stay_text(name, tmp_path):
    assert texts(named(name)._repr_svg_()).count(name) == 3
    page = pictures.to_html(stand_in_proof([name]))
    assert page.count("</script>") == 1 and "<i>" not in page
    caption = re.search("<figcaption>.*</figcaption>", page)[0].replace("&emsp;", "")
    assert ElementTree.fromstring(caption).find("mark").text == f"{name}, right to left"
    named(name.replace("中", "")).draw(tmp_path / "a.png")  # No font need have that character.
    assert image.imread(tmp_path / "a.png").min() == 0


def test_characters_that_xml_forbids_become_spaces():
    assert "a b c" in texts(named("a\x00b\nc")._repr_svg_())


def test_tex_escapes_every_special_character():
    assert tex.source(as_name(r"\x_$%#&{}<")) == (
        r"$\textrm{\textbackslash{}x\_\$\%\#\&\{\}\textless{}}$"
    )


@pytest.mark.parametrize("seed", range(8))
def test_tikz_uses_only_nodes_and_styles_that_are_defined(seed):
    diagram = random_szx(seed)
    code, preamble = diagram.to_tikz(), pictures.to_preamble(diagram)
    defined = re.findall(r"\\tikzstyle\{(.*?)\}", preamble)
    assert set(re.findall(r"style=([^,\]]*)", code)) | {"none"} == set(defined)
    nodes = re.findall(r"\] \((\d+)\) at", code)
    assert set(re.findall(r"\((\d+)\.center\)", code)) <= set(nodes)
    assert len(set(nodes)) == len(nodes) and "{nodelayer}" in code


def test_every_tikz_node_has_a_name_of_its_own_also_when_highlighted():
    code = real_proof().start.theory.to_tikz(real_proof(), highlight=True)
    names = re.findall(r"\] \((\d+)\) at", code)
    assert "{halolayer}" in code and len(set(names)) == code.count(r"\node")


def test_latex_has_a_picture_for_each_frame_and_marks_backward_steps():
    code = pictures.to_latex(stand_in_proof(["one", "two"]))
    assert code.count(r"\begin{tikzpicture}") == 3 and "documentclass" not in code
    assert r"\textrm{one}^{- 1}" in code and r"\textrm{two}$" in code


def test_each_frame_of_a_real_proof_highlights_its_match():
    proof = real_proof()
    figures = pictures.to_html(proof, runs=False, lemma_boxes=0).split("<figure>")[1:]
    assert [x.count('class="matched"') for x in figures] == [len(x.matched) for x in proof.frames()]
    assert texts(pictures.to_svg(proof, runs=False)).count("=") == len(proof.steps) > 0


def test_the_page_needs_no_network():
    page = pictures.to_html(stand_in_proof("abc"))
    assert page.count("<figure>") == 4 and page.count('class="matched"') == 2
    assert set(re.findall(r"https?://[^\"]*", page)) == {"http://www.w3.org/2000/svg"}


def test_large_diagrams_are_refused_before_they_are_walked():
    doubled = H()
    for _ in range(50):
        doubled >>= doubled
    for subject in doubled, (Id(1), doubled):
        with pytest.raises(TooLarge, match=f"{2**50} boxes.*at most 500"):
            pictures.to_svg(subject)
    with pytest.raises(TooLarge, match="wires"):
        pictures.to_svg(Z(1, 5000))
    with pytest.raises(TooLarge, match="columns long"):
        pictures.to_svg(Id(*[1] * 400) @ Id(1).then(*[H()] * 100))
    with pytest.raises(TooLarge, match="1000000000 boxes"):
        pictures.to_svg(normalise(H(10**9)), thin=True)
    with pytest.raises(TooLarge, match="in all"):
        pictures.to_html(stand_in_proof(["a"] * 200), max_boxes=3)


@pytest.mark.parametrize(
    "subject, path, options, cause",
    [
        (H(), "a.jpg", {}, "suffix is none of .png"),
        (H(), "a", {}, "suffix"),
        (H(), "missing/a.svg", {}, "Cannot write"),
        (H(), "missing/a.png", {}, "Cannot write"),
        (H(), "a.svg", {"figsize": 3}, "Unknown option 'figsize'"),
        (H(), "a.svg", {"sizes": True}, "sizes"),
        (H(), "a.svg", {"statement": "no"}, "True or False"),
        (H(), "a.svg", {"width": -1}, "positive"),
        (H(), "a.svg", {"names": {"A": [[1]]}}, "strings to boxes"),
        (zx.H, "a.svg", {}, "S.embed"),
        ((H(), 3), "a.svg", {}, "Expected a scalable diagram"),
    ],
)
def test_bad_input_is_named_and_leaves_no_file(tmp_path, subject, path, options, cause):
    with pytest.raises(BadInput, match=cause):
        pictures.draw(subject, tmp_path / path, **options)
    assert not list(tmp_path.iterdir())
