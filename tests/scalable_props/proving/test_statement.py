"""A statement as text: its ranges, hypotheses and definitions, with nothing left unsaid."""

import numpy as np
import pytest
import sympy
from discopy.symmetric import Box, Ty
from sympy import QQ, Eq, Identity, MatrixSymbol, Ne, Symbol, pi

from scalable_props import Injective, Prop, Rule, Scalable, Schema, promise
from scalable_props.calculi.ih import IH
from scalable_props.proving.statements import wording
from scalable_props.proving.statements.statement import statement_of
from szx import SZX, Function, H, Id, Matrix, Scalar, X, Z, mixed, prove, size_symbols

m, n = size_symbols("m n")
A, v = MatrixSymbol("A", m, n), MatrixSymbol("v", n, 1)


def said(subject, part):
    return [wording.clause(x) for x in getattr(statement_of(subject), part)]


def family(name, base, step=lambda size, member: member):
    return SZX.recursive(name, lambda _: (base.dom, base.cod), base, step)


def test_a_symbol_in_an_angle_is_real_and_a_divisor_is_not_zero():
    x, y = sympy.symbols("x y")
    side = Z(1, 1, x) @ Scalar(x / (y - 1))
    proof = prove(side >> H() >> H(), side)
    assert said(proof, "ranges") == ["x: real number", "y: complex number"]
    assert said(proof, "hypotheses") == ["Ne(y - 1, 0), for the sides to be defined"]
    safe = Scalar(1 / Symbol("p", positive=True)) @ Id(1)
    assert not said(prove(safe >> H() >> H(), safe), "hypotheses")


def test_a_closed_proof_says_nothing_more():
    proof = SZX.derive(H(2) >> H(2)).rewrite("HH")
    assert repr(proof) == "<Proof of 1 steps>"
    assert str(proof).splitlines()[1:3] == ["    H(2) >> H(2)", "  = Id(2)"]


@pytest.mark.parametrize(
    "facts, words",
    [
        ({}, "complex number"),
        ({"zero": False}, "nonzero complex number"),
        ({"nonzero": True}, "nonzero real number"),
        ({"real": False}, "number, not real"),
        ({"integer": True, "nonnegative": True}, "nonnegative integer"),
        ({"odd": True, "negative": True}, "negative odd integer"),
        ({"rational": True, "positive": True}, "positive rational number"),
        ({"prime": True}, "prime integer"),
    ],
)
def test_a_symbol_ranges_over_all_that_it_is_declared_to_be(facts, words):
    assert said(SZX.derive(Scalar(Symbol("x", **facts))), "ranges") == [f"x: {words}"]


def test_a_matrix_says_what_it_holds():
    assert "v: n by 1 matrix of bits" in said(SZX.derive(Z(1, 1, pi * v)), "ranges")
    assert "v: n by 1 matrix of real numbers" in said(SZX.derive(Z(1, 1, v)), "ranges")
    both = SZX.derive(Z(1, 1, v) >> X(1, 1, pi * v))
    assert "v: n by 1 matrix of bits, also read as real numbers" in said(both, "ranges")


def test_a_condition_says_in_which_arithmetic_it_was_read():
    weight = SZX.derive(Z(1, 1, pi * v), [Eq(v.T * v, 3 * Identity(1))])
    assert said(weight, "hypotheses") == ["Equal(v.T*v, [[1]]) mod 2"]
    arrow = IH(QQ).Matrix(A)
    rational = arrow.theory.derive(arrow, [Injective(A)])
    assert said(rational, "hypotheses") == ["Injective(A) over QQ"]
    assert "A: m by n matrix of elements of QQ" in said(rational, "ranges")


def test_the_characteristic_is_given():
    wire = Ty("wire")
    gain = Box("gain", wire, wire, data=Symbol("a"))
    S = Scalable(Prop("Gains mod five", [wire], [gain], characteristic=5))
    assert "a: number mod 5, where parameters are numbers mod 5" in repr(S.derive(S.lift(gain, 2)))


def test_symbols_and_families_of_the_hypotheses_alone_are_explained():
    j, x, g = Symbol("j", integer=True), Symbol("x", real=True), sympy.Function("g", real=True)
    inner = family("inner", Z(1, 1, j))
    outer = family("outer", H(), lambda size, member: member >> inner(size) >> Z(1, 1, g(size)))
    proof = SZX.derive(H(), [Ne(x, 1), promise(outer(m), Function("f", 1, 1), "true")])
    assert said(proof, "hypotheses") == ["Ne(x, 1)", "outer(m) = Function('f', 1, 1)"]
    assert said(proof, "ranges") == [
        "j: integer",
        "m: positive integer",
        "x: real number",
        "g: function to the real numbers",
        "f: function from [1] to [1]",
    ]
    assert said(proof, "definitions") == [
        "outer(1) = H()",
        "outer(k + 1) = outer(k) >> inner(k) >> Z(1, 1, g(k)) for k >= 1",
        "inner(1) = Z(1, 1, j)",
        "inner(k + 1) = inner(k) for k >= 1",
    ]
    assert "\n" not in repr(proof) and "inner(1) = Z(1, 1, j)" in repr(proof)


def test_a_family_may_depend_on_the_size_of_the_one_that_holds_it():
    outer = family("outer", H(), lambda size, x: x >> family("inner", Z(1, 1, size))(2))
    assert said(SZX.derive(outer(n)), "definitions")[2:] == [
        "inner(1) = Z(1, 1, k), at each k",
        "inner(j + 1) = inner(j) for j >= 1",
    ]


