"""One budget covers a call, and running out of it leaves no mark. The clock here counts ticks."""

import io
from contextlib import suppress
from functools import partial
from threading import Event

import numpy as np
import pytest
from discopy.symmetric import Box, Ty
from sympy import QQ, MatrixSymbol

import zh_example
from scalable_props import (
    NoProof,
    OutOfTime,
    Prop,
    Scalable,
    TooLarge,
    memory_limit,
    progress,
    size_symbols,
    tick,
)
from scalable_props.calculi.ih import IH
from scalable_props.errors import Undecided
from scalable_props.limits import reserve, ticking, time_limit
from scalable_props.proving import budget
from scalable_props.proving.shortening import passes
from szx import SZX, H, Id, Z, cnot, codes, compare, from_qasm, mixed, prove, simplify
from szx.algorithms import qft

m, n = size_symbols("m n")
A, B = (MatrixSymbol(name, m, n) for name in "AB")
x = Ty("x")
f, g = Box("f", x, x), Box("g", x, x)
ih = IH(QQ)


def endless(*_):
    while True:
        tick()


def growing():
    """A calculus in which the search never runs out of moves, and a false equation."""
    S = Scalable(Prop("Growing", [x], [f, g], {"twice": (f >> f, f)}))
    return S, S.lift(f, n), S.lift(g, n)


def test_no_inner_handler_or_limit_swallows_a_deadline(ticks):
    with pytest.raises(OutOfTime, match="0.01 seconds"), time_limit(0.01):
        with suppress(Exception), time_limit(5):
            endless()
        pytest.fail("The deadline was swallowed.")


def test_an_inner_limit_ends_its_own_block_alone(ticks):
    with time_limit(5):
        with pytest.raises(OutOfTime, match="0.01 seconds"), time_limit(0.01):
            endless()
        tick()
    assert ticks.count < 200


@pytest.mark.parametrize("count", [0, 3, 4, 5, 8, 9])
def test_ticking_keeps_every_item(count):
    with time_limit(600):
        assert list(ticking(iter(range(count)), 4)) == list(range(count))


def circuit(gates):
    return from_qasm("qreg q[3];" + gates * 400)


ENTRANCES = {
    "S.prove": lambda: partial(Scalable.prove, *growing()),
    "szx.prove": lambda: partial(prove, qft(20) >> qft(20).dagger(), Id(20)),
    "induction": lambda: partial(prove, qft(n) >> qft(n).dagger(), Id(n), induct=n),
    "mixed": lambda: partial(prove, *(mixed.pure(circuit(x)) for x in ("h q;", "t q;"))),
    "zh": lambda: partial(
        zh_example.prove, *(zh_example.from_zx(circuit(x)) for x in ("h q;", "t q;"))
    ),
    "ih": lambda: partial(ih.prove_inclusion, *map(ih.Matrix, np.arange(800).reshape(2, 20, 20))),
    "szx.simplify": lambda: partial(simplify, circuit("t q;")),
    "S.simplify": lambda: partial(SZX.simplify, circuit("t q;")),
    "Proof.simplify": lambda: SZX.derive(circuit("t q;")).simplify,
}


@pytest.mark.parametrize("name", ENTRANCES)
def test_every_entrance_stops_and_names_its_budget(name, ticks):
    call = ENTRANCES[name]()
    with pytest.raises(OutOfTime if "simplify" in name else NoProof, match="0.004 s") as caught:
        call(seconds=0.004)
    assert "simplify" in name or caught.value.ran_out == "time"
    assert ticks.count < 10_000 * (0.004 + 0.5)


def test_the_default_budget_holds_only_if_the_user_gave_none(ticks, monkeypatch):
    monkeypatch.setattr(budget, "SECONDS", 0.003)
    S, lhs, rhs = growing()
    S.strategy = lambda a, b, facts, limit: S.prove(a, b, facts, ["twice"], shorten=False)
    with pytest.raises(NoProof, match="0.003 seconds"):
        S.prove(lhs, rhs)
    with pytest.raises(NoProof, match="0.01 seconds") as caught:
        S.prove(lhs, rhs, seconds=0.01)
    assert caught.value.nearest == (lhs, rhs)


def test_a_failure_says_what_ran_out():
    def greedy(*_):
        with suppress(TooLarge):
            reserve(2**60, "This")
        raise NoProof("Found no proof.")

    S, lhs, rhs = growing()
    for strategy, cause in (None, "methods"), (greedy, "memory"):
        S.strategy = strategy
        with pytest.raises(NoProof) as caught:
            S.prove(lhs, rhs, limit=5)
        assert caught.value.ran_out == cause
    with pytest.raises(Undecided) as caught:
        compare(qft(40), Id(40), seconds=1e-9)
    assert caught.value.ran_out == "time"


@pytest.mark.parametrize("induct", [None, n])
def test_the_long_proof_is_given_if_time_runs_out_in_shortening(induct, ticks, monkeypatch):
    loop = cnot(A) >> cnot(B) >> cnot(B + A)
    sides = (SZX.power(H() >> H() >> H() >> H(), n), Id(1)) if induct else (loop, Id(n, m))
    long, calls = prove(*sides, induct=induct, shorten=False), []
    monkeypatch.setattr(SZX, "spiders", None)
    monkeypatch.setattr(passes, "_shortened", lambda *_: endless(calls.append(1)))
    proof = prove(*sides, induct=induct, seconds=5)
    assert calls and proof.check() and proof.axioms == long.axioms


def test_a_lemma_that_was_cut_short_is_still_derived(ticks):
    for count in range(1, 60):
        size = 1000 + count  # Each instance is derived once, so take a new one.
        with suppress(NoProof):
            proof = prove(H(size) >> H(size), Id(size), seconds=count / 10_000)
            assert "HH" not in proof.axioms
        assert "HH" not in SZX.derive(H(size) >> H(size)).rewrite("HH").axioms


def test_a_proof_is_not_called_invalid_for_want_of_time(ticks):
    proof = prove(H(2) >> H(2), Id(2))
    with pytest.raises(OutOfTime), time_limit(1e-9):
        proof.check()
    assert proof.check()


def test_the_short_forms_take_rules_and_a_limit():
    d = H(2) >> H(2) >> Z(1, 1, 0, 2) >> Z(1, 2, 0, 2)
    assert [x.rule.name for x in simplify(d, rules=["HH"]).steps] == ["HH"]
    assert len(simplify(d, limit=1).steps) == 1
    with pytest.raises(NoProof):
        prove(H(2) >> H(2), Id(2), rules=[], limit=3)


def test_a_long_proof_shows_progress_and_then_erases_it(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def flush(self):
            shown.set()

    def waiting(lhs, *_):
        assert shown.wait(60)
        return S.derive(lhs)

    (S, lhs, _), shown = growing(), Event()
    S.strategy = waiting
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    S.prove(lhs, lhs)
    assert terminal.getvalue().startswith("\rProving: ") and terminal.getvalue().endswith(
        "\r\x1b[K"
    )


def test_a_code_that_cannot_fit_is_refused_before_any_comparison(monkeypatch):
    code = codes.hypergraph_product(np.eye(9, 10, dtype=int) + np.eye(9, 10, 1, dtype=int))
    with memory_limit(400_000):
        assert code.verify()
    monkeypatch.setattr(code, "equations", pytest.fail)
    with memory_limit(150_000), pytest.raises(TooLarge, match="code on 181 qubits") as caught:
        code.verify()
    assert not isinstance(caught.value, OutOfTime)
