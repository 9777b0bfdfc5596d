"""Bit-packed linear algebra against galois."""

import galois
import numpy as np
import pytest

from scalable_props import BadInput
from scalable_props.algebra import bits
from scalable_props.algebra.matrices.bitmatrix import BitMatrix

SHAPES = [(1, 1, 1), (3, 9, 2), (8, 64, 8), (65, 63, 129), (130, 200, 70)]


@pytest.mark.parametrize("density", [0, 0.01, 0.5, 1])
@pytest.mark.parametrize("height, inner, width", SHAPES)
def test_against_galois(height, inner, width, density):
    rng = np.random.default_rng(height)
    a, b, c = (
        (rng.random(shape) < density).astype(np.uint8)
        for shape in [(height, inner), (inner, width), (height, inner)]
    )
    A, B, C = map(BitMatrix.read, (a, b, c))
    assert np.array_equal(A, a) and np.array_equal(A.T, a.T) and A.T.T == A
    assert np.array_equal(A @ B, a.astype(int) @ b % 2)
    assert np.array_equal(A + C, galois.GF2(a) + galois.GF2(c))
    assert A.weight == a.sum() and bool(A) == a.any()
    assert [(i, j) for i, j, _ in A.entries()] == list(zip(*a.nonzero(), strict=True))
    corner = A.block(height // 2, height - height // 2, inner // 3, inner // 2)
    assert np.array_equal(corner, a[height // 2 :, inner // 3 :][:, : inner // 2])
    # Our pivots are the highest bits, so galois is given the columns in reverse.
    reduced = np.array(galois.GF2(a[:, ::-1]).row_reduce())[:, ::-1]
    expected = bits.from_array(reduced[reduced.any(1)])[::-1]
    assert list(bits.reduced_echelon(A.rows).values()) == expected
    assert A.rank == A.T.rank == len(expected)


def test_a_dense_matrix_times_zero():
    ones, zeros = BitMatrix.read(np.ones((90, 90), int)), BitMatrix.read(np.zeros((90, 5), int))
    assert ones @ zeros == zeros and ones @ BitMatrix.identity(90) == ones


def test_shapes_must_fit():
    A = BitMatrix.read([[1, 0, 1]])
    with pytest.raises(BadInput, match=r"multiply matrices of shapes \(1, 3\) and \(1, 3\)"):
        A @ A
    with pytest.raises(BadInput, match="add"):
        A + A.T
