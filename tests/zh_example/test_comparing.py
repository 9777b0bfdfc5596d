"""ZH diagrams far too wide for their matrices. tests/fuzz/bit_sums.py has the small ones."""

import itertools
import random

import numpy as np
import pytest
import sympy

from benchmarks import families
from scalable_props.algebra.polynomials import Polynomials
from scalable_props.algebra.satisfying import common_zero
from szx import Undecided
from zh_example import ZH, HBox, Id, Matrix, Parity, Z, compare, equal, hypergraph_state, toffoli


def assert_different(a, b):
    verdict = compare(a, b)
    assert not verdict and verdict.witness.check(a, b) and not verdict.witness.check(a, a)
    return verdict.witness


def run(gates, bits):
    bits = list(map(int, bits))
    for *controls, target in gates:
        bits[target] ^= all(bits[q] for q in controls)
    return "".join(map(str, bits))


def test_two_adders_and_a_broken_one():
    first, second = families.cuccaro(48), families.takahashi(48)
    assert compare(families.in_zh(first), families.in_zh(second)).exact
    assert equal(families.in_zh(first), families.in_zh(second))
    broken = second[:120] + second[121:]
    ((inputs, _),) = assert_different(families.in_zh(first), families.in_zh(broken)).states
    assert run(first, inputs) != run(broken, inputs)


def incidence(n, m):
    rng, result = np.random.default_rng(n), np.zeros((n, m), int)
    for column in result.T:
        column[rng.choice(n, 3, replace=False)] = 1
    return result


@pytest.mark.parametrize("label", [-1, 0, 3, 2 + sympy.I, 0.37, sympy.Symbol("x")])
def test_hypergraph_states_with_any_label(label):
    edges = incidence(100, 200)
    state = hypergraph_state(edges, label)
    assert equal(state, hypergraph_state(edges[:, ::-1], label))
    assert_different(state, hypergraph_state(edges[:, 1:], label))


def test_boolean_matrices_multiply_as_booleans():
    A, B = incidence(60, 60).T, incidence(60, 61).T
    assert equal(Matrix(A) >> Matrix(B), Matrix((B @ A > 0) * 1))
    assert_different(Matrix(A) >> Matrix(B), Matrix(B @ A % 2))
    assert_different(Parity(A) >> Matrix(B), Matrix(A) >> Parity(B))


def test_huge_registers_are_proved_or_refused():
    n = 10**9
    assert equal(HBox(0, 1, 2, n) @ HBox(0, 1, 3, n) >> Z(2, 1, n), HBox(0, 1, 6, n))
    assert not compare(toffoli(n), Id(n, n, n))
    cut = ZH.divide(ZH.wire(n), ZH.wire(n), ZH.wire(n))
    with pytest.raises(Undecided, match="memory limit"):
        compare(cut >> toffoli(n), cut)


@pytest.mark.parametrize("seed", range(40))
def test_common_zeros_against_every_point(seed):
    rng, ring, polynomials = random.Random(seed), Polynomials(), []
    for _ in range(rng.randint(1, 7)):
        p = rng.randrange(2)
        for _ in range(3):
            p = ring.plus(p, ring.times(*map(ring.variable, rng.choices(range(5), k=2))))
        polynomials.append(p)
    zeros = itertools.filterfalse(lambda x: any(ring.at(p, x, {}) for p in polynomials), range(32))
    assert common_zero(ring, polynomials, 1000) in (list(zeros) or [None])
