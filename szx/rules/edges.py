"""Lemmas about green spiders joined by edges: the form in which the prover works.

Read a green spider as a vector of bits that is summed over, and ``Edge(A)`` from ``x`` to ``y``
as the sign ``(-1)^(y.Ax)``. Each lemma is then a line of algebra, given in its docstring.
The edges of a spider are at its last legs, and point towards it unless it says otherwise.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import add

from scalable_props import BadInput, Diagram
from scalable_props.algebra.matrices import formulas, quadratic
from scalable_props.algebra.matrices.binary import as_binary
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.matrices.conditions import Injective
from scalable_props.algebra.matrices.formulas import Binary
from scalable_props.algebra.matrices.semirings import MatrixLike
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.laws import Build
from scalable_props.syntax.boxes import Big
from szx import angles
from szx.calculus import EDGE
from szx.generators import Divide, H, Id, Matrix, Scalar, Z, root2
from szx.rules.examples import schema
from szx.rules.finders import by_hand
from szx.rules.matrices import pauli_bits
from szx.rules.sketches import Nodes, Wire, green, pauli, sides, star, unit_edge
from szx.rules.spiders import degree, with_legs


def quadratic_parts(A: Binary) -> tuple[Binary, Binary]:
    """The canonical ``B`` and column ``d`` with ``x.Ax = x.Bx + d.x`` mod 2, for all ``x``."""
    size = A.shape[0]
    if size == 1:
        return formulas.zeros(1, 1), A
    if isinstance(A, BitMatrix):
        lower = (row & (1 << i) - 1 for i, row in enumerate((A + A.T).rows))
        return BitMatrix(tuple(lower), size), quadratic.diagonal(A)
    found = quadratic.parts(A)
    return found.kept, found.linear


def sign(bit: MatrixLike) -> Diagram:
    """The scalar ``(-1) ** bit``, for a one by one matrix expression such as ``u.T * v``.

    >>> sign([[1]])
    Scalar(-1)
    """
    matrix = as_binary(bit)
    if matrix.shape != (1, 1):
        raise BadInput(f"A sign takes a one by one matrix, not one of shape {matrix.shape}.")
    return Scalar(angles.sign_of(matrix))


def _from_hadamard(n: Size) -> tuple[Diagram, Diagram]:
    return H(n), root2(-as_size(n)) @ unit_edge(n)


def _from_matrix(A: MatrixLike) -> tuple[Diagram, Diagram]:
    """The sum over ``z`` of ``(-1)^(z.(Ax + y))`` tests ``y = Ax``."""
    box = Matrix(A)
    height = box.data.shape[0]
    return box, root2(-2 * height) @ EDGE(A) >> Z(1, 1, 0, height) >> unit_edge(height)


def _two_units(n: Size) -> tuple[Diagram, Diagram]:
    return root2(-2 * as_size(n)) @ unit_edge(n) >> Z(1, 1, 0, n) >> unit_edge(n), Id(n)


def _sum(source: Big, target: Big, matrices: Sequence[MatrixLike]) -> list[Graph]:
    """Parallel edges add up, and an edge of zeros is none."""
    spokes, tails, heads = star("edge", matrices)
    ours = [("source", i) for i in range(degree(source, "Z") - len(spokes))]
    theirs = [("target", i) for i in range(degree(target, "Z") - len(spokes))]
    total = reduce(add, (box.data for box, _ in spokes))
    edge, tail, head = star("sum", [total] if total else [])
    before = [(source, ours + tails), (target, theirs + heads), *spokes]
    after = [green(source.data, ours + tail), green(target.data, theirs + head), *edge]
    return sides(before, after, ours + theirs)


def _loops(box: Big, matrices: Sequence[MatrixLike]) -> list[Graph]:
    """Edges from a spider to itself are one quadratic form, whose diagonal is a phase."""
    spokes, tails, heads = star("edge", matrices)
    legs = list(range(degree(box, "Z") - 2 * len(spokes)))
    rest, diagonal = quadratic_parts(reduce(add, (edge.data for edge, _ in spokes)))
    edge, tail, head = star("sum", [rest] if rest else [])
    after = green(angles.added(box.data, angles.of_bits(diagonal)), legs + tail + head)
    return sides([(box, legs + tails + heads), *spokes], [after, *edge], legs)


def _split(A: MatrixLike, sizes: Sequence[Size]) -> tuple[Diagram, Diagram]:
    """``y.[A1 A2](x1, x2) = y.A1 x1 + y.A2 x2``."""
    box, divider, start, blocks = EDGE(A), Divide(*sizes), 0, []
    if divider.sources != box.sources:
        raise BadInput(f"The sizes {sizes} do not add up to the width of the matrix.")
    height = box.data.shape[0]
    for part in divider.targets:
        blocks.append(EDGE(box.data.block(0, height, start, part.size)))
        start += part.size
    return box, divider >> Id().tensor(*blocks) >> Z(len(blocks), 1, 0, height)


def _pivot(
    test: Big,
    box: Big,
    row: Sequence[MatrixLike],
    edges: Sequence[MatrixLike],
    loops: Sequence[MatrixLike],
) -> list[Graph]:
    """Summing over the spider ``test`` says that the spider ``box`` is ``x = u + sum of A z``.

    So ``x`` is replaced by that in its ``edges``, its ``loops`` and its phase ``pi v``. Then both
    spiders go, unless ``box`` has further legs. Their last legs hold the unit edge between them.
    """
    u, v, size = pauli_bits(test, "Z"), pauli_bits(box, "Z"), box.size
    (first, zs, to_test), (second, ws, to_box) = star("z", row), star("w", edges)
    circles, tails, heads = star("loop", loops)
    legs = list(range(degree(box) - len(edges) - 2 * len(loops) - 1))
    unit = unit_edge(size), ("test", "box")
    before = [(test, [*to_test, "test"]), (box, [*legs, *tails, *heads, *to_box, "box"]), unit]
    before += first + circles + second

    As, Bs = ([edge.data for edge, _ in spokes] for spokes in (first, second))
    Q = reduce(add, (edge.data for edge, _ in circles), formulas.zeros(size, size))
    labels = {
        (z, w): B.T @ A for z, A in zip(zs, As, strict=True) for w, B in zip(ws, Bs, strict=True)
    }
    for i, A in enumerate(As if loops else ()):
        labels.update(
            {(zs[j], zs[i]): A.T @ (Q + Q.T if j < i else Q) @ As[j] for j in range(i + 1)}
        )
    if legs:
        labels.update({(z, "test"): A for z, A in zip(zs, As, strict=True)})
    wires: dict[Wire, list[Wire]] = {name: [name] for name in (*zs, *ws, "test")}
    new_edges: Nodes = []
    for pair, matrix in labels.items():
        if matrix:
            new_edges.append((EDGE(matrix), [(pair, 0), (pair, 1)]))
            for side, end in enumerate(pair):
                wires[end].append((pair, side))
    shift = v + (Q + Q.T) @ u
    after = [pauli(A.T @ shift, wires[z]) for z, A in zip(zs, As, strict=True)]
    after += [pauli(B.T @ u, wires[w]) for w, B in zip(ws, Bs, strict=True)] + new_edges
    if legs:
        after += [pauli(u, wires["test"]), pauli(v + v, [*legs, "box"]), unit]
    scalar = sign(u.T @ (v + Q @ u)) @ root2(0 if legs else 2 * size)
    return sides(before, after, [*zs, *ws, *legs], scalar)


def _factor(F: MatrixLike, row: Sequence[MatrixLike], bits: MatrixLike) -> list[Graph | Injective]:
    """For injective ``F``, ``F(u + sum of A z) = 0`` says just that ``u + sum of A z = 0``."""
    left, column = as_binary(F), as_binary(bits)
    short, legs, inner = star("z", row)
    long = [(EDGE(left @ edge.data), wires) for edge, wires in short]
    if column.shape[1] != 1:
        raise BadInput("The bits must be a column.")
    before, after = [pauli(left @ column, inner), *long], [pauli(column, inner), *short]
    return [
        *sides(before, after, legs, root2(2 * (left.shape[0] - left.shape[1]))),
        Injective(left),
    ]


def _add_row(test: Big, row: Sequence[MatrixLike], box: Big, M: MatrixLike) -> list[Graph]:
    """Where the test ``u + sum of A z = 0`` holds, ``w.M(u + sum of A z)`` may be added freely."""
    u, factor = pauli_bits(test, "Z"), as_binary(M)
    spokes, zs, inner = star("z", row)
    legs = list(range(degree(box, "Z")))
    added, tails, heads = star("new", [factor @ edge.data for edge, _ in spokes])
    moved = [(edge, [("copy", z), end]) for edge, (z, end) in spokes]
    copies = [
        (Z(1, 2, 0, edge.dom.size), [z, ("copy", z), tail])
        for (edge, (z, _)), tail in zip(spokes, tails, strict=True)
    ]
    after = green(angles.added(box.data, angles.of_bits(factor @ u)), legs + heads)
    return sides(
        [(test, inner), *spokes, (box, legs)],
        [(test, inner), *moved, after, *added, *copies],
        zs + legs,
    )


def _shift(test: Big, row: Sequence[MatrixLike], by: MatrixLike) -> list[Graph]:
    """Summing over ``y`` is summing over ``y + by``."""
    u, column = pauli_bits(test, "Z"), as_binary(by)
    edges, legs, inner = star("z", row)
    moved = [(edge, [("after", z), end]) for edge, (z, end) in edges]
    phases = [pauli(edge.data.T @ column, [z, ("after", z)]) for edge, (z, _) in edges]
    return sides(
        [(test, inner), *edges], [(test, inner), *moved, *phases], legs, sign(u.T @ column)
    )


def _parity(test: Big, row: Sequence[MatrixLike]) -> list[Graph]:
    """A green spider with only edges is a red one with matrices."""
    spokes, legs, inner = star("z", row)
    degree(test, "Z")
    red = with_legs("X", max(len(row) - 1, 0), len(row), test.data)
    after = [(red, inner), *((Matrix(edge.data), wires) for edge, wires in spokes)]
    return sides([(test, inner), *spokes], after, legs, root2(test.size * len(row)))


def _nothing(box: Diagram) -> list[Graph]:
    """Beside a zero, any box may be replaced by plain spiders on its legs."""
    legs = list(range(box.n_in + box.n_out))
    stubs = [
        (Z(1, 0, 0, register.size), [i]) for i, register in enumerate(box.sources + box.targets)
    ]
    return sides([(box, legs), (Scalar(0), ())], [*stubs, (Scalar(0), ())], legs)


_FIXED: dict[str, Build] = {
    "edge of H": _from_hadamard,
    "edge of matrix": _from_matrix,
    "unit edges": _two_units,
}
_VARIABLE: dict[str, Build] = {
    "edge sum": _sum,
    "edge loop": _loops,
    "edge split": _split,
    "pivot": _pivot,
    "factor": _factor,
    "add row": _add_row,
    "shift": _shift,
    "parity": _parity,
    "zero": _nothing,
}
RULES = [
    schema(name, build, find=find, is_searched=False)
    for table, find in ((_FIXED, None), (_VARIABLE, by_hand))
    for name, build in table.items()
]
