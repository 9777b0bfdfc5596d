"""A graph-like derivation as a linear system: what each spider is for, and the moves on it."""

from __future__ import annotations

from collections.abc import Collection

from scalable_props import GF2
from scalable_props.algebra.matrices.formulas import Binary, Matrix
from scalable_props.algebra.sizes import Size
from scalable_props.limits import ticking
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.linear.constraints import Row
from scalable_props.proving.linear.elimination import System
from scalable_props.proving.linear.hypotheses import Hypotheses
from scalable_props.rewriting.steps import Spot
from szx import angles
from szx.generators import Z
from szx.proving.graphlike import Arm, arms, boundary_ports, is_leaf, labels, pivot
from szx.proving.relabelling import reduce_labels
from szx.rules.finders import legs_last
from szx.rules.matrices import pauli_bits


class Roles(System):
    """A snapshot, good until the next step.

    ``rank`` orders the boundary spiders, ``leaves`` maps the hub of each gadget to its leaf, and
    the rest are ``inner``. An inner spider with no loop and no gadget is a *test*: summing over
    it says that its edges and its phase add up to zero. ``made`` has the nodes that a
    move made.
    """

    ring = GF2
    made: list[int]
    may_have_blocks = False

    def __init__(self, derivation: Derivation) -> None:
        self.use, self.assumptions = derivation.use, derivation.assumptions
        self.derivation, self.graph = derivation, derivation.graph
        graph, self.hypotheses = self.graph, Hypotheses.of(derivation.assumptions)
        self.rank = {graph.links[port][0]: i for i, port in enumerate(boundary_ports(graph))}
        self.arms = {
            x: arms(graph, x) for x, box in ticking(graph.boxes.items()) if box.kind == "Z"
        }
        self.leaves = {self.arms[x][0].far[0]: x for x in self.arms if is_leaf(graph, x)}
        self._rows: dict[int, Row] = {
            x: {arm.far[0]: arm.label for arm in around} for x, around in self.arms.items()
        }
        taken = {*self.rank, *self.leaves, *self.leaves.values()}
        self.inner = dict.fromkeys(node for node in self.arms if node not in taken)
        self.tests = [
            node
            for node in self.inner
            if not any(arm.far[0] == node or arm.far[0] in self.leaves for arm in self.arms[node])
        ]

    def bits(self, node: int) -> Binary:
        """The column ``v`` of a spider's phase ``pi v``."""
        return pauli_bits(self.graph.boxes[node], "Z")

    def star(self, node: int, row: list[Arm], *last: int) -> list[Spot]:
        """The spots of a spider and of some of its edges; its ports ``last`` come after theirs."""
        centre = legs_last(self.graph, node, [*(arm.port for arm in row), *last])
        return [centre, *(arm.spot for arm in row)]

    @property
    def nodes(self) -> Collection[int]:
        return self.arms

    def size(self, node: int) -> Size:
        return self.graph.boxes[node].size

    def row(self, node: int) -> Row:
        return self._rows[node]

    def constant(self, node: int) -> Binary:
        return angles.to_bits(self.graph.boxes[node].data)[0]

    def relabel(self) -> bool:
        made = reduce_labels(self.derivation)
        self.made, self.may_have_blocks = made or [], made is not None
        return self.may_have_blocks

    def pivot(self, test: int, other: int) -> None:
        (unit,) = (arm for arm in self.arms[test] if arm.far[0] == other)
        self.made = pivot(self.derivation, test, unit)

    def factor(self, test: int, left: Matrix, row: Row, constant: Matrix) -> None:
        spots = self.star(test, self.arms[test])
        self.made = self.use("factor", spots, F=left, row=tuple(row.values()), bits=constant)
        self.may_have_blocks = True

    def add_row(self, test: int, node: int, M: Matrix) -> None:
        row, boxes = self.arms[test], self.graph.boxes
        arguments = {"test": boxes[test], "row": labels(row), "box": boxes[node], "M": M}
        self.made = self.derivation.put("add row", [*self.star(test, row), node], arguments)

    def adjoin(self, test: int, M: Matrix) -> None:
        (empty,) = self.use("number", backward=True, box=Z(0, 0, 0, M.shape[0]))
        self.add_row(test, empty, M)
        self.may_have_blocks = True
