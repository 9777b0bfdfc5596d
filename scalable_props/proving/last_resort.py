"""How a strategy ends when its own method has failed: a counterexample, or else the search."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from scalable_props.errors import NoProof
from scalable_props.proving.proof import Proof
from scalable_props.rewriting.kernel import Assumption
from scalable_props.syntax.diagram import Diagram

if TYPE_CHECKING:
    from scalable_props.proving.prover import Prover


def last_resort(
    lhs: Diagram,
    rhs: Diagram,
    facts: tuple[Assumption, ...],
    limit: int | None,
    tried: str,
    counterexample: object = None,
    where: str = "",
) -> Proof:
    """Raise `NoProof` with a ``counterexample``, which ``where`` describes, or else search.

    If the search fails too, its error goes on to say what was ``tried`` before.
    """
    if counterexample is not None:
        failure = NoProof(f"There is no proof, because the equation is false {where}".strip() + ".")
        failure.counterexample = counterexample
        raise failure
    theory = cast("Prover", lhs.theory)
    rules = [rule for rule in theory.rules.values() if rule.is_searched]
    try:
        return theory.prove(lhs, rhs, facts, rules, limit, shorten=False)
    except NoProof as error:
        error.args = (f"{error} {tried}",)
        raise
