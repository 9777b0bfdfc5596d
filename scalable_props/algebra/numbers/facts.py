"""What is certain of a number with symbols in it: its sign, and where it is defined.

Sympy cancels ``x / x`` without asking whether ``x`` is zero, and reads the sign of a number off
a float. Neither is a proof, so the kernel asks here.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import lru_cache

import sympy
from sympy.core.function import AppliedUndef

from scalable_props.algebra.expressions import applied, carefully, conjugate
from scalable_props.algebra.numbers.balls import enclose, telling
from scalable_props.algebra.numbers.exact import Exact
from scalable_props.algebra.ranges import (
    REAL,
    Kinds,
    by_ball,
    check_symbol,
    holds,
    possible,
)

_TOTAL = (
    *(sympy.Add, sympy.Mul, sympy.exp, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, sympy.asin),
    *(sympy.acos, sympy.Abs, sympy.re, sympy.im, sympy.conjugate, sympy.sign, sympy.floor),
    *(sympy.ceiling, sympy.Min, sympy.Max, AppliedUndef),
)
"""These are defined wherever their operands are."""

_POLES: dict[type, Callable[..., sympy.Expr]] = {
    sympy.log: lambda x: x,
    sympy.arg: lambda x: x,
    sympy.tan: lambda x: applied(sympy.cos, x),
    sympy.cot: lambda x: applied(sympy.sin, x),
    sympy.tanh: lambda x: applied(sympy.cosh, x),
    sympy.atan: lambda x: 1 + x**2,
    sympy.atan2: lambda y, x: x**2 + y**2,
    sympy.Mod: lambda x, modulus: modulus,
}
"""What is zero where each of these is not defined."""

_FACTORED = 40
"""A sum with more operations than this is not factorised."""


def known(value: sympy.Expr, fact: str) -> bool | None:
    """Whether a fact such as ``"positive"`` holds wherever the value is defined, if that is known.

    >>> known(sympy.cosh(100) ** 2 - sympy.sinh(100) ** 2 - 1, "zero")
    True
    """
    return holds(value, fact, _certified)


def _certified(number: sympy.Expr) -> Kinds:
    """The kinds that a number may have, once exact arithmetic has been tried where balls fail."""
    found, ball = by_ball(number), telling(number)
    whole = ball.unique_fmpz() if ball.is_finite() else 0
    if whole is not None and Exact.of(number - int(whole)).is_zero():
        return possible(sympy.Integer(int(whole)))
    is_doubtful = found & REAL and found - REAL and ball.is_finite()
    return found & REAL if is_doubtful and Exact.of(number - conjugate(number)).is_zero() else found


@lru_cache(maxsize=4096, typed=True)
def doubtful_factors(value: sympy.Expr) -> frozenset[sympy.Expr]:
    """Factors, each in one form whatever its sign and scale: if none is zero, nor is the value.

    >>> x, n = sympy.Symbol("x"), sympy.Symbol("n", positive=True)
    >>> sorted(doubtful_factors(n * (2 - 2 * x**2)), key=str)
    [x + 1, x - 1]
    """
    return frozenset().union(
        *(doubtful_factors(x.base) if x.is_Pow else [x] for x in factors(value))
    )


@lru_cache(maxsize=4096, typed=True)
def factors(value: sympy.Expr) -> frozenset[sympy.Expr]:
    """Factors that may be zero, one of which is zero exactly where the value is.

    A power stays whole if its exponent may be zero.
    """
    if known(value, "zero") is False:
        return frozenset()
    if value.is_Mul:
        return frozenset().union(*map(factors, value.args))
    if value.is_Pow and known(value.exp, "zero") is False:
        return factors(value.base)
    if not value.is_Add or value.is_number:
        return frozenset([value])
    if _is_short_polynomial(value) and not (product := carefully(sympy.factor, value)).is_Add:
        return factors(product)
    value = value.primitive()[1]
    return frozenset([-value if value.could_extract_minus_sign() else value])


def is_nonzero_given(value: sympy.Expr, apart: Collection[sympy.Expr]) -> bool:
    """Whether a value is not zero wherever none of these `factors` is."""
    return all(x in apart or x.is_Pow and is_nonzero_given(x.base, apart) for x in factors(value))


def _is_short_polynomial(value: sympy.Expr) -> bool:
    return (
        sympy.count_ops(value) <= _FACTORED
        and not value.has(sympy.Float)
        and all(x.exp.is_Integer and 0 < x.exp <= 8 for x in value.atoms(sympy.Pow))
    )


@lru_cache(maxsize=16384, typed=True)
def divisors(value: sympy.Basic) -> frozenset[sympy.Expr]:
    """What must not be zero for a value to be defined, but is not known not to be.

    >>> x, n = sympy.Symbol("x"), sympy.Symbol("n", positive=True)
    >>> set(divisors(sympy.exp(1 / x) / n + sympy.sqrt(x + 1)))
    {x}
    """
    if value.is_Symbol:
        check_symbol(value)
    found = frozenset().union(*map(divisors, value.args))
    if value.is_Pow:
        is_total = known(value.exp, "nonnegative")
        return found if is_total else found | doubtful_factors(value.base)
    if type(value) in _POLES:
        return found | doubtful_factors(_POLES[type(value)](*value.args))
    if isinstance(value, sympy.Function) and not isinstance(value, _TOTAL):
        is_finite = enclose(value).is_finite() if value.is_number else known(value, "real")
        return found if is_finite else found | {1 / value}
    return found
