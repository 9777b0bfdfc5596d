"""Numbers that come from floats, each with a bound on how far off it may be."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import sympy
from flint import acb, arb

from scalable_props.algebra.numbers.balls import PRECISIONS, enclose, midpoint, narrow, precision
from scalable_props.algebra.numbers.exact import Exact
from scalable_props.errors import Undecided

ROUNDING = 2.0**-49
"""A float stands for any number within this fraction of it, which is eight of its last places."""

_BITS = PRECISIONS[0]


def cancellation(expression: sympy.Expr) -> float:
    """The largest relative error of a sum of numbers in it, were each of them rounded.

    >>> cancellation(sympy.sqrt(10**40 + 1) - 10**20) > 1 > cancellation(1 + sympy.pi)
    True
    """
    worst = 0.0
    for total in expression.atoms(sympy.Add):
        if terms := [enclose(x) for x in total.args if x.is_number]:
            error = sum(map(abs, terms), arb(0)) * ROUNDING / abs(sum(terms, acb(0)))
            worst = max(worst, float(error.upper()) if error.is_finite() else math.inf)
    return worst


@dataclass(frozen=True)
class Estimate:
    """A number within ``radius`` of ``centre``.

    Unlike a rectangle, a disc does not grow when it is turned, so long products stay tight.
    ``drift`` is the relative error of the scalars and phases that were multiplied to make it.

    >>> (Estimate.of(sympy.Float(0.1)) ** 2 + -Estimate.of(sympy.Float(0.01))).may_be_zero
    True
    """

    centre: acb
    radius: arb
    drift: float = 0

    @staticmethod
    def around(ball: acb, radius: arb | float = 0, drift: float = 0) -> Estimate:
        """The disc that holds everything within ``radius`` of a ball."""
        with precision(_BITS):
            return Estimate(ball.mid(), (ball.real.rad() + ball.imag.rad() + radius).upper(), drift)

    @staticmethod
    def of(number: sympy.Expr) -> Estimate:
        """Any number, however much cancels in it. May raise `Undecided`."""
        if number.has(sympy.Float):
            if (rough := enclose(number, PRECISIONS[1], blur=ROUNDING)).is_finite():
                found = Estimate.around(rough)
                drift = math.inf if found.may_be_zero else float(found.radius / abs(found.centre))
                return replace(found, drift=0 if rough.is_zero() else drift)
        elif (ball := narrow(number)) is not None:
            return Estimate.around(ball)
        elif Exact.of(number).is_zero():
            return Estimate.around(acb(0))
        raise Undecided(f"Cannot work out {str(number)[:200]} to any precision.")

    @staticmethod
    def root2(exponent: int) -> Estimate:
        """A power of the square root of two."""
        with precision(_BITS):
            return Estimate.around(acb(arb((1, exponent // 2)) * arb(1 + exponent % 2).sqrt()))

    def __mul__(self, other: Estimate) -> Estimate:
        with precision(_BITS):
            radius = self.radius * other.largest + other.radius * abs(self.centre)
            return Estimate.around(self.centre * other.centre, radius, self.drift + other.drift)

    def __pow__(self, power: int) -> Estimate:
        if power == 1:
            return self
        with precision(_BITS + 4 * power.bit_length()):
            size = abs(self.centre)
            drift = self.drift if self.may_be_zero else float(self.radius / size)
            radius = self.largest**power - size**power
            return Estimate.around(self.centre**power, radius, power * drift)

    def __add__(self, other: Estimate) -> Estimate:
        with precision(_BITS):
            radius, drift = self.radius + other.radius, max(self.drift, other.drift)
            return Estimate.around(self.centre + other.centre, radius, drift)

    def __neg__(self) -> Estimate:
        with precision(_BITS):
            return Estimate.around(-self.centre, self.radius, self.drift)

    def inverse(self) -> Estimate:
        """The reciprocal. Raises `Undecided` if the number may be zero."""
        if self.may_be_zero:
            raise Undecided("Rounding error swamps a number that must be divided by.")
        with precision(_BITS):
            size = abs(self.centre)
            radius = self.radius / (size * (size - self.radius))
            return Estimate.around(1 / self.centre, radius, self.drift)

    def conjugate(self) -> Estimate:
        """The complex conjugate."""
        return Estimate(self.centre.conjugate(exact=True), self.radius, self.drift)

    @property
    def largest(self) -> arb:
        """A bound on the modulus."""
        with precision(_BITS):
            return (abs(self.centre) + self.radius).upper()

    @property
    def may_be_zero(self) -> bool:
        """Whether the disc holds zero."""
        return not abs(self.centre) > self.radius

    def to_sympy(self) -> sympy.Expr:
        """The centre, without a real or imaginary part that is only rounding error."""
        noise = self.radius.min(abs(self.centre) * 4 * ROUNDING)
        parts = (x if abs(x) > noise else arb(0) for x in (self.centre.real, self.centre.imag))
        return midpoint(acb(*parts))
