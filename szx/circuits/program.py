"""A unitary as a list of gates on numbered qubits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from scalable_props.algebra import bits
from scalable_props.algebra.numbers.values import Value
from scalable_props.caching import cached_property
from szx.circuits.turns import NONE, QUARTER, Turn

H, CX, CZ, SWAP, Z, X, PARITIES, FAN, LINEAR = range(9)
"""What a gate does. ``Z`` and ``X`` are spiders on one wire, and the last three take a `Block`."""

MEASURE, RESET, RELEASE, FLIP, IF_X, IF_Z = range(16, 22)
"""The steps of a circuit that no `Program` holds. Each has its qubit first, and then its bit."""


class Block(NamedTuple):
    """A matrix of bits that stays packed. Bit ``i`` of a row stands for ``qubits[i]``.

    In `PARITIES`, each row is a parity that takes its one of the ``turns`` as a phase. In `FAN`,
    each row has a controlled Z with its one of the ``targets``. In `LINEAR`, the rows are the new
    values of the qubits.
    """

    qubits: Sequence[int]
    rows: Sequence[int]
    targets: Sequence[int] = ()
    turns: Sequence[Turn] = ()


Gate: TypeAlias = tuple[int, int, int, "Turn | Block | None"]
"""What it does, its first and second qubit or 0, and its angle or its block."""


@dataclass(frozen=True, eq=False)
class Program:
    """``scalar`` times the gates in order, with the global ``phase``."""

    n_qubits: int
    gates: Sequence[Gate]
    phase: Turn = NONE
    scalar: Value = field(default_factory=Value)

    @cached_property
    def turns(self) -> set[Turn]:
        """The angles of the gates."""
        details = [detail for _, _, _, detail in self.gates if detail is not None]
        found = {x for x in details if type(x) is Turn}
        return found.union(*(x.turns for x in details if type(x) is Block))

    @cached_property
    def is_clifford(self) -> bool:
        """Whether every angle is exactly a number of quarter turns."""
        return all(x.rest is None and not x.n_floats and not x.units % QUARTER for x in self.turns)

    @cached_property
    def is_rational(self) -> bool:
        """Whether every angle is exactly a fraction of a turn."""
        return all(x.rest is None and not x.n_floats for x in self.turns)

    @cached_property
    def size(self) -> int:
        """About how many gates on one or two qubits it takes."""
        blocks = (x for op, _, _, x in self.gates if op >= PARITIES and isinstance(x, Block))
        return len(self.gates) + sum(sum(map(int.bit_count, x.rows)) for x in blocks)

    @cached_property
    def thin(self) -> Sequence[Gate]:
        """The program with each block written out as single gates."""
        if self.size == len(self.gates):
            return self.gates
        return [
            part
            for gate in self.gates
            for part in (spelt_out(gate[0], gate[3]) if isinstance(gate[3], Block) else [gate])
        ]


def undone(gates: Sequence[Gate]) -> list[Gate]:
    """The gates of the inverse."""
    opposite = {x: -x for x in {gate[3] for gate in gates if type(gate[3]) is Turn} if x}
    return [
        gate
        if (detail := gate[3]) is None
        else (gate[0], gate[1], 0, opposite[detail])
        if isinstance(detail, Turn)
        else (gate[0], 0, 0, _inverse(gate[0], detail))
        for gate in reversed(gates)
    ]


def _inverse(op: int, block: Block) -> Block:
    if op != LINEAR:
        return block._replace(turns=[-x for x in block.turns])
    rows = inverse(block.rows)
    assert rows is not None
    return block._replace(rows=rows)


def inverse(rows: Sequence[int]) -> list[int] | None:
    """The inverse of a square matrix, if it has one.

    >>> inverse([0b01, 0b11]), inverse([0b11, 0b11])
    ([1, 3], None)
    """
    n = len(rows)
    basis = bits.reduced_echelon(row << n | 1 << i for i, row in enumerate(rows))
    return None if min(basis) < n else [basis[n + i] & (1 << n) - 1 for i in range(n)]


def spelt_out(op: int, block: Block) -> Iterator[Gate]:
    """A block as gates on one or two qubits."""
    chosen = ([block.qubits[i] for i in bits.ones(row)] for row in block.rows)
    if op == FAN:
        for qubits, target in zip(chosen, block.targets, strict=True):
            yield from ((CZ, qubit, target, None) for qubit in qubits)
    elif op == PARITIES:
        for (*others, last), turn in zip(chosen, block.turns, strict=True):
            gather: list[Gate] = [(CX, qubit, last, None) for qubit in others]
            yield from (*gather, (Z, last, 0, turn), *gather)
    else:
        steps = list(_row_operations(list(block.rows)))
        yield from ((CX, block.qubits[i], block.qubits[j], None) for i, j in reversed(steps))


def _row_operations(rows: list[int]) -> Iterator[tuple[int, int]]:
    """Which row to add to which, to make an invertible matrix the identity."""
    for i in range(len(rows)):
        if not rows[i] >> i & 1:
            j = next(j for j in range(i + 1, len(rows)) if rows[j] >> i & 1)
            rows[i] ^= rows[j]
            yield j, i
        for j, row in enumerate(rows):
            if j != i and row >> i & 1:
                rows[j] ^= rows[i]
                yield i, j


def swaps(order: Iterable[int]) -> Iterator[Gate]:
    """Gates that bring what is on qubit ``order[i]`` to qubit ``i``."""
    wanted = list(order)
    place, content = list(range(len(wanted))), list(range(len(wanted)))
    for i, qubit in enumerate(wanted):
        if (j := place[qubit]) != i:
            content[j], place[content[i]] = content[i], j
            yield SWAP, i, j, None
