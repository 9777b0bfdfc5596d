"""The meaning of a mixed diagram: an SZX diagram with a ket and a bra wire for each qubit."""

from __future__ import annotations

from collections.abc import Iterable

from discopy.quantum import zx
from discopy.quantum.circuit import qubit
from discopy.symmetric import Category, Functor

from scalable_props import Diagram, Rule
from scalable_props.deciding.images import image_of
from scalable_props.limits import collector_paused
from scalable_props.rewriting.kernel import Assumption
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.definitions import Recursive, Unknown
from scalable_props.syntax.diagram import Box, as_diagram
from scalable_props.syntax.registers import Register
from szx import angles
from szx.calculus import SZX
from szx.generators import Cap, Cup, spider
from szx.mixed.calculus import DISCARD, MEASURE, MIXED, NOISE, PREPARE
from szx.mixed.carrying import plain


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
    """Assumptions as the doubles need them. A rule of SZX serves the bras by its dagger."""

    def images(fact: Assumption) -> list[Assumption]:
        if not isinstance(fact, Rule):
            return [fact]
        if fact.theory != MIXED:
            return [fact] if _is_own_mirror(fact) else [fact, fact.dagger()]
        return [image_of(fact, double)]

    return [x for fact in (facts if isinstance(facts, Iterable) else [facts]) for x in images(fact)]


def _is_own_mirror(rule: Rule) -> bool:
    return all(side.dagger() == side for side in (rule.lhs, rule.rhs))


_THIN = {MEASURE: zx.Z(2, 1), PREPARE: zx.Z(1, 2), DISCARD: zx.Z(2, 0), NOISE: zx.Z(0, 2)}


def _image(box: Box) -> Diagram | None:
    """The double of a box that is on qubits alone or on bits alone, or is unknown."""
    if isinstance(box, Unknown) and isinstance(box.label, str):
        # Boxes of two types may have doubles of one type, and must not become the same box.
        label, *ends = box.data
        name = "{}: {} → {}".format(label, *(" ".join(map(_kind, x.inside)) for x in ends))
        image = SZX.box(name, *(_DOUBLE(x) for x in ends))
        return image.dagger() if box.is_dagger else image
    if (found := plain(box)) is None:
        return None
    return _beside_conjugate(found[0]) if found[1] else found[0]


def _kind(register: Register) -> str:
    (period, _), *others = register.word
    return f"[{register.name}]" if others or period[1:] else "qb"[period[0]]


def _beside_conjugate(box: Diagram) -> Diagram:
    # Lemmas about a member of any size apply to its bent dagger. A concrete one stays a circuit.
    is_open = isinstance(box, Recursive) and not isinstance(box.size, int)
    build = SZX.builder(*(x for x in box.sources for _ in range(2)))
    kets = build.add(box, *build.inputs[::2])
    bras = build.add(_bent(box) if is_open else _conjugate(box), *build.inputs[1::2])
    return build.finish(*(wire for pair in zip(kets, bras, strict=True) for wire in pair))


def _conjugate(box: Diagram) -> Diagram:
    if isinstance(box, Big) and box.kind in ("Z", "X"):
        turns = tuple((angles.canonical(-x), count) for x, count in box.data)
        return box if turns == box.data else spider(box.kind, box.n_in, box.n_out, turns)
    if isinstance(box, Recursive):
        name, member, *parts = box.definition
        base, step = (x.translate(SZX, lambda register: (register,), _conjugate) for x in parts)
        name = name if box.is_power else f"conjugate_{name}"
        image = box.family((name, member, base, step, box.size))
        return image.dagger() if box.is_dagger else image
    if isinstance(box, Unknown) and isinstance(box.label, str):
        return _bent(box)
    return box.dagger() if box.kind == "Scalar" else box  # All else is real.


def _bent(box: Diagram) -> Diagram:
    """The conjugate is the dagger with its legs bent round."""
    build = SZX.builder(box.dom)
    caps = [build.add(Cap(x.size)) for x in box.targets]
    ends = build.add(box.dagger(), *(inner for inner, _ in caps))
    for register, *pair in zip(box.sources, build.inputs, ends, strict=True):
        build.add(Cup(register.size), *pair)
    return build.finish(*(outer for _, outer in caps))


_DOUBLE = MIXED.map(
    Functor(
        lambda x: zx.PRO(1 + (x == qubit)), _THIN.__getitem__, cod=Category(zx.PRO, zx.Diagram)
    ),
    SZX,
    boxes=_image,
    apart=True,
)
