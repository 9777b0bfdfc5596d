"""The lemmas about spiders and matrices follow from the axioms, for all kinds of arguments."""

import random

import numpy as np
import pytest
import sympy
from sympy import BlockMatrix, Identity, MatrixSymbol, OneMatrix, ZeroMatrix, pi

from scalable_props import BadInput
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.proving.planning.goals import Goal, derived
from scalable_props.proving.proof import Proof
from scalable_props.syntax.boxes import Big
from szx import SZX, Id, Injective, NoProof, Scalar, Surjective, Swap, X, Z, size_symbols
from szx.calculus import MATRICES
from szx.derivations.bialgebra import law
from szx.derivations.procedures import PROCEDURES

n, m, k = size_symbols("n m k")
HUGE = 10**12
A, B, SQUARE = MatrixSymbol("A", m, n), MatrixSymbol("B", k, m), MatrixSymbol("L", n, n)
ALPHA = sympy.Symbol("alpha", real=True)

AXIOMS = {x for x, rule in SZX.rules.items() if rule.status in ("axiom", "structural")}
GRANTED = AXIOMS | {x for x in "KGJFpm" if SZX.rules[x].procedure is None}


def assert_derived(name, **arguments):
    proof = SZX.rules[name].derivation(**arguments)
    assert proof.check() and proof.axioms <= GRANTED
    assert all(isinstance(fact, Injective) for fact in proof.assumptions)


def bits(rng, height, width):
    return BitMatrix.read([[rng.randint(0, 1) for _ in range(width)] for _ in range(height)])


def joined(*parts):
    return Big(SZX, [run for part in parts for run in part.runs])


def anything(rng, colour, n_legs, size):
    n_in = rng.randint(0, n_legs)
    if isinstance(size, int) and size < 9:
        choices = [0, pi, pi / 3, ALPHA, 0.1, 0.7, rng.uniform(-9, 9)]
        return colour(n_in, n_legs - n_in, [rng.choice(choices) for _ in range(size)])
    vector = MatrixSymbol(rng.choice("uvw"), size, 1)
    return colour(n_in, n_legs - n_in, rng.choice([0, 0.3, ALPHA, vector, pi * vector]), size)


@pytest.mark.parametrize("name", sorted(set(PROCEDURES) - {"number", "zero"}))
def test_the_example_is_derived(name):
    assert_derived(name)


@pytest.mark.parametrize("size", [1, 2, 70, HUGE, m, 2 * n + m + 1])
@pytest.mark.parametrize("name", ["HH", "top", "identity"])
def test_every_size(name, size):
    assert_derived(name, n=size)


def test_loops_and_fusions_on_any_spiders():
    rng = random.Random(0)
    for _ in range(20):
        colour, size = rng.choice([Z, X]), rng.choice([1, 3, HUGE, n, n + m])
        assert_derived("loop", box=anything(rng, colour, rng.randint(2, 5), size))
        count = rng.choice([0, 1, 2, 3, 9])
        others = tuple(anything(rng, colour, rng.randint(1, 3), size) for _ in range(count))
        box = anything(rng, colour, count + rng.randint(0, 2), size)
        assert_derived("fusions", box=box, others=others)


def test_many_fusions_touch_few_legs():
    count, rng = 256, random.Random(0)
    others = tuple(Z(1, 1, rng.uniform(0, 6)) for _ in range(count))
    derivation = derived(SZX.rules["fusions"].at({"box": Z(1, count), "others": others}))
    legs = sum(len(spot.ports) for step in derivation.steps for spot in step.place.spots)
    assert derivation.grounds.axioms == {"s1"} and legs < count**2 / 4


@pytest.mark.parametrize("colour", [Z, X])
def test_the_numbers_of_clifford_spiders(colour):
    for phase in 0, pi / 2, -pi / 2:
        for size in 1, 5, HUGE, n + 1:
            assert_derived("number", box=colour(0, 0, phase, size))
    assert_derived("number", box=colour(0, 0, [0, pi / 2, pi / 2, -pi / 2, 0]))
    assert_derived("number", box=joined(colour(0, 0, pi / 2, n), colour(0, 0, 0, m)))


@pytest.mark.parametrize("phase", [pi, pi / 3, 0.3, ALPHA])
def test_other_numbers_show_as_trusted(phase):
    with pytest.raises(NoProof, match="no derivation"):
        SZX.rules["number"].derivation(box=Z(0, 0, phase))
    assert SZX.derive(Z(0, 0, phase)).rewrite("number").axioms == {"number"}


