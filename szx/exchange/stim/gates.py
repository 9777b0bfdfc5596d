"""Stim's unitary gates, each with the global phase of its matrix in ``stim.gate_data``."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial

import sympy

from scalable_props.errors import BadInput
from szx.circuits.diagrams import Note
from szx.circuits.turns import Angle
from szx.exchange.recording.circuits import QUARTER, Circuit
from szx.exchange.sources import brief

Gate = Callable[..., None]
"""Takes a circuit and then the qubits."""

Step = tuple[Callable[..., object], tuple[object, ...]]
"""A gate with what it takes after the circuit."""

SPIDERS = {
    "S": ("Z", 1),
    "Z": ("Z", 2),
    "S_DAG": ("Z", 3),
    "SQRT_X": ("X", 1),
    "X": ("X", 2),
    "SQRT_X_DAG": ("X", 3),
}
"""The gates that are one spider, with its angle in quarter turns."""

WORDS = {
    "C_NXYZ": ("SQRT_X S_DAG", 0),
    "C_NZYX": ("S_DAG SQRT_X", 0),
    "C_XNYZ": ("H SQRT_X", 1),
    "C_XYNZ": ("SQRT_X_DAG S", 0),
    "C_XYZ": ("H SQRT_X_DAG", -1),
    "C_ZNYX": ("H S_DAG", -1),
    "C_ZYNX": ("S SQRT_X_DAG", 0),
    "C_ZYX": ("H S", 1),
    "H_NXY": ("S X", -1),
    "H_NXZ": ("H Z X", 0),
    "H_NYZ": ("Z SQRT_X", 3),
    "H_XY": ("S_DAG X", 1),
    "H_YZ": ("Z SQRT_X_DAG", 1),
    "I": ("", 0),
    "SQRT_Y": ("H X", 1),
    "SQRT_Y_DAG": ("H Z", -1),
    "Y": ("Z X", 2),
}
"""The other gates on one qubit: those to apply in order, and a global phase in eighths."""


def _word(word: str, eighths: int) -> Gate:
    spiders = [SPIDERS.get(name) for name in word.split()]
    steps = [x and (x[0], x[1] * QUARTER) for x in spiders]
    turns = sympy.Rational(eighths, 8)

    def gate(circuit: Circuit, qubit: int) -> None:
        for step in steps:
            if step:
                circuit.rotate(*step, qubit)
            else:
                circuit.h(qubit)
        if eighths:
            circuit.phase(turns)

    return gate


def _controlled(letters: str, circuit: Circuit, a: int, b: int) -> None:
    """Minus one where both Paulis are -1."""
    paulis = dict(zip((a, b), letters, strict=True))
    circuit.change_basis(paulis, QUARTER)
    circuit.cz(a, b)
    circuit.change_basis(paulis, -QUARTER)


def _root(letter: str, sign: int, circuit: Circuit, a: int, b: int) -> None:
    circuit.pauli_phase(sign * QUARTER, {a: letter, b: letter})


def _then_swap(gate: Gate, circuit: Circuit, a: int, b: int) -> None:
    gate(circuit, a, b)
    circuit.swap(a, b)


@cache
def gates() -> dict[str, tuple[int, Gate]]:
    """Each gate but ``SPP`` and ``SPP_DAG``, with its number of qubits."""
    words = WORDS | {name: (name, 0) for name in ("H", *SPIDERS)}
    pairs: dict[str, Gate] = {
        "II": lambda circuit, a, b: None,
        "CX": Circuit.cx,
        "CY": partial(_controlled, "ZY"),
        "CZ": Circuit.cz,
        "SWAP": Circuit.swap,
    }
    pairs |= {f"{p}C{q}": partial(_controlled, p + q) for p in "XY" for q in "XYZ"}
    pairs["XCZ"] = lambda circuit, a, b: circuit.cx(b, a)
    for suffix, sign in ("", 1), ("_DAG", -1):
        pairs |= {f"SQRT_{p}{p}{suffix}": partial(_root, p, sign) for p in "XYZ"}
        pairs[f"ISWAP{suffix}"] = partial(_then_swap, pairs[f"SQRT_ZZ{suffix}"])
    for name, first in ("CXSWAP", "CX"), ("CZSWAP", "CZ"), ("SWAPCX", "XCZ"):
        pairs[name] = partial(_then_swap, pairs[first])
    singles = {name: (1, _word(*word)) for name, word in words.items()}
    return singles | {name: (2, gate) for name, gate in pairs.items()}


def pauli_product(product: str) -> tuple[dict[int, str], bool]:
    """The Pauli on each qubit of a product, and whether its sign is minus.

    >>> pauli_product("!X0*Y2*Z3*Z3")
    ({0: 'X', 2: 'Y'}, True)
    """
    paulis: dict[int, str] = {}
    power_of_i = 2 * product.count("!")
    for factor in product.replace("!", "").split("*"):
        letter, qubit = factor[0], int(factor[1:])
        before = paulis.pop(qubit, None)
        if before is None:
            paulis[qubit] = letter
        elif before != letter:
            (paulis[qubit],) = set("XYZ") - {before, letter}
            power_of_i += 1 if before + letter in "XYZX" else -1
    if power_of_i % 2:
        raise BadInput(
            f"MPP and SPP need a Hermitian product, but {brief(product)} is anti-Hermitian."
        )
    return paulis, power_of_i % 4 == 2


def noted(note: Note) -> Step:
    """The step that notes a gate. One on no qubit and no bit has no place in a picture."""
    return Circuit.note if note.qubits or note.bits else lambda *_: None, (note,)


def spelt(name: str, product: str) -> tuple[str, tuple[int, ...]]:
    """The name and the qubits under which a gate on a product is noted.

    >>> spelt("MPP", "!X0*Y2")
    ('MPP -XY', (0, 2))
    """
    paulis, is_negated = pauli_product(product)
    return f"{name} {'-' * is_negated}{''.join(paulis.values()) or 'I'}", tuple(paulis)


def pauli_phase(product: str, turns: Angle) -> Gate:
    """A phase where a product such as ``!X0*Y2`` is -1. For ``SPP``, it is a quarter turn."""
    paulis, is_negated = pauli_product(product)

    def gate(circuit: Circuit) -> None:
        circuit.pauli_phase(-turns if is_negated else turns, paulis)
        if is_negated:
            circuit.phase(turns)

    return gate
