"""Multiplying out a linear function: any diagram of matrices, copies and sums is one matrix.

The sources are gathered into one register, which runs down a comb of copies. Each tooth holds the
matrix that gives one wire of the diagram, and the boxes are taken into those matrices in turn.
"""

from __future__ import annotations

from collections.abc import Sequence

from scalable_props.errors import NoProof
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.hopf.diagonals import multiple, zero_matrix
from scalable_props.proving.hopf.structure import Hopf, n, once
from scalable_props.proving.locating.matching import isomorphism
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import insert, proved
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.graph import BOUNDARY, Port
from scalable_props.syntax.diagram import Diagram

_ORDER = "discard", "matrix", "add", "Gather", "Divide", "copy"
"""The roles of a function's boxes, with those that make the comb shorter first."""


@once
def _regrouped(hopf: Hopf, name: str) -> Rule:
    """Two copies in a row ``associate``, and two teeth of a comb ``exchange``."""
    wire, copy, counit = hopf.wire(n), hopf.copy(n), hopf.law("left counit")
    comb, is_exchange = copy >> wire @ copy, name == "exchange"

    def script(goal: Goal) -> None:
        insert(goal.left, (0, 1 if is_exchange else 2), counit, n=n)
        hopf.use(goal.left, hopf.law("copies commute"), n=n)
        hopf.use(goal.left, counit if is_exchange else hopf.law("right counit"), n=n)

    swapped = comb >> hopf.theory.swap(wire.dom, wire.dom) @ wire
    sides = (comb, swapped) if is_exchange else (copy >> copy @ wire, comb)
    return proved(*sides, script).lemma(f"copies {name}")


def bundle(derivation: Derivation, ports: Sequence[Port]) -> Port:
    """Gather the wires at some ports and divide them again. Returns where the whole one starts."""
    graph = derivation.graph
    sources = [port if graph.is_source(port) else graph.links[port] for port in ports]
    if len(sources) == 1:
        return sources[0]
    made = derivation.use("E", (), sources, True, parts=tuple(map(graph.register, sources)))
    return made[0], len(sources)


def collapse(
    hopf: Hopf, derivation: Derivation, sources: Sequence[Port], sinks: Sequence[Port]
) -> int:
    """Leave one matrix between the sources, gathered, and the sinks. Returns its node."""
    graph, kept = derivation.graph, {node for node, _ in sources}
    zeros = [node for node in hopf.nodes(graph, "zero") if node not in kept]
    end = graph.links[bundle(derivation, sinks)]
    comb = _Comb(hopf, derivation, bundle(derivation, sources))
    for node in zeros:
        comb.take_zero(node)
    while (ready := comb.ready(end)) is not None:
        comb.take(ready)
    return comb.close(end)


