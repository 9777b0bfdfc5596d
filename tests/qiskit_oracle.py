"""What a circuit of Qiskit does, by Qiskit's own matrices, and random circuits to try."""

from collections import defaultdict

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit.classical import expr
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import DensityMatrix, Operator, random_density_matrix

from szx import SZX

STANDARD = {
    name: gate
    for name, gate in get_standard_gate_name_mapping().items()
    if name not in ("measure", "reset", "delay")
}


def standard(name, rng):
    return STANDARD[name].base_class(*(rng.uniform(-8, 8) for _ in STANDARD[name].params))


def unitary(circuit):
    return Operator(circuit).reverse_qargs().data


def is_multiple(first, second):
    return np.isclose(abs(np.vdot(first, second)), len(first), rtol=0, atol=1e-8)


def value(test, bits):
    if isinstance(test, tuple):
        return value(test[0], bits) == test[1]
    if isinstance(test, ClassicalRegister):
        return sum(bits[bit] << i for i, bit in enumerate(test))
    if isinstance(test, expr.Binary):
        left, right = value(test.left, bits), value(test.right, bits)
        results = {"EQUAL": left == right, "NOT_EQUAL": left != right}
        return (results | {"LOGIC_AND": left and right, "LOGIC_OR": left or right})[test.op.name]
    if isinstance(test, expr.Unary):
        return not value(test.operand, bits)
    if isinstance(test, expr.Var):
        return value(test.var, bits)
    return test.value if isinstance(test, expr.Value) else bits[test]


def histories(whole, circuit, state, bits):
    """The unnormalised state and the bits after each sequence of outcomes."""
    cases = [(state, bits)]
    for step in circuit.data:
        operation, qubits = step.operation, [whole.find_bit(x).index for x in step.qubits]
        before, cases = cases, []
        for state, bits in before:
            if step.name == "measure":
                for outcome in 0, 1:
                    after = state.evolve(Operator(np.diag([1 - outcome, outcome])), qubits)
                    cases.append((after, bits | {step.clbits[0]: outcome}))
            elif step.name == "if_else":
                blocks = operation.blocks[not value(operation.condition, bits) :]
                cases += histories(whole, blocks[0], state, bits) if blocks else [(state, bits)]
            else:
                cases.append((state.evolve(operation, qubits), bits))
    return cases


def does_the_same(diagram, circuit):
    """Whether they agree on a generic state, for every value of the bits."""
    if diagram.theory is SZX:
        return is_multiple(diagram.to_matrix(), unitary(circuit))
    n, state = circuit.num_qubits, random_density_matrix((2,) * circuit.num_qubits, seed=1)
    sums = defaultdict(lambda: np.zeros(4**n, complex))

    def flat(matrix):
        axes = [axis for i in reversed(range(n)) for axis in (i, n + i)]
        return DensityMatrix(matrix).data.reshape((2,) * 2 * n).transpose(axes).ravel()

    for after, bits in histories(circuit, circuit, state, dict.fromkeys(circuit.clbits, 0)):
        sums[tuple(bits[bit] for bit in circuit.clbits)] += flat(after)
    expected = np.array([sums[x] for x in np.ndindex((2,) * circuit.num_clbits)]).T.ravel()
    return np.allclose(diagram.to_matrix() @ flat(state), expected, rtol=0, atol=1e-9)


def random_circuit(rng, length=6, simple=False):
    """With ``simple``, it has only the conditions of OpenQASM 2."""
    registers = ClassicalRegister(2, "c"), ClassicalRegister(1, "d")
    circuit = QuantumCircuit(QuantumRegister(2, "q"), *registers)
    names = [name for name, gate in STANDARD.items() if 0 < gate.num_qubits <= 2]

    def condition():
        register, (a, b) = rng.choice(registers), rng.sample(circuit.clbits, 2)
        number = rng.randrange(2 ** len(register))
        others = [(a, rng.random() < 0.5), expr.not_equal(register, number)]
        others += [expr.logic_and(a, expr.logic_not(b)), expr.logic_or(a, b)]
        return rng.choice([(register, number), *([] if simple else others)])

    def add(depth):
        way = rng.random()
        if way < 0.45 and depth < (1 if simple else 2):
            with circuit.if_test(condition()) as otherwise:
                for _ in range(1 if simple else rng.randint(1, 2)):
                    add(depth + 1)
            if not simple and rng.random() < 0.5:
                with otherwise:
                    add(depth + 1)
        elif (way := rng.random()) < 0.25:
            circuit.measure(rng.randrange(2), rng.randrange(3))
        elif way < 0.35:
            circuit.reset(rng.randrange(2))
        else:
            gate = standard(rng.choice(rng.choice([names, "xyz"])), rng)
            circuit.append(gate, rng.sample(range(2), gate.num_qubits))

    for bit in rng.sample(range(3), rng.randint(1, 3)):
        circuit.u(*(rng.uniform(0, 6) for _ in range(3)), qubit := rng.randrange(2))
        circuit.measure(qubit, bit)
    for _ in range(length):
        add(0)
    return circuit
