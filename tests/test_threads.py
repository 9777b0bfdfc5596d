"""Limits belong to one call, and what calls share is the same in threads as without them."""

import gc
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import copy_context
from functools import partial
from pathlib import Path
from threading import Barrier, Event

import pytest
import sympy
from flint import arb

from scalable_props import (
    BadInput,
    NoProof,
    Rule,
    TooLarge,
    limits,
    load,
    memory_limit,
    remembered,
    reserve,
    save,
    set_memory_limit,
    size_symbols,
    tick,
)
from scalable_props.algebra.numbers.balls import precision
from scalable_props.algebra.polynomials import room
from scalable_props.caching import cached_property
from scalable_props.calculi.ih import from_name
from scalable_props.limits import clock, collector_paused, fits, time_limit
from szx import SZX, H, Id, Z, equal, prove
from tests.fuzz import threads
from tests.fuzz.threads import settings, together

PATIENCE = 60
"""The seconds after which a thread that waits for another fails, so that no test hangs."""

n = size_symbols("n")


def elsewhere(call, *arguments):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(call, *arguments).result()


@contextmanager
def held_elsewhere(block):
    """Another thread is inside ``block`` for as long as this one is inside this."""
    is_inside, may_leave = Event(), Event()

    def hold():
        with block:
            is_inside.set()
            may_leave.wait(PATIENCE)

    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(hold)
        assert is_inside.wait(PATIENCE)
        try:
            yield
        finally:
            may_leave.set()
        future.result()


def work(seconds):
    end = clock() + seconds
    while clock() < end:
        tick()
    return True


def test_the_limits_of_one_thread_do_not_bind_another():
    with held_elsewhere(time_limit(1e-9)), held_elsewhere(memory_limit(1)):
        assert equal(H(3) >> H(3), Id(3)) and prove(H(n) >> H(n), Id(n)).check()
    with held_elsewhere(memory_limit(2**60)):
        assert not fits(2**59)


def test_the_work_of_one_thread_is_not_charged_to_another():
    with pytest.raises(TooLarge, match="0.1 seconds"), time_limit(0.1), collector_paused():
        is_free = elsewhere(work, 0.15) and work(0.001)
        work(0.15)
    assert is_free


def test_a_copied_context_takes_the_memory_limit_along_but_not_the_deadline():
    with time_limit(1e-9), memory_limit(100):
        context = copy_context()
    assert not elsewhere(context.run, fits, 101)
    assert elsewhere(lambda: context.run(work, 0.01))


def test_set_memory_limit_reaches_every_thread_except_from_inside_a_block():
    usual = set_memory_limit(100)
    try:
        assert elsewhere(fits, 100) and not elsewhere(fits, 101)
        with memory_limit(200):
            assert set_memory_limit(300) == 200 and fits(300) and not elsewhere(fits, 101)
    finally:
        assert set_memory_limit(usual) == 100


@pytest.mark.parametrize("block", [collector_paused, partial(room, 50), partial(time_limit, 99)])
def test_blocks_that_overlap_without_nesting_leave_nothing_behind(block):
    before, ours = settings(), block()
    with held_elsewhere(block()):
        ours.__enter__()
    ours.__exit__(None, None, None)
    assert settings() == before and gc.isenabled()


def test_each_thread_gets_the_digits_that_it_asks_for():
    angles, before = [sympy.acos(sympy.Rational(1, k)) for k in range(3, 300)], settings()

    def digits(count):
        with precision(4 * count):
            accuracy = {arb(k).log().rel_accuracy_bits() for k in range(2, 300)}
        return accuracy, [x.evalf(count) for x in angles]

    calls = [partial(digits, count) for count in (2, 40, 3, 60)]
    assert together(*calls) == [call() for call in calls] and settings() == before


def test_threads_compute_at_once_and_get_one_result():
    barrier = Barrier(2, timeout=PATIENCE)

    def make(*_):
        barrier.wait()
        return object()

    shared, once = type("Shared", (), {"part": cached_property(make)})(), remembered(make)
    for call in once, lambda: shared.part:
        first, second = together(call, call)
        assert first is second is call()


