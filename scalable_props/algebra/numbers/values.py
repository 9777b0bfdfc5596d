"""Complex numbers of any magnitude, with comparisons that know their own limits."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from operator import truediv

import sympy
from flint import acb, arb

from scalable_props.algebra import expressions
from scalable_props.algebra.numbers.balls import PRECISIONS, precision
from scalable_props.algebra.numbers.estimates import ROUNDING, Estimate
from scalable_props.algebra.numbers.exact import (
    ONE,
    Exact,
    nonzero_point,
    power_of_root2,
    split_root2,
)
from scalable_props.algebra.numbers.simplest import is_short, quotient, simplest
from scalable_props.errors import Undecided
from scalable_props.limits import reserve

TOLERANCE = 1e-10
"""Float angles this close in radians, and float amplitudes this close in ratio, count as equal."""

ANGLE_ERROR = 4 * ROUNDING
"""A float angle stands for any angle within this many radians of it."""

_SWAMPED = 1e-2
"""Products whose relative error is beyond this are never called equal."""

_UNIT = Estimate.around(acb(1))

_FAR = 2**16
"""Numbers whose exponents differ by more are told apart by their sizes, without subtracting."""


@dataclass(frozen=True)
class Value:
    """``sqrt(2) ** exponent * rest * estimate``. It is exact if it has no ``estimate``.

    Floats are kept out of ``rest``, where sympy would round without a record, unless they are
    bound up with symbols.
    """

    exponent: int = 0
    rest: sympy.Expr = sympy.S.One
    estimate: Estimate | None = None

    @staticmethod
    def of(number: sympy.Expr, power: int = 1) -> Value:
        """A sympy number to a positive power."""
        if number.has(sympy.Float):
            factor, rest = number.as_independent(*number.free_symbols, as_Add=False)
            factor, rest = (number, sympy.S.One) if number.is_number else (factor, rest)
            return Value(0, expressions.power(rest, power), Estimate.of(factor) ** power)
        exponent, rest = split_root2(number)
        if not isinstance(exponent, int):
            exponent, rest = 0, number
        if rest.is_Rational and abs(rest) not in (0, 1):
            reserve(100 * power, f"The number {rest} to the power {power}")
        if power > 1 and rest.is_Add and rest.is_number:  # It may be a root of unity in disguise.
            tidy = Value(exponent, rest).tidied()
            exponent, rest = tidy.exponent, tidy.rest
        return Value(exponent * power, expressions.power(rest, power))

    def __mul__(self, other: Value) -> Value:
        x, y = self.estimate, other.estimate
        rest = expressions.applied(sympy.Mul, self.rest, other.rest)
        return Value(self.exponent + other.exponent, rest, x * y if x and y else x or y)

    def __pow__(self, power: int) -> Value:
        estimate = self.estimate and self.estimate**power
        return Value(self.exponent * power, estimate=estimate) * Value.of(self.rest, power)

    def __add__(self, other: Value) -> Value:
        if other.rest == 0 or self.rest == 0:
            return self if other.rest == 0 else other
        if self.estimate or other.estimate:
            if self.rest.is_number and other.rest.is_number:
                return Value(estimate=self.estimated() + other.estimated())
            return Value(0, self.to_sympy() + other.to_sympy(), _UNIT)
        gap = other.exponent - self.exponent
        if gap < 0:
            return other + self
        reserve(100 * gap, "The sum of two numbers of such different sizes")
        scale = sympy.Integer(2) ** (gap // 2) * sympy.sqrt(2) ** (gap % 2)
        return Value(self.exponent, self.rest + scale * other.rest)

    def __neg__(self) -> Value:
        return replace(self, rest=-self.rest)

    def inverse(self) -> Value:
        """One over a value that is not zero."""
        return Value(
            -self.exponent,
            expressions.power(self.rest, -1),
            self.estimate and self.estimate.inverse(),
        )

    def conjugate(self) -> Value:
        """The complex conjugate."""
        estimate = self.estimate and self.estimate.conjugate()
        return Value(self.exponent, expressions.conjugate(self.rest), estimate)

    def over(self, other: Value) -> sympy.Expr:
        """The ratio to a value that is not zero, in its simplest form."""
        rest = expressions.carefully(truediv, self.rest, other.rest)
        if not rest.has(sympy.Float):
            rest = expressions.carefully(quotient, self.rest, other.rest)
        ratio = Value(self.exponent - other.exponent, rest, self.estimate)
        if ratio.is_exact and other.is_exact and sympy.denom(rest).has(sympy.Add):
            # Multiplying out would repeat the denominator under each term.
            if (short := simplest(rest)).has(sympy.Add):
                top, bottom = sympy.fraction(short)
                return replace(ratio, rest=top).to_sympy() / bottom
        if other.estimate:
            with precision(PRECISIONS[0]):
                ratio *= Value(estimate=Estimate.around(1 / other.estimate.centre))
        return ratio.to_sympy()

    def estimated(self) -> Estimate:
        """The whole of a value that has no symbols. May raise `Undecided`."""
        return Estimate.root2(self.exponent) * Estimate.of(self.rest) * (self.estimate or _UNIT)

    @property
    def is_exact(self) -> bool:
        """Whether no float went into it."""
        return self.estimate is None

    @property
    def tolerance(self) -> float | None:
        """The relative difference that a comparison with it may overlook."""
        return max(TOLERANCE, 2 * self.estimate.drift) if self.estimate else None

    def is_zero(self) -> bool:
        """Whether the value is zero, within its error, wherever defined. May raise `Undecided`."""
        if _is_zero(self.rest):
            return True
        return self.estimate is not None and _is_negligible(self.estimate, arb(0))

    def equals(self, other: Value) -> bool:
        """Exactly, or within the errors and `TOLERANCE` if either holds a float."""
        if self.rest == 0 or other.rest == 0:
            return self.is_zero() and other.is_zero()
        if self.is_exact and other.is_exact:
            is_far = abs(self.exponent - other.exponent) > _FAR
            if is_far and self.rest.is_number and other.rest.is_number:
                with suppress(Undecided):
                    if not (self.estimated() + -other.estimated()).may_be_zero:
                        return False
            return (self + -other).is_zero()
        if self.rest.is_number and other.rest.is_number:
            x, y = self.estimated(), other.estimated()
            return _is_negligible(x + -y, TOLERANCE * abs(x.centre))
        if (
            ratio := expressions.carefully(truediv, self.rest, other.rest)
        ).is_number and not self.is_zero():
            scaled = replace(self, rest=ONE) * Value.of(ratio)
            return scaled.equals(replace(other, rest=ONE))
        ours, theirs = self._coefficients(), other._coefficients()
        if all(ours.get(x, ZERO).equals(theirs.get(x, ZERO)) for x in {*ours, *theirs}):
            return True
        raise Undecided("Cannot compare numbers that mix symbols and floats.")

    def _coefficients(self) -> dict[sympy.Expr, Value]:
        """The number in front of each product of symbols."""
        found: dict[sympy.Expr, Value] = {}
        rest, scale = self.rest, replace(self, rest=ONE)
        for term in sympy.Add.make_args(expressions.expanded(rest) if is_short(rest) else rest):
            number, unit = term.as_independent(*term.free_symbols, as_Add=False)
            number, unit = (term, sympy.S.One) if term.is_number else (number, unit)
            found[unit] = found.get(unit, ZERO) + scale * Value.of(number)
        return found

    def tidied(self) -> Value:
        """One form for each number that is made of rationals and dyadic roots of unity."""
        if self.estimate:
            number, rest = (
                (self, 1) if self.rest.is_number else (replace(self, rest=ONE), self.rest)
            )
            estimate = replace(number, exponent=0).estimated()
            return Value(self.exponent, estimate.to_sympy() * rest, _UNIT)
        if not is_short(self.rest):
            return self
        exact = Exact.of(self.rest) * Exact.of(power_of_root2(self.exponent % 2))
        twos = [split_root2(sympy.Rational(x.numerator, x.denominator))[0] for x, _, _ in exact]
        if not twos:
            return Value(0, sympy.S.Zero)
        exponent = self.exponent - self.exponent % 2 + min(twos)
        exact = exact * Fraction(2) ** (-min(twos) // 2)
        halved = exact * Exact.of(1 / sympy.sqrt(2))
        if len(halved.terms) < len(exact.terms):
            exponent, exact = exponent + 1, halved
        return Value(exponent, exact.to_sympy())

    def to_sympy(self) -> sympy.Expr:
        """The number. A power of two with too many digits to print stays unevaluated."""
        if self.estimate:
            return (
                replace(self, exponent=0, estimate=self.estimate * Estimate.root2(self.exponent))
                .tidied()
                .rest
            )
        tidy = self.tidied()
        if (short := simplest(tidy.rest)) is not tidy.rest:
            tidy = Value(tidy.exponent) * Value.of(short)
        power = power_of_root2(tidy.exponent)
        if abs(tidy.exponent) <= 20000 or tidy.rest == 0:
            return power * tidy.rest
        return power if tidy.rest == 1 else sympy.Mul(power, tidy.rest, evaluate=False)


ZERO = Value(0, sympy.S.Zero)


def _is_zero(number: sympy.Expr) -> bool:
    if number.is_Rational:
        return bool(number == 0)
    if number.is_Mul and number.is_number:
        return any(map(_is_zero, number.args))
    if number.is_Pow and number.exp.is_Rational and number.exp > 0:
        return _is_zero(number.base)
    if number.has(sympy.Float):
        verdict = None if nonzero_point(number) is None else False
    else:
        verdict = Exact.of(number).is_zero()
    if verdict is None:
        raise Undecided(f"Cannot tell whether {str(number)[:200]} is zero.")
    return verdict


def _is_negligible(gap: Estimate, allowance: arb) -> bool:
    if abs(gap.centre) > gap.radius + allowance:
        return False
    if gap.drift > _SWAMPED:
        raise Undecided("Rounding error swamps a scalar. Write it with exact numbers.")
    return True
