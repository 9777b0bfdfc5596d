"""Each pass that shortens a proof, and the lemmas about normal forms that they cite."""

import pickle
from dataclasses import replace

import pytest
from discopy.symmetric import Box, Id, Swap, Ty
from sympy import MatrixSymbol, Ne, Symbol, pi

import szx
import zh_example as zh
from scalable_props import (
    BadInput,
    FormLemma,
    Injective,
    InvalidProof,
    Prop,
    Rule,
    Scalable,
    load,
    save,
    size_symbols,
)
from scalable_props.calculi import zw
from scalable_props.calculi.ih import from_name
from scalable_props.limits import time_limit
from scalable_props.proving.shortening.detours import Route, best
from scalable_props.proving.shortening.legs import rerouted
from scalable_props.proving.shortening.runs import runs
from szx import SZX, Divide, Gather, H, Matrix, X, Z, cnot
from tests.fuzz.shortening import assert_as_good
from tests.szx.theorems import THEOREMS as APPLICATIONS
from tests.textbook.corpus import THEORIES

m, n = size_symbols("m n")
A, B = MatrixSymbol("A", m, n), MatrixSymbol("B", m, n)

x = Ty("x")
a, b, c, d, e = (Box(name, x, x) for name in "abcde")
mul, unit, copy = Box("mul", x @ x, x), Box("unit", Ty(), x), Box("copy", x, x @ x)
LETTERS = {"ab": (a, b), "bc": (b, c), "ac": (a, c), "de": (d, e)}
MONOID = {"assoc": (mul @ x >> mul, x @ mul >> mul), "unit": (Id(x), unit @ x >> mul)}
COMMUTATIVE = MONOID | {"comm": (mul, Swap(x, x) >> mul)}


def calculus(equations, **options):
    return Scalable(Prop("Test", [x], [a, b, c, d, e, mul, unit, copy], equations, **options))


def derived(S, start, *names):
    """A proof by these rules in turn, where a minus sign stands for backward."""
    proof = S.derive(S.lift(start, n))
    for name in names:
        proof = proof.rewrite(name.lstrip("-"), name.startswith("-"))
    return proof


def names(proof):
    assert proof.check()
    return ["-" * step.backward + step.rule.name for step in proof.steps]


def by(legs, proof):
    assert_as_good(short := rerouted(proof, legs), proof)
    return names(short)


def test_a_stretch_that_comes_back_is_dropped():
    proof = derived(calculus(LETTERS), a @ d, "ab", "bc", "-ac", "de")
    assert by(list(Route(proof).returns()), proof) == ["de"]


def test_a_step_that_is_taken_back_later_is_dropped():
    proof = derived(calculus(LETTERS), a @ d, "ab", "de", "-ab")
    assert not list(Route(proof).returns())
    assert by(list(Route(proof).cancellations()), proof) == ["de"]


def test_a_step_that_is_needed_meanwhile_stays():
    S = calculus({"ab": (a, b), "bd": (b >> d, b >> e)})
    assert names(derived(S, a >> d, "ab", "bd", "-ab").shorten()) == ["ab", "bd", "-ab"]


@pytest.mark.parametrize("is_reversed", [False, True])
def test_a_stretch_gives_way_to_one_rule(is_reversed):
    proof = derived(S := calculus(LETTERS), a @ d, "de", "ab", "bc")
    proof, expected = (proof.reverse(), ["-ac", "-de"]) if is_reversed else (proof, ["de", "ac"])
    assert by(best(Route(proof).short_cuts([S.rules["ac"]])), proof) == expected


def test_of_legs_that_overlap_the_best_is_taken():
    S = calculus(LETTERS | {"cd": (c, d), "be": (b, e)})
    proof = derived(S, a, "ab", "bc", "cd", "de")
    assert by(best(Route(proof).short_cuts(S.rules[x] for x in ("ac", "be"))), proof) == [
        "ab",
        "be",
    ]


def test_only_the_given_rules_are_brought_in():
    proof = derived(calculus(LETTERS), a, "ab", "bc")
    assert names(proof.shorten(["de"])) == ["ab", "bc"] and names(proof.shorten()) == ["ac"]


