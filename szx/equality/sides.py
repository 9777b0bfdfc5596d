"""One side of an equation, in each form that some method wants. A form is made when first needed.

A *point* is an integer with bit 0 set, and then a bit for each single input and each single output.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import sympy
from flint import acb

from scalable_props import BadInput, Big, Diagram, TooLarge, Undetermined
from scalable_props.algebra.estimates import Estimate
from scalable_props.algebra.polynomials import Polynomials, room
from scalable_props.algebra.sizes import concrete
from scalable_props.algebra.values import TOLERANCE, Value
from scalable_props.caching import cached_property
from scalable_props.errors import Undecided
from scalable_props.limits import collector_paused
from scalable_props.semantics.sums.labels import Labels
from scalable_props.semantics.sums.moments import Moments
from scalable_props.semantics.sums.reading import Steps
from scalable_props.semantics.sums.summation import Sum
from scalable_props.syntax.boxes import Junction
from scalable_props.syntax.definitions import RECURSIVE, Definition
from scalable_props.syntax.theory import theory_of
from szx.calculus import SZX
from szx.circuits.columns import DENSE, Column, ExactColumn, column
from szx.circuits.diagrams import Unitary
from szx.circuits.extraction import program_of
from szx.circuits.program import Program
from szx.equality import residue
from szx.equality.domains import parameters
from szx.equality.reading import width
from szx.equality.reduced import Reduced
from szx.equality.values import has_float

Reader: TypeAlias = "Callable[[Side, int], Value]"
"""A way to work out the entry at a point. Its error allows for every float."""

SMALL = 50
"""Up to this many boxes, reduction is the quickest way to start."""

EXACT_TERMS = 300_000
"""How many terms an exact simulation may handle, besides a few for each gate."""


class Census(NamedTuple):
    """What the cost of a method is estimated from.

    ``wires`` counts the boxes once for each wire of their registers, and ``ones`` counts the
    entries of the matrices that are not zero.
    """

    boxes: int
    wires: int
    ones: int
    is_clifford: bool


class Side:
    """A diagram of SZX, or of another calculus of qubits. Raises `Undetermined` for open sizes."""

    def __init__(self, diagram: Diagram, labels: Labels | None = None) -> None:
        self.is_szx, self.is_listed = diagram.theory == SZX, isinstance(diagram, Unitary)
        self.diagram, self.too_large = diagram, ""
        try:
            self.diagram = diagram if self.is_listed else _unrolled(diagram)
        except TooLarge as error:
            self.too_large = str(error)
        self.labels = labels or Labels()
        self._columns: dict[int, Column] = {}
        self.exact_column = lru_cache(4)(self._exact_column)

    @cached_property
    def n_in(self) -> int:
        """The number of single inputs."""
        return self.diagram.n_in if self.is_listed else width(self.diagram.sources)

    @cached_property
    def n_out(self) -> int:
        """The number of single outputs."""
        return self.diagram.n_out if self.is_listed else width(self.diagram.targets)

    @cached_property
    def parameters(self) -> set[sympy.Expr]:
        """See `domains.parameters`."""
        return parameters(*_folded_parts(self.diagram) if self.too_large else [self.diagram])

    @property
    def recursions(self) -> set[Definition]:
        """The definitions of the recursive boxes that are not unfolded."""
        return {x.box.definition for x in self.diagram.net.nodes if x.box.kind == RECURSIVE}

    @cached_property
    def has_floats(self) -> bool:
        """Whether a float is among its angles, labels or scalars."""
        return any(map(has_float, self.parameters))

    @cached_property
    def census(self) -> Census:
        """How large it is. A box that has to be expanded counts as a few for each wire."""
        if self.too_large:
            raise Undetermined(f"A recursive box cannot be unfolded. {self.too_large}")
        if isinstance(self.diagram, Unitary):
            size = 2 * len(self.diagram.program.gates)
            return Census(size, size, 0, self.diagram.program.is_clifford)
        boxes = [node.box for node in self.diagram.net.nodes]
        counts, wires, ones, is_clifford = Counter(map(id, boxes)), 0, 0, self.is_szx
        for box in {id(box): box for box in boxes}.values():
            if isinstance(box, Big):
                wires += counts[id(box)] * (
                    concrete(box.size, "Comparing") if box.sources + box.targets else 1
                )
                if is_clifford and box.kind in ("Z", "X"):
                    is_clifford = all(getattr(x, "q", 0) in (1, 2, 4) for x, _ in box.data)
            elif not isinstance(box, Junction):
                wires += 4 * counts[id(box)] * width(box.sources + box.targets)
                ones += counts[id(box)] * getattr(box.data, "weight", 0)
                is_clifford &= box.kind in ("Matrix", "Edge")
        return Census(len(boxes), wires, ones, is_clifford)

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
        """Its gates, if it is seen to be a unitary times a number that is not zero."""
        with collector_paused():
            found = None if self.in_szx is None else program_of(self.in_szx)
        return found if found and found.n_qubits and not found.scalar.is_zero() else None

    @cached_property
    def reduced(self) -> Reduced:
        """See `Reduced`."""
        if self.in_szx is None:
            raise Undecided("A label has no angle in ZX.")
        return Reduced(self.in_szx)

    @cached_property
    def steps(self) -> Steps:
        """See `Steps`."""
        legs = max((x.box.n_in + x.box.n_out for x in self.diagram.net.nodes), default=0)
        with room(legs):
            return Steps(self.diagram, residue.interpretation_of(self.diagram), self.labels)

    def entries(self, exact: bool, as_written: bool = False) -> residue.Entries:
        """All its entries, by contraction."""
        if self.in_szx is None:
            return residue.contracted([self.diagram], exact)
        return residue.entries(self.reduced, exact, as_written)

    def point(self, inputs: int, outputs: int) -> int:
        """The point of two basis states."""
        return (outputs << self.n_in | inputs) << 1 | 1

    def states(self, point: int) -> tuple[int, int]:
        """The inverse of `point`."""
        return point >> 1 & (1 << self.n_in) - 1, point >> self.n_in + 1

    @contextmanager
    def pinned(self, inputs: int) -> Iterator[Sum]:
        """Its path sum from one basis state, with the outputs still open."""
        with room(len(self.steps.steps)):
            total = Sum(Moments(Polynomials()), self.labels, blur=TOLERANCE)
            self.steps.run(total, _listed(inputs, self.n_in))
            yield total

    def circuit(self) -> Program:
        """The `program`, to be run."""
        if self.program is None or self.diagram.free_symbols:
            raise Undecided("It is not a circuit without symbols.")
        return self.program

    def column(self, inputs: int, widest: int = DENSE) -> Column:
        """The state that comes out of its circuit. The last few are remembered."""
        if inputs not in self._columns:
            self._columns = dict(list(self._columns.items())[-2:])
            self._columns[inputs] = column(self.circuit(), inputs, widest)
        return self._columns[inputs]

    def _exact_column(self, inputs: int) -> ExactColumn:
        program = self.circuit()
        return ExactColumn(program, inputs, EXACT_TERMS + 16 * len(program.thin))


def _unrolled(diagram: Diagram) -> Diagram:
    """Recursive boxes are slow to expand, so that is done once for all the methods."""
    if any(node.box.kind == RECURSIVE for node in diagram.net.nodes):
        with suppress(Undetermined):
            return diagram.unfold(keep=theory_of(diagram).macros.keys() - {RECURSIVE})
    return diagram


def _folded_parts(diagram: Diagram) -> Iterator[Diagram]:
    """Its boxes, with those of the base and the step in place of each recursive box."""
    for box in {node.box for node in diagram.net.nodes}:
        if box.kind == RECURSIVE:
            yield from _folded_parts(box.definition.base)
            yield from _folded_parts(box.definition.step)
        else:
            yield box


def _listed(state: int, count: int) -> list[int]:
    return [int(bit) for bit in f"{state | 1 << count:b}"[:0:-1]]


def by_reduction(side: Side, point: int) -> Value:
    """Reduce the diagram between two basis states, and contract what is left."""
    return residue.bounded_amplitude(side.reduced, point)


def blurred(side: Side, point: int) -> Value:
    """Like `by_reduction`, with an error that lets each float move by `TOLERANCE`."""
    return residue.bounded_amplitude(side.reduced, point, blur=side.has_floats)


def as_written(side: Side, point: int) -> Value:
    """Contract the diagram itself, in which no float is taken to be exact."""
    if side.in_szx is None:
        index = f"{point >> 1 | 1 << side.n_in + side.n_out:b}"[:0:-1]
        return side.entries(exact=not side.has_floats)[int(f"0{index}", 2)]
    return residue.amplitude_as_written(side.reduced, point)


def by_path_sum(side: Side, point: int) -> Value:
    """Sum over the paths between two basis states."""
    inputs, outputs = side.states(point)
    with side.pinned(inputs) as total:
        side.steps.finish(total, _listed(outputs, side.n_out))
        total.sum_all()
        return total.at(0)


def by_exact_simulation(side: Side, point: int) -> Value:
    """Run the circuit with roots of unity."""
    inputs, outputs = side.states(point)
    return side.exact_column(inputs).at(outputs)


def by_simulation(side: Side, point: int) -> Value:
    """Run the circuit in floating point."""
    inputs, outputs = side.states(point)
    found = side.column(inputs)
    assert side.program
    return side.program.scalar * Value(
        estimate=Estimate.around(acb(found.at(outputs)), found.error)
    )


def by_network(side: Side, point: int) -> Value:
    """Contract the gates of the circuit between two basis states."""
    return residue.circuit_entry(side.circuit(), *side.states(point))


def readers(sides: Sequence[Side]) -> list[Reader]:
    """The ways to work out an entry, the likeliest to be quick and exact first."""
    if not all(x.is_szx for x in sides):
        return [
            by_path_sum,
            by_exact_simulation,
            by_simulation,
            by_reduction,
            by_network,
            as_written,
        ]
    if all(x.census.is_clifford or x.census.boxes <= SMALL for x in sides):
        return [
            by_reduction,
            as_written,
            by_exact_simulation,
            by_simulation,
            by_path_sum,
            by_network,
        ]
    if any(x.has_floats for x in sides):
        return [by_simulation, by_network, by_reduction, by_path_sum, as_written]
    return [by_exact_simulation, by_reduction, by_path_sum, by_simulation, by_network]
