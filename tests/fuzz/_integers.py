"""Random awkward expressions, each built twice: for the library, and as plain Python."""

import cmath
import math
from fractions import Fraction
from operator import add, mul, sub

import sympy

from scalable_props import expressions

SYMBOLS = {
    sympy.Symbol("n", integer=True, positive=True): [1, 2, 3, 4, 5],
    sympy.Symbol("m", integer=True, positive=True): [1, 2, 3, 7],
    sympy.Symbol("e", even=True, positive=True): [2, 4, 6],
    sympy.Symbol("o", odd=True): [-3, -1, 1, 3, 5],
    sympy.Symbol("j", integer=True, nonnegative=True): [0, 1, 2, 3],
    sympy.Symbol("p", prime=True): [2, 3, 5],
    sympy.Symbol("i", integer=True, negative=True): [-1, -2, -3],
}
_COUNTS = [x for x in SYMBOLS if x.name in "nmej"]


def point(rng):
    return {symbol: rng.choice(values) for symbol, values in SYMBOLS.items()}


def rational(rng, depth=3):
    """An expression with rational values, and the function that works it out at a point."""
    if not depth or rng.random() < 0.15:
        x, base = rng.choice(list(SYMBOLS)), rng.choice([2, 2, 3, 4, 6, -1, -2])
        count, shift = rng.choice(_COUNTS), rng.randint(-1, 2)
        return rng.choice(
            [
                (x, lambda at: Fraction(at[x])),
                (sympy.Integer(base), lambda at: Fraction(base)),
                (
                    expressions.power(base, count + shift),
                    lambda at: Fraction(base) ** (at[count] + shift),
                ),
                (6 / (2 * count + 1), lambda at: Fraction(6, 2 * at[count] + 1)),
            ]
        )
    (a, f), (b, g), k = (
        rational(rng, depth - 1),
        rational(rng, depth - 1),
        rng.choice([2, 3, 6, 12]),
    )
    op, applied = rng.choice([add, sub, mul]), expressions.applied
    return rng.choice(
        [
            *[lambda: (op(a, b), lambda at: op(f(at), g(at)))] * 3,
            *[lambda: (a / k, lambda at: f(at) / k)] * 3,
            lambda: (applied(sympy.Mod, a, sympy.Integer(k)), lambda at: f(at) % k),
            lambda: (applied(sympy.floor, a), lambda at: Fraction(math.floor(f(at)))),
            lambda: (applied(sympy.ceiling, a), lambda at: Fraction(math.ceil(f(at)))),
            lambda: (applied(sympy.Abs, a), lambda at: abs(f(at))),
            lambda: (applied(sympy.Max, a, b), lambda at: max(f(at), g(at))),
        ]
    )()


def turned(turns):
    return cmath.exp(2j * math.pi * float(turns % 1))


def unit(rng):
    """A number of modulus at most one, as a function of a symbol ``k``, and the same in Python."""
    k, d = sympy.Symbol("k", real=True), rng.choice([1, 2, 3, 6])
    return k, *rng.choice(
        [
            (sympy.exp(sympy.I * sympy.pi * k / d), lambda x: turned(x / d / 2)),
            (sympy.sin(sympy.pi * k / d), lambda x: turned(x / d / 2).imag),
            (sympy.cos(sympy.pi * k / d), lambda x: turned(x / d / 2).real),
            ((-1) ** (k / d), lambda x: turned(x / d / 2)),
        ]
    )
