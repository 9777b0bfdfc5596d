"""Derived gates: finding the patterns that a calculus draws as one box, and putting that box in."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import networkx as nx

from scalable_props.algebra.sizes import Size, at_most
from scalable_props.drawing.patterns import Pattern, Wiring, patterns_for
from scalable_props.rewriting.coefficient import Coefficient
from scalable_props.rewriting.graph import BOUNDARY, Graph, is_flexible
from scalable_props.rewriting.steps import fits
from scalable_props.syntax.boxes import Big, Box
from scalable_props.syntax.terms import Net, Node
from scalable_props.syntax.theory import Theory, theory_of

_BEAM = 32
"""How many ways of sharing out the boxes are followed at once."""

_EFFORT = 2000
"""How many legs are tried in all, to match a pattern at one box."""


class Folded(NamedTuple):
    """A port graph with its gates as boxes, and what its nodes and wires are in the original."""

    net: Net
    members: list[tuple[int, ...]]
    wires: Sequence[int]


class _Found(NamedTuple):
    pattern: Pattern
    nodes: tuple[int, ...]
    node: Node

    def is_whole(self, net: Net) -> bool:
        """Whether its boxes were written one after another, beside its scalars."""
        first, last = self.nodes[0], self.nodes[-1]
        beside = {net.nodes[i].box for i in (first - 1, last + 1) if 0 <= i < len(net.nodes)}
        return last - first < len(self.nodes) and beside.issuperset(self.pattern.scalars)


def unfolded(net: Net) -> Folded:
    """Every box for itself."""
    return Folded(net, [(i,) for i in range(len(net.nodes))], range(len(net.types)))


def folded(net: Net, theory: Theory, seen: Collection[frozenset[int]] = ()) -> Folded:
    """The same arrow, scalar included, with as many boxes as possible inside gates.

    The sets of nodes that were ``seen`` as gates in the picture before are gates again.
    """
    if not any(look.pattern is not None for look in getattr(theory, "looks", {}).values()):
        return unfolded(net)
    wiring, purse = Wiring.of(net), _Purse(net, theory)
    if not (found := list(_candidates(wiring, theory))):
        return unfolded(net)
    again = [x for x in found if frozenset(x.nodes) in seen]
    busy = {node for gate in again for node in gate.nodes}
    found = [x for x in found if busy.isdisjoint(x.nodes) and purse.allows(x.pattern)]
    taken: dict[int, _Found] = {}
    flow = nx.DiGraph((a[0], b[0]) for a, b in wiring.arrows if BOUNDARY not in (a[0], b[0]))
    flow.add_nodes_from(range(len(net.nodes)))
    members = dict(enumerate(unfolded(net).members))
    # Those that are the least likely to be there by chance have the first call on the scalars.
    chosen = sorted(_packed(found, net), key=lambda x: (not x.is_whole(net), x.pattern.is_slight))
    for gate in again + chosen:
        if purse.allows(gate.pattern, gate.nodes[0] in busy) and _contract(flow, gate.nodes):
            scalars = purse.pay(gate.pattern, gate.nodes)
            for node in (*gate.nodes, *scalars):
                del members[node]
            taken[gate.nodes[0]], members[gate.nodes[0]] = gate, (*gate.nodes, *scalars)
    if not taken:
        return unfolded(net)
    spent, change = purse.change()
    order = [
        x for x in nx.lexicographical_topological_sort(flow) if x in members and x not in spent
    ]
    nodes = [taken[x].node if x in taken else net.nodes[x] for x in order]
    nodes += [Node(box, (), ()) for box in change]
    return _renumbered(net, nodes, [*map(members.__getitem__, order), *[spent] * len(change)])


class _Purse:
    """The boxes without wires, out of which each gate takes its own."""

    def __init__(self, net: Net, theory: Theory) -> None:
        self.theory, self.owed = theory, Coefficient()
        self.boxes = {i: x.box for i, x in enumerate(net.nodes) if not (x.inputs or x.outputs)}
        self.numbers = {i for i, x in self.boxes.items() if _number(x) is not None}
        self.total = self._product(self.numbers)

    def _product(self, nodes: set[int]) -> Coefficient:
        return Coefficient().times(x for i in sorted(nodes) for x in self.boxes[i].data)

    def allows(self, pattern: Pattern, is_wanted: bool = False) -> bool:
        """A number that is not there can be made up for, but a slight gate is not worth that."""
        if not Counter(pattern.scalars) - Counter(self.boxes.values()):
            return True
        if (price := _price(pattern)) is None:
            return False
        pairs = [(n, self.total.powers.get(base, 0)) for base, n in price.powers.items()]
        return is_wanted or not pattern.is_slight or all(_is_part(*pair) for pair in pairs)

    def pay(self, pattern: Pattern, near: Sequence[int]) -> list[int]:
        """Take the scalars of a gate, and return the nodes that go with it whole."""
        nodes = []
        for box in pattern.scalars:
            value = _number(box)
            if equal := [i for i, x in self.boxes.items() if x == box]:
                nodes.append(min(equal, key=lambda i: abs(i - near[0])))
                del self.boxes[nodes[-1]]
            elif value is not None:
                self.owed = self.owed.times(value.powers.items())
            if value is not None and value.is_invertible:
                self.total = self.total.replace(value, Coefficient())
        return nodes

    def change(self) -> tuple[tuple[int, ...], list[Box]]:
        """The numbers that were broken into, and what is left of them."""
        if not self.owed.powers:
            return (), []
        spent, theory = self.numbers & self.boxes.keys(), self.theory
        rest = self._product(spent).replace(self.owed, Coefficient())
        assert (scalar := theory.prop.scalar) is not None
        runs = [(theory.prop.generator(scalar(x)), n) for x, n in rest.numbers()]
        return tuple(sorted(spent)), [Big(theory, [run]) for run in runs]


@lru_cache(maxsize=1024)
def _number(box: Box) -> Coefficient | None:
    graph = Graph.of(box)
    return None if graph.boxes else graph.coefficient


def _price(pattern: Pattern) -> Coefficient | None:
    """The product of its scalars, if they are numbers that one can divide by."""
    if any(_number(box) is None for box in pattern.scalars):
        return None
    price = Coefficient().times(x for box in pattern.scalars for x in box.data)
    return price if price.is_invertible else None


def _is_part(part: Size, whole: Size) -> bool:
    return at_most(0, part) and at_most(part, whole) or at_most(part, 0) and at_most(whole, part)


def _candidates(host: Wiring, theory: Theory) -> Iterator[_Found]:
    seen = set()
    for node, (box, _, _) in enumerate(host.net.nodes):
        if not isinstance(box, Big) or not box.n_in + box.n_out:
            continue
        kind, around = host.outline(node)
        for pattern in patterns_for(theory, box.n_in, box.n_out, box.size):
            if pattern.outline[0] != kind or not pattern.outline[1] <= around:
                continue
            for found in _matches(pattern, host, node):
                if found.nodes not in seen:
                    seen.add(found.nodes)
                    yield found


def _matches(pattern: Pattern, host: Wiring, anchor: int) -> Iterator[_Found]:
    """The places of a pattern that have its core here. Legs that commute may be in any order."""
    own, theory = pattern.wiring, theory_of(pattern.gate)

    def is_alike(ours: int, theirs: int) -> bool:
        box, found = own.net.nodes[ours].box, host.net.nodes[theirs].box
        return fits(theory, box, found, tuple(range(box.n_in + box.n_out)))

    if not is_alike(pattern.core, anchor):
        return
    stack: list[tuple[dict[int, int], dict[tuple[int, int], tuple[int, int]], int]]
    stack, effort = [({pattern.core: anchor}, {}, 0)], _EFFORT + 2 * len(pattern.legs)
    while stack and (effort := effort - 1):
        nodes, image, done = stack.pop()
        while done < len(pattern.legs) and pattern.legs[done] in image:
            done += 1
        if done == len(pattern.legs):
            wires = tuple(host.wires[image[own.links[BOUNDARY, i]]] for i in range(pattern.n_legs))
            gate, n_in = pattern.gate, pattern.gate.n_in
            if len(set(wires)) == len(wires):
                node = Node(gate, wires[:n_in], wires[n_in:])
                yield _Found(pattern, tuple(sorted(nodes.values())), node)
            continue
        port, used, ways = pattern.legs[done], set(image.values()), []
        other, at = own.links[port], nodes[port[0]]
        is_free = is_flexible(theory, own.net.nodes[port[0]].box)
        for leg in host.ports(at) if is_free else [(at, port[1])]:
            end = host.links[leg]
            if leg in used or host.register(leg) != own.register(port):
                continue
            if other[0] == BOUNDARY:
                if host.is_source(leg) == own.is_source(port):
                    ways.append((nodes, {**image, port: leg}, done))
            elif end[0] != BOUNDARY and end not in used and end != leg:
                is_known = other[0] in nodes
                is_there = nodes[other[0]] == end[0] if is_known else end[0] not in nodes.values()
                may_permute = is_flexible(theory, own.net.nodes[other[0]].box)
                if is_there and (may_permute or end[1] == other[1]) and is_alike(other[0], end[0]):
                    ways.append(
                        ({**nodes, other[0]: end[0]}, {**image, port: leg, other: end}, done)
                    )
            if ways and other[0] == BOUNDARY:  # Inner wires come first, so any such leg will do.
                break
        if port in pattern.alike:  # Of legs that the gate cannot tell apart, one order is enough.
            side = [x for x in ways if host.is_source(x[1][port]) == own.is_source(port)]
            ways = side[:1]
        stack += ways[::-1]


def _packed(found: list[_Found], net: Net) -> list[_Found]:
    """Gates that share no box and hold the most. One that was written as a whole is preferred."""
    best: dict[frozenset[int], tuple[int, tuple[_Found, ...]]] = {frozenset(): (0, ())}
    for gate in sorted(found, key=lambda x: x.nodes):
        first = gate.nodes[0]
        worth = 4 * len(gate.nodes) + 3 * gate.is_whole(net) - 2 * gate.pattern.is_slight - 1
        ways = list(best.items())
        ways += [
            (used.union(gate.nodes), (total + worth, (*gates, gate)))
            for used, (total, gates) in best.items()
            if used.isdisjoint(gate.nodes)
        ]
        best = {}
        for used, way in sorted(ways, key=lambda x: -x[1][0]):
            if len(best) < _BEAM:
                best.setdefault(frozenset(x for x in used if x >= first), way)
    return list(next(iter(best.values()))[1])


def _contract(flow: nx.DiGraph, nodes: tuple[int, ...]) -> bool:
    """Make the nodes one, unless a path leaves them and comes back."""
    before = {x for node in nodes for x in flow.pred[node]}.difference(nodes)
    after = {x for node in nodes for x in flow.succ[node]}.difference(nodes)
    if any(before.intersection(layer) for layer in nx.bfs_layers(flow, list(after))):
        return False
    flow.remove_nodes_from(nodes[1:])
    flow.add_edges_from([*((x, nodes[0]) for x in before), *((nodes[0], x) for x in after)])
    return True


def _renumbered(net: Net, nodes: list[Node], members: list[tuple[int, ...]]) -> Folded:
    wires = [*range(net.n_inputs), *(wire for node in nodes for wire in node.outputs)]
    new = {wire: i for i, wire in enumerate(wires)}.__getitem__
    nodes = [Node(box, tuple(map(new, ins)), tuple(map(new, outs))) for box, ins, outs in nodes]
    types, outputs = [net.types[x] for x in wires], tuple(map(new, net.outputs))
    return Folded(Net(nodes, types, net.n_inputs, outputs), members, wires)
