"""Labels, and the room that they take. Lengths are in ems, and ``y`` grows downwards.

A label is never markup, so no name can be mistaken for a command by any backend.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

Point = tuple[float, float]

LONGEST_NAME = 40
SCRIPT = 0.72
"""The size of exponents, indices and matrix entries."""

_RADICAL = 0.56
_ADVANCES = {
    character: width
    for width, characters in {
        0.26: " ,.'|",
        0.28: "ijlt:;/\\ι",
        0.34: "fr()[]!-I`·",
        0.39: "s",
        0.45: 'acez?J"εζξτγ',
        0.50: "0123456789bdghknopquvxy_$#*^{}†δηθκλμνοπρσυχ",
        0.58: "+−×∘¬∧∨=≠≤≥<>~FPSαβφ",
        0.66: "BCELRTZψω",
        0.73: "ADGHKNOQUVXYw",
        0.80: "m&",
    }.items()
    for character in characters
}
"""Widths in Times, rounded up. The SVG and matplotlib fonts share its metrics."""


def _advance(character: str) -> float:
    if unicodedata.east_asian_width(character) in "WF":
        return 1.05
    base = unicodedata.normalize("NFD", character)[0]
    return _ADVANCES.get(base, 0.62 if base.islower() else 0.92)


class Span(NamedTuple):
    """Characters in one style. ``level`` is 1 in an exponent and -1 in an index."""

    string: str
    italic: bool = False
    level: int = 0
    radical: bool = False


class Run(NamedTuple):
    """Characters in place: ``x`` is their middle and ``y`` their baseline."""

    string: str
    italic: bool
    x: float
    y: float
    size: float
    width: float


class Ink(NamedTuple):
    """A typeset label, centred on the origin: its characters, and its radicals and brackets."""

    runs: list[Run]
    strokes: list[list[Point]]
    width: float
    height: float

    def placed(self, x: float, y: float, scale: float) -> Ink:
        """The same ink, scaled and then centred on this point."""
        runs = [
            Run(*run[:2], x + scale * run.x, y + scale * run.y, scale * run.size, scale * run.width)
            for run in self.runs
        ]
        strokes = [[(x + scale * a, y + scale * b) for a, b in line] for line in self.strokes]
        return Ink(runs, strokes, scale * self.width, scale * self.height)


@dataclass(frozen=True)
class Text:
    """One line of text. Join lines and plain strings with ``+``.

    >>> print(name("x").sup("2") + " + 1")
    x^2 + 1
    """

    spans: tuple[Span, ...] = ()

    def __add__(self, other: Text | str) -> Text:
        left, right = self.spans, plain(other).spans
        if left and right and left[-1][1:] == right[0][1:] and not right[0].radical:
            merged = right[0]._replace(string=left[-1].string + right[0].string)
            return Text((*left[:-1], merged, *right[1:]))
        return Text(left + right)

    def __radd__(self, other: str) -> Text:
        return plain(other) + self

    def __bool__(self) -> bool:
        return bool(self.spans)

    def __str__(self) -> str:
        text, level = "", 0
        for span in self.spans:
            text += " ^_"[span.level].strip() * (span.level != level)
            text, level = text + "√" * span.radical + span.string, span.level
        return text

    def sup(self, exponent: Text | str) -> Text:
        """This text with an exponent."""
        return self + _script(plain(exponent), 1)

    def sub(self, index: Text | str) -> Text:
        """This text with an index."""
        return self + _script(plain(index), -1)

    def join(self, parts: Iterable[Text]) -> Text:
        """The parts, with this text between them."""
        result = Text()
        for i, part in enumerate(parts):
            result += self + part if i else part
        return result

    @cached_property
    def ink(self) -> Ink:
        """The text, typeset."""
        runs, strokes, x = [], [], 0.0
        for string, italic, level, radical in self.spans:
            size, y = SCRIPT if level else 1, (0.3, -0.1, 0.5)[level]
            width = size * sum(map(_advance, string))
            if radical:
                corners = (0.04, -0.3), (0.14, -0.37), (0.3, 0.06), (0.52, -0.82)
                bar_end = x + size * _RADICAL + width, y - 0.82 * size
                strokes.append([*((x + size * a, y + size * b) for a, b in corners), bar_end])
                x += size * _RADICAL
            # Backends disagree on spaces at the ends of a string, so those become distances.
            before, after = (len(string) - len(string.lstrip()), len(string) - len(string.rstrip()))
            space = size * _advance(" ")
            if string.strip():
                middle = x + (width + (before - after) * space) / 2
                inked = width - (before + after) * space
                runs.append(Run(string.strip(), italic, middle, y, size, inked))
            x += width + 0.08 * radical + 0.04 * italic
        height = 1.3 if any(span.level for span in self.spans) else 1.05
        return Ink(runs, strokes, x, height).placed(-x / 2, 0, 1)


def _script(text: Text, level: int) -> Text:
    if any(span.level for span in text.spans):  # There is only one level of scripts.
        spans = (Span("ᵀ") if span == Span("T", level=1) else span for span in text.spans)
        text = plain(str(Text(tuple(spans))))
    return Text(tuple(span._replace(level=level) for span in text.spans))


@dataclass(frozen=True)
class Table:
    """A small matrix, in square brackets."""

    rows: tuple[tuple[Text, ...], ...]

    def __str__(self) -> str:
        return f"[{'; '.join(' '.join(map(str, row)) for row in self.rows)}]"

    @cached_property
    def ink(self) -> Ink:
        """The matrix, typeset."""
        columns = list(zip(*self.rows, strict=True))
        widths = [SCRIPT * max(cell.ink.width for cell in column) + 0.3 for column in columns]
        pitch = SCRIPT * max(cell.ink.height for row in self.rows for cell in row) - 0.06
        right, bottom = sum(widths) / 2 + 0.1, pitch * len(self.rows) / 2 + 0.08
        runs, strokes, x = [], [], -sum(widths) / 2
        for column, width in zip(columns, widths, strict=True):
            for i, cell in enumerate(column):
                ink = cell.ink.placed(x + width / 2, (i - (len(column) - 1) / 2) * pitch, SCRIPT)
                runs += ink.runs
                strokes += ink.strokes
            x += width
        for side in -right, right:
            tip = side - 0.16 * side / right
            strokes.append([(tip, -bottom), (side, -bottom), (side, bottom), (tip, bottom)])
        return Ink(runs, strokes, 2 * right + 0.3, 2 * bottom + 0.2)


Label: TypeAlias = Text | Table


def plain(value: Text | str) -> Text:
    """A string as upright text, with a space for each character that does not print."""
    if isinstance(value, Text):
        return value
    string = "".join(x if x.isprintable() else " " for x in unicodedata.normalize("NFC", value))
    return Text((Span(string),) if string else ())


def name(value: str) -> Text:
    """A user's name, cut short if it is very long. A single letter is set in italics."""
    text = plain(value if len(value) <= LONGEST_NAME else value[: LONGEST_NAME - 1] + "…")
    is_letter = len(value) == 1 and (value.isascii() and value.isalpha() or "α" <= value <= "ω")
    return Text((Span(value, italic=True),)) if is_letter else text
