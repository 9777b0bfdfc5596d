"""An algorithm portfolio: running a table of methods, cheapest first, under one budget of time."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Generic, TypeVar

import numpy as np
from sympy.logic.boolalg import BooleanAtom

from scalable_props.deciding.verdicts import Comparison, Reasoned
from scalable_props.errors import (
    BadInput,
    NoProof,
    TooLarge,
    Undecided,
    Undetermined,
)
from scalable_props.limits import Postponed, now, refusals, seconds_left, tick, time_limit
from scalable_props.syntax.diagram import Diagram

if TYPE_CHECKING:
    from scalable_props.deciding.problems import Problem

P = TypeVar("P", bound="Problem", contravariant=True)

BUDGET = 60.0
"""The seconds of processor time that a comparison has, unless it is given others."""

EQUAL, DIFFERENT, EITHER = (True,), (False,), (True, False)

_SHORTEST, _GROWTH = 0.025, 4
"""The least cost that a turn is made for, and what a cost is multiplied by after an overrun."""

_DELAYS = 12
"""How often a method may ask for a longer turn before it counts as having failed."""


@dataclass(frozen=True)
class Method(Generic[P]):
    """One way to a verdict. ``run`` raises `Undecided` if it finds none, and says what was left.

    ``cost`` estimates its seconds from what is known so far, or is ``None`` if it does not apply.
    ``shows`` lists the verdicts that it can give. A method that ``is_sure`` always gives one, in
    polynomial time, so only a budget that the user sets cuts it short. One that ``is_open`` takes
    symbolic sizes and matrices, and the assumptions. One that ``gives_values`` to the symbols
    can complete a difference. Its turn is ``leeway`` times its cost, or all the time that is left
    if no other method applies and it does not ``prepare`` the way for any.
    """

    name: str
    shows: tuple[bool, ...]
    cost: Callable[[P], float | None]
    run: Callable[[P], Comparison]
    is_sure: bool = False
    is_open: bool = False
    leeway: float = _GROWTH
    gives_values: bool = False
    prepares: bool = False

    @staticmethod
    def of(
        name: str, equal: Callable[[Diagram, Diagram], bool | None], seconds: float = 0
    ) -> Method[Problem]:
        """The method that asks ``equal(a, b)`` of diagrams with no symbols, and takes its word.

        ``None`` means that it cannot tell. Methods that should take under ``seconds`` come first.
        """
        if not callable(equal):
            raise BadInput(f"A method needs a function of two diagrams, not {equal!r}.")

        def run(problem: Problem) -> Comparison:
            answer = equal(problem.left, problem.right)
            if not isinstance(answer, bool | np.bool_ | BooleanAtom | None):
                raise BadInput(f"The method {name} must return True, False or None: {answer!r}.")
            if answer is None or not answer and (problem.up_to_scalar or problem.tolerance):
                raise Undecided("It cannot tell.")
            if answer:
                return Comparison(True, name)
            return Comparison(False, name, witness=Reasoned((), (), (), reason=f"{name} says so"))

        return Method(name, EITHER, lambda p: None if p.symbols else seconds, run, is_sure=True)


def decide(
    problem: P, methods: Sequence[Method[P]], seconds: float | None = None, spent: float = 0
) -> Comparison:
    """The first verdict that is good enough. Raises `Undecided` if there is none in time.

    A verdict is only held if a better one may follow: an exact one, or one with entries to show.
    ``spent`` is how much of the budget has gone on posing the problem.
    """
    budget = BUDGET if seconds is None else seconds
    deadline, held, n_refusals = now() + budget - spent, None, refusals()
    # An outer limit would lose a verdict that is held, so stop waiting for a better one in time.
    last_call = now() + 0.9 * seconds_left()
    problem.is_timed = seconds is not None
    while options := _options(problem, methods):
        tick()
        (cost, _, method), start = min(options), now()
        is_free = method.is_sure and seconds is None
        if not is_free and (start >= deadline or held is not None and cost > deadline - start):
            break
        is_alone = method.is_sure or len(options) == 1 and not method.prepares
        share = max(method.leeway * cost, _GROWTH * _SHORTEST)
        turn = min(deadline - start, math.inf if is_alone else share)
        verdict = _attempt(problem, method, methods, None if is_free else turn)
        deadline += (now() - start) * is_free
        if verdict is not None and (
            held is None or _patience(problem, verdict) < _patience(problem, held)
        ):
            held = verdict
        if held is not None and _is_allowed(problem, held):
            if not (patience := _patience(problem, held)):
                break
            deadline = min(deadline, now() + patience, last_call)
    tick()
    if held is not None and _is_allowed(problem, held):
        return _finished(problem, held)
    report = _report(problem, methods, budget if options else None, held)
    raise Undecided(
        report, ran_out="time" if options else "memory" if refusals() > n_refusals else "methods"
    )


def out_of_time(budget: float) -> Undecided:
    """The error for a comparison that has spent this many seconds."""
    return Undecided(f"No verdict within the budget of {budget:g} seconds.", ran_out="time")


def _options(problem: P, methods: Sequence[Method[P]]) -> list[tuple[float, int, Method[P]]]:
    options = []
    for rank, method in enumerate(methods):
        if method.run in problem.failures or problem.open_because and not method.is_open:
            continue
        if problem.is_different and not method.is_open:
            if problem.facts or problem.symbols and not method.gives_values:
                continue
            if False not in method.shows and problem.tolerance is None:
                continue
        if (cost := method.cost(problem)) is not None:
            if overruns := problem.overruns.get(method.run, 0):
                cost = max(cost, _SHORTEST) * _GROWTH**overruns
            options.append((cost, rank, method))
    return options


def _attempt(
    problem: P, method: Method[P], methods: Sequence[Method[P]], seconds: float | None
) -> Comparison | None:
    """Give a method one turn. Unless it runs out of time, it is not tried again."""
    start, n_hints = now(), len(problem.hints)
    try:
        with time_limit(seconds):
            verdict = method.run(problem)
    except (Undecided, Undetermined, TooLarge, NoProof, MemoryError) as error:
        is_early = isinstance(error, Postponed) and problem.overruns.get(method.run, 0) < _DELAYS
        if is_early or seconds is not None and now() - start >= seconds:
            problem.overruns[method.run] = problem.overruns.get(method.run, 0) + 1
        elif isinstance(error, Undetermined) and not method.is_open:
            problem.open_because = str(error)
        else:
            problem.failures[method.run] = str(error) or "It ran out of memory."
        return None
    finally:
        for other in methods if len(problem.hints) > n_hints else ():
            if other.shows == DIFFERENT:  # They try inputs, and now have better ones.
                problem.failures.pop(other.run, None)
    problem.failures[method.run] = ""
    if not verdict and not method.is_open:
        problem.is_different = True
        if problem.facts or problem.symbols and not method.gives_values:
            return None  # The symbols need values, and those must meet the assumptions.
    tolerance = max(verdict.tolerance or 0, problem.floor or 0) or None
    return replace(verdict, method=verdict.method or method.name, tolerance=tolerance)


def _is_allowed(problem: Problem, verdict: Comparison) -> bool:
    """Whether the verdict is known to be right at the tolerance that was asked for."""
    if verdict.equal and not verdict.exact and problem.is_delicate:
        return False  # An exact method might find a difference, given the time.
    if problem.tolerance is None or verdict.exact and (verdict.equal or not problem.a.dims):
        return True
    if verdict.equal:
        bound = verdict.tolerance if verdict.distance is None else verdict.distance
        return (bound or 0) <= problem.tolerance
    return problem.distance > problem.tolerance or verdict.exact and not problem.tolerance


def _patience(problem: Problem, verdict: Comparison) -> float:
    """How many more seconds a better verdict is worth."""
    if not _is_allowed(problem, verdict):
        return math.inf
    if verdict.witness and not verdict.witness.states:
        return 0 if problem.is_brief or not problem.a.dims else 2.5
    if verdict.exact or problem.has_floats or problem.tolerance is not None or problem.symbols:
        return 0
    if problem.is_brief and not verdict:
        return 0
    return problem.worth_of_exactness(verdict)


def _finished(problem: Problem, verdict: Comparison) -> Comparison:
    if verdict.exact:
        return replace(verdict, distance=None)
    if not verdict:
        verdict = replace(verdict, distance=problem.distance or verdict.distance)
    return replace(verdict, tolerance=problem.tolerance or verdict.tolerance)


def _report(
    problem: P, methods: Sequence[Method[P]], budget: float | None, held: Comparison | None
) -> str:
    """Why there is no verdict, and what each method left."""
    lines = [problem.open_because or "No method settles it."]
    if budget is not None:
        lines = [str(out_of_time(budget))]
    if held is not None and held.equal:
        bound = held.distance or held.tolerance
        rest = (
            "but hold finer fractions: give a" if problem.is_delicate else "which is more than the"
        )
        lines.append(f"The sides are within {bound:.2g}, {rest} tolerance.")
    elif held is not None:
        lines.append(f"The sides differ, but perhaps by less than the tolerance: {held.witness}")
    for method in methods:
        if reason := problem.failures.get(method.run):
            lines.append(f"{method.name}: {reason}")
        elif method.run in problem.overruns and method.run not in problem.failures:
            lines.append(f"{method.name}: It ran out of time.")
    return "\n".join(dict.fromkeys(lines))
