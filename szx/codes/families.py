"""Constructions of CSS codes."""

from __future__ import annotations

from functools import reduce
from itertools import combinations
from operator import and_, xor

import sympy

from scalable_props import BadInput, MatrixLike
from scalable_props.algebra import bits
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.sizes import as_size, concrete
from scalable_props.limits import reserve
from szx.codes.css import CSSCode


def hypergraph_product(h1: MatrixLike, h2: MatrixLike | None = None) -> CSSCode:
    """The hypergraph product of two classical check matrices; of ``h1`` with itself by default.

    ``hx = [h1 (x) I | I (x) h2.T]`` and ``hz = [I (x) h2 | h1.T (x) I]``.

    >>> hypergraph_product([[1, 1, 0], [0, 1, 1]])
    <CSSCode [[13, 1]]>
    """
    first = BitMatrix.read(h1)
    second = first if h2 is None else BitMatrix.read(h2)
    (m1, n1), (m2, n2), one = first.shape, second.shape, BitMatrix.identity
    _reserve(n1 * n2 + m1 * m2)
    hx = _beside(_kronecker(first, one(n2)), _kronecker(one(m1), second.T))
    return CSSCode(hx, _beside(_kronecker(one(n1), second), _kronecker(first.T, one(m2))))


def bivariate_bicycle(l: int, m: int, A: sympy.Expr, B: sympy.Expr) -> CSSCode:  # noqa: E741
    """The code with ``hx = [A | B]`` and ``hz = [B.T | A.T]``, on ``2 l m`` qubits.

    ``A`` and ``B`` are polynomials in the cyclic shifts ``x`` of order ``l`` and ``y`` of order
    ``m``: sympy expressions in symbols of those names, or lists of exponent pairs.

    >>> x, y = sympy.symbols("x y")
    >>> bivariate_bicycle(12, 6, x**3 + y + y**2, y**3 + x + x**2)
    <CSSCode [[144, 12]]>
    """
    height, width = (concrete(as_size(order), "A code") for order in (l, m))
    _reserve(2 * height * width)

    def matrix(polynomial: sympy.Expr) -> BitMatrix:
        powers = _exponents(polynomial)
        rows = (
            reduce(xor, (1 << (i + p) % height * width + (j + q) % width for p, q in powers), 0)
            for i in range(height)
            for j in range(width)
        )
        return BitMatrix(tuple(rows), height * width)

    left, right = matrix(A), matrix(B)
    return CSSCode(_beside(left, right), _beside(right.T, left.T))


def reed_muller(m: int) -> CSSCode:
    """The punctured Reed-Muller code ``[[2^m - 1, 1, 3]]``, for ``m >= 3``.

    >>> reed_muller(4)
    <CSSCode [[15, 1]]>
    """
    if concrete(as_size(m), "A code") < 3:
        raise BadInput(f"A punctured Reed-Muller code needs m >= 3, not {m}.")
    _reserve(2 ** min(m, 100))
    linear = bits.transpose(range(1, 2**m), m)
    products = (reduce(and_, rows) for k in range(1, m - 1) for rows in combinations(linear, k))
    return CSSCode(*(BitMatrix(tuple(rows), 2**m - 1) for rows in (linear, products)))


def _reserve(n: int) -> None:
    reserve(n * n // 2, f"A code on {n} qubits")


def _kronecker(left: BitMatrix, right: BitMatrix) -> BitMatrix:
    spread = [sum(1 << j * right.width for j in bits.ones(row)) for row in left.rows]
    return BitMatrix(tuple(a * b for a in spread for b in right.rows), left.width * right.width)


def _beside(left: BitMatrix, right: BitMatrix) -> BitMatrix:
    rows = (a | b << left.width for a, b in zip(left.rows, right.rows, strict=True))
    return BitMatrix(tuple(rows), left.width + right.width)


def _exponents(polynomial: sympy.Expr) -> list[tuple[int, int]]:
    try:
        if isinstance(polynomial, sympy.Expr | int):
            names = {x: sympy.Symbol(x.name) for x in sympy.S(polynomial).free_symbols}
            terms = sympy.Poly(
                sympy.S(polynomial).xreplace(names), *sympy.symbols("x y"), domain="ZZ"
            )
            return [powers for powers, coefficient in terms.terms() if coefficient % 2]
        return [(p.__index__(), q.__index__()) for p, q in polynomial]
    except (sympy.BasePolynomialError, TypeError, ValueError, AttributeError):
        raise BadInput(
            f"Expected a polynomial in x and y, or pairs of exponents, not {polynomial!r}."
        ) from None
