"""Symbolic matrices over other semirings than GF(2). Their algebra is attacked in tests/fuzz."""

import json
import operator
import pickle

import numpy as np
import pytest
import sympy
from discopy import markov
from sympy import (
    BlockMatrix,
    Function,
    Identity,
    ImmutableMatrix,
    MatrixSymbol,
    OneMatrix,
    Rational,
)

import szx
import zh_example
from scalable_props import (
    BOOLEANS,
    GF2,
    BadInput,
    Bialgebra,
    InvalidProof,
    Prop,
    Rule,
    Scalable,
    Semiring,
    size_symbols,
)
from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.formulas import Formula
from scalable_props.algebra.matrices.semirings import semiring_of
from scalable_props.calculi.ih import from_name
from scalable_props.drawing.expressions import matrix as label
from scalable_props.files import load, save
from scalable_props.rewriting.induction import Entries
from scalable_props.rewriting.patterns import Stated
from tests.fuzz.semirings import MODELS, NATURALS, field
from zh_example import ZH

n, m = size_symbols("n m")
a, b = sympy.symbols("a b")
A, B, E = MatrixSymbol("A", m, n), MatrixSymbol("B", m, n), MatrixSymbol("E", 1, 1)
Q, F3, F7, F4 = (
    from_name(f"IH over {x}") for x in ("QQ", "GF(3)", "GF(7)", "GF(2^2) mod x^2 + x + 1")
)
element = Function("element")
BOXES = [Q.Matrix, F7.Matrix, F4.Matrix, zh_example.Matrix]


def test_sums_and_multiples_are_those_of_the_semiring():
    rings = GF2, BOOLEANS, Q.semiring, F3.semiring, F4.semiring
    zero = "ZeroMatrix(m, n)"
    assert [repr(x.matrix(A + A)) for x in rings] == [zero, "A", "2*A", "2*A", zero]
    assert [x.matrix(A) + x.matrix(A) for x in rings] == [x.matrix(2 * A) for x in rings]
    assert F7.Matrix(A / 2 - B) == F7.Matrix(4 * A + 6 * B)
    assert F4.Matrix(element(2) ** 2 * A - B) == F4.Matrix(element(3) * A + B)
    count = OneMatrix(1, n) * OneMatrix(n, 1)
    assert Q.Matrix(count) == Q.Matrix([[n]])
    assert zh_example.Matrix(count) == zh_example.Matrix([[1]])


@pytest.mark.parametrize(
    "ring, source, message",
    [
        (BOOLEANS, A - B, "factor -1, which is not in Booleans"),
        (NATURALS, A / 2, "factor 1/2, which is not in N"),
        (BOOLEANS, a * A, "factor a"),
        (F7.semiring, A / 7, "divides by zero"),
        (F4.semiring, [[a]], "not in GF"),
        (F4.semiring, ImmutableMatrix([[2]]) * E, "ambiguous"),
        (Q.semiring, [[1 / a]], "polynomial"),
        (Q.semiring, [[E[0, 0]]], "polynomial"),
        (Q.semiring, A.applyfunc(lambda x: x % 2), "over QQ"),
    ],
)
def test_what_a_semiring_lacks_is_refused(ring, source, message):
    with pytest.raises(BadInput, match=message):
        ring.matrix(source)


@pytest.mark.parametrize("ring", [model[0] for model in MODELS], ids=lambda ring: ring.name)
def test_blocks_stack_to_their_symbol(ring):
    for whole, first in (n + 1, 1), (n + m, n), (n, 1), (3, 2):
        X = ring.symbol("X", whole, m)
        assert ring.vstack(X.block(0, first, 0, m), X.block(first, whole - first, 0, m)) == X


def test_no_value_is_read_in_another_semiring():
    rational = Q.semiring.matrix(A)
    for attempt in (
        lambda: szx.Matrix(rational),
        lambda: szx.Injective(rational, over=GF2),
        lambda: F7.Matrix(rational),
        lambda: Q.Matrix(GF2.matrix(A)),
        lambda: F7.Matrix(A).subs(A, rational),
        lambda: F7.Matrix(E).subs(E, Q.semiring.matrix([[9]])),
        lambda: F7.Matrix(E).subs(E, field(4)([[2]])),
        lambda: rational + BOOLEANS.matrix(A),
        lambda: GF2.matrix([[1]]) @ Q.semiring.matrix(E),
        lambda: GF2.matrix([[1]]) @ Q.semiring.matrix([[1]]),
        lambda: F7.semiring.matrix([[1]]) + Q.semiring.matrix([[1]]),
        lambda: BOOLEANS.vstack(rational, rational),
    ):
        with pytest.raises(BadInput, match="Expected (a matrix over|elements of)"):
            attempt()
    both = zh_example.Matrix(A) @ zh_example.Parity(A)
    assert both.subs(A, B) == zh_example.Matrix(B) @ zh_example.Parity(B)
    for d in both, ZH.power(zh_example.Matrix(A.T * A), m) @ zh_example.Parity(A):
        with pytest.raises(BadInput, match=r"over Booleans and GF\(2\)"):
            d.subs(A, A + B)


@pytest.mark.parametrize("box", BOXES)
def test_boxes_substitute_print_pickle_and_save(box, tmp_path):
    X = BlockMatrix([[A * B.T + Identity(m), 3 * A]])
    d, theory = box(X), box(X).theory
    assert d.subs(B, A) == box(X.subs(B, A)) == d.subs(B, box(A).data)
    assert d.subs({A: [[1, 0]], B: [[0, 1]]}) == box(
        [[1, box(3 * E).subs(E, [[1]]).data.rows[0][0], 0]]
    )
    assert eval(repr(d), {**vars(sympy), **globals(), "ih": theory}) == d
    assert pickle.loads(pickle.dumps(d)) == d
    save(d, path := tmp_path / "d.json")
    assert load(path) == d and json.loads(path.read_text())["version"] == 2
    save(box([[1, 0]]), path)
    assert json.loads(path.read_text())["version"] == 1