def test_no_short_cut_is_taken_on_trust_or_by_a_new_assumption():
    S = calculus({"ab": (a, b), "bc": (b, c)})
    proof, sides = derived(S, a, "ab", "bc"), (S.lift(a, n), S.lift(c, n))
    S.rules.add(Rule("unproved", *sides, status="lemma"), Rule("if", *sides, when=[Ne(n, 3)]))
    assert names(proof.shorten([*S.rules, Rule("foreign", *sides)])) == ["ab", "bc"]
    assert names(proof.shorten([proof.lemma("proved")])) == ["proved"]


def test_a_run_is_one_step_that_leaves_other_boxes_alone():
    S = calculus(MONOID | LETTERS)
    proof = derived(S, mul @ x @ x >> mul @ x >> mul >> a, "assoc", "assoc", "ab")
    short = rerouted(proof, list(runs(proof, [S.rules["monoid laws"]])))
    assert names(short) == ["monoid laws", "ab"] and short.axioms == proof.axioms
    assert short.steps[0].arguments["before"].n_boxes == 3


def test_a_run_takes_in_the_boxes_between_its_parts():
    left = mul @ x >> mul
    proof = derived(calculus(MONOID), (left >> a) @ x @ x >> left, "assoc", "assoc")
    assert names(proof.shorten()) == ["monoid laws"]


def test_a_run_whose_ends_have_different_forms_is_halved():
    """With no right unit, only a new bracketing lets the unit go."""
    start = x @ unit @ x @ x @ x >> mul @ x @ x @ x >> mul @ x @ x >> mul @ x >> mul
    proof = derived(calculus(MONOID), start).simplify(["assoc"]).rewrite("unit", backward=True)
    assert_as_good(short := proof.shorten(), proof)
    assert 1 < len(short.steps) < len(proof.steps)


def test_out_of_time_the_proof_is_still_given():
    proof = szx.prove(cnot(A) >> cnot(B), cnot(A + B), shorten=False)
    with time_limit(1e-9):
        short = SZX.shorten(proof)
    assert_as_good(short, proof)


@pytest.mark.parametrize(
    "equations, before, after, holds",
    [
        (MONOID, unit @ (mul @ x >> mul) >> mul, x @ mul >> mul, True),
        (MONOID, Swap(x, x) >> mul, mul, False),
        (MONOID, x @ unit >> mul, Id(x), False),
        (COMMUTATIVE, x @ unit >> mul, Id(x), True),
        (COMMUTATIVE, x @ Swap(x, x) @ x >> mul @ mul >> mul, mul @ mul >> mul, True),
        (COMMUTATIVE, a @ x >> mul, x @ a >> mul, False),
        (COMMUTATIVE, copy >> Swap(x, x), copy, False),
    ],
)
def test_the_monoid_laws_are_just_those_of_the_prop(equations, before, after, holds):
    S = calculus(equations)
    sides = {"before": S.lift(before, n), "after": S.lift(after, n)}
    if holds:
        assert S.rules["monoid laws"].derivation(**sides).axioms <= set(equations)
    else:
        with pytest.raises(BadInput, match="one form"):
            S.derive(sides["before"]).rewrite("monoid laws", **sides)


def test_the_monoid_laws_have_mirror_images_where_that_is_declared():
    before, after = (side.dagger() for side in MONOID["assoc"])
    S, plain = calculus(MONOID, dagger=True), calculus(MONOID)
    assert (
        S.rules["monoid laws"].derivation(before=S.lift(before, n), after=S.lift(after, n)).check()
    )
    with pytest.raises(BadInput):
        plain.rules["monoid laws"].instance(
            before=plain.lift(before, n), after=plain.lift(after, n)
        )
    assert "monoid laws" not in calculus({"unit": MONOID["unit"]}).rules


def test_a_textbook_proof_is_a_third_as_long():
    S, sides = (theory := THEORIES["cnots"]).scalable(), theory.lemmas["distant gate"]
    long = S.prove(*(S.lift(side, n) for side in sides), limit=5000, shorten=False)
    assert_as_good(short := long.shorten(), long)
    assert 3 * len(short.steps) <= len(long.steps)


