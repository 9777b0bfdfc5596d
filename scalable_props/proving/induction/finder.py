"""Finding a proof by induction, and the lemmas that it needs on the way."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, combinations, islice
from typing import Protocol

import sympy

from scalable_props.algebra.sizes import symbols_of
from scalable_props.errors import BadInput, NoProof, ScalableError, Undetermined
from scalable_props.limits import tick
from scalable_props.proving.cases import Cases, Subgoal
from scalable_props.proving.induction.conjectures import Conjecturer, symbols_in
from scalable_props.proving.induction.generalising import fresh_size, set_apart
from scalable_props.proving.induction.preparing import (
    aligned,
    distinct,
    preparations,
    pushed,
    unfolded,
)
from scalable_props.proving.induction.segments import around, members
from scalable_props.proving.induction.trials import agree
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.proof import Proof
from scalable_props.proving.reading_back import scalars
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.induction import BlockInduction
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.laws import Law
from scalable_props.syntax.definitions import Recursive
from scalable_props.syntax.diagram import Diagram

_BASE = "the base"

_DEEPEST = 3
"""How many inductions may lie inside the one that was asked for."""

_MOST_LEMMAS = 40
"""How many conjectures are followed up in all."""

_BRIEF = 200
"""How many diagrams the search for a conjecture looks at, in a PROP with no strategy."""

_MOST_USES = 4
"""How many uses of a rule that keeps the members are followed by a search."""


class Prove(Protocol):
    """The search for a proof with no induction."""

    def __call__(
        self, lhs: Diagram, rhs: Diagram, assume: tuple[Assumption, ...], /, *, limit: int = ...
    ) -> Proof: ...


def by_induction(
    lhs: Diagram,
    rhs: Diagram,
    n: sympy.Symbol,
    facts: Sequence[Assumption],
    prove: Prove,
    finish: Callable[[Proof], Proof] = lambda proof: proof,
) -> Proof:
    """Find both cases, and ``finish`` each. ``prove`` searches for one that is unfolded and cut."""
    cases, proofs = _Finder(prove).cases(lhs, rhs, n, facts)
    return cases.proof(*map(finish, proofs))


@dataclass(frozen=True)
class _Finder:
    """The search for one induction. Those for its lemmas are deeper, and try less hard.

    ``lemmas`` has each conjecture so far, with ``None`` if it failed or is still being proved.
    """

    prove: Prove
    depth: int = 0
    lemmas: dict[Hashable, Rule | None] = field(default_factory=dict)

    def cases(
        self, lhs: Diagram, rhs: Diagram, n: sympy.Symbol, facts: Sequence[Assumption]
    ) -> tuple[Cases, list[Proof]]:
        """With the first row of each matrix set apart; or else whole, for a family to cut."""
        try:
            return self._cases(Cases(lhs, rhs, n, facts, BlockInduction), n)
        except (NoProof, Undetermined) as error:
            is_cut = any(x.is_Matrix and n in x.shape for x in symbols_of(lhs, rhs))
            has_members = any(members(Graph.of(side)) for side in (lhs, rhs))
            if is_cut and has_members and getattr(error, "counterexample", None) is None:
                with suppress(NoProof, Undetermined):
                    return self._cases(Cases(lhs, rhs, n, facts), n)
            raise

    def _cases(self, cases: Cases, n: sympy.Symbol) -> tuple[Cases, list[Proof]]:
        proofs = list[Proof]()
        for goal in cases:
            is_step = cases.hypothesis in goal.assumptions
            try:
                proofs.append(self._step(goal, n, proofs) if is_step else self._base(goal))
            except NoProof as error:
                failure = NoProof(f"The induction on {n} fails in {goal.name}. {error}")
                vars(failure).update(vars(error), case=goal)
                raise failure from None
        return cases, proofs

    def _base(self, goal: Subgoal) -> Proof:
        """Directly; or else through a matrix's entry, or by induction on its other side."""
        _, lhs, rhs, facts = goal
        start = unfolded(Goal.of(lhs, rhs, facts), lambda size: isinstance(size, int))
        options = distinct([start, unfolded(start.copy(), lambda _: True)])
        try:
            return self._with_lemmas(options, is_base=True) or self._first_closed(options[-1:])
        except NoProof as error:
            if error.counterexample is not None:
                raise
            free = symbols_of(lhs, rhs) - _fixed(facts)
            matrices = sorted((x for x in free if x.is_Matrix), key=str)
            sides = sorted(symbols_of(*(x.shape for x in matrices)) & free, key=str)
            with suppress(BadInput):
                if sides:
                    cases, proofs = self.cases(lhs, rhs, sides[0], facts)
                    return cases.proof(*proofs)
                for symbol in (x for x in matrices if x.shape == (1, 1)):
                    cases = Cases(lhs, rhs, symbol, facts)
                    return cases.proof(*map(self._base, cases))
            raise

    def _step(self, goal: Subgoal, n: sympy.Symbol, bases: Sequence[Proof]) -> Proof:
        """The base is a lemma here, for the block of a matrix that has the first row or column."""
        lemmas = [x.lemma(_BASE) for x in bases if any(y.is_Matrix for y in x.start.free_symbols)]
        options = preparations(Goal.of(goal.lhs, goal.rhs, (*goal.assumptions, *lemmas)), n)
        proof = self._with_lemmas(options, is_base=False) or self._first_closed(options)
        return replace(proof, assumptions=tuple(x for x in proof.assumptions if x not in lemmas))

    def _first_closed(self, goals: Sequence[Goal]) -> Proof:
        if self.depth and any(members(side.graph) for side in goals[-1].sides):
            raise NoProof("Some members are left.")  # The search for a conjecture ends here.
        failures = []
        for goal in goals:
            try:
                return self._closed(goal)
            except NoProof as error:
                if error.counterexample is not None:
                    raise
                failures.append(error)
        raise failures[0]

    def _with_lemmas(self, options: Sequence[Goal], is_base: bool) -> Proof | None:
        """Remove what members can be. If some stay, move them by a rule, or do induction again."""
        first = options[0]
        if not any(members(side.graph) for side in first.sides):
            return None
        if not _has_given(first) and _differ(first.left.start, first.right.start):
            return None
        facts, left_over = first.left.assumptions, []
        rules = [fact for fact in facts if isinstance(fact, Rule)]
        conjecturer = Conjecturer(rules, partial(self._lemma, facts=facts))
        for option in options:
            goal = Goal(*(conjecturer.reduced(pushed(side)) for side in option.sides))
            moved = (Goal(x, goal.right) for x in conjecturer.rewritten(goal.left))
            for each in map(aligned, chain([goal], islice(moved, _MOST_USES))):
                if _may_close(each):
                    with suppress(ScalableError):
                        return self._deeper._closed(each)
                # With no rule used, what is left of a step would be the step over again.
                if option is first and (is_base or _has_lemma(each)):
                    left_over.append(each)
        tries = [(goal, boxes) for goal in left_over for boxes in _subsets(_shared(goal))]
        for goal, boxes in sorted(tries, key=lambda pair: -len(pair[1])):
            with suppress(ScalableError):
                return self._again(goal, boxes)
        return None

    def _again(self, goal: Goal, shared: Collection[Recursive]) -> Proof:
        """What is left around these members, as a lemma by induction on one of its sizes."""
        left, right = _around(goal, shared)
        if not _has_given(goal) and _differ(left, right):
            raise NoProof("The model refutes it.")
        graphs = [Graph.of(side) for side in (left, right)]
        sizes = [box.size for graph in graphs for box in members(graph).values()]
        other = fresh_size(goal.left.start, goal.right.start, left, right)
        for n in sorted(symbols_of(*sizes or graphs[0].boundary), key=str):
            # An angle that depends on the size would change in the step, and miss the hypothesis.
            apart = set_apart(left, n, other), set_apart(right, n, other)
            is_general = other in symbols_of(*apart) and not _differ(*apart)
            lhs, rhs = apart if is_general else (left, right)
            with suppress(ScalableError):
                lemma, done = self._lemma(lhs, rhs, n, goal.left.assumptions), goal.copy()
                arguments = {name: n if x == other else x for name, x in symbols_in(lemma).items()}
                around(done.left.graph, shared).replace(done.left, lemma, arguments)
                return Proof.reaching(done)
        raise NoProof("No induction proves what is left.")

    @property
    def _deeper(self) -> _Finder:
        return replace(self, depth=self.depth + 1)

    def _lemma(
        self, lhs: Diagram, rhs: Diagram, n: sympy.Symbol | None, facts: Sequence[Assumption]
    ) -> Rule:
        """A conjecture, proved with no hypothesis of an induction, so that it holds at any size."""
        symbols = symbols_of(lhs, rhs)
        given = tuple(
            x for x in facts if (_is_general(x) if isinstance(x, Law) else symbols_of(x) <= symbols)
        )
        may_try = len(self.lemmas) < _MOST_LEMMAS and (n is None or self.depth < _DEEPEST)
        if (key := (lhs, rhs, n, given)) not in self.lemmas and may_try:
            self.lemmas[key], deeper = None, self._deeper
            if n is None:
                self.lemmas[key] = deeper._proved(lhs, rhs, given).lemma("simplification")
            else:
                cases, proofs = deeper.cases(lhs, rhs, n, given)
                self.lemmas[key] = cases.lemma(f"lemma by induction on {n}", *proofs)
        if (lemma := self.lemmas.get(key)) is None:
            raise NoProof("The conjecture was not proved.")
        return lemma

    def _closed(self, goal: Goal) -> Proof:
        left, right = (Proof.of(side) for side in goal.sides)
        facts = tuple(dict.fromkeys(left.assumptions + right.assumptions))
        return left >> self._proved(left.result, right.result, facts) >> right.reverse()

    def _proved(self, lhs: Diagram, rhs: Diagram, facts: tuple[Assumption, ...]) -> Proof:
        tick()
        if not self.depth:
            return self.prove(lhs, rhs, facts)
        return self.prove(lhs, rhs, facts, limit=1 if _has_strategy(lhs) else _BRIEF)


