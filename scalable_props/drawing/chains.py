"""Equations and proofs as one scene: diagrams joined by equals signs, wrapped over rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from scalable_props.drawing.layout import scenes_of
from scalable_props.drawing.scene import LARGE, SMALL, Scene, note, overlay
from scalable_props.drawing.story import Chain
from scalable_props.drawing.subjects import Options
from scalable_props.drawing.text import Text, plain

_SPACE, _LEADING = 10, 20


def lines_of(chain: Chain, options: Options) -> list[Scene]:
    """The title, and the panels in rows, whose first pictures are one under another."""
    first, *rest = scenes_of(chain.panels, options)
    signs = [_equals(panel.reason) for panel in chain.panels[:-1]]
    length = sum(x.bounds.width + _SPACE for x in (first, *rest, *signs)) - _SPACE
    margin = max(x.bounds.width + _SPACE for x in signs) if rest and length > options.width else 0
    rows, x = [[first.moved(margin, 0)]], margin + first.bounds.right
    for sign, scene in zip(signs, rest, strict=True):
        start = x + sign.bounds.width + 2 * _SPACE - scene.bounds.left
        if start + scene.bounds.right > options.width:
            rows.append([])
            start, x = margin, (margin - sign.bounds.width - 3 * _SPACE) / 2
        rows[-1] += [sign.moved(x + _SPACE, 0), scene.moved(start, 0)]
        x = start + scene.bounds.right
    title = note(plain(f"{chain.title}:"))
    return [Scene((title.moved(title.width / 2, 0),))] * bool(chain.title) + [*map(overlay, rows)]


def stacked(rows: Sequence[Scene]) -> Scene:
    """The rows, one under another."""
    lines = [rows[0]]
    for row in rows[1:]:
        lines.append(row.moved(0, lines[-1].bounds.bottom + _LEADING - row.bounds.top))
    return overlay(lines)


def _equals(reason: Text) -> Scene:
    glyphs = [note(plain("="), LARGE)]
    if reason:
        above = note(reason, SMALL)
        glyphs = [replace(glyphs[0], height=6), above.moved(0, -4 - above.height / 2)]
    scene = Scene(tuple(glyphs))
    return scene.moved(-scene.bounds.left, 0)
