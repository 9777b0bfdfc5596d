"""A proof as a paper tells it: routine steps in one equality, and an induction by its cases."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, groupby
from typing import TYPE_CHECKING, NamedTuple

from scalable_props.drawing.expressions import symbol
from scalable_props.drawing.placing.orientation import Faces, faces_of, order_of
from scalable_props.drawing.text import Text, name, plain
from scalable_props.proving.reading_back import to_diagram
from scalable_props.rewriting.graph import BOUNDARY, Graph
from scalable_props.rewriting.induction import ByCases, Induction
from scalable_props.rewriting.kernel import Certificate, Derived, Proved
from scalable_props.rewriting.laws import Instance
from scalable_props.rewriting.steps import Spot, Step, apply
from scalable_props.syntax.boxes import Big, Junction
from scalable_props.syntax.diagram import Diagram

if TYPE_CHECKING:
    from scalable_props.drawing.legend import Section

MOST_NAMES = 4
"""An equals sign names this many rules."""

LINE = 8
"""Their names wrap at this many ems."""

_UNTITLED = Text()

Argument = Certificate | Derived | ByCases


class Reason(NamedTuple):
    """One use of a rule, with the argument for it if it is a lemma."""

    rule: str
    backward: bool = False
    argument: Argument | None = None


class Panel(NamedTuple):
    """One diagram of a chain, with the rules that lead on to the next.

    ``identities`` gives each node a number, which it keeps while the steps leave it alone.
    """

    diagram: Diagram
    reasons: tuple[Reason, ...] = ()
    matched: frozenset[int] = frozenset()
    made: frozenset[int] = frozenset()
    alone: bool = False
    identities: tuple[tuple[int, int], ...] = ()

    @property
    def reason(self) -> list[Text]:
        """The lines that are written over the equals sign that follows."""
        backward: dict[str, bool] = {}
        for rule, is_backward, _ in self.reasons:
            backward[rule] = backward.get(rule, True) and is_backward
        names = [_words(rule, way) for rule, way in backward.items() if rule]
        if len(names) > MOST_NAMES:
            names[MOST_NAMES - 1 :] = [[plain("…")]]
        for words in names[:-1]:
            words[-1] += ","
        lines: list[Text] = []
        for word in chain.from_iterable(names):
            if lines and (lines[-1] + " " + word).ink.width < LINE:
                word = lines.pop() + " " + word
            lines.append(word)
        return lines


def _words(rule: str, backward: bool) -> list[Text]:
    """The name of a rule, in pieces if it is too long for a line."""
    text = name(rule)
    words = [text] if text.ink.width < LINE else [*map(plain, str(text).split())] or [text]
    return [*words[:-1], words[-1].sup("−1" * backward)]


class Chain(NamedTuple):
    """Equal diagrams, under a title if they are one case of a proof.

    ``argument`` is the proof that they tell, and ``sections`` what its statement says besides.
    """

    panels: list[Panel]
    title: Text = Text()
    argument: Certificate | Derived | None = None
    sections: Sequence[Section] = ()


def is_routine(step: Step) -> bool:
    """Whether a step is a fusion or an identity, or a lemma that is derived by nothing else."""
    if step.rule.status in ("proved", "assumed"):
        return False
    instance = step.instance
    if _fuses_or_cancels(instance.lhs, instance.rhs):
        return True
    derived = instance.derivation
    return isinstance(derived, Derived) and all(map(is_routine, derived.steps))


def _fuses_or_cancels(*sides: Graph) -> bool:
    """Whether an equation is a fusion or an identity, in either direction, by what it does.

    A fusion makes one generator of several of its kind, or takes a loop off it. An identity
    leaves bare wires in place of one box, or of two generators, dividers or gatherers.
    """
    small, large = sorted(
        ([y for x, y in s.boxes.items() if x not in s.points] for s in sides), key=len
    )
    if not small:
        is_plain = all(isinstance(box, Big | Junction) for box in large)
        return len(large) < 2 or len(large) == 2 and is_plain and _is_connected(*sides)
    is_uniform = all(isinstance(x, Big) and x.kind == small[0].kind for x in small + large)
    legs = [sum(x.n_in + x.n_out for x in side) for side in (small, large)]
    return len(small) == 1 and is_uniform and legs[0] != legs[1] and _is_connected(*sides)


def _is_connected(*sides: Graph) -> bool:
    """Whether some inner wire joins two boxes, or one to itself."""
    return any(BOUNDARY not in (a[0], b[0]) for side in sides for a, b in side.links.items())


def argument_for(instance: Instance) -> Argument | None:
    """What the kernel checks in place of trusting this instance, if anything."""
    if isinstance(derived := instance.derivation, Derived):
        # An instance of a lemma may do no more than cite the lemma in general.
        is_citation = [step.rule.name for step in derived.steps] == [instance.law.name]
        return is_citation and argument_for(derived.steps[0].instance) or derived
    if instance.source is not None:
        return argument_for(instance.source)
    family = instance.law.family
    if isinstance(family, Proved):
        return family.proof
    return family if isinstance(family, ByCases) else None


def told(argument: Argument, runs: bool, title: Text = _UNTITLED) -> Iterator[Chain]:
    """Its own steps, and then the cases of each induction that is no named lemma."""
    if isinstance(argument, ByCases):
        n = symbol(str(argument.symbol))
        for case, proof in zip(argument.cases(), argument.proofs, strict=True):
            words = (
                title + "; " + case.name if title else plain(case.name[0].upper() + case.name[1:])
            )
            if isinstance(argument, Induction):
                words += (
                    ", from " + n + " to " + n + " + 1" if case.hypothesis else ", " + n + " = 1"
                )
            yield from told(proof, runs, words)
        return
    panels = list(_panels(argument, runs))
    if title and len(panels) == 1 and isinstance(argument, Certificate):
        panels.append(Panel(argument.result))
    yield Chain(panels, title, argument)
    reasons = (reason for panel in panels for reason in panel.reasons)
    for cases in {id(x.argument): x.argument for x in reasons if is_spelt_out(x)}.values():
        assert cases is not None
        yield from told(cases, runs, title)


def is_spelt_out(reason: Reason) -> bool:
    """Whether it is a split into cases that has no name of its own, so that they are shown."""
    cases = reason.argument
    return isinstance(cases, ByCases) and any(
        reason.rule == f"{how} on {cases.symbol}" for how in ("induction", "cases")
    )


def _groups(steps: Sequence[Step], runs: bool) -> Iterator[list[Step]]:
    for is_run, group in groupby(steps, lambda step: runs and is_routine(step)):
        run = list(group)
        yield from [run] if is_run else ([step] for step in run)


def _panels(argument: Certificate | Derived, runs: bool) -> Iterator[Panel]:
    facts: Sequence[object]
    if isinstance(argument, Certificate):
        graph, facts = Graph.of(argument.start), argument.assumptions
    else:
        instance = argument.instance
        graph, facts = instance.lhs.smoothed(), (*instance.conditions, *instance.domain)
    earlier = set(graph.boxes)
    faces: Faces = {}
    for i, steps in enumerate([*_groups(argument.steps, runs), []]):
        if isinstance(argument, Certificate) and not i:
            diagram = argument.start
            spots = {x: Spot(x, tuple(range(len(graph.ports(x))))) for x in graph.boxes}
        elif isinstance(argument, Certificate) and not steps:
            diagram = argument.result
            spots = dict(zip(Graph.of(diagram).boxes, argument.ending, strict=True))
        else:
            may_turn = i and graph.theory.prop.topology is not None
            diagram, spots = to_diagram(graph, order_of(graph, faces) if may_turn else None)
        nodes, faces = {at: spot.node for at, spot in spots.items()}, faces_of(diagram.net, spots)
        made = frozenset(at for at, node in nodes.items() if node not in earlier)
        earlier = set(graph.boxes)
        for step in steps:
            apply(graph, step, facts)
        matched = frozenset(at for at, node in nodes.items() if node not in graph.boxes)
        reasons = tuple(Reason(x.rule.name, x.backward, argument_for(x.instance)) for x in steps)
        yield Panel(diagram, reasons, matched, made, identities=tuple(nodes.items()))
