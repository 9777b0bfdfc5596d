"""Unfolding and cutting a case of an induction, so that its hypothesis may apply."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress

import sympy

from scalable_props.algebra.sizes import Size, symbols_of, tidy
from scalable_props.errors import ScalableError
from scalable_props.limits import reserve_boxes
from scalable_props.proving.cases import split, through_matrix
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.induction.segments import members
from scalable_props.proving.planning import cutting
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tacticals import each_side, repeat


def aligned(goal: Goal) -> Goal:
    """With its sides cut alike, if they can be."""
    with suppress(ScalableError):
        cutting.align((cut := goal.copy()).sides, through_matrix)
        return cut
    return goal


def pushed(side: Derivation) -> Derivation:
    """With its dividers moved out of the way, unless it is not known where two of them cut."""
    with suppress(ScalableError):
        cutting.push(moved := side.copy(), list(side.graph.boxes), through_matrix)
        return moved
    return side


def preparations(goal: Goal, n: sympy.Symbol) -> list[Goal]:
    """The goal with its recursion unfolded, and then with ``n + 1`` cut into ``1`` and ``n``."""
    sizes = {box.size for side in goal.sides for box in members(side.graph).values()}
    before = {tidy(x.xreplace({n: n - 1})) for x in map(sympy.sympify, sizes) if x.has(n)}

    def is_new(size: Size) -> bool:
        return isinstance(size, int) or n in symbols_of(size) and size not in before

    first = unfolded(goal.copy(), is_new)
    options = [first, unfolded(first.copy(), lambda size: True)]
    with suppress(ScalableError):
        cut = first.copy()
        for side in cut.sides:
            split(side, n)
        options.insert(bool(sizes), cut)
    return distinct(options)


def distinct(goals: Iterable[Goal]) -> list[Goal]:
    """One goal for each number of steps that the sides have taken."""
    return list({tuple(len(side.steps) for side in x.sides): x for x in goals}.values())


def unfolded(goal: Goal, is_wanted: Callable[[Size], bool]) -> Goal:
    """Unfold the members of the wanted sizes. Those of the hypothesis are best left as they are."""

    def unfold(side: Derivation) -> None:
        reserve_boxes(side.n_steps, "Unfolding this recursion")
        for node, box in members(side.graph).items():
            if box.can_expand and is_wanted(box.size):
                side.use("expand", [node], box=box)

    each_side(repeat(unfold))(goal)
    return goal
