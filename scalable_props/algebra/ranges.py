"""What a number with symbols in it may be: the closed language of sizes, signs and integers.

The complex numbers fall into eleven *kinds*: zero; a sign with one of even, odd, fraction and
irrational; imaginary; and the rest. `possible` gives a set of kinds that holds every value of an
expression. It reads the declarations of each bare symbol, and works the rest out by the tables
here, as an abstract interpretation does. A function that has no table may be anything.

Sympy is asked nothing of a compound expression. It would say that ``2**n / 6`` is an integer.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import product
from typing import NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from scalable_props.algebra.numbers.balls import is_radical, telling
from scalable_props.errors import BadInput

Kinds = frozenset[str]
"""Each is a direction, one of ``-0+ic``, and then a class, one of ``eofx``."""

Oracle = Callable[[sympy.Expr], Kinds]
"""The kinds that an expression with no symbols may have."""

_Unary = Callable[[str], Kinds]

ANY: Kinds = frozenset(["0e", "ix", "cx", *map("".join, product("-+", "eofx"))])


@cache
def kinds(directions: str = "-0+ic", classes: str = "eofx") -> Kinds:
    """The kinds that have one of these directions and one of these classes."""
    return frozenset(x for x in ANY if x[0] in directions and x[1] in classes)


REAL, WHOLE, _NATURAL = kinds("-0+"), kinds(classes="eo"), kinds("0+", "eo")
_SIGNS = {"real": "-0+", "positive": "+", "negative": "-", "nonzero": "-+"}
_SIGNS |= {"nonnegative": "0+", "nonpositive": "-0"}
FACTS: Mapping[str, Kinds] = {
    **{prefix + x: kinds(y) for x, y in _SIGNS.items() for prefix in ("", "extended_")},
    **{"zero": kinds("0"), "imaginary": kinds("i"), "hermitian": REAL, "integer": WHOLE},
    **{"antihermitian": kinds("0i"), "even": kinds(classes="e"), "odd": kinds(classes="o")},
    **{"rational": kinds(classes="eof"), "irrational": kinds("-+", "x")},
    "noninteger": kinds("-+", "fx"),
}
"""The kinds that each of sympy's words stands for."""

_OF_ANY_NUMBER = sympy.Dummy(complex=True).assumptions0
_MOST_TERMS = 4096
"""A product with more terms than this is not multiplied out."""


def declarations(value: sympy.Basic) -> Mapping[str, bool]:
    """What a bare symbol, a constant or an undefined function is declared to be; else nothing."""
    if isinstance(value, sympy.Atom | sympy.Indexed | AppliedUndef):
        facts = {**type(value).default_assumptions, **value.assumptions0}
        return {fact: holds for fact, holds in facts.items() if holds is not None}
    return {}


@lru_cache(maxsize=4096)
def declared(symbol: sympy.Symbol) -> dict[str, bool]:
    """What a symbol is declared to be or not to be, beyond a number. The plainest come first."""
    first = "integer real nonzero positive negative nonnegative nonpositive even odd zero".split()
    facts = {x: y for x, y in symbol.assumptions0.items() if x not in _OF_ANY_NUMBER}
    return {x: facts[x] for x in (*(x for x in first if facts.get(x)), *sorted(facts))}


def check_symbol(symbol: sympy.Basic) -> None:
    """Raise unless a symbol, as it is declared, stands for some complex numbers."""
    facts = declarations(symbol)
    is_number = all(facts.get(x, y) == y for x, y in _OF_ANY_NUMBER.items())
    if not is_number or facts.get("polar") or not possible(symbol):
        raise BadInput(f"A symbol stands for a complex number, and {symbol} is declared otherwise.")


@lru_cache(maxsize=32768, typed=True)
def holds(value: sympy.Expr, fact: str, oracle: Oracle | None = None) -> bool | None:
    """Whether a fact such as ``"even"`` is true of every value of an expression, or of none."""
    found, facts = possible(value, oracle or by_ball), declarations(value)
    if fact in FACTS:
        verdicts = {x in FACTS[fact] for x in found}
        return verdicts.pop() if len(verdicts) == 1 else None
    if fact in facts:
        return facts[fact]
    if fact in ("algebraic", "transcendental"):
        return fact == "algebraic" if found <= FACTS["rational"] or is_radical(value) else None
    if fact in ("prime", "composite") and value.is_Integer:
        return value.p > 1 and sympy.isprime(value.p) == (fact == "prime")
    return False if fact == "polar" or found.isdisjoint(kinds("+", "eo")) else None


