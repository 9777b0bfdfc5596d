"""Tactics, and the combinators that join them.

A tactic is a named way to rewrite a goal. The combinators are those of Milner's LCF and of the HOL
provers: ``THEN``, ``FIRST`` and ``REPEAT``. No tactic is trusted, as the kernel checks each step.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, TypeVar, cast

from scalable_props.errors import BadInput, NoProof
from scalable_props.limits import tick
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.planning.goals import Goal
from scalable_props.rewriting.kernel import Certificate

if TYPE_CHECKING:
    from scalable_props.proving.proof import Proof

State = TypeVar("State", Goal, Derivation)


@dataclass(frozen=True, repr=False)
class Tactic(Generic[State]):
    """A ``name``, and a ``function`` that rewrites a `Goal` in place, or one side of a goal.

    The function may return the `Proof` of the whole goal, or raise `NoProof` to give up. A
    `Strategy` tries a tactic that ``is_costly`` only once it has found no counterexample.

    >>> from scalable_props import Goal, rewrite
    >>> from szx import H, Id
    >>> cancel = Tactic("cancel", lambda side: rewrite(side, "HH", n=1))
    >>> (tactic := each_side(repeat(cancel)))(goal := Goal.of(H() >> H() >> H() >> H(), Id(1)))
    >>> tactic, goal.is_met
    (each_side(repeat(cancel)), True)
    """

    name: str
    function: Callable[[State], object]
    is_costly: bool = False

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and callable(self.function)):
            raise BadInput(f"A tactic is a name and a function of a goal, not {self.function!r}.")

    def __call__(self, goal: State) -> Proof | None:
        found = self.function(goal)
        return cast("Proof", found) if isinstance(found, Certificate) else None

    def __repr__(self) -> str:
        return self.name


def as_tactic(function: Callable[[State], object]) -> Tactic[State]:
    """A tactic as it is, or a function as the tactic of its own name."""
    if isinstance(function, Tactic):
        return function
    return Tactic(getattr(function, "__name__", "a function").lstrip("_"), function)


def then(*tactics: Callable[[State], object]) -> Tactic[State]:
    """Run each tactic on what the one before it left, until one returns a proof."""
    parts = list(map(as_tactic, tactics))

    def run(goal: State) -> Proof | None:
        return next((proof for part in parts if (proof := part(goal))), None)

    return Tactic(f"then({repr(parts)[1:-1]})", run)


def first_of(*tactics: Callable[[State], object]) -> Tactic[State]:
    """Run the first tactic that applies: one that takes a step, or returns a proof.

    A tactic that raises `NoProof` has ended, and keeps any steps that it took.
    """
    parts = list(map(as_tactic, tactics))

    def run(goal: State) -> Proof | None:
        before = goal.n_steps
        for part in parts:
            try:
                if proof := part(goal):
                    return proof
            except NoProof:
                tick()
            if goal.n_steps != before:
                break
        return None

    return Tactic(f"first_of({repr(parts)[1:-1]})", run)


def repeat(tactic: Callable[[State], object]) -> Tactic[State]:
    """Run a tactic again and again while it applies, in the sense of `first_of`."""
    once = first_of(tactic)

    def run(goal: State) -> Proof | None:
        while True:
            before = goal.n_steps
            if (proof := once(goal)) or goal.n_steps == before:
                return proof
            tick()

    return Tactic(f"repeat({as_tactic(tactic)})", run)


def each_side(tactic: Callable[[Derivation], object]) -> Tactic[Goal]:
    """Run a tactic for one `Derivation` on the left side of a goal, and then on the right."""
    part = as_tactic(tactic)
    return Tactic(f"each_side({part})", lambda goal: [part(side) for side in goal.sides])
