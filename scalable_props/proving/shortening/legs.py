"""Other ways between the diagrams of a proof, and the proof that takes them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from scalable_props.proving.derivation import Derivation, straight
from scalable_props.proving.matching import isomorphism
from scalable_props.proving.proof import Proof
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.steps import Spot, Step


class Leg(NamedTuple):
    """A way from the diagram before the step ``start`` of a proof to that before ``stop``.

    ``way`` begins with the first graph as the proof numbers it, and ``ending`` says where the nodes
    of the second are once it has been taken.
    """

    start: int
    stop: int
    way: Derivation
    ending: Mapping[int, Spot]

    @classmethod
    def to(cls, start: int, stop: int, way: Derivation, graph: Graph) -> Leg | None:
        """The leg, if the way has come to this graph."""
        if (spots := isomorphism(graph, way.graph)) is None:
            return None
        return cls(start, stop, way, dict(zip(graph.boxes, spots, strict=True)))

    @property
    def gain(self) -> int:
        """How many steps it saves."""
        return self.stop - self.start - len(self.way.steps)


def in_place(graph: Graph) -> dict[int, Spot]:
    """Each node where it is."""
    return {node: straight(graph, node) for node in graph.boxes}


def taken(graph: Graph, steps: Iterable[Step], proof: Proof) -> Derivation:
    """Some steps of a proof, from the graph that they start at."""
    derivation = Derivation(graph, proof.assumptions)
    for step in steps:
        derivation.take(step)
    return derivation


def rerouted(proof: Proof, legs: Sequence[Leg]) -> Proof:
    """The proof with these legs, which are in order, in the place of its own steps."""
    if not legs:
        return proof
    whole = Derivation(proof.start, proof.assumptions)
    graph, spots, done = whole.origin(), in_place(whole.graph), 0
    for leg in (*legs, None):
        if kept := proof.steps[done : leg.start if leg else None]:
            same = taken(graph, kept, proof)
            graph, names = same.graph, whole.follow(same, spots)
            spots = {node: names.spot(spot) for node, spot in in_place(graph).items()}
        if leg is not None:
            names, done = whole.follow(leg.way, spots), leg.stop
            spots = {node: names.spot(spot) for node, spot in leg.ending.items()}
            graph = taken(graph, proof.steps[leg.start : done], proof).graph
    ending = (Spot(spots[x].node, tuple(spots[x].ports[i] for i in y)) for x, y in proof.ending)
    return Proof(proof.start, tuple(whole.steps), proof.result, tuple(ending), whole.assumptions)
