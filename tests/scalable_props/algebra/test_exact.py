"""Exact numbers against sympy's arbitrary-precision evaluation."""

import random
from fractions import Fraction

import pytest
import sympy
from sympy import I, Rational, cos, cosh, exp, pi, sin, sinh, sqrt

from scalable_props.algebra.numbers.balls import enclose, is_algebraic_zero
from scalable_props.algebra.numbers.exact import Exact, power_of_root2, split_root2

x = sympy.Symbol("x", real=True)
ATOMS = [
    *(Rational(-3, 4), sympy.S(2), I, sqrt(2), 1 / sqrt(2), sqrt(6), sqrt(3), sympy.cbrt(2), pi),
    *(exp(I * pi / 4), exp(2 * I * pi / 3), exp(-I * pi / 5), exp(I), exp(I * x), x, cos(x)),
    *(sympy.S(-1) ** Rational(1, 3), sqrt(-2), 1 / (1 + I), sin(pi / 7), exp(I * x + I * pi / 8)),
]


def agree(left, right):
    point = {x: Rational(5, 7)}
    return abs(left.xreplace(point).evalf(40) - right.xreplace(point).evalf(40)).evalf() < 1e-30


def test_arithmetic():
    rng = random.Random(0)
    for _ in range(60):
        a, b, c, d = rng.choices(ATOMS, k=4)
        A, B, C, D = map(Exact.of, (a, b, c, d))
        assert agree(((A + B) * (C - D) + A**3).to_sympy(), (a + b) * (c - d) + a**3)
        assert agree(Exact.of((a + b) ** 2 * c).to_sympy(), (a + b) ** 2 * c)


@pytest.mark.parametrize("order", [3, 6, 9, 12, 15, 20, 30, 105])
def test_sums_of_roots_of_unity_vanish_exactly_when_they_do_numerically(order):
    rng, verdicts = random.Random(order), set()
    for _ in range(20):
        turns = []
        for p in rng.choices(sympy.primefactors(order), k=rng.randint(1, 3)):
            start = Fraction(rng.randrange(order), order)
            turns += [start + Fraction(k, p) for k in range(p)]
        if rng.random() < 0.5:
            turns[0] = Fraction(rng.randrange(order), order)
        number = sum(map(Exact.root, turns))
        expected = abs(sum((-1.0 + 0j) ** float(2 * turn) for turn in turns)) < 1e-9
        assert number.is_zero() is expected
        verdicts.add(expected)
    assert verdicts == {True, False}


def test_zero_is_never_guessed():
    assert Exact.of(cos(x) ** 2 + sin(x) ** 2 - 1).is_zero() is True
    assert (Exact.of(sqrt(3) * I) - Exact.of(1 + 2 * exp(2 * I * pi / 3))).is_zero() is True
    assert Exact.of(exp(I * x) - 1).is_zero() is False
    assert Exact.of(exp(I / 10**40) - 1).is_zero() is False
    assert Exact.of(sqrt(2) - Rational(sqrt(2).evalf(60))).is_zero() is False


def test_powers_of_root_two_are_split_off():
    for value in [*ATOMS, sympy.S.Zero, Rational(3, 8) * sqrt(2), -4 * I, sqrt(Rational(3, 2))]:
        exponent, rest = split_root2(value)
        assert agree(power_of_root2(exponent) * rest, value)
    assert split_root2(power_of_root2(10**9 + 1)) == (10**9 + 1, 1)
    assert split_root2(-12 * sqrt(2)) == (5, -3)


y, z = sympy.Symbol("y", positive=True), sympy.Symbol("z")
ZEROS = [
    cosh(100) ** 2 - sinh(100) ** 2 - 1,
    cosh(10**4) - sinh(10**4) - exp(-(10**4)),
    (cosh(3000) ** 2 - sinh(3000) ** 2) ** 5 - 1,
    sympy.tanh(300) * cosh(300) - sinh(300),
    sympy.tan(x) * cos(x) - sin(x),
    sqrt(5 + 2 * sqrt(6)) - sqrt(2) - sqrt(3),
    z * sqrt(3 + 2 * sqrt(2)) - z * sqrt(2) - z,
    sympy.cbrt(7 + 5 * sqrt(2)) - 1 - sqrt(2),
    8 * cos(pi / 7) ** 3 - 4 * cos(pi / 7) ** 2 - 4 * cos(pi / 7) + 1,
    (z**2 - 1) / (z - 1) - z - 1,
    1 / (1 + I) - (1 - I) / 2,
    exp(I * sympy.acos(Rational(1, 3))) - (1 + 2 * sqrt(2) * I) / 3,
    exp(I * sympy.atan(Rational(1, 2))) * exp(I * sympy.atan(Rational(1, 3))) - exp(I * pi / 4),
    sympy.log(6) - sympy.log(2) - sympy.log(3),
    sympy.log(2 * y) - sympy.log(2) - sympy.log(y),
    abs(z) ** 2 - z * sympy.conjugate(z),
]


@pytest.mark.parametrize("zero", ZEROS, ids=str)
def test_a_hidden_zero_is_found_and_a_near_miss_is_not_zero(zero):
    assert Exact.of(zero).is_zero() is True
    assert Exact.of(zero + Rational(1, 10**90)).is_zero() is not True
    assert Exact.of(zero + 1).is_zero() is not True


def test_what_cannot_be_certified_is_left_open():
    machin = 4 * sympy.atan(Rational(1, 5)) - sympy.atan(Rational(1, 239)) - pi / 4
    assert Exact.of(machin).is_zero() is None
    assert Exact.of(machin + Rational(1, 10**900)).is_zero() is False
    assert Exact.of(sqrt(z**2) - z).is_zero() is not True
    assert Exact.of(sympy.log(z**2) - 2 * sympy.log(z)).is_zero() is not True


@pytest.mark.parametrize("seed", range(4))
def test_balls_hold_the_number_and_the_separation_bound_is_safe(seed):
    rng, closed = random.Random(seed), [atom for atom in ATOMS if atom.is_number]
    for _ in range(25):
        a, b, c = rng.choices(closed, k=3)
        function = rng.choice([sqrt, sympy.log, sympy.acos, sympy.asin, sympy.atan, sympy.arg, cos])
        number = function(a + b) * c
        if (ball := enclose(number)).is_finite():
            assert abs(complex(ball.mid()) - complex(number.evalf(30))) < 1e-9 + float(ball.rad())
    for root in sqrt(2) + sqrt(3), sympy.cbrt(5) / (1 + sqrt(7)):
        close = Rational(root.evalf(rng.randint(5, 400)))
        assert not is_algebraic_zero(root - close)
