"""Looking for a small instance at which the matrices of two diagrams differ."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from math import prod

import numpy as np
import sympy

from scalable_props.errors import ScalableError
from scalable_props.limits import memory_limit, tick
from scalable_props.proving.samples import can_sample, samples
from scalable_props.rewriting.parameters import has_floats
from scalable_props.syntax.diagram import Diagram

Shapes = Callable[[Diagram], list[list[int]]]
"""The dimension of each single input of a diagram, and of each single output."""

_TRIES = 30
_MOST_ENTRIES = 2**16
_NUMBERS = sympy.sympify((2, 3, 5, -2, 0, sympy.S.Half))
_COMPLEX = sympy.I, 1 + sympy.I
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Counterexample:
    """With these ``values`` for their symbols, two diagrams differ at one entry of their matrices.

    ``inputs`` and ``outputs`` have a digit for each single wire, with commas between them if a
    wire has more than ten values. ``left`` and ``right`` are the two entries.
    """

    values: Mapping[sympy.Basic, object]
    inputs: str
    outputs: str
    left: sympy.Expr
    right: sympy.Expr

    def __str__(self) -> str:
        given = ", ".join(f"{symbol} = {value}" for symbol, value in self.values.items())
        entry = f"<{self.outputs}|.|{self.inputs}> is {self.left} against {self.right}"
        return f"with {given}: {entry}" if given else f"as {entry}"


def counterexample(
    lhs: Diagram, rhs: Diagram, facts: Iterable[object] = (), is_complex: bool = False
) -> Counterexample | None:
    """Try small sizes, matrices and numbers that meet the assumptions, smallest first.

    The PROP needs an interpretation. A plain symbol is taken to be real, unless ``is_complex``.

    >>> from szx import H, Id, size_symbols
    >>> n = size_symbols("n")
    >>> print(counterexample(H(n), Id(n)))
    with n = 1: <1|.|1> is -sqrt(2)/2 against 1
    """
    interpretation, facts = getattr(lhs.theory, "interpretation", None), tuple(facts)
    if interpretation is None or not can_sample(lhs, facts):
        return None
    symbols, rng = sorted(lhs.free_symbols | rhs.free_symbols, key=str), random.Random(0)
    pool = (*_NUMBERS, *_COMPLEX * is_complex)
    for values in islice(samples([lhs, rhs], facts), _TRIES):
        numbers = {x: _number(x, pool, rng) for x in symbols if x not in values}
        if None not in numbers.values():
            with suppress(ScalableError), memory_limit(2**27):
                if found := _difference(interpretation.shapes, lhs, rhs, values | numbers):
                    return found
        tick()
    return None


def _number(
    symbol: sympy.Symbol, pool: Iterable[sympy.Expr], rng: random.Random
) -> sympy.Expr | None:
    allowed = [x for x in pool if sympy.check_assumptions(x, against=symbol)]
    return rng.choice(allowed) if allowed else None


def _difference(
    shapes_of: Shapes, lhs: Diagram, rhs: Diagram, values: Mapping[sympy.Basic, object]
) -> Counterexample | None:
    """Floats choose an entry, and exact numbers confirm it."""
    sides = lhs.subs(values), rhs.subs(values)
    if sides[0].dom.size + sides[0].cod.size > _MOST_ENTRIES.bit_length():
        return None
    shapes = shapes_of(sides[0])
    if prod(map(prod, shapes)) > _MOST_ENTRIES:
        return None
    first, second = (side.to_matrix() for side in sides)
    gaps, largest = np.abs(first - second), np.abs(first).max()
    if not gaps.max() > _ROUNDING * largest:
        return None
    row, column = map(int, np.unravel_index(gaps.argmax(), gaps.shape))
    left, right = (side.to_matrix(exact=True)[row, column] for side in sides)
    is_rounded = has_floats(left, right, *(box.data for side in sides for box in side.boxes))
    with suppress(sympy.PrecisionExhausted):  # No digit of the gap is known, so it may be zero.
        if abs((left - right).evalf(strict=True)) > _ROUNDING * is_rounded:
            inputs, outputs = map(_digits, (column, row), shapes)
            return Counterexample(values, inputs, outputs, left, right)
    return None


def _digits(index: int, shape: list[int]) -> str:
    separator = "," * (max(shape, default=0) > 10)
    return separator.join(map(str, np.unravel_index(index, shape))) if shape else ""
