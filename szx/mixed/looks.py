"""Boxes on qubits look as in SZX. On bits they have no colour: green is white, and red is grey."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from scalable_props import Look
from scalable_props.drawing.labels import title
from scalable_props.drawing.text import Text
from scalable_props.syntax.definitions import RECURSIVE, UNKNOWN
from szx import looks

if TYPE_CHECKING:
    from szx.mixed.carrying import Carried


def _label(text: str) -> Callable[[object], str]:
    return lambda _: text


def _function(box: Carried) -> Text:
    return looks.function(box.inner)


def _title(box: Carried) -> Text:
    return title(box.inner.dagger() if box.is_dagger else box.inner)


LOOKS = {
    **looks.LOOKS,
    "BitZ": Look("circle", "#ffffff", looks.phases, style="bit gn"),
    "BitX": Look("circle", "#bbbbbb", looks.phases, style="bit rn"),
    "BitH": Look("square", "#ffffff", style="bit had"),
    "Measure": Look("box", "#e8e0ff", _label("measure"), style="measure"),
    "Encode": Look("box", "#e8e0ff", _label("prepare"), style="prepare"),
    "Discard": Look("box", "#e8e0ff", _label("discard"), style="discard"),
    "MixedState": Look("box", "#e8e0ff", _label("noise"), style="noise"),
    "BitMatrix": Look("arrow", "#bbbbbb", style="bit arrow"),
    "pure Function": Look("arrow", looks.BLUE, _function, style="function arrow"),
    "classical Function": Look("arrow", "#bbbbbb", _function, style="bit arrow"),
    **{
        f"{carrier} {kind}": Look(label=_title)
        for carrier in ("pure", "classical")
        for kind in (UNKNOWN, RECURSIVE)
    },
}
