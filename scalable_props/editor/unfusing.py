"""Taking a box apart by a rule of fusion, so that a rule about fewer legs applies to it.

Where a PROP declares its `Spiders`, they do that. Any other rule of fusion is known by its shape.
It is asked how it would fuse the two parts, and that step is then taken backward.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from scalable_props.algebra.sizes import symbols_of
from scalable_props.errors import ScalableError
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.locating.fusion import Fusion, LooseSearch
from scalable_props.proving.locating.matching import View, views
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.graph import BOUNDARY, Graph, bent, is_flexible
from scalable_props.rewriting.steps import Place, Spot, Step, apply, fits
from scalable_props.syntax.boxes import Big, Box

_MOST_PLANS, _BUDGET = 200, 20_000


class Split(NamedTuple):
    """A ``part`` to take out of a node, and the port that each of its legs takes along.

    The leg with ``None`` leads to what is left.
    """

    node: int
    part: Big
    ports: tuple[int | None, ...]


def is_fusion(rule: Rule) -> bool:
    """Whether a rule makes one box out of two of its kind, whatever their legs."""
    if not rule.has_finder or not rule.is_searched:
        return False
    before, after = (list(rule.pattern(way, {}).boxes.values()) for way in (False, True))
    return (len(before), len(after)) == (2, 1) and len({x.kind for x in before + after}) == 1


def take_out(
    graph: Graph, split: Split, declared: Fusion | None, fusions: Sequence[Rule]
) -> tuple[list[Step], Graph, int] | None:
    """Like `unfuse`, but by the `Fusion` that the PROP has declared, if that covers the box."""
    part = declared.part(split.part, graph.boxes[split.node]) if declared else None
    if declared is None or part is None or part.data != split.part.data:
        return (done := unfuse(graph, split, fusions)) and ([done[0]], *done[1:])
    with suppress(ScalableError):
        after, ports = Derivation(graph), [i for i in split.ports if i is not None]
        node = declared.unfuse(after, split.node, ports, part).node
        return after.steps, after.graph, node
    return None


def unfuse(graph: Graph, split: Split, fusions: Sequence[Rule]) -> tuple[Step, Graph, int] | None:
    """The step that takes a part out, the graph that it leaves, and the part's node there."""
    if (apart := _apart(graph, split)) is None:
        return None
    for rule in fusions:
        with suppress(ScalableError):
            for step, _ in rule.steps(apart, False, {}):
                before, after = step.instance.lhs, step.instance.rhs
                spots = dict(zip(before.boxes, step.place.spots, strict=True))
                legs = (after.links[x] for x in after.ports(next(iter(after.boxes))))
                ends = (before.links[leg] for leg in legs)
                ports = tuple(apart.links[spots[x].node, spots[x].ports[i]][1] for x, i in ends)
                back, result = step.moved(Place((Spot(split.node, ports),)), True), graph.copy()
                made = apply(result, back).made
                return back, result, made[[spot.node for spot in step.place.spots].index(0)]
    return None


def _apart(graph: Graph, split: Split) -> Graph | None:
    """The part and the rest, with the ports of the whole box for a boundary."""
    box, taken = graph.boxes[split.node], [i for i in split.ports if i is not None]
    assert isinstance(box, Big)
    legs, link = range(box.n_in + box.n_out), split.ports.index(None)
    ins, outs = list[int | None](legs[: box.n_in]), list[int | None](legs[box.n_in :])
    side = outs if link < split.part.n_in else ins
    side.insert(next((k for k, i in enumerate(side) if i in taken), len(side)), None)
    ins, outs = ([i for i in each if i not in taken] for each in (ins, outs))
    if is_flexible(graph.theory, box) and len(ins + outs) == 2:  # Or it might be a cup.
        ins, outs = (ins + outs)[:1], (ins + outs)[1:]
    ours, theirs = (x.generator.dom + x.generator.cod for x in (box, split.part))
    dom, cod = (tuple(theirs[link] if i is None else ours[i] for i in x) for x in (ins, outs))
    with suppress(ScalableError):
        if rest := bent(box, dom, cod):
            nodes = [(split.part, split.ports), (rest, ins + outs)]
            return Graph(graph.theory, nodes, legs[: box.n_in], legs[box.n_in :])
    return None


def splits_off(graph: Graph, node: int, ports: Sequence[int]) -> Iterator[Split]:
    """The ways to move these legs of a node to a new box, with no parameter or with zero."""
    box = graph.boxes[node]
    if not isinstance(box, Big):
        return
    ins, outs = ([i for i in ports if (i < box.n_in) == way] for way in (True, False))
    colours, data = box.generator.dom + box.generator.cod, None if box.generator.data is None else 0
    for dom, cod in ([None, *ins], outs), (ins, [*outs, None]):
        words = (tuple(colours[ports[0] if i is None else i] for i in x) for x in (dom, cod))
        part = graph.theory.prop.rebuild(box.generator, *words, data)
        if part and (None in dom) == bool(outs):
            yield Split(node, Big(graph.theory, [(part, box.size)]), (*dom, *cod))


def loose_nodes(side: Graph) -> frozenset[int]:
    """The boxes of a side that may be parts of larger ones: the rest leaves by their outer leg."""
    return frozenset(
        node
        for node, box in side.boxes.items()
        if isinstance(box, Big) and len(box.runs) == 1 and not symbols_of(box.generator.data)
        if [side.links[port][0] for port in side.ports(node)].count(BOUNDARY) == 1
        if len(side.ports(node)) > 1
    )


def plans(
    side: Graph, loose: frozenset[int], graph: Graph, wanted: frozenset[int]
) -> Iterator[tuple[set[int], list[Split]]]:
    """The nodes, with those ``wanted``, on which a side might lie after some splits; and those."""

    def crowds_out(found: int) -> bool:
        kind = graph.boxes[found].kind
        free = sum(x.kind == kind for node, x in side.boxes.items() if node not in search.nodes)
        return 0 < sum(graph.boxes[x].kind == kind for x in wanted - search.taken) >= free

    def options(node: int, found: int) -> Iterator[View]:
        box, other = side.boxes[node], graph.boxes[found]
        if found not in wanted and crowds_out(found):
            return
        if node not in loose:
            yield from views(graph, box, other)
        elif box.kind == other.kind and _degree(box) <= _degree(other):
            yield other, None

    search = LooseSearch(side, graph, options, lambda _: iter(graph.boxes), whole=False)
    seen, is_directed = set(), graph.theory.prop.topology is None
    for _ in islice(search.run(_BUDGET), _MOST_PLANS):
        splits = []
        for node in sorted(loose):
            host, found = search.nodes[node]
            part = Big(graph.theory, [(side.boxes[node].generator, found.size)])
            if not fits(graph.theory, part, found, tuple(range(_degree(part)))):
                ends = ((x, side.links[x][0]) for x in side.ports(node))
                ports = (None if end == BOUNDARY else search.image[x][1] for x, end in ends)
                splits.append(Split(host, part, tuple(ports)))
        nodes = {host for host, _ in search.nodes.values()}
        legs = ((x.node, x.ports if is_directed else frozenset(x.ports)) for x in splits)
        if splits and wanted <= nodes and (key := (frozenset(nodes), frozenset(legs))) not in seen:
            seen.add(key)
            yield nodes, splits


def _degree(box: Box) -> int:
    return int(box.n_in + box.n_out)
