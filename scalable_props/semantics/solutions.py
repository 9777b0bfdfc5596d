"""The linear relation of a diagram, by Gaussian elimination a register at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, pairwise

import numpy as np

from scalable_props.algebra.matrices.fields import Field
from scalable_props.limits import reserve, tick
from scalable_props.syntax.boxes import Divider, Junction
from scalable_props.syntax.diagram import Box, Diagram

Effect = tuple[list[np.ndarray], list[np.ndarray]]
"""The outputs of a box, and what it requires to be zero."""


class Solutions:
    """The values that the open wires can take together, as functions of some free parameters.

    A wire holds a matrix with a row for each parameter and a column for each of its single wires.
    Rows for parameters that came after it are zero, and left out. ``hidden`` counts the parameters
    that were dropped, since no wire shows them.
    """

    def __init__(self, field: Field) -> None:
        self.field, self.count, self.width, self.hidden = field, 0, 0, 0
        self.held: dict[int, np.ndarray] = {}
        self._zeros, self._n_zeros = list[np.ndarray](), 0

    def hold(self, names: Iterable[int], values: Iterable[np.ndarray]) -> None:
        """Open some wires."""
        for name, value in zip(names, values, strict=True):
            self.held[name], self.width = value, self.width + value.shape[1]

    def take(self, names: Iterable[int]) -> list[np.ndarray]:
        """Close some wires, and return what they held."""
        values = [self.held.pop(name) for name in names]
        self.width -= sum(value.shape[1] for value in values)
        return values

    def reserve(self, height: int, width: int) -> None:
        """Make sure of room for more parameters and more wires."""
        entries = (self.count + height) * (self.width + self._n_zeros + width)
        reserve(self.field.item_bytes * entries, "This linear relation")

    def fresh(self, size: int) -> np.ndarray:
        """A register that may take any value."""
        self.reserve(size, size)
        value = self.field.zeros(self.count + size, size)
        value[self.count + np.arange(size), np.arange(size)] = 1
        self.count += size
        return value

    def padded(self, value: np.ndarray) -> np.ndarray:
        """What a wire holds, with a row for every parameter."""
        missing = self.field.zeros(self.count - len(value), value.shape[1])
        return np.concatenate([value, missing]) if len(missing) else value

    def joined(self, values: Sequence[np.ndarray]) -> np.ndarray:
        """Several registers as one."""
        return np.concatenate([self.field.zeros(self.count, 0), *map(self.padded, values)], 1)

    def difference(self, plus: Sequence[np.ndarray], minus: Sequence[np.ndarray]) -> np.ndarray:
        """The sum of some registers of one size, less that of others."""
        total = self.field.zeros(self.count, [*plus, *minus][0].shape[1])
        for i, value in enumerate([*plus, *minus]):
            part = total[: len(value)]
            total[: len(value)] = self.field.reduce(part + value if i < len(plus) else part - value)
        return total

    def through(
        self,
        apply: Callable[[np.ndarray], np.ndarray],
        given: np.ndarray,
        size: int,
        is_backward: bool,
    ) -> Effect:
        """The effect of a linear function, or of its converse, whose output has this ``size``."""
        if not is_backward:
            return [apply(given)], []
        output = self.fresh(size)
        return [output], [self.difference([apply(output)], [given])]

    def require_zero(self, values: Iterable[np.ndarray]) -> None:
        """Equations wait until they are many, since solving touches every open wire."""
        for value in values:
            self._zeros.append(value)
            self._n_zeros += value.shape[1]
        is_cluttered = self.count > 2 * self.width + 32
        if is_cluttered or 2 * self._n_zeros >= self.count:
            self.solve()
        if is_cluttered:  # Drop the parameters that no open wire shows any more.
            rows, _ = self.field.echelon(self.joined(list(self.held.values())))
            self.hidden += self.count - len(rows)
            self._replace(list(self.held), rows)

    def solve(self) -> None:
        """Solve for the newest parameters, so that older wires mostly stay as they are."""
        if not self._zeros:
            return
        rows, pivots = self.field.echelon(self.joined(self._zeros)[::-1].T)
        self._zeros, self._n_zeros = [], 0
        if len(pivots):
            bound = self.count - 1 - pivots
            free, oldest = np.setdiff1d(np.arange(self.count), bound), bound.min()
            names = [name for name, value in self.held.items() if len(value) > oldest]
            old = self.joined([self.held[name] for name in names])
            change = self.field.product(rows[:, self.count - 1 - free].T, old[bound])
            self._replace(names, self.field.reduce(old[free] - change))

    def _replace(self, names: Sequence[int], joined: np.ndarray) -> None:
        parts = _columns(joined, [self.held[name].shape[1] for name in names])
        self.held.update(zip(names, parts, strict=True))
        self.count = len(joined)


def _columns(array: np.ndarray, sizes: Iterable[int]) -> list[np.ndarray]:
    return [array[:, start:stop] for start, stop in pairwise(accumulate(sizes, initial=0))]


def solutions(
    field: Field, diagram: Diagram, effect: Callable[[Solutions, Box, list[np.ndarray]], Effect]
) -> tuple[int, np.ndarray, int]:
    """The number of inputs, rows that span the relation, and how many parameters were hidden.

    ``effect(state, box, inputs)`` is asked about each box but the dividers and gatherers.
    """
    net, state = diagram.net, Solutions(field)
    n_in = sum(register.size for register in diagram.sources)
    state.reserve(n_in, 2 * n_in + sum(register.size for register in diagram.targets))
    for wire, register in enumerate(diagram.sources):
        state.hold([wire, ~wire], [state.fresh(register.size)] * 2)
    for box, inputs, outputs in net.nodes:
        tick()
        state.reserve(0, sum(register.size for register in box.targets))
        given, zeros = state.take(inputs), list[np.ndarray]()
        if isinstance(box, Divider):
            values = _columns(given[0], [part.size for part in box.parts])
        elif isinstance(box, Junction):
            values = [state.joined(given)]
        else:
            values, zeros = effect(state, box, given)
        state.hold(outputs, values)
        state.require_zero(zeros)
    state.solve()
    ends = [*(~wire for wire in range(net.n_inputs)), *net.outputs]
    return n_in, state.joined(state.take(ends)), state.hidden


def outsider(
    field: Field, rows: np.ndarray, basis: np.ndarray, pivots: np.ndarray
) -> np.ndarray | None:
    """The first of some rows that a basis in reduced echelon form does not span, if any."""
    is_outside = np.asarray(rows) != np.asarray(field.product(rows[:, pivots], basis))
    found = np.flatnonzero(is_outside.any(axis=1))
    return rows[found[0]] if len(found) else None
