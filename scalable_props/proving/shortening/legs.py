"""Other ways between the diagrams of a proof, and the proof that takes them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from scalable_props.proving.derivation import Derivation, in_place
from scalable_props.proving.locating.matching import isomorphism
from scalable_props.proving.proof import Proof
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.steps import Spot, Step

MOST_LINKS = 1_000_000
"""How many ends of wires the diagrams that one pass keeps may have in all."""


class Leg(NamedTuple):
    """A way from the diagram before the step ``start`` of a proof to that before ``stop``.

    ``way`` begins with the first graph, and ``goal`` is the second, as the proof numbers them.
    ``ending`` says where the nodes of the goal are once the way has been taken.
    """

    start: int
    stop: int
    way: Derivation
    goal: Graph
    ending: Mapping[int, Spot]

    @classmethod
    def to(cls, start: int, stop: int, way: Derivation, graph: Graph) -> Leg | None:
        """The leg, if the way has come to this graph."""
        if (spots := isomorphism(graph, way.graph)) is None:
            return None
        return cls(start, stop, way, graph, dict(zip(graph.boxes, spots, strict=True)))

    @property
    def gain(self) -> int:
        """How many steps it saves."""
        return self.stop - self.start - len(self.way.steps)


def recorded(graph: Graph, steps: Iterable[Step], proof: Proof) -> Derivation:
    """Some steps of a proof from the graph that they start at, to be followed by another."""
    derivation = Derivation(graph, proof.assumptions)
    derivation.steps = list(steps)
    return derivation


def rerouted(proof: Proof, legs: Sequence[Leg]) -> Proof:
    """The proof with these legs, which are in order, in the place of its own steps."""
    if not legs:
        return proof
    whole = Derivation(proof.start, proof.assumptions)
    graph, spots, done = whole.origin(), in_place(whole.graph), 0
    for leg in legs:
        names = whole.follow(recorded(graph, proof.steps[done : leg.start], proof), spots)
        spots = {node: names.spot(spot) for node, spot in in_place(leg.way.origin()).items()}
        names = whole.follow(leg.way, spots)
        graph, done = leg.goal, leg.stop
        spots = {node: names.spot(spot) for node, spot in leg.ending.items()}
    names = whole.follow(recorded(graph, proof.steps[done:], proof), spots)
    ending = tuple(map(names.spot, proof.ending))
    return Proof(proof.start, tuple(whole.steps), proof.result, ending, whole.assumptions)
