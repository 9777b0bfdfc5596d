"""What a channel's outputs say about its inputs: Pauli operators, pulled back through it.

In the basis of the operators ``X^x Z^z``, the double of a Clifford channel is a linear relation
with signs. So one reduction pulls back any number of them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from scalable_props import Diagram
from scalable_props.algebra import bits
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.numbers.values import Value
from scalable_props.caching import cached_property
from szx.calculus import SZX
from szx.comparing import equal
from szx.equality.clifford.reduced import Reduced
from szx.generators import Gather, H, Id, Matrix, Z, root2, zero
from szx.mixed.doubling import double
from szx.mixed.layout import Layout, layout


class Pauli(NamedTuple):
    """A product of Paulis, with Y on the qubits that are in both masks."""

    x: int = 0
    z: int = 0
    is_negated: bool = False


class Observable(NamedTuple):
    """X on some output qubits or Z on some, times a sign for each of some bits. All are masks."""

    x: int = 0
    z: int = 0
    bits: int = 0


class Pullback:
    """For each observable, the operator on the inputs that always has the same mean.

    Qubit ``i`` of an operator is qubit ``data[i]`` of the channel, going in and coming out. The
    other qubits start at zero, and are discarded.
    """

    def __init__(
        self, channel: Diagram, data: Sequence[int], observables: Sequence[Observable]
    ) -> None:
        self.n, self.count, doubled = len(data), len(observables), double(channel)
        after = _observables(layout(channel.targets), data, observables)
        before = _paulis(layout(channel.sources), data)
        ends = SZX.rewire(before.cod, doubled.dom), SZX.rewire(doubled.cod, after.cod)
        self._form = Reduced(after >> (before >> ends[0] >> doubled >> ends[1]).dagger())

    @property
    def is_clifford(self) -> bool:
        """Whether each observable comes from one Pauli, or from nothing."""
        return not self._form.gadgets

    @cached_property
    def keeps_trace(self) -> bool:
        """Whether the probabilities add up to 1 on every input."""
        form = self._form
        if not self.is_clifford:
            return equal(zero(self.count) >> self._diagram, zero(2 * self.n))
        is_function = not form.free >> self.count + 1
        return is_function and form.amplitude(1).equals(Value())

    @cached_property
    def paulis(self) -> list[Pauli | None]:
        """For a Clifford channel that keeps the trace. ``None`` is for a mean that is always 0."""
        form, first = self._form, self.count + 1
        random = reduce(or_, (row for v, row in form.relations.items() if v < first), 0)
        rows = [form.relations[v] ^ 1 << v for v in range(first, first + 2 * self.n)]
        found: list[Pauli | None] = []
        for j, column in enumerate(bits.transpose(rows, first)[1:], 1):
            x, z = column & (1 << self.n) - 1, column >> self.n
            eighths = form.quadratic.eighths_at(1 | 1 << j) - form.quadratic.eighths_at(1)
            is_negated = (eighths - 2 * (x & z).bit_count()) % 8 != 0  # XZ is -iY.
            found.append(None if random >> j & 1 else Pauli(x, z, is_negated))
        return found

    def failures(self, expected: Sequence[Pauli]) -> list[int] | None:
        """The observables that do not come from these Paulis, none of which has a Y or a sign.

        It is ``None`` if each does but some product does not, as no physical channel would.
        """
        if self.is_clifford:
            found = [j for j, x in enumerate(self.paulis) if x != expected[j]]
            return found if found or not any(self._form.quadratic.rows) else None
        if self._holds(everything := range(self.count), expected):
            return []
        return list(self._halved(everything, expected)) or None

    @cached_property
    def _diagram(self) -> Diagram:
        return self._form.to_diagram()

    def _holds(self, chosen: range, expected: Sequence[Pauli]) -> bool:
        images = [expected[j].x | expected[j].z << self.n for j in chosen]
        select = _spanning([1 << j for j in chosen], self.count)
        return equal(select >> self._diagram, _spanning(images, 2 * self.n))

    def _halved(self, chosen: range, expected: Sequence[Pauli]) -> Iterator[int]:
        """The failures among some observables that fail together."""
        if len(chosen) == 1:
            yield chosen[0]
            return
        for half in chosen[: len(chosen) // 2], chosen[len(chosen) // 2 :]:
            if not self._holds(half, expected):
                yield from self._halved(half, expected)


def _spanning(columns: Sequence[int], height: int) -> Diagram:
    return Matrix(BitMatrix(tuple(columns), height).T)


def _observables(wires: Layout, data: Sequence[int], observables: Sequence[Observable]) -> Diagram:
    """From a choice of observables to their product, as a state of the double."""
    n, m = len(wires.kets), len(wires.bits)
    kets, places = [1 << wires.kets[q] for q in data], [1 << q for q in data]
    flips = bits.product([x.x for x in observables], kets)
    on_qubits = bits.product([x.z for x in observables], places)
    signs = [z | x.bits << n for z, x in zip(on_qubits, observables, strict=True)]
    diagonal = [1 << ket | 1 << bra for ket, bra in zip(wires.kets, wires.bras, strict=True)]
    diagonal += [1 << place for place in wires.bits]
    count, fourier = len(observables), root2(n + m) @ _spanning(signs, n + m) >> H(n + m)
    entries = Gather(count, n + m) >> _spanning(flips + diagonal, wires.width)
    return Z(1, 2, 0, count) >> Id(count) @ fourier >> entries


def _paulis(wires: Layout, data: Sequence[int]) -> Diagram:
    """From ``x`` and ``z`` to ``X^x Z^z / 2^n``, with the other qubits at zero."""
    n, kets = len(data), [1 << wires.kets[q] for q in data]
    diagonal = [ket | 1 << wires.bras[q] for ket, q in zip(kets, data, strict=True)]
    fourier = Gather(n, n).dagger() >> Id(n) @ (root2(-n) @ H(n)) >> Gather(n, n)
    return fourier >> _spanning(kets + diagonal, wires.width)
