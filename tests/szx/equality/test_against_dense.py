"""Verdicts, amplitudes and compressions of small random diagrams, against the naive model."""

import random
from dataclasses import replace

import numpy as np
import pytest
import sympy
from sympy import I, Rational, exp, pi, sqrt

from scalable_props import BadInput, TypeMismatch, memory_limit
from scalable_props.deciding import entries
from scalable_props.deciding.scheduling import decide
from szx import (
    SZX,
    Cap,
    Cup,
    Divide,
    H,
    Id,
    Matrix,
    Scalar,
    Swap,
    Undecided,
    X,
    Z,
    amplitude,
    cnot,
    compare,
    compress,
    equal,
)
from szx.equality.clifford import pathsum, reading
from szx.equality.methods import METHODS
from szx.equality.problems import QubitProblem
from tests.naive import naive_matrix, random_diagram

PHASES = ["pauli", "clifford", "t", "float"]
t, u = sympy.symbols("t u")


def proportional(A, B):
    sizes = np.abs(A).max(), np.abs(B).max()
    if min(sizes) < 1e-9:
        return max(sizes) < 1e-9
    return np.linalg.matrix_rank([A.ravel() / sizes[0], B.ravel() / sizes[1]], 1e-8) == 1


def assert_right(a, b, is_exact, dense=naive_matrix, compare=compare):
    A, B = dense(a), dense(b)
    for up_to_scalar, truth in (False, np.allclose(A, B, 0, 1e-9)), (True, proportional(A, B)):
        verdict = compare(a, b, up_to_scalar)
        assert verdict.equal == truth and (verdict.exact or not is_exact)
        assert verdict.ratio is None or np.allclose(A, complex(verdict.ratio) * B)
        if not truth:
            witness = verdict.witness
            assert witness.check(a, b) and not witness.check(a, a)
            for (x, y), left, right in zip(
                witness.states, witness.left, witness.right, strict=True
            ):
                at = int("0" + y, 2), int("0" + x, 2)
                assert np.allclose([complex(left), complex(right)], [A[at], B[at]])


@pytest.mark.parametrize("seed", range(100))
def test_verdicts(seed):
    rng, phases = random.Random(seed), PHASES[seed % 4]
    a = random_diagram(rng, rng.randint(1, 12), phases, max_qubits=4)
    more = random_diagram(rng, rng.randint(0, 2), phases, dom=a.cod, cod=a.cod, max_qubits=4)
    for b in a >> more, Scalar(1 + I) @ a:
        assert_right(a, b, is_exact=phases != "float")
    small = compress(a)
    assert np.allclose(small.to_matrix(), naive_matrix(a)) and equal(small, a)
    assert sum(box.kind not in ("Divide", "Gather", "Swap") for box in small.boxes) <= 20


@pytest.mark.parametrize("seed", range(60))
def test_compression_is_canonical_on_clifford_diagrams(seed):
    rng = random.Random(seed)
    a = random_diagram(rng, 6, "clifford", dom=[1], cod=[2], max_qubits=3)
    b = random_diagram(rng, 2, "clifford", dom=[2], cod=[2], max_qubits=3)
    detour = (Scalar(2 * I) @ a >> H(2) >> X(1, 1, pi / 2, 2)).then(H(2), Z(1, 1, -pi / 2, 2))
    assert compress(detour @ Scalar(exp(-I * pi / 4) / (1 + I) / sqrt(2))) == compress(a)
    assert (compress(a >> b) == compress(a)) == np.allclose(naive_matrix(a >> b), naive_matrix(a))


@pytest.mark.parametrize("seed", range(40))
def test_the_paths_for_large_diagrams_agree_on_small_ones(seed, monkeypatch):
    monkeypatch.setattr(pathsum, "_BLOCK", 0)
    monkeypatch.setattr(reading, "_SLACK", -100)
    a = random_diagram(random.Random(seed), 14, PHASES[seed % 3], max_qubits=5)
    assert np.allclose(compress(a).to_matrix(), naive_matrix(a))


@pytest.mark.parametrize("seed", range(30))
def test_amplitudes(seed):
    rng = random.Random(seed)
    a = random_diagram(rng, 10, PHASES[seed % 4], dom=[1, 1], cod=[2], max_qubits=4)
    x, y = rng.randrange(4), rng.randrange(4)
    found = amplitude(a, f"{x:02b}", [y >> 1, y & 1])
    assert np.isclose(complex(found), naive_matrix(a)[y, x])
    assert seed % 4 == 3 or not found.has(sympy.Float)


def gadget(rows, phase):
    n = len(rows[0])
    return Z(1, 2, 0, n) >> Id(n) @ (Matrix(rows) >> Z(1, 0, phase, len(rows)))


def all_parities(n):
    return [[s >> i & 1 for i in range(n)] for s in range(1, 2**n)]


