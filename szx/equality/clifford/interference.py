"""Comparing two reduced forms when a gadget keeps some variable hidden.

Each method returns points as `telling_points` does, or raises `Undecided`.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import replace

import sympy

from scalable_props import Diagram
from scalable_props.algebra.numbers.values import Value
from scalable_props.errors import Undecided
from scalable_props.progress import progress
from szx.calculus import SZX
from szx.equality.clifford.reduced import Reduced
from szx.equality.clifford.residue import amplitude_at, basis_state, closed_value
from szx.equality.values import settled
from szx.generators import Cap, Divide, Id


def same_sum(a: Reduced, b: Reduced) -> bool:
    """Whether the two forms differ at most in their scalars."""
    return (
        (a.hidden, a.relations, a.quadratic) == (b.hidden, b.relations, b.quadratic)
        and a.gadgets.keys() == b.gadgets.keys()
        and all(settled(turns - b.gadgets[form]) == 0 for form, turns in a.gadgets.items())
    )


def by_sampling(a: Reduced, b: Reduced) -> list[int]:
    """Look at a few entries. This can show a difference, but never that there is none."""
    rng, anchor = random.Random(0), None
    for form in (a, b) * 4:
        point = form.point(rng.getrandbits(form.n_boundary + 1))
        x, y = amplitude_at(a, point), amplitude_at(b, point)
        if anchor and not (x * anchor[2]).equals(y * anchor[1]):
            return [anchor[0], point]
        if not anchor and not (x.is_zero() and y.is_zero()):
            anchor = point, x, y
    raise Undecided("The entries that were sampled agree.")


class Overlaps:
    """Inner products of two diagrams. They are closed diagrams, in which much may cancel.

    By Cauchy and Schwarz, the diagrams are proportional exactly when ``<a|a><b|b> = |<a|b>|^2``.
    ``is_exact`` says whether every product so far was exact.
    """

    def __init__(self, a: Reduced, b: Reduced) -> None:
        self.a, self.b, self.n, self.is_exact = a, b, a.n_boundary, True
        self._states = _as_state(a), _as_state(b)
        phases = [sympy.sympify(x) for form in (a, b) for x in form.gadgets.values()]
        self._real = {x.conjugate(): x for phase in phases for x in phase.free_symbols}

    def __call__(self, a: Reduced, b: Reduced) -> list[int]:
        aa, bb = self._inner(0, 0, []), self._inner(1, 1, [])
        alive = [i for i, norm in enumerate((aa, bb)) if not norm.is_zero()]
        if not alive:
            return []
        anchor = self._nonzero(alive[0])
        if len(alive) == 1 or (aa * bb).equals(self._inner(0, 1, []) * self._inner(1, 0, [])):
            return [anchor]
        x, y = amplitude_at(a, anchor), amplitude_at(b, anchor)
        return [anchor, self._search((y, -x))]

    def exactly(self, a: Reduced, b: Reduced) -> list[int]:
        """Compare two forms by their inner products, but raise `Undecided` if floats are needed."""
        self._inner(0, 1, [])
        if self.is_exact and not (a.has_floats or b.has_floats):
            points = self(a, b)
            if self.is_exact:
                return points
        raise Undecided("The inner products are not exact.")

    def _inner(self, i: int, j: int, prefix: list[int]) -> Value:
        """The inner product of sides ``i`` and ``j``, over points that start with ``prefix``."""
        left, right = self._states[i], self._states[j]
        if prefix:
            rest = Id(*filter(None, [self.n - len(prefix)]))
            pin = Divide(*filter(None, [len(prefix), self.n - len(prefix)]))
            pin >>= basis_state(prefix).dagger() @ rest
            left, right = left >> pin, right >> pin
        value = closed_value(right >> left.dagger())
        self.is_exact &= value.is_exact
        return self._with_real_angles(value)

    def _with_real_angles(self, value: Value) -> Value:
        return replace(value, rest=value.rest.xreplace(self._real))

    def _nonzero(self, side: int) -> int:
        form, rng = (self.a, self.b)[side], random.Random(0)
        for _ in range(8):
            if not amplitude_at(form, point := form.point(rng.getrandbits(self.n + 1))).is_zero():
                return point
        return self._search([Value(0, sympy.Integer(int(i == side))) for i in (0, 1)])

    def _search(self, weights: Sequence[Value]) -> int:
        """Fix one bit at a time, keeping a half in which this combination does not vanish."""
        prefix: list[int] = []
        used = [i for i in (0, 1) if weights[i].rest != 0]
        for _ in progress(range(self.n), "Looking for a witness"):
            sums = [Value(0, sympy.S.Zero)] * 2
            for i in used:
                for j in used:
                    term = self._with_real_angles(weights[i].conjugate()) * weights[j]
                    term *= self._inner(i, j, [*prefix, 0])
                    sums[i != j] += -term if i != j else term
            prefix.append(int(sums[0].equals(sums[1])))
        return sum(bit << v for v, bit in enumerate([1, *prefix]))


def _as_state(form: Reduced) -> Diagram:
    """The diagram with its inputs bent round, on one register."""
    source, n_in = form.source, form.n_in
    if n_in:
        source = Cap(n_in) >> Id(n_in) @ (SZX.rewire(SZX.wire(n_in), source.dom) >> source)
    return source >> SZX.gather(source.cod) if source.n_out else source
