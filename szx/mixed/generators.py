"""The constructors of mixed diagrams."""

from __future__ import annotations

from functools import lru_cache

from discopy.quantum.circuit import Circuit, bit, qubit

from scalable_props import BadInput, Diagram
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.registers import Ty
from szx import generators
from szx.mixed.calculus import DISCARD, MEASURE, MIXED, PREPARE
from szx.mixed.carrying import pure
from szx.mixed.thin import BitZ


def qubits(n: Size = 1) -> Ty:
    """The type of a register of qubits.

    >>> print(qubits(3) @ bits(2))
    [qubit^3] @ [bit^2]
    """
    return MIXED.wire(n, qubit)


def bits(n: Size = 1) -> Ty:
    """The type of a register of bits.

    >>> bits(2).size
    2
    """
    return MIXED.wire(n, bit)


def Id(*types: Ty) -> Diagram:
    """The identity on some types; with none, the empty diagram.

    >>> Id(qubits(3), bits(1))
    Id(qubits(3), bits(1))
    """
    return MIXED.id(*types)


def Measure(n: Size = 1) -> Diagram:
    """From qubits to bits: measure in the Z basis.

    >>> Measure().to_matrix(exact=True).tolist()
    [[1, 0, 0, 0], [0, 0, 0, 1]]
    """
    return _big(MEASURE, as_size(n))


def Prepare(n: Size = 1) -> Diagram:
    """From bits to their basis states.

    >>> Prepare(4) == Measure(4).dagger()
    True
    """
    return _big(PREPARE, as_size(n))


def Discard(n: Size = 1) -> Diagram:
    """The trace of some qubits.

    >>> Discard().to_matrix(exact=True).tolist()
    [[1, 0, 0, 1]]
    """
    return _big(DISCARD, as_size(n))


def Forget(n: Size = 1) -> Diagram:
    """Erase some bits.

    >>> Forget().to_matrix(exact=True).tolist()
    [[1, 1]]
    """
    return _big(_FORGET, as_size(n))


def Copy(n: Size = 1) -> Diagram:
    """From a register of bits to two copies of it.

    >>> print(Copy(3).cod)
    [bit^3] @ [bit^3]
    """
    return _big(_COPY, as_size(n))


def controlled(pauli: str, n: Size = 1) -> Diagram:
    """From ``n`` bits and ``n`` qubits to the qubits: ``"X"`` or ``"Z"`` where the bit is 1.

    >>> print(controlled("X", 5).dom)
    [bit^5] @ [qubit^5]
    """
    if not isinstance(pauli, str) or pauli not in ("X", "Z"):
        raise BadInput(f'The controlled Pauli is "X" or "Z", not {pauli!r}.')
    n, g = as_size(n), generators
    merge = g.X(2, 1, 0, n) if pauli == "X" else g.H(n) @ g.Id(n) >> g.Z(2, 1, 0, n)
    return Prepare(n) @ qubits(n) >> pure(g.root2(n) @ merge)


_FORGET, _COPY = BitZ(1, 0), BitZ(1, 2)


@lru_cache(maxsize=256)
def _big(box: Circuit, n: Size) -> Big:
    return Big(MIXED, [(MIXED.prop.generator(box), n)])
