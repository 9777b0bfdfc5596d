"""What is listed at a selection, against matching in the whole diagram."""

import random

import pytest
from discopy import markov
from sympy import QQ, MatrixSymbol, pi

import zh_example as zh
from scalable_props import BadInput, Graph, Injective, Prop, Scalable
from scalable_props.calculi.ih import IH
from scalable_props.editor import Draft
from scalable_props.proving.locating.matching import isomorphism
from szx import SZX, Cap, Cup, H, Id, Matrix, X, Z, size_symbols
from tests.editor.calculi import CALCULI

m, n = size_symbols("m n")
A, B = (MatrixSymbol(name, m, n) for name in "AB")


def same(a, b):
    return isomorphism(Graph.of(a), Graph.of(b)) is not None


def listed(work, *where):
    return {str(offer): offer for offer in work.offers(*where)[::-1]}


@pytest.mark.parametrize("name", CALCULI)
def test_each_match_in_the_whole_is_offered_at_each_of_its_boxes(name):
    count = 0
    for seed in range(1, 3):
        work = Draft(CALCULI[name].random(random.Random(seed)))
        for rule in (x for x in work.theory.rules.values() if x.is_searched):
            for backward in False, True:
                try:
                    found = list(rule.steps(work.stage.graph, backward, {}))
                except BadInput:  # It needs arguments.
                    continue
                for step, after in (x for x in found if not x[0].place.cuts):
                    for node, _ in step.place.spots:
                        offers = work.offers([node], [], rule, backward)
                        results = (Graph.of(work.preview(x)) for x in offers)
                        assert any(isomorphism(after, x) is not None for x in results), step
                        count += 1
    assert count


def test_only_what_holds_the_whole_selection_is_listed():
    work = Draft(H(n) >> H(n) >> Z(1, 1, pi, n) >> H(n) >> H(n))
    assert listed(work, [0])["HH"].boxes == {0, 1} and listed(work, [4])["HH"].boxes == {3, 4}
    assert "HH" not in listed(work, [2]) and "HH" not in listed(work, [1, 3])
    assert "HH" in listed(work, [], [1]) and "HH" not in listed(work, [], [2])
    assert listed(work, [2])["h"].boxes == {1, 2, 3} and "h backward" in listed(work, [2])
    assert str(work.offers([0])[0]) == "HH"  # What shrinks most comes first.


def test_a_wire_takes_the_rules_whose_side_is_a_bare_wire():
    work = Draft(Z(1, 1, pi, n))
    work.rewrite("HH", wires=[1], backward=True)
    assert same(work.diagram, Z(1, 1, pi, n) >> H(n) >> H(n))
    assert not same(work.diagram, H(n) >> H(n) >> Z(1, 1, pi, n))


def test_a_wire_that_bends_is_one_wire():
    snake = Cap(n) @ Id(n) >> Id(n) @ Cup(n)
    for wire in range(3):
        work = Draft(snake, H(n) >> H(n))
        work.rewrite("HH", wires=[wire], backward=True)
        assert work.is_reached
    with pytest.raises(BadInput, match="Box 0 is a scalar or a bend"):
        Draft(snake).offers([0])


def test_a_mirror_image_is_offered_where_the_rule_is_not():
    ih = IH(QQ)
    work = Draft((ih.Matrix(A) >> ih.Discard(m)).dagger(), ih.Discard(n).dagger())
    offer = next(x for x in work.offers([0, 1]) if x.steps)
    work.rewrite(str(offer), [0, 1])
    assert work.is_reached


def test_outcomes_that_differ_only_in_where_a_phase_goes_are_both_offered():
    work = Draft(Z(1, 1, 3 * pi / 4))
    given = {"first": "Z(1, 1, pi/2)", "second": "Z(1, 1, pi/4)", "wires": "1"}
    first, second = map(work.preview, work.offers([0], [], "s1", True, given))
    assert not same(first, second)
    assert any(same(x, Z(1, 1, pi / 4) >> Z(1, 1, pi / 2)) for x in (first, second))


def test_a_spider_and_some_of_its_wires_unfuse_with_no_typing():
    work = Draft(Z(1, 3, pi / 4, n))
    results = [work.preview(x) for x in work.offers([0], [2, 3], "s1", True)]
    assert any(same(x, Z(1, 2, pi / 4, n) >> Id(n) @ Z(1, 2, 0, n)) for x in results)


def test_a_rule_is_found_up_to_fusion_among_many_boxes():
    legs = [Matrix(A)] * 38 + [Matrix(B), Matrix(A)]
    work = Draft(Z(1, 40, 0, n) >> Id().tensor(*legs) >> X(40, 1, 0, m))
    work.rewrite("p", [39, 40])
    assert Matrix(A + B) in work.diagram.boxes and work.proof.check()


def test_a_rule_is_found_across_discopys_own_structure():
    x = markov.Ty("x")
    f, copy = markov.Box("f", x, x), markov.Copy(x)
    S = Scalable(Prop("Maps", [x], [f], {"natural": (copy >> f @ f, f >> copy)}))
    work = Draft(S.lift(copy >> f @ copy >> x @ x @ f, n))
    work.rewrite("natural", [1])
    assert [box.kind for box in work.diagram.boxes].count("f") == 1 and work.proof.check()


def test_a_side_condition_blocks_a_rule_until_it_is_assumed():
    there_and_back = Matrix(A) >> Matrix(A).dagger()
    assert "Injective(A), which is not assumed" in listed(Draft(there_and_back), [0])["I1"].obstacle
    assert listed(Draft(there_and_back, assume=[Injective(A)]), [0])["I1"].replacement == Id(n)
    work = Draft(there_and_back.subs({m: 1, n: 2, A: [[1, 1]]}))
    with pytest.raises(BadInput, match="which is false"):
        work.rewrite("I1", [0])


def test_arguments_are_asked_for_only_where_the_rule_is_about_such_boxes():
    assert listed(Draft(X(1, 2)), [0])["s1 backward"].needs == ("first", "second", "wires")
    assert "ZS1 backward" in listed(Draft(zh.Z(1, 2)), [0])
    assert "ZS1 backward" not in listed(Draft(zh.HBox(1, 2)), [0])


def test_a_direction_in_which_a_rule_does_not_look_takes_arguments():
    work = Draft(Z(1, 1, pi, n))
    assert listed(work, [0])["loop backward"].needs == ("box",)
    work.rewrite("loop", [0], backward=True, given={"box": "Z(1, 3, pi, n)"})
    assert SZX.rules["loop"].matches(work.diagram) and work.proof.check()
