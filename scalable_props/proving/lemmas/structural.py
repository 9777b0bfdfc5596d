"""The rules that every scalable PROP has, with the means to find where they apply."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import sympy
from discopy import markov
from discopy.monoidal import Box

from scalable_props.errors import BadInput, ScalableError
from scalable_props.proving.derivation import straight
from scalable_props.proving.lemmas.forms import FormLemma
from scalable_props.proving.lemmas.monoids import monoid_laws
from scalable_props.proving.lemmas.schemas import Finder, LiftedEquation, Schema
from scalable_props.proving.locating.places import Found
from scalable_props.proving.planning import cutting
from scalable_props.proving.rule import Rule, size_symbols
from scalable_props.rewriting import coherence, structural
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.laws import Arguments
from scalable_props.rewriting.steps import Place, Spot, Step
from scalable_props.syntax import base
from scalable_props.syntax.boxes import Big, Divider, Junction, Macro
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.theory import Theory

CUT_FORM = "cut form"


def standard_rules(theory: Theory) -> Iterator[Rule]:
    """The structural rules, and then the PROP's own equations."""
    yield from _wire_rules(theory)
    yield from _distribution_rules(theory)
    if CUT_FORM not in theory.prop.equations:
        yield _cut_form(theory)
    if law := coherence.law_of(theory.prop):
        yield _structure_rule(theory, law)
    if theory.prop.scalar:
        yield _scalar_rule(theory, theory.prop.scalar)
    yield from (LiftedEquation(theory, name) for name in theory.prop.equations)
    yield from monoid_laws(theory)


def _wire_rules(theory: Theory) -> Iterator[Rule]:
    """Elimination ``E``, expansion ``P``, rewiring ``R``, and ``expand`` for macros."""

    def parts() -> Arguments:
        return {"parts": tuple(theory.wire(x, theory.prop.colours[0]) for x in size_symbols("n m"))}

    def nested() -> Arguments:
        n, m, k = (theory.wire(x, theory.prop.colours[0]) for x in size_symbols("n m k"))
        before = theory.divide(theory.gather(n, m).cod, k) >> theory.divide(n, m) @ k
        return {
            "before": before >> n @ theory.gather(m, k),
            "after": theory.divide(n, theory.gather(m, k).cod),
        }

    def unzip() -> Arguments:
        return {"box": theory.macro("Unzip")((((0,), (0,)), 2))}

    for name, build, example, find in (
        ("E", structural.elimination, parts, _junctions("E")),
        ("P", structural.expansion, parts, _round_trips),
        ("R", structural.rewiring, nested, _junctions("R")),
        (structural.EXPAND, structural.definition, unzip, _macros),
    ):
        yield Schema(theory, name, partial(build, theory), example, "structural", find, False)


def _cut_form(theory: Theory) -> Rule:
    """Diagrams are equal if they are the same once their registers are cut alike."""

    def example() -> tuple[Diagram, Diagram]:
        n, m, k = (theory.wire(x, theory.prop.colours[0]) for x in size_symbols("n m k"))
        apart = theory.divide(theory.gather(n, m).cod, k) >> theory.divide(n, m) @ k
        return theory.gather(n, m, k) >> apart, theory.id(n, m, k)

    def covers(step: Step) -> bool:
        name = step.rule.name
        is_cut = name in ("E", "P", "R") or name.startswith("distribute ")
        return is_cut and step.rule.status == "structural"

    return FormLemma(theory, CUT_FORM, lambda goal: cutting.align(goal.sides), covers, example)


def _scalar_rule(theory: Theory, number: type) -> Rule:
    def example() -> Arguments:
        x = sympy.Symbol("x")
        product = theory.embed(number(x + 1) @ number(x - 1))
        return {"before": product, "after": theory.embed(number(x**2 - 1))}

    def find(graph: Graph, backward: bool, given: Arguments) -> Found:
        raise BadInput("To use the rule scalars, give before and after as keyword arguments.")

    build = partial(structural.scalars, theory)
    return Schema(theory, "scalars", build, example, "structural", find, False)


def _structure_rule(theory: Theory, law: str) -> Rule:
    """The law of DisCoPy's copies, cups or spiders."""

    def example() -> Arguments:
        x, n, category = theory.prop.colours[0], size_symbols("n"), theory.prop.category
        if law == coherence.COMONOID:
            before = markov.Copy(x) >> markov.Discard(x) @ x
        elif law == coherence.SNAKE:
            before = x @ category.caps(x.r, x) >> category.cups(x, x.r) @ x
        else:
            before = category.spiders(1, 2, x) >> category.spiders(2, 1, x)
        return {
            "before": theory.lift(before, n),
            "after": theory.id(theory.wire(n, x)),
            "order": (),
        }

    def find(graph: Graph, backward: bool, given: Arguments) -> Found:
        raise BadInput(f"To use the rule {law}, give before, after and order as keyword arguments.")

    build = partial(coherence.coherence, theory, law)
    return Schema(theory, law, build, example, "structural", find, False)


