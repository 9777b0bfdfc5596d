"""The outcomes of circuits that only measure at the end, from the states that they make."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import sympy
from numpy.typing import NDArray

from scalable_props import BadInput, Diagram
from scalable_props.algebra.numbers.values import TOLERANCE
from scalable_props.deciding.verdicts import Comparison
from scalable_props.errors import Undecided
from szx.circuits.columns import column
from szx.circuits.program import CX, CZ, SWAP, Program
from szx.equality.channels.final_measurements import Split, split
from szx.mixed.witnesses import Basis, ChannelWitness


class NoSimulation(Undecided):
    """The circuit is too wide to simulate, or of the wrong kind. More time would not help."""


def compare(a: Split, b: Split, tolerance: float | None) -> Comparison:
    """Simulate both in floating point. The distance is against the largest probability."""
    (ours, error), (theirs, more) = _distribution(a), _distribution(b)
    keys, places = np.unique(np.concatenate([ours[0], theirs[0]]), return_inverse=True)
    ps = np.bincount(places[: len(ours[0])], ours[1], len(keys))
    qs = np.bincount(places[len(ours[0]) :], theirs[1], len(keys))
    worst, largest = int(np.abs(ps - qs).argmax()), float(max(ps.max(), qs.max()))
    gap, doubt = float(abs(ps[worst] - qs[worst])) / largest, 3 * (error + more) / largest**0.5
    limit = max(TOLERANCE, 2 * doubt) if tolerance is None else tolerance
    if gap + doubt <= limit:
        return Comparison(True, "simulation", sympy.S.One, tolerance=limit, distance=gap + doubt)
    if gap - doubt <= limit:
        raise Undecided("The distributions differ by about the tolerance.")
    bits = f"{int(keys[worst]):0{a.n_bits}b}"[::-1]
    cases = ((Basis("", "", ""), Basis(bits, "", "")),)
    witness = _Outcome(
        (("", bits),), (sympy.Float(ps[worst]),), (sympy.Float(qs[worst]),), {}, cases
    )
    has_floats = any(turn.n_floats for x in (a, b) for turn in x.program.turns)
    advice = float(f"1e{math.ceil(math.log10(2 * gap))}") if has_floats and gap < 1e-3 else None
    return Comparison(
        False, "simulation", None, witness, limit or TOLERANCE, distance=gap, suggestion=advice
    )


def _distribution(circuit: Split) -> tuple[tuple[NDArray[np.generic], NDArray[np.float64]], float]:
    """Outcomes, which may repeat, with their probabilities; and the error of the state in norm."""
    if (readout := circuit.readout) is None or circuit.unitary.free_symbols:
        raise NoSimulation("Only plain measurements of circuits with no symbols are simulated.")
    places: dict[int, int] = {}  # A circuit for a device leaves most of its qubits idle.

    def place(qubit: int) -> int:
        return places.setdefault(qubit, len(places))

    gates = [
        (op, place(a), place(b) if op in (CX, CZ, SWAP) else 0, turn)
        for op, a, b, turn in circuit.program.thin
    ]
    try:
        found = column(Program(len(places), gates), 0)
    except Undecided as error:
        raise NoSimulation(str(error)) from None
    kind = np.int64 if max(len(places), circuit.n_bits) < 63 else object
    if isinstance(amplitudes := found.amplitudes, dict):
        states, amplitudes = np.array(list(amplitudes), kind), np.array(list(amplitudes.values()))
    else:
        states = np.arange(len(amplitudes)).astype(kind)
    outcomes = np.zeros(len(states), kind)
    for bit, qubit in readout.items():
        if qubit in places:
            outcomes |= (states >> places[qubit] & 1) << bit
    return (outcomes, np.abs(amplitudes) ** 2), found.error


@dataclass(frozen=True)
class _Outcome(ChannelWitness):
    """An outcome whose probability is checked by simulating again."""

    def check(self, a: Diagram, b: Diagram) -> bool:
        try:
            sides = [_distribution(split(x)) for x in (a, b)]
        except BadInput:
            return super().check(a, b)
        outcome = int(self.states[0][1][::-1], 2)
        p, q = (float(weights[keys == outcome].sum()) for (keys, weights), _ in sides)
        return abs(p - q) > 3 * max(p, q) ** 0.5 * sum(error for _, error in sides)
