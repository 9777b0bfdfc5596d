"""Diagrams up to the symmetric monoidal laws: the port graphs that rules rewrite.

Where only topology matters, cups and caps are wires here, so a link may join any two ports.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from copy import copy
from functools import lru_cache

from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.errors import BadInput, TypeMismatch
from scalable_props.limits import ticking
from scalable_props.rewriting.coefficient import Coefficient
from scalable_props.syntax.boxes import Big, Box
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.generators import Generator
from scalable_props.syntax.registers import Register
from scalable_props.syntax.theory import Theory, theory_of

BOUNDARY = -1

Port = tuple[int, int]
"""A node and an index, inputs first. The boundary is a node: the inputs, then the outputs."""


class Point(Box):
    """A mark on a wire, so that a bare wire can be matched like a box. A closed loop keeps one."""

    kind = "wire"
    register: Register

    def __init__(self, register: Register) -> None:
        ends = (register,)
        super().__init__(theory_of(register), ends, ends, register, register=register)

    def __repr__(self) -> str:
        return f"Point({self.register!r})"


class Graph:
    """Boxes by number, the links between their ports, and the product of the scalars."""

    def __init__(
        self,
        theory: Theory,
        nodes: Iterable[tuple[Box, Sequence[Hashable]]],
        inputs: Sequence[Hashable] = (),
        outputs: Sequence[Hashable] = (),
        scalar: Diagram | None = None,
    ) -> None:
        """Each node is a box with a name for the wire at each port. Every name occurs twice."""
        self.theory, self.n_in = theory, len(inputs)
        self.boxes: dict[int, Box] = {}
        self.links: dict[Port, Port] = {}
        self.points: set[int] = set()
        self.coefficient, self.next = Coefficient(), 0
        waiting: dict[Hashable, Port] = {}
        for box, names in ticking(
            [*nodes, *((x.box, ()) for x in (scalar.net.nodes if scalar else ()))]
        ):
            if len(names) != box.n_in + box.n_out:
                raise BadInput(f"A {box.kind} has {box.n_in + box.n_out} legs, not {len(names)}.")
            if _is_number(theory, box):
                self.coefficient, self.next = self.coefficient.times(box.data), self.next + 1
                continue
            node = self.add(box)
            for index, name in enumerate(names):
                if (other := waiting.pop(name, None)) is None:
                    waiting[name] = node, index
                elif self.register(other) == self.register((node, index)):
                    self.join(other, (node, index))
                else:
                    raise TypeMismatch(f"A wire joins {self.register(other)} to another register.")
        ends = [waiting.pop(name) for name in ticking([*inputs, *outputs])]
        self.boundary = tuple(map(self.register, ends))
        for index, end in ticking(enumerate(ends)):
            self.join((BOUNDARY, index), end)
        if waiting:
            raise BadInput(f"The wire {next(iter(waiting))} has a loose end.")

    @classmethod
    def of(cls, diagram: Diagram, mark_bare_wires: bool = False) -> Graph:
        """The graph of a diagram. Its nodes have the numbers that they have in ``diagram.net``."""
        net = diagram.net
        nodes: list[tuple[Box, Sequence[Hashable]]] = []
        for box, ins, outs in ticking(net.nodes):
            nodes.append((Point(net.types[(ins + outs)[0]]) if is_bend(box) else box, ins + outs))
        inputs: list[Hashable] = list(range(net.n_inputs))
        for wire in ticking(sorted(x for x in net.outputs if x < net.n_inputs)):
            inputs[wire] = "in", wire
            nodes.append((Point(net.types[wire]), (inputs[wire], wire)))
        graph = cls(theory_of(diagram), nodes, inputs, net.outputs)
        graph.smooth()
        for index in range(len(graph.boundary)) if mark_bare_wires else ():
            if graph.links[BOUNDARY, index][0] == BOUNDARY:
                graph.cut((BOUNDARY, index))
        return graph

    def copy(self) -> Graph:
        """A graph that can be rewritten without changing this one."""
        other = copy(self)
        other.boxes, other.links = self.boxes.copy(), self.links.copy()
        other.points = self.points.copy()
        return other

    def smoothed(self) -> Graph:
        """A copy with no points but those on closed loops."""
        other = self.copy()
        other.smooth()
        return other

    def register(self, port: Port) -> Register:
        """The register at a port."""
        node, index = port
        if node == BOUNDARY:
            return self.boundary[index]
        box = self.boxes[node]
        return box.sources[index] if index < box.n_in else box.targets[index - box.n_in]

    def is_source(self, port: Port) -> bool:
        """Whether a wire starts at this port: an input of the diagram, or an output of a box."""
        node, index = port
        return index < self.n_in if node == BOUNDARY else index >= self.boxes[node].n_in

    def ports(self, node: int) -> list[Port]:
        """The ports of a node."""
        box = self.boxes.get(node)
        return [(node, i) for i in range(box.n_in + box.n_out if box else len(self.boundary))]

    def add(self, box: Box) -> int:
        """Add a node with no links yet, and return its number."""
        node, self.next = self.next, self.next + 1
        self.boxes[node] = box
        if isinstance(box, Point):
            self.points.add(node)
        return node

    def remove(self, node: int) -> None:
        """Remove a node. Its neighbours must be joined to something else."""
        for port in self.ports(node):
            del self.links[port]
        del self.boxes[node]
        self.points.discard(node)

    def join(self, first: Port, second: Port) -> None:
        """Link two ports."""
        self.links[first], self.links[second] = second, first

    def cut(self, port: Port) -> int:
        """Put a point on the wire at a port, with its own port 0 on that side."""
        point, other = self.add(Point(self.register(port))), self.links[port]
        self.join(port, (point, 0))
        self.join((point, 1), other)
        return point

    def smooth(self) -> list[tuple[int, Port]]:
        """Remove the points, but for one on each loop. Returns the cuts that would restore them."""
        removed = []
        for point in ticking(sorted(self.points, reverse=True)):
            before, after = self.links[point, 0], self.links[point, 1]
            if before[0] != point:
                self.remove(point)
                self.join(before, after)
                removed.append((point, before))
        return removed[::-1]


def _is_number(theory: Theory, box: Box) -> bool:
    """Whether a box is a product of powers. Copies that run along a vector are not powers."""
    if theory.prop.scalar is None or box.kind != theory.prop.scalar.__name__:
        return False
    return isinstance(box, Big) and all(n == 1 or not entries_of(x) for x, n in box.data)


def is_bend(box: Box) -> bool:
    """Whether a box is one of the PROP's cups or caps, which a graph holds as a wire."""
    is_plain = isinstance(box, Big) and box.n_in + box.n_out == 2 and len(box.runs) == 1
    return is_plain and box.n_in != 1 and box.generator in _bends(box.theory)


