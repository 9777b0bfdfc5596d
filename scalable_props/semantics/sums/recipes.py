"""What one generator does to a path sum, worked out once from its tensor."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import compress
from typing import NamedTuple

import numpy as np
import sympy

from scalable_props.algebra.polynomials import Polynomials
from scalable_props.errors import Undecided
from scalable_props.semantics.generators import Tensors
from scalable_props.semantics.sums.labels import ONE, Label, Labels, power, times
from scalable_props.semantics.sums.moments import Moments
from scalable_props.semantics.sums.summation import Sum
from scalable_props.syntax.generators import Generator


class Recipe(NamedTuple):
    """Polynomials in the inputs of a generator, and then in ``n_fresh`` new hidden variables.

    Each of the ``steps`` is ``(variable, low, high)``. It makes a polynomial from two earlier
    ones, of which the first are 0 and 1. A factor whose label is ``None`` is a constraint.
    """

    n_fresh: int
    steps: Sequence[tuple[int, int, int]]
    outputs: Sequence[int]
    factors: Sequence[tuple[int, Label | None]]

    def follow(self, total: Sum, values: list[int]) -> list[int]:
        """Apply it to the polynomials of its inputs, and return those of its outputs."""
        ring, made = total.ring, [0, 1]
        for _ in range(self.n_fresh):
            values.append(total.fresh())
        for variable, low, high in self.steps:
            value = values[variable] if high == 1 else ring.times(values[variable], made[high])
            made.append(ring.plus(made[low], value) if low else value)
        for p, label in self.factors:
            total.multiply(made[p], label)
        return [made[p] for p in self.outputs]


def recipe(generator: Generator, tensors: Tensors, labels: Labels) -> Recipe:
    """Read the tensor as a small path sum, and sum over what its legs do not need."""
    n_in, tensor = len(generator.dom), tensors(generator)
    if any(set(np.shape(array)) - {2} for array, _ in tensor.factors):
        raise Undecided(f"The tensor of {generator.box} sums over an index that is no bit.")
    total = Sum(Moments(ring := Polynomials(n_in)), labels)
    values = {name: ring.variable(i) for i, name in enumerate(tensor.legs[:n_in])}
    for i, name in enumerate(tensor.legs[:n_in]):
        total.require(ring.plus(values[name], ring.variable(i)))
    for name in (*tensor.legs, *(x for _, names in tensor.factors for x in names)):
        if name not in values:
            values[name] = total.fresh()
    for wire, name in enumerate(tensor.legs[n_in:]):
        total.put(wire, values[name])
    for array, names in [*tensor.factors, (tensor.scalar, ())]:
        _multiply(total, np.array(array, object).ravel().tolist(), [values[x] for x in names])
    total.settle()
    while bounded := [] if total.is_zero else [v for v in total.hidden if total.is_bounded(v)]:
        total.sum_by_cases(bounded[0])
        total.settle()
    return _written(total, n_in)


def _multiply(total: Sum, entries: list[sympy.Expr], values: list[int]) -> None:
    """A zero is a constraint. The other entries give a label for each monomial."""
    ring, found = total.ring, [total.labels.of(sympy.sympify(x)) for x in entries]
    _solve_for_outputs(total, [x is not None for x in found], values)
    weights, zeros = [x or ONE for x in found], [int(x is None) for x in found]
    for bit in (1 << i for i in range(len(values))):
        for x in (x for x in range(len(entries)) if x & bit):
            weights[x] = times(weights[x], power(weights[x ^ bit], -1))
            zeros[x] ^= zeros[x ^ bit]
    forbidden = 0
    for x, (label, is_zero) in enumerate(zip(weights, zeros, strict=True)):
        monomial = reduce(ring.times, (p for i, p in enumerate(values[::-1]) if x >> i & 1), 1)
        total.multiply(monomial, label)
        forbidden = ring.plus(forbidden, monomial * is_zero)
    total.require(forbidden)


def _solve_for_outputs(total: Sum, support: list[bool], values: list[int]) -> None:
    """Require each index that the earlier ones determine to be that function of them.

    The zeros of a table imply this, but as one constraint, which cannot be solved for an index.
    """
    ring, seen = total.ring, np.reshape(support, [2] * len(values))
    for last in reversed(range(len(values))):
        if not seen.all(axis=-1).any():
            function = seen[..., 1].astype(int)
            for axis in range(last):  # From its values to the coefficients of its monomials.
                function = np.bitwise_xor.accumulate(function, axis)
            monomials = (
                reduce(ring.times, compress(values, used), 1) for used in np.argwhere(function)
            )
            total.require(reduce(ring.plus, monomials, values[last]))
        seen = np.asarray(seen.any(axis=-1))


def _written(total: Sum, n_in: int) -> Recipe:
    places = {n_in + v: n_in + i for i, v in enumerate(total.hidden)}
    steps: list[tuple[int, int, int]] = []
    numbers = {0: 0, 1: 1}

    def number(p: int) -> int:
        if p not in numbers:
            variable, low, high = total.ring.nodes[p]
            steps.append((places.get(variable, variable), number(low), number(high)))
            numbers[p] = len(steps) + 1
        return numbers[p]

    factors: list[tuple[int, Label | None]] = [(number(p), x) for p, x in total.factors.items()]
    factors += [(number(p), None) for p in total.constraints]
    factors += [(1, total.scalar)] * (total.scalar != ONE)
    outputs = [number(p) for _, p in sorted(total.wires.items())]
    return Recipe(len(places), steps, outputs, factors)
