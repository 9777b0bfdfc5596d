"""The table of methods, its budget, and the tolerance."""

import re
from pathlib import Path

import pytest
from sympy import pi

from scalable_props import BadInput
from scalable_props.deciding.scheduling import EITHER, Method, decide
from scalable_props.limits import tick
from szx import Comparison, H, Id, Undecided, X, Z, compare, equal, from_qasm
from szx.equality.clifford.by_reduction import contract
from szx.equality.methods import METHODS
from szx.equality.problems import QubitProblem


def test_the_manual_lists_the_methods_in_order():
    page = (Path(__file__).parents[3] / "docs/equality.md").read_text()
    rows = re.findall(r"^\| `([^`]+)` \| (equal|different|either) \|", page, re.M)
    words = {(True,): "equal", (False,): "different", (False, True): "either"}
    shown = {}
    for method in METHODS:
        shown.setdefault(method.name, set()).update(method.shows)
    assert rows == [(name, words[tuple(sorted(x))]) for name, x in shown.items()]


@pytest.mark.parametrize("count", [100, 3000, 100_000])
def test_cancellation_comes_first_on_circuits_of_any_length(count):
    a = from_qasm("qreg q[2];" + "h q[0]; t q[0]; cx q[0], q[1];" * (count // 3))
    problem = QubitProblem(a, a)
    costs = {cost: x.name for x in METHODS if (cost := x.cost(problem)) is not None}
    assert costs[min(costs)] == "cancellation"


def endless(problem):
    while True:
        tick()


def test_a_method_that_overruns_does_not_hold_up_the_next():
    table = [
        Method("endless", EITHER, lambda p: 0.001, endless),
        Method("quick", EITHER, lambda p: 0.01, lambda p: Comparison(True, "")),
    ]
    assert decide(QubitProblem(H(), H()), table, seconds=3600).method == "quick"


def test_past_the_budget_it_says_what_was_left(ticks):
    table = [x for x in METHODS if x.name == "cancellation"]
    table.append(Method("endless", EITHER, lambda p: 1, endless))
    t = Z(1, 1, pi / 4)
    with pytest.raises(Undecided, match=r"(?s)budget of 0.5 s.*leaves 2 rotations.*ran out of t"):
        decide(QubitProblem(t >> H() >> t, H()), table, seconds=0.5)


@pytest.mark.parametrize("name", ["tolerance", "seconds"])
@pytest.mark.parametrize("value", [-1, float("nan"), "1e-3", True, 1j])
def test_bad_options_are_refused(name, value):
    with pytest.raises(BadInput, match="tolerance|budget"):
        compare(H(), H(), **{name: value})


def rounded(n, digits):
    gates = "".join(f"rx({round(0.123456789 * (q + 1), digits)}) q[{q}];" for q in range(n))
    return from_qasm(f"qreg q[{n}]; {gates} cx q[0], q[1];")


def test_rounded_angles_get_a_suggestion_that_works():
    a, b = rounded(30, 12), rounded(30, 6)
    verdict = compare(a, b, up_to_scalar=True)
    assert not verdict and 1e-8 < verdict.distance < 1e-4
    assert f"try tolerance={verdict.suggestion:g}" in str(verdict)
    assert equal(a, b, up_to_scalar=True, tolerance=verdict.suggestion)
    assert compare(a, rounded(30, 1), up_to_scalar=True).suggestion is None


@pytest.mark.parametrize("n", [1, 10, 200])
def test_a_tolerance_does_not_grow_lax(n):
    """One rotation is as far from nothing among many qubits, and many of them add up."""
    one = H(n) @ (H() >> Z(1, 1, 1e-4) >> H())
    assert equal(one, H(n) @ Id(1), tolerance=1.1e-4)
    assert not equal(one, H(n) @ Id(1), tolerance=0.9e-4)
    assert equal(Z(1, 1, 1e-4, n), Id(n), tolerance=1.1e-4 * n)
    assert not equal(Z(1, 1, 1e-4, n), Id(n), tolerance=0.4e-4 * n)


def test_small_entries_do_not_look_like_rounding():
    a, b = (H(40) >> Z(1, 1, x, 40) for x in (0.3, 0.9))
    verdict = compare(a, b)
    assert not verdict and verdict.suggestion is None
    a, b = (from_qasm(f"qreg q[30]; ry(1.1) q; rx({x}) q[0]; ry(0.4) q;") for x in (0.3, 0.9))
    verdict = compare(a, b)
    assert not verdict and verdict.suggestion is None


def test_rounding_noise_is_not_picked_for_a_witness():
    a = X(0, 1) @ X(0, 1)
    b = (Z(0, 1, pi / 3) >> Z(1, 1, 2 * pi / 3) >> H()) @ (Z(0, 1) >> Z(1, 1, pi) >> H())
    for left, right in (a, b), (b, a):
        verdict = contract(QubitProblem(left, right, up_to_scalar=True, tolerance=1e-3))
        assert not verdict and verdict.distance > 0.1 and verdict.witness.check(left, right)
