"""Verdicts where numbers cancel, floats round, and symbols divide."""

import math

import mpmath
import numpy as np
import pytest
import sympy
from sympy import I, Rational, cosh, exp, log, pi, sinh, sqrt

from scalable_props.algebra.numbers.balls import enclose
from szx import (
    H,
    Id,
    Scalar,
    Undecided,
    Witness,
    X,
    Z,
    amplitude,
    compare,
    equal,
    from_matrix,
    simplify,
    size_symbols,
)
from tests.naive import close, naive_matrix

x, y = sympy.symbols("x y")
t, k = sympy.Symbol("t", real=True), sympy.Symbol("k", integer=True)
n = size_symbols("n")
ONE = cosh(100) ** 2 - sinh(100) ** 2
ZERO = log(6) - log(2) - log(3)
THIRD = exp(2 * pi * I / 3)


def test_cancellation_in_exact_numbers():
    verdict = compare(Scalar(ONE), Id())
    assert verdict.equal and verdict.exact
    assert not Witness((("", ""),), (0,), (1,)).check(Scalar(ONE), Id())
    assert str(compare(Scalar(ONE), Scalar(2))).endswith("ratio 1/2; <|.|> is 1 against 2")
    assert not equal(Scalar(ONE + Rational(1, 10**200)), Id())
    assert equal(Z(1, 1, ZERO) >> H(), H()) and amplitude(Z(0, 0, pi + ZERO)) == 0


def test_cancellation_in_exact_numbers_beside_floats():
    assert equal(Scalar(ONE) @ Scalar(0.3), Scalar(0.3))
    assert not equal(Scalar(ONE) @ Scalar(0.3), Scalar(0.4))
    assert not equal(Scalar(ONE) @ Scalar(0.3), Scalar(0))
    assert np.isclose(complex(amplitude(Scalar(ONE + 1) @ Scalar(0.3))), 0.6)


@pytest.mark.parametrize("gap", [1e-3, 1e-6, 1e-9, 1e-11, 1e-13])
def test_rounding_that_cancellation_magnifies_is_no_difference(gap):
    angle = math.pi - gap
    number = Scalar(complex(1 + mpmath.expj(angle)))
    for d in Z(0, 0, angle), Z(0, 1, angle - 1) >> Z(1, 0, 1.0):
        for up_to_scalar in False, True:
            assert equal(d, simplify(d).result, up_to_scalar) and equal(d, number, up_to_scalar)
        assert not equal(d, Scalar(3) @ number) or gap < 1e-12
        assert not Witness((("", ""),), (0,), (1,)).check(d, number)
    assert abs(amplitude(Z(0, 0, angle)) - gap * I) < gap**2 + 1e-14


def test_a_small_amplitude_is_not_rounded_to_zero():
    d = X(0, 1) >> X(1, 1, 2e-11) >> X(1, 0, pi)
    assert equal(Scalar(1e11) @ d, Scalar(-2j)) and not equal(Scalar(1e11) @ d, Scalar(2j))
    assert abs(amplitude(d) + 2e-11 * I) < 1e-14


def test_floats_that_rounding_swamps_are_undecided():
    with pytest.raises(Undecided, match="swamps"):
        amplitude(Z(0, 0, math.pi - 1e-9, 10**7))
    with pytest.raises(Undecided, match="swamps"):
        compare(Scalar(0.3 * ONE), Scalar(5))
    small = sqrt(10**40 + 1) - 10**20
    with pytest.raises(Undecided, match="swamps"):
        compare(Scalar(small) @ Scalar(1 / 3) @ H(), Scalar(small / 3.0) @ Id(1))


def test_only_floats_near_a_clifford_scalar_become_exact():
    for value in 1.5e-323, sympy.Float("1.00000000000000000001", 30), sympy.Float("1e-400"):
        assert Scalar(value).data[0][0] == value
    assert compare(Scalar(sqrt(2).evalf(50)), Scalar(sqrt(2))).exact


