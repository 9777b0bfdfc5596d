"""Diagrams whose matrix is a number on a linear subspace, and zero elsewhere.

That is so for interacting Hopf algebras over a finite field (Bonchi, Sobociński and Zanasi, 2017),
whose wires hold its elements. Each generator's subspace is read off its tensor. A matrix is applied
whole once its nodes are seen to copy, add and scale; the widest are taken to be as declared.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np
import sympy

from scalable_props.algebra.matrices import fields
from scalable_props.algebra.matrices.formulas import Formula
from scalable_props.algebra.matrices.semirings import Grid
from scalable_props.algebra.numbers.values import Value
from scalable_props.algebra.sizes import concrete
from scalable_props.errors import Undecided, Undetermined
from scalable_props.limits import need
from scalable_props.semantics.generators import Tensors, is_zero
from scalable_props.semantics.solutions import Effect, Solutions, outsider, solutions
from scalable_props.syntax.bialgebra import TESTED_LEGS, Matrices, matrices_of
from scalable_props.syntax.boxes import Big, Macro
from scalable_props.syntax.diagram import Box, Diagram
from scalable_props.syntax.generators import Generator

GALOIS = 2.5
"""The seconds that galois takes to set up a field whose order is not prime."""

_ZERO = Value(0, sympy.S.Zero)


class Linear(NamedTuple):
    """The matrix that is ``scalar`` on the span of some ``rows``, in reduced echelon form."""

    field: fields.Finite
    rows: np.ndarray
    pivots: np.ndarray
    scalar: Value

    def at(self, digits: Sequence[int]) -> Value:
        """The entry at these values of the inputs and then the outputs."""
        row = self.field.array([list(digits)])
        return self.scalar if outsider(self.field, row, self.rows, self.pivots) is None else _ZERO

    def beyond(self, other: Linear) -> list[int] | None:
        """Values of the wires that are in this subspace and not in another, if there are any."""
        row = outsider(self.field, self.rows, other.rows, other.pivots)
        return None if row is None else np.asarray(row).tolist()


def is_field(dims: Sequence[int]) -> bool:
    """Whether wires of all colours have as many values as one finite field."""
    return len(set(dims)) == 1 and len(sympy.factorint(dims[0])) == 1


def linear_form(diagram: Diagram, tensors: Tensors) -> Linear:
    """The subspace of a diagram, and its number. Raises `Undecided` if a generator has none."""
    if not is_field(tensors.dims):
        raise Undecided("The wires do not hold the elements of one field.")
    if not sympy.isprime(tensors.dims[0]) and "galois" not in sys.modules:
        need(GALOIS)
    return _Reader(fields.of_order(*sympy.factorint(tensors.dims[0]).popitem()), tensors).form(
        diagram
    )


class _Reader:
    """What is known of the generators and the matrices of one calculus."""

    def __init__(self, field: fields.Finite, tensors: Tensors) -> None:
        self.field, self.tensors = field, tensors
        self.generator, self.is_standard = cache(self._generator), cache(self._is_standard)

    def form(self, diagram: Diagram) -> Linear:
        """See `linear_form`."""
        field, scalars = self.field, list[Value]()
        diagram, arrays = self._unfolded(diagram)

        def effect(state: Solutions, box: Box, given: list[np.ndarray]) -> Effect:
            if not isinstance(box, Big):
                matrix, size = arrays[box].T, box.targets[0].size
                return state.through(
                    lambda x: field.product(x, matrix), given[0], size, box.is_dagger
                )
            start, parts = 0, []
            for generator, count in box.runs:
                n, form = concrete(count, "Row reduction"), self.generator(generator)
                scalars.append(form.scalar**n)
                inputs = [x[:, start : start + n] for x in given]
                parts.append(_copies(state, form, inputs, n) if box.n_in + box.n_out else ([], []))
                start += n
            legs = zip(*(outputs for outputs, _ in parts), strict=True)
            return list(map(state.joined, legs)), [x for _, zeros in parts for x in zeros]

        _, spanning, hidden = solutions(field, diagram, effect)
        rows, pivots = field.echelon(spanning)
        scalar = Value.of(sympy.Integer(field.order)) ** (hidden + len(spanning) - len(rows))
        for factor in scalars:
            scalar *= factor
        return Linear(field, rows, pivots, scalar)

    def _unfolded(self, diagram: Diagram) -> tuple[Diagram, dict[Box, np.ndarray]]:
        """The diagram with no macros but matrices that act as such, and the array of each."""
        while True:
            boxes = {node.box for node in diagram.net.nodes}
            for generator in {x for box in boxes if isinstance(box, Big) for x, _ in box.runs}:
                self.generator(generator)  # One that is not linear ends it before any work.
            arrays = {box: self._array(box) for box in boxes if isinstance(box, Macro)}
            if not (others := {box for box, array in arrays.items() if array is None}):
                return diagram, {box: x for box, x in arrays.items() if x is not None}
            diagram = _with_expanded(diagram, others)

    def _generator(self, generator: Generator) -> Linear:
        places, entries, scalar = self.tensors.support(generator)
        rows, pivots = self.field.echelon(self.field.array(places))
        if not entries:
            return Linear(self.field, rows, pivots, _ZERO)
        is_flat = all(x == entries[0] or is_zero(x - entries[0]) for x in entries)
        if not is_flat or len(entries) != self.field.order ** len(rows):
            raise Undecided(f"The generator {generator.box} is not linear.")
        return Linear(self.field, rows, pivots, scalar * Value(0, entries[0].to_sympy()))

    def _array(self, box: Macro) -> np.ndarray | None:
        """The matrix of a box over the field, if it is one and its nodes act as they should."""
        if not (matrices := matrices_of(box)):
            return None
        if isinstance(box.data, Formula):
            raise Undetermined(f"This needs the entries of the matrix {box.data}. Use subs.")
        factors: dict[object, int | None] = {0: 0, 1: 1}
        if isinstance(box.data, Grid):
            for element in set().union(*box.data.rows) - {0, 1}:
                factors[element] = self._factor(matrices.scale(element), box.is_dagger)
            if not all(factors[x] for x in factors.keys() - {0}):
                return None
            array = self.field.array([list(map(factors.__getitem__, row)) for row in box.data.rows])
        else:
            array = self.field.array(np.asarray(box.data, np.uint8))
        weights = (np.count_nonzero(np.asarray(array), axis).tolist() for axis in (0, 1))
        legs = {k for k in set(range(4)).union(*weights) if k <= TESTED_LEGS}
        return array if all(self.is_standard(matrices, box.is_dagger, k) for k in legs) else None

    def _is_standard(self, matrices: Matrices, is_dagger: bool, k: int) -> bool:
        """Whether the nodes with ``k`` legs on their wide side copy and add."""
        return all(
            (found := self._function(make(k), is_dagger)) is not None
            and np.array_equal(found, np.ones(shape))
            for make, shape in ((matrices.copy, (1, k)), (matrices.add, (k, 1)))
        )

    def _factor(self, node: Diagram, is_dagger: bool) -> int | None:
        matrix = self._function(node, is_dagger)
        return None if matrix is None else int(matrix[0, 0])

    def _function(self, node: Diagram, is_dagger: bool) -> np.ndarray | None:
        """The image of each basis vector, if a node is a linear function whose entries are 1.

        With ``is_dagger``, its dagger must be the converse of that.
        """
        n_in = node.dom.size
        with suppress(Undecided):
            _, rows, pivots, scalar = self.form(node.dagger() if is_dagger else node)
            if is_dagger:
                rows, pivots = self.field.echelon(np.roll(rows, n_in, axis=1))
            if scalar.is_exact and scalar.equals(Value()) and pivots.tolist() == [*range(n_in)]:
                return np.asarray(rows)[:, n_in:]
        return None


def _with_expanded(diagram: Diagram, macros: set[Macro]) -> Diagram:
    expanded: dict[Box, Diagram] = {box: box.unfolded() for box in macros}
    return diagram.translate(diagram.theory, lambda x: (x,), lambda box: expanded.get(box, box))


def _copies(state: Solutions, form: Linear, inputs: list[np.ndarray], n: int) -> Effect:
    """The effect of ``n`` copies of a generator. Each row of its basis is scaled by its pivot."""
    field, n_in, pivots = state.field, len(inputs), form.pivots.tolist()
    weights = [inputs[x] if x < n_in else state.fresh(n) for x in pivots]

    def leg(j: int) -> np.ndarray:
        pairs = zip(weights, form.rows[:, j], strict=True)
        terms = [x if c == 1 else field.reduce(x * c) for x, c in pairs if c]
        return terms[0] if len(terms) == 1 else state.difference(terms or [field.zeros(0, n)], [])

    zeros = [state.difference([leg(j)], [inputs[j]]) for j in range(n_in) if j not in pivots]
    return [leg(j) for j in range(n_in, form.rows.shape[1])], zeros
