"""The lemmas for injective and surjective matrices. All follow from ``I1``."""

from __future__ import annotations

from scalable_props import Rule
from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.conditions import Injective
from scalable_props.algebra.matrices.inverses import left_inverse
from scalable_props.caching import remembered
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import at_leg, insert, proved
from szx.derivations.matrices import turn_round, unit_matrix, use_at
from szx.derivations.tactics import cancel_hadamards, fuse_all, insert_spider, rewrite
from szx.generators import Id, Matrix, Z
from szx.rules.examples import m, n


@remembered
def isometry() -> Rule:
    """``A`` and then its dagger is a wire, if ``A`` is injective, and so has a left inverse."""
    A = formulas.symbol("A", m, n)
    L, unit = left_inverse(A), formulas.identity(n)

    def script(goal: Goal) -> None:
        left, graph = goal.left, goal.left.graph
        first, second = at_leg(graph, 0), at_leg(graph, 1)
        # A loop at the output passes through A and then L, and shares that A with the dagger.
        plain = insert_spider(left, (second, 1), "Z")
        (hub,) = left.use("loop", [plain], (), True, box=Z(1, 3, 0, n))
        product = left.use("relabel", insert(left, (hub, 2), unit_matrix(), n=n), A=unit, B=L @ A)
        third, _ = left.use("m", product, (), True, A=A, B=L)
        _, copy = rewrite(left, "K", [hub, second, third], True, A=A)
        # Now L undoes a copy of the first A instead, which joins the input to the output.
        rewrite(left, "K", [first, copy], A=A)
        undone = left.use("relabel", rewrite(left, "m", A=A, B=L), A=L @ A, B=unit)
        left.use(unit_matrix(), undone, n=n)
        fuse_all(left)
        rewrite(left, "K", backward=True, A=A)
        fuse_all(left)
        rewrite(left, "G", A=A)
        fuse_all(left)

    return proved(Matrix(A) >> Matrix(A).dagger(), Id(n), script, [Injective(A)]).lemma("isometry")


def injective_wire(goal: Goal, A: object) -> None:
    """``I1``, wherever in the left side it applies."""
    use_at(goal.left, isometry(), Matrix(A).data)


def injective_zero(goal: Goal, A: object) -> None:
    """``I0``: the red effect is the image of another."""
    rewrite(goal.left, "F", backward=True, A=A)
    injective_wire(goal, A)


def injective_merge(goal: Goal, A: object) -> None:
    """``I2``: one of the matrices is copied, and a copy meets the other."""
    rewrite(goal.left, "K", A=A)
    injective_wire(goal, A)


def surjective_wire(goal: Goal, A: object) -> None:
    """``S1`` is ``I1`` for the transpose, between Hadamards."""
    turn_round(goal.left)
    cancel_hadamards(goal.left)
    injective_wire(goal, Matrix(A).data.T)
    cancel_hadamards(goal.left)


def surjective_unit(goal: Goal, A: object) -> None:
    """``S0``: the green state is what another becomes through the dagger."""
    rewrite(goal.left, "G", backward=True, A=A)
    rewrite(goal.left, "S1", A=A)


def surjective_split(goal: Goal, A: object) -> None:
    """``S2``: on the right, one of the matrices goes back through the sum and meets the other."""
    rewrite(goal.right, "J", A=A)
    rewrite(goal.right, "S1", A=A)
