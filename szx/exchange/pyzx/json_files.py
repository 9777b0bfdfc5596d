"""The JSON files of PyZX and ZXLive: version 2, and the older format of Quantomatic.

They are read without PyZX, which has dropped the older format and merges edges as it loads.
"""

from __future__ import annotations

import json
import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import fields
from functools import cache
from itertools import pairwise
from typing import Any

import sympy

from scalable_props import BadInput, Diagram
from scalable_props.files import atomic
from szx.exchange.pyzx.export import NOTES, export
from szx.exchange.pyzx.json_fields import Json, checked, field, flag, items, parse_json
from szx.exchange.pyzx.open_graphs import KINDS, PLAIN, OpenGraph, Vertex, to_diagram
from szx.exchange.pyzx.phases import Variables, parse, parser, polynomial, show, with_booleans
from szx.exchange.pyzx.scalars import Parts, number
from szx.exchange.sources import Source, brief, text_of

_OLD_KINDS = {"hadamard": "H_BOX", "W_input": "W_INPUT", "W_output": "W_OUTPUT", "Z_box": "Z_BOX"}
_OTHER_FILES = {"initial_graph": "a ZXLive proof", "lhs_graph": "a ZXLive rule"}
_LABELLED = {"H_BOX": "The label of an H-box", "Z_BOX": "The label of a Z box"}
_SCALAR_FIELDS = {x.name for x in fields(Parts)}
_ID, _NUMBER = (int, str), (int, float)


ReadPhase = Callable[[object], sympy.Expr]
"""From the field of a phase to its angle in turns."""


def from_pyzx_json(source: Source) -> Diagram:
    """The diagram in a PyZX or ZXLive file (.json, .qgraph, .zxg), given as text or as a path.

    >>> from szx import H
    >>> from_pyzx_json(to_pyzx_json(H())) == H()
    True
    """
    with text_of(source) as text:
        data = checked(parse_json(text), dict, "The file")
        for key in _OTHER_FILES.keys() & data.keys():
            raise BadInput(f"This is {_OTHER_FILES[key]}, not a graph. Use szx check.")
        diagram = to_diagram(open_graph(data, variable_types(data)))
        return with_booleans(diagram, field(_notes(data), "symbols", dict, {}))


def _notes(data: Json) -> Json:
    extras = (field(x, "data", dict, {}) for x in field(data, "vertices", list, []))
    return next((field(x, NOTES, dict) for x in extras if NOTES in x), {})


def variable_types(data: Json) -> dict[str, bool]:
    """The variables that a graph declares, and whether each is boolean."""
    types = field(data, "variable_types", dict, {})
    return {x: flag(types, x) for x in types}


def open_graph(data: Json, booleans: dict[str, bool]) -> OpenGraph:
    """The graph of a parsed file, in either format."""
    is_old = bool(data.keys() & {"wire_vertices", "node_vertices"})
    if is_old and "vertices" in data:
        raise BadInput("It lists vertices both as version 2 does and as the older format does.")
    if not is_old and "vertices" not in data:
        raise BadInput("This is not a PyZX graph: it lists no vertices.")
    if not is_old and (version := field(data, "version", int)) != 2:
        raise BadInput(f"Only version 2 is read, not version {brief(version)}.")
    notes = _notes(data)
    variables, read = Variables(booleans, field(notes, "symbols", dict, {})), parser(booleans)
    known = cache(lambda phase: variables.turns(read(phase)))

    def turns(phase: object) -> sympy.Expr:
        return known(str(checked(phase, (str, *_NUMBER), "A phase")))

    graph = (_old_graph if is_old else _graph)(data, turns)
    parts = _scalar(data.get("scalar", {}), turns)
    graph.power, graph.factors = parts.power2, parts.factors()
    graph.is_zh = bool(notes.get("is_zh"))
    return graph


