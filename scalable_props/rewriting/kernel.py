"""The proof checker. It trusts the rules of the PROP and nothing else.

It replays each step on the graph of the start, and compares what is left with the result. It does
no searching and knows no semantics.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import sympy

from scalable_props.algebra.entailment import Condition, truth
from scalable_props.algebra.substitution import Substitution
from scalable_props.errors import InvalidProof, ScalableError
from scalable_props.limits import collector_paused, tick
from scalable_props.rewriting.expansions import Expanded
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.laws import Instance, Law
from scalable_props.rewriting.parameters import has_floats
from scalable_props.rewriting.patterns import Stated
from scalable_props.rewriting.rulebook import is_trusted
from scalable_props.rewriting.steps import Spot, Step, apply, check_same, require
from scalable_props.rewriting.structural import EXPAND
from scalable_props.syntax.boxes import Macro, macros_in
from scalable_props.syntax.diagram import Diagram, check_parallel

Assumption = Condition | Law
"""A side condition, or a whole rule that is not one of the PROP's."""


class Grounds(NamedTuple):
    """What a valid proof rests on, and whether nothing was rounded.

    ``axioms`` names rules, and ``principles`` all else. ``callbacks`` names the macros for which it
    takes a user's function at its word, and ``expanded`` has the boxes that it asks about.
    """

    axioms: frozenset[str] = frozenset()
    exact: bool = True
    principles: frozenset[str] = frozenset()
    callbacks: frozenset[str] = frozenset()
    expanded: frozenset[Expanded] = frozenset()

    def __and__(self, other: Grounds) -> Grounds:
        if other.axioms <= self.axioms and other.principles <= self.principles:
            if not (other.callbacks or self.exact > other.exact):
                return self
        return Grounds(
            self.axioms | other.axioms,
            self.exact and other.exact,
            self.principles | other.principles,
            self.callbacks | other.callbacks,
            self.expanded | other.expanded,
        )

    def given(self, values: Substitution) -> Grounds:
        """What an instance of the theorem rests on. Raises if a callback does not bear it out."""
        return self._replace(expanded=frozenset(y for x in self.expanded for y in x.given(values)))


_NOTHING = Grounds()
_CHECKING: ContextVar[tuple[int, ...]] = ContextVar("checking", default=())


class Argument(ABC):
    """Something that is checked once, however often it is relied on."""

    @property
    def grounds(self) -> Grounds:
        """What it rests on. Raises `InvalidProof` if it does not check."""
        return self.__dict__.get("_grounds") or self._checked()

    def _checked(self) -> Grounds:
        require(id(self) not in (open_ := _CHECKING.get()), "a lemma cites itself")
        token = _CHECKING.set((*open_, id(self)))
        try:
            grounds = self.__dict__["_grounds"] = self._check()
        finally:
            _CHECKING.reset(token)
        return grounds

    @abstractmethod
    def _check(self) -> Grounds: ...


@dataclass(frozen=True, repr=False)
class Certificate(Argument):
    """The claim that ``steps`` lead from ``start`` to ``result``, under ``assumptions``.

    ``ending`` says where the boxes of ``result`` are once all the steps have been taken.
    """

    start: Diagram
    steps: tuple[Step, ...]
    result: Diagram
    ending: tuple[Spot, ...]
    assumptions: tuple[Assumption, ...] = ()

    def check(self) -> bool:
        """Replay every step in the kernel. Returns ``True``, or raises `InvalidProof`."""
        self.__dict__.pop("_grounds", None)
        return self.grounds is not None

    @property
    def exact(self) -> bool:
        """Whether no float was rounded, in any step or lemma."""
        return self.grounds.exact

    @collector_paused()
    def _check(self) -> Grounds:
        with _blaming("The statement"):
            check_parallel(self.start, self.result)
            graph, expected = Graph.of(self.start), Graph.of(self.result)
            for fact in self.assumptions:
                if not isinstance(fact, Law) and truth(fact) is False:
                    raise InvalidProof(f"the assumption {fact} is false")
        grounds = _replay(graph, self.steps, expected, self.ending, self.assumptions)
        with _blaming("The end"):
            is_honest = grounds.exact or has_floats(self.start, self.result)
            require(is_honest, "a float was rounded on the way, but the statement is exact")
        return grounds


@dataclass(frozen=True, eq=False)
class Derived(Argument):
    """The claim that ``steps`` lead from one side of an instance to the other.

    They may rely on the instance's own conditions, and on the ``assumed`` rules.
    """

    instance: Instance
    steps: tuple[Step, ...]
    ending: tuple[Spot, ...]
    assumed: tuple[Law, ...] = ()

    def _check(self) -> Grounds:
        graph, expected = self.instance.lhs.smoothed(), self.instance.rhs.smoothed()
        facts = *self.instance.conditions, *self.instance.domain, *self.assumed
        return _replay(graph, self.steps, expected, self.ending, facts)


