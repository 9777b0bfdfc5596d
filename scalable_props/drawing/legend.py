"""A `Statement` in pictures and type: the lines that stand above a proof or a rule."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, count
from typing import NamedTuple, TypeAlias

import sympy
from sympy.core.relational import Relational

from scalable_props.algebra.matrices.conditions import Equal, Injective
from scalable_props.algebra.matrices.formulas import Matrix
from scalable_props.drawing import expressions, labels
from scalable_props.drawing.layout import scenes_of
from scalable_props.drawing.options import Options
from scalable_props.drawing.placing.rows import rows_of
from scalable_props.drawing.scene import FLUSH, NORMAL, Scene, note, overlay
from scalable_props.drawing.story import Panel
from scalable_props.drawing.text import Label, Table, Text, name, plain
from scalable_props.errors import TooLarge
from scalable_props.proving.statements import wording
from scalable_props.proving.statements.aliases import is_power, with_boxes
from scalable_props.proving.statements.statement import (
    CONCLUSION,
    Clause,
    Equality,
    Name,
    Piece,
    Shape,
    Statement,
)
from scalable_props.syntax import definitions
from scalable_props.syntax.boxes import Box
from scalable_props.syntax.definitions import Recursive
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.registers import Ty
from scalable_props.syntax.theory import theory_of

Item: TypeAlias = Label | Scene
Line: TypeAlias = list[Item]
"""Type and pictures, with a space between each two. It may be broken at any of those."""

_RELATIONS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥", "<": "<", ">": ">"}
_PHRASE = 22
"""Text is cut into phrases of at most this many ems, so that it can wrap."""

_GAP, _SPACE, _LEADING = 8, 3, 2.5


class Section(NamedTuple):
    """Some lines under one heading."""

    heading: str
    lines: list[Line]


class Legend:
    """Draws a statement and those of its cases. A power of a large diagram gets a letter for it."""

    def __init__(self, statement: Statement, options: Options) -> None:
        self.statement, self.options = statement, replace(options, highlight=False)
        self._letters: dict[Diagram, str] = {}
        self.sections = self.of_case(statement)

    def of_case(self, statement: Statement) -> list[Section]:
        """The sections of a statement that was made ``within`` this one."""
        before = dict(self._letters)
        bases = (
            x.definition.base
            for x in statement.powers
            if not labels.is_spelt_out(x) and x not in self.options.labels
        )
        taken = {*before.values(), *self.options.names}
        names = chain("PQR", (f"P{i}" for i in count(1)))
        letters = (x for x in names if statement.aliases.is_free(x) and x not in taken)
        new = dict(zip((x for x in dict.fromkeys(bases) if x not in before), letters, strict=False))
        self._letters |= new
        clauses = statement.sections
        meanings = tuple((Equality(self._box(x), x),) for x in new)
        clauses["Where"] = meanings + clauses["Where"]
        return [Section(x, list(map(self.line, each))) for x, each in clauses.items() if each]

    def shown(self, diagram: Diagram) -> Diagram:
        """A diagram of the proof, under the names that the legend explains."""
        return self._lettered(self.statement.aliases.diagram(diagram))

    def _lettered(self, diagram: Diagram) -> Diagram:
        return with_boxes(diagram, self._power) if self._letters else diagram

    def _box(self, base: Diagram) -> Diagram:
        return theory_of(base).box(self._letters[base], base.dom, base.cod)

    def _power(self, box: Box) -> Diagram:
        if not (isinstance(box, Recursive) and is_power(box)) or box in self.options.labels:
            return box
        if (base := box.definition.base) not in self._letters:
            return box
        power = definitions.power(box.theory, self._box(base), box.size)
        return power.dagger() if box.is_dagger else power

    def line(self, clause: Clause) -> Line:
        """A clause, typeset."""
        items: Line = []
        for item in chain.from_iterable(map(self._items, clause)):
            if isinstance(item, Text) and items and isinstance(items[-1], Text):
                items[-1] += item
            else:
                items.append(item)
        return [y for x in items for y in (_phrases(x) if isinstance(x, Text) else [x])]

    def _items(self, piece: Piece) -> Sequence[Item]:
        if isinstance(piece, Equality):
            return [self._picture(piece.lhs), plain(" = "), self._picture(piece.rhs)]
        if isinstance(piece, Shape):
            return [plain(" × ").join(labels.factor(_number(x)) for x in piece)]
        if isinstance(piece, Equal):
            return [_matrix(piece.left), plain(" = "), _matrix(piece.right)]
        if isinstance(piece, Injective):
            return [_matrix(piece.matrix), plain(f" is {type(piece).__name__.lower()}")]
        if isinstance(piece, Name):
            return [name(piece.text)]
        if isinstance(piece, Ty) and len(piece) <= labels.MOST_ENTRIES:
            sizes = ("[" + (labels.size(x) or plain("1")) + "]" for x in piece.inside)
            return [plain(" ⊗ ").join(sizes)]
        if isinstance(piece, Relational):
            return [_number(piece.lhs) + f" {_RELATIONS[piece.rel_op]} " + _number(piece.rhs)]
        if isinstance(piece, sympy.And | sympy.Or):
            parts = ([plain("("), *self._items(x), plain(")")] for x in piece.args)
            word = plain(f" {type(piece).__name__.lower()} ")
            return [x for part in parts for x in (word, *part)][1:]
        if isinstance(piece, sympy.Expr):
            return [_number(piece)]
        return [plain(piece if isinstance(piece, str) else wording.clause((piece,)))]

    def _picture(self, diagram: Diagram) -> Item:
        try:
            self.options.check_size(diagram.n_boxes, max(diagram.n_in, diagram.n_out))
            self.options.check_size(diagram.n_boxes, len(diagram.net.types))
            [scene] = scenes_of([Panel(self._lettered(diagram))], self.options)
        except TooLarge:
            return plain(f"(too large to draw: {wording.outline(diagram)})")
        return scene


def _is_abridged(label: Label) -> bool:
    return "…" in str(label) or "·10" in str(label) or "10^" in str(label)


def _number(value: sympy.Expr) -> Text:
    """An expression as on a box, unless that would round it or cut it short."""
    if isinstance(value, sympy.Symbol | sympy.MatrixSymbol):
        return expressions.symbol(str(value))
    text = expressions.expression(value)
    is_whole = not (_is_abridged(text) or value.has(sympy.Float, sympy.MatrixExpr))
    return text if is_whole else plain(wording.clause((value,)))


def _matrix(value: Matrix) -> Label:
    label = expressions.matrix(value)
    is_whole = label != expressions.shape(value) and not _is_abridged(label)
    return label if is_whole else plain(wording.matrix(value))


def _phrases(text: Text) -> Iterator[Text]:
    """The text, cut at spaces where it is long, with none at the ends of a piece."""
    words = [Text()]
    for span in text.spans:
        for part in [span.string] if span.level else re.findall(r" +|[^ ]{1,40}", span.string):
            if part.isspace() or len(str(words[-1])) >= 40:
                words.append(Text())
            if not part.isspace():
                words[-1] += Text((span._replace(string=part),))
    phrase = Text()
    for word in filter(None, words):
        if phrase and (phrase + " " + word).ink.width > _PHRASE:
            yield phrase
            phrase = Text()
        phrase = phrase + " " + word if phrase else word
    if phrase:
        yield phrase


def margin_of(sections: Sequence[Section]) -> float:
    """The room that the headings take, to the left of all else."""
    headings = [x.heading for x in sections] + [CONCLUSION]
    return max(_placed(plain(x)).bounds.right + _GAP for x in headings) if sections else 0


def above(sections: Sequence[Section], conclusion: Scene, width: float) -> Scene:
    """A row that starts at the `margin_of` some sections, under those and with its own heading."""
    headings, margin = [_placed(plain(x.heading)) for x in sections], margin_of(sections)
    rows: list[Scene] = []
    for heading, section in zip(headings, sections, strict=True):
        new = [x for line in section.lines for x in _rows(line, margin, max(width, margin + 200))]
        for row in overlay([heading, new[0]]), *new[1:]:
            room = _LEADING * (3 if row.wires or rows and rows[-1].wires else 1)
            rows.append(
                row.moved(0, (rows[-1].bounds.bottom + room if rows else 0) - row.bounds.top)
            )
    last = overlay([_placed(plain(CONCLUSION)), conclusion])
    table, room = overlay(rows), _GAP * (2 if rows[-1].wires else 1)
    return overlay([table.moved(0, last.bounds.top - room - table.bounds.bottom), last])


def pieces_of(line: Line, width: float) -> Line:
    """The line, with each picture that is wider than this cut into rows."""
    return [
        y
        for x in line
        for y in (rows_of(x, width) if isinstance(x, Scene) and x.bounds.width > width else [x])
    ]


def _rows(line: Line, left: float, right: float) -> Iterator[Scene]:
    row, x, was_picture = list[Scene](), left, False
    for item, following in zip(line, [*line[1:], None], strict=True):
        if isinstance(item, Text) and row and not was_picture:  # One label has even spaces in TeX.
            [last] = row[-1].glyphs
            if isinstance(last.label, Text) and x + _SPACE + NORMAL * item.ink.width <= right:
                row[-1] = _placed(last.label + " " + item).moved(last.bounds.left, 0)
                x = row[-1].bounds.right
                continue
        scene, is_picture = _placed(item), isinstance(item, Scene)
        x += (_GAP if is_picture or was_picture else _SPACE) * bool(row)
        length = scene.bounds.width
        if item == plain("=") and isinstance(following, Scene):  # A sign stays with its picture.
            length += _GAP + following.bounds.width
        is_after_sign = len(row) == 1 and not was_picture and row[0].bounds.width < _GAP
        if row and x + length > right and not is_after_sign:
            yield overlay(row)
            row, x = [], left + _GAP
        row.append(scene.moved(x, 0))
        x, was_picture = x + scene.bounds.width, is_picture
    yield overlay(row)


def _placed(item: Item) -> Scene:
    """An item from ``x = 0``."""
    if isinstance(item, Text | Table):
        item = Scene((replace(note(item), style=FLUSH),))
    return item.moved(-item.bounds.left, 0)
