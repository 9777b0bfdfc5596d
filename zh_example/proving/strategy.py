"""The tactic of ZH, and `prove`.

Both sides are reduced as path sums, by the hyper-pivot of Lemonnier, van de Wetering and Kissinger
(arXiv:2003.13564).
"""

from __future__ import annotations

from collections.abc import Iterable

import sympy

from scalable_props import BadInput, Diagram, Goal, NoProof, Proof, Rule, Tactic, TypeMismatch
from zh_example.calculus import ZH
from zh_example.proving import labels, matrices
from zh_example.proving.preparing import apply_hypotheses, cut_blocks, write_out
from zh_example.proving.reduction import complete, reduce
from zh_example.proving.scalars import match_powers

LIMIT = 300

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
    limit: int = LIMIT,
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


def _by_pivoting(goal: Goal) -> Proof | None:
    try:
        for prepare, moves in STAGES:
            if proof := Proof.meeting(*goal.sides):
                return proof
            prepare(goal)
            reduce(goal, moves)
            if not goal.is_met:
                match_powers(goal)
    except (BadInput, TypeMismatch) as error:  # A move met a box that its rule does not take.
        raise NoProof(str(error)) from error
    return None


TACTICS = (Tactic("hyper-pivoting", _by_pivoting),)
