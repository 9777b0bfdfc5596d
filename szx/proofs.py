"""`prove`: the entrance to proofs in SZX, for pure and for mixed diagrams."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

import sympy

from scalable_props import Diagram, Proof, Rule
from scalable_props.rewriting.kernel import Assumption
from szx.calculus import SZX
from szx.proving.strategy import LIMIT


def prove(
    lhs: Diagram,
    rhs: Diagram,
    assume: Iterable[Assumption] = (),
    limit: int = LIMIT,
    induct: sympy.Symbol | None = None,
    seconds: float | None = None,
    shorten: bool = True,
    rules: Iterable[Rule | str] | None = None,
) -> Proof:
    """A proof that two diagrams are equal, for all values of their sizes, matrices and vectors.

    ``assume`` takes side conditions, such as equations between matrices, promises and rules. If
    block elimination does not close the gap, a search through at most ``limit`` diagrams follows.
    Raises `NoProof`, whose ``counterexample`` is a `Witness` if a small instance shows the equation
    to be false. With ``induct``, the proof is by induction on that size. ``seconds`` bounds
    the processor time. With ``shorten=False``, no time is spent on making the proof short. For
    mixed diagrams, the proof is about their doubles. ``rules`` is as for ``SZX.prove``.

    >>> from sympy import MatrixSymbol
    >>> from szx import cnot, size_symbols
    >>> A, B = (MatrixSymbol(name, *size_symbols("m n")) for name in "AB")
    >>> prove(cnot(A) >> cnot(B), cnot(A + B)).check()
    True
    """
    attempt = partial(SZX.prove, rules=rules, limit=limit, shorten=shorten)
    if any(getattr(side, "theory", None) not in (None, SZX) for side in (lhs, rhs)):
        from szx.mixed import MIXED, proving

        if MIXED in (getattr(side, "theory", None) for side in (lhs, rhs)):
            return proving.prove(attempt, lhs, rhs, assume, induct, seconds)
    return attempt(lhs, rhs, assume, induct=induct, seconds=seconds)
