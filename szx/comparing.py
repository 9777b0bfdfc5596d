"""`equal` and `compare`: the one entrance to every way of settling an equation.

The methods load with the first comparison, to keep importing quick.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import sympy

from scalable_props import Diagram, Scalable, TypeMismatch
from scalable_props.rewriting.kernel import Assumption
from scalable_props.syntax.diagram import check_parallel
from szx.calculus import SZX
from szx.equality.conventions import conventions_of
from szx.equality.verdicts import Comparison

if TYPE_CHECKING:
    from szx.equality.booleans import Ask
    from szx.equality.questions import Question

Bits = str | Iterable[int]


def compare(
    a: Diagram,
    b: Diagram,
    up_to_scalar: bool = False,
    assume: Iterable[Assumption] = (),
    *,
    tolerance: float | None = None,
    seconds: float | None = None,
) -> Comparison:
    """The verdict on two diagrams of one type, with its method, scalar ratio and witness.

    With symbols, equal means defined at the same values, and equal at all of those.
    ``up_to_scalar`` allows any factor but zero. ``assume`` leaves only the values at which some
    side conditions hold, as in `prove`. Mixed diagrams are compared as channels.

    With a ``tolerance``, equal means at most that far apart: in operator norm for circuits, and
    otherwise entry by entry against the largest. ``seconds`` bounds the processor time, which is
    60 seconds unless the diagrams are Clifford. Raises `Undecided` rather than guess.

    >>> from szx import H, Id, Scalar
    >>> print(compare(Scalar(2) @ H(3) >> H(3), Id(3)))
    different (Clifford, exactly); ratio 2; <000|.|000> is 2 against 1
    """
    return compare_in(SZX, a, b, up_to_scalar, assume, tolerance, seconds)


def equal(
    a: Diagram,
    b: Diagram,
    up_to_scalar: bool = False,
    assume: Iterable[Assumption] = (),
    *,
    tolerance: float | None = None,
    seconds: float | None = None,
) -> bool:
    """Whether two diagrams have the same matrix. See `compare`.

    >>> from szx import Matrix, Z
    >>> A = [[1, 1, 0], [0, 1, 1]]
    >>> equal(Matrix(A) >> Z(1, 2, size=2), Z(1, 2, size=3) >> Matrix(A) @ Matrix(A))
    True
    """
    return compare_in(SZX, a, b, up_to_scalar, assume, tolerance, seconds, is_brief=True).equal


def amplitude(diagram: Diagram, inputs: Bits = "", outputs: Bits = "") -> sympy.Expr:
    """The entry ``<outputs| diagram |inputs>``, for strings or lists of bits.

    It is exact, at any size, for diagrams that are Clifford or have no interference, and for
    circuits that keep a basis state sparse.

    >>> from szx import H
    >>> amplitude(H(1001), "1" * 1001, "1" * 1001) == -sympy.sqrt(2) ** -1001
    True
    """
    from szx.equality.entries import entry

    return entry(diagram, inputs, outputs)


def compare_in(
    theory: Scalable,
    a: Diagram,
    b: Diagram,
    up_to_scalar: bool,
    assume: Iterable[Assumption],
    tolerance: float | None,
    seconds: float | None,
    is_brief: bool = False,
) -> Comparison:
    """`compare`, in any calculus whose one colour is a qubit. ``is_brief`` is for `equal`."""
    from szx.equality.questions import Question

    check_parallel(a, b)
    question = Question(bool(up_to_scalar), assume, tolerance, seconds, is_brief)
    has_phase = not up_to_scalar and (a.theory or b.theory or theory) == theory
    return as_read(partial(_answer, theory), question, a, b, has_phase)


def as_read(ask: Ask, question: Question, a: Diagram, b: Diagram, has_phase: bool) -> Comparison:
    """The verdict of ``ask``, under the conventions of the files that the diagrams came from.

    ``has_phase`` says whether a global phase counts.
    """
    from szx.equality import booleans

    read = conventions_of(a, b)
    if read.booleans:
        found = booleans.compare(ask, question, a, b, read.booleans)
    else:
        found = ask(question, a, b)
    notes = [x for x in found.notes if x not in read.phase_notes]
    notes += read.notes + read.phase_notes * has_phase
    return replace(found, notes=tuple(dict.fromkeys(notes)))


def _answer(theory: Scalable, question: Question, a: Diagram, b: Diagram) -> Comparison:
    if (given := a.theory or b.theory or theory) == theory:
        return question.answer(theory, a, b)
    from szx.mixed import MIXED, witnesses

    if (theory, given) == (SZX, MIXED):
        return witnesses.compare(question, a, b)
    raise TypeMismatch(
        f"Only {theory.name} diagrams are compared here, and these are of {given.prop.name}."
    )


def settle(a: Diagram, b: Diagram, up_to_scalar: bool) -> Comparison:
    """The verdict on diagrams with concrete sizes, by any method but proof, for those who prove."""
    from szx.equality.methods import METHODS, Problem, decide

    return decide(Problem(a, b, up_to_scalar), METHODS, seconds=5)
