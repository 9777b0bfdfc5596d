"""Deciding in a calculus whose meaning is that of its image under a map."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from scalable_props.algebra.sizes import symbols_of
from scalable_props.deciding.deciders import Decider
from scalable_props.deciding.questions import Question
from scalable_props.deciding.verdicts import Comparison
from scalable_props.errors import Undecided, Undetermined
from scalable_props.limits import now
from scalable_props.proving.refuting.instances import is_instance
from scalable_props.proving.refuting.judging import Counterexample
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.patterns import Stated
from scalable_props.rewriting.promises import promise_of, promised
from scalable_props.syntax.diagram import Diagram

if TYPE_CHECKING:
    from scalable_props.scalable import Scalable

Map = Callable[[Diagram], Diagram]


class Interpreted(Decider):
    """Asks the calculus ``target`` about the images of two diagrams.

    Where a box has no image for all sizes, or the target has no verdict, its own calculus is left
    to find a proof, or an instance whose images differ.
    """

    def __init__(self, theory: Scalable, image: Map, target: Scalable) -> None:
        super().__init__(theory)
        self.image, self.target = image, target

    @property
    def has_meaning(self) -> bool:
        return self.target.judge.has_meaning

    def answer(self, question: Question, a: Diagram, b: Diagram) -> Comparison:
        from scalable_props.deciding.answers import seconded

        start, facts = now(), self.facts(question, a, b)
        try:
            asked = replace(question, assume=[image_of(fact, self.image) for fact in facts])
            verdict = self.target.judge.answer(asked, self.image(a), self.image(b))
        except (Undecided, Undetermined) as error:
            left = question.seconds and question.seconds - (now() - start)
            if getattr(error, "ran_out", None) == "time" or left is not None and left <= 0:
                raise
            try:
                return super().answer(replace(question, seconds=left), a, b)
            except Undecided as own:
                raise Undecided(f"{own}\nimage: {error}", ran_out=own.ran_out) from None
        if verdict:
            return seconded(self, question, verdict, a, b, facts)
        if not (symbols := symbols_of(a, b)):
            return verdict
        # A functor may not do with a number what it did with a symbol, so ask it about numbers.
        witness = verdict.witness
        if (
            witness
            and witness.values.keys() >= symbols
            and is_instance(witness.values, (a, b), facts)
        ):
            if witness.check(a, b):
                return verdict
        found = self.difference(a, b, facts, question.up_to_scalar, question.tolerance)
        if found is None:
            raise Undecided("The images differ for the symbols, but at no values that were tried.")
        return found

    def settle(
        self,
        a: Diagram,
        b: Diagram,
        up_to_scalar: bool = False,
        tolerance: float | None = None,
        seconds: float = 5,
    ) -> Comparison:
        images = self.image(a), self.image(b)
        return self.target.judge.settle(*images, up_to_scalar, tolerance, seconds)

    def confirms(self, found: Counterexample, a: Diagram, b: Diagram) -> bool:
        if not any(isinstance(x, Diagram) for x in found.values):  # Those are the image's boxes.
            a, b = a.subs(dict(found.values)), b.subs(dict(found.values))
        return found.check(self.image(a), self.image(b))


def image_of(fact: Assumption, image: Map) -> Assumption:
    """An assumption as the images of two diagrams need it. A side condition stays as it is."""
    if not isinstance(fact, Rule):
        return fact
    sides = image(fact.lhs), image(fact.rhs)
    if promise_of(fact):
        return Rule.of(fact.name, promised(*sides, fact.when), "assumed")
    if fixed := fact.family.fixed:  # It speaks of one value of each, and so must its image.
        return Rule.of(fact.name, Stated(*sides, fact.when, fixed), "assumed")
    return Rule(fact.name, *sides, fact.when)
