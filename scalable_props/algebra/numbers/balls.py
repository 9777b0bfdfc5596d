"""Ball arithmetic: a ball of the complex plane that is sure to hold a number.

The balls are those of Johansson's Arb (arXiv:1611.02831). One that misses zero proves that the
number is not zero. A ball can prove that an algebraic number is zero too, by a bound like that of
Burnikel et al., *A separation bound for real algebraic expressions*.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, reduce, wraps
from operator import add, mul
from threading import RLock

import sympy
from flint import acb, arb, ctx

Point = Mapping[sympy.Symbol, sympy.Expr]

PRECISIONS = 128, 1024, 8192
"""The numbers of bits that are tried, in turn, to tell a number from zero."""

_MOST_BITS = 2**19
"""The most bits that are spent on showing that an algebraic number is zero."""


def _of_reals(function: Callable[..., arb]) -> Callable[..., acb]:
    def value(*balls: acb) -> acb:
        is_real = all(ball.imag.is_zero() for ball in balls)
        return acb(function(*(ball.real for ball in balls)) if is_real else arb.nan())

    return value


_SAME_NAME = (
    "exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan "
    "asinh acosh atanh conjugate gamma erf erfc zeta"
)
_FUNCTIONS: dict[type, Callable[..., acb]] = {
    **{getattr(sympy, name): getattr(acb, name) for name in _SAME_NAME.split()},
    sympy.Add: lambda *balls: reduce(add, balls),
    sympy.Mul: lambda *balls: reduce(mul, balls),
    sympy.Pow: acb.pow,
    sympy.Mod: _of_reals(lambda x, modulus: x - modulus * (x / modulus).floor()),
    sympy.Abs: lambda ball: acb(abs(ball)),
    sympy.arg: lambda ball: acb(ball.arg()),
    sympy.re: lambda ball: acb(ball.real),
    sympy.im: lambda ball: acb(ball.imag),
    sympy.sign: acb.sgn,
    sympy.atan2: _of_reals(arb.atan2),
    sympy.frac: _of_reals(lambda x: x - x.floor()),
    sympy.floor: _of_reals(arb.floor),
    sympy.ceiling: _of_reals(arb.ceil),
    sympy.Max: _of_reals(lambda *balls: reduce(arb.max, balls)),
    sympy.Min: _of_reals(lambda *balls: reduce(arb.min, balls)),
}
_CONSTANTS: dict[sympy.Expr, Callable[[], acb]] = {
    sympy.I: lambda: acb(0, 1),
    sympy.pi: acb.pi,
    sympy.E: lambda: acb(1).exp(),
    sympy.GoldenRatio: lambda: (1 + acb(5).sqrt()) / 2,
    sympy.EulerGamma: lambda: acb(arb.const_euler()),
}


_PRECISION = RLock()
"""Flint has one precision for the whole process, and so has mpmath. Whoever sets one holds this."""


@contextmanager
def precision(n_bits: int) -> Iterator[None]:
    """Do arithmetic on balls with this many bits, inside a ``with`` block. Threads take turns."""
    with _PRECISION:
        previous, ctx.prec = ctx.prec, n_bits
        try:
            yield
        finally:
            ctx.prec = previous


def _guard_mpmath() -> None:
    """Make threads take turns when sympy evaluates a function such as ``acos``.

    Sympy sets mpmath's precision for that, also when it only wants a sign, so the calls are not all
    ours. Unguarded, a thread that asks for 40 digits gets the 2 that another has asked for.
    """
    evaluate = sympy.Function._eval_evalf

    @wraps(evaluate)
    def guarded(function: sympy.Function, prec: int) -> sympy.Expr | None:
        with _PRECISION:
            return evaluate(function, prec)

    sympy.Function._eval_evalf = guarded


_guard_mpmath()


def enclose(
    number: sympy.Expr, n_bits: int = PRECISIONS[0], at: Point | None = None, blur: float = 0
) -> acb:
    """A ball around a number, which is the whole plane if the number cannot be evaluated.

    ``at`` gives values to its symbols. A float stands for its exact binary value, give or take
    the fraction ``blur`` of it.

    >>> enclose(sympy.cosh(100) ** 2 - sympy.sinh(100) ** 2, 400).contains(1)
    True
    """

    @cache
    def ball(part: sympy.Expr) -> acb:
        part = at.get(part, part) if at else part
        if part.is_Rational:
            return acb(int(part.p)) / int(part.q)
        if part.is_Float:
            is_negative, mantissa, exponent, _ = part._mpf_
            return acb(arb((int(mantissa) * (-1) ** is_negative, int(exponent))) * arb(1, blur))
        if part in _CONSTANTS:
            return _CONSTANTS[part]()
        if type(part) in _FUNCTIONS:
            return _FUNCTIONS[type(part)](*map(ball, part.args))
        if isinstance(part, sympy.UnevaluatedExpr):
            return ball(part.args[0])
        return acb(arb.nan(), arb.nan())

    with precision(n_bits):
        return ball(number)


def narrow(number: sympy.Expr) -> acb | None:
    """A ball that gives a number to 64 significant bits, if one is found."""
    balls = (enclose(number, n_bits) for n_bits in PRECISIONS)
    return next((x for x in balls if x.is_finite() and x.rel_accuracy_bits() >= 64), None)


def midpoint(ball: acb) -> sympy.Expr:
    """The middle of a finite ball, in sympy floats of 17 digits and of any magnitude."""
    parts = (map(int, part.mid().man_exp()) for part in (ball.real, ball.imag))
    real, imaginary = (sympy.Float(m, 17) * sympy.Float(2, 17) ** e if m else 0 for m, e in parts)
    return real + imaginary * sympy.I


def telling(number: sympy.Expr, at: Point | None = None) -> acb:
    """The first ball around a number that is finite and misses zero, or else the finest one."""
    for n_bits in PRECISIONS:
        ball = enclose(number, n_bits, at)
        if ball.is_finite() and not ball.contains(0):
            break
    return ball


def is_apart_from_zero(number: sympy.Expr, at: Point | None = None) -> bool:
    """Whether some ball shows that a number is defined, and is not zero."""
    ball = telling(number, at)
    return bool(ball.is_finite() and not ball.contains(0))


def is_algebraic_zero(number: sympy.Expr) -> bool:
    """Whether a number made of rationals, radicals and roots of unity is shown to be zero.

    Write it as ``U / L`` for algebraic integers in a field of degree ``D``, whose conjugates are
    at most ``u`` and ``l``. The norm of ``U`` is an integer, so either ``U`` is zero or the
    number is at least ``1 / (u^(D - 1) l)``.

    >>> is_algebraic_zero(sympy.sqrt(5 + 2 * sympy.sqrt(6)) - sympy.sqrt(2) - sympy.sqrt(3))
    True
    """
    if not is_radical(number):
        return False
    orders: dict[sympy.Expr, int] = {}

    def adjoin(base: sympy.Expr, order: int) -> None:
        orders[base] = math.lcm(orders.get(base, 1), order)

    @cache
    def bounds(part: sympy.Expr) -> tuple[int, int]:
        """Upper bounds on the binary logarithms of ``u`` and ``l``."""
        if part.is_Rational:
            return abs(part.p).bit_length(), (part.q - 1).bit_length()
        if (turn := _turn(part)) is not None:
            adjoin(sympy.S.One, turn.q)
            return 0, 0
        if part.is_Pow:
            (up, down), (p, q) = bounds(part.base), (part.exp.p, part.exp.q)
            adjoin(part.base, q)
            up = -(-(up + (q - 1) * down) // q)  # The q-th root of U L^(q - 1), over L.
            return (p * up, p * down) if p > 0 else (-p * down, -p * up)
        pairs = list(map(bounds, part.args))
        below = sum(down for _, down in pairs)
        if part.is_Mul:
            return sum(up for up, _ in pairs), below
        return max(up - down for up, down in pairs) + below + len(pairs).bit_length(), below

    up, down = bounds(number)
    n_bits = (math.prod(orders.values()) - 1) * up + down + 1
    if n_bits + 2 * up > _MOST_BITS:
        return False
    ball = enclose(number, n_bits + 2 * (up + down) + 256)
    return bool(ball.is_finite() and ball.abs_upper() < arb((1, -n_bits)))


def is_radical(number: sympy.Expr) -> bool:
    """Whether a number is made of rationals and roots of unity by arithmetic and radicals."""
    if number.is_Rational or _turn(number) is not None:
        return True
    if number.is_Pow:
        return bool(number.exp.is_Rational) and is_radical(number.base)
    return bool(number.is_Add or number.is_Mul) and all(map(is_radical, number.args))


def _turn(number: sympy.Expr) -> sympy.Rational | None:
    """The fraction of a turn of a root of unity."""
    if number is sympy.I:
        return sympy.Rational(1, 4)
    if not isinstance(number, sympy.exp):
        return None
    turn = number.exp / (2 * sympy.pi * sympy.I)
    return turn if turn.is_Rational else None
