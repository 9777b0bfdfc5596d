"""Comparing the images of two diagrams under a model."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, TypeAlias, cast

import numpy as np
import sympy
from discopy import cat, matrix, monoidal, tensor

from scalable_props.algebra.numbers.exact import Exact
from scalable_props.algebra.sizes import symbols_of
from scalable_props.errors import BadInput, Undetermined
from scalable_props.semantics.extension import Extension
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.theory import Theory

if TYPE_CHECKING:
    from scalable_props.scalable import Scalable

TOLERANCE = 1e-9
"""Floats may differ by this much, relative to the largest entry of either side."""

Judge = Callable[[Diagram, Diagram], bool]
Model: TypeAlias = "monoidal.Functor | Callable[[Diagram], cat.Arrow]"


def judge_of(
    theory: Theory, functor: Model | None, equal: Callable[[cat.Arrow, cat.Arrow], bool] | None
) -> Judge:
    """The test of whether a model, or else the theory's own, takes two diagrams to one arrow."""
    if not (equal is None or callable(equal)):
        raise BadInput(f"equal is a function of two arrows, not {equal!r}.")
    if not (functor is None or callable(functor)):
        raise BadInput(f"Expected a functor out of {theory.prop.name}, not {functor!r}.")
    if functor is None:
        if equal:
            return lambda left, right: _verdict(equal(left, right))
        if getattr(theory, "interpretation", None) is None:
            # Not the theory's `equal`, which a proof from the rules themselves would satisfy.
            if (decider := cast("Scalable", theory).judge).has_meaning:
                return decider.equal
            raise BadInput(f"{theory.prop.name} has no semantics of its own: give a functor.")
        return Arrays(theory.eval)
    image = Extension(theory, functor) if isinstance(functor, monoidal.Functor) else functor
    if equal:
        return lambda left, right: _verdict(equal(image(left), image(right)))
    return Arrays(image)


def _verdict(answer: object) -> bool:
    """``None`` must not pass for "no", nor an array for "yes"."""
    if not isinstance(answer, bool | np.bool_ | sympy.logic.boolalg.BooleanAtom):
        raise BadInput(f"equal must return True or False, not a {type(answer).__name__}.")
    return bool(answer)


class Arrays:
    """Compares the images of two diagrams, where those are tensors or matrices."""

    def __init__(self, image: Callable[[Diagram], cat.Arrow]) -> None:
        self._image = lru_cache(2)(image)  # Trials in a row often share a side.
        self._largest = lru_cache(None)(lambda box: _largest(_entries(image(box))))

    def __call__(self, left: Diagram, right: Diagram) -> bool:
        arrows = self._image(left), self._image(right)
        a, b = map(_entries, arrows)
        return self._agree(a, b, left, right, arrows[0])

    def are_mirrored(self, left: Diagram, right: Diagram, conjugates: bool) -> bool:
        """Whether one image is the adjoint of the other, or else its transpose."""
        arrow = self._image(left)
        a, b = _entries(arrow.dagger()), _entries(self._image(right))
        return self._agree(a if conjugates else a.conjugate(), b, left, right, arrow)

    def _agree(
        self, a: np.ndarray, b: np.ndarray, left: Diagram, right: Diagram, arrow: cat.Arrow
    ) -> bool:
        if not any(x.dtype.kind in "fc" or _has_floats(x) for x in (a, b)):
            return _exactly_equal(a, b)
        precision = max(np.finfo(x.dtype if x.dtype.kind in "fc" else float).eps for x in (a, b))
        a, b = _floats(a), _floats(b)
        if _largest(a - b) <= max(TOLERANCE, 1000 * precision) * max(_largest(a), _largest(b)):
            return True
        # Where both sides should be zero, all that is left is rounding, with no scale of its own.
        is_sum = not isinstance(arrow, tensor.Tensor)
        pairs = (a, left), (b, right)
        return all(_largest(x) <= 100 * precision * self._scale(side, is_sum) for x, side in pairs)

    def _scale(self, diagram: Diagram, is_sum: bool) -> float:
        """How large the terms that cancelled may have been."""
        boxes = (node.box for node in diagram.unfold().net.nodes)
        runs = [run for box in boxes if isinstance(box, Big) for run in box.runs]
        sizes = [(self._largest(Big(diagram.theory, [(x, 1)])), n) for x, n in runs]
        if is_sum:
            return max((x for x, _ in sizes), default=0.0)
        scale = math.prod(x for x, n in sizes for _ in range(n))
        if not math.isfinite(scale):
            raise Undetermined("The entries are too large to compare as floats.")
        return float(scale)


def _entries(arrow: object) -> np.ndarray:
    if not isinstance(arrow, matrix.Matrix):
        raise BadInput(
            f"The functor gives arrows of type {type(arrow).__name__}, and only tensors and "
            "matrices are compared here. Say when two are equal with equal=."
        )
    return np.asarray(arrow.array).ravel()


def _has_floats(array: np.ndarray) -> bool:
    return array.dtype == object and any(sympy.sympify(x).has(sympy.Float) for x in array)


def _floats(array: np.ndarray) -> np.ndarray:
    if symbols_of(array):
        raise Undetermined("The images mix floats with symbols, so they cannot be compared.")
    result = array.astype(complex)
    if not np.isfinite(result).all():
        raise Undetermined("An image has an entry that is infinite or NaN.")
    return result


def _largest(array: np.ndarray) -> float:
    return float(np.abs(_floats(array)).max(initial=0))


def _exactly_equal(left: np.ndarray, right: np.ndarray) -> bool:
    if object not in (left.dtype, right.dtype):
        return bool(np.array_equal(left, right))
    pairs = zip(left.tolist(), right.tolist(), strict=True)
    verdicts = {(Exact.of(x) - Exact.of(y)).is_zero() for x, y in pairs if x != y}
    if None in verdicts and False not in verdicts:
        raise Undetermined("Sympy cannot tell whether two entries are equal.")
    return False not in verdicts
