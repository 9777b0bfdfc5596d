"""How a calculus decides: the one object behind its `compare`, `equal` and counterexamples.

The methods load with the first comparison, to keep importing quick.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

import sympy

from scalable_props.deciding.questions import Question
from scalable_props.deciding.scheduling import Method, decide, out_of_time
from scalable_props.deciding.small_matrices import counterexample
from scalable_props.deciding.verdicts import Comparison
from scalable_props.errors import BadInput, OutOfTime, Undecided
from scalable_props.limits import time_limit
from scalable_props.proving.refuting.instances import instances, is_instance
from scalable_props.proving.refuting.judging import Assignment, Counterexample, closed, tested
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.promises import variable_boxes
from scalable_props.syntax.diagram import Diagram

if TYPE_CHECKING:
    from scalable_props.deciding.problems import Problem
    from scalable_props.scalable import Scalable

_TRIES = 60
"""How many instances of a statement are compared, in a search for a counterexample."""

_GRACE = 0.25
"""The seconds past its budget that a call has, to finish a verdict that it has found."""


class Decider:
    """Compares the diagrams of a calculus, by the general methods and those that it lists.

    One that ``is_vetted`` belongs to a calculus whose equations and tables are known to be right,
    so that no second opinion is sought. With ``is_complex``, a counterexample may give a plain
    symbol a value that is not real. ``limit`` is that of its searches for a proof.
    """

    is_vetted = is_complex = False
    limit: int | None = None

    def __init__(self, theory: Scalable) -> None:
        self.theory = theory

    @property
    def problem_type(self) -> type[Problem]:
        """The kind of problem that its methods work on."""
        from scalable_props.deciding.problems import Problem

        return Problem

    @property
    def standard(self) -> Sequence[Method[Any]]:
        """The built-in methods, which come after those that the calculus lists."""
        from scalable_props.deciding.methods import METHODS

        return METHODS

    @property
    def table(self) -> list[Method[Any]]:
        """The calculus's methods and the built-in ones. At equal cost, the earlier goes first."""
        if strays := [x for x in self.theory.methods if not isinstance(x, Method)]:
            raise BadInput(f"A calculus lists instances of Method, not {strays[0]!r}.")
        return [*self.theory.methods, *self.standard]

    @property
    def has_meaning(self) -> bool:
        """Whether anything but a proof can tell how two diagrams compare."""
        return self.theory.interpretation is not None or bool(self.theory.methods)

    def compare(self, question: Question, a: Diagram, b: Diagram) -> Comparison:
        """`answer`, for a user: the whole of it is under the question's budget."""
        seconds = question.seconds
        try:
            with time_limit(seconds and seconds + _GRACE):
                return self.answer(question, a, b)
        except OutOfTime:
            if seconds is None:
                raise
            raise out_of_time(seconds) from None

    def answer(self, question: Question, a: Diagram, b: Diagram) -> Comparison:
        """The verdict on two diagrams of its calculus, which have one type."""
        from scalable_props.deciding.answers import answer

        return answer(self, question, *(x if x.theory else self.theory.id() for x in (a, b)))

    def facts(self, question: Question, a: Diagram, b: Diagram) -> tuple[Assumption, ...]:
        """The assumptions of a question, as a proof about these diagrams would have them."""
        return self.theory.derive(a @ b, question.assume).assumptions if question.assume else ()

    def settle(
        self,
        a: Diagram,
        b: Diagram,
        up_to_scalar: bool = False,
        tolerance: float | None = None,
        seconds: float = 5,
    ) -> Comparison:
        """The verdict on diagrams of concrete sizes, by any method but proof."""
        a, b = (x if x.theory else self.theory.id() for x in (a, b))
        return decide(self.problem_type(a, b, up_to_scalar, tolerance), self.table, seconds)

    def difference(
        self,
        lhs: Diagram,
        rhs: Diagram,
        facts: Iterable[Assumption],
        up_to_scalar: bool = False,
        tolerance: float | None = None,
    ) -> Comparison | None:
        """The verdict at an instance that meets the hypotheses but not the equation, if any."""
        facts, tries = tuple(facts), _TRIES // 2 if variable_boxes(lhs, rhs) else _TRIES
        # With matrices, `settle` tries values for the numbers that an instance leaves.
        drawn = (
            instances([lhs, rhs], facts) if self.theory.interpretation else closed(lhs, rhs, facts)
        )
        settle = partial(self.settle, up_to_scalar=up_to_scalar, tolerance=tolerance)
        for values, found in tested(
            lhs, rhs, islice(drawn, tries * self.has_meaning), settle, 2**29
        ):
            if found.witness:
                witness = replace(found.witness, values={**values, **found.witness.values})
                if witness.values == values or is_instance(witness.values, (lhs, rhs), facts):
                    return replace(found, ratio=None, witness=witness)
        return None

    def differ_at(
        self,
        states: Iterable[tuple[str, str]],
        values: Mapping[sympy.Basic | Diagram, object],
        a: Diagram,
        b: Diagram,
    ) -> bool:
        """Whether two diagrams are defined at some values, and differ between these states."""
        from scalable_props.deciding import amplitudes, domains

        side = self.problem_type.side_type
        if values:
            if not domains.are_defined(domains.divisors(side(a @ b).parameters), values):
                return False
            a, b = a.subs(values), b.subs(values)
        return amplitudes.differ_at([side(a), side(b)], states)

    def equal(self, a: Diagram, b: Diagram) -> bool:
        """Whether two diagrams of concrete sizes mean the same. May raise `Undecided`."""
        if not self.has_meaning:
            raise Undecided(f"{self.theory.prop.name} has no meaning.")
        return self.settle(a, b).equal

    def example(self, box: Diagram, rng: random.Random) -> Diagram | None:
        """A value for a named function of concrete sizes, if there is a small one."""
        return None

    def refute(
        self, lhs: Diagram, rhs: Diagram, facts: Sequence[Assumption]
    ) -> Counterexample | None:
        """The counterexample that a `NoProof` has: one entry, if the calculus has matrices."""
        if self.theory.interpretation is not None:
            return counterexample(lhs, rhs, facts, self.is_complex)
        found = self.difference(lhs, rhs, facts)
        return found.witness if found is not None else None

    def confirms(self, found: Counterexample, a: Diagram, b: Diagram) -> bool:
        """Whether a counterexample tells two diagrams of its calculus apart."""
        return found.separates(a, b)


class Declared(Decider):
    """The decider of a calculus that gave ``interacting`` a function to compare diagrams with."""

    def __init__(self, theory: Scalable, method: Method[Problem]) -> None:
        super().__init__(theory)
        self._method = method

    @property
    def table(self) -> list[Method[Any]]:
        return super().table + [self._method] * (self.theory.interpretation is None)

    @property
    def has_meaning(self) -> bool:
        return True

    def refute(self, lhs: Diagram, rhs: Diagram, facts: Sequence[Assumption]) -> Assignment | None:
        """Small values of all the symbols, at which the function finds the sides different."""

        def equal(a: Diagram, b: Diagram) -> bool:
            return self._method.run(self.problem_type(a, b, is_brief=True)).equal

        verdicts = tested(lhs, rhs, islice(closed(lhs, rhs, facts), _TRIES), equal)
        return next((Assignment(values) for values, is_equal in verdicts if not is_equal), None)
