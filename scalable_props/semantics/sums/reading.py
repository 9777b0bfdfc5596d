"""A diagram as a list of steps on single wires, which can be run to give a path sum."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import chain, count, islice

import sympy

from scalable_props.algebra.matrices.formulas import Formula
from scalable_props.algebra.sizes import concrete
from scalable_props.caching import cached_property
from scalable_props.errors import Undetermined
from scalable_props.limits import reserve_boxes
from scalable_props.progress import progress
from scalable_props.semantics.generators import Tensors
from scalable_props.semantics.sums.labels import Labels, power
from scalable_props.semantics.sums.recipes import Recipe, recipe
from scalable_props.semantics.sums.summation import Sum
from scalable_props.syntax.bialgebra import TESTED_LEGS, Matrices, matrices_of
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.diagram import Box, Diagram
from scalable_props.syntax.folding import dealt, fold
from scalable_props.syntax.generators import Generator

Wires = Sequence[int]

_WORK = "A path sum"


class Steps:
    """Each step is a recipe with the wires that it reads and writes. A copy of a wire is that wire.

    Every wire must have two values.
    """

    def __init__(self, diagram: Diagram, tensors: Tensors, labels: Labels) -> None:
        self.steps: list[tuple[Recipe, Wires, Wires]] = []
        self.n_in = concrete(diagram.dom.size, _WORK)
        reserve_boxes(self.n_in, _WORK)
        self._recipe = cache(lambda generator: recipe(generator, tensors, labels))
        self._new = count(self.n_in)
        inputs = dealt(range(self.n_in), diagram.sources, _WORK)
        self.outputs = list(chain.from_iterable(fold(diagram, inputs, self._through, _WORK)))

    @cached_property
    def _uses(self) -> Counter[int]:
        return Counter(chain(self.outputs, *(ins for _, ins, _ in self.steps)))

    def run(self, total: Sum, inputs: Sequence[int]) -> None:
        """Start from these polynomials. The `outputs` are left open, and nothing else is."""
        uses, wires = dict(self._uses), total.wires
        for wire, p in enumerate(inputs):
            if wire in uses:
                total.put(wire, p)
        for one, ins, outs in progress(self.steps, "Summing over paths"):
            made = one.follow(total, [wires[wire] for wire in ins])
            for wire, p in zip(outs, made, strict=True):
                if wire in uses:
                    total.put(wire, p)
            for wire in ins:
                uses[wire] -= 1
                if not uses[wire]:
                    total.close(wire)
            total.settle()
            if total.is_zero:
                return

    def finish(self, total: Sum, outputs: Sequence[int]) -> None:
        """After `run`, require the outputs to be these polynomials."""
        for wire, p in zip(self.outputs, outputs, strict=True):
            if not total.is_zero:
                total.require(total.ring.plus(total.wires[wire], p))
        for wire in list(total.wires):
            total.close(wire)
        total.settle()

    def input_order(self) -> list[int]:
        """The inputs as the longest chains of steps meet them, which keeps a carry small."""
        depth, before = [0] * next(self._new), dict[int, Wires]()
        ends = list(self.outputs)
        for _, ins, outs in self.steps:
            ends += () if outs else ins
            for wire in outs:
                depth[wire], before[wire] = 1 + max((depth[x] for x in ins), default=0), ins
        seen: dict[int, None] = {}
        stack = [*range(self.n_in)[::-1], *sorted(ends, key=depth.__getitem__)]
        while stack:
            if (wire := stack.pop()) not in seen:
                seen[wire] = None
                stack += sorted(before.get(wire, ()), key=depth.__getitem__)
        return [wire for wire in seen if wire < self.n_in]

    def _through(self, box: Box, given: list[list[int]]) -> list[list[int]] | None:
        if isinstance(box, Big):
            return self._big(box, given)
        whole = (matrices := matrices_of(box)) and self._matrix(box, matrices, given[0])
        return [whole] if whole else None

    def _big(self, box: Big, given: list[list[int]]) -> list[list[int]]:
        if box.size == 1:
            return [[x] for x in self._add(self._recipe(box.generator), [x[0] for x in given])]
        if not (box.n_in or box.n_out):
            for generator, n in box.runs:
                self._legless(generator, concrete(n, _WORK))
            return []
        reserve_boxes(len(self.steps) + concrete(box.size, _WORK), _WORK)
        recipes = (x for generator, n in box.runs for x in [self._recipe(generator)] * n)
        made = [self._add(x, [wires[i] for wires in given]) for i, x in enumerate(recipes)]
        return list(map(list, zip(*made, strict=True)))

    def _legless(self, generator: Generator, n: int) -> None:
        if (one := self._recipe(generator)).n_fresh:
            reserve_boxes(n, _WORK)
            self.steps += [(one, (), ())] * n
        else:
            self._add(one._replace(factors=[(p, x and power(x, n)) for p, x in one.factors]), ())

    def _add(self, one: Recipe, ins: Wires) -> Wires:
        """An output that is just an input is no new wire."""
        if one.steps == [(0, 0, 1)] and ins and all(p == 2 for p in one.outputs):
            if one.factors:
                self.steps.append((one._replace(outputs=()), ins, ()))
            return [ins[0]] * len(one.outputs)
        self.steps.append((one, ins, outs := list(islice(self._new, len(one.outputs)))))
        return outs

    def _matrix(self, box: Box, matrices: Matrices, given: list[int]) -> list[int] | None:
        """The outputs of a matrix, if its nodes copy bits and then combine them."""
        if len(matrices.bialgebra.semiring.elements or ()) != 2:
            return None
        if isinstance(matrix := box.data, Formula):
            raise Undetermined(f"This needs the entries of the matrix {matrix}. Use subs.")
        height, width = matrix.shape
        reserve_boxes(getattr(matrix, "weight", height * width) // 8, _WORK)
        columns: list[list[int]] = [[] for _ in range(height)]
        for i, j, _ in matrix.entries():
            columns[i].append(j)
        legs = {0, 1, 2, 3, *map(len, columns), *Counter(chain.from_iterable(columns)).values()}
        is_sum = _is_standard(matrices, box.is_dagger, 2, True)
        if not all(
            _is_standard(matrices, box.is_dagger, k, is_sum) for k in legs if k <= TESTED_LEGS
        ):
            return None
        inputs = [self._add(_FRESH, ())[0] for _ in range(width)] if box.is_dagger else given
        rows = [[inputs[j] for j in row] for row in columns]
        outputs = [self._add(_fold(len(row), is_sum), row)[0] for row in rows]
        for pair in zip(outputs, given, strict=True) if box.is_dagger else ():
            self._add(_SAME, pair)
        return inputs if box.is_dagger else outputs


_FRESH, _SAME = Recipe(1, [(0, 0, 1)], [2], []), Recipe(0, [(0, 0, 1), (1, 2, 1)], [], [(3, None)])


@cache
def _fold(n: int, is_sum: bool) -> Recipe:
    """The exclusive or of some wires, or their conjunction."""
    last = [int(not is_sum), *range(2, n + 2)]
    steps = [(i, last[i], 1) if is_sum else (i, 0, last[i]) for i in range(n)]
    return Recipe(0, steps, [last[-1]], [])


@cache
def _is_standard(matrices: Matrices, is_dagger: bool, k: int, is_sum: bool) -> bool:
    """Whether the nodes of ``k`` legs copy a bit, and add bits or else multiply them."""

    def table(node: Diagram) -> list[list[object]]:
        matrix = node.dagger().to_matrix(exact=True).T if is_dagger else node.to_matrix(exact=True)
        rows = (map(sympy.expand, row) for row in matrix.tolist())
        return [[int(x) if x.is_Float and not x % 1 else x for x in row] for row in rows]

    ones = [x.bit_count() % 2 if is_sum else int(x == 2**k - 1) for x in range(2**k)]
    sums, copies = (
        [[1 - x for x in ones], ones],
        [[int(x == 0), int(x == 2**k - 1)] for x in range(2**k)],
    )
    return table(matrices.add(k)) == sums and table(matrices.copy(k)) == copies