def is_surely(value: sympy.Expr | int, fact: str) -> bool:
    """Whether one of the `FACTS` holds of every value of an expression.

    >>> n = sympy.Symbol("n", integer=True, positive=True)
    >>> is_surely(2**n / 2, "integer"), is_surely(2**n / 6, "integer"), is_surely(3**n, "odd")
    (True, False, True)
    """
    return holds(sympy.S(value), fact) is True


def is_size_symbol(value: sympy.Basic) -> bool:
    """Whether an expression is a bare symbol that is declared to be a positive integer."""
    return isinstance(value, sympy.Symbol) and all(
        map(declared(value).get, ("integer", "positive"))
    )


def by_ball(number: sympy.Expr) -> Kinds:
    """The kinds that a ball around a number leaves open."""
    ball = telling(number)
    if not ball.is_finite():
        return ANY
    signs = "+" if ball.real > 0 else "-" if ball.real < 0 else "-0+"
    unreal = (
        "" if ball.imag.is_zero() else "i" if ball.real.is_zero() else "c" + "i" * ("0" in signs)
    )
    return kinds(signs * ball.imag.contains(0) + unreal, "fx" + "eo" * ball.contains_integer())


@lru_cache(maxsize=32768, typed=True)
def possible(value: sympy.Basic, oracle: Oracle = by_ball) -> Kinds:
    """Kinds among which lies that of every value of an expression, wherever it is defined."""
    if value.is_Rational:
        return _of_fraction(Fraction(value.p, value.q))
    if value.is_Float:  # It stands for the numbers near it, so it is never a known integer.
        is_negative, mantissa = value._mpf_[:2]
        return kinds("-" if is_negative else "+", "eof") if mantissa else kinds("0")
    if not isinstance(value, sympy.Expr) or value.is_Matrix or value.is_Number:
        return ANY
    if (facts := declarations(value)) or not value.args:
        found = kinds("0") | kinds("+", "o") if getattr(value, "is_bit", False) else ANY
        for fact in FACTS.keys() & facts.keys():
            found = found & FACTS[fact] if facts[fact] else found - FACTS[fact]
        return found
    found = _of_compound(value, oracle)
    if value.is_number:
        return found & oracle(value)
    if len(found) > 1 and (value.is_Add or value.is_Mul and value.args[0].is_Rational):
        found &= _of_polynomial(_polynomial(value, oracle))
    return found


def _of_fraction(value: Fraction | int) -> Kinds:
    sign = "+" if value.numerator > 0 else "-" if value else "0"
    return kinds(sign, "f" if value.denominator > 1 else "eo"[value.numerator % 2])


def _of_compound(value: sympy.Expr, oracle: Oracle) -> Kinds:
    parts = value.args
    if value.is_Add and not value.is_number:  # Its numbers may cancel, which the oracle can tell.
        numbers, others = sympy.sift(parts, lambda x: bool(x.is_number), binary=True)
        parts = sympy.Add(*numbers), *others
    if isinstance(value, sympy.Piecewise):
        return frozenset().union(*(possible(x, oracle) for x, _ in parts))
    operands = [possible(x, oracle) for x in parts]
    if isinstance(value, sympy.UnevaluatedExpr):
        return operands[0]
    if value.is_Pow and value.base == -1 and operands[1] <= WHOLE:
        return frozenset("+o" if x[1] == "e" else "-o" for x in operands[1])
    if value.is_Pow and value.base.is_Integer and value.base > 0 and value.exp.is_Rational:
        if not sympy.integer_nthroot(value.base.p, value.exp.q)[1]:
            return kinds("+", "x")
    if isinstance(value, sympy.floor | sympy.log) and operands[0] <= kinds("+"):
        signs = {x[0] for x in _less_one(parts[0], oracle)}
        if "-" not in signs:
            return kinds("+", "eo") if isinstance(value, sympy.floor) else kinds("".join(signs))
    if type(value) in _BINARY:
        return reduce(lambda x, y: _lifted(_BINARY[type(value)], x, y), operands)
    return (
        _lifted(_UNARY[type(value)], *operands)
        if type(value) in _UNARY and len(parts) == 1
        else ANY
    )


def _less_one(value: sympy.Expr, oracle: Oracle) -> Kinds:
    """The kinds of a positive number less one. A positive power keeps its side of one."""
    if value.is_Pow and all(possible(x, oracle) <= kinds("+") for x in value.args):
        return kinds("".join({x[0] for x in _less_one(value.base, oracle)}))
    return possible(value - 1, oracle) & REAL


