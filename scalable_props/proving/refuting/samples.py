"""Small random values for the symbols of a statement, at which its side conditions hold."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import product

import sympy

from scalable_props.algebra import entailment
from scalable_props.algebra.entailment import Condition
from scalable_props.algebra.matrices import inverses
from scalable_props.algebra.matrices.conditions import Equal
from scalable_props.algebra.matrices.elements import Element
from scalable_props.algebra.matrices.semirings import GF2, Semiring
from scalable_props.algebra.numbers.exact import admits, sample
from scalable_props.algebra.ranges import is_size_symbol
from scalable_props.algebra.sizes import concrete, symbols_of
from scalable_props.algebra.substitution import Substitution
from scalable_props.errors import BadInput, TooLarge, Undetermined
from scalable_props.limits import reserve, tick
from scalable_props.proving.linear.words import negative, row_blocks
from scalable_props.rewriting.laws import Law
from scalable_props.rewriting.parameters import semirings_of
from scalable_props.syntax.diagram import Diagram

Values = dict[sympy.Basic, object]

_ATTEMPTS = 600
_MOST_UNKNOWNS = 100
"""A matrix with more entries than this is not solved for, but only guessed."""


def samples(diagrams: Sequence[Diagram], assumptions: Iterable[object] = ()) -> Iterator[Values]:
    """Values for all sizes and matrices, smallest first, and for the numbers in the conditions.

    Assumed rules and promises play no part. The matrices are chosen one at a time, each among the
    solutions of the equations that are linear in it by then.
    """
    conditions: list[Condition] = [x for x in assumptions if not isinstance(x, Law)]
    symbols, rng = sorted(symbols_of(*diagrams, *conditions), key=str), random.Random(0)
    sizes = [x for x in symbols if is_size_symbol(x)]
    numbers = [x for x in symbols_of(*conditions) if not x.is_Matrix and x not in sizes]
    matrices = {x: _semiring(x, *diagrams, *conditions) for x in symbols if x.is_Matrix}
    needs_room = any(isinstance(x, Equal) for x in conditions)
    parts = {
        x: {y for y in symbols_of(x) if y.is_Matrix} for fact in conditions for x in _parts(fact)
    }
    for attempt in range(_ATTEMPTS if symbols else 1):
        tick()
        values = _sizes(sizes, 1 + min(attempt // 6, 3), needs_room, rng)
        values |= {x: sample(x, rng) for x in sorted(numbers, key=str)}
        with suppress(BadInput, Undetermined, TooLarge):
            if not _hold((x for x in parts if not parts[x]), values):
                continue
            for x in rng.sample(list(matrices), len(matrices)):
                tick()
                due = [fact for fact, needs in parts.items() if needs - values.keys() == {x}]
                values[x] = _solution(x, matrices[x], due, values, rng)
                if not _hold(due, values):
                    break
            else:
                yield {x: values[x] for x in (*sizes, *numbers, *matrices)}


def _parts(condition: Condition) -> list[Condition]:
    """An equation block by block, since each block has fewer symbols."""
    if not isinstance(condition, Equal):
        return [condition]
    left, right = condition.matrices
    blocks = product(row_blocks(left + right), row_blocks((left + right).T))
    return [Equal(U @ left @ V.T, U @ right @ V.T) for U, V in blocks]


def _hold(conditions: Iterable[Condition], values: Values) -> bool:
    given = Substitution(values)
    return all(entailment.truth(entailment.given(x, given)) for x in conditions)


def _semiring(symbol: sympy.MatrixSymbol, *holders: object) -> Semiring:
    rings = set(semirings_of(symbol.name, *holders))
    return (rings.pop() if len(rings) == 1 else None) or GF2


def _sizes(sizes: list[sympy.Symbol], largest: int, needs_room: bool, rng: random.Random) -> Values:
    """Random sizes. Equations often need room, so then one may be about the sum of others."""
    values: Values = {x: _size(x, rng.randint(1, largest)) for x in sizes}
    if needs_room and len(sizes) > 1 and rng.random() < 0.6:
        small = {x: rng.randint(1, min(largest, 2)) for x in sizes}
        whole = rng.choice(sizes)
        parts = (small[x] for x in sizes if x != whole and rng.random() < 0.9)
        values = {**small, whole: min(sum(parts) + (rng.random() < 0.3), 6) or 1}
    return values


def _size(symbol: sympy.Symbol, rank: int) -> int:
    """The first, second or later size that a symbol may have, as when it is declared even."""
    allowed = [x for x in range(1, 13) if admits(symbol, sympy.Integer(x))]
    return allowed[rank - 1] if rank <= len(allowed) else rank


def _element(ring: Semiring, rng: random.Random) -> Element:
    return rng.choice(ring.elements) if ring.elements else ring.count(rng.randrange(4))


def _solution(
    unknown: sympy.MatrixSymbol,
    ring: Semiring,
    conditions: list[Condition],
    values: Values,
    rng: random.Random,
) -> list[list[Element]]:
    """A random matrix, changed to solve the equations as if they were linear in it."""
    sizes = Substitution(values)
    height, width = (concrete(sizes.size(side), "An instance") for side in unknown.shape)
    reserve(100 * height * width, "An instance")
    entries = [_element(ring, rng) for _ in range(height * width)]
    own = [x for x in conditions if isinstance(x, Equal) and x.semiring == ring]

    def rows(flat: list[Element]) -> list[list[Element]]:
        return [flat[i * width : (i + 1) * width] for i in range(height)]

    def gaps(flat: list[Element]) -> list[Element]:
        given, found = Substitution({**values, unknown: rows(flat)}), []
        for gap in (given(x.left) + negative(given(x.right)) for x in own):
            cells = {(i, j): x for i, j, x in gap.entries()}
            found += [cells.get((i, j), 0) for i, j in product(*map(range, gap.shape))]
        return found

    if not (
        own and ring.is_field and len(entries) <= _MOST_UNKNOWNS and any(start := gaps(entries))
    ):
        return rows(entries)
    lowered = [ring.times(ring.minus_one, x) for x in start]
    moved = ([*entries[:k], ring.plus(x, 1), *entries[k + 1 :]] for k, x in enumerate(entries))
    slopes = [list(map(ring.plus, gaps(each), lowered)) for each in moved]
    for k, row in inverses.echelon(
        list(map(list, zip(*slopes, lowered, strict=True))), ring
    ).items():
        if k < len(entries):
            entries[k] = ring.plus(entries[k], row[-1])
    return rows(entries)
