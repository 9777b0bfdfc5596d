"""Comparing channels, and how a difference is told."""

import re

import pytest
from sympy import Symbol, pi

import szx
from szx import H, Scalar, X, Z, compare, equal
from szx.mixed import Discard, Id, Measure, Prepare, bits, controlled, pure, qubits
from szx.mixed.cores import cores

n, t = szx.size_symbols("n"), Symbol("t", real=True)


@pytest.mark.parametrize(
    ("a", "b", "words"),
    [
        (
            pure(H()) >> Measure(),
            Measure(),
            r"input \|.>, the probability of the outcomes . is 1/2",
        ),
        (pure(H(n)) >> Measure(n), Measure(n), r"n = 1: on the input \|.>, the probability"),
        (pure(X(1, 1, t)) >> Measure(), Measure(), r"t = .*the probability of the outcomes"),
        (
            Measure() >> Prepare(),
            Id(qubits()),
            r"input \|.><.\|, the entry <.\|rho\|.> is 0 against 1",
        ),
        (
            controlled("X"),
            controlled("Z"),
            r"the bits 1 and \|.>, the probability of the qubits in",
        ),
        (pure(szx.zero().dagger()), Discard(), r"input \|1>, the trace is 0 against 1"),
        (
            Prepare() >> pure(X(1, 1, pi)) >> Measure(),
            Id(bits()),
            "input the bits ., the probability",
        ),
    ],
)
def test_a_witness_is_told_in_qubits_and_bits(a, b, words):
    verdict = compare(a, b)
    assert not verdict and re.search(words, str(verdict))
    assert verdict.witness.check(a, b) and not verdict.witness.check(b, b)


def test_only_the_weight_is_left_to_a_scalar():
    assert not equal(pure(Scalar(2j) @ H()), pure(H()))
    assert compare(pure(Scalar(2j) @ H()), pure(H()), up_to_scalar=True).ratio == 4


def test_a_tolerance():
    a, b = (pure(X(1, 1, x)) >> Measure() for x in (0.5, 0.50001))
    assert not equal(a, b) and equal(a, b, tolerance=1e-3) and not equal(a, b, tolerance=1e-7)


def test_a_shared_measurement_can_hide_a_difference_but_not_make_one():
    start, T = pure(X(1, 1, pi / 4, 2)), Z(1, 1, pi / 4, 2)
    a, b, c = (start >> pure(x) >> Measure(2) for x in (T, szx.Id(2), T >> H(2)))
    assert cores(a, b) == (pure(T), Id(qubits(2))) and cores(a, a)[0].n_boxes == 0
    assert equal(a, b) and not equal(a, c)
    assert equal(c, start >> pure(H(2) >> X(1, 1, pi / 4, 2)) >> Measure(2))
