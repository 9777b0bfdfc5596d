"""Random circuits of matrices under random hypotheses. What is proved must hold where they do."""

from contextlib import suppress
from functools import reduce
from itertools import islice
from operator import matmul

from sympy import Eq, Identity, MatrixSymbol, ZeroMatrix, pi

from scalable_props import BadInput, NoProof, TooLarge
from scalable_props.algebra.matrices.conditions import Equal
from scalable_props.limits import time_limit
from scalable_props.proving.refuting.samples import samples
from szx import SZX, H, Id, Injective, Matrix, Surjective, X, Z, size_symbols
from szx.proving.strategy import by_elimination
from tests.naive import close, naive_matrix

QUICK = 4

n = size_symbols("n")
A, B, v = MatrixSymbol("A", n, n), MatrixSymbol("B", n, n), MatrixSymbol("v", n, 1)


def word(rng):
    return reduce(matmul, rng.choices([A, B, A.T, A + B], k=rng.randint(1, 2)))


def piece(rng, matrix):
    kinds = [Matrix(matrix), Matrix(matrix).dagger(), H(n) >> Matrix(matrix)]
    return rng.choice([*kinds, X(1, 1, pi * (matrix * v)), Z(1, 1, pi * (matrix * v))])


def attack(rng):
    left, right = word(rng), rng.choice([Identity(n), ZeroMatrix(n, n), word(rng)])
    ranks = rng.sample([Injective(A), Surjective(B), Injective(A + B)], rng.randint(0, 1))
    before, after = (rng.choice([Id(n), piece(rng, word(rng))]) for _ in range(2))
    state, factor = rng.getstate(), word(rng)
    sides = []
    for matrix in left, right, word(rng):  # The last is a near miss.
        rng.setstate(state)
        sides.append(before >> piece(rng, factor * matrix) >> after)
    try:
        facts = SZX.derive(sides[0], [Eq(left, right, evaluate=False), *ranks]).assumptions
    except BadInput:  # A contradiction: then nothing may satisfy them.
        conditions = [Equal(left, right), *ranks]
        assert next(samples([sides[0]], conditions), None) is None
        return
    for other in sides[1:]:
        proof = None
        with suppress(NoProof, TooLarge), time_limit(5):
            proof = by_elimination(sides[0], other, facts)
        if proof:
            assert proof.check() and proof.assumptions == facts
            small = (x for x in samples([sides[0], other], facts) if x[n] in (2, 3))
            for values in islice(small, 3):
                assert close(*(naive_matrix(side.subs(values)) for side in (sides[0], other)))
