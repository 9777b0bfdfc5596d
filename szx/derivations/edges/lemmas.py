"""The procedures for the lemmas of `szx.rules.edges`, but for ``zero``."""

from __future__ import annotations

from collections.abc import Sequence

from scalable_props import Rule
from scalable_props.algebra.matrices import formulas, quadratic
from scalable_props.algebra.matrices.binary import as_binary
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.matrices.formulas import Binary, identity
from scalable_props.algebra.sizes import Size, as_size, tidy
from scalable_props.caching import remembered
from scalable_props.proving.planning import cutting
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import nodes_of
from scalable_props.syntax.boxes import Big
from szx.calculus import EDGE, SZX
from szx.derivations.edges import linear, quarters
from szx.derivations.edges.algebra import Algebra, Arm
from szx.derivations.edges.sums import EdgeSum, Variable
from szx.derivations.tactics import cancel_hadamards, drop, fuse, recolour, theorem
from szx.generators import Matrix
from szx.rules.edges import quadratic_parts
from szx.rules.examples import label
from szx.rules.matrices import pauli_bits


def arms(variables: Sequence[Variable], matrices: Sequence[object]) -> list[Arm]:
    """Pair the first variables with the matrices of their edges, as an `Edge` holds them."""
    return [(x, EDGE(A).data) for x, A in zip(variables, matrices, strict=False)]


def from_hadamard(goal: Goal, n: Size) -> None:
    """``edge of H``: expand the edge, whose matrix is a wire."""
    right = goal.right
    ((node, box),) = right.graph.boxes.items()
    matrix, _ = right.use("expand", [node], box=box)
    right.use("identity", [matrix], n=n)


def unit_edges(goal: Goal, n: Size) -> None:
    """``unit edges``: they are two Hadamards."""
    left = goal.left
    drop(left, *nodes_of(left.graph, "Z"))
    linear.unfold(left)
    cancel_hadamards(left)


def from_matrix(goal: Goal, A: object) -> None:
    """``edge of matrix``: the Hadamard of the edge cancels the unit edge."""
    right, matrix = goal.right, Matrix(A).data
    if matrix != EDGE(A).data:
        goal.left.use(_from_entry(), list(goal.left.graph.boxes), A=matrix)
        return
    edge, middle, _ = right.graph.boxes
    right.use("expand", [edge], box=right.graph.boxes[edge])
    drop(right, middle)
    linear.unfold(right)
    cancel_hadamards(right)


@remembered
def _from_entry() -> Rule:
    """That lemma for a one by one symbol. It covers the matrices that an `Edge` transposes."""
    A = label("A", 1, 1)
    sides = SZX.rules["edge of matrix"].instance(A=A)
    return theorem("edge of an entry", *sides, lambda goal: from_matrix(goal, A))


def edge_sum(goal: Goal, source: Big, target: Big, matrices: Sequence[object]) -> None:
    """``edge sum``."""
    x, y, *_ = goal.left.graph.boxes
    Algebra(goal.left).add_up(x, (EDGE(A).data for A in matrices), y)


def edge_split(goal: Goal, A: object, sizes: Sequence[Size]) -> None:
    """``edge split``: one block after another."""
    left, graph, rest = goal.left, goal.left.graph, EDGE(A).data
    (edge,) = graph.boxes
    if len(sizes) == 1:
        drop(goal.right, *nodes_of(goal.right.graph, "Z"))
    height, spider = rest.shape[0], None
    for size in map(as_size, sizes[:-1]):
        width = tidy(rest.shape[1] - size)
        values = {"A": rest, "k": width, "m": height, "n": size}
        rest = rest.block(0, height, size, width)
        divider, _, edge, joint = left.put(linear.blocks(), [edge], values)
        if spider is not None:
            cutting.meet(left, divider, graph.links[divider, 0])
        spider = joint if spider is None else fuse(left, joint, spider)


def edge_loop(goal: Goal, box: Big, matrices: Sequence[object]) -> None:
    """``edge loop``: the loop differs from its canonical form by ``N + N.T`` and some ``C C.T``."""
    x, *_ = goal.left.graph.boxes
    left = Algebra(goal.left)
    if not (total := left.add_up(x, (EDGE(A).data for A in matrices), x)):
        return
    if box.size == 1:
        left.use(quarters.thin_loop(), x=x, A=total)
        return
    kept, diagonal = quadratic_parts(total)
    turned, roots = _symmetric_parts(total, kept)
    parts = [part for part in (kept, turned, turned.T, *(C @ C.T for C in roots)) if part]
    for part in parts[:-1]:
        total += part
        left.use(linear.parallel(), True, x=x, y=x, A=part, B=total)
    if turned:  # A loop can be read either way round.
        left.add_up(x, [turned, turned], x)
    for root in roots:
        _square(left, x, root)


