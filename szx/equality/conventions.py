"""What a reader took a file to mean, where the diagram cannot show it and a verdict needs it."""

from __future__ import annotations

from typing import NamedTuple

import sympy

from scalable_props import Diagram
from scalable_props.syntax.terms import DAGGER, NET, TENSOR, THEN


class Conventions(NamedTuple):
    """The symbols that are only ever 0 or 1, and sentences for a verdict to repeat.

    The ``phase_notes`` concern the global phase alone, which many verdicts ignore.
    """

    booleans: frozenset[sympy.Symbol] = frozenset()
    notes: tuple[str, ...] = ()
    phase_notes: tuple[str, ...] = ()


def marked(diagram: Diagram, conventions: Conventions) -> Diagram:
    """A diagram that was just made, now with these conventions. Boxes are shared, so are copied."""
    if any(conventions):
        diagram = diagram if diagram.op == NET else Diagram.of_net(diagram.theory, diagram.net)
        diagram.__dict__["conventions"] = conventions
    return diagram


def conventions_of(*diagrams: Diagram) -> Conventions:
    """The conventions of all that these were built from by ``>>``, ``@`` and `dagger`."""
    found, seen, stack = list[Conventions](), set[int](), list(diagrams[::-1])
    while stack:
        if (term := stack.pop()).op == NET:
            found.append(getattr(term, "conventions", Conventions()))
        elif term.op in (THEN, TENSOR, DAGGER) and id(term) not in seen:
            seen.add(id(term))
            stack += term.parts[::-1]
    return Conventions(
        frozenset(symbol for x in found for symbol in x.booleans),
        tuple(dict.fromkeys(note for x in found for note in x.notes)),
        tuple(dict.fromkeys(note for x in found for note in x.phase_notes)),
    )
