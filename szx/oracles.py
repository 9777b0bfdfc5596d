"""The reversible forms of a function and of a matrix."""

from __future__ import annotations

from scalable_props import Diagram
from scalable_props.algebra.matrices.semirings import MatrixLike
from szx.functions import sizes_of
from szx.generators import Id, Matrix, X, Z, root2


def oracle(F: Diagram) -> Diagram:
    """``|x, y> -> |x, y + f(x)>``: `cnot` with a function in place of the matrix.

    ``F`` is a `Function`, or any diagram from one register to one, such as ``F >> Matrix(A)``.

    >>> from szx import Function
    >>> print(oracle(Function("f", 3, 2)).dom)
    [3] @ [2]
    """
    n, m = sizes_of(F)
    return root2(m) @ Z(1, 2, 0, n) @ Id(m) >> Id(n) @ F @ Id(m) >> Id(n) @ X(2, 1, 0, m)


def cnot(A: MatrixLike) -> Diagram:
    """``|x, y> -> |x, y + Ax>``, on two registers.

    >>> print(cnot([[1, 1, 0], [0, 1, 1]]).dom)
    [3] @ [2]
    """
    return oracle(Matrix(A))
