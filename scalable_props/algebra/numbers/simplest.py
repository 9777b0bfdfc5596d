"""Short forms of exact numbers, for ratios and witnesses. Each is guessed, and then proved."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from math import lcm, tau

import sympy
from flint import acb, fmpq, fmpq_poly, fmpz_poly

from scalable_props.algebra.numbers.balls import is_radical, narrow
from scalable_props.algebra.numbers.exact import ONE, Exact

_LONG = 400
"""An expression with more operations than this is left as it is."""

_FINEST = 1024
"""The highest order of a root of unity that is guessed, or divided by."""


def is_short(number: sympy.Expr) -> bool:
    """Whether multiplying an expression out is quick."""
    powers = (x.exp for x in number.atoms(sympy.Pow) if x.exp.is_Integer and x.base.args)
    return sympy.count_ops(number) <= _LONG and all(abs(x) <= 16 for x in powers)


def simplest(number: sympy.Expr) -> sympy.Expr:
    """The number as zero, or as a root of unity times the root of a fraction, if it is one.

    >>> simplest(1 + sympy.exp(2 * sympy.pi * sympy.I / 3))
    exp(I*pi/3)
    """
    if not number.is_number or not number.has(sympy.Add) or not is_short(number):
        return _unsigned(number)
    ball = narrow(number)
    guess = sympy.S.Zero if ball is None else _polar(ball)
    return guess if guess is not None and Exact.of(number - guess).is_zero() else number


def _unsigned(number: sympy.Expr) -> sympy.Expr:
    """A product, with a minus sign taken into its root of unity if it has one."""
    roots = [x for x in sympy.Mul.make_args(number) if isinstance(x, sympy.exp) and is_radical(x)]
    if not roots or number.as_coeff_Mul()[0] > 0:
        return number
    return -number / roots[0] * sympy.exp(roots[0].exp - sympy.pi * sympy.I)


def _polar(ball: acb) -> sympy.Expr | None:
    if not 2**-20 < abs(ball) < 2**20:
        return None
    square, turn = float(abs(ball)) ** 2, float(ball.mid().arg()) / tau
    size, angle = (
        Fraction(square).limit_denominator(2**16),
        Fraction(turn).limit_denominator(_FINEST),
    )
    if abs(size - square) > 1e-14 * square or abs(angle - turn) > 1e-14:
        return None
    return sympy.sqrt(size) * sympy.exp(2 * sympy.pi * sympy.I * sympy.Rational(angle))


def quotient(top: sympy.Expr, bottom: sympy.Expr) -> sympy.Expr:
    """``top / bottom``, with no sum left below the line where that is shorter.

    >>> root = sympy.exp(sympy.pi * sympy.I / 4)
    >>> quotient(1 + 1 / root, 1 + root)
    exp(-I*pi/4)
    """
    plain = top / bottom
    if not bottom.has(sympy.Add) or not plain.has(sympy.Add) or not is_short(plain):
        return plain
    above, below = Exact.of(top), Exact.of(bottom)
    for unit, coefficient in list(_by_monomial(below).items())[:1]:
        if not (inverse := _inverse(coefficient)):
            break
        for monomial, other in _by_monomial(above).items():
            guess = other * inverse * Exact.of(monomial / unit)
            if not (above - guess * below).independent().terms:
                found = simplest(guess.to_sympy())
                return found if sympy.count_ops(found) <= sympy.count_ops(plain) else plain
    return sympy.factor(plain) if plain.free_symbols and sympy.count_ops(plain) < 200 else plain


def _by_monomial(number: Exact) -> dict[sympy.Expr, Exact]:
    groups = defaultdict(list)
    for value, turn, rest in number.independent():
        groups[rest].append((value, turn, ONE))
    return {rest: Exact(terms) for rest, terms in groups.items()}


def _inverse(number: Exact) -> Exact | None:
    """One over a sum of roots of unity, by Euclid's algorithm with their minimal polynomial."""
    order = lcm(*(turn.denominator for _, turn, _ in number))
    if order > _FINEST // 4:
        return None
    polynomial = fmpq_poly()
    for value, turn, _ in number:
        polynomial += fmpq_poly(
            [0] * int(turn * order) + [fmpq(value.numerator, value.denominator)]
        )
    _, inverse, _ = polynomial.xgcd(fmpq_poly(fmpz_poly.cyclotomic(order)))
    terms = enumerate(inverse.coeffs())
    return Exact((Fraction(int(x.p), int(x.q)), Fraction(k, order), ONE) for k, x in terms)
