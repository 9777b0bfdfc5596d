"""Diagonal matrices and entrywise products of columns of bits.

One letter serves for both: the diagonal matrix of the product of some columns, each a single term.
The product itself is that letter times the column of ones.
"""

from __future__ import annotations

from contextlib import suppress
from functools import reduce
from operator import add, matmul

from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.elements import Arithmetic, arithmetic_of
from scalable_props.algebra.matrices.formulas import (
    ONES,
    Binary,
    Formula,
    Letter,
    Matrix,
    Shift,
    Term,
)
from scalable_props.algebra.matrices.products import Function
from scalable_props.algebra.sizes import Size, at_most, larger, tidy
from scalable_props.errors import BadInput, Undetermined

DIAGONAL = "diagonal"


def diagonal_of(column: Matrix) -> Binary:
    """The matrix with a column on its diagonal.

    >>> u, v = (formulas.symbol(name, 10**6, 1) for name in "uv")
    >>> diagonal_of(u + v) @ v
    DiagMatrix(HadamardProduct(u, v))*OneMatrix(1000000, 1) + v
    """
    ring, (size, width) = arithmetic_of(column), column.shape
    if width != 1 or tuple(ring.elements or ()) != (0, 1):
        raise BadInput(
            "Diagonals and entrywise products are for columns of bits, and not for a "
            f"{size} by {width} matrix over {ring.name}."
        )
    parts: list[Binary] = [formulas.zeros(size, size, ring)]
    for ((row, start, length), *shifts), letters in formulas.terms_of(column):
        inner = Term((Shift(0, start, length), *shifts), letters)
        place = formulas.diagonal(size, length, Shift(row, 0, length), ring)
        parts.append(place @ _of_factors(_factors(inner, ring)) @ place.T)
    return reduce(add, parts)


def product(*columns: Matrix) -> Binary:
    """The entrywise product of some columns."""
    ones = formulas.all_ones(columns[0].shape[0], 1, arithmetic_of(columns[0]))
    return _diagonal_product(*columns) @ ones


def _diagonal_product(*columns: Matrix) -> Binary:
    return reduce(matmul, map(diagonal_of, columns))


def is_diagonal(letter: Letter) -> bool:
    """Whether a letter is a diagonal matrix."""
    return bool(letter.arguments) and letter.name == DIAGONAL


def _factors(term: Term, ring: Arithmetic) -> list[Matrix]:
    """The columns that a term with no gap in its rows is the product of."""
    names = [x.name for x in term.letters]
    if names == [DIAGONAL, ONES] and is_diagonal(term.letters[0]):
        if term.shifts[0].length == term.shifts[1].length == term.letters[0].height:
            return list(term.letters[0].arguments)
    return [formulas.collect((term.shifts[0].length, 1), [term], ring)]


def _of_factors(columns: list[Matrix]) -> Binary:
    """The diagonal matrix of a product of terms. A bit is its own square."""
    size, ring = columns[0].shape[0], arithmetic_of(columns[0])
    ones = formulas.all_ones(size, 1, ring)
    factors = sorted({formulas.oriented(x) for x in columns} - {ones}, key=repr)
    if size == 1 or not factors:
        return reduce(matmul, factors, formulas.identity(size, ring))
    if any(len(formulas.terms_of(x)) != 1 for x in factors):  # A law has made a sum of a term.
        return _diagonal_product(*factors)
    return formulas.applied(DIAGONAL, size, size, *factors)


def _normal(term: Term, shape: tuple[Size, Size], ring: Arithmetic) -> Matrix | None:
    """A term in a plainer form, if one of its diagonal letters allows that."""
    for i, letter in enumerate(term.letters):
        if is_diagonal(letter):
            with suppress(Undetermined):
                if (found := _sliced(term, i, shape, ring)) is not None:
                    return found
                if (found := _merged(term, i, shape, ring)) is not None:
                    return found
                mirror = len(term.letters) - 1 - i
                if (found := _merged(term.T, mirror, shape[::-1], ring)) is not None:
                    return found.T
    return None


