"""Cancelling one circuit against the inverse of another.

The Clifford gates go into a tableau. Each other rotation is pulled back through them to the inputs,
where it is a rotation about a Pauli string, and may merge with an earlier one.
"""

from __future__ import annotations

from collections.abc import Sequence

from scalable_props.algebra import bits
from scalable_props.progress import progress
from szx.circuits.program import (
    CX,
    CZ,
    PARITIES,
    SWAP,
    Block,
    Gate,
    H,
    Program,
    Z,
    spelt_out,
    undone,
)
from szx.circuits.rotations import Rotations
from szx.circuits.tableau import Tableau, rotation
from szx.circuits.turns import QUARTER, Turn

_QUARTERS = [Turn(k * QUARTER) for k in range(4)]

_BATCH = 2048
"""How many gates are run between two looks at the clock."""


class Cancelled:
    """``b† a`` without their scalars: the ``rotations``, and then the ``cliffords``.

    The ``tableau`` is that of the ``cliffords``. See `Rotations` for ``reach`` and ``rounds_all``.

    >>> from szx import from_qasm
    >>> a, b = (from_qasm(f"qreg q[1]; {x} q;").program for x in ("t q; h q; h q; t", "s"))
    >>> Cancelled(a, b).is_number
    True
    """

    def __init__(self, a: Program, b: Program, reach: float = 0, rounds_all: bool = False) -> None:
        self.n = a.n_qubits
        self.tableau, self.rotations = Tableau(self.n), Rotations(self.n, reach, rounds_all)
        self.cliffords: list[Gate] = []
        self.rotations.phase = a.phase + -b.phase
        gates = [*a.gates, *undone(b.gates)]
        for start in progress(range(0, len(gates), _BATCH), "Cancelling"):
            self._run(gates[start : start + _BATCH])

    @property
    def is_number(self) -> bool:
        """Whether nothing is left but a global phase."""
        return not self.rotations.strings and self.tableau.is_identity

    def go_round(self) -> None:
        """Move each rotation from the start to the end, which cancels what the two ends share.

        That conjugates the product, and so changes neither whether it is a number, nor which.
        """
        strings = self.rotations.strings
        for at in progress(range(len(strings)), "Cancelling the ends"):
            if at < len(strings) and strings[at]:
                pauli, turn = self.rotations.take(at)
                pulled = self.tableau.product(bits.ones(pauli[0]), pauli[1])
                if quarters := self.rotations.push(*pulled, turn):
                    gates, phase = rotation(pauli, _QUARTERS[quarters], self.n)
                    self.rotations.phase += phase
                    self._run(gates)

    def _run(self, gates: Sequence[Gate]) -> None:
        n, strings, powers = self.n, self.tableau.strings, self.tableau.powers
        keep, push = self.cliffords.append, self.rotations.push
        for gate in gates:  # This loop is where the time goes, so it calls as little as it can.
            op, a, b, detail = gate
            if op == CX:
                u, v = strings[a], strings[b]
                strings[a] = u ^ v
                powers[a] = powers[a] + powers[b] + 2 * (u >> n & v).bit_count() & 3
                u, v = strings[b := b + n], strings[a := a + n]
                strings[b] = u ^ v
                powers[b] = powers[a] + powers[b] + 2 * (u >> n & v).bit_count() & 3
            elif op == H:
                b = a + n
                strings[a], strings[b] = strings[b], strings[a]
                powers[a], powers[b] = powers[b], powers[a]
            elif type(detail) is Turn:
                row, axis = (a, a + n) if op == Z else (a + n, a)
                if detail in _QUARTERS:
                    quarters = _QUARTERS.index(detail)
                else:
                    quarters = push(strings[axis], powers[axis], detail)
                    gate = op, a, 0, _QUARTERS[quarters]
                if quarters & 1:
                    u, v = strings[row], strings[axis]
                    strings[row] = u ^ v
                    powers[row] += powers[axis] + 2 * (u >> n & v).bit_count()
                elif not quarters:
                    continue
                powers[row] = powers[row] - quarters & 3
            elif op == CZ:
                self.tableau.multiply(a, strings[b + n], powers[b + n])
                self.tableau.multiply(b, strings[a + n], powers[a + n])
            elif op == SWAP:
                for rows in strings, powers:
                    rows[a], rows[b], rows[a + n], rows[b + n] = (
                        rows[b],
                        rows[a],
                        rows[b + n],
                        rows[a + n],
                    )
            else:
                assert isinstance(detail, Block)
                if op == PARITIES:
                    self._parities(detail)
                    continue
                self.tableau.apply(op, detail)
            keep(gate)

    def _parities(self, block: Block) -> None:
        paulis = self.tableau.products([self.n + q for q in block.qubits], block.rows)
        for row, pauli, turn in zip(block.rows, paulis, block.turns, strict=True):
            is_clifford = turn in _QUARTERS
            if (
                quarters := _QUARTERS.index(turn)
                if is_clifford
                else self.rotations.push(*pauli, turn)
            ):
                one = Block(block.qubits, (row,), turns=(_QUARTERS[quarters],))
                self._run(list(spelt_out(PARITIES, one)))
