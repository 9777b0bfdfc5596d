"""The program that a draft leaves, by running it."""

import random
import subprocess
import sys
from pathlib import Path

import pytest
from discopy.symmetric import Box, Swap, Ty
from sympy import Eq, Identity, MatrixSymbol, Rational, Symbol, pi

from scalable_props import Injective, Prop, Rule, Scalable, promise
from scalable_props.editor import Draft, script
from szx import SZX, Function, H, Id, Matrix, Z, cnot, prove, size_symbols
from szx.algorithms import qft
from tests.editor.calculi import CALCULI, flip, parity
from tests.fuzz.editing import walk

m, n = size_symbols("m n")
A, B = (MatrixSymbol(name, m, n) for name in "AB")
LATE = """
import sys, szx
assert not [x for x in sys.modules if x.startswith(("scalable_props.editor", "anywidget", "ipy"))]
sys.modules["anywidget"] = None
"""


def replayed(work, **scope):
    exec(work.python, scope)
    assert scope["proof"].check() and str(scope["proof"]) == str(work.proof)
    assert scope["work"].is_reached == work.is_reached
    return scope["proof"]


def test_random_walks_in_every_calculus_replay_in_a_new_process():
    """Each program has a scope of its own. There the editor loads late, and needs no anywidget."""
    drafts = [walk(random.Random(2), name, 12) for name in CALCULI]
    assert sum(work.position for work in drafts) > 2 * len(drafts)
    programs = [
        f"{x.python}assert str(proof) == {str(x.proof)!r} and proof.check()" for x in drafts
    ]
    text = f"{LATE}for program in {programs!r}: exec(program, {{}})"
    root = Path(__file__).parents[2]
    run = subprocess.run(
        [sys.executable, "-"], input=text, cwd=root, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr


def test_arguments_cuts_and_finishing_replay_and_undone_moves_do_not():
    work = Draft(Matrix(A + B) @ (H(n + 1) >> H(n + 1)), Matrix(A + B) @ Id(n + 1))
    work.rewrite("HH", [1])
    work.undo()
    work.cut((n, 1), [1])
    where = [[node.box.kind for node in work.diagram.net.nodes].index("Matrix")]
    work.rewrite("p", where, backward=True, given={"A": A, "B": "B"})
    work.finish()
    proof = replayed(work)
    assert (proof.start, proof.result) == (work.start, work.goal) and "'HH'" not in work.python


def test_assumptions_and_promises_replay():
    F = Function("f", n, n)
    facts = [Injective(A), Eq(B.T * B, Identity(n)), n > 1, promise(F >> F, Id(n))]
    work = Draft(F >> F >> Matrix(A) >> Matrix(A).dagger(), Id(n), facts)
    work.rewrite("I1", [2])
    work.rewrite(work.offers([0, 1])[0].rule, [0, 1])
    assert work.is_reached and replayed(work).result == Id(n)


def test_a_lemma_is_proved_again():
    twice = prove(cnot(A) >> cnot(A), Id(n, m)).lemma("twice")
    work = Draft(cnot([[1]]) >> cnot([[1]]), Id(1, 1), lemmas=[twice])
    work.rewrite(twice, [1])
    assert not replayed(work).assumptions


def test_what_it_cannot_make_again_is_named_at_the_top(monkeypatch, ticks):
    monkeypatch.setattr(script, "_LEMMA_SECONDS", 0.1)
    power = SZX.power(H() >> H(), n)
    lemma = prove(power, Id(1), induct=n).lemma("even")
    work = Draft(power, Id(1), lemmas=[lemma])
    work.rewrite("even", [0])
    assert work.python.startswith("# First run the code that defines rule_even.")
    replayed(work, rule_even=lemma)


def test_a_notebooks_own_prop_is_defined_again_with_its_added_rules():
    S = parity()
    S.rules.add(Rule("thrice", S.lift(flip >> flip >> flip, n), S.lift(flip, n)))
    work = Draft(S.lift(flip >> flip >> flip, 7))
    work.rewrite("thrice", [0])
    assert replayed(work).result == S.lift(flip, 7)
    assert "equations['slide'] = (flip @ bit >> xor, xor >> flip)" in work.python


def test_colours_and_generators_with_awkward_names_swaps_and_daggers():
    u, v = Ty("work"), Ty("a b")
    f, g = Box("n", u @ v, v), Box("if", u, u, data=Symbol("S") + Rational(1, 3))
    sides = Swap(v, u) >> g.dagger() @ v >> f, Swap(v, u) >> f
    S = Scalable(Prop("Awkward", [u, v], [f, g], {"e": sides}))
    work = Draft(*(S.lift(side, n + 1) for side in sides))
    work.cut("n, 1", wires=[0])
    work.finish()
    assert replayed(work).result == work.goal


def test_a_recursive_family_of_the_library_is_imported():
    work = Draft(qft(n + 1))
    work.rewrite("expand", [0])
    assert replayed(work).result == work.diagram


@pytest.mark.parametrize("name", ["lambda", "Z", "pi", "work", "x y", "1", "ﬁ", "a'); 1/0; ('"])
def test_the_name_of_a_symbol_stays_text(name):
    size, angle = Symbol(name, integer=True, positive=True), Symbol(name, real=True)
    work = Draft(
        Z(1, 1, angle, size) >> Z(1, 1, pi / 3, size) >> Matrix(MatrixSymbol(name, 2, size))
    )
    work.rewrite("s1", [0])
    assert replayed(work).result == work.diagram


def test_the_name_of_a_family_does_not_become_code():
    wires = SZX.wire(1), SZX.wire(1)
    family = SZX.recursive("1/0 or print", lambda n: wires, H(), lambda n, member: member >> H())
    program = Draft(family(2)).python
    assert program.startswith("# Some box here has a repr that is not Python")
    with pytest.raises(SyntaxError):
        compile(program, "program", "exec")
