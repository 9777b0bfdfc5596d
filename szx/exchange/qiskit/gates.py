"""What a gate of Qiskit means, given that its ``definition`` may be approximate, stale or random.

A gate that has a matrix of its own means that matrix. Its definition is used only if it is the
same by construction, or is seen to be. Any other gate means its definition, as for ``Operator``.
"""

from __future__ import annotations

import random
from itertools import combinations
from typing import Any

import numpy as np

from scalable_props import BadInput
from scalable_props.limits import fits
from szx.circuits.matrices import Array
from szx.exchange.recording.definitions import Definition
from szx.exchange.recording.matrix_gates import of_matrix
from szx.exchange.sources import brief, require

_WIDEST = 10
"""The most qubits on which gates are made from a matrix, or are multiplied out."""

_WAY_OUT = "To read its definition unchecked, decompose the circuit first."

_ROUNDING = 1e-12
"""How far an entry of a definition may be from that of the matrix."""

_EXACT = "QFTGate", "PauliGate", "PermutationGate", "PauliProductRotationGate"
"""The gates of the library that have a matrix, any width, and a definition that is exact."""


def operation_class(operation: Any) -> type:
    """The class of an operation, and not the one that Qiskit derives for a shared instance."""
    found: type = getattr(operation, "base_class", type(operation))
    return found


def has_matrix(operation: Any) -> bool:
    """Whether a gate's matrix comes from code of its own, and not from its definition."""
    kinds = require("qiskit").circuit
    if not isinstance(operation, kinds.Instruction) or isinstance(operation, kinds.Delay):
        return False
    method = getattr(type(operation), "to_matrix", None)
    return hasattr(operation, "__array__") if method is kinds.Gate.to_matrix else bool(method)


def definition_of(operation: Any) -> Any:
    """The circuit that Qiskit gives for an operation."""
    if operation.name == "clifford" and hasattr(operation, "to_circuit"):
        return operation.to_circuit()
    if (circuit := getattr(operation, "definition", None)) is None:
        raise BadInput(f"Cannot import {brief(operation.name)}: it is not defined by gates.")
    return circuit


def meaning_of(gate: Any) -> Any:
    """A circuit that is the gate, or else a `Definition` that is made from its matrix."""
    library, kind = require("qiskit.circuit.library"), operation_class(gate)
    if kind is library.PauliEvolutionGate:
        return _evolution(gate)
    if not has_matrix(gate) or any(kind is getattr(library, x, None) for x in _EXACT):
        return definition_of(gate)
    try:
        return _by_matrix(gate)
    except BadInput as error:
        raise BadInput(f"Cannot import {brief(gate.name)}. {error}") from None


def _by_matrix(gate: Any) -> Definition | Any:
    library, is_wide = require("qiskit.circuit.library"), gate.num_qubits > _WIDEST
    if is_wide and isinstance(gate, library.UnitaryGate | library.HamiltonianGate):
        raise BadInput(f"On over {_WIDEST} qubits, no gates are made from a matrix. {_WAY_OUT}")
    if is_wide and not fits(3 * 16 * 4**gate.num_qubits):
        raise BadInput(f"Its matrix is past the memory limit. {_WAY_OUT}")
    if not gate.is_parameterized():
        if _is_defined_as(gate, matrix := _matrix(gate)):
            return gate.definition
        if is_wide:
            raise BadInput(f"It has no definition that agrees with its matrix. {_WAY_OUT}")
        return of_matrix(matrix)
    (holder := require("qiskit").QuantumCircuit(gate.num_qubits)).append(gate, holder.qubits)
    definition, rng = definition_of(gate), random.Random(0)
    for reach in 0.1, 3, 30:
        values = {x: rng.uniform(-reach, reach) for x in holder.parameters}
        instance = holder.assign_parameters(values).data[0].operation
        if not _agrees(definition.assign_parameters(values, strict=False), _matrix(instance)):
            raise BadInput("Its definition is not its matrix. Assign its parameters first.")
    return definition


