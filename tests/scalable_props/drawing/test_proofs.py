"""Proofs as papers tell them: runs, cases, lemmas, and boxes that stay put."""

import re
from functools import cache
from itertools import pairwise
from random import Random

import numpy as np
import pytest
from discopy.symmetric import Box, Ty
from sympy import MatrixSymbol, pi

from scalable_props import Prop, Scalable
from scalable_props.drawing import pictures, story
from scalable_props.drawing.formats import latex
from scalable_props.drawing.layout import scenes_of
from scalable_props.drawing.options import Options
from scalable_props.drawing.placing.rows import rows_of
from scalable_props.drawing.subjects import chains_of
from szx import SZX, H, Id, X, Z, cnot, prove, size_symbols
from tests.scalable_props.drawing import samples
from tests.scalable_props.drawing.geometry import check_clear, crossings, labels, points

n = size_symbols("n")
x = Ty("x")
mul, unit, f, g = Box("mul", x @ x, x), Box("unit", Ty(), x), Box("f", x, x), Box("g", x, x)
EQUATIONS = {
    "unit law": (unit @ x >> mul, mul.id(x)),
    "associativity": (mul @ x >> mul, x @ mul >> mul),
    "f is g": (f, g),
}
MONOID = Scalable(Prop("Drawn monoid", [x], [mul, unit, f, g], EQUATIONS))


def derive(start, *rules):
    proof = start.theory.derive(start)
    for rule in rules:
        proof = proof.rewrite(rule)
    return proof


def reasons(proof, **options):
    [chain] = chains_of(proof, Options(**options))
    return [" ".join(map(str, panel.reason)) for panel in chain.panels[:-1]]


def places(proof, **options):
    """For each picture, where each box is, by the number that it has throughout the proof."""
    [chain] = chains_of(proof, Options(**options))
    for panel, scene in zip(chain.panels, scenes_of(chain.panels, Options(**options)), strict=True):
        known = dict(panel.identities)
        shapes = (x for x in scene.glyphs if x.shape != "text")
        yield {known[i]: (x.x, x.y) for x in shapes for i in x.nodes if i in known}


def moved(proof, **options):
    """How many of the boxes that a step leaves alone have moved, and how many there are."""
    pairs = pairwise(places(proof, **options))
    found = [a[box] != b[box] for a, b in pairs for box in a.keys() & b.keys()]
    return sum(found), len(found)


@cache
def random_proof(seed):
    """A few fusions, colour changes and unfusions in a random circuit."""
    random, proof = Random(seed), SZX.derive(samples.random_circuit(seed, 3, 5))
    for _ in range(4):
        rule = random.choice(["s1", "s1", "h", "HH"])
        if count := len(proof.matches(rule)):
            proof = proof.rewrite(rule, match=random.randrange(count))
    return proof


def test_a_run_of_fusions_and_identities_is_one_equality_in_every_format():
    start = Z(1, 1, pi / 4, n) >> H(n) >> H(n) >> Z(1, 1, pi / 4, n) >> Z(1, 2, 0, n)
    proof = derive(start @ (H(n) >> Z(1, 0, 0, n)), "HH", "s1", "s1", "h")
    assert reasons(proof) == ["HH, s1", "h"]
    assert reasons(proof, runs=False) == ["HH", "s1", "s1", "h"]
    assert labels(pictures.to_scene(proof)).count("=") == 2
    assert proof.to_latex().count(r"\begin{tikzpicture}") == 3
    page = proof.to_html(lemma_boxes=0)
    assert page.count("<figure>") == 3 and "HH; s1 (2 times)" in page


def test_runs_are_told_by_what_the_rules_do_in_any_prop():
    padded = unit @ x >> mul
    start = MONOID.lift((padded >> padded >> f) @ x @ x >> mul @ x >> mul, 5)
    proof = derive(start, "unit law", "unit law", "f is g", "associativity")
    assert reasons(proof) == ["unit law", "f is g", "associativity"]


def test_a_theorem_never_hides_in_a_run():
    twice = prove(H(n) >> H(n), Id(n)).lemma("twice")
    start = Z(1, 1, 1, n) >> Z(1, 1, 2, n) >> H(n) >> H(n) >> Z(1, 1, 3, n)
    assert reasons(derive(start, "s1", twice, "s1")) == ["s1", "twice", "s1"]


def test_a_lemma_that_only_fuses_joins_a_run():
    before, after = Z(1, 2, 0, n) >> Z(1, 2, 0, n) @ Id(n), Z(1, 2, 0, n) >> Id(n) @ Z(1, 2, 0, n)
    proof = derive(H(n) >> H(n) >> before, "HH")
    proof = proof.rewrite("spider theorem", before=before, after=after)
    assert reasons(proof) == ["HH, spider theorem"]


def test_long_names_wrap_over_the_sign():
    proof = samples.stand_in_proof(["a rule with a rather long name"])
    [chain] = chains_of(proof, Options())
    assert list(map(str, chain.panels[0].reason)) == ["a rule with a rather", "long name^−1"]
    check_clear(pictures.to_scene(proof))


def test_an_induction_shows_its_two_cases_in_every_format():
    proof = samples.induction()
    statement, base, step = chains_of(proof, Options())
    assert [str(x.title) for x in (base, step)] == ["The base, n = 1", "The step, from n to n + 1"]
    assert base.panels[0].diagram.dom.size == 1 and step.panels[0].diagram.dom.size == n + 1
    assert any("hypothesis" in x.rule for panel in step.panels for x in panel.reasons)
    assert {"The base, n = 1:", "The step, from n to n + 1:"} < {*labels(pictures.to_scene(proof))}
    assert proof.to_latex().count("\\proofcase{") == 2
    assert proof.to_html(lemma_boxes=0).count('<h2 class="first">') == 3


