"""A quick way through the commonest statement of OpenQASM: a known gate on single qubits.

It reports no error. Whatever it does not recognise is read token by token instead.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TypeVar

from scalable_props import BadInput
from szx.circuits.diagrams import Note
from szx.exchange.arithmetic import NUMERAL, Tokens
from szx.exchange.openqasm.calls import SIGNS, Scope
from szx.exchange.openqasm.registers import Registers
from szx.exchange.recording.definitions import Definition
from szx.exchange.recording.operations import Apply
from szx.exchange.recording.radians import PI, Radians, call, numeral, operate

T = TypeVar("T")

_MEMBER = re.compile(r"\s*+(\w++)\[([0-9]{1,18})\]\s*")
_ANGLE = re.compile(rf"(pi\*)?(-)?({NUMERAL})(\*pi)?")

_Head = tuple[str, Definition, tuple[Radians, ...], tuple[str, ...]]
"""What stands before the qubits: a name, its gate, and its angles as values and as text."""


class _Memo(dict[str, T]):
    def __init__(self, work: Callable[[str], T]) -> None:
        self.work = work

    def __missing__(self, text: str) -> T:
        found = self[text] = self.work(text)
        return found


class PlainCalls:
    """Reads each part of a call only the first time that its text occurs."""

    def __init__(self, scope: Scope, qubits: Registers) -> None:
        self.scope, self.qubits = scope, qubits
        self.gates: dict[str, Definition] = {}
        self._heads, self._values = _Memo(self._head), _Memo(self._value)
        self._place = _Memo(self._qubit).__getitem__

    def forget_gates(self) -> None:
        """A declaration may give a name another meaning."""
        self.gates.clear()
        self._heads.clear()

    def read(self, statement: str) -> Apply | None:
        """The call in a statement without its semicolon, if it is plain and has no fault."""
        if cut := statement.rfind(")") + 1:
            head, arguments = statement[:cut], statement[cut:]
        elif len(parts := statement.split(None, 1)) == 2:
            head, arguments = parts
        else:
            return None
        if not cut and head not in self.gates:
            return None
        try:
            name, gate, values, texts = self._heads[head]
            qubits = tuple(map(self._place, arguments.split(",")))
        except BadInput:
            return None
        if not len(qubits) == gate.n_qubits == len(set(qubits)):
            return None
        note = tuple.__new__(Note, (name, qubits, texts, gate.n_controls, (), ()))
        return Apply(gate, values, note)

    def _head(self, text: str) -> _Head:
        name, bracket, angles = text.partition("(")
        texts = tuple(map(str.strip, angles[:-1].split(","))) if bracket else ()
        if (gate := self.gates.get(name := name.strip())) is None or gate.n_angles != len(texts):
            raise BadInput("Not a plain call.")
        return name, gate, tuple(map(self._values.__getitem__, texts)), texts

    def _qubit(self, text: str) -> int:
        if match := _MEMBER.fullmatch(text):
            register, index = self.qubits.names.get(match[1]), int(match[2])
            if isinstance(register, range) and index < len(register):
                return register[index]
        qubit = self.qubits.take(tokens := Tokens(text, SIGNS))
        if tokens.ahead or isinstance(qubit, range):
            raise tokens.unexpected("one qubit")
        return qubit

    def _value(self, text: str) -> Radians:
        if match := _ANGLE.fullmatch(text):
            before, sign, digits, after = match.groups()
            value = call("-", numeral(digits)) if sign else numeral(digits)
            value = operate("*", PI, value) if before else value
            return operate("*", value, PI) if after else value
        value = self.scope.value(self.scope.angle(tokens := Tokens(text, SIGNS)))
        if tokens.ahead:
            raise tokens.unexpected("one angle")
        return value