@pytest.mark.parametrize("n", [3, 4, 5, 6])
def test_spider_nests_are_decided_at_every_level(n, ticks):
    """All the parities of ``n`` bits cancel at the angle ``pi / 2^(n - 2)``, and no finer one."""
    assert compare(gadget(all_parities(n), pi / 2 ** (n - 2)), Id(n)).equal
    verdict = compare(gadget(all_parities(n), pi / 2 ** (n - 1)), Id(n))
    assert not verdict and verdict.method == "phase polynomial"
    for angle in pi / 2 ** (n - 1), pi / 3, t:
        assert not equal(gadget(all_parities(n), angle), Id(n))


@pytest.mark.parametrize("seed", range(12))
def test_phase_polynomials(seed):
    rng = random.Random(seed)
    nest = gadget([[*row, row[0] ^ row[2]] for row in all_parities(4)], pi / 4)
    rows = [[rng.randint(0, 1) for _ in range(5)] for _ in range(3)]
    a = gadget(rows, [pi / 4 * rng.randrange(8) for _ in rows])
    ccz = gadget(
        [[0, 0, *row] for row in all_parities(3)],
        [pi / 4 * (-1) ** sum(row) for row in all_parities(3)],
    )
    for b in a >> nest, a >> ccz, ccz >> a >> ccz:
        assert_right(a, b, is_exact=True, dense=SZX.to_matrix)


def test_symbolic_angles_cancel_term_by_term():
    n = 500
    spread = np.random.default_rng(0).integers(0, 2, (n, n)).tolist()
    assert compare(gadget(spread, t) >> gadget(spread, u), gadget(spread, t + u)).exact
    flips = X(1, 1, pi, n)
    lhs, rhs = flips >> Z(1, 1, t, n) >> flips, Z(1, 1, -t, n)
    assert compare(lhs, rhs, up_to_scalar=True).ratio == exp(I * n * t)
    witness = compare(lhs, rhs).witness
    assert set(witness.values) == {t} and witness.check(lhs, rhs)


def test_an_identity_that_needs_interference():
    theta = sympy.Symbol("theta", real=True)
    closed = Z(0, 1, theta) >> H() >> Z(1, 0, theta)
    value = (1 + 2 * exp(I * theta) - exp(2 * I * theta)) / sqrt(2)
    assert compare(closed, Scalar(value)).exact and equal(closed, Scalar(value))
    assert not equal(closed, Scalar(value + theta**2 / 10**30))
    assert equal(Z(0, 0, 2 * pi / 3) @ Z(0, 0, -2 * pi / 3), Id())


def test_floats_are_flagged_and_tiny_scalars_do_not_hide_differences():
    verdict = compare(Z(1, 1, 0.1) >> Z(1, 1, 0.2), Z(1, 1, 0.3))
    assert verdict.equal and verdict.tolerance == 1e-10 and "floating point" in str(verdict)
    assert not equal(Z(1, 1, 0.3), Z(1, 1, 0.3 + 1e-8))
    assert compare(Z(1, 1, np.pi / 2), Z(1, 1, pi / 2)).exact
    for tiny in Scalar(1e-300), Scalar(Rational(1, 2), size=10**7):
        mixed = Z(1, 1, 0.3) >> H() >> Z(1, 1, 0.4) >> H() >> Z(1, 1, 0.2)
        assert not equal(tiny @ mixed, tiny @ Id(1)) and not equal(tiny @ mixed, Scalar(0) @ mixed)
        assert not equal(tiny @ H(), tiny @ tiny @ H())


def test_rounding_does_not_pile_up_over_many_wires():
    n = 8000
    flips = X(1, 1, pi, n)
    lhs = flips >> Z(1, 1, -0.1, n) >> flips
    assert equal(lhs, Scalar(np.exp(-0.1j), n) @ Z(1, 1, 0.1, n))
    assert not equal(lhs, Scalar(np.exp(-0.1j), n - 1) @ Z(1, 1, 0.1, n))
    verdict = compare(Scalar(3**0.5, 10**6) @ Scalar(3**-0.5, 10**6), Id())
    assert verdict.equal and verdict.tolerance > 1e-10
    assert compare(Scalar(2**0.5) @ Scalar(-0.5j), Scalar(-I / sqrt(2))).exact


def test_up_to_scalar_refuses_a_factor_that_can_vanish():
    verdict = compare(Z(0, 0, t) @ Id(1), Id(1), up_to_scalar=True)
    assert not verdict and verdict.witness.values == {t: pi}
    assert equal(Z(0, 0, t) @ Scalar(exp(I * u)), Z(0, 0, t), up_to_scalar=True)


def test_integer_symbols_are_gone_through_case_by_case():
    a, b = sympy.symbols("a b", integer=True)
    flip, sign = X(1, 1, pi * a, 51), Z(1, 1, pi * b, 51)
    assert equal(flip >> sign, sign >> flip, up_to_scalar=True)
    assert compare(flip >> sign, sign >> flip).witness.values == {a: 1, b: 1}


