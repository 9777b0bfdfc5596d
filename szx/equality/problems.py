"""One comparison: the question, what has been learnt so far, and verdicts from a few entries."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import sympy
from flint import acb

from scalable_props import Diagram, Undetermined
from scalable_props.algebra.balls import PRECISIONS, precision
from scalable_props.algebra.values import TOLERANCE, Value
from scalable_props.caching import cached_property
from scalable_props.errors import Undecided
from scalable_props.rewriting.kernel import Assumption
from scalable_props.semantics.sums.labels import Labels
from szx.circuits.program import Program
from szx.circuits.turns import Turn
from szx.equality.domains import Divisors, divisors, is_fine, is_invertible
from szx.equality.entries import differ, state_of
from szx.equality.sides import Census, Reader, Side
from szx.equality.verdicts import Comparison, Witness

if TYPE_CHECKING:
    from szx.circuits.cancelling import Cancelled


@dataclass(eq=False)
class Problem:
    """Whether ``left`` and ``right`` are equal, wherever the ``facts`` hold.

    Methods leave here what later ones can use. ``distance`` is how far apart the sides are known to
    be at least, and ``hints`` are inputs on which they may differ. ``is_different`` means that they
    differ as they stand, though some symbols still need values, or the entries are not yet known.
    """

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
    circuits: tuple[Program, Program] | None = field(default=None, init=False)
    cancelled: Cancelled | None = field(default=None, init=False)
    rest: tuple[Problem, Turn, Program] | None = field(default=None, init=False)
    is_gone_round: bool = field(default=False, init=False)
    open_because: str | None = field(default=None, init=False)
    is_reduced: bool = field(default=False, init=False)
    may_cancel: bool = field(default=True, init=False)
    overruns: dict[Callable[[Problem], Comparison], int] = field(default_factory=dict, init=False)
    failures: dict[Callable[[Problem], Comparison], str] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        labels = Labels()
        self.a, self.b = self.sides = Side(self.left, labels), Side(self.right, labels)
        self.nonzero: Divisors = divisors(self.a.parameters | self.b.parameters)
        self.has_floats = self.a.has_floats or self.b.has_floats
        self.census = Census(0, 0, 0, False)
        try:
            ours, theirs = self.a.census, self.b.census
            self.n_boundary = self.a.n_in + self.a.n_out
            boxes, wires, ones = (x + y for x, y in zip(ours[:3], theirs[:3], strict=True))
            self.census = Census(boxes, wires, ones, ours.is_clifford and theirs.is_clifford)
        except Undetermined as error:
            self.open_because = str(error)
        if self.a.too_large or self.b.too_large:  # A proof would unfold what only one side has.
            self.may_prove &= self.a.recursions == self.b.recursions
        if matrices := [symbol for symbol in self.symbols if symbol.is_Matrix]:
            self.open_because = f"Reducing a diagram needs the entries of {matrices[0]}. Use subs."

    @cached_property
    def symbols(self) -> list[sympy.Basic]:
        """Those of both sides, by name."""
        return sorted(self.left.free_symbols | self.right.free_symbols, key=str)

    @cached_property
    def may_round(self) -> bool:
        """Whether it holds an exact number whose square is not rational."""
        numbers = self.a.parameters | self.b.parameters
        return not all(x.has(sympy.Float) or (x**2).is_Rational for x in numbers)

    @cached_property
    def is_awkward(self) -> bool:
        """Whether it holds a function, such as an arc tangent, that algebra seldom settles."""
        numbers = self.a.parameters | self.b.parameters
        return any(x.func != sympy.exp for number in numbers for x in number.atoms(sympy.Function))

    @cached_property
    def is_delicate(self) -> bool:
        """Whether all is exact, with a fraction so fine that floats could lose a difference."""
        if self.has_floats or self.tolerance is not None:
            return False
        return any(is_fine(x.diagram) for x in self.sides)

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

    def sampled(self, points: Iterable[int], read: Reader) -> Comparison:
        """The verdict from the first of some entries that show a difference."""
        anchor: list[tuple[int, Value, Value]] = []
        for point in points:
            x, y = (read(side, point) for side in self.sides)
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
        if size and is_flat and (self.circuits is None or self.ratio is not None):
            self.distance = max(self.distance, size)
        elif size and self.circuits:
            ours, theirs = (x.scalar for x in self.circuits)
            chosen = [xs[i] for i in kept], [ys[i] for i in kept]
            bound = least_norm(*chosen, ours, theirs, self.up_to_scalar)
            self.distance = max(self.distance, bound - self.rounding - (tolerance or 0))
        left, right = (tuple(side[i].to_sympy() for i in kept) for side in (xs, ys))
        witness = Witness(tuple(state_of(self.a, points[i]) for i in kept), left, right)
        return Comparison(False, "", self.ratio, witness, tolerance, distance=self.distance or size)


def _numbers(values: Sequence[Value]) -> list[complex]:
    """The values in floating point, over the largest."""
    centres: list[acb] = [value.estimated().centre for value in values]
    with precision(PRECISIONS[0]):
        largest = max(abs(x).mid() for x in centres)
        return [complex(x / largest) if largest > 0 else 0j for x in centres]


def _gap(x: Value, y: Value) -> float:
    """Their difference, over the larger."""
    if not (x.rest.is_number and y.rest.is_number):
        return 0 if x.equals(y) else math.inf
    u, v = _numbers([x, y])
    return abs(u - v)


def size_of(xs: Sequence[Value], ys: Sequence[Value], up_to_scalar: bool) -> float:
    """The least difference among these entries that any factor leaves, over the largest."""
    if len(xs) == 1:
        return 1 if up_to_scalar else _gap(xs[0], ys[0])
    (x0, x1), (y0, y1) = _numbers(xs), _numbers(ys)
    gap = abs(x0 * y1 - x1 * y0) / (abs(y0) + abs(y1))
    return gap / (1 + gap)


def least_norm(
    xs: Sequence[Value], ys: Sequence[Value], ours: Value, theirs: Value, up_to_scalar: bool
) -> float:
    """How far apart two unitaries, times these scalars, must be to have such entries."""
    if len(xs) == 1:
        x, y, _, _ = _numbers([xs[0], ys[0], ours, theirs])
        return 0 if up_to_scalar else abs(x - y)
    (x0, x1, _), (y0, y1, _) = _numbers([*xs, ours]), _numbers([*ys, theirs])
    gap = abs(x0 * y1 - x1 * y0) / (abs(y0) + abs(y1) or 1)
    return gap if up_to_scalar else gap / 2


def relative(x: Value, y: Value) -> tuple[complex, complex]:
    """Two numbers in floating point, over the larger."""
    u, v = _numbers([x, y])
    return u, v
