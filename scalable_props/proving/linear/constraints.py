"""Linear equations in some vectors, with symbolic matrices as coefficients, modulo hypotheses.

A row says that the sum of its labels, each times its own vector, is zero. Vectors are numbered,
and the greatest word of the last one leads. A label with a negative number is only carried along.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

from scalable_props.algebra.matrices import formulas, inverses
from scalable_props.algebra.matrices.elements import Element
from scalable_props.algebra.matrices.formulas import Formula, Matrix
from scalable_props.algebra.matrices.semirings import semiring_of
from scalable_props.errors import BadInput
from scalable_props.proving.linear.hypotheses import Hypotheses
from scalable_props.proving.linear.words import Word, negative, row_blocks, words

Row = dict[int, Matrix]
"""It has no label that is zero."""

_MOST_ROWS = 40


def lead(row: Row) -> tuple[int, Word, Element] | None:
    """The last vector, its greatest word, and the inverse of the coefficient of that.

    A row has no lead unless that word reaches all of its height.
    """
    if (key := max(row, default=-1)) < 0:
        return None
    label = row[key]
    if not isinstance(label, Formula) and inverses.of_multiple(label) is None:
        return None
    word, factor = words(label)[0]
    scale = word.ring.reciprocal(factor)
    is_whole = word.term.shifts[0].length == word.shape[0]
    return (key, word, scale) if is_whole and scale is not None else None


def multiplier(row: Row, target: Row) -> Matrix | None:
    """The ``M`` for which ``target + M @ row`` loses each word that ends in the row's lead."""
    if (found := lead(row)) is None or found[0] not in target:
        return None
    (key, ending, scale), parts = found, []
    if not ending.term.letters:
        parts.append(target[key] @ ending.matrix.T)
    elif isinstance(target[key], Formula):
        for word, factor in words(target[key]):
            start = len(word.term.letters) - len(ending.term.letters)
            if start >= 0 and (sides := word.around(ending, start)):
                if sides[0] @ ending.matrix == word.matrix:
                    parts.append(formulas.scaled(factor, sides[0]))
    total = sum(parts[1:], parts[0]) if parts else None
    return negative(formulas.scaled(scale, total)) if total else None


def plus(hypotheses: Hypotheses, target: Row, M: Matrix, row: Row) -> Row:
    """``target + M @ row``, reduced."""
    added = {key: M @ x + target[key] if key in target else M @ x for key, x in row.items()}
    return {key: y for key, x in (target | added).items() if (y := hypotheses.reduce(x))}


def remainder(hypotheses: Hypotheses, target: Row, basis: Sequence[Row]) -> Row:
    """What is left of a row once no multiple of the others takes a word from it."""
    for _ in range(20 * _MOST_ROWS):
        uses = ((M, row) for row in basis if (M := multiplier(row, target)) is not None)
        if (use := next(uses, None)) is None:
            break
        target = plus(hypotheses, target, *use)
    return target


def news(hypotheses: Hypotheses, row: Row, basis: Sequence[Row]) -> Iterator[tuple[Matrix, Row]]:
    """Each ``U`` for which the basis does not yet account for ``U @ row``, and what is left."""
    if found := lead(row):
        for U in hypotheses.multipliers(found[1]):
            if lead(rest := remainder(hypotheses, plus(hypotheses, {}, U, row), basis)):
                yield U, rest


@lru_cache(maxsize=1024)
def left_inverse(hypotheses: Hypotheses, matrix: Matrix) -> Matrix | None:
    """An ``L`` that the hypotheses make a left inverse of a matrix, if one is found."""
    ring = semiring_of(matrix)
    if inverses.is_explicit(matrix):
        try:
            return inverses.left_inverse(matrix)
        except BadInput:
            return None
    if matrix in hypotheses.inverted:
        return hypotheses.reduce(inverses.left_inverse(matrix))
    picks = row_blocks(matrix.T)
    whole = {i: matrix @ pick.T for i, pick in enumerate(picks)}
    whole[-1] = formulas.identity(matrix.shape[0], ring)
    waiting, basis = [plus(hypotheses, {}, x, whole) for x in row_blocks(matrix)], list[Row]()
    for _ in range(_MOST_ROWS):
        if not waiting:
            break
        if lead(row := remainder(hypotheses, waiting.pop(0), basis)):
            stale = [x for x in basis if multiplier(row, x) is not None]
            basis = [x for x in basis if x not in stale] + [row]
            waiting += stale + [rest for _, rest in news(hypotheses, row, basis)]
    # What a unit row leaves, once it is gone, is minus the rows that made it.
    units: Iterator[Row] = (
        {i: formulas.identity(pick.shape[0], ring)} for i, pick in enumerate(picks)
    )
    rests = [remainder(hypotheses, unit, basis + waiting) for unit in units]
    if any(set(rest) != {-1} for rest in rests):
        return None
    return negative(formulas.vstack(*(rest[-1] for rest in rests)))
