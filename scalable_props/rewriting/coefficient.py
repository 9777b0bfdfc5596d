"""The product of the scalars in a diagram, in a PROP that declares numbers that multiply."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from operator import sub

import sympy

from scalable_props.algebra.entailment import Condition, nonzero
from scalable_props.algebra.expressions import applied, opened, power
from scalable_props.algebra.numbers.balls import PRECISIONS, enclose
from scalable_props.algebra.numbers.exact import Exact, split_root2
from scalable_props.algebra.numbers.facts import divisors, known
from scalable_props.algebra.ranges import is_surely
from scalable_props.algebra.sizes import Size, at_most, tidy
from scalable_props.errors import InvalidProof
from scalable_props.limits import reserve
from scalable_props.rewriting.parameters import divisors_in, exactly, has_floats

ROOT2 = sympy.sqrt(2)

_ROUNDING = 1e-12
"""The relative difference within which products that hold floats are the same."""


@dataclass(frozen=True)
class Coefficient:
    """Numbers with their exponents. Powers of the square root of two share one entry."""

    powers: dict[sympy.Expr, Size] = field(default_factory=dict)

    def times(self, factors: Iterable[tuple[sympy.Expr, Size]]) -> Coefficient:
        """The product with these numbers, each to its power."""
        powers = dict(self.powers)
        for number, count in factors:
            for base, exponent in _factors(number):
                total = tidy(powers.pop(base, 0) + exponent * count)
                if total := total % 2 if isinstance(total, int) and _is_sign(base) else total:
                    powers[base] = total
        return Coefficient(powers)

    def replace(self, old: Coefficient, new: Coefficient) -> Coefficient:
        """Divide by ``old`` and multiply by ``new``. A factor that may be zero must be there."""
        for base, exponent in old.powers.items():
            if not _is_invertible(base) and not at_most(exponent, self.powers.get(base, 0)):
                raise InvalidProof(f"the diagram lacks the factor {base}, which may be zero")
        if not old.powers and not new.powers:
            return self
        return self.times([*new.powers.items(), *((x, -n) for x, n in old.powers.items())])

    def equals(self, other: Coefficient) -> bool:
        """Whether the two are one number wherever both are defined, but for rounding of floats."""
        if self.powers == other.powers or self.is_zero and other.is_zero:
            return True
        differing = self._differing(other)
        if differing == [ROOT2]:
            return False
        if not has_floats(*differing):
            return Exact.of(sub(*self._products(other))).is_zero() is True
        ours, theirs = self._rational()._products(other._rational())
        if (ours - theirs).is_number:
            return _is_close(ours, theirs) or self.equals_exactly(other)
        return Exact.of(sub(*self._products(other))).is_zero() is True

    def equals_exactly(self, other: Coefficient) -> bool:
        """`equals`, with each float taken for the rational number that it is."""
        return self._rational().equals(other._rational())

    def _rational(self) -> Coefficient:
        if not has_floats(*self.powers):
            return self
        return Coefficient().times((exactly(x), n) for x, n in self.powers.items())

    def _products(self, other: Coefficient) -> list[sympy.Expr]:
        """The two numbers, without the factors that they share."""
        sides: list[list[sympy.Expr]] = [[], []]
        for base in self._differing(other):
            mine, theirs = (side.powers.get(base, 0) for side in (self, other))
            if _is_invertible(base):
                is_ours = at_most(theirs, mine)  # Exact numbers have no division.
                sides[not is_ours].append(
                    _power(base, tidy(mine - theirs) * (1 if is_ours else -1))
                )
            else:
                sides = [[*sides[0], _power(base, mine)], [*sides[1], _power(base, theirs)]]
        return [applied(sympy.Mul, *factors) for factors in sides]

    def domain(self, other: Coefficient) -> list[Condition]:
        """What `equals` takes for granted: that each factor which the two do not share exists."""
        return list(map(nonzero, divisors_in(*self._differing(other))))

    def _differing(self, other: Coefficient) -> list[sympy.Expr]:
        return [x for x in self.powers | other.powers if self.powers.get(x) != other.powers.get(x)]

    @property
    def is_zero(self) -> bool:
        """Whether it certainly has the factor zero."""
        return at_most(1, self.powers.get(sympy.S.Zero, 0))

    @property
    def is_invertible(self) -> bool:
        """Whether it is certainly defined and not zero, whatever its symbols are."""
        return all(map(_is_invertible, self.powers))

    def value(self) -> sympy.Expr:
        """The number."""
        return applied(sympy.Mul, *(_power(base, n) for base, n in self.powers.items()))

    def numbers(self) -> list[tuple[sympy.Expr, Size]]:
        """Numbers with positive powers whose product this is.

        Factors that may be zero stay apart, and so does a power of two that is too long to print.
        """
        rest = {x: n for x, n in self.powers.items() if _is_invertible(x)}
        if has_floats(*rest):  # Sympy would spread a float over a sum, whose terms may cancel.
            rest = {x: n for x, n in rest.items() if not x.is_Add or has_floats(x) or n != 1}
        apart = [(x, n) for x, n in self.powers.items() if x not in rest]
        if isinstance(exponent := rest.get(ROOT2, 0), int) and abs(exponent) > 2000:
            apart.append((ROOT2 if exponent > 0 else 1 / ROOT2, abs(rest.pop(ROOT2))))
        value = Coefficient(rest).value()
        return [(value, 1)] * (value != 1) + apart


def _is_close(first: sympy.Expr, second: sympy.Expr) -> bool:
    balls = (enclose(first / second - 1, n_bits) for n_bits in PRECISIONS)
    return any(ball.is_finite() and ball.abs_upper() <= _ROUNDING for ball in balls)


def _power(base: sympy.Expr, exponent: Size) -> sympy.Expr:
    if base.is_number and not _is_on_circle(base):
        largest = max(map(abs, sympy.sympify(exponent).atoms(sympy.Integer)), default=1)
        reserve(100 * int(largest), f"The number {base} to the power {exponent}")
    if base == ROOT2 and isinstance(exponent, int):
        return power(2, exponent // 2) * ROOT2 ** (exponent % 2)
    return power(base, exponent)


def _is_on_circle(number: sympy.Expr) -> bool:
    return bool(abs(enclose(number)).contains(1))


@lru_cache(maxsize=4096, typed=True)
def _factors(number: sympy.Expr) -> list[tuple[sympy.Expr, Size]]:
    exponent, rest = split_root2(sympy.sympify(number, strict=True))
    found = [(ROOT2, exponent)]
    for factor in sympy.Mul.make_args(rest):
        base, n = map(opened, factor.as_base_exp())
        if base == -1 and all(map(_is_whole, sympy.Add.make_args(n))):
            found += [(power(base, part), 1) for part in sympy.Add.make_args(n)]
        elif _is_whole(n) and at_most(1, n):
            found.append((base, tidy(n)))
        else:
            found.append((factor, 1))
    return [(base, n) for base, n in found if base != 1]


def _is_whole(value: sympy.Expr) -> bool:
    return is_surely(value, "integer")


def _is_sign(number: sympy.Expr) -> bool:
    base, exponent = number.as_base_exp()
    return bool(base == -1 and _is_whole(exponent))


@lru_cache(maxsize=4096)
def _is_invertible(number: sympy.Expr) -> bool:
    return not divisors(number) and known(number, "zero") is False
