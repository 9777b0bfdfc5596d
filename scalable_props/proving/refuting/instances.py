"""Instances of a statement: values for its symbols at which all its hypotheses hold.

`is_instance` is the one test of that. Every counterexample passes it before it is given.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING, cast

import sympy

from scalable_props.algebra import entailment
from scalable_props.algebra.numbers.exact import admits, sample
from scalable_props.algebra.ranges import is_size_symbol
from scalable_props.algebra.sizes import symbols_of
from scalable_props.algebra.substitution import Substitution
from scalable_props.errors import ScalableError
from scalable_props.limits import memory_limit
from scalable_props.proving.refuting.samples import samples
from scalable_props.rewriting.expansions import hidden_symbols
from scalable_props.rewriting.kernel import Assumption, Established
from scalable_props.rewriting.laws import Law
from scalable_props.rewriting.mirror import Mirrored
from scalable_props.rewriting.parameters import divisors_in
from scalable_props.rewriting.patterns import Stated
from scalable_props.rewriting.promises import variable_boxes
from scalable_props.rewriting.rulebook import is_trusted
from scalable_props.syntax.boxes import macros_in
from scalable_props.syntax.diagram import Diagram, substitution

if TYPE_CHECKING:
    from scalable_props.proving.prover import Prover

Values = dict[sympy.Basic | Diagram, object]
"""For symbols, and for named functions."""

_ATTEMPTS, _DRAWS = 200, 4
"""How many values are tested in all, and how many of those share their sizes and matrices."""

_SEARCHED = 50
"""How many diagrams the search for a proof of an assumed rule may look at."""


def is_instance(
    values: Mapping[sympy.Basic | Diagram, object],
    sides: Sequence[Diagram],
    facts: Iterable[Assumption],
) -> bool:
    """Whether it is certain that some values meet every hypothesis of a statement.

    Each value is what its symbol is declared to be, the sides are defined, the side conditions are
    true, and the promises and other assumed rules hold in the calculus's meaning.
    """
    theory, listed = theory_with(*sides), list(facts)
    conditions = [x for x in listed if not isinstance(x, Law)]
    conditions += map(entailment.nonzero, divisors_in(*sides, *conditions))
    with suppress(ScalableError), memory_limit(2**27):
        given = substitution(values)
        return (
            all(admits(*pair) for pair in given.scalars.items())
            and all(_truth(theory, x, given) for x in conditions)
            and all(_is_kept(theory, x, given) for x in listed if isinstance(x, Law))
        )
    return False


def instances(sides: Sequence[Diagram], facts: Iterable[Assumption] = ()) -> Iterator[Values]:
    """Distinct instances of a statement, smallest first.

    A number that only the sides hold, and that they do not divide by, is left without a value.
    So is a symbol that is `hidden_in` them, since a value would reach only some of its places.
    """
    listed, hidden, seen = list(facts), hidden_in(*sides), set[str]()
    for drawn in islice(_drawn(sides, listed), _ATTEMPTS * _DRAWS):
        values = {x: y for x, y in drawn.items() if x not in hidden}
        if (key := str(values)) not in seen:
            seen.add(key)
            if is_instance(values, sides, listed):
                yield values
        if len(seen) == _ATTEMPTS:
            return


def hidden_in(*sides: Diagram) -> set[sympy.Basic]:
    """The symbols that the expansions of users' macros hold, and their parameters do not."""
    is_declared = any(x.family.is_declared for x in macros_in(sides))
    return hidden_symbols(*sides) if is_declared else set()


def _drawn(sides: Sequence[Diagram], facts: Sequence[Assumption]) -> Iterator[Values]:
    """Values that meet the side conditions, with numbers and functions for all that is assumed."""
    laws = [x for fact in facts if isinstance(fact, Law) for x in _statements(fact)]
    promised = [side for x in laws if x and x.fixed for side in (x.lhs, x.rhs)]
    bound = {y for x in laws if x for y in x.symbols.values()} - symbols_of(*sides, *facts)
    numbers = symbols_of(divisors_in(*sides), *(tuple(x.fixed) for x in laws if x))
    numbers &= symbols_of(*sides, *promised, *(x.when for x in laws if x))
    boxes, rng, judge = (
        variable_boxes(*sides, *promised),
        random.Random(0),
        theory_with(*sides).judge,
    )
    for found in samples([*sides, *promised], facts):
        values: Values = {x: y for x, y in found.items() if x not in bound}
        missing = sorted((x for x in numbers if x not in values), key=str)
        for _ in range(1 if not (missing or boxes) else _DRAWS if values else _ATTEMPTS):
            more: Values = {x: sample(x, rng) for x in missing}
            more |= {x: judge.example(x.substituted(Substitution(found)), rng) for x in boxes}
            if None in more.values():
                break
            yield values | more


def theory_with(*sides: Diagram) -> Prover:
    """The calculus of some diagrams, of which one may be empty and have none."""
    return cast("Prover", next(side.theory for side in sides if side.theory))


def _truth(theory: Prover, condition: entailment.Condition, given: Substitution) -> bool | None:
    instance, prime = entailment.given(condition, given), theory.prop.characteristic
    if prime and not all(map(is_size_symbol, symbols_of(condition))):
        instance = entailment.modulo(instance, prime)
    return entailment.truth(instance)


def _statements(law: Law) -> Iterator[Stated | None]:
    """The equations that a law takes for granted; ``None`` for one that is not written out."""
    family = law.family
    if isinstance(family, Mirrored):
        yield from _statements(family.law)
    elif isinstance(family, Established):
        yield from (x for each in family.assumed for x in _statements(each))
    elif law.status == "assumed" or not is_trusted(getattr(law, "unturned", law), law.theory):
        yield family if isinstance(family, Stated) else None


def _is_kept(theory: Prover, law: Law, given: Substitution) -> bool:
    """Whether an assumed rule holds at the values that it fixes, for all values of the rest."""
    for family in _statements(law):
        if family is None:
            return False
        fixed = Substitution({x: y for x, y in given.scalars.items() if x in family.fixed})
        fixed.matrices |= {x: y for x, y in given.matrices.items() if x not in family.symbols}
        fixed.boxes = given.boxes
        if any(_truth(theory, x, fixed) is False for x in family.when):
            continue
        lhs, rhs = (side.substitute_all(fixed) for side in (family.lhs, family.rhs))
        if symbols_of(lhs, rhs):
            if not _is_theorem(
                theory, lhs, rhs, tuple(entailment.given(x, fixed) for x in family.when)
            ):
                return False
        elif not theory.judge.equal(lhs, rhs):
            return False
    return True


@lru_cache(maxsize=256)
def _is_theorem(
    theory: Prover, lhs: Diagram, rhs: Diagram, when: tuple[entailment.Condition, ...]
) -> bool:
    """Whether an equation with symbols is proved from its side conditions alone."""
    with suppress(ScalableError):
        proof = theory.prove(lhs, rhs, when, limit=_SEARCHED, shorten=False)
        return proof.check() and not any(isinstance(x, Law) for x in proof.assumptions)
    return False