def _matrix(gate: Any) -> Array:
    try:
        matrix = np.asarray(gate.to_matrix(), complex)
    except (TypeError, ValueError, require("qiskit").QiskitError) as error:
        raise BadInput(f"Its matrix cannot be worked out: {error}") from None
    if matrix.shape != (2**gate.num_qubits,) * 2 or not np.isfinite(matrix).all():
        raise BadInput(f"Its matrix is not a finite one of side {2**gate.num_qubits}.")
    return matrix


def _is_defined_as(gate: Any, matrix: Array) -> bool:
    try:
        return gate.definition is not None and _agrees(gate.definition, matrix)
    except (ValueError, require("qiskit").QiskitError):  # Its synthesis may fail.
        return False


def _agrees(circuit: Any, matrix: Array) -> bool:
    if circuit.parameters:
        return False
    info = require("qiskit.quantum_info")
    if circuit.num_qubits <= _WIDEST:
        return bool(np.abs(info.Operator(circuit).data - matrix).max() <= _ROUNDING)
    # Each amplitude has modulus 1, so that one wrong entry shows in full.
    states = np.exp(2j * np.pi * np.random.default_rng(0).random((3, len(matrix))))
    errors = (info.Statevector(x).evolve(circuit).data - matrix @ x for x in states)
    return all(np.abs(x).max() <= _ROUNDING for x in errors)


def _evolution(gate: Any) -> Any:
    """One rotation for each term, whatever synthesis the gate asks for."""
    parts = gate.operator if isinstance(gate.operator, list) else [gate.operator]
    paulis = [pauli for part in parts for pauli in getattr(part, "paulis", [None])]
    if any(x is None for x in paulis) or not all(x.commutes(y) for x, y in combinations(paulis, 2)):
        raise BadInput(
            "Cannot import 'PauliEvolution' unless its terms are Paulis that commute: its "
            "definition only approximates it. To read that one, decompose the circuit first."
        )
    time = gate.time
    if hasattr(time, "sympify") and (number := time.sympify()).is_number:  # As in t - t.
        time = float(number)
    return operation_class(gate)(gate.operator, time).definition


def _is_stale(base: Any) -> bool:
    """Whether the definition of a gate under a control may hold old parameters.

    Assigning parameters changes the ``params`` of such a gate, and leaves its definition alone.
    """
    if isinstance(base, require("qiskit").circuit.AnnotatedOperation):
        return _is_stale(base.base_op)
    held = getattr(getattr(base, "_definition", None), "parameters", ())
    return bool(held) and list(held) != list(base.params)


def is_its_base_controlled(gate: Any) -> bool:
    """Whether a controlled gate is read by its ``base_gate``, and not by its definition.

    Some also have helper qubits, or a phase that their base lacks, or come from outside Qiskit.
    """
    if not isinstance(gate, require("qiskit").circuit.ControlledGate):
        return False
    base, is_qiskits = gate.base_gate, operation_class(gate).__module__.startswith("qiskit.")
    if not is_qiskits or gate.num_qubits != gate.num_ctrl_qubits + base.num_qubits:
        return False
    if base.name == "u" or len(gate.params) != len(base.params):
        return False
    if has_matrix(base) or not _is_stale(base):
        return True
    if inexact := _inexact(base):
        raise BadInput(
            f"Cannot import {brief(gate.name)}: Qiskit assigned its parameters only in a circuit "
            f"that approximates {brief(inexact.name)}. Assign them before the gate is controlled."
        )
    return False


def _inexact(operation: Any) -> Any:
    """A gate in this one whose definition is not what it means, or ``None``."""
    kinds = require("qiskit").circuit
    if kinds.CircuitInstruction(operation).is_standard_gate():
        return None
    if base := getattr(operation, "base_op", None) or getattr(operation, "base_gate", None):
        return _inexact(base)
    if has_matrix(operation) and meaning_of(operation) != operation.definition:
        return operation
    meaning = getattr(operation, "definition", None)
    steps = meaning.data if meaning is not None else ()
    return next(filter(None, (_inexact(step.operation) for step in steps)), None)
