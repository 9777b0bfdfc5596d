"""Where the rules about spiders may apply. The kernel checks each place that is proposed here."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from scalable_props import BadInput, Schema
from scalable_props.proving.locating.unification import Pairs
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.laws import Arguments
from scalable_props.rewriting.steps import Place, Spot
from scalable_props.syntax.boxes import Big, Divider
from szx.generators import OTHER, spider

Found = Iterator[tuple[Arguments, Place]]


def legs_last(graph: Graph, node: int, ports: Sequence[int]) -> Spot:
    """A spider with these ports at the end."""
    box, last = graph.boxes[node], set(ports)
    return Spot(node, (*(i for i in range(box.n_in + box.n_out) if i not in last), *ports))


def fusing(graph: Graph, node: int, other: int) -> tuple[Arguments, Place]:
    """The arguments and place for ``s1`` on two neighbouring spiders of one colour."""
    pairs = [
        (i, j) for (_, i) in graph.ports(node) for x, j in [graph.links[node, i]] if x == other
    ]
    ours, theirs = zip(*pairs, strict=True)
    if not graph.is_source((node, ours[0])):
        node, other, ours, theirs = other, node, theirs, ours
    arguments = {"first": graph.boxes[node], "second": graph.boxes[other], "wires": len(pairs)}
    return arguments, Place((legs_last(graph, node, ours), legs_last(graph, other, theirs)))


def find_fusions(graph: Graph, backward: bool, given: Arguments) -> Found:
    """Each place for ``s1``: two neighbouring spiders of one colour."""
    if backward:
        raise BadInput("To unfuse a spider, give first, second and wires as keyword arguments.")
    for node, box in graph.boxes.items():
        for other in dict.fromkeys(graph.links[port][0] for port in graph.ports(node)):
            if other > node and box.kind in OTHER and graph.boxes[other].kind == box.kind:
                yield fusing(graph, node, other)


def self_loop(graph: Graph, node: int) -> Spot | None:
    """The spot for the rule ``loop``, if a wire joins a spider to itself."""
    for port in graph.ports(node):
        if (other := graph.links[port])[0] == node:
            return legs_last(graph, node, (port[1], other[1]))
    return None


def find_self_loops(graph: Graph, backward: bool, given: Arguments) -> Found:
    """Each place for ``loop``: a spider with a wire to itself."""
    for node, box in graph.boxes.items():
        if not backward and box.kind in OTHER and (spot := self_loop(graph, node)):
            yield {"box": box}, Place((spot,))


def among_hadamards(graph: Graph, node: int) -> tuple[Arguments, Place] | None:
    """The arguments and place for ``h``, if each leg of a spider has its own Hadamard."""
    box, ends = graph.boxes[node], [graph.links[port] for port in graph.ports(node)]
    if len({x for x, _ in ends if x in graph.boxes and graph.boxes[x].kind == "H"}) < len(ends):
        return None
    spots = [Spot(x, (1 - j, j) if i < box.n_in else (j, 1 - j)) for i, (x, j) in enumerate(ends)]
    after = spider(OTHER[box.kind], box.n_in, box.n_out, box.data)
    return {"box": after}, Place((legs_last(graph, node, ()), *spots))


def find_colour_changes(graph: Graph, backward: bool, given: Arguments) -> Found:
    """Each place for ``h``: a spider among Hadamards or, backward, any spider."""
    for node, box in graph.boxes.items():
        if box.kind in OTHER and backward:
            yield {"box": box}, Place((legs_last(graph, node, ()),))
        elif box.kind in OTHER and (found := among_hadamards(graph, node)):
            yield found


class Distribution(Schema):
    """A divider through a generator. The left side hides the two parts, which the divider shows."""

    def read(self, pairs: Pairs, given: Arguments) -> Arguments:
        found = [box for _, box in pairs if isinstance(box, Big)]
        if len(found) != 1:
            return super().read(pairs, given)
        divider = next(box for _, box in pairs if isinstance(box, Divider))
        return dict(zip(self.variables, found[0].split(x.size for x in divider.parts), strict=True))


def by_hand(graph: Graph, backward: bool, given: Arguments) -> Found:
    """The finder of a lemma that the strategies place themselves: it refuses to look."""
    raise BadInput("To use this lemma, give all its arguments.")
