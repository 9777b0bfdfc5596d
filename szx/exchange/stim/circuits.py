"""Circuits of Stim (Gidney, arXiv:2103.02202), from their text to a list of gates."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

from scalable_props import BadInput, Diagram
from scalable_props.limits import collector_paused, reserve_boxes
from szx.circuits import program
from szx.circuits.diagrams import Note
from szx.exchange.arithmetic import MAX_DEPTH
from szx.exchange.recording.circuits import Circuit
from szx.exchange.sources import brief, require, text_of
from szx.exchange.stim import tsim
from szx.exchange.stim.gates import SPIDERS, Step, gates
from szx.exchange.stim.instructions import NOISE, steps
from szx.exchange.stim.records import Experiment

DIALECTS = ("stim", "tsim")

ANNOTATIONS = frozenset({"TICK", "QUBIT_COORDS", "SHIFT_COORDS"})
"""The instructions that have no effect."""

_BOXES_PER_TARGET = 3
_PAIRS = {
    name: (op, Note(name, (), n_controls=int(name != "SWAP"))[2:])
    for name, op in {"CX": program.CX, "CZ": program.CZ, "SWAP": program.SWAP}.items()
}
"""The gates on two qubits that are one entry of the list, with the last fields of their notes."""


def from_stim(source: Any, *, dialect: str | None = None, noiseless: bool = False) -> Diagram:
    """The diagram of a ``stim.Circuit``, or of its text or file. Wire i is qubit i.

    A unitary circuit gives an SZX diagram, in which each gate has the matrix that
    ``stim.gate_data`` gives, global phase included. One that measures or resets gives a mixed
    diagram, from the qubits to the qubits and then a bit for each measurement, in order.
    Noise is refused by name, unless ``noiseless`` drops it. ``sweep[k]`` is the integer symbol
    ``sweepk``.

    ``S[T]`` is S in Stim and T in tsim. A circuit with such a tag is refused unless ``dialect`` is
    ``"stim"`` or ``"tsim"``.

    >>> from_stim("SQRT_X 0").to_matrix(exact=True) * 2
    Matrix([
    [1 + I, 1 - I],
    [1 - I, 1 + I]])
    >>> print(from_stim("MXX 0 1").cod)
    [qubit] @ [qubit] @ [bit]
    """
    return read_experiment(source, dialect, noiseless).finish()


def read_experiment(source: Any, dialect: str | None, noiseless: bool) -> Experiment:
    """The gates, detectors and observables of whatever `from_stim` takes."""
    stim = require("stim")
    check_dialect(dialect)
    if isinstance(source, stim.Circuit):
        return _experiment(source, dialect, noiseless)
    if isinstance(source, stim.Tableau):
        raise BadInput("A tableau has no global phase. Pass tableau.to_circuit() to choose one.")
    with text_of(source) as text:
        if not text.strip() and str(source).strip():
            raise BadInput("The file is empty.")  # More likely a failed export than a circuit.
        text = tsim.with_tags(text) if dialect == "tsim" else text
        _check_depth(text)  # Stim's parser recurses, and would crash the process.
        try:
            circuit = stim.Circuit(text + "\n")
        except (ValueError, IndexError, TypeError) as error:
            place = "" if dialect == "tsim" else _place(text, str(error))  # Its lines have moved.
            raise BadInput(f"Stim cannot read this circuit{place}: {str(error)[:300]}") from None
        return _experiment(circuit, dialect, noiseless)


def _place(text: str, message: str) -> str:
    """Stim's messages name no line, so this finds the first that gives the same one alone."""
    parse = require("stim").Circuit
    for number, line in enumerate(text.split("\n"), 1):
        try:
            parse(line + "\n")
        except (ValueError, IndexError, TypeError) as error:
            if str(error) == message and not re.match(r"[^#]*[{}]", line):
                return f", at line {number}"
    return ""


