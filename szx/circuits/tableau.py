"""A Clifford unitary ``C``, up to a phase, as what it pulls the Paulis back to.

On ``n`` qubits, a Pauli is ``(string, power)``: it is ``i^power X^x Z^z``, where ``x`` is the low
``n`` bits of the string and ``z`` the high ones.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from scalable_props.algebra import bits
from scalable_props.limits import reserve
from szx.circuits.program import FAN, PARITIES, Block, Gate, H, X, inverse
from szx.circuits.turns import QUARTER, Turn

Pauli: TypeAlias = tuple[int, int]


class Tableau:
    """Row ``q`` is ``C† X_q C``, and row ``n + q`` is ``C† Z_q C``."""

    def __init__(self, n: int) -> None:
        reserve(n * n // 2, f"A tableau on {n} qubits")
        self.n, self.strings, self.powers = n, [1 << i for i in range(2 * n)], [0] * (2 * n)

    @property
    def is_identity(self) -> bool:
        """Whether ``C`` is a number."""
        return not any(self.powers) and all(x == 1 << i for i, x in enumerate(self.strings))

    def multiply(self, row: int, string: int, power: int) -> None:
        """Multiply a row on the right."""
        crossings = (self.strings[row] >> self.n & string).bit_count()
        self.powers[row] = self.powers[row] + power + 2 * crossings & 3
        self.strings[row] ^= string

    def product(self, rows: Iterable[int], power: int = 0) -> Pauli:
        """The product of some rows in order, times a power of ``i``."""
        string, n, strings, powers = 0, self.n, self.strings, self.powers
        for row in rows:
            power += powers[row] + 2 * (string >> n & strings[row]).bit_count()
            string ^= strings[row]
        return string, power & 3

    def products(self, rows: Sequence[int], choices: Sequence[int]) -> list[Pauli]:
        """`product` for each choice among some rows, as a few products of matrices."""
        if len(choices) < 8:
            return [self.product(rows[i] for i in bits.ones(choice)) for choice in choices]
        n, strings = self.n, [self.strings[row] for row in rows]
        xs = bits.transpose([string & (1 << n) - 1 for string in strings], n)
        crossings = bits.product([string >> n for string in strings], xs)
        later = bits.product(choices, [x >> i + 1 << i + 1 for i, x in enumerate(crossings)])
        odd, twos = (
            bits.mask_of(i for i, row in enumerate(rows) if self.powers[row] & k) for k in (1, 2)
        )
        return [
            (string, (choice & odd).bit_count() + 2 * (choice & (twos ^ signs)).bit_count() & 3)
            for string, choice, signs in zip(
                bits.product(choices, strings), choices, later, strict=True
            )
        ]

    def apply(self, op: int, block: Block) -> None:
        """Follow ``C`` by a `FAN` or a `LINEAR` block."""
        n, qubits, rows = self.n, block.qubits, block.rows
        if op == FAN:
            columns = bits.transpose(rows, len(qubits))
            for these, those, choices in (
                (block.targets, qubits, rows),
                (qubits, block.targets, columns),
            ):
                for row, pauli in zip(
                    these, self.products([n + q for q in those], choices), strict=True
                ):
                    self.multiply(row, *pauli)
            return
        backward = inverse(rows)
        assert backward is not None
        for start, choices in (n, rows), (0, bits.transpose(backward, len(rows))):
            places = [start + q for q in qubits]
            for row, pauli in zip(places, self.products(places, choices), strict=True):
                self.strings[row], self.powers[row] = pauli


def flipped(string: int, n: int) -> int:
    """The string with X and Z exchanged. Its overlap with another is odd if they anticommute."""
    return string >> n | (string & (1 << n) - 1) << n


def hermitian(string: int, n: int) -> Pauli:
    """The plain product of X, Y and Z that has this string."""
    return string, (string >> n & string).bit_count() & 3


def rotation(pauli: Pauli, turn: Turn, n: int) -> tuple[list[Gate], Turn]:
    """The gates, and the global phase, that put this angle on the eigenspace for -1."""
    xs, zs, phase = pauli[0] & (1 << n) - 1, pauli[0] >> n, Turn(0)
    if pauli != hermitian(pauli[0], n):
        phase, turn = turn, -turn
    before, after = (
        [(H, q, 0, None) for q in bits.ones(xs & ~zs)]
        + [(X, q, 0, way) for q in bits.ones(xs & zs)]
        for way in (Turn(QUARTER), -Turn(QUARTER))
    )
    qubits = bits.ones(xs | zs)
    parity = Block(qubits, ((1 << len(qubits)) - 1,), turns=(turn,))
    return [*before, (PARITIES, 0, 0, parity), *after], phase
