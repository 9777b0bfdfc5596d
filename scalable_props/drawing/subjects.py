"""What can be drawn, read as a chain of equal diagrams, and the options for drawing it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

from scalable_props.drawing import story
from scalable_props.drawing.scene import Scene
from scalable_props.drawing.story import Chain, Panel, Reason
from scalable_props.errors import BadInput, TooLarge
from scalable_props.normaliser.form import NormalForm
from scalable_props.rewriting.induction import ByCases
from scalable_props.rewriting.kernel import Certificate, Derived
from scalable_props.syntax.boxes import Big, Box
from scalable_props.syntax.diagram import Diagram, as_diagram

MAX_BOXES = 500
WIRES_PER_BOX = 4
"""A diagram may have this many wires for each box that is allowed."""

AREA_PER_BOX = 60
"""Its wires may be this many columns long in all, for each box that is allowed."""

FULL_PANELS = 100
"""A proof may have as many boxes in all as this many diagrams of the largest size."""


class TooManyBoxes(TooLarge):
    """A picture past ``max_boxes``. ``fact`` says so with no advice, for callers with their own."""

    fact = ""

    @classmethod
    def of(cls, count: str, limit: int, advice: str = "Raise max_boxes.") -> TooManyBoxes:
        """The error for something that was counted."""
        fact = f"{count}, and a picture holds at most {limit}."
        error = cls(f"{fact} {advice}")
        error.fact = fact
        return error


@dataclass(frozen=True)
class Options:
    """The keywords that every function in `scalable_props.drawing.pictures` takes.

    ``sizes`` is ``"auto"`` to label the boundary and one wire of each size that does not reach
    it, ``"all"`` or ``"none"``. ``names`` maps labels to the boxes that are to bear them.
    ``thin`` draws a normal form on single wires. ``highlight`` marks what each step of a proof
    rewrites. Chains wrap at ``width`` points. Diagrams past ``max_boxes`` are refused.
    ``gates`` draws each derived gate as one box, and ``runs`` each run of fusions and identities
    as one equality. A page holds derivations of lemmas with ``lemma_boxes`` boxes in all.
    """

    sizes: str = "auto"
    names: Mapping[str, Box] = field(default_factory=dict)
    thin: bool = False
    highlight: bool = False
    width: float = 640
    max_boxes: int = MAX_BOXES
    gates: bool = True
    runs: bool = True
    lemma_boxes: int = 2000

    def __post_init__(self) -> None:
        if self.sizes not in ("auto", "all", "none"):
            raise BadInput(f'The option sizes is "auto", "all" or "none", not {self.sizes!r}.')
        for option in "width", "max_boxes":
            value = getattr(self, option)
            if not (isinstance(value, int | float) and value > 0):
                raise BadInput(f"The option {option} is a positive number, not {value!r}.")
        if not (isinstance(self.lemma_boxes, int) and self.lemma_boxes >= 0):
            raise BadInput(f"The option lemma_boxes is a count, not {self.lemma_boxes!r}.")
        if not isinstance(self.names, Mapping) or not all(
            isinstance(label, str) and isinstance(box, Box) for label, box in self.names.items()
        ):
            raise BadInput('The option names maps strings to boxes, as in {"A": Matrix(A)}.')

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> Options:
        """The options with these values, or an error that lists the known ones."""
        known = [each.name for each in fields(cls)]
        for option in given:
            if option not in known:
                raise BadInput(f"Unknown option {option!r}: pictures take {', '.join(known)}.")
        return cls(**given)

    def check_area(self, area: int) -> None:
        """Raise if the wires of a diagram pass through too many columns in all."""
        if area > (limit := AREA_PER_BOX * self.max_boxes):
            raise _refusal(f"The wires of this diagram are {area} columns long in all", limit)

    @cached_property
    def labels(self) -> dict[Box, str]:
        """The label of each named box."""
        return {box: label for label, box in self.names.items()}


class Sheet(ABC):
    """A subject that lays itself out."""

    @abstractmethod
    def rows(self, options: Options) -> list[Scene]:
        """The picture, in rows from ``x = 0`` of about ``options.width``."""


def is_proof(subject: Any) -> bool:
    """Whether the subject lists its own frames."""
    return callable(getattr(subject, "frames", None))


def chains_of(subject: Any, options: Options) -> list[Chain]:
    """The diagrams of a subject, once it is clear that they are small enough to draw."""
    if isinstance(subject, Certificate):
        for side in subject.start, subject.result:
            _check(side.n_boxes, max(side.n_in, side.n_out), options)
    if isinstance(subject, Certificate | Derived | ByCases):
        chains = list(story.chains_of(subject, options.runs))
    elif is_proof(subject):
        chains = [Chain([_panel(frame) for frame in subject.frames()])]
    elif isinstance(subject, Diagram | NormalForm):
        chains = [Chain([Panel(_diagram(subject, options), alone=True)])]
    else:
        lhs, rhs = (_diagram(side, options) for side in _sides(subject))
        reason = Reason(str(getattr(subject, "name", None) or ""))
        chains = [Chain([Panel(lhs, (reason,)), Panel(rhs)])]
    panels = [panel for chain in chains for panel in chain.panels]
    total = sum(panel.diagram.n_boxes for panel in panels)
    for diagram, *_ in panels:
        _check(diagram.n_boxes, max(diagram.n_in, diagram.n_out), options)
    if total > FULL_PANELS * options.max_boxes:
        raise _refusal(f"This proof has {total} boxes in all", FULL_PANELS * options.max_boxes)
    for diagram, *_ in panels:
        _check(diagram.n_boxes, len(diagram.net.types), options)
    return chains


def _panel(frame: Any) -> Panel:
    step = frame.step
    reasons = () if step is None else (Reason(str(step.rule.name), bool(step.backward)),)
    return Panel(frame.diagram, reasons, frozenset(frame.matched), frozenset(frame.made))


def _sides(subject: Any) -> tuple[Any, Any]:
    if isinstance(subject, tuple | list) and len(subject) == 2:
        return subject[0], subject[1]
    if hasattr(subject, "lhs") and hasattr(subject, "rhs"):
        return subject.lhs, subject.rhs
    hint = " Bring a DisCoPy diagram in with S.embed." * hasattr(subject, "inside")
    raise BadInput(
        f"Cannot draw this {type(subject).__name__}: give a scalable diagram, a normal form, "
        f"an equation or a proof.{hint}"
    )


def _diagram(subject: Any, options: Options) -> Diagram:
    if not isinstance(subject, NormalForm):
        return as_diagram(subject)
    if not options.thin:
        return subject.compact
    # Count the single wires before they are listed.
    boxes = sum(x.box.size for x in subject.compact.net.nodes if isinstance(x.box, Big))
    wires = subject.dom.size + subject.cod.size
    if isinstance(boxes + wires, int):
        _check(boxes, wires // 2, options)
    return subject.diagram


def _check(boxes: int, wires: int, options: Options) -> None:
    if boxes > options.max_boxes:
        raise _refusal(f"This diagram has {boxes} boxes", options.max_boxes)
    if wires > WIRES_PER_BOX * options.max_boxes:
        raise _refusal(f"This diagram has {wires} wires or more", WIRES_PER_BOX * options.max_boxes)


def _refusal(count: str, limit: int) -> TooLarge:
    return TooManyBoxes.of(count, limit, "Keep registers whole, or raise max_boxes.")