@contextmanager
def lemma(name, procedure):
    """A new lemma of SZX, that two Hadamards cancel."""
    rule = Rule(name, H(n) >> H(n), Id(n), status="lemma")
    rule.procedure = procedure
    SZX.rules.add(rule)
    try:
        yield lambda: SZX.derive(H(2) >> H(2)).rewrite(rule).axioms
    finally:
        del SZX.rules._rules[name]


def cancel(goal, n, by="HH"):
    goal.left.replace_all(SZX.rules[by], {"n": n})


def test_a_lemma_that_another_thread_is_deriving_is_not_trusted():
    found = []

    def procedure(goal, n):
        if not found:
            found.append(None)
            found.append(elsewhere(axioms))
        cancel(goal, n)

    with lemma("slow", procedure) as axioms:
        assert axioms() == found[1] == SZX.derive(H(2) >> H(2)).rewrite("HH").axioms


def test_a_lemma_that_comes_back_to_itself_stays_trusted():
    with lemma("circular", partial(cancel, by="circular")) as axioms:
        assert together(axioms, axioms) == [{"circular"}] * 2


def test_a_memory_limit_leaves_no_mark_on_a_lemma_or_on_one_that_cites_it():
    def procedure(goal, n):
        with suppress(TooLarge):
            reserve(2**25, "The derivation")
            return cancel(goal, n)
        raise NoProof("No way was found.")

    with lemma("large", procedure), lemma("outer", partial(cancel, by="large")) as axioms:
        cited = remembered(axioms)
        with memory_limit(2**24):
            assert cited() == {"large"}
        assert cited() == SZX.derive(H(2) >> H(2)).rewrite("HH").axioms


def test_threads_make_equal_generators_and_one_theory_for_a_field():
    def spiders():
        return [Z(1, 1, sympy.Rational(k, 7919)) for k in range(1, 60)]

    first, *others = together(*[spiders] * 4)
    assert others == [first] * 3
    assert len(set(map(id, together(*[partial(from_name, "IH over GF(7919)")] * 4)))) == 1


def test_threads_check_and_load_one_proof_with_a_lemma(tmp_path):
    def proof():
        twice = SZX.derive(H(n) >> H(n)).rewrite("HH").lemma("shared by threads")
        return SZX.derive(H(5) >> H(5) >> Z(1, 2, size=5)).rewrite(twice)

    save(proof(), path := tmp_path / "proof.json")
    gc.collect()
    first, *others = together(*[partial(load, path)] * 4)
    assert others == [first] * 3
    assert together(*[first.check] * 4) == [True] * 4


def test_a_proof_that_another_thread_is_checking_does_not_cite_itself(monkeypatch):
    proof, found = SZX.derive(H(5) >> H(5)).rewrite("HH"), []

    def interrupt():
        found.append(elsewhere(lambda: proof.exact))
        return 0

    with time_limit(99):
        monkeypatch.setattr(limits, "clock", interrupt)
        assert proof.check() and found and all(found)


def test_deep_json_is_refused_while_another_thread_has_room_to_recurse(tmp_path):
    (path := tmp_path / "deep.json").write_text('{"]": ' + "[" * 10**6)
    with held_elsewhere(room(10**6)), pytest.raises(BadInput, match="nested too deeply"):
        load(path)


FIRST_USE = """
import json
from functools import partial
from tests.fuzz.threads import JOBS, call, together
print(json.dumps(together(*(partial(call, job, 0) for job in JOBS * 2))))
"""


def test_everything_may_be_first_used_by_several_threads_at_once():
    root = Path(__file__).parents[1]
    run = subprocess.run(
        [sys.executable, "-c", FIRST_USE], capture_output=True, cwd=root, timeout=10 * PATIENCE
    )
    assert run.returncode == 0, run.stderr.decode()
    serial = [threads.call(job, 0) for job in threads.JOBS]
    assert json.loads(run.stdout) == json.loads(json.dumps(serial * 2))


@pytest.mark.parametrize("limit", ["time_limit(1e-6)", "memory_limit(1)"])
def test_a_limit_does_not_leave_a_calculus_half_imported(limit):
    script = (
        "from scalable_props.limits import memory_limit, time_limit\n"
        f"with {limit}:\n    import zh_example as zh\n"
        "print(zh.prove(zh.Not() >> zh.Not(), zh.Id(1)).check())"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True\n"
