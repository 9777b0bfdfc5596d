"""A comparison of diagrams on qubits, with what is learnt where they turn out to be circuits."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import sympy

from scalable_props.algebra.numbers.values import Value
from scalable_props.caching import cached_property
from scalable_props.deciding import problems
from scalable_props.deciding.problems import in_floats, size_of
from scalable_props.deciding.scheduling import decide
from scalable_props.deciding.verdicts import ROUNDING, Comparison, Witness
from scalable_props.errors import Undecided
from szx.circuits.program import Program
from szx.circuits.turns import Turn
from szx.equality.sides import QubitSide

if TYPE_CHECKING:
    from szx.circuits.cancelling import Cancelled


CANCELLING = "cancellation", "leftover", "blocks", "every input"


@dataclass(eq=False)
class QubitProblem(problems.Problem):
    """A `Problem` whose sides can be reduced as ZX-diagrams, and may be ``circuits``.

    ``cancelled`` is one circuit against the inverse of the other, and ``rest`` compares what that
    leaves with the identity.
    """

    side_type = QubitSide

    a: QubitSide = field(init=False)
    b: QubitSide = field(init=False)
    sides: tuple[QubitSide, QubitSide] = field(init=False)
    circuits: tuple[Program, Program] | None = field(default=None, init=False)
    cancelled: Cancelled | None = field(default=None, init=False)
    rest: tuple[QubitProblem, Turn, Program] | None = field(default=None, init=False)
    is_gone_round: bool = field(default=False, init=False)
    is_reduced: bool = field(default=False, init=False)
    may_cancel: bool = field(default=True, init=False)

    @cached_property
    def is_clifford(self) -> bool:
        """Whether both sides are Clifford diagrams of SZX."""
        return self.a.is_clifford and self.b.is_clifford

    @cached_property
    def may_round(self) -> bool:
        """Whether either side holds an exact number whose square is not rational."""
        numbers = self.a.parameters | self.b.parameters
        return not all(x.has(sympy.Float) or (x**2).is_Rational for x in numbers)

    def worth_of_exactness(self, held: Comparison) -> float:
        if self.circuits is None:
            return super().worth_of_exactness(held)
        return 0.05 if not held else 0.3 if self.is_awkward else 2

    def likely_distance(self, different: Comparison, seconds: float) -> float:
        """A tolerance that has been seen to be enough, or else that the witness makes likely.

        The distance is a lower bound, which is tiny wherever the entries are, as in a wide circuit.
        """
        size = different.distance or 0
        with suppress(Undecided):
            loose = QubitProblem(self.left, self.right, self.up_to_scalar, min(1000 * size, 0.1))
            if found := loose.by_cancelling(seconds):
                return 2 * found.distance if found.distance else 10 * size
        return 10 * size if self.circuits is None or _are_close(different.witness) else 0

    def by_cancelling(self, seconds: float | None = None) -> Comparison:
        """The verdict of the methods that can tell circuits apart without any entry of either."""
        return decide(self, [x for x in self.judge.table if x.name in CANCELLING], seconds)

    def _least(
        self, size: float, xs: Sequence[Value], ys: Sequence[Value], is_flat: bool, error: float
    ) -> float:
        if self.circuits is None or is_flat and self.ratio is not None:
            return size if is_flat else 0
        ours, theirs = (x.scalar for x in self.circuits)
        return least_norm(xs, ys, ours, theirs, self.up_to_scalar) - self.rounding - error


def least_norm(
    xs: Sequence[Value], ys: Sequence[Value], ours: Value, theirs: Value, up_to_scalar: bool
) -> float:
    """How far apart two unitaries, times these scalars, must be to have such entries."""
    if len(xs) == 1:
        x, y, _, _ = in_floats([xs[0], ys[0], ours, theirs])
        return 0 if up_to_scalar else abs(x - y)
    (x0, x1, _), (y0, y1, _) = in_floats([*xs, ours]), in_floats([*ys, theirs])
    gap = abs(x0 * y1 - x1 * y0) / (abs(y0) + abs(y1) or 1)
    return gap if up_to_scalar else gap / 2


def _are_close(witness: Witness | None) -> bool:
    """Whether a witness's entries, if it has any, differ by little against their own size."""
    if witness is None or not witness.states:
        return True
    xs, ys = ([Value.of(x) for x in side] for side in (witness.left, witness.right))
    with suppress(Undecided):
        return size_of(xs, ys, len(xs) > 1) < ROUNDING
    return False
