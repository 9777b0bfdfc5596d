"""Numbers, sympy expressions and matrices as short labels. The cost never grows with the data."""

from __future__ import annotations

import math
import re
from fractions import Fraction
from itertools import islice, pairwise
from numbers import Number
from typing import Any

import numpy as np
import sympy

from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.matrices.elements import Element, Grid
from scalable_props.algebra.matrices.entries import Entry
from scalable_props.algebra.matrices.entrywise import DIAGONAL
from scalable_props.algebra.matrices.formulas import Formula, Letter, Term
from scalable_props.algebra.matrices.inverses import INVERSE
from scalable_props.algebra.numbers.exact import split_root2
from scalable_props.algebra.sizes import Size, ordered
from scalable_props.drawing.text import Label, Span, Table, Text, name, plain
from scalable_props.errors import Undetermined
from scalable_props.proving.statements.aliases import GREEK

MOST_ROWS, MOST_COLUMNS = 4, 7
"""Larger matrices are shown by their shape."""

_MOST_SUBTERMS = 40
_ELLIPSIS = plain("…")


def expression(value: Any) -> Text:
    """A parameter as a mathematician would write it.

    >>> print(expression(-3 * sympy.pi / 4 + sympy.Symbol("alpha")))
    α − 3π/4
    """
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, str | bool) or value is None:
        return name(str(value))
    if isinstance(value, int | float | complex | Fraction):
        value = sympy.sympify(value)
    if is_matrix(value):
        label = matrix(value)
        return label if isinstance(label, Text) else shape(value)
    if isinstance(value, np.ndarray) and value.ndim > 2:
        return shape(value)
    if isinstance(value, sympy.Expr):
        too_long = any(True for _ in islice(sympy.preorder_traversal(value), _MOST_SUBTERMS, None))
        return _ELLIPSIS if too_long else _sum(value)
    if isinstance(value, list | tuple | range | np.ndarray):
        items = [_ELLIPSIS if isinstance(x, list | tuple) else expression(x) for x in value[:4]]
        return "(" + plain(", ").join(items[:3] + [_ELLIPSIS] if len(value) > 4 else items) + ")"
    is_short = isinstance(value, Number) or not hasattr(value, "__len__")
    return name(str(value)) if is_short and " at 0x" not in str(value) else _ELLIPSIS


def _sum(value: Any) -> Text:
    terms = value.as_ordered_terms() if value.is_Add else [value]
    terms.sort(key=lambda term: bool(term.as_coeff_Mul()[0].is_negative))
    result = Text()
    for term in terms:
        is_negative = term.as_coeff_Mul()[0].is_negative
        sign = (" − " if is_negative else " + ") if result else "−" if is_negative else ""
        result += sign + _product(-term if is_negative else term)
    return result


def _product(value: Any) -> Text:
    above, below = [], []
    coefficient, rest = value.as_coeff_Mul()
    if coefficient.is_Rational:
        above += [_integer(coefficient.p)] * (coefficient.p != 1)
        below += [_integer(coefficient.q)] * (coefficient.q != 1)
    else:
        above.append(_factor(coefficient))
    factors = sympy.Mul.make_args(rest) if rest != 1 else ()
    for factor in sorted(
        factors, key=lambda x: (not x.is_Pow or not x.is_number, x is not sympy.I)
    ):
        if factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
            below.append(_factor(1 / factor))
        else:
            above.append(_factor(factor))
    top, bottom = _juxtaposed(above) or plain("1"), _juxtaposed(below)
    return top + "/" + ("(" + bottom + ")" if len(below) > 1 else bottom) if below else top


def _juxtaposed(factors: list[Text]) -> Text:
    result = Text()
    for factor in factors:
        first = factor.spans[0]
        would_merge = first.string[0].isalnum() and not (first.italic or first.radical)
        result += "·" + factor if result and would_merge else factor
    return result


