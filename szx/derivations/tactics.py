"""Moves on spiders, each of which is a few uses of ``s1``, ``w1``, ``w2`` and ``h``.

A step gives new numbers to the nodes that it rewrites, so each move returns the nodes that it made.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from types import MappingProxyType

import sympy

from scalable_props import Diagram, Rule, then
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.locating.fusion import Fusion
from scalable_props.proving.planning import tactics
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import Script
from scalable_props.rewriting.graph import BOUNDARY, Port
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.steps import Spot, Step
from scalable_props.syntax.boxes import Box
from szx import angles
from szx.angles import Angles
from szx.calculus import SZX
from szx.generators import OTHER, spider
from szx.rules.finders import fusing, self_loop
from szx.rules.spiders import with_legs

_WIRE = {"Z": "W1", "X": "W2"}


def is_plain(box: Box) -> bool:
    """Whether a box is a spider with no phase."""
    return box.kind in OTHER and len(box.data) == 1 and box.data[0][0] == 0


def fuse(derivation: Derivation, node: int, other: int) -> int:
    """Fuse two neighbouring spiders of one colour."""
    arguments, place = fusing(derivation.graph, node, other)
    return derivation.take(Step(SZX.rules["s1"], MappingProxyType(arguments), False, place)).made[0]


def unfuse(
    derivation: Derivation, node: int, ports: Iterable[Port], turns: Angles | None = None
) -> tuple[int, int]:
    """Split a spider in two: one with these legs and ``turns``, or no phase, and one with the rest.

    Each has its legs in order, and then the wire that joins them.
    """
    box = derivation.graph.boxes[node]
    ours = [i for _, i in ports]
    theirs = sorted(set(range(box.n_in + box.n_out)).difference(ours))
    zero = ((sympy.S.Zero, box.size),)
    if turns is None or turns == zero:
        turns, rest = zero, box.data
    else:
        rest = zero if turns == box.data else angles.added(box.data, negated(turns))
    first = with_legs(box.kind, 1, len(ours) + 1, turns)
    second = with_legs(box.kind, 1, len(theirs) + 1, rest)
    spot = Spot(node, (*ours, *theirs))
    part, remainder = derivation.use("s1", [spot], (), True, first=first, second=second, wires=1)
    return part, remainder


def negated(turns: Angles) -> Angles:
    """The opposite phases."""
    return tuple((angles.canonical(-angle), count) for angle, count in turns)


def insert_spider(derivation: Derivation, port: Port, kind: str) -> int:
    """Put a plain spider on the wire at a port. Its own port 0 is on that side."""
    size = derivation.graph.register(port).size
    return tactics.insert(derivation, port, _WIRE[kind], n=size)[0]


def drop(derivation: Derivation, node: int) -> None:
    """Take a plain spider with two legs off its wire."""
    box = derivation.graph.boxes[node]
    derivation.use(_WIRE[box.kind], [node], n=box.size)


def fuse_all(derivation: Derivation, keep_wires: bool = False) -> None:
    """Fuse all spiders, take off their loops, and `drop` what can be, unless ``keep_wires``."""
    graph = derivation.graph
    todo = list(graph.boxes)[::-1]
    while todo:
        node = todo.pop()
        if (box := graph.boxes.get(node)) is None or box.kind not in OTHER:
            continue
        beside = [x for port in graph.ports(node) if (x := graph.links[port][0]) != BOUNDARY]
        if spot := self_loop(graph, node):
            todo += derivation.use("loop", [spot], box=box)
        elif not keep_wires and box.n_in + box.n_out == 2 and is_plain(box):
            drop(derivation, node)
            todo += beside
        elif alike := [x for x in beside if graph.boxes[x].kind == box.kind]:
            todo.append(fuse(derivation, node, alike[0]))


def fuse_sides(goal: Goal) -> None:
    """`fuse_all` on both sides, after which they meet if they were equal up to fusion."""
    for side in goal.sides:
        fuse_all(side)


def recolour(derivation: Derivation, node: int) -> int:
    """Change the colour of a spider. Each leg gains a Hadamard, or loses the one that it had."""
    graph = derivation.graph
    inner, *hadamards = derivation.use("h", [node], (), True, box=graph.boxes[node])
    cancel_hadamards(derivation, hadamards)
    return inner


def cancel_hadamards(derivation: Derivation, nodes: Iterable[int] | None = None) -> None:
    """Cancel each of these Hadamards, or each of all, that has another beside it."""
    for node in tactics.nodes_of(derivation.graph, "H") if nodes is None else nodes:
        if node in derivation.graph.boxes:
            cancel_hadamard(derivation, node)


def cancel_hadamard(derivation: Derivation, node: int) -> list[int] | None:
    """Cancel a Hadamard against one beside it, if there is one. Returns the new nodes."""
    graph = derivation.graph
    for _, i in graph.ports(node):
        other, j = graph.links[node, i]
        if other not in (node, BOUNDARY) and graph.boxes[other].kind == "H":
            spots = Spot(node, (1 - i, i)), Spot(other, (j, 1 - j))
            return derivation.use("HH", spots, n=graph.boxes[node].size)
    return None


class ZXFusion(Fusion):
    """Green and red spiders. A phase goes with the part of a spider that a rule gives one."""

    def part(self, wanted: Box, found: Box) -> Box | None:
        is_alike = found.kind in OTHER and wanted.kind == found.kind
        if not is_alike or is_plain(found) > is_plain(wanted):
            return None
        turns = angles.read(0, found.size) if is_plain(wanted) else found.data
        return spider(found.kind, wanted.n_in, wanted.n_out, turns)

    def unfuse(self, derivation: Derivation, node: int, ports: Sequence[int], box: Box) -> Spot:
        made, _ = unfuse(derivation, node, [(node, i) for i in ports], box.data)
        return Spot(made, tuple(range(len(ports) + 1)))


rewrite = partial(tactics.rewrite_up_to, ZXFusion())
"""Apply a rule among some nodes, or anywhere, after unfusing spiders to suit it."""


def theorem(
    name: str, lhs: Diagram, rhs: Diagram, script: Script, assume: Iterable[Assumption] = ()
) -> Rule:
    """The rule that a script proves. It need only make the sides meet up to fusion."""
    return tactics.proved(lhs, rhs, up_to_fusion(script), assume).lemma(name)


def lifted(name: str, lhs: Diagram, rhs: Diagram, n: sympy.Symbol, script: Script) -> Rule:
    """A `theorem` for every size ``n``, from a script for single wires.

    Phases may hold symbolic columns of bits, and the script then serves for each of their values.
    """
    return tactics.lifted(name, lhs, rhs, n, up_to_fusion(script))


def up_to_fusion(script: Script) -> Script:
    """The script, and then `fuse_sides`."""
    return then(script, fuse_sides)
