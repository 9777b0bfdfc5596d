"""The moves of a search among hypergraphs: each equality, read in each direction."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from scalable_props.proving.searching.contexts import Pattern
from scalable_props.proving.searching.hypergraphs import Hypergraph, Space
from scalable_props.proving.searching.instances import Equality, Hop

_MOST_CONTEXTS = 200
"""How many matches of one side are followed from one diagram."""


class Move(NamedTuple):
    """``growth`` is the weight that it adds. A bare wire matches anywhere, so it counts too."""

    equality: Equality
    backward: bool
    old: Pattern
    new: Hypergraph
    growth: int

    def fits(self, census: dict[int, int]) -> bool:
        """Whether a host has enough boxes of each family."""
        for family, count in self.old.census:  # noqa: SIM110  A generator takes twice as long.
            if census.get(family, 0) < count:
                return False
        return True

    def uses(self, host: Hypergraph) -> Iterator[tuple[Hop, Hypergraph]]:
        """Each hop that it can make from a host, and where that leads."""
        for context in islice(self.old.contexts(host), _MOST_CONTEXTS):
            yield Hop(context, self.equality, self.backward), self.old.space.plug(context, self.new)


class Moves:
    """Moves by their growth. An equality that says nothing new in the space gives none."""

    def __init__(self, space: Space) -> None:
        self.space, self.tiers = space, dict[int, list[Move]]()
        self.equalities: list[Equality] = []
        self._known: set[frozenset[int]] = set()

    def add(self, equality: Equality) -> list[Move]:
        """Add the moves of an equality, and return them."""
        space, made = self.space, list[Move]()
        if len(keys := frozenset(map(space.key, equality.sides))) == 1 or keys in self._known:
            return made
        self._known.add(keys)
        self.equalities.append(equality)
        for backward in False, True:
            old, new = Pattern(space, equality.sides[backward]), equality.sides[not backward]
            growth = space.weight(new) - space.weight(old.nodes) + 2 * len(old.bare)
            made.append(Move(equality, backward, old, new, growth))
            self.tiers.setdefault(growth, []).append(made[-1])
        return made

    def copy(self) -> Moves:
        """Moves that can be added to without changing these."""
        other = Moves(self.space)
        other.tiers = {growth: moves.copy() for growth, moves in self.tiers.items()}
        other.equalities, other._known = self.equalities.copy(), self._known.copy()
        return other
