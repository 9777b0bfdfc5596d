"""Hypergraph states, and the Toffoli gate on whole registers."""

from __future__ import annotations

import sympy

from scalable_props import BOOLEANS, Diagram, MatrixLike, Numbers, Size
from zh_example.calculus import ZH
from zh_example.generators import And, HBox, Id, Matrix, Scalar, X, Z


def hypergraph_state(incidence: MatrixLike, label: Numbers = -1) -> Diagram:
    """The state of a hypergraph, on one register: ``|+...+>`` with a controlled Z on each edge.

    ``incidence`` has a row for each vertex and a column for each edge. ``label`` is the factor
    where all the vertices of an edge are 1: one number, or one for each edge.

    >>> state = hypergraph_state([[1], [1]])
    >>> state.to_matrix(exact=True).T
    Matrix([[1/2, 1/2, 1/2, -1/2]])
    """
    edges = Matrix(BOOLEANS.matrix(incidence).T)
    n_vertices, n_edges = edges.dom.size, edges.cod.size
    copies = Scalar(1 / sympy.sqrt(2), n_vertices) @ Z(0, 2, n_vertices)
    return copies >> Id(n_vertices) @ (edges >> HBox(1, 0, label, n_edges))


def toffoli(size: Size = 1) -> Diagram:
    """``|x, y, z> -> |x, y, z + (x and y)>``, bit by bit on three registers.

    >>> toffoli().to_matrix(exact=True)[6:, 6:].tolist()
    [[0, 1], [1, 0]]
    """
    build = ZH.builder(Id(size, size, size).dom)
    x, y, z = build.inputs
    (x, first), (y, second) = (build.add(Z(1, 2, size), wire) for wire in (x, y))
    both = build.add(And(2, size), first, second)
    return build.finish(x, y, *build.add(X(2, 1, size), *both, z))
