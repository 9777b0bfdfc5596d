"""Whether the detectors and observables of a Stim circuit are deterministic.

Each is pulled back through the circuit as a Pauli operator. That traces out its Pauli web, in the
words of Bombin et al., *Unifying flavors of fault tolerance with the ZX calculus*
(arXiv:2303.08829).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy

from scalable_props.algebra.bits import mask_of, to_array
from scalable_props.errors import Undecided
from scalable_props.limits import reserve, reserve_boxes
from szx import generators
from szx.circuits.program import (
    CX,
    CZ,
    FLIP,
    IF_X,
    IF_Z,
    MEASURE,
    RESET,
    SWAP,
    Block,
    Gate,
    H,
    Program,
    X,
    Z,
)
from szx.circuits.turns import QUARTER, Turn
from szx.comparing import equal
from szx.equality.channels.questions import outcomes
from szx.exchange.stim.circuits import read_experiment
from szx.exchange.stim.records import Experiment


@dataclass(frozen=True)
class Parities:
    """The value, 0 or 1, of each detector and each observable, or ``None`` where it is random.

    It is true when none is random.
    """

    detectors: tuple[int | None, ...]
    observables: tuple[int | None, ...]

    def __bool__(self) -> bool:
        return None not in self.detectors + self.observables


def check_detectors(
    source: Any, *, dialect: str | None = None, noiseless: bool = False
) -> Parities:
    """Which detectors and observables are deterministic. It takes what `from_stim` takes.

    The qubits start at zero, as in Stim. So do the sweep bits.

    >>> check_detectors("H 0\\nCX 0 1\\nM 0 !1\\nDETECTOR rec[-1] rec[-2]\\nDETECTOR rec[-1]")
    Parities(detectors=(1, None), observables=())
    """
    circuit = read_experiment(source, dialect, noiseless)
    reserve_boxes(circuit.n_observables, f"Reporting on {circuit.n_observables} observables")
    first = len(circuit.detectors)
    parities = circuit.detectors + [circuit.observables[i] for i in range(circuit.n_observables)]
    webs, stop = _Webs(circuit.n_qubits, parities), len(circuit.gates)
    for start, index, pauli in reversed(circuit.terms):
        webs.pull(circuit.gates[start:stop])
        webs.multiply(1 << first + index, pauli)
        stop = start
    webs.pull(circuit.gates[:stop])
    webs.pull([(RESET, qubit, 0, None) for qubit in range(circuit.n_qubits)])
    values: list[int | None] = []
    flags = to_array([webs.minus, webs.random, webs.stuck], len(parities)).T.tolist()
    for i, (value, is_random, is_stuck) in enumerate(flags):
        if is_stuck and any(first + index == i for _, index, _ in circuit.terms):
            raise Undecided(
                f"Observable {i - first} has Pauli targets, and meets a gate that is not Clifford."
            )
        values.append(
            _by_diagram(circuit, parities[i]) if is_stuck else None if is_random else value
        )
    return Parities(tuple(values[:first]), tuple(values[first:]))


class _Webs:
    """Pauli webs: each parity as an operator, pulled back through the circuit, all at once.

    Bit ``j`` of each integer belongs to parity ``j``, whose operator is ``i^odd (-1)^minus`` times
    ``X^xs Z^zs`` on the qubits, times a sign for each of its bits. It is ``random`` once it
    anticommutes with a measurement or a reset, and ``stuck`` if it first does with a rotation that
    is not Clifford.
    """

    def __init__(self, n_qubits: int, parities: Sequence[Sequence[int]]) -> None:
        reserve(n_qubits * len(parities) // 4, "Following these detectors")
        self.xs, self.zs = [0] * n_qubits, [0] * n_qubits
        self.odd = self.minus = self.random = self.stuck = 0
        self.fed: defaultdict[int, int] = defaultdict(int)
        self.readers: defaultdict[int, set[int]] = defaultdict(set)
        for j, parity in enumerate(parities):
            for bit in parity:
                self.readers[bit] ^= {j}

    def multiply(self, webs: int, pauli: str) -> None:
        """Multiply on the right by a Pauli such as ``!Y3``."""
        letter, qubit = pauli.lstrip("!")[0], int(pauli.lstrip("!")[1:])
        if pauli.startswith("!") != (letter == "Y"):
            self.minus ^= webs
        if letter != "Z":
            self.minus ^= webs & self.zs[qubit]
            self.xs[qubit] ^= webs
        if letter != "X":
            self.zs[qubit] ^= webs
        if letter == "Y":
            self._over_i(webs)

    def pull(self, gates: Sequence[Gate]) -> None:
        """Pull every parity's operator back, from after these gates to before them."""
        xs, zs = self.xs, self.zs
        for gate in reversed(gates):
            op, a, b, detail = gate
            if op == CX:
                xs[b] ^= xs[a]
                zs[a] ^= zs[b]
            elif op == H:
                xs[a], zs[a] = zs[a], xs[a]
                self.minus ^= xs[a] & zs[a]
            elif op == CZ:
                self.minus ^= xs[a] & xs[b]
                zs[a], zs[b] = zs[a] ^ xs[b], zs[b] ^ xs[a]
            elif op == SWAP:
                xs[a], xs[b], zs[a], zs[b] = xs[b], xs[a], zs[b], zs[a]
            elif op == X:
                self.pull([(H, a, 0, None), (Z, a, 0, detail), (H, a, 0, None)])
            elif isinstance(detail, Turn):
                self._rotate(a, detail)
            elif isinstance(detail, Block):
                self.pull(Program(len(xs), [gate]).thin)
            elif op == MEASURE:
                self.random |= xs[a]
                zs[a] ^= mask_of(self.readers.pop(b, ())) ^ self.fed.pop(b, 0)
            elif op == RESET:
                self.random |= xs[a]
                xs[a] = zs[a] = 0
            elif op == FLIP:
                self.minus ^= mask_of(self.readers[b]) ^ self.fed[b]
            else:
                self.fed[b] ^= {IF_X: zs, IF_Z: xs}[op][a]

    def _rotate(self, qubit: int, turn: Turn) -> None:
        """The only symbols in an angle are sweep bits, which are zero."""
        quarters, rest = divmod(turn.units, QUARTER)
        if rest:
            self.stuck |= self.xs[qubit] & ~self.random
        for _ in range(quarters):
            self.zs[qubit] ^= self.xs[qubit]
            self._over_i(self.xs[qubit])

    def _over_i(self, webs: int) -> None:
        self.odd ^= webs
        self.minus ^= webs & self.odd


def _by_diagram(circuit: Experiment, parity: Sequence[int]) -> int | None:
    """A parity is deterministic if the mean of its sign is 1 or -1."""
    from szx.mixed import classical

    diagram = outcomes(circuit.finish())
    diagram = diagram.subs(dict.fromkeys(circuit.sweeps, 0)) if circuit.sweeps else diagram
    signs = [generators.Z(1, 0, sympy.pi * parity.count(bit)) for bit in range(circuit.n_bits)]
    mean = diagram >> classical(generators.Id().tensor(*signs))
    return next((x for x in (0, 1) if equal(mean, classical(generators.Scalar((-1) ** x)))), None)
