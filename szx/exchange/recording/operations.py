"""What a circuit file asks for, step by step, and the diagram of those steps."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from scalable_props import BadInput, Diagram
from scalable_props.limits import reserve, reserve_boxes
from szx.circuits.diagrams import Note
from szx.circuits.program import Gate, H, Z
from szx.circuits.turns import QUARTER, Turn
from szx.exchange.recording.circuits import Circuit
from szx.exchange.recording.controls import flip_on_ones
from szx.exchange.recording.definitions import Definition, write
from szx.exchange.recording.radians import Radians

Literals: TypeAlias = tuple[tuple[int, int], ...]
"""Some bits, each with a value."""


@dataclass(eq=False, slots=True)
class Apply:
    """A gate on the qubits of its ``note``. It is written out once, however often it is used."""

    gate: Definition
    values: Sequence[Radians]
    note: Note
    gates: list[Gate] | None = None
    phases: Sequence[Turn] = ()


class Measure(NamedTuple):
    """A measurement of Z. With no ``bit``, the outcome is forgotten."""

    qubit: int
    bit: int | None


class Reset(NamedTuple):
    """Zero in place of a qubit."""

    qubit: int


class Condition(NamedTuple):
    """The condition that some bits all have given values, or with ``holds`` false, its negation."""

    literals: Literals
    holds: bool = True

    def __invert__(self) -> Condition:
        if len(self.literals) == 1 and self.holds:
            return Condition(((self.literals[0][0], 1 - self.literals[0][1]),))
        return Condition(self.literals, not self.holds)


def joined(conditions: Sequence[Condition], is_either: bool) -> Condition:
    """The conjunction of some conditions, or with ``is_either`` their disjunction."""
    parts = [~x for x in conditions] if is_either else conditions
    if not all(x.holds for x in parts):
        raise BadInput(
            "Cannot import this condition: it must say that some bits all have given values, "
            "or be the negation of that."
        )
    whole = Condition(tuple(literal for x in parts for literal in x.literals))
    return ~whole if is_either else whole


def equals(bits: Sequence[int], value: int) -> Condition:
    """The condition that a register holds a number. Its first bit is the least significant."""
    reserve_boxes(len(bits), "A condition on this register")
    if value >> len(bits):
        return ~Condition(())
    return Condition(tuple(zip(bits, map(int, reversed(f"{value:0{len(bits)}b}")), strict=False)))


class If(NamedTuple):
    """A choice between two branches. The condition is tested once, before either."""

    condition: Condition
    then: Sequence[Operation]
    otherwise: Sequence[Operation] = ()


Operation: TypeAlias = Apply | Measure | Reset | If


def diagram_of(n_qubits: int, n_bits: int, operations: Sequence[Operation]) -> Diagram:
    """The SZX diagram of the operations, or the mixed one if any measures or resets.

    The first ``n_bits`` bits are outputs. Any others are forgotten at the end.
    """
    is_mixed = any(type(x) is not Apply for x in _leaves(operations))
    recorder = _Recorder(Circuit(n_qubits, n_bits if is_mixed else 0))
    recorder.run(operations)
    recorder.circuit.is_unitary = not is_mixed
    return recorder.circuit.finish()


def renumbered(operations: Iterable[Operation], places: Mapping[int, int]) -> list[Operation]:
    """The operations with each bit moved to its place."""

    def moved(x: Operation) -> Operation:
        if isinstance(x, If):
            literals = tuple((places[bit], value) for bit, value in x.condition.literals)
            branches = (renumbered(branch, places) for branch in (x.then, x.otherwise))
            return If(Condition(literals, x.condition.holds), *branches)
        if isinstance(x, Measure) and x.bit is not None:
            return Measure(x.qubit, places[x.bit])
        return x

    return list(map(moved, operations))


def _leaves(operations: Iterable[Operation]) -> Iterator[Operation]:
    """The measurements and resets, in every branch."""
    for operation in [x for x in operations if type(x) is not Apply]:
        if isinstance(operation, If):
            yield from _leaves([*operation.then, *operation.otherwise])
        else:
            yield operation


class _Recorder:
    """A branch runs under a flag: a scratch qubit that is 1 just if the branch is taken."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit, self.written, self.n_literals = circuit, set[int](), 0

    def run(self, operations: Iterable[Operation]) -> None:
        circuit = self.circuit
        gates, phases, note = circuit.gates, circuit.phases, circuit.notes.append
        for operation in operations:
            if type(operation) is not Apply:
                self._note(operation, (), "")
                self._step(operation, None)
                continue
            if operation.note.qubits:  # A global phase has no place in a picture.
                note(operation.note)
            if operation.gates is None:
                m, n = len(gates), len(phases)
                write(circuit, operation.gate, operation.values, operation.note.qubits)
                operation.gates, operation.phases = gates[m:], phases[n:] or ()
            else:
                gates += operation.gates
                phases += operation.phases
                if len(operation.gates) > operation.gate.cost:
                    self._reserve()

    def _reserve(self) -> None:
        reserve_boxes(len(self.circuit.gates), "This circuit, with its controls written out,")

    def _note(self, operation: Operation, literals: Literals, suffix: str) -> None:
        if isinstance(operation, If):
            test = operation.condition
            for branch, case in (operation.then, test), (operation.otherwise, ~test):
                further = literals + case.literals
                self.n_literals += len(further) * bool(literals)
                reserve(8 * self.n_literals, "This circuit, with its nested conditions,")
                for inner in branch:
                    self._note(inner, further, suffix if case.holds else " unless")
            return
        if isinstance(operation, Apply):
            note = operation.note
        elif isinstance(operation, Reset):
            note = Note("reset", (operation.qubit,))
        else:
            bits = () if operation.bit is None else (operation.bit,)
            note = Note("measure", (operation.qubit,), bits=bits)
        if literals:
            note = note._replace(name=note.name + suffix, condition=literals)
        if note.qubits:
            self.circuit.note(note)

    def _step(self, operation: Operation, flag: int | None) -> None:
        circuit = self.circuit
        if isinstance(operation, If):
            self._branch(operation, flag)
        elif isinstance(operation, Measure):
            self._measure(operation, flag)
        elif isinstance(operation, Apply):
            if flag is None or (paulis := _paulis(operation)) is None:
                under = () if flag is None else (flag,)
                write(circuit, operation.gate, operation.values, operation.note.qubits, under)
            else:
                for letter, qubit in paulis:
                    (circuit.cx if letter == "X" else circuit.cz)(flag, qubit)
        elif flag is None:
            circuit.reset(operation.qubit)
        else:
            copy = self._product(flag, operation.qubit)
            circuit.cx(copy, operation.qubit)
            circuit.release(copy)
        self._reserve()

    def _measure(self, operation: Measure, flag: int | None) -> None:
        circuit, (qubit, bit) = self.circuit, operation
        if flag is None and bit is not None:
            circuit.measure(qubit, bit)
        else:
            copy = self._product(qubit) if flag is None else self._product(flag, qubit)
            if flag is not None and bit is not None:
                if bit in self.written:  # It keeps its value where the flag is 0.
                    old = self._literal(bit, 1)
                    circuit.cx(old, copy)
                    flip_on_ones(circuit, (flag, old), copy)
                    circuit.release(old)
                circuit.measure(copy, bit)
            circuit.release(copy)
        if bit is not None:
            self.written.add(bit)

    def _branch(self, operation: If, outer: int | None) -> None:
        (literals, holds), then, otherwise = operation
        if not holds:
            then, otherwise = otherwise, then
        is_possible = all(bit in self.written for bit, value in literals if value)
        unknown = [x for x in dict.fromkeys(literals) if x[0] in self.written]
        if not (is_possible and unknown):
            for inner in then if is_possible else otherwise:
                self._step(inner, outer)
        elif (
            outer is not None or len(unknown) > 1 or not self._feedback(unknown[0], then, otherwise)
        ):
            flag = self._flag(unknown, outer)
            for inner in then:
                self._step(inner, flag)
            if otherwise:
                flip_on_ones(self.circuit, () if outer is None else (outer,), flag)
            for inner in otherwise:
                self._step(inner, flag)
            self.circuit.release(flag)

    def _feedback(
        self, literal: tuple[int, int], then: Sequence[Operation], otherwise: Sequence[Operation]
    ) -> bool:
        """Record the branches with no flag, if they hold only Paulis."""
        (bit, value), steps = literal, list[tuple[str, int, int]]()
        for branch, wanted in (then, value), (otherwise, 1 - value):
            for operation in branch:
                if not isinstance(operation, Apply) or (paulis := _paulis(operation)) is None:
                    return False
                steps += [(*pauli, wanted) for pauli in paulis]
        for letter, qubit, wanted in steps:
            if not wanted:
                self.circuit.rotate(letter, 0.5, qubit)
            self.circuit.pauli_if(letter, qubit, bit)
        return True

    def _flag(self, literals: Sequence[tuple[int, int]], outer: int | None) -> int:
        flag = self._literal(*literals[0]) if outer is None else self._product(outer)
        for literal in literals[outer is None :]:
            factors = flag, self._literal(*literal)
            flag = self._product(*factors)
            for factor in factors:
                self.circuit.release(factor)
        return flag

    def _literal(self, bit: int, value: int) -> int:
        qubit = self.circuit.scratch() if value else self._product()
        self.circuit.pauli_if("X", qubit, bit)
        return qubit

    def _product(self, *qubits: int) -> int:
        flip_on_ones(self.circuit, qubits, product := self.circuit.scratch())
        return product


