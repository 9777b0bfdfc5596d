"""Side conditions on matrices: equations, and ranks."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
import sympy

from scalable_props.algebra.matrices import formulas, inverses, quadratic
from scalable_props.algebra.matrices.binary import as_binary
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.matrices.elements import Grid
from scalable_props.algebra.matrices.formulas import Formula, Matrix
from scalable_props.algebra.matrices.semirings import GF2, Semiring, semiring_of
from scalable_props.algebra.sizes import at_most, symbols_of
from scalable_props.algebra.substitution import Substitution
from scalable_props.caching import cached_property
from scalable_props.errors import BadInput


class MatrixCondition(ABC):
    """A statement about some matrices over one semiring."""

    _sources: tuple[object, ...] = ()
    """What it was read from, for as long as nobody has said over which semiring."""

    @property
    @abstractmethod
    def matrices(self) -> tuple[Matrix, ...]:
        """The matrices that the condition was made with."""

    @abstractmethod
    def holds(self) -> bool | None:
        """Whether the condition is true, or ``None`` if that depends on the symbols."""

    @property
    @abstractmethod
    def consequences(self) -> Sequence[MatrixCondition]:
        """The condition, and some that plainly follow from it."""

    def _read(self, over: Semiring | None, *sources: object) -> list[Matrix]:
        ring = over or next(
            (semiring_of(x) for x in sources if isinstance(x, Formula | Grid)), None
        )
        matrices = [(ring or GF2).matrix(source) for source in sources]
        if ring is None and not any(isinstance(x, BitMatrix) for x in sources):
            pairs = zip(sources, matrices, strict=True)
            self._sources = tuple(x if isinstance(x, sympy.Basic) else y for x, y in pairs)
        return matrices

    @property
    def semiring(self) -> Semiring:
        """The semiring of the condition's matrices."""
        return semiring_of(self.matrices[0])

    def over(self, ring: Semiring) -> MatrixCondition:
        """The condition as it reads over a semiring, unless it was made for a certain one."""
        if not self._sources or ring is GF2:
            return self
        plain = (np.asarray(x) if isinstance(x, BitMatrix) else x for x in self._sources)
        return type(self)(*plain, over=ring)  # type: ignore[call-arg]

    def given(self, values: Substitution) -> MatrixCondition:
        """The condition after a substitution."""
        return type(self)(*map(values, self.matrices))

    @property
    def free_symbols(self) -> set[sympy.Basic]:
        return symbols_of(self.matrices)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self.matrices))})"

    def __str__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(_brief, self.matrices))})"


def _brief(matrix: Matrix) -> str:
    height, width = matrix.shape
    is_long = not isinstance(matrix, Formula) and height * width > 64
    return f"a {height} by {width} matrix" if is_long else repr(matrix)


class Equal(MatrixCondition):
    """The condition that two matrices are equal. A sympy ``Eq`` of matrices is read as one."""

    def __init__(self, left: object, right: object, over: Semiring | None = None) -> None:
        self.left, self.right = self._read(over, left, right)
        if self.left.shape != self.right.shape:
            raise BadInput(
                f"The sides of {self} have the shapes {self.left.shape} and {self.right.shape}."
            )

    @property
    def matrices(self) -> tuple[Matrix, ...]:
        return self.left, self.right

    def holds(self) -> bool | None:
        if self.left == self.right:
            return True
        if all(map(inverses.is_explicit, self.matrices)):
            return False
        is_same = self.semiring is GF2 and not quadratic.with_plainest_bits(
            as_binary(self.left) + as_binary(self.right)
        )
        return is_same or None

    @cached_property
    def consequences(self) -> list[Equal]:
        return [self, Equal(self.left.T, self.right.T)]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Equal) and self.matrices in (other.matrices, other.matrices[::-1])

    def __hash__(self) -> int:
        return hash(frozenset(self.matrices))


class Injective(MatrixCondition):
    """The condition that ``x -> Ax`` is injective.

    That is ``over`` a given field, or else that of the PROP in which it is assumed, or GF(2).

    >>> Injective([[1], [1]]).holds(), Injective([[1, 1]]).holds()
    (True, False)
    """

    def __init__(self, A: object, over: Semiring | None = None) -> None:
        (self.matrix,) = self._read(over, A)
        self.semiring.as_field(type(self).__name__)

    @property
    def matrices(self) -> tuple[Matrix, ...]:
        return (self.matrix,)

    @property
    def injective(self) -> Matrix:
        """The matrix that the condition says is injective."""
        return self.matrix

    def holds(self) -> bool | None:
        matrix, ring = self.injective, self.semiring
        height, width = matrix.shape
        if not isinstance(matrix, Formula) and inverses.is_explicit(matrix):
            return inverses.rank(matrix) == width
        # A side may be zero for some sizes, as that of the slice from 1 to n is.
        is_ones = at_most(1, height) and matrix == formulas.all_ones(height, 1, ring)
        if is_ones or inverses.of_multiple(matrix) is not None:
            return True
        return False if at_most((height if matrix else 0) + 1, width) else None

    @cached_property
    def consequences(self) -> list[Injective]:
        """The condition, and what follows for the right factors of a product, and for squares."""
        found, ring = [self.injective], self.semiring
        for matrix in found:
            (height, width), terms = matrix.shape, getattr(matrix, "terms", ())
            new = [matrix.T] if height == width else []
            for term in terms if len(terms) == 1 else ():
                ends = enumerate(term.letters[:-1])
                new += [
                    formulas.collect((x.shape[1], width), [term.after(i)], ring) for i, x in ends
                ]
            found += [x for x in new if x not in found]
        return list(map(Injective, found))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Injective) and self.injective == other.injective

    def __hash__(self) -> int:
        return hash(self.injective)


class Surjective(Injective):
    """The condition that ``x -> Ax`` is surjective: its transpose is `Injective`.

    >>> Surjective([[1, 1]]).holds()
    True
    """

    @property
    def injective(self) -> Matrix:
        return self.matrix.T


class Invertible(Injective):
    """The condition that a square matrix is `Injective`, so that ``A.inv()`` is its inverse.

    >>> Invertible([[1, 1], [0, 1]]).holds()
    True
    """

    def __init__(self, A: object, over: Semiring | None = None) -> None:
        super().__init__(A, over)
        if self.matrix.shape[0] != self.matrix.shape[1]:
            raise BadInput(
                f"An invertible matrix is square, unlike one of shape {self.matrix.shape}."
            )
