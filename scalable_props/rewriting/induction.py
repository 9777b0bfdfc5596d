"""Proving a statement from others: by induction on a size, or by the entry of a matrix."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

import sympy

from scalable_props.algebra import entailment
from scalable_props.algebra.entailment import Condition
from scalable_props.algebra.expressions import replaced
from scalable_props.algebra.sizes import symbols_of
from scalable_props.algebra.substitution import Substitution
from scalable_props.errors import BadInput, InvalidProof
from scalable_props.rewriting.expansions import hidden_symbols
from scalable_props.rewriting.kernel import Assumption, Certificate, Established, Grounds
from scalable_props.rewriting.laws import Law
from scalable_props.rewriting.parameters import has_floats, semirings_of
from scalable_props.rewriting.patterns import Stated
from scalable_props.rewriting.steps import require
from scalable_props.syntax.diagram import Diagram

_SIZE = sympy.Dummy(integer=True, positive=True).assumptions0


class Case(NamedTuple):
    """An equation that is left to prove, and what may be assumed for it."""

    name: str
    lhs: Diagram
    rhs: Diagram
    conditions: tuple[Condition, ...]
    hypothesis: Stated | None = None

    @property
    def is_vacuous(self) -> bool:
        """Whether its conditions cannot hold, so that it needs no proof."""
        return any(entailment.truth(fact) is False for fact in self.conditions)


class ByCases(Established):
    """A statement that follows from its `cases`, with a proof for each that is not vacuous."""

    principle = "case analysis"

    def __init__(
        self,
        lhs: Diagram,
        rhs: Diagram,
        assumptions: Iterable[Assumption],
        symbol: sympy.Basic,
        proofs: Sequence[Certificate] = (),
    ) -> None:
        super().__init__(lhs, rhs, assumptions, hidden_symbols(lhs, rhs))
        self.symbol, self.proofs = symbol, tuple(proofs)
        if symbol not in self.symbols.values():
            cause = (
                "an assumption fixes it, or a macro hides it"
                if symbol in self.fixed
                else "it does not occur"
            )
            raise BadInput(f"Cannot split the statement on {symbol}: {cause}.")

    @abstractmethod
    def _all_cases(self) -> Iterator[Case]: ...

    def cases(self) -> list[Case]:
        """What must be proved, in order."""
        return [case for case in self._all_cases() if not case.is_vacuous]

    def _values(self, value: object) -> dict[sympy.Basic, object]:
        return {self.symbol: value}

    def _case(self, name: str, value: object, hypothesis: Stated | None = None) -> Case:
        values = Substitution(self._values(value))
        values.context = self.lhs, self.rhs, *self.when
        lhs, rhs = (side.substitute_all(values) for side in (self.lhs, self.rhs))
        conditions = tuple(entailment.given(fact, values) for fact in self.when)
        return Case(name, lhs, rhs, conditions, hypothesis)

    def _check(self) -> Grounds:
        cases, grounds = (
            self.cases(),
            Grounds(frozenset(), not self.rounds, frozenset([self.principle])),
        )
        require(len(cases) == len(self.proofs), f"it needs a proof for each of {len(cases)} cases")
        for case, proof in zip(cases, self.proofs, strict=True):
            is_same = _same(proof.start, case.lhs) and _same(proof.result, case.rhs)
            require(is_same, f"the proof of {case.name} shows something else")
            for fact in proof.assumptions:
                if not self._grants(case, fact):
                    raise InvalidProof(f"{case.name} may not assume {fact!r}")
            expanded = proof.grounds.expanded
            if case.hypothesis is not None:
                expanded = frozenset(x.below(self.symbol) for x in expanded)
            grounds &= proof.grounds._replace(expanded=expanded)
        require(grounds.exact or has_floats(self.lhs, self.rhs), "a float was rounded in a case")
        return grounds

    def _grants(self, case: Case, fact: Assumption) -> bool:
        if not isinstance(fact, Law):
            return entailment.entails(case.conditions, fact)
        ours, theirs = case.hypothesis, fact.family
        if fact in self.assumed or ours is None or type(theirs) is not Stated:
            return fact in self.assumed
        is_same = _same(ours.lhs, theirs.lhs) and _same(ours.rhs, theirs.rhs)
        return is_same and (ours.when, ours.fixed) == (theirs.when, theirs.fixed)


def _same(first: Diagram, second: Diagram) -> bool:
    return first.theory == second.theory and first.net == second.net


class Induction(ByCases):
    """The case 1 of a size ``n``, and the case ``n + 1`` given the statement at that ``n``.

    The hypothesis holds for all values of the other symbols, matrices with a side ``n`` among them.
    """

    principle = "induction"

    def _all_cases(self) -> Iterator[Case]:
        n = self.symbol
        if not isinstance(n, sympy.Symbol) or n.assumptions0 != _SIZE:
            raise BadInput(f"Induction is on a symbol from size_symbols, and {n} is not one.")
        yield self._case("the base", 1)
        yield self._case("the step", n + 1, Stated(self.lhs, self.rhs, self.when, {n, *self.fixed}))


class BlockInduction(Induction):
    """Induction whose step has blocks of new symbols for each matrix with a side ``n``.

    The first block has the first row or column. A vector of real numbers stays whole.
    """

    def _values(self, value: object) -> dict[sympy.Basic, object]:
        n, values = self.symbol, super()._values(value)
        taken = {x.name for x in (*self.symbols.values(), *self.fixed)}
        for A in self.symbols.values() if value != 1 else ():
            uses = semirings_of(A.name, self.lhs, self.rhs, *self.when)
            if A.is_Matrix and n in A.shape and None not in uses:
                rows, columns = ([1, n] if x == n else [replaced(x, {n: n + 1})] for x in A.shape)
                names = (x for k in count(1) if (x := f"{A.name}{k}") not in taken)
                grid = [[sympy.MatrixSymbol(next(names), x, y) for y in columns] for x in rows]
                taken |= {block.name for row in grid for block in row}
                values[A] = sympy.BlockMatrix(grid)
        return values


class Entries(ByCases):
    """A case for each value of a one by one matrix, or one case with a new symbol for its entry.

    The symbol is for a semiring with polynomials and more than three elements.
    """

    def _all_cases(self) -> Iterator[Case]:
        A = self.symbol
        if not isinstance(A, sympy.MatrixSymbol) or A.shape != (1, 1):
            raise BadInput(f"Only a one by one matrix splits into cases, and {A} is not one.")
        rings = set(semirings_of(A.name, self.lhs, self.rhs, *self.when))
        ring = rings.pop() if len(rings) == 1 else None
        elements = ring.elements if ring else None
        if ring and ring.polynomials and (elements is None or len(elements) > 3):
            taken = {x.name for x in symbols_of(self.lhs, self.rhs, *self.when) | self.fixed}
            elements = [sympy.Symbol(next(x for k in count() if (x := "a" + "'" * k) not in taken))]
        if elements is None:
            raise BadInput(
                f"The entry of {A} does not range over one finite semiring, nor over one that "
                "has polynomials."
            )
        for element in elements:
            yield self._case(f"the case {A} = {element}", [[element]])
