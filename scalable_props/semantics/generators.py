"""The tensors of generators, as the methods that compare diagrams read them."""

from __future__ import annotations

import math
from collections.abc import Hashable
from functools import cache
from typing import NamedTuple

import numpy as np
import sympy

from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.algebra.numbers.exact import Exact
from scalable_props.algebra.numbers.values import Value
from scalable_props.algebra.sizes import symbols_of
from scalable_props.errors import Undecided, Undetermined
from scalable_props.limits import reserve
from scalable_props.semantics.contraction import Network, item_bytes
from scalable_props.semantics.tensors import Factored, Interpretation
from scalable_props.syntax.diagram import Owner
from scalable_props.syntax.generators import Generator


class Support(NamedTuple):
    """Where the tensor of a generator is not zero.

    Each row of ``places`` has a value for each leg. The entry there is ``scalar`` times the one
    that ``entries`` has for that row.
    """

    places: np.ndarray
    entries: list[Exact]
    scalar: Value


class Tensors:
    """The tensor of each generator of a calculus. Each is asked for once."""

    def __init__(self, theory: Owner) -> None:
        interpretation = getattr(theory, "interpretation", None)
        if not isinstance(interpretation, Interpretation):
            raise Undecided("The calculus has no matrices.")
        self.interpretation, self._table = interpretation, interpretation.table(theory.prop)
        self.dims, self.support = self._table.dims, cache(self._support)
        self._known: dict[Generator, Factored] = {}

    def __call__(self, generator: Generator) -> Factored:
        """The tensor. An array of floats that are all whole is taken to hold integers."""
        if generator not in self._known:
            if entries := entries_of(generator.data):
                column = entries[0].column
                raise Undetermined(f"This needs the entries of the vector {column}. Use subs.")
            try:
                given = self._table(generator.box)
            except Exception as error:  # A table may fail in any way on a symbol.
                if not symbols_of(generator.data):
                    raise
                raise Undecided(f"The tensor of {generator.box} needs numbers.") from error
            factors = [(_whole(np.asarray(array, object)), names) for array, names in given.factors]
            scalar = (
                given.scalar
                if generator.data is not None
                else _whole(np.array(given.scalar, object)).item()
            )
            self._known[generator] = Factored(given.legs, factors, scalar)
        return self._known[generator]

    def _support(self, generator: Generator) -> Support:
        tensor = self(generator)
        colours = generator.dom + generator.cod
        dims: dict[Hashable, int] = {
            name: self.dims[x] for name, x in zip(tensor.legs, colours, strict=True)
        }
        names = list(dims)
        reserve(item_bytes(object) * math.prod(dims.values()), f"The tensor of {generator.box}")
        factors = [
            (np.asarray(np.frompyfunc(_exact, 1, 1)(x), object), y) for x, y in tensor.factors
        ]
        dims |= {x: n for array, axes in factors for x, n in zip(axes, array.shape, strict=True)}
        array = Network(factors, names, dims).contract(object).reshape([dims[x] for x in names])
        used = [i for i in np.flatnonzero(array.astype(bool)) if not is_zero(array.flat[i])]
        places = np.indices(array.shape).reshape(len(names), array.size).T[used]
        entries = [Exact.of(array.flat[i]) for i in used]
        columns = [names.index(x) for x in tensor.legs]
        return Support(places[:, columns], entries, Value.of(sympy.sympify(tensor.scalar)))


def is_zero(number: Exact | int) -> bool:
    """Whether an exact entry is zero. Raises `Undecided` if that cannot be told."""
    verdict = not number if isinstance(number, int) else Exact.of(number).is_zero()
    if verdict is None:
        raise Undecided("Cannot tell whether an entry is zero.")
    return verdict


def _exact(number: sympy.Expr | complex) -> Exact | int:
    if isinstance(number, int):
        return number
    if (number := sympy.sympify(number)).has(sympy.Float):
        raise Undecided("A tensor holds floats.")
    return Exact.of(number)


def _whole(array: np.ndarray) -> np.ndarray:
    entries = array.ravel().tolist()
    plain = [complex(x) for x in entries if isinstance(x, bool | float | complex | np.generic)]
    if not plain or any(x.real % 1 or x.imag % 1 or not abs(x) < 2**53 for x in plain):
        return array

    def whole(x: object) -> object:
        if not isinstance(x, bool | float | complex | np.generic):
            return x
        number = complex(x)
        return int(number.real) + (sympy.I * int(number.imag) if number.imag else 0)

    return np.array(list(map(whole, entries)), object).reshape(array.shape)
