"""A random Stim circuit has the channel that projectors give, and the detectors that Stim finds."""

import numpy as np
import stim

from szx.exchange import check_detectors, compare_circuits, from_stim

QUICK = 25
GATES = [x for x in stim.gate_data().values() if x.is_unitary and not x.name.startswith("SPP")]


def product(rng, n):
    while True:
        factors = [f"{rng.choice('XYZ')}{rng.randrange(n)}" for _ in range(rng.randint(1, 4))]
        if stim.PauliString("*".join(factors)).sign.real:
            return "*".join(rng.choice(["", "", "!"]) + x for x in factors)


def instruction(rng, n, n_bits):
    a, b = rng.sample(range(n), 2)
    sign, other, letter = rng.choice(["", "!"]), rng.choice(["", "!"]), rng.choice("XYZ")
    gate = rng.choice(GATES)
    choices = [f"{gate.name} {a} {b}"] * 3 + [
        f"{rng.choice(['H', 'S', 'CX', 'CZ', 'SWAP'])} {a} {b}",
        f"{rng.choice(['SPP', 'SPP_DAG', 'MPP'])} {product(rng, n)}",
        f"{rng.choice(['M', 'MR'])}{letter} {sign}{a}",
        rng.choice([f"M{letter * 2} {sign}{a} {other}{b}", f"MPAD {a % 2}"]),
        f"R{letter} {a}",
    ]
    if n_bits:
        bit = f"rec[-{rng.randint(1, n_bits)}]"
        choices.append(rng.choice([f"C{letter} {bit} {a}", f"{letter}CZ {a} {bit}"]))
    return rng.choice(choices)


def circuit_of(rng, n, length):
    circuit = stim.Circuit(f"I {n - 1}")
    for _ in range(length):
        circuit += stim.Circuit(instruction(rng, n, circuit.num_measurements))
    return circuit


def pauli(n, factors):
    matrix = np.eye(2**n)
    for letter, qubit in factors:
        word = "_" * qubit + letter + "_" * (n - qubit - 1)
        matrix = matrix @ stim.PauliString(word).to_unitary_matrix(endian="big")
    return matrix


def branches(line, group, n, bits):
    """The Kraus operators of one gate, each with the bits after it."""
    name, one = line.name, np.eye(2**n)
    if name == "MPAD":
        return [(one, (*bits, group[0].value))]
    if records := [x for x in group if x.is_measurement_record_target]:
        (qubit,) = [x.value for x in group if x.is_qubit_target]
        letter = name.replace("CZ", "").replace("C", "") or "Z"
        return [(pauli(n, [(letter, qubit)]) if bits[records[0].value] else one, bits)]
    if stim.gate_data(name).is_unitary:
        alone = stim.Circuit(f"I {n - 1}\n{line}")
        return [(alone.to_tableau().to_unitary_matrix(endian="big"), bits)]
    letter = name.lstrip("MR")[:1] or "Z"
    observed = pauli(n, [(x.pauli_type if name == "MPP" else letter, x.value) for x in group])
    is_inverted = sum(x.is_inverted_result_target for x in group) % 2
    back = pauli(n, [("Z" if letter == "X" else "X", group[0].value)]) if "R" in name else one
    return [
        (
            (back if x else one) @ (one + (-1) ** x * observed) / 2,
            (*bits, x ^ is_inverted) if "M" in name else bits,
        )
        for x in (0, 1)
    ]


def superoperator(circuit):
    n, m = circuit.num_qubits, circuit.num_measurements
    maps = {(): np.eye(4**n)}
    for line in circuit:
        is_whole = stim.gate_data(line.name).is_unitary and "rec" not in str(line)
        for group in [[]] if is_whole else line.target_groups():
            part = line if is_whole or "rec" not in str(line) else None
            if part is None:
                part = stim.CircuitInstruction(line.name, group)
            before, maps = maps, {}
            for bits, matrix in before.items():
                for kraus, after in branches(part, group, n, bits):
                    maps[after] = maps.get(after, 0) + np.kron(kraus, kraus.conj()) @ matrix
    result = np.zeros((4**n, *[2] * m, 4**n), complex)
    for bits, matrix in maps.items():
        result[:, *bits] = matrix
    order = [x for qubit in range(n) for x in (qubit, n + qubit)]  # Each ket beside its bra.
    axes = [*order, 2 * n, *(2 * n + 1 + x for x in order)]
    return result.reshape(*[2] * 2 * n, 2**m, *[2] * 2 * n).transpose(axes).reshape(-1, 4**n)


def attack(rng):
    small = circuit_of(rng, 2, 6) + stim.Circuit("M 0" if rng.random() < 0.5 else "MPAD 0")
    assert np.allclose(from_stim(small).to_matrix(), superoperator(small), atol=1e-5), small
    other = small.copy()
    other.insert(rng.randrange(len(small) + 1), stim.Circuit(rng.choice(["Z 0", "S 1", "X 1"])))
    is_same = np.allclose(superoperator(small), superoperator(other), atol=1e-5)
    assert compare_circuits(from_stim(small), from_stim(other)).equal == is_same, (small, other)

    circuit = circuit_of(rng, 3, 25) + stim.Circuit("M 0 1 2")
    count = circuit.num_measurements
    parities = [rng.choices(range(count), k=rng.randint(0, 3)) for _ in range(30)]
    for parity in parities:
        circuit.append("DETECTOR", [stim.target_rec(x - count) for x in parity])
    shots = circuit.compile_sampler(seed=0).sample(128)
    seen = [set(shots[:, parity].sum(1) % 2) for parity in parities]
    expected = tuple(x.pop() if len(x) == 1 else None for x in seen)
    assert check_detectors(circuit).detectors == expected, circuit
