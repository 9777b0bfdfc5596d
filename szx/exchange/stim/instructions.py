"""What one line of a Stim circuit does."""

from __future__ import annotations

import re
from collections.abc import Iterator

from scalable_props import BadInput
from szx.circuits.diagrams import Note
from szx.exchange.recording.circuits import QUARTER
from szx.exchange.sources import brief
from szx.exchange.stim import tsim
from szx.exchange.stim.gates import Step, gates, noted, pauli_phase, pauli_product, spelt
from szx.exchange.stim.records import Experiment

NOISE = frozenset(
    "DEPOLARIZE1 DEPOLARIZE2 E ELSE_CORRELATED_ERROR I_ERROR II_ERROR PAULI_CHANNEL_1 "
    "PAULI_CHANNEL_2 X_ERROR Y_ERROR Z_ERROR".split()
)
"""The noise that writes no bit."""

_HERALDED = "HERALDED_ERASE", "HERALDED_PAULI_CHANNEL_1"
_RESETS = {"R": "Z", "RX": "X", "RY": "Y"}
_MEASUREMENTS = {"M": "Z", "MX": "X", "MY": "Y", "MR": "Z", "MRX": "X", "MRY": "Y"}
_MEASUREMENTS |= {"MXX": "XX", "MYY": "YY", "MZZ": "ZZ"}
_INSTRUCTION = re.compile(r"([^\s\[(]*)(?:\[(.*?)\])?(?:\((.*?)\))?(.*)")


def steps(line: str, dialect: str | None, noiseless: bool) -> Iterator[Step]:
    """The calls on an `Experiment` for an instruction, as Stim prints it."""
    match = _INSTRUCTION.match(line)
    assert match is not None
    name, tag, arguments, targets = match[1], match[2], match[3], match[4].split()
    is_misread = name.startswith("M") and arguments and float(arguments)
    if not noiseless and (name in NOISE or name in _HERALDED or is_misread):
        raise BadInput(
            f"Cannot import {f'{name}({arguments})' if is_misread else name}: it is noise, which a "
            "diagram does not hold. To drop all noise, use noiseless=True."
        )
    if tag and dialect != "stim" and tsim.changes(name, tag):
        if dialect is None:
            raise BadInput(
                f"{brief(f'{name}[{tag}]')} is a plain {name} in Stim, and another gate in "
                "tsim. Say which is meant: dialect='stim' or dialect='tsim'."
            )
        yield from tsim.steps(name, tag, targets)
    elif name == "DETECTOR":
        yield Experiment.detect, (_offsets(targets),)
    elif name == "OBSERVABLE_INCLUDE":
        paulis = [x for x in targets if not x.startswith("rec")]
        yield Experiment.include, (int(float(arguments)), _offsets(targets), paulis)
    elif name in gates():
        for group in _groups(targets, gates()[name][0]):
            yield from (_gate if "".join(group).isdigit() else _controlled_by_a_bit)(name, group)
    elif name in ("SPP", "SPP_DAG"):
        for product in targets:
            yield pauli_phase(product, QUARTER if name == "SPP" else -QUARTER), ()
            yield noted(Note(*spelt(name, product)))
    elif name in _RESETS:
        yield from ((Experiment.prepare, (name, _RESETS[name], int(x))) for x in targets)
    else:
        yield from ((Experiment.record, x) for x in _measurements(name, targets))


def _measurements(name: str, targets: list[str]) -> Iterator[tuple[object, ...]]:
    if letters := _MEASUREMENTS.get(name):
        for group in _groups(targets, len(letters)):
            paulis = {int(x.lstrip("!")): letters[0] for x in group}
            is_negated = "".join(group).count("!") == 1
            yield "!" * is_negated + name, paulis, is_negated, name.startswith("MR")
    elif name == "MPP":
        yield from ((spelt(name, x)[0], *pauli_product(x)) for x in targets)
    elif name == "MPAD":
        yield from ((f"MPAD {x}", {}, x == "1") for x in targets)
    elif name in _HERALDED:  # With no noise, no herald fires.
        yield from (("MPAD 0", {}, False) for _ in targets)
    else:
        raise BadInput(f"Cannot import {name}: this instruction of Stim is not known here.")


def _groups(targets: list[str], size: int) -> Iterator[tuple[str, ...]]:
    return zip(*[iter(targets)] * size, strict=True)


def _offsets(targets: list[str]) -> list[int]:
    return [int(x[4:-1]) for x in targets if x.startswith("rec")]


def _gate(name: str, group: tuple[str, ...]) -> Iterator[Step]:
    qubits = tuple(map(int, group))
    yield gates()[name][1], qubits
    yield noted(Note(name, qubits, n_controls=int(name in ("CX", "CY", "CZ"))))


def _controlled_by_a_bit(name: str, pair: tuple[str, ...]) -> Iterator[Step]:
    """A bit can stand for a qubit on which the gate is diagonal, and then controls a Pauli."""
    letters = name.replace("C", "").rjust(2, "Z")
    for letter, target, other in zip(letters, pair, pair[::-1], strict=True):
        if not target.isdigit():
            if letter != "Z":
                raise BadInput(
                    f"{name} {' '.join(pair)} would change {target}, which Stim forbids."
                )
            yield Experiment.bits, (_offsets([target]),)  # It must exist, even with no effect.
        elif other.startswith("rec"):
            yield Experiment.feed_back, (letter, int(target), *_offsets([other]))
        else:
            yield Experiment.sweep, (letter, int(target), int(other[6:-1]))
