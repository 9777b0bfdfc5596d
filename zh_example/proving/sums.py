"""A diagram as a sum over bits of a sign, and the steps that bring a diagram to that form.

Each spider is a bit, or a register of them. Each H-box with the label -1 is a monomial, and the
sign is -1 to the power of their sum. Any other box, like the boundary, names the bits at its legs.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

from scalable_props import Derivation, Diagram, Graph, rewrite
from zh_example.derivations import cancellation, idempotence
from zh_example.moves import (
    Port,
    bundle,
    cancel_hadamards,
    fuse,
    insert,
    is_sign,
    kind,
    unfuse,
)

Monomial = frozenset[int]
Polynomial = frozenset[Monomial]

MATRIX_KINDS = "Matrix", "Parity"
INPUT, RESULT, OUTPUT, ARGUMENT = range(4)
"""What may name a bit. Later ones are expressed in earlier ones. A matrix has an argument and a
result, and an H-box with another label than -1 has an argument."""

_text = lru_cache(maxsize=1024)(repr)


def tidy(side: Derivation) -> None:
    """Fuse the spiders, put one on every other wire, and leave no monomial or factor repeated."""
    graph = side.graph
    while True:
        for node in list(graph.boxes):
            if kind(graph, node) == "Z":
                absorb(side, node)
        if any(kind(graph, x) == kind(graph, y) == "Z" for (x, _), (y, _) in graph.links.items()):
            continue
        for port in list(graph.links):
            if port in graph.links and _is_bare(graph, port) and _is_bare(graph, graph.links[port]):
                insert(side, port, "id")
        if not _drop_repeats(side):
            break
    for node, box in list(graph.boxes.items()):
        if box.kind == "wire":
            side.use("circle", [node], size=graph.register((node, 0)).size)
        elif box.kind == "Z" and not graph.ports(node):
            side.use("two", [node], size=box.size)
        elif box.kind == "HBox" and not graph.ports(node):
            side.use("scalar", [node], size=box.size, a=box.data)


def absorb(side: Derivation, node: int) -> None:
    """Take a loop off a spider, or fuse it with a neighbour, if it has either."""
    graph = side.graph
    for port in graph.ports(node):
        if (other := graph.links[port][0]) == node:
            rewrite(side, "loop", [node], box=graph.boxes[node])
            return
        if kind(graph, other) == "Z":
            fuse(side, port)
            return


def _is_bare(graph: Graph, port: Port) -> bool:
    return kind(graph, port[0]) not in ("Z", "wire") and port != _whole(graph, port[0])


def _whole(graph: Graph, node: int) -> Port | None:
    """The port of a divider or gatherer that holds the whole register."""
    if kind(graph, node) not in ("Divide", "Gather"):
        return None
    return graph.ports(node)[0 if kind(graph, node) == "Divide" else -1]


def _drop_repeats(side: Derivation) -> bool:
    """Use ``x x = x`` and ``m + m = 0`` where they apply. Returns whether that was anywhere."""
    graph, count, seen = side.graph, len(side.steps), dict[Monomial, int]()
    squares, doubles = list[int](), list[tuple[int, int]]()
    for node in (x for x in graph.boxes if is_sign(graph, x)):
        monomial = frozenset(graph.links[port][0] for port in graph.ports(node))
        if len(monomial) < len(graph.ports(node)):
            squares.append(node)
        elif monomial in seen:
            doubles.append((seen.pop(monomial), node))
        elif monomial:
            seen[monomial] = node
    for first, second in doubles:
        theirs = dict(graph.links[port] for port in graph.ports(second))
        ends = [graph.links[port] for port in graph.ports(first)]
        copies = [bundle(side, x, [i, theirs[x]])[1] for x, i in ends]
        rule, size = cancellation(len(ends)), graph.boxes[first].size
        rewrite(side, rule, [*copies, first, second], n=size)
    for node in squares:
        _drop_square(side, node)
    return len(side.steps) > count


def _drop_square(side: Derivation, node: int) -> None:
    graph, size = side.graph, side.graph.boxes[node].size
    ends = sorted((graph.links[port], port[1]) for port in graph.ports(node))
    ((bit, i), first), ((_, j), second) = next(
        (x, y) for x, y in zip(ends, ends[1:], strict=False) if x[0][0] == y[0][0]
    )
    _, copy = bundle(side, bit, [i, j])
    _, hadamard, square = unfuse(side, node, [first, second])
    rewrite(side, idempotence(), [copy, square], n=size)
    cancel_hadamards(side, (hadamard, 1))


class Definition(NamedTuple):
    """The sum over ``guard`` makes a named bit equal to ``value``."""

    guard: int
    value: Polynomial


class SumOverBits:
    """A tidy graph, read as a sum over a bit for each spider. Any step outdates it."""

    def __init__(self, side: Derivation) -> None:
        self.side, self.graph = side, side.graph
        graph = side.graph
        self.signs: dict[Monomial, int] = {}
        """The node of each monomial."""
        self.factors: dict[int, set[Monomial]] = defaultdict(set)
        """For each bit, the polynomial that it multiplies."""
        self.names: dict[int, list[Port]] = defaultdict(list)
        """For each bit that is named, the ports that name it."""
        for node in graph.boxes:
            if is_sign(graph, node):
                monomial = frozenset(graph.links[port][0] for port in graph.ports(node))
                self.signs[monomial] = node
                for bit in monomial:
                    self.factors[bit].add(monomial - {bit})
        signs = set(self.signs.values())
        for port, (bit, _) in graph.links.items():
            if port[0] not in signs and kind(graph, bit) == "Z":
                self.names[bit].append(port)
        self.names = dict(self.names)
        self.summed = [bit for bit in self.factors if bit not in self.names]
        """The bits that only signs depend on."""

    def role(self, port: Port) -> tuple[int, str, int, int]:
        """How a port names its bit, and a key that orders such ports alike in equal diagrams."""
        graph, (node, leg), part = self.graph, port, 0
        if (whole := _whole(graph, node)) and graph.links[whole][0] not in graph.boxes:
            (node, leg), part = graph.links[whole], leg
        if node not in graph.boxes:
            return INPUT if leg < graph.n_in else OUTPUT, "", leg, part
        box = graph.boxes[node]
        if box.kind == "HBox" or box.kind in MATRIX_KINDS and leg == box.is_dagger:
            return ARGUMENT, "", 0, 0
        return RESULT, _text(box), 0 if box.kind in MATRIX_KINDS else leg, node

    @cached_property
    def roles(self) -> dict[int, tuple[int, str, int, int]]:
        """The earliest role of each named bit."""
        return {bit: min(map(self.role, ports)) for bit, ports in self.names.items()}

    @cached_property
    def ranks(self) -> dict[int, int]:
        """The order of the named bits. An argument follows the bits that it is defined by."""
        order = sorted(self.roles, key=self.roles.__getitem__)
        ranks = {bit: i for i, bit in enumerate(x for x in order if self.roles[x][0] != ARGUMENT)}
        waiting = order[len(ranks) :]

        def use(bit: int) -> tuple[int, int]:
            return max(map(len, self.factors[bit]), default=0), len(self.factors[bit])

        while waiting:
            ready = [x for x in waiting if any(self._definitions(x, ranks))]
            for bit in ready or [max(waiting, key=use)]:
                ranks[bit] = len(ranks)
                waiting.remove(bit)
        return ranks

    def _definitions(self, bit: int, earlier: Container[int]) -> Iterator[Definition]:
        for guard, *rest in filter(None, self.factors[bit]):
            if not rest and guard not in self.names:
                value = frozenset(self.factors[guard]) - {frozenset([bit])}
                if all(x in earlier or x not in self.names for each in value for x in each):
                    yield Definition(guard, value)

    def definition(self, bit: int) -> Definition | None:
        """What a named bit is, in terms of earlier and summed ones."""
        earlier = {x for x, rank in self.ranks.items() if rank < self.ranks[bit]}
        return next(self._definitions(bit, earlier), None)

    def arguments(self, *kinds: str) -> Iterator[tuple[int, Port, Diagram]]:
        """Each bit that is the argument of a box of these kinds, with the port and the box."""
        for bit, ports in self.names.items():
            for port in ports:
                if kind(self.graph, port[0]) in kinds and self.role(port)[0] == ARGUMENT:
                    yield bit, port, self.graph.boxes[port[0]]
