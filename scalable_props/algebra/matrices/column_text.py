"""The Python text of the sympy column that a parameter of a big generator came from."""

from __future__ import annotations

import sympy

from scalable_props.algebra.literals import Verbatim, literal
from scalable_props.algebra.matrices.entries import Entry, entries_of
from scalable_props.algebra.sizes import Size, tidy


def rows(entry: Entry, count: Size) -> str:
    """The rows of an entry's column that ``count`` copies take, as a factor in Python text."""
    column = repr(entry.column)
    column = column if column.isidentifier() else f"({column})"
    is_whole = count == entry.column.shape[0]
    return column if is_whole else f"{column}[{entry.start}:{tidy(entry.start + count)}, :]"


def column_text(data: sympy.Expr, count: Size) -> str:
    """A column of ``count`` rows that `entry_of` takes back to this parameter."""
    entries = entries_of(data)
    if not entries:
        return f"({literal(data)})*OneMatrix({count}, 1)" if data else f"ZeroMatrix({count}, 1)"
    if isinstance(data, Entry):
        return _applied("_ % 2", rows(data, count), count) if data.is_bit else rows(data, count)
    factor, unit = data.as_independent(Entry, as_Add=False)
    # A calculus may read real numbers as bits when they follow pi, or a float that is near it.
    if isinstance(unit, Entry) and (unit.is_bit or not factor.has(sympy.pi, sympy.Float)):
        return f"({literal(factor)})*{column_text(unit, count)}"
    if len(entries) == 1 and not data.is_Add:
        function = literal(data.xreplace({entries[0]: Verbatim("_")}))
        return _applied(function, column_text(entries[0], count), count)
    if data.is_Add:
        return " + ".join(column_text(part, count) for part in data.args)
    if data.is_Mul:
        return f"HadamardProduct({', '.join(column_text(part, count) for part in data.args)})"
    inner = next(part for part in data.args if entries_of(part))
    if entries_of(outer := data.xreplace({inner: Verbatim("_")})):
        return literal(data)  # No sympy column is a function of two others, row by row.
    return _applied(literal(outer), f"({column_text(inner, count)})", count)


def _applied(function: str, column: str, count: Size) -> str:
    if count == 1:  # Sympy would give the function the whole matrix, were it one by one.
        return f"BlockMatrix([[{column}]] * 2).applyfunc(lambda _: {function})[0:1, :]"
    return f"{column}.applyfunc(lambda _: {function})"
