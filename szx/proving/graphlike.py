"""Bringing a derivation to graph-like form, and keeping it there.

In that form there are only green spiders and edges, apart from junctions that face the boundary.
Each edge joins two spiders, no two join the same pair, and each single register of the boundary
has a spider to itself. Every spider's phase is a multiple of pi, but for the leaves of gadgets.
A quarter turn times bits is a gadget too, behind the edge of their diagonal matrix.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

import sympy

from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.entries import Entry, entries_of
from scalable_props.algebra.matrices.formulas import Binary
from scalable_props.algebra.sizes import Size, ordered, tidy
from scalable_props.limits import tick
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.linear.division import is_unit
from scalable_props.proving.planning import cutting
from scalable_props.proving.planning.tacticals import repeat, then
from scalable_props.rewriting.graph import Graph, Port
from scalable_props.rewriting.steps import Spot
from scalable_props.syntax.boxes import Junction, Macro
from szx import angles
from szx.derivations.tactics import cancel_hadamard
from szx.generators import spider
from szx.rules.edges import quadratic_parts
from szx.rules.finders import fusing, legs_last, self_loop
from szx.rules.spiders import with_legs


class Arm(NamedTuple):
    """An edge, seen from the spider that it points to. ``far`` is the port at its other end."""

    port: int
    spot: Spot
    label: Binary
    far: Port


def kind(graph: Graph, node: int) -> str | None:
    """The kind of a node, or ``None`` for the boundary or a node that is gone."""
    return graph.boxes[node].kind if node in graph.boxes else None


def arms(graph: Graph, node: int) -> list[Arm]:
    """The edges of a spider. One from the spider to itself is seen from both ends."""
    found = []
    for port in graph.ports(node):
        edge, side = graph.links[port]
        if kind(graph, edge) == "Edge":
            matrix, far = graph.boxes[edge].data, graph.links[edge, 1 - side]
            found.append(
                Arm(port[1], Spot(edge, (1 - side, side)), matrix if side else matrix.T, far)
            )
    return found


def loops(graph: Graph, node: int) -> list[Arm]:
    """The edges from a spider to itself, once each."""
    return [arm for arm in arms(graph, node) if arm.far[0] == node and arm.spot.ports == (0, 1)]


def labels(some: Iterable[Arm]) -> tuple[Binary, ...]:
    """The matrices of some edges."""
    return tuple(arm.label for arm in some)


def non_pauli(box: Any) -> angles.Angles | None:
    """What is left of a spider's phase without its multiples of pi, if anything is."""
    if all(turns in (0, angles.HALF) for turns, _ in box.data):
        return None
    rest = angles.to_bits(box.data)[1]
    return rest if any(turns != 0 for turns, _ in rest) else None


def through_edge(derivation: Derivation, port: Port, sizes: tuple[Size, ...]) -> list[int]:
    """Cut an edge at one of its ports."""
    node, side = port
    box = derivation.graph.boxes[node]
    matrix = box.data.T if side else box.data
    return derivation.use("edge split", [Spot(node, (side, 1 - side))], A=matrix, sizes=sizes)


def graph_like(derivation: Derivation) -> None:
    """Convert everything, and cut the registers wherever a divider or a block matrix does."""
    graph = derivation.graph
    _convert_all(derivation)
    _CUT_AND_CONVERT(derivation)
    for port in boundary_ports(graph):
        if kind(graph, graph.links[port][0]) != "Z":
            derivation.use("w1", [], [port], True, size=graph.register(port).size)
    tidy_up(derivation, list(graph.boxes))


def cut_blocks(derivation: Derivation) -> bool:
    """Push the junctions outward, and cut the edges into blocks. Did that take any step?"""
    graph, count = derivation.graph, len(derivation.steps)
    cutting.push(derivation, list(graph.boxes), through_edge)
    for node in [node for node, box in graph.boxes.items() if box.kind == "Edge"]:
        matrix = graph.boxes[node].data if node in graph.boxes else None
        for side, seen in enumerate(() if matrix is None else (matrix.T, matrix)):
            if node in graph.boxes and (cuts := formulas.row_cuts(seen)):
                ends = ordered({0, *cuts, seen.shape[0]})
                sizes = tuple(tidy(stop - start) for start, stop in pairwise(ends))
                made = through_edge(derivation, (node, side), sizes)
                cutting.push(derivation, made, through_edge)
    return count != len(derivation.steps)