@cache
def _lifted(table: Callable[..., Kinds], *operands: Kinds) -> Kinds:
    return frozenset().union(*(table(*each) for each in product(*operands)))


# The tables. Each gives the kinds of a result, for one kind of each operand.


def _sum(a: str, b: str) -> Kinds:
    if "0e" in (a, b):
        return frozenset([b if a == "0e" else a])
    directions = {"++": "+", "--": "-", "+-": "-0+", "ii": "0i", "ci": "-+c", "cc": "-0+ic"}
    classes = {"ee": "e", "eo": "o", "oo": "e", "ff": "eof", "xx": "eofx", "ef": "f", "fo": "f"}
    signs, levels = ("".join(sorted(pair)) for pair in zip(a, b, strict=True))
    return kinds(directions.get(signs, "ic" if "c" in signs else "c"), classes.get(levels, "x"))


def _product(a: str, b: str) -> Kinds:
    if "0e" in (a, b):
        return kinds("0")
    directions = {"++": "+", "--": "+", "+-": "-", "+i": "i", "-i": "i", "ii": "-+", "cc": "-+ic"}
    classes = {"ee": "e", "eo": "e", "oo": "o", "xx": "eofx"}
    signs, levels = ("".join(sorted(pair)) for pair in zip(a, b, strict=True))
    return kinds(directions.get(signs, "c"), classes.get(levels, "x" if "x" in levels else "eof"))


def _power(a: str, b: str) -> Kinds:
    if b == "0e":
        return kinds("+", "o")
    if a == "0e":
        return kinds("0")
    if b not in WHOLE:
        return kinds("+" if a[0] == "+" and b in REAL else "-+ic")
    signs = {"+": "+", "-": "+", "i": "-+"} if b[1] == "e" else {"+": "+", "-": "-", "i": "i"}
    classes = "eofx" if a[1] == "x" else a[1] if b[0] == "+" else "eof"
    return kinds(signs.get(a[0], "-+ic"), classes)


def _extreme(order: str) -> Callable[[str, str], Kinds]:
    """The table of the maximum or the minimum: a later direction in ``order`` wins."""

    def table(a: str, b: str) -> Kinds:
        last = max(order.find(a[0]), order.find(b[0]))
        return frozenset(x for x in (a, b) if x[0] == order[last]) if {a, b} <= REAL else ANY

    return table


def _remainder(a: str, b: str) -> Kinds:
    classes = "eo" if {a, b} <= WHOLE else "eofx"
    return kinds("0" + b[0], classes) if {a, b} <= REAL else ANY


def _on_reals(negative: str, zero: str, positive: str, classes: str = "eofx") -> _Unary:
    """The table of a function with these directions at negative, zero and positive reals."""
    directions = {"-": negative, "0": zero, "+": positive}
    return lambda a: kinds(directions[a[0]], classes) if a in REAL else ANY


def _rounding(negative: str, positive: str) -> _Unary:
    rounded = _on_reals(negative, "0", positive, "eo")
    return lambda a: frozenset([a]) if a in WHOLE else rounded(a)


_COUNTS = sympy.factorial2, sympy.totient, sympy.catalan, sympy.fibonacci, sympy.lucas, sympy.bell
"""These take positive integers to positive integers."""

_BINARY: dict[type, Callable[[str, str], Kinds]] = {
    **{sympy.Add: _sum, sympy.Mul: _product, sympy.Pow: _power, sympy.Mod: _remainder},
    **{sympy.Max: _extreme("-0+"), sympy.Min: _extreme("+0-")},
    sympy.atan2: lambda a, b: REAL if {a, b} <= REAL else ANY,
    sympy.binomial: lambda a, b: _NATURAL if {a, b} <= _NATURAL else ANY,
}
_UNARY: dict[type, _Unary] = {
    **dict.fromkeys((sympy.sin, sympy.cos, sympy.tan, sympy.cot), _on_reals(*["-0+"] * 3)),
    **dict.fromkeys((sympy.sinh, sympy.tanh, sympy.atan, sympy.asinh), _on_reals(*"-0+")),
    **{sympy.cosh: _on_reals(*"+++"), sympy.sign: _on_reals("-", "0", "+", "eo")},
    **{sympy.floor: _rounding("-", "0+"), sympy.ceiling: _rounding("-0", "+")},
    sympy.exp: lambda a: kinds("+" if a in REAL else "-+ic"),
    sympy.log: lambda a: REAL if a[0] == "+" else ANY,
    sympy.gamma: lambda a: kinds("+", "eo" if a in WHOLE else "eofx") if a[0] == "+" else ANY,
    sympy.primepi: lambda a: _NATURAL if a in _NATURAL else ANY,
    **dict.fromkeys(_COUNTS, lambda a: kinds("+", "eo") if a in kinds("+", "eo") else ANY),
    sympy.Abs: lambda a: kinds("0" if a == "0e" else "+", a[1] if a in REAL else "eofx"),
    sympy.re: lambda a: frozenset([a]) if a in REAL else kinds("0" if a == "ix" else "-+"),
    sympy.im: lambda a: kinds("0" if a in REAL else "-+"),
    sympy.arg: lambda a: REAL,
    sympy.conjugate: lambda a: frozenset([a]),
    sympy.factorial: lambda a: kinds("+", "eo") if a in _NATURAL else ANY,
}


