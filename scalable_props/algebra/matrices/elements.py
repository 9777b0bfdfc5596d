"""The entries of matrices: their arithmetic in a semiring, and explicit grids of them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import chain
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeAlias, TypeVar

import numpy as np
import sympy

from scalable_props.algebra.expressions import expanded
from scalable_props.algebra.literals import verbatim
from scalable_props.algebra.matrices.bitmatrix import BitMatrix, check_shapes
from scalable_props.algebra.ranges import holds
from scalable_props.algebra.sizes import Size, at_most, symbols_of
from scalable_props.caching import cached_property
from scalable_props.errors import BadInput
from scalable_props.limits import ticking

if TYPE_CHECKING:
    from numpy.typing import DTypeLike

    from scalable_props.algebra.matrices.formulas import Matrix
    from scalable_props.algebra.matrices.semirings import MatrixLike

Element: TypeAlias = Any
"""What a semiring's ``element`` returns, or a polynomial in sympy symbols."""


_Matrix = TypeVar("_Matrix", bound="Matrix")

ELEMENT = sympy.Function("element")
"""In a sympy expression ``2`` is one plus one, and ``element(2)`` is the element of that name."""


@dataclass(frozen=True)
class Arithmetic:
    """The sums and products of a commutative semiring. `Semiring` describes the fields.

    It is all that a matrix knows of its semiring, which adds the ways to make one.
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

    is_packed: ClassVar[bool] = False
    """Whether the semiring is GF(2), where a `BitMatrix` takes the place of a `Grid`."""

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
        """Whether the semiring can subtract, and divide by all but zero."""
        if self.minus_one is None or not (self.elements or self.polynomials or self.inverse):
            return False
        samples = map(self.count, (2, 3, 5)) if self.polynomials or self.inverse else self.elements
        return all(x == 0 or self.reciprocal(x) is not None for x in samples or ())

    def as_field(self, what: str) -> Self:
        """The semiring, which ``what`` needs to be a field."""
        if not self.is_field:
            raise BadInput(f"{what} needs a field, and {self.name} is not known to be one.")
        return self

    def own(self, matrix: _Matrix) -> _Matrix:
        """The matrix, which must be over this semiring."""
        if (other := arithmetic_of(matrix)) is not self and other != self:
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


class PackedBits(Arithmetic):
    """The arithmetic of GF(2), whose explicit matrices are packed. All its instances are equal."""

    is_packed = True

    def __init__(self) -> None:
        super().__init__("GF(2)", as_bit, int.__xor__, int.__and__, (0, 1))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PackedBits)

    __hash__ = Arithmetic.__hash__

    def count(self, n: Size) -> int | None:
        is_odd = n % 2 if isinstance(n, int) else holds(n, "odd")
        return None if is_odd is None else int(is_odd)

    def number(self, value: sympy.Expr) -> int:
        if not value.is_Integer:
            raise BadInput(f"The matrix is not binary: it has the factor {value}.")
        return int(value % 2)

    def __reduce__(self) -> str:
        return "BITS"


def as_bit(value: Element) -> int:
    """An entry that must be 0 or 1."""
    if value not in (0, 1):
        raise BadInput(f"The matrix is not binary: it has the entry {value!r}, not 0 or 1.")
    return int(value)


BITS = PackedBits()


def arithmetic_of(matrix: Matrix) -> Arithmetic:
    """The arithmetic of the entries of a matrix."""
    if isinstance(matrix, BitMatrix):
        return BITS
    if not hasattr(matrix, "semiring"):
        raise BadInput(f"Read this {type(matrix).__name__} with Semiring.matrix first.")
    return matrix.semiring


@dataclass(frozen=True, repr=False)
class Grid:
    """An immutable explicit matrix over any semiring."""

    rows: tuple[tuple[Element, ...], ...]
    semiring: Arithmetic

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
        """The symbols in the grid's entries."""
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
