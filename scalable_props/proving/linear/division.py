"""Dividing one label by another, where that can be done by inspection."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from scalable_props.algebra import bits
from scalable_props.algebra.matrices import formulas, inverses
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.matrices.elements import Grid
from scalable_props.algebra.matrices.formulas import Formula, Matrix
from scalable_props.algebra.matrices.semirings import semiring_of
from scalable_props.algebra.sizes import ordered, tidy


def is_unit(label: Matrix) -> bool:
    """Whether a label is an identity matrix."""
    height, width = label.shape
    return bool(height == width and label == formulas.identity(height, semiring_of(label)))


def is_invertible(label: Matrix) -> bool:
    """Whether a label is known to be invertible without any hypothesis."""
    if isinstance(label, Formula) or not inverses.is_explicit(label):
        return inverses.of_multiple(label) is not None
    return label.shape[0] == label.shape[1] == inverses.rank(label)


def column_basis(matrix: BitMatrix | Grid) -> Matrix | None:
    """The injective ``F`` that makes a matrix of its reduced echelon form, if that differs."""
    if isinstance(matrix, BitMatrix):
        basis = bits.reduced_echelon(matrix.rows)
        columns = BitMatrix(tuple(matrix.T.rows[j] for j in basis), len(matrix.rows))
        return None if tuple(basis.values()) == matrix.rows else columns.T
    rows, transposed = inverses.echelon(list(map(list, matrix.rows)), matrix.semiring), matrix.T
    if tuple(map(tuple, rows.values())) == matrix.rows:
        return None
    return Grid(tuple(transposed.rows[j] for j in rows), matrix.semiring).T


def quotient(left: Matrix, product: Matrix) -> Matrix | None:
    """An ``X`` with ``left @ X == product``, if stripping a word from each term finds one."""
    (height, width), ring, blocks = left.shape, semiring_of(left), []
    for start, stop in pairwise(ordered({0, width, *formulas.row_cuts(left.T)})):
        size = tidy(stop - start)
        if not isinstance(block := left.block(0, height, start, size), Formula) or not block:
            return None
        lead, factor = max(block.weighted, key=lambda pair: (len(pair[0].letters), str(pair[0])))
        count, scale = len(lead.letters), ring.reciprocal(factor)
        if not count or lead.shifts[-1].length != size or scale is None:
            return None
        stripped = (
            (term.after(count - 1), ring.times(scale, x))
            for term, x in formulas.weighted(product)
            if (term.shifts[:count], term.letters[:count]) == (lead.shifts[:count], lead.letters)
        )
        rest = formulas.combine((lead.letters[-1].shape[1], product.shape[1]), stripped, ring)
        blocks.append(rest.block(lead.shifts[-1].row, size, 0, product.shape[1]))
    result: Matrix = formulas.vstack(*blocks)
    return result if left @ result == product else None


def multipliers(label: Matrix, target: Matrix | None) -> Iterator[Matrix]:
    """Matrices ``M`` for which ``M @ label`` is all of ``target``, or one of its terms."""
    if target == label:
        yield formulas.identity(label.shape[0], semiring_of(label))
    if isinstance(label, Formula) and isinstance(target, Formula):
        terms = sorted(target.weighted, key=lambda pair: str(pair[0]))
        singles = (formulas.combine(target.shape, [x], target.semiring) for x in terms)
        for part in target, *singles:
            if (found := quotient(label.T, part.T)) is not None:
                yield found.T


def weight(label: Matrix | None) -> int:
    """How many terms a label has; an explicit matrix is one."""
    return len(label.terms) if isinstance(label, Formula) else int(bool(label))