class Established(Stated, Argument):
    """A statement that has an argument. It holds for all values that its assumptions leave free."""

    def __init__(
        self,
        lhs: Diagram,
        rhs: Diagram,
        assumptions: Iterable[Assumption],
        fixed: Iterable[sympy.Basic] = (),
    ) -> None:
        facts = tuple(assumptions)
        self.assumed = tuple(fact for fact in facts if isinstance(fact, Law))
        conditions = [fact for fact in facts if not isinstance(fact, Law)]
        fixed = {*fixed, *(symbol for law in self.assumed for symbol in law.family.fixed)}
        super().__init__(lhs, rhs, conditions, fixed)


class Proved(Established):
    """The statement of a proof."""

    def __init__(self, proof: Certificate) -> None:
        super().__init__(proof.start, proof.result, proof.assumptions)
        self.proof = proof

    def _check(self) -> Grounds:
        return self.proof.grounds


def _replay(
    graph: Graph,
    steps: Sequence[Step],
    expected: Graph,
    ending: Sequence[Spot],
    assumptions: Sequence[Assumption],
) -> Grounds:
    grounds, number, name = Grounds(), 0, ""
    try:
        for number, step in enumerate(steps, 1):  # noqa: B007
            name = step.rule.name
            tick()
            require(step.rule.theory == graph.theory, "its rule belongs to another PROP")
            grounds &= _grounds_of(step.instance, graph, assumptions)
            grounds &= _bending(
                step.instance.rhs if step.backward else step.instance.lhs, graph, step.place.spots
            )
            apply(graph, step, assumptions)
            if grounds.exact and not step.instance.is_exact:
                grounds = grounds._replace(exact=False)
    except Exception:
        with _blaming(f"Step {number} ({name})"):
            raise
    with _blaming("The end"):
        check_same(expected, graph, ending, assumptions)
        grounds &= _bending(expected, graph, ending)
        return grounds & Grounds(exact=graph.coefficient.equals_exactly(expected.coefficient))


def _grounds_of(instance: Instance, graph: Graph, assumptions: Sequence[Assumption]) -> Grounds:
    """What an instance of a law rests on. Raises unless a proof may use it."""
    law, family, derived = instance.law, instance.law.family, instance.derivation
    if isinstance(derived, Derived) and derived.instance is instance:
        if all(fact in assumptions for fact in derived.assumed):
            return derived.grounds
    own = Grounds(principles=instance.principles)
    if instance.source is not None:
        return _grounds_of(instance.source, graph, assumptions) & own
    if isinstance(family, Established):
        for fact in family.assumed:
            require(fact in assumptions, f"the lemma assumes the rule {fact.name}")
        if (grounds := family.grounds).expanded:
            grounds = grounds.given(family.read(instance.arguments).values)
        return grounds & own
    is_known = law.status != "assumed" and is_trusted(law, graph.theory) or law in assumptions
    require(is_known, "its rule is not one of the PROP, nor assumed")
    if law.name == EXPAND and isinstance(box := instance.arguments.get("box"), Macro):
        own = own if box.is_data else _trusting("expansion", box)
        if box.family.is_callback:
            own = own._replace(expanded=frozenset(map(Expanded, islice(macros_in([box]), 1))))
    return Grounds(frozenset([] if family.fixed else [law.name])) & own


def _bending(side: Graph, graph: Graph, spots: Sequence[Spot]) -> Grounds:
    """What it takes to find the macros of a side at these spots: perhaps a user's ``transpose``."""
    grounds = _NOTHING
    for box, (node, ports) in zip(side.boxes.values(), spots, strict=False):
        if isinstance(box, Macro) and box.family.is_declared:
            if graph.boxes.get(node) != box or list(ports) != sorted(ports):
                grounds &= _trusting("transpose", box)
    return grounds


def _trusting(what: str, box: Macro) -> Grounds:
    kinds = frozenset([box.kind] * box.family.is_declared)
    return Grounds(principles=frozenset([f"trusted {what} of {box.kind}"]), callbacks=kinds)


@contextmanager
def _blaming(where: str) -> Iterator[None]:
    try:
        yield
    except (ScalableError, LookupError, TypeError, ValueError, AttributeError) as error:
        tick()  # Running out of time is no fault of the proof.
        cause = str(error) if isinstance(error, ScalableError) else f"it is malformed ({error!r})"
        raise InvalidProof(f"{where} is invalid: {cause.rstrip('.')}.") from error
