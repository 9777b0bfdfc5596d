"""Turning hops between hypergraphs into steps that the kernel checks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from types import MappingProxyType

from scalable_props.errors import NoProof
from scalable_props.proving.derivation import Derivation, rule_named, straight
from scalable_props.proving.locating.matching import isomorphism
from scalable_props.proving.reading_back import to_diagram
from scalable_props.proving.searching import spelling
from scalable_props.proving.searching.contexts import Pattern
from scalable_props.proving.searching.hypergraphs import Context, Hypergraph, Node, Space
from scalable_props.proving.searching.instances import Hop
from scalable_props.proving.searching.trees import Laws, rebracket
from scalable_props.rewriting.coefficient import Coefficient
from scalable_props.rewriting.graph import Graph, Point, Port
from scalable_props.rewriting.laws import Instance
from scalable_props.rewriting.steps import Place, Spot, Step
from scalable_props.syntax.boxes import Big

_MOST_LITERAL = 50
"""How many matches are tried as the diagram stands, before its structure is rearranged."""


@contextmanager
def _found_by_hashes() -> Iterator[None]:
    try:
        yield
    except (LookupError, StopIteration) as error:
        raise NoProof("Two diagrams that seemed alike are not.") from error


class Replay:
    """Follows hops in one space. ``laws`` justify its trees."""

    def __init__(self, space: Space, laws: dict[int, Laws] | None = None) -> None:
        self.space, self.laws, self.plain = space, laws or {}, Space(space.labels)

    def follow(self, derivation: Derivation, hops: Iterable[Hop]) -> None:
        """Take the steps for these hops. Raises a `ScalableError` if that cannot be done."""
        stack = list(hops)[::-1]
        while stack:
            context, equality, backward = stack.pop()
            if (instance := equality.instance) is None:
                for inner, each, way in equality.hops if backward else equality.hops[::-1]:
                    stack.append(Hop(self.space.plug(context, inner), each, way != backward))
                continue
            context = self.expose(derivation, context, instance, backward)
            derivation.take(self.step(derivation, context, instance, backward))

    def reach(self, derivation: Derivation, graph: Graph) -> None:
        """Go on to a graph that is the same in this space."""
        with _found_by_hashes():
            if self.space.law:
                self.restructure(derivation, graph)
            elif self.laws:
                target = self.plain.read(graph)
                rebracket(derivation, self.space, self.laws, target, set(target))

    def expose(
        self, derivation: Derivation, context: Context, instance: Instance, backward: bool
    ) -> Context:
        """Rearrange DisCoPy's structure until a side is there as written. Returns its context."""
        space, plain = self.space, self.plain
        if not space.law:
            return context
        old, new = (instance.rhs, instance.lhs) if backward else (instance.lhs, instance.rhs)
        wanted, written = space.key(space.plug(context, space.read(new))), plain.read(new)
        literal = Pattern(plain, plain.read(old)).contexts(plain.read(derivation.graph))
        for each in islice(literal, _MOST_LITERAL):
            if space.key(space.read(self.graph(plain.plug(each, written)))) == wanted:
                return each
        context = self.spelled(context)
        with _found_by_hashes():
            self.restructure(derivation, self.graph(plain.plug(context, plain.read(old))))
        return context

    def step(
        self, derivation: Derivation, context: Context, instance: Instance, backward: bool
    ) -> Step:
        """The step in a context that `expose` gave. Trees are first bracketed to suit it."""
        old, graph = instance.rhs if backward else instance.lhs, derivation.graph
        side, numbers = self.plain.numbered(old)
        target, hole = self.plain.glued(context, side)
        own = target[len(context) - 1 :]
        with _found_by_hashes():
            if self.laws:
                target = rebracket(derivation, self.space, self.laws, target, own)
            ours, nodes = self.plain.numbered(graph)
            places: dict[Node, list[int]] = defaultdict(list)
            for node, i in zip(target, self.plain.correspondence(target, ours), strict=True):
                places[node].append(nodes[i])
            sources = {
                wire: (places[node][0], port)
                for node in target
                for port, wire in enumerate(node[1])
                if self.plain.labels[node[0]].starts[port]
            }
            pairs = zip(numbers[1:], own, strict=True)
            spots = {number: straight(graph, places[node].pop()) for number, node in pairs}
            cuts: list[Port] = []
            for point in sorted(old.points):
                spots[point] = Spot(graph.next + len(cuts), (0, 1))
                cuts.append(sources[hole[old.links[point, 0][1]]])
        place = Place(tuple(spots[node] for node in old.boxes), tuple(cuts))
        return Step(instance.law, MappingProxyType(dict(instance.arguments)), backward, place)

    def restructure(self, derivation: Derivation, graph: Graph) -> None:
        """One step of the law of DisCoPy's structure, unless the graph is there already."""
        ours, theirs = derivation.graph.copy(), graph.copy()
        ours.coefficient = theirs.coefficient = Coefficient()
        if self.space.law is None or isomorphism(ours, theirs) is not None:
            return
        before, after = to_diagram(ours)[0], to_diagram(theirs)[0]
        (first, numbers), (second, _) = (self.space.numbered(Graph.of(x)) for x in (before, after))
        order = tuple(i - 1 for i in self.space.correspondence(first, second)[1 : len(numbers)])
        arguments = {"before": before, "after": after, "order": order}
        derivation.replace_all(rule_named(ours.theory, self.space.law), arguments)

    def spelled(self, nodes: Hypergraph) -> Hypergraph:
        """The same hypergraph or context, with structure boxes and wires that have two ends."""
        labels, law = self.space.labels, self.space.law
        assert law is not None
        ports = [list(zip(wires, labels[label].starts, strict=True)) for label, wires in nodes]
        times = spelling.schedule(
            *([[x for x, y in each if y == starts] for each in ports[1:]] for starts in (0, 1))
        )
        ends, written = defaultdict(list), list[spelling.Written]()
        for i, each in enumerate(ports):
            for port, (wire, starts) in enumerate(each):
                time = times[i - 1] if i else -1 if starts else len(nodes)
                register = labels[nodes[i][0]].registers[port]
                ends[wire].append(spelling.End((i, port), register, starts, time))
        name: dict[Hashable, int] = defaultdict(labels.wires.__next__)
        for joined in ends.values():
            if spelling.is_plain(joined):
                name[joined[0].name] = name[joined[1].name]
            else:
                written += spelling.joining(law, joined)
        kept = []
        for i, (label, wires) in enumerate(nodes):
            if isinstance(box := labels[label].box, Big) and labels.of(box) != label:
                written += spelling.loop(box, ("loop", i))
            else:
                kept.append((label, tuple(name[i, port] for port in range(len(wires)))))
        added = ((labels.of(box), tuple(name[x] for x in wires)) for box, wires in written)
        return kept[0], *added, *kept[1:]

    def graph(self, nodes: Hypergraph) -> Graph:
        """The port graph of a hypergraph whose wires have two ends, and whose trees are boxes."""
        labels, (boundary, ends) = self.space.labels, nodes[0]
        _, registers, starts, _ = labels[boundary]
        points = [(Point(x), (("end", i), ends[i])) for i, x in enumerate(registers)]
        boxes = [(box, wires) for label, wires in nodes if (box := labels[label].box) is not None]
        names, n_in = [("end", i) for i in range(len(ends))], sum(starts)
        return Graph(labels.theory, [*boxes, *points], names[:n_in], names[n_in:]).smoothed()

    def drawn(self, nodes: Hypergraph) -> Graph:
        """A port graph for any hypergraph of the space."""
        if self.space.law:
            return self.graph(self.spelled(nodes))
        labels, binary = self.space.labels, list[Node]()
        for label, wires in nodes:
            while len(wires) > 3 and (tree := self.space.trees.get(labels.family[label])):
                label, link, legs = labels.family[label], next(labels.wires), wires[tree.legs]
                binary.append((label, tree.ports(link, legs[:2])))
                wires = tree.ports(wires[tree.trunk], (link, *legs[2:]))
            binary.append((label, wires))
        return self.graph(tuple(binary))
