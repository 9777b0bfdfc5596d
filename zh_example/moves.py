"""Single uses of ZH's axioms at given nodes, from which the lemmas and the strategy are built."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from scalable_props import Big, Derivation, Diagram, Goal, Graph, Proof, Rule, Size, Spot
from zh_example.calculus import ZH
from zh_example.generators import HBox, Z

Port: TypeAlias = tuple[int, int]
"""A node and one of its legs. The boundary is a node that has no box."""


@lru_cache(maxsize=1024)
def spider(n_in: int, n_out: int, size: Size) -> Big:
    """A Z spider."""
    return Z(n_in, n_out, size)


@lru_cache(maxsize=1024)
def sign(n_in: int, n_out: int, size: Size) -> Big:
    """An H-box with the label -1."""
    return HBox(n_in, n_out, size=size)


def kind(graph: Graph, node: int) -> str | None:
    """The kind of the box at a node, or ``None`` for the boundary."""
    return graph.boxes[node].kind if node in graph.boxes else None


def is_sign(graph: Graph, node: int) -> bool:
    """Whether a node is an H-box with the label -1."""
    return kind(graph, node) == "HBox" and (box := graph.boxes[node]).data == ((-1, box.size),)


def others(graph: Graph, node: int, *legs: int) -> list[int]:
    """The legs of a node apart from these."""
    return [i for _, i in graph.ports(node) if i not in legs]


def across(graph: Graph, port: Port) -> Port:
    """Where a wire arrives once it has gone from a port through a node with two legs."""
    node, leg = graph.links[port]
    return graph.links[node, 1 - leg]


def proved(lhs: Diagram, rhs: Diagram, script: Callable[[Goal], object]) -> Proof:
    """The proof that a script gives, by rewriting the two sides until they meet."""
    script(goal := Goal.of(lhs, rhs))
    return Proof.reaching(goal).justified()


def use_first(side: Derivation, rule: Rule | str) -> bool:
    """Use a rule at its first match, if it has one."""
    rule = ZH.rules[rule] if isinstance(rule, str) else rule
    for step, _ in rule.steps(side.graph, False, {}, side.assumptions):
        side.take(step)
        return True
    return False


def insert(side: Derivation, port: Port, name: str) -> int:
    """Put a spider (``id``) or two Hadamard boxes (``HS2``) at a port. Returns the nearest."""
    side.use(name, cuts=[port], backward=True, size=side.graph.register(port).size)
    return side.graph.links[port][0]


def remove(side: Derivation, node: int) -> None:
    """Take out a spider with two legs."""
    side.use("id", [node], size=side.graph.boxes[node].size)


def cancel_hadamards(side: Derivation, port: Port) -> None:
    """Take out the Hadamard box that has this port, and the one that it leads to."""
    (node, i), (other, j) = port, side.graph.links[port]
    spots = Spot(node, (1 - i, i)), Spot(other, (j, 1 - j))
    side.use("HS2", spots, size=side.graph.boxes[node].size)


def fuse(side: Derivation, port: Port) -> None:
    """Fuse the spiders at the two ends of a wire."""
    graph, (node, i), (other, j) = side.graph, port, side.graph.links[port]
    left, right, size = others(graph, node, i), others(graph, other, j), graph.boxes[node].size
    first, second = spider(len(left), 1, size), spider(1, len(right), size)
    side.use("ZS1", [Spot(node, (*left, i)), Spot(other, (j, *right))], first=first, second=second)


def tap(side: Derivation, port: Port) -> int:
    """Copy the wire at a port and discard the copy. Returns the spider that discards it."""
    size = side.graph.register(port).size
    first, second = spider(2, 1, size), spider(1, 0, size)
    return side.use("ZS1", cuts=[port], backward=True, first=first, second=second)[1]


def bundle(side: Derivation, node: int, legs: Sequence[int]) -> tuple[int, int]:
    """Move some legs of a spider to a new one. Returns what is left of it, and the new one."""
    graph, rest = side.graph, others(side.graph, node, *legs)
    if not rest and len(legs) == 2:  # The rule's fused side would be a cap, which is a bare wire.
        discard = tap(side, (node, 0))
        remove(side, node)
        return discard, graph.links[discard, 0][0]
    size = graph.boxes[node].size
    first, second = spider(len(rest), 1, size), spider(1, len(legs), size)
    old, new = side.use("ZS1", [Spot(node, (*rest, *legs))], (), True, first=first, second=second)
    return old, new


def unfuse(side: Derivation, node: int, legs: Sequence[int]) -> list[int]:
    """Move some legs of an H-box to a new one. Returns the rest, a Hadamard box and the new one."""
    box, rest = side.graph.boxes[node], others(side.graph, node, *legs)
    first, second = HBox(len(rest), 1, box.data[0][0], box.size), sign(1, len(legs), box.size)
    return side.use("HS1", [Spot(node, (*rest, *legs))], (), True, first=first, second=second)


class Chain(NamedTuple):
    """Two nodes with a Hadamard box between them, each with its ports in that direction."""

    first: Spot
    middle: Spot
    second: Spot

    @classmethod
    def through(cls, graph: Graph, port: Port) -> Chain:
        """The chain that enters its Hadamard box at this port."""
        node, leg = port
        (x, i), (y, j) = graph.links[port], graph.links[node, 1 - leg]
        first, second = Spot(x, (*others(graph, x, i), i)), Spot(y, (j, *others(graph, y, j)))
        return cls(first, Spot(node, (leg, 1 - leg)), second)

    def use(self, side: Derivation, name: str, fringe: Sequence[Spot] = ()) -> None:
        """Apply one of the rules whose left side starts with a chain."""
        first, second = (side.graph.boxes[x.node] for x in (self.first, self.second))
        side.use(name, [*self, *fringe], first=first, second=second)


def push(side: Derivation, chain: Chain, is_grey: bool = False) -> None:
    """Copy the first node of a chain through the spider that is its second.

    Unless each leg has a Hadamard box already, two are put on it to make the spider grey.
    """
    graph, (node, (_, *legs)), fringe = side.graph, chain.second, []
    for leg in legs:
        if not is_grey:
            insert(side, (node, leg), "HS2")
        near, port = graph.links[node, leg]
        fringe.append(Spot(near, (port, 1 - port)))
    chain.use(side, "BA1" if kind(graph, chain.first.node) == "Z" else "BA2", fringe)
