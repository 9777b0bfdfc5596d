"""The terms of symbolic matrices as words: their order, and where one lies in another."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.elements import Element
from scalable_props.algebra.matrices.formulas import Formula, Matrix, Term
from scalable_props.algebra.matrices.semirings import Semiring, semiring_of
from scalable_props.algebra.sizes import Size, ordered, tidy
from scalable_props.errors import Undetermined


class Word(NamedTuple):
    """One term of a matrix, without its coefficient."""

    term: Term
    shape: tuple[Size, Size]
    ring: Semiring

    @property
    def matrix(self) -> Matrix:
        """The term alone."""
        return formulas.collect(self.shape, [self.term], self.ring)

    def before(self, i: int) -> Matrix:
        """The factor on the left of letter ``i``."""
        shape = self.shape[0], self.term.letters[i].shape[0]
        return Formula(shape, frozenset([self.term.before(i)]), self.ring)

    def after(self, i: int) -> Matrix:
        """The factor on the right of letter ``i``."""
        shape = self.term.letters[i].shape[1], self.shape[1]
        return Formula(shape, frozenset([self.term.after(i)]), self.ring)

    def around(self, part: Word, i: int) -> tuple[Matrix, Matrix] | None:
        """``U`` and ``V`` such that this is ``U @ part @ V``, with the part at letter ``i``."""
        last = len(part.term.letters) - 1
        if self.term.letters[i : i + last + 1] != part.term.letters:
            return None
        U, V = self.before(i) @ part.before(0).T, part.after(last).T @ self.after(i + last)
        return (U, V) if U @ part.matrix @ V == self.matrix else None

    def overlaps(self, other: Word) -> Iterator[tuple[Matrix, Matrix]]:
        """Each ``U`` and ``V`` with ``self @ V == U @ other``, where this ends as that begins."""
        ours, theirs = self.term.letters, other.term.letters
        for count in range(1, min(len(ours) - 1, len(theirs)) + 1):
            if ours[-count:] == theirs[:count]:
                U = self.before(len(ours) - count) @ other.before(0).T
                V = self.after(len(ours) - 1).T @ other.after(count - 1)
                if (both := U @ other.matrix) and both == self.matrix @ V:
                    yield U, V


@lru_cache(maxsize=16384)
def order(term: Term) -> tuple[int, int, list[str], str]:
    """Greater terms are rewritten to lesser ones: first those with inverses, then long ones."""
    n_functions = sum(bool(letter.arguments) for letter in term.letters)
    return n_functions, len(term.letters), list(map(str, term.letters)), str(term.shifts)


def words(matrix: Matrix) -> list[tuple[Word, Element]]:
    """The terms of a matrix with their coefficients, greatest first."""
    terms = sorted(formulas.weighted(matrix), key=lambda pair: order(pair[0]), reverse=True)
    return [(Word(term, matrix.shape, semiring_of(matrix)), x) for term, x in terms]


def negative(matrix: Matrix) -> Matrix:
    """Minus a matrix over a field."""
    return formulas.scaled(semiring_of(matrix).minus_one, matrix)


def row_blocks(matrix: Matrix) -> list[Matrix]:
    """Matrices that each pick out one block of rows, as the symbols in a matrix cut it."""
    ring, height = semiring_of(matrix), matrix.shape[0]
    named = frozenset(x for x in getattr(matrix, "terms", ()) if x.letters)
    try:
        ends = ordered({0, height, *formulas.row_cuts(Formula(matrix.shape, named, ring))})
    except Undetermined:
        ends = [0, height]
    spans = ((start, tidy(stop - start)) for start, stop in pairwise(ends))
    return [formulas.diagonal(n, height, formulas.Shift(0, start, n), ring) for start, n in spans]
