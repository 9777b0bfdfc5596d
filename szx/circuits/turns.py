"""The angle of a gate, in a form that is quick to add."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import sympy

from szx import angles

WHOLE = 2**104
"""The units in a full turn. Any float that is not taken for zero is a whole number of them."""

QUARTER = WHOLE // 4

Angle: TypeAlias = "sympy.Expr | Fraction | float"
"""A number of full turns."""


class Turn(NamedTuple):
    """An angle of ``units / WHOLE + rest`` turns. ``rest`` holds symbols and irrational numbers.

    ``n_floats`` counts the floats that were added up to make it.

    >>> turn(sympy.Rational(1, 8)) + turn(sympy.Rational(1, 8)) == turn(sympy.Rational(1, 4))
    True
    """

    units: int | Fraction
    rest: sympy.Expr | None = None
    n_floats: int = 0

    def __add__(self, other: Turn) -> Turn:  # type: ignore[override]
        units, rest = self.units + other.units, other.rest if self.rest is None else self.rest
        if self.rest is not None and other.rest is not None:
            both = turn(self.rest + other.rest)  # A half turn of an integer cancels itself.
            units, rest = units + both.units, both.rest
        return Turn(units % WHOLE, rest, self.n_floats + other.n_floats)

    def __neg__(self) -> Turn:
        return Turn(-self.units % WHOLE, None if self.rest is None else -self.rest, self.n_floats)

    @property
    def angle(self) -> Angle:
        """The number of turns."""
        number = Fraction(self.units, WHOLE)
        constant = float(number - round(number)) if self.n_floats else sympy.Rational(number)
        return constant if self.rest is None else constant + self.rest


NONE = Turn(0)


def turn(angle: Angle) -> Turn:
    """The `Turn` of a number of turns."""
    if isinstance(angle, float):
        angle = angles.snap(angle)
    if isinstance(angle, float):
        return Turn(round(angle * WHOLE) % WHOLE, None, 1)
    return _read(angle)


@lru_cache(maxsize=16384, typed=True)
def _read(angle: sympy.Expr | Fraction) -> Turn:
    canonical = angles.canonical(angle)
    if isinstance(canonical, float):
        return turn(canonical)
    constant, rest = canonical.as_coeff_Add()
    if constant.is_Float:
        return turn(float(constant))._replace(rest=rest)
    units = Fraction(constant.p * WHOLE, constant.q)
    return Turn(int(units) if units.denominator == 1 else units, rest if rest != 0 else None)
