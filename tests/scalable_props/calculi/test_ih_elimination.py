import pickle
import random
from itertools import islice

import pytest
import sympy
from sympy import BlockMatrix, MatrixSymbol

from scalable_props import Injective, InvalidProof, Invertible, NoProof, load, save
from scalable_props.calculi.ih import from_name
from scalable_props.proving.hopf.strategy import by_elimination
from scalable_props.proving.refuting.samples import samples
from tests.scalable_props.calculi.ih_theorems import NEAR_MISSES, THEOREMS, A, m, n
from tests.scalable_props.calculi.models import relation_basis

ih = from_name("IH over QQ")


def assert_from_axioms(proof, *assume):
    assert proof.check() and len(proof.assumptions) == len(assume)
    rules = proof.start.theory.rules
    assert {rules[name].status for name in proof.axioms} <= {"axiom", "structural"}


def holds(theorem, values):
    """By the naive model, which knows no matrix lemma."""
    left, right = (relation_basis(x.subs(values), sympy.QQ) for x in theorem[:2])
    if theorem.is_inclusion:
        return sympy.Matrix(left + right).rank() == len(right)
    return left == right


def assert_refused(theorem):
    with pytest.raises(NoProof, match="is false at") as caught:
        theorem.prove(ih)
    assert not holds(theorem, caught.value.counterexample)


@pytest.mark.parametrize("name", THEOREMS)
def test_a_theorem_over_the_rationals(name):
    theorem = THEOREMS[name](ih)
    assert_from_axioms(theorem.prove(ih), *theorem.assume)
    facts = ih.derive(theorem.left @ theorem.right, theorem.assume).assumptions
    for values in random.Random(name).sample(list(islice(samples(theorem[:2], facts), 12)), 1):
        assert holds(theorem, values)
    if name == "inverse":  # A singular matrix is no counterexample, since it has no inverse.
        with pytest.raises(NoProof):
            ih.prove(*theorem[:2], limit=1)
    elif theorem.assume:
        assert_refused(theorem._replace(assume=()))
    elif theorem.is_inclusion:
        assert_refused(theorem._replace(left=theorem.right, right=theorem.left))


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_a_near_miss(name):
    theorem = NEAR_MISSES[name](ih)
    assert_refused(theorem)
    assert not ih.equal(*theorem[:3])


def test_equal_takes_assumptions():
    sides = THEOREMS["injective"](ih)[:2]
    assert ih.equal(*sides, assume=[Injective(A)]) and not ih.equal(*sides)
    assert not ih.equal(ih.Copy(n) >> ih.Add(n), ih.Id(n), assume=[n > 2])


@pytest.mark.parametrize("size", [1, 1000, n])
def test_registers_of_any_size(size):
    thrice = ih.Black(1, 3, size) >> ih.White(3, 1, size)
    assert_from_axioms(ih.prove(thrice >> ih.Scalar(3, size).dagger(), ih.Id(size)))


def test_symbols_with_fixed_shapes_and_awkward_names():
    B, factor = MatrixSymbol("A", 2, 3), (sympy.Symbol("n") + 1) ** 2
    proof = ih.prove(ih.Scalar(factor, 3) >> ih.Matrix(B), ih.Matrix(B) >> ih.Scalar(factor, 2))
    assert_from_axioms(proof)


def test_a_block_matrix_is_inverted():
    def shear(block):
        rows = [[sympy.Identity(n), sympy.ZeroMatrix(n, m)], [block, sympy.Identity(m)]]
        return ih.Matrix(BlockMatrix(rows))

    assert_from_axioms(ih.prove(shear(A).dagger(), shear(-A)))
    with pytest.raises(NoProof):
        by_elimination(ih.strategy.hopf, shear(A).dagger(), shear(A), ())


def test_a_symbol_cancels_only_where_the_field_makes_it_invertible():
    five, a = from_name("IH over GF(5)"), sympy.Symbol("a")
    both = five.Scalar(a) >> five.Scalar(a).dagger()
    assert not five.derive(both, [sympy.Ne(a, 0)]).matches("I1")
    proof = five.derive(both, [Invertible([[a]], over=five.semiring)]).rewrite("I1")
    rule = proof.lemma("cancel")
    assert rule.matches(both.subs(a, 3), a=3) and not rule.matches(both.subs(a, 5), a=5)
    with pytest.raises(InvalidProof):
        type(proof)(proof.start, proof.steps, proof.result, proof.ending).check()


def test_a_proof_is_saved_and_pickled(tmp_path):
    proof = THEOREMS["regular"](ih).prove(ih)
    save(proof, tmp_path / "proof.json")
    for other in load(tmp_path / "proof.json"), pickle.loads(pickle.dumps(proof)):
        assert other.check() and other.axioms == proof.axioms
