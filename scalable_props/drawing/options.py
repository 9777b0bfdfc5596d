"""The options of pictures, and the limits on their size."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

from scalable_props.errors import BadInput, TooLarge
from scalable_props.syntax.boxes import Box

MAX_BOXES = 500
WIRES_PER_BOX = 4
"""A diagram may have this many wires for each box that is allowed."""

AREA_PER_BOX = 60
"""Its wires may be this many columns long in all, for each box that is allowed."""

FULL_PANELS = 100
"""A proof may have as many boxes in all as this many diagrams of the largest size."""


def refusal(
    count: str, limit: int, advice: str = "Keep registers whole, or raise max_boxes."
) -> TooLarge:
    """The error for something that was counted, and is past its limit."""
    return TooLarge(f"{count}, and a picture holds at most {limit}. {advice}")


@dataclass(frozen=True)
class Options:
    """The keywords that every function in `scalable_props.drawing.pictures` takes.

    ``sizes`` is ``"auto"`` to label the boundary and one wire of each size that does not reach
    it, ``"all"`` or ``"none"``. ``names`` maps labels to the boxes that are to bear them.
    ``thin`` draws a normal form on single wires. ``highlight`` marks what each step of a proof
    rewrites. Chains wrap at ``width`` points. Diagrams past ``max_boxes`` are refused.
    ``gates`` draws each derived gate as one box, and ``runs`` each run of fusions and identities
    as one equality. With ``steady``, the boxes that a step leaves alone stay where they were.
    A page holds derivations of lemmas with ``lemma_boxes`` boxes in all. ``statement`` sets the
    hypotheses, ranges and definitions of a proof or a rule above it.
    """

    sizes: str = "auto"
    names: Mapping[str, Box] = field(default_factory=dict)
    thin: bool = False
    highlight: bool = False
    width: float = 640
    max_boxes: int = MAX_BOXES
    gates: bool = True
    runs: bool = True
    steady: bool = True
    lemma_boxes: int = 2000
    statement: bool = True

    def __post_init__(self) -> None:
        if self.sizes not in ("auto", "all", "none"):
            raise BadInput(f'The option sizes is "auto", "all" or "none", not {self.sizes!r}.')
        for option in "width", "max_boxes":
            value = getattr(self, option)
            if not (isinstance(value, int | float) and value > 0):
                raise BadInput(f"The option {option} is a positive number, not {value!r}.")
        if not (isinstance(self.lemma_boxes, int) and self.lemma_boxes >= 0):
            raise BadInput(f"The option lemma_boxes is a count, not {self.lemma_boxes!r}.")
        if not isinstance(self.statement, bool):
            raise BadInput(f"The option statement is True or False, not {self.statement!r}.")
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
            raise refusal(f"The wires of this diagram are {area} columns long in all", limit)

    def check_size(self, boxes: int, wires: int) -> None:
        """Raise if a diagram has too many boxes or wires."""
        if boxes > self.max_boxes:
            raise refusal(f"This diagram has {boxes} boxes", self.max_boxes)
        if wires > (limit := WIRES_PER_BOX * self.max_boxes):
            raise refusal(f"This diagram has {wires} wires or more", limit)

    def check_total(self, boxes: int) -> None:
        """Raise if the diagrams of a proof have too many boxes in all."""
        if boxes > (limit := FULL_PANELS * self.max_boxes):
            raise refusal(f"This proof has {boxes} boxes in all", limit)

    @cached_property
    def labels(self) -> dict[Box, str]:
        """The label of each named box."""
        return {box: label for label, box in self.names.items()}
