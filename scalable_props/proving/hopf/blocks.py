"""A system of equations under elimination. It notes its moves, for the diagram to take at once."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.formulas import Matrix, Term
from scalable_props.algebra.matrices.inverses import left_inverse
from scalable_props.algebra.sizes import Size, at_most, tidy
from scalable_props.proving.hopf.moves import Factor
from scalable_props.proving.hopf.structure import Hopf
from scalable_props.proving.hopf.systems import Equations, Span, laid_out
from scalable_props.proving.linear.elimination import System
from scalable_props.proving.linear.hypotheses import Hypotheses

Row = dict[int, Matrix]
"""The blocks of one row of blocks that are not zero, by node."""


class Blocks(System):
    """A node for each block of equations and of variables, joined by the blocks of the matrix.

    ``units`` has the pairs of an equation and a hidden variable that are joined by an identity
    and to nothing else, and so are out of the way.
    """

    inner: list[int]

    def __init__(
        self, hopf: Hopf, source: Equations, rows: Sequence[Span], columns: Sequence[Span]
    ) -> None:
        self.hopf, self.ring = hopf, hopf.ring
        self.hypotheses = Hypotheses.of(source.side.assumptions)
        self._spans = [*rows, *columns]
        self.sizes = [size for _, size in self._spans]
        nodes = list(range(len(self._spans)))
        self.equations, self.variables = nodes[: len(rows)], nodes[len(rows) :]
        known = (x for x in self.variables if at_most(self._spans[x][0] + 1, source.known))
        self.rank = {node: position for position, node in enumerate(known)}
        self.units = [(self.equations[-1], self.variables[-1])]
        self.inner = self.tests = [x for x in nodes if x not in (*self.rank, *self.units[0])]
        self._rows: list[Row] = [{} for _ in nodes]
        for node in self.equations:
            strip = source.matrix.block(*self._spans[node], 0, source.matrix.shape[1])
            for other in self.variables:
                self._set(node, other, strip.block(0, self.sizes[node], *self._spans[other]))
        # Each node in terms of those that there were at first, and the transpose of the way back.
        self._forth: list[Row] = [{x: hopf.identity(self.sizes[x])} for x in nodes]
        self._back = [dict(row) for row in self._forth]

    def size(self, node: int) -> Size:
        return self.sizes[node]

    def row(self, node: int) -> Row:
        return dict(self._rows[node])

    def pivot(self, test: int, other: int) -> None:
        self._clear(test, other)
        if other in self.inner:
            self._clear(other, test)
            self.units.append((test, other))
            self.inner.remove(test)
            self.inner.remove(other)

    def _clear(self, test: int, other: int) -> None:
        for node, label in self.row(other).items():
            if node != test:
                self.add_row(test, node, self.hopf.negative(label.T))

    def add_row(self, test: int, node: int, M: Matrix) -> None:
        self._set_row(node, self._plus(self._rows[node], M, self._rows[test]))
        self._forth[node] = self._plus(self._forth[node], M, self._forth[test])
        self._back[test] = self._plus(self._back[test], self.hopf.negative(M.T), self._back[node])

    def factor(self, test: int, left: Matrix, row: Row, constant: Matrix) -> None:
        height, self.sizes[test] = left.shape
        is_ones = left == formulas.all_ones(height, 1, self.hopf.ring)
        inverse = (
            self.hopf.identity(height).block(0, 1, 0, height) if is_ones else left_inverse(left)
        )
        self._set_row(test, row)
        self._forth[test] = self._plus({}, inverse, self._forth[test])
        self._back[test] = self._plus({}, left.T, self._back[test])

    def adjoin(self, test: int, M: Matrix) -> None:
        node, size = len(self.sizes), M.shape[0]
        kind = self.equations if test in self.equations else self.variables
        self._spans.append((self.extent(kind), size))
        self._rows.append({})
        for rows in self._forth, self._back:
            rows.append({node: self.hopf.identity(size)})
        self.sizes.append(size)
        kind.append(node)
        self.inner.append(node)
        self.add_row(test, node, M)

    def relabel(self) -> bool:
        before = list(map(self.row, self.equations))
        for node, row in zip(self.equations, before, strict=True):
            self._set_row(node, {x: self.hypotheses.reduce(y) for x, y in row.items()})
        return before != list(map(self.row, self.equations))

    def _plus(self, row: Row, M: Matrix, other: Row) -> Row:
        result = dict(row)
        for node, label in other.items():
            result[node] = result[node] + M @ label if node in result else M @ label
        return {node: label for node, label in result.items() if label}

    def _set_row(self, node: int, row: Mapping[int, Matrix]) -> None:
        for other in self.row(node).keys() | row.keys():
            self._set(node, other, row.get(other))

    def _set(self, node: int, other: int, label: Matrix | None) -> None:
        if label:
            self._rows[node][other], self._rows[other][node] = label, label.T
        elif other in self._rows[node]:
            del self._rows[node][other], self._rows[other][node]

    # Whole matrices.

    def extent(self, nodes: Sequence[int]) -> Size:
        """The total size that these nodes began with. One that was adjoined began as zero."""
        return tidy(sum(self._spans[node][1] for node in nodes))

    def matrix(self, equations: Sequence[int], variables: Sequence[int]) -> Matrix:
        """The blocks between these nodes, in this order."""
        return self._assembled(self._rows, equations, self._places(variables))

    def change(self, nodes: Sequence[int], at_first: Iterable[int]) -> Factor:
        """The matrix that gives the rows that there were at first from those of these nodes."""
        places = {node: self._spans[node] for node in at_first}
        back, forth = (self._assembled(x, nodes, places) for x in (self._back, self._forth))
        return Factor(back.T, forth)

    def _places(self, nodes: Sequence[int]) -> dict[int, Span]:
        return dict(zip(nodes, laid_out([self.sizes[node] for node in nodes]), strict=True))

    def _assembled(self, rows: list[Row], nodes: Sequence[int], columns: dict[int, Span]) -> Matrix:
        places, terms = self._places(nodes), []
        for node, (top, _) in places.items():
            for other in rows[node].keys() & columns.keys():
                for (shifts, letters), factor in formulas.weighted(rows[node][other]):
                    moved = [shifts[0]._replace(row=tidy(shifts[0].row + top)), *shifts[1:]]
                    moved[-1] = moved[-1]._replace(
                        column=tidy(moved[-1].column + columns[other][0])
                    )
                    terms.append((Term(tuple(moved), letters), factor))
        shape = [sum(size for _, size in x.values()) for x in (places, columns)]
        return formulas.combine(shape, terms, self.hopf.ring)
