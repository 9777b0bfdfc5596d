"""Square matrices of bits as quadratic forms ``x.Ax``: their diagonals and their triangles.

Two letters serve. One is the matrix ``L`` of ones below the diagonal, whose transpose is written
``L + I + 11'``. The other is the diagonal of a term, as a column.
"""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache, reduce
from itertools import pairwise, product
from operator import add, matmul
from typing import NamedTuple, cast

import sympy

from scalable_props.algebra.matrices import entrywise, formulas
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.matrices.elements import BITS, Arithmetic
from scalable_props.algebra.matrices.formulas import ONES, Binary, Formula, Matrix, Shift, Term
from scalable_props.algebra.matrices.products import EXPLICIT, Function
from scalable_props.algebra.sizes import Size, as_size, at_most, larger, ordered, tidy
from scalable_props.errors import BadInput, Undetermined
from scalable_props.limits import reserve

LOWER = "lower"
DIAGONAL_OF = "diagonal of"


class LowerOnes(sympy.MatrixExpr):
    """The ``n`` by ``n`` matrix of bits with ones below its diagonal, and zeros elsewhere.

    >>> LowerOnes(3).as_explicit().tolist()
    [[0, 0, 0], [1, 0, 0], [1, 1, 0]]
    """

    def __new__(cls, n: Size) -> LowerOnes:
        made: LowerOnes = super().__new__(cls, sympy.sympify(as_size(n)))
        return made

    @property
    def shape(self) -> tuple[Size, Size]:
        return self.args[0], self.args[0]

    def _entry(self, i: Size, j: Size, **options: object) -> sympy.Expr:
        return sympy.Piecewise((1, i > j), (0, True))


class Parts(NamedTuple):
    """A square matrix as ``kept + turned + turned.T``, plus ``C C.T`` for each ``C`` in ``roots``.

    Only ``kept`` and the column `linear` matter to ``x.Ax``.
    """

    kept: Binary
    turned: Binary
    roots: tuple[Binary, ...]

    @property
    def linear(self) -> Binary:
        """The ``d`` with ``x.Ax = x.(kept)x + d.x``: a bit is its own square."""
        sums = (root @ formulas.all_ones(root.shape[1]) for root in self.roots)
        return reduce(add, sums, formulas.zeros(self.kept.shape[0], 1))


@lru_cache(maxsize=1024)
def parts(matrix: Binary) -> Parts:
    """Take out the squares, and keep each other term or its transpose, whichever comes first."""
    shape, roots = matrix.shape, list[Binary]()
    kept: Binary = matrix
    turned = formulas.zeros(*shape)
    for _ in range(1 + max((term.depth for term in formulas.terms_of(matrix)), default=0)):
        terms = sorted(formulas.terms_of(kept), key=_order)
        later = {x for x in terms if formulas.follows_transpose(x, shape, BITS, _order)}
        squares = [root for x in terms if x not in later and (root := _root(x, shape))]
        if not later and not squares:
            break
        part = formulas.collect(shape, later)
        kept = reduce(add, (root @ root.T for root in squares), kept + part + part.T)
        turned, roots = turned + part, roots + squares
    return Parts(kept, turned, tuple(roots))


def _order(term: Term) -> tuple[int, str]:
    return term.depth, str(term)


def _root(term: Term, shape: tuple[Size, Size]) -> Binary | None:
    """A ``C`` such that ``C C.T`` is this term, plus perhaps some that come before it."""
    if not term.depth and term != term.T:
        return None
    half = (len(term.letters) + 1) // 2
    middle = term.shifts[half]._replace(column=0)
    first = Term((*term.shifts[:half], middle), term.letters[:half])
    root = formulas.collect((shape[0], middle.length), [first])
    is_square = max(formulas.terms_of(root @ root.T), key=_order, default=None) == term
    return root if is_square else None


def plainest(bit: Binary) -> Binary:
    """A one by one matrix as a polynomial in bits, which commute and are their own squares.

    >>> u, v = (formulas.symbol(name, 10**6, 1) for name in "uv")
    >>> plainest(v.T @ u @ u.T @ v + v.T @ v @ v.T @ u)
    OneMatrix(1000000, 1).T*v*u.T*v + u.T*v
    """
    while bit != (plainer := reduce(add, map(_plainer, formulas.terms_of(bit)), bit + bit)):
        bit = plainer
    return bit


