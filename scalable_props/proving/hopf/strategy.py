"""The tactics of interacting Hopf algebras: a brief search, and then block elimination."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from typing import cast

import sympy

from scalable_props.algebra.sizes import Size, symbols_of
from scalable_props.errors import NoProof
from scalable_props.proving.hopf.diagonals import as_stated
from scalable_props.proving.hopf.forms import as_system
from scalable_props.proving.hopf.solving import solve_systems
from scalable_props.proving.hopf.structure import Hopf
from scalable_props.proving.hopf.unfolding import unfold
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.strategies import Strategy
from scalable_props.proving.planning.tacticals import Tactic
from scalable_props.proving.proof import Proof
from scalable_props.proving.prover import Prover
from scalable_props.proving.rule import size_symbols
from scalable_props.rewriting.kernel import Assumption
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.diagram import Diagram

_GLANCE = 8
"""How many diagrams a first search looks at, since a proof that it finds reads better."""

_WRITTEN_OUT = 16
"""A theorem about larger registers is proved sooner for all sizes."""


class Elimination(Strategy):
    """The strategy of a PROP that has called ``interacting``."""

    def __init__(self, hopf: Hopf) -> None:
        self.hopf = hopf
        eliminate = Tactic("block elimination", partial(_eliminate, hopf))
        super().__init__([Tactic("brief search", _search_briefly), eliminate])


def _search_briefly(goal: Goal) -> Proof | None:
    if not goal.n_steps:  # The search takes the assumed rules by itself.
        left, right, theory = *goal.sides, cast("Prover", goal.left.graph.theory)
        rules = [rule for rule in theory.rules.values() if rule.is_searched]
        with suppress(NoProof):
            return theory.prove(
                left.start, right.start, left.assumptions, rules, _GLANCE, shorten=False
            )
    return None


def _eliminate(hopf: Hopf, goal: Goal) -> Proof:
    if not goal.n_steps:
        return by_elimination(hopf, goal.left.start, goal.right.start, goal.left.assumptions)
    left, right = map(Proof.of, goal.sides)
    middle = by_elimination(hopf, left.result, right.result, left.assumptions)
    return left >> middle >> right.reverse()


def by_elimination(hopf: Hopf, lhs: Diagram, rhs: Diagram, facts: Sequence[Assumption]) -> Proof:
    """Write both sides as systems of equations, and solve them. Raises `NoProof` if they differ."""
    goal = Goal.of(lhs, rhs, facts)
    if sizes := _wide_sizes(lhs, rhs):
        general = (_with_symbols(hopf, side, sizes) for side in (lhs, rhs))
        rule = by_elimination(hopf, next(general), next(general), facts).lemma("for all sizes")
        goal.left.replace_all(rule, as_stated(rule) | {x.name: size for size, x in sizes.items()})
        return Proof.reaching(goal)
    for side in goal.sides:  # A box that is not linear shows here, before any lemma is derived.
        unfold(hopf, side)
    left, right = (as_system(hopf, side) for side in goal.sides)
    solve_systems(hopf, [left, right])
    return Proof.reaching(Goal(left.side, right.side))


def _wide_sizes(lhs: Diagram, rhs: Diagram) -> dict[Size, sympy.Symbol]:
    """A new symbol for each large size, if the diagrams are all copies of single generators."""
    nets = lhs.net, rhs.net
    boxes = (node.box for net in nets for node in net.nodes)
    if not all(isinstance(box, Big) and len(box.runs) == 1 for box in boxes):
        return {}
    taken = {x.name for x in symbols_of(lhs, rhs)}
    names = (name for i in count() if (name := f"n{i}") not in taken)
    sizes = {x.size for net in nets for x in net.types if isinstance(x.size, int)}
    return {size: size_symbols(next(names)) for size in sorted(sizes) if size > _WRITTEN_OUT}


def _with_symbols(hopf: Hopf, side: Diagram, sizes: Mapping[Size, Size]) -> Diagram:
    theory = hopf.theory
    return theory.rebuild(
        side.net,
        lambda x: (theory.register([(x.word[0][0], sizes[x.size])]) if x.size in sizes else x,),
        lambda box: Big(theory, [(box.generator, sizes.get(box.size, box.size))]),
    )