def _convert_all(derivation: Derivation) -> None:
    tidy_up(derivation, list(derivation.graph.boxes), finish=False)


_CUT_AND_CONVERT = repeat(then(cut_blocks, _convert_all))


def boundary_ports(graph: Graph) -> list[Port]:
    """The ports at which the spiders meet the terminals or their junctions, in order."""
    found = []
    for port in cutting.terminals(graph):
        node, _ = other = graph.links[port]
        is_cut = isinstance(graph.boxes.get(node), Junction) and other == cutting.whole(graph, node)
        found += [x for x in graph.ports(node) if x != other] if is_cut else [port]
    return found


def tidy_up(derivation: Derivation, nodes: Iterable[int], finish: bool = True) -> None:
    """Restore the form around these nodes. Without ``finish``, leave out boundary and gadgets."""
    graph, todo, fused = derivation.graph, list(nodes)[::-1], deque[int]()
    while todo or fused:  # All fusions come first, so that a proof has them in one run.
        tick()
        is_fused = not todo
        if (node := fused.popleft() if is_fused else todo.pop()) not in graph.boxes:
            continue
        before = [graph.links[port][0] for port in graph.ports(node)]
        if is_fused:
            made = _add_up(derivation, node)
            if made is None:
                made = _quarter_bits(derivation, node)
            if made is None and finish:
                made = _separate(derivation, node)
        elif (made := convert(derivation, node)) is None and kind(graph, node) == "Z":
            if (made := _fuse(derivation, node)) is None:
                fused.append(node)
        if made is not None:
            ends = [
                graph.links[port][0] for x in made if x in graph.boxes for port in graph.ports(x)
            ]
            todo += [node, *before, *ends, *made[::-1]]


def convert(derivation: Derivation, node: int) -> list[int] | None:
    """One step that turns a box into spiders and edges, if it is neither."""
    graph, use = derivation.graph, derivation.use
    box = graph.boxes[node]
    if box.kind == "X":
        return use("h", [node], backward=True, box=box)
    if box.kind == "H":
        made = cancel_hadamard(derivation, node)
        return use("edge of H", [node], n=box.size) if made is None else made
    if box.kind == "wire":
        return use("top", [node], n=box.register.size)
    if box.kind == "Matrix":
        return use("edge of matrix", [Spot(node, (1, 0) if box.is_dagger else (0, 1))], A=box.data)
    if isinstance(box, Macro) and box.can_expand and (box.kind != "Edge" or box.is_dagger):
        return use("expand", [node], box=box)
    for port in graph.ports(node) if box.kind == "Edge" else ():
        if kind(graph, graph.links[port][0]) != "Z":
            return use("w1", [], [port], True, size=graph.register(port).size)
    return None


def _fuse(derivation: Derivation, node: int) -> list[int] | None:
    """One step that fuses a spider with a neighbour, or takes off a loop."""
    graph, use = derivation.graph, derivation.use
    box = graph.boxes[node]
    for other in (graph.links[port][0] for port in graph.ports(node)):
        if other == node:
            return use("loop", [self_loop(graph, node)], box=box)  # type: ignore[list-item]
        if kind(graph, other) == "Z":
            arguments, place = fusing(graph, node, other)
            return derivation.put("s1", place.spots, arguments)
    return None


def _add_up(derivation: Derivation, node: int) -> list[int] | None:
    """One step that adds up edges, or removes a spider with no legs."""
    graph, use = derivation.graph, derivation.use
    box, around = graph.boxes[node], arms(graph, node)
    if not box.n_in + box.n_out and not any(entries_of(turns) for turns, _ in box.data):
        return use("number", [node], box=box)
    if circles := loops(graph, node):
        first = circles[0].label
        if len(circles) > 1 or not first or quadratic_parts(first)[0] != first:
            spot = legs_last(graph, node, [x.far[1] for x in circles] + [x.port for x in circles])
            return use(
                "edge loop", [spot, *(x.spot for x in circles)], box=box, matrices=labels(circles)
            )
    for other in dict.fromkeys(arm.far[0] for arm in around):
        group = [arm for arm in around if arm.far[0] == other]
        if other != node and kind(graph, other) == "Z" and (len(group) > 1 or not group[0].label):
            spots = [legs_last(graph, other, [arm.far[1] for arm in group])]
            spots += [legs_last(graph, node, [arm.port for arm in group]), *(x.spot for x in group)]
            return use(
                "edge sum", spots, source=graph.boxes[other], target=box, matrices=labels(group)
            )
    return None


