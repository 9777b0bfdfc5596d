"""Positions in a register: sums of sizes, kept as sets of terms.

Sympy sorts and rebuilds a whole sum to add one term to it. The difference of two neighbouring
positions is here a difference of sets, so a register with many symbolic parts is cheap to cut.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cmp_to_key, lru_cache
from typing import TypeAlias

import sympy

from scalable_props.algebra import sizes
from scalable_props.algebra.ranges import is_size_symbol
from scalable_props.algebra.sizes import Size

_Counts = dict[sympy.Expr, int | sympy.Rational]


@dataclass(frozen=True, slots=True)
class Symbolic:
    """A position with symbols in it: each term of its expanded form, with its coefficient.

    They are held both as a set and as a mapping. If it ``is_linear``, each term is 1 or a size.
    """

    pairs: frozenset[tuple[sympy.Expr, int | sympy.Rational]]
    counts: _Counts = field(compare=False)
    is_linear: bool = field(compare=False)

    def __add__(self, other: Position) -> Position:
        small, large = sorted([self, _symbolic(other)], key=lambda x: len(x.pairs))
        return _sum(large, small, 1) if other else self

    def __sub__(self, other: Position) -> Position:
        theirs = _symbolic(other)
        if 2 * len(rest := theirs.pairs - self.pairs) + 1 < len(theirs.pairs):
            ours = self.pairs - theirs.pairs  # They share most terms, which cancel at once.
            first = Symbolic(ours, dict(ours), self.is_linear)
            return _sum(first, Symbolic(rest, dict(rest), theirs.is_linear), -1)
        return _sum(self, theirs, -1) if other else self

    def __rsub__(self, other: int) -> Position:
        return _symbolic(other) - self

    __radd__ = __add__


Position: TypeAlias = int | Symbolic


def position(size: Size) -> Position:
    """The position that is this many wires from the start."""
    return size if isinstance(size, int) else _read(size)


@lru_cache(maxsize=4096)
def _read(size: sympy.Expr) -> Position:
    counts = {x: _whole(y) for x, y in sympy.S(sizes.tidy(size)).as_coefficients_dict().items()}
    is_linear = all(term == 1 or is_size_symbol(term) for term in counts)
    return _sum(_symbolic(0), Symbolic(frozenset(counts.items()), counts, is_linear), 1)


def size_at(place: Position) -> Size:
    """The inverse of `position`."""
    return place if isinstance(place, int) else sympy.Add(*(x * y for x, y in place.pairs))


def _symbolic(place: Position) -> Symbolic:
    if isinstance(place, Symbolic):
        return place
    counts = {sympy.S.One: place} if place else {}
    return Symbolic(frozenset(counts.items()), counts, True)


def _whole(count: int | sympy.Rational) -> int | sympy.Rational:
    return count if type(count) is int or count != int(count) else int(count)


def _sum(ours: Symbolic, theirs: Symbolic, sign: int) -> Position:
    counts = ours.counts.copy()
    for term, count in theirs.pairs:
        if after := counts.pop(term, 0) + sign * count:
            counts[term] = after if type(after) is int else _whole(after)
    if len(counts) > 1 or counts.keys() - {sympy.S.One}:
        if len(theirs.pairs) > 4:
            pairs = frozenset(counts.items())
        else:  # Hash only the few terms that change.
            old, new = ({(x, y[x]) for x in theirs.counts if x in y} for y in (ours.counts, counts))
            pairs = ours.pairs - old if old else ours.pairs
            pairs = pairs | new if new else pairs
        return Symbolic(pairs, counts, ours.is_linear and theirs.is_linear)
    return counts.get(sympy.S.One, 0)


def compare(left: Position, right: Position) -> int:
    """The sign of ``left - right``. Raises `Undetermined` if it depends on the symbols."""
    if isinstance(gap := left - right, int):
        return (gap > 0) - (gap < 0)
    if gap.is_linear and (min(counts := gap.counts.values()) > 0 or max(counts) < 0):
        return 1 if max(counts) > 0 else -1  # Every term is positive.
    return sizes.compare(size_at(left), size_at(right))


def ordered(places: Iterable[Position]) -> list[Position]:
    """Distinct positions, in increasing order."""
    listed = list(places)
    is_concrete = all(isinstance(x, int) for x in listed)
    return sorted(listed, key=None if is_concrete else cmp_to_key(compare))  # type: ignore[type-var,arg-type]
