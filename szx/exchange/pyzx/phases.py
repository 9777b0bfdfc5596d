"""PyZX's phases, which are polynomials in half turns, to and from our angles in full turns.

A continuous variable names the same angle on both sides: ``a = 1/2`` there is ``a = pi/2``
here. A boolean variable is an integer symbol, and has the same value on both sides.
An integer of ours is sent as a boolean, with a note that makes it any integer again on its return.
"""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from fractions import Fraction

import sympy

from scalable_props import BadInput, Diagram
from scalable_props.algebra.substitution import NumberLike
from szx import angles
from szx.equality.conventions import Conventions, conventions_of, marked
from szx.exchange.arithmetic import NAME, Tokens, evaluate, expression, is_number
from szx.exchange.sources import brief

Monomial = tuple[tuple[str, int], ...]
Polynomial = dict[Monomial, Fraction]
"""Coefficients by monomial, which lists variables in order with their powers."""

MAX_TERMS, MAX_DEGREE, MAX_BITS = 10_000, 64, 4096
"""Limits on a phase in a file, and on each step of working it out."""

_PI = ("pi", "\\pi", "π")
_NOT_VARIABLES = {"nan", "inf", "sqrt", "exp", "log", "ln", "abs", "frac"}
_NOT_VARIABLES |= {arc + name for arc in ("", "a", "arc") for name in ("sin", "cos", "tan")}

_ASSUMPTIONS = {"real", "integer", "rational", "positive", "negative", "nonnegative", "nonzero"}
_ASSUMPTIONS |= {"nonpositive", "even", "odd", "finite", "complex"}


def is_boolean(symbol: sympy.Symbol) -> bool:
    """Whether a symbol becomes a boolean variable. Sizes, being positive, do not."""
    return bool(symbol.is_integer and not symbol.is_positive)


def with_booleans(diagram: Diagram, integers: Collection[str] = ()) -> Diagram:
    """The diagram of a graph, marked so that verdicts give its booleans only the values 0 and 1.

    The ``integers`` are the names of those that only stand for an integer of ours.
    """
    found = (x for x in diagram.free_symbols if x == _default(x.name, True))
    return marked(diagram, Conventions(frozenset(x for x in found if x.name not in integers)))


def _default(name: str, boolean: bool) -> sympy.Symbol:
    return sympy.Symbol(name, integer=True) if boolean else sympy.Symbol(name, real=True)


def describe(symbols: Iterable[sympy.Symbol], diagram: Diagram) -> dict[str, list[str]]:
    """The assumptions of those symbols of a diagram that would come back with another range."""
    booleans = conventions_of(diagram).booleans
    return {
        symbol.name: sorted(x for x in _ASSUMPTIONS if symbol.assumptions0.get(x))
        for symbol in sorted(symbols, key=str)
        if symbol != _default(symbol.name, False) and symbol not in booleans
    }


class Variables:
    """The variables of a graph that is being read: which are boolean, and what `describe` said."""

    def __init__(self, booleans: Mapping[str, bool], described: Mapping[str, object]) -> None:
        self.booleans, self._described = dict(booleans), described

    def _value(self, name: str) -> sympy.Expr:
        boolean = bool(self.booleans.get(name))
        symbol = _default(name, boolean)
        if isinstance(listed := self._described.get(name), list):
            try:
                original = sympy.Symbol(name, **{x: True for x in _ASSUMPTIONS if x in listed})
            except ValueError:
                raise BadInput(f"The assumptions on {brief(name)} are inconsistent.") from None
            symbol = original if is_boolean(original) == boolean else symbol
        return symbol if boolean else symbol / sympy.pi

    def turns(self, polynomial: Polynomial) -> sympy.Expr:
        """The angle, in full turns, of one of PyZX's phases."""
        terms = []
        for monomial, value in polynomial.items():
            value = value if monomial else 1 - (1 - value) % 2
            powers = (self._value(name) ** power for name, power in monomial)
            terms.append(sympy.Mul(_coefficient(value, bool(monomial)), *powers))
        return angles.canonical(sympy.Add(*terms) / 2)


def _coefficient(value: Fraction, of_variable: bool) -> sympy.Expr:
    """A long numerator over a large power of two is a float, or PyZX's sum of several."""
    top, bottom = abs(value.numerator), value.denominator
    if bottom.bit_count() > 1 or bottom < 2**32 or not 24 < top.bit_length() <= 128:
        return sympy.Rational(value.numerator, bottom)
    multiple = Fraction(value / math.pi).limit_denominator(1024)
    if of_variable and math.isclose(multiple * math.pi, value, rel_tol=1e-15):
        return sympy.pi * multiple
    return sympy.Float(float(value))


def fraction(value: NumberLike) -> Fraction:
    """A real number of Python's, numpy's or sympy's, exactly if it is rational."""
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    try:
        if (number := complex(value)).imag == 0:
            return Fraction(number.real)
    except (OverflowError, TypeError, ValueError):
        pass
    raise BadInput(f"A phase must be real and finite, but it holds {brief(value)}.")


