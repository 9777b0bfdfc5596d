"""One step of a proof, and what it does to a graph.

A step names a rule, its arguments, a direction and a place. `apply` asks the rule for the two
sides, confirms that one of them really is at that place, and puts the other there.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from scalable_props.algebra.entailment import Condition, entails
from scalable_props.caching import cached_property
from scalable_props.errors import InvalidProof
from scalable_props.rewriting.evidence import Inference, inferred
from scalable_props.rewriting.graph import (
    BOUNDARY,
    Graph,
    Port,
    bent,
    is_flexible,
    turned,
)
from scalable_props.rewriting.laws import Arguments, Instance, Law
from scalable_props.syntax.boxes import Big, Box
from scalable_props.syntax.theory import Theory


class Spot(NamedTuple):
    """Where one box of a rule lies: a node, and its port for each of the box's own."""

    node: int
    ports: tuple[int, ...]


class Place(NamedTuple):
    """Where a side of a rule lies: a spot for each of its nodes, in order.

    A bare wire has no node, so first a point is put at each port in ``cuts``. The points take the
    next free numbers, and so do the nodes that the step makes.
    """

    spots: tuple[Spot, ...]
    cuts: tuple[Port, ...] = ()


@dataclass(frozen=True)
class Step:
    """One use of a rule, from left to right unless ``backward``.

    ``evidence`` leads from the assumptions of the proof to the side conditions of the rule.
    """

    rule: Law
    arguments: Arguments
    backward: bool
    place: Place
    evidence: tuple[Inference, ...] = ()

    @cached_property
    def instance(self) -> Instance:
        """The rule at these arguments."""
        return self.rule.at(self.arguments)

    def moved(self, place: Place, backward: bool) -> Step:
        """The same instance, used at another place."""
        step = Step(self.rule, self.arguments, backward, place, self.evidence)
        step.__dict__["instance"] = self.instance
        return step

    def __str__(self) -> str:
        where = ", ".join(str(spot.node) for spot in self.place.spots)
        return self.rule.name + " (backward)" * self.backward + f" at {where}" * bool(where)


class Outcome(NamedTuple):
    """The nodes that a step made, and the points that it then removed, with where they were."""

    made: list[int]
    smoothed: list[tuple[int, Port]]


def apply(graph: Graph, step: Step, assumptions: Sequence[object] = ()) -> Outcome:
    """Rewrite the graph in place. After an `InvalidProof` it is of no further use."""
    instance = step.instance
    left, right = instance.lhs, instance.rhs
    facts = inferred(step.evidence, assumptions) if step.evidence else assumptions
    _check_conditions((*instance.conditions, *instance.domain), facts)
    require((left.boundary, left.n_in) == (right.boundary, right.n_in), "its rule is ill-typed")
    old, new = (right, left) if step.backward else (left, right)
    directed = graph.theory.prop.topology is None

    for port in step.place.cuts:
        require(port in graph.links, "it cuts a wire that is not there")
        require(not directed or graph.is_source(port), "it cuts a wire from the wrong end")
        graph.cut(port)
    image = _embedding(old, graph, step.place.spots)
    legs = [image[old.links[BOUNDARY, i]] for i in range(len(old.boundary))]
    if directed:
        _check_convex(graph, legs, old)
    graph.coefficient = graph.coefficient.replace(old.coefficient, new.coefficient)

    outside = [graph.links[leg] for leg in legs]
    for spot in step.place.spots:
        graph.remove(spot.node)
    made = {node: graph.add(box) for node, box in new.boxes.items()}
    for (node, i), (other, j) in new.links.items():
        if BOUNDARY not in (node, other):
            graph.links[made[node], i] = made[other], j
    inner = (new.links[BOUNDARY, i] for i in range(len(legs)))
    moved = {leg: (made[node], j) for leg, (node, j) in zip(legs, inner, strict=True)}
    for leg, end in zip(legs, outside, strict=True):
        graph.join(moved[leg], moved.get(end, end))  # A wire may join two of the legs.
    return Outcome(list(made.values()), graph.smooth())


