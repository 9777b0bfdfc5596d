"""Equations and proofs as one scene: diagrams joined by equals signs, wrapped over rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from scalable_props.drawing.layout import scenes_of
from scalable_props.drawing.legend import above, margin_of
from scalable_props.drawing.options import Options
from scalable_props.drawing.scene import LARGE, SMALL, Scene, note, overlay
from scalable_props.drawing.story import Chain
from scalable_props.drawing.text import Text, plain

_SPACE, _LEADING = 10, 24


def lines_of(chain: Chain, options: Options) -> list[Scene]:
    """The panels in rows under their title and statement, with their first pictures in line."""
    first, *rest = in_line(scenes_of(chain.panels, options))
    signs = [_equals(panel.reason) for panel in chain.panels[:-1]]
    length = sum(x.bounds.width + _SPACE for x in (first, *rest, *signs)) - _SPACE
    indent = margin_of(chain.sections)
    is_wrapped = rest and indent + length > options.width
    margin = max(indent, *(x.bounds.width + _SPACE for x in signs)) if is_wrapped else indent
    rows, x = [[first.moved(margin, 0)]], margin + first.bounds.width
    for sign, scene in zip(signs, rest, strict=True):
        start = x + sign.bounds.width + 2 * _SPACE
        if start + scene.bounds.width > options.width:
            rows.append([])
            start, x = margin, (margin - sign.bounds.width - 3 * _SPACE) / 2
        rows[-1] += [sign.moved(x + _SPACE, 0), scene.moved(start, 0)]
        x = start + scene.bounds.width
    lines = list(map(overlay, rows))
    if chain.sections:
        lines[0] = above(chain.sections, lines[0], options.width)
    if chain.title:
        title = note(chain.title + ":")
        title = title.moved(title.width / 2, lines[0].bounds.top - title.height - 2)
        lines[0] = overlay([Scene((title,)), lines[0]])
    return lines


def in_line(scenes: Sequence[Scene]) -> list[Scene]:
    """The pictures from ``x = 0``, at their own heights unless an equals sign would miss one."""
    placed, middle = [], 0.0
    for scene in scenes:
        room = Scene(wires=scene.wires).bounds if scenes[1:] and scene.wires else None
        if room and not room.top - _SPACE < middle < room.bottom + _SPACE:
            middle = room.top + room.height / 2
        placed.append(scene.moved(-scene.bounds.left, -middle * bool(scene.wires)))
    return placed


def stacked(rows: Sequence[Scene]) -> Scene:
    """The rows, one under another."""
    lines = [rows[0]]
    for row in rows[1:]:
        lines.append(row.moved(0, lines[-1].bounds.bottom + _LEADING - row.bounds.top))
    return overlay(lines)


def _equals(reason: Sequence[Text]) -> Scene:
    glyphs, y = [note(plain("="), LARGE)], -4.0
    for line in (note(text, SMALL) for text in reversed(reason)):
        glyphs[0] = replace(glyphs[0], height=6)
        glyphs.insert(1, line.moved(0, y - line.height / 2))
        y -= line.height
    scene = Scene(tuple(glyphs))
    return scene.moved(-scene.bounds.left, 0)
