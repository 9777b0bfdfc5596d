"""The constructors of mixed diagrams."""

from __future__ import annotations

from functools import lru_cache, partial

from discopy.quantum.circuit import Circuit, bit, qubit
from discopy.symmetric import Category, Functor

from scalable_props import BadInput, Diagram
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.algebra.substitution import Substitution
from scalable_props.syntax.boxes import Big, Macro, MacroFamily
from scalable_props.syntax.definitions import UNKNOWN, Unknown
from scalable_props.syntax.diagram import Box, as_diagram
from scalable_props.syntax.registers import Ty
from szx import functions, generators
from szx.calculus import SZX
from szx.mixed.calculus import BIT_MATRICES, DISCARD, MATRICES, MEASURE, MIXED, PREPARE, from_zx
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


def pure(d: Diagram) -> Diagram:
    """An SZX diagram ``V`` as the map of density matrices ``rho -> V rho V†``.

    >>> from szx import H
    >>> print(pure(H(3)).cod)
    [qubit^3]
    """
    return _CARRIERS[True](d if as_diagram(d, SZX).theory else SZX.id())


def classical(d: Diagram) -> Diagram:
    """An SZX diagram as a map of distributions on bits, with the same matrix.

    >>> from szx import Matrix
    >>> classical(Matrix([[1, 1]])).to_matrix(exact=True).tolist()
    [[1, 0, 0, 1], [0, 1, 1, 0]]
    """
    return _CARRIERS[False](d if as_diagram(d, SZX).theory else SZX.id())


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


class Carried(Macro):
    """An SZX box with no expansion, on qubits or on bits: a function, or an unknown box."""

    can_expand = False

    @property
    def is_pure(self) -> bool:
        """Whether it is on qubits."""
        return self.kind.startswith("pure")

    @property
    def inner(self) -> Macro:
        """The SZX box, its dagger aside."""
        return _inner(self.kind, self.data)

    @property
    def variable(self) -> str | None:  # type: ignore[override]
        return self.inner.variable

    def substituted(self, values: Substitution) -> Diagram:
        return _CARRIERS[self.is_pure](self.inner.given(values))

    def text(self) -> str:
        return f"{self.kind.partition(' ')[0]}({self.inner!r})"


def _inner(kind: str, data: tuple[object, ...]) -> Macro:
    if kind.endswith(UNKNOWN):
        label, *ends = data
        return SZX.macro(UNKNOWN)((label, *(generators.Id(*sizes).dom for sizes in ends)))  # type: ignore[misc]
    return SZX.macro("Function")(data)


def _declare(kind: str) -> None:
    carry = pure if kind.startswith("pure") else classical

    def signature(data: tuple[object, ...]) -> tuple[Ty, Ty]:
        box = _inner(kind, data)
        return carry(SZX.id(box.dom)).dom, carry(SZX.id(box.cod)).dom

    def expansion(data: tuple[object, ...]) -> Diagram:
        return carry(_inner(kind, data).expand())

    MIXED.macros[kind] = MacroFamily(MIXED, kind, signature, expansion, box=Carried)


def _carried(box: Box, is_pure: bool) -> Diagram | None:
    if isinstance(box, Big):
        make = MIXED.prop.generator
        return Big(MIXED, [(make(from_zx(x.box, is_pure)), count) for x, count in box.runs])
    name = f"{'pure' if is_pure else 'classical'} {box.kind}"
    if box.kind == "Matrix":
        image = (MATRICES if is_pure else BIT_MATRICES)(box.data)
    elif isinstance(box, functions.Arrow):
        image = MIXED.macro(name)(box.data)
    elif isinstance(box, Unknown) and isinstance(box.label, str):  # Else it is part of a recursion.
        image = MIXED.macro(name)(
            (box.label, *(tuple(x.size for x in ty.inside) for ty in box.data[1:]))
        )
    else:
        return None
    return image.dagger() if box.is_dagger else image


_CARRIERS = {
    is_pure: SZX.map(
        Functor(
            lambda _, colour=colour: colour,
            partial(from_zx, is_pure=is_pure),
            cod=Category(type(qubit), Circuit),
        ),
        MIXED,
        boxes=partial(_carried, is_pure=is_pure),
    )
    for is_pure, colour in ((True, qubit), (False, bit))
}

for _kind in "Function", UNKNOWN:
    _declare(f"pure {_kind}")
    _declare(f"classical {_kind}")
