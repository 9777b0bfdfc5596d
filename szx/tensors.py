"""The tensors of the generators of ZX."""

from __future__ import annotations

import sympy
from discopy.quantum import zx

from scalable_props import Factored
from scalable_props.algebra.expressions import phase

_ROOT2 = sympy.sqrt(2)
SIGNS = [[1, 1], [1, -1]]


def tensor_of(box: zx.Box) -> Factored | sympy.Expr:
    """The tensor of a generator: a number, or a small network."""
    if isinstance(box, zx.Scalar):
        return box.data
    if box is zx.H:
        return Factored("xy", [(SIGNS, "xy")], 1 / _ROOT2)
    n_legs = len(box.dom) + len(box.cod)
    weights = [1, phase(box.phase)]
    if n_legs == 0:
        return sum(weights)
    if isinstance(box, zx.Z):
        return Factored("x" * n_legs, [(weights, "x")] if box.phase else [])
    legs = range(n_legs)
    return Factored(legs, [(weights, "x"), *((SIGNS, ("x", i)) for i in legs)], _ROOT2**-n_legs)
