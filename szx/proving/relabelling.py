"""The matrices in boxes, edges, phases and signs, and their reduction by the hypotheses."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy

from scalable_props import Diagram
from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.entries import Entry, entries_of
from scalable_props.algebra.matrices.formulas import Matrix
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.linear.hypotheses import Hypotheses
from scalable_props.proving.planning.relabelling import Label, matrix_labels, relabel
from scalable_props.rewriting.graph import Graph
from scalable_props.syntax.boxes import Box
from szx.calculus import EDGE
from szx.generators import Scalar, spider


def reduce_labels(derivation: Derivation) -> list[int] | None:
    """Put every matrix in its reduced form. Returns the nodes made, if that took any step."""
    hypotheses = Hypotheses.of(derivation.assumptions)

    def reduced(matrix: Matrix) -> list[Matrix]:
        """A one by one matrix is kept only one way round, which its reduced form may not be."""
        found = hypotheses.reduce(matrix)
        return [] if formulas.oriented(found) == matrix else [found]

    return relabel(derivation, reduced, _labels) if hypotheses else None


def _labels(graph: Graph) -> Iterator[Label]:
    yield from matrix_labels(graph)
    for node, box in graph.boxes.items():
        if box.kind == "Edge" and not box.is_dagger:
            yield Label([node], box.data, EDGE)
        for turns, _ in box.data if box.kind in ("Z", "X") else ():
            yield from (Label([node], x.column, partial(_spider, box, x)) for x in _bits(turns))
    for base, exponent in graph.coefficient.powers.items():
        factor = base**exponent
        yield from (Label([], x.column, partial(_scalar, factor, x)) for x in _bits(factor))


def _with(value: sympy.Expr, entry: Entry, column: Matrix) -> sympy.Expr:
    return value.xreplace({entry: Entry(column, entry.start)})  # type: ignore[arg-type]


def _spider(box: Box, entry: Entry, column: Matrix) -> Diagram:
    runs = tuple((_with(turns, entry, column), count) for turns, count in box.data)
    return spider(box.kind, box.n_in, box.n_out, runs)


def _scalar(factor: sympy.Expr, entry: Entry, column: Matrix) -> Diagram:
    return Scalar(_with(factor, entry, column))


def _bits(value: sympy.Expr) -> list[Entry]:
    return [entry for entry in entries_of(value) if entry.is_bit]
