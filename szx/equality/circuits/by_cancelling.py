"""Cancelling two circuits: diagrams that are seen to be unitaries, times numbers."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import acb

from scalable_props import Diagram
from scalable_props.algebra.numbers.estimates import Estimate
from scalable_props.algebra.numbers.values import ANGLE_ERROR, TOLERANCE, Value
from scalable_props.deciding.domains import is_invertible
from scalable_props.deciding.problems import relative
from scalable_props.deciding.scheduling import decide
from scalable_props.deciding.verdicts import Comparison, Witness
from scalable_props.errors import Undecided
from scalable_props.limits import collector_paused
from szx.circuits.cancelling import Cancelled
from szx.circuits.diagrams import Unitary
from szx.circuits.leftovers import leftover
from szx.circuits.phases import clifford_phase
from szx.circuits.program import Program
from szx.circuits.turns import Turn
from szx.equality.problems import QubitProblem
from szx.equality.values import phase_of
from szx.wording import several

_FINEST, _STEP = 1e-13, 32
"""What is rounded away is made smaller in these steps, until it adds up to little enough."""

_CLIFFORD_GAP = 0.7
"""No Clifford unitary is nearer than this to a number, unless it is one."""


@dataclass(frozen=True)
class Leftover(Witness):
    """A difference between circuits of which no entry could be worked out."""

    reason: str = ""
    is_scalar: bool = False

    def separates(self, a: Diagram, b: Diagram) -> bool:
        """Cancel the circuits afresh, and say whether something is left."""
        left, right = (x.subs(self.values) if self.values else x for x in (a, b))
        with suppress(Undecided):
            return not QubitProblem(left, right, not self.is_scalar, is_brief=True).by_cancelling()
        return False

    def describe(self) -> str:
        return f"no entry could be worked out, but {self.reason}"


def unseen(problem: QubitProblem, reason: str, error: float, distance: float) -> Comparison:
    """A difference for which no entry is known yet."""
    problem.distance = max(problem.distance, distance - error)
    witness = Leftover((), (), (), reason=reason, is_scalar=problem.ratio is not None)
    return Comparison(False, "", problem.ratio, witness, max(error, TOLERANCE) if error else None)


def by_number(problem: QubitProblem, number: Value, error: float) -> Comparison:
    """The verdict where ``b† a``, without the scalars, is this number."""
    assert problem.circuits
    x, y = problem.circuits[0].scalar * number, problem.circuits[1].scalar
    if (verdict := problem.proportional(x, y, error)) is not None:
        return verdict
    u, v = (0, 0) if problem.symbols else relative(x, y)
    rounding = max(error, x.tolerance or 0, y.tolerance or 0)
    return unseen(problem, "they cancel to that ratio", rounding, abs(u - v))


def _phase(turn: Turn) -> Value:
    error = turn.n_floats * ANGLE_ERROR
    blur = Value(estimate=Estimate.around(acb(1), error, error) if error else None)
    return phase_of([turn.angle]) * blur


def reaches(limit: float) -> Iterator[float]:
    """Ever smaller amounts by which to round."""
    yield limit
    while (limit := limit / _STEP) > _FINEST / _STEP:
        yield limit


def cancel(problem: QubitProblem) -> Comparison:
    """Recognise both circuits, and cancel one against the inverse of the other."""
    if (a := problem.a.program) is None or (b := problem.b.program) is None:
        raise Undecided("The sides are not both seen to be circuits.")
    problem.circuits, attempts = (a, b), []
    for reach in reaches(problem.limit):
        with collector_paused():
            attempts.append(found := Cancelled(a, b, reach, problem.tolerance is not None))
        if found.rotations.dropped <= (problem.limit if found.is_number else _FINEST * _STEP):
            break
    allowed = [
        x for x in attempts if problem.tolerance is None or x.rotations.dropped <= problem.limit
    ]
    found = min(allowed or attempts, key=lambda x: (len(list(x.rotations)), x.rotations.dropped))
    error, name = found.rotations.dropped, "Clifford" if a.is_clifford and b.is_clifford else ""
    if not found.is_number:
        problem.cancelled = found
        count = len(list(found.rotations))
        raise Undecided(
            f"It leaves {several(count, 'rotation')}"
            + ("." if found.tableau.is_identity else ", and a Clifford unitary.")
        )
    if problem.up_to_scalar and problem.is_brief:
        if not problem.symbols or all(
            is_invertible(x.scalar.rest, problem.nonzero) for x in (a, b)
        ):
            return Comparison(True, name, tolerance=error or None, distance=error)
    with collector_paused():
        phase = found.rotations.phase + clifford_phase(a.n_qubits, found.cliffords)
    return replace(by_number(problem, _phase(phase), error), method=name)


def settle_leftover(problem: QubitProblem) -> Comparison:
    """Cancel the ends too, and compare what is left, on few qubits, with the identity."""
    assert (cancelled := problem.cancelled)
    if not problem.is_gone_round:
        cancelled.go_round()
        problem.is_gone_round = True
    count = len(list(cancelled.rotations))
    size = several(count, "rotation") if count else ""
    size = " and ".join(
        filter(None, [size, "a Clifford unitary" * (not cancelled.tableau.is_identity)])
    )
    if not count and size and (error := cancelled.rotations.dropped) < _CLIFFORD_GAP / 2:
        return unseen(problem, f"they cancel to {size} that is no number", error, _CLIFFORD_GAP)
    if problem.rest is None:
        with collector_paused():
            small, number = leftover(cancelled)
        n = max(small.n_qubits, 1)
        rest = QubitProblem(Unitary(Program(n, small.gates)), Unitary(Program(n, [])), True)
        rest.may_cancel, rest.circuits = False, (rest.left.program, rest.right.program)
        problem.rest = rest, small.phase + number.phase, number
    (rest, phase, number), error = problem.rest, cancelled.rotations.dropped
    rest.tolerance = None if problem.tolerance is None else max(problem.tolerance - error, 0)
    rest.has_floats |= problem.has_floats
    try:
        found = decide(rest, rest.judge.table)
    except Undecided:
        raise Undecided(f"Cancelling the ends too leaves {size}.") from None
    error += 0 if found.exact else (found.distance if found else None) or found.tolerance or 0
    if found:
        if found.ratio is None:
            raise Undecided("What is left is a number, which depends on the symbols.")
        phase += clifford_phase(number.n_qubits, number.gates)
        return by_number(problem, _phase(phase) * Value.of(found.ratio), error)
    if error and rest.distance <= error:
        raise Undecided("What is left may come of rounding.")
    return unseen(
        problem, f"they cancel to {size}, whose product is no number", error, rest.distance
    )
