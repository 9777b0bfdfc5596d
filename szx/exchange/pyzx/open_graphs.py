"""Undirected open graphs, as PyZX has them, to and from diagrams."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import sympy

from scalable_props import BadInput, Diagram, normalise
from scalable_props.algebra.sizes import concrete
from scalable_props.limits import reserve_boxes
from scalable_props.syntax.diagram import as_diagram
from szx import angles
from szx.calculus import SZX
from szx.circuits.diagrams import unit
from szx.exchange.extensions import H_BOX_CALCULI, h_boxes
from szx.exchange.sources import brief
from szx.generators import Cap, Cup, H, Scalar, root2, spider

KINDS = {0: "boundary", 1: "Z", 2: "X", 3: "H_BOX", 4: "W_INPUT", 5: "W_OUTPUT", 6: "Z_BOX"}
KINDS[99] = "DUMMY"
"""PyZX's numbers for the kinds of vertex."""

PLAIN, HADAMARD = 1, 2
"""PyZX's numbers for the kinds of edge."""


class Vertex(NamedTuple):
    """``kind`` is one of `KINDS`, ``"ground"``, or ``"H"`` for a unitary Hadamard.

    An H-box has a ``label``, or else the label of modulus 1 at the angle ``turns``.
    """

    kind: str
    row: float
    qubit: float
    turns: Any = sympy.S.Zero
    label: Any = None


@dataclass
class OpenGraph:
    """A multigraph with ordered boundaries, times ``sqrt(2) ** power`` and some ``factors``.

    The vertices in ``unplaced`` came with no position, so their row and qubit say nothing.
    """

    vertices: dict[Hashable, Vertex] = field(default_factory=dict)
    edges: list[tuple[Any, Any, int]] = field(default_factory=list)
    inputs: list[Any] = field(default_factory=list)
    outputs: list[Any] = field(default_factory=list)
    power: int = 0
    factors: Counter[Any] = field(default_factory=Counter)
    is_zh: bool = False
    unplaced: set[Hashable] = field(default_factory=set)

    def add(self, vertex: Vertex) -> int:
        """Add a vertex to a graph whose vertices are numbered from 0."""
        self.vertices[len(self.vertices)] = vertex
        return len(self.vertices) - 1

    def is_simple(self) -> bool:
        """Whether the graph has no self-loops and no parallel edges."""
        pairs = {frozenset((a, b)) for a, b, _ in self.edges if a != b}
        return len(pairs) == len(self.edges)

    def make_simple(self) -> None:
        """Put identity spiders on self-loops and parallel edges."""
        edges, self.edges, seen = self.edges, [], set()
        for a, b, kind in edges:
            start, end = self.vertices[a], self.vertices[b]
            for i in range(2 if a == b else frozenset((a, b)) in seen):
                place = (start.row + end.row + i) / 2, (start.qubit + end.qubit + 1) / 2
                self.edges.append((a, middle := self.add(Vertex("Z", *place)), PLAIN))
                a = middle
            seen.add(frozenset((a, b)))
            self.edges.append((a, b, kind))


