"""What a diagram becomes in PyZX, whether it is sent as a graph or as JSON."""

from __future__ import annotations

import cmath
from typing import NamedTuple

import sympy

from scalable_props import BadInput, Diagram
from szx.exchange.pyzx.open_graphs import OpenGraph, Vertex, from_diagram
from szx.exchange.pyzx.phases import describe, is_boolean
from szx.exchange.pyzx.scalars import Parts, angle_of, split

NOTES = "szx"
"""The key in the first vertex's data for what PyZX has no place for: see `Export.notes`."""


class Export(NamedTuple):
    """A graph with its scalar, and for each variable whether it is boolean.

    ``notes`` says, where there could be doubt, that it is a ZH diagram and what sympy assumes
    of its symbols. Losing them changes no matrix.
    """

    graph: OpenGraph
    scalar: Parts
    booleans: dict[str, bool]
    notes: dict[str, object]


def export(diagram: Diagram) -> Export:
    """Bring a diagram into PyZX's terms, or say what does not fit them."""
    graph = from_diagram(diagram)
    values = {x for vertex in graph.vertices.values() for x in (vertex.turns, vertex.label)}
    symbols = {
        symbol
        for value in values | set(graph.factors)
        if isinstance(value, sympy.Expr)
        for symbol in value.atoms(sympy.Symbol)
    }
    booleans: dict[str, bool] = {}
    for symbol in sorted(symbols, key=str):
        if symbol.name in booleans:
            raise BadInput(f"Two different symbols are named {symbol.name}; PyZX would merge them.")
        booleans[symbol.name] = is_boolean(symbol)
    for v, vertex in graph.vertices.items():
        if vertex.kind == "H_BOX":
            graph.vertices[v] = _h_box(vertex)
    notes = {"is_zh": graph.is_zh, "symbols": describe(symbols, diagram)}
    return Export(graph, split(graph.factors), booleans, {k: x for k, x in notes.items() if x})


def _h_box(vertex: Vertex) -> Vertex:
    """PyZX keeps a label exactly only as a phase, and any other as a complex float."""
    if (turns := angle_of(vertex.label)) is not None:
        return vertex._replace(turns=turns, label=None)
    if not vertex.label.is_number or not cmath.isfinite(complex(vertex.label)):
        raise BadInput(
            f"Cannot export the H-box labelled {vertex.label}: in PyZX a label is a complex "
            "float, or exp(I*x) for a polynomial x."
        )
    return vertex._replace(label=complex(vertex.label))
