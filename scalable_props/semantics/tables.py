"""The tensor of each generator, from a user's table: checked, copied and completed."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from numbers import Number
from operator import mul
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
import sympy
from discopy import monoidal, pivotal

from scalable_props.errors import BadInput
from scalable_props.semantics.derived import origins_of, tells_apart
from scalable_props.syntax import base
from scalable_props.syntax.prop import Prop

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Factored:
    """The tensor of a generator as a small network, so that many legs need no large array.

    ``legs`` names the index of each input and then each output; legs with one name carry one
    value. ``factors`` holds pairs of an array and its indices. Indices that are not legs are
    summed over. A spider with a phase is:

    >>> spider = Factored(legs="xxx", factors=[([1, sympy.I], "x")])
    """

    legs: Sequence[Hashable]
    factors: Sequence[tuple[ArrayLike, Sequence[Hashable]]] = ()
    scalar: sympy.Expr = 1


Lookup: TypeAlias = "Callable[[monoidal.Box], Factored | ArrayLike | sympy.Expr]"


@dataclass(frozen=True)
class Table:
    """The tensors of the boxes of a PROP whose colours have the dimensions ``dims``."""

    prop: Prop
    dims: Sequence[int]
    lookup: Lookup

    def __call__(self, box: monoidal.Box) -> Factored:
        """The user's answer, or what the box must be if the user has none of its own."""
        if (kind := base.structure_kind(box)) and box.data is None:
            if not tells_apart(self._contents, box):
                return self._structure(box, kind)
        for origin in origins_of(self.prop, box):
            if not tells_apart(self._contents, box, origin.box):
                return self._turned(origin.box) if origin.is_turned else self._adjoint(origin.box)
        return self._given(box)

    def _shape(self, ty: monoidal.Ty) -> list[int]:
        return [self.dims[colour] for colour in self.prop.word(ty)]

    def _given(self, box: monoidal.Box) -> Factored:
        try:
            given = self.lookup(box)
        except KeyError as error:
            raise BadInput(f"The interpretation has no value for {box}.") from error
        ins, outs = self._shape(box.dom), self._shape(box.cod)
        try:
            if isinstance(given, Factored):
                return _checked(given, ins + outs)
            return _dense(_entries(given), ins, outs)
        except (TypeError, ValueError) as error:
            raise BadInput(f"The tensor of {box} is unfit: {error}.") from error

    def _contents(self, box: monoidal.Box) -> object:
        tensor = self._given(box)
        return tensor.legs, tensor.factors, tensor.scalar

    def _structure(self, box: monoidal.Box, kind: str) -> Factored:
        """All the legs carry one value."""
        if kind == "Merge" or isinstance(box, pivotal.Cap):
            return self._adjoint(box.dagger())
        n_legs = len(box.dom) + len(box.cod)
        return Factored("x" * n_legs) if n_legs else Factored((), (), self._shape(box.typ)[0])

    def _adjoint(self, box: monoidal.Box) -> Factored:
        tensor, n_in = self(box), len(box.dom)
        conjugate = np.frompyfunc(lambda x: x.conjugate(), 1, 1)
        factors = [(conjugate(np.asarray(array)), names) for array, names in tensor.factors]
        legs = (*tensor.legs[n_in:], *tensor.legs[:n_in])
        return Factored(legs, factors, tensor.scalar.conjugate())

    def _turned(self, box: monoidal.Box) -> Factored:
        """A cap on each input and a cup on each output, which leaves the legs in reverse."""
        tensor, category = self(box), self.prop.category
        bends = [(category.caps(x.r, x), 1) for x in box.dom]
        bends += [(category.cups(x, x.r), 0) for x in box.cod]
        legs, factors, scalar = [], list(tensor.factors), tensor.scalar
        for leg, (bend, inner) in zip(tensor.legs, bends, strict=True):
            is_box = len(bend) == 1 and base.structure_kind(bend.boxes[0])
            part = self(bend.boxes[0]) if is_box else Factored("xx")
            used = {*part.legs, *(x for _, names in part.factors for x in names)}
            new = {x: leg if x == part.legs[inner] else object() for x in used}
            legs.append(new[part.legs[1 - inner]])
            factors += [(array, [new[x] for x in names]) for array, names in part.factors]
            scalar *= part.scalar
        return Factored(legs[::-1], factors, scalar)


def _entries(given: object) -> np.ndarray:
    """A private copy, since a table may fill one buffer again and again."""
    array = np.array(given, object)
    for cls in set(map(type, array.flat)):
        if not issubclass(cls, Number | sympy.Expr | np.bool_):
            raise TypeError(f"it holds a {cls.__name__} where a number should be")
    return array


def _dense(array: np.ndarray, ins: list[int], outs: list[int]) -> Factored:
    """An axis may stand for several legs in a row, but not in another order."""
    shape, sides = ins + outs, (math.prod(ins), math.prod(outs))
    is_grouped = {*accumulate(array.shape, mul)} <= {1, *accumulate(shape, mul)}
    is_backward = array.shape == sides[::-1] != sides and 1 not in sides
    if array.size != math.prod(shape) or is_backward or not is_grouped:
        raise ValueError(
            f"its shape is {array.shape}, but its inputs and then its outputs make {tuple(shape)}"
        )
    legs = tuple(range(len(shape)))
    return (
        Factored(legs, [(array.reshape(shape), legs)]) if legs else Factored((), (), array.item())
    )


def _checked(given: Factored, shape: list[int]) -> Factored:
    legs, factors = tuple(given.legs), [(_entries(x), tuple(y)) for x, y in given.factors]
    if len(legs) != len(shape):
        raise ValueError(f"it has the wrong number of legs, {len(legs)} for {len(shape)}")
    sizes: dict[Hashable, int] = {}
    for names, dims in [(legs, tuple(shape)), *((names, x.shape) for x, names in factors)]:
        if len(names) != len(dims):
            raise ValueError(f"a factor of shape {dims} has {len(names)} indices")
        for name, dim in zip(names, dims, strict=True):
            if sizes.setdefault(name, dim) != dim:
                raise ValueError(f"the index {name!r} has both {sizes[name]} and {dim} values")
    return Factored(legs, factors, _entries(given.scalar).item())
