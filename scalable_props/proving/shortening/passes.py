"""The order in which a proof is shortened."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import chain

from scalable_props.errors import ScalableError
from scalable_props.limits import TimeUp, collector_paused
from scalable_props.proving.derivation import trusted_lemmas
from scalable_props.proving.lemmas.forms import FormLemma
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule
from scalable_props.proving.shortening.detours import Route, best
from scalable_props.proving.shortening.legs import Leg, rerouted
from scalable_props.proving.shortening.runs import runs
from scalable_props.syntax.theory import theory_of

_ROUNDS = 6
"""One gain may bring another to light, as when steps that undo each other are nested."""


@collector_paused()
def shorten(proof: Proof, rules: Sequence[Rule]) -> Proof:
    """A proof of the same equation with no more steps, assumptions, trust or rounding.

    Its new steps use these ``rules``. If time runs out, it is the proof that was given.
    """
    with suppress(TimeUp):
        return _shortened(proof, rules)
    return proof


def _shortened(proof: Proof, rules: Sequence[Rule]) -> Proof:
    lemmas = [rule for rule in dict.fromkeys(rules) if isinstance(rule, FormLemma)]
    plain = [rule for rule in rules if not rule.has_finder]

    def returns(current: Proof) -> Sequence[Leg]:
        return list(Route(current).returns())

    def others(current: Proof) -> Sequence[Leg]:
        route = Route(current)
        return best(chain(route.returns(), route.cancellations(), route.short_cuts(plain)))

    def summaries(current: Proof) -> Sequence[Leg]:
        return list(runs(current, lemmas))

    short = _after(summaries, _after(returns, proof))
    for _ in range(_ROUNDS):
        if (shorter := _after(others, short)) is short:
            break
        short = _after(summaries, shorter)
    if short is not proof:
        with suppress(ScalableError):
            if _is_as_good(short := short.justified(), proof):
                return short
    return proof


def _after(find: Callable[[Proof], Sequence[Leg]], proof: Proof) -> Proof:
    with suppress(ScalableError):
        if len(proof.steps) > 1:
            shorter = rerouted(proof, find(proof))
            return shorter if len(shorter.steps) < len(proof.steps) else proof
    return proof


def _is_as_good(short: Proof, proof: Proof) -> bool:
    """The lemmas of the long proof are derived only if the short one leaves a doubt."""
    trusted = trusted_lemmas(theory_of(proof.start), short.axioms)
    if short.assumptions == proof.assumptions and short.exact and not trusted:
        return True
    proof = proof.justified()
    is_granted = all(fact in proof.assumptions for fact in short.assumptions)
    return is_granted and short.exact >= proof.exact and trusted <= proof.axioms
