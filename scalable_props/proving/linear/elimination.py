"""Block Gaussian elimination on a system of linear equations with matrices as coefficients.

A test with an invertible label to another inner node removes both. The tests that remain are
brought to reduced echelon form, each solved for the last boundary node that it can be, and those
that cannot be solved are reduced by one another. All of this is modulo the hypotheses.

This file only chooses the moves. A PROP makes each of them by rewriting, as a `System`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import cast

from scalable_props.algebra.matrices import formulas, inverses
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.matrices.conditions import Injective
from scalable_props.algebra.matrices.elements import Grid
from scalable_props.algebra.matrices.formulas import Formula, Matrix
from scalable_props.algebra.matrices.semirings import Semiring
from scalable_props.algebra.sizes import Size
from scalable_props.proving.linear import constraints
from scalable_props.proving.linear.constraints import Row
from scalable_props.proving.linear.division import (
    column_basis,
    is_invertible,
    is_unit,
    multipliers,
    quotient,
    weight,
)
from scalable_props.proving.linear.hypotheses import Hypotheses
from scalable_props.proving.linear.words import negative

_MOST_CONSTRAINTS = 20
"""Completion adds no test once there are this many that cannot be solved."""


class System(ABC):
    """Nodes joined by matrices, as a diagram shows them. It is good until one move is made.

    Each node is a vector. A *test* says that its `row`, applied to the other nodes, and its
    `constant` add up to zero. An equation is a test, and so, by duality, is a hidden variable.
    """

    ring: Semiring
    hypotheses: Hypotheses
    rank: Mapping[int, int]
    """The nodes of the boundary, with their positions."""
    inner: Collection[int]
    """The nodes that may be eliminated."""
    tests: Sequence[int]

    @property
    def nodes(self) -> Collection[int]:
        """All the nodes that have a row."""
        return [*self.rank, *self.inner]

    @abstractmethod
    def size(self, node: int) -> Size:
        """The length of the vector."""

    @abstractmethod
    def row(self, node: int) -> Row:
        """The labels to other nodes, unless they are zero. Each is as high as this node is long."""

    def constant(self, node: int) -> Matrix:
        """The column that is added to a node's row."""
        return formulas.zeros(self.size(node), 1, self.ring)

    @abstractmethod
    def relabel(self) -> bool:
        """Put what `Hypotheses.reduce` gives in place of the labels. Was any of them changed?"""

    @abstractmethod
    def pivot(self, test: int, other: int) -> None:
        """Solve a test for a node with a unit label. If that is inner, both then go."""

    @abstractmethod
    def factor(self, test: int, left: Matrix, row: Row, constant: Matrix) -> None:
        """A test is an injective matrix times this row and constant: cancel the matrix."""

    @abstractmethod
    def add_row(self, test: int, node: int, M: Matrix) -> None:
        """Add ``M`` times a test to the row of a node that it is not joined to."""

    @abstractmethod
    def adjoin(self, test: int, M: Matrix) -> None:
        """Add a new test, which is ``M`` times an old one."""


def move(system: System) -> bool:
    """Make the first move that applies, if there is one."""
    if system.hypotheses and system.relabel():
        return True
    moves = _remove_pair, _factor, _solve_boundary, _expose, _add_row, _complete
    return any(each(system) for each in moves)


def _remove_pair(system: System) -> bool:
    def cost(pair: tuple[int, int]) -> tuple[bool, int]:
        ours, theirs = map(system.row, pair)
        return not is_unit(ours[pair[1]]), len(ours) * len(theirs)

    pairs = [
        (test, other)
        for test in system.tests
        for other, label in system.row(test).items()
        if other in system.inner and is_invertible(label)
    ]
    return bool(pairs) and _solve(system, *min(pairs, key=cost))


def _solve_boundary(system: System) -> bool:
    best = [(x, other) for x in system.tests if (other := solved_for(system, x)) is not None]
    for test, other in sorted(best, key=lambda pair: -system.rank[pair[1]]):
        is_alone = len(system.row(other)) == 1 and not system.constant(other)
        if not (is_alone and is_unit(system.row(test)[other])):
            return _solve(system, test, other)
    return False


def solved_for(system: System, test: int) -> int | None:
    """The last boundary node to which a test has an invertible label."""
    options = [
        x for x, label in system.row(test).items() if x in system.rank and is_invertible(label)
    ]
    return max(options, key=system.rank.__getitem__, default=None)


def _solve(system: System, test: int, other: int) -> bool:
    if not is_unit(label := system.row(test)[other]):
        return _divide(system, test, label)
    system.pivot(test, other)
    return True


