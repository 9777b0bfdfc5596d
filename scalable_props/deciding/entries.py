"""All the entries of a diagram by contraction, and the ones that tell two diagrams apart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import sympy
from flint import acb

from scalable_props.algebra.numbers.estimates import Estimate
from scalable_props.algebra.numbers.exact import Exact
from scalable_props.algebra.numbers.values import TOLERANCE, Value
from scalable_props.errors import (
    BadInput,
    TooLarge,
    Undecided,
)
from scalable_props.limits import need
from scalable_props.progress import progress
from scalable_props.rewriting.parameters import has_floats
from scalable_props.semantics.contraction import Network
from scalable_props.semantics.generators import Tensors, is_zero
from scalable_props.semantics.tensors import Factored, network_of
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.generators import Generator

NOISE = 1e-14

EXACT_WORK, FLOAT_WORK = 1_500_000, 2**33
"""The most products of terms that an exact contraction may take, and of floats."""


_SWAMPED = 1e-5
"""A contraction with a larger relative error than this shows nothing."""


@dataclass(frozen=True)
class Entries:
    """All the entries of a diagram, as ``scale * array``, the first input most significant."""

    array: np.ndarray
    scale: Value
    error: float = 0

    def __getitem__(self, index: int) -> Value:
        entry = self.array[index]
        if self.array.dtype == object:
            return self.scale * Value(0, Exact.of(entry).to_sympy())
        return self.scale * Value(estimate=Estimate.around(acb(complex(entry)), self.error))


def contracted(diagrams: Sequence[Diagram], exact: bool, terms: int = 1) -> Entries:
    """Contract the cheapest of some equal diagrams. An exact entry has about this many terms."""
    plans: list[tuple[Network, Counter[sympy.Expr]]] = []
    for diagram in diagrams:
        boxes = [node.box for node in diagram.net.nodes]
        need(
            5e-5
            * sum(1 + getattr(box.data, "weight", 0) for box in boxes if not isinstance(box, Big))
        )
        with suppress(TooLarge):
            if not plans or plans[0][0].work > 2000:
                plans.append(_plan(diagram, exact))
    if not plans:
        raise Undecided("It is too large to contract.")
    network, scalars = min(plans, key=lambda plan: plan[0].work)
    if network.work * terms > (EXACT_WORK if exact else FLOAT_WORK):
        raise Undecided("It takes too long to contract.")
    need(network.work * (terms * 1e-6 if exact else 1e-9))
    scale = Value()
    for number, times in scalars.items():
        scale *= Value.of(sympy.sympify(number), times)
    try:
        return Entries(network.contract(object), scale) if exact else with_error(network, scale)
    except (TooLarge, BadInput) as error:
        raise Undecided(f"It cannot be contracted. {error}") from error


def _plan(diagram: Diagram, exact: bool) -> tuple[Network, Counter[sympy.Expr]]:
    def number(x: sympy.Expr | int) -> Exact | complex:
        if isinstance(x, int):
            return x
        if exact and has_floats(x):
            raise Undecided("A tensor holds floats.")
        return Exact.of(x) if exact else complex(Estimate.of(sympy.sympify(x)).centre)

    def value(generator: Generator) -> Factored:
        given = tensors(generator)
        arrays = [np.frompyfunc(number, 1, 1)(np.array(x, object)) for x, _ in given.factors]
        arrays = arrays if exact else [array.astype(complex) for array in arrays]
        factors = [(array, names) for array, (_, names) in zip(arrays, given.factors, strict=True)]
        return Factored(given.legs, factors, given.scalar)

    tensors = Tensors(diagram.theory)
    return network_of(diagram, tensors.dims, value, object if exact else complex)


def with_error(network: Network, scale: Value) -> Entries:
    """Contract again with every number slightly off, to see how far rounding could carry.

    Where terms cancel, the result can be nothing but rounding error, and no tolerance relative
    to the result would notice.
    """
    shift = scale.exponent // 2 if abs(scale.exponent) < 2 * len(network.factors) else 0
    array, rng = network.contract(complex, 1, shift), np.random.default_rng(0)
    network.factors = [
        (x * (1 + NOISE * (rng.normal(size=x.shape) + 1j * rng.normal(size=x.shape))), names)
        for x, names in network.factors
    ]
    error = 10 * float(np.abs(network.contract(complex, 1, shift) - array).max())
    return Entries(array, scale * Value(-2 * shift), error)


def telling_exactly(sides: Sequence[Entries]) -> list[int]:
    """The indices that tell two exact contractions apart, as `Problem.judged` takes points."""
    left, right = (side.array for side in sides)
    used = np.flatnonzero(left.astype(bool) | right.astype(bool)).tolist()
    anchors = [next((i for i in used if not is_zero(xs[i])), None) for xs in (left, right)]
    if None in anchors:
        return [i for i in anchors if i is not None]
    x, y = left[anchors[0]], right[anchors[0]]
    crossed = (
        i
        for i in progress(used, "Comparing entries")
        if not is_zero(Exact.of(left[i] * y) - right[i] * x)
    )
    return [i for i in (anchors[0], next(crossed, None)) if i is not None]


def telling_in_floats(sides: Sequence[Entries]) -> list[int]:
    """Like `telling_exactly`, for two contractions in floating point."""
    peaks = [int(np.abs(side.array).argmax()) for side in sides]
    alive = [i for i, side in zip(peaks, sides, strict=True) if not side[i].is_zero()]
    if len(alive) < 2:
        return alive
    if sides[0].array.size == 1:
        return peaks[:1]
    x, y = (side.array[peaks[0]] for side in sides)
    if abs(y) < abs(sides[1].array[peaks[1]]) / 2:
        return peaks
    noise = 2 * (sides[0].error / abs(x) + sides[1].error / abs(y))
    if noise > _SWAMPED:
        raise Undecided("Rounding error swamps the entries.")
    gaps = np.abs(sides[0].array / x - sides[1].array / y)
    is_close = gaps.max() <= TOLERANCE + noise
    return peaks[:1] if is_close else [peaks[0], int(gaps.argmax())]
