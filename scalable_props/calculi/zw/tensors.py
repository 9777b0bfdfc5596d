"""The tensors of the generators of ZW."""

from __future__ import annotations

import sympy
from discopy.symmetric import Box

from scalable_props import Factored, nodes
from scalable_props.calculi.zw.thin import Crossing, Z

_RUNNING_SUM = [[[1, 0], [0, 1]], [[0, 1], [0, 0]]]


def tensor_of(box: Box) -> Factored | sympy.Expr:
    """The tensor of a generator: a number, or a network of small arrays."""
    n_legs = len(box.dom) + len(box.cod)
    if isinstance(box, nodes.Scalar):
        return box.data
    if isinstance(box, Crossing):
        return Factored("xyyx", [([[1, 1], [1, -1]], "xy")])
    if isinstance(box, Z):
        return Factored("x" * n_legs, [([1, box.data], "x")]) if n_legs else 1 + box.data
    # Index ~i is the sum of the first i legs, which starts at 0 and must end at 1.
    steps = [(_RUNNING_SUM, (~i, i, ~(i + 1))) for i in range(n_legs)]
    return Factored(range(n_legs), [([1, 0], [~0]), *steps, ([0, 1], [~n_legs])])
