"""`compare` in a user's calculus, beside a shipped one that can say the same."""

from collections.abc import Callable, Iterator
from functools import partial

import galois
import numpy as np

import zh_example
from benchmarks.harness import Row, in_turns, within
from scalable_props import Diagram
from scalable_props.calculi.ih import IH
from tests.own_calculi import adder, boolean, into_zh, qutrit_cnot, qutrits


def expect(truth: bool, equal: Callable[..., object], a: Diagram, b: Diagram) -> None:
    if bool(equal(a, b)) != truth:
        raise AssertionError("The verdict is wrong.")


def rows() -> Iterator[Row]:
    S = boolean()
    G, first = into_zh(S), adder(S, 64, "majority")
    for name, slip in ("two designs", None), ("one with a slip", 40):
        second = adder(S, 64, "halves", slip)
        ours = partial(expect, slip is None, S.compare, first, second)
        peer = partial(expect, slip is None, zh_example.compare, G(first), G(second))
        yield within(f"64-bit adders, {name}; peer: ZH", *in_turns(ours, peer), 2)

    ih, (A, B) = IH(galois.GF(3)), np.random.default_rng(0).integers(0, 3, (2, 300, 300))

    def cnot(matrix: np.ndarray) -> Diagram:
        wires = ih.Id(300)
        return ih.Copy(300) @ wires >> wires @ (ih.Matrix(matrix) @ wires >> ih.Add(300))

    for name, error in ("true", 0), ("one entry off", 1):
        C = A + B
        C[200, 100] += error
        pairs = [(make(A) >> make(B), make(C % 3)) for make in (qutrit_cnot, cnot)]
        ours = partial(expect, not error, qutrits()["S"].equal, *pairs[0])
        peer = partial(expect, not error, ih.equal, *pairs[1])
        yield within(f"Qutrit CNOTs, 300 × 300, {name}; peer: IH", *in_turns(ours, peer), 3)
