"""Building sympy expressions without taking sympy's word for what their parts are.

Sympy evaluates a function or a power as it is built, by what it believes of the operands, so that
``sin(pi * 2**n / 6)`` is 0. Here it only ever sees operands that are polynomials in bare symbols,
none of them declared even or odd. Any other factor is `Sealed`: an opaque atom, of which sympy is
told just what `ranges` knows. A seal comes off again unless that would change the value.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from math import lcm, prod

import sympy
from sympy.core.function import Application, AppliedUndef
from sympy.logic.boolalg import Boolean
from sympy.matrices.expressions.matexpr import MatrixElement

from scalable_props.algebra.numbers.balls import PRECISIONS, enclose, is_apart_from_zero
from scalable_props.algebra.ranges import declarations, holds, is_surely
from scalable_props.errors import Undetermined
from scalable_props.limits import tick

__all__ = ["applied", "conjugate", "expanded", "phase", "power", "replaced"]

Head = Callable[..., sympy.Basic]

_JUMPS = sympy.sign, sympy.floor, sympy.ceiling, sympy.frac, sympy.arg
_BY_SIGN = *_JUMPS, sympy.Abs, sympy.Min, sympy.Max, sympy.Mod
"""Sympy evaluates these at numbers by the sign of a float."""


def _told(fact: str) -> Callable[[sympy.Expr], bool | None]:
    return lambda self: holds(self.args[0], fact)


class Sealed(sympy.UnevaluatedExpr):
    """An expression that sympy treats as it does a symbol. It prints as what it holds."""

    is_commutative = is_complex = True
    _eval_is_real, _eval_is_integer, _eval_is_zero = map(_told, ("real", "integer", "zero"))
    _eval_is_extended_positive, _eval_is_extended_negative = map(_told, ("positive", "negative"))

    def __new__(cls, value: sympy.Expr) -> sympy.Expr:
        return value if _is_bare(value) else sympy.Expr.__new__(cls, value)

    def doit(self, **hints: bool) -> sympy.Expr:
        return Sealed(self.args[0].doit(**hints))

    def _eval_conjugate(self) -> sympy.Expr | None:
        if is_surely(self.args[0], "real"):
            return self
        image = sympy.conjugate(self.args[0])
        return None if isinstance(image, sympy.conjugate) else guarded(image)

    def as_real_imag(self, deep: bool = True, **hints: object) -> tuple[sympy.Expr, sympy.Expr]:
        if is_surely(self.args[0], "real"):
            return self, sympy.S.Zero
        parts = self.args[0].as_real_imag(deep, **hints)
        if any(x.args[0].has(self.args[0]) for x in sympy.Tuple(*parts).atoms(sympy.re, sympy.im)):
            return sympy.re(self, evaluate=False), sympy.im(self, evaluate=False)
        return guarded(parts[0]), guarded(parts[1])

    def _eval_derivative(self, symbol: sympy.Symbol) -> sympy.Expr:
        return self.args[0].diff(symbol)


def _is_bare(factor: sympy.Expr) -> bool:
    """Whether a factor is a number, a seal, or a power of a symbol with no declared parity."""
    base = factor.base if factor.is_Pow and factor.exp.is_Integer and factor.exp > 0 else factor
    is_symbol = base.is_Atom and not any(map(declarations(base).get, ("even", "odd")))
    return bool(is_symbol or base.is_number or isinstance(base, Sealed))


def _bare(factor: sympy.Expr) -> sympy.Expr:
    """A factor under a seal. Sympy is told of its parity only by a coefficient."""
    is_even = not _is_bare(factor) and is_surely(factor, "even")
    return 2 * Sealed(factor / 2) if is_even else Sealed(factor)


def guarded(operand: sympy.Basic) -> sympy.Basic:
    """An operand as a polynomial in bare factors."""
    operand = sealed(operand)
    if not isinstance(operand, sympy.Expr) or operand.is_Matrix or operand.is_number:
        return operand
    terms = [sympy.Mul.make_args(term) for term in sympy.Add.make_args(operand)]
    if all(_is_bare(factor) for term in terms for factor in term):
        return operand
    return sympy.Add(*(sympy.Mul(*map(_bare, term)) for term in terms))


def _operands(head: Head, operands: Sequence[sympy.Basic]) -> tuple[sympy.Basic, ...]:
    """Sums, products and whole powers are arithmetic. Any other head may look at its operands."""
    is_function = isinstance(head, type) and issubclass(head, Application | Boolean)
    if head is sympy.Pow and is_surely(operands[1], "integer"):
        return sealed(operands[0]), guarded(operands[1])
    return tuple(map(guarded if is_function or head is sympy.Pow else sealed, operands))


@lru_cache(maxsize=16384, typed=True)
def sealed(value: sympy.Basic) -> sympy.Basic:
    """An expression with a seal on each operand that sympy must not look into."""
    if not value.args or isinstance(value, Sealed) or getattr(value, "is_number", False):
        return value
    operands = _operands(value.func, value.args)
    return value if operands == value.args else value.func(*operands)


@lru_cache(maxsize=16384, typed=True)
def opened(value: sympy.Basic) -> sympy.Basic:
    """An expression without its seals, but for those that keep sympy from changing it."""
    if not value.has(Sealed):
        return value
    if isinstance(value, Sealed):
        return opened(value.args[0])
    return _built(value.func, [opened(x) for x in value.args])


def _built(head: Head, operands: Sequence[sympy.Basic]) -> sympy.Basic:
    safe, plain = head(*_operands(head, operands)), head(*operands)
    return plain if sealed(plain) == safe else safe


def applied(head: Head, *operands: sympy.Basic) -> sympy.Basic:
    """``head(*operands)``, evaluated only as far as is sure to be right.

    >>> n = sympy.Symbol("n", integer=True, positive=True)
    >>> sympy.Mod(2**n, 6), applied(sympy.Mod, 2**n, sympy.Integer(6)).subs(n, 2)
    (0, 4)
    """
    if head is sympy.Pow and operands[0] == -1:
        for parity, sign in ("even", 1), ("odd", -1):
            if is_surely(operands[1], parity):
                return sympy.Integer(sign)
    result = head(*_operands(head, operands))
    if head in _BY_SIGN and not all(x.is_Number for x in operands):
        _confirm(head, operands, result)
    return opened(result)


def _confirm(head: Head, operands: Sequence[sympy.Expr], result: sympy.Expr) -> None:
    """Raise if a ball contradicts what sympy made of a function, or cannot bear it out."""
    expected = head(*operands, evaluate=False)
    if not expected.is_number:  # It may split the numbers off a sum, and go by a float for them.
        numbers = (x.as_independent(sympy.Symbol, as_Add=True)[0] for x in operands)
        balls = (enclose(x, 40) for x in numbers if x.is_number and not x.is_Number)
        is_doubtful = result != expected and any(x.real.contains_integer() for x in balls)
    else:
        whole = enclose(operands[0], PRECISIONS[-1]).unique_fmpz() if head in _JUMPS else None
        value = expected if whole is None else head(int(whole))
        is_doubtful = result != expected and is_apart_from_zero(
            sympy.Add(value, -result, evaluate=False)
        )
    if is_doubtful:
        raise Undetermined(f"Cannot tell the value of {expected}.")


def carefully(operation: Head, *values: sympy.Basic) -> sympy.Basic:
    """The result of an operation of sympy's on some expressions, under their seals."""
    return opened(operation(*map(sealed, values)))


