"""Deciding equality, beside PyZX and Stim.

Our time includes building the diagrams from arrays or from a circuit. The peer's covers only its
check, on circuits or graphs that are ready. Each verdict is confirmed, so no side can win by
being wrong.
"""

import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
import pyzx
import stim

from benchmarks.harness import Row, amount, faster, seconds, within
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from szx import SZX, Id, cnot, equal, graph_states
from szx.exchange import from_stim

Gate = tuple[str, np.ndarray]

PYZX_NAMES = {"CX": "CNOT", "H": "HAD", "S_DAG": "S", "SQRT_X": "SX"}


def rows() -> Iterator[Row]:
    yield orderings(64, "PyZX", 1000)
    yield orderings(2048, "Stim", 5)
    yield complementation(128, "PyZX on one closed graph, its best form", pyzx_overlap, 10)
    yield complementation(4096, "Stim", stim_overlap, 2)
    yield resynthesis(40, 1500, "PyZX")
    yield resynthesis(100, 5000, "Stim")
    yield from encoders()


def confirmed(check: Callable[[], Any], repeat: int = 3) -> float:
    def work() -> None:
        if not check():
            raise AssertionError("The sides are equal, but the check says otherwise.")

    return seconds(work, repeat)


def stim_circuit(gates: list[Gate]) -> stim.Circuit:
    lines = (f"{name} {' '.join(map(str, targets.ravel().tolist()))}" for name, targets in gates)
    return stim.Circuit("\n".join(lines))


def pyzx_circuit(n: int, circuit: stim.Circuit) -> pyzx.Circuit:
    result = pyzx.Circuit(n)
    for instruction in circuit:
        for group in instruction.target_groups():
            name = PYZX_NAMES.get(instruction.name, instruction.name)
            options = {"adjoint": True} if instruction.name == "S_DAG" else {}
            result.add_gate(name, *(target.value for target in group), **options)
    return result


def same_unitary(peer: str, n: int, first: stim.Circuit, second: stim.Circuit) -> float:
    if peer == "PyZX":
        left, right = pyzx_circuit(n, first), pyzx_circuit(n, second)
        return confirmed(lambda: left.verify_equality(right), repeat=1)

    def tableau(circuit: stim.Circuit) -> stim.Tableau:
        simulator = stim.TableauSimulator()  # It keeps the inverse, which saves inverting.
        simulator.set_num_qubits(n)
        simulator.do(circuit)
        return simulator.current_inverse_tableau()

    return confirmed(lambda: tableau(first) == tableau(second))


def orderings(n: int, peer: str, times: int) -> Row:
    B, P, C = np.random.default_rng(0).integers(0, 2, (3, n, n), np.uint8)

    def steps() -> list[list[tuple[BitMatrix, int, int]]]:
        bit, phase, cross = map(BitMatrix.read, (B, P, C))
        first = [(cross.T, 2, 0), (bit, 1, 0), (phase.T, 2, 1)]
        return [first, [first[2], first[1], (cross.T + bit @ phase.T, 2, 0)]]

    def diagram(order: list[tuple[BitMatrix, int, int]]) -> Any:
        build = SZX.builder(Id(n, n, n).dom)
        wires = list(build.inputs)
        for matrix, control, target in order:
            wires[control], wires[target] = build.add(cnot(matrix), wires[control], wires[target])
        return build.finish(*wires)

    circuits = (
        stim_circuit([("CX", np.argwhere(np.asarray(x.T)) + [n * c, n * t]) for x, c, t in order])
        for order in steps()
    )
    ours = confirmed(lambda: equal(*map(diagram, steps())))
    name = f"Two orderings of a dense CPC unitary, registers of {n:,}; {peer}"
    return faster(name, ours, same_unitary(peer, 3 * n, *circuits), times)


