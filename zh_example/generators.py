"""The constructors of ZH diagrams on registers."""

from __future__ import annotations

from scalable_props import Big, Diagram, MatrixLike, Numbers, Size, nodes
from zh_example import calculus
from zh_example.calculus import MATRICES, ZH


def Z(n_in: int, n_out: int, size: Size = 1) -> Big:
    """The white spider: the sum over ``x`` of ``|x...x><x...x|``.

    >>> print(Z(1, 2, size=3).cod)
    [3] @ [3]
    """
    return nodes.big(ZH, lambda _: calculus.Z(n_in, n_out), None, size)


def HBox(n_in: int, n_out: int, label: Numbers = -1, size: Size | None = None) -> Big:
    """The H-box: all ones, but for ``label`` at the entry where every leg is 1.

    ``label`` is one number or one for each copy. The size is 1 unless it is given or a list of
    labels fixes it.

    >>> HBox(0, 1, [2, 3]).to_matrix(exact=True).T
    Matrix([[1, 3, 2, 6]])
    """
    return nodes.big(ZH, lambda each: calculus.HBox(n_in, n_out, each), label, size)


def Scalar(value: Numbers, size: Size | None = None) -> Big:
    """Any complex number or sympy expression, to the power ``size``.

    >>> Scalar(2, size=4).to_matrix(exact=True)
    Matrix([[16]])
    """
    return nodes.big(ZH, calculus.Scalar, value, size)


def Id(*sizes: Size) -> Diagram:
    """The identity on registers of these sizes; with none, the empty diagram.

    >>> print(Id(2, 3).dom)
    [2] @ [3]
    """
    return ZH.id(*map(ZH.wire, sizes))


def X(n_in: int, n_out: int, size: Size = 1) -> Diagram:
    """The grey spider: 1 where the legs have even parity. ``X(k, 1)`` is exclusive or.

    >>> X(2, 1).to_matrix(exact=True).tolist()
    [[1, 0, 0, 1], [0, 1, 1, 0]]
    """
    centre = Z(n_in, n_out, size)
    before, after = (Id().tensor(*[HBox(1, 1, size=size)] * n) for n in (n_in, n_out))
    return ZH.lift(calculus.HALF, size) @ (before >> centre >> after)


def Not(size: Size = 1) -> Diagram:
    """Flip every bit of a register.

    >>> Not().to_matrix(exact=True).tolist()
    [[0, 1], [1, 0]]
    """
    return ZH.lift(calculus.NOT, size)


def And(n_in: int = 2, size: Size = 1) -> Diagram:
    """The bitwise conjunction of ``n_in`` registers.

    >>> And().to_matrix(exact=True).tolist()
    [[1, 1, 1, 0], [0, 0, 0, 1]]
    """
    return ZH.lift(calculus.AND(n_in), size)


def Matrix(A: MatrixLike) -> Diagram:
    """A Boolean matrix: output ``i`` is the conjunction of the inputs that row ``i`` marks.

    ``A`` may be a sympy matrix expression, in which ``1 + 1`` is ``1``.

    >>> Matrix([[1, 1]]).to_matrix(exact=True).tolist()
    [[1, 1, 1, 0], [0, 0, 0, 1]]
    """
    return MATRICES(A)
