"""Numbers other than zero, as a group in which multiplying is quick."""

from __future__ import annotations

import cmath
import math
import random
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import sympy
from flint import acb

from scalable_props.algebra import expressions
from scalable_props.algebra.numbers.balls import PRECISIONS, precision
from scalable_props.algebra.numbers.estimates import Estimate
from scalable_props.algebra.numbers.exact import sample
from scalable_props.algebra.numbers.values import ANGLE_ERROR, TOLERANCE, Value
from scalable_props.errors import Undecided

WHOLE = 2**64
"""The units in a full turn."""

Exponent: TypeAlias = int | Fraction
Label: TypeAlias = tuple[Exponent, tuple[tuple[int, Exponent], ...]]
"""A root of unity in units, and the exponent of each other *atom* that occurs, in order."""

ONE: Label = (0, ())
MINUS: Label = (WHOLE // 2, ())
EIGHTH: Label = (WHOLE // 8, ())
ROOT2: Label = (0, ((0, 1),))


class _Atom(NamedTuple):
    """``log`` is taken at random values of any symbols. Primes have no relations among them."""

    power: Callable[[Exponent], Value]
    log: complex
    is_prime: bool = False
    is_float: bool = False
    has_symbols: bool = False


def times(x: Label, y: Label) -> Label:
    """The product."""
    if not (x[1] and y[1]):
        return (x[0] + y[0]) % WHOLE, x[1] or y[1]
    exponents = dict(x[1])
    for atom, exponent in y[1]:
        exponents[atom] = exponents.get(atom, 0) + exponent
    return (x[0] + y[0]) % WHOLE, tuple(sorted(item for item in exponents.items() if item[1]))


def power(x: Label, k: int) -> Label:
    """A whole power."""
    return x[0] * k % WHOLE, tuple((atom, e * k) for atom, e in x[1]) if k and x[1] else ()


class Labels:
    """The atoms. They are treated as independent, and `rounded` finds the relations that matter.

    >>> labels = Labels()
    >>> product = times(labels.of(2 + sympy.I), labels.of((2 - sympy.I) / 5))
    >>> product == ONE, labels.rounded(product, 0)
    (False, ((0, ()), 0.0))
    """

    def __init__(self) -> None:
        self.has_floats = False
        self._atoms = [_Atom(lambda e: Value(int(e)), math.log(2) / 2, is_prime=True)]
        self._named: dict[object, Label] = {}
        self._read: dict[sympy.Expr, Label | None] = {}
        self._rounded: dict[tuple[Label, float, bool], tuple[Label, float]] = {}
        self._sample: dict[sympy.Basic, sympy.Expr] = {}
        self._rng = random.Random(0)

    def of(self, number: sympy.Expr) -> Label | None:
        """The label of a number, or ``None`` for zero."""
        if number not in self._read:
            found: Label | None = ONE
            for factor in sympy.Mul.make_args(number):
                label = self._factor(factor)
                found = found and label and times(found, label)
            self._read[number] = found
        return self._read[number]

    def of_value(self, value: Value) -> Label | None:
        """The same for a sum that has been worked out. Raises `Undecided` if it may be zero."""
        if value.estimate is None:
            return self.of(value.to_sympy())
        if value.rest.is_number:
            value = Value(estimate=value.estimated())
        if value.is_zero():
            raise Undecided("A sum of floats is zero to within its rounding error.")
        return self._opaque(object(), value)

    def _factor(self, factor: sympy.Expr) -> Label | None:
        base, exponent = factor.as_base_exp() if factor.is_Pow else (factor, sympy.S.One)
        if factor == 0:
            return None
        if factor is sympy.I or base == -1 and exponent.is_Rational:
            return _root(sympy.Rational(1, 4) if factor is sympy.I else exponent / 2)
        if isinstance(factor, sympy.exp):
            found = ONE
            for term in sympy.Add.make_args(expressions.expanded(factor.exp)):
                found = times(found, self._exponential(term))
            return found
        if base.is_Rational and exponent.is_Rational and abs(base.p) * base.q < 2**60:
            if (base > 0 or exponent == 1) and exponent.q <= 2:
                found = MINUS if base < 0 else ONE
                for p, k in sympy.factorrat(abs(base)).items():
                    found = times(found, power(self._prime(p), int(2 * k * exponent)))
                return found
        if exponent.is_Integer and exponent != 1:
            inner = self.of(base)
            return inner and power(inner, int(exponent))
        value = Value.of(factor)
        if value.is_zero():
            return None
        if factor.is_Add and value.is_exact and not (short := value.to_sympy()).has(sympy.Add):
            return self.of(short)
        return self._opaque(factor, value)

    def _prime(self, p: int) -> Label:
        """Its square root."""
        atom = _Atom(lambda e: Value(0, sympy.sqrt(p) ** e), math.log(p) / 2, is_prime=True)
        return ROOT2 if p == 2 else self._atom(("prime", p), lambda: atom)

    def _exponential(self, term: sympy.Expr) -> Label:
        if (turns := term / (2 * sympy.pi * sympy.I)).is_Rational:
            return _root(turns)
        if turns.is_Float:
            angle = abs(float(turns))

            def turned(k: Exponent) -> Value:
                with precision(PRECISIONS[0]):
                    error = abs(float(k)) * ANGLE_ERROR
                    return Value(
                        estimate=Estimate.around((acb(angle) * 2 * k).exp_pi_i(), error, error)
                    )

            atom = _Atom(turned, 1j * math.tau * angle, is_float=True)
            return power(self._atom(angle, lambda: atom), 1 if turns > 0 else -1)
        if term.has(sympy.Float):
            return self._opaque(factor := expressions.applied(sympy.exp, term), Value.of(factor))
        ratio, unit = term.as_coeff_Mul()

        def made() -> _Atom:
            return _Atom(
                lambda e: Value(0, expressions.applied(sympy.exp, unit * sympy.Rational(e))),
                complex(self._sampled(unit).evalf()),
                has_symbols=not unit.is_number,
            )

        ((index, _),) = self._atom(("exp", unit), made)[1]
        return 0, ((index, Fraction(ratio.p, ratio.q)),)

    def _opaque(self, name: object, value: Value) -> Label:
        def made() -> _Atom:
            log = complex(math.nan)
            with suppress(Undecided, TypeError):
                number = Value(value.exponent, self._sampled(value.rest), value.estimate)
                log = complex(number.estimated().centre.log())
            return _Atom(
                lambda e: value ** int(e) if e > 0 else value.inverse() ** int(-e),
                log,
                is_float=not value.is_exact,
                has_symbols=not value.rest.is_number,
            )

        return self._atom(name, made)

    def _atom(self, name: object, make: Callable[[], _Atom]) -> Label:
        if name not in self._named:
            self._atoms.append(atom := make())
            self._named[name] = 0, ((len(self._atoms) - 1, 1),)
            self.has_floats |= atom.is_float
        return self._named[name]

    def _sampled(self, expression: sympy.Expr) -> sympy.Expr:
        for symbol in sorted(expression.free_symbols - self._sample.keys(), key=str):
            self._sample[symbol] = sample(symbol, self._rng) or sympy.S.One
        return expressions.replaced(expression, self._sample)

    def value(self, label: Label, blur: float = 0) -> Value:
        """The number. Its error allows for each float in it to be off by the fraction ``blur``."""
        turns = sympy.Rational(Fraction(label[0], WHOLE))
        found = Value(0, sympy.exp(2 * sympy.pi * sympy.I * turns))
        for atom, exponent in label[1]:
            found *= self._atoms[atom].power(exponent)
        if error := blur * sum(abs(float(e)) for x, e in label[1] if self._atoms[x].is_float):
            found *= Value(estimate=Estimate.around(acb(1), error))
        return found

    def log(self, label: Label) -> complex:
        """Its logarithm, roughly."""
        logs = (self._atoms[atom].log * float(exponent) for atom, exponent in label[1])
        return sum(logs, 1j * math.tau * float(label[0] / WHOLE))

    def rounded(self, label: Label, reach: float, rounds_all: bool = False) -> tuple[Label, float]:
        """The eighth root of unity that a label is, if it is one, and the relative change.

        A label that holds a float, or any with ``rounds_all``, may be changed by up to ``reach``.
        """
        if not label[1] and not (rounds_all and label[0] % EIGHTH[0]):
            return label, 0.0
        if (key := (label, reach, rounds_all)) not in self._rounded:
            self._rounded[key] = self._nearest(*key) or (label, 0.0)
        return self._rounded[key]

    def _nearest(self, label: Label, reach: float, rounds_all: bool) -> tuple[Label, float] | None:
        log, atoms = self.log(label), [self._atoms[atom] for atom, _ in label[1]]
        if not cmath.isfinite(log):
            return None
        eighths = round(8 * log.imag / math.tau)
        root, gap = power(EIGHTH, eighths), abs(log - 1j * math.tau * eighths / 8)
        is_float = any(atom.is_float for atom in atoms)
        if (is_float or rounds_all) and not any(atom.has_symbols for atom in atoms):
            return (root, gap or math.ulp(0)) if gap <= reach else None
        if gap < 1e-8 and not all(atom.is_prime for atom in atoms) and (reach or not is_float):
            with suppress(Undecided):
                if self.value(label).equals(self.value(root)):
                    return root, TOLERANCE * is_float
        return None


def _root(turns: sympy.Rational) -> Label:
    units = Fraction(turns.p * WHOLE, turns.q) % WHOLE
    return int(units) if units.denominator == 1 else units, ()
