"""Linear relations, and reading one off a diagram a register at a time."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from sympy import sympify

from scalable_props import BadInput, Diagram, NumberLike, Undetermined, fields, solutions


class Relation:
    """A subspace of ``k^n_in + k^n_out``, in canonical form. ``ih.relation(d)`` makes one.

    Relations hash, ``<=`` is inclusion, and ``(x, y) in relation`` tests a pair of vectors.

    >>> from sympy import QQ
    >>> from scalable_props.calculi.ih import IH
    >>> halve = IH(QQ).relation(IH(QQ).Scalar(2).dagger())
    >>> halve.basis, ([6], [3]) in halve
    (Matrix([[1, 1/2]]), True)
    """

    def __init__(self, field: fields.Field, n_in: int, spanning: np.ndarray) -> None:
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
    def basis(self) -> fields.Exported:
        """The reduced echelon basis, in sympy or galois. Each row is an input, then an output."""
        return self._field.export(self._rows)

    @property
    def matrix(self) -> fields.Exported:
        """The matrix ``A``, in sympy or galois, if the relation is the function ``x -> Ax``."""
        if self._pivots.tolist() != list(range(self.n_in)):
            is_total = self._pivots[: self.n_in].tolist() == list(range(self.n_in))
            reason = "an input has several outputs" if is_total else "an input has no output"
            raise BadInput(f"The relation is not a function: {reason}.")
        return self._field.export(self._rows[:, self.n_in :].T)

    def _spans(self, rows: np.ndarray) -> bool:
        return solutions.outsider(self._field, rows, self._rows, self._pivots) is None

    def beyond(self, other: Relation) -> list[fields.Element] | None:
        """An input and then an output that this relation holds and another lacks, if any."""
        row = solutions.outsider(self._field, self._rows, other._rows, other._pivots)
        return (
            None
            if row is None
            else [self._field.element(x) for x in map(sympify, np.asarray(row).tolist())]
        )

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


def relation(field: fields.Field, diagram: Diagram) -> Relation:
    """The relation of a diagram whose only register-level generators are matrices."""
    if symbols := diagram.free_symbols:
        names = ", ".join(sorted(map(str, symbols)))
        raise Undetermined(f"A linear relation needs values for {names}. Use subs.")
    return Relation(field, *solutions.solutions(field, diagram, _through)[:2])


def _through(
    state: solutions.Solutions, box: Diagram, given: list[np.ndarray]
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """The outputs of a box, and what it requires to be zero."""
    field = state.field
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

    is_backward = box.is_dagger if box.kind == "Matrix" else box.generator.box.is_dagger
    return state.through(applied, given[0], box.targets[0].size, is_backward)
