"""Putting equal matrices in the place of those that a diagram holds, by the rule ``equals``."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from scalable_props.algebra.matrices.formulas import Matrix
from scalable_props.algebra.matrices.semirings import semiring_of
from scalable_props.errors import InvalidProof
from scalable_props.proving.derivation import Derivation
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.structural import HOLE
from scalable_props.syntax.bialgebra import matrices_of
from scalable_props.syntax.boxes import Box
from scalable_props.syntax.diagram import Diagram


class Label(NamedTuple):
    """Some nodes, a matrix that they hold, and how to build them with another in its place."""

    nodes: list[int]
    matrix: Matrix
    build: Callable[[Matrix], Diagram]

    def replace(self, derivation: Derivation, matrix: Matrix) -> list[int]:
        """Take the step to a matrix that the assumptions make equal. Returns the new nodes."""
        hole = semiring_of(self.matrix).symbol(HOLE, *self.matrix.shape)
        return derivation.use(
            "equals", self.nodes, context=self.build(hole), A=self.matrix, B=matrix
        )


def matrix_labels(graph: Graph) -> Iterator[Label]:
    """The label of each matrix box."""
    for node, box in list(graph.boxes.items()):
        if matrices_of(box):
            yield Label([node], box.data, partial(_like, box))


def _like(box: Box, matrix: Matrix) -> Diagram:
    owner = matrices_of(box)
    assert owner is not None
    return owner(matrix).dagger() if box.is_dagger else owner(matrix)


def relabel(
    derivation: Derivation,
    choices: Callable[[Matrix], Iterable[Matrix]],
    labels: Callable[[Graph], Iterable[Label]] = matrix_labels,
) -> list[int] | None:
    """Give each label the first of its ``choices`` that is known to be equal to it.

    Returns the nodes that this made, or ``None`` if it took no step.
    """
    made, count = list[int](), len(derivation.steps)

    def is_replaced(label: Label) -> bool:
        for matrix in choices(label.matrix):
            if matrix == label.matrix:
                break
            with suppress(InvalidProof):  # The kernel looks at the condition first.
                made.extend(label.replace(derivation, matrix))
                return True
        return False

    while any(map(is_replaced, labels(derivation.graph))):
        pass
    return made if len(derivation.steps) > count else None
