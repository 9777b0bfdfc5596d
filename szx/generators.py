"""The constructors of SZX diagrams."""

from __future__ import annotations

from functools import lru_cache

import sympy
from discopy.quantum import zx

from scalable_props import BadInput, Diagram
from scalable_props.algebra import expressions
from scalable_props.algebra.matrices.bitmatrix import is_expression
from scalable_props.algebra.matrices.semirings import MatrixLike
from scalable_props.algebra.numbers.exact import split_root2
from scalable_props.algebra.sizes import Size, as_size, at_most
from scalable_props.algebra.substitution import NumberLike, as_number
from scalable_props.limits import reserve_boxes
from scalable_props.syntax.boxes import Big, Macro
from scalable_props.syntax.generators import Generator
from scalable_props.syntax.nodes import check_legs
from szx import angles
from szx.calculus import EDGE, MATRICES, ROOT2, SZX, ZX, recognised
from szx.phase_columns import read_column

OTHER = {"Z": "X", "X": "Z"}
"""The other colour of each kind of spider."""


def Z(n_in: int, n_out: int, phase: angles.Phase = 0, size: Size | None = None) -> Big:
    """The green spider: the sum over ``x`` of ``exp(i x.phase) |x...x><x...x|``.

    ``phase`` is one angle in radians or ``size`` of them. The size is 1 unless it is given or
    a vector fixes it. For a sympy column ``v``, ``pi * v`` reads ``v`` as bits.

    >>> from sympy import pi
    >>> Z(1, 2, [0, pi / 2, pi]).cod
    SZX.wire(3) @ SZX.wire(3)
    """
    return spider("Z", n_in, n_out, _angles(phase, size))


def X(n_in: int, n_out: int, phase: angles.Phase = 0, size: Size | None = None) -> Big:
    """The red spider: the green one with a Hadamard on each leg.

    >>> from sympy import pi
    >>> X(1, 1, pi).to_matrix(exact=True)
    Matrix([
    [0, 1],
    [1, 0]])
    """
    return spider("X", n_in, n_out, _angles(phase, size))


def _angles(phase: angles.Phase, size: Size | None) -> angles.Angles:
    return read_column(phase, size) if is_expression(phase) else angles.read(phase, size)