def to_diagram(graph: OpenGraph) -> Diagram:
    """An SZX diagram on thin wires, or a ZH one if the graph has H-boxes that need it."""
    reserve_boxes(len(graph.vertices) + len(graph.edges), "The diagram of this graph")
    legs = _legs(graph)
    inputs, outputs = _boundaries(graph, legs)
    inner = {v: x for v, x in graph.vertices.items() if x.kind not in ("boundary", "DUMMY")}
    labels = {
        v: unit(x.turns) if x.label is None else x.label
        for v, x in inner.items()
        if x.kind == "H_BOX"
    }
    is_zh = graph.is_zh or any(x != -1 or len(legs[v]) != 2 for v, x in labels.items())
    zh = h_boxes() if is_zh else None
    theory, convert = (zh.theory, cache(zh.from_zx)) if zh else (SZX, lambda box: box)
    build = theory.builder(*[theory.wire(1)] * len(inputs))
    waiting: dict[int, int] = {}  # The wire of each edge that has only one end so far.

    def add(box: Diagram, *wires: int) -> tuple[int, ...]:
        return build.add(convert(box), *wires)

    def arrive(edge: int) -> int:
        wire = waiting.pop(edge)
        return add(H(), wire)[0] if graph.edges[edge][2] == HADAMARD else wire

    def leave(edge: int, wire: int) -> None:
        if edge in waiting:
            add(Cup(), arrive(edge), wire)
        else:
            waiting[edge] = wire

    for v, wire in zip(inputs, build.inputs, strict=True):
        leave(legs[v][0], wire)
    for v in sorted(inner, key=lambda v: (inner[v].row, inner[v].qubit)):
        later = [edge for edge in legs[v] if edge not in waiting]
        wires = [arrive(edge) for edge in legs[v] if edge in waiting]
        if zh and v in labels:
            made = build.add(zh.box(len(wires), len(later), labels[v]), *wires)
        else:
            made = add(_box(inner[v], len(wires), len(later)), *wires)
        for edge, wire in zip(later, made, strict=True):
            leave(edge, wire)
    ends = []
    for v in outputs:
        if (edge := legs[v][0]) in waiting:
            ends.append(arrive(edge))
        else:
            wire, waiting[edge] = add(Cap())
            ends.append(wire)
    add(root2(graph.power + (0 if zh else len(labels))))
    for factor, count in graph.factors.items():
        for _ in range(count if factor != 1 else 0):
            add(Scalar(factor))
    return build.finish(*ends)


def _box(vertex: Vertex, n_in: int, n_out: int) -> Diagram:
    if vertex.kind in ("Z", "X"):
        return spider(vertex.kind, n_in, n_out, ((vertex.turns, 1),))
    return H() if n_in == 1 else H() @ SZX.wire(1) >> Cup() if n_in else Cap() >> H() @ SZX.wire(1)


def boundaries(graph: OpenGraph) -> tuple[list[Any], list[Any]]:
    """The inputs and outputs that `to_diagram` would take."""
    return _boundaries(graph, _legs(graph))


def _legs(graph: OpenGraph) -> dict[Hashable, list[int]]:
    """The edges at each vertex, once it is sure that all of them can be carried over."""
    legs: dict[Hashable, list[int]] = {v: [] for v in graph.vertices}
    for v, vertex in graph.vertices.items():
        if vertex.kind not in ("boundary", "Z", "X", "H", "H_BOX", "DUMMY"):
            raise BadInput(
                f"Cannot import vertex {brief(v)}, of type {vertex.kind}: "
                "only Z and X spiders and H-boxes can be carried over."
            )
    for edge, (a, b, kind) in enumerate(graph.edges):
        where = f"The edge from {brief(a)} to {brief(b)}"
        if a not in legs or b not in legs:
            raise BadInput(f"{where} ends at a vertex that does not exist.")
        if kind not in (PLAIN, HADAMARD):
            raise BadInput(f"{where} has the type {'W_IO' if kind == 3 else brief(kind)}.")
        if (graph.vertices[a].kind == "DUMMY") != (graph.vertices[b].kind == "DUMMY"):
            raise BadInput(f"{where} joins a DUMMY vertex to the diagram.")
        legs[a].append(edge)
        legs[b].append(edge)
    for v, vertex in graph.vertices.items():
        degree = {"boundary": 1, "H": 2}.get(vertex.kind, len(legs[v]))
        if len(legs[v]) != degree:
            raise BadInput(
                f"The {vertex.kind} vertex {brief(v)} has {len(legs[v])} edges, not {degree}."
            )
        if vertex.kind == "boundary" and vertex.turns:
            raise BadInput(f"The boundary vertex {brief(v)} has a phase.")
        if vertex.kind == "H" and vertex.turns not in (0, angles.HALF):
            raise BadInput(f"The Hadamard edge {brief(v)} has a phase other than pi.")
    return legs