def _needs_all(backward: bool, what: str) -> None:
    if backward:
        raise BadInput(f"To use this rule backward, give {what} as keyword arguments.")


def _junctions(name: str) -> Finder:
    def find(graph: Graph, backward: bool, given: Arguments) -> Found:
        _needs_all(backward, "the parts" if name == "E" else "before and after")
        for node, box in graph.boxes.items():
            port = graph.links[cutting.whole(graph, node)] if isinstance(box, Junction) else (-1, 0)
            if isinstance(graph.boxes.get(port[0]), Junction):
                try:
                    rule, spots, arguments = cutting.meeting(graph, node, port)
                except ScalableError:
                    continue
                if rule == name:
                    yield arguments, Place(tuple(spots))

    return find


def _round_trips(graph: Graph, backward: bool, given: Arguments) -> Found:
    _needs_all(backward, "the parts")
    for node in graph.boxes:
        if spots := round_trip(graph, node):
            yield {"parts": graph.boxes[node].parts}, Place(spots)


def round_trip(graph: Graph, node: int) -> tuple[Spot, Spot] | None:
    """The spots for the rule ``P``, if the parts of this junction go straight into another."""
    if not isinstance(box := graph.boxes[node], Junction):
        return None
    ours = [port for port in graph.ports(node) if port != cutting.whole(graph, node)]
    other = graph.links[ours[0]][0]
    if other == node or not isinstance(graph.boxes.get(other), Junction):
        return None
    if not isinstance(box, Divider) and graph.theory.prop.topology is None:
        return None
    theirs = [port for port in graph.ports(other) if port != cutting.whole(graph, other)]
    if [graph.links[port] for port in ours] != theirs:
        return None
    first, second = [cutting.whole(graph, node), *ours], [*theirs, cutting.whole(graph, other)]
    return Spot(node, tuple(i for _, i in first)), Spot(other, tuple(i for _, i in second))


def _macros(graph: Graph, backward: bool, given: Arguments) -> Found:
    _needs_all(backward, "the box")
    for node, box in graph.boxes.items():
        if isinstance(box, Macro):
            yield {"box": box}, Place((straight(graph, node),))


def _distribution_rule(theory: Theory, kind: str, sample: Callable[[], Box]) -> Rule:
    """``sample()`` is a box of the PROP to show the rule with."""

    def example() -> Arguments:
        n, m = size_symbols("n m")
        return {"box": theory.lift(sample(), n + m), "sizes": (n, m)}

    def find(graph: Graph, backward: bool, given: Arguments) -> Found:
        """Without ``sizes``, cut as a junction beside the box does."""
        _needs_all(backward, "the box and the sizes")
        for node, box in graph.boxes.items():
            if isinstance(box, Big) and box.kind == kind:
                ends = (graph.links[port] for port in graph.ports(node))
                beside = [
                    x
                    for x, i in ends
                    if isinstance(graph.boxes.get(x), Junction)
                    and cutting.whole(graph, x) == (x, i)
                ]
                cuts = [tuple(part.size for part in graph.boxes[x].parts) for x in beside]
                for sizes in [given["sizes"]] if "sizes" in given else cuts:
                    yield {"box": box, "sizes": sizes}, Place((straight(graph, node),))

    build = partial(structural.distribution, theory, kind)
    return Schema(theory, f"distribute {kind}", build, example, "structural", find, False)


def _distribution_rules(theory: Theory) -> Iterator[Rule]:
    """One rule ``distribute f`` for each generator, family and structure box."""
    prop = theory.prop
    x = prop.colours[0]

    def member(cls: type) -> Box:
        shapes = [(x, x @ x), (x, x), (x @ x, x), (x[:0], x[:0])]
        boxes = (
            base.construct(cls, cls.__name__, *legs, data, False)
            for legs in shapes
            for data in (None, 2, 0)
        )
        if (box := next((box for box in boxes if box is not None), None)) is None:
            raise BadInput(f"There is no example of {cls.__name__} to show; ask for an instance.")
        return box

    samples = {name: (lambda cls=cls: member(cls)) for name, cls in base.STRUCTURE.items()}
    for each in prop.generators:
        is_family = isinstance(each, type)
        kind = each.__name__ if is_family else prop.generator(each).kind
        samples[kind] = lambda cls=each, make=is_family: member(cls) if make else cls  # type: ignore[misc]
    for kind, sample in samples.items():
        yield _distribution_rule(theory, kind, sample)
