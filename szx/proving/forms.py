"""Normal forms of SZX diagrams, each with the lemma that diagrams of one form are equal."""

from __future__ import annotations

from functools import partial

from sympy import BlockMatrix, MatrixSymbol

from scalable_props import Diagram, FormLemma, each_side, repeat, then
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.linear.division import is_unit
from scalable_props.proving.planning import cutting
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import nodes_of
from scalable_props.rewriting.steps import Spot, Step
from scalable_props.syntax.boxes import Box
from szx.calculus import SZX
from szx.derivations.tactics import cancel_hadamards, fuse_all, insert_spider, is_plain, recolour
from szx.generators import Edge, Gather, H, Id, Matrix, X, Z, root2
from szx.proving.graphlike import arms, convert, cut_blocks, kind, through_edge
from szx.rules.examples import k, m, n, vector

_FUSING = {"s1", "S", "fusions", "w1", "w2", "W1", "W2", "loop", "top", "spider theorem"}
_RECOLOURING = {"h", "H'", "HH", "colour change"}
_CONVERTING = {*_RECOLOURING, "edge of H", "edge of matrix", "parity", "identity"}
_CUTTING = {"E", "P", "R", "edge split", "distribute Z", "cut form"}


def _remove_plain(derivation: Derivation) -> None:
    """A plain spider is a wire if it has two legs, and a number if none. So is a closed loop."""
    for node, box in list(derivation.graph.boxes.items()):
        if box.kind == "wire":
            derivation.use("top", [node], n=box.register.size)
        elif is_plain(box) and box.n_in + box.n_out == 2:
            derivation.use("w1" if box.kind == "Z" else "w2", [node], size=box.size)
        elif is_plain(box) and not box.n_in + box.n_out:
            derivation.use("number", [node], box=box)


fuse = repeat(then(partial(fuse_all, keep_wires=True), _remove_plain))
"""Fuse all spiders, and remove the plain ones that are wires or numbers."""


def _simple(derivation: Derivation) -> None:
    """Fuse, and cancel unit edges in a row, until neither applies."""
    fuse(derivation)
    while sum(_cancel_units(derivation, node) for node in list(derivation.graph.boxes)):
        fuse(derivation)


def _drop_zeros(derivation: Derivation) -> bool:
    """Remove each edge of zeros, from between two spiders of its own. Was there any?"""
    graph = derivation.graph
    edges = [node for node, box in graph.boxes.items() if box.kind == "Edge" and not box.data]
    for edge in edges:
        ends = [insert_spider(derivation, port, "Z") for port in graph.ports(edge)]
        source, target = (graph.boxes[node] for node in ends)
        spots = [Spot(ends[0], (1, 0)), Spot(ends[1], (1, 0)), Spot(edge, (0, 1))]
        matrices = (graph.boxes[edge].data,)
        derivation.use("edge sum", spots, source=source, target=target, matrices=matrices)
    return bool(edges)


def _cancel_units(derivation: Derivation, node: int) -> bool:
    graph = derivation.graph

    def is_unit_edge(edge: int) -> bool:
        return kind(graph, edge) == "Edge" and is_unit(graph.boxes[edge].data)

    for i in (0, 1) if is_unit_edge(node) else ():
        other, j = graph.links[node, i]
        if other != node and is_unit_edge(other):
            size, middle = graph.register((node, i)).size, insert_spider(derivation, (node, i), "Z")
            spots = Spot(node, (1 - i, i)), middle, Spot(other, (j, 1 - j))
            derivation.use("unit edges", spots, n=size)
            return True
    return False


def _green(goal: Goal) -> None:
    for side in goal.sides:
        cancel_hadamards(side)
        for node in nodes_of(side.graph, "X"):
            recolour(side, node)


def _graph_like(goal: Goal) -> None:
    for side in goal.sides:
        boxes = side.graph.boxes
        while nodes := [node for node, box in boxes.items() if box.kind in ("X", "H", "Matrix")]:
            for node in (node for node in nodes if node in boxes):
                convert(side, node)
        _simple(side)


def _in_blocks(goal: Goal) -> None:
    is_cut = True
    while is_cut:
        for side in goal.sides:
            _simple(side)
        is_cut = bool(sum(map(_drop_zeros, goal.sides)) or sum(map(cut_blocks, goal.sides)))
        is_cut = is_cut or cutting.align(goal.sides, through_edge)


def _boxes(step: Step) -> list[Box]:
    return list(step.instance.lhs.boxes.values())


def _is_fusion(step: Step) -> bool:
    name = step.rule.name
    return name in _FUSING or name == "number" and all(map(is_plain, _boxes(step)))


def _only_rewires(step: Step) -> bool:
    """A pivot on a plain spider between two unit edges only cancels those."""
    if step.rule.name != "pivot":
        return step.rule.name == "unit edges" or _is_fusion(step)
    side = step.instance.lhs
    for node in list(side.boxes)[:2]:
        units = [arm for arm in arms(side, node) if is_unit(arm.label)]
        if is_plain(side.boxes[node]) and len(units) == len(side.ports(node)) == 2:
            return True
    return False


def _keeps_graph(step: Step) -> bool:
    if step.rule.name == "expand":
        return all(box.kind == "Edge" for box in _boxes(step))
    return step.rule.name in _CONVERTING or _only_rewires(step)


def _keeps_blocks(step: Step) -> bool:
    """Edges of zeros may go, but no others are added up."""
    if step.rule.name in ("edge sum", "edge loop"):
        return not any(box.data for box in _boxes(step) if box.kind == "Edge")
    return step.rule.name in _CUTTING or _only_rewires(step)


def _fusion_example() -> tuple[Diagram, Diagram]:
    alpha, beta = vector("alpha"), vector("beta")
    ring = Z(1, 2, alpha) >> Z(1, 2, beta) @ X(1, 1, 0, n) >> Id(n) @ Z(2, 1, 0, n)
    return ring, Z(1, 2, alpha + beta)


def _colour_example() -> tuple[Diagram, Diagram]:
    alpha = vector("alpha")
    return H(n) >> X(1, 2, alpha) >> Id(n) @ H(n), Z(1, 2, alpha) >> H(n) @ Id(n)


def _graph_example() -> tuple[Diagram, Diagram]:
    A = MatrixSymbol("A", m, n)
    before = Matrix(A) >> X(1, 2, 0, m) >> H(m) @ H(m)
    return before, root2(-m) @ Edge(A) >> Z(1, 2, 0, m)


def _block_example() -> tuple[Diagram, Diagram]:
    A, B = MatrixSymbol("A", k, n), MatrixSymbol("B", k, m)
    before = Gather(n, m) >> Z(1, 2, 0, n + m) >> Edge(BlockMatrix([[A, B]])) @ Z(1, 0, 0, n + m)
    return before >> Z(1, 2, 0, k), Edge(A) @ Edge(B) >> Z(2, 2, 0, k)


SPIDER_THEOREM = FormLemma(SZX, "spider theorem", each_side(fuse), _is_fusion, _fusion_example)
COLOUR_CHANGE = FormLemma(SZX, "colour change", _green, _RECOLOURING, _colour_example)
LEMMAS = (
    SPIDER_THEOREM,
    COLOUR_CHANGE,
    FormLemma(SZX, "graph-like form", _graph_like, _keeps_graph, _graph_example),
    FormLemma(SZX, "block form", _in_blocks, _keeps_blocks, _block_example),
)
