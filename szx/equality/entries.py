"""Single entries of a matrix, each by whichever way turns out to be quick."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import sympy

from scalable_props import BadInput, Diagram, OutOfTime, TooLarge
from scalable_props.algebra import bits
from scalable_props.algebra.values import TOLERANCE, Value
from scalable_props.errors import Undecided
from scalable_props.limits import time_limit
from scalable_props.syntax.diagram import as_diagram
from szx.calculus import SZX
from szx.equality.domains import divisors
from szx.equality.sides import Side, as_written, readers

Bits = str | Iterable[int]

FEW = 400
"""With up to this many boxes, methods are tried that would take long on more."""

_LONGEST = 3600
"""Seconds: a way that cannot start in a turn of this length is given up."""

_FIRST, _PATIENCE = 0.25, 4
"""Seconds: the first turn of each way, and the longest turn once some way has given an answer."""


def worked_out(sides: Sequence[Side], points: Sequence[int]) -> Iterator[list[list[Value]]]:
    """The entries of each side, by one way after another. The ways take ever longer turns."""
    waiting, seconds, reasons, is_answered = readers(sides), _FIRST, [], False
    while waiting and (seconds <= _PATIENCE or not is_answered):
        for read in waiting.copy():
            if read is as_written and is_answered and any(x.census.boxes > FEW for x in sides):
                waiting.remove(read)
                continue
            try:
                with time_limit(seconds):
                    values = [[read(side, point) for point in points] for side in sides]
            except (Undecided, TooLarge) as error:
                if not isinstance(error, OutOfTime) or seconds >= _LONGEST:
                    waiting.remove(read)
                    reasons.append(str(error))
            else:
                waiting.remove(read)
                is_answered = True
                yield values
        seconds *= 4
    if not is_answered:
        raise Undecided(" ".join(["Cannot work out the entry.", *dict.fromkeys(reasons)]))


def is_precise(value: Value) -> bool:
    """Whether no other way could say more of a value."""
    found = value.estimate
    return not found or not value.rest.is_number or found.radius <= TOLERANCE * abs(found.centre)


def entry(diagram: Diagram, inputs: Bits, outputs: Bits) -> sympy.Expr:
    """See `szx.amplitude`."""
    side = Side(diagram if as_diagram(diagram, SZX).theory else SZX.id())
    if side.too_large:
        raise TooLarge(side.too_large)
    divisors(side.parameters)
    rough = []
    for ((value,),) in worked_out([side], [point_of(side, inputs, outputs)]):
        if is_precise(value):
            break
        rough.append(value)
    else:
        value = min(rough, key=lambda x: x.estimated().radius)
    if value.estimate and value.estimate.may_be_zero and value.rest.is_number and value.is_zero():
        return sympy.S.Zero
    return value.to_sympy()


def point_of(side: Side, inputs: Bits, outputs: Bits) -> int:
    """The point of two basis states, as a user gives them."""
    values = [1]
    for name, given, count in ("inputs", inputs, side.n_in), ("outputs", outputs, side.n_out):
        listed = list(given) if isinstance(given, str) else np.ravel(np.array(given)).tolist()
        if len(listed) != count or not set(listed) <= {0, 1, "0", "1"}:
            raise BadInput(f"The {name} must be {count} bits, not {short(str(given))}.")
        values += map(int, listed)
    return bits.from_array(np.array([values]))[0]


def state_of(side: Side, point: int) -> tuple[str, str]:
    """The inverse of `point_of`."""
    text = f"{point:0{side.n_in + side.n_out + 1}b}"[-2::-1]
    return text[: side.n_in], text[side.n_in :]


def differ(xs: Sequence[Value], ys: Sequence[Value]) -> bool:
    """Whether one entry of each side is not equal, or two are not in proportion."""
    return not (xs[0].equals(ys[0]) if len(xs) == 1 else (xs[0] * ys[1]).equals(xs[1] * ys[0]))


def short(text: str) -> str:
    """A string of bits, with its middle left out if it is long."""
    return text if len(text) <= 64 else f"{text[:40]}...{text[-16:]}"
