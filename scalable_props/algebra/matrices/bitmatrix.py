"""Immutable matrices over GF(2), one bit for each entry."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, SupportsIndex, TypeGuard

import numpy as np
import sympy

from scalable_props.algebra import bits
from scalable_props.algebra.sizes import Size
from scalable_props.caching import cached_property
from scalable_props.errors import BadInput
from scalable_props.limits import reserve, ticking

if TYPE_CHECKING:
    from numpy.typing import DTypeLike


class Shaped(Protocol):
    """A matrix of any kind, of which only the sides are read."""

    @property
    def shape(self) -> tuple[Size, ...]: ...


@dataclass(frozen=True, repr=False)
class BitMatrix:
    """A binary matrix. Entry ``(i, j)`` is bit ``j`` of ``rows[i]``.

    >>> A = BitMatrix.read([[1, 1, 0], [0, 1, 1]])
    >>> A @ A.T, A.rank
    ([[0, 1], [1, 0]], 2)
    """

    rows: tuple[int, ...]
    width: int

    @classmethod
    def read(cls, source: Any) -> BitMatrix:
        """Copy nested lists, or a numpy, galois, scipy sparse or explicit sympy matrix."""
        if isinstance(source, BitMatrix):
            return source
        if isinstance(source, sympy.MatrixExpr) and source.free_symbols:
            raise BadInput(f"This needs an explicit matrix, and {source} is symbolic.")
        if getattr(type(source), "order", 2) != 2 and hasattr(type(source), "characteristic"):
            raise BadInput(f"The matrix is not binary: it is over {type(source).name}.")
        if hasattr(source, "tocoo"):
            return _from_sparse(source)
        if isinstance(source, sympy.MatrixBase):
            # Sympy multiplies explicit matrices at once, so they too are read mod 2.
            source = np.array(source.applyfunc(lambda x: x % 2 if x.is_Integer else x))
        array = two_dimensional(source)
        if array.size and not (array.dtype.kind in "bu" and array.max() <= 1):
            _check_binary(array)
        return cls(tuple(bits.from_array(array.real)), array.shape[1])

    @classmethod
    def identity(cls, size: int) -> BitMatrix:
        """The identity matrix."""
        reserve(size * size // 16, "An identity matrix")
        return cls(tuple(1 << i for i in range(size)), size)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return len(self.rows), self.width

    @cached_property
    def T(self) -> BitMatrix:
        """The transpose."""
        return BitMatrix(tuple(bits.transpose(self.rows, self.width)), len(self.rows))

    @cached_property
    def rank(self) -> int:
        """The rank over GF(2)."""
        return len(bits.echelon(self.rows))

    @property
    def weight(self) -> int:
        """The number of ones."""
        return sum(map(int.bit_count, self.rows))

    def entries(self) -> Iterator[tuple[int, int, int]]:
        """The row, column and value of each entry that is not zero."""
        return ((i, j, 1) for i, row in enumerate(self.rows) for j in bits.ones(row))

    def block(self, row: int, height: int, column: int, width: int) -> BitMatrix:
        """The submatrix of this height and width whose corner is at ``(row, column)``."""
        mask = (1 << width) - 1
        return BitMatrix(tuple(x >> column & mask for x in self.rows[row : row + height]), width)

    def __matmul__(self, other: BitMatrix) -> BitMatrix:
        if not isinstance(other, BitMatrix):
            return NotImplemented
        check_shapes(self, other, "multiply")
        return BitMatrix(tuple(bits.product(self.rows, other.rows)), other.width)

    def __add__(self, other: BitMatrix) -> BitMatrix:
        if not isinstance(other, BitMatrix):
            return NotImplemented
        check_shapes(self, other, "add")
        return BitMatrix(tuple(map(int.__xor__, self.rows, other.rows)), self.width)

    def __bool__(self) -> bool:
        return any(self.rows)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        reserve(len(self.rows) * self.width, "Unpacking this matrix")
        return bits.to_array(self.rows, self.width).astype(dtype or np.uint8, copy=False)

    def __repr__(self) -> str:
        return f"[{', '.join(repr(x.tolist()) for x in ticking(np.asarray(self), 16))}]"


def check_shapes(left: Shaped, right: Shaped, verb: str) -> None:
    """Raise unless the two matrices can be added or multiplied, as ``verb`` says."""
    if left.shape != right.shape if verb == "add" else left.shape[1] != right.shape[0]:
        raise BadInput(f"Cannot {verb} matrices of shapes {left.shape} and {right.shape}.")


def is_expression(source: object) -> TypeGuard[sympy.MatrixExpr]:
    """Whether ``source`` is a sympy matrix expression, and not an explicit sympy matrix."""
    return isinstance(source, sympy.MatrixExpr) and not isinstance(source, sympy.MatrixBase)


def two_dimensional(source: object) -> np.ndarray:
    """``source`` as a plain array with two axes, or an error that says why it is not one."""
    if isinstance(source, list | tuple):
        lengths = [len(row) if hasattr(row, "__len__") else None for row in source]
        for i, length in enumerate(lengths):
            if length != lengths[0]:
                raise BadInput(
                    f"The matrix is ragged: row 0 has {lengths[0] or 'no'} entries "
                    f"and row {i} has {length or 'none'}."
                )
    try:
        array = np.asarray(source)
    except ValueError as error:
        raise BadInput("The matrix is ragged: some of its entries are sequences.") from error
    if array.ndim != 2:
        raise BadInput(
            f"A matrix has two dimensions, rows and columns, but this {type(source).__name__} "
            f"has {array.ndim}."
        )
    return array


def _check_binary(array: np.ndarray) -> None:
    good = (array == 0) | (array == 1) if array.dtype.kind in "iufcO" else np.zeros(array.shape)
    if not good.all():
        i, j = np.unravel_index(np.argmin(good), array.shape)
        raise _not_binary(i, j, array.item(i, j))


def _not_binary(row: SupportsIndex, column: SupportsIndex, value: object) -> BadInput:
    shown = "NaN" if value != value else repr(value)
    return BadInput(f"The matrix is not binary: entry ({row}, {column}) is {shown}, not 0 or 1.")


def _from_sparse(source: Any) -> BitMatrix:
    if len(source.shape) != 2:
        raise BadInput(f"A matrix has two dimensions, but this one has shape {source.shape}.")
    height, width = map(int, source.shape)
    reserve(height * (width // 8 + 32), "This matrix, at one bit for each entry,")
    entries = source.tocoo(copy=True)
    entries.sum_duplicates()
    rows = [0] * height
    for i, j, value in zip(entries.row.tolist(), entries.col.tolist(), entries.data, strict=True):
        if value == 1:
            rows[i] |= 1 << j
        elif value != 0:
            raise _not_binary(i, j, value.item())
    return BitMatrix(tuple(rows), width)
