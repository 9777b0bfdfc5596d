"""Reading circuits takes time and memory in proportion to their length."""

import random
from collections.abc import Callable, Iterator
from functools import partial

from qiskit import QuantumCircuit, qasm2

from benchmarks.harness import Row, faster, in_turns, peak_bytes, within
from szx import from_qasm, from_qc, from_qiskit

WIDTH = 50
VERSION_2 = f'OPENQASM 2.0; include "qelib1.inc"; qreg q[{WIDTH}]; creg c[{WIDTH}]; creg d[1];\n'
VERSION_3 = f'OPENQASM 3.0; include "stdgates.inc"; qubit[{WIDTH}] q; bit[{WIDTH}] c;\n'
CLIFFORD_T = ["h q[{0}];", "t q[{0}];", "cx q[{0}], q[{1}];"]
ANGLES = ["rz({x}*pi) q[{0}];", "u3({x}, -{x}, 1{x}) q[{0}];", "cx q[{0}], q[{1}];"]
FEEDBACK = ["measure q[{0}] -> d[0];", "if (d == 1) x q[{0}];", "reset q[{0}];", *CLIFFORD_T]
MODIFIERS = ["negctrl @ inv @ s q[{0}], q[{1}];", "c[{0}] = measure q[{0}];", "if (c[{0}]) h q[0];"]
QC = ["H {0}", "T* {0}", "tof {0} {1}", "Z {0} {1} {2}"]


def lines(patterns: list[str], count: int) -> str:
    rng = random.Random(count)
    return "\n".join(
        rng.choice(patterns).format(*rng.sample(range(WIDTH), 3), x=rng.random())
        for _ in range(count)
    )


def qasm(header: str, patterns: list[str], count: int) -> Callable[[], object]:
    return partial(from_qasm, header + lines(patterns, count))


def qc(count: int) -> Callable[[], object]:
    names = " ".join(map(str, range(WIDTH)))
    return partial(from_qc, f".v {names}\nBEGIN\n{lines(QC, count)}\nEND")


def qiskit(count: int) -> Callable[[], object]:
    return partial(from_qiskit, QuantumCircuit.from_qasm_str(VERSION_2 + lines(ANGLES, count)))


def rows() -> Iterator[Row]:
    readers: dict[str, Callable[[int], Callable[[], object]]] = {
        "OpenQASM 2, Clifford and T": partial(qasm, VERSION_2, CLIFFORD_T),
        "OpenQASM 2, new angles": partial(qasm, VERSION_2, ANGLES),
        "OpenQASM 2, feedback": partial(qasm, VERSION_2, FEEDBACK),
        "OpenQASM 3, modifiers and conditions": partial(qasm, VERSION_3, MODIFIERS),
        ".qc": qc,
        "Qiskit": qiskit,
    }
    for name, reader in readers.items():
        works = reader(100_000), reader(10_000)
        yield within(f"100,000 gates against 10,000: {name}", *in_turns(*works, rounds=3), 15)
        yield within(f"The same in memory: {name}", *map(peak_bytes, works), 15, "B")
    text = VERSION_2 + lines(CLIFFORD_T, 100_000)
    times = in_turns(partial(from_qasm, text), partial(qasm2.loads, text), rounds=3)
    yield faster("100,000 Clifford and T gates, against Qiskit's parser", *times)
