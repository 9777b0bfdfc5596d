"""Arithmetic on typed values. What would be too large is refused before it is worked out."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from functools import lru_cache

import sympy
from sympy.matrices.expressions.slice import MatrixSlice

from scalable_props.errors import BadInput, TooLarge
from scalable_props.files import growth
from scalable_props.files.growth import Growth
from scalable_props.syntax.diagram import Diagram

MOST_DIGITS, MOST_TERMS = 100, 500
"""The limits on a number, and on a formula once it is expanded. Those of saved files hold too."""

MOST_PARTS = 2000
"""The limit on the boxes and outer wires of a diagram."""

_OPERATORS: dict[str, tuple[str, Callable[[sympy.Expr, sympy.Expr], sympy.Expr]]] = {
    "+": ("add", operator.add),
    "-": ("add", operator.sub),
    "*": ("mul", operator.mul),
    "/": ("mul", operator.truediv),
    "@": ("mul", operator.mul),
    "**": ("pow", operator.pow),
}
_HEADS = {sympy.Add: "add", sympy.Mul: "mul", sympy.Pow: "pow", sympy.MatPow: "pow"}


def combined(sign: str, left: object, right: object) -> object:
    """Two numbers, matrices or diagrams, with an operator between them."""
    if isinstance(left, Diagram) and isinstance(right, Diagram) and sign in (">>", "@"):
        return drawable(left >> right if sign == ">>" else left @ right)
    if sign == ">>":
        raise BadInput("Only diagrams are joined by >>.")
    a, b, (head, operation) = _operand(left), _operand(right), _OPERATORS[sign]
    if sign in ("/", "**") and b.is_Matrix:
        raise BadInput(f"A matrix cannot come after {sign}.")
    if sign == "**" and isinstance(a, sympy.MatrixBase):
        raise BadInput("Write out the product of explicit matrices, or use inv().")
    if head != "add":
        _compound(head, [a, b])
    return bounded(operation(a, b))


def as_matrix(value: object) -> sympy.Expr:
    """A list of lists is a matrix, and a list of numbers a column."""
    if not (matrix := _operand(value)).is_Matrix:
        raise BadInput(f"{matrix} is not a matrix.")
    return matrix


def bounded(value: sympy.Basic) -> sympy.Basic:
    """The value, if it is finite and within the limits."""
    if value.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
        raise BadInput("It divides by zero.")
    _growth(value)
    return value


def drawable(diagram: Diagram) -> Diagram:
    """The diagram, if it is within the limit."""
    if diagram.n_boxes + diagram.n_in + diagram.n_out > MOST_PARTS:
        raise TooLarge(f"It passes the limit of {MOST_PARTS:,} boxes and wires in a diagram.")
    return diagram


def _operand(value: object) -> sympy.Expr:
    if isinstance(value, list):
        rows = [row if isinstance(row, list) else [row] for row in value]
        if not all(isinstance(x, sympy.Expr) and not x.is_Matrix for row in rows for x in row):
            raise BadInput("A matrix is a list of rows, and each row a list of numbers.")
        return sympy.ImmutableMatrix(rows)
    if not isinstance(value, sympy.Expr):
        raise BadInput("Arithmetic is for numbers and matrices. Join diagrams with >> and @.")
    return value


@lru_cache(maxsize=1024)
def _growth(value: sympy.Basic) -> Growth:
    if isinstance(value, sympy.MatrixBase):  # Each entry of a product is a sum along a row.
        scales, bits, terms, *_ = zip(Growth(), *map(_growth, value.flat()), strict=True)
        n_terms = max(terms) * value.cols if value.free_symbols else 1
        return _within(Growth(max(scales), max(bits), n_terms))
    head = next((name for cls, name in _HEADS.items() if isinstance(value, cls)), None)
    if head or value.is_Function:
        return _compound(head or type(value).__name__, value.args)
    if isinstance(value, sympy.Transpose | sympy.Inverse | MatrixSlice | sympy.DiagMatrix):
        return _growth(value.args[0])
    return _within(growth.of_atom(value))


def _compound(head: str, args: Sequence[sympy.Basic]) -> Growth:
    parts = list(map(_growth, args))
    found = _within(growth.of_compound(head, args, parts, len(args)))
    if head == "pow" and args[0].is_Matrix and args[1].is_Integer:  # Matrices do not commute.
        found = found._replace(terms=parts[0].terms ** abs(int(args[1])))
    return _within(found)


def _within(found: Growth) -> Growth:
    if max(found.bits, found.scale) > MOST_DIGITS * math.log2(10):
        raise TooLarge(f"It passes the limit of {MOST_DIGITS} digits in a number.")
    if found.terms > MOST_TERMS:
        raise TooLarge(f"It passes the limit of {MOST_TERMS} terms in an expansion.")
    return found
