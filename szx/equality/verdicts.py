"""What `compare` returns."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING

import sympy

from scalable_props import Diagram
from scalable_props.algebra.balls import midpoint, narrow
from scalable_props.errors import Undecided

if TYPE_CHECKING:
    from scalable_props import Proof

ROUNDING = 1e-3
"""A smaller difference than this between diagrams with floats may come from an exporter."""


@dataclass(frozen=True)
class Witness:
    """Entries at which two diagrams differ, once their symbols take these ``values``.

    Each of ``states`` is a pair of bit strings, for the inputs and the outputs. ``left`` and
    ``right`` hold the amplitudes there. One state shows that the diagrams are not equal, or that
    just one is zero; two show that they are not proportional. There is none only for circuits
    too large for any entry to be worked out, whose witness is what is left when they cancel.
    """

    states: tuple[tuple[str, str], ...]
    left: tuple[sympy.Expr, ...]
    right: tuple[sympy.Expr, ...]
    values: Mapping[sympy.Basic | Diagram, object] = field(default_factory=dict)

    def check(self, a: Diagram, b: Diagram) -> bool:
        """Work the amplitudes out afresh, and say whether they show a difference."""
        from szx.equality import domains, entries, sides  # These load with the first comparison.

        if not domains.are_defined(domains.divisors(domains.parameters(a, b)), self.values):
            return False
        pair = [sides.Side(x.subs(self.values) if self.values else x) for x in self._owned(a, b)]
        points = [entries.point_of(pair[0], *state) for state in self.states]
        for xs, ys in entries.worked_out(pair, points):
            with suppress(Undecided):
                if entries.differ(xs, ys):
                    return True
                if all(map(entries.is_precise, xs + ys)):
                    break
        return False

    @staticmethod
    def _owned(a: Diagram, b: Diagram) -> list[Diagram]:
        from szx.calculus import SZX

        return [x if x.theory else (a.theory or b.theory or SZX).id() for x in (a, b)]

    def describe(self) -> str:
        """The difference, without the ``values``."""
        from szx.equality.entries import short

        rows = zip(self.states, self.left, self.right, strict=True)
        return "; ".join(
            f"<{short(y)}|.|{short(x)}> is {shown(p)} against {shown(q)}" for (x, y), p, q in rows
        )

    def __str__(self) -> str:
        given = ", ".join(f"{symbol} = {value}" for symbol, value in self.values.items())
        return f"with {given}: {self.describe()}" if given else self.describe()


@dataclass(frozen=True)
class Comparison:
    """What `compare` found. It is true when the diagrams are equal.

    ``ratio`` is the number with ``a = ratio * b``, where there is a unique one and it is known.
    ``tolerance`` is ``None`` for an exact verdict, and otherwise the relative difference that
    floating point may have overlooked. A difference always has a ``witness``.

    Where it is known for a verdict that is not exact, ``distance`` is how far apart the diagrams
    are: at most for equal ones, and at least for others. ``suggestion`` is a tolerance to try, if
    a difference is small enough to come from rounded angles. ``notes`` say how the diagrams
    were read, where another reading might give another verdict.
    """

    equal: bool
    method: str
    ratio: sympy.Expr | None = None
    witness: Witness | None = None
    tolerance: float | None = None
    proof: Proof | None = field(default=None, repr=False, compare=False)
    distance: float | None = field(default=None, repr=False, compare=False)
    suggestion: float | None = field(default=None, repr=False, compare=False)
    notes: tuple[str, ...] = field(default=(), repr=False, compare=False)

    @property
    def exact(self) -> bool:
        """Whether the verdict owes nothing to floating point."""
        return self.tolerance is None

    def __bool__(self) -> bool:
        return self.equal

    def describe(self, option: str = "tolerance=") -> str:
        """The verdict in one line. ``option`` is how the reader would give a tolerance."""
        how = "exactly" if self.exact else f"in floating point, with tolerance {self.tolerance:.3g}"
        parts = [f"{'equal' if self.equal else 'different'} ({self.method}, {how})"]
        if self.ratio is not None and not (self.equal and self.ratio == 1):
            parts.append(f"ratio {shown(self.ratio)}")
        if self.witness:
            parts.append(str(self.witness))
        if not (self.equal or self.exact or self.distance is None):
            is_bound = not self.suggestion and self.distance < ROUNDING
            parts.append(
                f"the size of the difference is {'at least ' * is_bound}{self.distance:.2g}"
            )
        if self.suggestion:
            parts[-1] += f", which looks like rounding: try {option}{self.suggestion:g}"
        return "; ".join([*parts, *self.notes])

    def __repr__(self) -> str:
        names = [x.name for x in fields(self) if x.repr] + ["notes"] * bool(self.notes)
        return f"Comparison({', '.join(f'{x}={getattr(self, x)!r}' for x in names)})"

    def __str__(self) -> str:
        return self.describe()


def shown(number: sympy.Expr) -> str:
    """A number, rounded if it has too many digits to read."""
    is_long = any(max(abs(x.p), x.q).bit_length() > 200 for x in number.atoms(sympy.Rational))
    ball = narrow(number) if is_long else None
    return str(number if ball is None else midpoint(ball).evalf(6))
