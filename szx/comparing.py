"""The short forms `equal` and `compare`, and single entries of wide diagrams.

The methods load with the first comparison, to keep importing quick.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import cast

import sympy

from scalable_props import Diagram, Scalable, TypeMismatch
from scalable_props.deciding.verdicts import Comparison
from scalable_props.rewriting.kernel import Assumption
from scalable_props.syntax.diagram import as_diagram, check_parallel
from szx.calculus import SZX

Bits = str | Iterable[int]


def compare(
    a: Diagram,
    b: Diagram,
    up_to_scalar: bool = False,
    assume: Iterable[Assumption] = (),
    *,
    tolerance: float | None = None,
    seconds: float | None = None,
) -> Comparison:
    """The verdict on two diagrams of one type, with its method, scalar ratio and witness.

    With symbols, equal means defined at the same values, and equal at all of those.
    ``up_to_scalar`` allows any factor but zero. ``assume`` leaves only the values at which some
    side conditions hold, as in `prove`. Mixed diagrams are compared as channels.

    With a ``tolerance``, equal means at most that far apart: in operator norm for circuits, and
    otherwise entry by entry against the largest. ``seconds`` bounds the processor time, which is
    60 seconds unless the diagrams are Clifford. Raises `Undecided` rather than guess.

    >>> from szx import H, Id, Scalar
    >>> print(compare(Scalar(2) @ H(3) >> H(3), Id(3)))
    different (Clifford, exactly); ratio 2; <000|.|000> is 2 against 1
    """
    return _calculus(a, b).compare(a, b, up_to_scalar, assume, tolerance=tolerance, seconds=seconds)


def equal(
    a: Diagram,
    b: Diagram,
    up_to_scalar: bool = False,
    assume: Iterable[Assumption] = (),
    *,
    tolerance: float | None = None,
    seconds: float | None = None,
) -> bool:
    """Whether two diagrams have the same matrix. See `compare`.

    >>> from szx import Matrix, Z
    >>> A = [[1, 1, 0], [0, 1, 1]]
    >>> equal(Matrix(A) >> Z(1, 2, size=2), Z(1, 2, size=3) >> Matrix(A) @ Matrix(A))
    True
    """
    return _calculus(a, b).equal(a, b, up_to_scalar, assume, tolerance=tolerance, seconds=seconds)


def amplitude(diagram: Diagram, inputs: Bits = "", outputs: Bits = "") -> sympy.Expr:
    """The entry ``<outputs| diagram |inputs>``, for strings or lists of bits.

    It is exact, at any size, for diagrams that are Clifford or have no interference, and for
    circuits that keep a basis state sparse.

    >>> from szx import H
    >>> amplitude(H(1001), "1" * 1001, "1" * 1001) == -sympy.sqrt(2) ** -1001
    True
    """
    from scalable_props.deciding import amplitudes
    from szx.equality.sides import QubitSide

    side = QubitSide(diagram if as_diagram(diagram, SZX).theory else SZX.id())
    return amplitudes.amplitude(side, inputs, outputs)


def _calculus(a: Diagram, b: Diagram) -> Scalable:
    """SZX, or the calculus of qubits and bits if these are its diagrams."""
    check_parallel(a, b)
    if (given := a.theory or b.theory or SZX) == SZX or given.prop.name == "Mixed":
        return cast(Scalable, given)
    raise TypeMismatch(f"Only SZX diagrams are compared here, and these are of {given.prop.name}.")
