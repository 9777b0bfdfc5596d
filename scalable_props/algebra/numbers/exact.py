"""Exact complex numbers, with a test for zero that is never wrong."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import chain
from operator import add, mul
from typing import TypeAlias, overload

import sympy

from scalable_props.algebra.expressions import (
    Sealed,
    applied,
    expanded,
    guarded,
    opened,
    power,
    sealed,
    with_merged_exponentials,
)
from scalable_props.algebra.numbers.balls import is_algebraic_zero, is_apart_from_zero, is_radical
from scalable_props.algebra.ranges import declared, holds, is_surely
from scalable_props.algebra.sizes import Size, tidy

HALF = Fraction(1, 2)
ONE = sympy.S.One

_SIMPLE = 400
"""An expression with more operations than this is not put over one denominator."""

_TRIGONOMETRIC = sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.sinh, sympy.cosh, sympy.tanh


Rational: TypeAlias = int | Fraction
Operand: TypeAlias = "Exact | Rational | sympy.Expr"
"""What `Exact.of` reads."""


class Exact:
    """A sum of terms ``rational * root of unity * rest``, where ``rest`` is a sympy monomial.

    Terms are keyed by ``(turn, rest)`` with ``0 <= turn < 1/2``. The square root of two is
    a sum of eighth roots of unity, so Clifford+T arithmetic never calls sympy. Each ``rest`` is
    kept `sealed`, so that sympy's products and rewritings of it rest on none of its beliefs.

    >>> (Exact.of(sympy.sqrt(2)) * Exact.root(Fraction(1, 8))).to_sympy()
    1 + I
    """

    __slots__ = ("terms",)

    def __init__(self, terms: Iterable[tuple[Rational, Rational, sympy.Expr]] = ()) -> None:
        self.terms: dict[tuple[Rational, sympy.Expr], Rational] = {}
        for coefficient, turn, rest in terms:
            turn %= 1
            key, value = (
                ((turn - HALF, rest), -coefficient) if turn >= HALF else ((turn, rest), coefficient)
            )
            if total := self.terms.pop(key, 0) + value:
                self.terms[key] = total

    @staticmethod
    def root(turn: Fraction) -> Exact:
        """``exp(2 pi i turn)``."""
        return Exact([(1, turn, ONE)])

    @staticmethod
    def of(value: Operand) -> Exact:
        """Read an integer, a fraction or a sympy expression."""
        if isinstance(value, Exact):
            return value
        if isinstance(value, int | Fraction):
            return Exact([(value, 0, ONE)])
        return _read(sealed(sympy.sympify(value, strict=True)))

    def __iter__(self) -> Iterator[tuple[Rational, Rational, sympy.Expr]]:
        return ((value, turn, rest) for (turn, rest), value in self.terms.items())

    def __add__(self, other: Operand) -> Exact:
        return self if type(other) is int and not other else Exact([*self, *Exact.of(other)])

    def __sub__(self, other: Operand) -> Exact:
        return self + other * -1

    @overload
    def __mul__(self, other: Exact | Fraction) -> Exact: ...

    @overload
    def __mul__(self, other: Operand) -> Exact | int: ...

    def __mul__(self, other: Operand) -> Exact | int:
        if type(other) is int and other in (0, 1):
            return self if other else 0
        terms = []
        for a, s, x in self:
            for b, t, y in Exact.of(other):
                if x is ONE or y is ONE:
                    terms.append((a * b, s + t, y if x is ONE else x))
                else:
                    terms += [(a * b * c, s + t + u, z) for c, u, z in _read(x * y)]
        return Exact(terms)

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, exponent: int) -> Exact:
        result = Exact.of(1)
        for bit in f"{exponent:b}":
            result = result * result * self if bit == "1" else result * result
        return result

    def to_sympy(self) -> sympy.Expr:
        """The number as a sympy expression."""
        return opened(self._sealed_sum())

    def _sealed_sum(self) -> sympy.Expr:
        spell_out = len(self.terms) > 1
        return sympy.Add(
            *(
                sympy.Rational(value.numerator, value.denominator) * part * rest
                for value, turn, rest in self
                for part in sympy.Add.make_args(_root(turn, spell_out))
            )
        )

    def is_zero(self) -> bool | None:
        """Whether the number is zero wherever it is defined; ``None`` if that is not known.

        A yes rests on algebraic identities, and a no on a ball that misses zero.
        """
        reduced = self.independent()
        if all(rest is ONE for _, _, rest in reduced):
            return not reduced.terms
        value = reduced._sealed_sum()
        if nonzero_point(value) is not None:
            return False
        if sympy.count_ops(value) > _SIMPLE:
            return reduced._cancels() or None
        return any(Exact.of(form)._cancels() for form in _forms(value)) or None

    def _cancels(self) -> bool:
        """Whether each symbolic or transcendental monomial has the algebraic coefficient zero."""
        coefficients: dict[sympy.Expr, list[sympy.Expr]] = defaultdict(list)
        for value, turn, rest in self.independent():
            radicals, others = sympy.sift(sympy.Mul.make_args(rest), is_radical, binary=True)
            term = sympy.Mul(sympy.Rational(value), _root(turn, False), *radicals)
            coefficients[sympy.Mul(*others)].append(term)
        return all(is_algebraic_zero(sympy.Add(*terms)) for terms in coefficients.values())

    def independent(self) -> Exact:
        """This number, rewritten over roots of unity with no rational relation among them."""
        result = self
        primes = {
            p
            for _, turn, _ in self
            for p in sympy.primerange(3, len(self.terms) + 1)
            if turn.denominator % p == 0
        }
        for p in primes:  # The p-th roots sum to zero; that takes at least p terms to matter.
            terms: list[tuple[Rational, Rational, sympy.Expr]] = []
            for value, turn, rest in result:
                power = p ** sympy.multiplicity(p, turn.denominator)
                component = turn.numerator * pow(turn.denominator // power, -1, power) % power
                if component * p // power == p - 1:
                    terms += [(-value, turn + Fraction(k, p), rest) for k in range(1, p)]
                else:
                    terms.append((value, turn, rest))
            result = Exact(terms)
        return result


def nonzero_point(value: sympy.Expr) -> dict[sympy.Symbol, sympy.Expr] | None:
    """Values for the symbols at which ``value`` is certainly not zero, if a few tries find any."""
    symbols, rng = sorted(value.free_symbols, key=str), random.Random(0)
    for _ in range(12 if symbols else 1):
        point = {symbol: sample(symbol, rng) for symbol in symbols}
        if None not in point.values() and is_apart_from_zero(value, point):
            return point
    return None


def _forms(value: sympy.Expr) -> Iterator[sympy.Expr]:
    """Expressions that are zero just where the value is, wherever that is defined."""
    yield value
    spelt = value.replace(
        lambda x: isinstance(x, _TRIGONOMETRIC), lambda x: x.rewrite(sympy.exp, deep=False)
    )
    numerator = _without_arcs(spelt).as_numer_denom()[0]
    yield sympy.expand_log(numerator.replace(sympy.log, _logarithm), factor=True)
    if value.has(sympy.Abs, sympy.re, sympy.im, sympy.conjugate):
        yield sympy.expand_complex(value).as_numer_denom()[0]


def _logarithm(operand: sympy.Expr) -> sympy.Expr:
    """The logarithm of a product of real powers of positive numbers, as a sum."""
    powers = [x.as_base_exp() for x in sympy.Mul.make_args(opened(operand))]
    if not all(is_surely(base, "positive") and is_surely(n, "real") for base, n in powers):
        return sympy.log(operand)
    return sympy.Add(*(sealed(n * applied(sympy.log, base)) for base, n in powers))


def _without_arcs(value: sympy.Expr) -> sympy.Expr:
    """Write ``exp(i r t)`` with radicals, where ``r`` is rational and ``t`` an inverse function.

    The real part of ``t`` is in ``(-pi, pi]``, so this is the principal power of ``exp(i t)``.
    """

    def radical(exponential: sympy.exp) -> sympy.Expr:
        factors = []
        for part in _terms(exponential):
            ratio, arc = (part / sympy.I).as_coeff_Mul(rational=True)
            point = _on_circle(arc.args[0] if isinstance(arc, Sealed) else arc)
            factors.append(sympy.exp(part) if point is None else point**ratio)
        return sympy.Mul(*factors)

    return value.replace(lambda part: isinstance(part, sympy.exp), radical)


def _on_circle(arc: sympy.Expr) -> sympy.Expr | None:
    """``exp(i arc)``, for an inverse trigonometric function."""
    if isinstance(arc, sympy.acos | sympy.asin):
        x, y = arc.args[0], sympy.sqrt(1 - arc.args[0] ** 2)
        return x + sympy.I * y if isinstance(arc, sympy.acos) else y + sympy.I * x
    if isinstance(arc, sympy.atan | sympy.atan2) and all(is_surely(x, "real") for x in arc.args):
        y, x = (*arc.args, ONE)[:2]
        return (x + sympy.I * y) / sympy.sqrt(x**2 + y**2)
    return arc.args[0] / abs(arc.args[0]) if isinstance(arc, sympy.arg) else None


def sample(symbol: sympy.Basic, rng: random.Random) -> sympy.Expr | None:
    """A number that meets the symbol's assumptions, or ``None`` if none is at hand.

    It is rational unless the assumptions forbid that.
    """
    if not symbol.is_Symbol or symbol.is_Matrix:
        return None
    whole, side = sympy.Integer(rng.randint(1, 9)), rng.choice((1, -1))
    fraction = sympy.Rational(side * rng.randint(1, 100), 101)
    plain = fraction, -fraction, side * whole, whole, -whole, whole + 1, -whole - 1, sympy.S.Zero
    units = sympy.sqrt(2), sympy.pi, sympy.I, 1 + sympy.I
    rare = (x * unit for unit in units for x in plain[:2])
    values = chain(plain, map(sympy.Integer, (2, 3, 4, 9)), rare, units)
    return next((value for value in values if admits(symbol, value)), None)


def admits(symbol: sympy.Symbol, value: sympy.Expr) -> bool:
    """Whether a plain number meets the assumptions of a symbol."""
    return all(holds(value, fact) is x for fact, x in declared(symbol).items())


def power_of_root2(exponent: Size) -> sympy.Expr:
    """``sqrt(2) ** exponent``, left unevaluated where its digits would be too many to print."""
    if not isinstance(exponent, int):
        return power(2, exponent / 2)
    if abs(exponent) > 20000:
        return sympy.Pow(2, sympy.Rational(exponent, 2), evaluate=False)
    return sympy.Integer(2) ** (exponent // 2) * sympy.sqrt(2) ** (exponent % 2)


@lru_cache(maxsize=1024, typed=True)
def split_root2(value: sympy.Expr) -> tuple[Size, sympy.Expr]:
    """``(k, rest)`` with ``value == sqrt(2) ** k * rest``, without evaluating large powers."""
    exponent, rest = 0, []
    for factor in sympy.Mul.make_args(value):
        base, n = factor.as_base_exp()
        if base.is_Rational and base != 0 and (base > 0 or n == 1) and is_surely(2 * n, "integer"):
            up, down = ((x & -x).bit_length() - 1 for x in (base.p, base.q))
            exponent += 2 * opened(n) * (up - down)
            factor = power(sympy.Rational(base.p >> up, base.q >> down), n)
        rest.append(factor)
    return tidy(exponent), applied(sympy.Mul, *rest)


@lru_cache(maxsize=1024)
def _root(turn: Rational, spell_out: bool) -> sympy.Expr:
    root = sympy.exp(2 * sympy.pi * sympy.I * sympy.Rational(turn.numerator, turn.denominator))
    return sympy.expand_complex(root) if spell_out and 8 % turn.denominator == 0 else root


def _terms(exponential: sympy.exp) -> tuple[sympy.Expr, ...]:
    """The terms of an exponent, in normal form."""
    return tuple(sympy.Add.make_args(guarded(expanded(exponential.exp))))


def _merged(monomial: sympy.Expr) -> sympy.Expr:
    return sealed(with_merged_exponentials(monomial))


def _is_monomial(value: sympy.Expr) -> bool:
    return _read(value).terms == {(0, value): 1}


@lru_cache(maxsize=16384, typed=True)
def _read(value: sympy.Expr) -> Exact:
    if value.is_Rational:
        return Exact.of(value.p if value.q == 1 else Fraction(value.p, value.q))
    if value is sympy.I:
        return Exact.root(Fraction(1, 4))
    if value.is_Add:
        return reduce(add, map(_read, value.args))
    if value.is_Mul:
        # Multiplying two monomials reads their product, so those factors must stay together.
        monomial = [x for x in value.args if _is_monomial(x)]
        others = (_read(x) for x in value.args if x not in monomial)
        return reduce(mul, others, Exact([(1, 0, _merged(sympy.Mul(*monomial)))]))
    if isinstance(value, _TRIGONOMETRIC):
        return _read(value.rewrite(sympy.exp, deep=False))
    if isinstance(value, sympy.exp):
        turns = {part: part / (2 * sympy.pi * sympy.I) for part in _terms(value)}
        turn = sum(Fraction(t.p, t.q) for t in turns.values() if t.is_Rational)
        kept = (x for x, t in turns.items() if not (t.is_Rational or is_surely(t, "integer")))
        return Exact([(1, turn, sympy.Mul(*map(sympy.exp, kept)))])
    if value.is_Pow and value.base.is_Rational and not value.is_number:
        if (normal := sealed(expanded(value))) != value:
            return _read(normal)
    if value.is_Pow and value.exp.is_Rational:
        base, n = value.args
        if base == -1:
            return Exact.root(Fraction(n.p, 2 * n.q))
        if n.is_Integer and n > 0 and not _is_monomial(base):
            return _read(base) ** int(n)
        if base.is_Integer and base > 0 and base % 2 == 0 and n.q <= 2:
            root2 = Exact([(1, Fraction(1, 8), ONE), (1, Fraction(-1, 8), ONE)])
            whole, half = divmod(int(2 * n), 2)
            return root2**half * Fraction(2) ** whole * _read((base // 2) ** n)
    return Exact([(1, 0, value)])
