"""Any PROP with matrices gets a counterexample when the search fails."""

import numpy as np
import pytest
import sympy
from discopy.symmetric import Box, Id, Ty

from scalable_props import Interpretation, NoProof, Prop, Scalable, counterexample, size_symbols

bit, hour, n = Ty("bit"), Ty("hour"), size_symbols("n")
tick = Box("tick", bit @ hour, bit @ hour)  # Where the bit is 1, an hour passes.
TICK = np.kron(np.diag([1, 0]), np.eye(12, dtype=int))
TICK += np.kron(np.diag([0, 1]), np.roll(np.eye(12, dtype=int), 1, axis=1))


def gain(factor):
    return Box("gain", bit, bit, data=factor)


def tensor(box):
    return TICK if box.name == "tick" else [[1, 0], [0, box.data]]


PROP = Prop("Clocks", [bit, hour], [tick, gain(1)])
S = Scalable(PROP, interpretation=Interpretation({bit: 2, hour: 12}, tensor))


def failure(theory, lhs, rhs, **options):
    with pytest.raises(NoProof) as caught:
        theory.prove(lhs, rhs, limit=5, **options)
    return caught.value


def test_it_names_the_wires_of_each_colour():
    error = failure(S, S.lift(tick >> tick, n), S.lift(tick, n))
    found = error.counterexample
    assert (found.values, found.inputs, found.outputs) == ({n: 1}, "1,10", "1,0")
    assert (found.left, found.right) == (1, 0) and str(found) in str(error)


def test_a_true_equation_that_the_rules_miss_has_none():
    twelve = Id(bit @ hour).then(*[tick] * 12)
    assert failure(S, S.lift(twelve, n), S.lift(Id(bit @ hour), n)).counterexample is None
    assert counterexample(S.embed(gain(0.1) >> gain(3)), S.embed(gain(0.3))) is None


def test_values_meet_the_assumptions():
    x = sympy.Symbol("x", positive=True)
    assert counterexample(S.embed(gain(abs(x - 9))), S.embed(gain(9 - x)), [x < 9]) is None
    assert counterexample(S.embed(gain(x)), S.embed(gain(x**2))).values[x] > 0


def test_without_matrices_there_is_none():
    T = Scalable(PROP)
    assert failure(T, T.embed(tick >> tick), T.embed(tick)).counterexample is None
