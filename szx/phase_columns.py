"""Reading the phases of a spider from a sympy column, such as ``pi * A * v``."""

from __future__ import annotations

from functools import reduce

import sympy
from sympy.matrices.expressions.applyfunc import ElementwiseApplyFunction

from scalable_props import BadInput
from scalable_props.algebra.expressions import replaced
from scalable_props.algebra.matrices.binary import (
    as_binary,
    elementwise,
    needs_reducing,
    under_mod2,
)
from scalable_props.algebra.matrices.bitmatrix import BitMatrix, is_expression
from scalable_props.algebra.matrices.columns import entry_of, symbol_entry
from scalable_props.algebra.ranges import is_surely
from scalable_props.algebra.sizes import Size, as_size
from szx.angles import (
    Angles,
    Phase,
    added,
    canonical,
    compressed,
    of_bits,
    of_length,
    read,
    to_turns,
)


def read_column(column: sympy.MatrixExpr, size: Size | None) -> Angles:
    """A symbolic column of radians, as ``size`` angles in turns."""
    size = None if size is None else as_size(size)
    return of_length(_column(column), size)


def _part(phase: Phase) -> Angles:
    return _column(phase) if is_expression(phase) else read(phase, None)


def _column(column: sympy.MatrixExpr) -> Angles:
    """``pi * v`` and ``pi / 2 * v`` read ``v`` mod 2. A symbol with no ``pi`` holds angles."""
    if column.shape[1] != 1:
        raise BadInput(f"A phase vector is a column, but {column} has shape {column.shape}.")
    size = as_size(column.shape[0])
    if isinstance(column, sympy.MatAdd):
        return reduce(added, map(_part, column.args))
    factor, rest = column.as_coeff_mmul()
    for matrix in rest.args:
        if isinstance(matrix, sympy.MatrixBase) and matrix.has(sympy.pi):
            # Sympy moves a factor of pi into an explicit matrix.
            factor, rest = factor * sympy.pi, replaced(rest, {matrix: matrix / sympy.pi})
    rest = rest.args[-1] if len(rest.as_coeff_matrices()[1]) == 1 and rest.is_MatMul else rest
    if factor.is_Float and not isinstance(turns := to_turns(factor), float):
        factor = 2 * sympy.pi * turns  # As in ``numpy.pi * v``.
    multiple = factor / sympy.pi
    if is_surely(multiple, "even") and (entry := symbol_entry(rest, is_bit=False)) is not None:
        # As bits they would all vanish, and no value could be checked or used.
        return ((canonical(multiple * entry / 2), size),)
    is_reduced = under_mod2(rest) is not None
    is_plain = not (needs_reducing(rest) or rest.has(ElementwiseApplyFunction))
    is_product = isinstance(rest, sympy.HadamardProduct) and not is_plain
    is_function = not is_reduced and (elementwise(rest) or is_product)
    if multiple.is_Integer and not is_function or isinstance(rest, sympy.ZeroMatrix):
        return of_bits(as_binary(rest)) if multiple % 2 else ((sympy.S.Zero, size),)
    if isinstance(rest, sympy.BlockMatrix):
        return compressed(run for block in rest.blocks for run in _part(factor * block))
    if isinstance(rest, sympy.OneMatrix | sympy.Identity):  # Sympy may turn a single 1 into either.
        return ((to_turns(factor), size),)
    if isinstance(rest, sympy.MatAdd) and not factor.has(sympy.pi):
        return _column(sympy.MatAdd(*(factor * summand for summand in rest.args)))
    if (2 * multiple).is_Integer and is_plain:
        return of_bits(as_binary(rest), multiple / 2)
    is_function = is_function or isinstance(rest, sympy.HadamardProduct)
    is_bit = bool(multiple.is_number and factor.has(sympy.pi))
    if is_reduced and isinstance(bits := as_binary(rest), BitMatrix):
        return compressed((to_turns(factor * bit), 1) for bit in bits.rows)
    entry = (
        symbol_entry(rest, True) if is_bit and not (is_reduced or is_function) else entry_of(rest)
    )
    if entry is None:
        raise BadInput(
            f"Cannot read {column} as a phase vector. It may be pi times any matrix expression or "
            "pi / 2 times one with no factor or minus sign, read mod 2, or a sum of multiples of "
            "matrix symbols. For another multiple of bits that are worked out mod 2, write "
            "pi / 4 * (u + v).applyfunc(lambda x: x % 2)."
        )
    return ((canonical(factor * entry / (2 * sympy.pi)), size),)