def _check_conditions(conditions: Iterable[Condition], assumptions: Sequence[object]) -> None:
    for condition in conditions:
        if not entails(assumptions, condition):
            raise InvalidProof(f"its side condition {condition} is not known to hold")


def check_same(
    expected: Graph, graph: Graph, spots: Sequence[Spot], assumptions: Sequence[object] = ()
) -> None:
    """Raise unless the spots make the two graphs one, boundary and scalar included."""
    image = _embedding(expected, graph, spots)
    require(len(spots) == len(graph.boxes), "the steps leave boxes that the result lacks")
    for port in expected.ports(BOUNDARY):
        end = expected.links[port]
        require(graph.links[port] == image.get(end, end), "the result is wired differently")
    require(graph.coefficient.equals(expected.coefficient), "the result has another scalar")
    _check_conditions(graph.coefficient.domain(expected.coefficient), assumptions)


def _embedding(side: Graph, graph: Graph, spots: Sequence[Spot]) -> dict[Port, Port]:
    """Check that the spots hold the boxes and inner wires of a side, and map its ports."""
    nodes = {spot.node for spot in spots}
    require(len(nodes) == len(spots) == len(side.boxes), "it needs one node for each box")
    image = {}
    for (own, box), (node, ports) in zip(side.boxes.items(), spots, strict=True):
        require(node in graph.boxes, f"there is no node {node}")
        is_there = fits(graph.theory, box, graph.boxes[node], ports)
        require(is_there, f"node {node} is not the {box.kind} that is called for")
        image.update({(own, i): (node, port) for i, port in enumerate(ports)})
    for port, target in image.items():
        other = side.links[port]
        require(side.register(port) == graph.register(target), "a wire has the wrong register")
        require(other[0] == BOUNDARY or graph.links[target] == image[other], "a wire is missing")
    return image


def fits(theory: Theory, box: Box, found: Box, ports: tuple[int, ...]) -> bool:
    """Whether ``found``, with its ports taken in this order, is the box."""
    straight = tuple(range(box.n_in + box.n_out))
    if len(straight) != found.n_in + found.n_out:
        return False
    if not is_flexible(theory, box):
        if ports == straight and box == found:
            return True
        may_turn = theory.prop.topology is not None and not isinstance(box, Big)
        return may_turn and ports == turned(box) and box.transposed() == found
    if tuple(sorted(ports)) != straight or box.kind != found.kind:
        return False
    if box.n_in == found.n_in or not (isinstance(box, Big) and isinstance(found, Big)):
        return bool(box == found)
    ours, theirs = box.generator, found.generator
    return bent(box, theirs.dom, theirs.cod) == found and bent(found, ours.dom, ours.cod) == box


def _check_convex(graph: Graph, legs: list[Port], side: Graph) -> None:
    """No path may leave the match and come back, or the new side could close a cycle."""
    inputs, outputs = legs[: side.n_in], legs[side.n_in :]
    if all(
        _reach(side, [(BOUNDARY, i)]).issuperset(side.ports(BOUNDARY)[side.n_in :])
        for i in range(side.n_in)
    ):
        return  # Such a path would be part of a cycle already.
    require(_reach(graph, outputs).isdisjoint(inputs), "its match is not convex")


def _reach(graph: Graph, sources: list[Port]) -> set[Port]:
    """The ports that paths from these sources arrive at."""
    arrived, seen, stack = set(), {BOUNDARY}, list(sources)
    while stack:
        port = graph.links[stack.pop()]
        arrived.add(port)
        if port[0] not in seen:
            seen.add(port[0])
            stack += filter(graph.is_source, graph.ports(port[0]))
    return arrived


def require(condition: object, otherwise: str) -> None:
    """Raise `InvalidProof`, for this reason, unless the condition is true."""
    if not condition:
        raise InvalidProof(otherwise)
