"""The two axioms of functions: each input has at most one value, and at least one."""

from __future__ import annotations

from scalable_props import BadInput, Diagram
from scalable_props.algebra.sizes import Size
from szx.functions import Arrow, sizes_of
from szx.generators import Z
from szx.rules.examples import schema


def _sizes(F: Arrow) -> tuple[Size, Size]:
    if not isinstance(F, Arrow) or F.is_dagger:
        raise BadInput(f"Expected a Function, not {F}.")
    return sizes_of(F)


def _copy(F: Arrow) -> tuple[Diagram, Diagram]:
    n, m = _sizes(F)
    return F >> Z(1, 2, 0, m), Z(1, 2, 0, n) >> F @ F


def _erase(F: Arrow) -> tuple[Diagram, Diagram]:
    n, m = _sizes(F)
    return F >> Z(1, 0, 0, m), Z(1, 0, 0, n)


RULES = [
    schema("copy", _copy, "axiom", is_searched=False),
    schema("erase", _erase, "axiom", is_searched=False),
]