def _position(graph: OpenGraph, v: int | str, data: Json, key: str) -> list[float]:
    if key not in data:
        graph.unplaced.add(v)
    position = items(data.get(key, [0, 0]), _NUMBER, "A position", 2)
    if not all(abs(x) < math.inf for x in position):
        graph.unplaced.add(v)
        return [0, 0]
    return position


def _complex(value: object, what: str) -> sympy.Expr:
    """A number, which PyZX writes as Python does or as it writes phases."""
    try:
        return number(complex(checked(value, (str, *_NUMBER), what)))
    except (OverflowError, ValueError):
        if isinstance(value, str) and set(constant := parse(value)) == {()}:
            return number(constant[()])
        raise BadInput(f"{what} should be a finite number, but is {brief(value)}.") from None


def _graph(data: Json, turns: ReadPhase) -> OpenGraph:
    graph = OpenGraph()
    for entry in data["vertices"]:
        v, code = field(entry, "id", _ID), field(entry, "t", int)
        if v in graph.vertices:
            raise BadInput(f"Vertex {brief(v)} is listed twice.")
        kind = "ground" if flag(entry, "is_ground") else KINDS.get(code, brief(code))
        label = field(entry, "data", dict, {}).get("label") if kind in _LABELLED else None
        row, qubit = _position(graph, v, entry, "pos")
        label = None if label is None else _complex(label, _LABELLED[kind])
        graph.vertices[v] = Vertex(kind, row, qubit, turns(entry.get("phase", "")), label)
    graph.edges = [tuple(items(x, _ID, "An edge", 3)) for x in field(data, "edges", list)]
    graph.inputs = items(data.get("inputs", []), _ID, "The inputs")
    graph.outputs = items(data.get("outputs", []), _ID, "The outputs")
    return graph


def _named(data: Json, key: str) -> Json:
    """Quantomatic lists bare names when they have no attributes."""
    entries = field(data, key, (dict, list), {})
    return entries if isinstance(entries, dict) else {x: {} for x in items(entries, str, key)}


def _old_graph(data: Json, turns: ReadPhase) -> OpenGraph:
    for key in "bang_boxes", "dir_edges":
        if data.get(key):
            raise BadInput(f"Cannot import Quantomatic's {key}.")
    graph = OpenGraph()
    for edge in _named(data, "undir_edges").values():
        ends = field(edge, "src", str), field(edge, "tgt", str)
        graph.edges.append((*ends, _old_edge(edge)))
    degree = Counter(v for edge in graph.edges for v in edge[:2])
    wires, nodes = _named(data, "wire_vertices"), _named(data, "node_vertices")
    places: dict[str, dict[str, int]] = {"input": {}, "output": {}}
    for name, entry in [*wires.items(), *nodes.items()]:
        if name in graph.vertices:
            raise BadInput(f"Vertex {brief(name)} is listed twice.")
        annotation, more = field(entry, "annotation", dict, {}), field(entry, "data", dict, {})
        x, y = _position(graph, name, annotation, "coord")
        kind, phase = field(more, "type", str, "Z"), more.get("value", "")
        if name in wires:
            kind = "Z" if degree[name] == 2 else "boundary"  # The first is a point on a wire.
            for side, place in places.items():
                # The oldest files say true or false, and go by the order in the file.
                if (at := field(annotation, side, (int, bool), False)) is not False:
                    place[name] = at
        elif flag(more, "ground"):
            kind = "ground"
        elif kind == "hadamard" and flag(more, "is_edge"):
            kind = "H"
        elif kind == "hadamard" and phase == "" and "is_edge" not in more:
            # Quantomatic's plain Hadamard. PyZX, for which no value means 0, always says is_edge.
            is_gate = degree[name] == 2 and "label" not in annotation
            kind, phase = "H" if is_gate else "H_BOX", "pi"
        elif kind not in ("Z", "X"):
            kind = _OLD_KINDS.get(kind, brief(kind))
        label = annotation.get("label") if kind in _LABELLED else None
        label = None if label is None else _complex(label, _LABELLED[kind])
        graph.vertices[name] = Vertex(kind, x, -y, turns(phase), label)
    graph.inputs, graph.outputs = (_in_order(side, place) for side, place in places.items())
    return graph


