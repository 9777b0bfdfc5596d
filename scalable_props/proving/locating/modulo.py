"""Matching up to the laws of DisCoPy's copies, cups and spiders."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice

from scalable_props.errors import ScalableError
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.rule import Rule
from scalable_props.proving.searching.contexts import Pattern
from scalable_props.proving.searching.hypergraphs import Labels, Space
from scalable_props.proving.searching.instances import Hop, Instances, equality_of, sizes_in
from scalable_props.proving.searching.replay import Replay
from scalable_props.rewriting.coherence import is_structure, law_of, upright
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.laws import Arguments, Instance

_MOST_CONTEXTS = 4096
"""A wire with many ends can be shared out in exponentially many ways. This many are looked at."""


def law_in_play(graphs: Iterable[Graph], rules: Iterable[Rule]) -> str | None:
    """The law of DisCoPy's structure, if one of these holds a box that it speaks of."""
    graphs = list(graphs)
    if (law := law_of(graphs[0].theory.prop)) is None:
        return None
    for rule in rules:
        if rule.status != "structural" and not rule.has_finder:
            with suppress(ScalableError):
                graphs += [rule.pattern(backward, {}) for backward in (False, True)]
    boxes = (box for graph in graphs for box in graph.boxes.values())
    return law if any(is_structure(law, x) or upright(law, x) is not x for x in boxes) else None


class Modulo:
    """Finds and takes steps on graphs of one PROP, up to one law."""

    def __init__(self, graph: Graph, law: str) -> None:
        self.space = Space(Labels(graph.theory), law)
        self.replay = Replay(self.space)

    def key(self, graph: Graph) -> int:
        """A hash that graphs share if the law makes them equal."""
        return self.space.key(self.space.read(graph))

    def hops(
        self,
        graph: Graph,
        rule: Rule,
        backward: bool,
        given: Arguments,
        admits: Callable[[Instance], bool],
        snug: bool = True,
    ) -> Iterator[tuple[Hop, int]]:
        """The uses of a rule, each with the `key` of what it leads to.

        Those that are not ``snug`` first have to make a copy of a wire that is then discarded.
        """
        space, backward = self.space, backward != (rule.unturned is not rule)
        host, found = space.read(graph), Instances(space, [rule.unturned], admits, given)
        for instance in [*found.at_sizes(sizes_in(graph) or [1]), *found.within(host)]:
            equality = equality_of(space, instance)
            old, new = equality.sides[backward], equality.sides[not backward]
            with suppress(ScalableError):  # A register of several colours has no cup.
                pattern = Pattern(space, old)
                for context in islice(pattern.contexts(host), _MOST_CONTEXTS):
                    if pattern.is_snug(context) == snug:
                        yield Hop(context, equality, backward), space.key(space.plug(context, new))

    def tidy(self, derivation: Derivation) -> None:
        """Fuse the structure, if that leaves fewer boxes."""
        with suppress(ScalableError):
            graph = self.replay.drawn(self.space.read(derivation.graph))
            if len(graph.boxes) < len(derivation.graph.boxes):
                self.replay.reach(derivation, graph)
