"""Verdicts in which some integer symbols take only the values 0 and 1, as PyZX's booleans do.

The methods let such a symbol be any integer. So their "equal" stands, and so does a difference
at 0 or 1. In any other case one symbol is set to 0 and to 1, and the question is asked again.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeAlias

import sympy

from scalable_props import Diagram, OutOfTime, TooLarge
from scalable_props.algebra.numbers.values import Value
from scalable_props.deciding.questions import Question
from scalable_props.deciding.scheduling import BUDGET
from scalable_props.deciding.verdicts import Comparison
from scalable_props.errors import Undecided
from scalable_props.limits import seconds_left, time_limit

Ask: TypeAlias = Callable[[Question, Diagram, Diagram], Comparison]

_FEW = 3
"""Up to this many booleans are gone through just to find a ratio."""


def compare(
    ask: Ask, question: Question, a: Diagram, b: Diagram, booleans: Collection[sympy.Symbol]
) -> Comparison:
    """The verdict that ``ask`` would give, if it knew that these symbols are 0 or 1."""
    seconds = question.seconds or BUDGET
    cases = _Cases(ask, replace(question, seconds=seconds / 2), booleans)
    try:
        with time_limit(seconds):
            return cases.with_ratio(cases.verdict(a, b), a, b)
    except TooLarge as error:
        raise Undecided(
            f"No verdict for every value of the booleans, with a budget of {seconds:g} seconds. "
            f"{error}",
            ran_out="time" if isinstance(error, OutOfTime) else "memory",
        ) from None


@dataclass(frozen=True)
class _Cases:
    ask: Ask
    question: Question
    booleans: Collection[sympy.Symbol]
    seeks_ratio: bool = False

    def verdict(self, a: Diagram, b: Diagram) -> Comparison:
        symbols = a.free_symbols | b.free_symbols
        if not (left := sorted(symbols.intersection(self.booleans), key=str)):
            return self.ask(self.question, a, b)
        with suppress(Undecided):
            if (found := self.ask(self.question, a, b)).witness:
                values = found.witness.values
                if not (left := [x for x in left if values.get(x, 0) not in (0, 1)]):
                    return found
            elif not self.seeks_ratio or self._has_plain_ratio(found):
                return found
        if self.question.assume:
            raise Undecided(f"With assumptions, {left[0]} cannot be tried at 0 and 1. Use subs.")
        verdicts = []
        for bit in sympy.S.Zero, sympy.S.One:
            case = {left[0]: bit}
            verdicts.append(found := self.verdict(a.subs(case), b.subs(case)))
            if witness := found.witness:
                return replace(
                    found, ratio=None, witness=replace(witness, values={**case, **witness.values})
                )
        is_whole = self.seeks_ratio and all(x in self.booleans for x in symbols if x.is_integer)
        return replace(
            max(verdicts, key=lambda x: x.tolerance or 0),
            ratio=_ratio(left[0], verdicts[0].ratio, verdicts[1].ratio, is_whole),
            proof=None,
            notes=_joined((f"{left[0]} is 0 or 1",), *(x.notes for x in verdicts)),
        )

    def with_ratio(self, found: Comparison, a: Diagram, b: Diagram) -> Comparison:
        """The verdict ``found``, with a ratio that is worked out case by case if that is cheap."""
        count = len((a.free_symbols | b.free_symbols).intersection(self.booleans))
        is_wanted = found and not (self.question.is_brief or self._has_plain_ratio(found))
        if is_wanted and 0 < count <= _FEW and (seconds := seconds_left() / 4) > 0:
            with suppress(Undecided, TooLarge), time_limit(seconds):
                again = replace(self, seeks_ratio=True).verdict(a, b)
                if again and again.ratio is not None:
                    notes = _joined(found.notes, again.notes)
                    return replace(found, ratio=again.ratio, notes=notes)
        return found

    def _has_plain_ratio(self, found: Comparison) -> bool:
        return found.ratio is not None and found.ratio.free_symbols.isdisjoint(self.booleans)


def _joined(*notes: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(x for some in notes for x in some))


def _ratio(
    bit: sympy.Symbol, low: sympy.Expr | None, high: sympy.Expr | None, is_whole: bool
) -> sympy.Expr | None:
    """The ratio that is ``low`` where the bit is 0, and ``high`` where it is 1.

    If the cases were gone through whole, one has no ratio only because both its sides are zero.
    """
    if low is None or high is None:
        return (high if low is None else low) if is_whole else None
    with suppress(Undecided):
        if Value.of(low).equals(Value.of(high)):
            return low
    return (1 - bit) * low + bit * high
