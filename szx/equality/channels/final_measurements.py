"""A circuit that only measures at the end, as a unitary and those measurements."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import sympy

from scalable_props import BadInput, Diagram
from szx.calculus import SZX
from szx.circuits.diagrams import Unitary
from szx.circuits.program import CX, CZ, SWAP, Block, Gate, Program, X, Z, undone
from szx.circuits.turns import turn
from szx.exchange.recording.circuits import FLIP, MEASURE, RESET, Circuit
from szx.exchange.stim.records import Experiment


class Split(NamedTuple):
    """A ``unitary``, and then the gates of the ``measurements``, which write to ``n_bits``."""

    unitary: Diagram
    measurements: Sequence[Gate] = ()
    n_bits: int = 0

    @property
    def program(self) -> Program:
        """The gates of the unitary, which must have come from a circuit."""
        assert isinstance(self.unitary, Unitary)
        return self.unitary.program

    @property
    def readout(self) -> dict[int, int] | None:
        """The qubit that each output bit holds, if all the measurements are plain ones of Z."""
        if all(op == MEASURE for op, _, _, _ in self.measurements):
            return {bit: qubit for _, qubit, bit, _ in self.measurements if bit < self.n_bits}
        return None

    @property
    def measured(self) -> set[int]:
        """The qubits that are measured."""
        return {qubit for gate in self.measurements for qubit in _qubits(gate)}

    def bits(self, state: str) -> str:
        """What the `readout` makes of a basis state."""
        readout = self.readout or {}
        return "".join(state[readout[x]] if x in readout else "0" for x in range(self.n_bits))

    def is_like(self, other: Split) -> bool:
        """Whether two circuits measure the same things into the same bits."""
        if (self.n_bits, self.unitary.dom.size) != (other.n_bits, other.unitary.dom.size):
            return False
        if self.readout is None:
            return self.measurements == other.measurements
        return (self.readout, self.measured) == (other.readout, other.measured)

    def observer(self) -> Diagram:
        """A unitary that depends on the channel alone, and determines it, given the `readout`.

        It runs the circuit, copies each measured qubit to a second register and swaps each other
        one, and runs the circuit backward. Just a phase for each outcome commutes with the middle.
        """
        n, measured = self.unitary.n_in, self.measured
        middle = [(CX if qubit in measured else SWAP, qubit, n + qubit, None) for qubit in range(n)]
        return self._around(2 * n, middle)

    def probe(self) -> Diagram:
        """Like `observer`, on half the wires: it shows most differences, and no equality.

        The middle turns each qubit about Z, and each that is not measured about X too.
        """
        n, measured = self.unitary.n_in, self.measured
        angles = [turn(sympy.Rational(1 + qubit % 7, 16)) for qubit in range(n)]
        middle: list[Gate] = [(Z, qubit, 0, angles[qubit]) for qubit in range(n)]
        middle += [(X, qubit, 0, angles[0]) for qubit in range(n) if qubit not in measured]
        return self._around(n, middle)

    def _around(self, n_qubits: int, middle: Sequence[Gate]) -> Diagram:
        gates = self.program.gates
        return Unitary(Program(n_qubits, [*gates, *middle, *undone(gates)]))


def split(diagram: Diagram) -> Split:
    """Take the final measurements off. Raises `BadInput` if what is left is not unitary."""
    if diagram.theory in (None, SZX):
        return Split(diagram)
    if not isinstance(circuit := getattr(diagram, "circuit", None), Circuit):
        raise BadInput("it is a mixed diagram, and not a circuit as it was read.")
    spans = circuit.spans if isinstance(circuit, Experiment) else {}
    body, last, measured, stop = Circuit(circuit.n_qubits), list[Gate](), set[int](), 0
    for i, gate in enumerate(circuit.gates):
        if i < stop:
            continue
        if gate[0] == MEASURE or i in spans:
            stop = spans.get(i, i + 1)
            last += circuit.gates[i:stop]
            measured.update(x for each in circuit.gates[i:stop] for x in _qubits(each))
        elif gate[0] == RESET and gate[1] < circuit.n_qubits:
            raise BadInput(f"it resets qubit {gate[1]}.")
        elif gate[0] > MEASURE and gate[0] != FLIP:
            raise BadInput("a gate depends on a measured bit.")
        elif gate[0] == FLIP:
            last.append(gate)
        elif measured and (used := measured.intersection(_qubits(gate))):
            raise BadInput(f"a gate acts on qubit {min(used)} after it is measured.")
        else:
            body.gates.append(gate)
    body.phases += circuit.phases
    return Split(body.finish(), last, circuit.n_bits)


def _qubits(gate: Gate) -> Iterable[int]:
    op, a, b, detail = gate
    if isinstance(detail, Block):
        return *detail.qubits, *detail.targets
    return (a, b) if op in (CX, CZ, SWAP) else () if op == FLIP else (a,)
