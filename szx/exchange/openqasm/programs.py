"""Circuits in OpenQASM 2 and 3 (Cross et al., arXiv:1707.03429 and arXiv:2104.14722).

PyZX's parser is not used, because it misreads valid files without a word: it takes
``pi/2 + 0.1`` for ``0.6*pi``, rounds angles, and lets an index run into the next register.
The reference parser of version 3 is hundreds of times slower than this one.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial

import sympy

from scalable_props import BadInput, Diagram
from scalable_props.limits import collector_paused, reserve_boxes
from szx.circuits.diagrams import Note
from szx.equality.conventions import Conventions, marked
from szx.exchange.arithmetic import MAX_DEPTH, STRING
from szx.exchange.openqasm.calls import Scope, distinct
from szx.exchange.openqasm.gates import library, version3
from szx.exchange.openqasm.plain import PlainCalls
from szx.exchange.openqasm.registers import Registers, condition, members
from szx.exchange.recording.definitions import GLOBAL, RELATIVE
from szx.exchange.recording.operations import (
    Apply,
    If,
    Measure,
    Operation,
    Reset,
    diagram_of,
    renumbered,
)
from szx.exchange.sources import Source, brief, text_of
from szx.wording import several

_COMMENT = re.compile(rf"{STRING}|//.*|/\*(?s:.*?)(?:\*/|(\Z))")
_HEADER = re.compile(r"\s*OPENQASM\s+([0-9])")
_LONGEST = 1000
"""A statement with more characters is not looked up."""

_UNCHECKED = 10_000
"""Statements that are looked up may cost this much between two checks of the limit."""

PHASE_CONVENTIONS = {
    "qiskit": "U, u2 and u3 have Qiskit's phases: for the others, use phases='specification'",
    "specification": "U, u2 and u3 have the phases of the OpenQASM 3 specification",
}
"""The readings of the gates whose phase is disputed, each with what a verdict says of it."""

_FILES = {2: ("qelib1.inc", "hqslib1.inc", "hqslib1_dev.inc"), 3: ("stdgates.inc", "qelib1.inc")}
_DECLARATIONS = {2: {"gate", "opaque", "OPENQASM", "include", "qreg", "creg"}}
_DECLARATIONS[3] = _DECLARATIONS[2] | {"qubit", "bit", "input", "output"}


@collector_paused()
def from_qasm(source: Source, *, phases: str = "qiskit") -> Diagram:
    """The diagram of an OpenQASM 2 or 3 program, given as text or as a path.

    The wires are the qubits in the order of their declaration. A program that measures or
    resets gives a diagram of `szx.mixed`, whose outputs are the qubits and then the bits.
    If some bits are declared ``output``, the others are forgotten at the end.
    In version 2 a diagonal gate has 1 as its first entry, so ``rz`` is ``u1``. Every other
    gate has Qiskit's matrix. With ``phases="specification"``, the ``U``, ``u2`` and ``u3`` of
    version 3 have the global phases of the specification instead, which show under ``ctrl``.

    >>> from_qasm("OPENQASM 2.0; qreg q[1]; t q[0]; rz(pi/4) q;").to_matrix(exact=True)
    Matrix([
    [1, 0],
    [0, I]])
    """
    check_phases(phases)
    with text_of(source) as text:
        text = _COMMENT.sub(_blank, text) if "//" in text or "/*" in text else text
        program = _Program(text, phases)
        operations = program.read()
        if not program.qubits.count:
            raise BadInput("The program declares no qubits: it has no qreg, or only empty ones.")
        n_bits = program.bits.count
        if outputs := program.outputs:
            reserve_boxes(n_bits, "This program, with its bits,")
            others = sorted(set(range(n_bits)).difference(outputs))
            places = {bit: i for i, bit in enumerate(outputs + others)}
            n_bits, operations = len(outputs), renumbered(operations, places)
        return marked(diagram_of(program.qubits.count, n_bits, operations), program.conventions())


def check_phases(phases: str) -> None:
    """Raise unless this is one of `PHASE_CONVENTIONS`."""
    if not isinstance(phases, str) or phases not in PHASE_CONVENTIONS:
        raise BadInput(f"The phases are 'qiskit' or 'specification', not {brief(phases)}.")


def _blank(match: re.Match[str]) -> str:
    if match[1] is not None:
        line = match.string.count("\n", 0, match.start()) + 1
        raise BadInput(f"Line {line}: The comment that starts with '/*' never ends.")
    return " " + "\n" * match[0].count("\n") if match[0][0] == "/" else match[0]


def _version(text: str) -> int:
    if header := _HEADER.match(text):
        return 3 if header[1] == "3" else 2
    return 3 if "stdgates.inc" in text or "qreg" not in text else 2


class _Program(Scope):
    """Most statements are plain calls, and most of their parts have been seen before.

    So a statement is first looked up whole, then in parts, and only then read token by token.
    Only the last way reports errors.
    """

    def __init__(self, text: str, phases: str) -> None:
        version = _version(text)
        gates = partial(version3, phases) if version == 3 else partial(library, _FILES[2][0])
        super().__init__(text, version, gates)
        self.phases, self.disputed = phases, 0
        self.outputs, self.notes = list[int](), list[str]()
        self.qubits, self.bits, self.cost = Registers("qreg"), Registers("creg"), 0
        self._plain = PlainCalls(self, self.qubits)

    def conventions(self) -> Conventions:
        """What a verdict should say of how the program was read."""
        phases = (PHASE_CONVENTIONS[self.phases],)
        notes = (*self.notes, *phases * (self.disputed == RELATIVE))
        return Conventions(notes=notes, phase_notes=phases * (self.disputed == GLOBAL))

    def read(self) -> list[Operation]:
        """The operations of the whole text."""
        text, place, plain = self.tokens.text, 0, self._plain.read
        operations, cost = list[Operation](), 0
        statements: dict[str, tuple[Sequence[Operation], int]] = {}
        while True:
            end = text.find(";", place, place + _LONGEST)
            piece = text[place:end] if end >= 0 else ";"
            if (known := statements.get(piece)) is None and (step := plain(piece)):
                known = statements[piece] = (step,), step.gate.cost
            if known:
                if (cost := cost + known[1]) > _UNCHECKED:
                    self._charge(cost)
                    cost = 0
                operations += known[0]
                place = end + 1
                continue
            self._charge(cost)
            self.tokens.seek(place)
            if not (word := self.tokens.ahead):
                return operations
            before, cost = self.cost, 0
            try:
                operations += (found := self._statement(0))
            except BadInput as error:
                raise BadInput(f"Line {self.tokens.line}: {error}") from None
            place = self.tokens.end
            if word in _DECLARATIONS[self.version]:
                statements.clear()
                self._plain.forget_gates()
            elif place == end + 1 and (word, self.version) != ("if", 3):  # An else may follow.
                statements[piece] = found, self.cost - before

    def _charge(self, cost: int) -> None:
        self.cost += cost
        reserve_boxes(self.cost, "This program, with its gates written out,")

    def _statement(self, depth: int) -> Sequence[Operation]:
        tokens = self.tokens
        if tokens.accept(";"):
            return ()
        word = self.word()
        if word == "if":
            return [self._if(depth + 1)]
        if word in _DECLARATIONS[self.version] and depth:
            raise BadInput(f"Cannot import {word!r} under an 'if'.")
        if word == "gate":
            self.define()
            return ()
        found = self._declaration(word) if word in _DECLARATIONS[self.version] else self._step(word)
        tokens.expect(";")
        return found

    def _if(self, depth: int) -> If:
        if depth > MAX_DEPTH:
            raise BadInput(f"An 'if' nests deeper than the limit of {MAX_DEPTH}.")
        test = condition(self.tokens, self.bits)
        self._charge(len(test.literals))
        then = self._block(depth)
        has_else = self.version == 3 and self.tokens.accept("else")
        return If(test, then, self._block(depth) if has_else else ())

    def _block(self, depth: int) -> Sequence[Operation]:
        if not self.tokens.accept("{"):
            return self._statement(depth)
        found = list[Operation]()
        while not self.tokens.accept("}"):
            found += self._statement(depth)
        return found

    def _declaration(self, word: str) -> Sequence[Operation]:
        tokens = self.tokens
        if word == "opaque":
            self.define(is_opaque=True)
        elif word == "OPENQASM":
            allowed = ("2", "2.0") if self.version == 2 else ("3", "3.0", "3.1")
            if (version := tokens.take()) not in allowed:
                raise BadInput(
                    "Only OPENQASM 2.0 and 3 are read, as the first statement says, "
                    f"not version {brief(version)}."
                )
        elif word == "include":
            if (name := tokens.take().strip("\"'")) not in _FILES[self.version]:
                raise BadInput(f"Cannot include {brief(name)}: paste its gates into the file.")
            if name.startswith("hqslib1"):
                self.library = partial(library, "hqslib1.inc")
        elif word == "input":
            if (kind := tokens.name()) not in ("float", "angle"):
                raise BadInput(f"Cannot import an input of type {brief(kind)}, only an angle.")
            self._size()
            name = self._new(tokens.name())
            self.angles[name] = sympy.Symbol(name, real=True)
            if kind == "angle":
                self.notes.append(f"the angle {name} is any real number, and does not wrap round")
        else:
            return self._register(word)
        return ()

    def _register(self, word: str) -> Sequence[Operation]:
        tokens = self.tokens
        if (is_output := word == "output") and (word := tokens.name()) != "bit":
            raise BadInput(f"Cannot import an output of type {brief(word)}, only bits.")
        if word in ("qubit", "bit"):
            size, name = self._size(), tokens.name()
        else:
            name = tokens.name()
            if self.version == 2 and tokens.ahead != "[":
                raise tokens.unexpected("'['")
            size = self._size()
        registers = self.qubits if word in ("qubit", "qreg") else self.bits
        register = registers.declare(self._new(name), size)
        if is_output:
            self._charge(len(members(register)))
            self.outputs += members(register)
        return self._assignment(register) if word == "bit" and tokens.ahead == "=" else ()

    def _size(self) -> int | None:
        return self.tokens.index() if self.tokens.accept("[") else None

    def _new(self, name: str) -> str:
        if name in self.qubits.names or name in self.bits.names:
            raise BadInput(f"The register {brief(name)} is declared twice.")
        if self.version == 3 and name in self.angles:
            raise BadInput(f"The name {brief(name)} is an angle already.")
        return name

    def _qubits(self) -> range | int:
        return self.qubits.take(self.tokens)

    def _step(self, word: str) -> Sequence[Operation]:
        tokens = self.tokens
        if word == "measure":
            qubits = self._qubits()
            if self.version == 3 and tokens.ahead == ";":
                return self._measure(qubits, None)
            tokens.expect("->")
            return self._measure(qubits, self.bits.take(tokens))
        if word == "reset":
            register = members(self._qubits())
            self._charge(2 * len(register))
            return [Reset(qubit) for qubit in register]
        if word in self.bits.names and tokens.ahead in ("[", "="):
            return self._assignment(self.bits.rest(word, tokens))
        if is_delay := word == "delay" and self.version == 3 and tokens.accept("["):
            while tokens.ahead not in ("]", ";", ""):
                tokens.take()
            tokens.expect("]")
        if word == "barrier" or is_delay:
            self.items(self._qubits, until=";")
            return ()
        return self._apply(word)

    def _assignment(self, bits: range | int) -> Sequence[Operation]:
        if not (self.tokens.accept("=") and self.tokens.accept("measure")):
            raise BadInput("Cannot import an assignment to bits, except of a measurement.")
        return self._measure(self._qubits(), bits)

    def _measure(self, qubits: range | int, bits: range | int | None) -> Sequence[Operation]:
        sources = members(qubits)
        self._charge(2 * len(sources))
        if bits is None:
            return [Measure(qubit, None) for qubit in sources]
        if len(sources) != len(targets := members(bits)):
            given, wanted = several(len(sources), "qubit"), several(len(targets), "bit")
            raise BadInput(f"Cannot measure {given} into {wanted}.")
        return list(map(Measure, sources, targets))

    def _apply(self, word: str) -> Sequence[Operation]:
        name, gate, angles, texts, arguments, n_controls = self.call(word, self._qubits, {})
        if gate.opaque:
            advice = " Remove its declaration if the standard gate of that name is meant."
            raise BadInput(
                f"Cannot import the 'opaque' gate {gate.opaque}: it has no matrix."
                + advice * bool(self.library(gate.opaque))
            )
        sizes = {len(x) for x in arguments if isinstance(x, range)} or {1}
        if len(sizes) > 1:
            raise BadInput(f"The gate {name} is given registers of sizes {sorted(sizes)}.")
        self._charge(gate.cost * max(sizes))
        self.disputed = max(self.disputed, gate.disputed)
        values = tuple(map(self.value, angles))
        if name == word:
            self._plain.gates[name] = gate
        rows = ([x[i] if isinstance(x, range) else x for x in arguments] for i in range(max(sizes)))
        return [Apply(gate, values, Note(name, distinct(x, name), texts, n_controls)) for x in rows]
