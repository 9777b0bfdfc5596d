"""The coefficients of matrix generators, and explicit matrices over them.

A symbolic matrix knows its semiring, so the methods that make one import its module late.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np
import sympy

from scalable_props.algebra.bitmatrix import BitMatrix, check_shapes, is_expression, two_dimensional
from scalable_props.algebra.expressions import expanded
from scalable_props.algebra.literals import verbatim
from scalable_props.algebra.ranges import holds
from scalable_props.algebra.sizes import Size, as_size, at_most, symbols_of
from scalable_props.caching import cached_property
from scalable_props.errors import BadInput
from scalable_props.limits import ticking

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike

    from scalable_props.algebra.formulas import Binary, Matrix

Element: TypeAlias = Any
"""What a semiring's ``element`` returns, or a polynomial in sympy symbols."""

MatrixLike: TypeAlias = "ArrayLike | sympy.MatrixExpr | sympy.MatrixBase | Matrix"
"""Nested lists, a numpy, galois or scipy sparse array, or a sympy matrix or matrix expression."""

_Matrix = TypeVar("_Matrix", bound="Matrix")

ELEMENT = sympy.Function("element")
"""In a sympy expression ``2`` is one plus one, and ``element(2)`` is the element of that name."""


@dataclass(frozen=True)
class Semiring:
    """A commutative semiring, whose zero and one are ``0`` and ``1``.

    ``element`` checks an entry and returns its hashable canonical form, or raises `BadInput`.
    Semirings are told apart by ``name``. The functions must pickle if diagrams are to.
    ``elements`` lists them all, if they are finitely many, so that a proof can go through them.
    Set ``polynomials`` if the elements are rationals, or integers modulo a prime, with their
    usual arithmetic: an entry may then be a polynomial in sympy symbols.
    ``inverse`` declares a field that has neither, by giving the inverse of each element but zero.
    ``plain``, if given, first turns an explicit matrix of some other library into an array.

    >>> import operator
    >>> naturals = Semiring("N", int, operator.add, operator.mul)
    >>> naturals.matrix([[1, 2]]) @ naturals.matrix([[3], [4]])
    [[11]]
    >>> A, B = naturals.symbol("A", 2, 3), BOOLEANS.symbol("B", 2, 3)
    >>> A + A, B + B
    (2*A, B)
    """

    name: str
    element: Callable[[Element], Element] = field(compare=False)
    add: Callable[[Element, Element], Element] = field(compare=False)
    multiply: Callable[[Element, Element], Element] = field(compare=False)
    elements: Sequence[Hashable] | None = field(default=None, compare=False)
    polynomials: bool = field(default=False, compare=False)
    plain: Callable[[MatrixLike], MatrixLike] | None = field(
        default=None, compare=False, repr=False
    )
    inverse: Callable[[Element], Element] | None = field(default=None, compare=False, repr=False)

    @cached_property
    def minus_one(self) -> Element | None:
        """The element that adds up to zero with one, if there is one."""
        return self._solution(-1, lambda x: self.add(x, self.element(1)) == 0)

    def reciprocal(self, value: Element) -> Element | None:
        """The inverse of an entry, if it is known to have one."""
        if value == 1 or value == 0 or is_symbolic(value):
            return value if value == 1 else None
        if self.inverse:
            return self.inverse(value)
        guess = sympy.S.One / value if self.polynomials else None
        return self._solution(guess, lambda x: self.multiply(x, value) == 1)

    @cached_property
    def is_field(self) -> bool:
        """Whether it can subtract, and divide by all but zero."""
        if self.minus_one is None or not (self.elements or self.polynomials or self.inverse):
            return False
        samples = map(self.count, (2, 3, 5)) if self.polynomials or self.inverse else self.elements
        return all(x == 0 or self.reciprocal(x) is not None for x in samples or ())

    def as_field(self, what: str) -> Semiring:
        """The semiring, which ``what`` needs to be a field."""
        if not self.is_field:
            raise BadInput(f"{what} needs a field, and {self.name} is not known to be one.")
        return self

    def matrix(self, source: MatrixLike) -> Matrix:
        """An immutable copy of an explicit matrix, or the reading of a sympy matrix expression.

        It has ``shape``, ``T``, ``block``, ``@`` and ``+``, and ``entries()`` if it is explicit.
        """
        from scalable_props.algebra import binary, formulas

        if isinstance(source, Grid | formulas.Formula):
            # Zero and one mean the same in every semiring.
            is_bits = isinstance(source, Grid) and all(x == 1 for _, _, x in source.entries())
            if source.semiring == self or not is_bits:
                return self.own(source)
        if is_expression(source):
            return binary.read_expression(source, self)
        source = self.plain(source) if self.plain else source
        array = two_dimensional(source.toarray() if hasattr(source, "toarray") else source)
        if isinstance(source, list | tuple) and array.dtype.kind == "f":
            array = np.array(source, object)  # Large integers would have become floats.
        values = array.tolist()
        try:
            read = {x: self.entry(x) for x in set().union(*values)}
        except TypeError as error:
            raise BadInput(f"The matrix has an entry that is not in {self.name}.") from error
        return Grid(tuple(tuple(map(read.__getitem__, row)) for row in values), self)

    def symbol(self, name: str, height: Size, width: Size) -> Matrix:
        """An unknown matrix."""
        if not (isinstance(name, str) and name):
            raise BadInput(f"The name of a matrix is a non-empty string, not {name!r}.")
        return self.matrix(sympy.MatrixSymbol(name, as_size(height), as_size(width)))

    def vstack(self, *matrices: Matrix) -> Matrix:
        """The matrices, one above the other."""
        from scalable_props.algebra import formulas

        return formulas.vstack(*map(self.own, matrices))

    def own(self, matrix: _Matrix) -> _Matrix:
        """The matrix, which must be over this semiring."""
        if (other := semiring_of(matrix)) is not self and other != self:
            raise BadInput(f"Expected a matrix over {self.name}, not one over {other.name}.")
        return matrix

    def entry(self, value: object) -> Element:
        """The canonical form of an element, or of a polynomial where those are allowed."""
        if not (self.polynomials and is_symbolic(value)):
            return self.element(value)
        if not _is_polynomial(value):
            raise BadInput(f"An entry over {self.name} is a polynomial, and {value} is not one.")
        terms = expanded(value).as_coefficients_dict().items()
        result = sympy.Add(*(self.element(factor) * monomial for monomial, factor in terms))
        return result if result.free_symbols else self.element(result)

    def plus(self, a: Element, b: Element) -> Element:
        """The sum of two entries."""
        is_open = self.polynomials and (is_symbolic(a) or is_symbolic(b))
        return self.entry(a + b) if is_open else self.add(a, b)

    def times(self, a: Element, b: Element) -> Element:
        """The product of two entries."""
        if a == 1 or b == 1:
            return b if a == 1 else a
        is_open = self.polynomials and (is_symbolic(a) or is_symbolic(b))
        return self.entry(a * b) if is_open else self.multiply(a, b)

    def count(self, n: Size) -> Element | None:
        """The sum of ``n`` ones, or ``None`` if ``n`` is a symbol and no entry says that."""
        total, one = self.element(0), self.element(1)
        if isinstance(n, int):
            for digit in f"{n:b}":
                total = self.add(total, total)
                total = self.add(total, one) if digit == "1" else total
            return total
        if self.add(one, one) == 1 and at_most(1, n):
            return one
        is_whole = _is_polynomial(n) and all(x.is_Integer for x in n.atoms(sympy.Number))
        return self.entry(n) if self.polynomials and is_whole else None

    def number(self, value: sympy.Expr) -> Element:
        """A factor in a sympy expression. An integer counts ones, since ``A + A`` is ``2*A``."""
        if self.polynomials:
            return self.entry(value)
        if value.is_Integer and value >= 0:
            return self.count(int(value))
        if value.func == ELEMENT and len(value.args) == 1 and value.args[0].is_number:
            return self.element(int(x) if (x := value.args[0]).is_Integer else x)
        if value.is_Add or value.is_Mul:
            return reduce(self.add if value.is_Add else self.multiply, map(self.number, value.args))
        if value.is_Pow and value.exp.is_Integer and 0 < value.exp <= 1000:
            return reduce(self.multiply, [self.number(value.base)] * int(value.exp))
        if value.is_Integer:
            found = self.minus_one
        elif value.is_Rational:
            below = self.count(value.q)
            found = self._solution(sympy.S.One / value.q, lambda x: self.multiply(x, below) == 1)
        else:
            found = None
        if found is None:
            raise BadInput(f"The matrix has the factor {value}, which is not in {self.name}.")
        return self.multiply(found, self.number(sympy.S(-value.p if value.q == 1 else value.p)))

    def read(self, value: object) -> Element | None:
        """The element that is written so, if there is one."""
        try:
            return self.element(value)
        except (TypeError, ValueError):
            return None

    def _solution(self, guess: object, is_right: Callable[[Element], bool]) -> Element | None:
        options = chain([self.read(guess)], self.elements or ())
        return next((x for x in options if x is not None and is_right(x)), None)