def _expose(system: System) -> bool:
    """Where the hypotheses give a label a left inverse, make a test in which it is a unit."""
    options = []
    for test in system.tests if system.hypotheses else ():
        solved = solved_for(system, test)
        least = -1 if solved is None else system.rank[solved]
        for other, label in system.row(test).items():
            position = len(system.rank) if other in system.inner else system.rank.get(other, -1)
            if position > least and isinstance(label, Formula) and not is_invertible(label):
                options.append((position, test, label))
    for _, test, label in sorted(options, key=lambda option: -option[0]):
        if (L := constraints.left_inverse(system.hypotheses, label)) is not None:
            system.adjoin(test, L)
            return True
    return False


def _factor(system: System) -> bool:
    """Cancel an injective matrix on the left of a whole test."""
    facts = (fact for fact in system.hypotheses.conditions if isinstance(fact, Injective))
    assumed = [
        x.injective for fact in facts for x in fact.consequences if x.semiring == system.ring
    ]
    for test in system.tests:
        row = system.row(test)
        labels = [row[x] for x in sorted(row, key=lambda x: system.rank.get(x, -1))]
        if any(map(is_invertible, labels)):
            continue
        entries = [system.constant(test), *labels]
        if row and all(map(inverses.is_explicit, entries)):
            if (
                left := column_basis(cast(BitMatrix | Grid, formulas.hstack(*entries)))
            ) is not None:
                return _divide(system, test, left)
        for left in (*assumed, formulas.all_ones(system.size(test), 1, system.ring)):
            fits = isinstance(left, Formula) and left.shape[0] == system.size(test)
            if fits and any(entries) and all(quotient(left, x) is not None for x in entries):
                return _divide(system, test, left)
    return False


def _divide(system: System, test: int, left: Matrix) -> bool:
    inverse = inverses.left_inverse(left) if inverses.is_explicit(left) else None
    inverse = inverses.of_multiple(left) if inverse is None else inverse

    def divided(label: Matrix) -> Matrix:
        found = quotient(left, label) if inverse is None else inverse @ label
        assert found is not None
        return found

    row = {other: divided(label) for other, label in system.row(test).items()}
    system.factor(test, left, row, divided(system.constant(test)))
    return True


def unsolved(system: System) -> Iterator[int]:
    """The tests that have labels, and cannot be solved for the boundary."""
    return (x for x in system.tests if system.row(x) and solved_for(system, x) is None)


def _constraint(system: System, node: int) -> Row:
    """A node's labels to the boundary, numbered by rank after its constant."""
    row = {system.rank[x] + 1: label for x, label in system.row(node).items() if x in system.rank}
    return row | {0: constant} if (constant := system.constant(node)) else row


def _is_constraint(system: System, test: int) -> bool:
    """Whether a test is joined to the boundary alone, and so has a lead that no move renumbers."""
    is_outer = all(x in system.rank for x in system.row(test))
    return is_outer and constraints.lead(_constraint(system, test)) is not None


def reducing(system: System, test: int, target: Row) -> Matrix | None:
    """An ``M`` such that adding ``M`` times a test's labels to these makes them plainer."""
    row = system.row(test)
    if _is_constraint(system, test):
        ranked = {system.rank[x] + 1: label for x, label in target.items() if x in system.rank}
        return constraints.multiplier(_constraint(system, test), ranked)
    old = [target.get(other) for other in row]
    for label, theirs in zip(row.values(), old, strict=True):
        for factor in map(negative, multipliers(label, theirs)):
            added = (factor @ each for each in row.values())
            new = [x + y if y else x for x, y in zip(added, old, strict=True)]
            if sum(weight(system.hypotheses.reduce(x)) for x in new) < sum(map(weight, old)):
                return factor
    return None


def _add_row(system: System) -> bool:
    """Make some node's row plainer by a multiple of a test that is not solved."""
    for test in unsolved(system):
        for node in system.nodes:
            theirs = system.row(node)
            if node != test and test not in theirs and (M := reducing(system, test, theirs)):
                system.add_row(test, node, M)
                return True
    return False


def _complete(system: System) -> bool:
    """Scale the lead of each constraint to one, and add what the hypotheses deduce from it."""
    basis = {x: _constraint(system, x) for x in unsolved(system) if _is_constraint(system, x)}
    for test, row in basis.items():
        if (found := constraints.lead(row)) and found[2] != 1:
            unit = formulas.identity(system.size(test), system.ring)
            return _divide(system, test, formulas.scaled(system.ring.reciprocal(found[2]), unit))
        for U, rest in constraints.news(system.hypotheses, row, list(basis.values())):
            if max(rest) > 0 and len(basis) < _MOST_CONSTRAINTS:
                system.adjoin(test, U)
                return True
    return False
