"""The lemmas that follow from fusion and the change of colour alone."""

from __future__ import annotations

from collections.abc import Sequence

from scalable_props.algebra.sizes import Size
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import at_leg
from scalable_props.rewriting.graph import Port
from scalable_props.syntax.boxes import Big
from szx.derivations.tactics import drop, fuse, insert_spider, unfuse
from szx.rules.finders import among_hadamards

_FEW = 8
"""So many spiders are fused into another one by one."""


def hadamards(goal: Goal, n: Size) -> None:
    """``HH``: between the two is a plain green spider, which they make red."""
    left = goal.left
    found = among_hadamards(left.graph, insert_spider(left, (at_leg(left.graph, 0), 1), "Z"))
    assert found is not None
    drop(left, *left.put("h", found[1].spots, found[0]))


def loop(goal: Goal, box: Big) -> None:
    """``loop``: a plain spider on the loop fuses along both its legs."""
    (node,) = goal.left.graph.boxes
    last = node, box.n_in + box.n_out - 1
    fuse(goal.left, node, insert_spider(goal.left, last, box.kind))


def fusions(goal: Goal, box: Big, others: Sequence[Big]) -> None:
    """``fusions``. A step costs as much as its spiders have legs, so it goes by halves."""
    hub, *rest = goal.left.graph.boxes
    _absorb(goal.left, hub, [goal.left.graph.ports(node)[-1] for node in rest])


def _absorb(derivation: Derivation, hub: int, ends: Sequence[Port]) -> int:
    """The phase goes along, so that floats are added in the order in which the lemma adds them."""
    graph, middle = derivation.graph, len(ends) // 2
    if len(ends) <= _FEW:
        for other, _ in ends:
            hub = fuse(derivation, hub, other)
        return hub
    for half in ends[:middle], ends[middle:]:
        ports = [graph.links[end] for end in half]
        part, rest = unfuse(derivation, hub, ports, graph.boxes[hub].data)
        hub = fuse(derivation, _absorb(derivation, part, half), rest)
    return hub