def _symmetric_parts(total: Binary, kept: Binary) -> tuple[Binary, Sequence[Binary]]:
    """An ``N`` and some ``C`` such that two loops differ by ``N + N.T`` plus each ``C C.T``."""
    if not (isinstance(total, BitMatrix) and isinstance(kept, BitMatrix)):
        return quadratic.parts(total)[1:]
    rows, size = (total + kept).rows, total.width
    lower = tuple(row & (1 << i) - 1 for i, row in enumerate(rows))
    diagonal = BitMatrix(tuple(row & 1 << i for i, row in enumerate(rows)), size)
    return BitMatrix(lower, size), [diagonal] if diagonal else []


def _square(left: Algebra, x: Variable, root: Binary) -> None:
    """The loop ``C C.T`` on ``x`` is a unit loop on ``y = C.T x``, and so a phase."""
    size = root.shape[1]
    if root == identity(size):
        left.use(quarters.unit_loop(), x=x)
        return
    test, y = left.define(size, row := [(x, root.T)])
    for w, C in (x, root), (y, identity(size)):
        left.use(linear.at_product(), True, t=test, x=y, z=x, w=w, A=root.T, C=C)
    left.use(quarters.unit_loop(), x=y)
    made = left.substitute(test, y, row, left.phase_as_arm(y, formulas.all_ones(size)))
    left.forget(test, y, row)
    left.restore_phases(made)


def pivot(
    goal: Goal,
    test: Big,
    box: Big,
    row: Sequence[object],
    edges: Sequence[object],
    loops: Sequence[object],
) -> None:
    """``pivot``: substitute for ``x`` at one end of its loops, and then in all its edges."""
    t, x, *_ = goal.left.graph.boxes
    left = Algebra(goal.left)
    legs = left.legs()
    terms, around = arms(legs, row), arms(legs[len(row) :], edges)
    stays, u = len(legs) > len(row) + len(edges), pauli_bits(test, "Z")
    Q = left.add_up(x, (EDGE(A).data for A in loops), x) if loops else None
    if not (stays or u) and [A for _, A in terms] == [identity(box.size)]:
        left.join(t)
        left.gather((x, B.T, w) for w, B in around)
        return
    terms += left.phase_as_arm(t, u)
    around += left.phase_as_arm(x, pauli_bits(box, "Z"))
    if Q:
        around += [(z, A) for z, A, _ in left.substitute(t, x, terms, [(x, Q.T)])]
    made = left.substitute(t, x, terms, around)
    if stays:
        made += [(z, A, t) for z, A in terms]
    else:
        left.forget(t, x, terms)
    left.gather(left.restore_phases(made))


def factor(goal: Goal, F: object, row: Sequence[object], bits: object) -> None:
    """``factor``: on the right, the test ranges over ``F.T s``, and that is substituted for it."""
    t, *_ = goal.right.graph.boxes
    EdgeSum(goal.left)
    right, matrix = Algebra(goal.right), as_binary(F)
    around = arms(right.legs(), row) + right.phase_as_arm(t, as_binary(bits))
    copy, test = right.split(t, ())
    s = right.use(linear.injective(), True, x=test, t=copy, A=matrix)["s"]
    made = right.substitute(test, t, [(s, matrix.T)], around)
    right.forget(test, t, [(s, matrix.T)])
    right.restore_phases(made)


def add_row(goal: Goal, test: Big, row: Sequence[object], box: Big, M: object) -> None:
    """``add row``: sum over ``t + M.T w`` instead of ``t``."""
    t, *_, w = goal.left.graph.boxes
    left = Algebra(goal.left)
    _changed(left, t, test, row, [(w, as_binary(M).T)])


def shift(goal: Goal, test: Big, row: Sequence[object], by: object) -> None:
    """``shift``: sum over ``t + by`` instead of ``t``."""
    t, *_ = goal.left.graph.boxes
    left = Algebra(goal.left)
    if column := as_binary(by):
        _changed(left, t, test, row, left.constant(column))


def _changed(left: Algebra, t: Variable, test: Big, row: Sequence[object], by: list[Arm]) -> None:
    constant = left.phase_as_arm(t, pauli_bits(test, "Z"))
    y, made = left.change(t, by, arms(left.legs(), row) + constant)
    left.restore_phases(made + [(o, u, y) for o, u in constant])


def parity(goal: Goal, test: Big, row: Sequence[object]) -> None:
    """``parity``: the Hadamards of the edges change the colour of the spider."""
    left = goal.left
    t, *edges = left.graph.boxes
    for node in edges:
        left.use("expand", [node], box=left.graph.boxes[node])
    recolour(left, t)
