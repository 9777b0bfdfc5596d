"""Looking for a small instance at which two diagrams differ in what they mean."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from math import prod

import numpy as np
import sympy

from scalable_props.algebra.balls import enclose
from scalable_props.algebra.exact import Exact, admits
from scalable_props.algebra.sizes import symbols_of
from scalable_props.errors import ScalableError, TooLarge, Undecided
from scalable_props.limits import memory_limit, tick, time_limit
from scalable_props.proving.instances import Values, instances, theory_with
from scalable_props.rewriting.kernel import Assumption, Certificate
from scalable_props.rewriting.parameters import has_floats
from scalable_props.syntax.diagram import Diagram

_TRIES, _OPINIONS, _SECONDS = 30, 12, 2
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

    values: Mapping[sympy.Basic | Diagram, object]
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
    """Try small sizes, matrices and numbers that meet all the assumptions, smallest first.

    The PROP needs an interpretation. A plain symbol is taken to be real, unless ``is_complex``.

    >>> from szx import H, Id, size_symbols
    >>> n = size_symbols("n")
    >>> print(counterexample(H(n), Id(n)))
    with n = 1: <1|.|1> is -sqrt(2)/2 against 1
    """
    if getattr(lhs.theory, "interpretation", None) is not None:
        for values in islice(closed(lhs, rhs, facts, is_complex), _TRIES):
            with suppress(ScalableError), memory_limit(2**27):
                if found := _difference(lhs.subs(values), rhs.subs(values), values):
                    return found
            tick()
    return None


def closed(
    lhs: Diagram, rhs: Diagram, facts: Iterable[Assumption], is_complex: bool = False
) -> Iterator[Values]:
    """The `instances` of a statement, each with a small number for every symbol that it leaves."""
    symbols, rng = sorted(symbols_of(lhs, rhs), key=str), random.Random(0)
    pool = *_NUMBERS, *_COMPLEX * is_complex
    for values in instances([lhs, rhs], facts):
        options = {x: [y for y in pool if admits(x, y)] for x in symbols if x not in values}
        for _ in range((1 if values else _TRIES) if options else 1):
            if all(options.values()):
                yield values | {x: rng.choice(allowed) for x, allowed in options.items()}


class Judge:
    """How a calculus compares diagrams with no symbols. This one goes by their matrices."""

    is_complex = False
    """Whether a plain symbol ranges over the complex numbers."""

    def equal(self, a: Diagram, b: Diagram) -> bool:
        """Whether two diagrams mean the same. Raises a `ScalableError` if it cannot tell."""
        return _difference(a, b, {}) is None

    def example(self, box: Diagram, rng: random.Random) -> Diagram | None:
        """A value for a named function of concrete sizes, if there is a small one."""
        return None

    def refute(self, lhs: Diagram, rhs: Diagram, facts: Sequence[Assumption]) -> object | None:
        """A counterexample, of the type that the calculus gives. Its text says where it is."""
        return counterexample(lhs, rhs, facts, self.is_complex)


def shown(found: object) -> str:
    """Where a counterexample of any calculus is, to follow the words "the sides differ"."""
    if isinstance(found, Mapping):
        given = ", ".join(f"{symbol} = {value}" for symbol, value in found.items())
        return f"at {given}" if given else "as they are"
    return text if (text := str(found)).startswith(("with ", "as ")) else f"as {text}"


@dataclass(frozen=True)
class Opinion:
    """At how many instances two sides were found to agree, and the ``values`` of one where not."""

    agreed: int
    values: Values | None = None


def second_opinion(proof: Certificate) -> Opinion:
    """Compare the sides of a proof at a few small instances, with no use of any rule."""
    lhs, rhs, facts = proof.start, proof.result, proof.assumptions
    agreed, judge = 0, theory_with(lhs, rhs).judge
    with suppress(TooLarge), time_limit(_SECONDS):
        for values in islice(closed(lhs, rhs, facts), _OPINIONS):
            with suppress(ScalableError), memory_limit(2**27):
                if not judge.equal(lhs.subs(values), rhs.subs(values)):
                    return Opinion(agreed, values)
                agreed += 1
            tick()
    return Opinion(agreed)


def _difference(a: Diagram, b: Diagram, values: Values) -> Counterexample | None:
    """An entry at which two diagrams differ. Floats choose it, and exact numbers confirm it.

    Raises `Undecided` if they are too wide, or if an entry cannot be told from zero.
    """
    interpretation = getattr(a.theory or b.theory, "interpretation", None)
    if interpretation is None or a.dom.size + a.cod.size > _MOST_ENTRIES.bit_length():
        raise Undecided("The diagrams have no small matrices.")
    if prod(map(prod, shapes := interpretation.shapes(a))) > _MOST_ENTRIES:
        raise Undecided("The diagrams have no small matrices.")
    first, second = a.to_matrix(), b.to_matrix()
    gaps, is_rounded = np.abs(first - second), has_floats(a, b)
    is_far = gaps.max() > _ROUNDING * np.abs(first).max()
    if is_rounded and not is_far:
        return None
    ours, theirs = a.to_matrix(exact=True), b.to_matrix(exact=True)
    is_rounded = is_rounded or has_floats(ours, theirs)
    for index in np.argsort(-gaps, axis=None, kind="stable")[: 1 if is_rounded else None]:
        left, right = ours[int(index)], theirs[int(index)]
        if left != right and _differ(left - right, is_rounded):
            row, column = map(int, np.unravel_index(index, gaps.shape))
            inputs, outputs = map(_digits, (column, row), shapes)
            return Counterexample(values, inputs, outputs, left, right)
    return None


def _differ(gap: sympy.Expr, is_rounded: bool) -> bool:
    if is_rounded:
        return bool(abs(enclose(gap)) > _ROUNDING)
    if (is_zero := Exact.of(gap).is_zero()) is None:
        raise Undecided(f"Cannot tell whether {gap} is zero.")
    return not is_zero


def _digits(index: int, shape: list[int]) -> str:
    separator = "," * (max(shape, default=0) > 10)
    return separator.join(map(str, np.unravel_index(index, shape))) if shape else ""