def test_a_lemma_is_one_step_that_the_page_can_open():
    lemma = prove(Z(1, 1, pi, n) >> H(n), H(n) >> X(1, 1, pi, n)).lemma("</template><b>")
    proof = derive(Z(1, 1, pi, n) >> H(n) >> Z(1, 1, pi, n) >> H(n), lemma, lemma)
    main, *templates = proof.to_html().split("<template ")
    assert main.count("<figure>") == 3 and "<b>" not in main
    assert re.findall(r'data-lemma="(\d+)"', main) == ["0", "0"]
    [chain] = chains_of(lemma.family.proof, Options())
    assert templates[0].count("<svg") == len(chain.panels) > 1


def test_every_link_of_a_page_leads_somewhere_and_the_page_keeps_to_its_budget():
    proof = samples.real_proof()
    pages = [proof.to_html(lemma_boxes=boxes).partition("</header>")[2] for boxes in (0, 60, 2000)]
    for page in pages:
        links, stored = (re.findall(x + r'(\d+)"', page) for x in ('data-lemma="', 'id="lemma-'))
        assert links and sorted(set(links)) == sorted(stored)
    counts = [page.count("<svg") - page.count("<figure>") for page in pages]
    assert counts[0] == 0 < counts[1] <= 30 and counts[1] < counts[2]
    assert "Raise <code>lemma_boxes" in pages[0]


def test_the_readme_proof_is_one_row_in_which_no_box_moves():
    proof = samples.real_proof()
    scene = pictures.to_scene(proof)
    assert {x.y for x in scene.glyphs if str(x.label) == "="} == {0} and scene.bounds.height < 130
    assert moved(proof)[0] == 0 < moved(proof, steady=False)[0] and crossings(scene) == 0


def test_boxes_stay_put_in_a_prop_without_topology():
    start = MONOID.lift(f @ (unit @ x >> mul >> g) @ f >> mul @ x >> mul >> g, 5)
    proof = derive(start, "unit law", "associativity", "f is g")
    assert moved(proof) == (0, 6 + 4 + 5) and moved(proof, steady=False)[0] > 0


def test_nearly_all_boxes_stay_put_in_random_proofs():
    counts = np.sum([moved(random_proof(seed), runs=False) for seed in range(8)], axis=0)
    assert counts[1] > 100 and counts[0] <= counts[1] // 10


@pytest.mark.parametrize("seed", range(8))
def test_each_picture_of_a_proof_is_clear_and_has_the_same_matrix(seed):
    proof = random_proof(seed)
    [chain] = chains_of(proof, Options(runs=False))
    for panel, scene in zip(chain.panels, scenes_of(chain.panels, Options()), strict=True):
        assert np.allclose(panel.diagram.to_matrix(), proof.start.to_matrix())
        check_clear(scene)


def test_few_boxes_turn_round_where_fusion_leaves_no_flow(monkeypatch):
    A, B = (cnot(MatrixSymbol(name, n, n)) for name in "AB")
    proof = derive((A >> B.dagger()) @ (H(n) >> H(n)), "s1", "s1", "HH")

    def turns():
        [chain] = chains_of(proof, Options(runs=False))
        nets = [(x.diagram.net, x.identities) for x in chain.panels[:-1]]
        boxes = [{name: net.nodes[i].box for i, name in names} for net, names in nets]
        return sum(a[x] != b[x] for a, b in pairwise(boxes) for x in a.keys() & b.keys())

    ours = turns()
    monkeypatch.setattr(story, "order_of", lambda *_: None)
    assert ours < turns()


def test_a_picture_is_not_stretched_without_bound():
    start = X(1, 1, 1, n).then(*[H(n)] * 40, X(1, 1, 1, n))
    [chain] = chains_of(derive(start, *["HH"] * 20), Options(runs=False))
    steady, alone = (scenes_of(chain.panels, Options(steady=x)) for x in (True, False))
    for ours, least in zip(steady, alone, strict=True):
        assert ours.bounds.width < 1.3 * least.bounds.width + 200
    assert alone[0].bounds.width > 1.3 * alone[-1].bounds.width + 400


@pytest.mark.parametrize("seed", range(3))
def test_rows_fit_and_lose_nothing(seed):
    scene = pictures.to_scene(samples.random_circuit(seed, 3, 30))
    rows = rows_of(scene, 300)
    assert len(rows) > 2 and all(row.bounds.width <= 300 for row in rows)
    boxes = sorted(x.nodes for row in rows for x in row.glyphs if x.nodes)
    assert boxes == sorted(x.nodes for x in scene.glyphs if x.nodes)

    def length(*scenes):
        paths = (points(wire) for x in scenes for wire in x.wires)
        return sum(np.linalg.norm(np.diff(path, axis=0), axis=1).sum() for path in paths)

    assert length(*rows) == pytest.approx(length(scene), rel=0.002)


def test_latex_cuts_only_a_picture_that_is_too_wide():
    for count, is_cut in (10, False), (60, True):
        diagram = Id(1).then(*[H()] * count)
        assert (pictures.to_scene(diagram).bounds.width > latex.WIDEST) == is_cut
        assert (pictures.to_latex(diagram).count(r"\begin{tikzpicture}") > 1) == is_cut
