"""The equations of a bialgebra's matrices. Scalars come from its own ``copy`` and ``add``."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import sympy

from scalable_props.algebra.matrices.conditions import Equal
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.rewriting.laws import Arguments
from scalable_props.rewriting.structural import Sides
from scalable_props.syntax.bialgebra import Matrices
from scalable_props.syntax.boxes import MacroFamily, Template
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.registers import Ty
from scalable_props.syntax.theory import theory_of

Node = Callable[[int], Diagram]
Nodes = Callable[[int, Size], Diagram]
"""The copy into some registers of a size, or their sum."""

LAWS = (
    *("left counit", "right counit", "left unit", "right unit", "copies commute", "sums commute"),
    *("copy a sum", "copy zero", "discard a sum", "discard zero"),
)


def zero(box: Matrices) -> Sides:
    """``0``: the entry zero discards, and then adds nothing up."""
    return box([[0]]), box.copy(0) >> box.add(0)


def one(box: Matrices) -> Sides:
    """``1``: the entry one is a wire."""
    return box([[1]]), box.theory.id(box.theory.wire(1, box.colour))


def row(box: Matrices, A: object, B: object) -> Sides:
    """``L``: blocks side by side are added."""
    a, b = box(A), box(B)
    whole = box(box.bialgebra.semiring.vstack(a.data.T, b.data.T).T)
    return whole, box.theory.divide(a.dom, b.dom) >> a @ b >> box.add(2, a.cod.size)


def column(box: Matrices, A: object, B: object) -> Sides:
    """``C``: blocks one above the other each get a copy."""
    a, b = box(A), box(B)
    whole = box(box.bialgebra.semiring.vstack(a.data, b.data))
    return whole, box.copy(2, a.dom.size) >> a @ b >> box.theory.gather(a.cod, b.cod)


def lemma(name: str, box: Matrices, copy: Nodes, add: Nodes, matrices: Arguments) -> Sides:
    """``K``, ``G``, ``J`` or ``F`` for a matrix ``A``; ``p`` or ``m`` for ``A`` and ``B``."""
    a, *others = (box(matrices[letter]) for letter in sorted(matrices))
    n, m, k = a.dom.size, a.cod.size, 2 * (name in "KJ")
    if name in "KG":
        return a >> copy(k, m), copy(k, n) >> box.theory.id().tensor(*[a] * k)
    if name in "JF":
        return add(k, n) >> a, box.theory.id().tensor(*[a] * k) >> add(k, m)
    (b,) = others
    if name == "p":
        return copy(2, n) >> a @ b >> add(2, m), box(a.data + b.data)
    return a >> b, box(b.data @ a.data)


def of_one(box: Matrices, name: str, A: object) -> Sides:
    """A `lemma` about one matrix."""
    return lemma(name, box, box.copy, box.add, {"A": A})


def of_two(box: Matrices, name: str, A: object, B: object) -> Sides:
    """A `lemma` about two matrices."""
    return lemma(name, box, box.copy, box.add, {"A": A, "B": B})


def relabelling(box: Matrices, A: object, B: object) -> tuple[Diagram, Diagram, Equal]:
    """``relabel``: equal matrices are equal boxes."""
    a, b = box(A), box(B)
    return a, b, Equal(a.data, b.data, box.bialgebra.semiring)


def law(name: str, copy: Node, add: Node, wire: Ty) -> Sides:
    """One of the `LAWS` of a commutative bialgebra, on a register."""
    theory = theory_of(wire.inside[0])
    split, discard, merge, zero = copy(2), copy(0), add(2), add(0)
    middle, same = wire @ theory.swap(wire, wire) @ wire, theory.id(wire)
    sides: dict[str, Callable[[], Sides]] = {
        "left counit": lambda: (split >> discard @ wire, same),
        "right counit": lambda: (split >> wire @ discard, same),
        "left unit": lambda: (zero @ wire >> merge, same),
        "right unit": lambda: (wire @ zero >> merge, same),
        "copies commute": lambda: (split >> split @ split, split >> split @ split >> middle),
        "sums commute": lambda: (merge @ merge >> merge, middle >> merge @ merge >> merge),
        "copy a sum": lambda: (merge >> split, split @ split >> middle >> merge @ merge),
        "copy zero": lambda: (zero >> split, zero @ zero),
        "discard a sum": lambda: (merge >> discard, discard @ discard),
        "discard zero": lambda: (zero >> discard, theory.id()),
    }
    return sides[name]()


def bialgebra_law(box: Matrices, name: str, n: Size) -> Sides:
    """A `law` for the bialgebra of some matrices."""
    wire = box.theory.wire(n, box.colour)
    return law(name, lambda k: box.copy(k, wire.size), lambda k: box.add(k, wire.size), wire)


def entry_law(box: Matrices, name: str, entries: Sequence[object]) -> Sides:
    """A `lemma` about one by one matrices."""
    matrices = {letter: [[entry]] for letter, entry in zip("AB", entries, strict=False)}
    return lemma(name, box, box.copy, box.add, matrices)


def declare_nodes(box: Matrices) -> dict[tuple[str, int], MacroFamily]:
    """Copying and adding, each as one box whose legs keep their order, whatever it is made of."""

    def declare(name: str, make: Nodes, k: int) -> MacroFamily:
        def signature(size: Size) -> tuple[Ty, Ty]:
            wire = box.theory.wire(size, box.colour)
            return (wire, wire**k) if make is box.copy else (wire**k, wire)

        nodes = Template(sympy.Symbol("n", integer=True, positive=True), partial(make, k))
        family = MacroFamily(box.theory, f"{box.name} {name}", signature, nodes, as_size)
        return box.theory.add_macro(family)

    return {
        ("copy", 2): declare("copy", box.copy, 2),
        ("copy", 0): declare("discard", box.copy, 0),
        ("add", 2): declare("add", box.add, 2),
        ("add", 0): declare("zero", box.add, 0),
    }
