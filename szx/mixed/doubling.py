"""The meaning of a mixed diagram: an SZX diagram with a ket and a bra wire for each qubit."""

from __future__ import annotations

from collections.abc import Iterable

from discopy.quantum import zx
from discopy.quantum.circuit import Box as Thin
from discopy.quantum.circuit import qubit
from discopy.symmetric import Category, Functor

from scalable_props import BadInput, Diagram, Rule, promise
from scalable_props.limits import collector_paused
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.promises import promise_of
from scalable_props.syntax.boxes import Big, Macro
from scalable_props.syntax.definitions import Unknown
from scalable_props.syntax.diagram import Box, as_diagram
from szx import angles
from szx.calculus import MATRICES, SZX
from szx.generators import Cap, Cup, spider
from szx.mixed.calculus import DISCARD, MEASURE, MIXED, NOISE, PREPARE
from szx.mixed.generators import Carried
from szx.mixed.notation import in_szx


def double(d: Diagram) -> Diagram:
    """The SZX diagram of a mixed one. Registers stay whole, and their sizes may be symbols.

    A register of qubits becomes two, for the kets and for the bras, and one of bits stays one. A
    register with both becomes one with all its wires, and one with the bras of its qubits.

    >>> from szx.mixed import Measure
    >>> double(Measure(1000))
    Z(2, 1, size=1000)
    """
    with collector_paused():
        return _DOUBLE(d if as_diagram(d, MIXED).theory else MIXED.id())


def doubled(facts: Iterable[Assumption] | Assumption) -> list[Assumption]:
    """Assumptions about mixed diagrams, as assumptions about their doubles. Others are kept."""

    def image(fact: Assumption) -> Assumption:
        if not isinstance(fact, Rule) or fact.theory != MIXED:
            return fact
        if promise_of(fact):
            return promise(double(fact.lhs), double(fact.rhs))
        return Rule(fact.name, double(fact.lhs), double(fact.rhs), fact.when)

    return [image(fact) for fact in (facts if isinstance(facts, Iterable) else [facts])]


_THIN = {MEASURE: zx.Z(2, 1), PREPARE: zx.Z(1, 2), DISCARD: zx.Z(2, 0), NOISE: zx.Z(0, 2)}


def _thin(box: Thin) -> zx.Box:
    if box not in _THIN:
        raise BadInput(f"{box} is not a generator: it acts on more than one qubit or bit.")
    return _THIN[box]


def _image(box: Box) -> Diagram | None:
    """The double of a box that is on qubits alone, or on bits alone."""
    if isinstance(box, Carried):
        plain, is_pure = box.inner, box.is_pure
    elif box.kind in ("Matrix", "BitMatrix"):
        plain, is_pure = MATRICES(box.data), box.kind == "Matrix"
    elif isinstance(box, Big) and type(box.generator.box) not in map(type, _THIN):
        return _beside_conjugate(in_szx(box)) if box.kind in "ZXH" else in_szx(box)
    else:
        return None
    image = _beside_conjugate(plain) if is_pure else plain
    return image.dagger() if box.is_dagger else image


def _beside_conjugate(box: Big | Macro) -> Diagram:
    build = SZX.builder(*(x for x in box.sources for _ in range(2)))
    kets = build.add(box, *build.inputs[::2])
    bras = build.add(_conjugate(box), *build.inputs[1::2])
    return build.finish(*(wire for pair in zip(kets, bras, strict=True) for wire in pair))


def _conjugate(box: Big | Macro) -> Diagram:
    if box.kind in ("Z", "X"):
        turns = tuple((angles.canonical(-x), count) for x, count in box.data)
        return box if turns == box.data else spider(box.kind, box.n_in, box.n_out, turns)
    if not isinstance(box, Unknown):
        return box
    build = SZX.builder(box.dom)  # The conjugate is the dagger with its legs bent round.
    caps = [build.add(Cap(x.size)) for x in box.targets]
    ends = build.add(box.dagger(), *(inner for inner, _ in caps))
    for register, *pair in zip(box.sources, build.inputs, ends, strict=True):
        build.add(Cup(register.size), *pair)
    return build.finish(*(outer for _, outer in caps))


_DOUBLE = MIXED.map(
    Functor(lambda x: zx.PRO(1 + (x == qubit)), _thin, cod=Category(zx.PRO, zx.Diagram)),
    SZX,
    boxes=_image,
    apart=True,
)
