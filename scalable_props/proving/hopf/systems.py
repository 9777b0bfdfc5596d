"""A diagram as one matrix of equations, and the blocks of that matrix."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.formulas import Matrix
from scalable_props.algebra.matrices.products import EXPLICIT
from scalable_props.algebra.matrices.semirings import GF2
from scalable_props.algebra.sizes import Size, at_most, ordered, tidy
from scalable_props.errors import TooLarge
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.hopf.functions import bundle, collapse
from scalable_props.proving.hopf.structure import Hopf
from scalable_props.proving.hopf.unfolding import unfold
from scalable_props.proving.planning.tactics import insert
from scalable_props.rewriting.graph import BOUNDARY, Port
from scalable_props.syntax.boxes import Big

MOST_BLOCKS = 200
"""A system has at most this many blocks of equations, and as many of variables."""

WIDEST = 400
"""The most variables of a system that is written out entry by entry, other than over GF(2)."""

Span = tuple[Size, Size]
"""Where a block starts, and its size."""


class Equations(NamedTuple):
    """A diagram that tests ``matrix``, which is at ``node``, for zero.

    The first ``known`` columns are for the inputs and the outputs, and the others are hidden. The
    last row says that the last column is zero, so that there is always one of each.
    """

    side: Derivation
    node: int
    matrix: Matrix
    known: Size


def as_equations(hopf: Hopf, side: Derivation) -> Equations:
    """Rewrite a diagram with no converse of a matrix until it has one matrix."""
    graph, ports = side.graph, side.graph.ports(BOUNDARY)
    outputs = [_as_variable(hopf, side, port) for port in ports[graph.n_in :]]
    known = ports[: graph.n_in] + outputs
    unfold(hopf, side)
    if not known:
        known = [(side.use(hopf.law("discard zero"), backward=True, n=1)[0], 0)]
    side.use(hopf.law("discard zero").dagger(), backward=True, n=1)
    guesses = {graph.links[copy, 0][0] for copy, _ in outputs}
    hidden = [node for node in hopf.nodes(graph, "any") if node not in guesses]
    sources = [bundle(side, known), _merged(hopf, side, hidden)]
    sizes = [graph.register(port).size for port in sources]
    if hopf.ring is not GF2 and isinstance(width := tidy(sum(sizes)), int):
        if WIDEST < width <= EXPLICIT:
            raise TooLarge(f"Elimination writes out at most {WIDEST} variables, not {width}.")
    node = collapse(hopf, side, sources, [_merged(hopf, side, hopf.nodes(graph, "iszero"))])
    return Equations(side, node, graph.boxes[node].data, sizes[0])


def _as_variable(hopf: Hopf, side: Derivation, output: Port) -> Port:
    """Guess an output, and test the guess. Returns where the test takes its copy from."""
    size, rule = side.graph.register(output).size, hopf.law("right counit").dagger()
    made = insert(side, side.graph.links[output], rule, n=size)
    made = side.use(hopf.law("cocopy"), hopf.nodes(side.graph, "cocopy", made), n=size)
    return hopf.nodes(side.graph, "copy", made)[0], 1


def _merged(hopf: Hopf, side: Derivation, nodes: Sequence[int]) -> Port:
    """Make one box of several that have one leg. Returns its port."""
    if len(nodes) == 1:
        return nodes[0], 0
    graph = side.graph
    bundle(side, [(node, 0) for node in nodes])
    box, sizes = graph.boxes[nodes[0]], tuple(graph.boxes[node].size for node in nodes)
    junction, whole = graph.links[nodes[0], 0][0], Big(hopf.theory, [(box.generator, sum(sizes))])
    spots = [junction, *nodes] if box.n_in else [*nodes, junction]
    return side.use(f"distribute {box.kind}", spots, (), True, box=whole, sizes=sizes)[0], 0


def partitions(systems: Sequence[Equations]) -> list[tuple[list[Span], list[Span]]]:
    """The blocks of the rows and of the columns of each system, with the known columns cut alike.

    Each term of a matrix then lies in whole blocks, and each run of ones is a row of identities.
    """
    cuts = [(_ends(x.matrix.shape[0]), _ends(x.matrix.shape[1]) | {x.known}) for x in systems]
    runs = []
    for system, (rows, columns) in zip(systems, cuts, strict=True):
        for (shifts, letters), _ in formulas.weighted(system.matrix):
            rows |= {shifts[0].row, tidy(shifts[0].row + shifts[0].length)}
            columns |= {shifts[-1].column, tidy(shifts[-1].column + shifts[-1].length)}
            if not letters and shifts[0].length != 1:
                row, column, length = shifts[0]
                runs += [(rows, row, columns, column, length), (columns, column, rows, row, length)]
        runs += [(columns, 0, other, 0, system.known) for _, other in cuts if other is not columns]
    count = 0
    while count != (count := sum(len(x) for pair in cuts for x in pair)):
        if max(len(x) for pair in cuts for x in pair) > MOST_BLOCKS:
            raise TooLarge(f"Elimination takes at most {MOST_BLOCKS} blocks of equations.")
        for ours, start, theirs, other, length in runs:
            inside = [x for x in ours if at_most(start, x) and at_most(x, start + length)]
            theirs |= {tidy(x - start + other) for x in inside}
    return [(_spans(rows), _spans(columns)) for rows, columns in cuts]


def _ends(side: Size) -> set[Size]:
    return {0, tidy(side - 1), side}


def _spans(cuts: set[Size]) -> list[Span]:
    return [(start, tidy(stop - start)) for start, stop in pairwise(ordered(cuts))]


def laid_out(sizes: Sequence[Size]) -> list[Span]:
    """Blocks of these sizes, one after another."""
    return list(zip(map(tidy, accumulate(sizes, initial=0)), sizes, strict=False))
