"""Comparing channels, with a difference told in qubits and bits."""

from __future__ import annotations

import time
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from scalable_props import Diagram, ScalableError
from scalable_props.syntax import words
from scalable_props.syntax.registers import Registers
from szx.calculus import SZX
from szx.equality.entries import short
from szx.equality.questions import Question
from szx.equality.verdicts import Comparison, Witness, shown
from szx.mixed.calculus import MIXED
from szx.mixed.doubling import double, doubled
from szx.mixed.generators import Measure

_QUBIT = 0


class Basis(NamedTuple):
    """Values of the bits, and the entry ``|ket><bra|`` of the density matrix of the qubits."""

    bits: str
    ket: str
    bra: str


@dataclass(frozen=True)
class ChannelWitness(Witness):
    """A difference between channels. ``cases`` has the input and the output of each entry.

    The ``states`` are the same entries, as the doubles number them.
    """

    cases: tuple[tuple[Basis, Basis], ...] = ()

    def check(self, a: Diagram, b: Diagram) -> bool:
        """Work the entries out afresh, and say whether they show a difference."""
        return super().check(*(double(x) if x.theory == MIXED else x for x in (a, b)))

    def describe(self) -> str:
        rows = zip(self.cases, self.left, self.right, strict=True)
        return "; ".join(f"{_told(*case)} is {shown(p)} against {shown(q)}" for case, p, q in rows)


def _told(given: Basis, found: Basis) -> str:
    is_state = given.ket == given.bra
    inputs = [f"the bits {short(given.bits)}"] * bool(given.bits)
    inputs += [f"|{short(given.ket)}>" + f"<{short(given.bra)}|" * (not is_state)] * bool(given.ket)
    start = f"on the input {' and '.join(inputs)}, " * bool(inputs)
    outcomes = [f"the outcomes {short(found.bits)}"] * bool(found.bits)
    if is_state and found.ket == found.bra:
        outcomes += [f"the qubits in |{short(found.ket)}>"] * bool(found.ket)
        return start + (
            f"the probability of {' with '.join(outcomes)}" if outcomes else "the trace"
        )
    entry = f"the entry <{short(found.ket)}|rho|{short(found.bra)}>" if found.ket else "the weight"
    return start + (" with " if found.ket else " of ").join([entry, *outcomes])


def compare(question: Question, a: Diagram, b: Diagram) -> Comparison:
    """The verdict on the doubles. Where probabilities differ, the witness is one of those."""
    question, start = replace(question, assume=doubled(question.assume)), time.process_time()
    verdict = question.answer(SZX, double(a), double(b))
    if question.is_brief or not (witness := verdict.witness) or not witness.states:
        return verdict
    if witness.values:
        sizes = {x: y for x, y in witness.values.items() if getattr(x, "is_Symbol", False)}
        ends = [MIXED.id(x).subs(sizes).sources for x in (a.dom, a.cod)]
    else:
        ends = [a.sources, a.targets]
    cases = tuple((_read(x, ends[0]), _read(y, ends[1])) for x, y in witness.states)
    if not witness.values and any(x.ket != x.bra for case in cases for x in case):
        seconds = min(question.seconds or 60, 0.5 + time.process_time() - start)
        with suppress(ScalableError):
            plain = _probabilities(replace(question, seconds=seconds), a, b)
            if plain and plain.states:
                states = tuple(
                    (_written(x, ends[0]), _written(y, ends[1])) for x, y in plain.states
                )
                witness = replace(plain, states=states)
                cases = tuple((_read(x, ends[0]), _read(y, ends[1])) for x, y in states)
    told = ChannelWitness(witness.states, witness.left, witness.right, witness.values, cases)
    return replace(verdict, witness=told)


def _probabilities(question: Question, a: Diagram, b: Diagram) -> Witness | None:
    """A difference with basis states going in, and every qubit measured."""
    before, after = _measured(a.sources).dagger(), _measured(a.targets)
    return question.answer(SZX, *(double(before >> x >> after) for x in (a, b))).witness


def _measured(registers: Registers) -> Diagram:
    parts = []
    for register in registers:
        runs = words.join(((colour,), 1) for colour in words.letters(register.word))
        types = [MIXED.wire(n, MIXED.prop.colours[colour]) for (colour,), n in runs]
        boxes = (
            Measure(n) if colour == _QUBIT else MIXED.id(ty)
            for ((colour,), n), ty in zip(runs, types, strict=True)
        )
        parts.append(MIXED.divide(*types) >> MIXED.id().tensor(*boxes))
    return MIXED.id().tensor(*parts)


def _read(text: str, registers: Registers) -> Basis:
    """A double has the wires of each register, and then the bras of its qubits."""
    values, bits, ket, bra = iter(text), list[str](), list[str](), list[str]()
    for register in registers:
        colours = list(words.letters(register.word))
        for colour in colours:
            (ket if colour == _QUBIT else bits).append(next(values))
        bra += [next(values) for colour in colours if colour == _QUBIT]
    return Basis(*map("".join, (bits, ket, bra)))


def _written(text: str, registers: Registers) -> str:
    """The state of a double that has one value for each wire, and so bras like its kets."""
    values, parts = iter(text), []
    for register in registers:
        wires = [(colour, next(values)) for colour in words.letters(register.word)]
        parts += [x for _, x in wires] + [x for colour, x in wires if colour == _QUBIT]
    return "".join(parts)