def spider(kind: str, n_in: int, n_out: int, turns: angles.Angles) -> Big:
    """The spider of kind ``"Z"`` or ``"X"`` with canonical angles in turns."""
    check_legs(n_in, n_out)
    reserve_boxes((n_in + n_out) // 10, "A spider with so many legs")
    if len(turns) == 1:
        return _uniform(kind, int(n_in), int(n_out), *turns[0])
    return Big(SZX, [(_thin(kind, int(n_in), int(n_out), x), count) for x, count in turns])


@lru_cache(maxsize=16384, typed=True)
def _thin(kind: str, n_in: int, n_out: int, turns: angles.Turns) -> Generator:
    return ZX.generator({"Z": zx.Z, "X": zx.X}[kind](n_in, n_out, turns))


@lru_cache(maxsize=4096, typed=True)
def _uniform(kind: str, n_in: int, n_out: int, turns: angles.Turns, size: Size) -> Big:
    return Big(SZX, [(_thin(kind, n_in, n_out, turns), size)])


def H(size: Size = 1) -> Big:
    """A Hadamard on each wire of a register.

    >>> H(3).dagger()
    H(3)
    """
    return _hadamard(as_size(size))


_hadamard = lru_cache(maxsize=1024)(lambda size: Big(SZX, [(ZX.generator(zx.H), size)]))


def Id(*sizes: Size) -> Diagram:
    """The identity on registers of these sizes; with none, the empty diagram.

    >>> print(Id(2, 3).dom)
    [2] @ [3]
    """
    return SZX.id(*map(SZX.wire, sizes))


def Swap(n: Size = 1, m: Size = 1) -> Diagram:
    """Exchange two registers.

    >>> print(Swap(2, 3).cod)
    [3] @ [2]
    """
    return SZX.swap(SZX.wire(n), SZX.wire(m))


def Cup(size: Size = 1) -> Big:
    """From two registers to none; it joins wire ``i`` of one to wire ``i`` of the other.

    >>> (Cap(3) >> Cup(3)).to_matrix(exact=True)
    Matrix([[8]])
    """
    return Z(2, 0, 0, as_size(size))


def Cap(size: Size = 1) -> Big:
    """From no register to two: the dagger of `Cup`.

    >>> Cap(3).dagger()
    Cup(3)
    """
    return Z(0, 2, 0, as_size(size))


def Divide(*sizes: Size) -> Diagram:
    """From one register to registers of these sizes.

    >>> print(Divide(1, 4).dom)
    [5]
    """
    return SZX.divide(*map(SZX.wire, sizes))


def Gather(*sizes: Size) -> Diagram:
    """From registers of these sizes to one.

    >>> Gather(1, 4).dagger()
    Divide(1, 4)
    """
    return SZX.gather(*map(SZX.wire, sizes))


def Matrix(A: MatrixLike) -> Macro:
    """``|x> -> |Ax>`` over GF(2). Its dagger is the backward matrix.

    ``A`` is nested lists, a numpy, galois or scipy sparse array, or a sympy matrix expression,
    which is read mod 2. The box keeps a copy.

    >>> box = Matrix([[1, 1, 0], [0, 1, 1]])
    >>> print(box.dom, "->", box.cod)
    [3] -> [2]
    """
    return MATRICES(A)


def Edge(A: MatrixLike) -> Macro:
    """The sign ``(-1)^(y.Ax)`` from ``x`` to ``y``: `Matrix` and then Hadamards, unnormalised.

    Proofs use it. Bent round, it is the edge of the transpose.

    >>> Edge([[1]]).to_matrix(exact=True)
    Matrix([
    [1,  1],
    [1, -1]])
    """
    return EDGE(A)


def Scalar(value: NumberLike, size: Size = 1) -> Diagram:
    """Any complex number or sympy expression, to the power ``size``.

    >>> (Scalar(3) @ Scalar(2, size=4)).to_matrix(exact=True)
    Matrix([[48]])
    """
    number, size = recognised(as_number(value)), as_size(size)
    if number.has(sympy.Sum):
        raise BadInput("A scalar cannot hold a Sum. Write (-1) ** (u.T * v) as sign(u.T * v).")
    exponent, rest = split_root2(number)
    if isinstance(exponent, int) and abs(exponent) > 2000:  # Too many digits to print.
        power = Scalar(ROOT2 if exponent > 0 else 1 / ROOT2, abs(exponent) * size)
        return power if rest == 1 else power @ Scalar(rest, size)
    if any(max(abs(x.p), x.q).bit_length() > 14000 for x in number.atoms(sympy.Rational)):
        raise BadInput("A scalar has at most 4,000 digits. Write a power as Scalar(base, size=k).")
    return _scalar(number, size)


@lru_cache(maxsize=4096, typed=True)
def _scalar(number: sympy.Expr, size: Size) -> Big:
    return Big(SZX, [(ZX.generator(zx.Scalar(number)), size)])


def root2(exponent: Size) -> Diagram:
    """``sqrt(2) ** exponent``, for any integer expression, without working it out."""
    if exponent == 0:
        return Id()
    if isinstance(exponent, int) and abs(exponent) > 2000:
        return Scalar(ROOT2 if at_most(0, exponent) else 1 / ROOT2, abs(exponent))
    return Scalar(expressions.power(ROOT2, exponent))


def zero(size: Size = 1) -> Diagram:
    """The state ``|0...0>``, of norm 1.

    >>> zero().to_matrix(exact=True).T
    Matrix([[1, 0]])
    """
    return root2(-as_size(size)) @ X(0, 1, 0, size)


def plus(size: Size = 1) -> Diagram:
    """The state ``|+...+>``, of norm 1.

    >>> plus(2).to_matrix(exact=True).T
    Matrix([[1/2, 1/2, 1/2, 1/2]])
    """
    return root2(-as_size(size)) @ Z(0, 1, 0, size)
