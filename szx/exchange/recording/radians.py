"""The angles in a circuit file: ``a + b*pi`` exactly, a float, or a formula in symbols.

Only the last kind needs sympy, which is far slower than the rest of a reader.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial, reduce
from typing import TypeAlias

import sympy

from scalable_props import BadInput
from scalable_props.caching import cached_property
from szx import angles
from szx.circuits.turns import WHOLE, Turn, turn
from szx.exchange.arithmetic import Postfix, is_number
from szx.exchange.sources import brief

MAX_BITS = 256
"""A longer fraction becomes a float, so that none can swell. It also bounds an exact power."""

MAX_PARTS = 2000
"""The most numbers, symbols and operations in an angle with symbols, once it is multiplied out."""

FUNCTIONS = frozenset("sin cos tan asin acos atan exp log sqrt".split())

_PI = Fraction(0x3243F6A8885A308D313198A2E03707344, 2**128)
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


@dataclass(frozen=True, eq=False)
class Exact:
    """The number ``a + b*pi``."""

    a: Fraction
    b: Fraction = Fraction(0)

    @cached_property
    def ratio(self) -> tuple[int, int]:
        """A numerator and a denominator, far closer to it than a float."""
        return (self.a + self.b * _PI).as_integer_ratio()

    @cached_property
    def is_rational(self) -> bool:
        """Whether the number has no term in ``pi``."""
        return not self.b

    @cached_property
    def turn(self) -> Turn:
        """This many radians as a `Turn`."""
        if self.a:
            return _read(_symbolic(self))
        units = self.b * (WHOLE // 2) % WHOLE
        return Turn(units.numerator if units.denominator == 1 else units)

    def __float__(self) -> float:
        return self.ratio[0] / self.ratio[1]


Radians: TypeAlias = "Exact | float | sympy.Expr"
Formula: TypeAlias = Callable[[Sequence[Radians]], Radians]
"""An angle in the body of a gate, given the angles of the gate."""

ZERO, PI = Exact(Fraction(0)), Exact(Fraction(0), Fraction(1))


def as_turn(value: Radians) -> Turn:
    """The `Turn` of an angle.

    >>> as_turn(operate("/", PI, numeral("2"))) == as_turn(math.pi / 2) == Turn(WHOLE // 4)
    True
    """
    return value.turn if type(value) is Exact else _read(value)


@lru_cache(maxsize=4096, typed=True)
def _read(value: float | sympy.Expr) -> Turn:
    if isinstance(value, float) and abs(value) <= 2**16:
        return turn(angles.snap(value / math.tau))
    return turn(angles.read(value, None)[0][0])


def numeral(token: str) -> Radians:
    """The value of a number as it is written."""
    if token.isdigit() and token.isascii() and len(token) < 70:
        return _whole(token)
    if not is_number(token):
        raise BadInput(f"Unknown name {brief(token)} in an angle.")
    return finite(float(token))


@lru_cache(maxsize=4096)
def _whole(token: str) -> Exact:
    return Exact(Fraction(number)) if (number := int(token)) else ZERO


def finite(value: float) -> float:
    """The float, unless it is infinite or not a number."""
    if not math.isfinite(value):
        raise BadInput("An angle is not finite.")
    return value


def whole_number(value: Radians) -> int | None:
    """The integer that a value is, if any."""
    if isinstance(value, Exact):
        return value.a.numerator if value.is_rational and value.a.denominator == 1 else None
    return int(value) if isinstance(value, float) and value.is_integer() else None


def formula(postfix: Postfix, names: Mapping[str, int], known: Mapping[str, Radians]) -> Formula:
    """An expression as a function. ``names`` gives the places of its arguments."""
    if len(postfix) == 1 and postfix[0][0] in names:
        return operator.itemgetter(names[postfix[0][0]])
    constants = {
        token: known[token] if token in known else numeral(token)
        for token, arity in postfix
        if not arity and token not in names
    }

    def value(arguments: Sequence[Radians]) -> Radians:
        stack: list[Radians] = []
        for token, arity in postfix:
            if not arity:
                stack.append(constants[token] if token in constants else arguments[names[token]])
            elif arity == 2:
                right = stack.pop()
                stack[-1] = operate(token, stack[-1], right)
            else:
                stack[-1] = call(token, stack[-1])
        return stack[0]

    return value if any(token in names for token, _ in postfix) else _once(value)


def from_sympy(value: sympy.Expr) -> Radians:
    """The angle of an expression, with its symbols made real."""
    if value.is_Symbol:
        return sympy.Symbol(value.name, real=True)
    if value.is_Rational or value == sympy.pi:
        return Exact(Fraction(value.p, value.q)) if value.is_Rational else PI
    if value.is_number and value.is_real:
        return finite(float(value))
    parts, name = [from_sympy(x) for x in value.args], type(value).__name__
    if name in FUNCTIONS:
        return call(name, *parts)
    if (sign := {"Add": "+", "Mul": "*", "Pow": "**"}.get(name)) is None:
        raise BadInput(f"Cannot import {brief(value)} in an angle.")
    return reduce(partial(operate, sign), parts)


def _once(constant: Formula) -> Formula:
    remembered = lru_cache(1)(constant)
    return lambda _: remembered(())


def call(token: str, value: Radians) -> Radians:
    """A sign, or a function such as ``sin``, of a value."""
    if token in _OPERATORS:
        if isinstance(value, float):
            return (-value if token == "-" else value) or ZERO
        return operate(token, ZERO, value)
    name = {"ln": "log"}.get(token, token.replace("arc", "a"))
    if not isinstance(value, Exact | float):
        return _bounded(getattr(sympy, name)(value), token)
    try:
        return finite(getattr(math, name)(float(value)))
    except (ArithmeticError, ValueError):
        raise _no_value(token) from None


def operate(token: str, left: Radians, right: Radians) -> Radians:
    """A sum, difference, product, quotient or power."""
    try:
        if type(left) is Exact and type(right) is Exact:
            return _exactly(token, left, right)
        if isinstance(left, (float, Exact)) and isinstance(right, (float, Exact)):
            return _roughly(token, left, right)
    except (ArithmeticError, ValueError):
        raise _no_value(token) from None
    return _with_symbols(token, _symbolic(left), _symbolic(right))


def _no_value(token: str) -> BadInput:
    return BadInput(f"An angle has no finite real value at its {token!r}.")


@lru_cache(maxsize=4096)
def _exactly(token: str, x: Exact, y: Exact) -> Radians:
    operation, none = _OPERATORS.get(token), Fraction(0)
    if operation is None:
        power = whole_number(y)
        if power is None or abs(power) > MAX_BITS:
            return _roughly(token, x, y)
        if x.b and power:
            return x if power == 1 else float(Fraction(*x.ratio) ** power)
        a, b = x.a**power, none
    elif token in "+-":
        a, b = operation(x.a, y.a), operation(x.b, y.b)
    elif not y.b:
        a, b = operation(x.a, y.a), operation(x.b, y.a)
    elif token == "*" and not x.b:
        a, b = x.a * y.a, x.a * y.b
    elif token == "/" and x.a * y.b == x.b * y.a:
        a, b = x.b / y.b, none
    else:
        return _roughly(token, x, y)
    is_short = all(n.bit_length() <= MAX_BITS for z in (a, b) for n in z.as_integer_ratio())
    return ZERO if not (a or b) else Exact(a, b) if is_short else float(Exact(a, b))


def _roughly(token: str, x: Exact | float, y: Exact | float) -> Radians:
    if token not in _OPERATORS:
        return _whole("1") if y is ZERO else finite(math.pow(x, y))
    if (isinstance(x, float) or x.is_rational) and (isinstance(y, float) or y.is_rational):
        return finite(_OPERATORS[token](float(x), float(y))) or ZERO
    if x == 0 or y == 0:
        return operate(token, x or ZERO, y or ZERO)
    # Integers round only once, where the float for pi would add an error of its own.
    p, q = x.ratio if isinstance(x, Exact) else x.as_integer_ratio()
    r, s = y.ratio if isinstance(y, Exact) else y.as_integer_ratio()
    if token in "+-":
        p, q = _OPERATORS[token](p * s, r * q), q * s
    else:
        p, q = (p * r, q * s) if token == "*" else (p * s, q * r)
    return p / q


def _symbolic(value: Radians) -> sympy.Expr:
    """Beside a symbol, a float such as ``0.5`` or that for ``pi/2`` is the exact number."""
    if isinstance(value, Exact):
        return sympy.Rational(value.a) + sympy.Rational(value.b) * sympy.pi
    if not isinstance(value, float):
        return value
    if abs(value) < 2**16:
        if (value * angles.FINEST).is_integer():
            return sympy.Rational(value)
        if abs(value) > 1e-9 and not _read(value).n_floats:
            steps = round(value / math.tau * angles.FINEST)
            return sympy.Rational(2 * steps, angles.FINEST) * sympy.pi
    return sympy.Float(value)


def _with_symbols(token: str, x: sympy.Expr, y: sympy.Expr) -> Radians:
    m, n = len(sympy.Add.make_args(x)), len(sympy.Add.make_args(y))
    if token in _OPERATORS:
        n_terms = m + n if token in "+-" else m * n
    else:
        power = y.as_coeff_Add()[0]
        if abs(power) > MAX_BITS or not y.is_Rational:
            raise BadInput(f"A power with symbols needs a rational exponent up to {MAX_BITS}.")
        n_terms = math.comb(m + int(abs(power)) - 1, m - 1)
    if n_terms > MAX_PARTS:
        raise _too_long()
    return _bounded(sympy.expand(_OPERATORS.get(token, operator.pow)(x, y)), token)


def _bounded(value: sympy.Expr, token: str) -> Radians:
    if value.has(sympy.zoo, sympy.nan, sympy.I):
        raise _no_value(token)
    for count, part in enumerate(sympy.preorder_traversal(value)):
        is_long = part.is_Rational and max(abs(part.p), part.q).bit_length() > MAX_BITS
        is_high = part.is_Pow and abs(part.exp.as_coeff_Add()[0]) > MAX_BITS
        if count > MAX_PARTS or is_long or is_high:
            raise _too_long()
    if _depth(value) > 20:
        raise _too_long()
    if value.free_symbols:
        return value
    a, rest = value.as_coeff_Add()
    if a.is_Rational and (b := rest / sympy.pi).is_Rational:
        return Exact(Fraction(a.p, a.q), Fraction(b.p, b.q))
    return finite(float(value))


def _depth(value: sympy.Basic) -> int:
    return 1 + max(map(_depth, value.args), default=0)


def _too_long() -> BadInput:
    return BadInput("An angle with symbols is too long or too deep, once it is multiplied out.")
