"""Ranks and inverses over a field.

In a formula, the inverse of a matrix is a letter that nothing cancels. It stands for the one left
inverse that `left_inverse` would give, and for zero where there is none. So it is always defined,
and only the condition that the matrix is injective says anything about it.
"""

from __future__ import annotations

from typing import cast

from scalable_props.algebra import bits
from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.matrices.elements import Arithmetic, Element, Grid, arithmetic_of
from scalable_props.algebra.matrices.formulas import Formula, Matrix
from scalable_props.algebra.matrices.products import Function
from scalable_props.errors import BadInput
from scalable_props.limits import tick

INVERSE = "inverse"


def echelon(rows: list[list[Element]], ring: Arithmetic) -> dict[int, list[Element]]:
    """The reduced row echelon form over a field: each row, by the column of its pivot."""
    basis: dict[int, list[Element]] = {}

    def cleared(row: list[Element], column: int, by: list[Element]) -> list[Element]:
        if (factor := ring.times(ring.minus_one, row[column])) == 0:
            return row
        return [ring.plus(x, ring.times(factor, y)) for x, y in zip(row, by, strict=True)]

    for row in rows:
        tick()
        for column, other in basis.items():
            row = cleared(row, column, other)
        if (pivot := next((j for j, x in enumerate(row) if x != 0), None)) is not None:
            factor = ring.reciprocal(row[pivot])
            row = [ring.times(factor, x) for x in row]
            basis = {j: cleared(other, pivot, row) for j, other in basis.items()} | {pivot: row}
    return dict(sorted(basis.items()))


def is_explicit(matrix: Matrix) -> bool:
    """Whether every entry of a matrix is a known element."""
    return isinstance(matrix, BitMatrix) or isinstance(matrix, Grid) and not matrix.polynomials


def rank(matrix: BitMatrix | Grid) -> int:
    """The rank of an explicit matrix."""
    if isinstance(matrix, BitMatrix):
        return matrix.rank
    return len(echelon(list(map(list, matrix.rows)), matrix.semiring))


def of_multiple(matrix: Matrix) -> Matrix | None:
    """The inverse of a matrix that is the identity times an element other than zero."""
    (size, width), ring = matrix.shape, arithmetic_of(matrix)
    if size != width or not matrix:
        return None
    factor = matrix.weighted[0][1] if isinstance(matrix, Formula) else next(matrix.entries())[2]
    unit, scale = formulas.identity(size, ring), ring.reciprocal(factor)
    is_multiple = scale is not None and matrix == formulas.scaled(factor, unit)
    return formulas.scaled(scale, unit) if is_multiple else None


def left_inverse(matrix: Matrix) -> Matrix:
    """An ``L`` with ``L @ matrix`` the identity, if the matrix is injective.

    >>> left_inverse(BitMatrix.read([[1, 1], [0, 1], [1, 1]]))
    [[1, 1, 0], [0, 1, 0]]
    """
    ring, (height, width) = arithmetic_of(matrix).as_field("An inverse"), matrix.shape
    if isinstance(matrix, Formula) or not is_explicit(matrix):
        if (found := of_multiple(matrix)) is not None:
            return found
        is_turned = height == width and repr(matrix.T) < repr(matrix)
        letter = formulas.applied(INVERSE, width, height, matrix.T if is_turned else matrix)
        return letter.T if is_turned else letter
    if isinstance(matrix, BitMatrix):
        packed = bits.reduced_echelon(row << height | 1 << i for i, row in enumerate(matrix.rows))
        if all(height + j in packed for j in range(width)):
            mask = (1 << height) - 1
            return BitMatrix(tuple(packed[height + j] & mask for j in range(width)), height)
    else:
        beside = cast(Grid, formulas.hstack(matrix, formulas.identity(height, ring)))
        basis = echelon(list(map(list, beside.rows)), ring)
        if all(j in basis for j in range(width)):
            return Grid(tuple(tuple(basis[j][width:]) for j in range(width)), ring)
    raise BadInput(f"This {height} by {width} matrix has no inverse over {ring.name}.")


def _text(matrix: Matrix) -> str:
    if matrix.shape[0] != matrix.shape[1]:
        return f"left_inverse({matrix!r})"
    return f"Inverse({matrix!r})"


formulas.FUNCTIONS[INVERSE] = Function(left_inverse, _text)
