"""What is left to do when elimination has ended, and the sides of an equation still differ.

Each stage takes a side towards a form that is unique, but no longer of use to elimination or to a
reader. It returns whether it took a step.
"""

from __future__ import annotations

from functools import partial

from scalable_props import Diagram
from scalable_props.algebra.matrices import formulas, quadratic
from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.algebra.matrices.formulas import Binary
from scalable_props.algebra.matrices.products import EXPLICIT
from scalable_props.algebra.sizes import Size
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.planning import cutting
from scalable_props.proving.planning.relabelling import Label
from scalable_props.syntax.boxes import Box
from szx import angles
from szx.calculus import EDGE
from szx.generators import spider
from szx.proving.gadgets import is_quarter
from szx.proving.graphlike import arms, pivot, through_edge, tidy_up
from szx.proving.roles import Roles


def _is_wide(size: Size) -> bool:
    """Whether the matrices on a register are formulas, even where they hold no symbol."""
    return not isinstance(size, int) or size > EXPLICIT


def _cut_phases(derivation: Derivation) -> bool:
    """Cut each wide spider where the blocks of its symbolic phase end."""
    graph, count = derivation.graph, len(derivation.steps)
    for node, box in list(graph.boxes.items()):
        is_blocks = box.kind == "Z" and len(box.data) > 1 and _is_wide(box.size)
        if is_blocks and node in graph.boxes and any(entries_of(x) for x, _ in box.data):
            made = cutting.distribute(derivation, node, tuple(size for _, size in box.data))
            cutting.push(derivation, made, through_edge)
    return count != len(derivation.steps)


def _count_quarters(derivation: Derivation) -> bool:
    """Move every quarter turn from a wide register to a single bit, which leaves a loop."""
    graph, count = derivation.graph, len(derivation.steps)
    while found := [
        (hub, leaf)
        for hub, leaf in Roles(derivation).leaves.items()
        if is_quarter(graph.boxes[leaf]) and _is_wide(graph.boxes[leaf].size)
    ]:
        hub, leaf = found[0]
        node, *_ = derivation.use("quarter parity", [leaf], n=graph.boxes[leaf].size)
        (stem,) = (arm for arm in arms(graph, hub) if arm.far[0] == node)
        tidy_up(derivation, [*pivot(derivation, hub, stem), *graph.boxes])
    return count != len(derivation.steps)


def _order_bits(derivation: Derivation) -> bool:
    """Write the products of single bits in edges and phases in one order, with no bit twice."""
    graph, count = derivation.graph, len(derivation.steps)
    for node, box in list(graph.boxes.items()):
        if box.kind == "Edge" and isinstance(box.data, formulas.Formula):
            plain = quadratic.with_plainest_bits(box.data)
            if EDGE(plain) != box:
                Label([node], box.data, EDGE).replace(derivation, plain)
        elif box.kind == "Z" and len(box.data) == 1 and entries_of(box.data[0][0]):
            column = angles.to_bits(box.data)[0]
            plain = quadratic.with_plainest_bits(column)
            if angles.of_bits(column) == box.data != angles.of_bits(plain):
                Label([node], column, partial(_flips, box)).replace(derivation, plain)
    return count != len(derivation.steps)


def _flips(box: Box, column: Binary) -> Diagram:
    return spider("Z", box.n_in, box.n_out, angles.of_bits(column))


STAGES = _cut_phases, _count_quarters, _order_bits
