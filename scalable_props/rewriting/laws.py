"""Laws: named families of equations, as the kernel sees them. It only ever asks for an instance."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from inspect import signature
from typing import NamedTuple

import sympy

from scalable_props.algebra.entailment import Condition, nonzero
from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.caching import cached_property
from scalable_props.errors import BadInput, ScalableError
from scalable_props.limits import tick
from scalable_props.rewriting import parameters
from scalable_props.rewriting.graph import Graph
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.theory import Theory

Arguments = Mapping[str, object]
Side = Diagram | Graph
Build = Callable[..., Sequence[Side | Condition]]
"""From keyword arguments to the two sides, and then any side conditions."""


class Equation(NamedTuple):
    """One member of a family. It needs its ``conditions``, and makes sense on its ``domain``.

    With a ``source``, it is true because that instance of another law is. ``principles`` names
    what else it takes to get it from the law as that is stated.
    """

    lhs: Side
    rhs: Side
    conditions: Sequence[Condition] = ()
    domain: Sequence[Condition] = ()
    source: Instance | None = None
    principles: frozenset[str] = frozenset()


class Family(ABC):
    """Equations indexed by the values of some ``variables``."""

    variables: tuple[str, ...]
    rounds = False
    """Whether it does arithmetic on floats of its own."""
    fixed: frozenset[sympy.Basic] = frozenset()
    """The symbols that are no variables: it speaks of one value of each."""

    @abstractmethod
    def member(self, arguments: Arguments) -> Equation:
        """The equation for these values. Raises rather than return a false one."""


class Computed(Family):
    """The equations that a function returns."""

    def __init__(self, name: str, build: Build) -> None:
        self._name, self._build = name, build
        self.variables = tuple(signature(build).parameters)

    def member(self, arguments: Arguments) -> Equation:
        try:
            lhs, rhs, *conditions = self._build(**arguments)
        except ScalableError:
            raise
        except (TypeError, ValueError, LookupError, AttributeError) as error:
            raise BadInput(f"These arguments do not suit the rule {self._name}: {error}") from error
        return Equation(lhs, rhs, conditions)  # type: ignore[arg-type]


@dataclass(eq=False)
class Instance:
    """A law at some arguments. A step must know its ``conditions`` and ``domain`` to hold."""

    law: Law
    arguments: Arguments
    lhs: Graph
    rhs: Graph
    conditions: Sequence[Condition]
    domain: Sequence[Condition]
    has_floats: bool
    source: Instance | None = None
    principles: frozenset[str] = frozenset()
    derivation: object = None
    """Steps that are offered as its proof. The kernel checks them, and then need not trust it."""

    @cached_property
    def is_exact(self) -> bool:
        """Whether nothing was rounded: rationals in place of its floats give the same sides."""
        if self.law.family.rounds or not self.has_floats:
            return not self.has_floats
        try:
            exact = self.law.at({x: parameters.exactly(y) for x, y in self.arguments.items()})
            return _same_values(self.lhs, exact.lhs) and _same_values(self.rhs, exact.rhs)
        except ScalableError:
            return False


def _same_values(first: Graph, second: Graph) -> bool:
    ours, theirs = (list(map(parameters.exactly, x.boxes.values())) for x in (first, second))
    is_alike = ours == theirs and first.links == second.links
    return is_alike and first.coefficient.equals_exactly(second.coefficient)


class Law:
    """A family of equations with a name, in one PROP. `Rule` adds the means to find it."""

    def __init__(self, theory: Theory, name: str, family: Family, status: str) -> None:
        if not isinstance(name, str) or not name:
            raise BadInput(f"The name of a rule is a non-empty string, not {name!r}.")
        self.theory, self.name, self.family, self.status = theory, name, family, status
        self._cached = lru_cache(maxsize=256)(lambda items, *_: self._instance(dict(items)))

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of its arguments."""
        return self.family.variables

    def at(self, arguments: Arguments) -> Instance:
        """The instance with these arguments."""
        items, values = tuple(arguments.items()), arguments.values()
        try:
            hash(items)
        except TypeError:
            return self._instance(arguments)
        # The float 2.0 is equal to the integer 2, but sums with it are rounded.
        return self._cached(items, parameters.has_floats(*values), *map(type, values))

    def equation(self, arguments: Arguments) -> Equation:
        """The member of its family with these arguments, which must be all of them."""
        self.check_names(arguments)
        if missing := [name for name in self.variables if name not in arguments]:
            raise BadInput(f"The rule {self.name} needs a value for {', '.join(missing)}.")
        return self.family.member(arguments)

    def check_names(self, arguments: Arguments) -> None:
        """Raise unless each argument is one of its variables."""
        if unknown := sorted(set(arguments).difference(self.variables)):
            known = ", ".join(self.variables) or "none"
            raise BadInput(f"The rule {self.name} has no variable {unknown[0]}; it has {known}.")

    def _instance(self, arguments: Arguments) -> Instance:
        tick()
        *sides, conditions, domain, source, principles = self.equation(arguments)
        lhs, rhs = map(as_graph, sides)
        parts = [x for side in (lhs, rhs) for x in (*side.boxes.values(), *side.coefficient.powers)]
        numbers = list(parameters.numbers_in(*arguments.values(), *parts))
        # Sympy takes whatever it is given to be defined, and cancels accordingly.
        divisors = parameters.divisors_in(*numbers) if numbers else []
        if any(map(entries_of, divisors)):
            raise BadInput(f"The rule {self.name} would divide by the entries of a vector.")
        if characteristic := self.theory.prop.characteristic:
            parameters.check_integral(characteristic, *arguments.values())
        domain = (*domain, *map(nonzero, divisors))
        has_floats = self.family.rounds or parameters.has_floats(*numbers)
        return Instance(
            self, arguments, lhs, rhs, conditions, domain, has_floats, source, principles
        )


def as_graph(side: Side) -> Graph:
    """A side of an equation, with a point on each bare wire so that it can be matched."""
    return side if isinstance(side, Graph) else Graph.of(side, mark_bare_wires=True)
