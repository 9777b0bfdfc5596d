"""Linear relations, and reading one off a diagram a register at a time."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

import numpy as np

from scalable_props import BadInput, Diagram, NumberLike, Undetermined, reserve
from scalable_props.calculi.ih.fields import Exported, Field


class Relation:
    """A subspace of ``k^n_in + k^n_out``, in canonical form. ``ih.relation(d)`` makes one.

    Relations hash, ``<=`` is inclusion, and ``(x, y) in relation`` tests a pair of vectors.

    >>> from sympy import QQ
    >>> from scalable_props.calculi.ih import IH
    >>> halve = IH(QQ).relation(IH(QQ).Scalar(2).dagger())
    >>> halve.basis, ([6], [3]) in halve
    (Matrix([[1, 1/2]]), True)
    """

    def __init__(self, field: Field, n_in: int, spanning: np.ndarray) -> None:
        self._field, self._n_in = field, n_in
        self._rows, self._pivots = field.echelon(spanning)

    @property
    def n_in(self) -> int:
        """The number of single input wires."""
        return self._n_in

    @property
    def n_out(self) -> int:
        """The number of single output wires."""
        return int(self._rows.shape[1]) - self.n_in

    @property
    def dimension(self) -> int:
        """The dimension of the subspace."""
        return len(self._rows)

    @property
    def basis(self) -> Exported:
        """The reduced echelon basis, in sympy or galois. Each row is an input, then an output."""
        return self._field.export(self._rows)

    @property
    def matrix(self) -> Exported:
        """The matrix ``A``, in sympy or galois, if the relation is the function ``x -> Ax``."""
        if self._pivots.tolist() != list(range(self.n_in)):
            is_total = self._pivots[: self.n_in].tolist() == list(range(self.n_in))
            reason = "an input has several outputs" if is_total else "an input has no output"
            raise BadInput(f"The relation is not a function: {reason}.")
        return self._field.export(self._rows[:, self.n_in :].T)

    def _spans(self, rows: np.ndarray) -> bool:
        field = self._field
        return _same(rows, field.product(rows[:, self._pivots], self._rows))

    def _type(self) -> tuple[object, ...]:
        return self._field, self.n_in, self.n_out

    def __contains__(self, pair: tuple[Iterable[NumberLike], Iterable[NumberLike]]) -> bool:
        try:
            x, y = map(list, pair)
        except (TypeError, ValueError):
            raise BadInput("A relation holds pairs (x, y) of vectors.") from None
        if (len(x), len(y)) != (self.n_in, self.n_out):
            raise BadInput(f"{self} holds no vectors of lengths {len(x)} and {len(y)}.")
        return self._spans(self._field.array([[self._field.element(entry) for entry in x + y]]))

    def __le__(self, other: Relation) -> bool:
        if not isinstance(other, Relation):
            return NotImplemented
        if self._type() != other._type():
            raise BadInput(f"{self} and {other} differ in type, so neither holds the other.")
        return other._spans(self._rows)

    def __eq__(self, other: object) -> bool:
        is_alike = isinstance(other, Relation) and self._type() == other._type()
        return is_alike and _same(self._rows, other._rows)  # type: ignore[attr-defined]

    def __hash__(self) -> int:
        return hash((self._type(), *self._pivots.tolist(), *self._rows[:, -1:].ravel().tolist()))

    def __repr__(self) -> str:
        ends = f"{self.n_in} -> {self.n_out}"
        return f"<Relation {ends} of dimension {self.dimension} over {self._field.name}>"


def _same(left: np.ndarray, right: np.ndarray) -> bool:
    return bool(np.array_equal(np.asarray(left), np.asarray(right)))


class _Solutions:
    """The values that the open wires can take together, as functions of some free parameters.

    A wire holds a matrix with a row for each parameter and a column for each of its single wires.
    Rows for parameters that came after it are zero, and left out.
    """

    def __init__(self, field: Field) -> None:
        self.field, self.count, self.width = field, 0, 0
        self.held: dict[int, np.ndarray] = {}
        self._zeros, self._n_zeros = list[np.ndarray](), 0

    def hold(self, names: Iterable[int], values: Iterable[np.ndarray]) -> None:
        for name, value in zip(names, values, strict=True):
            self.held[name], self.width = value, self.width + value.shape[1]

    def take(self, names: Iterable[int]) -> list[np.ndarray]:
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
        missing = self.field.zeros(self.count - len(value), value.shape[1])
        return np.concatenate([value, missing]) if len(missing) else value

    def joined(self, values: Sequence[np.ndarray]) -> np.ndarray:
        return np.concatenate([self.field.zeros(self.count, 0), *map(self.padded, values)], 1)

    def difference(self, plus: Sequence[np.ndarray], minus: Sequence[np.ndarray]) -> np.ndarray:
        total = self.field.zeros(self.count, [*plus, *minus][0].shape[1])
        for i, value in enumerate([*plus, *minus]):
            part = total[: len(value)]
            total[: len(value)] = self.field.reduce(part + value if i < len(plus) else part - value)
        return total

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


def relation(field: Field, diagram: Diagram) -> Relation:
    """The relation of a diagram whose only register-level generators are matrices."""
    if symbols := diagram.free_symbols:
        names = ", ".join(sorted(map(str, symbols)))
        raise Undetermined(f"A linear relation needs values for {names}. Use subs.")
    net, state = diagram.net, _Solutions(field)
    n_in = sum(register.size for register in diagram.sources)
    state.reserve(n_in, 2 * n_in + sum(register.size for register in diagram.targets))
    for wire, register in enumerate(diagram.sources):
        state.hold([wire, ~wire], [state.fresh(register.size)] * 2)
    for box, inputs, outputs in net.nodes:
        state.reserve(0, sum(register.size for register in box.targets))
        values, zeros = _through(state, box, state.take(inputs))
        state.hold(outputs, values)
        state.require_zero(zeros)
    state.solve()
    ends = [*(~wire for wire in range(net.n_inputs)), *net.outputs]
    return Relation(field, n_in, state.joined(state.take(ends)))


def _through(
    state: _Solutions, box: Diagram, given: list[np.ndarray]
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """The outputs of a box, and what it requires to be zero."""
    field = state.field
    if box.kind == "Divide":
        return _columns(given[0], [part.size for part in box.parts]), []
    if box.kind == "Gather":
        return [state.joined(given)], []
    if box.n_in + box.n_out == 0:
        return [], []
    if box.kind == "Black":
        first, *others = given or [state.fresh(box.size)]
        return [first] * box.n_out, [state.difference([first], [x]) for x in others]
    if box.kind == "White":
        free = [state.fresh(box.size) for _ in range(box.n_out - 1)]
        rest = state.difference(given, free) if given or free else field.zeros(0, box.size)
        return ([*free, rest], []) if box.n_out else ([], [rest])

    def applied(value: np.ndarray) -> np.ndarray:
        if box.kind == "Matrix":
            return field.product(value, field.array(np.asarray(box.data, field.dtype)).T)
        factors, counts = zip(*box.data, strict=True)
        return field.reduce(value * np.repeat(field.array(factors), counts))

    if not (box.is_dagger if box.kind == "Matrix" else box.generator.box.is_dagger):
        return [applied(given[0])], []
    output = state.fresh(box.targets[0].size)
    return [output], [state.difference([applied(output)], given)]
