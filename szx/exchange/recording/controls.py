"""Gates under any number of controls: exact, with no extra qubit, and of quadratic size at most.

The constructions are lemmas 7.2, 7.3 and 7.5 of Barenco et al., arXiv:quant-ph/9503016. A
borrowed qubit may hold anything, and is given back as it was.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import islice

from scalable_props.limits import reserve_boxes
from szx.circuits.program import PARITIES, Block, X, Z
from szx.circuits.turns import NONE, WHOLE, Turn, turn
from szx.exchange.recording.circuits import Circuit

HALF = Turn(WHOLE // 2)

FEW = 4
"""On this many qubits or fewer, a phase is spread over all their parities."""


def phase_on_ones(circuit: Circuit, angle: Turn, qubits: Sequence[int]) -> None:
    """Put a phase on the states in which all these qubits are 1.

    >>> circuit = Circuit(3)
    >>> phase_on_ones(circuit, HALF, [0, 1, 2])
    >>> circuit.finish().to_matrix(exact=True).diagonal()
    Matrix([[1, 1, 1, 1, 1, 1, 1, -1]])
    """
    if angle == NONE:
        return
    n, busy = len(qubits), set(qubits)
    # Borrowing a qubit that has been measured would hide that its measurement is final.
    others = range(circuit.n_qubits if circuit.is_unitary and n > FEW else 0)
    idle = list(islice((x for x in others if x not in busy), n))
    is_linear = n <= FEW or angle == HALF and bool(idle)
    size = len(circuit.gates) + 50 * n * (1 if is_linear else n)
    reserve_boxes(size, "This circuit, with its controlled gates written out,")
    if n > FEW and is_linear:
        circuit.h(qubits[-1])
        _flip(circuit, qubits[:-1], qubits[-1], idle)
        circuit.h(qubits[-1])
        return
    left = list(qubits)
    while len(left) > FEW:
        control, angle = left.pop(-2), _halved(angle)
        for part in (angle, -angle):
            _spread(circuit, part, (control, left[-1]))
            _flip(circuit, left[:-1], control, [left[-1], *idle])
        idle.append(control)
    _spread(circuit, angle, left)


def flip_on_ones(circuit: Circuit, controls: Sequence[int], target: int) -> None:
    """Negate the target in the states in which all the controls are 1."""
    if not controls:
        circuit.gates.append((X, target, 0, HALF))
    elif len(controls) == 1:
        circuit.cx(controls[0], target)
    else:
        circuit.h(target)
        phase_on_ones(circuit, HALF, (*controls, target))
        circuit.h(target)


def _flip(circuit: Circuit, controls: Sequence[int], target: int, idle: Sequence[int]) -> None:
    n = len(controls)
    if n <= 2:
        flip_on_ones(circuit, controls, target)
    elif len(idle) >= n - 2:
        chain = [controls[0], *idle[: n - 2], target]
        down = range(n - 2, -1, -1)
        for i in (*down, *range(1, n - 1), *down[1:], *range(1, n - 2)):
            flip_on_ones(circuit, (chain[i], controls[i + 1]), chain[i + 1])
    else:
        first, second = controls[: (n + 1) // 2], controls[(n + 1) // 2 :]
        for _ in range(2):
            _flip(circuit, first, idle[0], [*second, target])
            _flip(circuit, [*second, idle[0]], target, first)


def _spread(circuit: Circuit, angle: Turn, qubits: Sequence[int]) -> None:
    if not qubits:
        circuit.phases.append(angle)
    elif len(qubits) == 2 and angle == HALF:
        circuit.cz(*qubits)
    else:
        share, rows, turns = _shares(angle, len(qubits))
        circuit.gates += [(Z, qubit, 0, share) for qubit in qubits]
        if rows:
            circuit.gates.append((PARITIES, 0, 0, Block(tuple(qubits), rows, turns=turns)))


@lru_cache(maxsize=4096)
def _shares(angle: Turn, n: int) -> tuple[Turn, tuple[int, ...], tuple[Turn, ...]]:
    """A product of ``n`` bits is the alternating sum of their parities, over ``2 ** (n - 1)``."""
    for _ in range(n - 1):
        angle = _halved(angle)
    rows = tuple(row for row in range(2**n) if row.bit_count() > 1)
    return angle, rows, tuple(angle if row.bit_count() % 2 else -angle for row in rows)


def _halved(angle: Turn) -> Turn:
    """One of the two halves of an angle. A small negative angle keeps a small half."""
    number = angle._replace(rest=None).angle
    half = (number - int(2 * angle.units > WHOLE and not angle.n_floats)) / 2
    return turn(half if angle.rest is None else half + angle.rest / 2)
