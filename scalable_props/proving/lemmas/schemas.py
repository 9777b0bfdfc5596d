"""Rules whose instances are computed: from an equation of the PROP, or by a function."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache

from scalable_props.caching import cached_property
from scalable_props.proving.locating.places import Found
from scalable_props.proving.locating.unification import Pairs, by_copies, by_example
from scalable_props.proving.planning.goals import Procedure
from scalable_props.proving.rule import Rule, size_symbols
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.laws import Arguments, Build, Computed, Law
from scalable_props.rewriting.patterns import Lifted, Stated
from scalable_props.rewriting.steps import Place
from scalable_props.syntax.theory import Theory

Finder = Callable[[Graph, bool, Arguments], Iterable[tuple[Arguments, Place]]]


class LiftedEquation(Rule):
    """An equation of the PROP at every ``size``, with parameters that may differ by copy."""

    family: Lifted

    def __init__(self, theory: Theory, name: str) -> None:
        Law.__init__(self, theory, name, Lifted(theory, name), "axiom")

    @cached_property
    def _shown(self) -> Stated:
        sides = self.theory.prop.equations[self.name]
        lhs, rhs = (self.theory.lift(side, size_symbols("n")) for side in sides)
        return Stated(lhs, rhs)

    size_variables = frozenset(["size"])

    def read(self, pairs: Pairs, given: Arguments) -> Arguments:
        return by_copies(self.family.thin.symbols, pairs, given)


class Schema(Rule):
    """A rule whose instances a function makes, as when a spider may have any number of legs.

    ``build(**arguments)`` returns the two sides and then any side conditions. It must raise
    `BadInput` rather than return a false equation, since a proof may pass it anything.
    ``example()`` gives arguments for the instance that is drawn and matched. A match takes for
    each argument the box, matrix or size that stands where the example's does. Where the shape
    itself varies, ``find(graph, backward, given)`` proposes arguments and places instead.
    ``procedure(goal, **arguments)`` derives an instance of a lemma, which is otherwise trusted.
    """

    def __init__(
        self,
        theory: Theory,
        name: str,
        build: Build,
        example: Callable[[], Arguments],
        status: str = "lemma",
        find: Finder | None = None,
        is_searched: bool = True,
        procedure: Procedure | None = None,
    ) -> None:
        Law.__init__(self, theory, name, Computed(name, build), status)
        self._example, self._find, self.is_searched = lru_cache(1)(example), find, is_searched
        self.procedure = procedure

    size_variables = frozenset[str]()

    @property
    def has_finder(self) -> bool:
        return self._find is not None

    @property
    def example(self) -> Arguments:
        """The arguments of the instance that ``lhs`` and ``rhs`` show."""
        return self._example()

    @cached_property
    def _shown(self) -> Stated:
        return Stated(*self.instance(**self.example), self.at(self.example).conditions)

    def pattern(self, backward: bool, given: Arguments) -> Graph:
        instance = self.at(given if len(given) == len(self.variables) else self.example)
        return instance.rhs if backward else instance.lhs

    def read(self, pairs: Pairs, given: Arguments) -> Arguments:
        return by_example(self.example, pairs)

    def candidates(self, graph: Graph, backward: bool, given: Arguments) -> Found:
        if self._find is None or len(given) == len(self.variables):
            return super().candidates(graph, backward, given)
        return (({**found, **given}, place) for found, place in self._find(graph, backward, given))
