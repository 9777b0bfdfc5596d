"""The equations that every scalable PROP has. Each function raises rather than give a false one."""

from __future__ import annotations

from collections.abc import Sequence

import sympy

from scalable_props.algebra.matrices.conditions import Equal
from scalable_props.algebra.matrices.formulas import Matrix
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.algebra.substitution import Substitution
from scalable_props.errors import BadInput
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.parameters import semirings_of
from scalable_props.syntax.boxes import Big, Junction, Macro
from scalable_props.syntax.diagram import Diagram, as_diagram, check_parallel
from scalable_props.syntax.registers import Register, Ty
from scalable_props.syntax.theory import Theory

Sides = tuple[Diagram, Diagram]

HOLE, EXPAND = "_", "expand"


def elimination(theory: Theory, parts: Sequence[Register | Ty]) -> Sides:
    """``E``: gathering and then dividing alike does nothing."""
    return theory.gather(*parts) >> theory.divide(*parts), theory.id(*parts)


def expansion(theory: Theory, parts: Sequence[Register | Ty]) -> Sides:
    """``P``: dividing and then gathering does nothing."""
    divider = theory.divide(*parts)
    return divider >> divider.dagger(), theory.id(divider.dom)


def rewiring(theory: Theory, before: Diagram, after: Diagram) -> Sides:
    """``R``: wire diagrams of one type are equal, if they have no swaps."""
    check_parallel(as_diagram(before, theory), after)
    if not all(isinstance(box, Junction) for box in before.boxes + after.boxes):
        raise BadInput("The rule R is for diagrams of dividers and gatherers, with no swaps.")
    return before, after


def definition(theory: Theory, box: Macro) -> Sides:
    """``expand``: a register-level generator is its expansion."""
    if not isinstance(as_diagram(box, theory), Macro):
        raise BadInput(f"Only a register-level generator expands, not {box}.")
    return box, box.expand()


def distribution(theory: Theory, kind: str, box: Big, sizes: Sequence[Size]) -> Sides:
    """A big generator of this kind is its parts, between dividers and gatherers."""
    if not isinstance(as_diagram(box, theory), Big) or box.kind != kind:
        raise BadInput(f"The rule distribute {kind} is for a big {kind}, not {box}.")
    return box, theory.zip(box.split(map(as_size, sizes)))


def congruence(
    theory: Theory, context: Diagram, A: Matrix, B: Matrix
) -> tuple[Diagram, Diagram, Equal]:
    """``equals``: equal matrices may stand for the symbol `HOLE` in any diagram."""
    condition = Equal(A, B)
    hole = sympy.MatrixSymbol(HOLE, *condition.left.shape)
    if set(semirings_of(HOLE, as_diagram(context, theory))) != {condition.semiring}:
        raise BadInput(f"The context must read the matrix {HOLE} over {condition.semiring.name}.")
    left, right = (context.substitute_all(Substitution({hole: x})) for x in condition.matrices)
    return left, right, condition


def scalars(theory: Theory, before: Diagram, after: Diagram) -> tuple[Graph, Graph]:
    """Two products of scalars with one value are equal, where both are defined."""
    left, right = (Graph.of(theory.id() @ as_diagram(side)) for side in (before, after))
    if left.links or right.links or left.boxes or right.boxes:
        raise BadInput("The rule scalars is for diagrams that hold nothing but scalars.")
    if not left.coefficient.equals(right.coefficient):
        raise BadInput(f"The scalars {before} and {after} are not known to be equal.")
    return left, right