# The normal form. Each integer is counted from its least value, so that coefficients show signs.


class _Variable(NamedTuple):
    name: Hashable
    kinds: Kinds


_Polynomial = dict[frozenset[tuple[_Variable, int]], Fraction | int]
"""The coefficient of each product of powers."""


def _linear(constant: Fraction | int, slope: Fraction | int, variable: _Variable) -> _Polynomial:
    return {frozenset(): constant, frozenset([(variable, 1)]): slope}


def _added(terms: Iterable[_Polynomial]) -> _Polynomial:
    total: _Polynomial = {}
    for term in terms:
        for monomial, coefficient in term.items():
            total[monomial] = total.get(monomial, 0) + coefficient
    return total


def _multiplied(first: _Polynomial, second: _Polynomial) -> _Polynomial:
    if len(first) * len(second) > _MOST_TERMS:
        name = frozenset(first.items()), frozenset(second.items())
        return _linear(
            0, 1, _Variable(name, _lifted(_product, *map(_of_polynomial, (first, second))))
        )
    terms = []
    for (ours, x), (theirs, y) in product(first.items(), second.items()):
        powers = dict(ours)
        powers.update({variable: powers.get(variable, 0) + n for variable, n in theirs})
        terms += [{frozenset(powers.items()): x * y}] if x and y else []
    return _added(terms)


@lru_cache(maxsize=4096, typed=True)
def _polynomial(value: sympy.Expr, oracle: Oracle) -> _Polynomial:
    """An expression as a polynomial, whose integer variables start at zero if they have a sign."""
    if value.is_Rational:
        return {frozenset(): value.p if value.q == 1 else Fraction(value.p, value.q)}
    if (value.is_Add or value.is_Mul) and not value.is_number:
        parts = (_polynomial(x, oracle) for x in value.args)
        return _added(parts) if value.is_Add else reduce(_multiplied, parts)
    if value.is_Pow and value.exp.is_Integer and 0 < value.exp <= 32:
        return reduce(_multiplied, [_polynomial(value.base, oracle)] * int(value.exp))
    if value.is_Pow and value.base.is_Integer and value.base > 1:
        rest = dict(_polynomial(value.exp, oracle))
        least, base = rest.pop(frozenset(), 0), value.base.p
        if least.denominator == 1 and abs(int(least)) < 2**12 and _of_polynomial(rest) <= _NATURAL:
            # A power of b is one more than a multiple of b - 1.
            scale, name = Fraction(base) ** int(least), (base, frozenset(rest.items()))
            return _linear(scale, scale * (base - 1), _Variable(name, _NATURAL))
    if not (found := possible(value, oracle)) <= WHOLE:
        return _linear(0, 1, _Variable(value, found))
    classes, signs = ({x[i] for x in found} for i in (1, 0))
    step = 2 if len(classes) == 1 else 1
    if {"-", "+"} <= signs:
        return _linear(int(classes == {"o"}), step, _Variable(value, WHOLE))
    start = 0 if "0" in signs else 2 if classes == {"e"} or declarations(value).get("prime") else 1
    start, side = start + (start == 2 and classes == {"o"}), -1 if "-" in signs else 1
    return _linear(side * start, side * step, _Variable(value, _NATURAL))


def _of_polynomial(polynomial: _Polynomial) -> Kinds:
    total = kinds("0")
    for monomial, coefficient in polynomial.items():
        term = _of_fraction(coefficient)
        for variable, n in monomial:
            term = _lifted(_product, term, _lifted(_power, variable.kinds, _of_fraction(n)))
        total = _lifted(_sum, total, term)
    return total
