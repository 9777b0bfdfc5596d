"""The two functors from SZX: onto qubits, and onto bits."""

from __future__ import annotations

from functools import lru_cache, partial

import sympy
from discopy.quantum import zx
from discopy.quantum.circuit import Circuit, bit, qubit
from discopy.symmetric import Category, Functor

from scalable_props import BadInput, Diagram, TypeMismatch
from scalable_props.algebra.numbers.facts import known
from scalable_props.algebra.sizes import symbols_of
from scalable_props.algebra.substitution import Substitution
from scalable_props.caching import cached_property
from scalable_props.semantics.translation import Translation
from scalable_props.syntax.boxes import Big, Macro, MacroFamily
from scalable_props.syntax.definitions import RECURSIVE, UNKNOWN, Recursive, Unknown
from scalable_props.syntax.diagram import Box, as_diagram
from scalable_props.syntax.registers import Ty
from scalable_props.syntax.terms import BOX, NET, subterms
from szx import calculus, functions, generators
from szx.calculus import SZX
from szx.mixed.calculus import BIT_MATRICES, MATRICES, MIXED, from_zx
from szx.mixed.notation import in_szx
from szx.mixed.thin import Weight

_FUNCTION = "Function"

Data = tuple[object, ...]


def pure(d: Diagram) -> Diagram:
    """An SZX diagram ``V`` as the map of density matrices ``rho -> V rho V†``.

    >>> from szx import H, Scalar
    >>> pure(Scalar(2j) @ H(3))
    classical(Scalar(4)) @ pure(H(3))
    """
    return _carrier(True, _angle_symbols(d := _checked(d, "pure")))(d)


def classical(d: Diagram) -> Diagram:
    """An SZX diagram as a map of distributions on bits, with the same matrix.

    >>> from szx import Matrix
    >>> classical(Matrix([[1, 1]])).to_matrix(exact=True).tolist()
    [[1, 0, 0, 1], [0, 1, 1, 0]]
    """
    return _carrier(False)(_checked(d, "classical"))


def _checked(d: Diagram, call: str) -> Diagram:
    if as_diagram(d).theory == MIXED:
        raise TypeMismatch(f"{call} takes an SZX diagram, and this one is mixed already.")
    return d if as_diagram(d, SZX).theory else SZX.id()


def _angle_symbols(d: Diagram) -> frozenset[sympy.Symbol]:
    """A symbol in an angle is real, declared or not. A global phase may hold the same one."""
    parts = [term for term, _ in subterms(d)]  # Its net may be far larger than its term.
    boxes = [x for x in parts if x.op == BOX]
    boxes += {id(y.box): y.box for x in parts if x.op == NET for y in x.net.nodes}.values()
    data = {kind: [x.data for x in boxes if x.kind == kind] for kind in ("Scalar", "Z", "X")}
    doubtful = {x for x in symbols_of(data["Scalar"]) if x.is_Symbol and x.is_real is None}
    return frozenset(doubtful and doubtful & symbols_of(data["Z"], data["X"]))


class Carried(Macro):
    """An SZX box that stays whole: a function, an unknown box or a member of a recursive family.

    A file holds values of one calculus only, so its ``data`` spells the box out with none of SZX.
    """

    @property
    def is_pure(self) -> bool:
        """Whether it is on qubits."""
        return self.kind.startswith("pure")

    @cached_property
    def inner(self) -> Macro:
        """The SZX box, its dagger aside."""
        return _inner(self.kind, self.data)

    @property
    def can_expand(self) -> bool:  # type: ignore[override]
        return self.inner.can_expand

    @property
    def variable(self) -> str | None:  # type: ignore[override]
        return self.inner.variable

    def unfolded(self) -> Diagram:
        image = _carrier(self.is_pure)(self.inner.unfolded())
        return image.dagger() if self.is_dagger else image

    def substituted(self, values: Substitution) -> Diagram:
        return _carrier(self.is_pure)(self.inner.given(values))

    def value_from(self, source: object, values: Substitution) -> Diagram:
        if isinstance(source, Diagram):
            return source
        return _carrier(self.is_pure)(self.inner.value_from(source, values))

    def text(self) -> str:
        return f"{self.kind.partition(' ')[0]}({self.inner!r})"


def _spelt(box: Box) -> Data | None:
    """The data of a `Carried` box. A definition is kept on bits, which loses nothing of it."""
    if isinstance(box, functions.Arrow):
        return tuple(box.data)
    if isinstance(box, Unknown) and isinstance(box.label, str):  # Else it is part of a recursion.
        return box.label, *(tuple(x.size for x in ty.inside) for ty in box.data[1:])
    if isinstance(box, Recursive) and not box.is_power:
        name, *diagrams = box.definition
        return (MIXED.macro(RECURSIVE)((name, *map(classical, diagrams), box.size)),)
    return None