def replaced(value: sympy.Basic, values: Mapping[sympy.Basic, sympy.Basic]) -> sympy.Basic:
    """``value.xreplace(values)``, rebuilt by `applied`. A bound variable captures nothing.

    >>> k, n = sympy.symbols("k n", integer=True, positive=True)
    >>> replaced(replaced(sympy.floor(k / 6), {k: 2**n}), {n: 3})
    1
    """
    if value in values:
        return sympy.S(values[value])
    if bound := getattr(value, "bound_symbols", ()):
        free = {
            y for x in value.free_symbols & values.keys() for y in sympy.S(values[x]).free_symbols
        }
        value = value.as_dummy() if free.intersection(bound) else value
        values = {x: y for x, y in values.items() if x not in value.bound_symbols}
    operands = [replaced(x, values) for x in value.args]
    is_same = all(x is y for x, y in zip(operands, value.args, strict=True))
    return value if is_same else applied(value.func, *operands)


def worked_out(value: sympy.Basic) -> sympy.Basic:
    """An expression, with the traces and entries of its explicit matrices written as numbers."""

    def traced(part: sympy.Trace) -> sympy.Expr:
        sides = (side for x in part.atoms(sympy.MatrixExpr) for side in x.shape)
        return part if sympy.Tuple(*sides).free_symbols else part.arg.as_explicit().trace()

    return opened(sealed(value).replace(lambda x: isinstance(x, sympy.Trace), traced).doit())


