"""Summing a reduced form point by point, against the naive model."""

import random

import numpy as np

from scalable_props.algebra.numbers.exact import Exact
from szx import Function, compare
from szx.equality.clifford import enumeration
from szx.equality.clifford.reduced import Reduced
from tests.naive import close, naive_matrix, random_diagram


def test_every_entry(monkeypatch):
    monkeypatch.setattr(enumeration, "_FEW_GADGETS", 0)
    rng, count = random.Random(0), 0
    while count < 15:
        diagram = random_diagram(rng, 14, "t", max_qubits=3, zeros=0)
        if (entries := enumeration.enumerated(form := Reduced(diagram))) is not None:
            found = np.array([complex(Exact.of(x).to_sympy()) for x in entries])
            assert close(found * complex(form.scalar.to_sympy()), naive_matrix(diagram).T.ravel())
            count += bool(form.hidden)


def test_tables_that_differ_at_one_input():
    f, g = (Function(lambda x, at=at: x * x % 7 ^ (x == at), 7, 3) for at in (77, None))
    verdict = compare(f, g)
    assert verdict.exact and verdict.witness.states[0][0] == f"{77:07b}"
