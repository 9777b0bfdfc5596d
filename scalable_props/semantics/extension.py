"""Extending a DisCoPy functor out of a PROP to its scalable version."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from operator import add
from typing import TypeVar

import numpy as np
from discopy import cat, frobenius, matrix, monoidal, tensor
from discopy.python import multiplicative
from discopy.quantum import channel
from discopy.utils import tuplify, untuplify

from scalable_props.errors import BadInput, ScalableError, TypeMismatch
from scalable_props.limits import reserve
from scalable_props.normaliser.form import NormalForm, single_wires
from scalable_props.semantics.tensors import Factored, as_tensor, network_of
from scalable_props.syntax import base, gates
from scalable_props.syntax.boxes import Swap
from scalable_props.syntax.diagram import Diagram, as_diagram
from scalable_props.syntax.generators import Generator
from scalable_props.syntax.prop import Prop
from scalable_props.syntax.registers import Registers, Ty
from scalable_props.syntax.theory import Theory

_Held = TypeVar("_Held", tuple[object, ...], np.ndarray)
"""What a wire holds: some of a function's values, or some rows of a matrix."""

_Apply = Callable[[cat.Arrow, list[_Held]], _Held]


class Images:
    """What a DisCoPy functor out of a PROP does to each colour and generator, checked."""

    def __init__(self, prop: Prop, functor: monoidal.Functor) -> None:
        if not isinstance(functor, monoidal.Functor):
            raise BadInput(f"Expected a DisCoPy functor out of {prop.name}, not {functor!r}.")
        # A functor looks colours up in the types of its domain, which is often left as it was.
        self.prop, self.functor = prop, copy.copy(functor)
        self.functor.dom = monoidal.Category(prop.colours[0].factory, prop.category)
        self._colours: dict[int, cat.Ob] = {}
        self._generators: dict[Generator, cat.Arrow] = {}
        # Our snapshots of arrays and gates cannot be compared with the keys, so use the keys.
        table = functor.ar.mapping
        self._keys = {}
        for box in table if isinstance(table, Mapping) else ():
            if isinstance(getattr(box, "data", None), np.ndarray) or gates.recipe(box):
                with suppress(BadInput):  # The functor may know more boxes than the PROP.
                    self._keys[prop.generator(box)] = box
        arrow = functor.cod.ar
        self._is_numeric = issubclass(arrow, matrix.Matrix) and arrow.dtype is not object

    def ty(self, word: Sequence[int]) -> cat.Ob:
        """The image of a word of colours."""
        for colour in set(word).difference(self._colours):
            self._colours[colour] = self._apply(self.functor, self.prop.colours[colour])
        parts = [self._colours[colour] for colour in word] or [self.functor.cod.ob()]
        return parts[0].tensor(*parts[1:]) if hasattr(parts[0], "tensor") else reduce(add, parts)

    def __call__(self, generator: Generator) -> cat.Arrow:
        """The image of a generator."""
        if generator not in self._generators:
            box, functor = self._keys.get(generator, generator.box), self.functor
            if self._is_numeric and generator not in self._keys:
                box = gates.numeric(box)
            if isinstance(box, frobenius.Spider) and not base.structure_kind(box):
                # DisCoPy would send every subclass, whatever its phase, to the plain spider.
                is_stock = type(functor).__module__.startswith("discopy.")
                functor = self._on_box if is_stock else functor
            image = self._apply(functor, box)
            if (image.dom, image.cod) != (self.ty(generator.dom), self.ty(generator.cod)):
                raise TypeMismatch(
                    f"The functor sends {box} to an arrow {image.dom} -> {image.cod}, but its "
                    f"type to {self.ty(generator.dom)} -> {self.ty(generator.cod)}."
                )
            self._check_cast(box, image)
            self._generators[generator] = image
        return self._generators[generator]

    def _check_cast(self, box: monoidal.Box, image: cat.Arrow) -> None:
        """DisCoPy casts arrays to the functor's ``dtype``, which is ``int`` unless it is given."""
        if not isinstance(image, matrix.Matrix) or base.structure_kind(box):
            return
        with suppress(KeyError):
            given = self.functor.ar[box.dagger() if box.is_dagger else box]
            given = np.asarray(getattr(given, "array", given))
            with np.errstate(all="ignore"):
                dtype = image.array.dtype
                is_kept = dtype.kind not in "iuf" or given.dtype.kind not in "fcO"
                is_kept = is_kept or np.allclose(
                    given.real.astype(dtype), given.astype(complex), 1e-6, 0, equal_nan=True
                )
            if not is_kept:
                raise BadInput(
                    f"The functor would round the array of {box} to {image.array.dtype}. "
                    "Give it dtype=float, complex or object."
                )

    def _on_box(self, box: monoidal.Box) -> cat.Arrow:
        image, arrow = self.functor.ar[box], self.functor.cod.ar
        ends = self.functor(box.dom), self.functor(box.cod)
        return image if isinstance(image, arrow) else arrow(image, *ends)

    @staticmethod
    def _apply(
        functor: monoidal.Functor, argument: monoidal.Box | monoidal.Ty
    ) -> cat.Arrow | cat.Ob:
        try:
            return functor(argument)
        except KeyError as error:
            raise BadInput(f"The functor has no value for {argument}.") from error
        except ScalableError:
            raise
        except ValueError as error:
            raise BadInput(f"The functor's value for {argument} is unfit: {error}") from error


