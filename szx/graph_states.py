"""Graph states, in three forms, and their equations.

A graph is an adjacency matrix or a networkx graph, whose vertices are taken in the order of
``G.nodes``. Vertices are named by their position, or by their label in a networkx graph.
An adjacency matrix may be symbolic, as ``U + U.T`` is. The graphs made from it then are too.
"""

from __future__ import annotations

from collections.abc import Hashable
from itertools import pairwise
from numbers import Integral
from typing import TypeAlias

import networkx
import numpy as np
import sympy

from scalable_props import BadInput, Diagram, Undetermined
from scalable_props.algebra import bits
from scalable_props.algebra.matrices import entrywise, formulas, quadratic
from scalable_props.algebra.matrices.binary import as_binary
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.matrices.formulas import Binary, Formula
from scalable_props.algebra.matrices.semirings import MatrixLike
from scalable_props.algebra.sizes import Size, at_most, ordered, tidy
from szx import angles
from szx.equations import Equation
from szx.generators import Cap, Cup, Divide, Gather, H, Id, Matrix, Swap, Z, root2, spider

__all__ = [
    "bipartite",
    "bipartite_pivot",
    "bipartite_state",
    "extend",
    "fixpoint",
    "graph_state",
    "inductive_box",
    "inductive_state",
    "local_complement",
    "local_complementation",
    "pivot",
    "pivoting",
]

Adjacency = np.ndarray | Formula

Graph: TypeAlias = "networkx.Graph | MatrixLike"
"""A networkx graph, or an adjacency matrix."""

Vertex: TypeAlias = Hashable
"""A label in a networkx graph, and otherwise a position, which may be symbolic."""


def graph_state(G: Graph) -> Diagram:
    """The state of a graph, of norm 1 and type ``0 -> n``, in four boxes.

    A symbolic adjacency matrix must be symmetric with a zero diagonal whatever its symbols are,
    as ``U + U.T`` and ``v * v.T + DiagMatrix(v)`` are.

    >>> graph_state([[0, 1], [1, 0]]).to_matrix(exact=True).T
    Matrix([[1/2, 1/2, 1/2, -1/2]])
    """
    return _state(_adjacency(G))


def _state(graph: Binary) -> Diagram:
    n = graph.shape[0]
    edges = Matrix(_each_edge_once(graph)) >> H(n)
    return Z(0, 3, 0, n) >> Id(n) @ edges @ Id(n) >> Id(n) @ Cup(n)


def bipartite(A: MatrixLike) -> np.ndarray | sympy.BlockMatrix:
    """The adjacency matrix of the bipartite graph of ``A``: its columns, and then its rows."""
    matrix = as_binary(A)
    m, n = matrix.shape
    if isinstance(A, sympy.MatrixExpr) and isinstance(matrix, Formula):
        return sympy.BlockMatrix([[sympy.ZeroMatrix(n, n), A.T], [A, sympy.ZeroMatrix(m, m)]])
    return np.asarray(_bipartite(matrix))


def _bipartite(matrix: Binary) -> Binary:
    m, n = matrix.shape
    top = formulas.hstack(formulas.zeros(n, n), matrix.T)
    return formulas.vstack(top, formulas.hstack(matrix, formulas.zeros(m, m)))


def bipartite_state(A: MatrixLike) -> Diagram:
    """The paper's form of ``graph_state(bipartite(A))``: a cap, a matrix and Hadamards."""
    box = Matrix(A)
    m, n = box.data.shape
    return root2(-n) @ Cap(n) >> Id(n) @ (box >> H(m)) >> Gather(n, m)


def extend(G: Graph, neighbours: MatrixLike) -> Adjacency:
    """The graph with a new first vertex, whose neighbours are the ones of a bit vector."""
    graph = _adjacency(G)
    column = _column(neighbours, graph.shape[0])
    top = formulas.hstack(formulas.zeros(1, 1), column.T)
    return _given(formulas.vstack(top, formulas.hstack(column, graph)))


def inductive_box(neighbours: MatrixLike) -> Diagram:
    """The box ``n -> 1 + n`` that takes ``graph_state(G)`` to that of ``extend(G, neighbours)``."""
    box = Matrix(_column(neighbours))
    n = box.data.shape[0]
    joined = Id(1) @ (box >> H(n)) @ Id(n) >> Id(1) @ Z(2, 1, 0, n)
    return root2(n - 1) @ Z(0, 2) @ Id(n) >> joined >> Gather(1, n)


def inductive_state(G: Graph) -> Diagram:
    """The graph state as one inductive box for each vertex, from the last to the first."""
    graph = _explicit(G)
    n = graph.width
    boxes = (inductive_box(graph.block(v, 1, v + 1, n - v - 1).T) for v in reversed(range(n - 1)))
    return (root2(-1) @ Z(0, 1)).then(*boxes)


