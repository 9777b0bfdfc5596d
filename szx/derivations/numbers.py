"""The lemmas that give a closed diagram its number."""

from __future__ import annotations

import sympy

from scalable_props import NoProof
from scalable_props.algebra.sizes import Size
from scalable_props.proving.planning.cutting import distribute
from scalable_props.proving.planning.goals import Goal
from scalable_props.syntax.boxes import Big
from szx.derivations.bialgebra import dimension
from szx.derivations.phases import quarter_number
from szx.derivations.tactics import fuse_all, recolour
from szx.rules.examples import n

_SIGNS = {sympy.Rational(1, 4): 1, sympy.Rational(3, 4): -1}


def circle(goal: Goal, n: Size) -> None:
    """``top``: a plain spider on the circle has a loop, and no other leg."""
    left = goal.left
    left.use("W1", list(left.graph.boxes), (), True, n=n)
    fuse_all(left)
    left.use(dimension(), list(left.graph.boxes), n=n)


def number(goal: Goal, box: Big) -> None:
    """``number``, for the phases 0 and ``pi / 2`` and ``-pi / 2``.

    The axioms hold no scalars but phases and powers of the square root of two. So they cannot
    show that ``Z(0, 0, pi)`` is ``Scalar(0)``, nor give ``Z(0, 0, pi / 3)`` its ``sqrt(3)``.
    """
    if any(turns != 0 and turns not in _SIGNS for turns, _ in box.data):
        raise NoProof(f"The rule number has no derivation for {box}: only for 0, pi/2, -pi/2.")
    left, nodes = goal.left, list(goal.left.graph.boxes)
    if box.kind == "X":
        nodes = [recolour(left, *nodes)]
    if len(box.data) > 1:
        nodes = distribute(left, nodes[0], tuple(count for _, count in box.data))
    for node, (turns, count) in zip(nodes, box.data, strict=True):
        if turns == 0:
            left.use(dimension(), [node], n=count)
        elif count == 1:
            left.use(quarter_number(_SIGNS[turns]), [node])
        else:
            left.use(quarter_number(_SIGNS[turns], n), [node], n=count)
