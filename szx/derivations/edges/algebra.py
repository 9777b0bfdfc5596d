"""Substituting for a variable in a sum, one edge at a time."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from scalable_props.algebra.matrices.formulas import Binary, identity
from scalable_props.algebra.sizes import Size
from scalable_props.proving.derivation import Derivation
from scalable_props.rewriting.graph import Port
from szx.calculus import EDGE
from szx.derivations.edges import linear, numbers, quarters
from szx.derivations.edges.sums import EdgeSum, Variable

Arm = tuple[Variable, Binary]
"""An edge towards some variable: where it comes from, and its matrix."""

Link = tuple[Variable, Binary, Variable]
"""An edge: where it comes from, its matrix, and where it goes.

An `Edge` may rewrite a one by one matrix, so matrices are kept here and never read off the graph.
"""


class Algebra(EdgeSum):
    """A sum, with the moves that take any number of edges.

    A phase ``pi * u`` can be written as an edge ``u`` from a bit that is tested to be one. So
    the moves need only speak of edges.
    """

    def __init__(self, derivation: Derivation) -> None:
        super().__init__(derivation)
        self._one: dict[str, Variable] = {}

    def add_up(self, x: Variable, matrices: Iterable[Binary], y: Variable) -> Binary:
        """Make one edge of parallel ones, or none if their sum is zero. Returns the sum."""
        total, *others = matrices
        for matrix in others:
            self.use(linear.parallel(), x=x, y=y, A=total, B=matrix)
            total += matrix
        if not total:
            self.use(linear.no_edge(), x=x, y=y)
        return total

    def substitute(
        self, test: Variable, x: Variable, row: Sequence[Arm], arms: Sequence[Arm]
    ) -> list[Link]:
        """Move these arms off ``x``, which a test says is the sum of its row. Returns the edges.

        The test is cut into a chain of tests, each of which adds one term, and is then restored.
        """
        made = [(z, B.T @ A, w) for z, A in row for w, B in arms]
        if not arms:
            return made
        partial_sums = []
        for z, A in row[:0:-1]:
            ends = self.port(test, x, identity(self.size(x))), self.port(test, z, A)
            first, rest = self.split(test, ends)
            for w, B in arms:
                self.use(linear.at_sum(), t=first, x=x, a=rest, z=z, w=w, A=A, C=B.T)
            partial_sums.append(x := rest)
        for w, B in arms:
            if row:
                self.use(linear.at_product(), t=test, x=x, z=row[0][0], w=w, A=row[0][1], C=B.T)
            else:
                self.use(linear.at_zero(), t=test, x=x, w=w, C=B.T)
        for each in partial_sums[::-1]:
            self.join(each)
        return made

    def port(self, x: Variable, z: Variable, matrix: Binary) -> Port:
        """The port of ``x`` at which an edge from ``z`` arrives."""
        node, (_, end) = self.edge(z, EDGE(matrix), x)
        return self.graph.links[node, end]

    def define(self, size: Size, row: Sequence[Arm]) -> tuple[Variable, Variable]:
        """A new test, and a new variable that it says is the sum of this row."""
        made = self.use(numbers.pair(), True, m=size)
        for z, A in row:
            self.use(linear.at_zero(), True, t=made["x"], x=made["t"], w=z, C=A.T)
        return made["t"], made["x"]

    def forget(self, test: Variable, x: Variable, row: Sequence[Arm]) -> None:
        """Undo `define`, for a variable that nothing but its test mentions."""
        self.substitute(x, test, (), row)
        self.use(numbers.pair(), t=test, x=x)

    def change(
        self, x: Variable, by: Sequence[Arm], arms: Sequence[Arm]
    ) -> tuple[Variable, list[Link]]:
        """Sum over ``x`` plus some terms instead of ``x``, whose arms these are.

        Returns the new variable, which has the same arms, and the edges that are new.
        """
        unit = identity(size := self.size(x))
        test, y = self.define(size, [(x, unit), *by])
        made = self.substitute(test, x, [(y, unit), *by], arms)
        self.forget(test, x, [(y, unit), *by])
        return y, made[len(arms) :]

    def constant(self, column: Binary) -> list[Arm]:
        """The terms of a row whose sum is a column: none, or an edge from the bit that is one."""
        if column and not self._one:
            self._one = self.use(numbers.one(), True)
        return [(self._one["o"], column)] if column else []

    def phase_as_arm(self, x: Variable, column: Binary) -> list[Arm]:
        """Trade the phase ``pi * column`` for the arms of a `constant`."""
        arms = self.constant(column)
        if arms:
            self.use(numbers.phase(), True, x=x, u=column, **self._one)
        return arms

    def restore_phases(self, edges: Iterable[Link]) -> list[Link]:
        """Undo `phase_as_arm` for all the edges of the bit that is one. Returns the others."""
        one, others, ours = self._one.get("o"), list[Link](), list[Link]()
        for x, matrix, y in edges:
            if one in (x, y):
                ours.append((x, matrix, y) if x == one else (y, matrix.T, x))
            else:
                others.append((x, matrix, y))
        for _, column, x in self.gather(ours):
            if x == one:
                self.use(quarters.signed(), A=column, **self._one)
            else:
                self.use(numbers.phase(), x=x, u=column, **self._one)
        if self._one:
            self.use(numbers.one(), **self._one)
            self._one = {}
        return others

    def gather(self, edges: Iterable[Link]) -> list[Link]:
        """Add up those of these edges that join the same variables. Returns what is left."""
        groups: dict[tuple[Variable, Variable], list[Binary]] = {}
        for x, matrix, y in edges:
            if x != y and (y, x) in groups:
                x, matrix, y = y, matrix.T, x
            groups.setdefault((x, y), []).append(matrix)
        sums = [(x, self.add_up(x, matrices, y), y) for (x, y), matrices in groups.items()]
        return [(x, matrix, y) for x, matrix, y in sums if matrix]
