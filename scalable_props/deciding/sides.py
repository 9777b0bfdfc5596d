"""One side of an equation, in each form that some method wants. A form is made when first needed.

A *point* names an entry of its matrix. It is one more than twice the number whose digits are the
values of the single inputs and then outputs, the first wire lowest. So where wires hold bits, it
has bit 0 set, and then a bit for each wire.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import islice
from math import prod
from typing import TYPE_CHECKING, NamedTuple, Self, TypeAlias, cast

import numpy as np
import sympy

from scalable_props.algebra.matrices.formulas import Formula
from scalable_props.algebra.matrices.semirings import Grid
from scalable_props.algebra.numbers.values import TOLERANCE, Value
from scalable_props.algebra.polynomials import Polynomials, room
from scalable_props.algebra.sizes import concrete
from scalable_props.caching import cached_property
from scalable_props.deciding import entries
from scalable_props.deciding.verdicts import short
from scalable_props.errors import BadInput, TooLarge, Undecided, Undetermined
from scalable_props.limits import tick
from scalable_props.semantics.columns import Columns
from scalable_props.semantics.generators import Tensors
from scalable_props.semantics.linear import Linear, linear_form
from scalable_props.semantics.sums.labels import Labels
from scalable_props.semantics.sums.moments import Moments
from scalable_props.semantics.sums.reading import Steps
from scalable_props.semantics.sums.summation import Sum
from scalable_props.syntax.bialgebra import matrices_of
from scalable_props.syntax.boxes import Big, Junction, Macro
from scalable_props.syntax.definitions import RECURSIVE, Definition, Recursive
from scalable_props.syntax.diagram import Box, Diagram
from scalable_props.syntax.registers import Registers
from scalable_props.syntax.theory import theory_of

if TYPE_CHECKING:
    from scalable_props.scalable import Scalable

Reader: TypeAlias = "Callable[[int], Value]"
"""A way to work out the entry of one side at a point. Its error allows for every float."""

_SCALES = 64
"""How many of the entries of a matrix are looked at for floats."""

A_FLOAT = sympy.Float(0.1)
"""What stands for all the plain floats among the parameters of a side."""


class Census(NamedTuple):
    """What the cost of a method is estimated from.

    ``wires`` counts the boxes once for each wire of their registers, and ``ones`` counts the
    entries of the matrices that may not be zero.
    """

    boxes: int
    wires: int
    ones: int


class Side:
    """A diagram that is being compared. What needs concrete sizes raises `Undetermined`."""

    def __init__(self, diagram: Diagram, labels: Labels | None = None) -> None:
        self.diagram, self.too_large, self.labels = diagram, "", labels or Labels()
        self.interpretation = cast("Scalable", diagram.theory).interpretation
        try:
            self.diagram = self._unrolled()
        except TooLarge as error:
            self.too_large = str(error)

    def _unrolled(self) -> Diagram:
        """Recursive boxes are slow to expand, so that is done once for all the methods."""
        if self.recursions:
            with suppress(Undetermined):
                return self.diagram.unfold(keep=theory_of(self.diagram).macros.keys() - {RECURSIVE})
        return self.diagram

    @property
    def recursions(self) -> set[Definition]:
        """The definitions of the recursive boxes that are not unfolded."""
        return {x.box.definition for x in self.diagram.net.nodes if x.box.kind == RECURSIVE}

    @cached_property
    def n_in(self) -> int:
        """The number of single inputs."""
        return width(self.diagram.sources)

    @cached_property
    def n_out(self) -> int:
        """The number of single outputs."""
        return width(self.diagram.targets)

    @cached_property
    def tensors(self) -> Tensors:
        """The tensors of the generators of its calculus."""
        return Tensors(self.diagram.theory)

    @cached_property
    def dims(self) -> Sequence[int]:
        """How many values a wire of each colour has. It is empty if there are no matrices."""
        return self.tensors.dims if self.interpretation else ()

    @cached_property
    def is_binary(self) -> bool:
        """Whether every wire of its calculus holds a bit."""
        return set(self.dims) == {2}

    @cached_property
    def shape(self) -> list[int]:
        """How many values each single input has, and then each single output."""
        return [dim for side in self.tensors.interpretation.shapes(self.diagram) for dim in side]

    @cached_property
    def boxes(self) -> list[tuple[Box, int]]:
        """The diagram's boxes, each with how often it occurs."""
        boxes = [node.box for node in self.diagram.net.nodes]
        counts = Counter(map(id, boxes))
        return [(box, counts[key]) for key, box in {id(box): box for box in boxes}.items()]

    @cached_property
    def census(self) -> Census:
        """How large the diagram is. A box that has to be expanded counts as a few for each wire."""
        if self.too_large:
            raise Undetermined(f"A recursive box cannot be unfolded. {self.too_large}")
        wires = ones = 0
        for box, count in self.boxes:
            if isinstance(box, Big):
                wires += count * (concrete(box.size, "Comparing") if box.n_in + box.n_out else 1)
            elif not isinstance(box, Junction):
                wires += 4 * count * width(box.sources + box.targets)
                is_dense = isinstance(box.data, Grid)
                ones += count * (
                    prod(box.data.shape) if is_dense else getattr(box.data, "weight", 0)
                )
        return Census(len(self.diagram.net.nodes), wires, ones)

    @cached_property
    def bigs(self) -> set[Big]:
        """The diagram's big generators, with those that its macros are made of."""
        seen = set[Box]()
        todo = list(_folded_parts(self.diagram)) if self.too_large else [self.diagram]
        while todo:
            tick()
            new = {node.box for node in todo.pop().net.nodes} - seen
            seen |= new
            for box in (x for x in new if isinstance(x, Macro)):
                with suppress(Undetermined):
                    todo += self._parts_of(box)
        return {x for x in seen if isinstance(x, Big)}

    def _parts_of(self, box: Macro) -> Iterable[Diagram]:
        """Diagrams that hold the generators of a macro. A matrix is not expanded for that."""
        if not (matrices := matrices_of(box)):
            is_power = isinstance(box, Recursive) and box.is_power
            return [box.definition.base if is_power else box.expand()]
        if self.interpretation is None or isinstance(box.data, Formula):
            return []
        nodes = [make(k) for make in (matrices.copy, matrices.add) for k in range(4)]
        scales = set().union(*box.data.rows) if isinstance(box.data, Grid) else set()
        return nodes + [matrices.scale(x) for x in islice(scales - {0, 1}, _SCALES)]

    def numbers(self) -> Iterator[object]:
        """The parameters of the diagram's generators, and the entries of their tensors."""
        for box in self.bigs:
            yield from (data for data, _ in box.data)
        generators = {x for box in self.bigs for x, _ in box.runs} if self.interpretation else ()
        for generator in generators:
            with suppress(Undetermined, Undecided):
                tensor = self.tensors(generator)
                yield tensor.scalar
                yield from (x for array, _ in tensor.factors for x in set(np.ravel(array).tolist()))

    @cached_property
    def parameters(self) -> set[sympy.Expr]:
        """The side's `numbers` that are not fractions. `A_FLOAT` stands for all plain floats."""
        found = set[sympy.Expr]()
        for x in self.numbers():
            if isinstance(x, sympy.Expr) and not x.is_Rational:
                found.add(x)
            elif isinstance(x, float | complex | np.inexact) and self.interpretation:
                found.add(A_FLOAT)
        return found

    @cached_property
    def has_floats(self) -> bool:
        """Whether a float is among its `numbers`."""
        return any(x.has(sympy.Float) for x in self.parameters)

    @cached_property
    def has_residue(self) -> bool:
        """Whether a float among its `numbers` may be a zero that rounding has left something of."""
        floats = (
            x for x in self.numbers() if isinstance(x, float | complex | np.inexact | sympy.Float)
        )
        return self.has_floats and any(0 < abs(complex(x)) < TOLERANCE for x in floats)

    def is_delicate(self) -> bool:
        """Whether the side's exact numbers may hold a difference that floats would lose.

        Nothing is known of a user's numbers, so that is always taken to be so.
        """
        return True

    def point(self, inputs: int, outputs: int) -> int:
        """The point of two basis states of bits."""
        return (outputs << self.n_in | inputs) << 1 | 1

    def states(self, point: int) -> tuple[int, int]:
        """The basis states of the inputs and of the outputs that a point names."""
        return point >> 1 & (1 << self.n_in) - 1, point >> self.n_in + 1

    def digits(self, point: int) -> list[int]:
        """The value of each single input, and then of each single output, at a point."""
        if self.is_binary:
            return _bits(point >> 1, self.n_in + self.n_out)
        return _digits(point >> 1, self.shape)

    def point_of(self, digits: Sequence[int]) -> int:
        """The point at which the single inputs, and then the outputs, have these values."""
        if self.is_binary:
            return int("".join(map(str, digits[::-1])) + "1", 2)
        return _number(digits, self.shape) << 1 | 1

    def point_at(self, index: int) -> int:
        """The point at a position in the flattened matrix that `entries` gives."""
        return self.point_of(_digits(index, self.shape[::-1])[::-1])

    def index(self, point: int) -> int:
        """The position of a point's entry in the flattened matrix: the inverse of `point_at`."""
        return _number(self.digits(point)[::-1], self.shape[::-1])

    def text(self, point: int) -> tuple[str, str]:
        """The digits of the inputs and of the outputs, with commas if a digit may pass 9."""
        digits, joint = list(map(str, self.digits(point))), "," * (max(self.dims) > 10)
        return joint.join(digits[: self.n_in]), joint.join(digits[self.n_in :])

    def read(self, inputs: str | Iterable[int], outputs: str | Iterable[int]) -> int:
        """The point of two basis states, as `text` or a user gives them."""
        digits: list[int] = []
        for name, given, count in ("inputs", inputs, self.n_in), ("outputs", outputs, self.n_out):
            if isinstance(given, str):
                listed: list[object] = [
                    *(given.split(",") if given and max(self.dims) > 10 else given)
                ]
            else:
                listed = np.ravel(np.array(given)).tolist()
            known = {y: x for x in range(max(self.dims)) for y in (x, str(x))}
            if len(listed) != count or not known.keys() >= set(listed):
                units = "bits" if self.is_binary else "digits"
                raise BadInput(f"The {name} must be {count} {units}, not {short(str(given))}.")
            digits += [known[x] for x in listed]  # type: ignore[index]
        if not self.is_binary and any(x >= n for x, n in zip(digits, self.shape, strict=True)):
            raise BadInput("A digit is past the values of its wire.")
        return self.point_of(digits)

    def entries(self, exact: bool, as_written: bool = False) -> entries.Entries:
        """The whole matrix, by contraction. With ``as_written``, no float is taken to be exact."""
        return entries.contracted([self.diagram], exact)

    @cached_property
    def steps(self) -> Steps:
        """The diagram as the `Steps` that build its path sum."""
        legs = max((x.box.n_in + x.box.n_out for x in self.diagram.net.nodes), default=0)
        with room(legs):
            return Steps(self.diagram, self.tensors, self.labels)

    @contextmanager
    def pinned(self, inputs: int) -> Iterator[Sum]:
        """The diagram's path sum from one basis state, with the outputs still open."""
        with room(len(self.steps.steps)):
            total = Sum(Moments(Polynomials()), self.labels, blur=TOLERANCE)
            self.steps.run(total, _bits(inputs, self.n_in))
            yield total

    @cached_property
    def linear(self) -> Linear:
        """The diagram as a scalar on a subspace. Raises `Undecided` unless it is linear."""
        return linear_form(self.diagram, self.tensors)

    @cached_property
    def column(self) -> Callable[[tuple[int, ...]], dict[tuple[int, ...], Value]]:
        """The entries that are not zero, by their outputs, as a function of the inputs."""
        return lru_cache(4)(Columns(self.diagram, self.tensors))

    def by_path_sum(self, point: int) -> Value:
        """The entry at a point, by summing over the paths between its two basis states."""
        inputs, outputs = self.states(point)
        with self.pinned(inputs) as total:
            self.steps.finish(total, _bits(outputs, self.n_out))
            total.sum_all()
            return total.at(0)

    def by_rows(self, point: int) -> Value:
        """The entry at a point, from its `linear` form."""
        return self.linear.at(self.digits(point))

    def by_column(self, point: int) -> Value:
        """The entry at a point, from the `column` of its inputs."""
        digits = tuple(self.digits(point))
        return self.column(digits[: self.n_in]).get(digits[self.n_in :], Value(0, sympy.S.Zero))

    def as_written(self, point: int) -> Value:
        """The entry at a point, by contraction, in which no float is taken to be exact."""
        return self.entries(exact=not self.has_floats)[self.index(point)]

    def readers(self, pair: Sequence[Self]) -> list[Reader]:
        """The ways to work out an entry, those first that should be quick and exact for a pair."""
        general: list[Reader] = [self.by_rows, self.by_column, self.as_written]
        return [self.by_path_sum, *general] if self.is_binary else general


def width(registers: Registers) -> int:
    """The number of single wires."""
    return concrete(sum(register.size for register in registers), "Reducing a diagram")


def _folded_parts(diagram: Diagram) -> Iterator[Diagram]:
    """The boxes of a diagram, with those of the base and the step in place of a recursive one."""
    for box in {node.box for node in diagram.net.nodes}:
        if box.kind == RECURSIVE:
            yield from _folded_parts(box.definition.base)
            yield from _folded_parts(box.definition.step)
        else:
            yield box


def _digits(number: int, bases: Sequence[int]) -> list[int]:
    """The digits of a number, the lowest first, each in its own base."""
    digits = []
    for base in bases:
        number, digit = divmod(number, base)
        digits.append(digit)
    return digits


def _number(digits: Sequence[int], bases: Sequence[int]) -> int:
    number = 0
    for digit, base in zip(digits[::-1], bases[::-1], strict=True):
        number = number * base + digit
    return number


def _bits(state: int, count: int) -> list[int]:
    return [int(bit) for bit in f"{state | 1 << count:b}"[:0:-1]]
