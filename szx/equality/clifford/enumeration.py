"""Summing a reduced form point by point. That suits few variables under many gadgets: a table."""

from __future__ import annotations

from fractions import Fraction
from math import lcm

import numpy as np
from numpy.typing import NDArray

from scalable_props.algebra import bits
from scalable_props.algebra.numbers.exact import ONE, Exact
from scalable_props.limits import fits
from szx.equality.clifford.reduced import Reduced
from szx.equality.values import is_rational

_FEW_GADGETS, _MOST_VARIABLES, _FINEST, _MOST_TERMS = 24, 24, 2**20, 2**19

Integers = NDArray[np.int64]


def enumerated(form: Reduced) -> NDArray[np.object_] | None:
    """The exact entries without the scalar, first input most significant; if that is cheap."""
    variables = bits.ones(form.free | form.hidden)
    if len(form.gadgets) <= _FEW_GADGETS or not all(map(is_rational, form.gadgets.values())):
        return None
    order = lcm(8, *(Fraction(turns).denominator for turns in form.gadgets.values()))
    count = max(len(variables), form.n_boundary)
    if order > _FINEST or count > _MOST_VARIABLES or not fits(80 << count):
        return None
    powers, half = _powers(form, variables, order), order // 2
    keys, inverse = np.unique(_indices(form, variables) * half + powers % half, return_inverse=True)
    counts = np.bincount(inverse, 1 - 2 * (powers // half)).astype(np.int64)
    if np.count_nonzero(counts) > _MOST_TERMS:
        return None
    terms: dict[int, list[tuple[int, int]]] = {}
    for key, times in zip(keys[counts != 0].tolist(), counts[counts != 0].tolist(), strict=True):
        terms.setdefault(key // half, []).append((times, key % half))
    entries = np.zeros(2**form.n_boundary, object)
    for index, found in terms.items():
        entries[index] = Exact((times, Fraction(power, order), ONE) for times, power in found)
    return entries


def _affine(start: int, steps: list[int]) -> Integers:
    """At each choice of some steps, their sum mod 2 with the start. Step ``i`` is bit ``i``."""
    values = np.array([start], np.int64)
    for step in steps:
        values = np.concatenate([values, values ^ step])
    return values


def _indices(form: Reduced, variables: list[int]) -> Integers:
    """The entry to which each choice of the variables adds."""

    def index(choice: int) -> int:
        return int(f"{form.point(choice) >> 1:0{form.n_boundary}b}"[::-1], 2)

    return _affine(index(0), [index(1 << v) ^ index(0) for v in variables])


def _powers(form: Reduced, variables: list[int], order: int) -> Integers:
    """The phase at each choice of the variables, as a power of a root of unity of this order."""
    quadratic = form.quadratic
    eighths = np.array([quadratic.eighths], np.int64)
    for i, v in enumerate(variables):
        edges = _affine(
            quadratic.sign >> v & 1, [quadratic.rows[v] >> u & 1 for u in variables[:i]]
        )
        eighths = np.concatenate([eighths, eighths + 2 * (quadratic.odd >> v & 1) + 4 * edges])
    # A parity is half of one less its sign, and the Hadamard transform adds up the signs.
    signs, total = np.zeros(len(eighths), np.int64), 0
    for parity, turns in form.gadgets.items():
        index = sum((parity >> v & 1) << i for i, v in enumerate(variables))
        signs[index] += int(turns * order) * (-1) ** (parity & 1)
        total += int(turns * order)
    for i in range(len(variables)):
        low, high = np.moveaxis(signs.reshape(-1, 2, 2**i), 1, 0)
        signs = np.stack([low + high, low - high], 1).ravel()
    return ((total - signs) // 2 + eighths * (order // 8)) % order
