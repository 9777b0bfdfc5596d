"""A shortened proof checks, is no longer, and assumes, trusts and rounds no more than before."""

from contextlib import suppress

from scalable_props import BadInput
from tests.fuzz.kernel import calculi, random_proof

QUICK = 8


def assert_as_good(short, long):
    rules = long.start.theory.rules
    assert short.check() and (short.start, short.result) == (long.start, long.result)
    assert len(short.steps) <= len(long.steps) and short.exact >= long.exact
    assert set(short.assumptions) <= set(long.assumptions)
    assert all(x in long.axioms for x in short.axioms if x in rules and rules[x].status == "lemma")


def attack(rng):
    S, piece = rng.choice(calculi())
    with suppress(BadInput):  # The field has no such label.
        proof = random_proof(rng, S, piece)
        assert_as_good(proof.shorten(), proof)
        if proof.exact:
            there_and_back = proof >> proof.reverse()
            assert_as_good(short := there_and_back.shorten(), there_and_back)
            assert not short.steps
