"""Slices that are empty at some sizes. What is known of their ranks holds at every size."""

from contextlib import suppress

import galois
import numpy as np
from sympy import Identity, MatrixSymbol, OneMatrix, ZeroMatrix

from scalable_props import GF2, Injective, Surjective, Undetermined, size_symbols
from scalable_props.algebra.entailment import entails
from scalable_props.algebra.matrices.conditions import Equal

QUICK = 40

n = size_symbols("n")
A = MatrixSymbol("A", n, n)
ENDS = {(0, n): np.s_[:], (1, n): np.s_[1:], (0, n - 1): np.s_[:-1], (0, 1): np.s_[:1]}


def piece(rng, rows, columns):
    """A slice of a square matrix, and the same of an array."""
    whole, plain = rng.choice(
        [
            (A, lambda a: a),
            (Identity(n), lambda a: np.eye(len(a), dtype=int)),
            (OneMatrix(n, n), np.ones_like),
            (ZeroMatrix(n, n), np.zeros_like),
        ]
    )
    part = GF2.matrix(whole).block(rows[0], rows[1] - rows[0], columns[0], columns[1] - columns[0])
    return part, lambda a: plain(a)[ENDS[rows], ENDS[columns]]


def is_injective(array):
    rank = np.linalg.matrix_rank(galois.GF2(array % 2)) if array.size else 0
    return rank == array.shape[1]


def attack(rng):
    with suppress(Undetermined):  # Two slices may overlap at some sizes only.
        confirm(rng)


def confirm(rng):
    top, middle, bottom = rng.choices(list(ENDS), k=3)
    (P, p), (Q, q), (R, r) = (
        piece(rng, top, middle),
        piece(rng, middle, bottom),
        piece(rng, top, bottom),
    )
    claims = [
        (Injective(P), lambda a: is_injective(p(a))),
        (Injective(Q), lambda a: is_injective(q(a))),
        (Surjective(P), lambda a: is_injective(p(a).T)),
        (Injective(P @ Q), lambda a: is_injective(p(a) @ q(a))),
        (Equal(P @ Q, R), lambda a: not ((p(a) @ q(a) + r(a)) % 2).any()),
    ]
    for size in 1, 1, 2, 3:
        array = np.array(rng.choices([0, 1], k=size * size)).reshape(size, size)
        true = [claim for claim, test in claims if test(array)]
        for claim, test in claims:
            assert claim.holds() in (None, test(array)), (claim, size)
            assert test(array) or not entails(true, claim), (claim, size)
