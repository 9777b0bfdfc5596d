"""Proving a statement over a field by whether an entry is zero."""

from __future__ import annotations

from collections.abc import Iterator

import sympy

from scalable_props.algebra.matrices.conditions import Invertible
from scalable_props.errors import BadInput
from scalable_props.rewriting.induction import ByCases, Case, semirings_of


class ZeroOrInvertible(ByCases):
    """A one by one matrix over a field is zero, or else invertible."""

    def _all_cases(self) -> Iterator[Case]:
        A = self.symbol
        if not isinstance(A, sympy.MatrixSymbol) or A.shape != (1, 1):
            raise BadInput(f"Only a one by one matrix is zero or invertible, and {A} is not one.")
        rings = set(semirings_of(A.name, self.lhs, self.rhs, *self.when))
        if len(rings) != 1 or (ring := rings.pop()) is None or not ring.is_field:
            raise BadInput(f"The entry of {A} does not range over one field.")
        yield self._case(f"the case {A} = 0", [[0]])
        conditions = *self.when, Invertible(A, over=ring)
        yield Case(f"the case of an invertible {A}", self.lhs, self.rhs, conditions)
