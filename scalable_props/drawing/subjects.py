"""What can be drawn, read as a chain of equal diagrams."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

from scalable_props.drawing import story
from scalable_props.drawing.legend import Legend
from scalable_props.drawing.options import Options
from scalable_props.drawing.scene import Scene
from scalable_props.drawing.story import Chain, Panel, Reason
from scalable_props.errors import BadInput
from scalable_props.normaliser.form import NormalForm
from scalable_props.proving.statements.statement import Subject, statement_of
from scalable_props.rewriting.induction import ByCases
from scalable_props.rewriting.kernel import Certificate, Derived
from scalable_props.rewriting.laws import Law
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.diagram import Diagram, as_diagram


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
            options.check_size(side.n_boxes, max(side.n_in, side.n_out))
    if isinstance(subject, Certificate | Derived | ByCases):
        chains = list(story.told(subject, options.runs))
        if isinstance(subject, ByCases) and options.statement:
            claim = [Panel(subject.lhs, (Reason("the cases below"),)), Panel(subject.rhs)]
            chains.insert(0, Chain(claim))
    elif is_proof(subject):
        chains = [Chain([_panel(frame) for frame in subject.frames()])]
    elif isinstance(subject, Diagram | NormalForm):
        chains = [Chain([Panel(_diagram(subject, options), alone=True)])]
    else:
        lhs, rhs = (_diagram(side, options) for side in _sides(subject))
        reason = Reason(str(getattr(subject, "name", None) or ""))
        chains = [Chain([Panel(lhs, (reason,)), Panel(rhs)])]
    panels = [panel for chain in chains for panel in chain.panels]
    for diagram, *_ in panels:
        options.check_size(diagram.n_boxes, max(diagram.n_in, diagram.n_out))
    options.check_total(sum(panel.diagram.n_boxes for panel in panels))
    for diagram, *_ in panels:  # Only now is it safe to walk them.
        options.check_size(diagram.n_boxes, len(diagram.net.types))
    is_stated = isinstance(subject, Certificate | Derived | ByCases | Law)
    return list(_explained(subject, chains, options)) if is_stated and options.statement else chains


def _explained(subject: Subject, chains: list[Chain], options: Options) -> Iterator[Chain]:
    """The first chain with the statement, and each case with what it adds to that."""
    legend = Legend(statement_of(subject), options)
    for i, chain in enumerate(chains):
        sections = legend.sections
        if i and chain.argument is not None:
            sections = legend.of_case(statement_of(chain.argument, within=legend.statement))
        panels = [x._replace(diagram=legend.shown(x.diagram)) for x in chain.panels]
        yield chain._replace(panels=panels, sections=sections)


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
        options.check_size(boxes, wires // 2)
    return subject.diagram
