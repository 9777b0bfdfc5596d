"""When two proofs are the same, although one was loaded and so has lemmas of its own.

A rule is equal only to itself, since the kernel finds an assumed one by that. Here a rule counts
by its name, its statement and its own proofs.
"""

from __future__ import annotations

from collections.abc import Mapping

from scalable_props.rewriting.induction import ByCases
from scalable_props.rewriting.kernel import Certificate, Proved
from scalable_props.rewriting.laws import Law
from scalable_props.rewriting.mirror import Mirrored
from scalable_props.rewriting.patterns import Stated
from scalable_props.rewriting.promises import Specialised
from scalable_props.rewriting.steps import Step
from scalable_props.syntax.base import frozen


def is_same(first: Certificate, second: Certificate) -> bool:
    """Whether two proofs have one statement, and take the same steps by the same rules."""
    known: dict[tuple[int, int], bool] = {}

    def same(x: object, y: object) -> bool:
        if x is y:
            return True
        if isinstance(x, Law) and isinstance(y, Law):
            if (key := (id(x), id(y))) not in known:
                known[key] = x.name == y.name and same(_contents(x), _contents(y))
            return known[key]
        if isinstance(x, Certificate | Step) and type(x) is type(y):
            return all(same(getattr(x, name), getattr(y, name)) for name in x.__dataclass_fields__)
        if isinstance(x, Mapping) and isinstance(y, Mapping):
            return x.keys() == y.keys() and all(same(x[name], y[name]) for name in x)
        if isinstance(x, list | tuple) and isinstance(y, list | tuple):
            return len(x) == len(y) and all(map(same, x, y))
        return bool(frozen(x) == frozen(y))

    return same(first, second)


def _contents(law: Law) -> tuple[object, ...]:
    """What a file holds of a rule besides its name."""
    match family := law.family:
        case Mirrored():
            return Mirrored, family.law
        case Proved():
            return Proved, family.proof
        case Specialised():
            return Specialised, family.parts
        case ByCases():
            given = family.when + family.assumed
            return type(family), family.lhs, family.rhs, given, family.symbol, family.proofs
        case Stated():
            return Stated, family.lhs, family.rhs, family.when, family.fixed
    return (family,)
