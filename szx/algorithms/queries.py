"""Algorithms that query an oracle once: their promises, their circuits and their theorems."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import sympy

from scalable_props import BadInput, Diagram, Rule, promise
from scalable_props.algebra.matrices.binary import as_binary
from scalable_props.algebra.matrices.formulas import Binary
from scalable_props.algebra.sizes import Size
from szx import angles
from szx.equations import Equation
from szx.functions import sizes_of
from szx.generators import H, Id, Matrix, Scalar, X, Z, plus, root2, spider, zero
from szx.oracles import oracle
from szx.rules.edges import sign

Bits: TypeAlias = sympy.MatrixExpr | Sequence[int] | np.ndarray | int
"""A symbolic column, a list of bits, or one bit."""


def phase_oracle(F: Diagram) -> Diagram:
    """``|x> -> (-1)^f(x) |x>``, for a function with one output.

    >>> from szx import Function
    >>> phase_oracle(Function([0, 0, 0, 1], 2, 1)).to_matrix(exact=True).diagonal()
    Matrix([[1, 1, 1, -1]])
    """
    n = _inputs(F)
    return Z(1, 2, 0, n) >> Id(n) @ (F >> Z(1, 0, sympy.pi))


def balanced(F: Diagram) -> Rule:
    """The promise that a function with one output is 1 at half of its inputs."""
    n = _inputs(F)
    return promise(Z(0, 1, 0, n) >> F, root2(2 * n - 2) @ Z(0, 1), "balanced")


def constant(F: Diagram, b: Bits) -> Rule:
    """The promise that ``f(x) = b``."""
    n, m = sizes_of(F)
    return promise(F, Z(1, 0, 0, n) >> zero(m) >> _flips("X", b, m), "constant")


def linear(F: Diagram, s: Bits) -> Rule:
    """The promise that ``f(x) = s.x``."""
    return promise(F, Matrix(_column(s, _inputs(F)).T), "linear")


def periodic(F: Diagram, s: Bits) -> Rule:
    """The promise that ``f(x + s) = f(x)``."""
    return promise(_flips("X", s, sizes_of(F)[0]) >> F, F, "periodic")


def deutsch_jozsa(F: Diagram) -> Diagram:
    """The state before it is measured: ``n`` qubits, and then the target, which stays ``|->``."""
    n = _inputs(F)
    return plus(n) @ _minus() >> oracle(F) >> H(n) @ Id(1)


def deutsch_jozsa_balanced(F: Diagram) -> Equation:
    """For a `balanced` function, the outcome is never zero."""
    at_zero = deutsch_jozsa(F) >> zero(_inputs(F)).dagger() @ Id(1)
    return Equation(at_zero, Scalar(0) @ _minus(), "Deutsch-Jozsa, balanced", (balanced(F),))


def deutsch_jozsa_constant(F: Diagram, b: Bits) -> Equation:
    """For a `constant` function, the outcome is always zero."""
    state = sign(_column(b, 1)) @ zero(_inputs(F)) @ _minus()
    return Equation(deutsch_jozsa(F), state, "Deutsch-Jozsa, constant", (constant(F, b),))


def bernstein_vazirani(F: Diagram) -> Diagram:
    """The circuit of `deutsch_jozsa`, which only the promise tells apart from it."""
    return deutsch_jozsa(F)


def bernstein_vazirani_theorem(F: Diagram, s: Bits) -> Equation:
    """For a `linear` function, the outcome is always ``s``."""
    n = _inputs(F)
    state = (zero(n) >> _flips("X", s, n)) @ _minus()
    return Equation(bernstein_vazirani(F), state, "Bernstein-Vazirani", (linear(F, s),))


def simon(F: Diagram) -> Diagram:
    """The state before it is measured: ``n`` qubits, and then the ``m`` of the target."""
    n, m = sizes_of(F)
    return plus(n) @ zero(m) >> oracle(F) >> H(n) @ Id(m)


def simon_theorem(F: Diagram, s: Bits) -> Equation:
    """For a `periodic` function, the sign ``(-1)^(s.y)`` changes nothing: each outcome has it 1.

    >>> from szx import Function
    >>> print(simon_theorem(Function("f", 2, 2), [1, 1]).check())
    equal (proof, exactly)
    """
    n, m = sizes_of(F)
    return Equation(simon(F) >> _flips("Z", s, n) @ Id(m), simon(F), "Simon", (periodic(F, s),))


def _inputs(F: Diagram) -> Size:
    n, m = sizes_of(F)
    if m != 1:
        raise BadInput(f"This takes a function with one output, not {m}.")
    return n


def _minus() -> Diagram:
    return zero() >> X(1, 1, sympy.pi) >> H()


def _column(bits: Bits, size: Size) -> Binary:
    is_flat = not isinstance(bits, sympy.MatrixExpr) and np.ndim(np.array(bits, object)) < 2
    column = as_binary(np.array(bits, object).reshape(-1, 1) if is_flat else bits)
    if column.shape != (size, 1):
        raise BadInput(f"Expected a column of {size} bits, not the shape {column.shape}.")
    return column


def _flips(kind: str, bits: Bits, size: Size) -> Diagram:
    return spider(kind, 1, 1, angles.of_bits(_column(bits, size)))