def with_plainest_bits(matrix: Binary) -> Binary:
    """The matrix, with the one by one factor in the middle of each term in its `plainest` form."""
    (height, width), terms = matrix.shape, list[Term]()
    for term in formulas.terms_of(matrix):
        first, *others = entrywise.at_waists(term)
        if len(others) < 2:
            terms.append(term)
            continue
        column, row = (
            formulas.collect((height, 1), [first]),
            formulas.collect((1, width), others[-1:]),
        )
        bit = plainest(reduce(matmul, (formulas.collect((1, 1), [x]) for x in others[:-1])))
        terms += formulas.terms_of(column @ bit @ row)
    return formulas.collect(matrix.shape, terms)


@lru_cache(maxsize=4096)
def _plainer(term: Term) -> Binary:
    single = formulas.collect((1, 1), [term])
    if len(factors := entrywise.at_waists(term)) > 3:  # The first and the last have no letter.
        return reduce(matmul, sorted(set(map(_plainer, factors[1:-1])), key=repr))
    if (dot := _as_dot_product(term)) is not None:
        return dot
    root = _root(term, (1, 1))
    change = root and root @ (root.T + formulas.all_ones(root.shape[1]))
    return single + change if change else formulas.oriented(single)


def _as_dot_product(term: Term) -> Binary | None:
    """The sum of a product of columns as one of them dotted with the rest, if that is plainer."""
    if [x.name for x in term.letters] != [ONES, entrywise.DIAGONAL, ONES]:
        return None
    columns, size = term.letters[1].arguments, term.letters[1].height
    is_whole = len(columns) > 1 and term.shifts[1].length == term.shifts[2].length == size
    for i, column in enumerate(columns if is_whole else ()):
        dot = cast(Binary, BITS.own(column.T @ entrywise.product(*columns[:i], *columns[i + 1 :])))
        if all(_order(other) < _order(term) for other in formulas.terms_of(dot)):
            return dot
    return None


