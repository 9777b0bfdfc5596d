"""Associative boxes: recognising their laws among the rules, and bracketing their trees anew."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from scalable_props.proving.derivation import Derivation
from scalable_props.proving.searching.hypergraphs import Hypergraph, Labels, Node, Space, Tree
from scalable_props.rewriting.graph import Port
from scalable_props.rewriting.laws import Instance

_PRODUCT, _COPRODUCT = Tree(-1, slice(0, -1), False), Tree(0, slice(1, None), False)


@dataclass
class Laws:
    """Why the brackets of a box do not matter, and perhaps not the order of its legs either."""

    tree: Tree
    associativity: Instance
    commutativity: Instance | None = None


def laws_among(labels: Labels, instances: Iterable[Instance]) -> dict[int, Laws]:
    """The laws of each box that these instances make associative, by its label."""
    plain, found, swaps = Space(labels), dict[int, Laws](), dict[int, Instance]()
    for instance in instances:
        if instance.lhs.coefficient != instance.rhs.coefficient:
            continue
        left, right = plain.read(instance.lhs), plain.read(instance.rhs)
        kinds = {label for label, _ in left[1:] + right[1:]}
        if len(kinds) != 1 or len(left) != len(right) or len(left) != len(left[0][1]) - 1:
            continue
        _, registers, starts, _ = labels[kind := kinds.pop()]
        if len(registers) != 3 or len(set(registers)) != 1 or starts[0] == starts[2]:
            continue
        tree = _COPRODUCT if starts[1] else _PRODUCT
        space = Space(labels, None, {kind: tree._replace(commutes=len(left) == 2)})
        flat = space.flat(left), space.flat(right)
        if len(flat[0]) == 2 and len({*map(space.key, flat)}) == 1:
            if plain.key(left) != plain.key(right) and len(left) == 2:
                swaps.setdefault(kind, instance)
            elif plain.key(left) != plain.key(right) and len(left) == 3:
                found.setdefault(kind, Laws(tree, instance))
    for kind in found.keys() & swaps.keys():
        found[kind].tree = found[kind].tree._replace(commutes=True)
        found[kind].commutativity = swaps[kind]
    return found


def rebracket(
    derivation: Derivation,
    space: Space,
    laws: dict[int, Laws],
    target: Hypergraph,
    fixed: Collection[Node],
) -> Hypergraph:
    """Rewrite the trees of a derivation until it has the ``fixed`` nodes of the target.

    Returns the target, with its other trees bracketed as the derivation now has them.
    """
    graph, family = derivation.graph, space.labels.family
    ours, numbers = Space(space.labels).numbered(graph)
    colours, wanted = (_wire_names(space, x) for x in (ours, target))
    names = {
        (number, i): colours[wire]
        for number, (_, wires) in zip(numbers, ours, strict=True)
        for i, wire in enumerate(wires)
        if wire in colours
    }
    result = [node for node in target if family[node[0]] not in laws]
    for kind, each in laws.items():
        nodes = {x[1][each.tree.trunk]: x for x in target if family[x[0]] == kind}
        shaper = _Shaper(derivation, space.labels, kind, each, names, nodes, wanted, fixed)
        for trunk in (wire for wire in nodes if wire in wanted):
            root = next(
                port
                for port, name in names.items()
                if name == wanted[trunk] and port in graph.links and shaper.is_trunk(port)
            )
            shaper.shape(graph.links[root], trunk, [trunk])
        result += shaper.written
    return tuple(result)


def _wire_names(space: Space, nodes: Hypergraph) -> dict[int, int]:
    """A distinct number for each wire outside the trees. Parallel ones may take either's."""
    colours = space.colours(space.flat(nodes))[1]
    return {wire: i for i, wire in enumerate(sorted(colours, key=colours.__getitem__))}


