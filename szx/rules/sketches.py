"""Parts for writing the side of a lemma as green spiders and edges, joined by named wires."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TypeAlias

from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.formulas import Binary
from scalable_props.algebra.matrices.semirings import MatrixLike
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.rewriting.graph import Graph
from scalable_props.syntax.boxes import Macro
from scalable_props.syntax.diagram import Diagram
from szx import angles
from szx.calculus import EDGE, SZX
from szx.rules.spiders import with_legs

Wire: TypeAlias = Hashable
"""The name of a wire. Two legs that have one name are joined."""


Node = tuple[Diagram, Sequence[Wire]]
Nodes = list[Node]


def unit_edge(size: Size) -> Macro:
    """The edge of the identity matrix."""
    return EDGE(formulas.identity(as_size(size)))


def green(turns: angles.Angles, wires: Sequence[Wire]) -> Node:
    """A green spider on these wires."""
    return with_legs("Z", 1, len(wires), turns), wires


def pauli(column: Binary, wires: Sequence[Wire]) -> Node:
    """A green spider whose phase is pi times a column."""
    return green(angles.of_bits(column), wires)


def star(name: Wire, matrices: Sequence[MatrixLike]) -> tuple[Nodes, list[Wire], list[Wire]]:
    """Edges that point to one spider: their nodes, their outer wires and their inner wires."""
    outer: list[Wire] = [(name, 0, i) for i in range(len(matrices))]
    inner: list[Wire] = [(name, 1, i) for i in range(len(matrices))]
    return [(EDGE(A), pair) for A, *pair in zip(matrices, outer, inner, strict=True)], outer, inner


def sides(
    before: Nodes, after: Nodes, legs: Sequence[Wire], scalar: Diagram | None = None
) -> list[Graph]:
    """The two sides, with half of the legs drawn as inputs. The scalar is on the right."""
    ends = legs[: (len(legs) + 1) // 2], legs[(len(legs) + 1) // 2 :]
    return [Graph(SZX, before, *ends), Graph(SZX, after, *ends, scalar)]
