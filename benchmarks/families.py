"""Families of circuits, as Qiskit circuits, and what the peers make of them."""

import math
import random

import pyzx
from qiskit import QuantumCircuit, qasm2, transpile

import zh_example
from scalable_props import Diagram

CLIFFORD_T = ["h", "x", "z", "s", "sdg", "t", "tdg", "cx"]

Toffolis = list[tuple[int, ...]]
"""Each gate is its controls, and then its target."""


def cuccaro(n: int) -> Toffolis:
    """``b += a`` on the wires ``c, a, b, z``, with the carry in on ``c`` and out on ``z``."""
    a, b, gates = range(1, n + 1), range(n + 1, 2 * n + 1), Toffolis()
    for c, x, y in zip([0, *a], a, b, strict=False):
        gates += [(x, y), (x, c), (c, y, x)]
    gates.append((a[-1], 2 * n + 1))
    for c, x, y in reversed(list(zip([0, *a], a, b, strict=False))):
        gates += [(c, y, x), (x, c), (c, y)]
    return gates


def takahashi(n: int) -> Toffolis:
    """The same sum by another design, whose carries ripple through the sums of neighbours."""
    a, b = [*range(1, n + 1), 2 * n + 1], range(n + 1, 2 * n + 1)
    chain = [0, *a]  # Wire chain[i + 1] comes to hold the carry into bit i, plus a[i].
    gates: Toffolis = [(a[i], b[i]) for i in range(n)]
    gates += [(a[i], a[i + 1]) for i in reversed(range(n))]
    gates.append((0, a[0]))
    gates += [(b[i], chain[i + 1], a[i + 1]) for i in range(n)]
    for i in reversed(range(n)):
        gates.append((a[i], b[i]))
        gates.append((b[i - 1], a[i - 1], a[i]) if i else (0, a[0]))
    gates += [(a[i], a[i + 1]) for i in range(n - 1)]
    return gates + [(a[i], b[i]) for i in range(n)]


def multiplier(n: int) -> Toffolis:
    """``c += a b`` for polynomials over GF(2), modulo ``x^n + x + 1``."""
    gates = Toffolis()
    for i in range(n):
        for j in range(n):
            places = [i + j] if i + j < n else [i + j - n, i + j - n + 1]
            gates += [(i, n + j, 2 * n + k) for k in places]
    return gates


def ladder(n: int) -> Toffolis:
    """A NOT with ``n`` controls, from Toffolis on borrowed wires."""
    spare = [*range(n, 2 * n - 2), 2 * n - 2]
    steps = [(i + 2, spare[i], spare[i + 1]) for i in range(n - 2)]
    there = [*steps[::-1], (0, 1, spare[0]), *steps]
    return there + there[1:-1]


def reversible(gates: Toffolis) -> QuantumCircuit:
    circuit = QuantumCircuit(1 + max(map(max, gates)))
    for gate in gates:
        (circuit.x, circuit.cx, circuit.ccx)[len(gate) - 1](*gate)
    return circuit


def in_zh(gates: Toffolis) -> Diagram:
    cnot = zh_example.Z(1, 2) @ zh_example.Id(1) >> zh_example.Id(1) @ zh_example.X(2, 1)
    boxes = zh_example.Not(), cnot, zh_example.toffoli()
    build = zh_example.ZH.builder(zh_example.Id(*[1] * (1 + max(map(max, gates)))).dom)
    wires = list(build.inputs)
    for gate in gates:
        for q, wire in zip(
            gate, build.add(boxes[len(gate) - 1], *(wires[q] for q in gate)), strict=True
        ):
            wires[q] = wire
    return build.finish(*wires)


def fourier_adder(n: int) -> QuantumCircuit:
    """Draper's adder, without its rotations below ``pi / 2^12``."""
    transform, circuit = QuantumCircuit(2 * n), QuantumCircuit(2 * n)
    for i in reversed(range(n)):
        transform.h(n + i)
        for j in range(max(0, i - 12), i):
            transform.cp(math.pi / 2 ** (i - j), n + j, n + i)
        for j in range(max(0, i - 12), i + 1):
            circuit.cp(math.pi / 2 ** (i - j), j, n + i)
    return transform.compose(circuit).compose(transform.inverse())


def ansatz(n: int, layers: int, seed: int = 0) -> QuantumCircuit:
    """Layers of rotations by random angles, and a chain of CNOTs."""
    rng, circuit = random.Random(seed), QuantumCircuit(n)
    for _ in range(layers):
        for q in range(n):
            circuit.ry(rng.uniform(-3, 3), q)
            circuit.rz(rng.uniform(-3, 3), q)
        for q in range(n - 1):
            circuit.cx(q, q + 1)
    return circuit


def text(circuit: QuantumCircuit, basis: list[str] | None = None, level: int = 0) -> str:
    """OpenQASM, after Qiskit has transpiled the circuit."""
    return qasm2.dumps(
        transpile(
            circuit, basis_gates=basis or CLIFFORD_T, optimization_level=level, seed_transpiler=0
        )
    )


def by_pyzx(source: str) -> str:
    """OpenQASM, after PyZX has merged its phases and cancelled gates."""
    graph = pyzx.teleport_reduce(pyzx.Circuit.from_qasm(source).to_graph())
    return pyzx.basic_optimization(pyzx.Circuit.from_graph(graph).split_phase_gates()).to_qasm()
