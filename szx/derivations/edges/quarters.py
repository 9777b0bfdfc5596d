"""What the Euler rule says of edges: quarter turns, a unit loop, and the sign of a flip."""

from __future__ import annotations

from functools import partial

import sympy

from scalable_props import Diagram
from scalable_props.algebra.matrices.formulas import all_ones, identity
from scalable_props.caching import remembered
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import by_entries, nodes_of
from szx import angles
from szx.calculus import ROOT2
from szx.derivations import phases
from szx.derivations.bialgebra import remove_pair
from szx.derivations.edges import linear, numbers
from szx.derivations.edges.linear import UNIT, all_green, stated, unfold
from szx.derivations.edges.numbers import FLIP, IS_ONE
from szx.derivations.edges.sums import EdgeSum, Side, Theorem
from szx.derivations.tactics import rewrite, unfuse, up_to_fusion
from szx.generators import Scalar
from szx.rules.edges import sign
from szx.rules.examples import label, m, n


def _quarter(way: int) -> angles.Angles:
    return angles.read(way * sympy.pi / 2, m)


def _gauss_sum(way: int) -> Diagram:
    return Scalar(ROOT2, m) @ Scalar(sympy.exp(way * sympy.I * sympy.pi / 4), m)


@remembered
def between(way: int) -> Theorem:
    """The sum over ``h`` of ``q^h (-1)^(h(a + b))`` is ``(1 + q) q^-(a + b) (-1)^(ab)``.

    Here and below, ``q`` is ``i ** way``, and ``way`` is 1 or -1.
    """

    def script(goal: Goal) -> None:
        for side in goal.sides:
            unfold(side)
        rewrite(goal.right, phases.hadamard("Z", way, n), n=m)
        all_green(goal.right)

    lhs = Side([("a", UNIT, "h"), ("h", UNIT, "b")], {"h": _quarter(way)})
    rhs = Side([("a", UNIT, "b")], dict.fromkeys("ab", _quarter(-way)), _gauss_sum(way))
    return stated("quarter turn between", "ab", lhs, rhs, script)


@remembered
def beside(way: int) -> Theorem:
    """The sum over ``h`` of ``q^h (-1)^(ha)`` is ``(1 + q) q^-a``."""

    def script(goal: Goal) -> None:
        unfold(goal.left)
        rewrite(goal.left, phases.quarter_state("Z", way, n), n=m)
        all_green(goal.left)

    lhs = Side([("a", UNIT, "h")], {"h": _quarter(way)})
    rhs = Side((), {"a": _quarter(-way)}, _gauss_sum(way))
    return stated("quarter turn beside", "a", lhs, rhs, script)


@remembered
def unit_loop() -> Theorem:
    """A unit edge from a variable to itself is the phase ``pi``: `between` at ``a = b``."""

    def script(goal: Goal) -> None:
        left = EdgeSum(goal.left)
        (x,) = left.legs()
        h = left.use(between(1), True, a=x, b=x)["h"]
        left.use(linear.parallel(), x=x, y=h, A=UNIT, B=UNIT)
        left.use(linear.no_edge(), x=x, y=h)
        plain, state = unfuse(goal.left, left.node(h), ())
        rewrite(goal.left, phases.quarter_state("Z", 1, n), [state], n=m)
        remove_pair(goal.left, plain)

    lhs, rhs = Side([("x", UNIT, "x")]), Side((), {"x": angles.of_bits(all_ones(m))})
    return stated("unit loop", "x", lhs, rhs, script)


def _is_unit(goal: Goal) -> bool:
    graph = goal.left.graph
    return all(graph.boxes[node].data for node in nodes_of(graph, "Edge"))


@remembered
def thin_loop() -> Theorem:
    """On a single bit, any loop ``A`` is the phase ``pi * A``."""
    A = label("A", 1, 1)

    def script(goal: Goal) -> None:
        left = EdgeSum(goal.left)
        (x,) = left.legs()
        left.use(unit_loop(), x=x) if _is_unit(goal) else left.use(linear.no_edge(), x=x, y=x)

    lhs, rhs = Side([("x", A, "x")]), Side((), {"x": angles.of_bits(A)})
    return Theorem("x", lhs, rhs, partial(by_entries, "thin loop", script=up_to_fusion(script)))


@remembered
def signed() -> Theorem:
    """Where ``o = 1``, a loop ``A`` on ``o`` is the number ``(-1)^A``."""
    A, unit = label("A", 1, 1), identity(1)

    def script(goal: Goal) -> None:
        left = EdgeSum(goal.left)
        (o,), (t,) = left.legs(), left.inner()
        if not _is_unit(goal):
            left.use(linear.no_edge(), x=o, y=o)
            return
        left.use(numbers.phase(), t=t, o=o, x=o, u=unit)
        for _ in range(2):  # Each quarter turn on o goes to a new bit, where it is a number.
            h = left.use(beside(1), True, a=o)["h"]
            left.use(numbers.phase(), t=t, o=o, x=h, u=unit)
            goal.left.use("number", [left.node(h)], box=left.box(h))

    lhs, rhs = Side([*IS_ONE, ("o", A, "o")], FLIP), Side(IS_ONE, FLIP, sign(A))
    return Theorem("o", lhs, rhs, partial(by_entries, "sign", script=up_to_fusion(script)))
