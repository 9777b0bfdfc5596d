"""Looking for small tables that keep the promises, and at which an equation is false."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

import sympy

from scalable_props import BadInput, Diagram, TooLarge, Undetermined, memory_limit
from scalable_props.algebra.exact import sample
from scalable_props.algebra.sizes import symbols_of
from scalable_props.algebra.substitution import Substitution
from scalable_props.errors import Undecided
from scalable_props.proving.samples import samples
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.promises import promise_of, variable_boxes
from scalable_props.syntax.diagram import substitution
from szx.comparing import settle
from szx.equality import domains
from szx.equality.verdicts import Comparison
from szx.functions import Function
from szx.proving import counterexamples

_ATTEMPTS, _TRIES = 200, 30
"""How many instances are drawn, and at how many that keep the promises the sides are compared."""

_TABLES, _WIDEST = 4, 8
"""How many tables are drawn for each choice of matrices, and their most inputs or outputs."""

Values = dict[sympy.Basic | Diagram, object]


def counterexample(
    lhs: Diagram, rhs: Diagram, facts: Iterable[Assumption] = (), up_to_scalar: bool = False
) -> Comparison | None:
    """An instance that meets the side conditions and the promises, but not the equation."""
    facts = tuple(facts)
    promises = [(x.lhs, x.rhs) for fact in facts if (x := promise_of(fact))]
    if not promises and not variable_boxes(lhs, rhs):
        return counterexamples.counterexample(lhs, rhs, facts, up_to_scalar)
    divisors, tries = domains.divisors(domains.parameters(lhs, rhs)), 0
    for values in islice(_instances([lhs, rhs], list(chain(*promises)), facts), _ATTEMPTS):
        with suppress(BadInput, Undecided, Undetermined, TooLarge), memory_limit(2**27):
            if not domains.are_defined(divisors, values):
                continue
            given = substitution(values)
            if not all(_is_kept(*(x.substitute_all(given) for x in pair)) for pair in promises):
                continue
            tries += 1
            found = settle(lhs.substitute_all(given), rhs.substitute_all(given), up_to_scalar)
            if found.witness:
                witness = replace(found.witness, values={**values, **found.witness.values})
                return replace(found, ratio=None, witness=witness)
        if tries == _TRIES:
            break
    return None


def _is_kept(lhs: Diagram, rhs: Diagram) -> bool:
    return settle(lhs, rhs, False).equal


def check_promises(facts: Iterable[Assumption]) -> None:
    """Refuse a promise that has nothing left to choose, and is false."""
    for fact in facts:
        if (x := promise_of(fact)) and not (symbols_of(x.lhs, x.rhs) or x.when):
            with suppress(Undecided, Undetermined, TooLarge), memory_limit(2**27):
                if witness := settle(x.lhs, x.rhs, False).witness:
                    raise BadInput(f"The promise {x.lhs} = {x.rhs} is false: {witness}.")


def _instances(
    sides: Sequence[Diagram], promised: Sequence[Diagram], facts: Sequence[Assumption]
) -> Iterator[Values]:
    """Distinct values that meet the side conditions, smallest first."""
    boxes, rng, seen = variable_boxes(*sides, *promised), random.Random(0), set()
    for found in samples([*sides, *promised], facts):
        size = Substitution(found).size
        types = {box: [size(x) for x in box.data[1:]] for box in boxes}
        if any(n > _WIDEST or m > _WIDEST for n, m in types.values()):
            continue
        if any(isinstance(x, int) and x > 3 for x in found.values()):
            continue
        # `settle` tries values for the numbers that no assumption holds.
        numbers = sorted(symbols_of(*promised).difference(found), key=str)
        for _ in range(_TABLES if found else _ATTEMPTS):
            values: Values = {**found, **{x: sample(x, rng) for x in numbers}}
            values |= {box: Function(_table(rng, n, m), n, m) for box, (n, m) in types.items()}
            if (key := str(values)) not in seen:
                seen.add(key)
                yield values


def _table(rng: random.Random, n: int, m: int) -> list[int]:
    """Any table; or one of the kinds that promises ask for, which chance would seldom give."""
    inputs, values = range(2**n), [rng.getrandbits(m) for _ in range(2**n)]
    match rng.randrange(6):
        case 0:  # Constant.
            return values[:1] * 2**n
        case 1:  # Balanced, or one to one.
            return [x % 2**m for x in rng.sample(range(2 ** max(n, m)), 2**n)]
        case 2:  # Periodic.
            period = rng.randrange(1, 2**n)
            return [values[min(x, x ^ period)] for x in inputs]
        case 3:  # Linear.
            rows = [rng.getrandbits(n) for _ in range(m)]
            return [sum((x & y).bit_count() % 2 << j for j, y in enumerate(rows)) for x in inputs]
    return values
