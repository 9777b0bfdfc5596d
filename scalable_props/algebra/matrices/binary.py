"""Reading a binary matrix from whatever the user has, and sympy expressions in any semiring."""

from __future__ import annotations

from functools import lru_cache, partial, reduce
from operator import add, matmul
from typing import TYPE_CHECKING

import numpy as np
import sympy
from sympy.matrices.expressions.applyfunc import ElementwiseApplyFunction
from sympy.matrices.expressions.hadamard import HadamardPower
from sympy.matrices.expressions.slice import MatrixSlice

from scalable_props.algebra.matrices import entrywise, formulas, inverses, quadratic
from scalable_props.algebra.matrices.bitmatrix import BitMatrix, is_expression
from scalable_props.algebra.matrices.elements import BITS, Arithmetic
from scalable_props.algebra.matrices.formulas import Binary, Formula
from scalable_props.algebra.ranges import is_surely
from scalable_props.algebra.sizes import Size, as_size, at_most, tidy
from scalable_props.errors import BadInput

if TYPE_CHECKING:
    from scalable_props.algebra.matrices.semirings import MatrixLike


def as_binary(source: MatrixLike) -> Binary:
    """Copy an explicit binary matrix, or read a sympy matrix expression mod 2.

    >>> A = sympy.MatrixSymbol("A", 2, 2)
    >>> as_binary((A + sympy.Identity(2)) ** 2)
    A*A + Identity(2)
    """
    if isinstance(source, Formula):
        return BITS.own(source)
    if is_expression(source):
        return _read_bits(source)
    return BitMatrix.read(source)


def elementwise(source: object) -> tuple[sympy.Lambda, sympy.MatrixExpr] | None:
    """The function and the matrix of ``M.applyfunc(f)``, also in its form for a single row."""
    if isinstance(source, ElementwiseApplyFunction):
        return source.function, source.expr
    if isinstance(source, MatrixSlice) and isinstance(source.parent, ElementwiseApplyFunction):
        whole = source.parent.expr
        is_first = source.rowslice == source.colslice == (0, 1, 1)
        if is_first and isinstance(whole, sympy.BlockMatrix) and whole.blocks[0].shape == (1, 1):
            return source.parent.function, whole.blocks[0]
    return None


def under_mod2(source: object) -> sympy.MatrixExpr | None:
    """``M``, if an expression is ``M.applyfunc(lambda x: x % 2)``, and otherwise ``None``."""
    function, matrix = elementwise(source) or (None, None)
    return matrix if function and function.expr == function.variables[0] % 2 else None


def needs_reducing(source: object) -> bool:
    """Whether a matrix, or a matrix expression, is written with numbers that are not bits."""
    if isinstance(source, np.ndarray | sympy.MatrixBase):
        return not all(x in (0, 1, 0.0, 1.0) for x in np.asarray(source).flat)
    if not isinstance(source, sympy.MatrixExpr) or under_mod2(source) is not None:
        return False
    if isinstance(source, sympy.MatMul) and source.as_coeff_matrices()[0] != 1:
        return True
    parts = source.blocks if isinstance(source, sympy.BlockMatrix) else source.args
    return any(map(needs_reducing, parts))


def _with_count(
    matrices: list[sympy.MatrixExpr], parts: list[Binary], count: Size, ring: Arithmetic
) -> list[Binary] | None:
    """Sympy turns a product of all-ones matrices into a multiple of one, or of 1: undo that."""
    for i, (matrix, part) in enumerate(zip(matrices, parts, strict=True)):
        height, width = part.shape
        if isinstance(matrix, sympy.OneMatrix):
            pair = [formulas.all_ones(height, count, ring), formulas.all_ones(count, width, ring)]
            return [*parts[:i], *pair, *parts[i + 1 :]]
    sides = [part.shape[0] for part in parts] + [parts[-1].shape[1]]
    if 1 not in sides:  # The count was on a diagonal, if anywhere.
        counts = formulas.all_ones(sides[0], count, ring) @ formulas.all_ones(count, 1, ring)
        return [BITS.own(entrywise.diagonal_of(counts)), *parts] if ring.is_packed else None
    pair, i = [formulas.all_ones(1, count, ring), formulas.all_ones(count, 1, ring)], sides.index(1)
    return [*parts[:i], *pair, *parts[i:]]


@lru_cache(maxsize=1024)
def _read_bits(source: sympy.MatrixExpr) -> Binary:
    return read_expression(source, BITS)