@pytest.mark.parametrize("box", BOXES)
def test_a_lemma_finds_its_matrices(box, tmp_path):
    C, theory = MatrixSymbol("C", n, n), box(A).theory
    proof = theory.prove(box(C) >> box(A), box(A * C))
    save(proof, tmp_path / "proof.json")
    assert load(tmp_path / "proof.json").check()
    (match,) = proof.lemma("product").matches(box([[1, 1], [0, 1]]) >> box([[1, 0]]))
    assert match.apply().result == box([[1, 1]])


def test_labels():
    texts = [str(label(Q.semiring.matrix(x))) for x in (2 * A - B, A / 2, (a + 1) * A, [[a, -1]])]
    assert texts == ["2A − B", "(1/2)A", "(a + 1)A", "[a −1]"]


def test_entries_may_be_polynomials(tmp_path):
    row = F7.semiring.matrix([[a + 3, b]])
    assert (row @ row.T).rows == ((a**2 + 6 * a + 2 + b**2,),)
    d = Q.Matrix([[a, Rational(1, 2) - a * b]])
    assert d.free_symbols == {a, b} and d.subs({a: 2, b: 1}) == Q.Matrix([[2, Rational(-3, 2)]])
    assert Q.equal(d.expand().subs({a: 0, b: 1}), d.subs({a: 0, b: 1}))
    assert not Q.equal(d, Q.Matrix([[0, 0]]))
    for each in d, Q.Matrix(a * A):
        save(each, path := tmp_path / "d.json")
        assert load(path) == each and json.loads(path.read_text())["version"] == 2
    (match,) = Rule("scalar", Q.Matrix([[a]]), Q.Scalar(a)).matches(Q.Matrix([[5]]))
    assert match.apply().result == Q.Scalar(5)


def test_polynomials_need_a_scale_that_is_right_for_all():
    x = markov.Ty("x")
    ring = Semiring("Z", operator.index, operator.add, operator.mul, polynomials=True)
    nodes = (lambda k: markov.Copy(x, k)), (lambda k: markov.Merge(x, k))
    S = Scalable(Prop("Counting", [x], [markov.Copy, markov.Merge]))
    box = S.matrices(Bialgebra(ring, *nodes))
    with pytest.raises(BadInput, match="scales_all"):
        S.cases(box(E), box(E), E)


def test_the_cases_of_an_entry():
    def entries(theory, box):
        return [goal.lhs.data.rows[0][0] for goal in theory.cases(box(E), box(E), E)]

    assert entries(ZH, zh_example.Matrix) == [0, 1]
    assert [entries(x, x.Matrix) for x in (F3, F4, F7, Q)] == [[0, 1, 2], [0, 1, 2, 3], [a], [a]]
    both = zh_example.Matrix(E) @ zh_example.Parity(E)
    with pytest.raises(BadInput, match="one finite semiring"):
        ZH.cases(both, both, E)


@pytest.mark.parametrize("ih", [Q, F7])
def test_a_proof_for_a_symbolic_entry(ih, tmp_path):
    cases = ih.cases(ih.Matrix(E) >> ih.Discard(), ih.Discard(), E)
    (goal,) = cases
    expanded = ih.derive(goal.lhs).rewrite("expand")
    proof = cases.proof(expanded >> ih.prove(expanded.result, goal.rhs))
    save(proof, tmp_path / "proof.json")
    assert load(tmp_path / "proof.json").check() and "G" not in proof.axioms


def test_the_symbol_for_an_entry_is_new():
    (goal,) = Q.cases(Q.Matrix(E), Q.Matrix([[a]]), E)
    assert goal.lhs != goal.rhs
    # That one number a is zero says nothing of every entry.
    zero = Rule.of("zero", Stated(Q.Matrix([[a]]), Q.Matrix([[0]]), (), {a}), "assumed")
    proof = Q.derive(Q.Matrix([[a]]), assume=[zero]).rewrite(zero)
    for assumed in [], [zero]:
        with pytest.raises(InvalidProof):
            Entries(Q.Matrix(E), Q.Matrix([[0]]), assumed, E, [proof]).grounds  # noqa: B018


def test_a_symbolic_hypergraph():
    state = zh_example.hypergraph_state(A).subs(A, [[1], [1]])
    assert np.allclose(state.to_matrix().T, [[0.5, 0.5, 0.5, -0.5]])


def test_a_formula_is_over_bits_unless_it_says_otherwise():
    formula = GF2.matrix(A + B)
    assert Formula(formula.shape, formula.terms) == formula != BOOLEANS.matrix(A + B)
    assert semiring_of(pickle.loads(pickle.dumps(formula))) is GF2


def test_a_formula_over_bits_is_the_same_whichever_way_it_was_made():
    read, built = GF2.symbol("A", 2, 3), formulas.symbol("A", 2, 3, GF2)
    assert read == built and hash(read) == hash(built) and not read + built
    assert semiring_of(read) is semiring_of(built) is semiring_of(GF2.matrix([[1]])) is GF2
    assert read.semiring == GF2 != Semiring(GF2.name, int, operator.xor, operator.and_)
    assert read != BOOLEANS.symbol("A", 2, 3)


def test_the_names_in_an_old_pickle_of_a_boolean_matrix_resolve():
    old = [f"cscalable_props.algebra.semirings\n{name}\n.".encode() for name in ("_bit", "Grid")]
    assert [*map(pickle.loads, old)] == [BOOLEANS.element, type(BOOLEANS.matrix([[1]]))]
