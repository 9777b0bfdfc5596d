"""Where the single wires of a mixed type lie among those of its double."""

from __future__ import annotations

from typing import NamedTuple

from scalable_props.algebra.sizes import concrete
from scalable_props.syntax import words
from scalable_props.syntax.registers import Registers

QUBIT = 0
"""The index of the colour."""


class Layout(NamedTuple):
    """The place of each bit, and of the ket and the bra of each qubit."""

    bits: list[int]
    kets: list[int]
    bras: list[int]

    @property
    def width(self) -> int:
        """The number of single wires of the double."""
        return len(self.bits) + 2 * len(self.kets)


def layout(registers: Registers) -> Layout:
    """A double has the wires of each register, and then the bras of its qubits.

    >>> from szx.mixed import bits, qubits
    >>> layout((qubits(2) @ bits(1)).inside)
    Layout(bits=[4], kets=[0, 1], bras=[2, 3])
    """
    found = Layout([], [], [])
    for register in registers:
        start, size = found.width, concrete(register.size, "Numbering the qubits and bits")
        for place, colour in enumerate(words.letters(register.word), start):
            (found.kets if colour == QUBIT else found.bits).append(place)
        found.bras.extend(range(start + size, found.width))
    return found
