"""Certificates for side conditions on matrices: short chains of inferences in linear algebra."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from scalable_props.algebra.entailment import entails
from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.conditions import Equal, Injective, MatrixCondition
from scalable_props.algebra.matrices.formulas import Matrix
from scalable_props.algebra.matrices.inverses import left_inverse
from scalable_props.algebra.matrices.semirings import semiring_of
from scalable_props.errors import InvalidProof
from scalable_props.limits import tick


class Inference(NamedTuple):
    """One of the `PRINCIPLES`, at some matrices."""

    name: str
    matrices: tuple[Matrix, ...]


def _combination(rest: Matrix, *parts: Matrix) -> Sequence[MatrixCondition]:
    """Each ``U, A, B, V`` with ``A = B`` adds ``UAV`` to one side and ``UBV`` to the other."""
    left, right, premises = rest, rest, []
    for U, A, B, V in zip(*(parts[i::4] for i in range(4)), strict=True):
        left, right = left + U @ A @ V, right + U @ B @ V
        premises.append(Equal(A, B))
    return *premises, Equal(left, right)


def _chain(A: Matrix, B: Matrix, C: Matrix) -> Sequence[MatrixCondition]:
    return Equal(A, B), Equal(B, C), Equal(A, C)


def _undoes(L: Matrix, A: Matrix) -> Equal:
    return Equal(L @ A, formulas.identity(A.shape[1], semiring_of(A)))


PRINCIPLES: dict[str, Callable[..., Sequence[MatrixCondition]]] = {
    "combination": _combination,
    "chain": _chain,
    "left inverse": lambda A: (Injective(A), _undoes(left_inverse(A), A)),
    "injective": lambda L, A: (_undoes(L, A), Injective(A)),
}
"""Each gives some premises, and last what follows from them."""


def inferred(evidence: Sequence[Inference], assumptions: Sequence[object]) -> Sequence[object]:
    """The assumptions, and what the inferences conclude. Raises if one lacks a premise."""
    facts = list(assumptions)
    for name, matrices in evidence:
        tick()
        *premises, conclusion = PRINCIPLES[name](*matrices)
        for premise in premises:
            if not entails(facts, premise):
                raise InvalidProof(f"its certificate relies on {premise}, which is not known")
        facts.append(conclusion)
    return facts
