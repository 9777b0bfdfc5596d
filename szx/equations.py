"""Equations between SZX diagrams, to be drawn, checked and proved."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass

from scalable_props import Diagram
from scalable_props.deciding.verdicts import Comparison
from scalable_props.rewriting.kernel import Assumption
from scalable_props.syntax.diagram import check_parallel
from szx.calculus import SZX
from szx.comparing import compare


@dataclass(frozen=True)
class Equation:
    """Two diagrams of one type. It unpacks as ``lhs, rhs``, and may ``assume`` side conditions.

    >>> from szx import H, Id
    >>> print(Equation(H(4) >> H(4), Id(4), "involution").check())
    equal (Clifford, exactly)
    """

    lhs: Diagram
    rhs: Diagram
    name: str = ""
    assume: tuple[Assumption, ...] = ()

    def __post_init__(self) -> None:
        check_parallel(self.lhs, self.rhs)

    def __iter__(self) -> Iterator[Diagram]:
        return iter((self.lhs, self.rhs))

    def check(self, up_to_scalar: bool = False) -> Comparison:
        """`compare` the sides. The result is true if they are equal."""
        return compare(self.lhs, self.rhs, up_to_scalar, self.assume)

    def draw(self, path: str | os.PathLike[str] | None = None, **options: object) -> None:
        """Draw both sides; see `Diagram.draw`."""
        SZX.draw(self, path, **options)

    def to_tikz(self, **options: object) -> str:
        """The picture as TikZ code."""
        return SZX.to_tikz(self, **options)

    def _repr_svg_(self) -> str | None:
        return SZX.inline(self)
