"""Looking for a small instance at which an equation is false."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from scalable_props import BadInput, Diagram, TooLarge, Undetermined, memory_limit
from scalable_props.algebra.substitution import Substitution
from scalable_props.errors import Undecided
from scalable_props.proving.samples import Values, samples
from scalable_props.rewriting.kernel import Assumption
from szx.comparing import settle
from szx.equality import domains
from szx.equality.verdicts import Comparison

_TRIES = 60


def counterexample(
    lhs: Diagram, rhs: Diagram, facts: Iterable[Assumption] = (), up_to_scalar: bool = False
) -> Comparison | None:
    """Try small sizes and random matrices that meet the assumptions, smallest first."""
    for values in islice(_defined(lhs, rhs, facts), _TRIES):
        with suppress(BadInput, Undecided, Undetermined, TooLarge), memory_limit(2**29):
            given = Substitution(values)
            found = settle(lhs.substitute_all(given), rhs.substitute_all(given), up_to_scalar)
            if found.witness:
                witness = replace(found.witness, values={**values, **found.witness.values})
                return replace(found, ratio=None, witness=witness)
    return None


def _defined(lhs: Diagram, rhs: Diagram, facts: Iterable[Assumption]) -> Iterator[Values]:
    """`settle` tries values for the symbols that these leave out."""
    divisors = domains.divisors(domains.parameters(lhs, rhs))
    return (x for x in samples([lhs, rhs], facts) if domains.are_defined(divisors, x))
