"""Where a diagram is defined: at the values of its symbols that divide nothing by zero."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress

import sympy

from scalable_props import Big, Diagram, Undetermined
from scalable_props.algebra import facts
from scalable_props.algebra.balls import enclose
from scalable_props.algebra.expressions import replaced
from scalable_props.errors import Undecided
from scalable_props.limits import tick
from scalable_props.syntax.boxes import Macro
from scalable_props.syntax.definitions import Recursive
from scalable_props.syntax.diagram import Box
from szx.calculus import SZX
from szx.circuits.diagrams import Unitary

Divisors = frozenset[sympy.Expr]

_ANALYTIC = sympy.Add, sympy.Mul, sympy.Pow, sympy.exp, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh

_FINE = 2**26
_A_FLOAT = sympy.Float(0.1)


def parameters(*diagrams: Diagram) -> set[sympy.Expr]:
    """The angles and scalars that are not fractions, those inside macros included.

    One float stands for all the angles that are plain floats.
    """
    circuits = [x.program for x in diagrams if isinstance(x, Unitary)]
    turns = [turn for x in circuits for turn in (x.phase, *x.turns)]
    bigs = {
        x
        for x in _boxes_within(x for x in diagrams if not isinstance(x, Unitary))
        if isinstance(x, Big)
    }
    data = [x for box in bigs for x, _ in box.data] + [x.rest for x in turns]
    found = {x for x in data if isinstance(x, sympy.Expr) and not x.is_Rational}
    if any(isinstance(x, float) for x in data) or any(x.n_floats for x in turns):
        found.add(_A_FLOAT)
    return found


def is_fine(diagram: Diagram) -> bool:
    """Whether an angle has a very long denominator, or a number has that and a long numerator."""
    for box in (x for x in _boxes_within([diagram]) if isinstance(x, Big)):
        is_angle = box.theory == SZX and box.kind != "Scalar"
        for number in (x for x, _ in box.data if isinstance(x, sympy.Expr)):
            fractions = number.atoms(sympy.Rational)
            if any(
                x.q > _FINE and (is_angle or x != number or abs(x.p) > _FINE) for x in fractions
            ):
                return True
    return False


def _boxes_within(diagrams: Iterable[Diagram]) -> set[Box]:
    """The boxes of some diagrams, and of whatever their macros expand into."""
    seen, todo = set[Box](), list(diagrams)
    while todo:
        tick()
        new = {node.box for node in todo.pop().net.nodes} - seen
        seen |= new
        for box in (x for x in new if isinstance(x, Macro) and x.kind not in ("Matrix", "Edge")):
            with suppress(Undetermined):
                is_power = isinstance(box, Recursive) and box.is_power
                todo.append(box.definition.base if is_power else box.expand())
    return seen


def divisors(numbers: Iterable[sympy.Expr]) -> Divisors:
    """What must not be zero for these to be defined. Raises `Undecided` if a number may be."""
    found: Divisors = frozenset().union(*map(facts.divisors, numbers))
    if numerical := [x for x in found if x.is_number and enclose(x).is_finite()]:
        raise Undecided(f"A diagram divides by {listed(numerical)}, which seems to be zero.")
    return found


def vanishes(divisor: sympy.Expr, values: Mapping[sympy.Basic, object]) -> bool | None:
    """Whether a divisor is zero or undefined at these values, if that is known."""
    given = {x: sympy.sympify(y) for x, y in values.items() if isinstance(x, sympy.Symbol)}
    value = replaced(divisor, given)
    if value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        return True
    # A vector that is given a value is not put in here, but in the diagram, which is then checked.
    return facts.known(value, "zero") if value.is_number else False


def are_defined(given: Divisors, values: Mapping[sympy.Basic, object]) -> bool:
    """Whether it is certain that none of these divisors is zero at these values."""
    return all(vanishes(x, values) is False for x in given)


def is_invertible(ratio: sympy.Expr, nonzero: Divisors) -> bool:
    """Whether a ratio is defined and is not zero, wherever these are not zero."""
    return facts.doubtful_factors(ratio) | facts.divisors(ratio) <= nonzero


def is_analytic(angle: sympy.Expr) -> bool:
    """Whether an angle has no jump, kink or branch cut, on either side of which it may differ."""
    if angle.is_number or angle.is_Symbol:
        return True
    if isinstance(angle, sympy.conjugate):
        return is_analytic(angle.args[0])
    if angle.is_Pow and not angle.exp.is_Integer or isinstance(angle, sympy.log):
        is_smooth = bool(facts.known(angle.args[0], "positive"))
    else:
        is_smooth = isinstance(angle, _ANALYTIC)
    return is_smooth and all(map(is_analytic, angle.args))


def listed(numbers: Iterable[sympy.Expr]) -> str:
    """Some expressions, for a message."""
    return " and ".join(sorted(str(x)[:200] for x in numbers)[:5])
