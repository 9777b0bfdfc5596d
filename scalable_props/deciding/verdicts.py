"""What `compare` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, cast

import sympy

from scalable_props.algebra.numbers.balls import midpoint, narrow
from scalable_props.proving.refuting.instances import theory_with
from scalable_props.proving.refuting.judging import Counterexample
from scalable_props.syntax.diagram import Diagram

if TYPE_CHECKING:
    from scalable_props.deciding.deciders import Decider
    from scalable_props.proving.proof import Proof

ROUNDING = 1e-3
"""A smaller difference than this between diagrams with floats may come from an exporter."""


@dataclass(frozen=True)
class Witness(Counterexample):
    """Entries at which two diagrams differ, once their symbols take these ``values``.

    Each of ``states`` is a pair of strings of digits, for the inputs and the outputs. ``left`` and
    ``right`` hold the amplitudes there. One state shows that the diagrams are not equal, or that
    just one is zero; two show that they are not proportional. There is none where no entry
    was worked out, as for wide circuits, whose witness is what is left when they cancel.
    """

    states: tuple[tuple[str, str], ...]
    left: tuple[sympy.Expr, ...]
    right: tuple[sympy.Expr, ...]
    values: Mapping[sympy.Basic | Diagram, object] = field(default_factory=dict)

    @property
    def inputs(self) -> str | None:
        """The inputs of the last entry."""
        return self.states[-1][0] if self.states else None

    @property
    def outputs(self) -> str | None:
        """The outputs of the last entry."""
        return self.states[-1][1] if self.states else None

    def separates(self, a: Diagram, b: Diagram) -> bool:
        if not self.states:
            return super().separates(a, b)
        return cast("Decider", theory_with(a).judge).differ_at(self.states, self.values, a, b)

    def describe(self) -> str:
        """The difference, without the ``values``."""
        rows = zip(self.states, self.left, self.right, strict=True)
        return "; ".join(
            f"<{short(y)}|.|{short(x)}> is {shown(p)} against {shown(q)}" for (x, y), p, q in rows
        )

    def __str__(self) -> str:
        given = ", ".join(f"{symbol} = {value}" for symbol, value in self.values.items())
        return f"with {given}: {self.describe()}" if given else self.describe()


@dataclass(frozen=True)
class Reasoned(Witness):
    """A difference that has a ``reason`` in place of entries."""

    reason: str = ""

    def describe(self) -> str:
        return self.reason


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
    def counterexample(self) -> Witness | None:
        """The ``witness``, under the name that `NoProof` has for it."""
        return self.witness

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


def short(text: str) -> str:
    """A string of digits, with its middle left out if it is long."""
    return text if len(text) <= 64 else f"{text[:40]}...{text[-16:]}"
