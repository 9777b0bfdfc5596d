"""What the Euler rule says of quarter turns and half turns.

That rule is about single wires, so each theorem is proved there first. With ``size=n`` it is
lifted to every size, as a rule in ``n``. ``kind`` is ``"Z"`` or ``"X"``, and ``sign`` is 1 or -1.
"""

from __future__ import annotations

from functools import lru_cache, partial

from sympy import Expr, I, exp, pi

from scalable_props import Diagram, Rule
from scalable_props.algebra.sizes import Size
from scalable_props.caching import remembered
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import Script, at_leg, nodes_of
from szx import angles
from szx.calculus import ROOT2
from szx.derivations.bialgebra import copy_state, hopf, remove_pair
from szx.derivations.tactics import (
    fuse,
    fuse_all,
    insert_spider,
    is_plain,
    lifted,
    recolour,
    rewrite,
    theorem,
    unfuse,
)
from szx.generators import OTHER, H, Scalar, X, Z
from szx.rules.examples import n

_SPIDER = {"Z": Z, "X": X}
_EULER = {"Z": "e", "X": "e*"}


def _stated(name: str, lhs: Diagram, rhs: Diagram, size: Size, script: Script) -> Rule:
    return theorem(name, lhs, rhs, script) if size == 1 else lifted(name, lhs, rhs, n, script)


@remembered
def hadamard(kind: str, sign: int, size: Size = 1) -> Rule:
    """``H`` is three turns by ``sign * pi / 2``, the outer two of this colour, and a phase."""
    this, that = (_SPIDER[x](1, 1, sign * pi / 2, size) for x in (kind, OTHER[kind]))
    back = _SPIDER[kind](1, 1, -sign * pi / 2)

    def script(goal: Goal) -> None:
        (node,) = goal.left.graph.boxes
        for port in goal.left.graph.ports(node):
            insert_spider(goal.left, port, kind)
        rewrite(goal.left, _EULER[kind], first=back, second=back)

    rhs = Scalar(exp(-sign * I * pi / 4), size) @ this >> that >> this
    return _stated("H as turns", H(size), rhs, size, script)


@remembered
def quarter_state(kind: str, sign: int, size: Size = 1) -> Rule:
    """The state ``sign * pi / 2`` is the opposite state of the other colour, and a phase."""

    def script(goal: Goal) -> None:
        left, graph = goal.left, goal.left.graph
        recolour(left, at_leg(graph, 0))
        rewrite(left, hadamard(OTHER[kind], -sign))
        fuse_all(left)
        copy_state(left, next(x for x, box in graph.boxes.items() if is_plain(box)))

    rhs = Scalar(exp(sign * I * pi / 4), size) @ _SPIDER[OTHER[kind]](0, 1, -sign * pi / 2, size)
    return _stated("quarter state", _SPIDER[kind](0, 1, sign * pi / 2, size), rhs, size, script)


@remembered
def quarter_number(sign: int, size: Size = 1) -> Rule:
    """``Z(0, 0, sign * pi / 2)`` is ``1 + sign * i`` on each wire."""

    def script(goal: Goal) -> None:
        (node,) = goal.left.graph.boxes
        plain, state = unfuse(goal.left, node, ())
        rewrite(goal.left, quarter_state("Z", sign), [state])
        remove_pair(goal.left, plain)

    lhs, rhs = Z(0, 0, sign * pi / 2, size), Scalar(1 + sign * I, size)
    return _stated("quarter number", lhs, rhs, size, script)


@remembered
def pi_copy(kind: str) -> Rule:
    """On a single wire, the state ``pi`` of this colour is copied by the other colour."""

    def script(goal: Goal) -> None:
        left, graph = goal.left, goal.left.graph
        # The state is a sum of two quarter states, which change colour and go through by b.
        (hub,) = nodes_of(graph, kind)
        for _ in range(2):
            state, hub = unfuse(left, hub, (), angles.read(pi / 2, 1))
            rewrite(left, quarter_state(kind, 1), [state])
        rewrite(left, "b", backward=True, size=1)
        fuse_all(left)
        # Each is now a Hadamard between the two outputs, and two of those come off.
        for node in nodes_of(graph, OTHER[kind]):
            rewrite(left, hadamard(kind, -1), [node, *nodes_of(graph, kind)], True)
            fuse_all(left)
        recolour(left, at_leg(graph, 0))
        rewrite(left, hopf(), n=1)
        fuse_all(left)
        recolour(left, *nodes_of(graph, OTHER[kind]))

    state, copy = _SPIDER[kind](0, 1, pi), _SPIDER[OTHER[kind]](1, 2)
    return theorem("copy of pi", state >> copy, Scalar(1 / ROOT2) @ state @ state, script)


@lru_cache(maxsize=256, typed=True)
def flip_past(kind: str, angle: Expr, size: Size = 1) -> Rule:
    """The gate ``pi`` of this colour passes a turn of the other, and leaves ``exp(i angle)``.

    The turn is reversed. The angle is an exact number: the Euler rule takes no symbols, and would
    round the floats of the two sides differently.
    """
    other = OTHER[kind]
    flip, turn = _SPIDER[kind](1, 1, pi, size), partial(_SPIDER[other], 1, 1, size=size)

    lhs, rhs = flip >> turn(angle), Scalar(exp(I * angle), size) @ turn(-angle) >> flip

    def script(goal: Goal) -> None:
        if size != 1:
            rewrite(goal.left, flip_past(kind, angle))
        elif turn(angle) == turn(pi):  # Here the Euler rule is degenerate, so go by halves.
            gate, node = goal.left.graph.boxes
            for half in unfuse(goal.left, node, [(node, 0)], angles.read(pi / 2, 1)):
                _, gate = rewrite(goal.left, flip_past(kind, pi / 2), [gate, half])
        elif not is_plain(turn(angle)):
            for side in goal.sides:
                _by_euler(side, *nodes_of(side.graph, other))

    return _stated("flip past a turn", lhs, rhs, size, script)


def _by_euler(derivation: Derivation, node: int) -> None:
    """Put a Hadamard after a turn, and use the Euler rule. Opposite turns get the same middle."""
    graph, kind = derivation.graph, derivation.graph.boxes[node].kind
    plain = insert_spider(derivation, (node, 1), OTHER[kind])
    middle, _ = unfuse(derivation, plain, [(plain, 0)], angles.read(-pi / 2, 1))
    before, after = (insert_spider(derivation, port, kind) for port in graph.ports(middle))
    (box,) = rewrite(derivation, hadamard(kind, -1), [before, middle, after], True)
    ends = [graph.links[port][0] for port in graph.ports(box)]
    ends[0] = fuse(derivation, node, ends[0])
    first, second = (graph.boxes[x] for x in ends)
    rewrite(derivation, _EULER[kind], [*ends, box], first=first, second=second)
