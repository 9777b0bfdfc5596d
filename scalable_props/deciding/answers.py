"""From a question to its answer: the verdict of the methods, with its caveats and advice."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import TYPE_CHECKING

import sympy

from scalable_props.algebra import entailment
from scalable_props.algebra.matrices.entries import Entry
from scalable_props.algebra.ranges import is_size_symbol
from scalable_props.algebra.sizes import symbols_of
from scalable_props.deciding.by_values import all_cases
from scalable_props.deciding.domains import are_defined, divisors, listed
from scalable_props.deciding.problems import Problem
from scalable_props.deciding.questions import Question
from scalable_props.deciding.scheduling import BUDGET, decide, out_of_time
from scalable_props.deciding.verdicts import ROUNDING, Comparison
from scalable_props.errors import OutOfTime, Undecided
from scalable_props.limits import now, seconds_left, time_limit
from scalable_props.proving.refuting.instances import Values, is_instance
from scalable_props.proving.refuting.judging import closed, tested
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.laws import Law
from scalable_props.syntax.boxes import macros_in
from scalable_props.syntax.diagram import Diagram

if TYPE_CHECKING:
    from scalable_props.deciding.deciders import Decider

_INSTANCES = 12


def answer(judge: Decider, question: Question, a: Diagram, b: Diagram) -> Comparison:
    """The verdict of a calculus's methods on two of its diagrams, which have one type."""
    start, budget = now(), question.seconds or BUDGET
    try:
        with time_limit(budget):  # Recursive boxes are unfolded here.
            facts = judge.facts(question, a, b)
            matter = facts and symbols_of(a, b) or any(isinstance(fact, Law) for fact in facts)
            options = question.up_to_scalar, question.tolerance, facts if matter else ()
            problem = judge.problem_type(a, b, *options, question.is_brief, may_prove=True)
    except OutOfTime:
        raise out_of_time(budget) from None
    verdict = decide(problem, judge.table, question.seconds, now() - start)
    if not verdict:
        tabled = symbols_of(*problem.a.parameters, *problem.b.parameters) if facts else set()
        if bound := tabled.intersection(symbols_of(*facts)) - symbols_of(a, b):
            raise Undecided(f"The sides differ unless the tensors give {listed(bound)} some value.")
        return verdict if question.is_brief else _with_advice(problem, verdict)
    doubtful = divisors(problem.a.parameters) ^ divisors(problem.b.parameters)
    if lone := [x for x in doubtful if _may_vanish(x, facts)]:
        raise Undecided(
            "The sides agree where both are defined, but just one of them needs "
            f"{listed(lone)} not to be zero. Declare the symbols nonzero or positive, or give "
            "them values."
        )
    return seconded(judge, question, replace(verdict, notes=_bit_vectors(problem)), a, b, facts)


def seconded(
    judge: Decider,
    question: Question,
    verdict: Comparison,
    a: Diagram,
    b: Diagram,
    facts: Sequence[Assumption],
) -> Comparison:
    """An "equal" for all values, unless a user's function says otherwise at some small ones.

    A macro, a table or a functor may give for a number what it did not give for a symbol.
    """
    if judge.is_vetted and not any(x.is_callback for x in judge.theory.macros.values()):
        return verdict
    asked = {x.kind for x in macros_in([a, b]) if x.family.is_callback and x.free_symbols}
    if judge.has_meaning and (asked or not judge.is_vetted and symbols_of(a, b)):
        options = question.up_to_scalar, question.tolerance, 1
        candidates = _small_values(a, b, facts)
        for values, found in tested(a, b, candidates, lambda x, y: judge.settle(x, y, *options)):
            if found.witness:
                witness = replace(found.witness, values={**values, **found.witness.values})
                return replace(found, ratio=None, witness=witness)
    trusted = (f"{x} is taken to expand alike at all values" for x in sorted(asked))
    return replace(verdict, notes=(*verdict.notes, *trusted))


def _small_values(a: Diagram, b: Diagram, facts: Sequence[Assumption]) -> Iterator[Values]:
    """Some instances, and the first with each number that a function is apt to treat apart."""
    found = list(islice(closed(a, b, facts), _INSTANCES))
    yield from found
    numbers = (
        [x for x in found[0] if isinstance(x, sympy.Symbol) and not is_size_symbol(x)]
        if found
        else []
    )
    for symbol, special in product(numbers[:4], (0, 1, -1, sympy.pi)):
        if is_instance(values := found[0] | {symbol: special}, (a, b), facts):
            yield values


def _bit_vectors(problem: Problem) -> tuple[str, ...]:
    """Say which vectors are bits in an angle, since for real numbers the sides might differ."""
    numbers = problem.a.parameters | problem.b.parameters
    entries = {entry for x in numbers for entry in x.atoms(Entry) if entry.is_bit}
    vectors = {x for x in symbols_of(*entries) if x.is_Matrix and 1 in x.shape}
    return tuple(f"{x} holds bits" for x in sorted(vectors, key=str))


def _may_vanish(divisor: sympy.Expr, facts: tuple[Assumption, ...]) -> bool:
    if entailment.entails(facts, entailment.nonzero(divisor)):
        return False
    cases = all_cases([divisor], sorted(divisor.free_symbols, key=str))
    return not cases or not all(are_defined(frozenset([divisor]), values) for values in cases)


def _with_advice(problem: Problem, verdict: Comparison) -> Comparison:
    """Suggest a tolerance, if a difference is small enough to come from rounded numbers."""
    if not problem.has_floats or not 0 < (verdict.distance or 0) < ROUNDING:
        return verdict
    if not (bound := problem.likely_distance(verdict, max(min(1, seconds_left() / 2), 1e-3))):
        return verdict
    return replace(verdict, suggestion=float(f"1e{math.ceil(math.log10(bound))}"))
