"""The image of a port graph, in one pass that composes no diagrams."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise, starmap
from operator import itemgetter
from typing import NamedTuple

from scalable_props.limits import collector_paused, reserve_boxes, tick, ticking
from scalable_props.syntax.boxes import Box
from scalable_props.syntax.diagram import Diagram, Owner, as_diagram
from scalable_props.syntax.registers import Register, Registers, check_types, common_theory
from scalable_props.syntax.terms import Net, Node


def rebuild(
    theory: Owner,
    net: Net,
    on_register: Callable[[Register], Registers],
    on_box: Callable[[Box], Diagram],
) -> Diagram:
    """A port graph, with each register and each box replaced by its image."""
    on_register = lru_cache(None)(on_register)

    def spread(registers: Iterable[Register]) -> Registers:
        return tuple(y for x in registers for y in on_register(x))

    def cuts(registers: Iterable[Register]) -> list[slice]:
        ends = accumulate((len(on_register(x)) for x in registers), initial=0)
        return list(starmap(slice, pairwise(ends)))

    @lru_cache(None)
    def plan(box: Box) -> _Plan:
        tick()
        image = as_diagram(on_box(box), theory)
        context = "The wires carry {}, but the diagram takes {}."
        check_types(spread(box.sources), image.sources, context)
        context = "The diagram gives {}, but the wires carry {}."
        check_types(image.targets, spread(box.targets), context)
        inner = image.net
        nodes = [(x, _picker(ins), _picker(outs)) for x, ins, outs in inner.nodes]
        ends = [_picker(inner.outputs[cut]) for cut in cuts(box.targets)]
        return _Plan(nodes, inner.types[inner.n_inputs :], ends)

    plans = {key: plan(box) for key, box in {id(x): x for x, _, _ in net.nodes}.items()}
    n_boxes = sum([len(plans[id(box)].nodes) for box, _, _ in net.nodes])
    reserve_boxes(n_boxes // 2, "The port graph of this diagram")
    sources = net.types[: net.n_inputs]
    types, nodes, new = list(spread(sources)), list[Node](), tuple.__new__
    for register in types:
        common_theory(theory, register.theory)
    n_inputs, wires = len(types), [tuple(range(x.start, x.stop)) for x in cuts(sources)]
    with collector_paused():
        for box, inputs, _ in ticking(net.nodes):
            parts, made, ends = plans[id(box)]
            found: list[int] = []
            for wire in inputs:
                found += wires[wire]
                wires[wire] = ()
            local = (*found, *range(len(types), len(types) + len(made)))
            types += made
            for part, taken, given in parts:
                nodes.append(new(Node, (part, taken(local), given(local))))
            for end in ends:
                wires.append(end(local))
    outputs = tuple(y for x in net.outputs for y in wires[x])
    return Diagram.of_net(theory, Net(nodes, types, n_inputs, outputs))


_Picker = Callable[[tuple[int, ...]], tuple[int, ...]]


class _Plan(NamedTuple):
    """The image of a box, ready to be copied: its boxes, its new wires, and each of its outputs."""

    nodes: list[tuple[Box, _Picker, _Picker]]
    types: list[Register]
    ends: list[_Picker]


def _picker(places: Sequence[int]) -> _Picker:
    if len(places) > 1:
        return itemgetter(*places)
    return itemgetter(slice(places[0], places[0] + 1) if places else slice(0))
