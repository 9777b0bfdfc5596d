"""Three ways in which circuits that measure can be equal."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

import sympy

from scalable_props import BadInput, Diagram, TypeMismatch
from scalable_props.algebra.sizes import Size, concrete
from scalable_props.deciding.questions import Question
from scalable_props.deciding.verdicts import Comparison, Witness
from scalable_props.syntax.diagram import as_diagram
from scalable_props.syntax.registers import Registers
from scalable_props.syntax.theory import theory_of
from szx.calculus import SZX
from szx.circuits.diagrams import Unitary
from szx.comparing import compare
from szx.equality.booleans import compare as by_cases
from szx.equality.channels.final_measurements import split
from szx.equality.conventions import conventions_of
from szx.equality.deciders import as_read
from szx.exchange.sources import brief
from szx.generators import Id, Scalar, zero
from szx.wording import several

if TYPE_CHECKING:
    from szx.mixed.witnesses import Basis

QUESTIONS = ("channels", "unitaries", "outcomes")

Names = tuple[str, str]
Compare = Callable[[Diagram, Diagram, bool], Comparison]
Sides = Callable[[Diagram, Diagram], tuple[Diagram, Diagram]]

_QUBIT, _BIT = 0, 1
_UNITS = "qubit", "bit"


def compare_circuits(
    a: Diagram,
    b: Diagram,
    question: str = "channels",
    *,
    up_to_scalar: bool = False,
    tolerance: float | None = None,
    seconds: float | None = None,
    names: Names = ("the first circuit", "the second circuit"),
) -> Comparison:
    """`compare` for circuits, as the readers give them, whether they measure or not.

    ``"channels"`` asks whether they give the same bits and leave the same state, on every input.
    ``"unitaries"`` leaves out the final measurements, and allows a global phase. ``"outcomes"``
    asks only whether the bits have the same distribution when all the qubits start at zero.
    ``names`` are for messages, and the other options are those of `compare`.

    >>> from szx import from_stim
    >>> a, b = from_stim("H 0\\nM 0"), from_stim("H 0\\nS 0\\nM 0")
    >>> [compare_circuits(a, b, x).equal for x in ("channels", "unitaries", "outcomes")]
    [True, False, True]
    """
    if not isinstance(question, str) or question not in QUESTIONS:
        raise BadInput(f"The question is one of {', '.join(QUESTIONS)}, not {brief(question)}.")
    a, b = (x if as_diagram(x).theory else Id() for x in (a, b))
    for name, diagram in zip(names, (a, b), strict=True):
        if diagram.theory != SZX and not is_mixed(diagram):
            raise TypeMismatch(f"Expected a circuit, but {name} is of {diagram.theory.prop.name}.")
    options = Question(bool(up_to_scalar), (), tolerance, seconds)
    ask = partial(_answer, question, names, conventions_of(a, b).booleans)
    return as_read(ask, options, a, b, has_phase=False)


def _compare(
    booleans: frozenset[sympy.Symbol], options: Question, a: Diagram, b: Diagram, up_to_scalar: bool
) -> Comparison:
    """`compare`, for diagrams that were made from the circuits and so share their booleans."""

    def ask(asked: Question, x: Diagram, y: Diagram) -> Comparison:
        return compare(x, y, up_to_scalar, tolerance=asked.tolerance, seconds=asked.seconds)

    return by_cases(ask, options, a, b, booleans) if booleans else ask(options, a, b)


def _answer(
    question: str,
    names: Names,
    booleans: frozenset[sympy.Symbol],
    options: Question,
    a: Diagram,
    b: Diagram,
) -> Comparison:
    sides = partial(_sides, question, names)
    if question == "unitaries":
        ask = partial(_compare, booleans, options)
        return _of_circuits(_up_to_phase(*sides(a, b), options.up_to_scalar, ask), sides)
    from szx.equality.channels.shortcuts import Shortcuts

    ways = Shortcuts(options)
    if question == "outcomes":
        _check_bits(a, b, names)
    elif _counts(a) != _counts(b):
        raise _mismatch(a, b, names)
    shortcut = ways.of_outcomes if question == "outcomes" else ways.of_channels
    found = ways.verdict(shortcut, a, b, partial(sides, a, b))
    return found if found is ways.held else _of_circuits(found, sides)


def _sides(question: str, names: Names, a: Diagram, b: Diagram) -> tuple[Diagram, Diagram]:
    """The two diagrams whose equality answers a question."""
    if question == "unitaries":
        return fitted(_unitary(a, names[0]), _unitary(b, names[1]), names)
    view = outcomes if question == "outcomes" else _channel
    return fitted(view(a), view(b), names)


@dataclass(frozen=True)
class _Asked(Witness):
    """A witness that is checked on the circuits, though it was ``found`` on their `_sides`."""

    found: Witness = field(kw_only=True, repr=False)
    sides: Sides = field(kw_only=True, repr=False, compare=False)

    @property
    def cases(self) -> tuple[tuple[Basis, Basis], ...]:
        """The input and the output of each entry, if ``found`` is a witness for channels."""
        return getattr(self.found, "cases", ())

    def check(self, a: Diagram, b: Diagram) -> bool:
        return self.found.check(*self.sides(a, b))

    def describe(self) -> str:
        return self.found.describe()


def _of_circuits(verdict: Comparison, sides: Sides) -> Comparison:
    if (x := verdict.witness) is None:
        return verdict
    witness = _Asked(x.states, x.left, x.right, x.values, found=x, sides=sides)
    return replace(verdict, witness=witness)


def is_mixed(diagram: Diagram) -> bool:
    """Whether a diagram is of qubits and bits. Asking does not load their calculus."""
    return diagram.theory.prop.name == "Mixed"


def outcomes(diagram: Diagram) -> Diagram:
    """The distribution of the bits that a mixed diagram gives when all its inputs are zero."""
    from szx import mixed

    def plain(registers: Registers) -> list[tuple[int, Size]]:
        runs: list[tuple[int, Size]] = []
        for period, n in (run for register in registers for run in register.word):
            if len(period) == 1:
                runs.append((period[0], n))
            else:
                runs += [(x, 1) for x in period] * concrete(n, "Finding the outcomes")
        return runs

    before, after = plain(diagram.sources), plain(diagram.targets)
    starts = {x: mixed.pure(zero(x[1])) for x in set(before)}
    starts |= {x: start >> mixed.Measure(x[1]) for x, start in starts.items() if x[0] == _BIT}
    ends = {x: mixed.Id(mixed.bits(x[1])) if x[0] else mixed.Discard(x[1]) for x in set(after)}
    first = mixed.Id().tensor(*map(starts.__getitem__, before))
    last = mixed.Id().tensor(*map(ends.__getitem__, after))
    rewire = mixed.MIXED.rewire
    return (
        first >> rewire(first.cod, diagram.dom) >> diagram >> rewire(diagram.cod, last.dom) >> last
    )


def are_read_apart(a: Diagram, b: Diagram) -> bool:
    """Whether two circuits only measure at the end, and read their bits from different qubits."""
    with suppress(BadInput):
        ours, theirs = split(a).readout, split(b).readout
        return bool(ours and theirs and ours != theirs)
    return False


def fitted(a: Diagram, b: Diagram, names: Names) -> tuple[Diagram, Diagram]:
    """The two diagrams, with the second cut into the registers of the first."""
    if (a.sources, a.targets) == (b.sources, b.targets):
        return a, b
    try:
        rewire = theory_of(a).rewire
        return a, rewire(a.dom, b.dom) >> b >> rewire(b.cod, a.cod)
    except TypeMismatch:
        raise _mismatch(a, b, names) from None


def _channel(diagram: Diagram) -> Diagram:
    from szx.mixed import pure

    return pure(diagram) if diagram.theory == SZX else diagram


def _unitary(diagram: Diagram, name: str) -> Diagram:
    try:
        return split(diagram).unitary
    except BadInput as error:
        raise BadInput(f"Without its final measurements, {name} is no unitary: {error}") from None


def _up_to_phase(a: Diagram, b: Diagram, up_to_scalar: bool, ask: Compare) -> Comparison:
    found = ask(a, b, True)
    if not found or up_to_scalar or isinstance(a, Unitary) and isinstance(b, Unitary):
        return found
    # A diagram that is no circuit need not have the norm of a unitary.
    if found.ratio is None:
        is_phase = ask(_channel(a), _channel(b), False)
    else:
        is_phase = ask(Scalar(found.ratio) @ Scalar(found.ratio).dagger(), Id(), False)
    return replace(found, notes=found.notes + is_phase.notes) if is_phase else ask(a, b, False)


def _count(registers: Registers) -> tuple[Size, Size]:
    """How many qubits, and how many bits."""
    runs = [run for register in registers for run in register.word]
    n_qubits, n_bits = (sum(period.count(x) * n for period, n in runs) for x in (_QUBIT, _BIT))
    return n_qubits, n_bits


def _counts(diagram: Diagram) -> tuple[tuple[Size, Size], tuple[Size, Size]]:
    return _count(diagram.sources), _count(diagram.targets)


def _check_bits(a: Diagram, b: Diagram, names: Names) -> None:
    ours, theirs = (_counts(x)[1][_BIT] for x in (a, b))
    for name, count in zip(names, (ours, theirs), strict=True):
        if count == 0:
            raise BadInput(f"There are no outcomes to compare: {name} measures nothing.")
    if ours != theirs:
        raise BadInput(
            f"The numbers of bits differ: {names[0]} has {ours}, and {names[1]} {theirs}."
        )


def _mismatch(a: Diagram, b: Diagram, names: Names) -> BadInput:
    (a_in, a_out), (b_in, b_out) = ours, theirs = _counts(a), _counts(b)

    def wires(counts: tuple[Size, Size], is_first: bool = False) -> str:
        qubits, bits = map(several, counts, _UNITS)
        return f"{qubits} and {bits}" if counts[1] else qubits if is_first else str(counts[0])

    hint = ""
    if ours == theirs:
        hint = " Their qubits and bits are in different orders."
    elif a_out[_BIT] == b_out[_BIT] != 0:
        hint = " To compare just the bits, use question='outcomes'."
    elif (a_in, a_out[_QUBIT]) == (b_in, b_out[_QUBIT]):
        with suppress(BadInput):
            split(a), split(b)
            hint = " To compare what comes before the measurements, use question='unitaries'."
    return BadInput(
        f"The diagrams have different types: {names[0]} takes {wires(a_in, True)} to "
        f"{wires(a_out)}, and {names[1]} takes {wires(b_in)} to {wires(b_out)}.{hint}"
    )
