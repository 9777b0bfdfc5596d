"""One comparison: the question, what has been learnt so far, and verdicts from a few entries."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar, cast

import sympy
from flint import acb

from scalable_props.algebra.numbers.balls import PRECISIONS, precision
from scalable_props.algebra.numbers.values import TOLERANCE, Value
from scalable_props.caching import cached_property
from scalable_props.deciding.amplitudes import differ
from scalable_props.deciding.domains import Divisors, divisors, is_invertible
from scalable_props.deciding.scheduling import decide
from scalable_props.deciding.sides import Census, Reader, Side
from scalable_props.deciding.verdicts import Comparison, Witness
from scalable_props.errors import (
    Undecided,
    Undetermined,
)
from scalable_props.proving.refuting.instances import theory_with
from scalable_props.rewriting.kernel import Assumption
from scalable_props.semantics.sums.labels import Labels
from scalable_props.syntax.diagram import Diagram

if TYPE_CHECKING:
    from scalable_props.deciding.deciders import Decider


@dataclass(eq=False)
class Problem:
    """Whether ``left`` and ``right`` are equal, wherever the ``facts`` hold.

    Methods leave here what later ones can use. ``distance`` is how far apart the sides are known to
    be at least, and ``hints`` are inputs on which they may differ. ``is_different`` means that they
    differ as they stand, though some symbols still need values, or the entries are not yet known.
    """

    side_type: ClassVar[type[Side]] = Side

    left: Diagram
    right: Diagram
    up_to_scalar: bool = False
    tolerance: float | None = None
    facts: tuple[Assumption, ...] = ()
    is_brief: bool = False
    may_prove: bool = False

    is_different: bool = field(default=False, init=False)
    distance: float = field(default=0, init=False)
    ratio: sympy.Expr | None = field(default=None, init=False)
    hints: list[int] = field(default_factory=list, init=False)
    is_timed: bool = field(default=False, init=False)
    open_because: str | None = field(default=None, init=False)
    overruns: dict[object, int] = field(default_factory=dict, init=False)
    failures: dict[object, str] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        labels = Labels()
        self.a, self.b = self.sides = (
            self.side_type(self.left, labels),
            self.side_type(self.right, labels),
        )
        self.nonzero: Divisors = divisors(self.a.parameters | self.b.parameters)
        self.has_floats = self.a.has_floats or self.b.has_floats
        self.census = Census(0, 0, 0)
        try:
            counts = zip(self.a.census, self.b.census, strict=True)
            self.n_boundary = self.a.n_in + self.a.n_out
            self.census = Census(*map(sum, counts))
        except Undetermined as error:
            self.open_because = str(error)
        if self.a.too_large or self.b.too_large:  # A proof would unfold what only one side has.
            self.may_prove &= self.a.recursions == self.b.recursions
        if matrices := [symbol for symbol in self.symbols if symbol.is_Matrix]:
            self.open_because = f"Reducing a diagram needs the entries of {matrices[0]}. Use subs."

    @property
    def judge(self) -> Decider:
        """The `Decider` of the calculus that the two diagrams belong to."""
        return cast("Decider", theory_with(self.left).judge)

    def instead(self, a: Diagram, b: Diagram) -> Comparison:
        """The verdict on the same question about other diagrams, with no assumptions or proof."""
        found = decide(
            other := type(self)(a, b, self.up_to_scalar, self.tolerance), self.judge.table
        )
        self.distance = max(self.distance, other.distance)
        return found

    @cached_property
    def symbols(self) -> list[sympy.Basic]:
        """The free symbols of both sides, sorted by name."""
        return sorted(self.left.free_symbols | self.right.free_symbols, key=str)

    @cached_property
    def is_awkward(self) -> bool:
        """Whether a parameter has a function, such as ``atan``, that algebra seldom settles."""
        numbers = self.a.parameters | self.b.parameters
        return any(x.func != sympy.exp for number in numbers for x in number.atoms(sympy.Function))

    @cached_property
    def is_delicate(self) -> bool:
        """Whether all is exact, and floats could lose a difference."""
        if self.has_floats or self.tolerance is not None:
            return False
        return any(x.is_delicate() for x in self.sides)

    def worth_of_exactness(self, held: Comparison) -> float:
        """How many more seconds to spend on exact numbers, with a verdict in floating point."""
        return 0.5 if self.is_awkward else 5

    def likely_distance(self, different: Comparison, seconds: float) -> float:
        """A tolerance within which the sides should be equal, or zero if none is in sight."""
        return 10 * (different.distance or 0)

    @property
    def floor(self) -> float | None:
        """The least tolerance that a verdict can have."""
        return TOLERANCE if self.has_floats else None

    @property
    def limit(self) -> float:
        """How far apart the sides may be."""
        return TOLERANCE if self.tolerance is None else self.tolerance

    @property
    def rounding(self) -> float:
        """How far reduction may move the sides, since it rounds each angle that holds a float."""
        return TOLERANCE * self.census.wires * self.has_floats

    def is_same(self, x: Value, y: Value) -> bool:
        """Whether two factors are equal. With symbols, and any factor allowed, doubt means no."""
        try:
            return x.equals(y)
        except Undecided:
            if not self.up_to_scalar or x.rest.is_number and y.rest.is_number:
                raise
        return False

    def proportional(self, x: Value, y: Value, error: float = 0) -> Comparison | None:
        """The verdict on sides that are ``x`` and ``y`` times one matrix, to within ``error``.

        It is ``None`` if they differ by that factor, which is then kept as the ``ratio``.
        """
        tolerance = max(x.tolerance or 0, y.tolerance or 0, error and TOLERANCE, error) or None
        verdict = Comparison(True, "", sympy.S.One, tolerance=tolerance, distance=error)
        if self.is_same(x, y):
            gap = _gap(x, y) if tolerance else 0
            if self.up_to_scalar:  # A wide error may hide a ratio that is not one.
                return replace(verdict, ratio=x.over(y)) if TOLERANCE < gap < 1 else verdict
            return replace(verdict, distance=error + gap)
        self.ratio = None if y.is_zero() else x.over(y)
        if self.ratio is None or x.is_zero():
            return None
        if self.up_to_scalar:
            if not (self.ratio.is_number or is_invertible(self.ratio, self.nonzero)):
                raise Undecided(f"The ratio {self.ratio} may be zero or infinite.")
            return replace(verdict, ratio=self.ratio)
        if (self.tolerance or error) and (gap := _gap(x, y)) <= max(error, self.limit - error):
            return replace(verdict, tolerance=max(tolerance or 0, gap), distance=error + gap)
        return None

    def judged(
        self,
        points: Sequence[int],
        xs: Sequence[Value],
        ys: Sequence[Value],
        is_flat: bool = False,
        error: float = 0,
    ) -> Comparison:
        """The verdict from telling points, and the entries of each side there.

        No point means that both sides are zero, one that they are proportional to within ``error``,
        and two that they are not. ``is_flat`` says that no entry is larger than these.
        """
        if not points:
            return Comparison(True, "", distance=0 if not self.has_floats else None)
        if len(points) == 1:
            if xs[0].is_zero() and ys[0].is_zero():
                raise Undecided("The chosen amplitudes are both zero.")
            if (verdict := self.proportional(xs[0], ys[0], error)) is not None:
                return verdict
        elif not differ(xs, ys):
            raise Undecided("The chosen amplitudes show no difference.")
        return self.different(points, xs, ys, is_flat or len(points) == 1)

    def sampled(self, points: Iterable[int], reader: Callable[[Any], Reader]) -> Comparison:
        """The verdict from the first of some entries that show a difference.

        ``reader(side)`` is the way to work them out.
        """
        anchor: list[tuple[int, Value, Value]] = []
        for point in points:
            x, y = (reader(side)(point) for side in self.sides)
            chosen, xs, ys = zip(*anchor, (point, x, y), strict=True)
            if (anchor or not self.up_to_scalar) and differ(xs, ys):
                return self.different(chosen, xs, ys)
            if self.up_to_scalar and not anchor and not (x.is_zero() and y.is_zero()):
                anchor.append((point, x, y))
        raise Undecided("The entries that were sampled agree.")

    def different(
        self, points: Sequence[int], xs: Sequence[Value], ys: Sequence[Value], is_flat: bool = False
    ) -> Comparison:
        """The verdict from entries that differ, or are out of proportion."""
        tolerance = max(value.tolerance or 0 for value in (*xs, *ys)) or None
        kept = list(range(len(points)))
        if len(points) > 1 and not self.up_to_scalar:
            kept = [i for i in kept if not xs[i].equals(ys[i])][-1:] or kept
        size = None
        if (tolerance or self.floor or self.tolerance is not None) and not self.symbols:
            with suppress(Undecided):
                size = size_of([xs[i] for i in kept], [ys[i] for i in kept], self.up_to_scalar)
        if size and len(kept) < len(points):  # The other point may hold the largest entry.
            every = [abs(x) for x in in_floats([*xs, *ys])]
            size *= max(every[kept[0] :: len(points)]) if is_flat else 1
        if size:
            chosen = [xs[i] for i in kept], [ys[i] for i in kept]
            self.distance = max(self.distance, self._least(size, *chosen, is_flat, tolerance or 0))
        left, right = (tuple(side[i].to_sympy() for i in kept) for side in (xs, ys))
        witness = Witness(tuple(self.a.text(points[i]) for i in kept), left, right)
        return Comparison(False, "", self.ratio, witness, tolerance, distance=self.distance or size)

    def _least(
        self, size: float, xs: Sequence[Value], ys: Sequence[Value], is_flat: bool, error: float
    ) -> float:
        """How far apart the sides must be, given entries whose relative difference is ``size``."""
        return size if is_flat else 0


def in_floats(values: Sequence[Value]) -> list[complex]:
    """Some values in floating point, divided by the largest."""
    centres: list[acb] = [value.estimated().centre for value in values]
    with precision(PRECISIONS[0]):
        largest = max(abs(x).mid() for x in centres)
        return [complex(x / largest) if largest > 0 else 0j for x in centres]


def _gap(x: Value, y: Value) -> float:
    """The relative difference of two amplitudes."""
    if not (x.rest.is_number and y.rest.is_number):
        return 0 if x.equals(y) else math.inf
    u, v = in_floats([x, y])
    return abs(u - v)


def size_of(xs: Sequence[Value], ys: Sequence[Value], up_to_scalar: bool) -> float:
    """The least difference among these entries that any factor leaves, over the largest."""
    if len(xs) == 1:
        return 1 if up_to_scalar else _gap(xs[0], ys[0])
    (x0, x1), (y0, y1) = in_floats(xs), in_floats(ys)
    gap = abs(x0 * y1 - x1 * y0) / (abs(y0) + abs(y1))
    return gap / (1 + gap)


def relative(x: Value, y: Value) -> tuple[complex, complex]:
    """Two numbers in floating point, each divided by the size of the larger."""
    u, v = in_floats([x, y])
    return u, v
