"""The tensor of each generator, from a user's table: checked, copied and completed."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from numbers import Number
from operator import mul
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import sympy
from discopy import monoidal, pivotal

from scalable_props.caching import cached_property
from scalable_props.errors import BadInput
from scalable_props.semantics.derived import (
    answer,
    knows_daggers,
    lists_structure,
    origins_of,
    tells_apart,
)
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
            if answer(self._contents, box) is None:
                return self._structure(box, kind)
            if not (lists_structure(self.prop, box) or tells_apart(self._contents, box)):
                self._check_standard(box, kind)
        for origin in origins_of(self.prop, box):
            if tells_apart(self._contents, box, origin.box):
                continue
            if origin.is_turned:
                return self._turned(origin.box)
            if not self._knows_daggers or answer(self._contents, box) is None:
                return self._adjoint(origin.box)
        return self._given(box)

    @cached_property
    def _knows_daggers(self) -> bool:
        return knows_daggers(self.prop, self._contents)

    def _check_standard(self, box: monoidal.Box, kind: str) -> None:
        """Refuse an answer that may not be meant for this box, unless it makes no difference."""
        if not _are_alike(
            self._given(box), self._structure(box, kind), self._shape(box.dom @ box.cod)
        ):
            raise BadInput(
                f"The interpretation gives {box} the tensor that it gives an unknown box, which is "
                "not the standard one. If that is meant, list the box or its class in the PROP. "
                "If not, raise KeyError for boxes that the table does not know."
            )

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


def _are_alike(first: Factored, second: Factored, shape: list[int]) -> bool:
    """Whether two tensors of numbers agree on some random vectors, one for each leg."""
    rng = np.random.default_rng(0)
    vectors = [np.exp(2j * np.pi * rng.random(n)) for n in shape]

    def value(tensor: Factored) -> complex:
        ends: dict[Hashable, np.ndarray] = {}
        for leg, vector in zip(tensor.legs, vectors, strict=True):
            ends[leg] = ends.get(leg, 1) * vector
        parts = [*tensor.factors, *((vector, [leg]) for leg, vector in ends.items())]
        numbers: dict[Hashable, int] = {}
        operands: list[Any] = [complex(tensor.scalar), []]
        for array, names in parts:
            indices = [numbers.setdefault(x, len(numbers)) for x in names]
            operands += np.asarray(array, complex), indices
        return complex(np.einsum(*operands, [], optimize="greedy"))

    try:
        return cmath.isclose(value(first), value(second), rel_tol=1e-12, abs_tol=1e-12)
    except (TypeError, ValueError, IndexError):  # Symbols, or more indices than numpy takes.
        return False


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
