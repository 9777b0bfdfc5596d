"""Tactics, their combinators, and the skeleton that every strategy shares."""

import subprocess
import sys

import numpy as np
import pytest
from discopy.symmetric import Box, Id, Ty
from sympy import QQ, Abs, ImmutableMatrix, MatrixSymbol, Symbol, pi, sqrt

import szx
import zh_example as zh
from scalable_props import (
    BadInput,
    Derivation,
    Goal,
    Interpretation,
    NoProof,
    Prop,
    Rule,
    Scalable,
    Strategy,
    Tactic,
    each_side,
    first_of,
    repeat,
    rewrite,
    size_symbols,
    then,
)
from scalable_props.calculi.ih import IH
from scalable_props.editor import Draft
from scalable_props.proving.planning.tactics import rewrite_up_to

n = size_symbols("n")
x = Ty("x")
f, g = Box("f", x, x), Box("g", x, x)
ARRAYS = {"f": np.eye(3)[[1, 0, 2]], "g": np.eye(3)[[1, 2, 0]]}

pairs = Tactic("pairs", lambda side: rewrite(side, "ff", size=n))
triples = Tactic("triples", lambda side: rewrite(side, "ggg", size=n))
cancel = Tactic("cancel", each_side(repeat(first_of(pairs, triples))))


@pytest.fixture
def S():
    """Words in a swap and a cycle of three things, with only their orders as equations."""
    prop = Prop("Words", [x], [f, g], {"ff": (f >> f, Id(x)), "ggg": (g >> g >> g, Id(x))})
    return Scalable(prop, interpretation=Interpretation(3, lambda box: ARRAYS[box.name]))


def word(S, letters):
    return S.lift(Id(x).then(*({"f": f, "g": g}[letter] for letter in letters)), n)


def rules_of(derivation):
    return [step.rule.name for step in derivation.steps]


@pytest.mark.parametrize(
    ("tactic", "expected"),
    [
        (first_of(pairs, triples), ["ff"]),
        (first_of(triples, pairs), ["ff"]),
        (then(pairs, triples), ["ff", "ggg"]),
        (repeat(pairs), ["ff"]),
        (repeat(triples), []),
        (repeat(first_of(triples, pairs)), ["ff", "ggg", "ff"]),
    ],
    ids=repr,
)
def test_combinators_take_the_steps_that_their_names_say(S, tactic, expected):
    tactic(side := Derivation(word(S, "fgffggf")))
    assert rules_of(side) == expected


def test_then_gives_up_where_a_part_does(S):
    with pytest.raises(NoProof, match="ggg does not apply"):
        then(triples, pairs)(Derivation(word(S, "ff")))


def test_a_returned_proof_ends_every_combinator(S):
    proof = S.prove(word(S, "ff"), word(S, ""))
    tactic = then(repeat(first_of(lambda _: proof, pytest.fail)), pytest.fail)
    assert tactic(Goal.of(proof.start, proof.result)) is proof


def test_each_tactic_starts_from_the_stated_goal(S):
    seen = []
    S.strategy = [each_side(first_of(pairs)), lambda goal: seen.append(goal.n_steps), cancel]
    assert S.prove(word(S, "gffggf"), word(S, "f"), limit=1).check()
    assert seen == [0]


def test_tactics_follow_the_assumed_rules(S):
    S.strategy = [cancel]
    braid = Rule("braid", word(S, "fgf"), word(S, "gg"))
    proof = S.prove(word(S, "fgfgffggg"), word(S, ""), [braid], limit=1, shorten=False)
    assert proof.check() and proof.assumptions == (braid,) and "braid" in rules_of(proof)


def test_a_counterexample_comes_before_the_costly_tactics(S):
    calls = []
    S.strategy = [Tactic("slow", calls.append, is_costly=True), cancel]
    assert repr(S.strategy) == "<Strategy: cancel, assumed rules, counterexample, slow, search>"
    with pytest.raises(NoProof, match="the equation is false") as caught:
        S.prove(word(S, "fg"), word(S, "gf"))
    assert caught.value.counterexample.values == {n: 1} and not calls
    with pytest.raises(NoProof) as caught:  # It is true of the arrays, but not an equation.
        S.prove(word(S, "fgf"), word(S, "gg"), limit=2)
    assert caught.value.counterexample is None and len(calls) == 1


