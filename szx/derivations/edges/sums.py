"""Green spiders joined by edges, read as a sum of signs over some variables.

A spider is a vector of bits, and it is summed over unless it has an outer leg. An edge ``A`` from
``x`` to ``y`` is the sign ``(-1)^(y.Ax)``. A theorem about such sums is applied by saying which
variables it is about: the spiders are unfused to suit it, and fused again afterwards.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple, cast

from scalable_props import Diagram, NoProof, Rule
from scalable_props.algebra.matrices.formulas import Binary
from scalable_props.algebra.sizes import Size, symbols_of, tidy
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.planning.tactics import insert, nodes_of, towards, unplaced
from scalable_props.proving.reading_back import to_diagram
from scalable_props.rewriting.graph import BOUNDARY, Graph, Port
from scalable_props.rewriting.steps import Place, Spot, fits
from scalable_props.syntax.boxes import Box
from szx import angles
from szx.calculus import EDGE, SZX
from szx.derivations.tactics import fuse, insert_spider, unfuse
from szx.generators import Id
from szx.rules.sketches import Nodes, green

Variable = int
"""Any number that its spider has had."""


class Side(NamedTuple):
    """One side of a theorem, whose variables are letters. Edges are ``(from, matrix, to)``."""

    edges: Sequence[tuple[str, Binary, str]] = ()
    phases: Mapping[str, angles.Angles] = MappingProxyType({})
    scalar: Diagram | None = None


class Theorem:
    """An equation between two sums, in which the variables ``legs`` are not summed over.

    ``prove(lhs, rhs)`` makes it a rule.
    """

    def __init__(
        self, legs: str, lhs: Side, rhs: Side, prove: Callable[[Diagram, Diagram], Rule]
    ) -> None:
        self.legs, self.sizes = legs, dict[str, Size]()
        for side in lhs, rhs:
            self.sizes.update({x: angles.length(turns) for x, turns in side.phases.items()})
            for source, matrix, target in side.edges:
                self.sizes[target], self.sizes[source] = matrix.shape
        (left, ours), (right, theirs) = self._drawn(lhs), self._drawn(rhs)
        self.letters = ours, theirs
        """For each side, the variable of each of its nodes; an edge has the empty string."""
        self.shapes = {x.name: x.shape for x in symbols_of(left, right) if x.is_Matrix}
        self.rule = prove(left, right)

    def _drawn(self, side: Side) -> tuple[Diagram, list[str]]:
        wires: dict[str, list[object]] = {x: [] for x in (*self.legs, *side.phases)}
        for i, (source, _, target) in enumerate(side.edges):
            wires.setdefault(source, []).append((i, 0))
            wires.setdefault(target, []).append((i, 1))
        bare = {x: wires.pop(x)[0] for x in self.legs if len(wires[x]) == 1 > (x in side.phases)}
        nodes: Nodes = []
        for x, names in wires.items():
            turns = side.phases.get(x) or angles.read(0, self.sizes[x])
            nodes.append(green(turns, [x] * (x in self.legs) + names))
        nodes += [(EDGE(A), [(i, 0), (i, 1)]) for i, (_, A, _) in enumerate(side.edges)]
        ends = [bare.get(x, x) for x in self.legs]
        diagram, spots = to_diagram(Graph(SZX, nodes, ends[:1], ends[1:]))
        letters = [*wires, *[""] * len(side.edges)]
        scalar = Id() if side.scalar is None else side.scalar
        return scalar @ diagram, [letters[spot.node] for spot in spots.values()]


class EdgeSum:
    """A derivation in which each edge and each outer leg ends at a green spider."""

    def __init__(self, derivation: Derivation) -> None:
        self.derivation, self.graph = derivation, derivation.graph
        self._successors: dict[int, int] = {}
        graph = self.graph
        for node in BOUNDARY, *nodes_of(graph, "Edge"):
            for port in graph.ports(node):
                other = graph.boxes.get(graph.links[port][0])
                if other is None or other.kind != "Z":
                    insert_spider(derivation, port, "Z")

    def node(self, x: Variable) -> int:
        """The spider of a variable, as it is now."""
        node = x
        while node in self._successors:
            node = self._successors[node]
        if node != x:
            self._successors[x] = node
        return node

    def box(self, x: Variable) -> Box:
        """The box of that spider."""
        return self.graph.boxes[self.node(x)]

    def size(self, x: Variable) -> Size:
        """The number of bits of a variable."""
        size: Size = self.box(x).size
        return size

    def legs(self) -> list[Variable]:
        """The variable at each outer leg."""
        return [self.graph.links[port][0] for port in self.graph.ports(BOUNDARY)]

    def inner(self) -> list[Variable]:
        """The variables that are summed over, oldest first."""
        outer = set(self.legs())
        return [node for node in nodes_of(self.graph, "Z") if node not in outer]

    def edge(self, x: Variable, box: Box, y: Variable, taken: Sequence[int] = ()) -> Spot:
        """Where this box lies from ``x`` to ``y``, on a node that is not yet taken."""
        graph, target = self.graph, self.node(y)
        for port in graph.ports(self.node(x)):
            node, end = graph.links[port]
            found, ports = graph.boxes.get(node), (end, 1 - end)
            if found is None or found.kind != "Edge" or node in taken:
                continue
            if graph.links[node, 1 - end][0] == target and fits(SZX, box, found, ports):
                return Spot(node, ports)
        raise NoProof(f"There is no {box} between these spiders.")

    def unfuse(self, x: Variable, ports: Iterable[Port], turns: angles.Angles | None = None) -> int:
        """A new spider beside that of ``x``, with these of its legs and then the wire to it."""
        node = self.node(x)
        part, self._successors[node] = unfuse(self.derivation, node, ports, turns)
        return part

    def fuse(self, x: Variable, y: Variable) -> None:
        """Make one variable of two whose spiders are neighbours."""
        first, second = self.node(x), self.node(y)
        self._successors[first] = self._successors[second] = fuse(self.derivation, first, second)

    def split(self, x: Variable, ports: Iterable[Port]) -> tuple[Variable, Variable]:
        """Give these legs to a copy of ``x``. Returns it, and the test that the two agree."""
        part = self.unfuse(x, ports)
        end = self.graph.ports(part)[-1]
        _, test, _ = insert(self.derivation, end, "unit edges", n=self.size(x))
        return part, test

    def join(self, test: Variable) -> None:
        """Sum over a variable that has just two unit edges, which makes its neighbours one."""
        graph, node = self.graph, self.node(test)
        (first, i), (second, j) = (graph.links[port] for port in graph.ports(node))
        ends = graph.links[first, 1 - i][0], graph.links[second, 1 - j][0]
        spots = Spot(first, (1 - i, i)), node, Spot(second, (j, 1 - j))
        self.derivation.use("unit edges", spots, n=self.size(node))
        self.fuse(*ends)

    def use(
        self, theorem: Theorem, backward: bool = False, /, **values: Variable | Binary | Size
    ) -> dict[str, Variable]:
        """Apply a theorem, given its variables and matrices. Returns the variables that are new.

        A size need only be given if it is that of none of those.
        """
        graph = self.graph
        where = {x: cast(Variable, values.pop(x)) for x in theorem.sizes if x in values}
        sizes = [(theorem.sizes[letter], self.size(x)) for letter, x in where.items()]
        for name, shape in theorem.shapes.items():
            sizes += zip(shape, cast(Binary, values[name]).shape, strict=True)
        values.update({str(x): size for x, size in sizes if not isinstance(tidy(x), int)})
        step, old = unplaced(graph, theorem.rule, dict(sorted(values.items())), backward)
        letters = dict(zip(old.boxes, theorem.letters[backward], strict=True))

        def variable(port: Port) -> Variable:
            node, index = old.links[port]
            return where[theorem.legs[index] if node == BOUNDARY else letters[node]]

        spots: dict[int, Spot] = {}
        for own in (own for own, letter in letters.items() if not letter):
            taken = [spot.node for spot in spots.values()]
            spots[own] = self.edge(variable((own, 0)), old.boxes[own], variable((own, 1)), taken)
        for own in (own for own, letter in letters.items() if letter):
            x, outer = where[letters[own]], towards(old, own, BOUNDARY)
            inner = [port for port in old.ports(own) if port not in outer]
            ends = (old.links[port] for port in inner)
            ports = [graph.links[spots[edge].node, spots[edge].ports[i]] for edge, i in ends]
            if outer:
                part = self.unfuse(x, ports, old.boxes[own].data)
                spots[own] = Spot(part, tuple(map([*inner, *outer].index, old.ports(own))))
            else:
                spots[own] = Spot(self.node(x), tuple(i for _, i in ports))
        place = Place(tuple(spots[own] for own in old.boxes))
        nodes = self.derivation.take(step.moved(place, backward)).made
        made = {x: y for x, y in zip(theorem.letters[not backward], nodes, strict=True) if x}
        for letter in [x for x in made if x in where]:
            if letter in theorem.legs:
                self.fuse(where[letter], made.pop(letter))
            else:
                self._successors[self.node(where[letter])] = made.pop(letter)
        return made
