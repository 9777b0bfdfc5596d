"""How calculi on qubits decide. The methods load with the first comparison."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from scalable_props import BadInput, Diagram, TooLarge, Undetermined, memory_limit
from scalable_props.algebra.sizes import symbols_of
from scalable_props.deciding.deciders import Decider
from scalable_props.deciding.questions import Question
from scalable_props.deciding.scheduling import Method
from scalable_props.deciding.verdicts import Comparison, Witness
from scalable_props.errors import Undecided
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.promises import promise_of
from szx.equality import booleans
from szx.equality.conventions import conventions_of
from szx.functions import Function

if TYPE_CHECKING:
    from szx.equality.problems import QubitProblem

_WIDEST = 8
"""The most inputs or outputs of a table that is drawn for a named function."""


class QubitDecider(Decider):
    """Decides with the methods for circuits too, in SZX or in a calculus that translates to it."""

    is_vetted = True

    @property
    def problem_type(self) -> type[QubitProblem]:
        from szx.equality.problems import QubitProblem

        return QubitProblem

    @property
    def standard(self) -> Sequence[Method[Any]]:
        from szx.equality.methods import METHODS

        return METHODS

    def compare(self, question: Question, a: Diagram, b: Diagram) -> Comparison:
        return as_read(super().compare, question, a, b, has_phase=not question.up_to_scalar)


class ZXDecider(QubitDecider):
    """SZX's decider: it gives tables to named functions, and a `Witness` as its counterexample."""

    def example(self, box: Diagram, rng: random.Random) -> Diagram | None:
        n, m = box.dom.size, box.cod.size
        return Function(_table(rng, n, m), n, m) if max(n, m) <= _WIDEST else None

    def refute(self, lhs: Diagram, rhs: Diagram, facts: Sequence[Assumption]) -> Witness | None:
        return None if (found := self.difference(lhs, rhs, facts)) is None else found.witness

    def check_promises(self, facts: Iterable[Assumption]) -> None:
        """Refuse a promise that has nothing left to choose, and is false."""
        for fact in facts:
            if (x := promise_of(fact)) and not (symbols_of(x.lhs, x.rhs) or x.when):
                with suppress(Undecided, Undetermined, TooLarge), memory_limit(2**27):
                    if witness := self.settle(x.lhs, x.rhs).witness:
                        raise BadInput(f"The promise {x.lhs} = {x.rhs} is false: {witness}.")


def as_read(
    ask: booleans.Ask, question: Question, a: Diagram, b: Diagram, has_phase: bool
) -> Comparison:
    """The verdict of ``ask``, under the conventions of the files that the diagrams came from.

    ``has_phase`` says whether a global phase counts.
    """
    read = conventions_of(a, b)
    if read.booleans:
        found = booleans.compare(ask, question, a, b, read.booleans)
    else:
        found = ask(question, a, b)
    notes = [x for x in found.notes if x not in read.phase_notes]
    notes += read.notes + read.phase_notes * has_phase
    return replace(found, notes=tuple(dict.fromkeys(notes)))


def _table(rng: random.Random, n: int, m: int) -> list[int]:
    """Any table; or one of the kinds that promises ask for, which chance would seldom give."""
    inputs, values = range(2**n), [rng.getrandbits(m) for _ in range(2**n)]
    match rng.randrange(6):
        case 0:  # Constant.
            return values[:1] * 2**n
        case 1:  # Balanced, or one to one.
            return [x % 2**m for x in rng.sample(range(2 ** max(n, m)), 2**n)]
        case 2:  # Periodic.
            period = rng.randrange(1, 2**n)
            return [values[min(x, x ^ period)] for x in inputs]
        case 3:  # Linear.
            rows = [rng.getrandbits(n) for _ in range(m)]
            return [sum((x & y).bit_count() % 2 << j for j, y in enumerate(rows)) for x in inputs]
    return values
