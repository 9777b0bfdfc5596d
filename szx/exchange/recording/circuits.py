"""Recording the circuit that a file describes."""

from __future__ import annotations

from collections.abc import Mapping

import sympy

from scalable_props import Diagram
from scalable_props.limits import reserve_boxes
from szx.circuits.diagrams import Note, Unitary
from szx.circuits.program import (
    CX,
    CZ,
    FLIP,
    IF_X,
    IF_Z,
    MEASURE,
    PARITIES,
    RELEASE,
    RESET,
    SWAP,
    Block,
    Gate,
    H,
    Program,
    X,
    Z,
)
from szx.circuits.turns import NONE, WHOLE, Angle, Turn, turn
from szx.exchange.recording.channels import Channel

QUARTER = sympy.Rational(1, 4)


class Circuit:
    """A circuit under construction, on numbered qubits and bits. Angles are in full turns.

    >>> circuit = Circuit(2)
    >>> circuit.cz(0, 1)
    >>> circuit.finish().to_matrix(exact=True).diagonal()
    Matrix([[1, 1, 1, -1]])
    """

    def __init__(self, n_qubits: int, n_bits: int = 0) -> None:
        reserve_boxes(n_qubits + n_bits, f"A circuit on {n_qubits} qubits")
        self.n_qubits, self.n_bits, self.is_unitary = n_qubits, n_bits, True
        self.gates: list[Gate] = []
        self.phases: list[Turn] = []
        self.notes: list[Note] = []
        self._n_scratch = 0

    def note(self, note: Note) -> None:
        """Remember a gate as the file wrote it."""
        self.notes.append(note)

    def h(self, qubit: int) -> None:
        """The Hadamard gate."""
        self.gates.append((H, qubit, 0, None))

    def cx(self, control: int, target: int) -> None:
        """The controlled NOT."""
        self.gates.append((CX, control, target, None))

    def cz(self, control: int, target: int) -> None:
        """The controlled Z."""
        self.gates.append((CZ, control, target, None))

    def swap(self, first: int, second: int) -> None:
        """A crossing of two wires."""
        self.gates.append((SWAP, first, second, None))

    def rotate(self, letter: str, turns: Angle, qubit: int) -> None:
        """The spider of kind ``"Z"`` or ``"X"`` on one wire."""
        self.gates.append((Z if letter == "Z" else X, qubit, 0, turn(turns)))

    def phase(self, turns: Angle) -> None:
        """A global phase."""
        self.phases.append(turn(turns))

    def pauli_phase(self, turns: Angle, paulis: Mapping[int, str]) -> None:
        """Put a phase on the eigenspace for -1 of a product of Paulis, given by qubit."""
        if len(paulis) == 1 and "Y" not in paulis.values():
            ((qubit, letter),) = paulis.items()
            self.rotate(letter, turns, qubit)
        elif paulis:
            self.change_basis(paulis, QUARTER)
            if len(paulis) == 1:
                self.rotate("Z", turns, *paulis)
            else:
                parity = Block(tuple(paulis), ((1 << len(paulis)) - 1,), turns=(turn(turns),))
                self.gates.append((PARITIES, 0, 0, parity))
            self.change_basis(paulis, -QUARTER)

    def change_basis(self, paulis: Mapping[int, str], way: Angle) -> None:
        """Turn these Paulis into Z if ``way`` is `QUARTER`, and back if it is minus that."""
        for qubit, letter in paulis.items():
            if letter == "X":
                self.h(qubit)
            elif letter == "Y":
                self.rotate("X", way, qubit)

    def measure(self, qubit: int, bit: int) -> None:
        """Measure Z, and keep the qubit. What the bit held is forgotten."""
        self._step(MEASURE, qubit, bit)

    def reset(self, qubit: int) -> None:
        """Discard a qubit, and put zero in its place."""
        self._step(RESET, qubit, 0)

    def flip(self, bit: int) -> None:
        """Negate a bit."""
        self._step(FLIP, 0, bit)

    def pauli_if(self, letter: str, qubit: int, bit: int) -> None:
        """``"X"``, ``"Y"`` or ``"Z"`` where a bit is 1."""
        for op in {"X": [IF_X], "Y": [IF_X, IF_Z], "Z": [IF_Z]}[letter]:
            self._step(op, qubit, bit)

    def scratch(self) -> int:
        """A new qubit that holds zero, and is no output. It must be released."""
        self._n_scratch += 1
        self.reset(qubit := self.n_qubits + self._n_scratch - 1)
        return qubit

    def release(self, qubit: int) -> None:
        """Discard a qubit that `scratch` gave."""
        self._step(RELEASE, qubit, 0)

    def _step(self, op: int, qubit: int, bit: int) -> None:
        self.is_unitary = False
        self.gates.append((op, qubit, bit, None))

    def finish(self) -> Diagram:
        """The SZX diagram of a unitary circuit, and the mixed diagram of any other."""
        if self.is_unitary:
            # Adding the symbols one at a time would take quadratic time.
            units, rests, n_floats = zip(NONE, *self.phases, strict=True)
            phase = Turn(sum(units) % WHOLE, None, sum(n_floats))
            if symbols := [rest for rest in rests if rest is not None]:
                phase += turn(sympy.Add(*symbols))
            phase = turn(phase.angle) if phase.n_floats else phase
            return Unitary(Program(self.n_qubits, self.gates, phase), self.notes)
        return Channel(self)