def _fixed(facts: Iterable[Assumption]) -> set[sympy.Basic]:
    return {x for fact in facts if isinstance(fact, Law) for x in fact.family.fixed}


def _is_general(rule: Law) -> bool:
    """Whether a rule is the user's, and neither a hypothesis nor the base of an induction."""
    return not rule.family.fixed and rule.name != _BASE


def _has_strategy(diagram: Diagram) -> bool:
    return getattr(diagram.theory, "strategy", None) is not None


def _has_given(goal: Goal) -> bool:
    """Whether the user assumes anything, which the values of a trial need not meet."""
    return any(not isinstance(x, Law) or _is_general(x) for x in goal.left.assumptions)


def _differ(lhs: Diagram, rhs: Diagram) -> bool:
    with suppress(Undetermined):
        return (lhs.dom, lhs.cod) != (rhs.dom, rhs.cod) or not agree(lhs, rhs)
    return False


def _shared(goal: Goal) -> list[Recursive]:
    """The members that each side has equally often."""
    ours, theirs = (Counter(members(side.graph).values()) for side in goal.sides)
    return [box for box, times in ours.items() if theirs[box] == times]


def _subsets(boxes: Sequence[Recursive]) -> Iterator[Collection[Recursive]]:
    """The largest first, and only a few."""
    sizes = range(len(boxes), -1, -1)
    return islice((some for size in sizes for some in combinations(boxes, size)), 8)


def _around(goal: Goal, boxes: Collection[Recursive]) -> list[Diagram]:
    return [scalars(side.graph) @ around(side.graph, boxes).diagram for side in goal.sides]


def _may_close(goal: Goal) -> bool:
    """Whether a strategy, which is slow to fail, might prove it without looking into a member."""
    if _has_given(goal) or not _has_strategy(goal.left.start):
        return True
    shared = _shared(goal)
    with suppress(ScalableError):
        is_alike = all(x in shared for side in goal.sides for x in members(side.graph).values())
        return is_alike and not _differ(*_around(goal, shared))
    return True


def _has_lemma(goal: Goal) -> bool:
    """Whether more has been done to it than unfolding and cutting."""
    rules = (step.rule for side in goal.sides for step in side.steps)
    return any(rule.status == "proved" or rule in goal.left.assumptions for rule in rules)
