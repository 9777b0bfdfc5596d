"""The diagram of a list of gates. Its boxes are made only if someone asks for them."""

from __future__ import annotations

import cmath
import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

import sympy

from scalable_props import Diagram
from scalable_props.algebra import bits
from scalable_props.algebra.expressions import applied, expanded
from scalable_props.caching import cached_property
from scalable_props.limits import ticking
from scalable_props.syntax.registers import Register
from scalable_props.syntax.terms import NET, Net, Node, splice
from szx import angles, generators
from szx.calculus import SZX
from szx.circuits.program import CX, CZ, PARITIES, SWAP, Block, Gate, H, Program, X, Z
from szx.circuits.turns import Angle, Turn
from szx.generators import Scalar, root2, spider


class Note(NamedTuple):
    """A gate as a file wrote it, for pictures.

    ``angles`` are text, in radians. The first ``n_controls`` of the qubits are controls.
    It writes the ``bits``. ``condition`` holds the bits that it waits for, with their values.
    """

    name: str
    qubits: tuple[int, ...]
    angles: tuple[str, ...] = ()
    n_controls: int = 0
    bits: tuple[int, ...] = ()
    condition: tuple[tuple[int, int], ...] = ()


class Wiring:
    """A port graph under construction, with a wire for each qubit. Nothing is checked.

    ``lift`` turns each SZX box into the box that is added.
    """

    def __init__(self, n_qubits: int, lift: Callable[[Diagram], Diagram] = lambda x: x) -> None:
        self.lift = lru_cache(None)(lift)
        self.nodes: list[Node] = []
        self.types: list[Register] = list(lift(generators.H()).sources) * n_qubits
        self.n_inputs, self.root2 = n_qubits, 0
        self.wires = dict(enumerate(range(n_qubits)))
        self._h, self._copy, self._merge, self._xor = map(
            lift, (generators.H(), generators.Z(1, 2), generators.Z(2, 1), generators.X(2, 1))
        )

    def add(self, diagram: Diagram, *wires: int) -> tuple[int, ...]:
        """Plug wires into a diagram, and return its outputs."""
        return splice(diagram, wires, self.nodes, self.types)

    def _box(self, box: Diagram, *wires: int) -> int:
        self.types += box.targets
        self.nodes.append(tuple.__new__(Node, (box, wires, (wire := len(self.types) - 1,))))
        return wire

    def tap(self, qubit: int) -> int:
        """A wire with a copy of a qubit."""
        wire = len(self.types)
        self.types += self._copy.targets
        self.nodes.append(tuple.__new__(Node, (self._copy, (self.wires[qubit],), (wire, wire + 1))))
        self.wires[qubit] = wire
        return wire + 1

    def gate(self, gate: Gate) -> None:
        """Add a gate. Of blocks, only `PARITIES` is drawn."""
        (op, a, b, detail), wires = gate, self.wires
        if op == H:
            wires[a] = self._box(self._h, wires[a])
        elif op == CX:
            wires[b] = self._box(self._xor, wires[b], self.tap(a))
        elif op == CZ:
            link = self._box(self._h, self.tap(a))
            wires[b] = self._box(self._merge, wires[b], link)
        elif op == SWAP:
            wires[a], wires[b] = wires[b], wires[a]
        elif isinstance(detail, Turn):
            wires[a] = self._box(self.lift(_spider("Z" if op == Z else "X", 1, detail)), wires[a])
        else:
            assert op == PARITIES and detail is not None
            for row, turn in zip(detail.rows, detail.turns, strict=True):
                taps = [self.tap(detail.qubits[i]) for i in bits.ones(row)]
                parity = self._box(self.lift(generators.X(len(taps), 1)), *taps)
                self.add(self.lift(_spider("Z", 0, turn)), parity)
                self.root2 += len(taps) - 1
        self.root2 += op in (CX, CZ)

    def net(self, outputs: Sequence[int], scalar: Diagram) -> Net:
        """The result, with the factors that its gates need and this one."""
        self.add(self.lift(root2(self.root2)))
        self.add(self.lift(scalar))
        return Net(self.nodes, self.types, self.n_inputs, tuple(outputs))


@lru_cache(maxsize=4096)
def _spider(kind: str, n_out: int, turn: Turn) -> Diagram:
    return spider(kind, 1, n_out, ((angles.canonical(turn.angle), 1),))


class Deferred(Diagram):
    """A port graph that is worked out when it is first needed. Comparing circuits never does."""

    op = NET
    notes: Sequence[Note]

    @cached_property
    def parts(self) -> Net:
        return self.net


class Unitary(Deferred):
    """The SZX diagram of a `Program` whose scalar is 1, on thin wires.

    >>> Unitary(Program(1, [(H, 0, 0, None)])) == generators.H()
    True
    """

    program: Program

    def __init__(self, program: Program, notes: Sequence[Note] = ()) -> None:
        n, ends = program.n_qubits, generators.H().sources * program.n_qubits
        self.__dict__.update(theory=SZX, program=program, notes=notes)
        self.__dict__.update(n_in=n, n_out=n, sources=ends, targets=ends)

    @cached_property
    def net(self) -> Net:
        wiring = Wiring(self.n_in)
        for gate in ticking(self.program.gates):
            wiring.gate(gate)
        return wiring.net([wiring.wires[qubit] for qubit in range(self.n_in)], self._phase)

    @cached_property
    def _phase(self) -> Diagram:
        turns = angles.canonical(self.program.phase.angle)
        return Scalar(unit(turns)) if turns else SZX.id()

    @cached_property
    def n_boxes(self) -> int:  # type: ignore[override]
        gates = self.program.gates
        counts = Counter(map(itemgetter(0), gates))
        blocks = [x for _, _, _, x in gates if isinstance(x, Block)] if counts[PARITIES] else []
        legs = [row.bit_count() for block in blocks for row in block.rows]
        has_root2 = bool(counts[CX] + counts[CZ] + sum(legs) - len(legs))
        thin = counts[H] + counts[Z] + counts[X] + 2 * counts[CX] + 3 * counts[CZ]
        return thin + sum(legs) + 2 * len(legs) + has_root2 + self._phase.n_boxes

    @property
    def free_symbols(self) -> set[sympy.Basic]:
        rests = {x.rest for x in (self.program.phase, *self.program.turns) if x.rest is not None}
        return set().union(*(rest.free_symbols for rest in rests))


def unit(turns: Angle) -> sympy.Expr:
    """The complex number of modulus 1 at this angle, exact unless the angle is a float."""
    if isinstance(turns, float):
        return sympy.sympify(cmath.exp(1j * math.tau * turns))
    return applied(sympy.exp, expanded(2 * sympy.pi * sympy.I * turns))
