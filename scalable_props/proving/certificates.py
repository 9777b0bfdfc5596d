"""Reading conditions on matrices, and finding the certificates that the kernel asks for."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

import sympy

from scalable_props.algebra.entailment import Condition, entails, truth
from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.conditions import Equal, Injective, MatrixCondition
from scalable_props.algebra.matrices.semirings import GF2, Semiring
from scalable_props.algebra.sizes import symbols_of
from scalable_props.errors import BadInput, InvalidProof, Undetermined
from scalable_props.proving.linear.constraints import left_inverse
from scalable_props.proving.linear.hypotheses import Hypotheses
from scalable_props.rewriting.evidence import Inference, inferred
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.laws import Law
from scalable_props.rewriting.parameters import semirings_of
from scalable_props.rewriting.steps import Step
from scalable_props.syntax.bialgebra import all_matrices
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.theory import theory_of

Fact = TypeVar("Fact")


def read_conditions(facts: Iterable[Fact], *sides: Diagram) -> list[Fact | MatrixCondition]:
    """The facts, with those about matrices read over the semirings that the diagrams use."""
    found: list[Fact | MatrixCondition] = []
    for fact in facts:
        if isinstance(fact, sympy.Basic) and _has_matrices(fact):
            for part in sympy.And.make_args(fact):
                if not _has_matrices(part):
                    found.append(part)
                elif isinstance(part, sympy.Eq) and all(x.is_Matrix for x in part.args):
                    found.append(Equal(part.lhs, part.rhs, over=_semiring(part, sides)))
                else:
                    raise BadInput(
                        f"Cannot assume {part}. Of matrices, assume equations between two of "
                        "them, Injective, Surjective or Invertible."
                    )
        else:
            found.append(
                fact.over(_semiring(fact, sides)) if isinstance(fact, MatrixCondition) else fact
            )
    return found


def checked(facts: Sequence[Assumption]) -> tuple[Assumption, ...]:
    """Some assumptions, unless one is false or they plainly contradict one another."""
    for fact in facts:
        if fact is sympy.false:
            raise BadInput(
                "An assumption is false. Sympy makes False of an equation between matrices whose "
                "sides differ in shape, as when one is 0 and not a ZeroMatrix."
            )
        if not isinstance(fact, Law) and truth(fact) is False:
            raise BadInput(f"The assumption {fact} is false.")
    with suppress(Undetermined):
        Hypotheses.of(facts)
    return tuple(facts)


def _has_matrices(fact: sympy.Basic) -> bool:
    return bool(fact.has(sympy.MatrixExpr))


def _semiring(fact: object, sides: Sequence[Diagram]) -> Semiring:
    """That of its symbols in the diagrams, or else of their matrices, or else of the PROP's."""
    names = (x.name for x in symbols_of(fact) if x.is_Matrix)
    if rings := {ring for name in names for ring in semirings_of(name, *sides)}:
        if None in rings or len(rings) > 1:
            listed = " and ".join(sorted(x.name if x else "real numbers" for x in rings))
            raise BadInput(f"Cannot assume {fact}, whose matrices are read as {listed}.")
        return rings.pop() or GF2
    kinds = {node.box.kind for side in sides for node in side.net.nodes}
    known = (x for side in sides if side.theory for x in all_matrices(theory_of(side)))
    boxes = sorted(known, key=lambda x: x.name not in kinds)
    return boxes[0].bialgebra.semiring if boxes else GF2


def supported(step: Step, assumptions: Sequence[object]) -> Step:
    """The step, with a certificate for its conditions on matrices if one is needed and found."""
    wanted = [x for x in step.instance.conditions if isinstance(x, MatrixCondition)]
    if not wanted:
        return step
    with suppress(InvalidProof):
        facts = inferred(step.evidence, assumptions)
        if all(entails(facts, condition) for condition in wanted):
            return step
    evidence: list[Inference] = []
    with suppress(Undetermined):
        for condition in wanted:
            evidence += certificate(condition, assumptions) or ()
    found = replace(step, evidence=tuple(dict.fromkeys(evidence)))
    found.__dict__["instance"] = step.instance
    return found


def certificate(condition: Condition, assumptions: Sequence[object]) -> list[Inference] | None:
    """Inferences that lead from the assumptions to a condition, if some are found."""
    if entails(assumptions, condition):
        return []
    if isinstance(condition, Equal):
        known = Hypotheses.of(assumptions).equation(*condition.matrices)
        return None if known is None else known.evidence()
    if isinstance(condition, Injective) and condition.holds() is None:
        hypotheses, A = Hypotheses.of(assumptions), condition.injective
        if (L := left_inverse(hypotheses, A)) is not None:
            unit = formulas.identity(A.shape[1], condition.semiring)
            if known := hypotheses.equation(L @ A, unit):
                return [*known.evidence(), Inference("injective", (L, A))]
    return None