def complementation(n: int, peer: str, check: Callable[..., float], times: int) -> Row:
    graph = np.triu(np.random.default_rng(0).integers(0, 2, (n, n), np.uint8), 1)
    graph |= graph.T
    after = graph_states.local_complement(graph, 0)
    ours = confirmed(lambda: graph_states.local_complementation(graph, 0).check(), 3 + 2000 // n)
    theirs = check(graph, after)
    return faster(f"Local complementation on a random graph of {n:,}; {peer}", ours, theirs, times)


def preparation(graph: np.ndarray, turned: bool) -> stim.Circuit:
    """The graph state from all zeros, and then perhaps the quarter turns around vertex 0."""
    turns = [("SQRT_X", np.array([0])), ("S_DAG", np.flatnonzero(graph[0]))]
    edges = [("H", np.arange(len(graph))), ("CZ", np.argwhere(np.triu(graph)))]
    return stim_circuit(edges + turns * turned)


def stim_overlap(graph: np.ndarray, after: np.ndarray) -> float:
    """Prepare one state, undo the other, and see that every qubit is zero."""
    circuit = preparation(graph, True) + preparation(after, False).inverse()

    def check() -> bool:
        simulator = stim.TableauSimulator()
        simulator.do(circuit)
        return all(simulator.peek_z(qubit) == 1 for qubit in range(len(graph)))

    return confirmed(check)


def pyzx_overlap(graph: np.ndarray, after: np.ndarray) -> float:
    """Reduce the inner product of the two states, drawn with one spider for each vertex."""
    n, g = len(graph), pyzx.Graph()
    ket, bra = ([g.add_vertex(pyzx.VertexType.Z) for _ in range(n)] for _ in range(2))
    for spiders, edges in (ket, graph), (bra, after):
        for u, v in np.argwhere(np.triu(edges)).tolist():
            g.add_edge((spiders[u], spiders[v]), pyzx.EdgeType.HADAMARD)
            g.scalar.add_power(1)
    turn = g.add_vertex(pyzx.VertexType.X, phase=Fraction(1, 2))
    g.add_edges([(ket[0], turn), (turn, bra[0]), *zip(ket[1:], bra[1:], strict=True)])
    for v in np.flatnonzero(graph[0]).tolist():
        g.set_phase(ket[v], Fraction(3, 2))
    g.scalar.add_power(-2 * n)
    copies = [g.clone() for _ in range(3)]

    def check() -> bool:
        pyzx.full_reduce(closed := copies.pop())
        return closed.num_vertices() == 0 and np.isclose(closed.scalar.to_number(), 1)

    return confirmed(check)


def resynthesis(n: int, n_gates: int, peer: str) -> Row:
    rng = np.random.default_rng(0)
    names = rng.choice(["H", "S", "CX"], n_gates)
    circuit = stim_circuit([(x, rng.choice(n, 1 + (x == "CX"), replace=False)) for x in names])
    rebuilt = circuit.to_tableau().to_circuit()
    ours = confirmed(lambda: equal(from_stim(circuit), from_stim(rebuilt), up_to_scalar=True))
    name = f"A random circuit of {n} qubits and {n_gates:,} gates against its resynthesis; {peer}"
    theirs = same_unitary(peer, n, circuit, rebuilt)
    return within(name, ours, theirs, 150) if peer == "Stim" else faster(name, ours, theirs, 30)


_VERIFY = """
import json, sys, time
import numpy as np
from szx.codes import hypergraph_product

n, rng = int(sys.argv[1]), np.random.default_rng(0)
checks = np.zeros((3 * n // 4, n), np.uint8)
for column in checks.T:
    column[rng.choice(len(column), 3, replace=False)] = 1
start = time.process_time()
code = hypergraph_product(checks)
assert code.verify()
status = open("/proc/self/status").read().split()
peak = int(status[status.index("VmHWM:") + 1]) * 1024
print(json.dumps([code.n, time.process_time() - start, peak]))
"""


def encoders() -> Iterator[Row]:
    """Each in a process of its own, whose whole peak memory is counted."""
    run = partial(subprocess.run, check=True, capture_output=True)
    for side in 26, 40, 56, 80, 112:
        n, time, peak = json.loads(run([sys.executable, "-c", _VERIFY, str(side)]).stdout)
        target = ("≤ 2 GiB", peak <= 2 * 2**30) if n == 10_000 else ("", None)
        name = f"Build and verify a hypergraph product on {n:,} qubits"
        yield Row(name, f"{amount(time)}, {amount(peak, 'B')}", "", "", *target)