class _Comb:
    """A chain of copies from ``root`` to a discard, with a matrix on the first leg of each."""

    def __init__(self, hopf: Hopf, derivation: Derivation, root: Port) -> None:
        self.hopf, self.derivation, self.graph = hopf, derivation, derivation.graph
        self.root, self.size = root, self.graph.register(root).size
        insert(derivation, root, multiple(hopf, None), n=self.size)
        insert(derivation, root, hopf.law("right counit"), n=self.size)

    def teeth(self) -> dict[int, int]:
        """The copy that feeds each matrix, from the root on."""
        links, found = self.graph.links, {}
        node = links[self.root][0]
        while self.graph.boxes[node].n_out:
            found[links[node, 1][0]], node = node, links[node, 2][0]
        return found

    def ready(self, end: Port) -> int | None:
        """A box that has all its inputs from the teeth."""
        teeth, graph, options = self.teeth(), self.graph, []
        for port in (graph.links[tooth, 1] for tooth in teeth):
            role = self.hopf.role(graph.boxes.get(port[0]))
            if port != end and role in _ORDER and set(self._feeding(port[0])) <= set(teeth):
                options.append((_ORDER.index(role), port[0]))
        return min(options)[1] if options else None

    def take_zero(self, node: int) -> None:
        hopf, height = self.hopf, self.graph.boxes[node].size
        made = insert(self.derivation, self.root, hopf.law("left counit"), n=self.size)
        hopf.use(self.derivation, zero_matrix(hopf), [*made, node], True, m=height, n=self.size)

    def take(self, node: int) -> None:
        """Take a box into the teeth that feed it."""
        hopf, side, box = self.hopf, self.derivation, self.graph.boxes[node]
        role, feeding = hopf.role(box), self._feeding(node)
        copy, A = self.graph.links[feeding[0], 0][0], self.graph.boxes[feeding[0]].data
        if box.n_in + box.n_out > 3:
            self._peel(node)
        elif role == "matrix":
            hopf.use(side, "m", [*feeding, node], A=A, B=box.data)
        elif role == "discard":
            made = hopf.use(side, "G", [*feeding, node], A=A)
            hopf.use(side, hopf.law("left counit"), [copy, *made], n=self.size)
        elif role == "copy":
            self._regroup("associate", copy, hopf.use(side, "K", [*feeding, node], A=A)[0])
        elif role == "Divide":
            first, second = (part.size for part in box.parts)
            upper, lower = A.block(0, first, 0, self.size), A.block(first, second, 0, self.size)
            made = hopf.use(side, "C", feeding, A=upper, B=lower)
            side.use("E", [made[-1], node], parts=box.parts)
            self._regroup("associate", copy, made[0])
        else:
            nodes, B = [self._paired(*feeding), *feeding, node], self.graph.boxes[feeding[1]].data
            hopf.use(side, "p" if role == "add" else "C", nodes, role != "add", A=A, B=B)

    def close(self, end: Port) -> int:
        """Remove the comb, which has one tooth left."""
        (tooth, copy), *others = self.teeth().items()
        if others or self.graph.links[tooth, 1] != end:
            raise NoProof("The diagram is not a linear relation.")
        nodes = [copy, self.graph.links[copy, 2][0]]
        self.hopf.use(self.derivation, self.hopf.law("right counit"), nodes, n=self.size)
        return tooth

    def _feeding(self, node: int) -> list[int]:
        return [self.graph.links[node, i][0] for i in range(self.graph.boxes[node].n_in)]

    def _regroup(self, name: str, outer: int, inner: int, backward: bool = False) -> list[int]:
        rule = _regrouped(self.hopf, name)
        return self.derivation.use(rule, [outer, inner], (), backward, n=self.size)

    def _paired(self, first: int, second: int) -> int:
        """Give two teeth a copy of their own, and return it."""
        while True:
            teeth = self.teeth()
            i, j = (list(teeth).index(tooth) for tooth in (first, second))
            outer, inner = list(teeth.values())[min(i, j) :][:2]
            if j == i + 1:
                return self._regroup("associate", outer, inner, backward=True)[1]
            self._regroup("exchange", outer, inner)

    def _peel(self, node: int) -> None:
        """Split a junction with many parts into two with fewer."""
        theory, box = self.hopf.theory, self.graph.boxes[node]
        half = len(box.parts) // 2
        first, second = theory.divide(*box.parts[:half]), theory.divide(*box.parts[half:])
        nested = theory.divide(first.dom, second.dom) >> first @ second
        after = nested if box.kind == "Divide" else nested.dagger()
        self.derivation.use("R", [node], before=box, after=after)


def multiply_out(hopf: Hopf, derivation: Derivation) -> int:
    """`collapse` all of a lemma's side, in which each ``any`` and ``iszero`` has its own size."""
    graph = derivation.graph

    def ports(role: str) -> list[Port]:
        nodes = sorted(hopf.nodes(graph, role), key=lambda node: str(graph.boxes[node].size))
        return [(node, 0) for node in nodes]

    ends = graph.ports(BOUNDARY)
    sources, sinks = ends[: graph.n_in] + ports("any"), ends[graph.n_in :] + ports("iszero")
    return collapse(hopf, derivation, sources, sinks)


def meet(hopf: Hopf, goal: Goal) -> None:
    """Close a goal whose sides are one function between their ``any`` and ``iszero``."""
    left, right = (multiply_out(hopf, side) for side in goal.sides)
    hopf.relabel(goal.left, left, goal.right.graph.boxes[right].data)


def restate(hopf: Hopf, derivation: Derivation, target: Diagram) -> None:
    """Rewrite a diagram to one that it would `meet`."""
    goal = Goal(derivation, Derivation(target, derivation.assumptions))
    meet(hopf, goal)
    if (spots := isomorphism(goal.right.graph, derivation.graph)) is None:
        raise NoProof("The two diagrams are different functions.")
    derivation.retrace(goal.right, dict(zip(goal.right.graph.boxes, spots, strict=True)))
