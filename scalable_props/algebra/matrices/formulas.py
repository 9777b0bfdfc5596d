"""Symbolic matrices over a semiring, in a canonical form.

A formula is a sum of terms ``S0 A1 S1 ... Ak Sk``, each with a coefficient. Each ``A`` is a matrix
symbol, and each ``S`` is a `Shift`: a run of ones along a diagonal. Identities, blocks, slices and
explicit entries are all sums of shifts, so one product and one sum serve for them all.

The semiring is GF(2) unless one is given. Operations return an explicit matrix, a `BitMatrix` or
a `Grid`, as soon as no matrix symbol and no symbolic size is left.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, reduce
from operator import add, matmul
from typing import Any, TypeAlias, TypeVar, cast

import sympy

from scalable_props.algebra.matrices import strips
from scalable_props.algebra.matrices.bitmatrix import BitMatrix, check_shapes
from scalable_props.algebra.matrices.elements import (
    BITS,
    Arithmetic,
    Element,
    Grid,
    arithmetic_of,
    is_symbolic,
)
from scalable_props.algebra.matrices.products import (
    FUNCTIONS,
    ONES,
    Letter,
    Shift,
    Term,
    Weighted,
    absorb_ones,
    compose,
    factor_text,
    is_short,
    term_text,
)
from scalable_props.algebra.sizes import Size, symbols_of, tidy
from scalable_props.caching import cached_property
from scalable_props.limits import reserve, reserve_boxes


@dataclass(frozen=True, repr=False)
class Formula:
    """A symbolic matrix. Formulas that are ``==`` agree for all values of the symbols.

    ``coefficients`` has those that are not one, and `weighted` has every term with its own.
    """

    shape: tuple[Size, Size]
    terms: frozenset[Term]
    semiring: Arithmetic = field(default=BITS, hash=False)
    coefficients: frozenset[Weighted] = frozenset()

    @property
    def weighted(self) -> list[Weighted]:
        """Each term with its coefficient."""
        known, one = dict(self.coefficients), self.semiring.element(1)
        return [(term, known.get(term, one) if known else one) for term in self.terms]

    @property
    def polynomials(self) -> tuple[sympy.Expr, ...]:
        """The coefficients that have symbols."""
        if not self.semiring.polynomials:
            return ()
        inner = (x for term in self.terms for letter in term.letters for x in letter.arguments)
        own = (x for _, x in self.coefficients if is_symbolic(x))
        return *own, *(x for matrix in inner for x in getattr(matrix, "polynomials", ()))

    @cached_property
    def T(self) -> Binary:
        """The transpose."""
        return combine(self.shape[::-1], ((t.T, x) for t, x in self.weighted), self.semiring)

    @cached_property
    def free_symbols(self) -> set[sympy.Basic]:
        """The size symbols, the matrix symbols, and the symbols in its coefficients."""
        letters = {x for term in self.terms for x in term.letters if x.name and not x.arguments}
        matrices = {sympy.MatrixSymbol(x.name, x.height, x.width) for x in letters}
        return matrices | symbols_of(self.shape, *self.terms, self.polynomials)

    def block(self, row: Size, height: Size, column: Size, width: Size) -> Binary:
        """The submatrix of this height and width whose corner is at ``(row, column)``."""
        rows, columns = (
            Formula(shape, frozenset([Term((shift,))]), self.semiring)
            for shape, shift in (
                ((height, self.shape[0]), Shift(0, row, height)),
                ((self.shape[1], width), Shift(column, 0, width)),
            )
        )
        return rows @ self @ columns

    def __matmul__(self, other: Matrix) -> Binary:
        return _product(self, self.semiring.own(other))

    def __rmatmul__(self, other: Matrix) -> Binary:
        return _product(self.semiring.own(other), self)

    def __add__(self, other: Matrix) -> Binary:
        check_shapes(self, self.semiring.own(other), "add")
        if self.semiring.is_packed:  # Terms that cancel need not be put in order.
            return collect(self.shape, self.terms ^ terms_of(other))
        return combine(self.shape, self.weighted + weighted(other), self.semiring)

    __radd__ = __add__

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __repr__(self) -> str:
        """A sympy expression for the matrix."""
        texts = sorted(
            (term_text(t, *self.shape), factor_text(x, self.semiring)) for t, x in self.weighted
        )
        return " + ".join(factor + text for text, factor in texts) or f"ZeroMatrix{self.shape}"


Binary: TypeAlias = BitMatrix | Formula
"""A matrix over GF(2). A function that is given another semiring has a `Grid` for a `BitMatrix`."""

Matrix: TypeAlias = BitMatrix | Grid | Formula

_Matrix = TypeVar("_Matrix", bound=Matrix)


def _product(left: Matrix, right: Matrix) -> Binary:
    check_shapes(left, right, "multiply")
    ring, lefts, rights = arithmetic_of(left), weighted(left), weighted(right)
    reserve_boxes(len(lefts) * len(rights) // 10, "This symbolic product")
    products = (
        (Term((*a.shifts[:-1], middle, *b.shifts[1:]), a.letters + b.letters), ring.times(x, y))
        for a, x in lefts
        for b, y in rights
        if (middle := compose(a.shifts[-1], b.shifts[0]))
    )
    return combine((left.shape[0], right.shape[1]), products, ring)


def collect(shape: Sequence[Size], terms: Iterable[Term], ring: Arithmetic = BITS) -> Binary:
    """The canonical form of a sum of terms."""
    one = ring.element(1)
    return combine(shape, ((term, one) for term in terms), ring)


def combine(shape: Sequence[Size], terms: Iterable[Weighted], ring: Arithmetic) -> Binary:
    """The canonical form of a sum of terms with coefficients."""
    height, width = map(tidy, shape)
    alike: dict[tuple[tuple[Letter, ...], tuple[Size, ...]], list[tuple[strips.Box, Element]]] = (
        defaultdict(list)
    )
    for term, given in terms:
        for (shifts, letters), x in _normal(term, given, (height, width), ring):
            diagonals = tuple(tidy(s.column - s.row) for s in shifts)
            alike[letters, diagonals].append((tuple((s.row, s.row + s.length) for s in shifts), x))
    result = [
        (
            Term(
                tuple(
                    Shift(tidy(start), tidy(start + diagonal), tidy(stop - start))
                    for (start, stop), diagonal in zip(box, diagonals, strict=True)
                ),
                letters,
            ),
            x,
        )
        for (letters, diagonals), boxes in alike.items()
        for box, x in strips.summed(boxes, ring)
    ]
    is_written = is_short(height, width) and (
        ring.is_packed or height and width
    )  # A grid has rows.
    if is_written and not any(term.letters for term, _ in result):
        return _written(height, width, result, ring)
    if len(found := frozenset([term for term, _ in result])) < len(result):
        return combine(shape, result, ring)  # Two ends that were written differently are equal.
    return Formula((height, width), found, ring, frozenset([x for x in result if x[1] != 1]))


def _written(height: int, width: int, terms: list[Weighted], ring: Arithmetic) -> Binary:
    if ring.is_packed:
        rows = [0] * height
        for (((row, column, length),), _), _ in terms:
            for i in range(length):
                rows[row + i] ^= 1 << column + i
        return BitMatrix(tuple(rows), width)
    reserve(16 * height * width, f"A matrix over {ring.name} with all its entries")
    cells = [[ring.element(0)] * width for _ in range(height)]
    for (((row, column, length),), _), x in terms:
        for i in range(length):
            cells[row + i][column + i] = x
    return grid(map(tuple, cells), ring)


def grid(rows: Iterable[tuple[Element, ...]], ring: Arithmetic) -> Binary:
    """A `Grid`, typed as the `BitMatrix` whose place it takes: see `Binary`."""
    return cast(Binary, Grid(tuple(rows), ring))


def weighted(matrix: Matrix) -> list[Weighted]:
    """The terms of a formula, or the diagonal runs of an explicit matrix, with coefficients."""
    if isinstance(matrix, Formula):
        return matrix.weighted
    weight = matrix.weight if isinstance(matrix, BitMatrix) else sum(1 for _ in matrix.entries())
    reserve_boxes(weight, "Combining this matrix with a symbolic one")
    runs: dict[tuple[int, int, Element], int] = {}
    for i, j, x in matrix.entries():
        runs[i + 1, j + 1, x] = runs.pop((i, j, x), 0) + 1
    return [(Term((Shift(i - n, j - n, n),)), x) for (i, j, x), n in runs.items()]


def terms_of(matrix: Matrix) -> frozenset[Term]:
    """The terms of a matrix. Over GF(2), it is their sum."""
    return (
        matrix.terms if isinstance(matrix, Formula) else frozenset(t for t, _ in weighted(matrix))
    )


def scaled(factor: Element, matrix: _Matrix) -> _Matrix | Binary:
    """The matrix times an entry of its semiring."""
    if factor == 1:
        return matrix
    ring, terms = arithmetic_of(matrix), weighted(matrix) if factor != 0 else ()
    return combine(matrix.shape, ((term, ring.times(factor, x)) for term, x in terms), ring)


def symbol(name: str, height: Size, width: Size, ring: Arithmetic = BITS) -> Binary:
    """An unknown matrix."""
    shifts = Shift(0, 0, height), Shift(0, 0, width)
    return collect((height, width), [Term(shifts, (Letter(name, height, width),))], ring)


def applied(name: str, height: Size, width: Size, *arguments: Matrix) -> Formula:
    """The letter for a function at these arguments, which must be as it would keep them."""
    letter = Letter(name, height, width, False, arguments)
    term = Term((Shift(0, 0, height), Shift(0, 0, width)), (letter,))
    return Formula((height, width), frozenset([term]), arithmetic_of(arguments[0]))


def diagonal(height: Size, width: Size, shift: Shift, ring: Arithmetic = BITS) -> Binary:
    """The matrix of one shift."""
    return collect((height, width), [Term((shift,))], ring)


def identity(size: Size, ring: Arithmetic = BITS) -> Binary:
    """The identity matrix."""
    return diagonal(size, size, Shift(0, 0, size), ring)


def zeros(height: Size, width: Size, ring: Arithmetic = BITS) -> Binary:
    """The zero matrix."""
    return collect((height, width), [], ring)


def all_ones(height: Size, width: Size = 1, ring: Arithmetic = BITS) -> Binary:
    """The matrix of all ones."""
    if ring.is_packed and is_short(height, width):
        return BitMatrix(((1 << width) - 1,) * height, width)
    return symbol(ONES, height, 1, ring) @ symbol(ONES, width, 1, ring).T


def vstack(*matrices: Matrix) -> Binary:
    """The matrices, one above the other."""
    ring = arithmetic_of(matrices[0])
    for matrix in map(ring.own, matrices):
        check_shapes(matrix, Formula(matrices[0].shape[::-1], frozenset()), "multiply")
    height, width = tidy(sum(matrix.shape[0] for matrix in matrices)), matrices[0].shape[1]
    explicit = [matrix for matrix in matrices if not isinstance(matrix, Formula)]
    if len(explicit) == len(matrices):
        rows: tuple[Any, ...] = tuple(row for matrix in explicit for row in matrix.rows)
        return BitMatrix(rows, width) if ring.is_packed else grid(rows, ring)
    terms, top = [], 0
    for matrix in matrices:
        for ((first, *rest), letters), x in weighted(matrix):
            terms.append((Term((first._replace(row=first.row + top), *rest), letters), x))
        top += matrix.shape[0]
    return combine((height, width), terms, ring)


def hstack(*matrices: Matrix) -> Binary:
    """The matrices, side by side."""
    return vstack(*(matrix.T for matrix in matrices)).T


def oriented(matrix: _Matrix) -> _Matrix | Binary:
    """A one by one matrix is its own transpose: choose one way to write each of its terms."""
    if matrix.shape != (1, 1) or not isinstance(matrix, Formula):
        return matrix

    def preference(term: Term) -> tuple[int, int, str]:
        return term.depth, sum(letter.transposed for letter in term.letters), str(term)

    ring = matrix.semiring
    result: Binary = matrix
    for _ in range(1 + max((term.depth for term in matrix.terms), default=0)):
        turned = (
            (term.T if follows_transpose(term, (1, 1), ring, preference) else term, x)
            for term, x in weighted(result)
        )
        result = combine((1, 1), turned, ring)
    return result


def follows_transpose(
    term: Term, shape: Sequence[Size], ring: Arithmetic, order: Callable[[Term], tuple[object, ...]]
) -> bool:
    """Whether a square term comes after its transpose, which a law may write as several terms."""
    others = terms_of(collect(shape, [term.T], ring)) if term.depth else [term.T]
    return all(order(other) < order(term) for other in others)


def row_cuts(matrix: Matrix) -> set[Size]:
    """The rows at which the blocks of a formula begin and end, the two ends left out."""
    firsts = [term.shifts[0] for term in matrix.terms] if isinstance(matrix, Formula) else []
    return {tidy(s.row + end) for s in firsts for end in (0, s.length)} - {0, matrix.shape[0]}


def evaluate(
    formula: Matrix,
    size: Callable[[Size], Size],
    letter: Callable[[str, Size, Size], Matrix],
    coefficient: Callable[[Element], Element] = lambda x: x,
) -> Binary:
    """Rebuild a formula by ``size(n)``, ``letter(name, height, width)``, ``coefficient(x)``."""
    (rows, columns), ring = map(size, formula.shape), arithmetic_of(formula)
    parts = []

    def between(height: Size, width: Size, shift: Shift) -> list[Binary]:
        moved = Shift(*map(size, shift))
        return [] if height == width == moved.length else [diagonal(height, width, moved, ring)]

    for (shifts, letters), factor in weighted(formula):
        factors, height = [], rows
        for shift, x in zip(shifts, letters, strict=False):
            sides = size(x.height), size(x.width)
            if x.arguments:
                given = (evaluate(each, size, letter, coefficient) for each in x.arguments)
                value: Matrix = FUNCTIONS[x.name].value(*given)
            else:
                value = all_ones(*sides, ring) if x.name == ONES else letter(x.name, *sides)
            value = value.T if x.transposed else value
            factors += [*between(height, value.shape[0], shift), value]
            height = value.shape[1]
        factors += between(height, columns, shifts[-1])
        product = reduce(matmul, factors) if factors else identity(rows, ring)
        parts.append(scaled(coefficient(factor), product))
    return reduce(add, parts, zeros(rows, columns, ring))


def _normal(
    term: Term, factor: Element, shape: tuple[Size, Size], ring: Arithmetic
) -> list[Weighted]:
    """A term as a sum of terms that no law of its letters rewrites."""
    parts = absorb_ones(term, factor, ring)
    if not any(letter.arguments for letter in term.letters):
        return parts
    result: list[Weighted] = []
    for part, x in parts:
        rewritten = _by_a_law(part, shape, ring)
        result += [(part, x)] if rewritten is None else weighted(scaled(x, rewritten))
    return result


@lru_cache(maxsize=16384)
def _by_a_law(term: Term, shape: tuple[Size, Size], ring: Arithmetic) -> Matrix | None:
    laws = dict.fromkeys(FUNCTIONS[x.name].normal for x in term.letters if x.arguments)
    return next((new for law in laws if law and (new := law(term, shape, ring)) is not None), None)
