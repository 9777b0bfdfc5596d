"""Deciding with floats in place of numbers that exact arithmetic cannot compare."""

from __future__ import annotations

from dataclasses import replace

import sympy

from scalable_props import Big, Diagram
from scalable_props.algebra.numbers.estimates import Estimate
from scalable_props.algebra.numbers.values import TOLERANCE
from scalable_props.deciding.verdicts import Comparison
from scalable_props.errors import Undecided
from scalable_props.syntax.diagram import Box
from szx.calculus import SZX, ZX
from szx.equality.problems import QubitProblem


def round_numbers(problem: QubitProblem) -> Comparison:
    """Rounding can make a difference where there is none, so a witness must hold without it."""
    a, b = problem.left, problem.right
    if (rounded := (_rounded(a), _rounded(b))) == (a, b):
        raise Undecided("There is no number to round.")
    verdict = problem.instead(*rounded)
    if witness := verdict.witness:
        if problem.up_to_scalar and len(witness.states) == 1 or not witness.check(a, b):
            raise Undecided("They differ only once their numbers are rounded.")
    return replace(verdict, tolerance=verdict.tolerance or TOLERANCE)


def _rounded(diagram: Diagram) -> Diagram:
    """The diagram with floats for the numbers that exact arithmetic may not be able to compare."""

    def rounded(number: sympy.Expr | float, is_angle: bool) -> sympy.Expr | float:
        if isinstance(number, float) or (number**2).is_Rational or number.has(sympy.Float):
            return number
        value = Estimate.of(number).to_sympy()
        return sympy.re(value) if is_angle else value

    def on_box(box: Box) -> Diagram:
        if not isinstance(box, Big) or box.kind == "H":
            return box
        is_angle = box.kind != "Scalar"
        return Big(SZX, [(ZX.with_data(x, rounded(x.data, is_angle)), n) for x, n in box.runs])

    return diagram.translate(SZX, lambda register: (register,), on_box)
