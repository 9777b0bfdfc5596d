"""The rationals and the finite fields: their elements, and arrays over them."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import numpy as np
import sympy
from flint import fmpq, fmpq_mat
from sympy.polys import galoistools
from sympy.polys.domains import Domain
from sympy.polys.matrices import DomainMatrix

from scalable_props.algebra import bits
from scalable_props.algebra.matrices.semirings import Semiring
from scalable_props.algebra.substitution import NumberLike, as_number
from scalable_props.caching import cached_property, remembered
from scalable_props.errors import BadInput
from scalable_props.limits import need, tick, ticking

if TYPE_CHECKING:
    from galois import FieldArray
    from numpy.typing import DTypeLike

Element: TypeAlias = "sympy.Rational"
"""A sympy rational, or an ``int`` where it is whole."""

Exported: TypeAlias = "sympy.Matrix | FieldArray"
"""A matrix as users get it: sympy's over the rationals, and otherwise galois's."""

MOST_BITS = 256
"""The order of a finite field is at most two to this power."""

MOST_CASES = 256
"""A proof may go through the elements of a field that has at most this many."""


class Field:
    """What the kinds of field share. Equal fields are one object, which `named` finds."""

    name: str
    dtype: DTypeLike = object
    item_bytes = 100
    order: int | None = None

    def element(self, value: NumberLike | FieldArray) -> Element:
        """The canonical form of an element. Floats are taken only if they are whole."""
        if type(value) is not int:
            value = as_number(self.plain(value))
            if value.is_Float and not value % 1 and abs(value) < 2**53:
                value = sympy.Integer(value)
            if not value.is_Rational:
                raise BadInput(f"{value} is not in {self.name}: give an integer or a fraction.")
        return self._fraction(int(value.numerator), int(value.denominator))

    def _fraction(self, numerator: int, denominator: int) -> Element:
        raise NotImplementedError

    def plain(self, given: Any) -> Any:
        """Galois arrays, also inside lists, as their integers. They must be over this field."""
        if isinstance(given, list | tuple):
            return [x if type(x) is int else self.plain(x) for x in given]
        if not _is_galois(type(given)):
            return given
        if (other := field_of(type(given))) is not self:
            raise BadInput(f"Expected elements of {self.name}, not of {other.name}.")
        return np.asarray(given) if given.ndim else int(given)

    def add(self, a: Element, b: Element) -> Element:
        """The sum of two elements."""
        return self.element(a + b)

    def multiply(self, a: Element, b: Element) -> Element:
        """The product of two elements."""
        return self.element(a * b)

    def inverse(self, a: Element) -> Element:
        """The inverse of an element other than zero."""
        return self.element(sympy.S.One / a)

    def semiring(self) -> Semiring:
        """The field as coefficients. Sympy cannot work out polynomials in an extension."""
        elements = range(self.order) if self.order and self.order <= MOST_CASES else None
        polynomials = self.order != 2 and not isinstance(self, Extension)
        arithmetic = self.element, self.add, self.multiply
        return Semiring(self.name, *arithmetic, elements, polynomials, self.plain, self.inverse)

    def array(self, elements: Iterable[object]) -> np.ndarray:
        """An array that takes ``+``, ``-`` and ``*``, each to be followed by `reduce`."""
        return np.array(elements, self.dtype)

    def zeros(self, height: int, width: int) -> np.ndarray:
        """The array of zeros."""
        return self.array(np.zeros((height, width), np.uint8))

    def reduce(self, array: np.ndarray) -> np.ndarray:
        """The array with its entries back in canonical form."""
        return array

    def product(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """The product of two matrices."""
        raise NotImplementedError

    def echelon(self, array: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The non-zero rows of the reduced row echelon form, and the column of each pivot."""
        raise NotImplementedError

    def export(self, array: np.ndarray) -> Exported:
        """A copy of an array, as a sympy matrix or a galois array."""
        raise NotImplementedError

    def __reduce__(self) -> tuple[object, ...]:
        return named, (self.name,)


