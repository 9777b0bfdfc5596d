"""Functors between scalable PROPs, which keep registers big."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, zip_longest
from typing import TypeAlias

from discopy import cat, monoidal

from scalable_props.algebra.literals import Parameter
from scalable_props.algebra.sizes import Size, concrete
from scalable_props.algebra.substitution import Substitution
from scalable_props.errors import BadInput
from scalable_props.limits import reserve_boxes
from scalable_props.semantics.extension import Images
from scalable_props.syntax.boxes import Big, Box, Divider, Junction, Macro, MacroFamily
from scalable_props.syntax.definitions import Recursive, Unknown
from scalable_props.syntax.diagram import Diagram, as_diagram
from scalable_props.syntax.registers import Register, Registers, Ty, check_types
from scalable_props.syntax.theory import Theory
from scalable_props.syntax.words import Run

Periods = tuple[tuple[int, ...], ...]

Image: TypeAlias = "cat.Arrow | cat.Ob"
"""A diagram or a type, or what an extended functor takes one to."""


def declare_unzip(theory: Theory) -> None:
    """``Unzip((u, v), n)`` takes the register ``(u v)^n`` to ``u^n`` and ``v^n``.

    It is what lets a colour go to a word without cutting the register into its copies.
    """

    def signature(data: tuple[Periods, Size]) -> tuple[Register, Ty]:
        periods, n = data
        parts = [theory.register([(period, n)]) for period in periods]
        return theory.register([(sum(periods, ()), n)]), Ty.of(parts)

    def expansion(data: tuple[Periods, Size]) -> Diagram:
        periods, n = data[0], concrete(data[1], "Unzipping a register")
        reserve_boxes(8 * n * len(periods), "Unzipping this register, and cutting all around it,")
        parts = [theory.register([(period, 1)]) for period in periods]
        build = theory.builder(signature(data)[0])
        wires = build.add(theory.divide(*parts * n), 0)
        gathered = [
            build.add(theory.gather(*[part] * n), *wires[i :: len(parts)])[0]
            for i, part in enumerate(parts)
        ]
        return build.finish(*gathered)

    theory.add_macro(MacroFamily(theory, "Unzip", signature, expansion))


@dataclass(frozen=True)
class Composite:
    """A map followed by another, or by an extended functor."""

    first: Callable[[Diagram | Ty], Image]
    second: Callable[[Diagram | Ty], Image]

    def __call__(self, argument: Diagram | Ty) -> Image:
        return self.second(self.first(argument))

    def __rshift__(self, other: Callable[[Diagram | Ty], Image]) -> Composite:
        return Composite(self, other)


class Translation:
    """A functor between two scalable PROPs, on diagrams and types. ``S.map`` makes one."""

    def __init__(
        self,
        source: Theory,
        functor: monoidal.Functor,
        target: Theory,
        macros: Mapping[str, Callable[[Parameter], Diagram]] | None,
        boxes: Callable[[Box], Diagram | None] | None = None,
        apart: bool = False,
    ) -> None:
        if not isinstance(target, Theory):
            raise BadInput(f"The target of a map is a Scalable, not {target!r}.")
        self.source, self.target, self._boxes, self._is_apart = source, target, boxes, apart
        self._images, self._macros = Images(source.prop, functor), dict(macros or {})
        for function in [*self._macros.values(), *([] if boxes is None else [boxes])]:
            if not callable(function):
                raise BadInput(f"Images of macros and boxes come from functions, not {function!r}.")

    def __call__(self, argument: Diagram | Ty) -> Diagram | Ty:
        if isinstance(argument, monoidal.Ty):
            return self(self.source.id(argument)).dom
        diagram = as_diagram(argument, self.source)
        on_register, on_box = lru_cache(None)(self._register), lru_cache(None)(self._box)
        return diagram.translate(self.target, on_register, on_box)

    def __rshift__(self, other: Callable[[Diagram | Ty], Image]) -> Composite:
        return Composite(self, other)

    def may_override(self, name: str | None) -> bool:
        """Whether a user's function may map the macro of this name, or with none a big box."""
        return self._boxes is not None or name in self._macros

    def _period(self, period: Sequence[int]) -> tuple[int, ...]:
        return self.target.prop.word(self._images.ty(period))

    def _register(self, register: Register) -> Registers:
        return tuple(self._layers(register).values())

    def _layers(self, register: Register) -> dict[int, Register]:
        """The image. Kept apart, its layer ``j`` has letter ``j`` of the image of each wire."""
        runs: dict[int, list[Run]] = {}
        for period, n in register.word:
            images = [self._period([colour]) for colour in period]
            for j, letters in enumerate(
                zip_longest(*images) if self._is_apart else [chain(*images)]
            ):
                if layer := tuple(x for x in letters if x is not None):
                    runs.setdefault(j, []).append((layer, n))
        return {j: self.target.register(word) for j, word in sorted(runs.items())}

    def _divider(self, box: Junction) -> Diagram:
        parts, wholes = [self._layers(part) for part in box.parts], self._layers(box.whole)
        dividers = [self.target.divide(*(x[j] for x in parts if j in x)) for j in wholes]
        if len(dividers) < 2:
            return dividers[0] if dividers else self.target.id()
        build = self.target.builder(*wholes.values())
        made = {
            j: iter(build.add(x, wire))
            for wire, (j, x) in enumerate(zip(wholes, dividers, strict=True))
        }
        return build.finish(*(next(made[j]) for part in parts for j in part))

    def _box(self, box: Box) -> Diagram:
        if isinstance(box, Junction):
            return self._divider(box) if isinstance(box, Divider) else self._divider(box).dagger()
        if self._boxes and (given := self._boxes(box)) is not None:
            image = as_diagram(given, self.target)
            # A function that goes by kinds gives a dagger the image of the box itself.
            is_dagger = box.generator.box.is_dagger if isinstance(box, Big) else box.is_dagger
            is_blind = is_dagger and self._boxes(box.dagger()) == image
            return self._typed(box, image.dagger() if is_blind else image)
        if isinstance(box, Big):
            images = [self._images(generator) for generator, _ in box.runs]
            image = self.target.lift(images, [count for _, count in box.runs])
            dom, cod = (
                [[(x,) for x in self._period([colour])] for colour in side]
                for side in (box.generator.dom, box.generator.cod)
            )
            if self._is_apart or all(len(leg) < 2 for leg in dom + cod):
                return image
            unzip, zip_up = (
                self.target.id().tensor(*(self._unzip(leg, box.size) for leg in side))
                for side in (dom, cod)
            )
            return unzip >> image >> zip_up.dagger()
        assert isinstance(box, Macro)
        name = box.label if isinstance(box, Unknown) else box.kind
        if isinstance(box, Unknown | Recursive) and name not in self._macros:
            image = self.target.macro(box.kind)(tuple(map(self._part, box.data)))
            return image.dagger() if box.is_dagger else image
        if (box.kind != "Unzip" or self._is_apart) and name not in self._macros:
            return self(box.expand())
        if box.kind == "Unzip":
            image = self._unzip([self._period(period) for period in box.data[0]], box.data[1])
        else:
            image = as_diagram(self._macros[name](box.data), self.target)
        return self._typed(box, image.dagger() if box.is_dagger else image)

    def _part(self, value: object) -> object:
        """A part of a definition, laid out as `subs` would leave it, so that it keeps equal."""
        if isinstance(value, Diagram):
            return self(value).substitute_all(Substitution({}))
        return self(value) if isinstance(value, Ty) else value

    def _typed(self, box: Box, image: Diagram) -> Diagram:
        context = f"The image of a {box.kind} has the type {{}} where it should have {{}}."
        for ours, theirs in (image.sources, box.sources), (image.targets, box.targets):
            check_types(ours, tuple(y for x in theirs for y in self._register(x)), context)
        return image if image.theory else self.target.id()

    def _unzip(self, periods: Sequence[tuple[int, ...]], n: Size) -> Diagram:
        kept = tuple(period for period in periods if period)
        if len(kept) < 2:
            return self.target.id(*(self.target.register([(period, n)]) for period in kept))
        return self.target.macro("Unzip")((kept, n))
