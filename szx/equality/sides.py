"""One side of an equation on qubits, as a reduced ZX-diagram and as a circuit."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Self

import sympy
from flint import acb

from scalable_props import BadInput, Big, Diagram, Macro
from scalable_props.algebra.numbers.estimates import Estimate
from scalable_props.algebra.numbers.values import Value
from scalable_props.caching import cached_property
from scalable_props.deciding import sides
from scalable_props.deciding.domains import is_fine
from scalable_props.deciding.entries import Entries
from scalable_props.deciding.sides import A_FLOAT, Census, Reader
from scalable_props.errors import Undecided
from scalable_props.limits import collector_paused
from scalable_props.semantics.sums.labels import Labels
from scalable_props.syntax.boxes import Junction
from szx.calculus import SZX
from szx.circuits.columns import DENSE, Column, ExactColumn, column
from szx.circuits.diagrams import Unitary
from szx.circuits.extraction import program_of
from szx.circuits.program import Program
from szx.equality.clifford import residue
from szx.equality.clifford.reduced import Reduced

SMALL = 50
"""Up to this many boxes, reduction is the quickest way to start."""

EXACT_TERMS = 300_000
"""How many terms an exact simulation may handle, besides a few for each gate."""

_LINEAR = "Matrix", "Edge"
"""The macros that are Clifford, and hold no parameter."""


class QubitSide(sides.Side):
    """A diagram of SZX, or of a calculus that may translate to it. One that ``is_listed`` is a list
    of gates, whose net is not built unless a method needs it.
    """

    def __init__(self, diagram: Diagram, labels: Labels | None = None) -> None:
        self.is_szx, self.is_listed = diagram.theory == SZX, isinstance(diagram, Unitary)
        super().__init__(diagram, labels)
        if isinstance(diagram, Unitary):
            size, self.n_in, self.n_out = (
                2 * len(diagram.program.gates),
                diagram.n_in,
                diagram.n_out,
            )
            self.census = Census(size, size, 0)
        self._states: dict[int, Column] = {}
        self.exact_state = lru_cache(4)(self._exact_state)

    def _unrolled(self) -> Diagram:
        return self.diagram if self.is_listed else super()._unrolled()

    def _parts_of(self, box: Macro) -> Iterable[Diagram]:
        return [] if box.kind in _LINEAR else super()._parts_of(box)

    def numbers(self) -> Iterator[object]:
        if isinstance(self.diagram, Unitary):
            for turn in self.diagram.program.phase, *self.diagram.program.turns:
                yield from (turn.rest, A_FLOAT) if turn.n_floats else (turn.rest,)
        else:
            yield from (data for box in self.bigs for data, _ in box.data)

    def is_delicate(self) -> bool:
        return any(
            is_fine(number, is_angle=self.is_szx and box.kind != "Scalar")
            for box in self.bigs
            for number, _ in box.data
            if isinstance(number, sympy.Expr)
        )

    @cached_property
    def is_clifford(self) -> bool:
        """Whether the side is a diagram of SZX whose angles are all quarter turns."""
        if isinstance(self.diagram, Unitary):
            return self.diagram.program.is_clifford
        return self.is_szx and all(_is_clifford(box) for box, _ in self.boxes)

    @cached_property
    def in_szx(self) -> Diagram | None:
        """An SZX diagram with the same matrix, if its calculus offers one."""
        if self.is_szx:
            return self.diagram
        from szx.exchange import extensions  # Loading the readers takes a while.

        translate = extensions.TRANSLATIONS.get(self.diagram.theory.prop.name)
        try:
            return translate(self.diagram) if translate else None
        except BadInput:
            return None

    @cached_property
    def program(self) -> Program | None:
        """The diagram's gates, if it is seen to be a unitary times a number that is not zero."""
        with collector_paused():
            found = None if self.in_szx is None else program_of(self.in_szx)
        return found if found and found.n_qubits and not found.scalar.is_zero() else None

    @cached_property
    def reduced(self) -> Reduced:
        """The diagram's reduced form. Raises `Undecided` if a label has no angle in ZX."""
        if self.in_szx is None:
            raise Undecided("A label has no angle in ZX.")
        return Reduced(self.in_szx)

    def entries(self, exact: bool, as_written: bool = False) -> Entries:
        if self.in_szx is None:
            return super().entries(exact)
        return residue.entries(self.reduced, exact, as_written)

    def circuit(self) -> Program:
        """The side's gates to run. Raises `Undecided` if it has symbols or is no circuit."""
        if self.program is None or self.diagram.free_symbols:
            raise Undecided("It is not a circuit without symbols.")
        return self.program

    def state(self, inputs: int, widest: int = DENSE) -> Column:
        """The state that comes out of its circuit. The last few are remembered."""
        if inputs not in self._states:
            self._states = dict(list(self._states.items())[-2:])
            self._states[inputs] = column(self.circuit(), inputs, widest)
        return self._states[inputs]

    def _exact_state(self, inputs: int) -> ExactColumn:
        program = self.circuit()
        return ExactColumn(program, inputs, EXACT_TERMS + 16 * len(program.thin))

    def by_reduction(self, point: int) -> Value:
        """The entry at a point, by reducing between its states and contracting what is left."""
        return residue.bounded_amplitude(self.reduced, point)

    def blurred(self, point: int) -> Value:
        """Like `by_reduction`, with an error that lets each float move by `TOLERANCE`."""
        return residue.bounded_amplitude(self.reduced, point, blur=self.has_floats)

    def as_written(self, point: int) -> Value:
        if self.in_szx is None:
            return super().as_written(point)
        return residue.amplitude_as_written(self.reduced, point)

    def by_exact_simulation(self, point: int) -> Value:
        """The entry at a point, by running the circuit with roots of unity."""
        inputs, outputs = self.states(point)
        return self.exact_state(inputs).at(outputs)

    def by_simulation(self, point: int) -> Value:
        """The entry at a point, by running the circuit in floating point."""
        inputs, outputs = self.states(point)
        found = self.state(inputs)
        estimate = Estimate.around(acb(found.at(outputs)), found.error)
        return self.circuit().scalar * Value(estimate=estimate)

    def by_network(self, point: int) -> Value:
        """The entry at a point, by contracting the gates of the circuit between its states."""
        return residue.circuit_entry(self.circuit(), *self.states(point))

    def readers(self, pair: Sequence[Self]) -> list[Reader]:
        summed, reduced, written = self.by_path_sum, self.by_reduction, self.as_written
        exact, run, network = self.by_exact_simulation, self.by_simulation, self.by_network
        if not all(x.is_szx for x in pair):
            return [summed, exact, run, reduced, network, written]
        if all(x.is_clifford or x.census.boxes <= SMALL for x in pair):
            return [reduced, written, exact, run, summed, network]
        if any(x.has_floats for x in pair):
            return [run, network, reduced, summed, written]
        return [exact, reduced, summed, run, network]


def _is_clifford(box: Diagram) -> bool:
    if isinstance(box, Big):
        return box.kind not in ("Z", "X") or all(
            getattr(x, "q", 0) in (1, 2, 4) for x, _ in box.data
        )
    return isinstance(box, Junction) or box.kind in _LINEAR