def _factor(value: Any) -> Text:
    if value.is_Add:
        return "(" + _sum(value) + ")"
    if isinstance(value, Entry):
        return _entry(value)
    if isinstance(value, sympy.exp):
        return name("e").sup(_sum(value.exp))
    if value.is_Pow:
        if value.exp == sympy.S.Half and value.base.is_Integer:
            return Text((Span(str(_integer(value.base.p)), radical=True),))
        return _power(value.base, value.exp)
    if value.is_Float:
        mantissa, _, exponent = format(value, ".3g").partition("e")
        digits = plain(mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa)
        return (digits + "·10").sup(expression(int(exponent))) if exponent else digits
    if value.is_Function:
        return (
            name(type(value).__name__) + "(" + plain(", ").join(map(expression, value.args)) + ")"
        )
    return (
        name("i") if value is sympy.I else plain("∞") if value is sympy.oo else symbol(str(value))
    )


def _power(base: Any, exponent: Any) -> Text:
    is_bare = base.is_Symbol or base is sympy.pi or base.is_Integer and 0 <= base < 10**9
    text = expression(base)
    return (text if is_bare else "(" + text + ")").sup(expression(exponent))


def _integer(value: int) -> Text:
    if value < 10**9:
        return plain(str(value))
    if value.bit_count() == 1:
        return plain("2").sup(str(value.bit_length() - 1))
    exponent, fraction = divmod(math.log10(value), 1)
    return plain(f"{10**fraction:.3g}·10".removeprefix("1·")).sup(str(int(exponent)))


def symbol(written: str) -> Text:
    """The name of a sympy symbol, with Greek letters spelt out and final digits lowered."""
    match = re.fullmatch("([A-Za-z]+)_?([0-9]*)", written)
    if not match or written.endswith("_") or not (len(match[1]) == 1 or match[1] in GREEK):
        return name(written or " ")
    return name(GREEK.get(match[1], match[1])).sub(match[2])


def scalar(value: Any, power: Size = 1) -> Text:
    """``value ** power``, with the powers of the square root of 2 kept as an exponent.

    >>> print(scalar(1 / sympy.sqrt(2), 10**6))
    √2^−1000000
    """
    if isinstance(value, int | float | complex | Fraction):
        value = sympy.sympify(value)
    if not isinstance(value, sympy.Expr):
        return expression(value) if power == 1 else ("(" + expression(value) + ")").sup(str(power))
    exponent, rest = split_root2(value)
    is_small = (
        exponent in (-4, -2, 2, 4) or value.is_Pow and value.base == 2 and value.exp.is_integer
    )
    if (
        exponent == 0
        or value == 2
        or power == 1
        and (is_small or value.is_Rational and abs(rest) != 1)
    ):
        return expression(value) if power == 1 else _power(value, power)
    exponent = sympy.expand(exponent * power)
    if exponent == 0:
        return _power(rest, power) if rest != 1 else plain("1")
    root = Text((Span("2", radical=True),)).sup("" if exponent == 1 else expression(exponent))
    if rest == 1 or rest == -1 and power == 1:
        return root if rest == 1 else "−" + root
    other = expression(rest) if power == 1 else _power(rest, power)
    is_compound = power == 1 and (rest.is_Add or rest.could_extract_minus_sign())
    return root + "·" + ("(" + other + ")" if is_compound else other)


def is_matrix(value: Any) -> bool:
    """Whether a parameter has rows and columns."""
    sides = None if isinstance(value, sympy.Indexed) else getattr(value, "shape", None)
    return isinstance(sides, tuple) and len(sides) == 2


def matrix(value: Any) -> Label:
    """A symbolic matrix by its name, a small one by its entries, and any other by its shape.

    >>> print(matrix(np.eye(2, dtype=int)), matrix(np.eye(100)))
    [1 0; 0 1] 100×100
    """
    if isinstance(value, Formula):
        return _formula(value) or _blocks(value) or shape(value)
    if isinstance(value, sympy.MatrixSymbol):
        return symbol(value.name)
    height, width = value.shape
    is_explicit = hasattr(value, "__array__") and not getattr(value, "is_MatrixExpr", False)
    if is_explicit and 0 < height <= MOST_ROWS and 0 < width <= MOST_COLUMNS:
        rows = value.rows if isinstance(value, Grid) else np.asarray(value).tolist()
        table = Table(tuple(tuple(map(expression, row)) for row in rows))
        if table.ink.width < 10:
            return table
    return shape(value)


