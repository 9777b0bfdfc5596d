"""Boxes to test a PROP with: members of its families at several arities and labels, and macros."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle, product
from numbers import Integral, Number

import sympy
from discopy import monoidal

from scalable_props.algebra.literals import Parameter
from scalable_props.algebra.matrices.elements import Element
from scalable_props.algebra.matrices.semirings import Semiring
from scalable_props.algebra.sizes import symbols_of
from scalable_props.errors import BadInput, Undetermined
from scalable_props.semantics.checking.claims import Trial, guessing
from scalable_props.syntax import base
from scalable_props.syntax.bialgebra import all_matrices
from scalable_props.syntax.boxes import Big, Macro
from scalable_props.syntax.generators import Generator
from scalable_props.syntax.theory import Theory

ARITIES = (
    *((1, 1), (1, 2), (2, 1), (0, 1), (1, 0), (0, 2), (2, 0), (0, 0)),
    *((0, 3), (3, 0), (2, 2), (1, 3), (3, 1), (2, 3)),
)
LABELS = sympy.sympify(
    ((1 + 2 * sympy.I) / 3, 2, sympy.Rational(3, 11), -1, 3, 0, sympy.Rational(-30, 13), 14)
)

_PARAMETERS = None, 1, 2, 3, (1, 2), (2, 1), [[1, 1], [0, 1]], [[1, 0]]
_SHAPES = (2, 2), (1, 2), (2, 1), (1, 1), (2, 3)
_MOST_MACROS, _MOST_SEEN = 8, 12


def has_label(box: monoidal.Box) -> bool:
    """Whether the parameter of a box is one number."""
    return isinstance(box.data, Number | sympy.Expr) and not getattr(box.data, "is_Matrix", False)


def is_whole(label: Parameter) -> bool:
    """Whether a label is an integer."""
    return isinstance(label, Integral)


def elements(ring: Semiring) -> list[Element]:
    """Zero, one and a few other elements of a semiring."""
    if ring.elements:
        return list(ring.elements[:5])
    return list(dict.fromkeys(x for x in (*map(ring.count, range(4)), ring.minus_one or 0)))


class Members:
    """The generators that a PROP lists or its rules were seen to use, and others like them."""

    def __init__(self, theory: Theory) -> None:
        self.theory, prop = theory, theory.prop
        self._seen: dict[Generator, None] = {}
        self._macros: dict[Macro, None] = {}
        bends = (*prop.topology.cups, *prop.topology.caps) if prop.topology else ()
        for box in (*prop.generators, *bends):
            if not isinstance(box, type):
                self._seen[prop.generator(box)] = None

    def note(self, trials: Iterable[Trial]) -> None:
        """Learn of the boxes in some trials."""
        sides = ((side, x.is_guess) for x in trials for side in (x.left, x.right))
        for box, is_guess in ((x.box, flag) for side, flag in sides for x in side.net.nodes):
            if isinstance(box, Macro):
                self._macros[box.dagger() if box.is_dagger else box] = None
            elif isinstance(box, Big) and not is_guess:
                self._seen.update((generator, None) for generator, _ in box.runs)

    @property
    def has_structure(self) -> bool:
        """Whether any of DisCoPy's copies, cups or spiders was seen."""
        return any(base.structure_kind(x.box) for x in self._seen)

    def takes_fractions(self, kind: str) -> bool:
        """Whether a box of this kind was seen with a label that is no integer."""
        labels = (x.data for x in self._seen if x.kind == kind and has_label(x.box))
        return not self.theory.prop.characteristic and not all(map(is_whole, labels))

    @property
    def kinds(self) -> list[str]:
        """The name of each generator and family."""
        families = (family.__name__ for family in self.theory.prop.families)
        return list(dict.fromkeys([*(x.kind for x in self._seen), *families]))

    def boxes(self, kind: str, new_labels: bool = True) -> list[monoidal.Box]:
        """Boxes of a kind as a user would write them, before the PROP makes them canonical."""
        seen = [x.box for x in self._seen if x.kind == kind]
        found = [box for box in seen if not symbols_of(box.data)]
        own = list(dict.fromkeys(box.data for box in found if has_label(box)))
        labels = LABELS if new_labels or not own else own[:_MOST_SEEN]
        models = {(frozenset(x.dom @ x.cod), x.is_dagger): x for x in seen[::-1]}
        others = [x for x in models.values() if len(x.dom @ x.cod)] or seen[:1]
        found = found[:_MOST_SEEN]
        for box in others or self._constructed(kind):
            found += self._like(box, labels if has_label(box) else [box.data])
        distinct = {(x.dom, x.cod, x.is_dagger, x.name, base.frozen(x.data)): x for x in found}
        if not distinct:
            raise Undetermined(f"Found no way to make a {kind}. Use one in an equation.")
        return list(distinct.values())

    def _constructed(self, kind: str) -> list[monoidal.Box]:
        prop = self.theory.prop
        family = next(x for x in prop.families if x.__name__ == kind)
        for x, (m, n), data in product(prop.colours, ARITIES, (None, 1, 2)):
            if (box := base.construct(family, kind, x**m, x**n, data, False)) is not None:
                return [box]
        return []

    def _like(self, box: monoidal.Box, labels: Sequence[Parameter]) -> Iterator[monoidal.Box]:
        """The box with each label, and at each arity with two of them."""
        wanted = [(box.dom, box.cod, label) for label in labels]
        if len(colours := set(box.dom @ box.cod)) == 1:
            x = colours.pop()
            for (m, n), label in zip(ARITIES, cycle(labels[1:] or labels)):
                wanted += [(x**m, x**n, each) for each in (labels[0], label)]
        for dom, cod, label in wanted:
            with guessing():
                yield self.remade(box, dom, cod, label)

    def remade(
        self, box: monoidal.Box, dom: monoidal.Ty, cod: monoidal.Ty, label: Parameter
    ) -> monoidal.Box:
        """The box of the same class with these legs and this label. Raises if the PROP has none."""
        typ = getattr(box, "typ", None)
        made = base.construct(type(box), box.name, dom, cod, label, box.is_dagger, typ)
        if made is None:
            raise BadInput(f"The class of {box} makes no box {dom} -> {cod} with {label}.")
        self.theory.prop.generator(made)
        return made

    def macros(self, name: str) -> list[Macro]:
        """Small boxes of a register-level generator, each of which expands."""
        family, rng = self.theory.macro(name), random.Random(name)
        parameters: Iterable[Parameter] = _PARAMETERS
        for matrices in (x for x in all_matrices(self.theory) if x.name == name):
            pool = elements(matrices.bialgebra.semiring)
            parameters = [[[1, 1], [0, 1]], *([[x]] for x in pool[-2:])]
            parameters += [[rng.choices(pool, k=n) for _ in range(m)] for m, n in _SHAPES]
        found: dict[Macro, None] = {}
        for parameter in (*parameters, *(x.data for x in self._macros if x.kind == name)):
            with guessing():
                if len(found) < _MOST_MACROS and not (box := family(parameter)).free_symbols:
                    box.expand()
                    found[box] = None
        if not found and family.box is None:  # With a class of its own, it may have no expansion.
            raise Undetermined(f"Found no parameter at which {name} expands. Use it in a rule.")
        return list(found)
