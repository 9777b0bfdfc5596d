"""Goals: an equation that is being proved from both ends. Lemmas are derived by working on one."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextvars import ContextVar
from dataclasses import dataclass
from threading import Lock
from weakref import WeakSet

from scalable_props.errors import NoProof, ScalableError
from scalable_props.limits import refusals
from scalable_props.proving.derivation import Derivation, straight
from scalable_props.proving.locating.matching import isomorphism
from scalable_props.rewriting.kernel import Assumption, Derived
from scalable_props.rewriting.laws import Instance, Law, Side
from scalable_props.rewriting.steps import Spot, Step

Procedure = Callable[..., object]
"""``procedure(goal, **arguments)`` rewrites the sides of one instance of a rule until they meet."""

_DERIVING: ContextVar[tuple[Instance, ...]] = ContextVar("deriving", default=())
"""The instances that this call is in the middle of deriving. To other calls they are untried."""

_HAMPERED: WeakSet[Instance] = WeakSet()
"""The instances whose derivation met a memory limit, and may go better under another."""

_STORING = Lock()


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
        """The derivations from the left side and from the right side."""
        return self.left, self.right

    @property
    def n_steps(self) -> int:
        """How many steps the two sides have taken together."""
        return self.left.n_steps + self.right.n_steps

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
    for instance in dict.fromkeys(_origin(step.instance) for step in steps):
        if isinstance(instance.law, Derivable) and instance.law.procedure:
            # A procedure that comes back to its own instance stops here.
            if _is_open(instance) and instance not in _DERIVING.get():
                _try_to_derive(instance)
        if isinstance(derivation := instance.derivation, Derived):
            assumed.update(dict.fromkeys(derivation.assumed))
    return list(assumed)


def _origin(instance: Instance) -> Instance:
    while instance.source is not None:
        instance = instance.source
    return instance


def _is_open(instance: Instance) -> bool:
    return instance.derivation is None or instance in _HAMPERED


def _try_to_derive(instance: Instance) -> None:
    """Leave on an instance its derivation, or ``False`` if its procedure fails.

    Other threads may be at the same work. The first outcome that owes nothing to a limit stays.
    """
    n_refusals, token = refusals(), _DERIVING.set((*_DERIVING.get(), instance))
    try:
        outcome: Derived | bool = derived(instance)
    except (ScalableError, MemoryError) as error:
        if isinstance(error, MemoryError) or getattr(error, "ran_out", None) == "time":
            return
        outcome = False
    finally:
        _DERIVING.reset(token)
    with _STORING:
        if not _is_open(instance):
            return
        if is_hampered := refusals() != n_refusals:
            _HAMPERED.add(instance)
        instance.derivation = outcome or instance.derivation or False
        if not is_hampered:
            _HAMPERED.discard(instance)
