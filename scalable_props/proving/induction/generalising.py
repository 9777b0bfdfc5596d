"""Giving the size of a member a symbol of its own, to do induction on."""

from __future__ import annotations

from itertools import count
from typing import NamedTuple

import sympy

from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.algebra.sizes import Size, symbols_of
from scalable_props.errors import NoProof
from scalable_props.proving.rule import size_symbols
from scalable_props.rewriting.graph import Graph
from scalable_props.syntax.boxes import Big, Box
from scalable_props.syntax.definitions import Recursive
from scalable_props.syntax.diagram import Diagram


class General(NamedTuple):
    """A member with a symbol of its own for its size, to do induction on, and the size it had."""

    box: Diagram
    symbol: sympy.Symbol
    size: Size


def member_at(member: Recursive, size: Size) -> Diagram:
    box = member.family((*member.definition, size))
    return box.dagger() if member.is_dagger else box


def generalised(member: Recursive, apart_from: Graph | None = None) -> General:
    """With a graph, the symbol is one that it lacks. Otherwise it is the member's own size."""
    if apart_from is None:
        if not isinstance(member.size, sympy.Symbol):
            raise NoProof(f"There is no induction on {member.size}.")
        return General(member, member.size, member.size)
    symbol = fresh_size(*apart_from.boxes.values(), *apart_from.boundary)
    return General(member_at(member, symbol), symbol, member.size)


def fresh_size(*values: object) -> sympy.Symbol:
    """A size whose name occurs in none of these."""
    taken = {x.name for x in symbols_of(*values)}
    return size_symbols(next(x for k in count() if (x := f"j{k or ''}") not in taken))


def set_apart(diagram: Diagram, n: sympy.Symbol, other: sympy.Symbol) -> Diagram:
    """The diagram with another symbol for ``n`` in the parameters of gates, but not in sizes."""

    def on_box(box: Box) -> Diagram:
        if not isinstance(box, Big) or not box.n_in + box.n_out or varies(box):
            return box
        assert isinstance(renamed := box.subs(n, other), Big)
        return Big(box.theory, [(renamed.generator, box.size)])

    return diagram.translate(diagram.theory, lambda register: (register,), on_box)


def varies(box: Big) -> bool:
    """Whether the copies of a big generator differ."""
    return len(box.runs) > 1 or bool(entries_of(box.generator.data))