@pytest.mark.parametrize("up_to_scalar", [False, True])
@pytest.mark.parametrize(
    "a, b, cause",
    [
        (Scalar(x) @ Scalar(1 / x), Id(), "needs x not"),
        (Scalar(x) @ Scalar(1 / x) @ Id(n), Id(n), "needs x not"),
        (Z(1, 1, 1 / t) >> Z(1, 1, -1 / t), Id(1), "needs t not"),
        (Scalar((x**2 - 1) / (x - 1)), Scalar(x + 1), "needs x - 1 not"),
        (Scalar(0) @ Scalar(log(x)), Scalar(0), "needs x not"),
        (Scalar(1 / (1 + (-1) ** k)) @ Scalar(1 + (-1) ** k), Id(), r"needs \(-1\)\*\*k \+ 1 not"),
        (Scalar(ZERO) @ Scalar(1 / ZERO), Scalar(2), "divides by"),
    ],
)
def test_what_is_cancelled_must_not_be_zero(a, b, cause, up_to_scalar):
    with pytest.raises(Undecided, match=cause):
        compare(a, b, up_to_scalar)


def test_what_cannot_be_zero_is_cancelled():
    for w in sympy.Symbol("w", nonzero=True), sympy.Symbol("w", positive=True), 2 + (-1) ** k:
        assert equal(Scalar(w) @ Scalar(1 / w), Id())
    assert equal(Z(1, 1, 1 / t) >> Z(1, 1, 1 / t), Z(1, 1, 2 / t))
    assert equal(Z(1, 1, 1 / t, n) >> Z(1, 1, 1 / t, n), Z(1, 1, 2 / t, n))
    assert compare(Scalar(t) @ Z(1, 1, 1 / t), Z(1, 1, 1 / t), up_to_scalar=True).ratio == t


def test_a_witness_is_where_both_sides_are_defined():
    a, b = Scalar(1 / (1 + 1 / x)), Id()
    assert not Witness((("", ""),), (0,), (1,), {x: 0}).check(a, b)
    assert compare(a, b).witness.check(a, b)
    with pytest.raises(Undecided, match="divides by"):
        amplitude(Scalar(ZERO) @ Scalar(1 / ZERO))


@pytest.mark.parametrize("fact", ["irrational", "imaginary", "prime", "negative", "odd"])
def test_a_witness_meets_the_assumptions(fact):
    w = sympy.Symbol("w", **{fact: True})
    assert getattr(compare(Scalar(w), Scalar(2 * w)).witness.values[w], f"is_{fact}")


def test_ratios_have_their_simplest_form():
    T = Z(1, 1, pi / 4)
    turns = Z(1, 1, -pi / 2), X(1, 1, pi / 2), Z(1, 1, 3 * pi / 4), X(1, 1, pi / 2)
    a, b = H() >> T >> H(), Id(1).then(*turns, turns[0])
    ratio = compare(a, b, up_to_scalar=True).ratio
    assert ratio == exp(-I * pi / 4) and close(naive_matrix(a), complex(ratio) * naive_matrix(b))
    assert compare(Z(0, 0, 2 * pi / 3), Id()).ratio == exp(I * pi / 3)
    assert compare(Z(0, 0, pi / 5), Z(0, 0, -pi / 5)).ratio == exp(I * pi / 5)
    assert compare(Scalar(1 + pi), Scalar(2 + pi)).ratio == (1 + pi) / (2 + pi)
    assert compare(Z(0, 0, t), Z(0, 0, -t), up_to_scalar=True).ratio == exp(I * t)


@pytest.mark.parametrize(
    "row",
    [
        [1 + THIRD, 1],
        [1 + THIRD + THIRD**2, -2],
        [1 + exp(I * pi / 5), exp(I)],
        [ONE - 2, ZERO],
        [-1 - 2 * I, sqrt(5)],
        [(-1) ** Rational(1, 3), 1 / (1 + THIRD)],
        [ONE, 0.5],
    ],
    ids=str,
)
def test_from_matrix_takes_any_exact_number(row):
    expected = [[complex(sympy.N(entry, 30, maxn=400, chop=True)) for entry in row]]
    assert close(from_matrix([row]).to_matrix(), expected)


@pytest.mark.parametrize("name", ["asin", "acos", "atan", "asinh", "acosh", "atanh", "log"])
def test_balls_take_the_same_side_of_a_branch_cut_as_sympy(name):
    for value in 3, -3, 3 * I, -3 * I, Rational(-1, 3):
        number = getattr(sympy, name)(value, evaluate=False)
        assert np.isclose(complex(enclose(number)), complex(number.doit()))
