"""Awkward integer expressions: in facts, sizes, angles, scalars, files and proofs."""

import pickle
import tempfile
from contextlib import suppress

import numpy as np
import sympy

from scalable_props import BadInput, NoProof, as_size, expressions, load, save
from scalable_props.algebra.numbers.facts import known
from szx import SZX, Id, Scalar, Z
from tests.fuzz._integers import point, rational, turned, unit

QUICK = 25

FACTS = {
    "integer": lambda x: x.denominator == 1,
    "even": lambda x: x % 2 == 0,
    "odd": lambda x: x % 2 == 1,
    "zero": lambda x: x == 0,
    "positive": lambda x: x > 0,
    "nonnegative": lambda x: x >= 0,
}


def number_of(diagram, at):
    """The last entry of its matrix."""
    return diagram.subs(at).to_matrix()[-1, -1]


def reopened(diagram):
    with tempfile.TemporaryDirectory() as folder:
        save(diagram, f"{folder}/d.json")
        return load(f"{folder}/d.json"), pickle.loads(pickle.dumps(diagram))


def attack(rng):
    (value, plain), points = rational(rng), [point(rng) for _ in range(12)]
    for fact, test in FACTS.items():
        assert known(value, fact) in (None, *{test(plain(points[0]))}), (value, fact)
        assert known(value, fact) is None or len({test(plain(at)) for at in points}) == 1
    for at in points[:3]:
        assert expressions.replaced(expressions.expanded(value), at) == plain(at), value
    with suppress(BadInput):
        as_size(value)
        assert all(FACTS["integer"](plain(at)) and plain(at) > 0 for at in points), value

    at, (k, number, of) = points[0], unit(rng)
    gate, scalar = Z(1, 1, sympy.pi * value), Scalar(number).subs(k, value)
    for diagram, expected in (gate, turned(plain(at) / 2)), (scalar, of(plain(at))):
        assert reopened(diagram) == (diagram, diagram)
        assert np.isclose(number_of(diagram, at), expected), diagram
        assert np.isclose(number_of(diagram.dagger(), at), np.conj(expected)), diagram

    product = scalar @ scalar.dagger() @ Z(0, 0, sympy.pi * value)
    proof = SZX.derive(product).rewrite("number")
    assert proof.check() and np.isclose(number_of(proof.result, at), number_of(product, at))
    for lhs, rhs in (scalar, Id()), (scalar @ scalar, Id()), (gate >> gate, Id(1)):
        with suppress(NoProof):
            SZX.prove(lhs, rhs, rules=["s1", "w1"], limit=5, shorten=False).check()
            assert all(np.isclose(number_of(lhs, x), 1) for x in points[:4]), lhs