def _quarter_bits(derivation: Derivation, node: int) -> list[int] | None:
    """Two steps that make a gadget of a phase ``pi / 2 * v``."""
    box = derivation.graph.boxes[node]
    found = [(_quarter_entry(turns), count) for turns, count in box.data]
    if not any(entry for entry, _ in found):
        return None
    v = formulas.vstack(
        *(x.column.block(x.start, n, 0, 1) if x else formulas.zeros(n, 1) for x, n in found)
    )
    turns = angles.of_bits(v, angles.QUARTER)
    rest = angles.added(box.data, angles.of_bits(v, -angles.QUARTER))
    if {x for x, _ in found if x} & {_quarter_entry(x) for x, _ in rest}:
        return None  # The lemma writes these bits in another way.
    first = with_legs("Z", 1, box.n_in + box.n_out + 1, rest)
    made = derivation.use(
        "s1", [node], (), True, first=first, second=spider("Z", 1, 0, turns), wires=1
    )
    return [made[0], *derivation.use("quarter bits", [made[1]], v=v)]


def _quarter_entry(turns: sympy.Expr | float) -> Entry | None:
    """The first bit in an angle that has an odd number of quarter turns."""
    bits = (entry for entry in entries_of(turns) if entry.is_bit)
    return next((x for x in bits if 4 * sympy.S(turns).coeff(x) in (1, 3)), None)


def _separate(derivation: Derivation, node: int) -> list[int] | None:
    """One step that gives a boundary leg its own spider, or a phase its own gadget."""
    graph = derivation.graph
    box, around = graph.boxes[node], arms(graph, node)
    outer = sorted(set(graph.ports(node)) - {(node, arm.port) for arm in around})
    if len(outer) > 1:
        return derivation.use("unit edges", [], [outer[-1]], True, n=box.size)
    if (rest := non_pauli(box)) is None:
        return None
    leaf = spider("Z", 1, 0, rest)
    if not is_leaf(graph, node):
        return derivation.use("gadget", [node], box=box, leaf=leaf)
    if rest == box.data:
        return None
    # The hub says what the leaf is, so the leaf's multiples of pi go to the hub's neighbours.
    flips = spider("Z", 1, 1, angles.of_bits(angles.to_bits(box.data)[0]))
    made = derivation.use("s1", [node], backward=True, first=flips, second=leaf, wires=1)
    hub = around[0].far[0]
    (stem,) = (arm for arm in arms(graph, hub) if arm.far[0] == made[0])
    return [*pivot(derivation, hub, stem), made[1]]


def pivot(derivation: Derivation, test: int, unit: Arm) -> list[int]:
    """Solve a test for the spider at the far end of its unit edge."""
    graph, node = derivation.graph, unit.far[0]
    row, circles = [arm for arm in arms(graph, test) if arm != unit], loops(graph, node)
    edges = [arm for arm in arms(graph, node) if arm.far[0] not in (node, test)]
    ports = [x.far[1] for x in circles] + [x.port for x in circles + edges] + [unit.far[1]]
    spots = [legs_last(graph, test, [x.port for x in (*row, unit)]), legs_last(graph, node, ports)]
    spots += [Spot(unit.spot.node, unit.spot.ports[::-1]), *(x.spot for x in row + circles + edges)]
    matrices: Any = {"row": labels(row), "edges": labels(edges), "loops": labels(circles)}
    return derivation.use("pivot", spots, test=graph.boxes[test], box=graph.boxes[node], **matrices)


def is_leaf(graph: Graph, node: int) -> bool:
    """Whether a spider carries a phase for a hub: an inner spider that is next to no other hub."""

    def is_tip(spider: int) -> bool:
        is_end = kind(graph, spider) == "Z" and len(graph.ports(spider)) == 1
        return is_end and non_pauli(graph.boxes[spider]) is not None

    if not is_tip(node) or not (stem := arms(graph, node)) or not is_unit(stem[0].label):
        return False
    hub = stem[0].far[0]
    around = arms(graph, hub) if kind(graph, hub) == "Z" else []
    if len(around) != len(graph.ports(hub)) or non_pauli(graph.boxes[hub]):
        return False
    others = [arm.far[0] for arm in around if arm.far[0] != node]
    return not any(
        x == hub or non_pauli(graph.boxes[x]) or any(is_tip(arm.far[0]) for arm in arms(graph, x))
        for x in others
        if kind(graph, x) == "Z"
    )
