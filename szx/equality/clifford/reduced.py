"""The reduced form of a diagram. On Clifford diagrams it is canonical.

A stabiliser state is a quadratic phase on an affine space (Dehaene and De Moor,
arXiv:quant-ph/0304125). The other angles are kept beside it, as phase gadgets.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import sympy
from flint import acb

from scalable_props import Diagram
from scalable_props.algebra import bits
from scalable_props.algebra.bits import mask_of
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.numbers.estimates import Estimate
from scalable_props.algebra.numbers.values import ZERO, Value
from scalable_props.caching import cached_property
from scalable_props.syntax.diagram import as_diagram
from szx import angles
from szx.calculus import SZX
from szx.equality.clifford.reading import path_sum, width
from szx.equality.values import phase_of
from szx.generators import Cup, Divide, H, Id, Matrix, Scalar, Z, root2, spider


class Reduced:
    """``scalar`` times a phase on an affine space, summed over the ``hidden`` variables.

    A *point* is an integer with bit 0 set, and then a bit for each single wire of the inputs and
    of the outputs. ``relations`` maps each dependent wire to a form that vanishes on the space.
    The phase is ``quadratic`` times the ``gadgets``, which map parities to angles below a quarter
    turn. A variable stays hidden only if a gadget depends on it: that is interference.

    Floats close to a multiple of an eighth of a turn are taken to be one. ``doubt`` is zero, with
    an error as large as what that can do to an entry.
    """

    def __init__(self, diagram: Diagram) -> None:
        self.source = diagram if as_diagram(diagram, SZX).theory else SZX.id()
        total = path_sum(self.source)
        self.quadratic = total.reduce()
        self.n_in, self.n_boundary = width(diagram.sources), total.n_boundary
        self.relations = {row.bit_length() - 1: row for row in total.constraints}
        self.gadgets, self.hidden = dict(total.gadgets), total.internal
        scalar = total.scalar * Value(total.exponent) * phase_of(total.turns)
        self.is_zero = total.is_zero or scalar.is_zero()
        self.scalar = ZERO if self.is_zero else scalar
        self.has_floats = total.has_floats or not total.scalar.is_exact
        self.doubt = ZERO
        if total.slack or self.has_floats and scalar.is_zero():
            # Each term of the sum is off by the slack at most, also where they were said to cancel.
            share = Estimate.around(acb(0), 2 * total.slack + scalar.is_zero())
            self.doubt = scalar * Value(2 * self.hidden.bit_count(), estimate=share)
        if self.is_zero:
            self.gadgets, self.hidden = {}, 0

    @cached_property
    def free(self) -> int:
        """The boundary variables that parametrise the space."""
        return (1 << self.n_boundary + 1) - 2 ^ mask_of(list(self.relations))

    def point(self, choice: int = 0) -> int:
        """The point of the space whose free variables are as in ``choice``."""
        known = choice & self.free | 1
        return known | mask_of(v for v, row in self.relations.items() if parity(row & known))

    def contains(self, point: int) -> bool:
        """Whether a point is in the space."""
        return not self.is_zero and self.point(point) == point

    def amplitude(self, point: int) -> Value:
        """The entry at a point, if no variable is hidden."""
        if not self.contains(point):
            return ZERO
        turns = [x for form, x in self.gadgets.items() if parity(form & point)]
        clifford = Fraction(self.quadratic.eighths_at(point), 8)
        return self.scalar * phase_of([*turns, clifford])

    def to_diagram(self) -> Diagram:
        """The form as a few big boxes."""
        n_in, n_out = self.n_in, self.n_boundary - self.n_in
        inputs, outputs = Id(*filter(None, [n_in])), Id(*filter(None, [n_out]))
        body = self._state()
        if self.n_boundary:
            body >>= Divide(*filter(None, [n_in, n_out]))
        if n_in:
            body = inputs @ body >> Cup(n_in) @ outputs
        return (
            SZX.rewire(self.source.dom, body.dom) >> body >> SZX.rewire(body.cod, self.source.cod)
        )

    def _state(self) -> Diagram:
        n = self.n_boundary
        if self.is_zero:
            return Scalar(0) @ Z(0, 1, 0, n) if n else Scalar(0)
        variables, boundary = bits.ones(self.free | self.hidden), range(1, n + 1)
        k, position = len(variables), [0] * len(self.quadratic.rows)
        for i, v in enumerate(variables):
            position[v] = 1 << i

        def matrix(forms: Any) -> Diagram:
            return Matrix(BitMatrix(tuple(bits.product(list(forms), position)), k))

        offset = angles.of_bits(BitMatrix(tuple(self.relations.get(v, 0) & 1 for v in boundary), 1))
        flips = any(turns for turns, _ in offset)
        if not k:
            state, exponent = (spider("X", 0, 1, offset), -n) if n else (Id(), 0)
            return self._scalar(exponent) @ state
        legs, exponent = [], 0
        if n:
            leg = Id(n)
            if self.relations or self.hidden:
                leg = matrix(self.relations.get(v, 0) ^ 1 << v for v in boundary)
            legs.append(leg >> spider("X", 1, 1, offset) if flips else leg)
        if lower := dict(self.quadratic.lower_triangle()):
            legs.append((matrix(lower.get(v, 0) for v in variables) >> H(k)) @ Id(k) >> Cup(k))
            exponent = k
        if self.gadgets:
            turns = angles.compressed((angles.canonical(x), 1) for x in self.gadgets.values())
            legs.append(matrix(self.gadgets) >> spider("Z", 1, 0, turns))
        odd, sign = set(bits.ones(self.quadratic.odd)), set(bits.ones(self.quadratic.sign))
        quarters = ((sympy.Rational((v in odd) + 2 * (v in sign), 4), 1) for v in variables)
        rest = legs[0].tensor(*legs[1:])
        return (
            self._scalar(exponent) @ spider("Z", 0, rest.n_in, angles.compressed(quarters)) >> rest
        )

    def _scalar(self, exponent: int) -> Diagram:
        value = (self.scalar * Value(exponent)).tidied()
        return root2(value.exponent) @ (Id() if value.rest == 1 else Scalar(value.rest))


def parity(form: int) -> int:
    """The number of set bits, mod 2."""
    return form.bit_count() & 1


def compress(d: Diagram) -> Diagram:
    """An equal diagram of at most 20 boxes besides wiring.

    Two Clifford diagrams with exact scalars are equal exactly when their compressions are ``==``.

    >>> from szx import H
    >>> compress(H(3) >> H(3) >> H(3)) == compress(H(3))
    True
    """
    return Reduced(d).to_diagram()
