"""Universality, constructively: a diagram for any complex matrix."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
import sympy
from flint import acb, arb

from scalable_props import BadInput, Diagram, Ty
from scalable_props.algebra.matrices.bitmatrix import two_dimensional
from scalable_props.algebra.matrices.semirings import MatrixLike
from scalable_props.algebra.numbers.balls import midpoint
from scalable_props.algebra.numbers.estimates import Estimate
from scalable_props.algebra.numbers.facts import known
from scalable_props.algebra.numbers.simplest import simplest
from scalable_props.algebra.sizes import Size, concrete
from scalable_props.algebra.substitution import as_number
from scalable_props.limits import reserve_boxes
from szx.calculus import SZX
from szx.generators import Cup, Divide, Id, Matrix, Scalar, Z

_Side: TypeAlias = Ty | list[Size] | tuple[Size, ...] | None


def from_matrix(matrix: MatrixLike, dom: _Side = None, cod: _Side = None) -> Diagram:
    """A diagram whose ``to_matrix()`` is ``matrix``. Exact entries stay exact.

    ``dom`` and ``cod`` are types or lists of register sizes; each is one register by default.
    The diagram has a few big boxes, on registers as long as the matrix has entries.

    >>> from_matrix([[1, 2], [0, 3]]).to_matrix().round(9).real.tolist()
    [[1.0, 2.0], [0.0, 3.0]]
    """
    array = two_dimensional(matrix)
    array = np.array(matrix, object) if array.dtype.kind in "fc" else array
    m, n = (side.bit_length() - 1 for side in array.shape)
    if not array.size or array.shape != (2**m, 2**n):
        raise BadInput(f"The sides of the matrix must be powers of two, not {array.shape}.")
    dom, cod = _type(dom, n, "columns"), _type(cod, m, "rows")
    reserve_boxes(array.size * (m + n + 4), "A diagram for this matrix")
    values = [as_number(x) for x in array.T.flat]
    if m + n == 0:
        return Scalar(values[0])
    state = _state(values, m + n) >> Divide(*filter(None, (n, m)))
    body = Id(n) @ state >> Cup(n) @ Id(*filter(None, [m])) if n else state
    return SZX.rewire(dom, body.dom) >> body >> SZX.rewire(body.cod, cod)


def _type(given: _Side, n_qubits: int, what: str) -> Ty:
    if given is None:
        return Id(*filter(None, [n_qubits])).dom
    ty = Id(*given).dom if isinstance(given, list | tuple) else SZX.id(given).dom
    if concrete(ty.size, "A matrix") != n_qubits:
        raise BadInput(
            f"The type {ty} has {ty.size} qubits, but the matrix has {2**n_qubits} {what}."
        )
    return ty


def _state(values: list[sympy.Expr], n: int) -> Diagram:
    """The state with these amplitudes.

    Each amplitude is ``scale * cos(t) * exp(ip)``, and ``cos(t)`` is the mean of ``exp(it)`` and
    ``exp(-it)``. So the state is the sum over one more qubit of a diagonal unitary, and the
    Walsh-Hadamard transform writes the angles of that as phases on parities.
    """
    if symbols := set().union(*(value.free_symbols for value in values)):
        raise BadInput(
            f"The matrix must hold numbers, but it has the symbol {min(symbols, key=str)}."
        )
    has_floats = any(value.has(sympy.Float) for value in values)
    scale, polar = _rough_angles(values) if has_floats else _exact_angles(values)
    spectrum = np.array([[p + t, p - t] for p, t in polar], object).reshape([2] * (n + 1))
    for axis in range(n + 1):
        low, high = np.moveaxis(spectrum, axis, 0)
        spectrum = np.stack([low + high, low - high], axis) * sympy.Rational(1, 2)
    weights = spectrum.ravel()
    # Angle x is the sum over s of weights[s] * (1 - 2 * parity(s & x)).
    parities = [[s >> bit & 1 for bit in reversed(range(n + 1))] for s in range(1, len(weights))]
    gadgets = Matrix(parities) >> Z(1, 0, list(-2 * weights[1:]))
    factor = Scalar(scale * sympy.exp(sympy.I * weights.sum()) / 2)
    return factor @ Z(0, 2, 0, n + 1) >> (Divide(n, 1) >> Id(n) @ Z(1, 0)) @ gadgets


def _rough_angles(values: list[sympy.Expr]) -> tuple[sympy.Expr, list[tuple[float, float]]]:
    """The scale, and ``(p, t)`` for each amplitude, in floats."""
    balls = [Estimate.of(value).centre for value in values]
    scale = max(abs(ball).mid() for ball in balls)
    scale = scale if scale > 0 else arb(1)
    numbers = np.array([complex(ball / scale) for ball in balls])
    arcs = np.arccos(np.minimum(np.abs(numbers), 1))
    return midpoint(acb(scale)), list(zip(np.angle(numbers), arcs, strict=True))


def _exact_angles(
    values: list[sympy.Expr],
) -> tuple[sympy.Expr, list[tuple[sympy.Expr, sympy.Expr]]]:
    """The same, exactly. The scale is the largest modulus, or twice it if that is not certain."""
    polar = {value: _polar(value) for value in set(values)}
    sizes = sorted({size for size, _ in polar.values()}, key=sympy.default_sort_key)
    scale = max(sizes, key=lambda size: abs(Estimate.of(size).centre).mid())
    scale = sympy.S.One if scale == 0 else scale
    if not all(known(scale - size, "nonnegative") for size in sizes):
        scale *= 2
    arcs = {x: sympy.S.Zero if known(scale - x, "zero") else sympy.acos(x / scale) for x in sizes}
    return scale, [(angle, arcs[size]) for size, angle in map(polar.__getitem__, values)]


def _polar(value: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    """The modulus and an argument. Sympy's own would read signs off floats."""
    factor, rest = simplest(value).as_independent(sympy.exp, as_Add=False)
    turned = sympy.S.Zero
    if isinstance(rest, sympy.exp) and known(rest.exp / sympy.I, "real"):
        turned, rest = rest.exp / sympy.I, sympy.S.One
    x, y = map(simplest, (factor * rest).as_real_imag())
    across, up = _sign(x), _sign(y)
    if not across or not up:
        angle = up * sympy.pi / 2 if up else sympy.pi * int(across < 0)
        return across * x + up * y, turned + angle
    angle = sympy.atan(y / x) + (up * sympy.pi if across < 0 else 0)
    return sympy.sqrt(simplest(x**2 + y**2)), turned + angle


def _sign(number: sympy.Expr) -> int:
    real = Estimate.of(number).centre.real
    return (real > 0) - (real < 0)
