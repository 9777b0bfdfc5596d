"""Goals: an equation that is being proved from both ends. Lemmas are derived by working on one."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from scalable_props.errors import NoProof, ScalableError
from scalable_props.limits import tick
from scalable_props.proving.derivation import Derivation, straight
from scalable_props.proving.matching import isomorphism
from scalable_props.rewriting.kernel import Assumption, Derived
from scalable_props.rewriting.laws import Instance, Law, Side
from scalable_props.rewriting.steps import Spot, Step

Procedure = Callable[..., object]
"""``procedure(goal, **arguments)`` rewrites the sides of one instance of a rule until they meet."""


@dataclass
class Goal:
    """The two sides of an equation, each as a derivation."""

    left: Derivation
    right: Derivation

    @classmethod
    def of(cls, lhs: Side, rhs: Side, assumptions: Iterable[Assumption] = ()) -> Goal:
        """The goal with no steps taken."""
        facts = tuple(assumptions)
        return cls(Derivation(lhs, facts), Derivation(rhs, facts))

    @property
    def sides(self) -> tuple[Derivation, Derivation]:
        """The left and the right."""
        return self.left, self.right

    def copy(self) -> Goal:
        """A goal that can go its own way."""
        return Goal(self.left.copy(), self.right.copy())

    @property
    def is_met(self) -> bool:
        """Whether both sides have come to one graph."""
        return isomorphism(self.right.graph, self.left.graph) is not None

    def joined(self) -> tuple[Derivation, tuple[Spot, ...]]:
        """The left steps and then the right ones undone, and where the right side then is."""
        if (spots := isomorphism(self.right.graph, self.left.graph)) is None:
            raise NoProof("The two sides have not come to the same diagram.")
        whole, goal = self.left.copy(), self.right.origin()
        names = whole.retrace(self.right, dict(zip(self.right.graph.boxes, spots, strict=True)))
        return whole, tuple(names.spot(straight(goal, node)) for node in goal.boxes)


class Derivable(Law):
    """A law whose instances a `Procedure` may be able to derive."""

    procedure: Procedure | None = None


def derived(instance: Instance) -> Derived:
    """Run the procedure of a lemma on one instance. Raises if it does not succeed."""
    law = instance.law
    if not isinstance(law, Derivable) or law.procedure is None:
        raise NoProof(f"The rule {law.name} has no derivation.")
    goal = Goal.of(instance.lhs, instance.rhs, (*instance.conditions, *instance.domain))
    law.procedure(goal, **instance.arguments)
    return derived_by(instance, goal)


def derived_by(instance: Instance, goal: Goal) -> Derived:
    """The derivation of an instance by a goal between its sides, which have met."""
    whole, ending = goal.joined()
    assumed = [fact for fact in whole.assumptions if isinstance(fact, Law)]
    result = Derived(instance, tuple(whole.steps), ending, (*assumed, *justify(whole.steps)))
    result.grounds  # noqa: B018  A derivation that the kernel refuses is not offered.
    return result


def justify(steps: Iterable[Step]) -> list[Law]:
    """Offer the kernel a derivation for each use of a lemma. Returns the rules that they assume.

    Where a procedure fails, the lemma stays trusted, and so shows among the axioms of the proof.
    """
    assumed: dict[Law, None] = {}
    for step in steps:
        instance = step.instance
        while instance.source is not None:
            instance = instance.source
        law = instance.law
        if instance.derivation is None and isinstance(law, Derivable) and law.procedure:
            instance.derivation = False  # A procedure that comes back to this instance stops here.
            try:
                instance.derivation = derived(instance)
            except MemoryError:
                instance.derivation = None  # It may succeed under another limit.
                tick()
            except ScalableError:
                instance.derivation = None
                tick()  # A failure is remembered, unless it may come of a time limit.
                instance.derivation = False
                continue
            except BaseException:
                instance.derivation = None
                raise
        if isinstance(instance.derivation, Derived):
            assumed.update(dict.fromkeys(instance.derivation.assumed))
    return list(assumed)
