"""The patterns of derived gates, made ready for matching."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from functools import lru_cache
from typing import NamedTuple

from discopy import monoidal

from scalable_props.algebra.sizes import Size
from scalable_props.errors import BadInput
from scalable_props.rewriting.graph import BOUNDARY, Port, is_flexible
from scalable_props.syntax.boxes import Box
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.registers import Register
from scalable_props.syntax.terms import Net
from scalable_props.syntax.theory import Theory, theory_of


class Gate(Box):
    """A derived gate, or its dagger, as one box. It exists only in pictures.

    ``size`` is that of its registers, and ``diagram`` is what it stands for, scalar included.
    """

    size: Size
    diagram: Diagram
    commutes: bool

    def __init__(
        self, name: str, diagram: Diagram, size: Size, is_dagger: bool, commutes: bool
    ) -> None:
        ends = diagram.sources, diagram.targets
        more = {"kind": name, "size": size, "is_dagger": is_dagger, "commutes": commutes}
        super().__init__(
            theory_of(diagram), ends[0], ends[1], (name, ends, size, is_dagger), **more
        )
        self.__dict__["diagram"] = diagram


class Wiring(NamedTuple):
    """A port graph by its ports: where each leads, and on which wire."""

    net: Net
    arrows: list[tuple[Port, Port]]
    links: dict[Port, Port]
    wires: dict[Port, int]

    @classmethod
    def of(cls, net: Net) -> Wiring:
        """The ports are numbered as in a `Graph`."""
        starts = {wire: (BOUNDARY, wire) for wire in range(net.n_inputs)}
        stops = {wire: (BOUNDARY, i) for i, wire in enumerate(net.outputs, net.n_inputs)}
        for node, (_, inputs, outputs) in enumerate(net.nodes):
            stops |= {wire: (node, i) for i, wire in enumerate(inputs)}
            starts |= {wire: (node, i) for i, wire in enumerate(outputs, len(inputs))}
        arrows = [(starts[wire], stops[wire]) for wire in range(len(net.types))]
        wires = {port: wire for wire, ends in enumerate(arrows) for port in ends}
        return cls(net, arrows, dict(arrows) | {b: a for a, b in arrows}, wires)

    def ports(self, node: int) -> list[Port]:
        """The ports of a box."""
        _, inputs, outputs = self.net.nodes[node]
        return [(node, i) for i in range(len(inputs) + len(outputs))]

    def register(self, port: Port) -> Register:
        """The register at a port."""
        return self.net.types[self.wires[port]]

    def outline(self, node: int) -> tuple[str, Counter[tuple[str, int]]]:
        """The kind of a box, and the kinds of its neighbours with how many legs they have."""
        nodes, ends = self.net.nodes, (self.links[port][0] for port in self.ports(node))
        others = (nodes[end].box for end in ends if end != BOUNDARY)
        return nodes[node].box.kind, Counter((x.kind, x.n_in + x.n_out) for x in others)

    def is_source(self, port: Port) -> bool:
        """Whether a wire starts here."""
        return self.arrows[self.wires[port]][0] == port


class Pattern(NamedTuple):
    """A gate, with the order in which its ``legs`` are matched, from its ``core`` outwards.

    The ``alike`` ports are all those on one side of the core, if each leads out in the same way.
    """

    gate: Gate
    wiring: Wiring
    core: int
    legs: list[Port]
    alike: frozenset[Port]
    scalars: list[Box]
    outline: tuple[str, Counter[tuple[str, int]]]

    @property
    def n_legs(self) -> int:
        """How many wires leave it."""
        return self.gate.n_in + self.gate.n_out

    @property
    def is_slight(self) -> bool:
        """Whether it is two boxes or a mere row of them, which may well be there by chance."""
        return len(self.wiring.ports(self.core)) < 3 or len({x for x, _ in self.legs}) < 3


def patterns_for(theory: Theory, n_in: int, n_out: int, size: Size) -> list[Pattern]:
    """The gates, and then their daggers, that may lie around a box with these legs."""
    return _patterns(theory, id(theory), n_in, n_out, size)  # Equal theories may differ in looks.


@lru_cache(maxsize=1024)
def _patterns(theory: Theory, _: int, n_in: int, n_out: int, size: Size) -> list[Pattern]:
    found = []
    for is_dagger, legs in (False, (n_in, n_out)), (True, (n_out, n_in)):
        for name, look in getattr(theory, "looks", {}).items():
            thin = look.pattern
            if thin is not None and not isinstance(thin, monoidal.Diagram):
                thin = thin(*legs)
            if thin is None:
                continue
            if not isinstance(thin, monoidal.Diagram) or isinstance(thin, Diagram):
                raise BadInput(f"The pattern of {name} is a DisCoPy diagram, not {thin!r}.")
            diagram = theory.lift(thin, size)
            try:
                diagram = diagram.dagger() if is_dagger else diagram
                found.append(_pattern(name, diagram, size, is_dagger))
            except BadInput:
                if not is_dagger:  # Otherwise one of its boxes has no dagger.
                    raise
    return found


def _pattern(name: str, diagram: Diagram, size: Size, is_dagger: bool) -> Pattern:
    wiring, nodes = Wiring.of(diagram.net), diagram.net.nodes
    wired = [i for i in range(len(nodes)) if wiring.ports(i)]
    order = sorted(wired, key=lambda i: -len(wiring.ports(i)))[:1]
    for node in order:
        ends = dict.fromkeys(wiring.links[port][0] for port in wiring.ports(node))
        order += [x for x in ends if x != BOUNDARY and x not in order]
    is_bare = any(a[0] == b[0] == BOUNDARY for a, b in wiring.arrows)
    if is_bare or not order or len(order) < len(wired):
        raise BadInput(f"The pattern of {name} must be boxes in one piece, with no bare wire.")
    core, ports = order[0], [port for node in order for port in wiring.ports(node)]
    legs = sorted(ports, key=lambda port: wiring.links[port][0] == BOUNDARY)
    ways = {port: _way_out(wiring, port) for port in wiring.ports(core)}
    kinds = Counter(side for side, _ in {(wiring.is_source(x), y) for x, y in ways.items()})
    alike = frozenset(
        port
        for port, way in ways.items()
        if way and kinds[wiring.is_source(port)] == 1
        if is_flexible(theory_of(diagram), nodes[core].box)
    )
    commutes = all(
        n < 2 or sum(wiring.is_source(x) == side for x in alike) == n
        for side, n in ((False, diagram.n_in), (True, diagram.n_out))
    )
    scalars = [box for box, inputs, outputs in nodes if not (inputs or outputs)]
    gate = Gate(name, diagram, size, is_dagger, commutes)
    return Pattern(gate, wiring, core, legs, alike, scalars, wiring.outline(core))


def _way_out(wiring: Wiring, port: Port) -> tuple[Hashable, ...]:
    """The register, and the boxes in a row from a port to the boundary. Nothing if it forks."""
    way: list[Hashable] = [wiring.register(port)]
    node, index = wiring.links[port]
    while node != BOUNDARY:
        box = wiring.net.nodes[node].box
        if not box.n_in == box.n_out == 1:
            return ()
        way.append(box)
        node, index = wiring.links[node, 1 - index]
    return tuple(way)
