"""The scalars, cups, caps and W states of ZW, none of which its rules are stated with."""

from __future__ import annotations

import sympy

from scalable_props import (
    BadInput,
    Big,
    Diagram,
    Numbers,
    Size,
    as_size,
    nodes,
    reserve,
)
from scalable_props.calculi.zw.calculus import ZW, W, Z


def Scalar(value: Numbers, size: Size | None = None) -> Big:
    """Any complex number or sympy expression, to the power ``size``.

    >>> Scalar(3, size=2).to_matrix(exact=True)
    Matrix([[9]])
    """
    return nodes.big(ZW, nodes.Scalar, value, size)


def Cup(size: Size = 1) -> Big:
    """From two registers to none; it joins wire ``i`` of one to wire ``i`` of the other.

    >>> Cup(3)
    Z(2, 0, 1, size=3)
    """
    return Z(2, 0, 1, size)


def Cap(size: Size = 1) -> Big:
    """From no register to two: the dagger of `Cup`.

    >>> Cap(3).dagger() == Cup(3)
    True
    """
    return Z(0, 2, 1, size)


def w_state(n: int) -> Diagram:
    """The W state of ``n`` qubits, of norm 1, on one register.

    >>> w_state(2).to_matrix(exact=True).T
    Matrix([[0, sqrt(2)/2, sqrt(2)/2, 0]])
    """
    if not isinstance(n := as_size(n), int):
        raise BadInput(f"A W state has a leg for each qubit, so it needs a number, not {n}.")
    reserve(1000 * n, "A W state of so many qubits")
    return Scalar(1 / sympy.sqrt(n)) @ W(0, n) >> ZW.gather(*[ZW.wire()] * n)
