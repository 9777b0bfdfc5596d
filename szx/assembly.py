"""What SZX is made of: the rules, derivations, tactics and methods that `szx.calculus` is given.

The other modules only define these. The derivations load when one first runs, to keep importing
quick.
"""

from __future__ import annotations

from functools import partial

from scalable_props import Diagram, Goal, Proof, Strategy
from szx.calculus import MATRICES, SZX
from szx.equality.deciders import ZXDecider
from szx.proving import forms, strategy
from szx.proving.readable import ZXSpiders
from szx.rules import copying, edges, euler, functions, gadgets, matrices, spiders

__all__ = ["SZX"]


def _derive(name: str, goal: Goal, /, **arguments: object) -> None:
    from szx.derivations.procedures import PROCEDURES

    PROCEDURES[name](goal, **arguments)


def _prove_law(lhs: Diagram, rhs: Diagram) -> Proof:
    from szx.derivations.bialgebra import law

    law(goal := Goal.of(lhs, rhs))
    return Proof.reaching(goal)


_BASIC = *spiders.RULES, *euler.RULES, *matrices.RULES, *edges.RULES, *gadgets.RULES
SZX.rules.add(*_BASIC, refine=True)
SZX.rules.add(*functions.RULES, *copying.RULES, *forms.LEMMAS)

SZX.prove_laws(MATRICES, _prove_law)
for _rule in _BASIC:
    if _rule.status == "lemma":
        _rule.procedure = partial(_derive, _rule.name)
for _rule in copying.RULES:
    _rule.procedure = strategy.derive_by_elimination

SZX.judge = _JUDGE = ZXDecider(SZX)
SZX.spiders = ZXSpiders(_JUDGE.check_promises)
SZX.strategy = Strategy(strategy.TACTICS, strategy.LIMIT, strategy.by_hypotheses)
