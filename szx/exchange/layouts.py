"""Circuits that make one state from zero, but were laid out on different qubits."""

from __future__ import annotations

from itertools import filterfalse

import sympy

from scalable_props.algebra.values import TOLERANCE
from szx.circuits.cancelling import Cancelled
from szx.circuits.program import Program, swaps
from szx.equality.verdicts import Comparison
from szx.exchange.final_measurements import Split


def same_state(a: Split, b: Split, tolerance: float | None) -> Comparison | None:
    """The verdict "equal", if one circuit cancels the other down to something that keeps zero.

    The measurements say where each qubit ends. Where it starts does not matter, since all are zero.
    """
    n = max(a.unitary.n_in, b.unitary.n_in)
    if (order := _order(a, b, n)) is None:
        return None
    pair = Program(n, a.program.gates), Program(n, [*b.program.gates, *swaps(order)])
    has_floats = any(turn.n_floats for x in pair for turn in x.turns)
    if not (limit := TOLERANCE if tolerance is None else tolerance) and has_floats:
        return None
    for reach in (limit / 2, limit / 1000) if has_floats else (0,):
        left = Cancelled(*pair, reach)
        distance = 2 * left.rotations.dropped  # A probability is a square.
        if distance <= limit and _keeps_zero(left):
            blur = limit if has_floats else None
            return Comparison(True, "cancellation on the states", sympy.S.One, tolerance=blur)
    return None


def _order(a: Split, b: Split, n: int) -> list[int] | None:
    """For each qubit of ``a``, the one of ``b`` that is read into the same bits, or a spare one."""
    ours, theirs = a.readout, b.readout
    if ours is None or theirs is None or ours.keys() != theirs.keys():
        return None
    pairs = {(ours[bit], theirs[bit]) for bit in ours}
    partners, taken = dict(pairs), set(theirs.values())
    if not len(pairs) == len(partners) == len(taken):
        return None
    spare = filterfalse(taken.__contains__, range(n))
    return [partners[qubit] if qubit in partners else next(spare) for qubit in range(n)]


def _keeps_zero(left: Cancelled) -> bool:
    """Whether each rotation, and what each Z is pulled back to, is a product of Zs."""
    n, tableau = left.n, left.tableau
    strings = [*left.rotations.strings, *tableau.strings[n:]]
    return not any(tableau.powers[n:]) and not any(x & (1 << n) - 1 for x in strings)
