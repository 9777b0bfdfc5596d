"""Row and column operations that leave as many terms, but fewer where they tie hidden values down.

That is how ``y = Ah`` and ``Ah = Ax`` become ``y = Ax`` and a closed system.
"""

from __future__ import annotations

from collections.abc import Iterator

from scalable_props.algebra.matrices.formulas import Matrix
from scalable_props.proving.hopf.blocks import Blocks
from scalable_props.proving.linear.division import multipliers, weight
from scalable_props.proving.linear.elimination import unsolved
from scalable_props.proving.linear.words import negative


def untangle(system: Blocks) -> bool:
    """Make such moves for as long as there are any. Returns whether there was one."""
    count, dear = 0, list(unsolved(system))
    while found := next(_gains(system, dear), None):
        system.add_row(*found)
        system.relabel()
        count += 1
    return count > 0


def _cancelling(label: Matrix, target: Matrix | None) -> Iterator[Matrix]:
    """Matrices ``M`` for which ``target + M @ label`` loses a term."""
    yield from map(negative, multipliers(label, target))
    yield from multipliers(negative(label), target)


def _gains(system: Blocks, dear: list[int]) -> Iterator[tuple[int, int, Matrix]]:
    """A term costs more in an unsolved equation, and more again on a hidden variable."""
    reduce = system.hypotheses.reduce
    for test in dear:
        row = system.row(test)
        for node in sorted({x for other in row for x in system.row(other)} - {test}):
            theirs = system.row(node)
            for other, label in row.items():
                for M in _cancelling(label, theirs.get(other)):
                    gain = 0
                    for x, y in row.items():
                        new = reduce(theirs[x] + M @ y if x in theirs else M @ y)
                        gain += (weight(theirs.get(x)) - weight(new)) * (3 if x in dear else 1)
                    if gain > 0:
                        yield test, node, M
