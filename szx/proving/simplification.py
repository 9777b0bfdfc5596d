"""`simplify`: fewer boxes, on the same big registers."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from typing import Any

from scalable_props import Diagram, NoProof, Proof, Rule, TooLarge, Undetermined
from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.limits import collector_paused, time_limit
from scalable_props.progress import working
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.lemmas.structural import round_trip
from scalable_props.proving.linear.division import is_unit
from scalable_props.proving.planning import cutting
from scalable_props.rewriting.steps import Spot
from scalable_props.syntax.boxes import Junction
from szx.calculus import SZX
from szx.derivations.tactics import cancel_hadamard
from szx.proving.functions import with_fewest
from szx.proving.graphlike import arms, kind, labels
from szx.rules.finders import among_hadamards, fusing, legs_last, self_loop

_SMALL = 300
"""Up to this many boxes, the slower lemmas and block elimination are tried as well."""

_CROWD = 16
"""A spider with more neighbours of its colour than this fuses with them all in one step."""

_SHRINKING = ("G", "F", "m", "I1", "S1", "I0", "S0", "p", "H", "J", "K")


@collector_paused()
def simplify(
    d: Diagram,
    assume: Iterable[Any] = (),
    rules: Iterable[Rule | str] | None = None,
    limit: int | None = None,
    seconds: float | None = None,
) -> Proof:
    """The proof that a diagram equals a simpler one, which is its ``result``.

    Rules that remove boxes are applied until none does. A small diagram also goes through block
    elimination, and that is kept if it ends with fewer boxes. A register is only ever cut where
    a divider or a block matrix cuts it. With ``rules`` or a ``limit``, this is ``SZX.simplify``.
    After ``seconds`` of processor time, it raises `OutOfTime`.

    >>> from szx import H, Z
    >>> simplify(Z(1, 1, 0.5, 8) >> H(8) >> H(8) >> Z(1, 2, -0.5, 8)).result
    Z(1, 2, size=8)
    """
    with time_limit(seconds), working("Simplifying"):
        start = SZX.derive(d, assume)
        if rules is not None or limit is not None:
            return SZX.simplify(start, rules, limit)
        best = simplified(Derivation(start.start, start.assumptions))
        return Proof.of(best).justified() if best.steps else start


def simplified(derivation: Derivation) -> Derivation:
    """The derivation, or a copy of it, continued as `simplify` would."""
    shrink(derivation)
    if 1 < len(derivation.graph.boxes) <= _SMALL:
        with suppress(Undetermined, TooLarge, NoProof):
            other = with_fewest(derivation.copy())
            without_edges(other)
            shrink(other)
            return other if len(other.graph.boxes) < len(derivation.graph.boxes) else derivation
    return derivation


def shrink(derivation: Derivation, matrices: bool = True) -> None:
    """Apply rules that remove a box or a leg, which must end; those about ``matrices`` too."""
    graph = derivation.graph
    # First in, first out: a long chain of spiders fuses in pairs, not into one growing spider.
    todo = deque(graph.boxes)
    while todo:
        if (node := todo.popleft()) in graph.boxes:
            around = [graph.links[port][0] for port in graph.ports(node)]
            if (made := _local_step(derivation, node)) is not None:
                todo += made if made and kind(graph, made[0]) in ("Z", "X") else [*made, *around]
        if matrices and not todo and len(graph.boxes) <= _SMALL and _lemma_step(derivation):
            todo += graph.boxes


def _local_step(derivation: Derivation, node: int) -> list[int] | None:
    graph, use = derivation.graph, derivation.use
    box, ends = graph.boxes[node], [graph.links[port] for port in graph.ports(node)]
    if box.kind == "wire":
        return use("top", [node], n=box.register.size)
    if isinstance(box, Junction):
        port = graph.links[cutting.whole(graph, node)]
        if spots := round_trip(graph, node):
            return use("P", spots, parts=box.parts)
        beside = graph.boxes.get(port[0])
        if isinstance(beside, Junction) and (
            port != cutting.whole(graph, port[0]) or beside.parts == box.parts
        ):
            return cutting.meet(derivation, node, port)
    if box.kind == "Matrix" and is_unit(box.data):
        return use("identity", [Spot(node, (1, 0) if box.is_dagger else (0, 1))], n=box.dom.size)
    if box.kind not in ("Z", "X"):
        return cancel_hadamard(derivation, node) if box.kind == "H" else None
    if any(other == node for other, _ in ends):
        return use("loop", [self_loop(graph, node)], box=box)  # type: ignore[list-item]
    if (made := _fuse(derivation, node)) is not None:
        return made
    if len(ends) == 2 and all(turns == 0 for turns, _ in box.data):
        return use("w1" if box.kind == "Z" else "w2", [node], size=box.size)
    if not ends:
        is_known = not any(entries_of(turns) for turns, _ in box.data)
        return use("number", [node], box=box) if is_known else None
    if found := among_hadamards(graph, node):
        return derivation.put("h", found[1].spots, found[0])
    return None


def _fuse(derivation: Derivation, node: int) -> list[int] | None:
    """A step costs as much as its spiders have legs, so fuse small ones first, or all at once."""
    graph = derivation.graph

    def alike(centre: int) -> dict[int, tuple[int, int]]:
        ends = ((port[1], *graph.links[port]) for port in graph.ports(centre))
        return {
            x: (i, j) for i, x, j in ends if x != centre and kind(graph, x) == kind(graph, node)
        }

    def n_legs(other: int) -> int:
        return int(graph.boxes[other].n_in + graph.boxes[other].n_out)

    if not (around := alike(node)):
        return None
    other = min(around, key=n_legs)
    centre = max(node, other, key=n_legs)
    if n_legs(centre) > _CROWD and len(around := alike(centre)) > _CROWD:
        spots = [legs_last(graph, centre, [i for i, _ in around.values()])]
        spots += [legs_last(graph, x, [j]) for x, (_, j) in around.items()]
        others = tuple(graph.boxes[x] for x in around)
        return derivation.use("fusions", spots, box=graph.boxes[centre], others=others)
    arguments, place = fusing(graph, node, other)
    return derivation.put("s1", place.spots, arguments)


def _lemma_step(derivation: Derivation) -> bool:
    graph = derivation.graph
    if any(box.kind == "Matrix" for box in graph.boxes.values()):
        for name in _SHRINKING:
            backward = name in ("J", "K")
            for step, after in islice(
                SZX.rules[name].steps(graph, backward, {}, derivation.assumptions), 1
            ):
                if len(after.boxes) < len(graph.boxes):
                    derivation.take(step)
                    return True
    return False


def without_edges(derivation: Derivation) -> None:
    """Write tests as red spiders with matrices, and the other edges as matrices and Hadamards."""
    graph = derivation.graph
    inner = [x for x, box in graph.boxes.items() if box.kind == "Z" and graph.ports(x)]
    for node in sorted(inner, key=lambda x: -len(graph.ports(x))):
        row = arms(graph, node)
        if len(row) == len(graph.ports(node)) and all(arm.far[0] != node for arm in row):
            spots = [legs_last(graph, node, [arm.port for arm in row]), *(arm.spot for arm in row)]
            derivation.use("parity", spots, test=graph.boxes[node], row=labels(row))
    for node, box in list(graph.boxes.items()):
        if box.kind == "Edge":
            derivation.use("expand", [node], box=box)
