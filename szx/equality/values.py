"""Sums of angles, which may be exact, floats or symbolic, and their phases."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import tau
from typing import TypeAlias, TypeGuard

import sympy
from flint import acb

from scalable_props.algebra.expressions import phase
from scalable_props.algebra.numbers.balls import PRECISIONS, enclose, precision
from scalable_props.algebra.numbers.estimates import Estimate
from scalable_props.algebra.numbers.values import ANGLE_ERROR, TOLERANCE, Value
from scalable_props.errors import Undecided
from szx import angles

Amount: TypeAlias = "sympy.Expr | Fraction | float"
"""An angle, in turns."""


def phase_of(parts: Sequence[Amount]) -> Value:
    """``exp(2 pi i turns)``, for the sum of these angles."""
    if not (n_floats := sum(map(has_float, parts))):
        return Value(0, phase(sympy.sympify(angle_sum(parts))))
    (turns, variable), error = _float_sum(parts), n_floats * ANGLE_ERROR
    with precision(PRECISIONS[0]):
        estimate = Estimate.around(acb(2 * turns).exp_pi_i(), error, error)
    return Value(0, phase(variable), estimate)


def is_rational(turns: Amount) -> TypeGuard[Fraction]:
    """Whether an angle from `settled` is an exact fraction of a turn."""
    return isinstance(turns, int | Fraction)


def has_float(turns: Amount) -> bool:
    """Whether an angle holds a float."""
    return isinstance(turns, float) or isinstance(turns, sympy.Expr) and turns.has(sympy.Float)


def settled(turns: Amount) -> Amount:
    """An angle as a fraction in ``[0, 1)`` where it is one, or within `TOLERANCE` of one."""
    if isinstance(turns, sympy.Expr):
        if turns.has(sympy.Float):
            constant, variable = _float_sum([turns])
            turns = constant + variable if variable != 0 else constant
        turns = turns if isinstance(turns, float) else angles.canonical(turns)
    if isinstance(turns, sympy.Rational):
        return Fraction(turns.p, turns.q)
    if isinstance(turns, float):
        eighths = round(8 * turns)
        is_close = abs(turns - eighths / 8) * tau <= TOLERANCE
        return Fraction(eighths % 8, 8) if is_close else turns % 1
    return turns % 1 if is_rational(turns) else turns


def angle_sum(parts: Iterable[Amount]) -> Amount:
    """The sum of some angles, `settled`. Floats are added exactly, and rounded once."""
    listed = list(parts)
    if any(map(has_float, listed)):
        constant, variable = _float_sum(listed)
        return settled(constant + variable if variable != 0 else constant)
    symbolic = [x for x in listed if isinstance(x, sympy.Expr)]
    total = sum(filter(is_rational, listed), Fraction(0)) % 1
    return settled(sympy.Add(total, *symbolic) if symbolic else total)


def _float_sum(parts: Sequence[Amount]) -> tuple[float, sympy.Expr]:
    """The terms with no symbol, mod 1 and rounded once, and the sum of the others."""
    total = sum((Fraction(x) for x in parts if not isinstance(x, sympy.Expr)), Fraction(0))
    terms = [y for x in parts if isinstance(x, sympy.Expr) for y in sympy.Add.make_args(x)]
    for term in (x for x in terms if x.is_number):
        balls = (enclose(term, n_bits).real for n_bits in PRECISIONS)
        if (ball := next((x for x in balls if x.rad() < 2.0**-80), None)) is None:
            raise Undecided(f"Cannot work out the angle {str(term)[:200]} to any precision.")
        mantissa, exponent = map(int, ball.mid().man_exp())
        total += mantissa * Fraction(2) ** exponent if abs(ball) > 2.0**-200 else 0
    return float(total % 1), sympy.Add(*(x for x in terms if not x.is_number))


def slack(parts: Sequence[Amount]) -> float:
    """How many radians off the sum of these angles may be, if `settled` takes it to be exact."""
    if not (n_floats := sum(map(has_float, parts))):
        return 0
    constant, variable = _float_sum(parts)
    gap = tau * abs(constant - round(8 * constant) / 8)
    return gap + n_floats * ANGLE_ERROR if gap <= TOLERANCE and variable == 0 else 0


def quarters_and_rest(turns: Amount) -> tuple[int, Amount]:
    """Split an angle into whole quarter turns, which are Clifford, and what is left."""
    turns = settled(turns)
    constant = turns.as_coeff_Add()[0] if isinstance(turns, sympy.Expr) else turns
    quarters = int(4 * constant // 1)
    return quarters % 4, turns - Fraction(quarters, 4)
