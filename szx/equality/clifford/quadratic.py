"""Quadratic forms mod 4, and Gauss sums over some of their variables.

Variables are summed away by local complementation and pivoting, as spiders are removed by Duncan,
Kissinger, Perdrix and van de Wetering (arXiv:1902.03178). Variable ``v`` is bit ``v`` of an
integer, and bit 0 is the constant 1. So an integer is also an affine function of the variables, its
*form*.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from scalable_props.algebra import bits
from scalable_props.algebra.bits import mask_of
from scalable_props.progress import progress


@dataclass
class Quadratic:
    """The phase ``w^eighths * i^(odd.x) * (-1)^(sign.x + the x_u x_v along edges)``.

    ``w`` is the first eighth root of unity, and ``rows[v]`` holds the neighbours of ``v``.
    """

    rows: list[int]
    odd: int = 0
    sign: int = 0
    eighths: int = 0

    @classmethod
    def of(
        cls, n: int, lefts: Sequence[int], rights: Sequence[int], quarters: Sequence[int], sign: int
    ) -> Quadratic:
        """Multiply out ``(-1)^(left * right)`` for each pair, ``i^form``, and ``(-1)^sign``."""
        rows, odd = [0] * n, 0
        if lefts:
            if sum(map(int.bit_count, lefts)) > sum(map(int.bit_count, rights)):
                lefts, rights = rights, lefts
            half = bits.product(bits.transpose(lefts, n), rights)
            rows = list(map(int.__xor__, half, bits.transpose(half, n)))
            sign ^= mask_of(v for v, row in enumerate(half) if row >> v & 1)
        if quarters:  # As a number mod 4, a parity is the square of its sum.
            columns = bits.transpose(quarters, n)
            counts = list(map(int.bit_count, columns))
            for v, row in enumerate(bits.product(columns, quarters)):
                if row:
                    rows[v] ^= row ^ (counts[v] & 1) << v
            odd = mask_of(v for v, count in enumerate(counts) if count & 1)
            sign ^= mask_of(v for v, count in enumerate(counts) if count & 2)
        with_constant, rows[0] = rows[0], 0
        for v in bits.ones(with_constant):
            rows[v] ^= 1
        return cls(rows, odd & ~1, (sign ^ with_constant) & ~1, 2 * (odd & 1) + 4 * (sign & 1))

    def lower_triangle(self) -> Iterator[tuple[int, int]]:
        """Each variable with its neighbours below it, where it has any."""
        for v, row in enumerate(self.rows):
            if row and (below := row & (1 << v) - 1):
                yield v, below

    def eighths_at(self, point: int) -> int:
        """The phase at a point, in eighths of a turn."""
        edges = sum((self.rows[v] & point).bit_count() for v in bits.ones(point)) // 2
        halves = edges + (self.sign & point).bit_count()
        return (self.eighths + 2 * (self.odd & point).bit_count() + 4 * halves) % 8

    def independent(self, variables: int) -> int:
        """Some of these variables that occur only linearly, even taken together."""
        chosen = 0
        for v in reversed(bits.ones(variables & ~self.odd)):
            if not self.rows[v] & chosen:
                chosen |= 1 << v
        return chosen

    def sum_linear(self, variables: int) -> list[int]:
        """Sum over `independent` variables. Each gives a factor 2, and a form that must vanish."""
        constraints = [self.rows[v] | self.sign >> v & 1 for v in bits.ones(variables)]
        self._drop(variables)
        return constraints

    def sum_over(self, variables: int) -> tuple[int, list[int]]:
        """Sum over variables one or two at a time: local complementations and pivots.

        Returns the power of the square root of two that this gives, and the forms that must vanish.
        """
        rows, exponent, constraints = self.rows, 0, []
        alive = (1 << len(rows)) - 1  # Rows keep stale bits and a stale diagonal until the end.
        for v in progress(bits.ones(variables)[::-1], "Summing"):
            while alive >> v & 1:
                partners = 0 if self.odd >> v & 1 else rows[v] & alive & variables & ~(1 << v)
                w = partners.bit_length() - 1 if partners else v
                alive &= ~(1 << w)
                if self.odd >> w & 1:
                    self._complement(rows[w] & alive, self.sign >> w & 1)
                    exponent += 1
                    continue
                alive &= ~(1 << v)
                s, t, exponent = self.sign >> v & 1, self.sign >> w & 1, exponent + 2
                if w == v:
                    constraints.append(rows[v] & alive | s)
                else:
                    self._pivot(rows[v] & alive, rows[w] & alive, s, t)
        self._drop(variables)
        return exponent, constraints

    def _complement(self, neighbours: int, sign: int) -> None:
        """The sum over ``v`` of ``(+-i)^v (-1)^(v f)`` is ``sqrt(2) w^(+-1) (-+i)^f``."""
        rows = self.rows
        for u in bits.ones(neighbours):
            rows[u] ^= neighbours
        self.sign ^= neighbours & (self.odd if sign else ~self.odd)
        self.odd ^= neighbours
        self.eighths += -1 if sign else 1

    def _pivot(self, f: int, g: int, s: int, t: int) -> None:
        """Summing ``(-1)^(vw + v(f + s) + w(g + t))`` gives ``2 (-1)^((f + s)(g + t))``."""
        rows = self.rows
        for these, those in (f, g), (g, f):
            for u in bits.ones(these) if those else ():
                rows[u] ^= those
        self.sign ^= f & g ^ g * s ^ f * t
        self.eighths += 4 * s * t

    def _drop(self, variables: int) -> None:
        kept = (1 << len(self.rows)) - 1 ^ variables
        for v in bits.ones(variables):
            self.rows[v] = 0
        self.rows = [row and row & (kept ^ 1 << v) for v, row in enumerate(self.rows)]
        self.odd &= kept
        self.sign &= kept
