"""How long a call goes on after a budget of one second, on work that needs far more."""

import random
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np
import sympy

import zh_example
from benchmarks.harness import Row, seconds, within
from scalable_props import Diagram, NoProof, OutOfTime, size_symbols
from scalable_props.calculi.ih import IH
from scalable_props.errors import Undecided
from szx import SZX, H, Id, X, Z, cnot, compare, from_qasm, prove, simplify
from szx.algorithms import qft


def rows() -> Iterator[Row]:
    for name, call in calls():
        yield within(name, seconds(partial(stopped, call), repeat=1), 1, 1.5)


def stopped(call: Callable[..., object]) -> None:
    with suppress(NoProof, Undecided, OutOfTime):
        call(seconds=1)


def circuit(seed: int, count: int) -> Diagram:
    rng, gates = random.Random(seed), ("h q[{}];", "t q[{}];", "cx q[{}], q[{}];")
    lines = (rng.choice(gates).format(*rng.sample(range(20), 2)) for _ in range(count))
    return from_qasm("qreg q[20];" + "".join(lines))


def calls() -> Iterator[tuple[str, Callable[..., object]]]:
    shape, ih, angle = size_symbols("m n"), IH(sympy.QQ), sympy.pi / 4
    matrices = [sympy.MatrixSymbol(f"A{i}", *shape) for i in range(200)]
    chain = Id(*shape[::-1]).then(*map(cnot, matrices))
    yield "`prove`, 200 symbolic CNOT layers", partial(prove, chain, cnot(sympy.MatAdd(*matrices)))
    yield "`prove`, 20,000 gates", partial(prove, circuit(0, 20_000), circuit(1, 20_000))
    yield "`simplify`, 20,000 gates", partial(simplify, circuit(2, 20_000))
    yield "`prove`, spiders of 3,000 legs", partial(prove, Z(1, 3000) >> X(3000, 1), Id(1))
    for call in prove, compare:
        name = f"`{call.__name__}`"
        yield f"{name}, the QFT on 100 qubits", partial(call, qft(100) >> qft(100), Id(100))
        power = SZX.power(H() >> Z(1, 1, angle), 10**6)
        yield f"{name}, a power of 10^6", partial(call, power, Id(1))
    sides = (zh_example.from_zx(circuit(seed, 3000)) for seed in (3, 4))
    yield "`prove` in ZH, 3,000 gates", partial(zh_example.prove, *sides)
    a, b, c = map(ih.Matrix, np.random.default_rng(0).integers(-3, 4, (3, 150, 150)))
    yield "`prove` in IH, matrices of 150 × 150", partial(ih.prove, a >> b.dagger(), c)
