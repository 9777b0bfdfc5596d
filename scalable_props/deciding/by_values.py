"""Deciding by substitution: giving values to the symbols that stand for numbers."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from math import prod

import sympy

from scalable_props.algebra.expressions import replaced
from scalable_props.algebra.numbers.exact import admits, sample
from scalable_props.deciding.domains import are_defined, vanishes
from scalable_props.deciding.problems import Problem
from scalable_props.deciding.verdicts import Comparison
from scalable_props.errors import (
    BadInput,
    Undecided,
)
from scalable_props.proving.refuting.instances import hidden_in
from scalable_props.syntax.diagram import Diagram

Values = dict[sympy.Basic, sympy.Expr]

_CASES = 256
"""The most combinations of integer symbols that are gone through one by one."""


def substitute(problem: Problem) -> Comparison:
    """Go through all the cases if they are few, and otherwise try some values."""
    a, b, symbols, nonzero = problem.left, problem.right, problem.symbols, problem.nonzero
    if hidden_in(a, b):  # A value must reach the places inside the macros too.
        a, b = a.unfold(), b.unfold()
        symbols = sorted(a.free_symbols | b.free_symbols, key=str)

    def at(values: Values) -> Comparison:
        found = problem.instead(a.subs(values), b.subs(values))
        witness = found.witness and replace(found.witness, values=values)
        ratio = None if witness or problem.up_to_scalar else found.ratio
        return replace(found, ratio=ratio, witness=witness)

    cases = [x for x in all_cases([a, b], symbols) if not any(vanishes(y, x) for y in nonzero)]
    if cases and all(are_defined(nonzero, values) for values in cases):
        verdicts = [at(values) for values in cases]
        return max(verdicts, key=lambda x: (not x.equal, x.tolerance or 0))
    for values in _samples(symbols):
        with suppress(Undecided, BadInput):
            if None not in values.values() and are_defined(nonzero, values):
                if not (found := at(values)):
                    return found
    raise Undecided("The symbols do not cancel, yet the values that were tried show no difference.")


def all_cases(
    terms: Sequence[Diagram | sympy.Expr], symbols: Sequence[sympy.Basic]
) -> list[Values]:
    """Values that cover every case, if the symbols are integers that only count mod 2, 4 or 8."""
    periods = []
    for x in symbols:
        if x.assumptions0 != sympy.Dummy(integer=True).assumptions0:
            return []
        fits = (p for p in (2, 4, 8) if all(_shifted(y, x, p) == y for y in terms))
        periods.append(next(fits, _CASES + 1))
    choices = product(*map(range, periods)) if prod(periods) <= _CASES else ()
    return [dict(zip(symbols, choice, strict=True)) for choice in choices]


def _shifted(term: Diagram | sympy.Expr, symbol: sympy.Symbol, by: int) -> Diagram | sympy.Expr:
    values = {symbol: symbol + by}
    return term.subs(values) if isinstance(term, Diagram) else replaced(term, values)


def _samples(symbols: Sequence[sympy.Basic]) -> Iterator[Values]:
    """Random values, and then the special ones at which a factor is apt to vanish."""
    rng = random.Random(0)
    for _ in range(6):
        yield {symbol: sample(symbol, rng) for symbol in symbols}
    for symbol, special in product(symbols[:4], map(sympy.sympify, (0, sympy.pi, 1, -1))):
        if admits(symbol, special):
            yield {x: special if x == symbol else sample(x, rng) for x in symbols}