class Extension:
    """A functor out of a PROP, on its scalable diagrams and types. ``S.extend`` makes one.

    Dividers and gatherers go to identities, and a register to the image of its word.
    """

    def __init__(self, theory: Theory, functor: monoidal.Functor) -> None:
        if isinstance(functor, channel.Functor) and functor.dtype is int:  # DisCoPy's default.
            functor = type(functor)(functor.ob.mapping, functor.ar.mapping, dtype=complex)
        self.theory, self._images = theory, Images(theory.prop, functor)
        self._arrow = functor.cod.ar

    def __call__(self, argument: Diagram | NormalForm | Ty) -> cat.Arrow | cat.Ob:
        if isinstance(argument, monoidal.Ty):
            return self._type(self.theory.id(argument).sources)
        diagram = as_diagram(argument.source if isinstance(argument, NormalForm) else argument)
        diagram = self.theory.id() @ diagram
        if issubclass(self._arrow, tensor.Tensor):
            return self._tensor(diagram)
        if issubclass(self._arrow, matrix.Matrix):
            return self._direct_sum(diagram)
        if issubclass(self._arrow, multiplicative.Function):
            return self._function(diagram)
        return self._layer_by_layer(diagram)

    def _type(self, registers: Registers) -> cat.Ob:
        return self._images.ty(_colours(registers))

    def _tensor(self, diagram: Diagram) -> tensor.Tensor:
        def value(generator: Generator) -> Factored:
            box, colours = generator.box, generator.dom + generator.cod
            is_spider = base.structure_kind(box) in ("Spider", "Copy", "Merge", "Discard")
            if is_spider and type(self._images.functor) is tensor.Functor:
                if colours:
                    return Factored("x" * len(colours))
                return Factored((), [(np.ones(dims[self.theory.prop.word(box.typ)[0]], bool), "x")])
            shape, legs = [dims[colour] for colour in colours], range(len(colours))
            reserve(16 * math.prod(shape), f"The tensor of {box}")
            array = np.asarray(self._images(generator).array)
            if is_channel:
                sizes, order = self._channel_axes(generator.dom, generator.cod)
                array = array.reshape([sizes[i] for i in order]).transpose(np.argsort(order))
            return Factored(legs, [(array.reshape(shape), legs)])

        dims, is_channel = _Dimensions(self._images), issubclass(self._arrow, channel.Channel)
        dtype = self._arrow.dtype or complex
        dtype = object if np.dtype(dtype) == object else dtype
        array = network_of(diagram, dims, value, dtype)[0].contract(dtype)  # type: ignore[arg-type]
        dom, cod = _colours(diagram.sources), _colours(diagram.targets)
        ends = self._images.ty(dom), self._images.ty(cod)
        if is_channel:
            sizes, order = self._channel_axes(dom, cod)
            return self._arrow(array.reshape(sizes).transpose(order), *ends)
        return as_tensor(array, *ends, self._arrow)

    def _channel_axes(self, dom: Sequence[int], cod: Sequence[int]) -> tuple[list[int], list[int]]:
        """The sizes of the axes wire by wire, and the order in which a channel keeps them.

        On each side, it has all that is classical, then all the kets, and then all the bras.
        """
        axes = [
            (side, part, size)
            for side, word in enumerate((dom, cod))
            for ty in (self._images.ty([colour]) for colour in word)
            for part, dim in enumerate((ty.classical, ty.quantum, ty.quantum))
            for size in dim.inside
        ]
        return [x[2] for x in axes], sorted(range(len(axes)), key=lambda i: axes[i][:2])

    def _run(self, diagram: Diagram) -> Callable[[Sequence[_Held], _Apply[_Held]], list[_Held]]:
        """A function that pushes one value for each input wire through the core."""
        nodes, outputs = NormalForm(diagram).thin()
        program = [
            (self._images(generator), generator, ins, outs) for generator, ins, outs in nodes
        ]

        def run(inputs: Sequence[_Held], apply: _Apply[_Held]) -> list[_Held]:
            held = dict(enumerate(inputs))
            for image, generator, ins, outs in program:
                results = apply(image, [held.pop(wire) for wire in ins])
                held.update(zip(outs, self._by_wire(results, generator.cod), strict=True))
            return [held[wire] for wire in outputs]

        return run

    def _by_wire(self, values: _Held, word: Sequence[int]) -> list[_Held]:
        """Deal a sequence out to wires, as many to each as the image of its colour is long."""
        parts, start = [], 0
        for colour in word:
            image = self._images.ty([colour])
            length = image if isinstance(image, int) else len(image)
            parts.append(values[start : start + length])
            start += length
        return parts

    def _function(self, diagram: Diagram) -> multiplicative.Function:
        def apply(
            image: multiplicative.Function, parts: list[tuple[object, ...]]
        ) -> tuple[object, ...]:
            result = image(*(x for part in parts for x in part))
            return (result,) if len(image.cod) == 1 else tuplify(result)

        def inside(*arguments: object) -> object:
            parts = run(self._by_wire(arguments, word), apply)
            return untuplify(tuple(x for part in parts for x in part))

        run, word = self._run(diagram), _colours(diagram.sources)
        return self._arrow(inside, self._type(diagram.sources), self._type(diagram.targets))

    def _direct_sum(self, diagram: Diagram) -> matrix.Matrix:
        """Each wire holds its rows of the transposed matrix so far."""

        def apply(image: matrix.Matrix, parts: list[np.ndarray]) -> np.ndarray:
            return image.array.T @ np.concatenate([start[:0], *parts])

        dom, cod = self._type(diagram.sources), self._type(diagram.targets)
        reserve(32 * dom * (dom + cod), "This matrix")
        start = np.identity(dom, self._arrow.dtype or int)
        word = _colours(diagram.sources)
        parts = self._run(diagram)(self._by_wire(start, word), apply)
        return self._arrow(np.concatenate([start[:0], *parts]).T, dom, cod)

    def _layer_by_layer(self, diagram: Diagram) -> cat.Arrow:
        core, arrow = NormalForm(diagram).core, self._arrow
        scan = list(core.sources)
        layers = [arrow.id(self._type(core.sources))]
        for box, at in zip(core.boxes, core.offsets, strict=True):
            if isinstance(box, Swap):
                image = arrow.swap(*(self._type((x,)) for x in box.sources))
            else:
                image = self._images(box.generator)
            left, right = (self._type(tuple(x)) for x in (scan[:at], scan[at + box.n_in :]))
            layers.append(arrow.id(left) @ image @ arrow.id(right))
            scan[at : at + box.n_in] = box.targets
        while len(layers) > 1:  # In pairs, since DisCoPy's composition takes linear time.
            layers = [
                reduce(lambda f, g: f >> g, layers[i : i + 2]) for i in range(0, len(layers), 2)
            ]
        return layers[0]


def _colours(registers: Registers) -> list[int]:
    return [wire.word[0][0][0] for wire in single_wires(registers)]


class _Dimensions(dict[int, int]):
    """The dimension of each colour; the functor need not know the colours that go unused."""

    def __init__(self, images: Images) -> None:
        self._images = images

    def __missing__(self, colour: int) -> int:
        image = self._images.ty([colour])
        self[colour] = math.prod(
            (image.to_dim() if isinstance(image, channel.CQ) else image).inside
        )
        return self[colour]
