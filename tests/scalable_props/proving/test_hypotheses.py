"""Equations between matrices as assumptions: reading them, reducing by them, and certificates."""

import random
from dataclasses import replace
from functools import reduce
from itertools import islice
from operator import matmul

import galois
import numpy as np
import pytest
import sympy
from sympy import BlockMatrix, Eq, Identity, MatrixSymbol, ZeroMatrix

import zh_example
from scalable_props import BOOLEANS, GF2, BadInput, InvalidProof, Invertible, NoProof, Rule
from scalable_props.algebra.entailment import entails
from scalable_props.algebra.matrices import inverses
from scalable_props.algebra.matrices.conditions import Equal, Injective, Surjective
from scalable_props.algebra.substitution import Substitution
from scalable_props.calculi.ih import IH, from_name
from scalable_props.proving.certificates import certificate
from scalable_props.proving.linear.hypotheses import Hypotheses
from scalable_props.proving.refuting.samples import samples
from scalable_props.rewriting.evidence import Inference, inferred
from szx import SZX, Id, Matrix, Z, prove, size_symbols

n, m = size_symbols("n m")
A, B, C = (MatrixSymbol(name, n, n) for name in "ABC")
F, G, v = MatrixSymbol("F", m, n), MatrixSymbol("G", n, m), MatrixSymbol("v", n, 1)
V = MatrixSymbol("V", n + 1, n)
ONE, NIL = Identity(n), ZeroMatrix(n, n)
QQ, GF3 = (from_name(f"IH over {name}").semiring for name in ("QQ", "GF(3)"))


def follows(condition, *facts):
    evidence = certificate(condition, facts)
    return evidence is not None and entails(inferred(evidence, facts), condition)


@pytest.mark.parametrize("ring", [GF2, GF3, QQ], ids=lambda ring: ring.name)
@pytest.mark.parametrize(
    ("given", "true", "false"),
    [
        ([(A * B, ONE)], (B * A, ONE), (A, B)),
        ([(G * F, ONE)], (F * G * F * G, F * G), (F * G, Identity(m))),
        ([(A * B, ONE), (B * C, ONE)], (A, C), (A, B)),
        ([(A * B, B * A)], (A**2 * B**2, (A * B) ** 2), (A * B.T, B.T * A)),
        ([(A**2, NIL)], ((ONE + A) * (ONE - A), ONE), (A, NIL)),
        ([(A**2, A), (A.T, A)], (A.T * A * B, A * B), (A * B, B)),
        ([(BlockMatrix([[A, B]]), BlockMatrix([[C, C]]))], (A, B), (A, C.T)),
    ],
)
def test_what_follows_has_a_certificate_and_a_near_miss_has_none(ring, given, true, false):
    facts = [Equal(*pair, over=ring) for pair in given]
    assert follows(Equal(*true, over=ring), *facts)
    assert not follows(Equal(*false, over=ring), *facts)


def test_ranks_cancel_and_follow():
    nil = ZeroMatrix(m, n)
    assert follows(Equal(A, NIL), Equal(F * A, nil), Injective(F))
    assert not follows(Equal(A, NIL), Equal(F * A, nil), Surjective(F))
    assert follows(Injective(F * A), Injective(F), Invertible(A))
    assert follows(Invertible(A), Invertible(A * B)) and not follows(Injective(G), Injective(G * F))
    assert follows(Injective(BlockMatrix([[F, nil], [B, A]])), Injective(F), Invertible(A))
    assert not follows(Injective(BlockMatrix([[F, F], [B, A]])), Injective(F), Invertible(A))
    assert follows(Equal(A.inv().T, A.inv()), Invertible(A), Equal(A.T, A))
    assert follows(Equal((A + B).inv() * A + (A + B).inv() * B, ONE), Invertible(A + B))


def test_a_semiring_rewrites_but_does_not_cancel():
    def over(left, right):
        return Equal(left, right, over=BOOLEANS)

    assert follows(over(A**3 + B, A + B), over(A**2, A))
    assert not follows(over(A, B), over(A + C, B + C))
    with pytest.raises(BadInput, match="needs a field"):
        Injective(A, over=BOOLEANS)


@pytest.mark.parametrize("seed", range(12))
def test_reducing_keeps_the_value_wherever_the_hypotheses_hold(seed):
    rng, ring = random.Random(seed), (GF2, GF3)[seed % 2]

    def word():
        return reduce(matmul, rng.choices([A, B, A.T, B.T], k=rng.randint(1, 3)))

    facts = [Equal(word(), rng.choice([ONE, word()]), over=ring), Invertible(A, over=ring)]
    matrix = ring.matrix(word() * word() * A.inv() + word() * word())
    reduced = Hypotheses.of(facts).reduce(matrix)
    assert follows(Equal(matrix, reduced), *facts)
    wide = (x for x in samples([matrix], facts) if x[n] > 1)
    assert [Substitution(x)(matrix) == Substitution(x)(reduced) for x in islice(wide, 2)] == [1, 1]


