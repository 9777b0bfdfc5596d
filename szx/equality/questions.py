"""What a user asks, checked; and the answer, with the advice that goes with it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from numbers import Real

import sympy

from scalable_props import BadInput, Diagram, Scalable, TooLarge
from scalable_props.algebra import entailment
from scalable_props.algebra.entries import Entry
from scalable_props.algebra.sizes import symbols_of
from scalable_props.algebra.values import Value
from scalable_props.errors import Undecided
from scalable_props.limits import seconds_left, tick, time_limit
from scalable_props.proving.counterexamples import closed
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.laws import Law
from scalable_props.syntax.boxes import macros_in
from szx.equality.by_values import all_cases
from szx.equality.domains import are_defined, divisors, listed
from szx.equality.methods import CANCELLING, METHODS, decide
from szx.equality.problems import Problem, size_of
from szx.equality.scheduling import BUDGET
from szx.equality.verdicts import ROUNDING, Comparison, Witness

_INSTANCES = 12


@dataclass(frozen=True)
class Question:
    """The options of `compare`. With ``is_brief``, only the truth of the verdict is wanted."""

    up_to_scalar: bool = False
    assume: Iterable[Assumption] = ()
    tolerance: float | None = None
    seconds: float | None = None
    is_brief: bool = False

    def __post_init__(self) -> None:
        tolerance, seconds = self.tolerance, self.seconds
        if tolerance is not None and not (_is_number(tolerance) and 0 <= tolerance < 1):
            raise BadInput(f"A tolerance is a number from 0 up to below 1, not {tolerance!r}.")
        if seconds is not None and not (_is_number(seconds) and seconds > 0):
            raise BadInput(f"A budget is a positive number of seconds, not {seconds!r}.")
        for name, value in ("tolerance", tolerance), ("seconds", seconds):
            object.__setattr__(self, name, None if value is None else float(value))

    def answer(self, theory: Scalable, a: Diagram, b: Diagram) -> Comparison:
        """The verdict on two diagrams of one type, in a calculus of qubits."""
        a, b = (x if x.theory else theory.id() for x in (a, b))
        facts = theory.derive(a @ b, self.assume).assumptions if self.assume else ()
        matter = facts and symbols_of(a, b) or any(isinstance(fact, Law) for fact in facts)
        options = self.up_to_scalar, self.tolerance, facts if matter else (), self.is_brief, True
        with time_limit(budget := self.seconds or BUDGET):  # Recursive boxes are unfolded here.
            try:
                problem = Problem(a, b, *options)
            except TooLarge:
                if seconds_left() > 0:
                    raise
                problem = None
        if problem is None:
            tick()
            raise Undecided(f"No verdict within the budget of {budget:g} seconds.")
        verdict = decide(problem, METHODS, self.seconds)
        if not verdict:
            return verdict if self.is_brief else _with_advice(problem, verdict)
        doubtful = divisors(problem.a.parameters) ^ divisors(problem.b.parameters)
        if lone := [x for x in doubtful if _may_vanish(x, facts)]:
            raise Undecided(
                "The sides agree where both are defined, but just one of them needs "
                f"{listed(lone)} not to be zero. Declare the symbols nonzero or positive, or give "
                "them values."
            )
        asked = {x.kind for x in macros_in([a, b]) if x.family.is_callback and x.free_symbols}
        if asked and (found := self._at_instances(a, b, facts)) is not None:
            return found
        trusted = (f"{x} is taken to expand alike at all values" for x in sorted(asked))
        return replace(verdict, notes=(*_bit_vectors(problem), *trusted))

    def _at_instances(
        self, a: Diagram, b: Diagram, facts: tuple[Assumption, ...]
    ) -> Comparison | None:
        """A difference at small values, where a user's macro is asked for its expansion afresh."""
        for values in islice(closed(a, b, facts), _INSTANCES):
            with suppress(BadInput, Undecided, TooLarge):
                problem = Problem(a.subs(values), b.subs(values), self.up_to_scalar, self.tolerance)
                if (found := decide(problem, METHODS, 1)).witness:
                    return replace(found, ratio=None, witness=replace(found.witness, values=values))
        return None


def _bit_vectors(problem: Problem) -> tuple[str, ...]:
    """Say which vectors are bits in an angle, since for real numbers the sides might differ."""
    numbers = problem.a.parameters | problem.b.parameters
    entries = {entry for x in numbers for entry in x.atoms(Entry) if entry.is_bit}
    vectors = {x for x in symbols_of(*entries) if x.is_Matrix and 1 in x.shape}
    return tuple(f"{x} holds bits" for x in sorted(vectors, key=str))


def _is_number(value: object) -> bool:
    is_real = isinstance(value, Real | sympy.Float) and not isinstance(value, bool)
    return is_real and value == value


def _may_vanish(divisor: sympy.Expr, facts: tuple[Assumption, ...]) -> bool:
    if entailment.entails(facts, entailment.nonzero(divisor)):
        return False
    cases = all_cases([divisor], sorted(divisor.free_symbols, key=str))
    return not cases or not all(are_defined(frozenset([divisor]), values) for values in cases)


def _with_advice(problem: Problem, verdict: Comparison) -> Comparison:
    """Suggest a tolerance that has been seen to be enough, or else that the witness makes likely.

    The distance is a lower bound, which is tiny wherever the entries are, as in a wide circuit.
    """
    if not problem.has_floats or not 0 < (size := verdict.distance or 0) < ROUNDING:
        return verdict
    bound = 10 * size if problem.circuits is None or _are_close(verdict.witness) else 0
    with suppress(Undecided):
        loose = Problem(problem.left, problem.right, problem.up_to_scalar, min(1000 * size, 0.1))
        if found := decide(loose, CANCELLING, 1):
            bound = 2 * found.distance if found.distance else 10 * size
    if not bound:
        return verdict
    return replace(verdict, suggestion=float(f"1e{math.ceil(math.log10(bound))}"))


def _are_close(witness: Witness | None) -> bool:
    """Whether its entries, if it has any, differ by little against their own size."""
    if witness is None or not witness.states:
        return True
    xs, ys = ([Value.of(x) for x in side] for side in (witness.left, witness.right))
    with suppress(Undecided):
        return size_of(xs, ys, len(xs) > 1) < ROUNDING
    return False
