"""A diagram as green spiders joined by Hadamard edges, with its large matrices still packed."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

from scalable_props import Diagram, Undetermined
from scalable_props.algebra import bits
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.algebra.numbers.values import Value
from scalable_props.algebra.sizes import concrete
from scalable_props.limits import reserve, ticking
from scalable_props.syntax import terms
from scalable_props.syntax.boxes import Big, Macro
from scalable_props.syntax.diagram import Box
from scalable_props.syntax.folding import dealt, fold
from szx.circuits.turns import NONE, Turn, turn

Ends = list[int]
"""For each single wire: twice the spider that it leaves, plus 1 if it then has a Hadamard."""

_WORK = "Recognising a circuit"

_SPARSE = 4
"""A matrix with no more ones than this for each row and column is kept as single edges."""


class Bundle(NamedTuple):
    """Edges from each of ``rights`` to those of ``lefts`` that its row marks."""

    lefts: Sequence[int]
    rights: Sequence[int]
    rows: Sequence[int]


class SpiderGraph:
    """The sum, over a bit for each spider, of their phases and a sign for each edge.

    That is multiplied by ``scalar`` and by ``sqrt(2) ** exponent``. Spiders that have fused are
    listed apart: `root` gives the one that stands for them all.
    """

    def __init__(self, diagram: Diagram) -> None:
        self.parents: list[int] = []
        self.root = partial(terms.root, self.parents)
        self.edges: list[tuple[int, int]] = []
        self.bundles: list[Bundle] = []
        self.phases: list[tuple[int, Turn]] = []
        self.scalar, self.exponent = Value(), 0
        self._turns: dict[Big, list[Turn]] = {}
        self.inputs = self._new(concrete(diagram.dom.size, _WORK))
        given = dealt((2 * v for v in self.inputs), diagram.sources, _WORK)
        ends = fold(diagram, given, self._through, _WORK)
        self.outputs = self._spiders(list(chain.from_iterable(ends)))

    def _new(self, count: int) -> Sequence[int]:
        new = range(len(self.parents), len(self.parents) + count)
        if count > 1000 or not new.stop & 1023:
            reserve(500 * new.stop, _WORK)
        self.parents += new
        return new

    def _spiders(self, ends: Ends, flip: int = 0) -> list[int]:
        """The spiders at these ends, which are new where there is a Hadamard."""
        found = []
        for end in ticking(ends):
            if end & 1 == flip:
                found.append(end >> 1)
            else:
                self.parents.append(v := len(self.parents))
                self.edges.append((end >> 1, v))
                self.exponent -= 1
                found.append(v)
        return found

    def _through(self, box: Box, given: list[Ends]) -> list[Ends] | None:
        if (kind := box.kind) == "H":
            return [[end ^ 1 for end in given[0]]]
        if kind in ("Z", "X"):
            return [self._spider(box, given, kind == "X")] * box.n_out
        if kind != "Scalar":
            return [self._matrix(box, given[0])] if kind == "Matrix" else None
        for generator, count in box.runs:
            factor = Value.of(generator.data, concrete(count, _WORK))
            self.exponent += factor.exponent
            if factor.rest is not Value.rest or factor.estimate:
                self.scalar *= Value(0, factor.rest, factor.estimate)
        return []

    def _spider(self, box: Big, given: list[Ends], is_red: bool) -> Ends:
        centres = self._spiders(given[0], is_red) if given else self._new(concrete(box.size, _WORK))
        for ends in given[1:]:
            for v, end in zip(centres, ends, strict=True):
                if end & 1 == is_red:
                    self.parents[self.root(end >> 1)] = self.root(v)
                else:
                    self.edges.append((end >> 1, v))
                    self.exponent -= 1
        if (turns := self._turns.get(box)) is None:
            turns = self._turns[box] = _turns(box)
        if turns:
            self.phases += zip(centres, turns, strict=True)
        return [2 * v + is_red for v in ticking(centres)]

    def _matrix(self, box: Macro, given: Ends) -> Ends:
        """Green spiders on its inputs, red ones on its outputs, and an edge for each one."""
        if not isinstance(matrix := box.data, BitMatrix):
            raise Undetermined(f"This needs the entries of the matrix {matrix}. Use subs.")
        near = self._spiders(given, box.is_dagger)
        far = self._new(matrix.shape[box.is_dagger])
        lefts, rights = (far, near) if box.is_dagger else (near, far)
        self.exponent -= len(rights)
        if sum(map(int.bit_count, matrix.rows)) > _SPARSE * sum(matrix.shape):
            self.bundles.append(Bundle(lefts, rights, matrix.rows))
        else:
            self.edges += edges_of(Bundle(lefts, rights, matrix.rows))
        return [2 * v + (not box.is_dagger) for v in far]


def edges_of(bundle: Bundle) -> list[tuple[int, int]]:
    """The single edges."""
    reserve(200 * sum(map(int.bit_count, bundle.rows)), _WORK)
    pairs = zip(bundle.rights, bundle.rows, strict=True)
    return [(bundle.lefts[i], v) for v, row in pairs for i in bits.ones(row)]


def _turns(box: Big) -> list[Turn]:
    """The angle on each wire of a spider, or nothing if they are all zero."""
    if entries := [x for angle, _ in box.data for x in entries_of(angle)]:
        raise Undetermined(f"This needs the entries of the vector {entries[0].column}. Use subs.")
    turns = [x for angle, count in box.data for x in [turn(angle)] * concrete(count, _WORK)]
    return turns if any(x != NONE for x in turns) else []
