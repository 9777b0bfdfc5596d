"""The procedures for the lemmas of `szx.rules.gadgets`."""

from __future__ import annotations

from collections.abc import Sequence

from scalable_props.algebra.matrices.binary import as_binary
from scalable_props.algebra.matrices.formulas import identity
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import insert
from scalable_props.syntax.boxes import Big
from szx.derivations.edges import numbers, quarters
from szx.derivations.edges.algebra import Algebra, Link
from szx.derivations.edges.flips import reverse_angles
from szx.derivations.edges.lemmas import arms
from szx.derivations.edges.sums import EdgeSum
from szx.derivations.tactics import fuse, unfuse
from szx.rules.matrices import pauli_bits


def gadget(goal: Goal, box: Big, leaf: Big) -> None:
    """``gadget``: the leaf and its opposite come out of nothing, so floats add as in the lemma."""
    left, (node,) = goal.left, goal.left.graph.boxes
    plain, node = unfuse(left, node, ())
    tip, opposite = unfuse(left, plain, (), leaf.data)
    fuse(left, node, opposite)
    insert(left, (tip, 0), "unit edges", n=box.size)


def gadget_sum(
    goal: Goal, hub: Big, row: Sequence[object], leaves: Sequence[Big], flips: object
) -> None:
    """``gadget sum``: add one hub's row to the other, which then says that the leaves agree."""
    nodes, count, u = list(goal.left.graph.boxes), len(row) + 3, pauli_bits(hub, "Z")
    left, last, leaf = Algebra(goal.left), nodes[0], nodes[count - 1]
    EdgeSum(goal.right)
    if marks := as_binary(flips):
        leaf = reverse_angles(left, last, leaf, marks)
    if len(leaves) == 2:
        first, other, terms = nodes[count], nodes[2 * count - 1], arms(left.legs(), row)
        constant = left.phase_as_arm(first, u)
        around = [(other, identity(hub.size)), *terms, *constant]
        first, made = left.change(first, [(last, identity(hub.size))], around)
        left.restore_phases(made + [(o, u, first) for o, u in constant])
        for z, A in terms:
            left.add_up(z, [A, A], last)
        left.join(last)
    if not row and not u:
        numbers.vanish(goal.left, left.node(leaf))


def quarter_sum(goal: Goal, hub: Big, row: Sequence[object]) -> None:
    """``quarter sum``: one term after another gets its own leaf, with an edge to the rest."""
    t, *_, leaf = goal.left.graph.boxes
    left, unit, u = Algebra(goal.left), identity(hub.size), pauli_bits(hub, "Z")
    EdgeSum(goal.right)
    terms = arms(left.legs(), row)
    if not terms and not u:
        numbers.vanish(goal.left, leaf)
    if len(terms) + bool(u) < 2:
        return
    terms = (constant := left.phase_as_arm(t, u)) + terms
    made: list[Link] = []
    while len(terms) > 1:
        term = terms.pop()
        own, a = left.split(t, [left.port(t, *term)])
        h, b = left.split(t, [left.port(t, a, unit), left.port(t, leaf, unit)])
        left.use(quarters.beside(1), a=h, h=leaf)
        left.use(quarters.between(-1), a=a, h=h, b=b)
        ((z, A, _),) = left.substitute(own, a, [term], [(b, unit)])
        made += left.substitute(t, b, terms, [(z, A)])
        leaf = b
    left.restore_phases(made + [(o, u, t) for o, u in constant])


def quarter_turn(goal: Goal, test: Big, row: Sequence[object]) -> None:
    """``quarter turn``: each side is the test with a quarter turn as its own phase."""
    own = list(goal.left.graph.boxes)[len(row) + 1]
    hub, *_, leaf = goal.right.graph.boxes
    EdgeSum(goal.left).join(own)
    EdgeSum(goal.right).use(quarters.beside(-1), a=hub, h=leaf)
