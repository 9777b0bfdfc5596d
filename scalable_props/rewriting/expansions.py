"""Holding the callback of a macro to account.

A proof that expands ``M(n)`` takes ``M(n)`` to mean what the callback gave for the symbol. The
callback may give something else for a number, or may hold a symbol that ``M(n)`` does not show.
So a theorem that rests on such an expansion is only used where the two agree.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress

import sympy

from scalable_props.algebra.substitution import Substitution
from scalable_props.errors import BadInput, Undetermined
from scalable_props.limits import tick
from scalable_props.rewriting.graph import Graph
from scalable_props.syntax.boxes import Macro, Template
from scalable_props.syntax.diagram import Diagram


class NotUniform(BadInput):
    """The expansion of a macro does not commute with a substitution."""


def macros_in(values: Iterable[object]) -> Iterator[Macro]:
    """The macros of some diagrams and containers, daggers aside, with those in their parameters."""
    for value in values:
        if isinstance(value, Macro):
            yield value.dagger() if value.is_dagger else value
            yield from macros_in([value.data])
        elif isinstance(value, Diagram):
            yield from macros_in(x.box for x in value.net.nodes if isinstance(x.box, Macro))
        elif isinstance(value, list | tuple | Mapping):
            yield from macros_in(value.values() if isinstance(value, Mapping) else value)


def _expansions(sides: Iterable[object], kinds: Collection[str] | None) -> dict[Macro, Diagram]:
    """What the callbacks of these kinds, or of all, give for the macros in and under some sides."""
    found, seen, todo = dict[Macro, Diagram](), set[Macro](), list(macros_in(sides))
    while todo:
        tick()
        box = todo.pop()
        is_wanted = box.family.is_callback and (kinds is None or box.kind in kinds)
        if box not in seen and (is_wanted or isinstance(box.family.expansion, Template)):
            seen.add(box)
            with suppress(Undetermined):
                todo += macros_in([body := box.expand()])
                found |= {box: body} if is_wanted else {}
    return found


def hidden_symbols(*sides: Diagram) -> set[sympy.Basic]:
    """The symbols that the expansions of some macros hold, and their boxes do not show."""
    pairs = _expansions(sides, None).items()
    return {x for box, body in pairs for x in body.free_symbols - box.free_symbols}


def check_uniform(sides: Iterable[object], kinds: Collection[str], values: Substitution) -> None:
    """Raise unless each macro of these kinds expands alike before and after a substitution."""
    for box, body in _expansions(sides, kinds).items():
        image = box.substituted(values)
        if isinstance(image, Macro) and _is_alike(image.expand(), body.substitute_all(values)):
            continue
        raise NotUniform(f"The expansion of {image} is not that of {box} at the same values.")


def _is_alike(*diagrams: Diagram) -> bool:
    """Whether two diagrams have the same boxes in the same order, the same wires and one scalar."""
    first, second = map(Graph.of, diagrams)
    if list(first.boxes.values()) != list(second.boxes.values()):
        return False
    names = dict(zip(first.boxes, second.boxes, strict=True))
    links = {(names.get(x, x), i): (names.get(y, y), j) for (x, i), (y, j) in first.links.items()}
    return links == second.links and first.coefficient.equals_exactly(second.coefficient)
