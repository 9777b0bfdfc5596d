"""The tables of kinds against actual numbers, and what the normal forms know."""

from itertools import product

import pytest
import sympy
from sympy import I, Max, Mod, Rational, Symbol, factorial, floor, pi, sqrt

from scalable_props import BadInput, Undetermined, as_number, as_size, expressions, size_symbols
from scalable_props.algebra import ranges
from scalable_props.algebra.numbers.exact import Exact
from scalable_props.algebra.numbers.facts import known

n, m = size_symbols("n m")
e, x = Symbol("e", even=True, positive=True), Symbol("x")
POSITIVE = [1, 2, 3, 4, Rational(1, 2), Rational(3, 2), Rational(2, 3), sqrt(2), 2 - sqrt(2)]
NUMBERS = sympy.S([0, *POSITIVE, *(-y for y in POSITIVE), I, -I, 2 * I, 1 + I, 1 - I, -1 + I])


def kind_of(number):
    """By floats, which are enough for such small numbers."""
    z = complex(number)
    is_fraction = number.is_Rational and not number.is_Integer
    if abs(z.imag) > 1e-9:
        return "cx" if abs(z.real) > 1e-9 else "ix"
    if abs(z.real) < 1e-9:
        return "0e"
    is_whole, is_rational = (abs(k * z.real - round(k * z.real)) < 1e-9 for k in (1, 1296))
    is_rational |= is_fraction
    return "-+"[z.real > 0] + ("eo"[round(z.real) % 2] if is_whole else "xf"[is_rational])


@pytest.mark.parametrize("head", [*ranges._UNARY, *ranges._BINARY], ids=str)
def test_a_table_holds_the_kind_of_every_result(head):
    table, count = (ranges._UNARY[head], 1) if head in ranges._UNARY else (ranges._BINARY[head], 2)
    tried = 0
    for operands in product(NUMBERS, repeat=count):
        if (allowed := table(*map(kind_of, operands))) != ranges.ANY:
            try:
                found = kind_of(head(*operands))
            except (TypeError, ValueError, ZeroDivisionError):  # It is not defined there.
                continue
            assert found in allowed, operands
            tried += 1
    assert tried >= 4


@pytest.mark.parametrize(
    "size",
    [
        2**n / 2,
        e / 2,
        (4**n - 1) / 3,
        Max(n, m),
        floor(n / 2) + 1,
        factorial(n),
        floor((n + 1) / 2),
        floor(sqrt(n)),
        sympy.ceiling(sympy.log(n + 1, 2)),
        sympy.catalan(n),
        n**m,
        n * m - n + 1,
    ],
    ids=str,
)
def test_a_size_is_seen_to_be_one(size):
    values = [as_size(size).subs({n: a, m: b, e: 2 * a}) for a, b in product([1, 2, 3], repeat=2)]
    assert all(y.is_Integer and y > 0 for y in values)


@pytest.mark.parametrize("size", [2**n / 6, e / 6, m * (2 * n + 2) / 6, n - 1, 2.0 * n, x], ids=str)
def test_what_sympy_takes_for_a_size_may_be_none(size):
    with pytest.raises(BadInput, match="positive integer"):
        as_size(size)


def test_what_sympy_rules_out_may_happen():
    assert known(6 / (2 * m + 1), "integer") is None and known(6 / (2 * m + 1) - 2, "zero") is None
    assert known(2 * e / 3, "integer") is None and known(n + Rational(1, 2), "integer") is False


@pytest.mark.parametrize(
    "left, right", [(3**n * 3**n, 9**n), (4**n / 2**n, 2**n), (6 ** (n + 1), 6 * 2**n * 3**n)]
)
def test_exponentials_have_one_form(left, right):
    assert as_size(left) == as_size(right) != as_size(right * 3**n)
    assert Exact.of(x * left - x * right).is_zero() and not Exact.of(left - right * 3**n).is_zero()


@pytest.mark.parametrize("function", [Mod(m, 6), floor(m / 6), sympy.sin(pi * m / 6)], ids=str)
def test_a_function_is_not_evaluated_by_a_belief(function):
    general = expressions.replaced(function, {m: 2**n})
    assert expressions.replaced(general, {n: 1}) == function.subs(m, 2)
    assert sympy.expand(general).subs(n, 2) == function.subs(m, 4)
    assert function.subs(m, 2**n).subs(n, 1) != function.subs(m, 2)


def test_what_is_sure_is_still_evaluated():
    assert expressions.replaced(sympy.Abs(x), {x: 2**n}) == 2**n
    assert expressions.replaced(sympy.sin(pi * x), {x: 2**n / 2}) == 0


def test_the_variable_of_a_sum_is_not_captured():
    total = sympy.Sum(m * x, (m, 1, 3))
    assert expressions.replaced(total, {x: m}).doit() == 6 * m
    assert expressions.replaced(total, {m: sympy.Integer(2)}) == total


def test_the_sign_of_a_hidden_zero_is_not_guessed():
    zero = sympy.sinh(sympy.sin(1) ** 2 + sympy.cos(1) ** 2 - 1)
    for function in sympy.sign, floor:
        with pytest.raises(Undetermined, match="Cannot tell"):
            expressions.replaced(function(x), {x: zero})


@pytest.mark.parametrize("fact", ["infinite", "polar"])
def test_a_symbol_is_a_number(fact):
    with pytest.raises(BadInput, match="complex number"):
        as_number(Symbol("w", **{fact: True}) + 1)


@pytest.mark.parametrize("function, value", [(floor, n), (sympy.ceiling, n + 1), (sympy.frac, 0)])
def test_a_number_next_to_an_integer_is_not_rounded_by_a_float(function, value):
    sign = -1 if function is sympy.ceiling else 1
    with pytest.raises(Undetermined, match="Cannot tell"):
        expressions.replaced(function(x), {x: value + sign * sympy.tanh(300)})


def test_logarithms_of_positive_factors_split():
    assert Exact.of(sympy.log(2**n * (m + 1)) - n * sympy.log(2) - sympy.log(m + 1)).is_zero()
    assert not Exact.of(sympy.log(x**2) - 2 * sympy.log(x)).is_zero()


def test_a_root_of_unity_with_a_symbol_has_a_conjugate():
    number = expressions.conjugate((-1) ** (2**n / 3))
    assert complex(expressions.replaced(number, {n: 1})) == pytest.approx((-1) ** (-2 / 3))
