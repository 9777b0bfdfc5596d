"""What cancelling leaves, as a circuit on as few qubits as can hold it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy

from scalable_props.algebra import bits
from scalable_props.progress import progress
from szx.circuits.cancelling import Cancelled
from szx.circuits.program import Gate, Program
from szx.circuits.tableau import Pauli, Tableau, flipped, hermitian, rotation
from szx.circuits.turns import NONE, QUARTER, Turn

Rotation = tuple[Pauli, Turn]


def leftover(cancelled: Cancelled) -> tuple[Program, Program]:
    """A small circuit, and Clifford gates that multiply to a number.

    Times that number, the circuit has the eigenvalues of what was cancelled.
    """
    n, undoing = cancelled.n, list(_undoing(cancelled.tableau))
    first = _spelt(undoing[::-1], n, NONE)
    number = Program(n, [*first.gates, *cancelled.cliffords], first.phase)
    rotations = [*cancelled.rotations, *((pauli, -turn) for pauli, turn in undoing)]
    width, paulis = _compressed([pauli for pauli, _ in rotations], n)
    small = list(zip(paulis, (turn for _, turn in rotations), strict=True))
    return _spelt(small, width, cancelled.rotations.phase), Program(n, number.thin, number.phase)


def _spelt(rotations: Sequence[Rotation], n: int, phase: Turn) -> Program:
    gates: list[Gate] = []
    for pauli, turn in progress(rotations, "Writing out what is left"):
        more, extra = rotation(pauli, turn, n)
        gates += more
        phase += extra
    return Program(n, gates, phase)


def _undoing(original: Tableau) -> Iterator[Rotation]:
    """Clifford rotations, each to go before all the others, that make a tableau the identity."""
    n, tableau = original.n, copy(original)
    strings = tableau.strings = original.strings.copy()
    tableau.powers = original.powers.copy()

    def anticommute(u: int, v: int) -> int:
        return (flipped(u, n) & v).bit_count() & 1

    for q in progress(range(n), "Undoing the Clifford part"):
        x, z = 1 << q, 1 << n + q
        for row, goal in (n + q, z), (q, x):
            if (now := strings[row]) == goal:
                continue
            # A quarter turn takes a string to any that it anticommutes with, so two always do.
            between = x | z if row == q else x if now & z else x ^ flipped(now & -now, n)
            for step in [goal] if anticommute(now, goal) else [between, goal]:
                axis, power = hermitian(strings[row] ^ step, n)
                mask = flipped(axis, n)
                for i in (i for i, u in enumerate(strings) if (u & mask).bit_count() & 1):
                    tableau.multiply(i, axis, power + 3)
                yield (axis, power), Turn(QUARTER)
    if negated := bits.mask_of(i for i, power in enumerate(tableau.powers) if power):
        yield hermitian(flipped(negated, n), n), Turn(2 * QUARTER)


def _compressed(paulis: Sequence[Pauli], n: int) -> tuple[int, list[Pauli]]:
    """The number of qubits that these need, and their images there under a Clifford map.

    What commutes with all of them becomes diagonal.
    """
    basis = list(bits.echelon(string for string, _ in paulis).values())
    pairs, central = [], []
    for _ in progress(range(len(basis)), "Choosing qubits"):
        if not basis:
            break
        mask = flipped(u := basis.pop(), n)
        v = next((x for x in reversed(basis) if (x & mask).bit_count() & 1), 0)
        if not v:
            central.append(u)
            continue
        basis.remove(v)
        other = flipped(v, n)
        basis = [
            x ^ u * ((x & other).bit_count() & 1) ^ v * ((x & mask).bit_count() & 1) for x in basis
        ]
        pairs.append((v, u))
    width = len(pairs) + len(central)
    chosen = [*(x for x, _ in pairs), *[0] * len(central), *(z for _, z in pairs), *central]
    frame = Tableau(n)
    frame.strings, frame.powers = chosen, [hermitian(x, n)[1] for x in chosen]
    solved = bits.reduced_echelon(x << 2 * width | 1 << i for i, x in enumerate(chosen) if x)
    table = [solved.get(i + 2 * width, 0) & (1 << 2 * width) - 1 for i in range(2 * n)]
    images = bits.product([string for string, _ in paulis], table)
    made = frame.products(range(2 * width), images)
    return width, [
        (image, power - theirs & 3)
        for image, (_, power), (_, theirs) in zip(images, paulis, made, strict=True)
    ]
