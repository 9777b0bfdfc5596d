"""Comparing two reduced forms with no interference: phase polynomials on affine spaces.

Phase polynomials are sums of angles on parities, as in Amy, Maslov and Mosca (arXiv:1303.2042).
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

import numpy as np

from scalable_props.algebra import bits
from scalable_props.algebra.bits import mask_of
from scalable_props.errors import Undecided
from scalable_props.limits import reserve
from scalable_props.progress import progress
from szx.equality.clifford.reduced import Reduced, parity
from szx.equality.values import angle_sum, is_rational, settled

_FINEST = 2**24
"""Dyadic angles down to a turn over this number are expanded into monomials."""

_BUDGET = 200_000
"""The most monomial prefixes to visit for angles finer than an eighth of a turn."""


def telling_points(a: Reduced, b: Reduced) -> list[int]:
    """Points at which to compare the amplitudes.

    There is none if both are zero, one if they are proportional, and otherwise there are two
    that show that they are not.
    """
    if a.is_zero or b.is_zero:
        return [x.point() for x in (a, b) if not x.is_zero]
    if a.relations != b.relations:
        return [a.point(), b.point()] if not b.contains(a.point()) else [a.point(), _outside(a, b)]
    choice = _Difference(a, b).where_not_zero()
    return [a.point()] if choice is None else [a.point(), a.point(choice)]


def _outside(a: Reduced, b: Reduced) -> int:
    """A point in just one of two different spaces that both hold ``a.point()``."""
    for inside, other in (a, b), (b, a):
        table = [inside.relations.get(v, 0) for v in range(inside.n_boundary + 1)]
        rows = list(other.relations.values())
        for row, change in zip(rows, bits.product(rows, table), strict=True):
            if rest := (row ^ change) & inside.free:
                return inside.point(a.point() ^ rest & -rest)
    raise AssertionError("Different echelon forms span different spaces.")


class _Difference:
    """The phase of one form minus that of another, as a function of the free variables."""

    def __init__(self, a: Reduced, b: Reduced) -> None:
        self.a, self.b = a.quadratic, b.quadratic
        self.n, forms = a.n_boundary + 1, dict.fromkeys([*a.gadgets, *b.gadgets])
        gaps = {form: settled(a.gadgets.get(form, 0) - b.gadgets.get(form, 0)) for form in forms}
        self.gadgets = {form: turns for form, turns in gaps.items() if turns != 0}

    def at(self, choice: int) -> Any:
        clifford = Fraction(self.a.eighths_at(choice) - self.b.eighths_at(choice), 8)
        return angle_sum(
            [clifford, *(x for form, x in self.gadgets.items() if parity(form & choice))]
        )

    def where_not_zero(self) -> int | None:
        """A choice of the variables at which the phase is not zero, if there is one."""
        if not all(is_rational(x) and _FINEST % x.denominator == 0 for x in self.gadgets.values()):
            # Away from dyadic angles distinct parities are independent, so the phase is not zero.
            return self._at_random(64 + 20 * len(self.gadgets))
        try:
            monomial = next(self._monomials(), None)
        except Undecided:
            return self._at_random(256)
        if monomial is None:
            return None
        # The coefficient is an alternating sum of the values at the subsets.
        subsets = (x for k in range(len(monomial)) for x in combinations(monomial, k + 1))
        return next(choice for choice in map(mask_of, subsets) if self.at(choice) != 0)

    def _at_random(self, tries: int) -> int:
        rng = random.Random(0)
        for _ in range(tries):
            if self.at(choice := rng.getrandbits(self.n) & ~1) != 0:
                return choice
        raise Undecided("The angles do not cancel term by term, yet no amplitude shows it.")

    def _monomials(self) -> Iterator[tuple[int, ...]]:
        """Monomials of the phase whose coefficients are not whole turns.

        The parity of some bits is the sum, over their non-empty subsets ``S``, of
        ``(-2)^(|S| - 1)`` times the product of ``S``. So eighths of a turn stop at degree 3.
        """
        a, b, gadgets = self.a, self.b, [(f, int(x * _FINEST)) for f, x in self.gadgets.items()]
        holders, self._visits = bits.transpose(list(self.gadgets), self.n), 0
        diagonal = [
            bits.to_array([x], self.n)[0].astype(int) for x in (a.odd, a.sign, b.odd, b.sign)
        ]
        linear = ((diagonal[0] + 2 * diagonal[1] - diagonal[2] - 2 * diagonal[3]) % 4).tolist()
        for v in progress(range(1, self.n), "Comparing phases"):
            edges = (a.rows[v] ^ b.rows[v]) >> v + 1 << v + 1
            if holders[v] or edges or linear[v]:
                terms = [gadgets[j] for j in bits.ones(holders[v])]
                yield from self._starting_with((v,), terms, linear[v] * _FINEST // 4, edges)

    def _starting_with(
        self, prefix: tuple[int, ...], terms: Sequence[tuple[int, int]], extra: int, edges: int
    ) -> Iterator[tuple[int, ...]]:
        """``terms`` are the gadgets that hold the prefix; the rest is the Clifford part's."""
        factor, top = (-2) ** (len(prefix) - 1), prefix[-1] + 1
        if (factor * sum(weight for _, weight in terms) + extra) % _FINEST:
            yield prefix
        terms = [(form >> top, weight) for form, weight in terms if 2 * factor * weight % _FINEST]
        reserve(len(terms) * self.n, "Expanding these phase gadgets")
        table = bits.to_array([*(form for form, _ in terms), edges >> top], self.n - top)
        used = np.flatnonzero(table.any(0))
        table, names = table[:, used].astype(float), (used + top).tolist()
        weights = np.array([weight for _, weight in terms], float)
        pairs = (weights @ table[:-1]).astype(np.int64) * (-2 * factor % _FINEST) % _FINEST
        for i in np.flatnonzero(pairs != table[-1] * (_FINEST // 2)):
            yield *prefix, names[i]
        if any(4 * factor * weight % _FINEST for _, weight in terms):
            reserve(24 * len(names) ** 2, "Expanding these phase gadgets")
            triples = ((table[:-1].T * weights) @ table[:-1]).astype(np.int64) % _FINEST
            for i, j in np.argwhere(np.triu(triples * (4 * factor % _FINEST) % _FINEST, 1))[:1]:
                yield *prefix, names[i], names[j]
        deeper = [(form << top, weight) for form, weight in terms if 8 * factor * weight % _FINEST]
        for v in names if deeper else ():
            self._visits += 1
            if self._visits > _BUDGET:
                raise Undecided("The phase has too many monomials.")
            if held := [term for term in deeper if term[0] >> v & 1]:
                yield from self._starting_with((*prefix, v), held, 0, 0)
