"""Claims: what a calculus lets proofs assume, each with the concrete equations that test it."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import NamedTuple

import sympy

from scalable_props.algebra.numbers.exact import admits
from scalable_props.algebra.substitution import Substitution
from scalable_props.errors import Undetermined
from scalable_props.syntax.diagram import Diagram

TRIES = 30
"""A draw that is refused is tried again so many times."""

COMPLEX = 2
"""The pool from which `draw` may give complex numbers."""


class Trial(NamedTuple):
    """Two diagrams with no symbols that must be equal, and the values that led to them.

    A *guess* has values that the user never wrote. A model need not have a meaning for those.
    """

    left: Diagram
    right: Diagram
    values: Mapping[str, tuple[object, ...]]
    size: int = 1
    is_guess: bool = True


class Claim(NamedTuple):
    """A name, and its ``trials``. Those raise `Undetermined` if they should exist but do not.

    An *optional* claim is about boxes that a model is free to leave without a meaning.
    """

    name: str
    trials: Iterable[Trial]
    size: int = 1
    is_optional: bool = False


def about(subject: object, left: Diagram, right: Diagram, size: int = 1) -> Trial:
    """The trial of an equation about one box."""
    return Trial(left, right, {"box": (subject,)}, size)


@contextmanager
def guessing() -> Iterator[None]:
    """Drop a guess that the user's code refuses, which it may do with any exception."""
    with suppress(Exception):
        yield


def required(trials: Iterable[Trial], otherwise: str) -> Iterator[Trial]:
    """The same trials, and `Undetermined` if there are none."""
    trial = None
    for trial in trials:
        yield trial
    if trial is None:
        raise Undetermined(otherwise)


def draw(
    symbol: sympy.Basic, pool: int, rng: random.Random, is_complex: bool = False
) -> sympy.Expr | None:
    """A value for a symbol: a fraction from an even pool, and an integer from an odd one.

    With ``is_complex``, a symbol that is at most declared real gets a complex number.
    """
    if not isinstance(symbol, sympy.Symbol):
        raise Undetermined(f"Only scalar parameters are sampled, and {symbol} is not one.")
    is_complex = is_complex and may_continue(symbol)
    for _ in range(TRIES):
        parts = [sympy.Integer(rng.randint(-3 * pool, 3 * pool)) for _ in range(2)]
        if pool % 2 == 0:
            parts = [sympy.Rational(rng.randint(-40, 40), rng.choice([11, 13, 17])) for _ in parts]
        value = parts[0]
        if is_complex or pool == COMPLEX and symbol.is_complex and not symbol.is_real:
            value += sympy.I * parts[1]
        if is_complex or admits(symbol, value):
            return value
    return None


def stand_ins(values: Mapping[str, object]) -> tuple[dict[str, object], Substitution]:
    """A plain symbol in place of each complex number, and the substitution that undoes that.

    A real variable refuses a complex number. A proof gives it one in these two steps.
    """
    numbers = {x: y for x, y in values.items() if isinstance(y, sympy.Expr) and y.has(sympy.I)}
    symbols = {name: sympy.Dummy(name) for name in numbers}
    return {**values, **symbols}, Substitution({symbols[x]: numbers[x] for x in numbers})


def may_continue(symbol: sympy.Basic) -> bool:
    """Whether a symbol is plain or merely real, so that an analytic rule may be about any value."""
    return isinstance(symbol, sympy.Symbol) and symbol.assumptions0 in _CONTINUED


_CONTINUED = sympy.Dummy().assumptions0, sympy.Dummy(real=True).assumptions0