def test_the_error_names_what_was_tried(S):
    S.strategy = [cancel, Tactic("one triple", each_side(triples))]
    with pytest.raises(NoProof, match=r"cancel, one triple \(stopped: The rule ggg does not"):
        S.prove(word(S, "fgf"), word(S, "gg"), limit=2)


def test_an_empty_strategy_searches(S):
    S.strategy = []
    assert S.prove(word(S, "gffgg"), word(S, "")).check()


def test_the_proof_of_another_equation_is_refused(S):
    other = S.prove(word(S, "ff"), word(S, ""))
    S.strategy = [Tactic("careless", lambda _: other)]
    with pytest.raises(BadInput, match="careless returned the proof of another equation"):
        S.prove(word(S, "ff"), word(S, "g"))


@pytest.mark.parametrize("bad", ["cancel", 3, ["cancel"], [None]], ids=repr)
def test_what_is_no_strategy_is_refused(S, bad):
    with pytest.raises(BadInput, match="tactic"):
        S.strategy = bad
    assert S.strategy is None


def test_a_longer_list_keeps_the_options_and_leaves_the_old_strategy(monkeypatch):
    old, names = szx.SZX.strategy, repr(szx.SZX.strategy)
    monkeypatch.setattr(szx.SZX, "strategy", old + [cancel])
    new = szx.SZX.strategy
    assert (new.limit, new.assumed, new[-1]) == (old.limit, old.assumed, cancel)
    assert isinstance(new, Strategy) and repr(old) == names != repr(new)


def test_a_strategy_is_a_function_of_the_two_sides():
    assert szx.SZX.strategy(szx.H(n) >> szx.H(n), szx.Id(n), (), None).check()


def test_zh_is_refuted_at_complex_values():
    a = Symbol("a")
    with pytest.raises(NoProof) as caught:
        zh.prove(zh.HBox(1, 0, Abs(a) ** 2), zh.HBox(1, 0, a**2))
    assert not caught.value.counterexample.values[a].is_real


def test_elimination_in_ih_follows_an_assumed_rule():
    ih = IH(QQ)
    A, B, C = ImmutableMatrix([[1, 2], [0, 1]]), MatrixSymbol("B", 2, 2), MatrixSymbol("C", 2, 2)
    box = ih.box("box", ih.wire(2), ih.wire(2))
    known = Rule("known", box, ih.Matrix(A))
    ih_tactics = Strategy([ih.strategy[-1]], limit=1)
    lhs = box >> ih.Matrix(B) >> ih.Matrix(C)
    proof = ih_tactics(lhs, ih.Matrix(C * B * A), (known,), None)
    assert proof.check() and proof.assumptions == (known,)
    with pytest.raises(NoProof):
        ih_tactics(lhs, ih.Matrix(A * B * C), (known,), None)


def test_a_lemma_unfuses_by_the_declaration_of_any_calculus():
    start = zh.Matrix([[1, 1]]) >> zh.Z(1, 3)
    with pytest.raises(NoProof):
        rewrite(Derivation(start), "K", A=[[1, 1]])
    rewrite_up_to(zh.ZH.spiders, side := Derivation(start), "K", A=[[1, 1]])
    assert rules_of(side) == ["ZS1", "K"]


def test_the_editor_unfuses_by_the_declaration(monkeypatch):
    spiders, calls = szx.SZX.spiders, []
    unfuse = spiders.unfuse
    monkeypatch.setattr(spiders, "unfuse", lambda *x: calls.append(x) or unfuse(*x))
    legs = szx.Matrix([[1]]) @ szx.Matrix([[0]]) @ szx.H()
    work = Draft(start := szx.Z(1, 3, pi / 4) >> legs >> szx.X(3, 1, sqrt(2)))
    work.rewrite("p", [1, 2])
    assert calls and work.proof.check()
    assert np.allclose(work.diagram.to_matrix(), start.to_matrix())


def test_importing_szx_loads_no_derivation_and_no_channel():
    code = "import sys, szx; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "szx.assembly" in loaded
    assert "szx.derivations.procedures" not in loaded and "szx.mixed" not in loaded