def unknowns(value: sympy.Basic) -> set[sympy.Expr]:
    """The symbols, entries and undefined functions in a number that may be any complex number."""
    found = value.atoms(sympy.Symbol, sympy.Indexed, MatrixElement, AppliedUndef)
    return {x for x in found if holds(x, "real") is None}


def as_real(value: sympy.Expr) -> sympy.Expr:
    """A number, with a new real symbol for each of its `unknowns`."""
    return replaced(value, {x: sympy.Dummy(real=True) for x in unknowns(value)})


def power(base: sympy.Expr | int, exponent: sympy.Expr | int) -> sympy.Expr:
    """``base ** exponent``, by `applied`.

    >>> power(-1, 3 ** sympy.Symbol("n", integer=True, positive=True))
    -1
    """
    return applied(sympy.Pow, sympy.S(base), sympy.S(exponent))


def phase(turns: sympy.Expr | float) -> sympy.Expr:
    """``exp(2 pi i turns)``, by `applied`.

    >>> phase(sympy.Rational(1, 4))
    I
    """
    return applied(sympy.exp, 2 * sympy.pi * sympy.I * turns)


def conjugate(value: sympy.Expr) -> sympy.Expr:
    """The complex conjugate of a number.

    >>> conjugate(sympy.I * sympy.Symbol("t", real=True))
    -I*t
    """
    return carefully(sympy.conjugate, sympy.S(value))


@lru_cache(maxsize=16384, typed=True)
def expanded(value: sympy.Expr) -> sympy.Expr:
    """The normal form of a number: multiplied out, with one exponential for each exponent.

    >>> n = sympy.Symbol("n", integer=True, positive=True)
    >>> expanded(3**n * 3 ** (n + 1))
    3*9**n
    """
    tick()
    if sealed(value) != value or value.has(Sealed):
        operands = (expanded(x) if isinstance(x, sympy.Expr) else x for x in value.args)
        value = applied(value.func, *operands)
    terms = sympy.Add.make_args(value := carefully(sympy.expand, value))
    merged = [with_merged_exponentials(term) for term in terms]
    return value if tuple(merged) == terms else sympy.Add(*merged)


def with_merged_exponentials(term: sympy.Expr) -> sympy.Expr:
    """A product, with its powers of rationals as ``p**(x/k) / q**(x/k)`` for each ``x``."""
    groups, others = defaultdict[sympy.Expr, list[tuple[Fraction, Fraction]]](list), []
    for factor in sympy.Mul.make_args(term):
        base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
        count, unit = exponent.as_coeff_Mul(rational=True)
        if base.is_Rational and base > 0 and not unit.is_number and max(abs(count.p), count.q) < 64:
            groups[unit].append((Fraction(base.p, base.q), Fraction(count.p, count.q)))
        else:
            others.append(factor)
    for unit, powers in groups.items():
        k = lcm(*(count.denominator for _, count in powers))
        whole = prod((base ** int(count * k) for base, count in powers), start=Fraction(1))
        for side, number in (1, whole.numerator), (-1, whole.denominator):
            root = max(d for d in sympy.divisors(k) if sympy.integer_nthroot(number, d)[1])
            others.append(power(sympy.integer_nthroot(number, root)[0], side * unit * root / k))
    return applied(sympy.Mul, *others) if groups else term
