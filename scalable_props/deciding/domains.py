"""Where a diagram is defined: at the values of its symbols that divide nothing by zero."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import sympy

from scalable_props.algebra.expressions import replaced
from scalable_props.algebra.numbers import facts
from scalable_props.algebra.numbers.balls import enclose
from scalable_props.errors import (
    Undecided,
)

Divisors = frozenset[sympy.Expr]

_ANALYTIC = sympy.Add, sympy.Mul, sympy.Pow, sympy.exp, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh

_FINE = 2**26


def is_fine(number: sympy.Expr, is_angle: bool) -> bool:
    """Whether an angle has a very long denominator, or a number has that and a long numerator."""
    fractions = number.atoms(sympy.Rational)
    return any(x.q > _FINE and (is_angle or x != number or abs(x.p) > _FINE) for x in fractions)


def divisors(numbers: Iterable[sympy.Expr]) -> Divisors:
    """What must not be zero for these to be defined. Raises `Undecided` if a number may be."""
    found: Divisors = frozenset().union(*map(facts.divisors, numbers))
    if numerical := [x for x in found if x.is_number and enclose(x).is_finite()]:
        raise Undecided(f"A diagram divides by {listed(numerical)}, which seems to be zero.")
    return found


def vanishes(divisor: sympy.Expr, values: Mapping[sympy.Basic, object]) -> bool | None:
    """Whether a divisor is zero or undefined at these values, if that is known."""
    given = {x: sympy.sympify(y) for x, y in values.items() if isinstance(x, sympy.Symbol)}
    value = replaced(divisor, given)
    if value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        return True
    # A vector that is given a value is not put in here, but in the diagram, which is then checked.
    return facts.known(value, "zero") if value.is_number else False


def are_defined(given: Divisors, values: Mapping[sympy.Basic, object]) -> bool:
    """Whether it is certain that none of these divisors is zero at these values."""
    return all(vanishes(x, values) is False for x in given)


def is_invertible(ratio: sympy.Expr, nonzero: Divisors) -> bool:
    """Whether a ratio is defined and is not zero, wherever these are not zero."""
    return facts.doubtful_factors(ratio) | facts.divisors(ratio) <= nonzero


def is_analytic(angle: sympy.Expr) -> bool:
    """Whether an angle has no jump, kink or branch cut, on either side of which it may differ."""
    if angle.is_number or angle.is_Symbol:
        return True
    if isinstance(angle, sympy.conjugate):
        return is_analytic(angle.args[0])
    if angle.is_Pow and not angle.exp.is_Integer or isinstance(angle, sympy.log):
        is_smooth = bool(facts.known(angle.args[0], "positive"))
    else:
        is_smooth = isinstance(angle, _ANALYTIC)
    return is_smooth and all(map(is_analytic, angle.args))


def listed(numbers: Iterable[sympy.Expr]) -> str:
    """Some expressions, for a message."""
    return " and ".join(sorted(str(x)[:200] for x in numbers)[:5])
