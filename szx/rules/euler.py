"""The Euler rule, on a single wire."""

from __future__ import annotations

import sympy

from scalable_props import BadInput, Diagram, Undetermined
from scalable_props.algebra.numbers.exact import Exact
from scalable_props.syntax.boxes import Big
from szx import angles
from szx.generators import H, Scalar, X, Z, spider
from szx.rules.examples import schema
from szx.rules.spiders import degree


def euler_angles(
    a1: sympy.Expr, a2: sympy.Expr
) -> tuple[sympy.Expr, sympy.Expr, sympy.Expr, sympy.Expr]:
    """``b1, b2, b3, gamma`` with ``Z(a1) >> H >> Z(a2) = exp(i gamma) X(b1) >> Z(b2) >> X(b3)``."""
    plus = sympy.sympify(a1 + a2) / 2
    minus = plus - a2
    z = _polar(-sympy.sin(plus), sympy.cos(minus))
    w = _polar(sympy.cos(plus), -sympy.sin(minus))
    b2 = 2 * sympy.atan2(w[0], z[0]) if w[0] != 0 else sympy.S.Zero
    return z[1] + w[1], b2, z[1] - w[1], plus - z[1] + (sympy.pi - b2) / 2


def _polar(x: sympy.Expr, y: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    """The modulus and argument of ``x + iy``. Zero has the argument zero."""
    if x.free_symbols or y.free_symbols:
        raise Undetermined("The Euler rule needs numeric angles: its cases depend on them.")
    is_zero = [abs(t) < 1e-15 if t.has(sympy.Float) else Exact.of(t).is_zero() for t in (x, y)]
    if None in is_zero:
        raise Undetermined("Cannot tell which case of the Euler rule these angles are in.")
    x, y = (sympy.S.Zero if zero else t for t, zero in zip((x, y), is_zero, strict=True))
    return sympy.sqrt(x**2 + y**2), sympy.S.Zero if all(is_zero) else sympy.atan2(y, x)


def _sides(first: Big, second: Big) -> tuple[Diagram, Diagram]:
    if (degree(first), degree(second, first.kind), first.size, second.size) != (2, 2, 1, 1):
        raise BadInput("The Euler rule is for two spiders with two legs on a single wire.")
    this, that = (Z, X) if first.kind == "Z" else (X, Z)
    a1, a2 = (angles.radians(box.generator.data) for box in (first, second))
    b1, b2, b3, gamma = euler_angles(a1, a2)
    if sympy.sympify(a1 + a2).has(sympy.Float):
        b1, b2, b3, gamma = map(float, (b1, b2, b3, gamma))
    rotations = that(1, 1, b1) >> this(1, 1, b2) >> that(1, 1, b3)
    lhs = spider(first.kind, 1, 1, first.data) >> H() >> spider(first.kind, 1, 1, second.data)
    return lhs, Scalar(sympy.exp(sympy.I * gamma)) @ rotations


RULES = [schema(name, _sides, "axiom") for name in ("e", "e*")]
