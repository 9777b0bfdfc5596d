"""One term of a formula: a product of letters and shifts, and how it is simplified and written."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import sympy

from scalable_props.algebra.literals import literal
from scalable_props.algebra.matrices.elements import Arithmetic, Element
from scalable_props.algebra.sizes import Size, at_most, larger, tidy
from scalable_props.errors import BadInput

if TYPE_CHECKING:
    from scalable_props.algebra.matrices.formulas import Matrix

EXPLICIT = 2**15
"""Constant matrices up to this side are written out; larger ones stay formulas."""


ONES = ""
"""The name of the column of all ones."""


class Shift(NamedTuple):
    """Ones at ``(row + i, column + i)`` for ``i < length``."""

    row: Size
    column: Size
    length: Size


class Letter(NamedTuple):
    """A matrix symbol of this height and width, or its transpose.

    With ``arguments``, it is the value at those of one of the `FUNCTIONS`.
    """

    name: str
    height: Size
    width: Size
    transposed: bool = False
    arguments: tuple[Matrix, ...] = ()

    @property
    def shape(self) -> tuple[Size, Size]:
        return (self.width, self.height) if self.transposed else (self.height, self.width)

    @property
    def T(self) -> Letter:
        is_symmetric = self.arguments and FUNCTIONS[self.name].is_symmetric
        return self if is_symmetric else self._replace(transposed=not self.transposed)


class Term(NamedTuple):
    """A product of letters, with a shift on either side of each."""

    shifts: tuple[Shift, ...]
    letters: tuple[Letter, ...] = ()

    @property
    def T(self) -> Term:
        return Term(
            tuple(Shift(s.column, s.row, s.length) for s in reversed(self.shifts)),
            tuple(x.T for x in reversed(self.letters)),
        )

    @property
    def depth(self) -> int:
        """How many functions the term applies, counting those in their arguments."""
        inner = (
            t for x in self.letters for each in x.arguments for t in getattr(each, "terms", ())
        )
        return sum(bool(x.arguments) for x in self.letters) + sum(term.depth for term in inner)

    def before(self, i: int) -> Term:
        """The factor on the left of letter ``i``."""
        return Term(self.shifts[: i + 1], self.letters[:i])

    def after(self, i: int) -> Term:
        """The factor on the right of letter ``i``."""
        return Term(self.shifts[i + 1 :], self.letters[i + 1 :])


class Function(NamedTuple):
    """A function of matrices. ``normal(term, shape, ring)`` may rewrite a term that holds it."""

    value: Callable[..., Matrix]
    text: Callable[..., str]
    normal: Callable[[Term, tuple[Size, Size], Arithmetic], Matrix | None] | None = None
    is_symmetric: bool = False


FUNCTIONS: dict[str, Function] = {}
"""By the names of their letters. The module that defines one enters it here."""


Weighted: TypeAlias = tuple[Term, Element]
"""A term and its coefficient."""


def is_short(*sides: Size) -> bool:
    """Whether a constant matrix with these sides is written out."""
    return all(isinstance(side, int) and side <= EXPLICIT for side in sides)


def compose(left: Shift, right: Shift) -> Shift | None:
    """The product of two shifts, or ``None`` if it is zero."""
    left_end, right_end = left.column + left.length, right.row + right.length
    if at_most(left_end, right.row) or at_most(right_end, left.column):
        return None
    start, stop = larger(left.column, right.row), -larger(-left_end, -right_end)
    larger(start, stop)  # An overlap that may be negative is undetermined.
    return Shift(left.row + start - left.column, right.column + start - right.row, stop - start)


def absorb_ones(term: Term, factor: Element, ring: Arithmetic) -> list[Weighted]:
    """A slice of all ones is all ones, a short one is written out, and two make a count."""
    shifts, letters = term
    if factor == 0 or any(shift.length == 0 for shift in shifts):
        return []
    for i, letter in enumerate(letters):
        if letter.name != ONES:
            continue
        left, right = shifts[i : i + 2]
        length = tidy((right if letter.transposed else left).length)
        if is_short(length):
            steps = [(0, k) if letter.transposed else (k, 0) for k in range(length)]
            cells = [Shift(left.row + down, right.column + across, 1) for down, across in steps]
            rest = letters[:i] + letters[i + 1 :]
            spelt = [Term((*shifts[:i], cell, *shifts[i + 2 :]), rest) for cell in cells]
            return [result for each in spelt for result in absorb_ones(each, factor, ring)]
        shifts = (*shifts[:i], left._replace(column=0), right._replace(row=0), *shifts[i + 2 :])
        letters = (*letters[:i], letter._replace(height=length), *letters[i + 1 :])
    for i, (first, second) in enumerate(pairwise(letters)):
        is_count = first.name == second.name == ONES and first.transposed > second.transposed
        if is_count and (count := ring.count(first.height)) is not None:
            cell = Shift(shifts[i].row, shifts[i + 2].column, 1)
            shorter = Term((*shifts[:i], cell, *shifts[i + 3 :]), letters[:i] + letters[i + 2 :])
            return absorb_ones(shorter, ring.times(factor, count), ring)
    return [(Term(shifts, letters), factor)]


def factor_text(value: Element, ring: Arithmetic) -> str:
    """A coefficient as sympy would be given it, ready to go before its term."""
    if value == 1:
        return ""
    with suppress(BadInput):
        is_number = isinstance(value, int | sympy.Expr)
        if is_number and ring.number(number := sympy.sympify(value)) == value:
            return f"({literal(number)})*" if number.is_Add else f"{literal(number)}*"
    return f"Function('element')({literal(value)})*"


@lru_cache(maxsize=4096)
def term_text(term: Term, height: Size, width: Size) -> str:
    """A sympy expression for a term of this shape."""
    factors = []
    for shift, letter in zip(term.shifts, (*term.letters, None), strict=True):
        inner, outer = letter.shape if letter else (width, width)
        if shift.length != height:
            factors.append(f"Identity({height})[:, {shift.row}:{shift.row + shift.length}]")
        if shift.length != inner:
            factors.append(f"Identity({inner})[{shift.column}:{shift.column + shift.length}, :]")
        if letter:
            name = letter.name or f"OneMatrix({letter.height}, 1)"
            name = FUNCTIONS[name].text(*letter.arguments) if letter.arguments else name
            factors.append(name + ".T" * letter.transposed)
        height = outer
    return "*".join(factors) or f"Identity({width})"
