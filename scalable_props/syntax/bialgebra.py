"""The matrix generator of a commutative bialgebra."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from discopy import monoidal

from scalable_props.algebra.matrices.elements import Element
from scalable_props.algebra.matrices.formulas import Formula, Matrix
from scalable_props.algebra.matrices.semirings import MatrixLike, Semiring
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.caching import cached_property
from scalable_props.errors import BadInput, Undetermined
from scalable_props.limits import reserve_boxes, tick, ticking
from scalable_props.syntax.boxes import Macro, MacroFamily
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.registers import Ty
from scalable_props.syntax.theory import Theory

TESTED_LEGS = 8
"""A comparison tests the nodes of a matrix that have up to this many legs on their wide side."""


@dataclass(frozen=True)
class Bialgebra:
    """A commutative bialgebra in a PROP, over a semiring. ``S.matrices`` makes matrices of it.

    ``copy(k)`` is a diagram of the PROP from one wire to ``k``, and ``add(k)`` from ``k`` to one,
    for every ``k >= 0``. They include any scalars that make the bialgebra laws hold on the nose.
    ``scale(a)`` multiplies a wire by an element other than 0 and 1, if the semiring has any.
    Set ``scales_all`` if it is right for 0 and 1 too, and takes a polynomial for its value: over
    a semiring with ``polynomials``, matrices may then have those as entries.
    Set ``real`` if the dagger of a matrix is that matrix with its legs bent round.
    """

    semiring: Semiring
    copy: Callable[[int], monoidal.Diagram]
    add: Callable[[int], monoidal.Diagram]
    scale: Callable[[Element], monoidal.Diagram] | None = None
    real: bool = False
    scales_all: bool = False


class Matrices:
    """The generator ``x -> Ax`` of a bialgebra: call it with ``A``, which has a row per output.

    A box keeps its matrix as ``data``. Its dagger is the backward matrix.
    """

    def __init__(self, theory: Theory, bialgebra: Bialgebra, name: str) -> None:
        self.theory, self.bialgebra, self.name = theory, bialgebra, name
        self.copy = lru_cache(1024)(self._copy)
        self.add = lru_cache(1024)(self._add)
        transpose: Callable[..., Macro] | None = Macro.dagger if bialgebra.real else None
        self._family = theory.add_macro(
            MacroFamily(theory, name, self._signature, self._expansion, self._parse, transpose)
        )

    def __call__(self, matrix: MatrixLike) -> Macro:
        return self._family(matrix)

    def rule_name(self, label: str) -> str:
        """The name of one of its rules, such as ``K``. Only ``Matrix`` has no prefix."""
        return label if self.name == "Matrix" else f"{self.name} {label}"

    @cached_property
    def colour(self) -> monoidal.Ty:
        """The colour that the matrices act on."""
        return self.bialgebra.copy(0).dom

    @property
    def definition(self) -> object:
        """Its semiring and its smallest nodes, which the laws of a bialgebra make the rest of."""
        ring, scale = self.bialgebra.semiring, self.bialgebra.scale
        nodes = [make(k) for make in (self.copy, self.add) for k in (0, 2)]
        if scale is None or ring.elements is None:
            return ring, nodes, scale
        return ring, nodes, [self.scale(x) for x in ring.elements if x not in (0, 1)]

    def _copy(self, k: int, size: Size = 1) -> Diagram:
        return self.theory.lift(self.bialgebra.copy(k), size)

    def _add(self, k: int, size: Size = 1) -> Diagram:
        return self.theory.lift(self.bialgebra.add(k), size)

    def _parse(self, source: MatrixLike) -> Matrix:
        matrix = self.bialgebra.semiring.matrix(source)
        if 0 in matrix.shape:
            raise BadInput(f"A matrix needs a row and a column, but its shape is {matrix.shape}.")
        if not self.bialgebra.scales_all and (held := getattr(matrix, "polynomials", ())):
            raise BadInput(f"The bialgebra does not set scales_all, so it cannot hold {held[0]}.")
        return matrix

    def _signature(self, matrix: Matrix) -> tuple[Ty, Ty]:
        cod, dom = (self.theory.wire(as_size(side), self.colour) for side in matrix.shape)
        return dom, cod

    def _expansion(self, matrix: Matrix) -> Diagram:
        """Copy each input, scale a copy for each entry that is not zero, and add along rows."""
        if isinstance(matrix, Formula):
            raise Undetermined(f"The matrix {matrix} is symbolic and has no expansion. Use subs.")
        theory, (height, width) = self.theory, matrix.shape
        weight = getattr(matrix, "weight", height * width)
        reserve_boxes(weight + 2 * (height + width), "Expanding this matrix")
        columns: list[list[tuple[int, Element]]] = [[] for _ in range(width)]
        for i, j, value in ticking(matrix.entries()):
            columns[j].append((i, value))
        scale = lru_cache(None)(self.scale)
        thin, build = theory.wire(1, self.colour), theory.builder(self._signature(matrix)[0])
        rows: list[list[int]] = [[] for _ in range(height)]
        for column, wire in zip(columns, build.add(theory.divide(*[thin] * width), 0), strict=True):
            tick()
            for (i, value), leg in zip(
                column, build.add(self.copy(len(column)), wire), strict=True
            ):
                rows[i] += (leg,) if value == 1 else build.add(scale(value), leg)
        sums = [build.add(self.add(len(row)), *row)[0] for row in ticking(rows, 16)]
        return build.finish(*build.add(theory.gather(*[thin] * height), *sums))

    def scale(self, value: Element) -> Diagram:
        """The diagram that multiplies one wire by an element."""
        if self.bialgebra.scale is None:
            raise BadInput(f"The bialgebra has no scale, so its matrices cannot hold {value}.")
        return self.theory.embed(self.bialgebra.scale(value))


def all_matrices(theory: Theory) -> list[Matrices]:
    """The matrix generators of a theory, oldest first."""
    owners = (getattr(family.parse, "__self__", None) for family in theory.macros.values())
    return [owner for owner in owners if isinstance(owner, Matrices)]


def matrices_of(box: Diagram) -> Matrices | None:
    """The generator that a box is a matrix of, if it is one."""
    owner = getattr(box.family.parse, "__self__", None) if isinstance(box, Macro) else None
    return owner if isinstance(owner, Matrices) else None