def is_symbolic(value: object) -> bool:
    """Whether an entry has symbols."""
    return isinstance(value, sympy.Expr) and not value.is_Number and bool(value.free_symbols)


def _is_polynomial(value: sympy.Expr) -> bool:
    if value.is_Pow:
        return bool(value.exp.is_Integer and value.exp > 0 and _is_polynomial(value.base))
    if value.is_Matrix or not value.is_commutative:
        return False
    is_compound = value.is_Add or value.is_Mul
    return (
        all(map(_is_polynomial, value.args)) if is_compound else value.is_Symbol or value.is_Number
    )


class _Bits(Semiring):
    """GF(2), whose explicit matrices are packed."""

    def matrix(self, source: MatrixLike) -> Binary:
        from scalable_props.algebra import binary

        return binary.as_binary(source)

    def count(self, n: Size) -> int | None:
        is_odd = n % 2 if isinstance(n, int) else holds(n, "odd")
        return None if is_odd is None else int(is_odd)

    def number(self, value: sympy.Expr) -> int:
        if not value.is_Integer:
            raise BadInput(f"The matrix is not binary: it has the factor {value}.")
        return int(value % 2)

    def __reduce__(self) -> str:
        return "GF2"


def _bit(value: Element) -> int:
    if value not in (0, 1):
        raise BadInput(f"The matrix is not binary: it has the entry {value!r}, not 0 or 1.")
    return int(value)


