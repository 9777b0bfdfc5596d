"""Deciding whether two diagrams of IH are the same linear relation."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

import sympy

from scalable_props import (
    BadInput,
    Comparison,
    Diagram,
    Method,
    Undecided,
    Undetermined,
    Witness,
    as_size,
    check_parallel,
)
from scalable_props.calculi.ih.dimensions import has_matrix

if TYPE_CHECKING:
    from scalable_props.calculi.ih.calculus import InteractingHopf
    from scalable_props.deciding.problems import Problem

_WIDEST = 4096
"""Past this many wires in a register or at the boundary, relations are not written out."""


@dataclass(frozen=True)
class Related(Witness):
    """An input and an output that just one side relates. Its entry is 1 on that side, and else 0.

    The ``states`` list their elements with commas. There are none for registers too wide for that.
    """

    def separates(self, a: Diagram, b: Diagram) -> bool:
        ih, (a, b) = cast("InteractingHopf", a.theory), (x.subs(self.values) for x in (a, b))
        if not self.states:
            return not are_same(ih, a, b)
        x, y = ([sympy.Rational(z) for z in text.split(",") if z] for text in self.states[0])
        return ((x, y) in ih.relation(a)) != ((x, y) in ih.relation(b))

    def describe(self) -> str:
        return super().describe() or "one of the relations has a larger dimension than they share"


def are_same(ih: InteractingHopf, a: Diagram, b: Diagram) -> bool:
    """Whether two diagrams are one relation at all sizes. Other symbols make it `Undetermined`."""
    a, b = (x.unfold(["Matrix"]) if x.theory else ih.id() for x in (a, b))
    check_parallel(a, b)
    if _is_modest(a, b) and (has_matrix(a) or has_matrix(b)):
        return ih.relation(a) == ih.relation(b)
    # Two subspaces are equal when their intersection is as large as both.
    gap = ih.dimension(a) + ih.dimension(b) - 2 * ih.dimension(ih.intersection(a, b))
    if gap == 0:
        return True
    # An expanded polynomial is not zero, but a sum of floors or minima may be.
    if isinstance(gap, int) or gap.is_polynomial():
        return False
    with suppress(BadInput):
        return not as_size(gap)
    raise Undetermined(f"The relations are equal just where {gap} is zero. Use subs.")


def _is_modest(a: Diagram, b: Diagram) -> bool:
    sizes = [a.dom.size + a.cod.size, *(x.size for x in {*a.net.types, *b.net.types})]
    return all(isinstance(size, int) and size <= _WIDEST for size in sizes)


def _compare(problem: Problem) -> Comparison:
    a, b = problem.left, problem.right
    if are_same(ih := cast("InteractingHopf", a.theory), a, b):
        return Comparison(True, "")
    if problem.symbols and problem.facts:
        raise Undecided("They differ at some sizes, which may not meet the assumptions.")
    witness = Related((), (), ())
    if problem.symbols and not problem.is_brief:
        if (found := ih.judge.difference(a, b, ())) is not None:
            return found
    elif not problem.is_brief and _is_modest(a, b):
        ours, theirs = ih.relation(a), ih.relation(b)
        row = (extra := ours.beyond(theirs)) or theirs.beyond(ours) or []
        x, y = (",".join(map(str, part)) for part in (row[: ours.n_in], row[ours.n_in :]))
        left, right = (sympy.Integer(int(z)) for z in (bool(extra), not extra))
        witness = Related(((x, y),), (left,), (right,))
    return Comparison(False, "", witness=witness)


METHOD = Method("row reduction", (True, False), lambda _: 0, _compare, is_sure=True, is_open=True)
