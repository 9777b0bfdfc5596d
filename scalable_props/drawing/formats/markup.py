"""A legend as HTML, for the page and the editor: its words are text, and its diagrams SVG."""

from __future__ import annotations

import html
from collections.abc import Sequence

from scalable_props.drawing.formats import svg
from scalable_props.drawing.legend import Item, Line, Section
from scalable_props.drawing.scene import MARGIN, Scene
from scalable_props.drawing.text import Span, Table, plain

STYLE = """.sp-statement { display: grid; grid-template-columns: auto minmax(0, 1fr);
  gap: .2em 1em; align-items: baseline; margin: .5em 0; text-align: left }
.sp-statement dt { grid-column: 1; font-weight: 600 }
.sp-statement dd { grid-column: 2; margin: 0; overflow-x: auto; overflow-y: hidden }
.sp-statement dd svg { display: inline; max-width: none; max-height: none }
.sp-statement dd { font: 1.05em/1.5 'Times New Roman', 'Liberation Serif', serif }
@media print { .sp-statement dd svg { max-width: 100% } }
"""
"""The style sheet that a `table` needs."""


def escape(text: str) -> str:
    """Any string as HTML text, with a space for each character that does not print."""
    return html.escape(str(plain(text)))


def table(sections: Sequence[Section]) -> str:
    """The sections as a description list, or nothing if there are none."""
    rows = "".join(
        f"<dt>{heading}</dt>" + "".join(f"<dd>{line(x)}</dd>\n" for x in lines)
        for heading, lines in sections
    )
    return f'<dl class="sp-statement">\n{rows}</dl>\n' * bool(rows)


def line(items: Line) -> str:
    """Type and pictures on one baseline."""
    return " ".join(map(_item, items))


def _item(item: Item) -> str:
    if isinstance(item, Scene):
        depth = (item.bounds.bottom + MARGIN) * svg.ZOOM - 5  # Its middle is level with a sign.
        return f'<span style="vertical-align: {-depth:.0f}px">{svg.write(item).strip()}</span>'
    if isinstance(item, Table):
        return "[" + "; ".join(", ".join(map(_item, row)) for row in item.rows) + "]"
    return "".join(map(_span, item.spans))


def _span(span: Span) -> str:
    text = "√" * span.radical + escape(span.string)
    text = f"<var>{text}</var>" if span.italic else text
    return ("{}", "<sup>{}</sup>", "<sub>{}</sub>")[span.level].format(text)