def around(term: Term, i: int, j: int, shape: tuple[Size, Size], ring: Arithmetic) -> list[Formula]:
    """What stands before letter ``i`` of a term, and what after letter ``j``."""
    before, after = term.before(i), term.after(j)
    sides = (shape[0], term.letters[i].shape[0]), (term.letters[j].shape[1], shape[1])
    return [Formula(x, frozenset([y]), ring) for x, y in zip(sides, (before, after), strict=True)]


def at_waists(term: Term) -> list[Term]:
    """The factors of a term between its shifts of one entry: a column, some bits, and a row."""
    factors, start, first = [], 0, list[Shift]()
    for i, (row, column, length) in enumerate(term.shifts):
        if length == 1:
            shifts = *first, *term.shifts[start + len(first) : i], Shift(row, 0, 1)
            factors.append(Term(shifts, term.letters[start:i]))
            start, first = i, [Shift(0, column, 1)]
    return [*factors, Term((*first, *term.shifts[start + len(first) :]), term.letters[start:])]


def _sliced(term: Term, i: int, shape: tuple[Size, Size], ring: Arithmetic) -> Matrix | None:
    """Cut the diagonal letter ``i`` of a term down to the entries that both its shifts reach."""
    left, right, letter = term.shifts[i], term.shifts[i + 1], term.letters[i]
    if left.length == right.length == letter.height:
        return None
    start = larger(left.column, right.row)
    length = tidy(-larger(-left.column - left.length, -right.row - right.length) - start)
    if at_most(length, 0):
        return formulas.zeros(*shape, ring)
    if not at_most(1, length):
        return None
    place = formulas.diagonal(letter.height, length, Shift(start, 0, length), ring)
    before, after = around(term, i, i, shape, ring)
    middle = _diagonal_product(*(place.T @ column for column in letter.arguments))
    return (before @ place) @ middle @ (place.T @ after)


def _merged(term: Term, i: int, shape: tuple[Size, Size], ring: Arithmetic) -> Matrix | None:
    """A diagonal takes in the diagonal or the column that follows it."""
    letters, size, own = term.letters, term.letters[i].height, list(term.letters[i].arguments)
    if i + 1 == len(letters) or not term.shifts[i].length == term.shifts[i + 1].length == size:
        return None
    if is_diagonal(letters[i + 1]) and letters[i + 1].height == size:
        before, after = around(term, i, i + 1, shape, ring)
        return before @ _of_factors([*own, *letters[i + 1].arguments]) @ after
    j = next((j for j in range(i + 1, len(letters)) if term.shifts[j + 1].length == 1), None)
    if j is None:
        return None
    waist = term.shifts[j + 1]
    column = Term((*term.shifts[i + 1 : j + 1], Shift(waist.row, 0, 1)), letters[i + 1 : j + 1])
    before, after = around(term, i, j, shape, ring)
    rest, ones = after.block(waist.row, 1, 0, shape[1]), formulas.all_ones(size, 1, ring)
    if [x.name for x in column.letters] != [ONES]:
        return before @ (_of_factors([*own, *_factors(column, ring)]) @ ones) @ rest
    if len(own) == 1:
        return before @ own[0] @ rest
    for k, (factor,) in enumerate(map(formulas.terms_of, own)):
        head, *bits = at_waists(factor)
        if len(bits) > 1:  # A bit that multiplies one of the columns multiplies their product.
            own[k] = formulas.collect((size, 1), [head], ring)
            scalars = (formulas.collect((1, 1), [x], ring) for x in bits)
            return reduce(matmul, scalars, before @ product(*own)) @ rest
    return None


def _text(*columns: Matrix) -> str:
    text = ", ".join(map(repr, columns))
    return f"DiagMatrix({text if len(columns) == 1 else f'HadamardProduct({text})'})"


formulas.FUNCTIONS[DIAGONAL] = Function(_diagonal_product, _text, _normal, is_symmetric=True)
