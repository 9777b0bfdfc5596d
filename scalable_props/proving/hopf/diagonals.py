"""The zero matrix, direct sums, and multiples of the identity, as diagrams."""

from __future__ import annotations

from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.elements import Element
from scalable_props.proving.hopf.structure import Hopf, h, k, m, n, once
from scalable_props.proving.induction import split
from scalable_props.proving.planning import cutting
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import inductive, proved
from scalable_props.proving.rule import Rule


@once
def zero_matrix(hopf: Hopf) -> Rule:
    """The zero matrix discards, and gives zero. It factors through the entry zero."""
    row, entry, column = hopf.zeros(1, n), hopf.zeros(1, 1), hopf.zeros(m, 1)

    def script(goal: Goal) -> None:
        first, _ = hopf.factored(goal.left, 0, row, column)
        hopf.factored(goal.left, first, row, entry)
        hopf.use(goal.left, "0")
        hopf.use(goal.left, "G", A=row)
        hopf.use(goal.left, "F", A=column)

    lhs, rhs = hopf.box(hopf.zeros(m, n)), hopf.discard(n) >> hopf.zero(m)
    return proved(lhs, rhs, script).lemma("zero matrix")


@once
def direct_sum(hopf: Hopf) -> Rule:
    """A matrix with the blocks ``A`` and ``B`` on its diagonal is those side by side."""
    A, B = hopf.symbol("A", m, n), hopf.symbol("B", k, h)
    upper, lower = hopf.zeros(m, h), hopf.zeros(k, n)

    def script(goal: Goal) -> None:
        side = goal.left
        hopf.use(side, "L", A=formulas.vstack(A, lower), B=formulas.vstack(upper, B))
        hopf.use(side, "C", A=A, B=lower)
        hopf.use(side, "C", A=upper, B=B)
        cutting.push(side, hopf.nodes(side.graph, "Gather"))
        for height, width, copied, added in (m, h, "left", "right"), (k, n, "right", "left"):
            hopf.use(side, zero_matrix(hopf), m=height, n=width)
            hopf.use(side, hopf.law(f"{copied} counit"), n=width)
            hopf.use(side, hopf.law(f"{added} unit"), n=height)

    blocks = hopf.gather(n, h).dagger() >> hopf.box(A) @ hopf.box(B) >> hopf.gather(m, k)
    return proved(hopf.box(hopf.direct_sum(A, B)), blocks, script).lemma("direct sum")


@once
def multiple(hopf: Hopf, factor: Element | None) -> Rule:
    """A multiple of the identity matrix scales each wire. With no factor, it is a bare register."""
    entry = 1 if factor is None else factor
    one, rest, name = (*(formulas.scaled(entry, hopf.identity(x)) for x in (1, n)), "identity")
    thin, whole = (hopf.wire(x) if factor is None else hopf.scale(factor, x) for x in (1, n))
    if factor is None:
        base = proved(hopf.box(one), thin, lambda goal: hopf.use(goal.left, "1")).lemma(name)
    else:
        base, name = entry_lemma(hopf, factor), "multiple of the identity"

    def step(goal: Goal, hypothesis: Rule) -> None:
        hopf.use(goal.left, direct_sum(hopf), A=one, B=rest)
        for rule in base, hypothesis:
            hopf.use(goal.left, rule, (), False, **as_stated(rule))
        split(goal.right, n)

    return inductive(name, hopf.box(rest), whole, n, base, step)


@once
def entry_lemma(hopf: Hopf, factor: Element) -> Rule:
    """A one by one matrix scales its wire."""
    box, scale = hopf.box([[factor]]), hopf.scale(factor, 1)
    law = hopf.settled(f"entry {factor}", scale, box.expand())

    def script(goal: Goal) -> None:
        goal.left.use("expand", [0], box=box)
        goal.right.replace_all(law, as_stated(law))

    return proved(box, scale, script).lemma("entry")


def as_stated(rule: Rule) -> dict[str, object]:
    """The arguments at which a lemma is its own statement."""
    return dict(getattr(rule.family, "symbols", {}))