def fixpoint(G: Graph, vertex: Vertex) -> Equation:
    """``X`` on a vertex and ``Z`` on its neighbours leave the state as it is.

    >>> bool(fixpoint(networkx.petersen_graph(), 3).check())
    True
    """
    graph, v = _with_vertex(G, vertex)
    flips = _turns(graph, v, angles.HALF)
    return Equation(_state(graph) >> flips, _state(graph), "fixpoint")


def local_complement(G: Graph, vertex: Vertex) -> Adjacency:
    """The graph with the edges among the neighbours of a vertex complemented."""
    return _given(_complemented(*_with_vertex(G, vertex)))


def local_complementation(G: Graph, vertex: Vertex) -> Equation:
    """Quarter turns on a vertex and on its neighbours give the state of the `local_complement`."""
    graph, v = _with_vertex(G, vertex)
    turned = _state(graph) >> _turns(graph, v, angles.QUARTER)
    return Equation(turned, _state(_complemented(graph, v)), "local complementation")


def pivot(G: Graph, u: Vertex, v: Vertex) -> Adjacency:
    """The graph pivoted along an edge: local complements at ``u``, ``v`` and ``u`` again."""
    return _given(_pivoted(*_with_edge(G, u, v)))


def pivoting(G: Graph, u: Vertex, v: Vertex) -> Equation:
    """Hadamards on the ends of an edge, and ``Z`` on their common neighbours, `pivot` the graph."""
    graph, i, j = _with_edge(G, u, v)
    spans = list(pairwise(ordered({0, i, tidy(i + 1), j, tidy(j + 1), graph.shape[0]})))
    cut = Divide(*(stop - start for start, stop in spans))
    gates = ((H if start in (i, j) else Id)(stop - start) for start, stop in spans)
    if isinstance(graph, BitMatrix):
        common: Binary = BitMatrix((graph.rows[i] & graph.rows[j],), graph.width).T
    else:
        common = entrywise.product(_neighbours(graph, i), _neighbours(graph, j))
    change = cut >> Id().tensor(*gates) >> cut.dagger() >> spider("Z", 1, 1, angles.of_bits(common))
    return Equation(_state(graph) >> change, _state(_pivoted(graph, i, j)), "pivot")


def bipartite_pivot(A: MatrixLike, row: MatrixLike, column: MatrixLike) -> Equation:
    """The paper's pivot lemma, for the bipartite graph of ``[[1, row], [column, A]]``.

    The blocks may be symbolic.
    """
    rest, left = as_binary(A), _column(column)
    (m, n), top = rest.shape, _column(row.T if hasattr(row, "T") else np.transpose(row)).T

    def state(corner: Binary) -> Diagram:
        first = formulas.hstack(formulas.identity(1), top)
        return _state(_bipartite(formulas.vstack(first, formulas.hstack(left, corner))))

    cut = Divide(1, n, 1, m)
    exchange = Swap(1, n) @ Id(1, m) >> Id(n) @ Swap(1, 1) @ Id(m) >> Swap(n, 1) @ Id(1, m)
    change = cut >> H() @ Id(n) @ H() @ Id(m) >> exchange >> cut.dagger()
    return Equation(state(rest) >> change, state(rest + left @ top), "pivot")


def _turns(graph: Binary, v: Size, turns: sympy.Rational) -> Diagram:
    """A red turn on a vertex, and the opposite green turn on its neighbours."""
    vertex = formulas.diagonal(graph.shape[0], 1, formulas.Shift(v, 0, 1))
    red, green = angles.of_bits(vertex, turns), angles.of_bits(_neighbours(graph, v), 1 - turns)
    return spider("X", 1, 1, red) >> spider("Z", 1, 1, green)


def _neighbours(graph: Binary, v: Size) -> Binary:
    size = graph.shape[0]
    if isinstance(graph, BitMatrix):
        return BitMatrix((graph.rows[v],), size).T
    # Terms may cancel on the diagonal only once they are read as single bits.
    own = formulas.diagonal(size, 1, formulas.Shift(v, 0, 1)) @ graph.block(v, 1, v, 1)
    return graph.block(0, size, v, 1) + own


def _complemented(graph: Binary, v: Size) -> Binary:
    if not isinstance(graph, BitMatrix):
        column = _neighbours(graph, v)
        return graph + column @ column.T + entrywise.diagonal_of(column)
    rows, neighbours = list(graph.rows), graph.rows[v]
    for u in bits.ones(neighbours):
        rows[u] ^= neighbours ^ 1 << u
    return BitMatrix(tuple(rows), graph.width)


def _with_vertex(G: Graph, vertex: Vertex) -> tuple[Binary, Size]:
    graph = _adjacency(G)
    return graph, _position(G, vertex, graph.shape[0])


def _with_edge(G: Graph, u: Vertex, v: Vertex) -> tuple[Binary, Size, Size]:
    graph, i = _with_vertex(G, u)
    j = _position(G, v, graph.shape[0])
    if isinstance(edge := formulas.oriented(graph.block(i, 1, j, 1)), Formula):
        raise Undetermined(f"A pivot needs an edge, and that of {u!r} and {v!r} depends on {edge}.")
    if not edge:
        raise BadInput(f"A pivot needs an edge, and the vertices {u!r} and {v!r} have none.")
    return graph, i, j


