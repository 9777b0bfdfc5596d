"""What is known of a side of a rule before it is looked for. It rules most rules out at once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from functools import lru_cache
from typing import NamedTuple

from scalable_props.editor.selection import Selection
from scalable_props.editor.unfusing import loose_nodes
from scalable_props.errors import BadInput, ScalableError
from scalable_props.proving.lemmas.schemas import Schema
from scalable_props.proving.locating.matching import is_bare
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.graph import Graph, Point
from scalable_props.rewriting.laws import Arguments
from scalable_props.syntax.boxes import Big, Box


class Shape(NamedTuple):
    """A side, with its boxes counted by `kind_of`, its bare wires, and its `loose_nodes`."""

    side: Graph
    kinds: Counter[Hashable]
    n_bare: int
    loose: frozenset[int]
    is_connected: bool

    @classmethod
    def of(cls, side: Graph) -> Shape:
        nodes = [node for node in side.boxes if not is_bare(side, node)]
        reach = Selection(side, frozenset(nodes[:1])).distances
        kinds = Counter(kind_of(side, side.boxes[node]) for node in nodes)
        is_connected = all(reach[node] < len(reach) for node in nodes)
        return cls(side, kinds, len(side.boxes) - len(nodes), loose_nodes(side), is_connected)


def kind_of(graph: Graph, box: Box) -> Hashable:
    """What a box shares with any that it can match. Bent round, a divider is a gatherer."""
    may_turn = graph.theory.prop.topology is not None and not isinstance(box, Big | Point)
    return frozenset([box.kind, (box.transposed() or box).kind]) if may_turn else box.kind


@lru_cache(maxsize=4096)
def usual_shape(rule: Rule, backward: bool) -> Shape:
    """That of the side as it is drawn."""
    try:
        return Shape.of(rule.pattern(backward, {}))
    except BadInput:  # It has no example to show. Its finder needs none.
        if not rule.has_finder:
            raise
        return Shape.of(Graph(rule.theory, ()))


@lru_cache(maxsize=4096)
def is_blind(rule: Rule, backward: bool) -> bool:
    """Whether its finder does not look in this direction: it misses even the side that is drawn."""
    side = usual_shape(rule, backward).side.smoothed()
    return bool(side.boxes) and not any(True for _ in rule.candidates(side, backward, {}))


def is_complete(rule: Rule, given: Arguments) -> bool:
    """Whether these arguments fix the instance, so that its own side can be looked for."""
    return bool(given) and len(given) == len(rule.variables)


@lru_cache(maxsize=4096)
def speaks_of(rule: Rule, backward: bool, box: Box) -> bool:
    """Whether a side can hold such a box, as when a rule that is drawn in green holds in red."""
    if not isinstance(rule, Schema):
        return False
    try:
        arguments = {name: box if isinstance(x, Big) else x for name, x in rule.example.items()}
        return any(x.kind == box.kind for x in rule.pattern(backward, arguments).boxes.values())
    except ScalableError:
        return False
