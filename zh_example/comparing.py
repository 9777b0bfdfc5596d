"""The short forms of `ZH.compare` and `ZH.equal`."""

from __future__ import annotations

from collections.abc import Iterable

from scalable_props import Comparison, Diagram
from zh_example.calculus import ZH


def compare(
    a: Diagram,
    b: Diagram,
    up_to_scalar: bool = False,
    assume: Iterable[object] = (),
    *,
    tolerance: float | None = None,
    seconds: float | None = None,
) -> Comparison:
    """The verdict on two ZH diagrams with any labels, as `szx.compare` gives it.

    >>> from zh_example import HBox, Z
    >>> print(compare(HBox(0, 1, 2) @ HBox(0, 1, 3) >> Z(2, 1), HBox(0, 1, 5)))
    different (path sum, exactly); <1|.|> is 6 against 5
    """
    return ZH.compare(a, b, up_to_scalar, assume, tolerance=tolerance, seconds=seconds)


def equal(
    a: Diagram,
    b: Diagram,
    up_to_scalar: bool = False,
    assume: Iterable[object] = (),
    *,
    tolerance: float | None = None,
    seconds: float | None = None,
) -> bool:
    """Whether two ZH diagrams have the same matrix. Raises `szx.Undecided` rather than guess.

    >>> from zh_example import Id, toffoli
    >>> equal(toffoli(100) >> toffoli(100), Id(100, 100, 100))
    True
    """
    return ZH.equal(a, b, up_to_scalar, assume, tolerance=tolerance, seconds=seconds)