def _read_part(ring: Arithmetic, source: sympy.MatrixExpr) -> Binary:
    if ring.is_packed:
        return as_binary(source)
    if not isinstance(source, sympy.MatrixBase):
        return read_expression(source, ring)
    # Sympy multiplies explicit matrices at once, so their integers count ones too.
    values = {x: ring.number(x) for x in set(source)}
    for x, value in values.items():
        if x.is_Integer and ring.read(int(x)) not in (None, value):
            raise BadInput(
                f"Sympy works in the integers, so in an expression over {ring.name} the entry {x} "
                f"is ambiguous. Write Function('element')({x}) for the element of that name."
            )
    return formulas.grid((tuple(values[x] for x in row) for row in source.tolist()), ring)


def read_expression(source: sympy.MatrixExpr, ring: Arithmetic) -> Binary:
    """A sympy matrix expression, worked out in a semiring."""
    read = partial(_read_part, ring)
    # A part of an expression may be empty for some sizes, as the slice from 1 to n is.
    height, width = (
        tidy(side)
        if is_surely(side, "integer") and side != 0 and at_most(0, side)
        else as_size(side)
        for side in map(sympy.sympify, source.shape)
    )
    match source:
        case sympy.MatrixSymbol() if source.name:
            return formulas.symbol(source.name, height, width, ring)
        case sympy.Identity():
            return formulas.identity(height, ring)
        case sympy.ZeroMatrix():
            return formulas.zeros(height, width, ring)
        case sympy.OneMatrix():
            return formulas.all_ones(height, width, ring)
        case sympy.Transpose():
            return read(source.arg).T
        case sympy.Adjoint() if ring.is_packed:
            return read(source.arg).T
        case ElementwiseApplyFunction() if ring.is_packed and under_mod2(source) is not None:
            return read(source.expr)
        case sympy.MatAdd():
            return reduce(add, map(read, source.args))
        case sympy.MatMul():
            factor, matrices = source.as_coeff_matrices()
            parts = list(map(read, matrices))
            is_count = factor.free_symbols and is_surely(factor, "integer") and at_most(1, factor)
            if is_count and (restored := _with_count(matrices, parts, tidy(factor), ring)):
                parts, factor = restored, sympy.S.One
            return formulas.scaled(ring.number(factor), reduce(matmul, parts))
        case sympy.MatPow() if source.exp.is_Integer and abs(source.exp) <= 1000:
            base = (
                read(source.base) if source.exp >= 0 else inverses.left_inverse(read(source.base))
            )
            return reduce(matmul, [base] * abs(source.exp), formulas.identity(height, ring))
        case sympy.DiagMatrix():
            vector = read(source.args[0])
            return entrywise.diagonal_of(vector if vector.shape[1] == 1 else vector.T)
        case sympy.HadamardProduct() if width != 1 and height == 1:
            return entrywise.product(*(read(x).T for x in source.args)).T
        case sympy.HadamardProduct():
            return entrywise.product(*map(read, source.args))
        case HadamardPower() if is_surely(source.exp, "integer") and at_most(1, source.exp):
            vector = read(source.base)
            entrywise.diagonal_of(vector if width == 1 else vector.T)  # It must hold bits.
            return vector
        case quadratic.LowerOnes() if ring.is_packed:
            return quadratic.lower_ones(height)
        case sympy.DiagonalOf() if ring.is_packed:
            return quadratic.diagonal(read(source.arg))
        case sympy.DiagonalMatrix() if ring.is_packed:
            return entrywise.diagonal_of(quadratic.diagonal(read(source.arg)))
        case sympy.BlockMatrix():
            rows = source.blocks.tolist()
            return formulas.vstack(*(formulas.hstack(*map(read, row)) for row in rows))
        case MatrixSlice() if source.rowslice[2] == source.colslice[2] == 1:
            row, column = tidy(source.rowslice[0]), tidy(source.colslice[0])
            ends = zip((row + height, column + width), source.parent.shape, strict=True)
            if at_most(0, row) and at_most(0, column) and all(at_most(*end) for end in ends):
                if not ring.is_packed and 0 in (height, width):
                    return formulas.zeros(height, width, ring)
                return read(source.parent).block(row, height, column, width)
            raise BadInput(f"The slice {source} may reach outside its matrix.")
    where = "mod 2" if ring.is_packed else f"over {ring.name}"
    raise BadInput(
        f"Cannot read {source} {where}. A symbolic matrix is made of matrix symbols, Identity, "
        "ZeroMatrix and OneMatrix by sums, products, transposes, inverses, blocks and slices, "
        "and for bits by DiagMatrix, DiagonalOf, HadamardProduct and LowerOnes."
    )