def check_dialect(dialect: str | None) -> None:
    """Raise `BadInput` unless the dialect is one of `DIALECTS`, or is not given."""
    if dialect not in (None, *DIALECTS):
        raise BadInput(f"The dialect is 'stim' or 'tsim', not {brief(dialect)}.")


def _check_depth(text: str) -> None:
    marks = re.findall(r"\[[^\]\n]*\]?|#.*|[{}]", text) if text.count("{") > MAX_DEPTH else ()
    if max(accumulate((x == "{") - (x == "}") for x in marks), default=0) > MAX_DEPTH:
        raise BadInput(f"REPEAT blocks nest deeper than the limit of {MAX_DEPTH}.")


def _experiment(source: Any, dialect: str | None, noiseless: bool) -> Experiment:
    # Stim prints one canonical instruction a line, far faster than it hands out its targets.
    text = f"\n{source}"
    _check_depth(text)
    text = re.sub(r"\n +", "\n", text) if "{" in text else text
    dropped = sorted(ANNOTATIONS | NOISE if noiseless else ANNOTATIONS)
    text = re.sub(rf"\n(?:{'|'.join(dropped)})\b.*", "", text)
    parts, cost = _block(iter(re.split(r"\n(REPEAT.*|\})", text)))
    n_qubits = source.num_qubits
    reserve_boxes(cost + n_qubits, "This circuit, with its REPEAT blocks written out,")
    circuit = Experiment(n_qubits, source.num_measurements, source.num_observables)
    with collector_paused():
        _Reader(circuit, dialect, noiseless).run(parts)
    return circuit


class _Repeat(NamedTuple):
    times: int
    body: list[str | _Repeat]


def _block(pieces: Iterator[str]) -> tuple[list[str | _Repeat], int]:
    """The lines and the blocks up to a closing brace, and about how many boxes they make."""
    parts: list[str | _Repeat] = []
    cost = 0
    for piece in pieces:
        if piece == "}":
            break
        if piece.startswith("REPEAT"):
            times, (body, each) = int(piece.split()[-2]), _block(pieces)
            parts.append(_Repeat(times if each else 1, body))
            cost += times * each
        else:
            parts.append(piece)
            cost += _BOXES_PER_TARGET * sum(map(piece.count, (" ", "*", "\nDETECTOR")))
    return parts, cost


@cache
def _one_entry(name: str) -> program.Gate:
    gates()[name][1](circuit := Circuit(1), 0)
    (gate,) = circuit.gates
    return gate


class _Reader:
    """Adds lines to a circuit. The commonest gates go straight into its list."""

    def __init__(self, circuit: Experiment, dialect: str | None, noiseless: bool) -> None:
        self.circuit, self.options = circuit, (dialect, noiseless)
        self.singles: dict[str, dict[str, tuple[program.Gate, Note]]]
        self.singles = {name: {} for name in ("H", *SPIDERS)}
        self.others: dict[str, list[Step]] = {"": []}

    def run(self, parts: list[str | _Repeat]) -> None:
        for part in parts:
            if isinstance(part, str):
                self._lines(part)
            else:
                for _ in range(part.times):
                    self.run(part.body)

    def _lines(self, text: str) -> None:
        circuit, singles, others, new = self.circuit, self.singles, self.others, tuple.__new__
        add, note = circuit.gates.append, circuit.note
        for line in text.split("\n"):
            words = line.split(" ")
            name = words.pop(0)
            if name in singles:
                known = singles[name]
                for word in words:
                    if word not in known:
                        (op, _, _, turn), qubit = _one_entry(name), int(word)
                        known[word] = (op, qubit, 0, turn), Note(name, (qubit,))
                    gate, written = known[word]
                    add(gate)
                    note(written)
            elif name in _PAIRS and "[" not in line:
                (op, rest), qubits = _PAIRS[name], map(int, words)
                for a in qubits:
                    add((op, a, b := next(qubits), None))
                    note(new(Note, (name, (a, b)) + rest))
            else:
                if line not in others:
                    others[line] = list(steps(line, *self.options))
                for step, arguments in others[line]:
                    step(circuit, *arguments)