def shape(value: Any) -> Text:
    """A matrix or an array by its sides alone."""
    sides = [expression(side) for side in value.shape]
    return plain("×").join("(" + x + ")" if " " in str(x) else x for x in sides)


def _formula(value: Formula | BitMatrix | Grid) -> Text | None:
    """A short sum of products of symbols, or ``None``."""
    if not value:
        return plain("0")
    if not isinstance(value, Formula):
        return expression(next(value.entries())[2]) if value.shape == (1, 1) else None
    if len(value.terms) > 4:
        return None
    terms = [(text, x) for term, x in value.weighted if (text := _term(term, value.shape))]
    result = Text()
    for is_negative, factor, text in sorted(
        ((*_coefficient(x), text) for text, x in terms), key=lambda x: (x[0], str(x[2]))
    ):
        sign = (" − " if is_negative else " + ") if result else "−" if is_negative else ""
        result += sign + (_juxtaposed([factor, text]) if factor else text)
    return result if len(terms) == len(value.terms) else None


def _coefficient(value: Element) -> tuple[bool, Text]:
    """Whether a coefficient has a minus sign, and what is left to write before its term."""
    is_negative = isinstance(value, int | sympy.Expr) and sympy.S(value).could_extract_minus_sign()
    if (rest := -value if is_negative else value) == 1:
        return is_negative, Text()
    text = expression(rest)
    return is_negative, "(" + text + ")" if {" ", "/"} & set(str(text)) else text


def _term(term: Term, shape: tuple[Size, Size]) -> Text | None:
    first, last = term.shifts[0], term.shifts[-1]
    if (first.length, last.length) != shape or len(term.letters) > 5:
        return None
    result = Text()
    for letter, (left, right) in zip(term.letters, pairwise(term.shifts), strict=True):
        parts = [(left.column, left.length), (right.row, right.length)]
        parts = parts[::-1] if letter.transposed else parts
        cuts = [
            plain(":") if length == whole else _interval(start, length)
            for (start, length), whole in zip(parts, (letter.height, letter.width), strict=True)
        ][: 1 if letter.width == 1 else 2]
        if (text := _letter(letter)) is None:
            return None
        if any(str(cut) != ":" for cut in cuts):
            text += "[" + plain(", ").join(cuts) + "]"
        result += text.sup("T") if letter.transposed else text
    return result or name("I")


def _letter(letter: Letter) -> Text | None:
    if not letter.arguments:
        return plain("1") if letter.name == formulas.ONES else symbol(letter.name)
    parts = [text for x in letter.arguments if (text := _formula(x))]
    if len(parts) < len(letter.arguments):
        return None
    inner = plain("∘").join(parts)
    if letter.name != INVERSE:
        return name("diag" if letter.name == DIAGONAL else letter.name) + "(" + inner + ")"
    base = inner if str(inner).isalnum() else "(" + inner + ")"
    power = base.sup("−1" if letter.height == letter.width else "+")
    return "(" + power + ")" if letter.transposed else power


def _interval(start: Size, length: Size) -> Text:
    return expression(start) + ":" + expression(start + length)


def _blocks(value: Formula) -> Table | None:
    """A formula as a small matrix of blocks, if it is one."""
    if len(value.terms) > 12:
        return None
    try:
        rows, columns = (
            [(a, b - a) for a, b in pairwise(ordered({0, x.shape[0], *formulas.row_cuts(x)}))]
            for x in (value, value.T)
        )
        if max(len(rows), len(columns)) > MOST_ROWS or len(rows) == len(columns) == 1:
            return None
        cells = [[_formula(value.block(*row, *column)) for column in columns] for row in rows]
    except Undetermined:
        return None
    return Table(tuple(tuple(filter(None, x)) for x in cells)) if all(map(all, cells)) else None


def _entry(value: Entry) -> Text:
    column = _formula(value.column) or shape(value.column)
    column = "(" + column + ")" if " + " in str(column) else column
    return column + "[" + expression(value.start) + ":]" if value.start != 0 else column
