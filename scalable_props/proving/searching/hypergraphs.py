"""Diagrams as tuples of integers, which are quick to rewrite and to hash. None of it is trusted.

A hypergraph lists nodes: a label, and the wire at each port. Its first node is the boundary. Where
DisCoPy's structure is taken for wiring, a wire may have any number of ends. Where a product is
associative, a whole tree of products is one node with many legs.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import count
from operator import mul
from typing import NamedTuple

from scalable_props.proving.searching.spelling import cup
from scalable_props.rewriting.coherence import SNAKE, SPIDER, is_structure, loop_of, upright
from scalable_props.rewriting.graph import BOUNDARY, Graph, Point, Port
from scalable_props.syntax.boxes import Big, Box
from scalable_props.syntax.registers import Register
from scalable_props.syntax.theory import Theory

Node = tuple[int, tuple[int, ...]]
Hypergraph = tuple[Node, ...]
Context = Hypergraph
"""A hypergraph whose last node is a hole."""


class Label(NamedTuple):
    """What a node is. ``starts`` says at which ports a wire starts."""

    box: Box | None
    registers: tuple[Register, ...]
    starts: tuple[bool, ...]
    boxes: int


class Labels(list[Label]):
    """The labels of one search, by number. Trees of one product share its ``family``."""

    def __init__(self, theory: Theory) -> None:
        self.theory, self.family, self.wires = theory, list[int](), count()
        self.weight = list[int]()
        self._numbers: dict[Hashable, int] = {}

    def _number(self, key: Hashable, label: Label, family: int | None = None) -> int:
        if key not in self._numbers:
            self._numbers[key] = len(self)
            self.family.append(len(self) if family is None else family)
            self.weight.append(label.boxes * max(1, len(label.starts) if family is None else 3))
            self.append(label)
        return self._numbers[key]

    def of(self, box: Box) -> int:
        """The label of a box."""
        starts = (False,) * box.n_in + (True,) * box.n_out
        return self._number(box, Label(box, box.sources + box.targets, starts, 1))

    def loop(self, box: Big) -> int:
        """The label of a closed component that holds this structure box."""
        return self._number(("loop", loop_of(box)), Label(box, (), (), 1))

    def ends(self, registers: tuple[Register, ...], n_in: int, is_hole: bool = False) -> int:
        """The label of a boundary, or of a hole that a diagram with this boundary fits."""
        starts = tuple((i < n_in) != is_hole for i in range(len(registers)))
        return self._number((is_hole, registers, n_in), Label(None, registers, starts, 0))

    def hole(self, boundary: int) -> int:
        """The label of the hole for a boundary."""
        return self.ends(self[boundary].registers, sum(self[boundary].starts), True)

    def tree(self, family: int, n_legs: int) -> int:
        """The label of a tree of products, or of coproducts."""
        if n_legs == 2:
            return family
        if (known := self._numbers.get((family, n_legs))) is not None:
            return known
        box, registers, (first, middle, last), _ = self[family]
        starts = (first, *[middle] * (n_legs - 1), last)
        label = Label(box, registers[:1] * (n_legs + 1), starts, n_legs - 1)
        return self._number((family, n_legs), label, family)


class Tree(NamedTuple):
    """Which ports of an associative box are its trunk and its legs, and whether those commute."""

    trunk: int
    legs: slice
    commutes: bool

    def ports(self, trunk: int, legs: Iterable[int]) -> tuple[int, ...]:
        """The wires of a node, in the order of its ports."""
        return (*legs, trunk) if self.trunk else (trunk, *legs)


class Space:
    """Hypergraphs up to a ``law`` of DisCoPy's structure, or up to the laws of some ``trees``."""

    def __init__(
        self, labels: Labels, law: str | None = None, trees: Mapping[int, Tree] | None = None
    ) -> None:
        self.labels, self.law, self.trees = labels, law, trees or {}
        self.is_acyclic = law not in (SNAKE, SPIDER)
        self._roles: dict[int, tuple[int, ...]] = {}

    def read(self, graph: Graph) -> Hypergraph:
        """The hypergraph of a port graph, without its scalar."""
        return self.flat(self.numbered(graph)[0])

    def numbered(self, graph: Graph) -> tuple[Hypergraph, list[int]]:
        """`read`, with trees left as they are, and the graph's number for each node but loops."""
        labels, wire = self.labels, dict[Port, int]()
        wiring = {
            node: box
            for node, box in graph.boxes.items()
            if isinstance(box, Point) or is_structure(self.law, box)
        }
        unseen = set(wiring)

        def spread(stack: list[Port]) -> None:
            name = next(labels.wires)
            while stack:
                port = stack.pop()
                wire[port] = wire[other := graph.links[port]] = name
                if other[0] in unseen:
                    unseen.remove(other[0])
                    stack += graph.ports(other[0])

        numbers = [BOUNDARY, *(node for node in graph.boxes if node not in wiring)]
        nodes = []
        for node in numbers:
            for port in graph.ports(node):
                if port not in wire:
                    spread([port])
            box = graph.boxes.get(node)
            wires = tuple(wire[port] for port in graph.ports(node))
            if box is None:
                nodes.append((labels.ends(graph.boundary, graph.n_in), wires))
            else:
                seen = upright(self.law, box)
                nodes.append((labels.of(seen), wires if seen is box else wires[::-1]))
        for node, box in wiring.items():
            if node in unseen and isinstance(box, Big):
                spread(graph.ports(node))
                nodes.append((labels.loop(box), ()))
        return tuple(nodes), numbers

    def weight(self, nodes: Hypergraph) -> int:
        """The number of legs of all the boxes. It is what a search tries to bring down."""
        weight = self.labels.weight
        return sum([weight[label] for label, _ in nodes])

    def census(self, nodes: Hypergraph) -> dict[int, int]:
        """The number of boxes of each family."""
        found: dict[int, int] = {}
        labels, family = self.labels, self.labels.family
        for label, _ in nodes[1:]:
            found[family[label]] = found.get(family[label], 0) + labels[label].boxes
        return found

    def glued(self, context: Context, side: Hypergraph) -> tuple[Hypergraph, tuple[int, ...]]:
        """The nodes of the context and then those of the side, and the wires where they meet."""
        name: dict[int, int] = defaultdict(self.labels.wires.__next__)
        hole, merged = context[-1][1], dict[int, int]()
        for own, wire in zip(side[0][1], hole, strict=True):
            if (first := name.setdefault(own, wire)) != wire:
                old, new = merged.get(wire, wire), merged.get(first, first)
                merged = {x: new if y == old else y for x, y in merged.items()} | {old: new}
        rename = name.__getitem__
        nodes = context[:-1] + tuple([(x, tuple(map(rename, wires))) for x, wires in side[1:]])
        if merged:
            nodes = tuple([(x, tuple(map(merged.get, wires, wires))) for x, wires in nodes])
            hole = tuple(map(merged.get, hole, hole))
        return nodes, hole

    def plug(self, context: Context, side: Hypergraph) -> Hypergraph:
        """The context with a side in its hole. If that is a context too, so is the result."""
        nodes, hole = self.glued(context, side)
        if self.is_acyclic:
            return self.flat(nodes)
        used = {wire for _, wires in nodes for wire in wires}
        registers = self.labels[context[-1][0]].registers
        closed = {x: y for x, y in zip(hole, registers, strict=True) if x not in used}
        loops = [(self.labels.loop(cup(x)), ()) for x in closed.values()]
        return (nodes[0], *loops, *nodes[1:])

    def flat(self, nodes: Hypergraph) -> Hypergraph:
        """The hypergraph with each tree as one node."""
        if not (trees := self.trees):
            return nodes
        family = self.labels.family
        legs = {
            (kind, wires[tree.trunk]): wires[tree.legs]
            for label, wires in nodes
            if (tree := trees.get(kind := family[label]))
        }
        inner = {(kind, x) for (kind, _), wires in legs.items() for x in wires if (kind, x) in legs}
        if not inner:
            return nodes
        result = []
        for node in nodes:
            if not (tree := trees.get(kind := family[node[0]])):
                result.append(node)
            elif (kind, trunk := node[1][tree.trunk]) not in inner:
                leaves, stack = [], [trunk]
                while stack:
                    if below := legs.get((kind, wire := stack.pop())):
                        stack += below[::-1]
                    else:
                        leaves.append(wire)
                result.append((self.labels.tree(kind, len(leaves)), tree.ports(trunk, leaves)))
        return tuple(result)

    def colours(self, nodes: Hypergraph) -> tuple[list[int], dict[int, int]]:
        """A number for each node, all distinct, and for each wire. Isomorphisms keep them.

        Nodes take in their neighbours' numbers until that tells no more apart. Then one of those
        that are still alike is singled out, and so on.
        """
        known = self._roles
        rows = [(wires, known.get(label) or self._role(label)) for label, wires in nodes]
        found, before = [roles[-1] for _, roles in rows], 0
        while True:
            wire: dict[int, int] = {}
            get = wire.get
            for colour, (wires, roles) in zip(found, rows):  # noqa: B905  It is the inner loop.
                for name, role in zip(wires, roles):  # noqa: B905
                    wire[name] = get(name, 0) + colour * role
            if (distinct := len(set(found))) == len(found):
                return found, wire
            if distinct == before:
                alike = min(x for x, times in Counter(found).items() if times > 1)
                found[found.index(alike)] = hash((alike, distinct))
                continue
            before, at = distinct, wire.__getitem__
            found = [
                hash((colour, sum(map(mul, map(at, wires), roles))))
                for colour, (wires, roles) in zip(found, rows)  # noqa: B905
            ]

    def _role(self, label: int) -> tuple[int, ...]:
        """An arbitrary number for each port, the same for legs that commute; then its own."""
        ports = list(range(len(self.labels[label].starts)))
        if (tree := self.trees.get(self.labels.family[label])) and tree.commutes:
            ports[tree.legs] = [1] * (len(ports) - 1)
        self._roles[label] = tuple(pow(5, 99 + 1009 * label + i, 2**30 - 35) ^ label for i in ports)
        self._roles[label] += (hash((label, 0, label)),)
        return self._roles[label]

    def key(self, nodes: Hypergraph) -> int:
        """A hash that isomorphic hypergraphs share, and others do not but by rare chance."""
        found, wires = self.colours(nodes)
        return hash((sum(found), *sorted(wires.values())))

    def correspondence(self, ours: Hypergraph, theirs: Hypergraph) -> list[int]:
        """Where each of our nodes is in an isomorphic hypergraph. `KeyError` if it is not."""
        index = {colour: i for i, colour in enumerate(self.colours(theirs)[0])}
        return [index[colour] for colour in self.colours(ours)[0]]

    def has_cycle(self, nodes: Sequence[Node], start: int = -1) -> bool:
        """Whether a path leads from a node back to it."""
        labels, after = self.labels, defaultdict[int, list[int]](list)
        for i, (label, wires) in enumerate(nodes):
            for wire, starts in zip(wires, labels[label].starts):  # noqa: B905
                if i and not starts:
                    after[wire].append(i)
        stack, seen = [start := start % len(nodes)], set()
        while stack:
            label, wires = nodes[stack.pop()]
            for wire, starts in zip(wires, labels[label].starts):  # noqa: B905
                for i in after.get(wire, ()) if starts else ():
                    if i == start:
                        return True
                    if i not in seen:
                        seen.add(i)
                        stack.append(i)
        return False
