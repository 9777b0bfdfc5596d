"""Looking for a small instance at which an equation of SZX is false."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from scalable_props import BadInput, Diagram, TooLarge, Undetermined, memory_limit
from scalable_props.algebra.sizes import symbols_of
from scalable_props.errors import Undecided
from scalable_props.proving.counterexamples import Judge
from scalable_props.proving.instances import instances, is_instance
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.promises import promise_of, variable_boxes
from szx.comparing import settle
from szx.equality.verdicts import Comparison, Witness
from szx.functions import Function

_TRIES = 60
_WIDEST = 8
"""The most inputs or outputs of a table that is drawn for a named function."""


class ZXJudge(Judge):
    """Compares diagrams by every method but proof, and gives tables to named functions."""

    def equal(self, a: Diagram, b: Diagram) -> bool:
        return settle(a, b, False).equal

    def example(self, box: Diagram, rng: random.Random) -> Diagram | None:
        n, m = box.dom.size, box.cod.size
        return Function(_table(rng, n, m), n, m) if max(n, m) <= _WIDEST else None

    def refute(self, lhs: Diagram, rhs: Diagram, facts: Sequence[Assumption]) -> Witness | None:
        return None if (found := counterexample(lhs, rhs, facts)) is None else found.witness


def counterexample(
    lhs: Diagram, rhs: Diagram, facts: Iterable[Assumption] = (), up_to_scalar: bool = False
) -> Comparison | None:
    """An instance that meets all the hypotheses but not the equation, smallest first."""
    facts, tries = tuple(facts), _TRIES // 2 if variable_boxes(lhs, rhs) else _TRIES
    for values in islice(instances([lhs, rhs], facts), tries):
        with suppress(BadInput, Undecided, Undetermined, TooLarge), memory_limit(2**29):
            # This tries values for the numbers that are left.
            found = settle(lhs.subs(values), rhs.subs(values), up_to_scalar)
            if found.witness:
                witness = replace(found.witness, values={**values, **found.witness.values})
                if witness.values == values or is_instance(witness.values, (lhs, rhs), facts):
                    return replace(found, ratio=None, witness=witness)
    return None


def check_promises(facts: Iterable[Assumption]) -> None:
    """Refuse a promise that has nothing left to choose, and is false."""
    for fact in facts:
        if (x := promise_of(fact)) and not (symbols_of(x.lhs, x.rhs) or x.when):
            with suppress(Undecided, Undetermined, TooLarge), memory_limit(2**27):
                if witness := settle(x.lhs, x.rhs, False).witness:
                    raise BadInput(f"The promise {x.lhs} = {x.rhs} is false: {witness}.")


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
