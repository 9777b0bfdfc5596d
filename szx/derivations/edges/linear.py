"""Theorems on edges that need no phases, each proved once from the lemmas on matrices.

A *test* is a variable ``t`` with no phase that is summed over. The sum says that what its edges
bring adds up to zero, so a test with a unit edge to ``x`` gives a value to ``x``.
"""

from __future__ import annotations

from functools import partial

from scalable_props import Rule
from scalable_props.algebra.matrices.conditions import Injective
from scalable_props.algebra.matrices.formulas import Binary, identity, zeros
from scalable_props.caching import remembered
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import Script, at_leg, nodes_of
from szx.calculus import EDGE, ROOT2, SZX
from szx.derivations.edges.sums import Side, Theorem
from szx.derivations.matrices import zero_matrix
from szx.derivations.tactics import cancel_hadamards, recolour, rewrite, theorem
from szx.generators import Scalar
from szx.rules.examples import k, label, m, n

A, B, C = label("A", m, n), label("B", m, n), label("C", k, m)
UNIT = identity(m)


def stated(name: str, legs: str, lhs: Side, rhs: Side, script: Script) -> Theorem:
    """The theorem that a script proves."""
    return Theorem(legs, lhs, rhs, partial(theorem, name, script=script))


def unfold(derivation: Derivation, *matrices: Binary) -> None:
    """Write these edges as matrices and Hadamards, and all others, being units, as Hadamards."""
    for matrix in matrices:
        rewrite(derivation, "expand", box=EDGE(matrix))
    for node in nodes_of(derivation.graph, "Edge"):
        size = derivation.graph.boxes[node].dom.size
        derivation.use("edge of H", [node], backward=True, n=size)


def all_green(*derivations: Derivation) -> None:
    """Change the colour of every red spider."""
    for derivation in derivations:
        for node in nodes_of(derivation.graph, "X"):
            recolour(derivation, node)
        cancel_hadamards(derivation)


def redden_test(derivation: Derivation) -> int:
    """Change the colour of the first spider that has only Hadamards around it."""
    graph = derivation.graph
    for node in nodes_of(graph, "Z"):
        ends = (graph.boxes.get(graph.links[port][0]) for port in graph.ports(node))
        if all(box is not None and box.kind == "H" for box in ends):
            break
    return recolour(derivation, node)


@remembered
def parallel() -> Theorem:
    """Two edges between the same variables add up."""

    def script(goal: Goal) -> None:
        unfold(goal.left, A, B)
        unfold(goal.right, A + B)
        rewrite(goal.right, "p", backward=True, A=A, B=B)
        all_green(goal.right)

    lhs = Side([("x", A, "y"), ("x", B, "y")])
    return stated("parallel edges", "xy", lhs, Side([("x", A + B, "y")]), script)


@remembered
def no_edge() -> Theorem:
    """An edge of zeros is none."""

    def script(goal: Goal) -> None:
        left = goal.left
        unfold(left, zeros(m, n))
        rewrite(left, zero_matrix(), m=m, n=n)
        all_green(left)

    return stated("no edge", "xy", Side([("x", zeros(m, n), "y")]), Side(), script)


@remembered
def blocks() -> Rule:
    """The lemma ``edge split`` for two blocks."""
    whole = label("A", m, n + k)
    first, second = whole.block(0, m, 0, n), whole.block(0, m, n, k)

    def script(goal: Goal) -> None:
        unfold(goal.left, whole)
        unfold(goal.right, first, second)
        rewrite(goal.left, "L", A=first, B=second)
        all_green(goal.left)

    lhs, rhs = SZX.rules["edge split"].instance(A=whole, sizes=(n, k))
    return theorem("two blocks", lhs, rhs, script)


@remembered
def at_zero() -> Theorem:
    """Where ``x = 0``, an edge from ``x`` is none."""

    def script(goal: Goal) -> None:
        left = goal.left
        unfold(left, C)
        redden_test(left)
        rewrite(left, "c", size=m)
        rewrite(left, "F", A=C)
        unfold(goal.right)
        all_green(left)

    test = [("t", UNIT, "x")]
    return stated("edge at zero", "xw", Side([*test, ("x", C, "w")]), Side(test), script)


@remembered
def at_product() -> Theorem:
    """Where ``x = Az``, an edge ``C`` from ``x`` is the edge ``CA`` from ``z``."""

    def script(goal: Goal) -> None:
        for side, matrix in zip(goal.sides, (C, C @ A), strict=True):
            rewrite(side, "edge of matrix", backward=True, A=A)
            unfold(side, matrix)
        rewrite(goal.left, "K", A=A)
        graph = goal.left.graph
        others = [node for node in graph.boxes if node != at_leg(graph, 1)]
        rewrite(goal.left, "m", others, A=A, B=C)

    test = [("z", A, "t"), ("t", UNIT, "x")]
    lhs, rhs = Side([*test, ("x", C, "w")]), Side([*test, ("z", C @ A, "w")])
    return stated("edge at a product", "zxw", lhs, rhs, script)


@remembered
def at_sum() -> Theorem:
    """Where ``x = a + Az``, an edge ``C`` from ``x`` is ``C`` from ``a`` and ``CA`` from ``z``."""

    def script(goal: Goal) -> None:
        left, right = goal.sides
        unfold(left, A, C)
        redden_test(left)
        rewrite(left, "b", backward=True, size=m)
        rewrite(left, "K", A=A)
        rewrite(left, "J", A=C)
        rewrite(left, "m", A=A, B=C)
        unfold(right, A, C, C @ A)
        all_green(left)

    test = [("z", A, "t"), ("a", UNIT, "t"), ("t", UNIT, "x")]
    lhs = Side([*test, ("x", C, "w")])
    rhs = Side([*test, ("a", C, "w"), ("z", C @ A, "w")])
    return stated("edge at a sum", "zaxw", lhs, rhs, script)


@remembered
def injective() -> Theorem:
    """For injective ``A``, the test ``Ax = 0`` is the test ``x = 0``."""

    def script(goal: Goal) -> None:
        left = goal.left
        unfold(left, A)
        redden_test(left)
        rewrite(left, "I0", A=A)
        unfold(goal.right)
        all_green(left)

    ratio = Scalar(2, m) @ Scalar(ROOT2**-2, n)
    lhs, rhs = Side([("x", A, "s")]), Side([("x", identity(n), "t")], scalar=ratio)
    prove = partial(theorem, "injective test", script=script, assume=[Injective(A)])
    return Theorem("x", lhs, rhs, prove)
