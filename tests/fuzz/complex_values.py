"""Theorems about real or undeclared symbols, mirrored or not, at complex values."""

from contextlib import suppress

import numpy as np
from sympy import Abs, I, Rational, Symbol, conjugate, cos, exp, im, log, sqrt

from scalable_props import ScalableError, promise
from szx import SZX, Scalar, Z

QUICK = 20

a, x, z = Symbol("a", real=True), Symbol("x"), Symbol("z")
FUNCTIONS = [lambda y: y, lambda y: y**2 + 1, cos, sqrt, lambda y: log(y + 5), Abs, conjugate]


def theorem(rng, symbol):
    number = rng.choice(FUNCTIONS)(symbol)
    match rng.randrange(3):
        case 0:  # Through a spider, whose dagger takes its angle to be real.
            proof = SZX.derive(Scalar(1 + exp(I * number)).dagger())
            mirror = SZX.rules["number"].dagger()
            return proof.rewrite(mirror, backward=True, box=Z(0, 0, number)).rewrite("number"), []
        case 1:  # What sympy knows of a real symbol.
            square = Scalar(Abs(number) ** 2 + im(number))
            return SZX.prove(Scalar(number) @ Scalar(number).dagger(), square, limit=1), []
    value = rng.choice([I, 2, 1 + I])
    given = promise(Scalar(symbol), Scalar(value))
    proof = SZX.derive(Scalar(value), [given]).rewrite(given, backward=True)
    return proof.rewrite(given.dagger()), [promise(Scalar(z), Scalar(value))]


def attack(rng):
    with suppress(ScalableError):
        symbol = rng.choice([a, x])
        proof, facts = theorem(rng, symbol)
        if rng.random() < 0.5:
            proof, symbol = proof.subs({symbol: z}, facts), z
        value = rng.choice([I, 1 + I, -2, 2, Rational(1, 3)])
        closed = proof.subs({symbol: value})
        assert closed.check()
        assert closed.assumptions or np.allclose(
            closed.start.to_matrix(), closed.result.to_matrix()
        )