@pytest.mark.parametrize("order", [2, 3, 4])
def test_inverses_and_ranks_agree_with_galois(order):
    field, seen = galois.GF(order, compile="python-calculate"), set()
    ring = IH(field).semiring
    for seed in range(12):
        array = field.Random((3 + seed % 2, 3), seed=seed)
        matrix, rank = ring.matrix(np.asarray(array)), np.linalg.matrix_rank(array)
        assert inverses.rank(matrix) == rank and Injective(matrix).holds() == (rank == 3)
        if rank == 3:
            assert (
                field(np.asarray(inverses.left_inverse(matrix))) @ array == field.Identity(3)
            ).all()
        else:
            with pytest.raises(BadInput, match="no inverse"):
                inverses.left_inverse(matrix)
        seen.add(rank == 3)
    assert len(seen) == 2


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ([Eq(A * B, ONE), Eq(A, NIL)], "contradict"),
        ([Eq(F, ZeroMatrix(m, n)), Injective(F)], "contradict"),
        ([Eq(A**2, NIL), Invertible(A)], "contradict"),
        ([Eq(A, B), Eq(A, B + ONE)], "contradict"),
        ([Eq(V * V.T, Identity(n + 1))], "rank"),
        ([Eq(A, ZeroMatrix(2, 3), evaluate=False)], "shapes"),
        ([Eq(A, 0)], "shape"),
        ([Eq(A, F)], "shape"),
        ([sympy.Ne(A, B)], "Cannot assume"),
    ],
)
def test_bad_hypotheses_get_a_clear_error(facts, cause):
    with pytest.raises(BadInput, match=cause):
        prove(Matrix(A), Matrix(B), facts)


def test_more_bad_conditions():
    with pytest.raises(BadInput, match="square"):
        Invertible(F)
    with pytest.raises(BadInput, match="real numbers"):
        prove(Z(1, 1, v), Id(n), [Eq(v, ZeroMatrix(n, 1))])


def test_a_condition_is_read_over_the_semiring_of_the_diagrams():
    ih = from_name("IH over QQ")
    (fact,) = ih.derive(ih.Matrix(A), [Injective(A + A + B)]).assumptions
    assert fact.matrix == QQ.matrix(2 * A + B) and not entails([fact], Injective(B))


def test_the_kernel_checks_each_certificate():
    proof = prove(Matrix(A * B * B), Matrix(B), [Eq(A * B, ONE)])
    (i, step), *_ = ((i, x) for i, x in enumerate(proof.steps) if x.evidence)
    left, right, unit = map(GF2.matrix, (A * B * B, B, ONE))
    forged = Inference("combination", (GF2.matrix(NIL), unit, left, right, unit))
    for evidence in (), (forged,), (Inference("chain", (left, left, right)),), step.evidence[:-1]:
        steps = (*proof.steps[:i], replace(step, evidence=evidence), *proof.steps[i + 1 :])
        with pytest.raises(InvalidProof, match="not known"):
            replace(proof, steps=steps).check()
    with pytest.raises(InvalidProof, match="not known"):
        replace(proof, assumptions=(Equal(A * C, ONE),)).check()


def test_a_rule_with_an_equation_applies_where_that_follows():
    rule = Rule("undo", Matrix(A) >> Matrix(B), Id(n), [Eq(B * A, ONE)])
    assert not rule.matches(Matrix(C) >> Matrix(C * C))
    assert rule.matches(SZX.derive(Matrix(C) >> Matrix(C * C * C), [Eq(C * C, ONE)]))
    assert rule.matches(Matrix([[1, 1], [0, 1]]) >> Matrix([[1, 1], [0, 1]]))


def test_the_general_search_reduces_boolean_matrices():
    twice = zh_example.Matrix(A) >> zh_example.Matrix(A)
    sides, search = (twice >> zh_example.Matrix(B), zh_example.Matrix(B * A)), zh_example.ZH.prove
    assert search(*sides, [Eq(A * A, A)], ["m"], limit=20).check()
    with pytest.raises(NoProof):
        search(*sides, [Eq(B * B, B)], ["m"], limit=20)


def test_equals_needs_its_hole_to_hold_bits():
    hole = MatrixSymbol("_", n, 1)
    with pytest.raises(BadInput, match="must read"):
        SZX.rules["equals"].instance(context=Z(1, 1, hole), A=v + v, B=ZeroMatrix(n, 1))
