"""Block elimination on a graph-like derivation, with the moves that only phases need."""

from __future__ import annotations

from scalable_props import NoProof
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.linear import elimination
from scalable_props.proving.linear.constraints import Row
from szx.proving import gadgets
from szx.proving.graphlike import graph_like, labels, tidy_up
from szx.proving.roles import Roles

Made = list[int] | None


def eliminate(derivation: Derivation) -> None:
    """Take the first move that applies, until none does. Each returns the nodes that it made."""
    moves = _linear, _shift, *gadgets.MOVES
    for _ in range(200 + 20 * len(derivation.graph.boxes)):
        if derivation.graph.coefficient.is_zero:
            return
        roles = Roles(derivation)
        if (made := next((x for move in moves if (x := move(roles)) is not None), None)) is None:
            return
        if roles.may_have_blocks:
            graph_like(derivation)
        tidy_up(derivation, [*made, *derivation.graph.boxes])
    raise NoProof("Elimination did not settle.")


def _linear(roles: Roles) -> Made:
    return roles.made if elimination.move(roles) else None


def _shift(roles: Roles) -> Made:
    """Make the phases around a test that is not solved plainer, as its row makes edges."""
    for test in elimination.unsolved(roles):
        row = roles.arms[test]
        phases: Row = {arm.far[0]: bits.T for arm in row if (bits := roles.bits(arm.far[0]))}
        if factor := elimination.reducing(roles, test, phases):
            box = roles.graph.boxes[test]
            return roles.use("shift", roles.star(test, row), test=box, row=labels(row), by=factor.T)
    return None
