"""Parameters as Python reads them back, given sympy's names."""

from __future__ import annotations

import sys
from typing import Any, TypeAlias

import numpy as np
import sympy
from sympy.printing.str import StrPrinter

from scalable_props.limits import ticking

Parameter: TypeAlias = Any
"""The ``data`` of a box. Each PROP chooses its type, so only that PROP's code can name it."""


class _Literal(StrPrinter):
    """Python would read ``1/3`` as a float, and sympy rounds floats as it prints them."""

    def _print_Rational(self, x: sympy.Rational) -> str:
        return str(x.p) if x.q == 1 else f"Rational({x.p}, {x.q})"

    def _print_Float(self, x: sympy.Float) -> str:
        is_double = x._prec <= 53 and (not x or sys.float_info.min <= abs(x) <= sys.float_info.max)
        return repr(float(x)) if is_double else str(sympy.srepr(x))

    def _print_MatrixBase(self, x: sympy.MatrixBase) -> str:
        return f"ImmutableMatrix({self._print(x.tolist())})"


def literal(number: Parameter) -> str:
    """A number as Python reads it back, given sympy's names.

    >>> literal(sympy.Rational(1, 3) + sympy.I)
    'Rational(1, 3) + I'
    """
    return str(_Literal().doprint(number))


class Verbatim(sympy.Symbol):
    """Prints as its name, in a formula or in the ``repr`` of a box."""


def verbatim(data: Parameter) -> Parameter:
    """The parameter, with a `Verbatim` for each number in it that ``repr`` would change."""
    if type(data) in (list, tuple):
        return type(data)(map(verbatim, ticking(data, 16)))
    if type(data) is dict:
        return {key: verbatim(value) for key, value in data.items()}
    if type(data) is np.ndarray:
        return Verbatim(f"array({verbatim(data.tolist())!r}, {data.dtype.name!r})")
    if isinstance(data, sympy.Basic | sympy.MatrixBase) and literal(data) != repr(data):
        return Verbatim(literal(data))
    return data