SYMBOLIC = [
    A,
    A.T,
    B * A,
    SQUARE,
    SQUARE + SQUARE.T * SQUARE,
    MatrixSymbol("v", 1, 1),
    MatrixSymbol("v", m, 1),
    MatrixSymbol("A", 1, n),
    MatrixSymbol("A", 3, 2),
    MatrixSymbol("A", HUGE, HUGE + 1),
    Identity(n),
    Identity(HUGE),
    ZeroMatrix(m, n),
    OneMatrix(m, n),
    OneMatrix(m, 1),
    BlockMatrix([[Identity(n)], [A]]),
    BlockMatrix([[A, Identity(m)], [B * A, B]]),
]


def matrices():
    rng = random.Random(0)
    explicit = [bits(rng, rng.randint(1, 4), rng.randint(1, 4)) for _ in range(10)]
    small = [BitMatrix.read(x) for x in ([[0]], [[1]], [[1, 0], [0, 1]])]
    return [*SYMBOLIC, *small, *explicit, bits(rng, 40, 30)]


@pytest.mark.parametrize("name", ["backward", "H", "I0", "I1", "I2", "S0", "S1", "S2"])
def test_any_matrix(name):
    condition = {"I": Injective, "S": Surjective}.get(name[0])
    for matrix in matrices():
        if condition is None or condition(matrix).holds() is not False:
            assert_derived(name, A=matrix)


def test_explicit_matrices_are_bipartite_graphs():
    for matrix in matrices()[len(SYMBOLIC) :]:
        assert_derived("B", A=matrix)


@pytest.mark.parametrize("name, condition", [("I1", Injective), ("S1", Surjective)])
def test_the_side_condition_is_kept(name, condition):
    assert SZX.rules[name].derivation(A=A).assumptions == (condition(A),)
    with pytest.raises(BadInput, match="is false"):
        SZX.rules[name].derivation(A=[[1, 1], [1, 1]])


def flips(rng, colour, size):
    u, w, M = MatrixSymbol("u", size, 1), MatrixSymbol("w", k, 1), MatrixSymbol("M", size, k)
    phases = [0, pi, pi * u, pi * (u + M * w), pi * MatrixSymbol("t", size + 2, 1)[1 : size + 1, :]]
    yield from (colour(1, 1, phase, size) for phase in phases)
    if isinstance(size, int) and size < 99:
        yield colour(0, 2, [pi * rng.randint(0, 1) for _ in range(size)])
    if size == n + m:
        yield joined(colour(1, 1, pi, n), colour(1, 1, pi * MatrixSymbol("u", m, 1)))


@pytest.mark.parametrize("name, colour, axis", [("N", X, 1), ("O", Z, 0)])
def test_any_flips_through_any_matrix(name, colour, axis):
    rng = random.Random(name)
    for matrix in matrices()[:-7]:
        size = matrix.shape[axis]
        for box in flips(rng, colour, int(size) if sympy.S(size).is_Integer else size):
            assert_derived(name, A=matrix, flips=box)


def laws(size):
    wire, swap = Id(size), Swap(size, size)
    middle = wire @ swap @ wire
    discard, copy, zero, add = (f(i, size) for f in (MATRICES.copy, MATRICES.add) for i in (0, 2))
    yield from [(MATRICES.copy(1, size), wire), (MATRICES.add(1, size), wire)]
    for split, end in (copy, discard), (add.dagger(), zero.dagger()):
        for lhs, rhs in [
            (split >> end @ wire, wire),
            (split >> wire @ end, wire),
            (split >> swap, split),
            (split >> split @ wire, split >> wire @ split),
            (split >> split @ split >> middle, split >> split @ split),
        ]:
            yield (lhs, rhs) if split is copy else (lhs.dagger(), rhs.dagger())
    yield add >> copy, copy @ copy >> middle >> add @ add
    yield add >> discard, discard @ discard
    yield zero >> copy, zero @ zero
    yield zero >> discard, Id()
    yield copy >> add, discard >> zero


@pytest.mark.parametrize("size", [1, 2, n])
def test_copy_and_xor_are_a_bialgebra(size):
    for sides in laws(size):
        for lhs, rhs in sides, sides[::-1]:
            law(goal := Goal.of(lhs, rhs))
            assert Proof.reaching(goal).axioms <= AXIOMS
            if size != n:
                assert np.allclose(lhs.to_matrix(), rhs.to_matrix())
            with pytest.raises(NoProof):
                law(Goal.of(lhs, rhs @ Scalar(2)))


def test_no_derivation_comes_back_to_its_own_lemma():
    """The kernel would take such a use on trust, and name it among the axioms."""
    for name in set(PROCEDURES) - {"number", "zero"}:
        instance = SZX.rules[name].at(SZX.rules[name].example)
        assert name not in derived(instance).grounds.axioms
