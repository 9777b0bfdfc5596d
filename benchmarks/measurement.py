"""Circuits that measure: Stim's rotated surface code memory, beside Stim's own checks.

Our time includes reading both circuits from their text. Each comparison runs in a process of its
own, whose whole peak memory is counted.
"""

import json
import subprocess
import sys
from collections.abc import Iterator

import numpy as np
import stim

from benchmarks.harness import Row, amount, faster, in_turns, seconds, within
from szx import compare
from szx.exchange import check_detectors, from_stim

DISTANCE = ROUNDS = 11
PAIRS = {"equal": "its decomposed form", "different": "one CNOT layer reversed"}


def rows() -> Iterator[Row]:
    title = f"Surface code of distance {DISTANCE}"
    for verdict, change in PAIRS.items():
        (short, low), (long, high) = (apart(n, verdict) for n in (ROUNDS, 10 * ROUNDS))
        name = f"{title}, {ROUNDS} rounds, against {change}: {verdict}; Stim's flows"
        yield faster(name, short, by_flows(*pair(ROUNDS, verdict), verdict))
        yield within("The same with ten times the rounds", long, short, 30)
        peaks = f"{amount(low, 'B')}, {amount(high, 'B')}"
        yield Row("Peak memory of those two", peaks, "", "", "≤ 2 GiB", max(low, high) <= 2**31)
    circuit = memory(ROUNDS).flattened()
    assert check_detectors(circuit)
    ours, theirs = in_turns(lambda: check_detectors(circuit), circuit.detector_error_model)
    yield faster(f"{title}: its detectors are deterministic; Stim's error model", ours, theirs)
    yield from reading()


def memory(rounds: int) -> stim.Circuit:
    return stim.Circuit.generated("surface_code:rotated_memory_z", distance=DISTANCE, rounds=rounds)


def pair(rounds: int, verdict: str) -> tuple[stim.Circuit, stim.Circuit]:
    circuit = memory(rounds)
    if verdict == "equal":
        return circuit, circuit.decomposed()
    flat = circuit.flattened()
    layers = [i for i, instruction in enumerate(flat) if instruction.name == "CX"]
    middle = layers[len(layers) // 2]
    flat.insert(middle, stim.CircuitInstruction("CX", flat.pop(middle).targets_copy()[::-1]))
    return circuit, flat


def by_flows(first: stim.Circuit, second: stim.Circuit, verdict: str) -> float:
    """Two stabiliser circuits are one channel when they have the same flows.

    Stim checks signed flows by sampling, which is tens of times slower than either way here.
    """

    def check() -> None:
        flows = first.flow_generators()
        is_equal = second.has_all_flows(flows, unsigned=True) and flows == second.flow_generators()
        assert is_equal == (verdict == "equal")

    return seconds(check)


def apart(rounds: int, verdict: str) -> list[float]:
    command = [sys.executable, "-m", "benchmarks.measurement", str(rounds), verdict]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def time_and_peak(rounds: int, verdict: str) -> tuple[float, int]:
    texts = list(map(str, pair(rounds, verdict)))

    def check() -> None:
        assert compare(*map(from_stim, texts)).equal == (verdict == "equal")

    taken = seconds(check, repeat=2)
    with open("/proc/self/status") as file:
        status = file.read().split()
    return taken, int(status[status.index("VmHWM:") + 1]) * 1024


def reading() -> Iterator[Row]:
    rng, count = np.random.default_rng(0), 20_000
    names = rng.choice(["H", "S", "CX"], count)
    targets = (rng.choice(100, 1 + (name == "CX"), replace=False) for name in names)
    text = "".join(f"{x} {' '.join(map(str, y))}\n" for x, y in zip(names, targets, strict=True))
    short, long = in_turns(lambda: from_stim(text), lambda: from_stim(10 * text))
    each = short / count
    yield Row("Reading an H, S or CX", amount(each), "", "", "≤ 1.5 µs", each <= 1.5e-6)
    yield within(f"Reading {10 * count:,} gates against {count:,}", long, short, 15)


if __name__ == "__main__":
    print(json.dumps(time_and_peak(int(sys.argv[1]), sys.argv[2])))
