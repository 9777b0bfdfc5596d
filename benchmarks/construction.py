"""Building, normalising and evaluating diagrams, and importing the package."""

import compileall
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from operator import eq, matmul, rshift
from pathlib import Path
from typing import Any

import numpy as np
from discopy.symmetric import Box, Ty

from benchmarks.harness import Row, faster, in_turns, peak_bytes, seconds, within
from scalable_props import Prop, Scalable, normalise, size_symbols
from szx import SZX, Divide, Gather, H, Id, Swap, cnot

x = Ty("x")
f = Box("f", x, x)
S = Scalable(Prop("Boxes", [x], [f]))


def rows() -> Iterator[Row]:
    yield side_by_side()
    yield from scaling("deep", rshift)
    yield from scaling("wide", matmul)
    yield large_registers()
    yield symbolic_registers()
    yield from dense_matrix()
    yield importing()


def build(join: Callable[[Any, Any], Any], count: int) -> Any:
    """Join boxes one at a time, as a user's loop does."""
    diagram = box = S.lift(f, 8)
    for _ in range(count - 1):
        diagram = join(diagram, box)
    return diagram


def side_by_side() -> Row:
    """DisCoPy is given the quickest order for its ``@``, which is to tensor halves."""

    def halves(count: int) -> Any:
        return f if count == 1 else halves(count // 2) @ halves(count - count // 2)

    def hundred_times() -> None:  # One run is too short to time by itself.
        for _ in range(100):
            normalise(build(matmul, 200))

    total, peer = in_turns(hundred_times, lambda: halves(200))
    ours = total / 100
    return faster("Build and normalise 200 boxes side by side; DisCoPy builds", ours, peer, 500)


def scaling(shape: str, join: Callable[[Any, Any], Any]) -> Iterator[Row]:
    def work(count: int) -> object:
        return normalise(build(join, count))

    name, large, small = (
        f"100,000 boxes against 10,000, {shape}",
        partial(work, 10**5),
        partial(work, 10**4),
    )
    yield within(f"{name}: time", *in_turns(large, small), 15)
    yield within(f"{name}: memory", peak_bytes(large), peak_bytes(small), 15, "B")


def large_registers() -> Row:
    """Hadamards slide through fifty rotations of a register, which cut it in ten places."""

    def work(size: int) -> None:
        tenth = size // 10
        rotate = Divide(tenth, 9 * tenth) >> Swap(tenth, 9 * tenth) >> Gather(9 * tenth, tenth)
        turn = rotate >> Divide(3 * tenth, 7 * tenth) >> Gather(3 * tenth, 7 * tenth)
        left, right = (Id(size).then(*pair * 50) for pair in ([H(size), turn], [turn, H(size)]))
        if normalise(left) != normalise(right) or normalise(left) == normalise(left >> turn):
            raise AssertionError("The comparison is wrong.")

    times = (seconds(partial(work, size), repeat=10) for size in (10**9, 10))
    return within("Normalise and compare registers of 10^9 wires, against 10", *times, 2)


def symbolic_registers() -> Row:
    """Hadamards slide through a divider. Each run has new symbols, so that no cache helps."""

    def work(count: int) -> Callable[[], None]:
        pairs = []
        for run in range(5):
            sizes = size_symbols(" ".join(f"n{count}_{run}_{i}" for i in range(count)))
            divide = Divide(*sizes)
            pairs.append((H(sum(sizes)) >> divide, divide >> Id().tensor(*map(H, sizes))))

        def compare() -> None:
            if not eq(*map(normalise, pairs.pop())):
                raise AssertionError("The comparison is wrong.")

        return compare

    times = in_turns(work(100), work(10), rounds=5)
    return within("Normalise across 100 registers of symbolic sizes, against 10", *times, 15)


def dense_matrix() -> Iterator[Row]:
    """The CPC unitary ``x += Cᵗz; x += By; y += Pᵗz`` on three registers of four qubits."""
    import pyzx

    Ct, B, Pt = np.random.default_rng(0).integers(0, 2, (3, 4, 4))
    steps = [(Ct, 2, 0), (B, 1, 0), (Pt, 2, 1)]
    circuit, results = pyzx.Circuit(12), {}
    for matrix, control, target in steps:
        for i, j in np.argwhere(matrix).tolist():
            circuit.add_gate("CNOT", 4 * control + j, 4 * target + i)

    def ours() -> None:
        builder = SZX.builder(Id(4, 4, 4).dom)
        wires = list(builder.inputs)
        for matrix, control, target in steps:
            wires[control], wires[target] = builder.add(cnot(matrix), wires[control], wires[target])
        results["ours"] = builder.finish(*wires).to_matrix()

    def theirs(strategy: Any) -> None:
        results["peer"] = circuit.to_matrix(strategy=strategy)

    name = "Dense matrix of the 12-qubit CPC unitary"
    time, memory = seconds(ours), peak_bytes(ours)
    peer = min(seconds(partial(theirs, strategy), repeat=1) for strategy in ("naive", "auto"))
    if not all(map(np.allclose, results["ours"], results["peer"])):
        raise AssertionError("PyZX gives another matrix.")
    yield faster(f"{name}; PyZX on its circuit, by its quicker strategy", time, peer, 30)
    yield within(f"{name}: memory, against the result", memory, results["ours"].nbytes, 3, "B")


def importing() -> Row:
    """Both sides start from bytecode, as they do once pip has installed them."""
    for package in "scalable_props", "szx":
        compileall.compile_dir(Path(__file__).parents[1] / package, quiet=1)

    def cost(modules: str) -> float:
        before = os.times()
        subprocess.run([sys.executable, "-c", f"import {modules}"], check=True)
        after = os.times()
        return sum(after[2:4]) - sum(before[2:4])  # The CPU time of child processes.

    ours, peer = map(
        min, zip(*((cost("szx"), cost("discopy, sympy")) for _ in range(5)), strict=True)
    )
    return within("`import szx`, against DisCoPy and sympy", ours, peer, 1.3)
