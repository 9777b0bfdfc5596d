"""Theorems that remove a test with its variable, and that trade Pauli phases for edges."""

from __future__ import annotations

from typing import cast

from scalable_props.algebra.matrices.formulas import identity
from scalable_props.caching import remembered
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import nodes_of
from scalable_props.rewriting.parameters import exactly, has_floats
from scalable_props.syntax.boxes import Big
from szx import angles
from szx.derivations import matrices, phases
from szx.derivations.bialgebra import remove_pair
from szx.derivations.edges.linear import UNIT, all_green, redden_test, stated, unfold
from szx.derivations.edges.sums import Side, Theorem
from szx.derivations.tactics import fuse, is_plain, recolour, rewrite, unfuse
from szx.generators import Scalar
from szx.rules.examples import label, m

IS_ONE = [("t", identity(1), "o")]
FLIP = {"t": ((angles.HALF, 1),)}
"""The edge and the phase of the test that ``o = 1``."""


def respelt(derivation: Derivation, leaf: int, turns: angles.Angles) -> int:
    """Give a leaf angles that differ from its own by no more than rounding."""
    plain, leaf = unfuse(derivation, leaf, ())
    new, opposite = unfuse(derivation, plain, (), turns)
    return fuse(derivation, fuse(derivation, leaf, opposite), new)


def without_floats(derivation: Derivation, leaf: int) -> int:
    """Write each float among the angles of a leaf as the rational number that it is."""
    box = derivation.graph.boxes[leaf]
    if not has_floats(box):
        return leaf
    return respelt(derivation, leaf, cast(Big, exactly(box)).data)


def vanish(derivation: Derivation, leaf: int) -> None:
    """Sum over a spider with any phase and one unit edge, whose test says that it is zero."""
    graph, box = derivation.graph, derivation.graph.boxes[leaf]
    derivation.use("edge of H", [graph.links[leaf, 0][0]], backward=True, n=box.size)
    remove_pair(derivation, recolour(derivation, without_floats(derivation, leaf)))


@remembered
def pair() -> Theorem:
    """A test that a variable is zero, where nothing else mentions either."""

    def script(goal: Goal) -> None:
        vanish(goal.left, nodes_of(goal.left.graph, "Z")[0])

    return stated("pair", "", Side([("t", UNIT, "x")]), Side(scalar=Scalar(2, m)), script)


@remembered
def one() -> Theorem:
    """A test that a bit is one, where nothing else mentions either."""

    def script(goal: Goal) -> None:
        graph = goal.left.graph
        vanish(goal.left, next(x for x in nodes_of(graph, "Z") if not is_plain(graph.boxes[x])))

    return stated("one", "", Side(IS_ONE, FLIP), Side(scalar=Scalar(2)), script)


@remembered
def phase() -> Theorem:
    """Where ``o = 1``, an edge ``u`` from ``o`` is the phase ``pi * u``."""
    u = label("u", m, 1)

    def script(goal: Goal) -> None:
        left = goal.left
        unfold(left, u)
        redden_test(left)
        rewrite(left, phases.pi_copy("X"))
        rewrite(left, matrices.column(), A=u, m=m)
        unfold(goal.right)
        all_green(left)

    lhs, rhs = Side([*IS_ONE, ("o", u, "x")], FLIP), Side(IS_ONE, {**FLIP, "x": angles.of_bits(u)})
    return stated("edge at one", "ox", lhs, rhs, script)
