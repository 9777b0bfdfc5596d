"""Presentations of coloured PROPs, written in plain DisCoPy."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from types import MappingProxyType
from typing import Any

import sympy
from discopy import cat, monoidal, symmetric
from discopy.quantum.gates import Controlled
from discopy.utils import AxiomError

from scalable_props.algebra.literals import Parameter
from scalable_props.algebra.sizes import symbols_of
from scalable_props.caching import cached_property
from scalable_props.errors import BadInput, TypeMismatch
from scalable_props.syntax import base, gates
from scalable_props.syntax.generators import Generator


@dataclass(frozen=True)
class Topology:
    """The declaration that only topology matters in a PROP.

    ``cups`` and ``caps`` hold one box of each for every colour. In proofs they are bent wires,
    and the legs of every generator bend and commute. The boxes and classes in ``ordered`` are
    the exception: their legs bend, but keep their order. A box stands for its whole family, and a
    class for its subclasses too.
    """

    cups: Sequence[monoidal.Box]
    caps: Sequence[monoidal.Box]
    ordered: Sequence[monoidal.Box | type[monoidal.Box]] = ()


class Prop:
    """A presentation of a coloured PROP: its colours, generators and equations.

    A generator is a box, or a box class for a whole family such as spiders. Daggers of
    generators, and the copies, cups and spiders of DisCoPy's categories, come for free.
    ``equations`` maps names to pairs of diagrams; sympy symbols in their boxes' ``data``
    stand for any value.

    ``topology`` declares that legs bend and commute. ``scalar`` is a box class
    ``scalar(value)`` of numbers that multiply. ``canonical`` maps each box to the preferred
    one among those that are the same generator, such as a spider with its angle in range.

    ``dagger`` declares that the mirror image of every true equation is true.

    Two options say how parameters behave in proofs. With ``analytic``, the meaning of each box
    is an entire function of its parameter, so a rule about real numbers holds for complex ones
    too. With a prime ``characteristic``, parameters are numbers modulo that prime.

    >>> from discopy.symmetric import Box, Ty
    >>> bit = Ty("bit")
    >>> flip = Box("flip", bit, bit)
    >>> Prop("Flips", [bit], [flip], {"twice": (flip >> flip, flip.id(bit))})
    <Prop Flips: 1 colours, 1 generators, 1 equations>
    """

    def __init__(
        self,
        name: str,
        colours: Iterable[monoidal.Ty],
        generators: Iterable[monoidal.Box | type[monoidal.Box]] = (),
        equations: Mapping[str, tuple[monoidal.Diagram, monoidal.Diagram]] | None = None,
        *,
        topology: Topology | None = None,
        scalar: type | None = None,
        canonical: Callable[[monoidal.Box], monoidal.Box] | None = None,
        analytic: bool = False,
        characteristic: int = 0,
        dagger: bool = False,
    ) -> None:
        if not isinstance(name, str) or not name:
            raise BadInput(f"The name of a PROP is a non-empty string, not {name!r}.")
        if isinstance(generators, cat.Arrow | type):
            generators = [generators]
        self.name, self.colours, self.generators = name, _with_duals(colours), tuple(generators)
        self.topology, self.scalar, self.canonical = topology, scalar, canonical
        if type(characteristic) is not int or characteristic and not sympy.isprime(characteristic):
            raise BadInput(f"A characteristic is 0 or a prime, not {characteristic!r}.")
        self.analytic, self.characteristic = bool(analytic), characteristic
        self.dagger = bool(dagger)
        self.colour_names = tuple(map(str, self.colours))
        self._indices = {colour.inside[0]: i for i, colour in enumerate(self.colours)}
        self.families = tuple(x for x in self.generators if isinstance(x, type))
        self._fixed: dict[Hashable, monoidal.Box] = {}
        for generator in self.generators:
            self._declare(generator)
        if not isinstance(equations, Mapping | None):
            raise BadInput("The equations must map names to pairs of diagrams.")
        self.equations = MappingProxyType(dict(equations or {}))
        for label, sides in self.equations.items():
            self._check_equation(label, sides)
        self.rebuild = lru_cache(maxsize=16384, typed=True)(self._rebuild)

    def _declare(self, generator: object) -> None:
        if isinstance(generator, type) and issubclass(generator, monoidal.Box):
            return
        if not isinstance(generator, monoidal.Box) or isinstance(generator, cat.Sum | cat.Bubble):
            raise BadInput(f"A generator is a DisCoPy box or a box class, not {generator!r}.")
        dom, cod = self.word(generator.dom), self.word(generator.cod)
        self._fixed[generator.name, dom, cod, generator.is_dagger] = generator

    def _check_equation(self, label: str, sides: Sequence[monoidal.Diagram]) -> None:
        is_pair = isinstance(sides, tuple | list) and len(sides) == 2
        if not (is_pair and all(isinstance(side, monoidal.Diagram) for side in sides)):
            raise BadInput(f"The equation {label!r} must be a pair of DisCoPy diagrams.")
        left, right = sides
        if (self.word(left.dom), self.word(left.cod)) != (
            self.word(right.dom),
            self.word(right.cod),
        ):
            raise TypeMismatch(
                f"The equation {label!r} is ill-typed: its left side is {left.dom} -> {left.cod} "
                f"and its right side is {right.dom} -> {right.cod}."
            )
        for side in sides:
            self.steps(side)

    def word(self, ty: monoidal.Ty) -> tuple[int, ...]:
        """The index of each colour in a type of the PROP."""
        if not isinstance(ty, monoidal.Ty):
            raise BadInput(f"Expected a type of the PROP {self.name}, not {ty!r}.")
        try:
            return tuple(self._indices[x] for x in ty.inside)
        except KeyError as error:
            known = ", ".join(self.colour_names)
            raise BadInput(
                f"Unknown colour {error.args[0]}: the colours of {self.name} are {known}."
            ) from None

    def ty(self, word: Iterable[int]) -> monoidal.Ty:
        """The DisCoPy type of a word of colour indices."""
        return self.colours[0][:0].tensor(*(self.colours[i] for i in word))

    def generator(self, box: monoidal.Box) -> Generator:
        """Check that a box belongs to the PROP, and take a snapshot of it."""
        if not isinstance(box, monoidal.Box) or isinstance(box, cat.Sum | cat.Bubble):
            raise BadInput(f"{box} is not a generator: sums, traces and bubbles do not scale.")
        dom, cod = self.word(box.dom), self.word(box.cod)
        box = gates.exact(box)
        kind = self._kind(gates.specific(box), dom, cod) or self._mirrored_kind(box, dom, cod)
        if self.canonical:
            box = self.canonical(box)
        data = base.detached(box.data)
        return Generator(box if data is box.data else base.with_data(box, data), kind, dom, cod)

    def _kind(self, box: monoidal.Box, dom: tuple[int, ...], cod: tuple[int, ...]) -> str | None:
        if kind := base.structure_kind(box):
            return kind
        families = [family for family in self.families if isinstance(box, family)]
        if families:
            return min(families, key=type(box).__mro__.index).__name__
        if isinstance(box, Controlled) and (steps := gates.recipe(box)):
            # Its name holds its parameter, so it is not what the family has in common.
            alike = [x for x in self._fixed.values() if gates.recipe(x) == steps]
            alike.sort(key=lambda x: base.frozen(x.data) != base.frozen(box.data))
            if alike:
                return str(alike[0].name)
        ends = [(dom, cod)]
        if getattr(box, "z", 0):  # The rotation of a generator, in a compact category.
            ends.append((self.word(box.cod.r), self.word(box.dom.r)))
        for inputs, outputs in ends:
            for key in (inputs, outputs, box.is_dagger), (outputs, inputs, not box.is_dagger):
                if (box.name, *key) in self._fixed:
                    return str(box.name)
        return None

    def _mirrored_kind(self, box: monoidal.Box, dom: tuple[int, ...], cod: tuple[int, ...]) -> str:
        """The dagger of a generator may have another class or name, as a bra has of a ket."""
        with suppress(TypeError, NotImplementedError, AxiomError):
            mirror = gates.specific(box.dagger())
            if self._kind(mirror, cod, dom):
                return type(box).__name__ if isinstance(mirror, self.families) else str(box.name)
        raise BadInput(
            f"Unknown generator {box}: {box.dom} -> {box.cod}. The PROP {self.name} does not "
            "list this box or its class."
        )

    def steps(self, diagram: monoidal.Diagram) -> list[tuple[Generator | None, int]]:
        """The generators of a DisCoPy diagram with their offsets; a swap is ``None``."""
        if not isinstance(diagram, monoidal.Diagram):
            raise BadInput(f"Expected a DisCoPy diagram of {self.name}, not {diagram!r}.")
        return [
            (None if isinstance(box, symmetric.Swap) else self.generator(box), offset)
            for box, offset in base.boxes_and_offsets(diagram.inside)
        ]

    def with_data(
        self,
        generator: Generator,
        data: Parameter,
        values: Mapping[sympy.Symbol, sympy.Expr] | None = None,
    ) -> Generator:
        """The same generator with another parameter, which these ``values`` for symbols led to."""
        if data is generator.data:
            return generator
        if gates.recipe(generator.box):
            return self.generator(gates.with_data(generator.box, data))
        is_cached = isinstance(data, Hashable) and not isinstance(data, tuple)
        rebuild = self.rebuild if is_cached else self._rebuild
        if found := rebuild(generator, generator.dom, generator.cod, data):
            return found
        old = generator.box
        if not symbols_of(*base.attributes(old).values()):
            return self.generator(base.with_data(old, data))
        if values is not None:  # Its symbols are kept in two places.
            with suppress(TypeError, AttributeError):
                box = _substituted(old, values)
                if not symbols_of(*base.attributes(box).values()) - symbols_of(data):
                    return self.generator(box)
        raise BadInput(f"Cannot give {old} the parameter {data}: its class needs a subs method.")

    def _rebuild(
        self, like: Generator, dom: tuple[int, ...], cod: tuple[int, ...], data: Parameter
    ) -> Generator | None:
        """The generator like this one but with these legs and this parameter, if one can be made.

        A constructor call counts only if it gives ``like`` itself back. Otherwise it would reset
        some other argument to its default.
        """
        old = like.box

        def made(
            dom: monoidal.Ty, cod: monoidal.Ty, data: Parameter
        ) -> Iterator[tuple[int, Generator]]:
            typ = getattr(old, "typ", None)
            for call, box in base.constructions(
                type(old), old.name, dom, cod, data, old.is_dagger, typ
            ):
                with suppress(BadInput):
                    yield call, self.generator(box)

        faithful = next((call for call, x in made(old.dom, old.cod, old.data) if x == like), None)
        others = () if faithful is None else made(self.ty(dom), self.ty(cod), data)
        return next((x for call, x in others if call == faithful), None)

    @cached_property
    def category(self) -> type[monoidal.Diagram]:
        """The DisCoPy diagram class of the PROP."""
        sides = [side for pair in self.equations.values() for side in pair]
        return base.category_of(self.colours[0], [*self.generators, *sides])

    @cached_property
    def _key(self) -> Hashable:
        generators = (x if isinstance(x, type) else self.generator(x) for x in self.generators)
        equations = (
            (label, *((self.word(side.dom), *self.steps(side)) for side in sides))
            for label, sides in self.equations.items()
        )
        declared = self.analytic, self.characteristic, self.dagger
        options = (
            self.topology and self._named(self.topology),
            self.scalar,
            self.canonical,
            declared,
        )
        return self.name, self.colours, frozenset(generators), frozenset(equations), options

    def _named(self, topology: Topology) -> Hashable:
        parts = topology.cups, topology.caps, topology.ordered
        return tuple(
            frozenset(x if isinstance(x, type) else self.generator(x) for x in part)
            for part in parts
        )

    def __eq__(self, other: object) -> bool:
        return self is other or isinstance(other, Prop) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        counts = len(self.colours), len(self.generators), len(self.equations)
        return "<Prop {}: {} colours, {} generators, {} equations>".format(self.name, *counts)

    def __getstate__(self) -> tuple[object, ...]:
        names = "topology", "scalar", "canonical", "analytic", "characteristic", "dagger"
        options = {name: getattr(self, name) for name in names}
        return (self.name, self.colours, self.generators, dict(self.equations)), options

    def __setstate__(self, state: tuple[Sequence[Any], Mapping[str, Any]]) -> None:
        Prop.__init__(self, *state[0], **state[1])


def _substituted(box: monoidal.Box, values: Mapping[sympy.Symbol, sympy.Expr]) -> monoidal.Box:
    """Some classes take one symbol at a time, so rename them all before giving values."""
    dummies = {symbol: sympy.Dummy() for symbol in values}
    for pair in (*dummies.items(), *((dummies[x], value) for x, value in values.items())):
        box = box.subs(*pair)
    return box


def _with_duals(colours: Iterable[monoidal.Ty]) -> tuple[monoidal.Ty, ...]:
    found = list(colours)
    for colour in found:
        if not (isinstance(colour, monoidal.Ty) and len(colour) == 1):
            raise BadInput(f"A colour is a DisCoPy type of length one, not {colour!r}.")
        if hasattr(colour, "r") and colour.r not in found and colour.r.r == colour:
            found.append(colour.r)
    if not found:
        raise BadInput("A PROP needs at least one colour.")
    return tuple(dict.fromkeys(found))
