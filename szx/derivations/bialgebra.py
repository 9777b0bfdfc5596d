"""Green and red spiders as a bialgebra: the Hopf law, and the numbers that come with it.

Each theorem is a function that proves it once and returns a rule in the size ``n``. Scalars are
written as ``Scalar(x, n)``, which is never worked out, however large ``n`` becomes.
"""

from __future__ import annotations

from collections.abc import Callable

from scalable_props import NoProof, Rule
from scalable_props.caching import remembered
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.planning import tactics
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import at_leg, towards
from scalable_props.rewriting.graph import Graph
from szx import angles
from szx.calculus import ROOT2
from szx.derivations.tactics import (
    drop,
    fuse_all,
    fuse_sides,
    insert_spider,
    is_plain,
    rewrite,
    theorem,
)
from szx.generators import Id, Scalar, X, Z
from szx.rules.examples import n
from szx.rules.spiders import degree

STAR = {"X": "", "Z": "*"}
"""What follows ``c`` and ``s2`` in the name of the axiom whose state has this colour."""


@remembered
def hopf() -> Rule:
    """Two wires between a green and a red spider come off, and leave ``2 ** -n``."""

    def script(goal: Goal) -> None:
        left, graph = goal.left, goal.left.graph
        green, red = at_leg(graph, 0), at_leg(graph, 1)
        # Two more spiders on one of the wires make the square of the rule b.
        insert_spider(left, (insert_spider(left, towards(graph, green, red)[0], "X"), 1), "Z")
        rewrite(left, "b", size=n)
        rewrite(left, "c*", size=n)

    rhs = Scalar(ROOT2**-2, n) @ Z(1, 0, 0, n) >> X(0, 1, 0, n)
    return theorem("Hopf", Z(1, 2, 0, n) >> X(2, 1, 0, n), rhs, script)


@remembered
def pair() -> Rule:
    """``X(0, 1) >> Z(1, 0)`` is ``sqrt(2) ** n``.

    By ``c`` its square is that multiple of it, and by ``s2`` it has an inverse.
    """

    def script(goal: Goal) -> None:
        red, green, *_ = goal.right.use("s2", (), (), True, size=n, alpha=0)
        plain = insert_spider(goal.right, (red, 0), "Z")
        rewrite(goal.right, "c", [red, plain], size=n)
        rewrite(goal.right, "s2", size=n, alpha=0)

    return theorem("pair", X(0, 1, 0, n) >> Z(1, 0, 0, n), Scalar(ROOT2, n), script)


@remembered
def triple() -> Rule:
    """``X(0, 3) >> Z(3, 0)`` is ``sqrt(2) ** -n``."""

    def script(goal: Goal) -> None:
        goal.left.use(pair(), (), (), True, n=n)
        rewrite(goal.left, "s2", size=n, alpha=0)

    return theorem("triple", X(0, 3, 0, n) >> Z(3, 0, 0, n), Scalar(1 / ROOT2, n), script)


@remembered
def dimension() -> Rule:
    """``Z(0, 0)`` is ``2 ** n``: the Hopf law, backward, ties it to a `pair` as a loop."""

    def script(goal: Goal) -> None:
        left, (green,) = goal.left, goal.left.graph.boxes
        red, _ = left.use(pair(), (), (), True, n=n)
        rewrite(left, hopf(), [green, red], True, n=n)
        fuse_all(left)
        rewrite(left, pair(), n=n)

    return theorem("dimension", Z(0, 0, 0, n), Id() @ Scalar(2, n), script)


def remove_pair(derivation: Derivation, node: int) -> None:
    """Turn two one-legged spiders of unlike colours into a number. One may have any phases."""
    graph = derivation.graph
    plain, other = node, graph.links[node, 0][0]
    plain, other = (plain, other) if is_plain(graph.boxes[plain]) else (other, plain)
    box = graph.boxes[other]
    if is_plain(box):
        rewrite(derivation, pair(), [plain, other], n=box.size)
        return
    inverse = derivation.use(triple(), (), (), True, n=box.size)
    alpha = tuple((angles.radians(turns), count) for turns, count in box.data)
    rewrite(derivation, "s2" + STAR[box.kind], [other, plain, *inverse], size=box.size, alpha=alpha)


def copy_state(derivation: Derivation, state: int) -> list[int]:
    """Push a plain one-legged spider through one of the other colour. Returns its copies."""
    graph, box, copies = derivation.graph, derivation.graph.boxes[state], list[int]()
    while degree(other := graph.boxes[node := graph.links[state, 0][0]]) > 1:
        if is_plain(other) and degree(other) == 2:
            drop(derivation, node)
            return [*copies, state]
        first, state = rewrite(derivation, "c" + STAR[box.kind], [state, node], size=box.size)
        copies.append(first)
        if is_plain(other) and degree(other) == 3:
            return [*copies, state]
    remove_pair(derivation, state)
    return copies


def law(goal: Goal) -> None:
    """Prove one law of the bialgebra of ``MATRICES.copy`` and ``MATRICES.add``, at any size.

    Those of one colour hold by fusion. Each of the others is then one rule.
    """
    fuse_sides(goal)
    for side in goal.sides:
        if (move := _interaction(side.graph)) and not goal.is_met:
            move(side)
    if not goal.is_met:
        raise NoProof("This is not one of the laws of the bialgebra of copy and xor.")


def _interaction(graph: Graph) -> Callable[[Derivation], object] | None:
    """The rule for a graph that is one green spider and one red, with a wire or two between."""
    greens, reds = tactics.nodes_of(graph, "Z"), tactics.nodes_of(graph, "X")
    if (len(greens), len(reds)) != (1, 1):
        return None
    green, red = graph.boxes[greens[0]], graph.boxes[reds[0]]
    size = green.size
    match degree(green), degree(red), len(towards(graph, *greens, *reds)):
        case 3, 3, 2:
            return lambda side: tactics.rewrite(side, hopf(), n=size)
        case 3, 3, 1:
            return lambda side: tactics.rewrite(side, "b", backward=True, size=size)
        case 3, 1, 1:
            return lambda side: tactics.rewrite(side, "c", size=size)
        case 1, 3, 1:
            return lambda side: tactics.rewrite(side, "c*", size=size)
        case 1, 1, 1:
            return lambda side: tactics.rewrite(side, pair(), n=size)
    return None
