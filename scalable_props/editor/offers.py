"""One way to use a rule at a selection, and the order in which such offers are listed."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field

from scalable_props.errors import BadInput
from scalable_props.proving.reading_back import to_diagram
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.steps import Step
from scalable_props.syntax.diagram import Diagram


@dataclass(frozen=True)
class Offer:
    """A use of a rule at some ``boxes``. ``choice`` tells apart those of one rule and direction.

    It can be taken if it has ``steps``: the rule's own comes last, after any that make room for
    it. Otherwise it ``needs`` arguments, or there is an ``obstacle``.

    >>> from szx import SZX, Matrix
    >>> from scalable_props.editor import Draft
    >>> (offer,) = Draft(Matrix([[1, 1]])).offers([0], rule="m", backward=True)
    >>> str(offer), offer.needs
    ('m backward', ('A', 'B'))
    """

    rule: Rule
    backward: bool
    boxes: frozenset[int] = frozenset()
    choice: int = 0
    needs: tuple[str, ...] = ()
    obstacle: str = ""
    steps: tuple[Step, ...] = field(default=(), repr=False)
    outcome: Hashable = field(default=None, repr=False)

    @property
    def replacement(self) -> Diagram:
        """What takes the place of the boxes."""
        step = self.ready()[-1]
        return to_diagram(step.instance.lhs if step.backward else step.instance.rhs)[0]

    def ready(self) -> tuple[Step, ...]:
        """Its steps. If it has none, this raises `BadInput` with the cause."""
        if not self.steps:
            cause = self.obstacle or f"It needs a value for {', '.join(self.needs)}."
            raise BadInput(f"The rule {self} does not apply. {cause}")
        return self.steps

    def __str__(self) -> str:
        return self.rule.name + " backward" * self.backward


def is_remote(offer: Offer) -> bool:
    """Whether it is a long shot, which nothing in the selection speaks for."""
    return bool(offer.needs) and not offer.rule.is_searched


def rank(offer: Offer) -> tuple[int, ...]:
    """Those that can be taken come first, and among them those that remove the most boxes."""
    growth = 0
    for step in offer.steps:
        sizes = [len(x.boxes) - len(x.points) for x in (step.instance.lhs, step.instance.rhs)]
        growth += (sizes[0] - sizes[1]) * (1 if step.backward else -1)
    is_rare = not offer.rule.is_searched
    return not offer.steps, is_remote(offer), bool(offer.obstacle), growth, is_rare, offer.backward