GF2: Semiring = _Bits("GF(2)", _bit, int.__xor__, int.__and__, (0, 1))
"""Bits, with exclusive or as the sum."""

BOOLEANS = Semiring("Booleans", _bit, int.__or__, int.__and__, (0, 1))
"""Bits, with inclusive or as the sum."""


def semiring_of(matrix: Matrix) -> Semiring:
    """What a matrix is over."""
    if isinstance(matrix, BitMatrix):
        return GF2
    if not hasattr(matrix, "semiring"):
        raise BadInput(f"Read this {type(matrix).__name__} with Semiring.matrix first.")
    return matrix.semiring


@dataclass(frozen=True, repr=False)
class Grid:
    """An immutable explicit matrix over any semiring."""

    rows: tuple[tuple[Element, ...], ...]
    semiring: Semiring

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return len(self.rows), len(self.rows[0]) if self.rows else 0

    @property
    def T(self) -> Grid:
        """The transpose."""
        return Grid(tuple(zip(*self.rows, strict=True)), self.semiring)

    @cached_property
    def polynomials(self) -> tuple[sympy.Expr, ...]:
        """The entries that have symbols."""
        entries = set().union(*self.rows) if self.semiring.polynomials else ()
        return tuple(filter(is_symbolic, entries))

    @property
    def free_symbols(self) -> set[sympy.Basic]:
        """The symbols in its entries."""
        return symbols_of(self.polynomials)

    def entries(self) -> Iterator[tuple[int, int, Element]]:
        """The row, column and value of each entry that is not zero."""
        return ((i, j, x) for i, row in enumerate(self.rows) for j, x in enumerate(row) if x != 0)

    def block(self, row: int, height: int, column: int, width: int) -> Grid:
        """The submatrix of this height and width whose corner is at ``(row, column)``."""
        rows = self.rows[row : row + height]
        return Grid(tuple(x[column : column + width] for x in rows), self.semiring)

    def __matmul__(self, other: Grid | BitMatrix) -> Grid:
        if not isinstance(other := self.semiring.own(other), Grid):
            return NotImplemented
        check_shapes(self, other, "multiply")
        ring, entries = self.semiring, set().union(*self.rows, *other.rows)
        if ring.polynomials and all(type(x) is int and abs(x) < 2**20 for x in entries):
            if 0 < self.shape[1] < 2**20:  # No sum overflows.
                left, right = (np.array(x.rows, np.int64) for x in (self, other))
                whole = ((row @ right).tolist() for row in ticking(left, 16))
                return Grid(tuple(tuple(map(ring.element, row)) for row in whole), ring)
        rights = [[(k, y) for k, y in enumerate(row) if y != 0] for row in other.rows]
        rows = [[ring.element(0)] * other.shape[1] for _ in self.rows]
        for i, j, x in ticking(self.entries(), 16):
            for k, y in rights[j]:
                rows[i][k] = ring.plus(rows[i][k], ring.times(x, y))
        return Grid(tuple(map(tuple, rows)), ring)

    def __add__(self, other: Grid | BitMatrix) -> Grid:
        if not isinstance(other := self.semiring.own(other), Grid):
            return NotImplemented
        check_shapes(self, other, "add")
        pairs = zip(self.rows, other.rows, strict=True)
        return Grid(tuple(tuple(map(self.semiring.plus, *pair)) for pair in pairs), self.semiring)

    def __rmatmul__(self, other: BitMatrix) -> Grid:
        return self.semiring.own(other) @ self

    __radd__ = __add__

    def __bool__(self) -> bool:
        return any(True for _ in self.entries())

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.rows, dtype)

    def __repr__(self) -> str:
        return repr(verbatim([list(row) for row in self.rows]))
