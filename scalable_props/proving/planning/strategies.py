"""A strategy: the tactics of one calculus, and what every calculus does when those fail."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from copy import copy
from typing import TYPE_CHECKING, cast

from scalable_props.errors import BadInput, InvalidProof, NoProof, TooLarge, Undetermined
from scalable_props.proving.planning.fallbacks import by_assumed_rules, last_resort
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tacticals import Tactic, as_tactic
from scalable_props.proving.proof import Proof
from scalable_props.proving.refuting.judging import shown
from scalable_props.rewriting.kernel import Assumption
from scalable_props.syntax.diagram import Diagram

if TYPE_CHECKING:
    from scalable_props.proving.prover import Prover

Method = Callable[[Diagram, Diagram, tuple[Assumption, ...], int | None], Proof]
"""A strategy as one function of the two sides, the assumptions and the limit."""


class Strategy(list[Callable[[Goal], object]]):
    """The tactics that ``S.prove`` tries in turn, each on a fresh copy of the goal.

    If none makes the sides meet, they are tried on each goal that ``assumed(goal)`` makes with the
    assumed rules. Then come a counterexample, the costly tactics, and the general search, which
    looks at ``limit`` diagrams unless `prove` is given a limit.

    >>> from szx import SZX
    >>> print(SZX.strategy)
    <Strategy: block elimination, promises, assumed rules, counterexample, small tables, search>
    """

    def __init__(
        self,
        tactics: Iterable[Callable[[Goal], object]] = (),
        limit: int | None = None,
        assumed: Callable[[Goal], Iterable[Goal]] = by_assumed_rules,
    ) -> None:
        super().__init__(map(as_tactic, tactics))
        self.limit, self.assumed = limit, assumed

    def __call__(
        self, lhs: Diagram, rhs: Diagram, assumptions: tuple[Assumption, ...], limit: int | None
    ) -> Proof:
        theory = cast("Prover", lhs.theory or rhs.theory)
        facts = theory.spiders.facts(assumptions) if theory.spiders else assumptions
        (cheap, costly), start = self._by_cost(), Goal.of(lhs, rhs, facts)
        tried: dict[str, str] = {}
        if proof := _first_proof(cheap, start, tried):
            return proof
        for goal in self.assumed(start) if cheap else ():
            if proof := _first_proof(cheap, goal, tried):
                return proof
        found = theory.judge.refute(lhs, rhs, facts)
        if found is None and (proof := _first_proof(costly, start, tried)):
            return proof
        report = f"Before that, it tried {', '.join(tried.values()) or 'no tactic'}. "
        report += "No small instance that was tried is a counterexample."
        limit = self.limit if limit is None else limit
        return last_resort(lhs, rhs, facts, limit, report, found, shown(found))

    def __repr__(self) -> str:
        cheap, costly = self._by_cost()
        stages = *cheap, "assumed rules", "counterexample", *costly, "search"
        return f"<Strategy: {', '.join(map(str, stages))}>"

    def _by_cost(self) -> tuple[list[Tactic[Goal]], list[Tactic[Goal]]]:
        tactics = list(map(as_tactic, self))
        return [x for x in tactics if not x.is_costly], [x for x in tactics if x.is_costly]


def as_method(new: object, old: Method | None) -> Method | None:
    """What ``S.strategy = new`` means. A plain list changes only the tactics of a `Strategy`."""
    tactics = [new] if isinstance(new, Tactic) else new
    if tactics is None or callable(tactics):
        return tactics
    if not isinstance(tactics, list | tuple):
        raise BadInput(f"A strategy is a list of tactics, a function or None, not {new!r}.")
    strategy = copy(old) if isinstance(old, Strategy) else Strategy()
    strategy[:] = map(as_tactic, tactics)
    return strategy


def _first_proof(tactics: list[Tactic[Goal]], start: Goal, tried: dict[str, str]) -> Proof | None:
    """The proof by the first tactic that closes a goal. ``tried`` gains how the others ended."""
    for tactic in tactics:
        goal, name = start.copy(), tactic.name
        try:
            proof = tactic(goal) or Proof.meeting(*goal.sides)
        except (NoProof, InvalidProof, Undetermined, TooLarge) as error:
            tried.setdefault(name, f"{name} (stopped: {str(error).rstrip('.')})")
            continue
        if proof is None:
            tried.setdefault(name, name)
        elif (proof.start, proof.result) == (start.left.start, start.right.start):
            return proof
        else:
            raise BadInput(f"The tactic {name} returned the proof of another equation.")
    return None