@lru_cache(maxsize=64)
def _bends(theory: Theory) -> frozenset[Generator]:
    prop = theory.prop
    boxes = [*prop.topology.cups, *prop.topology.caps] if prop.topology else []
    for box in boxes:
        legs = box.dom @ box.cod
        if len(legs) != 2 or legs[0] != legs[1] or len(box.dom) == 1:
            raise BadInput(f"A cup or cap has two legs of one colour on one side, unlike {box}.")
    return frozenset(map(prop.generator, boxes))


def is_flexible(theory: Theory, box: Box) -> bool:
    """Whether the legs of a box commute, so that any of them may stand for any other."""
    topology = theory.prop.topology
    if topology is None or not isinstance(box, Big):
        return topology is not None and isinstance(box, Point)
    return not any(
        any(isinstance(copy.box, x) for copy, _ in box.runs)
        if isinstance(x, type)
        else box.kind == theory.prop.generator(x).kind
        for x in topology.ordered
    )


@lru_cache(maxsize=4096)
def bent(box: Big, dom: tuple[int, ...], cod: tuple[int, ...]) -> Big | None:
    """The box of the same family and parameters with these legs, if there is one."""
    if not all(isinstance(x.data, Hashable) for x, _ in box.runs):
        return None
    runs = [(new, n) for x, n in box.runs if (new := box.theory.prop.rebuild(x, dom, cod, x.data))]
    return Big(box.theory, runs) if len(runs) == len(box.runs) else None


def turned(box: Box) -> tuple[int, ...]:
    """The port of ``box.transposed()`` that each port of the box becomes."""
    return (*range(box.n_out, box.n_out + box.n_in), *range(box.n_out))
