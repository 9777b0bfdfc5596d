"""Circuits in the .qc format of the T-count benchmarks."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import lru_cache

from scalable_props import BadInput, Diagram
from scalable_props.limits import collector_paused, reserve_boxes
from szx.circuits.diagrams import Note
from szx.equality.conventions import Conventions, marked
from szx.exchange.arithmetic import Tokens, expression
from szx.exchange.openqasm.gates import library
from szx.exchange.recording.definitions import (
    PHASES,
    Definition,
    bound,
    composite,
    controlled,
    raised,
)
from szx.exchange.recording.operations import Apply, diagram_of
from szx.exchange.recording.radians import PI, Radians, formula
from szx.exchange.sources import Source, brief, text_of
from szx.wording import several

_GATE = re.compile(r"(\w+)(\*?)(?:\((.*)\))?(?:\^([0-9]{1,18}))?(\*?)(?:\s(.*))?")
_BEGIN = re.compile(r"begin(?:\s+(\w++))?\s*+(?:\(([^()]*)\)|(?<=\s)([^()]*))?", re.IGNORECASE)
_IGNORED = (".i", ".o", ".c", ".ol", ".ov", ".il", ".g")

_FIXED = {x: x for x in "h s t rx ry rz swap cx cz ccx ccz".split()} | {"p": "s", "cnot": "cx"}
_CONTROLLABLE = {"x": "x", "y": "y", "z": "z", "zd": "z", "tof": "x", "not": "x", "f": "swap"}
"""These take any number of controls before their targets."""

_INVERSES = {"s": "sdg", "t": "tdg"}

_RY = "Ry is the rotation of OpenQASM, and not Rz H Rz H as in Feynman's verifier"


@dataclass
class _Block:
    """The text between ``BEGIN`` and ``END``. Only the main one has no name."""

    name: str
    places: dict[str, int]
    steps: list[Apply] = field(default_factory=list)
    known: dict[str, Apply] = field(default_factory=dict)


@collector_paused()
def from_qc(source: Source) -> Diagram:
    """The diagram of a circuit in the .qc format, given as text or as a path.

    The wires are all the qubits of the line ``.v``, in its order, whatever ``.i`` and ``.o`` say.

    >>> from_qc(".v a b\\nBEGIN\\nZ a b\\nT* b\\nT b\\nEND").to_matrix(exact=True).diagonal()
    Matrix([[1, 1, 1, -1]])
    """
    with text_of(source) as text:
        reader = _Reader()
        for number, line in enumerate(text.split("\n"), 1):
            try:
                for statement in line.partition("#")[0].split(";"):
                    reader.read(statement.strip())
            except BadInput as error:
                raise BadInput(f"Line {number}: {error}") from None
        if reader.block:
            raise BadInput("The file ends before the END of its last BEGIN.")
        if reader.main is None:
            raise BadInput("The file has no circuit: it needs a line BEGIN with no name.")
        reserve_boxes(reader.cost, "This circuit, with its gates written out,")
        diagram = diagram_of(len(reader.qubits), 0, reader.main.steps)
        return marked(diagram, Conventions(notes=(_RY,) * reader.has_ry))


class _Reader:
    def __init__(self) -> None:
        self.qubits: dict[str, int] = {}
        self.subcircuits: dict[str, Definition] = {}
        self.block: _Block | None = None
        self.main: _Block | None = None
        self.cost, self.has_ry = 0, False

    def read(self, line: str) -> None:
        if not line:
            return
        if (block := self.block) is None:
            return self._outside(line)
        if (step := block.known.get(line)) is None:
            if line.split()[0].upper() == "END":
                return self._end(block, line)
            step = block.known[line] = self._gate(line, block.places)
        block.steps.append(step)
        if not block.name:
            self.cost += step.gate.cost

    def _outside(self, line: str) -> None:
        word, *names = _words(line) or [line]
        if word.lower() == ".v":
            if self.qubits:
                raise BadInput("The line .v comes twice.")
            self.qubits = _places(names)
        elif begin := _BEGIN.fullmatch(line):
            name = "" if begin[1] in (None, "main") else begin[1]
            if name in self.subcircuits or self.main and not name:
                raise BadInput(f"The circuit {brief(name or 'main')} is defined twice.")
            if not self.qubits:
                raise BadInput("No line .v has named any qubits before BEGIN.")
            if (names := _words(begin[2] or begin[3] or "")) and not name:
                raise BadInput("The main circuit takes no arguments.")
            self.block = _Block(name, _places(names) if name else self.qubits)
        elif word.lower() not in _IGNORED:
            raise BadInput(f"Expected a line such as .v or BEGIN, but found {brief(line)}.")

    def _end(self, block: _Block, line: str) -> None:
        if line.split()[1:] not in ([], [block.name or "main"]):
            raise BadInput(f"Expected END, but found {brief(line)}.")
        self.block = None
        if not block.name:
            self.main = block
            return
        calls = [bound(x.gate, x.values, x.note.qubits) for x in block.steps]
        self.subcircuits[block.name] = composite(0, len(block.places), calls)

    def _gate(self, line: str, places: dict[str, int]) -> Apply:
        if (match := _GATE.fullmatch(line)) is None:
            raise BadInput(f"Expected a gate and its qubits, but found {brief(line)}.")
        word, star, angle, times, late_star, rest = match.groups()
        names, is_inverse = _words(rest or ""), bool(star) != bool(late_star)
        values = tuple(int(x in places or not x.endswith("'")) for x in names)
        names = [x if value else x[:-1] for x, value in zip(names, values, strict=True)]
        if (unknown := next((x for x in names if x not in places), None)) is not None:
            raise BadInput(f"No qubit is named {brief(unknown)} here.")
        power = int(times or 1) * (-1 if is_inverse else 1)
        if word not in self.subcircuits:
            gate = _standard(word, values, power)
            self.has_ry |= word.lower() == "ry"
        elif all(values):
            gate = raised(self.subcircuits[word], power)
        else:
            raise BadInput(f"The subcircuit {word} takes no negated qubit.")
        angles = () if angle is None else (_angle(angle),)
        if (len(angles), len(names)) != (gate.n_angles, gate.n_qubits):
            raise BadInput(
                f"The gate {word} takes {several(gate.n_angles, 'angle')} and "
                f"{several(gate.n_qubits, 'qubit')}, not {len(angles)} and {len(names)}."
            )
        shown = word + "*" * is_inverse + (f"^{times}" if times else "")
        if not all(values):
            shown = " @ ".join([*("ctrl" if x else "negctrl" for x in values[:-1]), shown])
        qubits = tuple([places[x] for x in _places(names)])
        return Apply(gate, angles, Note(shown, qubits, (angle,) * len(angles), gate.n_controls))


def _words(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _places(names: list[str]) -> dict[str, int]:
    if len(places := {name: i for i, name in enumerate(names)}) < len(names):
        twice = next(name for i, name in enumerate(names) if places[name] != i)
        raise BadInput(f"The qubit {brief(twice)} is named twice.")
    return places


def _angle(text: str) -> Radians:
    postfix = expression(tokens := Tokens(text), juxtaposition=True)
    if tokens.ahead:
        raise tokens.unexpected("the end of the angle")
    return formula(postfix, {}, {"pi": PI, "π": PI})(())


@lru_cache(maxsize=1024)
def _standard(word: str, values: tuple[int, ...], power: int) -> Definition:
    """The gate of this name. ``values`` has a 0 for each negated qubit, and a 1 for any other."""
    key = word.lower()
    if counted := re.fullmatch("([tf])([0-9]{1,9})", key):
        if int(counted[2]) != len(values):
            wanted = several(int(counted[2]), "qubit")
            raise BadInput(f"The gate {word} takes {wanted}, not {len(values)}.")
        key = "tof" if counted[1] == "t" else "f"
    if (name := _FIXED.get(key) or _CONTROLLABLE.get(key)) is None:
        raise BadInput(f"Unknown gate {brief(word)}.")
    if power == -1 and name in _INVERSES:
        name, power = _INVERSES[name], 1
    gate = PHASES["X"] if name == "rx" else library("qelib1.inc", name)  # Feynman's is H Rz H.
    assert gate is not None
    n = max(len(values) - gate.n_qubits, 0) if key in _CONTROLLABLE else 0
    if not all(values[n:]):
        raise BadInput("Only a control of tof, X, Y, Z or F can be negated.")
    if n:
        gate = all(values) and library("qelib1.inc", "c" * n + name) or controlled(gate, values[:n])
    return raised(gate, power)
