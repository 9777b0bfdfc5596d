"""The circuits of Qiskit. What each of their gates means is settled in `gates`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sympy

from scalable_props import BadInput, Diagram
from scalable_props.limits import collector_paused, reserve_boxes
from szx.circuits.diagrams import Note
from szx.circuits.program import swaps
from szx.exchange.arithmetic import MAX_DEPTH
from szx.exchange.openqasm.gates import library
from szx.exchange.qiskit.gates import (
    definition_of,
    has_matrix,
    is_its_base_controlled,
    meaning_of,
    operation_class,
)
from szx.exchange.recording.definitions import (
    CLIFFORDS,
    PHASES,
    Definition,
    bound,
    composite,
    controlled,
    raised,
)
from szx.exchange.recording.operations import (
    Apply,
    Condition,
    If,
    Measure,
    Operation,
    Reset,
    diagram_of,
    equals,
    joined,
)
from szx.exchange.recording.radians import Radians, finite, from_sympy, whole_number
from szx.exchange.sources import brief, require

_NAMES = {"rcccx": "rc3x", "mcx": "c3x", "global_phase": "gphase"}
"""The standard gates that OpenQASM calls otherwise."""

_Gate = tuple[Definition, Sequence[Radians]]


@collector_paused()
def from_qiskit(circuit: Any) -> Diagram:
    """The diagram of a ``QuantumCircuit``, with its global phase.

    The wires are ``circuit.qubits``, in order. A circuit that measures or resets gives a diagram
    of `szx.mixed`, whose outputs are the qubits and then ``circuit.clbits``. Each ``Parameter``
    becomes a real symbol of the same name.

    >>> from qiskit import QuantumCircuit
    >>> circuit = QuantumCircuit(2)
    >>> _ = circuit.cz(0, 1), circuit.s(1)
    >>> from_qiskit(circuit).to_matrix(exact=True).diagonal()
    Matrix([[1, I, 1, -I]])
    """
    if not isinstance(circuit, require("qiskit").QuantumCircuit):
        raise BadInput(f"Expected a QuantumCircuit, not a {type(circuit).__name__}.")
    n, m = circuit.num_qubits, circuit.num_clbits
    if not n:
        raise BadInput("The circuit has no qubits.")
    return diagram_of(n, m, list(_Reader(circuit).operations(circuit, range(n), range(m), 0)))


class _Reader:
    def __init__(self, circuit: Any) -> None:
        self.qiskit, self.cost, self.parameters = (
            require("qiskit").circuit,
            0,
            set(circuit.parameters),
        )
        self.gates: dict[int, tuple[Any, _Gate]] = {}  # An id is safe only while its object lives.

    def _charge(self, cost: int) -> None:
        self.cost += cost
        reserve_boxes(self.cost, "This circuit, with its gates written out,")

    def operations(
        self, circuit: Any, qubits: Sequence[int], bits: Sequence[int], depth: int
    ) -> Iterator[Operation]:
        """The steps of a circuit that is placed on these qubits and bits."""
        _check_depth(depth)
        places = dict(zip([*circuit.qubits, *circuit.clbits], [*qubits, *bits], strict=True))
        if circuit.global_phase != 0:
            yield Apply(PHASES[""], [_radians(circuit.global_phase)], Note("gphase", ()))
        for index, step in enumerate(circuit.data):
            try:
                yield from self._step(step, places, depth + 1)
            except BadInput as error:
                raise error if depth else BadInput(f"Instruction {index}: {error}") from None

    def _step(self, step: Any, places: Mapping[Any, int], depth: int) -> Iterator[Operation]:
        kinds, qubits = self.qiskit, tuple([places[x] for x in step.qubits])
        if step.is_standard_gate() or not isinstance(
            operation := step.operation, kinds.Instruction
        ):
            operation = None
        if operation is None or isinstance(operation, kinds.Gate) or has_matrix(operation):
            gate, values = self._gate_of(step, depth)
            self._charge(gate.cost)
            is_angle = float, int, kinds.ParameterExpression
            texts = tuple(str(x) for x in step.params if isinstance(x, is_angle))
            yield Apply(gate, values, Note(step.name, qubits, texts, gate.n_controls))
            return
        self._charge(1 + len(qubits) // 16)
        bits = [places[x] for x in step.clbits]
        if isinstance(operation, kinds.Measure):
            yield Measure(*qubits, *bits)
        elif isinstance(operation, kinds.Reset):
            yield Reset(*qubits)
        elif isinstance(operation, kinds.IfElseOp):
            branches = [list(self.operations(x, qubits, bits, depth)) for x in operation.blocks]
            yield If(self._condition(operation.condition, places, 0), *branches)
        elif isinstance(operation, kinds.BoxOp):
            yield from self.operations(operation.body, qubits, bits, depth)
        elif not isinstance(operation, kinds.Barrier | kinds.Delay):
            yield from self.operations(
                self._fresh(operation, definition_of(operation)), qubits, bits, depth
            )

    def _fresh(self, operation: Any, definition: Any) -> Any:
        """The definition, unless it holds a parameter that the circuit no longer has."""
        if not self.parameters.issuperset(definition.parameters):
            raise BadInput(
                f"Cannot import {brief(operation.name)}: its definition has parameters that Qiskit "
                "did not update. Assign them before the gate is controlled."
            )
        return definition

    def _gate_of(self, step: Any, depth: int) -> _Gate:
        if step.is_standard_gate():
            if gate := library("stdgates.inc", _NAMES.get(step.name, step.name)):
                return gate, [_radians(x) for x in step.params]
        return self._gate(step.operation, depth)

    def _gate(self, operation: Any, depth: int) -> _Gate:
        _check_depth(depth)
        if id(operation) not in self.gates:
            self.gates[id(operation)] = operation, self._new_gate(operation, depth + 1)
        return self.gates[id(operation)][1]

    def _new_gate(self, operation: Any, depth: int) -> _Gate:
        kinds = self.qiskit
        if isinstance(operation, kinds.AnnotatedOperation):
            gate, values = self._inner(operation.base_op, depth)
            for modifier in operation.modifiers:
                gate = self._modified(gate, modifier)
            return gate, values
        if is_its_base_controlled(operation):
            gate, values = self._inner(operation.base_gate, depth)
            return controlled(gate, _control_values(operation)), values
        if isinstance(operation, kinds.Barrier | kinds.Delay):
            return composite(0, operation.num_qubits, []), ()
        if operation_class(operation) is kinds.library.PermutationGate:
            pairs = [(a, b) for _, a, b, _ in swaps(map(int, operation.pattern))]
            calls = [bound(CLIFFORDS["swap"], (), pair) for pair in pairs]
            return composite(0, operation.num_qubits, calls), ()
        if isinstance(meaning := meaning_of(operation), Definition):
            return meaning, ()
        circuit = self._fresh(operation, meaning)
        places = {qubit: i for i, qubit in enumerate(circuit.qubits)}
        calls = [
            bound(*self._gate_of(step, depth), tuple(places[x] for x in step.qubits))
            for step in circuit.data
        ]
        calls.append(bound(PHASES[""], [_radians(circuit.global_phase)], ()))
        return composite(0, len(places), calls), ()

    def _inner(self, operation: Any, depth: int) -> _Gate:
        return self._gate_of(self.qiskit.CircuitInstruction(operation), depth)

    def _modified(self, gate: Definition, modifier: Any) -> Definition:
        if isinstance(modifier, self.qiskit.ControlModifier):
            return controlled(gate, _control_values(modifier))
        if isinstance(modifier, self.qiskit.InverseModifier):
            return raised(gate, -1)
        if (power := whole_number(_radians(modifier.power))) is None:
            raise BadInput(f"Cannot import the power {modifier.power}: it must be an integer.")
        return raised(gate, power)

    def _condition(self, test: Any, places: Mapping[Any, int], depth: int) -> Condition:
        _check_depth(depth)
        expr = self.qiskit.classical.expr
        if isinstance(test, tuple):
            return equals(self._bits(test[0], places), int(test[1]))
        if isinstance(test, expr.Var):
            return ~equals(self._bits(test.var, places), 0)
        if isinstance(test, expr.Index) and isinstance(test.index, expr.Value):
            if isinstance(test.target, expr.Var):
                bits = self._bits(test.target.var, places)
                return equals(bits[test.index.value :][:1], 1)
        is_bool = test.type == self.qiskit.classical.types.Bool()
        if isinstance(test, expr.Cast) and is_bool:
            return self._condition(test.operand, places, depth + 1)
        if isinstance(test, expr.Value):
            return Condition((), bool(test.value))
        name = test.op.name if hasattr(test, "op") else type(test).__name__
        if name in ("LOGIC_NOT", "BIT_NOT") and is_bool:
            return ~self._condition(test.operand, places, depth + 1)
        if name in ("LOGIC_AND", "LOGIC_OR", "BIT_AND", "BIT_OR") and is_bool:
            sides = [self._condition(x, places, depth + 1) for x in (test.left, test.right)]
            return joined(sides, name.endswith("OR"))
        if name in ("EQUAL", "NOT_EQUAL"):
            for left, right in (test.left, test.right), (test.right, test.left):
                if isinstance(left, expr.Var) and isinstance(right, expr.Value):
                    found = equals(self._bits(left.var, places), int(right.value))
                    return found if name == "EQUAL" else ~found
        raise BadInput(f"Cannot import {name!r} at this place in a condition.")

    def _bits(self, target: Any, places: Mapping[Any, int]) -> list[int]:
        bits = list(target) if isinstance(target, self.qiskit.ClassicalRegister) else [target]
        if not all(bit in places for bit in bits):
            raise BadInput("Cannot import a condition on anything but the bits of the circuit.")
        return [places[bit] for bit in bits]


def _check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise BadInput(f"The circuit nests deeper than the limit of {MAX_DEPTH}.")


def _control_values(control: Any) -> list[int]:
    return [control.ctrl_state >> i & 1 for i in range(control.num_ctrl_qubits)]


def _radians(angle: Any) -> Radians:
    if isinstance(angle, float):
        return finite(float(angle))
    if getattr(angle, "parameters", None) and not angle.is_symbol():
        version = require("qiskit").__version__
        if tuple(map(int, re.findall("[0-9]+", version)[:3])) < (2, 3, 1):
            raise BadInput(
                f"Cannot import the angle {angle} from Qiskit {version}, which may reverse a "
                "difference as it hands the formula over. Install qiskit>=2.3.1."
            )
    return from_sympy(
        angle.sympify() if hasattr(angle, "sympify") else sympy.sympify(angle, strict=True)
    )
