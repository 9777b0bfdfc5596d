"""The converse of a matrix ``A`` takes ``x`` to any ``y`` for which ``Ay - x`` is zero."""

from __future__ import annotations

from functools import partial

import sympy

from scalable_props.algebra.matrices.conditions import Invertible
from scalable_props.algebra.matrices.formulas import Matrix
from scalable_props.algebra.sizes import Size
from scalable_props.errors import BadInput
from scalable_props.proving.derivation import Derivation, rule_named
from scalable_props.proving.hopf.diagonals import as_stated, entry_lemma
from scalable_props.proving.hopf.solving import solve
from scalable_props.proving.hopf.structure import Hopf, m, n, once
from scalable_props.proving.induction import Cases, through_matrix
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import case_proved, inductive, insert, proved
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.dichotomy import ZeroOrInvertible
from scalable_props.rewriting.graph import BOUNDARY
from scalable_props.rewriting.structural import Sides

_ENTRY = sympy.MatrixSymbol("A", 1, 1)


def _sides(hopf: Hopf, A: Matrix) -> Sides:
    height, width = A.shape
    guess = hopf.any(width) >> hopf.copy(width) >> hopf.box(A) @ hopf.wire(width)
    minus, test = hopf.negative(hopf.identity(height)), hopf.add(height) >> hopf.iszero(height)
    return hopf.box(A).dagger(), hopf.box(minus) @ guess >> test @ hopf.wire(width)


def remove_converses(hopf: Hopf, side: Derivation) -> None:
    """Put a test in the place of each converse."""
    for node in hopf.nodes(side.graph, "converse"):
        hopf.use(side, _converse(hopf), [node], A=side.graph.boxes[node].data)


@once
def _converse(hopf: Hopf) -> Rule:
    """By induction on the columns of one row, and then on the rows."""
    try:
        rule = _of_an_entry(hopf)
    except BadInput:  # The field has no cases.
        sides = _sides(hopf, hopf.symbol("A", m, n))
        return Rule(f"{hopf.box.name} converse", *sides, status="assumed")
    for height, size in (1, n), (m, m):
        sides = _sides(hopf, hopf.symbol("A", height, n))
        rule = inductive("converse", *sides, size, rule, partial(_by_blocks, hopf, rule, size))
    return rule


def _by_blocks(hopf: Hopf, base: Rule, size: Size, goal: Goal, hypothesis: Rule) -> None:
    side = goal.left
    made = through_matrix(side, (0, int(size == n)), (1, size))
    for node, rule in zip(
        hopf.nodes(side.graph, "converse", made), (base, hypothesis), strict=True
    ):
        hopf.use(side, rule, [node], A=side.graph.boxes[node].data)
    solve(hopf, goal)


def _of_an_entry(hopf: Hopf) -> Rule:
    """An invertible entry undoes both sides, and its converse undoes it."""
    A, undone = hopf.symbol("A", 1, 1), _undone(hopf)
    lhs, rhs = _sides(hopf, A)
    facts = [Invertible(A, over=hopf.ring)]
    cancels = proved(hopf.box(A) >> rhs, hopf.wire(1), partial(solve, hopf), facts).lemma("cancel")

    def zero(goal: Goal) -> None:
        rule = rule_named(hopf.theory, hopf.box.rule_name("0"))
        assert isinstance(rule, Rule)
        goal.left.use(rule.dagger(), [0])
        solve(hopf, goal)

    def invertible(goal: Goal) -> None:
        insert(goal.right, (BOUNDARY, 0), undone, A=A)
        hopf.use(goal.right, cancels, A=A)

    cases = Cases(lhs, rhs, _ENTRY, (), ZeroOrInvertible)
    return cases.lemma("converse", *map(case_proved, cases, (zero, invertible)))


def _undone(hopf: Hopf) -> Rule:
    """The converse of an invertible entry, and then the entry, is a wire."""
    box, wire = hopf.box(_ENTRY), hopf.wire(1)
    cases = Cases(box.dagger() >> box, wire, _ENTRY, [Invertible(_ENTRY, over=hopf.ring)])

    def script(goal: Goal) -> None:
        entry = goal.left.graph.boxes[1].data
        ((_, _, factor),) = entry.entries()
        rule, scale = entry_lemma(hopf, factor), hopf.scale(factor, 1)
        goal.left.put(rule.dagger(), [0], as_stated(rule))
        goal.left.put(rule, [1], as_stated(rule))
        condition = Invertible(entry, over=hopf.ring)
        law = hopf.settled(f"division by {factor}", scale.dagger() >> scale, wire, condition)
        goal.left.replace_all(law, as_stated(law))

    return cases.lemma("division", *(case_proved(case, script) for case in cases))