def test_a_form_by_rules_ends_even_if_they_do_not():
    S = calculus(LETTERS | {"ed": (e, d)})
    lemma = FormLemma.of_rules(S, "letters", ["ab", "bc", "de", "ed"], lambda: (S.lift(a, n),) * 2)
    S.rules.add(lemma)
    assert names(derived(S, a @ a, "ab", "ab").shorten()) == ["letters"]
    with pytest.raises(BadInput, match="one form"):
        lemma.instance(before=S.lift(d, n), after=S.lift(a, n))


NEAR_MISSES = {
    "spider theorem": (SZX, Z(1, 1, pi, n) >> Z(1, 2, 0, n), Z(1, 2, 0, n)),
    "colour change": (SZX, H(n) >> X(1, 2, 0, n), Z(1, 2, 0, n)),
    "graph-like form": (SZX, Matrix(A), Matrix(B)),
    "block form": (SZX, Divide(n, n) >> szx.Swap(n, n) >> Gather(n, n), szx.Id(2 * n)),
    "cut form": (SZX, Divide(n, n) >> H(n) @ szx.Id(n) >> Gather(n, n), H(2 * n)),
    "hypergraph-like form": (zh.ZH, zh.HBox(1, 1, size=n) >> zh.HBox(1, 1, size=n), zh.Id(n)),
    "fusion": (zw.ZW, zw.W(2, 1, n) >> zw.W(1, 2, n), zw.W(2, 2, n)),
}


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_the_kernel_never_trusts_a_form_lemma(name):
    S, before, after = NEAR_MISSES[name]
    with pytest.raises(BadInput, match="one form"):
        S.derive(before).rewrite(name, before=before, after=after)
    true = S.derive(before).rewrite(name, before=before, after=before)
    (step,) = true.steps
    forged = replace(step, arguments={"before": before, "after": after})
    with pytest.raises(InvalidProof, match="not one of the PROP"):
        replace(true, steps=(forged,), result=after).justified().check()


def test_cnots_add_up_as_a_person_would_have_it():
    proof = szx.prove(cnot(A) >> cnot(B), cnot(A + B))
    assert names(proof) == ["spider theorem", "p"] and not proof.assumptions
    assert not any(SZX.rules[name].status == "lemma" for name in proof.axioms)


def test_a_given_theorem_is_used_up_to_fusion():
    twice = szx.prove(cnot(A) >> cnot(A), szx.Id(n, m)).lemma("twice")
    phase = Z(1, 1, Symbol("alpha", real=True), n) @ szx.Id(m)
    proof = szx.prove(cnot(B) >> phase >> cnot(B), phase, [twice])
    assert "twice" in names(proof) and len(proof.steps) <= 3


def test_a_verdict_is_not_kept_waiting_for_a_short_proof():
    lhs = Matrix(A) >> Matrix(A).dagger() >> Z(1, 2, 0, n) >> Z(2, 1, 0, n)
    proof = szx.compare(lhs, szx.Id(n), assume=[Injective(A)]).proof
    assert len(proof.shorten().steps) < len(proof.steps)


def relations():
    ih = from_name("IH over QQ")
    return ih.prove(ih.image(A) >> ih.Scalar(2, m), ih.image(A))


@pytest.mark.parametrize(
    "prove, lemma",
    [
        (lambda: szx.prove(*APPLICATIONS["Bernstein-Vazirani"]()), "graph-like form"),
        (lambda: zh.prove(zh.toffoli(n) >> zh.toffoli(n), zh.Id(n, n, n)), "hypergraph-like form"),
        (relations, "system of equations"),
    ],
)
def test_a_form_lemma_is_derived_again_when_it_is_loaded(prove, lemma, tmp_path):
    proof = prove()
    save(proof, tmp_path / "proof.json")
    proof.start.theory.rules[lemma].at.__self__._cached.cache_clear()
    for copy in load(tmp_path / "proof.json"), pickle.loads(pickle.dumps(proof)):
        assert lemma in names(copy) and lemma not in copy.axioms and copy.axioms == proof.axioms
