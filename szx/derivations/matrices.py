"""The lemmas about matrices that are special to SZX, from the block rules and the bialgebra's.

Each theorem is a function that proves it once and returns a rule, in a matrix ``A`` with ``m``
rows and ``n`` columns.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from math import prod

import sympy
from sympy import pi

from scalable_props import Diagram, NoProof, Rule
from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.formulas import Binary
from scalable_props.algebra.sizes import Size
from scalable_props.caching import remembered
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.induction import split
from scalable_props.proving.locating.fusion import NO_LEGS
from scalable_props.proving.planning.cutting import to_single_wires
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import by_entries, inductive, nodes_of
from scalable_props.syntax.boxes import Big
from szx import angles
from szx.calculus import ROOT2
from szx.derivations.bialgebra import hopf, remove_pair
from szx.derivations.phases import pi_copy
from szx.derivations.tactics import (
    cancel_hadamards,
    fuse_all,
    recolour,
    rewrite,
    theorem,
    unfuse,
)
from szx.generators import H, Id, Matrix, Scalar, X, Z, spider
from szx.rules.examples import m, n
from szx.rules.matrices import pauli_bits, pauli_gate

MOST_ENTRIES = 2500
"""The lemma ``B`` is derived for matrices up to this size, and trusted for larger ones."""


def use_at(
    derivation: Derivation,
    rule: Rule,
    A: Binary,
    among: Iterable[int] = (),
    backward: bool = False,
    v: Binary | None = None,
) -> None:
    """`rewrite` by a theorem whose variables are among ``A``, its two sides and ``v``."""
    known = {"A": A, "m": A.shape[0], "n": A.shape[1], "v": v}
    rewrite(derivation, rule, among, backward, NO_LEGS, **{x: known[x] for x in rule.variables})


def _ratio(above: Size, below: Size) -> Diagram:
    """``sqrt(2) ** (above - below)``, in a form that is not worked out for large sizes."""
    return Scalar(ROOT2, above) @ Scalar(1 / ROOT2, below)


def _entries(derivation: Derivation) -> None:
    """The rules ``0`` and ``1``, on matrices of one entry."""
    for node in nodes_of(derivation.graph, "Matrix"):
        rewrite(derivation, "1" if derivation.graph.boxes[node].data.weight else "0", [node])


@remembered
def zero_matrix() -> Rule:
    """The zero matrix discards its input and gives zero, since it is its own double."""
    zero = formulas.zeros(m, n)

    def script(goal: Goal) -> None:
        rewrite(goal.left, "p", backward=True, A=zero, B=zero)
        rewrite(goal.left, "K", backward=True, A=zero)
        rewrite(goal.left, hopf(), n=m)
        rewrite(goal.left, "G", A=zero)

    rhs = Scalar(1 / ROOT2, m) @ Z(1, 0, 0, n) >> X(0, 1, 0, m)
    return theorem("zero matrix", Matrix(zero), rhs, script)


@remembered
def unit_matrix() -> Rule:
    """The identity matrix is a wire, by induction: its blocks off the diagonal are zero."""

    def step(goal: Goal, hypothesis: Rule) -> None:
        left, graph = goal.left, goal.left.graph
        for side in goal.sides:
            split(side, n)
        for node in nodes_of(graph, "Matrix"):
            height, width = graph.boxes[node].data.shape
            if height != width:
                left.use(zero_matrix(), [node], m=height, n=width)
            else:
                left.use("1" if height == 1 else hypothesis, [node])
        fuse_all(left)

    base = theorem("unit entry", Matrix([[1]]), Id(1), lambda goal: _entries(goal.left))
    return inductive("unit matrix", Matrix(formulas.identity(n)), Id(n), n, base, step)


@remembered
def transposition() -> Rule:
    """``H``, by induction on the rows, and for one row on the columns."""

    def sides(height: Size, width: Size) -> tuple[Diagram, Diagram]:
        A = formulas.symbol("A", height, width)
        return H(width) >> Matrix(A) >> H(height), _ratio(width, height) @ Matrix(A.T).dagger()

    def entry(goal: Goal) -> None:
        for side in goal.sides:
            _entries(side)
        for node in nodes_of(goal.left.graph, "Z") + nodes_of(goal.left.graph, "X"):
            recolour(goal.left, node)
        cancel_hadamards(goal.left)

    def step(size: sympy.Symbol, first: Rule, goal: Goal, hypothesis: Rule) -> None:
        left, graph = goal.left, goal.left.graph
        for side in goal.sides:
            split(side, size)
        recolour(left, *nodes_of(graph, "Z"), *nodes_of(graph, "X"))
        for node in nodes_of(graph, "Matrix"):
            block = graph.boxes[node].data
            rule = hypothesis if size in block.shape else first
            use_at(left, rule, block, [node, *nodes_of(graph, "H")])

    rule = by_entries("transposed entry", *sides(1, 1), entry)
    rule = inductive("transposed row", *sides(1, n), n, rule, partial(step, n, rule))
    return inductive("transposition", *sides(m, n), m, rule, partial(step, m, rule))


@remembered
def column() -> Rule:
    """The red state ``pi`` goes through a column ``A`` of ``m`` bits to the state ``pi * A``."""

    def sides(height: Size) -> tuple[Diagram, Diagram]:
        A = formulas.symbol("A", height, 1)
        return X(0, 1, pi) >> Matrix(A), _ratio(1, height) @ spider("X", 0, 1, angles.of_bits(A))

    def entry(goal: Goal) -> None:
        _entries(goal.left)
        for node in nodes_of(goal.left.graph, "Z"):
            remove_pair(goal.left, node)

    def step(goal: Goal, hypothesis: Rule) -> None:
        left, graph = goal.left, goal.left.graph
        for side in goal.sides:
            split(side, m)
        rewrite(left, pi_copy("X"))
        for node in nodes_of(graph, "Matrix"):
            block = graph.boxes[node].data
            rewrite(left, hypothesis if m in block.shape else base, A=block)

    base = by_entries("state of a bit", *sides(1), entry)
    return inductive("state of a column", *sides(m), m, base, step)


@remembered
def through_not() -> Rule:
    """``N``, for the column ``v``: the flips add the state of that `column`."""
    A, v = formulas.symbol("A", m, n), formulas.symbol("v", n, 1)

    def script(goal: Goal) -> None:
        left, (flips,) = goal.left, nodes_of(goal.left.graph, "X")
        _, state = unfuse(left, flips, left.graph.ports(flips))
        rewrite(left, column(), [state], True, A=v, m=n)
        rewrite(left, "J", A=A)
        rewrite(left, "m", A=v, B=A)
        rewrite(left, column(), A=A @ v, m=m)

    return theorem(
        "flips", pauli_gate("X", v) >> Matrix(A), Matrix(A) >> pauli_gate("X", A @ v), script
    )


def turn_round(derivation: Derivation) -> None:
    """Write each matrix as its transpose, pointing the other way, between Hadamards."""
    for node in nodes_of(derivation.graph, "Matrix"):
        use_at(derivation, transposition(), derivation.graph.boxes[node].data.T, [node], True)


@remembered
def through_sign() -> Rule:
    """``O``, for the column ``v``: it is ``N`` for the transpose, between Hadamards."""
    A, v = formulas.symbol("A", m, n), formulas.symbol("v", m, 1)

    def script(goal: Goal) -> None:
        for side in goal.sides:
            turn_round(side)
            recolour(side, *nodes_of(side.graph, "Z"))
        use_at(goal.left, through_not(), A.T, v=v)

    return theorem(
        "signs", Matrix(A) >> pauli_gate("Z", v), pauli_gate("Z", A.T @ v) >> Matrix(A), script
    )


def backward(goal: Goal, A: object) -> None:
    """``backward`` takes no step: a graph does not tell a bent matrix from its dagger."""


def bipartite(goal: Goal, A: object) -> None:
    """``B``: cut the matrix into its entries by ``C`` and ``L``, and fuse what is left."""
    left = goal.left
    if prod(Matrix(A).data.shape) > MOST_ENTRIES:
        raise NoProof("The matrix has too many entries to go through.")
    todo = nodes_of(left.graph, "Matrix")
    while todo:
        matrix = left.graph.boxes[node := todo.pop()].data
        if matrix.shape != (1, 1):
            name, rows = ("C", matrix) if matrix.shape[0] > 1 else ("L", matrix.T)
            (height, width), half = rows.shape, rows.shape[0] // 2
            blocks = rows.block(0, half, 0, width), rows.block(half, height - half, 0, width)
            first, second = (x if name == "C" else x.T for x in blocks)
            made = left.use(name, [node], A=first, B=second)
            todo += [x for x in made if left.graph.boxes[x].kind == "Matrix"]
    _entries(left)
    for side in goal.sides:
        to_single_wires(side)
        fuse_all(side)


def identity(goal: Goal, n: Size) -> None:
    """``identity``: on a single wire it is the axiom ``1``."""
    if n == 1:
        _entries(goal.left)
    else:
        goal.left.use(unit_matrix(), list(goal.left.graph.boxes), n=n)


def hadamards(goal: Goal, A: object) -> None:
    """``H`` is an instance of `transposition`."""
    use_at(goal.left, transposition(), Matrix(A).data)


def nots(goal: Goal, A: object, flips: Big) -> None:
    """``N`` is an instance of `through_not`."""
    use_at(goal.left, through_not(), Matrix(A).data, v=pauli_bits(flips, "X"))


def signs(goal: Goal, A: object, flips: Big) -> None:
    """``O`` is an instance of `through_sign`."""
    use_at(goal.left, through_sign(), Matrix(A).data, v=pauli_bits(flips, "Z"))
