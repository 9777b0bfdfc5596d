"""Sizes: positive integers, or sympy expressions in positive integer symbols."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cmp_to_key, lru_cache
from numbers import Integral
from typing import TypeAlias

import sympy

from scalable_props.algebra.expressions import expanded
from scalable_props.algebra.ranges import is_surely
from scalable_props.errors import BadInput, Undetermined

Size: TypeAlias = int | sympy.Expr
"""A sympy expression is kept expanded, and is an ``int`` once it has no symbols."""


def as_size(value: object) -> Size:
    """Check that ``value`` is a size, and put it in canonical form."""
    if type(value) is int and value > 0:
        return value
    if isinstance(value, Integral) and not isinstance(value, bool) and int(value) > 0:
        return int(value)
    if isinstance(value, sympy.Expr) and not value.is_Matrix and value.free_symbols:
        return _symbolic_size(value)
    raise BadInput(f"A size must be a positive integer, not {value!r}.")


@lru_cache(maxsize=4096)
def _symbolic_size(value: sympy.Expr) -> Size:
    size = tidy(value)
    if isinstance(size, int):
        return as_size(size)
    if not (is_surely(size, "integer") and is_surely(size, "positive")):
        raise BadInput(
            f"A size must be a positive integer for every value of its symbols, and {value} "
            "is not. Declare symbols with sympy.symbols('n', integer=True, positive=True), "
            "and write sizes n + 1 and n rather than n and n - 1."
        )
    return size


def tidy(value: Size) -> Size:
    """The canonical form of an integer expression."""
    if isinstance(value, int):
        return value
    value = expanded(value)
    return int(value) if value.is_Integer else value


def sign(value: Size) -> int | None:
    """The sign that ``value`` has whatever its symbols are, or ``None``."""
    if isinstance(value, int):
        return (value > 0) - (value < 0)
    if value == 0:
        return 0
    return 1 if at_most(1, value) else -1 if at_most(value, -1) else None


def at_most(left: Size, right: Size) -> bool:
    """Whether ``left <= right`` whatever their symbols are."""
    gap = right - left
    return gap >= 0 if isinstance(gap, int) else is_surely(gap, "nonnegative")


def compare(left: Size, right: Size) -> int:
    """The sign of ``left - right``. Raises `Undetermined` if it depends on the symbols."""
    result = sign(left - right)
    if result is None:
        raise _undetermined(left, right)
    return result


def larger(left: Size, right: Size) -> Size:
    """The maximum of two positions. Raises `Undetermined` if it depends on the symbols."""
    if at_most(left, right):
        return right
    if at_most(right, left):
        return left
    raise _undetermined(left, right)


def ordered(positions: Iterable[Size]) -> list[Size]:
    """The distinct positions, in increasing order."""
    distinct = set(positions)
    if all(isinstance(position, int) for position in distinct):
        return sorted(distinct)
    return sorted({tidy(position) for position in distinct}, key=cmp_to_key(compare))


def concrete(size: Size, what: str) -> int:
    """The size as an ``int``. ``what`` names the work that cannot do with a symbol."""
    size = tidy(size)
    if not isinstance(size, int):
        raise Undetermined(f"{what} needs concrete sizes, not {size}. Fix them with subs.")
    return size


def symbols_of(*values: object) -> set[sympy.Basic]:
    """The free symbols of sizes, expressions and tuples of them."""
    found: set[sympy.Basic] = set()
    for value in values:
        if isinstance(value, tuple | list):
            found |= symbols_of(*value)
        elif isinstance(value, dict):
            found |= symbols_of(*value.values())
        elif getattr(value, "dtype", None) == "O":
            found |= symbols_of(*getattr(value, "flat", ()))
        else:
            found |= getattr(value, "free_symbols", set())
    return found


def _undetermined(left: Size, right: Size) -> Undetermined:
    return Undetermined(
        f"The sizes leave a cut undetermined: the order of the positions {left} and {right} "
        "in a register depends on the symbols. Fix them with subs, or name the pieces."
    )
