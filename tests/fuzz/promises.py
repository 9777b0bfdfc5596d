"""Random promises and assumed rules. A counterexample keeps them all, and breaks the equation."""

from contextlib import suppress

from sympy import MatrixSymbol, Ne, Symbol, pi

from scalable_props import BadInput, NoProof, Rule, Scalable, promise, size_symbols
from szx import SZX, H, Id, Injective, Matrix, Scalar, X, prove
from tests.naive import close, naive_matrix

QUICK = 6

n, t = size_symbols("n"), Symbol("t", real=True)
A, B, v = MatrixSymbol("A", n, n), MatrixSymbol("B", n, n), MatrixSymbol("v", n, 1)
GATES = [Id(n), Matrix(A), Matrix(B), Matrix(A).dagger(), X(1, 1, pi * v), H(n), Scalar(t) @ Id(n)]
PLAIN = Scalable(SZX.prop, interpretation=SZX.interpretation)


def word(rng):
    return Id(n).then(*rng.choices(GATES, k=rng.randint(1, 2)))


def agree(lhs, rhs, values):
    return close(naive_matrix(lhs.subs(values)), naive_matrix(rhs.subs(values)))


def attack(rng):
    lhs, rhs = word(rng), word(rng)
    promises = [promise(word(rng), word(rng)) for _ in range(rng.randint(1, 2))]
    false_rule = [Rule("false", H(n), Id(n))] * (rng.random() < 0.2)
    facts = [*promises, *false_rule, *rng.sample([Injective(A), Ne(t, 2)], rng.randint(0, 1))]
    with suppress(BadInput):
        try:
            if rng.random() < 0.5:
                prove(lhs, rhs, facts, limit=1, shorten=False)
            else:
                PLAIN.prove(lhs, rhs, facts, rules=[], limit=1)
        except NoProof as error:
            if error.counterexample is not None:
                values = error.counterexample.values
                assert not false_rule and not agree(lhs, rhs, values)
                assert all(agree(x.lhs, x.rhs, values) for x in promises)
                assert Ne(t, 2) not in facts or values[t] != 2
                assert Injective(A) not in facts or Injective(values[A]).holds()
