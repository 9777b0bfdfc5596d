"""Trying a conjecture at small sizes in the PROP's model. It guides a search and proves nothing."""

from __future__ import annotations

import cmath
import random
from fractions import Fraction
from functools import lru_cache
from math import prod

import numpy as np
import sympy
from numpy.typing import NDArray

from scalable_props.algebra.numbers.exact import sample
from scalable_props.algebra.sizes import concrete, symbols_of
from scalable_props.algebra.substitution import Substitution
from scalable_props.errors import ScalableError, Undetermined
from scalable_props.limits import memory_limit
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.definitions import Recursive
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.theory import theory_of

Sizes = tuple[tuple[sympy.Symbol, int], ...]

_TOLERANCE = 1e-8


def agree(lhs: Diagram, rhs: Diagram) -> bool:
    """Whether the sides seem equal. Raises `Undetermined` if they have no matrices to compare."""
    pairs = ((_matrix(lhs, at), _matrix(rhs, at)) for at in _instances(_sizes(lhs, rhs)))
    return all(np.allclose(left, right, atol=_TOLERANCE) for left, right in pairs)


def scaled(lhs: Diagram, rhs: Diagram) -> Diagram | None:
    """``rhs`` with the scalar that seems to make it ``lhs``, or ``None`` if none does.

    The scalar is taken to be a number times a power for each size. Raises `Undetermined` if the
    sides have no matrices to compare.
    """
    theory, sizes, ratios = theory_of(lhs), _sizes(lhs, rhs), []
    for at in _instances(sizes):
        if (ratio := _ratio(_matrix(lhs, at), _matrix(rhs, at))) is None:
            return None
        ratios.append(ratio)
    bases = [x / ratios[-1] for x in ratios[:-1]]
    for value, size in zip([*bases, ratios[-1] / prod(bases)], [*sizes, 1], strict=True):
        if abs(value - 1) > _TOLERANCE:
            if theory.prop.scalar is None or (number := _recognised(value)) is None:
                return None
            rhs = theory.lift(theory.prop.scalar(number), size) @ rhs
    return rhs


def _sizes(*sides: Diagram) -> list[sympy.Symbol]:
    """The sizes to vary. One that is only the length of a vector stays large, for its entries."""
    symbols, boxes = symbols_of(*sides), [node.box for side in sides for node in side.net.nodes]
    shown = symbols_of(
        *(register for x in (*sides, *boxes) for register in (*x.sources, *x.targets)),
        *(box.size for box in boxes if isinstance(box, Big | Recursive)),
    )
    lengths = symbols_of(*(x.shape[0] for x in symbols if x.is_Matrix and x.shape[1] == 1))
    return sorted(filter(_is_size, symbols - (lengths - shown)), key=str)


def _is_size(symbol: sympy.Basic) -> bool:
    return bool(not symbol.is_Matrix and symbol.is_integer and symbol.is_positive)


def _instances(sizes: list[sympy.Symbol]) -> list[Sizes]:
    """Each size at 2 in turn, and last, since most false conjectures are true there, all at 1."""
    return [tuple((x, 2 if x == larger else 1) for x in sizes) for larger in [*sizes, None]]


@lru_cache(maxsize=32)
def _matrix(diagram: Diagram, at: Sizes) -> NDArray[np.complex128]:
    """Each symbol that is no size has a value that depends only on its name and shape."""
    values: dict[sympy.Basic, object] = dict.fromkeys(filter(_is_size, diagram.free_symbols), 4)
    values.update(at)
    sizes = Substitution(values)
    try:
        for x in diagram.free_symbols.difference(values):
            rng = random.Random(str(x))
            if x.is_Matrix:
                height, width = (concrete(sizes.size(side), "A trial") for side in x.shape)
                values[x] = [[rng.randint(0, 1) for _ in range(width)] for _ in range(height)]
            else:
                values[x] = sample(x, rng)
        with memory_limit(2**25):
            return np.asarray(diagram.subs(values).to_matrix(), complex)
    except (ScalableError, TypeError, ValueError) as error:
        raise Undetermined(f"The conjecture cannot be tried: {error}") from error


def _ratio(left: NDArray[np.complex128], right: NDArray[np.complex128]) -> complex | None:
    if min(np.linalg.norm(left), np.linalg.norm(right)) < _TOLERANCE:
        return None
    ratio = complex(np.vdot(right, left) / np.vdot(right, right))
    is_close = np.linalg.norm(left - ratio * right) < _TOLERANCE * np.linalg.norm(left)
    return ratio if is_close else None


def _recognised(value: complex) -> sympy.Expr | None:
    """The root of a fraction, times a root of unity, if the value is one."""
    square = Fraction(abs(value) ** 2).limit_denominator(2**20)
    turns = Fraction(cmath.phase(value) / cmath.pi).limit_denominator(64)
    number = sympy.sqrt(square) * sympy.exp(sympy.I * sympy.pi * sympy.Rational(turns))
    return number if cmath.isclose(complex(number), value, rel_tol=_TOLERANCE) else None
