"""Gates that are defined by other gates, and writing them out, also under controls."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from szx.circuits.program import CX, CZ, PARITIES, SWAP, Block, Gate, H, X, Z
from szx.circuits.turns import NONE, QUARTER, Turn
from szx.exchange.recording.circuits import Circuit
from szx.exchange.recording.controls import FEW, HALF, flip_on_ones, phase_on_ones
from szx.exchange.recording.radians import PI, Formula, Radians, as_turn

Qubits: TypeAlias = tuple[int, ...]
Action: TypeAlias = Callable[[Circuit, Turn, Qubits, Qubits], None]
"""Record a gate with this angle, on these qubits, under these controls."""

SHORT = 200
"""The highest cost of a gate that is kept written out for later calls."""

GLOBAL, RELATIVE = 1, 2
"""How a disputed phase shows: as a global phase, or under a control."""

_ON_TWO = CX, CZ, SWAP


class Call(NamedTuple):
    """A gate in the body of another. A ``frame`` is undone later, so it needs no controls."""

    gate: Definition
    angles: tuple[Formula, ...]
    places: Qubits
    is_frame: bool = False


@dataclass(frozen=True, eq=False, slots=True)
class Definition:
    """A gate: an ``action``, or a ``body`` to the ``power``, or a ``base`` under controls.

    The controls are its first qubits. If it has a ``base`` as well as one of the others, the base
    serves under further controls. ``cost`` bounds the work of writing it out. ``opaque`` names a
    gate in it that has no matrix. ``disputed`` says how a phase shows on which tools disagree.
    """

    n_angles: int
    n_qubits: int
    body: tuple[Call, ...] = ()
    action: Action | None = None
    power: int = 1
    base: Definition | None = None
    n_controls: int = 0
    cost: int = 2
    opaque: str = ""
    disputed: int = 0


def composite(n_angles: int, n_qubits: int, body: Sequence[Call], power: int = 1) -> Definition:
    """The gate that makes these calls, this many times."""
    cost = 1 + abs(power) * sum(x.gate.cost + len(x.places) // 16 for x in body)
    opaque = next((x.gate.opaque for x in body if x.gate.opaque), "")
    disputed = max((x.gate.disputed for x in body), default=0)
    return Definition(
        n_angles, n_qubits, tuple(body), None, power, None, 0, min(cost, 2**100), opaque, disputed
    )


def raised(gate: Definition, power: int) -> Definition:
    """A whole power of a gate."""
    if power == 1:
        return gate
    return composite(gate.n_angles, gate.n_qubits, [_passed_on(gate)], power)


def controlled(gate: Definition, values: Sequence[int]) -> Definition:
    """The gate where some new first qubits have these values."""
    n, width = len(values), len(values) + gate.n_qubits
    ones = Definition(
        gate.n_angles, width, base=gate, n_controls=n, cost=gate.cost + n, opaque=gate.opaque
    )
    ones = replace(ones, disputed=RELATIVE) if gate.disputed else ones
    flips = [
        Call(PHASES["X"], (partial(_constant, PI),), (i,), True) for i in range(n) if not values[i]
    ]
    return composite(gate.n_angles, width, [*flips, _passed_on(ones), *flips]) if flips else ones


def parity_phase(n_qubits: int) -> Definition:
    """A phase where an odd number of the qubits are 1. On no qubits, it is the global phase."""
    return PHASES.get("Z" * n_qubits) or Definition(1, n_qubits, action=_zz, cost=n_qubits)


def bound(gate: Definition, values: Sequence[Radians], places: Qubits) -> Call:
    """A call whose angles are known."""
    return Call(gate, tuple(partial(_constant, value) for value in values), places)


def _constant(value: Radians, _: Sequence[Radians]) -> Radians:
    return value


def _passed_on(gate: Definition) -> Call:
    return Call(gate, tuple(map(itemgetter, range(gate.n_angles))), tuple(range(gate.n_qubits)))


def write(
    circuit: Circuit, gate: Definition, values: Sequence[Radians], qubits: Qubits, flag: Qubits = ()
) -> None:
    """Record a gate. ``flag`` may be a control that holds a classical bit, so takes no phase."""
    if flag:
        _walk(circuit, gate, values, qubits, flag)
    elif gate.action:
        gate.action(circuit, as_turn(values[0]) if values else NONE, qubits, ())
    elif values or gate.n_qubits > FEW or gate.cost > SHORT:
        _walk(circuit, gate, values, qubits, ())
    else:
        _copy(_pattern(gate), circuit, qubits)


@lru_cache(maxsize=1024)
def _pattern(gate: Definition) -> Circuit:
    """A short gate with no angles, written out once. On so few qubits it borrows no other."""
    _walk(circuit := Circuit(gate.n_qubits), gate, (), tuple(range(gate.n_qubits)), ())
    return circuit


def _copy(pattern: Circuit, circuit: Circuit, qubits: Qubits) -> None:
    add = circuit.gates.append
    for op, a, b, detail in pattern.gates:
        if type(detail) is Block:
            moved = tuple([qubits[i] for i in detail.qubits]), *detail[1:]
            add((op, 0, 0, tuple.__new__(Block, moved)))
        else:
            add((op, qubits[a], qubits[b] if op in _ON_TWO else 0, detail))
    circuit.phases += pattern.phases


def _walk(
    circuit: Circuit, gate: Definition, values: Sequence[Radians], qubits: Qubits, flag: Qubits
) -> None:
    stack = [(gate, values, qubits, flag, False)]
    while stack:
        gate, values, qubits, controls, is_inverse = stack.pop()
        if gate.base and (controls or not (gate.action or gate.body)):
            n = gate.n_controls
            stack.append((gate.base, values, qubits[n:], controls + qubits[:n], is_inverse))
        elif gate.action:
            angle = as_turn(values[0]) if values else NONE
            if not (flag and gate.action is _phase and controls == flag):
                gate.action(circuit, -angle if is_inverse else angle, qubits, controls)
        else:
            is_inverse ^= gate.power < 0
            body = gate.body * abs(gate.power)
            for inner, formulas, places, is_frame in body if is_inverse else reversed(body):
                given = [formula(values) for formula in formulas] if formulas else ()
                at = (
                    (qubits[places[0]],) if len(places) == 1 else tuple([qubits[i] for i in places])
                )
                stack.append((inner, given, at, () if is_frame else controls, is_inverse))


def _phase(circuit: Circuit, angle: Turn, _: Qubits, controls: Qubits) -> None:
    if controls:
        phase_on_ones(circuit, angle, controls)
    else:
        circuit.phases.append(angle)


def _z(circuit: Circuit, angle: Turn, qubits: Qubits, controls: Qubits) -> None:
    if controls:
        phase_on_ones(circuit, angle, controls + qubits)
    else:
        circuit.gates.append((Z, qubits[0], 0, angle))


def _x(circuit: Circuit, angle: Turn, qubits: Qubits, controls: Qubits) -> None:
    if not controls:
        circuit.gates.append((X, qubits[0], 0, angle))
    elif angle == HALF:
        flip_on_ones(circuit, controls, *qubits)
    else:
        _between_hadamards(_z, circuit, angle, qubits, controls)


def _y(circuit: Circuit, angle: Turn, qubits: Qubits, controls: Qubits) -> None:
    circuit.gates.append((X, qubits[0], 0, _FORTH))
    _z(circuit, angle, qubits, controls)
    circuit.gates.append((X, qubits[0], 0, _BACK))


def _zz(circuit: Circuit, angle: Turn, qubits: Qubits, controls: Qubits) -> None:
    if controls:
        gather: list[Gate] = [(CX, qubit, qubits[-1], None) for qubit in qubits[:-1]]
        circuit.gates += gather
        _z(circuit, angle, qubits[-1:], controls)
        circuit.gates += gather
    else:
        circuit.gates.append((PARITIES, 0, 0, Block(qubits, (2 ** len(qubits) - 1,), (), (angle,))))


def _between_hadamards(
    action: Action, circuit: Circuit, angle: Turn, qubits: Qubits, controls: Qubits
) -> None:
    hadamards: list[Gate] = [(H, qubit, 0, None) for qubit in qubits]
    circuit.gates += hadamards
    action(circuit, angle, qubits, controls)
    circuit.gates += hadamards


def _h(circuit: Circuit, _: Turn, qubits: Qubits, controls: Qubits) -> None:
    if controls:
        _y(circuit, -_EIGHTH, qubits, ())
        _z(circuit, HALF, qubits, controls)
        _y(circuit, _EIGHTH, qubits, ())
    else:
        circuit.gates.append((H, qubits[0], 0, None))


def _on_two(op: int, circuit: Circuit, _: Turn, qubits: Qubits, controls: Qubits) -> None:
    a, b = qubits
    if not controls:
        circuit.gates.append((op, a, b, None))
    elif op == CZ:
        phase_on_ones(circuit, HALF, controls + qubits)
    elif op == CX:
        flip_on_ones(circuit, (*controls, a), b)
    else:
        circuit.cx(b, a)
        flip_on_ones(circuit, (*controls, a), b)
        circuit.cx(b, a)


_FORTH, _BACK, _EIGHTH = Turn(QUARTER), -Turn(QUARTER), Turn(QUARTER // 2)

PHASES = {
    letters: Definition(1, len(letters), action=action)
    for letters, action in [("", _phase), ("X", _x), ("Y", _y), ("Z", _z), ("ZZ", _zz)]
} | {"XX": Definition(1, 2, action=partial(_between_hadamards, _zz))}
"""The gates that put a phase on the eigenspace for -1 of some Paulis, and the global phase."""

CLIFFORDS = {"h": Definition(0, 1, action=_h)} | {
    name: Definition(0, 2, action=partial(_on_two, op), n_controls=int(op != SWAP))
    for name, op in [("cx", CX), ("cz", CZ), ("swap", SWAP)]
}
"""The other gates that are recorded directly."""
