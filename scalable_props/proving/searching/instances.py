"""The instances of some rules that a search may need, as equations between hypergraphs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, product
from typing import NamedTuple

from scalable_props.algebra.sizes import Size
from scalable_props.errors import ScalableError
from scalable_props.proving.locating.matching import shape
from scalable_props.proving.locating.unification import Pairs
from scalable_props.proving.rule import Rule
from scalable_props.proving.searching.contexts import Pattern
from scalable_props.proving.searching.hypergraphs import Context, Hypergraph, Space
from scalable_props.rewriting.coherence import upright
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.laws import Arguments, Instance
from scalable_props.syntax.boxes import Big, Box

_MOST_GUESSES = 16
"""How many values are tried for the sizes that the boxes of a match do not show."""


@dataclass(eq=False)
class Equality:
    """Two sides. It is an ``instance`` of a rule, or else follows from others by some ``hops``."""

    sides: tuple[Hypergraph, Hypergraph]
    instance: Instance | None = None
    hops: Sequence[Hop] = ()


class Hop(NamedTuple):
    """One use of an equality, from left to right unless ``backward``."""

    context: Context
    equality: Equality
    backward: bool


def undone(hops: Sequence[Hop]) -> list[Hop]:
    """The way back."""
    return [hop._replace(backward=not hop.backward) for hop in reversed(hops)]


def equality_of(space: Space, instance: Instance) -> Equality:
    """An instance, as a space sees it."""
    return Equality((space.read(instance.lhs), space.read(instance.rhs)), instance)


def sizes_in(graph: Graph) -> list[Size]:
    """The sizes of the registers and big boxes of a graph."""
    boxes = (box.size for box in graph.boxes.values() if isinstance(box, Big))
    return list(dict.fromkeys([*boxes, *(graph.register(port).size for port in graph.links)]))


class Instances:
    """Finds arguments for rules. Each instance that ``admits`` accepts is given once."""

    def __init__(
        self,
        space: Space,
        rules: Iterable[Rule],
        admits: Callable[[Instance], bool],
        given: Arguments | None = None,
    ) -> None:
        self._space, self._admits, self._given = Space(space.labels, space.law), admits, given or {}
        self._rules, self._sizes = list(rules), list[Size]()
        self._seen: set[Hashable] = set()
        self._shapes: dict[Hashable, int] = {}
        self._open = [
            (rule, *self._erased(side))
            for rule in self._rules
            for side in rule.sides_to_read(self._given)
        ]

    def at_sizes(self, sizes: Iterable[Size]) -> Iterator[Instance]:
        """The instances whose only unknown arguments are sizes, once these are in play too."""
        if new := [x for x in dict.fromkeys(sizes) if x not in self._sizes]:
            self._sizes += new
            for rule in self._rules:
                yield from self._completed(rule, self._given)

    def within(self, host: Hypergraph) -> Iterator[Instance]:
        """The instances whose arguments can be read off the boxes of a host."""
        if not self._open:
            return
        labels, erased, found = self._space.labels, self._erase(host), defaultdict(list)
        for (label, _), node in zip(host, erased, strict=True):
            found[node].append(label)
        for rule, pattern, boxes in self._open:
            for _, image in pattern.embeddings(erased):
                nodes = (
                    (x, tuple(map(image.__getitem__, wires))) for x, wires in pattern.nodes[1:]
                )
                for choice in product(*(found[node] for node in nodes)):
                    if (key := (pattern, choice)) not in self._seen:
                        self._seen.add(key)
                        faced = (labels[label].box for label in choice)
                        yield from self._read(rule, list(zip(boxes, faced, strict=False)))  # type: ignore[arg-type]

    def _read(self, rule: Rule, pairs: Pairs) -> Iterator[Instance]:
        with suppress(ScalableError):
            read = rule.read(pairs, self._given) if pairs else {}
            yield from self._completed(rule, {**read, **self._given})

    def _completed(self, rule: Rule, known: Arguments) -> Iterator[Instance]:
        missing = [name for name in rule.variables if name not in known]
        if not rule.size_variables.issuperset(missing):
            return
        for sizes in islice(product(self._sizes, repeat=len(missing)), _MOST_GUESSES):
            with suppress(ScalableError):
                instance = rule.at({**known, **dict(zip(missing, sizes, strict=True))})
                if instance not in self._seen and self._admits(instance):
                    self._seen.add(instance)
                    yield instance

    def _erased(self, side: Graph) -> tuple[Pattern, list[Box]]:
        nodes, numbers = self._space.numbered(side)
        boxes = [upright(self._space.law, side.boxes[x]) for x in numbers[1:]]
        return Pattern(self._space, self._erase(nodes)), boxes

    def _erase(self, nodes: Hypergraph) -> Hypergraph:
        """The hypergraph with one label for all boxes that differ in size or parameters only."""
        labels, erased = self._space.labels, [nodes[0]]
        for label, wires in nodes[1:]:
            key = shape(labels[label].box), len(wires)
            erased.append((self._shapes.setdefault(key, label), wires))
        return tuple(erased)