def _old_edge(edge: Json) -> int:
    if edge.get("type") == "w_io":
        return 3
    for kind in edge.get("type"), field(edge, "data", dict, {}).get("type"):
        if kind not in (None, "", "plain", "simple", "string"):
            raise BadInput(f"Cannot import an edge of type {brief(kind)}.")
    return PLAIN


def _in_order(side: str, places: dict[str, int]) -> list[str]:
    names = sorted(places, key=places.__getitem__)
    if not all(at is True for at in places.values()):
        for a, b in pairwise(names):
            if places[a] == places[b] or places[a] is True or places[b] is True:
                raise BadInput(
                    f"The order of the {side}s {brief(a)} and {brief(b)} cannot be told: "
                    "each needs a number of its own."
                )
    return names


def _scalar(data: Any, turns: ReadPhase) -> Parts:
    data = parse_json(data) if isinstance(data, str) else data
    if abs(power2 := field(data, "power2", int, 0)) >= 2**63:
        raise BadInput("The scalar's power2 is past the limit of 2^63.")
    for key in sorted(data.keys() - _SCALAR_FIELDS):
        if data[key]:
            raise BadInput(f"The scalar has the unknown field {brief(key)}, which may change it.")
    return Parts(
        power2,
        turns(data.get("phase", "")),
        _complex(data.get("floatfactor", 1), "The floatfactor"),
        [turns(phase) for phase in field(data, "phasenodes", list, [])],
        [
            (turns(phase), _complex(weight, "A weight in sum_of_phases"))
            for phase, weight in field(data, "sum_of_phases", dict, {}).items()
        ],
        field(data, "is_zero", bool, False),
        bool(data.get("is_unknown")),
    )


def to_pyzx_json(diagram: Diagram, path: Source | None = None) -> str:
    """An SZX or ZH diagram as the JSON that PyZX and ZXLive open, also saved to ``path`` if given.

    >>> from szx import Z
    >>> len(json.loads(to_pyzx_json(Z(1, 1)))["vertices"])
    3
    """
    graph, scalar, booleans, notes = export(diagram)
    for name in booleans:
        is_read = re.fullmatch(r"[A-Za-z_]\w*(\[\d+\])?", name, re.ASCII)
        if not is_read or re.fullmatch(r"(?i)pi(pi|\d|_)*", name):
            raise BadInput(f"PyZX cannot read a variable named {name!r}. Rename it with subs.")
    phase = cache(lambda turns: show(polynomial(turns)))
    codes, vertices = {kind: code for code, kind in KINDS.items()}, []
    for v, vertex in graph.vertices.items():
        entry = {"id": v, "t": codes[vertex.kind], "pos": [vertex.row, vertex.qubit]}
        data = {} if vertex.label is None else {"label": str(vertex.label)}
        more: dict[str, object] = {"data": data | ({NOTES: notes} if v == 0 and notes else {})}
        more["phase"] = phase(vertex.turns) if vertex.turns else None
        vertices.append(entry | {key: value for key, value in more.items() if value})
    optional = {
        "floatfactor": scalar.floatfactor != 1 and str(scalar.floatfactor),
        "phasenodes": [phase(turns) for turns in scalar.phasenodes],
        "sum_of_phases": {phase(turns): weight for turns, weight in scalar.sum_of_phases},
        "is_zero": scalar.is_zero,
    }
    document = {
        "version": 2,
        "backend": "simple" if graph.is_simple() else "multigraph",
        "auto_simplify": False,
        "variable_types": booleans,
        "scalar": {"power2": scalar.power2, "phase": phase(scalar.phase)}
        | {key: value for key, value in optional.items() if value},
        "inputs": graph.inputs,
        "outputs": graph.outputs,
        "vertices": vertices,
        "edges": graph.edges,
    }
    text = json.dumps(document)
    if path is not None:
        atomic.write(path, f"{text}\n".encode("ascii"))
    return text
