"""What a user asks of `compare`, checked."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real

import sympy

from scalable_props.errors import BadInput
from scalable_props.rewriting.kernel import Assumption


@dataclass(frozen=True)
class Question:
    """The options of `compare`. With ``is_brief``, only the truth of the verdict is wanted."""

    up_to_scalar: bool = False
    assume: Iterable[Assumption] = ()
    tolerance: float | None = None
    seconds: float | None = None
    is_brief: bool = False

    def __post_init__(self) -> None:
        tolerance, seconds = self.tolerance, self.seconds
        if tolerance is not None and not (_is_number(tolerance) and 0 <= tolerance < 1):
            raise BadInput(f"A tolerance is a number from 0 up to below 1, not {tolerance!r}.")
        if seconds is not None and not (_is_number(seconds) and seconds > 0):
            raise BadInput(f"A budget is a positive number of seconds, not {seconds!r}.")
        for name, value in ("tolerance", tolerance), ("seconds", seconds):
            object.__setattr__(self, name, None if value is None else float(value))
        given = tuple(self.assume) if isinstance(self.assume, Iterable) else self.assume
        object.__setattr__(self, "assume", given)  # An iterator could be read only once.


def _is_number(value: object) -> bool:
    is_real = isinstance(value, Real | sympy.Float) and not isinstance(value, bool)
    return is_real and value == value
