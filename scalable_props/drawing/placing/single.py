"""Laying out a picture that need agree with no other."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from scalable_props.drawing.figures import Figure
from scalable_props.drawing.options import Options
from scalable_props.drawing.placing import crossings
from scalable_props.drawing.placing.columns import Columns, columns_of, nesting, plan_of
from scalable_props.drawing.placing.lanes import Circuit, circuit_of, follow, turns
from scalable_props.drawing.placing.placement import place
from scalable_props.syntax.terms import Net

_MOST_NESTED = 60
"""A tangled diagram of up to this many boxes gets a second try, in wider columns."""

Identities = Mapping[int, frozenset[int]]
"""For each box of a picture, the nodes of the proof's graph that it stands for."""


class Sketch(NamedTuple):
    """The boxes of one picture that have wires, and what each is known by in other pictures."""

    net: Net
    figures: Mapping[int, Figure]
    identities: Identities


def alone(sketch: Sketch, options: Options) -> Columns:
    """The columns of one picture, with their coordinates."""
    net, figures, _ = sketch
    circuit = circuit_of(net, figures)
    plan = plan_of(net, figures, options.sizes, turns(net, circuit) if circuit else {})
    found = order(columns := columns_of(net, figures, options, plan), circuit)
    has_ends = any(not (net.nodes[i].inputs and net.nodes[i].outputs) for i in figures)
    if found and has_ends and not circuit and len(figures) <= _MOST_NESTED:
        plan = plan_of(net, figures, options.sizes, nesting(net))
        if crossings.untangle(nested := columns_of(net, figures, options, plan)) < found:
            columns = nested
    place([columns])
    return columns


def order(columns: Columns, circuit: Circuit | None) -> float:
    """Order the columns, by the lanes if there are any, and count the crossings."""
    if circuit is None:
        return crossings.untangle(columns)
    follow(columns, circuit)
    crossings.sort_legs(columns)
    return crossings.count(columns)
