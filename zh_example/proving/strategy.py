"""`prove`: reduce both sides as path sums, and if they differ, look for a counterexample."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain

import sympy

from scalable_props import (
    Diagram,
    Goal,
    Proof,
    Rule,
    ScalableError,
    by_assumed_rules,
    counterexample,
    last_resort,
)
from zh_example.calculus import ZH
from zh_example.proving import forms, labels, matrices  # noqa: F401  The first adds its lemmas.
from zh_example.proving.preparing import apply_hypotheses, cut_blocks, write_out
from zh_example.proving.reduction import complete, reduce
from zh_example.proving.scalars import match_powers

_LIMIT = 300

_ALL_MOVES = (
    *matrices.MOVES,
    matrices.separate,
    matrices.compose,
    matrices.distribute,
    matrices.linearise,
    labels.expand,
    labels.sum_over,
    complete,
)
STAGES = (
    (cut_blocks, matrices.MOVES),
    (apply_hypotheses, _ALL_MOVES),
    (apply_hypotheses, _ALL_MOVES),  # The products that `compose` made may be known too.
    (write_out, _ALL_MOVES),
    (cut_blocks, (*matrices.MOVES, matrices.transpose, labels.distinguish)),
)
"""Ever stronger means, so that an easy equation gets a short proof: how to prepare, and moves."""


def prove(
    lhs: Diagram,
    rhs: Diagram,
    assume: Iterable[object] = (),
    limit: int = _LIMIT,
    induct: sympy.Symbol | None = None,
    shorten: bool = True,
    seconds: float | None = None,
    rules: Iterable[Rule | str] | None = None,
) -> Proof:
    """A proof that two ZH diagrams are equal, for all values of their sizes, labels and matrices.

    ``assume`` takes side conditions and rules. If hyper-pivoting does not close the gap, a search
    through at most ``limit`` diagrams follows. Raises `NoProof`, whose ``counterexample`` is a
    `Counterexample` if a small instance shows the equation to be false. With ``induct``, the proof
    is by induction on that size. With ``shorten=False``, no time is spent on making it short.
    ``seconds`` and ``rules`` are as for ``ZH.prove``.

    >>> from scalable_props import size_symbols
    >>> from zh_example import Id, toffoli
    >>> n = size_symbols("n")
    >>> prove(toffoli(n) >> toffoli(n), Id(n, n, n)).check()
    True
    """
    return ZH.prove(lhs, rhs, assume, rules, limit, induct, seconds, shorten)


def strategy(lhs: Diagram, rhs: Diagram, facts: tuple[object, ...], limit: int | None) -> Proof:
    """What ``ZH.prove`` does unless it is given rules."""
    obstacle = "left them different"
    start = Goal.of(lhs, rhs, facts)
    for goal in chain([start.copy()], by_assumed_rules(start)):
        try:
            if proof := _by_pivoting(goal):
                return proof
        except ScalableError as error:
            obstacle = f"stopped: {str(error).rstrip('.')}"
    tried = (
        f"Before that, hyper-pivoting on both sides {obstacle}. "
        "No small instance that was tried is a counterexample."
    )
    found, limit = (
        counterexample(lhs, rhs, facts, is_complex=True),
        _LIMIT if limit is None else limit,
    )
    return last_resort(lhs, rhs, facts, limit, tried, found, str(found))


def _by_pivoting(goal: Goal) -> Proof | None:
    for prepare, moves in STAGES:
        if proof := Proof.meeting(*goal.sides):
            return proof
        prepare(goal)
        reduce(goal, moves)
        if not goal.is_met:
            match_powers(goal)
    return Proof.meeting(*goal.sides)


ZH.strategy = strategy
