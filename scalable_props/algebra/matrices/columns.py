"""Between a sympy column, which holds a parameter for each copy, and the `Entry` of one copy."""

from __future__ import annotations

from typing import cast

import sympy
from sympy.matrices.expressions.slice import MatrixSlice

from scalable_props.algebra.matrices.binary import as_binary, elementwise, under_mod2
from scalable_props.algebra.matrices.bitmatrix import is_expression
from scalable_props.algebra.matrices.entries import Entry
from scalable_props.algebra.matrices.formulas import Formula
from scalable_props.algebra.sizes import Size, tidy


def is_column(data: object, height: Size) -> bool:
    """Whether a parameter is a symbolic column of this height."""
    return is_expression(data) and tuple(map(tidy, data.shape)) == (height, 1)


def _sliced(column: sympy.MatrixExpr) -> tuple[sympy.MatrixExpr, Size]:
    """The column that this one is cut from, and the row at which it starts."""
    is_slice = isinstance(column, MatrixSlice) and column.parent.shape[1] == 1
    return (column.parent, column.rowslice[0]) if is_slice else (column, 0)


def symbol_entry(column: sympy.MatrixExpr, is_bit: bool) -> Entry | None:
    """The entry of a column that is a matrix symbol, or a slice of one."""
    parent, start = _sliced(column)
    if isinstance(parent, sympy.MatrixSymbol) and parent.shape[1] == 1 and as_binary(column):
        return Entry(cast(Formula, as_binary(parent)), start, is_bit)
    return None


def entry_of(column: sympy.MatrixExpr) -> sympy.Expr | None:
    """What each copy gets of a column of real numbers, or ``None`` if no one formula says so.

    >>> u, v = (sympy.MatrixSymbol(name, 3, 1) for name in "uv")
    >>> entry_of(2 * u[1:3, :] + v[0:2, :].applyfunc(sympy.cos))
    2*(u)[1:] + cos((v)[:])
    """
    if (bits := under_mod2(column)) is not None:
        as_binary(bits)  # It checks the ends of a slice.
        whole, start = _sliced(bits)
        formula = as_binary(whole)
        return Entry(formula, start) if isinstance(formula, Formula) else None
    match column:
        case sympy.ZeroMatrix() | sympy.OneMatrix() | sympy.Identity():  # The last has one row.
            return sympy.Integer(not isinstance(column, sympy.ZeroMatrix))
        case _ if applied := elementwise(column):
            parts, join = [applied[1]], applied[0]
        case sympy.MatAdd():
            parts, join = column.args, sympy.Add
        case sympy.HadamardProduct():
            parts, join = column.args, sympy.Mul
        case sympy.MatMul() if len(column.as_coeff_matrices()[1]) == 1:
            factor, parts = column.as_coeff_matrices()
            join = factor.__mul__
        case _:
            return symbol_entry(column, is_bit=False)
    entries = [entry_of(part) for part in parts]
    return None if None in entries else join(*entries)
