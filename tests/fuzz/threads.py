"""Calls that run side by side give what they give one by one, whatever limits the others have.

Each job imports what it needs, so that in a new process the threads also race to load it.
"""

import gc
import pickle
import random
import sys
import tempfile
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from threading import Barrier

import flint
import mpmath
import sympy
from sympy import MatrixSymbol, Rational, pi

import szx
from scalable_props import ScalableError, load, memory_limit, save, size_symbols
from scalable_props.limits import seconds_left, time_limit

QUICK = 2


def together(*calls):
    """The results of some calls that start at once, in threads that are switched very often."""
    barrier, interval = Barrier(len(calls)), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(len(calls)) as pool:
            return list(pool.map(lambda call: (barrier.wait(), call())[1], calls))
    finally:
        sys.setswitchinterval(interval)


def settings():
    """What belongs to the whole process, and must be left as it was found."""
    precisions = flint.ctx.prec, mpmath.mp.prec
    return gc.isenabled(), sys.getrecursionlimit(), seconds_left(), precisions, [*warnings.filters]


def summary(proof):
    """What a proof rests on, before and after it has been in a file."""
    with tempfile.TemporaryDirectory() as folder:
        save(proof, path := Path(folder, "proof.json"))
        proofs = proof, load(path), pickle.loads(pickle.dumps(proof))
    assert all(x.check() and x.result == proof.result for x in proofs)
    return [(sorted(x.axioms), sorted(map(str, x.assumptions)), x.exact) for x in proofs]


def sizes(rng):
    return size_symbols(f"m{rng.randrange(1000)} n{rng.randrange(1000)}")


def circuits(rng):
    """A circuit against one with a gate split in two, and against one with half of it gone."""
    gates = [f"cx q[{i}],q[{(i + 1) % 4}];" for i in range(4)]
    gates += [f"{name} q[{i}];" for name in ("h", "s", "t") for i in range(4)]
    before, after = (" ".join(rng.choices(gates, k=30)) for _ in range(2))
    middles = "s q[0];", "t q[0]; t q[0];", "t q[0];"
    a, b, c = (szx.from_qasm(f"qreg q[4]; {before} {x} {after}") for x in middles)
    assert szx.equal(a, b) and not szx.equal(a, c)


def angles(rng):
    """Angles that only sympy's and flint's long numbers tell apart."""
    angle, turn = sympy.acos(Rational(1, rng.randint(3, 999))), partial(szx.Z, 1, 1)
    twice = szx.H() >> turn(angle) >> szx.H() >> szx.X(1, 1, angle)
    assert szx.equal(twice, szx.X(1, 1, 2 * angle))
    assert not szx.equal(twice, szx.X(1, 1, 2 * angle + Rational(1, 10**6)))


def zx(rng):
    m, n = sizes(rng)
    A, B, v = MatrixSymbol("A", m, n), MatrixSymbol("B", m, n), MatrixSymbol("v", n, 1)
    flip, turn = szx.X(1, 1, pi * v), szx.Z(1, 1, pi / 2, n)
    sides = [
        (szx.cnot(A) >> szx.cnot(B), szx.cnot(A + B)),
        (flip >> szx.Matrix(A), szx.Matrix(A) >> szx.X(1, 1, pi * (A * v))),
        (szx.H(n) >> turn >> szx.H(n), szx.X(1, 1, pi / 2, n)),
    ]
    return summary(szx.prove(*rng.choice(sides)))


def zh(rng):
    import zh_example as zh

    m, n = sizes(rng)
    A = zh.Matrix(MatrixSymbol("A", m, n))
    assert zh.equal(zh.Not(2) >> zh.Not(2), zh.Id(2)) and not zh.equal(zh.Not(2), zh.Id(2))
    sides = [
        (zh.Z(1, 2, n) >> zh.And(2, n), zh.Id(n)),
        (A >> zh.Z(1, 2, m), zh.Z(1, 2, n) >> A @ A),
    ]
    return summary(zh.prove(*rng.choice(sides)))


def ih(rng):
    from scalable_props.calculi.ih import from_name

    S, (m, n) = from_name(f"IH over {rng.choice(['QQ', 'GF(5)'])}"), sizes(rng)
    A, B = MatrixSymbol("A", m, n), MatrixSymbol("B", m, n)
    return summary(S.prove(S.Copy(n) >> S.Matrix(A) @ S.Matrix(B) >> S.Add(m), S.Matrix(A + B)))


def zw(rng):
    from scalable_props.calculi.zw import ZW, Id, W, Z

    n, label = sizes(rng)[0], rng.randint(2, 99)
    sides = [
        (W(1, 1, n) >> W(1, 1, n), Id(n)),
        (Z(1, 1, 2, n) >> Z(1, 2, label, n), Z(1, 2, 2 * label, n)),
    ]
    return summary(ZW.prove(*rng.choice(sides)))


def channels(rng):
    from szx.mixed import Id, Measure, Prepare, bits, pure

    k, n = rng.randint(1, 9), sizes(rng)[0]
    assert szx.equal(pure(szx.Z(1, 1, pi / 4, k)) >> Measure(k), Measure(k))
    assert not szx.equal(pure(szx.H(k)) >> Measure(k), Measure(k))
    return summary(szx.prove(Prepare(n) >> Measure(n), Id(bits(n))))


JOBS = circuits, angles, zx, zh, ih, zw, channels


def call(job, seed):
    return job(random.Random(seed))


def starved(limit, job, seed):
    """A job under a limit that it may well pass."""
    with suppress(ScalableError), limit:
        call(job, seed)


def attack(rng):
    """Two threads do each job, so that they want the same lemmas, and a third is short of room."""
    jobs, before = [(job, rng.random()) for job in rng.sample(JOBS, 2)], settings()
    limits = time_limit(10 ** rng.uniform(-4, -1)), memory_limit(10 ** rng.randint(2, 6))
    others = (partial(starved, limit, *job) for limit, job in zip(limits, jobs, strict=True))
    found = together(*(partial(call, *job) for job in jobs * 2), *others)
    assert settings() == before
    assert found[:4] == [call(*job) for job in jobs] * 2
