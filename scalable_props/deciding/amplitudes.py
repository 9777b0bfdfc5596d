"""Single entries of a matrix, each by whichever way turns out to be quick."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

import sympy

from scalable_props.algebra.numbers.values import TOLERANCE, Value
from scalable_props.deciding.domains import divisors
from scalable_props.deciding.sides import Side
from scalable_props.errors import OutOfTime, TooLarge, Undecided
from scalable_props.limits import time_limit

FEW = 400
"""With up to this many boxes, methods are tried that would take long on more."""

_LONGEST = 3600
"""Seconds: a way that cannot start in a turn of this length is given up."""

_FIRST, _PATIENCE = 0.25, 4
"""Seconds: the first turn of each way, and the longest turn once some way has given an answer."""


def worked_out(sides: Sequence[Side], points: Sequence[int]) -> Iterator[list[list[Value]]]:
    """The entries of each side, by one way after another. The ways take ever longer turns."""
    waiting = list(zip(*(side.readers(sides) for side in sides), strict=True))
    seconds, reasons, is_answered = _FIRST, [], False
    while waiting and (seconds <= _PATIENCE or not is_answered):
        for way in waiting.copy():
            is_slow = way[0] == sides[0].as_written and any(x.census.boxes > FEW for x in sides)
            if is_slow and is_answered:
                waiting.remove(way)
                continue
            try:
                with time_limit(seconds):
                    values = [[read(point) for point in points] for read in way]
            except (Undecided, TooLarge) as error:
                if not isinstance(error, OutOfTime) or seconds >= _LONGEST:
                    waiting.remove(way)
                    reasons.append(str(error))
            else:
                waiting.remove(way)
                is_answered = True
                yield values
        seconds *= 4
    if not is_answered:
        raise Undecided(" ".join(["Cannot work out the entry.", *dict.fromkeys(reasons)]))


def is_precise(value: Value) -> bool:
    """Whether no other way could say more of a value."""
    found = value.estimate
    return not found or not value.rest.is_number or found.radius <= TOLERANCE * abs(found.centre)


def amplitude(side: Side, inputs: str | Iterable[int], outputs: str | Iterable[int]) -> sympy.Expr:
    """The entry between two basis states, as precisely as it can be worked out."""
    if side.too_large:
        raise TooLarge(side.too_large)
    divisors(side.parameters)
    rough = []
    for ((value,),) in worked_out([side], [side.read(inputs, outputs)]):
        if is_precise(value):
            break
        rough.append(value)
    else:
        value = min(rough, key=lambda x: x.estimated().radius)
    if value.estimate and value.estimate.may_be_zero and value.rest.is_number and value.is_zero():
        return sympy.S.Zero
    return value.to_sympy()


def differ(xs: Sequence[Value], ys: Sequence[Value]) -> bool:
    """Whether one entry of each side is not equal, or two are not in proportion."""
    return not (xs[0].equals(ys[0]) if len(xs) == 1 else (xs[0] * ys[1]).equals(xs[1] * ys[0]))


def differ_at(sides: Sequence[Side], states: Iterable[tuple[str, str]]) -> bool:
    """Whether the entries of two sides between these states are certain to `differ`."""
    for xs, ys in worked_out(sides, [sides[0].read(*state) for state in states]):
        with suppress(Undecided):
            if differ(xs, ys):
                return True
            if all(map(is_precise, xs + ys)):
                break
    return False
