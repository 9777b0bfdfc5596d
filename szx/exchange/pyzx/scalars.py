"""PyZX's scalars, to and from products of sympy expressions."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

import sympy

from scalable_props import BadInput
from scalable_props.algebra.numbers.exact import Exact, power_of_root2, split_root2
from scalable_props.algebra.substitution import NumberLike, as_number
from scalable_props.limits import reserve_boxes
from szx import angles
from szx.calculus import nearest_clifford
from szx.circuits.diagrams import unit
from szx.exchange.pyzx.phases import MAX_TERMS


@dataclass
class Parts:
    """The fields of PyZX's ``Scalar``, under its names but with angles in turns.

    The value is ``sqrt(2)**power2 * e(phase) * floatfactor``, times ``1 + e(x)`` for each of the
    ``phasenodes``, times the sum of ``k * e(x)`` over ``sum_of_phases`` unless that is empty.
    """

    power2: int = 0
    phase: sympy.Expr = sympy.S.Zero
    floatfactor: NumberLike = 1
    phasenodes: list[sympy.Expr] = field(default_factory=list)
    sum_of_phases: list[tuple[sympy.Expr, sympy.Expr]] = field(default_factory=list)
    is_zero: bool = False
    is_unknown: bool = False

    def factors(self) -> Counter[sympy.Expr]:
        """The factors of the value, but for the power of ``sqrt(2)``."""
        if self.is_zero:
            return Counter([sympy.S.Zero])
        if self.is_unknown:
            raise BadInput("The graph's scalar is marked is_unknown, so it has no matrix.")
        found = [unit(self.phase), number(self.floatfactor)]
        found += [1 + unit(turns) for turns in self.phasenodes]
        if self.sum_of_phases:
            found.append(sympy.Add(*(number(k) * unit(x) for x, k in self.sum_of_phases)))
        return Counter(found)


def number(value: NumberLike) -> sympy.Expr:
    """A number as sympy. PyZX keeps even 3 or 1/2 as a float, so short ones are made exact."""
    real, imaginary = (
        sympy.Rational(x) if x.is_Float and abs(x) < 2**32 and not float(x) * 1024 % 1 else x
        for x in as_number(value).as_real_imag()
    )
    return real + sympy.I * imaginary


def angle_of(value: sympy.Expr) -> sympy.Expr | None:
    """The angle of an expression that is plainly of modulus 1; otherwise ``None``."""
    terms = _phases(value)
    if terms is None or len(terms) != 1 or abs(terms[0][1]) != 1:
        return None
    return _signed(*terms[0])


def _signed(turns: sympy.Expr, sign: Fraction) -> sympy.Expr:
    return angles.canonical(turns if sign > 0 else turns + angles.HALF)


def _phases(value: sympy.Expr) -> list[tuple[sympy.Expr, Fraction]] | None:
    """An expression as a rational combination of phases, if it is one."""
    terms = []
    for weight, turn, rest in Exact.of(value):
        turns = sympy.Rational(turn.numerator, turn.denominator)
        for factor in sympy.Mul.make_args(rest) if rest != 1 else ():
            base, exponent = factor.as_base_exp()
            if base not in (sympy.E, -1):
                return None
            turns += exponent / 2 if base == -1 else exponent / (2 * sympy.pi * sympy.I)
        if (turns := sympy.expand(turns)).has(sympy.I):
            return None
        terms.append((turns, Fraction(weight)))
    return terms


def split(factors: Mapping[sympy.Expr, int]) -> Parts:
    """The parts of a product of powers. Only what fits no exact part goes into the float."""
    parts, inexact = Parts(), sympy.S.One
    for value, count in factors.items():
        exponent, value = split_root2(as_number(value))
        if not isinstance(exponent, int):
            raise _not_exportable(power_of_root2(exponent))
        parts.power2 += exponent * count
        for factor in sympy.Mul.make_args(value):
            base, power = factor.as_base_exp()
            base, power = (base, int(power)) if power.is_Integer and power > 0 else (factor, 1)
            inexact = (inexact * _absorb(parts, base, power * count)).evalf(30)
            inexact = sympy.expand(inexact)
    if parts.is_zero or inexact.is_zero:
        return Parts(is_zero=True)
    if not 2.0**-500 < abs(inexact) < 2.0**500:
        shift = int(sympy.log(abs(inexact), 2))
        parts.power2, inexact = parts.power2 + 2 * shift, inexact / sympy.Float(2) ** shift
    parts.phase, parts.floatfactor = angles.canonical(parts.phase), complex(inexact)
    return parts


def _absorb(parts: Parts, value: sympy.Expr, count: int) -> sympy.Expr:
    """Multiply ``value ** count`` into the exact parts, and return what is left over."""
    terms = _phases(value)
    if terms is not None and len(terms) == 1:
        parts.phase += count * _signed(*terms[0])
        return sympy.N(abs(terms[0][1]), 30) ** count
    if terms is not None and value.is_number:
        if Exact.of(value).is_zero():
            parts.is_zero = True
            return 1
        if polar := _clifford(value):
            parts.power2 += count * polar[0]
            parts.phase += count * polar[1]
            return 1
    if terms is not None and [abs(k) for _, k in terms] == [1, 1]:
        reserve_boxes(count // 10, "A scalar with so many factors")
        first, second = sorted((_signed(*term) for term in terms), key=lambda x: x != 0)
        parts.phase += count * first
        parts.phasenodes += [angles.canonical(second - first)] * count
        return 1
    if value.is_number:
        return sympy.Pow(value.evalf(30), sympy.Float(count, 30)).evalf(30)
    if terms is None:
        raise _not_exportable(value)
    scale = math.lcm(*(k.denominator for _, k in terms))
    for _ in range(count):
        if len(parts.sum_of_phases) * len(terms) * count > MAX_TERMS:
            raise BadInput(f"The scalar is a sum of more than the limit of {MAX_TERMS} phases.")
        product: Counter[sympy.Expr] = Counter()
        for x, j in parts.sum_of_phases or [(0, 1)]:
            for y, k in terms:
                product[angles.canonical(x + y)] += int(j * k * scale)
        parts.sum_of_phases = list(product.items())
    return sympy.Float(scale, 30) ** -count


def _clifford(value: sympy.Expr) -> tuple[int, sympy.Expr] | None:
    """``(k, turns)`` if the number is exactly ``sqrt(2) ** k`` times an eighth root of unity."""
    rough = complex(value)
    if not 0 < abs(rough) < math.inf:
        return None
    exponent, eighths = nearest_clifford(rough)
    guess = Exact.of(power_of_root2(exponent)) * Exact.root(Fraction(eighths, 8))
    return None if (guess - Exact.of(value)).terms else (exponent, sympy.Rational(eighths, 8))


def _not_exportable(value: sympy.Expr) -> BadInput:
    return BadInput(
        f"Cannot export the scalar {value}: in PyZX's scalars, symbols occur only in phases. "
        "Give them values with subs."
    )