class _Shaper:
    """Rewrites the trees of one box. A subtree is known by the port that faces its trunk."""

    def __init__(
        self,
        derivation: Derivation,
        labels: Labels,
        kind: int,
        laws: Laws,
        names: dict[Port, int],
        nodes: dict[int, Node],
        wanted: dict[int, int],
        fixed: Collection[Node],
    ) -> None:
        self.derivation, self.graph, self.labels = derivation, derivation.graph, labels
        self.kind, self.laws, self.tree, self.names = kind, laws, laws.tree, names
        self.nodes, self.wanted, self.fixed = nodes, wanted, fixed
        self.trunk, self.legs = range(3)[self.tree.trunk], range(3)[self.tree.legs]
        self.written: list[Node] = []

    def is_trunk(self, port: Port) -> bool:
        return port[1] == self.trunk and self.graph.boxes.get(port[0]) == self.labels[self.kind].box

    def shape(self, port: Port, wire: int, parts: Sequence[int]) -> None:
        """Make the subtree at a port the product of these wires of the target, in order."""
        is_fixed = False
        if len(parts) == 1:
            if wire not in self.nodes:
                return
            parts, is_fixed = self.nodes[wire][1][self.tree.legs], self.nodes[wire] in self.fixed
        halves = None if is_fixed else self._as_it_is(port, parts)
        if halves is None:
            halves = parts[:1], parts[1:]
            self._gather(port, self._wanted(parts[0]))
        wires = [half[0] if len(half) == 1 else next(self.labels.wires) for half in halves]
        self.written.append((self.kind, self.tree.ports(wire, wires)))
        for side, half in enumerate(halves):
            self.shape(self._child(port, side), wires[side], half)

    def _as_it_is(self, port: Port, parts: Sequence[int]) -> tuple[Sequence[int], ...] | None:
        """The parts under each leg, unless one of them lies under both."""
        left, first, second = Counter(self._leaves(self._child(port, 0))), [], list[int]()
        for part in parts:
            needs = Counter(self._wanted(part))
            if needs <= left and (self.tree.commutes or not second):
                left -= needs
                first.append(part)
            else:
                second.append(part)
        return None if left else (first, second)

    def _gather(self, port: Port, names: list[int]) -> None:
        """Put just these leaves under the first leg."""
        first, second = (sorted(self._leaves(self._child(port, side))) for side in (0, 1))
        if first == sorted(names):
            return
        if second == sorted(names) and self.tree.commutes:
            return self._swap(port)
        self._pull(port, names[0])
        for name in names[1:]:
            self._pull(self._child(port, 1), name)
            self._rotate(port, 1)

    def _pull(self, port: Port, name: int) -> None:
        """Make a leaf the first leg."""
        if name not in self._leaves(self._child(port, 0)):
            self._swap(port)
        if self.is_trunk(self.graph.links[self._child(port, 0)]):
            self._pull(self._child(port, 0), name)
            self._rotate(port, 0)

    def _swap(self, port: Port) -> None:
        if self.laws.commutativity is None:
            raise LookupError("The legs of this tree keep their order.")
        self._use(self.laws.commutativity, False, [self.graph.links[port][0]])

    def _rotate(self, port: Port, side: int) -> None:
        """Move the brackets away from one leg."""
        instance, nodes = self.laws.associativity, [port, self._child(port, side)]
        for backward, graph in (False, instance.lhs), (True, instance.rhs):
            top, below = graph.boxes
            if is_upturned := graph.links[top, self.trunk][0] == below:
                top, below = below, top
            if graph.links[top, self.legs[side]][0] == below:
                spots = [self.graph.links[x][0] for x in nodes]
                return self._use(instance, backward, spots[::-1] if is_upturned else spots)

    def _use(self, instance: Instance, backward: bool, nodes: list[int]) -> None:
        for node in self.derivation.use(instance.law, nodes, (), backward, **instance.arguments):
            for port in self.graph.ports(node):
                if (name := self.names.get(self.graph.links[port])) is not None:
                    self.names[port] = name

    def _child(self, port: Port, side: int) -> Port:
        return self.graph.links[port][0], self.legs[side]

    def _leaves(self, port: Port) -> list[int]:
        if not self.is_trunk(self.graph.links[port]):
            return [self.names[port]]
        return self._leaves(self._child(port, 0)) + self._leaves(self._child(port, 1))

    def _wanted(self, wire: int) -> list[int]:
        if wire not in self.nodes:
            return [self.wanted[wire]]
        return [x for leg in self.nodes[wire][1][self.tree.legs] for x in self._wanted(leg)]
