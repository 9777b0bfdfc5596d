"""Matching up to fusion: a spider of a rule may lie on a larger one, which is then unfused.

A calculus says once how its spiders come apart, as a `Fusion`. The brief search, the derivations of
lemmas and the editor all match with a `LooseSearch`, and unfuse by that declaration.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from types import MappingProxyType

from scalable_props.errors import NoProof
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.locating.matching import Search
from scalable_props.rewriting.graph import BOUNDARY, Graph, Port
from scalable_props.rewriting.steps import Spot
from scalable_props.syntax.boxes import Box

Legs = Mapping[int, int | Port]
"""For some legs of a rule, inputs first, the node or the port outside that each must lead to."""

NO_LEGS: Legs = MappingProxyType({})


class Fusion(ABC):
    """How the spiders of a PROP come apart."""

    @abstractmethod
    def part(self, wanted: Box, found: Box) -> Box | None:
        """What to take out of a spider in the diagram for one in a rule, if anything may be."""

    @abstractmethod
    def unfuse(self, derivation: Derivation, node: int, ports: Sequence[int], box: Box) -> Spot:
        """Take a spider with these legs out of a node. Its last leg leads to what is left."""


def free_legs(side: Graph, node: int, legs: Legs = NO_LEGS) -> list[int]:
    """The legs of a node that leave the side of a rule, apart from those that ``legs`` places."""
    ends = enumerate(side.links[port] for port in side.ports(node))
    return [i for i, (other, leg) in ends if other == BOUNDARY and leg not in legs]


class LooseSearch(Search):
    """A spider of the pattern may have more legs in the host. They go out by its last free leg."""

    legs = NO_LEGS

    def _outer_legs(self, node: int) -> Iterator[None]:
        legs = [port for port in self.pattern.ports(node) if port not in self.image]
        free = [port for port in self.host.ports(self.nodes[node][0]) if port not in self.taken]
        is_exact = len(legs) == len(free)
        for some in combinations(free, len(legs) - (not is_exact)) if legs or is_exact else ():
            yield from self._pair(list(zip(legs, some, strict=False)))

    def carve(self, fusion: Fusion | None, derivation: Derivation, side: Graph, node: int) -> Spot:
        """The spot of a node of the match, once ``fusion`` has unfused what does not belong to it.

        ``side`` is the instance of the pattern that is to be rewritten.
        """
        box, (host, _) = side.boxes[node], self.nodes[node]
        ports = {i: self.image[x][1] for i, x in enumerate(side.ports(node)) if x in self.image}
        is_whole = len(ports) == len(side.ports(node))
        if is_whole and (fusion is None or box.data == derivation.graph.boxes[host].data):
            return Spot(host, tuple(ports.values()))
        if fusion is None or not (free := free_legs(side, node, self.legs)):
            raise NoProof("The spider has no leg by which the rest could leave.")
        ports.pop(free[-1], None)
        made, order = fusion.unfuse(derivation, host, list(ports.values()), box)
        where = dict(zip((*ports, free[-1]), order, strict=True))
        return Spot(made, tuple(where[i] for i in sorted(where)))
