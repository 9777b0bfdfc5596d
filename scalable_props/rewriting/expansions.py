"""Holding the callback of a macro to account.

A proof that expands ``M(n)`` takes ``M(n)`` to mean what the callback gave for the symbol. The
callback may give something else for a number, or may hold a symbol that ``M(n)`` does not show.
So a theorem that rests on such an expansion is only used where the two agree.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

import sympy

from scalable_props.algebra.sizes import Size, symbols_of
from scalable_props.algebra.substitution import Substitution
from scalable_props.errors import BadInput, Undetermined
from scalable_props.limits import tick
from scalable_props.rewriting.graph import Graph
from scalable_props.syntax.boxes import Macro, macros_in
from scalable_props.syntax.definitions import MOST_SIZES, fresh
from scalable_props.syntax.diagram import Box, Diagram


class NotUniform(BadInput):
    """The expansion of a macro does not commute with a substitution."""


def boxes_under(values: Iterable[object], passed: frozenset[str] = frozenset()) -> Iterator[Box]:
    """The boxes of some diagrams, with those in the parameters and expansions of users' macros.

    A macro that expands into its own kind is followed once.
    """
    for value in values:
        if isinstance(value, Box):
            yield value
        elif isinstance(value, Diagram):
            yield from boxes_under({node.box for node in value.net.nodes}, passed)
        elif isinstance(value, list | tuple | Mapping):
            yield from boxes_under(value.values() if isinstance(value, Mapping) else value, passed)
        if isinstance(value, Macro):
            yield from boxes_under([value.data], passed)
            if value.family.is_declared and value.kind not in passed:
                with suppress(BadInput, Undetermined):
                    yield from boxes_under([value.expand()], passed | {value.kind})


def hidden_symbols(*sides: Diagram) -> set[sympy.Basic]:
    """The symbols that the expansions of some macros hold, and their boxes do not show."""
    found = set[sympy.Basic]()
    for box in (x for x in boxes_under(sides) if isinstance(x, Macro) and x.family.is_callback):
        with suppress(BadInput, Undetermined):
            found |= box.expand().free_symbols - box.free_symbols
    return found


class Expanded(NamedTuple):
    """A box whose callback a proof has called. An induction calls it at every size up to a bound.

    ``ranges`` has a symbol for each such size, with its bound.
    """

    box: Macro
    ranges: tuple[tuple[sympy.Symbol, Size], ...] = ()

    def below(self, size: sympy.Symbol) -> Expanded:
        """What the step of an induction on this size stands for."""
        values = Substitution({size: (smaller := fresh())})
        image = self.box.substituted(values)
        assert isinstance(image, Macro)
        ranges = ((x, values.size(bound)) for x, bound in self.ranges)
        return Expanded(image, ((smaller, size - 1), *ranges)) if size in symbols_of(self) else self

    def given(self, values: Substitution) -> Iterator[Expanded]:
        """What a substitution makes of it. Raises if the callback gives something else there."""
        tick()
        image = self.box.substituted(values)
        body = self.box.expand().substitute_all(values)
        if not (isinstance(image, Macro) and _is_alike(image.expand(), body)):
            raise NotUniform(f"The expansion of {image} is not that of {self.box} at those values.")
        ranges = tuple((x, values.size(bound)) for x, bound in self.ranges)
        if ranges and isinstance(bound := ranges[0][1], int) and bound <= MOST_SIZES:
            for size in range(1, bound + 1):
                yield from Expanded(image, ranges[1:]).given(Substitution({ranges[0][0]: size}))
        elif image.free_symbols or body.free_symbols or any(macros_in([body])):
            yield Expanded(image, ranges)


def _is_alike(*diagrams: Diagram) -> bool:
    """Whether two diagrams have the same boxes in the same order, the same wires and one scalar."""
    first, second = map(Graph.of, diagrams)
    if list(first.boxes.values()) != list(second.boxes.values()):
        return False
    names = dict(zip(first.boxes, second.boxes, strict=True))
    links = {(names.get(x, x), i): (names.get(y, y), j) for (x, i), (y, j) in first.links.items()}
    return links == second.links and first.coefficient.equals_exactly(second.coefficient)
