"""A circuit that measures and branches does what Qiskit says, by each way of reading it."""

from qiskit import qasm2, qasm3

from szx import from_qasm, from_qiskit
from tests.qiskit_oracle import does_the_same, random_circuit

QUICK = 9


def attack(rng):
    export = rng.choice([None, qasm2.dumps, qasm3.dumps])
    circuit = random_circuit(rng, rng.randint(1, 4), simple=export is qasm2.dumps)
    diagram = from_qasm(export(circuit)) if export else from_qiskit(circuit)
    assert does_the_same(diagram, circuit), qasm3.dumps(circuit)