def test_numbers_that_exact_arithmetic_cannot_compare():
    hidden_zero = sympy.log(6) - sympy.log(2) - sympy.log(3)
    assert equal(Scalar(sympy.sinh(hidden_zero)), Scalar(0))
    verdict = compare(*SZX.rules["e"].instance(first=Z(1, 1, pi / 8), second=Z(1, 1, 1)))
    assert verdict.equal and not verdict.exact
    assert compress(Z(0, 0, pi / 2, 100) @ H()) == compress(Scalar(1 + I, 100) @ H())
    assert "4.34152e+14313" in str(compare(Scalar(3, 30000), Scalar(2)))


def test_rounding_error_is_not_a_difference():
    def rotation(angle):
        return Z(1, 1, 0.7) >> X(1, 1, angle) >> Z(1, 1, 0.4)

    euler = SZX.derive(Z(1, 1, 0.3) >> H() >> Z(1, 1, 1.1)).rewrite("e")
    nothing = X(0, 1) >> euler.start >> euler.result.dagger() >> X(1, 0, pi)
    assert equal(nothing, Scalar(0)) and equal(euler.start, euler.result)
    assert not equal(rotation(0.5), rotation(0.5 + 1e-7))


def test_scalars_keep_their_exponent():
    loops = Cap(3000) >> Cup(3000)
    assert equal(loops, Z(0, 0, 0, 3000)) and equal(loops, Scalar(2**3000))
    assert equal(Z(0, 0, pi / 2, 4 * 10**6), Scalar(4, size=10**6))
    verdict = compare(Z(0, 0, 0, 10**7), Id(), up_to_scalar=True)
    assert verdict.ratio.as_base_exp() == (2, 10**7) and "2**10000000" in str(verdict)
    assert not equal(Z(0, 0, pi), Id(), up_to_scalar=True)
    assert equal(Z(0, 0, pi) @ H(), Scalar(0) @ Id(1))


def test_interference_in_a_large_diagram():
    n, T = 40, Z(1, 1, pi / 4)
    A, cut = np.random.default_rng(0).integers(0, 2, (n, n)), Divide(1, n - 1)
    wall = cnot(A) >> H(n) @ Id(n) >> Swap(n, n) >> cnot(A)

    def placed(gate):
        return wall >> (cut >> gate @ Id(n - 1) >> cut.dagger()) @ Id(n) >> wall

    ours, other = placed(T >> H() >> T >> H() >> T), placed(T >> H() >> T >> H())
    assert equal(ours, placed(T >> X(1, 1, pi / 4) >> T))
    verdict = compare(ours, other)
    assert not verdict and verdict.exact and verdict.witness.check(ours, other)


def test_overlaps_settle_what_is_too_wide_to_contract(ticks):
    n = 30
    mix = Z(1, 1, pi / 4, 4) >> H(4)
    nest = gadget(all_parities(4), pi / 4)
    plain, nested = ((H(4) >> x >> H(4) >> mix) @ H(n) for x in (Z(1, 1, 0, 4), nest))
    verdict = decide(QubitProblem(plain, nested), only("reduction", "overlaps"))
    assert (verdict.equal, verdict.method, verdict.exact) == (True, "overlaps", True)


def only(*names):
    return [method for method in METHODS if method.name in names]


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("name", ["overlaps", "path sum"])
def test_one_method_alone_decides_and_finds_witnesses(name, seed):
    def alone(a, b, up_to_scalar):
        table = only("Clifford", "reduction", "phase polynomial") * (name == "overlaps")
        table += [
            replace(x, cost=lambda p, x=x: x.cost(p) or 1) for x in only(name)[:: 1 if table else 2]
        ]
        return decide(QubitProblem(a, b, up_to_scalar), table)

    rng, phases = random.Random(seed), PHASES[2 + seed % 2]
    a = random_diagram(rng, 8, phases, dom=[1], cod=[1, 1], max_qubits=3, zeros=0)
    more = random_diagram(rng, 2, phases, dom=a.cod, cod=a.cod, max_qubits=3)
    for b in a >> more, Scalar(1 + I) @ compress(a):
        assert_right(a, b, is_exact=phases != "float", compare=alone)


def test_undecided_is_not_different(monkeypatch):
    monkeypatch.setattr(entries, "EXACT_WORK", 0)
    monkeypatch.setattr(entries, "FLOAT_WORK", 0)
    nest = H(4) >> gadget(all_parities(4), pi / 4) >> H(4)
    with memory_limit(2**20), pytest.raises(Undecided, match="interfering variables"):
        decide(QubitProblem(nest, Id(4)), only("reduction", "contraction", "sampling"))


def test_bad_input():
    with pytest.raises(TypeMismatch, match="rewire"):
        equal(Id(2), Id(1, 1))
    with pytest.raises(BadInput, match="scalable diagram"):
        equal(Id(1), np.eye(2))
    with pytest.raises(BadInput, match="outputs must be 2 bits"):
        amplitude(H(2), "00", "012")
