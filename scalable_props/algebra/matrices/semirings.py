"""The semirings that matrix generators are over, and the ways to make a matrix over one."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeAlias, cast

import numpy as np
import sympy

from scalable_props.algebra.matrices import binary, formulas
from scalable_props.algebra.matrices.bitmatrix import is_expression, two_dimensional
from scalable_props.algebra.matrices.elements import (
    Arithmetic,
    Grid,
    PackedBits,
    arithmetic_of,
    as_bit,
)
from scalable_props.algebra.matrices.formulas import Binary, Matrix
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.errors import BadInput

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

MatrixLike: TypeAlias = "ArrayLike | sympy.MatrixExpr | sympy.MatrixBase | Matrix"
"""Nested lists, a numpy, galois or scipy sparse array, or a sympy matrix or matrix expression."""


class Semiring(Arithmetic):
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

    def matrix(self, source: MatrixLike) -> Matrix:
        """An immutable copy of an explicit matrix, or the reading of a sympy matrix expression.

        It has ``shape``, ``T``, ``block``, ``@`` and ``+``, and ``entries()`` if it is explicit.
        """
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
        return formulas.vstack(*map(self.own, matrices))


class _Bits(PackedBits, Semiring):
    def matrix(self, source: MatrixLike) -> Binary:
        return binary.as_binary(source)

    def __reduce__(self) -> str:
        return "GF2"


GF2: Semiring = _Bits()
"""Bits, with exclusive or as the sum."""

BOOLEANS = Semiring("Booleans", as_bit, int.__or__, int.__and__, (0, 1))
"""Bits, with inclusive or as the sum."""


def semiring_of(matrix: Matrix) -> Semiring:
    """The semiring that a matrix is over."""
    ring = arithmetic_of(matrix)
    return GF2 if ring.is_packed else cast(Semiring, ring)