class Rationals(Field):
    """The rationals. FLINT works on arrays that are mostly full, and sympy on sparse ones."""

    name = "QQ"

    def _fraction(self, numerator: int, denominator: int) -> Element:
        return numerator if denominator == 1 else sympy.Rational(numerator, denominator)

    def array(self, elements: Iterable[object]) -> np.ndarray:
        array = np.array(elements, object)
        array[array != 0] = [sympy.QQ(x.numerator, x.denominator) for x in array[array != 0]]
        return array

    def zeros(self, height: int, width: int) -> np.ndarray:
        return np.zeros((height, width), object)

    def product(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        if _is_full(left) and _is_full(right):
            return _unpacked(_packed(left) * _packed(right))
        (a, left), (b, right) = (_sparse(x).clear_denoms(convert=True) for x in (left, right))
        return _dense((left * right).to_field() * sympy.QQ(1, a.element * b.element))

    def echelon(self, array: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if np.array_equal(array[:, : len(array)], np.identity(len(array), int)):
            return array, np.arange(len(array))
        lengths = _lengths(array) if _is_full(array) else []
        # FLINT would work with every entry as if it were as long as the longest.
        if lengths and max(lengths) < 32 + 4 * sum(lengths) / len(lengths):
            need(_REDUCING * array.size * min(array.shape) ** 2 * max(lengths))
            whole, rank = _packed(array).rref()
            rows = _unpacked(whole)[:rank]
            return rows, (rows != 0).argmax(1)
        reduced, pivots = _sparse(array).rref()
        return _dense(reduced)[: len(pivots)], np.array(pivots, int)

    def export(self, array: np.ndarray) -> sympy.Matrix:
        return _sparse(array).to_Matrix()


_REDUCING = 1e-10
"""About the seconds that FLINT takes for each entry, bit of an entry, and pair of pivots."""


def _is_full(array: np.ndarray) -> bool:
    return array.size > 256 and 8 * int(np.count_nonzero(array)) > array.size


def _lengths(array: np.ndarray) -> list[int]:
    return [int(x.numerator * x.denominator).bit_length() for x in ticking(array.flat) if x]


def _packed(array: np.ndarray) -> fmpq_mat:
    entries = ticking(array.ravel().tolist())
    exact = [x if type(x) is fmpq else fmpq(int(x.numerator), int(x.denominator)) for x in entries]
    return fmpq_mat(*array.shape, exact)


def _unpacked(matrix: fmpq_mat) -> np.ndarray:
    entries = matrix.entries()
    if sympy.QQ.dtype is not fmpq:
        entries = [sympy.QQ(int(x.p), int(x.q)) for x in ticking(entries)]
    return np.array(entries, object).reshape(matrix.nrows(), matrix.ncols())


def _sparse(array: np.ndarray) -> DomainMatrix:
    entries = {(int(i), int(j)): sympy.QQ(array[i, j]) for i, j in np.argwhere(array)}
    return DomainMatrix.from_dok(entries, array.shape, sympy.QQ)


def _dense(matrix: DomainMatrix) -> np.ndarray:
    array = np.zeros(matrix.shape, object)
    for place, value in matrix.to_dok().items():
        array[place] = value
    return array


class Finite(Field):
    """A finite field. ``galois`` is its array class, which takes seconds to import."""

    order: int

    @cached_property
    def galois(self) -> type[FieldArray]:
        raise NotImplementedError

    def export(self, array: np.ndarray) -> FieldArray:
        return self.galois(np.array(array))


class Prime(Finite):
    """The integers modulo a prime. Elimination is by blocks, so that BLAS does most of it."""

    def __init__(self, p: int) -> None:
        self.p, self.order, self.name = p, p, f"GF({p})"
        if p < 2**31:  # The product of two elements fits, with room to subtract it.
            self.dtype = np.int16 if p < 2**7 else np.int32 if p < 2**15 else np.int64
            self.item_bytes = 16

    @cached_property
    def galois(self) -> type[FieldArray]:
        import galois

        return galois.GF(self.p)

    def _fraction(self, numerator: int, denominator: int) -> int:
        if denominator % self.p == 0:
            raise BadInput(f"{numerator}/{denominator} divides by zero in {self.name}.")
        return numerator * pow(denominator, -1, self.p) % self.p

    def reduce(self, array: np.ndarray) -> np.ndarray:
        return array - array // self.p * self.p  # Numpy divides far faster than it takes %.

    def product(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        largest = left.shape[1] * (self.p - 1) ** 2
        for digits, real, whole in (24, np.float32, np.int32), (53, np.float64, np.int64):
            if largest < 2**digits:  # Then floats add up exactly.
                result = (left.astype(real) @ right.astype(real)).astype(whole)
                break
        else:
            result = left.astype(object) @ right.astype(object)
        return self.reduce(result).astype(self.dtype)

    def echelon(self, array: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        rows, pivots = self._eliminate(array)
        order = np.argsort(pivots)
        return rows[order], pivots[order]

    def _eliminate(self, array: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Reduce the top half, clear its pivots from the bottom half, and then the reverse."""
        if len(array) < 2:
            first = np.flatnonzero(array)[:1]
            if not len(first):
                return array[:0], first
            return self.reduce(array * pow(int(array[0, first[0]]), -1, self.p)), first
        tick()
        top, ours = self._eliminate(array[: len(array) // 2])
        bottom, theirs = self._eliminate(self._cleared(array[len(array) // 2 :], top, ours))
        return np.vstack([self._cleared(top, bottom, theirs), bottom]), np.hstack([ours, theirs])

    def _cleared(self, array: np.ndarray, rows: np.ndarray, pivots: np.ndarray) -> np.ndarray:
        factors = array[:, pivots]
        return self.reduce(array - self.product(factors, rows)) if factors.any() else array


class Binary(Prime):
    """GF(2), where products and elimination are quicker on rows packed into integers."""

    def reduce(self, array: np.ndarray) -> np.ndarray:
        return array & 1

    def product(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        rows = bits.product(bits.from_array(left), bits.from_array(right))
        return bits.to_array(rows, right.shape[1]).astype(self.dtype)

    def echelon(self, array: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        width = array.shape[1]
        basis = bits.reduced_echelon(bits.from_array(array[:, ::-1]))  # It pivots on the last bit.
        rows = bits.to_array(list(basis.values()), width)[::-1, ::-1]
        return rows.astype(self.dtype), width - 1 - np.array(list(basis), int)[::-1]


class Extension(Finite):
    """Polynomials modulo an irreducible one. As in galois, an element is their value at ``p``.

    A negative integer is the negative of an element. Fractions mean nothing here.
    """

    def __init__(self, p: int, modulus: tuple[int, ...]) -> None:
        self.p, self.modulus, degree = p, list(modulus), len(modulus) - 1
        self.order = p**degree
        powers = ["", "x", *(f"x^{i}" for i in range(2, degree + 1))][::-1]
        pairs = zip(modulus, powers, strict=True)
        terms = [x if c == 1 and x else f"{c}{x}" for c, x in pairs if c]
        self.name = f"GF({p}^{degree}) mod {' + '.join(terms)}"
        self.item_bytes = 16 if self.order < 2**31 else 100

    @cached_property
    def galois(self) -> type[FieldArray]:
        import galois

        modulus = galois.Poly(self.modulus, field=galois.GF(self.p))
        return galois.GF(self.p, len(self.modulus) - 1, irreducible_poly=modulus)

    def _fraction(self, numerator: int, denominator: int) -> int:
        if denominator != 1 or abs(numerator) >= self.order:
            raise BadInput(
                f"{sympy.Rational(numerator, denominator)} is not in {self.name}, whose elements "
                f"are numbered from 0 to {self.order - 1}."
            )
        return numerator if numerator >= 0 else self.multiply(self.p - 1, -numerator)

    def add(self, a: int, b: int) -> int:
        return self._apply(galoistools.gf_add, a, b)

    def multiply(self, a: int, b: int) -> int:
        return self._apply(galoistools.gf_mul, a, b)

    def inverse(self, a: int) -> int:
        result = 1
        for digit in f"{(self.order or 0) - 2:b}":
            result = self.multiply(self.multiply(result, result), a if digit == "1" else 1)
        return result

    def _apply(self, operation: Callable[..., list[int]], a: int, b: int) -> int:
        """Single elements go through sympy, since galois would first compile its arithmetic."""
        pair: Iterable[list[int]] = (
            sympy.ntheory.digits(x, self.p)[1:] if x else [] for x in (a, b)
        )
        whole = operation(*pair, self.p, sympy.ZZ)
        rest = galoistools.gf_rem(whole, self.modulus, self.p, sympy.ZZ)
        return sum(int(digit) * self.p**i for i, digit in enumerate(reversed(rest)))

    def array(self, elements: Iterable[object]) -> np.ndarray:
        return self.galois(np.array(elements, np.int64 if self.order < 2**63 else object))

    def zeros(self, height: int, width: int) -> np.ndarray:
        return self.galois.Zeros((height, width))

    def product(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        return left @ right if left.size and right.size else self.zeros(len(left), right.shape[1])

    def echelon(self, array: FieldArray) -> tuple[np.ndarray, np.ndarray]:
        if not array.size:
            return array[:0], np.zeros(0, int)
        need(2e-9 * array.size * min(array.shape))
        reduced = array.row_reduce()
        filled = np.asarray(reduced) != 0
        rank = int(filled.any(1).sum())
        return reduced[:rank], filled[:rank].argmax(1)


RATIONALS = Rationals()


@remembered
def _finite(p: int, modulus: tuple[int, ...]) -> Finite:
    return Extension(p, modulus) if modulus else Binary(p) if p == 2 else Prime(p)


def _is_galois(cls: object) -> bool:
    base = getattr(sys.modules.get("galois"), "FieldArray", ())  # A thread may be importing it.
    return isinstance(cls, type) and issubclass(cls, base)


def _check_order(p: int, degree: int) -> None:
    if degree > MOST_BITS or p**degree > 2**MOST_BITS:
        raise BadInput(f"A finite field may have at most 2^{MOST_BITS} elements.")


def field_of(given: Domain | type[FieldArray]) -> Field:
    """The field of ``sympy.QQ`` or of ``galois.GF(q)``."""
    if not _is_galois(given) or not given.order:
        if isinstance(given, type(sympy.QQ)):
            return RATIONALS
        raise BadInput(f"The field is sympy.QQ or galois.GF(q), not {given!r}.")
    _check_order(given.characteristic, given.degree)
    modulus = given.irreducible_poly.coeffs.tolist() if given.degree > 1 else ()
    field = _finite(int(given.characteristic), tuple(modulus))
    field.__dict__.setdefault("galois", given)
    return field


def of_order(p: int, degree: int) -> Finite:
    """The field with ``p ** degree`` elements, as ``galois.GF`` makes it by default."""
    if degree == 1:
        return _finite(p, ())
    import galois

    return cast(Finite, field_of(galois.GF(p, degree)))


def named(name: str) -> Field:
    """The field whose ``name`` this is. Nothing in the text is evaluated."""
    if name == RATIONALS.name:
        return RATIONALS
    unknown = BadInput(
        f"Unknown field {name[:80]!r}. A name is like QQ, GF(7) or GF(2^2) mod x^2 + x + 1."
    )
    match = re.fullmatch(r"GF\(([0-9]{1,80})(?:\)|\^([0-9]{1,3})\) mod ([0-9x^+ ]{1,9999}))", name)
    if match is None:
        raise unknown
    p, degree = int(match[1]), int(match[2] or 1)
    _check_order(p, degree)
    modulus = [0] * (degree + 1) if match[2] else []
    for text in match[3].split(" + ") if match[2] else ():
        term = re.fullmatch(r"([0-9]{0,80})(x(?:\^([0-9]{1,3}))?)?", text)
        if term is None or (power := int(term[3] or bool(term[2]))) > degree:
            raise unknown
        modulus[~power] = int(term[1] or 1)
    if not sympy.isprime(p) or modulus and (degree < 2 or modulus[0] != 1 or max(modulus) >= p):
        raise unknown
    if modulus and not galoistools.gf_irreducible_p(modulus, p, sympy.ZZ):
        raise BadInput(f"{name} is not a field: its polynomial has a factor.")
    if (field := _finite(p, tuple(modulus))).name != name:
        raise unknown
    return field
