"""A circuit as its file wrote it: a straight line for each qubit, and a box for each gate."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from os import PathLike

from scalable_props import Diagram
from scalable_props.drawing import pictures
from scalable_props.drawing.options import AREA_PER_BOX, Options, refusal
from scalable_props.drawing.scene import (
    BLACK,
    SMALL,
    WHITE,
    Curve,
    Glyph,
    Scene,
    Wire,
    note,
    overlay,
)
from scalable_props.drawing.subjects import Sheet
from scalable_props.drawing.text import LONGEST_NAME, Text, name, plain
from szx.circuits.diagrams import Note

MAX_GATES = 1000
MOST_IDLE = 8
"""If more qubits than this have no gate, their lines are left out."""

_PITCH, _HEIGHT, _GAP = 22, 16, 6
_MEASURING, _CLASSICAL = "#e4e4e4", "#707070"


def draw_gates(
    diagram: Diagram, path: str | PathLike[str] | None = None, max_boxes: int | None = None
) -> bool:
    """Draw a circuit that was read from a file, or return ``False`` if it has no noted gates.

    Raises `TooLarge` past ``max_boxes`` gates, which is `MAX_GATES` by default.
    """
    if (sheet := gates_of(diagram)) is not None:
        pictures.draw(sheet, path, max_boxes=MAX_GATES if max_boxes is None else max_boxes)
    return sheet is not None


def gates_of(diagram: Diagram) -> Gates | None:
    """The noted gates of a diagram, as a subject for any function in ``pictures``."""
    notes = getattr(diagram, "notes", ())
    return Gates(notes, diagram.n_in, diagram.n_out - diagram.n_in) if notes else None


@dataclass(frozen=True)
class Gates(Sheet):
    """Gates on numbered qubits. All the bits share one grey line, at the bottom."""

    notes: Sequence[Note]
    n_qubits: int
    n_bits: int = 0

    def rows(self, options: Options) -> list[Scene]:
        limit = AREA_PER_BOX * options.max_boxes
        _check("This circuit has {} gates", len(self.notes), options.max_boxes)
        legs = sum(len(x.qubits) + len(x.bits) + len(x.condition) for x in self.notes)
        _check("The gates of this circuit have {} legs", legs, limit)
        used = {qubit for gate in self.notes for qubit in gate.qubits}
        n_idle = self.n_qubits - len(used)
        qubits = sorted(used.union(range(self.n_qubits) if n_idle <= MOST_IDLE else ()))
        lines = {qubit: i for i, qubit in enumerate(qubits)}
        labels = [note(name("q").sub(str(qubit))) for qubit in qubits]
        if has_bits := bool(self.n_bits or any(x.bits or x.condition for x in self.notes)):
            labels.append(note(name("c")))
        margin = max((label.width for label in labels), default=0) + 4
        rows = list(_filled(self._columns(lines), margin, options.width))
        _check("This circuit takes {} lines", len(rows) * len(labels), limit)
        names = tuple(x.moved(margin - 4 - x.width / 2, i * _PITCH) for i, x in enumerate(labels))
        end, scenes = max(row.bounds.right for row in rows) + _GAP, []
        for row in rows:
            stop = row.bounds.right + _GAP if row is rows[-1] else end
            wires = [Wire((Curve((margin, x.y), (stop, x.y)),)) for x in names]
            if has_bits:
                wires[-1] = replace(wires[-1], thick=True, colour=_CLASSICAL)
            scenes.append(overlay([Scene(names, tuple(wires)), row]))
        if n_idle > MOST_IDLE:
            remark = note(plain(f"{n_idle} qubits with no gate are left out."))
            scenes.append(Scene((remark.moved(remark.width / 2, 0),)))
        return scenes

    def _columns(self, lines: dict[int, int]) -> list[list[Scene]]:
        """Each gate goes as far left as the lines that it spans allow."""
        columns: list[list[Scene]] = []
        free = [0] * (len(lines) + 2)  # The line of the bits, and the room above the first qubit.
        for i, gate in enumerate(self.notes):
            own = [lines[qubit] for qubit in gate.qubits] or [-1]
            span = range(min(own), 1 + (len(lines) if gate.bits or gate.condition else max(own)))
            column = max(free[line] for line in span)
            for line in span:
                free[line] = column + 1
            columns += [[] for _ in range(column + 1 - len(columns))]
            columns[column].append(
                _gate(gate, i, [line * _PITCH for line in own], len(lines) * _PITCH)
            )
        return columns


def _check(words: str, count: int, limit: int) -> None:
    if count > limit:
        raise refusal(words.format(count), limit, "Raise max_boxes.")


def _filled(columns: list[list[Scene]], left: float, right: float) -> Iterator[Scene]:
    row, x = list[Scene](), left + _GAP
    for column in columns:
        width = max(gate.bounds.width for gate in column)
        if row and x + width + _GAP > right:
            yield overlay(row)
            row, x = [], left + _GAP
        row += [gate.moved(x + width / 2, 0) for gate in column]
        x += width + _GAP
    yield overlay(row)


def _gate(gate: Note, number: int, heights: list[int], floor: int) -> Scene:
    """One gate around ``x = 0``. Its box spans its targets, and numbers several."""
    n_controls = min(gate.n_controls, len(heights) - 1)
    controls, targets = heights[:n_controls], heights[n_controls:]
    top, bottom, title = min(targets), max(targets), note(_title(gate))
    marks = [note(plain(str(i)), SMALL).moved(0, y) for i, y in enumerate(targets) if top < bottom]
    dot = Glyph("circle", 5, 5, BLACK, style="control")
    marks += [dot.moved(0, y) for y in controls if top < y < bottom]
    inset = max((mark.width + 2 for mark in marks), default=0)
    width, fill = max(_HEIGHT, title.width + 7 + 2 * inset), _MEASURING if gate.bits else WHITE
    box = Glyph("box", width, bottom - top + _HEIGHT, fill, title.label, nodes=(number,))
    glyphs = [
        box.moved(0, (top + bottom) / 2),
        *(x.moved(1 + (inset - width) / 2, 0) for x in marks),
    ]
    glyphs += [dot.moved(0, y) for y in controls if not top < y < bottom]
    wires = [Wire((Curve((0, min(heights)), (0, max(heights))),))] if controls else []
    if gate.bits or gate.condition:
        wires += [Wire((Curve((x, max(heights)), (x, floor)),), colour=_CLASSICAL) for x in (-1, 1)]
        end = (
            Glyph("square", 5, 5, _CLASSICAL)
            if gate.bits
            else replace(dot, fill=_CLASSICAL, style=None)
        )
        caption = note(_bits(gate), SMALL)
        glyphs += [end.moved(0, floor), caption.moved(0, floor + 4 + caption.height / 2)]
    return Scene(tuple(glyphs), tuple(wires))


def _title(gate: Note) -> Text:
    title = plain(str(name(gate.name)))
    return title + f"({_cut([*map(_angle, gate.angles)])})" if gate.angles else title


def _angle(text: str) -> str:
    text = re.sub(r"(?<![\w.])\d*\.\d{5,}(?:[eE][-+]?\d+)?", lambda x: f"{float(x[0]):.4g}", text)
    text = re.sub(r"(?<=\d)\*(?=π)", "", re.sub(r"\bpi\b", "π", text))
    text = text.replace("**", "^").replace("*", "·").replace("-", "−")
    return text if len(text) <= LONGEST_NAME else text[: LONGEST_NAME - 1] + "…"


def _cut(items: list[str]) -> str:
    return ", ".join(items if len(items) <= 4 else [*items[:3], "…"])


def _bits(gate: Note) -> Text:
    """The bits that it writes, and the values that it waits for."""
    text = plain(_cut([f"c{bit}" for bit in gate.bits]))
    if not gate.condition:
        return text
    bits, values = zip(*gate.condition, strict=True)
    test = _cut([f"c{bit}={value}" for bit, value in gate.condition])
    if len(bits) > 2 and bits == tuple(range(bits[0], bits[-1] + 1)):
        digits = "".join(map(str, values))
        test = f"c{bits[0]}…c{bits[-1]}={digits[:32]}{'…' * (len(digits) > 32)}"
    return text + f"{' ' * bool(text)}if {test}"