def _boundaries(graph: OpenGraph, legs: dict[Hashable, list[int]]) -> tuple[list[Any], list[Any]]:
    """The inputs and outputs. If none are listed, they are read off the picture as in PyZX."""
    vertices = graph.vertices
    ends = [v for v, vertex in vertices.items() if vertex.kind == "boundary"]
    inputs, outputs = list(graph.inputs), list(graph.outputs)
    if not inputs and not outputs:
        for v in sorted(ends, key=lambda v: vertices[v].qubit):
            a, b, _ = graph.edges[legs[v][0]]
            here, there = vertices[v].row, vertices[b if a == v else a].row
            if (here < there or here > there) and not graph.unplaced & {a, b}:
                (inputs if here < there else outputs).append(v)
        for a, b in (*pairwise(inputs), *pairwise(outputs)):
            if not vertices[a].qubit < vertices[b].qubit:
                raise BadInput(
                    f"The boundary vertices {brief(a)} and {brief(b)} are at one height, so their "
                    "order cannot be told. List them with the graph's set_inputs and set_outputs."
                )
    listed, expected = Counter(inputs + outputs), Counter(ends)
    for v in expected - listed:
        raise BadInput(
            f"The boundary vertex {brief(v)} is neither an input nor an output. "
            "List it with the graph's set_inputs or set_outputs."
        )
    for v in listed - expected:
        raise BadInput(f"The input or output {brief(v)} is listed twice, or is not a boundary.")
    return inputs, outputs


class _End(NamedTuple):
    """Where a wire comes from, and whether it has passed a Hadamard since."""

    vertex: int
    kind: int = PLAIN


def from_diagram(diagram: Diagram) -> OpenGraph:
    """The graph of an SZX or ZH diagram, laid out from left to right, a vertex for each box."""
    theory = as_diagram(diagram).theory or SZX
    graph = OpenGraph(is_zh=theory != SZX)
    if graph.is_zh and not ((zh := H_BOX_CALCULI.get(theory.prop.name)) and zh.theory == theory):
        raise BadInput(f"PyZX takes SZX and ZH diagrams, not diagrams of {theory.prop.name}.")
    # Scalars are set aside first, as a power of a million would be expanded into as many boxes.
    net = diagram.net
    for box in (node.box for node in net.nodes if node.box.kind == "Scalar"):
        for value, count in box.data:
            graph.factors[value] += concrete(count, "A scalar in PyZX")
    rest = net._replace(nodes=[node for node in net.nodes if node.box.kind != "Scalar"])
    nodes, outputs = normalise(Diagram.of_net(theory, rest)).thin()
    n_lanes = sum(register.size for register in diagram.sources)
    graph.inputs = [graph.add(Vertex("boundary", 0, i)) for i in range(n_lanes)]
    ends, last_row = {i: _End(i) for i in graph.inputs}, Counter[float]()

    def place(kind: str, before: list[_End], **data: Any) -> _End:
        nonlocal n_lanes
        sources = [graph.vertices[end.vertex] for end in before]
        lane, n_lanes = (sources[0].qubit, n_lanes) if before else (n_lanes, n_lanes + 1)
        last_row[lane] = 1 + int(max([last_row[lane], *(source.row for source in sources)]))
        v = graph.add(Vertex(kind, last_row[lane], lane, **data))
        graph.edges += [(end.vertex, v, end.kind) for end in before]
        return _End(v)

    for generator, wires, made in nodes:
        kind, data, before = generator.kind, generator.data, [ends.pop(x) for x in wires]
        if kind == "Scalar":
            graph.factors[data] += 1
        elif kind == "H":
            end = before[0] if before[0].kind == PLAIN else place("Z", before)
            ends[made[0]] = _End(end.vertex, HADAMARD)
        elif kind == "Z" and not data and not made and _is_loop(before):
            graph.edges.append((before[0].vertex, *max(before)))
        elif kind in ("Z", "X"):
            ends |= dict.fromkeys(made, place(kind, before, turns=angles.canonical(data or 0)))
        elif kind == "HBox":
            ends |= dict.fromkeys(made, place("H_BOX", before, label=sympy.sympify(data)))
        else:
            raise BadInput(f"PyZX has no vertex for the generator {kind}.")
    row = 1 + max(last_row.values(), default=0)
    for i, wire in enumerate(outputs):
        graph.outputs.append(graph.add(Vertex("boundary", row, i)))
        graph.edges.append((ends[wire].vertex, graph.outputs[-1], ends[wire].kind))
    return graph


def _is_loop(ends: list[_End]) -> bool:
    """Whether a cup on these wires joins a vertex to itself, past one Hadamard at most."""
    return len(ends) == 2 and ends[0].vertex == ends[1].vertex and min(ends).kind == PLAIN
