"""Reading the table of a file, row by row. A row is a tag and fields, and refers only backward."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Mapping
from types import UnionType
from typing import Any, overload

import sympy

from scalable_props.algebra.literals import Parameter
from scalable_props.algebra.sizes import Size, as_size, at_most, tidy
from scalable_props.errors import BadInput, ScalableError
from scalable_props.files import bounds
from scalable_props.files.fields import T, typed
from scalable_props.limits import reserve
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule
from scalable_props.syntax.theory import Theory

_FLAT = frozenset({"box", "then", "tensor", "dagger", "proof"})
"""Rows that are walked without recursion, and so add nothing to the nesting."""


class Reader:
    """The values of the rows so far. ``kinds`` maps each tag to ``read(reader, *fields)``."""

    def __init__(self, theory: Theory, kinds: Mapping[str, Callable[..., object]]) -> None:
        self.theory, self._kinds = theory, kinds
        self.values: list[Parameter] = []
        self.measures: dict[int, Any] = {}
        """What the readers of expressions and of terms have worked out about each, by row."""
        self.weight = 0
        """The parts of the row being read: its own, and those of the values it has taken."""
        self._weights: list[int] = []
        self._depths: list[int] = []
        self._depth = self._work = self._unpacked = 0

    def read(self, row: object) -> object:
        """Build and check the value of one more row."""
        bounds.within(len(self.values) + 1, bounds.ROWS, "rows")
        if type(row) is not list or not row or type(row[0]) is not str:
            raise BadInput(f"A row is a list that starts with a tag, not {reprlib.repr(row)}.")
        if row[0] not in self._kinds:
            raise BadInput(f"There is no kind of row called {reprlib.repr(row[0])}.")
        self.weight, self._depth = 1, 0
        try:
            value = self._kinds[row[0]](self, *row[1:])
        except (ScalableError, MemoryError):
            raise
        except Exception as error:  # Constructors, ours or a user's, refuse in their own ways.
            cause = f"{type(error).__name__}: {str(error)[:200]}"
            raise BadInput(f"It is not a well-formed {row[0]} ({cause}).") from error
        self._depths.append(self._depth + (row[0] not in _FLAT))
        bounds.within(self._depths[-1], bounds.NESTING, "levels of nesting")
        self._weights.append(self.weight)
        self.values.append(value)
        return value

    def forget(self) -> None:
        """Take back the last row."""
        del self.values[-1], self._weights[-1], self._depths[-1]
        self.measures.pop(len(self.values), None)

    @overload
    def get(self, reference: object, cls: type[T], what: str) -> T: ...

    @overload
    def get(self, reference: object, cls: UnionType, what: str) -> Parameter: ...

    def get(self, reference: object, cls: type | UnionType, what: str) -> Parameter:
        """The value of an earlier row, which must be of this class."""
        if type(reference) is not int or not 0 <= reference < len(self.values):
            raise BadInput(f"{reprlib.repr(reference)} is not the number of an earlier row.")
        if not isinstance(value := self.values[reference], cls):
            raise BadInput(f"It needs {what}, and row {reference} is not one.")
        if self._depths[reference] > self._depth:
            self._depth = self._depths[reference]
        return value

    def value(self, reference: object, cls: type | UnionType = object, what: str = "") -> Parameter:
        """An earlier row as a parameter, whose parts are paid for since they will be walked."""
        if isinstance(value := self.get(reference, cls, what), Rule | Proof):
            raise BadInput(f"Row {reference} is a rule or a proof, which cannot be a parameter.")
        self.weigh(self._weights[typed(reference, int)])
        return value

    def size(self, reference: object) -> Size:
        """An earlier row as a size."""
        return as_size(self.value(reference, int | sympy.Expr, "a size"))

    def position(self, reference: object) -> Size:
        """An earlier row as an integer that is never negative."""
        value = self.value(reference, int | sympy.Expr, "a position")
        is_whole = type(value) is int or getattr(value, "is_integer", False)
        if not (is_whole and at_most(0, value)):
            raise BadInput(f"Row {reference} is not an integer from zero up.")
        return tidy(value)

    def weigh(self, parts: int) -> None:
        """Count more parts towards the row being read."""
        self.weight += parts
        self.spend(16 * parts)

    def spend(self, work: int) -> None:
        """Account for work before doing it."""
        self._work += work
        bounds.within(self._work, bounds.WORK, "units of work for one file")

    def allocate(self, n_bytes: int) -> None:
        """Account for a matrix or an array before unpacking it."""
        self._unpacked += n_bytes
        bounds.within(self._unpacked, bounds.UNPACKED_BYTES, "bytes of matrices and arrays")
        reserve(self._unpacked + 2 * n_bytes, "Unpacking the file's matrices")
        self.weigh(n_bytes // 1024)
