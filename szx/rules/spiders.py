"""The rules about spiders with any number of legs, and the paper's rules for big wires."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import reduce

from scalable_props import BadInput, Diagram, Schema
from scalable_props.algebra.expressions import phase
from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.rewriting.graph import Graph
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.diagram import as_diagram
from szx import angles
from szx.calculus import SZX
from szx.generators import OTHER, Cap, Cup, Divide, Gather, H, Id, Scalar, Swap, X, Z, root2, spider
from szx.rules.examples import EXAMPLES, schema
from szx.rules.finders import (
    Distribution,
    by_hand,
    find_colour_changes,
    find_fusions,
    find_self_loops,
)


def degree(box: Diagram, kinds: str = "ZX") -> int:
    """The number of legs of a spider. Raises if the box is not one of these kinds."""
    if not isinstance(as_diagram(box, SZX), Big) or box.kind not in tuple(kinds):
        raise BadInput(f"Expected a {' or '.join(kinds)} spider, not {box}.")
    return int(box.n_in + box.n_out)


def with_legs(kind: str, n_in: int, n_legs: int, turns: angles.Angles) -> Big:
    """A spider that is sure to be a node: with two legs on one side it could be a cup."""
    n_in = 1 if n_legs == 2 else min(n_in, n_legs)
    return spider(kind, n_in, n_legs - n_in, turns)


def _fusion(first: Big, second: Big, wires: int) -> tuple[Graph, Graph]:
    """The last ``wires`` legs of the first spider are joined to the last of the second."""
    p, q = degree(first) - as_size(wires), degree(second, first.kind) - wires
    if min(p, q) < 0 or first.size != second.size:
        raise BadInput("The spiders must have one size, and at least as many legs as wires.")
    ours, theirs, shared = range(p), range(p, p + q), range(-wires, 0)
    a, b = min(first.n_in, p), max(min(second.n_in - wires, q), 0)
    inputs, outputs = [*ours[:a], *theirs[:b]], [*ours[a:], *theirs[b:]]
    fused = with_legs(first.kind, a + b, p + q, angles.added(first.data, second.data))
    before = [(first, [*ours, *shared]), (second, [*theirs, *shared])]
    return Graph(SZX, before, inputs, outputs), Graph(
        SZX, [(fused, inputs + outputs)], inputs, outputs
    )


def _fusions(box: Big, others: Sequence[Big]) -> tuple[Graph, Graph]:
    """``s1`` many times over: the last legs of the spider go to the last leg of each other."""
    legs: list[Hashable] = [(-1, i) for i in range(degree(box) - len(others))]
    nodes = [(box, [*legs, *range(len(others))])]
    for j, other in enumerate(others):
        own = [(j, i) for i in range(degree(other, box.kind) - 1)]
        nodes.append((other, [*own, j]))
        legs += own
    before = Graph(SZX, nodes, (), legs)
    turns = reduce(angles.added, (other.data for other in others), box.data)
    return before, Graph(SZX, [(with_legs(box.kind, box.n_in, len(legs), turns), legs)], (), legs)


def _self_loop(box: Big) -> tuple[Graph, Graph]:
    """A wire that joins the last two legs of a spider can be taken off."""
    legs = range(degree(box) - 2)
    after = with_legs(box.kind, box.n_in, len(legs), box.data)
    ends = legs[: after.n_in], legs[after.n_in :]
    return Graph(SZX, [(box, [*legs, -1, -1])], *ends), Graph(SZX, [(after, legs)], *ends)


def _colour_change(box: Big) -> tuple[Graph, Graph]:
    """A spider with a Hadamard on each leg is ``box``, the spider of the other colour."""
    legs = range(degree(box))
    inner = with_legs(OTHER[box.kind], box.n_in, len(legs), box.data)
    hadamards = [(H(box.size), (i, ~i) if i < box.n_in else (~i, i)) for i in legs]
    ends = legs[: box.n_in], legs[box.n_in :]
    return Graph(SZX, [(inner, [~i for i in legs]), *hadamards], *ends), Graph(
        SZX, [(box, legs)], *ends
    )


def _distribution(name: str, kind: str, n_in: int, n_out: int) -> Schema:
    """A divider on every output goes through a generator, which is ``first`` and ``second``."""

    def build(first: Big, second: Big) -> tuple[Diagram, Diagram]:
        parts = [
            H(x.size) if kind == "H" else spider(kind, n_in, n_out, x.data) for x in (first, second)
        ]
        for box in first, second:
            if as_diagram(box, SZX).kind != kind:
                raise BadInput(f"Expected a {kind} box, not {box}.")
        dividers = Id().tensor(*[Divide(first.size, second.size)] * n_out)
        wires = SZX.builder(*[dividers.sources[0]] * n_in)
        inputs = [wires.add(Divide(first.size, second.size), wire) for wire in wires.inputs]
        made = [wires.add(part, *(pair[i] for pair in inputs)) for i, part in enumerate(parts)]
        after = wires.finish(*(wire for pair in zip(*made, strict=True) for wire in pair))
        return Big(SZX, parts[0].runs + parts[1].runs) >> dividers, after

    return Distribution(SZX, name, build, EXAMPLES[name], "axiom", is_searched=False)


def _cap(n: Size, m: Size) -> tuple[Diagram, Diagram]:
    crossed = Cap(n) @ Cap(m) >> Id(n) @ Swap(n, m) @ Id(m)
    return Cap(as_size(n) + as_size(m)) >> Divide(n, m) @ Divide(n, m), crossed


def _cup(n: Size, m: Size) -> tuple[Diagram, Diagram]:
    crossed = Id(n) @ Swap(m, n) @ Id(m) >> Cup(n) @ Cup(m)
    return Gather(n, m) @ Gather(n, m) >> Cup(as_size(n) + as_size(m)), crossed


def _dimension(box: Big) -> tuple[Graph, Diagram]:
    """A spider with no legs is a number."""
    factors = [(1 + phase(turns), count) for turns, count in box.data]
    if degree(box) or any(entries_of(turns) for turns, _ in box.data):
        raise BadInput(f"Expected a spider with no legs and no symbolic vector, not {box}.")
    return Graph(SZX, [(box, ())]), Id().tensor(*(Scalar(*factor) for factor in factors))


RULES = [
    schema("s1", _fusion, "axiom", find_fusions),
    schema("S", _fusion, "axiom", find_fusions, is_searched=False),
    schema("h", _colour_change, "axiom", find_colour_changes),
    schema("H'", _colour_change, "axiom", find_colour_changes, is_searched=False),
    schema("W1", lambda n: (Z(1, 1, 0, n), Id(n)), "axiom", is_searched=False),
    schema("W2", lambda n: (X(1, 1, 0, n), Id(n)), "axiom", is_searched=False),
    schema("U", _cap, "axiom", is_searched=False),
    schema("A", _cup, "axiom", is_searched=False),
    _distribution("Z", "Z", 1, 2),
    _distribution("Z1", "Z", 1, 2),
    _distribution("Z2", "Z", 0, 1),
    _distribution("X", "X", 1, 2),
    _distribution("W", "H", 1, 1),
    schema("top", lambda n: (Cap(n) >> Cup(n), root2(2 * as_size(n)))),
    schema("fusions", _fusions, find=by_hand, is_searched=False),
    schema("HH", lambda n: (H(n) >> H(n), Id(n))),
    schema("loop", _self_loop, find=find_self_loops),
    schema("number", _dimension),
]
