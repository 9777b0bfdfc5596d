"""Syndrome circuits of random codes, often damaged, against the flows that Stim finds."""

import numpy as np
import pytest

from szx import from_stim
from szx.codes import CPCCode, hypergraph_product

QUICK = 20

_SLIPS = "H {}", "S {}", "X {}", "Z {}", "M {}", "R {}", "CX {} {}", "CZ {} {}", "SWAP {} {}"


def random_code(rng):
    def bits(height, width):
        return [[rng.randrange(2) for _ in range(width)] for _ in range(height)]

    if rng.random() < 0.3:
        return CPCCode(bits(2, 2), bits(2, 2), bits(2, 2), rng.choice(["product", "parity"]))
    return hypergraph_product(*(bits(rng.randint(1, 2), rng.randint(2, 3)) for _ in range(2)))


def measuring(rng, check, data, ancillas):
    """The lines that measure a Pauli string in one of four ways, and how many bits they write."""
    letter, (a, b) = "X" if "X" in check else "Z", rng.sample(ancillas, 2)
    qubits = [data[i] for i, x in enumerate(check) if x != "I"]
    match rng.randrange(4) if qubits else 0:
        case 0:
            return [f"RX {a}", *(f"C{letter} {a} {q}" for q in qubits), f"MX {a}"], 1
        case 1:
            gate = {"X": "XCX", "Z": "CX"}[letter]
            return [f"R {a}", *(f"{gate} {q} {a}" for q in qubits), f"MR {a}"], 1
        case 2:
            return ["MPP " + "*".join(f"{letter}{q}" for q in qubits)], 1
    gates = (f"C{letter} {rng.choice([a, b])} {q}" for q in qubits)
    return [f"RX {a}", f"R {b}", f"CX {a} {b}", *gates, f"MX {a} {b}"], 2


def attack(rng):
    stim, code = pytest.importorskip("stim"), random_code(rng)
    wires, checks = rng.sample(range(code.n + 3), code.n + 3), code.stabilisers
    data, ancillas = wires[: code.n], wires[code.n :]
    lines, bits, count = [f"I {code.n + 2}"], [None] * len(checks), 0
    for i in rng.sample(range(len(checks)), len(checks) - (rng.random() < 0.2)):
        more, written = measuring(rng, checks[i], data, ancillas)
        lines, bits[i], count = lines + more, list(range(count, count + written)), count + written
    for _ in range(rng.choice([0, 1, 1, 2])):
        at = rng.randrange(1, len(lines))
        if rng.random() < 0.3 and not lines[at].startswith("M"):
            lines[at] = "TICK"
        else:
            slip = rng.choice(_SLIPS).format(*rng.sample(wires, 2))
            lines.insert(len(lines) if slip.startswith("M") else at, slip)
    text = "\n".join(lines)
    found = code.verify_syndrome_circuit(from_stim(text), data, bits)
    circuit = stim.Circuit(f"R {' '.join(map(str, ancillas))}\n{text}")

    def pauli(letter, row):
        string = stim.PauliString(len(wires))
        for i in np.flatnonzero(row):
            string[data[i]] = letter
        return string

    def named(name, *matrices):
        rows = ((x, *y) for x, z in zip("XZ", matrices, strict=True) for y in enumerate(z))
        return {name.format(letter, i): pauli(letter, row) for letter, i, row in rows}

    def changed(operators):
        return [
            x for x, p in operators.items() if not circuit.has_flow(stim.Flow(input=p, output=p))
        ]

    stabilisers = named("{} check {}", code.hx, code.hz)
    wrong = [
        name
        for (name, p), parity in zip(stabilisers.items(), bits, strict=True)
        if parity and not circuit.has_flow(stim.Flow(input=p, measurements=parity))
    ]
    disturbed = changed(named("logical {} {}", code.logical_x, code.logical_z))
    assert (found.wrong, found.changed, found.disturbed) == (wrong, changed(stabilisers), disturbed)
    assert bool(found) == (not wrong + found.changed + disturbed) and str(found)