def _pivoted(graph: Binary, i: Size, j: Size) -> Binary:
    return _complemented(_complemented(_complemented(graph, i), j), i)


def _given(graph: Binary) -> Adjacency:
    return graph if isinstance(graph, Formula) else np.asarray(graph)


def _column(vector: MatrixLike, length: Size | None = None) -> Binary:
    is_flat = isinstance(vector, list | tuple | np.ndarray) and not any(map(np.ndim, vector))
    column = as_binary(np.asarray(vector)[:, None] if is_flat else vector)
    if column.shape[1] != 1 or length not in (None, column.shape[0]):
        raise BadInput(f"Expected a vector of {length or 'some'} bits, not shape {column.shape}.")
    return column


def _position(G: Graph, vertex: Vertex, size: Size) -> Size:
    if isinstance(G, networkx.Graph):
        if vertex in G:
            return list(G).index(vertex)
    elif isinstance(vertex, Integral) or isinstance(vertex, sympy.Expr) and vertex.is_integer:
        v = int(vertex) if isinstance(vertex, Integral) else tidy(vertex)
        if at_most(0, v) and not at_most(size, v):
            if all(x == 0 or at_most(1, x) for x in (v, tidy(size - v - 1))):
                return v
            raise Undetermined(
                f"A graph on {size} vertices may have none before or after the vertex {v}. "
                "Write its size as a sum, such as 1 + n."
            )
    raise BadInput(f"The graph has no vertex {vertex!r}.")


def _explicit(G: Graph) -> BitMatrix:
    graph = _adjacency(G)
    if not isinstance(graph, BitMatrix):
        raise Undetermined(f"This needs the edges of the graph, and {graph} is symbolic.")
    return graph


def _adjacency(G: Graph) -> Binary:
    graph = _from_networkx(G) if isinstance(G, networkx.Graph) else as_binary(G)
    if graph.shape[0] != graph.shape[1] or graph.shape[0] == 0:
        raise BadInput(f"An adjacency matrix is square and not empty, but has shape {graph.shape}.")
    if isinstance(graph, Formula):
        _each_edge_once(graph)
        return graph
    if graph != graph.T:
        i, j, *_ = next((graph + graph.T).entries())
        raise BadInput(f"The adjacency matrix is not symmetric at ({i}, {j}).")
    for v, row in enumerate(graph.rows):
        if row >> v & 1:
            raise BadInput(f"A graph state has no self-loops, but vertex {v} has one.")
    return graph


def _from_networkx(G: networkx.Graph) -> BitMatrix:
    if G.is_multigraph() and any(G.number_of_edges(u, v) > 1 for u, v in G.edges()):
        raise BadInput("A graph state has no parallel edges.")
    index = {vertex: i for i, vertex in enumerate(G)}
    return BitMatrix(tuple(sum(1 << index[u] for u in G.adj[v]) for v in G), len(index))


def _each_edge_once(graph: Binary) -> Binary:
    """A ``W`` with a zero diagonal and ``W + W.T`` the graph: its upper triangle, if known."""
    if isinstance(graph, BitMatrix):
        return BitMatrix(tuple(row >> v << v for v, row in enumerate(graph.rows)), graph.width)

    def is_above(term: formulas.Term) -> bool:
        first, last = term.shifts[0], term.shifts[-1]
        return at_most(first.row + (first.length if term.letters else 1), last.column)

    upper = formulas.collect(graph.shape, filter(is_above, graph.terms))
    if not (rest := graph + upper + upper.T):
        return upper
    if (half := halved(rest)) is not None:
        return upper + half
    if graph != graph.T:
        raise BadInput(
            f"The adjacency matrix {graph} is not symmetric for all values of its symbols. "
            "Write any graph as U + U.T."
        )
    raise Undetermined(
        f"A graph state has no self-loops, but {graph} may have the diagonal "
        f"{quadratic.diagonal(graph)}. Add the DiagMatrix of that."
    )


def halved(matrix: Binary) -> Binary | None:
    """A ``W`` with a zero diagonal and ``W + W.T`` the matrix, if its terms show that there is one.

    >>> v = formulas.symbol("v", 10**6, 1)
    >>> halved(v @ v.T + entrywise.diagonal_of(v))
    DiagMatrix(v)*LowerOnes(1000000)*DiagMatrix(v)
    """
    found = quadratic.parts(matrix)
    if quadratic.with_plainest_bits(found.kept + entrywise.diagonal_of(found.linear)):
        return None
    half = found.turned
    for root in found.roots:  # With d = C1, C C.T + diag(d) is C (L + L.T) C.T + d d.T + diag(d).
        weights = entrywise.diagonal_of(root @ formulas.all_ones(root.shape[1]))
        for side in root, weights:
            half += side @ quadratic.lower_ones(side.shape[1]) @ side.T
    return half + entrywise.diagonal_of(quadratic.diagonal(half))
