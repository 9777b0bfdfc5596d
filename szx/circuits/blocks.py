"""``b† a`` in floating point, as a tensor product of dense blocks that are kept small.

It starts as the identity between the outputs of the two circuits, and takes in their gates from
the last to the first. A gate joins two blocks, and a qubit leaves its block once it is a factor.
So circuits that differ by local resynthesis never need a large block, however wide they are.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from scalable_props.errors import Undecided
from scalable_props.limits import fits, need, tick
from szx.circuits.matrices import GATE_ERROR, Array, Piece, applied, pieces, unit
from szx.circuits.program import Program

WIDEST = 12
"""The most qubits in a block."""


@dataclass(eq=False)
class _Block:
    """An axis is labelled ``q`` for line ``q`` of the first circuit, and ``~q`` for the second."""

    labels: list[int]
    array: Array


class Blocks:
    """The product, without the scalars, to within ``error`` in norm.

    A qubit leaves a block if that changes it by at most ``reach``.
    """

    def __init__(self, a: Program, b: Program, reach: float) -> None:
        (ours, lines), (theirs, others) = pieces(a), pieces(b)
        self.n, self.reach, self.phase = a.n_qubits, reach, unit(a.phase + -b.phase)
        self.error = GATE_ERROR * (len(a.thin) + len(b.thin) + (a.phase + b.phase).n_floats)
        self._of: dict[int, _Block] = {}
        for x, y in zip(lines, others, strict=True):
            self._of[x] = self._of[~y] = _Block([x, ~y], np.identity(2, complex))
        self._waiting: dict[int, list[tuple[float, Piece]]] = {x: [] for x in self._of}
        for side, gates in enumerate((ours, theirs)):
            for i, (chosen, matrix) in enumerate(gates):
                piece = Piece(
                    tuple(~x if side else x for x in chosen), (matrix.conj() if side else matrix).T
                )
                for label in piece.lines:
                    self._waiting[label].append((-i / len(gates), piece))
        self._ready: dict[tuple[int, ...], float] = {}
        for block in dict.fromkeys(self._of.values()):
            self._absorb(block)
        while self._ready:
            pair = min(self._ready, key=self._price)
            self._absorb(block := self._joined(*pair))
            self._split(block)

    def _price(self, pair: tuple[int, ...]) -> tuple[int, float]:
        return sum(len(x.labels) for x in {self._of[x] for x in pair}), self._ready[pair]

    def _joined(self, x: int, y: int) -> _Block:
        first, second = self._of[x], self._of[y]
        if first is second:
            return first
        labels = first.labels + second.labels
        if len(labels) > 2 * WIDEST or not fits(64 << len(labels)):
            raise Undecided(f"The difference spreads over {len(labels) // 2} qubits.")
        need(1e-7 * 2 ** len(labels))
        block = _Block(labels, np.multiply.outer(first.array, second.array))
        self._of.update(dict.fromkeys(labels, block))
        return block

    def _absorb(self, block: _Block) -> None:
        """Take in every gate that is next, and needs no other block."""
        todo = block.labels.copy()
        while todo:
            if not (waiting := self._waiting[todo.pop()]):
                continue
            time, (labels, matrix) = last = waiting[-1]
            if any(self._waiting[x][-1][1] is not last[1] for x in labels):
                continue
            if any(self._of[x] is not block for x in labels):
                self._ready[labels] = time
                continue
            tick()
            self._ready.pop(labels, None)
            block.array = applied(matrix, block.array, block.labels, labels)
            for x in labels:
                self._waiting[x].pop()
            todo += labels

    def _split(self, block: _Block) -> None:
        """A line may be paired with another line of the other circuit, as after a swap."""
        for x in [x for x in block.labels if x >= 0]:
            partners = sorted((y for y in block.labels if y < 0), key=lambda y: y != ~x)
            for y in partners if len(partners) > 1 else ():
                if self._factor(block, x, y):
                    break

    def _factor(self, block: _Block, x: int, y: int) -> bool:
        rest = [label for label in block.labels if label not in (x, y)]
        array = block.array.transpose([block.labels.index(label) for label in (x, y, *rest)])
        corner = (slice(None),) * 8 + (0,) * (len(rest) - 6)  # For a quick first test.
        for part in (array[corner], array) if len(rest) > 6 else (array,):
            table = part.reshape(4, -1)
            gram = table @ table.conj().T
            if (size := np.linalg.norm(factor := gram[:, gram.diagonal().real.argmax()])) == 0:
                continue
            remainder = (factor := factor / size).conj() @ table
            if (gap := float(np.linalg.norm(table - np.outer(factor, remainder)))) > self.reach:
                return False
        self.error += gap
        self._of[x] = self._of[y] = _Block([x, y], factor.reshape(2, 2) * math.sqrt(2))
        block.labels, block.array = rest, remainder.reshape([2] * len(rest)) / math.sqrt(2)
        return True

    def squares(self) -> list[tuple[list[int], Array]]:
        """The factors, each as its qubits and a square matrix in which they are the high bits."""
        for qubit in range(self.n):
            self._joined(qubit, ~qubit)
        found = []
        for block in dict.fromkeys(self._of.values()):
            qubits = [x for x in block.labels if x >= 0]
            order = [block.labels.index(x) for x in (*(~x for x in qubits), *qubits)]
            found.append((qubits, block.array.transpose(order).reshape(2 ** len(qubits), -1)))
        return found