def polynomial(turns: sympy.Expr) -> Polynomial:
    """PyZX's phase, a polynomial in half turns, for an angle in full turns."""
    turns = sympy.sympify(turns)
    units = {x: sympy.pi * x for x in turns.atoms(sympy.Symbol) if not is_boolean(x)}
    result: Polynomial = {}
    for term in sympy.Add.make_args(sympy.expand(2 * turns.xreplace(units))):
        factors = sympy.Mul.make_args(term)
        powers = [x.as_base_exp() for x in factors if not x.is_number]
        if not all(x.is_Symbol and n.is_Integer and n > 0 for x, n in powers):
            raise BadInput(
                f"Cannot export the angle {angles.radians(turns)}: PyZX's phases are polynomials "
                "in plain symbols. Give the rest values with subs."
            )
        monomial = tuple(sorted((x.name, int(n)) for x, n in powers))
        value = fraction(sympy.Mul(*(x for x in factors if x.is_number)))
        result[monomial] = result.get(monomial, 0) + value
    result[()] = result.get((), Fraction(0)) % 2
    return {monomial: value for monomial, value in result.items() if value}


def show(phase: Polynomial) -> str:
    """A phase as the text that PyZX reads.

    >>> show(parse("3π/2 + (a + 1)^2"))
    '5/2 + 2⋅a + 1⋅a^2'
    """
    # PyZX drops each "*" and tries for a number first, so it would take 1*e1 for 10.
    terms = (
        "⋅".join([str(value), *(name if n == 1 else f"{name}^{n}" for name, n in monomial)])
        for monomial, value in sorted(phase.items())
    )
    return " + ".join(terms) or "0"


def parser(declared: Collection[str]) -> Callable[[str], Polynomial]:
    """`parse` for a file that declares these variables.

    PyZX writes any name as it is, so one such as ``a-b`` would be read as something else.
    """
    unclear = [name for name in declared if name and not _is_variable(name)]
    pattern = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, unclear))})(?!\w)")

    def read(text: str) -> Polynomial:
        if unclear and (match := pattern.search(text)):
            raise BadInput(
                f"Cannot read the phase {brief(text)}: the variable {brief(match[0])} cannot be "
                "told from a formula. Rename it."
            )
        return parse(text, declared)

    return read


def _is_variable(name: str) -> bool:
    word = re.fullmatch(rf"({NAME})(\[(0|[1-9][0-9]*)\])?", name)
    return word is not None and name.lower() not in _PI


def parse(text: str, declared: Collection[str] = ()) -> Polynomial:
    """The phase that a file gives. There, π only marks the unit, so it counts as 1."""
    try:
        if text.startswith("~"):
            raise BadInput("PyZX rounded it when it wrote the file, as the '~' says.")
        tokens = Tokens(text.strip() or "0")
        if "//" in text:
            raise BadInput("It has a '//'.")
        postfix = expression(tokens, juxtaposition=True)
        if tokens.ahead:
            raise tokens.unexpected("the end of the phase")
        return evaluate(postfix, lambda token: _leaf(token, declared), _operate)
    except BadInput as error:
        raise BadInput(f"Cannot read the phase {brief(text)}. {error}") from None


def _leaf(token: str, declared: Collection[str]) -> Polynomial:
    if token.lower() in _PI:
        return {(): Fraction(1)}
    if not is_number(token):
        name = token if token in declared else token.removeprefix("\\")
        if name in _NOT_VARIABLES and name not in declared:
            raise BadInput(
                f"It must be a finite polynomial, and {name} is not declared a variable."
            )
        return {((name, 1),): Fraction(1)}
    if len(token) > 1000 or len(token.lower().partition("e")[2].lstrip("+-0")) > 3:
        raise BadInput("A number in it is too long.")
    try:
        return {(): Fraction(token)}
    except ValueError:
        raise BadInput(f"{brief(token)} is not a number.") from None


def _operate(sign: str, left: Polynomial, right: Polynomial) -> Polynomial:
    if sign in "+-":
        for monomial, value in right.items():
            left[monomial] = _short(left.get(monomial, 0) + (value if sign == "+" else -value))
        if len(left) > MAX_TERMS:
            raise BadInput(f"It has more than the limit of {MAX_TERMS} terms.")
        return left
    if sign == "*":
        return _product(left, right)
    constant = right[()] if set(right) == {()} else None
    if sign == "/":
        if not constant:
            raise BadInput("It divides by zero or by a variable.")
        return _product(left, {(): 1 / constant})
    if constant not in range(MAX_DEGREE + 1):
        raise BadInput(f"A power must be a whole number up to the limit of {MAX_DEGREE}.")
    result: Polynomial = {(): Fraction(1)}
    for _ in range(int(constant or 0)):
        result = _product(result, left)
    return result


def _product(left: Polynomial, right: Polynomial) -> Polynomial:
    if len(left) * len(right) > MAX_TERMS:
        raise BadInput(f"It has more than the limit of {MAX_TERMS} terms.")
    result: Polynomial = {}
    for first, a in left.items():
        for second, b in right.items():
            powers = dict(first)
            powers.update((name, powers.get(name, 0) + n) for name, n in second)
            if sum(powers.values()) > MAX_DEGREE:
                raise BadInput(f"Its degree is past the limit of {MAX_DEGREE}.")
            monomial = tuple(sorted(powers.items()))
            result[monomial] = _short(result.get(monomial, 0) + a * b)
    return result


def _short(value: Fraction) -> Fraction:
    if max(abs(value.numerator), value.denominator).bit_length() > MAX_BITS:
        raise BadInput(f"A number in it is past the limit of {MAX_BITS} bits.")
    return value
