"""Circuits with interference, beside MQT QCEC in its default configuration.

Both read the files inside the time. QCEC runs its checkers in threads, so these rows are timed on
the wall clock, and need an idle machine. ``python -m benchmarks.interference FOLDER`` measures the
pairs ``NAME.before.qasm`` and ``NAME.after.qasm`` in a folder instead.
"""

import argparse
import multiprocessing
import random
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np
from qiskit import qasm2
from qiskit.quantum_info import Operator

import szx
import zh_example
from benchmarks import families
from benchmarks.harness import HEADER, Row, faster, in_turns, peak_bytes, within

CUTOFF = 30
"""The seconds after which QCEC is stopped. It is then counted as having taken that long."""

IBM = ["rz", "sx", "x", "cx"]

Pair = tuple[Path, Path]


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for name, texts in generated():
            for suffix, source in zip(("before", "after"), texts, strict=True):
                Path(folder, f"{name}.{suffix}.qasm").write_text(source)
        yield from against_qcec(Path(folder))
        yield adders(128, Path(folder))
    for n in 6, 8, 10:
        yield from ansatz(n)
    yield from growth()


def generated() -> Iterator[tuple[str, tuple[str, str]]]:
    arithmetic = {
        "adder": families.cuccaro,
        "multiplier": families.multiplier,
        "ladder": families.ladder,
    }
    for (name, family), sizes in zip(arithmetic.items(), ((8, 32), (4, 8), (5, 20)), strict=True):
        for n in sizes:
            before = families.text(families.reversible(family(n)))
            yield f"{name} {n}, PyZX", (before, families.by_pyzx(before))
    adder = families.reversible(families.takahashi(16))
    yield "adder 16, Qiskit level 3", (families.text(adder), families.text(adder, IBM, 3))
    for n in 8, 16:
        adder = families.fourier_adder(n)
        before = families.text(adder, ["h", "rz", "cx"])
        yield f"Fourier adder {n}, Qiskit level 1", (before, families.text(adder, IBM, 1))
    for n in 8, 24:
        circuit = families.ansatz(n, 4)
        before = families.text(circuit, ["ry", "rz", "cx"])
        yield f"ansatz {n}, Qiskit level 3", (before, families.text(circuit, IBM, 3))


def wall(work: Callable[[], object]) -> float:
    """The least time of a few calls, or that of one if it is long."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < 2:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def _qcec(pair: Pair, pipe: Connection) -> None:
    from mqt import qcec

    def verify() -> None:
        verdicts.append(qcec.verify(*map(str, pair)).equivalence.name)

    verdicts: list[str] = []
    pipe.send("ready")
    pipe.send((wall(verify), verdicts[0]))


def qcec(pair: Pair) -> tuple[float, bool | None]:
    """QCEC's time and its verdict, in a process that can be stopped."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    (process := context.Process(target=_qcec, args=(pair, theirs))).start()
    ours.recv()
    seconds, verdict = ours.recv() if ours.poll(CUTOFF) else (CUTOFF, "")
    process.kill()
    return seconds, {
        "equivalent": True,
        "equivalent_up_to_global_phase": True,
        "not_equivalent": False,
    }.get(verdict)


def ours(pair: Pair) -> szx.Comparison:
    return szx.compare(*map(szx.read_diagram, pair), up_to_scalar=True)


def against_qcec(folder: Path) -> Iterator[Row]:
    firsts = sorted(folder.glob("*.before.qasm"))
    if not firsts:
        raise SystemExit(f"{folder} has no file NAME.before.qasm.")
    times, n_shown, n_equal = [], 0, 0
    for first in firsts:
        name = first.name.removesuffix(".before.qasm")
        pair = first, first.with_name(f"{name}.after.qasm")
        peer, expected = qcec(pair)
        try:
            verdict = ours(pair)
        except szx.Undecided:
            yield Row(name, "undecided", target="a verdict", met=False)
            continue
        if not (verdict or verdict.witness.check(*map(szx.read_diagram, pair))):
            raise AssertionError(f"The witness for {name} does not check.")
        times.append((wall(lambda pair=pair: ours(pair)), peer))
        remarks = [
            verdict.method,
            *["different"] * (not verdict),
            *["QCEC has no verdict"] * (expected is None),
        ]
        row = faster(f"{name} ({', '.join(remarks)})", *times[-1])
        yield (
            row
            if expected in (None, verdict.equal)
            else Row(row.name, row.ours, target="as QCEC", met=False)
        )
        damaged = _damaged(pair)
        n_shown, n_equal = n_shown + (damaged is False), n_equal + (damaged is True)
    means = map(statistics.geometric_mean, zip(*times, strict=True))
    yield faster(f"Geometric mean of the {len(times)} pairs; QCEC", *means, 3)
    is_met = 10 * n_shown >= 9 * len(firsts) and not n_equal
    counts = f"{n_shown} of {len(firsts)} shown different in 5 s, {n_equal} called equal"
    yield Row("With the middle gate removed", counts, target="≥ 9 in 10, none equal", met=is_met)


