"""Theorems on every graph and on quarter turns: found, true, and not found when slightly wrong."""

import random

import pytest
import sympy
from sympy import DiagMatrix, HadamardProduct, MatrixSymbol, pi

from scalable_props import BadInput, load, save, size_symbols
from scalable_props.algebra.matrices.binary import as_binary
from scalable_props.algebra.matrices.entries import Entry
from scalable_props.algebra.substitution import Substitution
from szx import SZX, LowerOnes, NoProof, X, Z, graph_state, prove, sign
from szx.proving.strategy import by_elimination
from tests.naive import close, naive_matrix
from tests.szx.graph_theorems import THEOREMS, A, S, U, clique, flipped, g, n, ones, turns, u, v
from tests.szx.rules.test_rules import random_values

AXIOMS = {x for x, rule in SZX.rules.items() if rule.status in ("axiom", "structural")}


@pytest.mark.parametrize("name", THEOREMS)
def test_a_theorem_is_found_from_the_axioms_and_is_true(name):
    lhs, rhs = THEOREMS[name]()
    proof, rng = prove(lhs, rhs), random.Random(name)
    assert proof.check() and proof.axioms <= AXIOMS and not proof.assumptions
    for _ in range(2):
        values = random_values(rng, lhs, rhs)
        assert close(lhs.subs(values).to_matrix(), rhs.subs(values).to_matrix())
    assert by_elimination(lhs, sign(u.T * v) @ rhs) is None


@pytest.mark.parametrize(
    "lhs, rhs",
    [
        (flipped(A), graph_state(A)),
        (flipped(A), sign(u.T * U * u) @ graph_state(A)),  # It counts the diagonal of U.
        (g(A) >> turns(), g(A)),
        (g(A) >> turns() >> turns(), g(A + clique(v))),
        (S(u) >> S(v), S(u + v)),
        (S(v) >> S(v), Z(1, 1, 0, n)),
        (X(1, 1, pi * u) >> S(v), S(v) >> Z(1, 1, pi * HadamardProduct(u, v)) >> X(1, 1, pi * u)),
    ],
)
def test_a_near_miss_has_a_counterexample(lhs, rhs):
    with pytest.raises(NoProof) as failure:
        prove(lhs, rhs)
    values = failure.value.counterexample.values
    assert not close(naive_matrix(lhs.subs(values)), naive_matrix(rhs.subs(values)))


def test_the_edges_inside_a_set_are_counted_by_a_matrix_with_no_diagonal():
    no_diagonal = sympy.Eq(sympy.DiagonalOf(U), sympy.ZeroMatrix(n, 1))
    proof = prove(flipped(A), sign(u.T * U * u) @ graph_state(A), [no_diagonal])
    assert proof.check() and proof.axioms <= AXIOMS and proof.assumptions


def test_two_signs_that_become_the_same_cancel():
    assert sign(u.T * v + u.T * ones).subs(v, ones) == sign([[0]])


def test_a_proof_about_every_graph_is_saved(tmp_path):
    proof = prove(*THEOREMS["local complementation"]())
    save(proof, tmp_path / "proof.json")
    loaded = load(tmp_path / "proof.json")
    assert loaded.check() and loaded.start == proof.start and loaded.axioms <= AXIOMS


def test_a_sum_under_a_quarter_turn_is_read_mod_2():
    values = {u: [0, 0, 1, 1], v: [0, 1, 0, 1]}
    assert S(u + v).subs(values) == Z(1, 1, [0, pi / 2, pi / 2, 0])
    assert Z(1, 1, -pi / 2 * (u + v)).subs(values) == Z(1, 1, [0, -pi / 2, -pi / 2, 0])
    assert Z(1, 1, pi / 2 * u + pi / 2 * v).subs(values) == Z(1, 1, [0, pi / 2, pi / 2, pi])
    assert Z(1, 1, -pi / 2 * (u + v)) == Z(1, 1, pi / 2 * (u + v) + pi * (u + v))
    for unclear in pi / 2 * (u - v), pi / 2 * (2 * u + v), pi / 4 * (u + v):
        with pytest.raises(BadInput, match="Cannot read"):
            Z(1, 1, unclear)


def test_the_laws_of_triangles_and_diagonals():
    L, diagonal = LowerOnes(n), sympy.DiagonalOf
    for left, right in [
        (L + L.T, ones * ones.T + sympy.Identity(n)),
        (LowerOnes(n + 1)[1:, 1:], L),
        (LowerOnes(n + 1)[1:, :1], ones),
        (diagonal(u * v.T), HadamardProduct(u, v)),
        (diagonal(U * U.T + U.T), U * ones + diagonal(U)),
        (diagonal(DiagMatrix(u) * L * DiagMatrix(v) + DiagMatrix(v)), v),
    ]:
        assert as_binary(left) == as_binary(right)
    with pytest.raises(BadInput, match="square"):
        as_binary(diagonal(MatrixSymbol("B", 2, 3)))


def test_entries_whose_inner_matrices_differ_only_in_shape_differ():
    def turn(inner):
        A, w = sympy.MatrixSymbol("A", 10**6, inner), sympy.MatrixSymbol("w", inner, 1)
        column = sympy.HadamardProduct(A * w, sympy.MatrixSymbol("v", 10**6, 1))
        return Entry(as_binary(column))

    assert turn(10**5) == turn(10**5) != turn(10**7)


def test_a_size_is_a_factor_mod_two():
    k, m = size_symbols("k m")
    A = sympy.MatrixSymbol("A", k, k)
    for count in 2, 3:
        value = Substitution({m: count, A: [[1, 1], [0, 1]]})(as_binary(m * A))
        assert value == as_binary([[count % 2] * 2, [0, count % 2]])