_HADAMARD = np.array([[1, 1], [1, -1]]) / 2**0.5


def _paulis(operation: Apply) -> list[tuple[str, int]] | None:
    """The X and Z gates that a gate is up to a phase, if it is made of Cliffords on one qubit."""
    qubits = operation.note.qubits
    write(trial := Circuit(len(qubits)), operation.gate, operation.values, (*range(len(qubits)),))
    matrices = dict[int, np.ndarray]()
    for op, place, _, angle in trial.gates:
        if op == H:
            matrix = _HADAMARD
        elif isinstance(angle, Turn) and angle == Turn(angle.units // QUARTER * QUARTER):
            matrix = np.diag([1, 1j ** (angle.units // QUARTER)])
            matrix = matrix if op == Z else _HADAMARD @ matrix @ _HADAMARD
        else:
            return None
        matrices[place] = matrix @ matrices.get(place, np.eye(2))
    paulis = []
    for place, ((a, b), (c, d)) in matrices.items():
        has_x = abs(a) < 0.5
        first, second = (b, c) if has_x else (a, d)
        if abs(first) < 0.9 or abs((sign := second / first).imag) > 0.5:
            return None
        letters = "X" * bool(has_x) + "Z" * bool(sign.real < 0)
        paulis += [(letter, qubits[place]) for letter in letters]
    return paulis
