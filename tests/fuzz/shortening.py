"""A shortened proof checks, is no longer, and assumes, trusts and rounds no more than before."""

from contextlib import suppress
from functools import cache
from itertools import islice

from sympy import Identity, MatrixSymbol, pi

import szx
from scalable_props import BadInput, Derivation, Proof, size_symbols
from tests.fuzz.kernel import calculi, random_proof
from tests.textbook.corpus import THEORIES

QUICK = 9

n = size_symbols("n")
M, v = MatrixSymbol("M", n, n), MatrixSymbol("v", n, 1)


def assert_as_good(short, long):
    rules = long.start.theory.rules
    assert short.check() and (short.start, short.result) == (long.start, long.result)
    assert len(short.steps) <= len(long.steps) and short.exact >= long.exact
    assert set(short.assumptions) <= set(long.assumptions)
    assert all(x in long.axioms for x in short.axioms if x in rules and rules[x].status == "lemma")


def assert_shortens(proof):
    assert_as_good(proof.shorten(), proof)
    if proof.exact:
        there_and_back = proof >> proof.reverse()
        assert_as_good(short := there_and_back.shorten(), there_and_back)
        assert not short.steps


def with_labels(rng):
    """Random steps among awkward numbers, in the calculi that are shipped."""
    with suppress(BadInput):  # The field has no such label.
        assert_shortens(random_proof(rng, *rng.choice(calculi())))


@cache
def scalable(name):
    return THEORIES[name].scalable()


def in_a_textbook(rng):
    """A random walk by the axioms of a PROP where legs do not bend."""
    theory = THEORIES[name := rng.choice(list(THEORIES))]
    S, sides = scalable(name), rng.choice(list(theory.lemmas.values()))
    walk = Derivation(S.lift(rng.choice(sides), n))
    for _ in range(40):
        rule, backward = S.rules[rng.choice(list(theory.axioms))], rng.random() < 0.5
        with suppress(BadInput):  # This side does not show the size.
            if steps := list(islice(rule.steps(walk.graph, backward, {}), 4)):
                walk.take(rng.choice(steps)[0])
    assert_shortens(Proof.of(walk))


def found_by_prove(rng):
    """A circuit and its inverse, whether the brief search or elimination finds the proof."""
    wire, swap = szx.Id(n), szx.Swap(n, n)
    gates = [szx.cnot(M), szx.cnot(Identity(n)), swap, szx.H(n) @ wire]
    gates += [szx.X(1, 1, pi * v) @ wire, szx.Z(1, 1, pi / 4, n) @ wire]
    circuit = szx.Id(n, n).then(*rng.choices(gates, k=rng.randint(1, 4)))
    sides = circuit >> circuit.dagger(), szx.Id(n, n)
    long, short = szx.prove(*sides, shorten=False), szx.prove(*sides)
    assert_as_good(short, long)
    assert_as_good(long.shorten(), long)


def attack(rng):
    rng.choice([with_labels, in_a_textbook, found_by_prove])(rng)
