"""The numbers in the arguments and sides of a rule: where they are defined, and their floats."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
import sympy

from scalable_props.algebra.expressions import replaced
from scalable_props.algebra.matrices.conditions import MatrixCondition
from scalable_props.algebra.matrices.elements import Grid
from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.algebra.matrices.formulas import Formula
from scalable_props.algebra.matrices.semirings import GF2, Semiring, semiring_of
from scalable_props.algebra.numbers.facts import divisors
from scalable_props.algebra.ranges import is_surely
from scalable_props.algebra.sizes import symbols_of
from scalable_props.errors import BadInput
from scalable_props.syntax.boxes import Big, Box, Macro
from scalable_props.syntax.diagram import Diagram

_FLOATS = float, complex, np.inexact


def leaves(*values: object) -> Iterator[object]:
    """The parameters in diagrams and containers, but for integers."""
    stack = list(values)
    while stack:
        value = stack.pop()
        if value is None or type(value) is int:
            continue
        if isinstance(value, sympy.Basic):
            yield value
        elif isinstance(value, Big):
            stack += [generator.box.data for generator, _ in value.runs]
        elif isinstance(value, Box):
            stack.append(value.data)
        elif isinstance(value, list | tuple | set | frozenset):
            stack += value
        elif isinstance(value, Diagram):
            stack += {id(node.box): node.box for node in value.net.nodes}.values()
        elif isinstance(value, Mapping):
            stack += value.values()
        elif isinstance(value, MatrixCondition):
            stack += value.matrices
        elif isinstance(value, sympy.MatrixBase):
            stack += value.flat()
        elif isinstance(value, np.ndarray) and value.dtype.kind in "fcO":
            stack += value.ravel().tolist()
        else:
            stack += value.polynomials if isinstance(value, Formula | Grid) else ()
            yield value


def numbers_in(*values: object) -> Iterator[sympy.Basic | float | complex]:
    """The floats and sympy expressions among the `leaves`, but for rationals."""
    for leaf in leaves(*values):
        if isinstance(leaf, sympy.Basic) and not leaf.is_Rational or isinstance(leaf, _FLOATS):
            yield leaf


def has_floats(*values: object) -> bool:
    """Whether there is a float in any of these."""
    return any(not isinstance(x, sympy.Basic) or x.has(sympy.Float) for x in numbers_in(*values))


def divisors_in(*values: object) -> list[sympy.Expr]:
    """What must not be zero for all of these to be defined, but is not known not to be."""
    found = (divisors(x) for x in numbers_in(*values) if isinstance(x, sympy.Basic))
    return sorted(frozenset().union(*found), key=sympy.default_sort_key)


def check_integral(characteristic: int, *values: object) -> None:
    """Modulo a prime, sympy's arithmetic is right for polynomials that do not divide by it."""
    for number in numbers_in(*values):
        if isinstance(number, sympy.Expr) and not number.is_Matrix:
            for part in sympy.preorder_traversal(number):
                if not _is_integral(characteristic, part):
                    raise BadInput(f"{number} is not a polynomial modulo {characteristic}.")
    for value in values:
        if isinstance(value, sympy.Rational) and not _is_integral(characteristic, value):
            raise BadInput(f"{value} is not a number modulo {characteristic}.")


def _is_integral(characteristic: int, part: sympy.Expr) -> bool:
    if part.is_Rational:
        return bool(part.q % characteristic)
    if part.is_Pow:
        return is_surely(part.exp, "integer") and is_surely(part.exp, "nonnegative")
    return bool(part.is_Add or part.is_Mul or not (part.args or part.is_number))


def exactly(value: object) -> object:
    """The value with each float replaced by the rational number that it is."""
    if not has_floats(value):
        return value
    if isinstance(value, _FLOATS):
        real, imaginary = (sympy.Rational(*x.as_integer_ratio()) for x in (value.real, value.imag))
        return real + sympy.I * imaginary
    if isinstance(value, sympy.MatrixBase):
        return value.applyfunc(exactly)
    if isinstance(value, sympy.Basic):
        return replaced(value, {x: sympy.Rational(x) for x in value.atoms(sympy.Float)})
    if isinstance(value, Big):
        with_data = value.theory.prop.with_data
        return Big(value.theory, [(with_data(x, exactly(x.data), {}), n) for x, n in value.runs])
    if isinstance(value, Macro):
        box = value.family(exactly(value.data))
        return box.dagger() if value.is_dagger else box
    if isinstance(value, Diagram):
        return value.translate(value.theory, lambda register: (register,), exactly)  # type: ignore[arg-type]
    if isinstance(value, Mapping):
        return {key: exactly(each) for key, each in value.items()}
    if isinstance(value, np.ndarray):
        return np.frompyfunc(exactly, 1, 1)(value)
    return type(value)(map(exactly, value))  # type: ignore[call-arg, call-overload]


def semirings_of(name: str, *values: object) -> Iterator[Semiring | None]:
    """What the matrix of this name is over, at each use; ``None`` where it holds any numbers."""
    for leaf in leaves(*values):
        if any(x.is_Matrix and x.name == name for x in symbols_of(leaf)):
            if isinstance(leaf, Formula):
                yield semiring_of(leaf)
            else:
                yield GF2 if _as_bits(leaf) else None


def _as_bits(leaf: object) -> bool:
    """Whether a parameter reads matrices only as bits."""
    bits = {entry: sympy.Dummy() for entry in entries_of(leaf) if entry.is_bit}
    return bool(bits) and not any(x.is_Matrix for x in symbols_of(replaced(sympy.S(leaf), bits)))
