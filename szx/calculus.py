"""The ZX-calculus as a PROP, and its scalable version."""

from __future__ import annotations

import cmath
import math
import sys
from collections.abc import Callable
from functools import lru_cache

import sympy
from discopy.quantum import zx

from scalable_props import (
    GF2,
    Bialgebra,
    Interpretation,
    Prop,
    Scalable,
    Topology,
    size_symbols,
)
from scalable_props.algebra.expressions import phase, power
from scalable_props.algebra.matrices.formulas import oriented
from scalable_props.algebra.numbers.balls import enclose, narrow
from scalable_props.algebra.numbers.exact import power_of_root2
from scalable_props.algebra.substitution import as_number
from scalable_props.syntax.boxes import Macro, MacroFamily, Template
from scalable_props.syntax.diagram import Diagram
from szx import angles
from szx.looks import LOOKS
from szx.notation import notation
from szx.tensors import tensor_of

ROOT2 = sympy.sqrt(2)


def nearest_clifford(value: complex) -> tuple[int, int]:
    """The power of the square root of two, and the eighths of a turn, nearest to a number."""
    return round(2 * math.log2(abs(value))), round(8 * cmath.phase(value) / math.tau)


def recognised(number: sympy.Expr) -> sympy.Expr:
    """The Clifford scalar that a float is within rounding error of, or else the number itself."""
    if not (floats := number.atoms(sympy.Float)):
        return number
    if number.is_Pow and number.base.is_Float:
        return power(recognised(number.base), number.exp)
    if (ball := narrow(number)) is None:
        return number
    if ball.is_zero():
        return sympy.S.Zero
    if not sys.float_info.min <= abs(value := complex(ball)) < math.inf:
        return number
    exponent, eighths = nearest_clifford(value)
    exact = power_of_root2(exponent) * phase(sympy.Rational(eighths, 8))
    if (n_bits := min(x._prec for x in floats)) > 64:  # Such floats mean all of their digits.
        gap = enclose(sympy.Add(number / exact, -1, evaluate=False), 2 * n_bits)
        return exact if abs(gap) * 2**n_bits < 8 else number
    return exact if abs(value - complex(exact)) <= 4 * math.ulp(abs(value)) else number


def _canonical(box: zx.Box) -> zx.Box:
    if isinstance(box, zx.Z | zx.X):
        turns = angles.canonical(box.phase)
        is_same = type(turns) is type(box.phase) and turns == box.phase
        return box if is_same else _spider(type(box), len(box.dom), len(box.cod), turns)
    if isinstance(box, zx.Scalar):
        number = angles.with_canonical_signs(recognised(as_number(box.data)))
        return box if number is box.data else zx.Scalar(number)
    return zx.H if box.name == "H" else box


_spider: Callable[..., zx.Spider] = lru_cache(maxsize=4096, typed=True)(
    lambda cls, *arguments: cls(*arguments)
)


def _xor(k: int) -> zx.Diagram:
    return zx.X(k, 1) if k == 1 else zx.Scalar(power_of_root2(k - 1)) @ zx.X(k, 1)


def _axioms() -> dict[str, tuple[zx.Diagram, zx.Diagram]]:
    """The paper's axioms. A star marks the colours exchanged; the rule ``e`` is in `szx.rules`."""
    alpha, beta = (x / (2 * sympy.pi) for x in sympy.symbols("alpha beta", real=True))
    Z, X, H, wire, root2 = zx.Z, zx.X, zx.H, zx.Id(zx.PRO(1)), zx.Scalar(ROOT2)
    crossed = Z(1, 2) @ Z(1, 2) >> wire @ zx.SWAP @ wire >> X(2, 1) @ X(2, 1)
    axioms = {
        "s1": (Z(1, 2, alpha) >> wire @ Z(1, 2, beta), Z(1, 3, alpha + beta)),
        "w1": (Z(1, 1), wire),
        "w2": (X(1, 1), wire),
        "b": (root2 @ crossed, X(2, 1) >> Z(1, 2)),
        "h": (H >> Z(1, 2, alpha) >> H @ H, X(1, 2, alpha)),
    }
    for star, this, that in ("", Z, X), ("*", X, Z):
        axioms["s2" + star] = (that(0, 1, alpha) >> this(1, 0)) @ (X(0, 3) >> Z(3, 0)), zx.Id()
        axioms["c" + star] = root2 @ that(0, 1) >> this(1, 2), that(0, 1) @ that(0, 1)
    return axioms


ZX = Prop(
    "ZX",
    colours=[zx.PRO(1)],
    generators=[zx.Z, zx.X, zx.H, zx.Scalar],
    equations=_axioms(),
    topology=Topology(cups=[zx.Z(2, 0)], caps=[zx.Z(0, 2)]),
    scalar=zx.Scalar,
    canonical=_canonical,
    analytic=True,
    dagger=True,
)

SZX = Scalable(
    ZX,
    interpretation=Interpretation(2, tensor_of),
    looks=LOOKS,
    name="SZX",
    notation=notation,
    home="szx:SZX",
)
"""The scalable ZX-calculus."""

MATRICES = SZX.matrices(Bialgebra(GF2, copy=lambda k: zx.Z(1, k), add=_xor, real=True))


def _edge_expansion(matrix: sympy.MatrixSymbol) -> Diagram:
    height = matrix.shape[0]
    return SZX.lift(zx.Scalar(ROOT2), height) @ MATRICES(matrix) >> SZX.lift(zx.H, height)


def _edge_transposed(box: Macro) -> Macro:
    return Macro(box.family, oriented(box.data.T), box.is_dagger)


_ANY_MATRIX = sympy.MatrixSymbol("A", *size_symbols("m n"))

EDGE = SZX.add_macro(
    MacroFamily(
        SZX,
        "Edge",
        lambda matrix: (SZX.wire(matrix.shape[1]), SZX.wire(matrix.shape[0])),
        Template(_ANY_MATRIX, _edge_expansion),
        lambda matrix: oriented(GF2.matrix(matrix)),
        _edge_transposed,
    )
)
