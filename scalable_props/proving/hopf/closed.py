"""Where a loop is worth one, so is every system with no boundary: zero is a solution.

The proof is by induction on the number of columns. A new column is taken from the top down, until
it has an entry that can be a pivot, or is all zero.
"""

from __future__ import annotations

from functools import partial

from scalable_props.algebra.matrices.conditions import Invertible
from scalable_props.algebra.matrices.formulas import Matrix, hstack, vstack
from scalable_props.algebra.matrices.inverses import left_inverse
from scalable_props.algebra.sizes import Size, symbols_of, tidy
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.hopf.diagonals import direct_sum, zero_matrix
from scalable_props.proving.hopf.moves import Factor, closed, drop_identity, drop_left, drop_right
from scalable_props.proving.hopf.structure import Hopf, k, m, n, once
from scalable_props.proving.induction import Cases, Subgoal
from scalable_props.proving.planning import cutting
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import case_proved, proved
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.dichotomy import ZeroOrInvertible
from scalable_props.rewriting.induction import BlockInduction


@once
def vanishing(hopf: Hopf) -> Rule:
    """The `closed` system of any matrix ``A`` is the empty diagram."""
    cases = Cases(closed(hopf, hopf.symbol("A", m, n)), hopf.theory.id(), n)

    def script(smaller: Rule | None, goal: Goal) -> None:
        """Make the right side the left, from the same with a zero row, and column in the base."""
        _, A = _matrix(hopf, goal.left)
        width = n if smaller else 1
        padded = A if smaller else hstack(A, hopf.zeros(m, 1))
        blocks = {"C": A.block(0, m, 0, 1), "D": padded.block(0, m, 1, width)}
        rule = _one_more_column(hopf, smaller)
        _, node, _ = hopf.use(goal.right, rule, (), True, **blocks, B=hopf.zeros(1, width), k=1)
        first = _picking(hopf, 0, m, m + 1)
        node = drop_left(hopf, goal.right, node, padded, Factor(first.T, first))
        if not smaller:
            first = _picking(hopf, 0, 1, 2)
            drop_right(hopf, goal.right, node, A, Factor(first, first.T))

    pairs = zip(cases, (None, cases.hypothesis), strict=True)
    return cases.lemma("closed system", *(case_proved(x, partial(script, y)) for x, y in pairs))


def _one_more_column(hopf: Hopf, smaller: Rule | None) -> Rule:
    """The system ``[[C, D], [0, B]]`` vanishes, where ``C`` is a column.

    ``smaller`` says so of each matrix with ``n`` columns. Without it, ``D`` and ``B`` are zero.
    """
    D, B = (
        hopf.symbol(name, height, n) if smaller else hopf.zeros(height, 1)
        for name, height in (("D", m), ("B", k))
    )
    whole = vstack(hstack(hopf.symbol("C", m, 1), D), hstack(hopf.zeros(k, 1), B))
    given = [smaller] if smaller else []
    cases = Cases(closed(hopf, whole), hopf.theory.id(), m, given, BlockInduction)

    def finish(side: Derivation) -> None:
        _, A = _matrix(hopf, side)
        if smaller:
            hopf.use(side, smaller, A=A)
            return
        hopf.use(side, zero_matrix(hopf), m=A.shape[0], n=1)
        hopf.use(side, hopf.law("discard any"), n=1)
        hopf.use(side, hopf.law("test zero"), n=A.shape[0])

    def with_pivot(goal: Goal) -> None:
        corner, row, column, rest = _blocks(_matrix(hopf, goal.left)[1])
        hopf.use(goal.left, _pivot(hopf), A=corner, B=row, C=column, D=rest)
        finish(goal.left)

    def zero_column(goal: Goal) -> None:
        node, A = _matrix(hopf, goal.left)
        others = _picking(hopf, 1, B.shape[1], A.shape[1])
        drop_right(hopf, goal.left, node, A @ others.T, Factor(others, others.T))
        finish(goal.left)

    def row_moved_down(goal: Goal) -> None:
        node, A = _matrix(hopf, goal.left)
        spans = (1, m), (0, 1), (m + 1, k)
        order = vstack(*(_picking(hopf, start, count, A.shape[0]) for start, count in spans))
        moved, width = order @ A, B.shape[1]
        drop_left(hopf, goal.left, node, moved, Factor(order.T, order))
        C, D = moved.block(0, m, 0, 1), moved.block(0, m, 1, width)
        assert cases.hypothesis is not None
        hopf.use(goal.left, cases.hypothesis, C=C, D=D, B=moved.block(m, k + 1, 1, width), k=k + 1)

    def proof(case: Subgoal) -> Proof:
        corner, *_ = _blocks(_matrix(hopf, Derivation(case.lhs))[1])
        (symbol,) = symbols_of(corner)
        both = Cases(case.lhs, case.rhs, symbol, case.assumptions, ZeroOrInvertible)
        without = row_moved_down if cases.hypothesis in case.assumptions else zero_column
        return both.proof(*map(case_proved, both, (without, with_pivot)))

    return cases.lemma("one more column", *map(proof, cases))


@once
def _pivot(hopf: Hopf) -> Rule:
    """The system ``[[A, B], [C, D]]`` with an invertible entry ``A`` is its Schur complement."""
    A, B, C, D = map(hopf.symbol, "ABCD", (1, 1, m, m), (1, n, 1, n))
    inverse, one = left_inverse(A), hopf.identity(1)
    rest = D + hopf.negative(C @ inverse @ B)

    def lower(corner: Matrix, column: Matrix) -> Matrix:
        height = column.shape[0]
        return hstack(vstack(corner, column), _picking(hopf, 1, height, height + 1).T)

    def script(goal: Goal) -> None:
        side, core, row = goal.left, hopf.direct_sum(one, rest), (inverse @ B).T
        left = Factor(lower(A, C), lower(inverse, hopf.negative(C @ inverse)))
        right = Factor(lower(one, row).T, lower(one, hopf.negative(row)).T)
        node = drop_left(hopf, side, _matrix(hopf, side)[0], core @ right.matrix, left)
        made = hopf.use(
            side, direct_sum(hopf), [drop_right(hopf, side, node, core, right)], A=one, B=rest
        )
        cutting.push(side, made)
        drop_identity(hopf, side, made[1])

    lhs, facts = closed(hopf, vstack(hstack(A, B), hstack(C, D))), [Invertible(A, over=hopf.ring)]
    return proved(lhs, closed(hopf, rest), script, facts).lemma("pivot")


def _matrix(hopf: Hopf, side: Derivation) -> tuple[int, Matrix]:
    (node,) = hopf.nodes(side.graph, "matrix")
    return node, side.graph.boxes[node].data


def _blocks(A: Matrix) -> list[Matrix]:
    """The first entry, the rest of its row, the rest of its column, and all the others."""
    rows, columns = (((0, 1), (1, tidy(side - 1))) for side in A.shape)
    return [A.block(*x, *y) for x in rows for y in columns]


def _picking(hopf: Hopf, start: Size, count: Size, size: Size) -> Matrix:
    """Some consecutive rows of an identity matrix."""
    return hopf.identity(size).block(start, count, 0, size)
