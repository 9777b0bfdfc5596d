"""What is left of two diagrams without the steps that they both start or end with."""

from __future__ import annotations

from scalable_props import Diagram
from scalable_props.syntax.terms import THEN
from szx.mixed.calculus import MIXED


def cores(a: Diagram, b: Diagram) -> tuple[Diagram, Diagram]:
    """If these two are equal, then so are the diagrams. The converse is false.

    >>> from szx import H
    >>> from szx.mixed import Measure, pure
    >>> cores(pure(H() >> H()) >> Measure(), Measure())
    (pure(H()) >> pure(H()), Id(qubits(1)))
    """
    ours, theirs = _steps(a), _steps(b)
    start = _n_alike(ours, theirs)
    end = _n_alike(ours[start:][::-1], theirs[start:][::-1])
    if not start + end:
        return a, b
    first = MIXED.id(ours[start - 1].cod if start else a.dom)
    left, right = (x[start : len(x) - end] for x in (ours, theirs))
    return tuple(x[0].then(*x[1:]) if x else first for x in (left, right))  # type: ignore[return-value]


def _steps(d: Diagram) -> list[Diagram]:
    found, stack = [], [d]
    while stack:
        if (term := stack.pop()).op == THEN:
            stack += term.parts[::-1]
        else:
            found.append(term)
    return found


def _n_alike(ours: list[Diagram], theirs: list[Diagram]) -> int:
    places = (i for i, (x, y) in enumerate(zip(ours, theirs, strict=False)) if x != y)
    return next(places, min(len(ours), len(theirs)))
