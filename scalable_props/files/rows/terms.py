"""Diagrams, as the terms that they were built as. A term that is used twice has one row."""

from __future__ import annotations

from typing import NamedTuple

from scalable_props.errors import BadInput
from scalable_props.files import bounds
from scalable_props.files.fields import naturals, typed
from scalable_props.files.reader import Reader
from scalable_props.files.rows.boxes import read_type, write_type
from scalable_props.files.writer import Writer
from scalable_props.syntax import terms
from scalable_props.syntax.boxes import Box
from scalable_props.syntax.builder import Builder
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.registers import Ty
from scalable_props.syntax.terms import BOX, DAGGER, IDENTITY, NET, TENSOR, THEN

_OPERATIONS = {THEN: "then", TENSOR: "tensor", DAGGER: "dagger"}


class _Extent(NamedTuple):
    """The parts of a term with its sharing undone, and those walked to list either boundary."""

    parts: int
    sources: int = 0
    targets: int = 0


def _part(reader: Reader, reference: object) -> tuple[Diagram, _Extent]:
    term = reader.get(reference, Diagram, "a diagram")
    return term, reader.measures.get(typed(reference, int)) or _Extent(_parts(term))


def _parts(leaf: Diagram) -> int:
    return 1 + (leaf.n_in + leaf.n_out) // (256 if leaf.op == IDENTITY else 8)


def _measured(reader: Reader, term: Diagram, parts: int, *walks: int) -> Diagram:
    bounds.within(parts, bounds.TERM_PARTS, "parts in a diagram, with its sharing undone")
    bounds.within(max(term.n_in, term.n_out), bounds.WIDTH, "registers in a type")
    reader.measures[len(reader.values)] = _Extent(parts, *walks)
    reader.weight = parts
    return term


def _walk(term: Diagram, extent: _Extent, side: str) -> int:
    return 0 if side in term.__dict__ else int(getattr(extent, side))


def _list(reader: Reader, term: Diagram, extent: _Extent, side: str) -> None:
    """Pay for listing the registers on one side of a term."""
    width = term.n_in if side == "sources" else term.n_out
    reader.spend(16 * _walk(term, extent, side) + 2 * width)


def _box(reader: Reader, reference: object) -> Diagram:
    # A twin keeps the sharing as it was, which spares `==` from laying both diagrams out.
    box = reader.get(reference, Box, "a box")
    twin = object.__new__(type(box))
    twin.__dict__.update(box.__dict__)
    return _measured(reader, twin, _parts(twin))


def _identity(reader: Reader, ty: object) -> Diagram:
    term = Diagram.id(Ty.of(read_type(reader, ty)), reader.theory)
    reader.spend(term.n_in)
    return _measured(reader, term, _parts(term))


def _then(reader: Reader, before: object, after: object) -> Diagram:
    (first, x), (second, y) = _part(reader, before), _part(reader, after)
    _list(reader, first, x, "targets")
    _list(reader, second, y, "sources")
    walks = _walk(first, x, "sources") + 1, _walk(second, y, "targets") + 1
    return _measured(reader, first >> second, x.parts + y.parts + 1, *walks)


def _tensor(reader: Reader, on_left: object, on_right: object) -> Diagram:
    (left, x), (right, y) = _part(reader, on_left), _part(reader, on_right)
    walks = (_walk(left, x, side) + _walk(right, y, side) + 1 for side in ("sources", "targets"))
    return _measured(reader, left @ right, x.parts + y.parts + 1, *walks)


def _dagger(reader: Reader, reference: object) -> Diagram:
    term, extent = _part(reader, reference)
    _list(reader, term, extent, "sources")
    _list(reader, term, extent, "targets")
    return _measured(reader, term.dagger(), extent.parts + 1)


def _net(reader: Reader, ty: object, nodes: object, outputs: object) -> Diagram:
    build, parts = Builder(reader.theory, read_type(reader, ty)), 1
    reader.spend(64 * len(build.inputs))
    for reference, *wires in typed(nodes, list):
        if (box := reader.get(reference, Box, "a box")).op != BOX:
            raise BadInput("A net has no swaps among its boxes.")
        reader.spend(64 * box.n_out)
        build.add(box, *naturals(wires))
        parts += _parts(box)
    term = build.finish(*naturals(outputs))
    return _measured(reader, term, parts + _parts(term))


def _write(writer: Writer, diagram: Diagram) -> int:
    written = writer.terms
    for term, _ in terms.subterms(diagram):
        if id(term) in written:
            continue
        row: list[object]
        if term.op in _OPERATIONS:
            row = [_OPERATIONS[term.op], *(written[id(part)] for part in term.parts)]
        elif term.op == IDENTITY:
            row = ["id", write_type(writer, term.sources)]
        elif term.op == NET:
            nodes = [[writer(node.box), *node.inputs] for node in term.parts.nodes]
            outputs = list(map(int, term.parts.outputs))
            row = ["net", write_type(writer, term.sources), nodes, outputs]
        else:
            row = ["box", writer(term)]
        written[id(term)] = writer.append(row)
        if term.op == NET and writer.reader.values[-1].parts.nodes != term.parts.nodes:
            raise BadInput("The wires of a net are not numbered as they appear.")
    return written[id(diagram)]


READERS = {
    "box": _box,
    "id": _identity,
    "then": _then,
    "tensor": _tensor,
    "dagger": _dagger,
    "net": _net,
}
WRITERS = {Diagram: _write}
