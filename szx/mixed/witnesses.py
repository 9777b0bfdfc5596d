"""Comparing channels, with a difference told in qubits and bits."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from scalable_props import Diagram, ScalableError
from scalable_props.deciding.questions import Question
from scalable_props.deciding.verdicts import Comparison, Witness, short, shown
from scalable_props.limits import now, seconds_left, time_limit
from scalable_props.syntax import words
from scalable_props.syntax.registers import Registers
from scalable_props.syntax.terms import THEN
from szx.calculus import SZX
from szx.equality.sides import QubitSide
from szx.mixed.calculus import MIXED
from szx.mixed.cores import cores
from szx.mixed.doubling import double, doubled
from szx.mixed.generators import Measure
from szx.mixed.layout import QUBIT, Layout, layout

_CORES = 1.0
"""How many seconds the `cores` of two small diagrams are compared by themselves."""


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

    def describe(self) -> str:
        rows = zip(self.cases, self.left, self.right, strict=True)
        return "; ".join(f"{_entry(*case)} is {shown(p)} against {shown(q)}" for case, p, q in rows)


def _entry(given: Basis, found: Basis) -> str:
    is_state = given.ket == given.bra
    inputs = [f"the bits {short(given.bits)}"] * bool(given.bits)
    inputs += [f"|{short(given.ket)}>" + f"<{short(given.bra)}|" * (not is_state)] * bool(given.ket)
    start = f"on the input {' and '.join(inputs)}, " * bool(inputs)
    outcomes = [f"the outcomes {short(found.bits)}"] * bool(found.bits)
    if not (found.bits or found.ket):
        return f"{start}the trace"
    if is_state and found.ket == found.bra:
        outcomes += [f"the qubits in |{short(found.ket)}>"] * bool(found.ket)
        return f"{start}the probability of {' with '.join(outcomes)}"
    entry = f"the entry <{short(found.ket)}|rho|{short(found.bra)}>" if found.ket else "the entry"
    return start + " for ".join([entry, *outcomes])


def by_doubles(question: Question, a: Diagram, b: Diagram) -> Comparison:
    """The verdict on the doubles, with its witness `told`."""
    question, start = replace(question, assume=doubled(question.assume)), now()
    verdict = _by_cores(question, a, b) or SZX.judge.answer(question, double(a), double(b))
    if question.is_brief or not verdict.witness:
        return verdict
    seconds = min(max(seconds_left() / 2, 1e-3), 0.5 + now() - start, question.seconds or 60)
    return replace(verdict, witness=told(verdict.witness, question, a, b, seconds))


def _by_cores(question: Question, a: Diagram, b: Diagram) -> Comparison | None:
    """Two circuits that end in one measurement are far easier to compare without it."""
    if question.assume or question.tolerance is not None or THEN not in (a.op, b.op):
        return None
    with suppress(ScalableError):
        if (inner := cores(a, b))[0] is not a:
            sides = [double(x) for x in inner]
            if not all(QubitSide(x).is_clifford for x in sides):
                seconds = min((question.seconds or 60) / 4, _CORES + 1e-4 * a.n_boxes)
                found = SZX.judge.answer(Question(seconds=seconds, is_brief=True), *sides)
                return replace(found, proof=None) if found and found.exact else None
    return None


def told(
    witness: Witness, question: Question, a: Diagram, b: Diagram, seconds: float
) -> ChannelWitness:
    """A witness on the doubles, in qubits and bits. It takes ``seconds`` to find probabilities."""
    values = witness.values
    a, b = (x.subs(values) if values else x for x in (a, b))
    before, after = layout(a.sources), layout(a.targets)

    def cases(states: Iterable[tuple[str, str]]) -> tuple[tuple[Basis, Basis], ...]:
        return tuple((_read(x, before), _read(y, after)) for x, y in states)

    if any(x.ket != x.bra for case in cases(witness.states) for x in case):
        with suppress(ScalableError), time_limit(seconds):
            plain = _probabilities(replace(question, assume=(), seconds=seconds), a, b)
            if plain and plain.states:
                states = ((_written(x, before), _written(y, after)) for x, y in plain.states)
                witness, values = replace(plain, states=tuple(states)), {**values, **plain.values}
    return ChannelWitness(
        witness.states, witness.left, witness.right, values, cases(witness.states)
    )


def _probabilities(question: Question, a: Diagram, b: Diagram) -> Witness | None:
    """A difference with basis states going in, and every qubit measured."""
    before, after = _measured(a.sources).dagger(), _measured(a.targets)
    return SZX.judge.answer(question, *(double(before >> x >> after) for x in (a, b))).witness


def _measured(registers: Registers) -> Diagram:
    parts = []
    for register in registers:
        runs = words.join(((colour,), 1) for colour in words.letters(register.word))
        types = [MIXED.wire(n, MIXED.prop.colours[colour]) for (colour,), n in runs]
        boxes = (
            Measure(n) if colour == QUBIT else MIXED.id(ty)
            for ((colour,), n), ty in zip(runs, types, strict=True)
        )
        parts.append(MIXED.divide(*types) >> MIXED.id().tensor(*boxes))
    return MIXED.id().tensor(*parts)


def _read(text: str, wires: Layout) -> Basis:
    return Basis(*("".join([text[place] for place in places]) for places in wires))


def _written(text: str, wires: Layout) -> str:
    """The state of a double that has one value for each wire, and so bras like its kets."""
    values = dict(zip(sorted(wires.bits + wires.kets), text, strict=True))
    values |= {bra: values[ket] for ket, bra in zip(wires.kets, wires.bras, strict=True)}
    return "".join([values[place] for place in range(wires.width)])