@pytest.mark.parametrize("status", ["axiom", "proved", "structural"])
def test_an_assumed_rule_is_shown_by_what_it_says_whatever_it_is_called(status):
    rule = Rule("HH", Z(1, 1, 1, n), H(n), when=[n > 2], status=status)
    assert said(SZX.derive(H(), [rule]), "hypotheses") == [
        "Z(1, 1, 1, size=n) = H(n) for all n: positive integer, if n > 2"
    ]
    [mirror] = said(SZX.derive(H(), [rule.dagger()]), "hypotheses")
    assert mirror.startswith("Z(1, 1, -1, size=n) = H(n)") and mirror.endswith("n > 2")
    assert repr(rule).endswith("in n, if n > 2>") and "n: positive integer" in str(rule)


def test_an_assumed_schema_is_more_than_its_example():
    schema = Schema(SZX, "any", lambda size: (H(size), Id(size)), lambda: {"size": 2})
    [line] = said(SZX.derive(H(), [schema]), "hypotheses")
    assert line.startswith("every equation") and line.endswith("such as H(2) = Id(2)")
    bare = Schema(SZX, "any", lambda size: (H(size), Id(size)), lambda: {"size": 0})
    assert "none of which can be shown" in repr(SZX.derive(H(), [bare]))
    assert "size must be a positive" in str(bare) and repr(bare) == "<Rule any (lemma) in size>"


def test_a_lemma_is_no_hypothesis_but_its_promise_is():
    F = Function("f", 1, 1)
    kept = promise(F >> F, F)
    lemma = prove(F >> F >> F, F, [kept]).lemma("thrice")
    expected = ["Function('f', 1, 1) >> Function('f', 1, 1) = Function('f', 1, 1)"]
    assert said(SZX.derive(F, [kept, lemma, SZX.rules["HH"]]), "hypotheses") == expected
    assert said(lemma, "hypotheses") == said(lemma.reverse(), "hypotheses") == expected


def test_rounding_is_said_of_a_proof_and_of_its_lemma():
    rounded = SZX.derive(Z(1, 1, 0.1) >> Z(1, 1, 0.2) >> Z(1, 1, pi / 3)).simplify()
    assert not rounded.exact and "rounded" in str(rounded) and "rounded" in str(rounded.lemma("r"))
    assert "rounded" not in str(SZX.derive(Z(1, 1, 0.1)))


@pytest.mark.parametrize(
    "first, second",
    [
        (Symbol("t", integer=True), Symbol("t", real=True)),
        (Symbol("alpha", real=True), Symbol("α", real=True)),
        (Symbol("x1", real=True), Symbol("x_1", real=True)),
        (Symbol("a", real=True), Symbol("\N{CYRILLIC SMALL LETTER A}", real=True)),
        (sympy.Dummy("d", real=True), sympy.Dummy("d", real=True)),
        (pi, Symbol("pi", real=True)),
    ],
)
def test_symbols_that_look_alike_are_told_apart(first, second):
    statement = statement_of(SZX.derive(Z(1, 1, first) >> X(1, 1, second), [second > 1]))
    [(shown, _)] = statement.remarks
    names = {str(x) for x in statement.lhs.free_symbols}
    assert str(shown).endswith("_2") and str(shown) in names
    assert len(names) == 1 + first.is_Symbol
    [condition], angle = statement.hypotheses[0], statement.lhs.net.nodes[1].box
    assert condition.free_symbols == angle.free_symbols


def test_a_matrix_keeps_its_shape_under_another_name():
    size = Symbol("A", integer=True, positive=True)
    first, second = MatrixSymbol("alpha", size, size), MatrixSymbol("α", size, size)
    proof = SZX.derive(Matrix(first) >> Matrix(second) >> Matrix(MatrixSymbol("A", 1, size)))
    assert repr(statement_of(proof).lhs) == "Matrix(alpha) >> Matrix(α_2) >> Matrix(A)"
    assert "alpha, α_2: A_2 by A_2 matrices of bits" in said(proof, "ranges")


def test_a_name_is_never_read_as_a_formula():
    assert "Scalar('1 - 1')" in str(SZX.derive(Scalar(Symbol("1 - 1"))))


def test_families_that_look_alike_are_told_apart():
    one, other, false = family("f", H()), family("f", Id(1)), family("H", Id(1))
    proof = SZX.derive(one(n) >> SZX.power(other(n), 2) >> false(1) >> H())
    assert repr(statement_of(proof).lhs) == "f(n) >> SZX.power(f_2(n), 2) >> H_2(1) >> H()"
    assert said(proof, "definitions")[::2] == ["f(1) = H()", "f_2(1) = Id(1)", "H_2(1) = Id(1)"]


def test_only_a_power_is_shown_as_one():
    false = SZX.derive(family("power", H())(2))
    assert "SZX.power" not in str(false) and "power_2(k + 1) = power_2(k) for" in str(false)
    assert not said(SZX.derive(SZX.power(H(), 2)), "definitions")


def test_a_proof_about_channels_defines_the_families_of_its_doubles():
    turn = mixed.pure(family("turn", Z(1, 1, pi / 4))(3))
    proof = prove(turn >> mixed.pure(H() >> H()), turn)
    assert {"turn(1) = Z(1, 1, pi/4)", "conjugate_turn(1) = Z(1, 1, -pi/4)"} < {
        *said(proof, "definitions")
    }


def test_what_is_too_long_is_said_to_be():
    long, large = H().then(*[H()] * 30), np.eye(50, dtype=int)
    proof = SZX.derive(H(), [promise(long, H()), Injective(large)])
    assert repr(proof).count("too long to print") == 2 and "31 boxes" in repr(proof)
    assert str(proof).count("too long to print") == 1 and repr(long) in str(proof)
