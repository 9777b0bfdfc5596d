"""Looking for a small instance at which the matrices of two diagrams differ."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from math import prod

import numpy as np
import sympy

from scalable_props.algebra.numbers.balls import enclose
from scalable_props.algebra.numbers.exact import Exact
from scalable_props.errors import Undecided
from scalable_props.proving.refuting.judging import Counterexample, closed, tested
from scalable_props.rewriting.parameters import has_floats
from scalable_props.syntax.diagram import Diagram

_TRIES, _MOST_ENTRIES, _ROUNDING = 30, 2**16, 1e-9


@dataclass(frozen=True, repr=False)
class AtEntry(Counterexample):
    """With these ``values`` for their symbols, two diagrams differ at one entry of their matrices.

    ``inputs`` and ``outputs`` have a digit for each single wire, with commas between them if a
    wire has more than ten values. ``left`` and ``right`` are the two entries.
    """

    values: Mapping[sympy.Basic | Diagram, object]
    inputs: str
    outputs: str
    left: sympy.Expr
    right: sympy.Expr

    @property
    def states(self) -> tuple[tuple[str, str]]:
        """The inputs and the outputs, as a `Witness` lists them."""
        return ((self.inputs, self.outputs),)

    def __repr__(self) -> str:
        return f"Counterexample({', '.join(f'{x}={y!r}' for x, y in vars(self).items())})"

    def __str__(self) -> str:
        given = ", ".join(f"{symbol} = {value}" for symbol, value in self.values.items())
        entry = f"<{self.outputs}|.|{self.inputs}> is {self.left} against {self.right}"
        return f"with {given}: {entry}" if given else f"as {entry}"


def counterexample(
    lhs: Diagram, rhs: Diagram, facts: Iterable[object] = (), is_complex: bool = False
) -> AtEntry | None:
    """Try small sizes, matrices and numbers that meet all the assumptions, smallest first.

    The PROP needs an interpretation. A plain symbol is taken to be real, unless ``is_complex``.

    >>> from szx import H, Id, size_symbols
    >>> n = size_symbols("n")
    >>> print(counterexample(H(n), Id(n)))
    with n = 1: <1|.|1> is -sqrt(2)/2 against 1
    """
    if getattr(lhs.theory, "interpretation", None) is not None:
        candidates = islice(closed(lhs, rhs, facts, is_complex), _TRIES)
        for values, found in tested(lhs, rhs, candidates, _difference):
            if found:
                return replace(found, values=values)
    return None


def _difference(a: Diagram, b: Diagram) -> AtEntry | None:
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
            return AtEntry({}, inputs, outputs, left, right)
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