def _inner(kind: str, data: Data) -> Macro:
    if kind.endswith(UNKNOWN):
        label, *ends = data
        return SZX.macro(UNKNOWN)((label, *(generators.Id(*sizes).dom for sizes in ends)))  # type: ignore[misc]
    if kind.endswith(_FUNCTION):
        return SZX.macro(_FUNCTION)(data)
    if not isinstance(member := _bit_half(as_diagram(data[0], MIXED)), Recursive):
        raise BadInput(f"A {kind} holds a member of a recursive family.")
    return member


def _declare(kind: str) -> None:
    carry = pure if kind.startswith("pure") else classical

    def signature(data: Data) -> tuple[Ty, Ty]:
        box = _inner(kind, data)
        return carry(SZX.id(box.dom)).dom, carry(SZX.id(box.cod)).dom

    def expansion(data: Data) -> Diagram:
        return carry(_inner(kind, data).expand())

    MIXED.add_macro(MacroFamily(MIXED, kind, signature, expansion, box=Carried))


def _carried(box: Box, is_pure: bool, reals: frozenset[sympy.Symbol]) -> Diagram | None:
    if isinstance(box, Big):
        make = MIXED.prop.generator
        return Big(MIXED, [(make(from_zx(x.box, is_pure, reals)), n) for x, n in box.runs])
    if box.kind == "Matrix":
        image = (MATRICES if is_pure else BIT_MATRICES)(box.data)
    elif (data := _spelt(box)) is not None:
        image = MIXED.macro(f"{'pure' if is_pure else 'classical'} {box.kind}")(data)
    else:
        return None
    return image.dagger() if box.is_dagger else image


@lru_cache(maxsize=16)
def _carrier(is_pure: bool, reals: frozenset[sympy.Symbol] = frozenset()) -> Translation:
    on_boxes = partial(from_zx, is_pure=is_pure)
    functor = Functor(
        lambda _: qubit if is_pure else bit, on_boxes, cod=Category(type(bit), Circuit)
    )
    return SZX.map(functor, MIXED, boxes=partial(_carried, is_pure=is_pure, reals=reals))


def plain(box: Box) -> tuple[Diagram, bool] | None:
    """The SZX box that a box carries, and whether it is on qubits. A weight is on bits."""
    if isinstance(box, Big):
        thin = box.generator.box
        return (in_szx(box), thin.colour == qubit) if hasattr(thin, "in_zx") else None
    if isinstance(box, Carried):
        inner, is_pure = box.inner, box.is_pure
    elif box.kind in ("Matrix", "BitMatrix"):
        inner, is_pure = calculus.MATRICES(box.data), box.kind == "Matrix"
    else:
        return None
    return inner.dagger() if box.is_dagger else inner, is_pure


def _half(box: Box, is_pure: bool) -> Diagram | None:
    if box.kind == Weight.__name__ and isinstance(box, Big) and is_pure:
        return SZX.id().tensor(*(generators.Scalar(_root(x), n) for x, n in box.data))
    if (found := plain(box)) and found[1] == is_pure:
        return found[0]
    if isinstance(box, Recursive) or isinstance(box, Unknown) and not isinstance(box.label, str):
        return None
    raise BadInput(f"{box} is not on {'qubits' if is_pure else 'bits'} alone.")


def _root(weight: sympy.Expr) -> sympy.Expr:
    if not known(weight, "nonnegative"):
        raise BadInput(f"The weight {weight} may not be a squared modulus.")
    return sympy.sqrt(weight)


def _one_colour(is_pure: bool) -> Translation:
    def on_colour(colour: object) -> zx.PRO:
        if (colour == qubit) != is_pure:
            raise BadInput(f"The diagram has a {colour}.")
        return zx.PRO(1)

    functor = Functor(on_colour, lambda box: box.in_zx(), cod=Category(zx.PRO, zx.Diagram))
    return MIXED.map(functor, SZX, boxes=partial(_half, is_pure=is_pure))


_bit_half = _one_colour(False)

ket_half = _one_colour(True)
"""Undoes `pure`, but for the global phase. It raises `BadInput` for what is not pure."""

for _kind in _FUNCTION, UNKNOWN, RECURSIVE:
    _declare(f"pure {_kind}")
    _declare(f"classical {_kind}")
