"""A flip reverses an angle. This follows from the Euler rule, and so only for numeric angles."""

from __future__ import annotations

from functools import lru_cache

import sympy

from scalable_props import Rule, expressions
from scalable_props.algebra.matrices.formulas import Binary
from scalable_props.algebra.sizes import Size
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.planning import cutting
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import at_leg, nodes_of, towards
from scalable_props.rewriting.steps import Spot
from scalable_props.syntax.boxes import Big
from szx import angles
from szx.angles import HALF
from szx.derivations.bialgebra import copy_state
from szx.derivations.edges.numbers import respelt, without_floats
from szx.derivations.edges.sums import EdgeSum, Variable
from szx.derivations.phases import flip_past
from szx.derivations.tactics import (
    drop,
    is_plain,
    lifted,
    negated,
    recolour,
    rewrite,
    theorem,
    unfuse,
)
from szx.generators import Scalar, spider
from szx.rules.examples import n


@lru_cache(maxsize=256, typed=True)
def reversal(turns: sympy.Expr, size: Size) -> Rule:
    """``X(pi) >> Z(1, 0, a)`` is ``exp(ia) Z(1, 0, -a)``. The size is 1 or the symbol ``n``."""

    def script(goal: Goal) -> None:
        left = goal.left
        (leaf,) = nodes_of(left.graph, "Z")
        turn, stub = unfuse(left, leaf, [(leaf, 0)], left.graph.boxes[leaf].data)
        rewrite(left, flip_past("X", angles.radians(turns)), [at_leg(left.graph, 0), turn])
        copy_state(left, stub)

    def rounded(goal: Goal) -> None:
        """Floats would not cancel, so the angle goes by way of the rational number that it is."""
        left = goal.left
        (leaf,) = nodes_of(left.graph, "Z")
        leaf = _reverse_run(left, without_floats(left, leaf))
        respelt(left, leaf, negated(((turns, 1),)))

    phase, how = ((turns, size),), rounded if isinstance(turns, float) else script
    lhs = spider("X", 1, 1, ((HALF, size),)) >> spider("Z", 1, 0, phase)
    scalar = Scalar(expressions.phase(turns * size))
    rhs = scalar @ spider("Z", 1, 0, negated(phase))
    if size == 1:
        return theorem("reversal", lhs, rhs, how)
    return lifted("reversal", lhs, rhs, n, how)


def reverse_angles(whole: EdgeSum, hub: Variable, leaf: Variable, flips: Binary) -> Variable:
    """Take the phase ``pi * flips`` off a hub, and reverse those angles of its leaf."""
    derivation, graph, leaf = whole.derivation, whole.graph, whole.node(leaf)
    edge, size, marks = graph.links[leaf, 0][0], whole.size(leaf), angles.of_bits(flips)
    gate = whole.unfuse(hub, towards(graph, whole.node(hub), edge), marks)
    derivation.use("edge of H", [edge], backward=True, n=size)
    gate = recolour(derivation, gate)
    derivation.use("edge of H", [graph.links[gate, 1][0]], n=size)
    parts = graph.boxes[leaf].split(count for _, count in marks)
    sizes = tuple(count for part in parts for _, count in part.data)
    if len(sizes) == 1:
        return _reverse_run(derivation, leaf)
    box = graph.boxes[gate]
    divider, *_ = derivation.use("distribute X", [Spot(gate, (1, 0))], box=box, sizes=sizes)
    box = spider("Z", 1, 0, graph.boxes[leaf].data)
    inner, *leaves = derivation.use("distribute Z", [leaf], box=box, sizes=sizes)
    cutting.meet(derivation, inner, graph.links[inner, 0])
    leaves = [_reverse_run(derivation, each) for each in leaves]
    box = Big(graph.theory, [run for each in leaves for run in graph.boxes[each].runs])
    return derivation.use("distribute Z", [divider, *leaves], (), True, box=box, sizes=sizes)[0]


def _reverse_run(derivation: Derivation, leaf: int) -> int:
    """Absorb the red spider before a leaf. Each has one angle throughout."""
    graph = derivation.graph
    gate, end = graph.links[leaf, 0]
    if is_plain(graph.boxes[gate]):
        drop(derivation, gate)
        return leaf
    ((turns, size),), spots = graph.boxes[leaf].data, (Spot(gate, (1 - end, end)), leaf)
    if size == 1:
        return derivation.use(reversal(turns, 1), spots)[0]
    return derivation.use(reversal(turns, n), spots, n=size)[0]