def lower_ones(size: Size) -> Binary:
    """The matrix with ones below its diagonal."""
    if isinstance(ones := formulas.all_ones(size), BitMatrix):
        reserve(size * size // 8, "A triangle of ones")
        return BitMatrix(tuple((1 << i) - 1 for i in range(size)), size)
    return formulas.applied(LOWER, size, size, ones)


def _lower_law(term: Term, shape: tuple[Size, Size], ring: Arithmetic) -> Matrix | None:
    """Write out the transpose of a triangle, and cut a slice of one into triangles and ones."""
    for i, letter in enumerate(term.letters):
        if letter.name == LOWER and letter.arguments:
            size, left, right = letter.height, term.shifts[i], term.shifts[i + 1]
            middle = None
            if letter.transposed:
                middle = lower_ones(size) + formulas.identity(size) + formulas.all_ones(size, size)
            elif not left.length == right.length == size:
                with suppress(Undetermined):
                    middle = _in_blocks(size, left.column, left.length, right.row, right.length)
            if middle is not None:
                before, after = entrywise.around(term, i, i, shape, ring)
                return before @ middle @ after
    return None


def _in_blocks(size: Size, row: Size, height: Size, column: Size, width: Size) -> Binary | None:
    """The triangle, cut at the ends of a slice. ``None`` if some block may be empty."""
    ends = ordered({0, size, row, tidy(row + height), column, tidy(column + width)})
    spans = [(start, tidy(stop - start)) for start, stop in pairwise(ends)]
    if len(spans) < 2 or not all(at_most(1, length) for _, length in spans):
        return None
    total = formulas.zeros(size, size)
    for (i, (top, m)), (j, (left, n)) in product(enumerate(spans), repeat=2):
        if i >= j:
            block = lower_ones(m) if i == j else formulas.all_ones(m, n)
            total += _placed(size, top, m) @ block @ _placed(size, left, n).T
    return total


def _placed(size: Size, start: Size, length: Size) -> Binary:
    return formulas.diagonal(size, length, Shift(start, 0, length))


def diagonal(matrix: Matrix) -> Binary:
    """The diagonal of a square matrix of bits, as a column.

    >>> U, v = formulas.symbol("U", 10**6, 10**6), formulas.symbol("v", 10**6, 1)
    >>> diagonal(U.T + v @ v.T)
    DiagonalOf(U) + v
    """
    bits = BITS.own(matrix)
    if bits.shape[0] != bits.shape[1]:
        raise BadInput(
            f"Only a square matrix has its diagonal read, not one of shape {bits.shape}."
        )
    if isinstance(bits, BitMatrix):
        return BitMatrix(tuple(row >> i & 1 for i, row in enumerate(bits.rows)), 1)
    if isinstance(size := bits.shape[0], int) and size <= EXPLICIT:
        return formulas.vstack(*(formulas.oriented(bits.block(i, 1, i, 1)) for i in range(size)))
    found = parts(bits)
    columns = (_diagonal(term, size) for term in formulas.terms_of(found.kept))
    return reduce(add, columns, found.linear)


def _diagonal(term: Term, size: Size) -> Binary:
    (first, *_), last, letters = term.shifts, term.shifts[-1], term.letters
    single = Formula((size, size), frozenset([term]))
    if all(map(entrywise.is_diagonal, letters)):
        offset = tidy(sum(shift.column - shift.row for shift in term.shifts))
        if at_most(1, offset) or at_most(offset, -1):
            return formulas.zeros(size, 1)
    with suppress(Undetermined):
        if at_most(first.row + first.length, last.column) or at_most(
            last.column + last.length, first.row
        ):
            return formulas.zeros(size, 1)
        start = larger(first.row, last.column)
        length = tidy(-larger(-first.row - first.length, -last.column - last.length) - start)
        if length != size and at_most(1, length):
            return _placed(size, start, length) @ diagonal(
                single.block(start, length, start, length)
            )
    if letters and first.length == last.length == size:
        if (found := _of_word(term, size)) is not None:
            return found
    return formulas.applied(DIAGONAL_OF, size, 1, single)


def _of_word(term: Term, size: Size) -> Binary | None:
    """The diagonal of a term that has all its rows and columns, if its letters show it."""
    shifts, letters = term
    if len(factors := entrywise.at_waists(term)) > 1:
        column, row = (formulas.collect((size, 1), [x]) for x in (factors[0], factors[-1].T))
        bits = (formulas.collect((1, 1), [x]) for x in factors[1:-1])
        return reduce(matmul, bits, entrywise.product(column, row))
    for i, word in (0, term.after(0)), (-1, term.before(len(letters) - 1)):
        if entrywise.is_diagonal(letters[i]) and letters[i].height == size:
            rest = diagonal(formulas.collect((size, size), [word]))
            return entrywise.product(*letters[i].arguments, rest)
    height, start = letters[0].shape[0], shifts[0].column
    if (letters[-1].shape[1], shifts[-1].row) != (height, start):
        return None
    if height != size:  # It is a block on the diagonal of a longer term.
        whole = Shift(0, 0, height)
        longer = formulas.collect((height, height), [Term((whole, *shifts[1:-1], whole), letters)])
        if len(formulas.terms_of(longer)) == 1 and not term.depth:
            return diagonal(longer).block(start, size, 0, 1)
    is_triangle = len(letters) == 1 and letters[0].name == LOWER and letters[0].arguments
    return formulas.zeros(size, 1) if is_triangle else None


def _diagonal_law(term: Term, shape: tuple[Size, Size], ring: Arithmetic) -> Matrix | None:
    """One entry of a diagonal is an entry of its matrix."""
    for i, letter in enumerate(term.letters):
        if letter.name == DIAGONAL_OF and letter.arguments:
            rows = term.shifts[i + letter.transposed]
            if rows.length == 1:
                at, (matrix,) = rows.row if letter.transposed else rows.column, letter.arguments
                column = _placed(letter.height, at, 1) @ diagonal(matrix.block(at, 1, at, 1))
                before, after = entrywise.around(term, i, i, shape, ring)
                return before @ (column.T if letter.transposed else column) @ after
    return None


formulas.FUNCTIONS[LOWER] = Function(
    lambda ones: lower_ones(ones.shape[0]), lambda ones: f"LowerOnes({ones.shape[0]})", _lower_law
)
formulas.FUNCTIONS[DIAGONAL_OF] = Function(diagonal, "DiagonalOf({!r})".format, _diagonal_law)