def _damaged(pair: Pair) -> bool | None:
    lines = pair[1].read_text().splitlines()
    del lines[len(lines) // 2]
    a, b, start = szx.read_diagram(pair[0]), szx.from_qasm("\n".join(lines)), time.perf_counter()
    with suppress(szx.Undecided):
        verdict = szx.compare(a, b, up_to_scalar=True, seconds=5)
        if verdict or time.perf_counter() - start < 5 and verdict.witness.check(a, b):
            return verdict.equal
    return None


def adders(n: int, folder: Path) -> Row:
    designs, pair = (
        (families.cuccaro(n), families.takahashi(n)),
        (folder / "a.qasm", folder / "b.qasm"),
    )
    for path, gates in zip(pair, designs, strict=True):
        path.write_text(qasm2.dumps(families.reversible(gates)))

    def work() -> None:
        if not zh_example.equal(*map(families.in_zh, designs)):
            raise AssertionError("The adders are equal, but the check says otherwise.")

    peer, verdict = qcec(pair)
    name = f"Two designs of a {n}-bit adder, built in ZH; QCEC" + ", with no verdict" * (
        verdict is None
    )
    return faster(name, wall(work), peer, 1)


def ansatz(n: int) -> Iterator[Row]:
    """The peer is Qiskit's Operator, which is quicker than our own dense matrix."""
    circuit = families.ansatz(n, 3)
    before, after = families.text(circuit, ["ry", "rz", "cx"]), families.text(circuit, IBM, 3)
    other = families.text(families.ansatz(n, 3).compose(families.ansatz(1, 1), [n // 2]), IBM, 3)
    for second, is_equal in (after, True), (other, False):

        def work(second: str = second, is_equal: bool = is_equal) -> None:
            if szx.compare(szx.from_qasm(before), szx.from_qasm(second), True).equal != is_equal:
                raise AssertionError("The verdict on an ansatz is wrong.")

        def dense(second: str = second) -> bool:
            legacy = qasm2.LEGACY_CUSTOM_INSTRUCTIONS
            a, b = (
                Operator(qasm2.loads(x, custom_instructions=legacy)).data for x in (before, second)
            )
            return bool(np.isclose(abs(np.vdot(a, b)), len(a)))

        name = f"An ansatz on {n} qubits, {'transpiled' if is_equal else 'changed'}; dense matrices"
        yield within(name, *in_turns(work, dense, rounds=2 if n > 8 else 5), 3)


def growth() -> Iterator[Row]:
    def pair(count: int) -> tuple[str, str]:
        """Random Clifford and T gates on 50 qubits, and the same with each written another way."""
        rng, first, second = random.Random(0), ["qreg q[50];"], ["qreg q[50];"]
        for _ in range(count):
            a, b = (f"q[{q}]" for q in rng.sample(range(50), 2))
            gate, other = rng.choice(
                [
                    (f"h {a};", f"h {a};"),
                    (f"t {a};", f"s {a}; tdg {a};"),
                    (f"cx {a}, {b};", f"h {b}; cz {a}, {b}; h {b};"),
                ]
            )
            first.append(gate)
            second.append(other)
        return "\n".join(first), "\n".join(second)

    def adder(count: int) -> tuple[str, str]:
        """A 16-bit adder again and again, before and after PyZX."""
        before = families.text(families.reversible(families.cuccaro(16)))
        parts = [x.partition("];") for x in (before, families.by_pyzx(before))]
        times = count // before.count(";")
        first, second = (head + end + body * times for head, end, body in parts)
        return first, second

    for name, family in ("random Clifford and T", pair), ("repeated adders", adder):
        works = [partial(_confirm, family(count)) for count in (100_000, 10_000)]
        yield within(f"100,000 gates against 10,000, {name}: time", *in_turns(*works, rounds=3), 15)
        yield within(
            f"100,000 gates against 10,000, {name}: memory", *map(peak_bytes, works), 15, "B"
        )


def _confirm(texts: tuple[str, str]) -> None:
    if not szx.compare(*map(szx.from_qasm, texts), up_to_scalar=True):
        raise AssertionError("The sides are equal, but the check says otherwise.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks.interference", description=__doc__)
    parser.add_argument("folder", type=Path)
    chosen = parser.parse_args().folder
    print(HEADER)
    for each in against_qcec(chosen):
        print(each, flush=True)
