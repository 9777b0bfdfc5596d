"""Parameters that differ from copy to copy of a big generator, and are not yet known."""

from __future__ import annotations

from collections.abc import Hashable
from functools import lru_cache
from typing import SupportsIndex

import sympy
from sympy.core.expr import AtomicExpr

from scalable_props.algebra.expressions import replaced
from scalable_props.algebra.literals import Parameter
from scalable_props.algebra.matrices.formulas import Formula, row_cuts
from scalable_props.algebra.sizes import Size, symbols_of, tidy


class Entry(AtomicExpr):
    """On copy ``i`` of a generator, entry ``start + i`` of a symbolic column.

    With ``is_bit`` the column is computed mod 2. Without, it is one matrix symbol whose
    entries are any real numbers.
    """

    is_commutative = True
    is_real = True
    is_number = False
    __slots__ = ("column", "is_bit", "start")
    column: Formula
    start: Size
    is_bit: bool

    def __new__(cls, column: Formula, start: Size = 0, is_bit: bool = True) -> Entry:
        self = super().__new__(cls)
        self.column, self.start, self.is_bit = column, tidy(start), is_bit
        return self

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[object, ...]:
        return Entry, (self.column, self.start, self.is_bit)

    def _hashable_content(self) -> tuple[Hashable, ...]:
        # Sympy orders these as well as comparing them, and two symbols may print alike.
        letters = sorted(str(term.letters) for term in self.column.terms)
        return (
            repr(self.column),
            str(letters),
            sympy.S(self.start),
            self.is_bit,
            _spelt(self.column),
        )

    @property
    def free_symbols(self) -> set[sympy.Basic]:
        return symbols_of(self.column, self.start)

    def _sympystr(self, printer: object) -> str:
        return f"({self.column!r})[{self.start}:]" if self.start else f"({self.column!r})[:]"

    _latex = _sympystr


@lru_cache(maxsize=16384)
def _spelt(column: Formula) -> str:
    """A text that tells a column from every other, with each of its symbols in full."""

    def spelt(part: object) -> str:
        if isinstance(part, Formula):
            return spelt(part.shape) + str(sorted(map(spelt, part.terms)))
        if isinstance(part, tuple):
            return f"({','.join(map(spelt, part))})"
        return str(
            sympy.srepr(part) if isinstance(part, sympy.Basic) else getattr(part, "rows", part)
        )

    return spelt(column)


def entries_of(data: object) -> list[Entry]:
    """The entries that a parameter mentions."""
    if not isinstance(data, sympy.Expr) or data.is_Number:
        return []
    return sorted(data.atoms(Entry), key=lambda entry: repr(entry.column))


def advance(data: Parameter, copies: Size) -> Parameter:
    """The parameter as it is seen ``copies`` further along the register."""
    moved = {x: Entry(x.column, x.start + copies, x.is_bit) for x in entries_of(data)}
    return replaced(data, moved) if moved else data


def narrowed(data: Parameter, copies: Size) -> Parameter:
    """The parameter as just so many copies see it. A function of columns is then one of slices."""
    blocks = {
        x: x.column.block(x.start, copies, 0, 1)
        for x in entries_of(data)
        if any(term.depth for term in x.column.terms)
    }
    new = {x: Entry(y) for x, y in blocks.items() if isinstance(y, Formula) and not row_cuts(y)}
    return replaced(data, new) if new else data
