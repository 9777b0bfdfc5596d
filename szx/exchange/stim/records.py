"""A circuit with Stim's record of measurements, and the parities that are declared on it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

import sympy

from scalable_props import BadInput
from szx.circuits.diagrams import Note
from szx.circuits.program import Z
from szx.circuits.turns import Turn, turn
from szx.exchange.recording.circuits import QUARTER, Circuit


class Experiment(Circuit):
    """Measurement ``i`` writes bit ``i``. ``detectors`` and ``observables`` list their bits.

    ``terms`` are the Pauli targets of observables: the number of gates before each, its
    observable, and its text. ``spans`` has the start and end, among the gates, of each measurement
    that takes more than one.
    """

    def __init__(self, n_qubits: int, n_bits: int, n_observables: int) -> None:
        super().__init__(n_qubits, n_bits)
        self.is_unitary, self.n_written, self.n_observables = not n_bits, 0, n_observables
        self.detectors: list[list[int]] = []
        self.observables: defaultdict[int, list[int]] = defaultdict(list)
        self.terms: list[tuple[int, int, str]] = []
        self.spans: dict[int, int] = {}
        self.sweeps: set[sympy.Symbol] = set()

    def record(
        self, name: str, paulis: Mapping[int, str], is_negated: bool, reset: bool = False
    ) -> None:
        """Measure a product of Paulis into the next bit, and learn nothing else of its qubits."""
        start, bit, qubits = len(self.gates), self.n_written, tuple(paulis)
        self.n_written += 1
        if qubits:
            self.change_basis(paulis, QUARTER)
            self._add_up(qubits)
            self.measure(qubits[0], bit)
            if reset:
                self.reset(qubits[0])
            self._add_up(qubits)
            self.change_basis(paulis, _BACK)
        if is_negated:
            self.flip(bit)
        if len(self.gates) > start + 1 and not reset:
            self.spans[start] = len(self.gates)
        self.note(Note(name, qubits, bits=(bit,)))

    def _add_up(self, qubits: Sequence[int]) -> None:
        for qubit in qubits[1:]:
            self.cx(qubit, qubits[0])

    def prepare(self, name: str, letter: str, qubit: int) -> None:
        """Reset a qubit to the state in which a Pauli is 1."""
        self.reset(qubit)
        self.change_basis({qubit: letter}, _BACK)
        self.note(Note(name, (qubit,)))

    def feed_back(self, letter: str, qubit: int, offset: int) -> None:
        """A Pauli where ``rec[offset]`` is 1."""
        (bit,) = self.bits([offset])
        self.pauli_if(letter, qubit, bit)
        self.note(Note(letter, (qubit,), condition=((bit, 1),)))

    def sweep(self, letter: str, qubit: int, index: int) -> None:
        """A Pauli where ``sweep[index]`` is 1."""
        self.sweeps.add(bit := sympy.Symbol(f"sweep{index}", integer=True))
        self.pauli_phase(bit / 2, {qubit: letter})
        self.note(Note(f"{letter}^{bit}", (qubit,)))

    def with_controls(self, sweeps: Sequence[sympy.Symbol]) -> Circuit:
        """The circuit with one more qubit for each of these sweep bits, which it resets at last."""
        wide = Circuit(self.n_qubits + len(sweeps), self.n_bits)
        controls = {turn(bit / 2): qubit for qubit, bit in enumerate(sweeps, self.n_qubits)}
        for gate in self.gates:
            op, qubit, _, angle = gate
            if isinstance(angle, Turn) and angle in controls:
                (wide.cz if op == Z else wide.cx)(controls[angle], qubit)
            else:
                wide.gates.append(gate)
        for qubit in controls.values():
            wide.reset(qubit)
        return wide

    def detect(self, offsets: Sequence[int]) -> None:
        """Declare a detector."""
        self.detectors.append(self.bits(offsets))

    def include(self, index: int, offsets: Sequence[int], paulis: Sequence[str]) -> None:
        """Add bits and Paulis to an observable."""
        self.observables[index] += self.bits(offsets)
        self.terms += [(len(self.gates), index, pauli) for pauli in paulis]

    def bits(self, offsets: Sequence[int]) -> list[int]:
        """The bit that each ``rec[offset]`` is, at this point of the circuit."""
        for offset in offsets:
            if not -self.n_written <= offset < 0:
                raise BadInput(
                    f"rec[-{-offset}] names no measurement: at that point the record holds "
                    f"{self.n_written}, and the last is rec[-1]."
                )
        return [self.n_written + offset for offset in offsets]


_BACK = -QUARTER
