"""Promises: assumed equations about one function. And theorems at other functions.

A *variable box*, such as a named function, stands for any box of its family and type. So a theorem
about one holds of every box that keeps the promises under which it was proved.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import sympy

from scalable_props.algebra.entailment import Condition
from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.algebra.sizes import symbols_of
from scalable_props.errors import BadInput
from scalable_props.rewriting.kernel import Assumption, Certificate, Established, Grounds
from scalable_props.rewriting.laws import Arguments, Law
from scalable_props.rewriting.patterns import Stated
from scalable_props.rewriting.rulebook import is_trusted
from scalable_props.rewriting.steps import require
from scalable_props.syntax.boxes import Macro, macros_in
from scalable_props.syntax.boxes import variable_boxes as variable_boxes
from scalable_props.syntax.definitions import Recursive
from scalable_props.syntax.diagram import Diagram, check_parallel

_MARK = sympy.Symbol("#promise")
"""Every promise fixes this, so that one with no other symbol is still about something."""


def promised(lhs: Diagram, rhs: Diagram, when: Iterable[Condition] = ()) -> Stated:
    """The equation at the one value that each of its symbols has in the statement being proved."""
    conditions = tuple(when)
    return Stated(lhs, rhs, conditions, {_MARK, *symbols_of(lhs, rhs, *conditions)})


def promise_of(fact: Assumption) -> Stated | None:
    """The equation of an assumption, if it is a promise."""
    family = fact.family if isinstance(fact, Law) else None
    is_promise = type(family) is Stated and _MARK in family.fixed and not family.variables
    return family if is_promise else None  # type: ignore[return-value]


class Theorem:
    """What a proof shows, with the promises that it assumes, for all values of everything."""

    def __init__(self, proof: Certificate) -> None:
        theory, laws = proof.start.theory, [x for x in proof.assumptions if isinstance(x, Law)]
        promises = [family for law in laws if (family := promise_of(law))]
        self.equations = [(proof.start, proof.result), *((x.lhs, x.rhs) for x in promises)]
        self.boxes = variable_boxes(*self.equations)
        # The kernel checks a lemma whether or not it is assumed.
        self.rules = [x for x in laws if not (promise_of(x) or isinstance(x.family, Established))]
        conditions = [fact for fact in proof.assumptions if not isinstance(fact, Law)]
        lhs, rhs = (theory.id().tensor(*sides) for sides in zip(*self.equations, strict=True))
        self.family = Stated(lhs, rhs, conditions)
        self.family.promised = frozenset(symbols_of(self.equations[1:]))

    def at(
        self, arguments: Arguments, boxes: Mapping[Macro, Macro]
    ) -> tuple[list[tuple[Diagram, Diagram]], list[Assumption]]:
        """The statement and then the promises at these values, and all else that they need."""
        law = Law(self.family.lhs.theory, "theorem", self.family, "assumed")  # type: ignore[arg-type]
        instance = law.at(arguments)
        values = self.family.read(arguments).values
        if not instance.is_exact or any(map(entries_of, values.scalars.values())):
            raise BadInput("Each number of a theorem takes one value, and no float is rounded.")
        self._check_general()
        for box, value in boxes.items():
            if box not in self.boxes:
                raise BadInput(f"The theorem has no named function {box}.")
            if not isinstance(value, Macro) or value.family is not box.family or value.is_dagger:
                raise BadInput(f"{box} stands for any {box.kind}, and {value} is not one.")
            check_parallel(box.substituted(values), value)
        values.boxes.update(boxes)
        sides = [(x.substitute_all(values), y.substitute_all(values)) for x, y in self.equations]
        return sides, [*instance.conditions, *instance.domain, *self.rules]

    def _check_general(self) -> None:
        """Raise unless each variable box can be replaced everywhere, whatever the others are."""
        if len({box.variable for box in self.boxes}) < len(self.boxes):
            raise BadInput("Two functions of the theorem have one name, and may be one function.")
        for box in macros_in(self.equations):
            if not isinstance(box, Recursive) and variable_boxes(box.data):
                raise BadInput(f"The theorem hides a named function inside a {box.kind}.")
        for law in self.rules:
            if isinstance(family := law.family, Stated):
                is_general = not variable_boxes(family.lhs, family.rhs)
            else:
                is_general = is_trusted(law, law.theory)
            if family.fixed or not is_general:
                raise BadInput(f"The theorem assumes {law.name}, which may not carry over.")


class Specialised(Established):
    """A theorem at other values, with a proof that each of its promises is ``kept`` there."""

    def __init__(
        self,
        proof: Certificate,
        arguments: Arguments,
        boxes: Mapping[Macro, Macro],
        kept: Sequence[Certificate],
    ) -> None:
        self.parts = proof, dict(arguments), dict(boxes), tuple(kept)
        self._theorem = Theorem(proof)
        ((lhs, rhs), *self._promises), facts = self._theorem.at(arguments, boxes)
        facts += [fact for each in kept for fact in each.assumptions]
        super().__init__(lhs, rhs, dict.fromkeys(facts))

    def _check(self) -> Grounds:
        proof, arguments, boxes, kept = self.parts
        values, _, principles = self._theorem.family.read(arguments)
        values.boxes.update(boxes)
        grounds = proof.grounds.given(values) & Grounds(principles=principles)
        require(len(kept) == len(self._promises), "it needs a proof of each promise")
        for (lhs, rhs), each in zip(self._promises, kept, strict=True):
            is_same = (each.start.net, each.result.net) == (lhs.net, rhs.net)
            require(is_same and each.start.theory == lhs.theory, "a promise is not kept")
            grounds &= each.grounds
        return grounds
