"""The quantum Fourier transform, on any number of qubits."""

from __future__ import annotations

from functools import cache

import sympy

from scalable_props import Diagram
from scalable_props.algebra.sizes import Size
from scalable_props.syntax.recursion import Recursion
from szx.calculus import SZX
from szx.equations import Equation
from szx.generators import Divide, Gather, H, Id, Swap, Z, plus, zero
from szx.oracles import cnot


def qft(n: Size) -> Diagram:
    """The Fourier transform on ``n`` qubits, with its output bits in reverse order.

    It is one box, a member of a recursive family, so ``n`` may be a symbol.

    >>> from szx import size_symbols
    >>> qft(size_symbols("n") + 1).expand().boxes[-2]
    qft(n)
    """
    return _transforms()(n)


def qft_theorems(n: Size) -> list[Equation]:
    """That `qft` is unitary, and takes zero to plus. For a symbol, prove them with ``induct=n``.

    >>> all(equation.check() for equation in qft_theorems(3))
    True
    """
    return [
        Equation(qft(n) >> qft(n).dagger(), Id(n), "qft is an isometry"),
        Equation(qft(n).dagger() >> qft(n), Id(n), "the dagger of qft is an isometry"),
        Equation(zero(n) >> qft(n), plus(n), "qft on zero"),
    ]


def controlled_phases(n: Size) -> Diagram:
    """On 1 and ``n`` qubits: the phase ``pi / 2**j`` for each ``j`` that is 1, if the first is.

    >>> controlled_phases(1).to_matrix(exact=True).diagonal()
    Matrix([[1, 1, 1, I]])
    """
    return _phases()(n)


def _controlled_phase(angle: sympy.Expr) -> Diagram:
    """Twice the product of two bits is their sum less their parity."""
    half, parity = Z(1, 1, angle / 2), cnot([[1]])
    return half @ half >> parity >> Id(1) @ half.dagger() >> parity


@cache
def _phases() -> Recursion:
    def step(n: Size, member: Diagram) -> Diagram:
        last = Id(1) @ Swap(n, 1) >> _controlled_phase(sympy.pi / 2 ** (n + 1)) @ Id(n)
        rest = Id(1) @ Divide(n, 1) >> member @ Id(1)
        return rest >> last >> Id(1) @ (Swap(1, n) >> Gather(n, 1))

    base = _controlled_phase(sympy.pi / 2)
    return SZX.recursive("controlled_phases", lambda n: (Id(1, n).dom,) * 2, base, step)


@cache
def _transforms() -> Recursion:
    def step(n: Size, member: Diagram) -> Diagram:
        first = Divide(1, n) >> H() @ Id(n) >> controlled_phases(n)
        return first >> Id(1) @ member >> Gather(1, n)

    return SZX.recursive("qft", lambda n: (SZX.wire(n), SZX.wire(n)), H(), step)
