"""Lemmas which say that two diagrams with one normal form are equal, as the spider theorem does."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple, cast

from scalable_props.errors import BadInput, ScalableError
from scalable_props.limits import tick
from scalable_props.proving.derivation import Derivation, in_place, rule_named
from scalable_props.proving.lemmas.schemas import Schema
from scalable_props.proving.locating.places import Found
from scalable_props.proving.planning.goals import Goal, derived_by, justify
from scalable_props.proving.reading_back import to_diagram
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.kernel import Derived
from scalable_props.rewriting.laws import Arguments
from scalable_props.rewriting.steps import Place, Step
from scalable_props.rewriting.structural import Sides
from scalable_props.syntax.diagram import Diagram, as_diagram, check_parallel
from scalable_props.syntax.theory import Theory


class _Claim(NamedTuple):
    before: Diagram
    after: Diagram


class FormLemma(Schema):
    """The lemma that ``before`` and ``after`` are equal if they have the same normal form.

    ``normalise(goal)`` rewrites both sides of a `Goal` to that form. The lemma is never trusted:
    the kernel takes an instance only with those steps as its derivation. ``covers`` tells the steps
    that keep the form, or lists the names of their rules; `Proof.shorten` puts the lemma in the
    place of a run of them. ``example()`` gives the two sides that are drawn.

    >>> from szx import SZX, Z
    >>> chain = Z(1, 2) >> Z(2, 1) >> Z(1, 3)
    >>> set(SZX.derive(chain).rewrite("spider theorem", before=chain, after=Z(1, 3)).axioms)
    {'s1'}
    """

    def __init__(
        self,
        theory: Theory,
        name: str,
        normalise: Callable[[Goal], object],
        covers: Collection[str] | Callable[[Step], bool],
        example: Callable[[], Sides],
    ) -> None:
        def arguments() -> Arguments:
            return _Claim(*example())._asdict()

        super().__init__(theory, name, _Claim, arguments, "lemma", self._unstated, False)
        self._covers = covers
        # Its instances belong to a rule that no rulebook holds, so the kernel asks for their proof.
        claim = Schema(theory, name, _Claim, arguments)
        self.procedure = claim.procedure = partial(_derive, theory, normalise)
        self.at = claim.at  # type: ignore[method-assign]

    @classmethod
    def of_rules(
        cls, theory: Theory, name: str, rules: Sequence[str], example: Callable[[], Sides]
    ) -> FormLemma:
        """The lemma whose normal form is what these rules leave, taken from left to right."""
        return cls(theory, name, partial(_exhaust, rules), rules, example)

    def covers(self, step: Step) -> bool:
        """Whether a step leaves the normal form as it is."""
        if step.rule is self:
            return bool(self._covers)
        return self._covers(step) if callable(self._covers) else step.rule.name in self._covers

    def derived(self, before: Diagram, after: Diagram) -> Derived:
        """The derivation of one instance. Raises `BadInput` if the forms differ."""
        check_parallel(as_diagram(before, self.theory), as_diagram(after, self.theory))
        step = self.step(_Claim(before, after)._asdict(), False, Place(()))
        justify([step])
        if not isinstance(found := step.instance.derivation, Derived):
            raise BadInput(f"The rule {self.name} does not bring these two diagrams to one form.")
        return found

    def in_one_step(self, long: Derivation) -> Derivation:
        """A derivation by this lemma, for one whose steps are those that ``normalise`` takes.

        They are not taken twice. If they need an assumption, the long derivation is returned.
        """
        arguments = _Claim(long.start, to_diagram(long.graph)[0])._asdict()
        with suppress(ScalableError):
            instance = self.at(arguments)
            goal = Goal.of(instance.lhs, instance.rhs, instance.domain)
            goal.left.follow(long, in_place(goal.left.graph))
            instance.derivation = derived = derived_by(instance, goal)
            short = Derivation(long.start, (*long.assumptions, *derived.assumed))
            short.replace_all(self, arguments)
            return short
        return long

    def instance(self, **arguments: object) -> tuple[Diagram, Diagram]:
        before, after, *_ = self.equation(arguments)
        self.derived(before, after)  # type: ignore[arg-type]
        return before, after  # type: ignore[return-value]

    def candidates(self, graph: Graph, backward: bool, given: Arguments) -> Found:
        if len(given) == len(self.variables):
            self.instance(**given)
        return super().candidates(graph, backward, given)

    def _unstated(self, graph: Graph, backward: bool, given: Arguments) -> Found:
        raise BadInput(f"To use the rule {self.name}, give before and after as keyword arguments.")


def _exhaust(names: Sequence[str], goal: Goal) -> None:
    for side in goal.sides:
        rules = [cast(Rule, rule_named(side.graph.theory, name)) for name in names]
        for _ in range(100 + 10 * len(side.graph.links)):  # The rules may go round in a circle.
            found = (x for rule in rules for x, _ in rule.steps(side.graph, False, {}))
            if (step := next(found, None)) is None:
                break
            side.take(step)
            tick()


def _derive(
    theory: Theory, normalise: Callable[[Goal], object], goal: Goal, before: Diagram, after: Diagram
) -> None:
    check_parallel(as_diagram(before, theory), as_diagram(after, theory))
    normalise(goal)
