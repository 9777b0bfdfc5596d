"""The rules about spiders with any number of legs, and the paper's rules for big wires."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import reduce

import sympy

from scalable_props import BadInput, Diagram, Schema, size_symbols
from scalable_props.algebra.entries import entries_of
from scalable_props.algebra.expressions import phase
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.proving.unification import Pairs
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.laws import Arguments
from scalable_props.rewriting.steps import Place, Spot
from scalable_props.syntax.boxes import Big, Divider
from scalable_props.syntax.diagram import as_diagram
from szx import angles
from szx.calculus import SZX
from szx.generators import Cap, Cup, Divide, Gather, H, Id, Scalar, Swap, X, Z, root2, spider

n, m, k = size_symbols("n m k")
OTHER = {"Z": "X", "X": "Z"}

Found = Iterator[tuple[Arguments, Place]]


def vector(name: str, size: Size = n) -> sympy.MatrixSymbol:
    """A symbolic column, for examples."""
    return sympy.MatrixSymbol(name, size, 1)


def degree(box: Diagram, kinds: str = "ZX") -> int:
    """The number of legs of a spider. Raises if the box is not one of these kinds."""
    if not isinstance(as_diagram(box, SZX), Big) or box.kind not in tuple(kinds):
        raise BadInput(f"Expected a {' or '.join(kinds)} spider, not {box}.")
    return int(box.n_in + box.n_out)


def with_legs(kind: str, n_in: int, n_legs: int, turns: angles.Angles) -> Big:
    """A spider that is sure to be a node: with two legs on one side it could be a cup."""
    n_in = 1 if n_legs == 2 else min(n_in, n_legs)
    return spider(kind, n_in, n_legs - n_in, turns)


def legs_last(graph: Graph, node: int, ports: Sequence[int]) -> Spot:
    """A spider with these ports at the end."""
    box, last = graph.boxes[node], set(ports)
    return Spot(node, (*(i for i in range(box.n_in + box.n_out) if i not in last), *ports))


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


def fusing(graph: Graph, node: int, other: int) -> tuple[Arguments, Place]:
    """The arguments and place for ``s1`` on two neighbouring spiders of one colour."""
    pairs = [
        (i, j) for (_, i) in graph.ports(node) for x, j in [graph.links[node, i]] if x == other
    ]
    ours, theirs = zip(*pairs, strict=True)
    if not graph.is_source((node, ours[0])):
        node, other, ours, theirs = other, node, theirs, ours
    arguments = {"first": graph.boxes[node], "second": graph.boxes[other], "wires": len(pairs)}
    return arguments, Place((legs_last(graph, node, ours), legs_last(graph, other, theirs)))


def _find_fusions(graph: Graph, backward: bool, given: Arguments) -> Found:
    if backward:
        raise BadInput("To unfuse a spider, give first, second and wires as keyword arguments.")
    for node, box in graph.boxes.items():
        for other in dict.fromkeys(graph.links[port][0] for port in graph.ports(node)):
            if other > node and box.kind in OTHER and graph.boxes[other].kind == box.kind:
                yield fusing(graph, node, other)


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
    """The last two legs are joined."""
    legs = range(degree(box) - 2)
    after = with_legs(box.kind, box.n_in, len(legs), box.data)
    ends = legs[: after.n_in], legs[after.n_in :]
    return Graph(SZX, [(box, [*legs, -1, -1])], *ends), Graph(SZX, [(after, legs)], *ends)


def self_loop(graph: Graph, node: int) -> Spot | None:
    """The spot for the rule ``loop``, if a wire joins a spider to itself."""
    for port in graph.ports(node):
        if (other := graph.links[port])[0] == node:
            return legs_last(graph, node, (port[1], other[1]))
    return None


def _find_self_loops(graph: Graph, backward: bool, given: Arguments) -> Found:
    for node, box in graph.boxes.items():
        if not backward and box.kind in OTHER and (spot := self_loop(graph, node)):
            yield {"box": box}, Place((spot,))


def _colour_change(box: Big) -> tuple[Graph, Graph]:
    """``box`` is the right side."""
    legs = range(degree(box))
    inner = with_legs(OTHER[box.kind], box.n_in, len(legs), box.data)
    hadamards = [(H(box.size), (i, ~i) if i < box.n_in else (~i, i)) for i in legs]
    ends = legs[: box.n_in], legs[box.n_in :]
    return Graph(SZX, [(inner, [~i for i in legs]), *hadamards], *ends), Graph(
        SZX, [(box, legs)], *ends
    )


def among_hadamards(graph: Graph, node: int) -> tuple[Arguments, Place] | None:
    """The arguments and place for ``h``, if each leg of a spider has its own Hadamard."""
    box, ends = graph.boxes[node], [graph.links[port] for port in graph.ports(node)]
    if len({x for x, _ in ends if x in graph.boxes and graph.boxes[x].kind == "H"}) < len(ends):
        return None
    spots = [Spot(x, (1 - j, j) if i < box.n_in else (j, 1 - j)) for i, (x, j) in enumerate(ends)]
    after = spider(OTHER[box.kind], box.n_in, box.n_out, box.data)
    return {"box": after}, Place((legs_last(graph, node, ()), *spots))


def _find_colour_changes(graph: Graph, backward: bool, given: Arguments) -> Found:
    for node, box in graph.boxes.items():
        if box.kind in OTHER and backward:
            yield {"box": box}, Place((legs_last(graph, node, ()),))
        elif box.kind in OTHER and (found := among_hadamards(graph, node)):
            yield found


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

    def example() -> Arguments:
        make = {"Z": Z, "X": X}.get(kind)
        if make is None:
            return {"first": H(n), "second": H(m)}
        return {
            "first": make(n_in, n_out, vector("alpha")),
            "second": make(n_in, n_out, vector("theta", m)),
        }

    return _Distribution(SZX, name, build, example, "axiom", is_searched=False)


class _Distribution(Schema):
    """On the left side the two parts do not show, so they are cut as the divider is."""

    def read(self, pairs: Pairs, given: Arguments) -> Arguments:
        found = [box for _, box in pairs if isinstance(box, Big)]
        if len(found) != 1:
            return super().read(pairs, given)
        divider = next(box for _, box in pairs if isinstance(box, Divider))
        return dict(zip(self.variables, found[0].split(x.size for x in divider.parts), strict=True))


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


def by_hand(graph: Graph, backward: bool, given: Arguments) -> Found:
    """For lemmas that the strategies place themselves."""
    raise BadInput("To use this lemma, give all its arguments.")


def _sized() -> Arguments:
    return {"n": n}


def _fusing_example() -> Arguments:
    return {"first": Z(1, 2, vector("alpha")), "second": Z(1, 2, vector("beta")), "wires": 1}


def _crowd() -> Arguments:
    return {"box": Z(0, 2, vector("alpha")), "others": (Z(1, 2, vector("beta")), Z(1, 1, 0, n))}


def _changing_example() -> Arguments:
    return {"box": X(1, 2, vector("alpha"))}


RULES = [
    *(
        Schema(SZX, name, _fusion, _fusing_example, "axiom", _find_fusions, name == "s1")
        for name in ("s1", "S")
    ),
    *(
        Schema(
            SZX, name, _colour_change, _changing_example, "axiom", _find_colour_changes, name == "h"
        )
        for name in ("h", "H'")
    ),
    Schema(SZX, "W1", lambda n: (Z(1, 1, 0, n), Id(n)), _sized, "axiom", None, False),
    Schema(SZX, "W2", lambda n: (X(1, 1, 0, n), Id(n)), _sized, "axiom", None, False),
    Schema(SZX, "U", _cap, lambda: {"n": n, "m": m}, "axiom", None, False),
    Schema(SZX, "A", _cup, lambda: {"n": n, "m": m}, "axiom", None, False),
    _distribution("Z", "Z", 1, 2),
    _distribution("Z1", "Z", 1, 2),
    _distribution("Z2", "Z", 0, 1),
    _distribution("X", "X", 1, 2),
    _distribution("W", "H", 1, 1),
    Schema(SZX, "top", lambda n: (Cap(n) >> Cup(n), root2(2 * as_size(n))), _sized),
    Schema(SZX, "fusions", _fusions, _crowd, find=by_hand, is_searched=False),
    Schema(SZX, "HH", lambda n: (H(n) >> H(n), Id(n)), _sized),
    Schema(
        SZX, "loop", _self_loop, lambda: {"box": Z(1, 3, vector("alpha"))}, find=_find_self_loops
    ),
    Schema(
        SZX, "number", _dimension, lambda: {"box": Z(0, 0, sympy.Symbol("alpha", real=True), n)}
    ),
]
