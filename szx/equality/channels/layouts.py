"""Circuits that make one state from zero, but were laid out on different qubits."""

from __future__ import annotations

import cmath
import math
from dataclasses import replace
from itertools import filterfalse

import sympy

from scalable_props.algebra.numbers.values import TOLERANCE
from scalable_props.deciding.verdicts import Comparison
from szx.circuits.blocks import Blocks
from szx.circuits.cancelling import Cancelled
from szx.circuits.matrices import pieces
from szx.circuits.program import Gate, Program, Z, swaps
from szx.circuits.turns import turn
from szx.equality.channels.final_measurements import Split


def same_state(a: Split, b: Split, tolerance: float | None) -> Comparison | None:
    """The verdict "equal", if one circuit cancels the other down to something that keeps zero.

    The measurements say where each qubit ends. Where it starts does not matter, since all are zero.
    The ``distance`` is twice that of the states in norm. It is not relative to a probability.
    """
    if (pair := _aligned(a, b)) is None:
        return None
    has_floats = any(
        t.n_floats or t.rest is not None and t.rest.has(sympy.Float) for x in pair for t in x.turns
    )
    if not (limit := TOLERANCE if tolerance is None else tolerance) and has_floats:
        return None
    for reach in (limit / 2, limit / 1000) if has_floats else (0,):
        left = Cancelled(*pair, reach)
        distance = 2 * left.rotations.dropped  # A probability is a square.
        if distance <= limit and _keeps_zero(left):
            blur = limit if has_floats else None
            verdict = Comparison(True, "cancellation on the states", sympy.S.One, tolerance=blur)
            return replace(verdict, distance=distance if has_floats else None)
    return None


def near_state(a: Split, b: Split, tolerance: float | None) -> Comparison | None:
    """The verdict "equal", if two circuits make one state from zero, in floating point.

    Unlike `same_state`, it multiplies out blocks, which see through gates that were rebuilt.
    """
    if (pair := _aligned(a, b)) is None:
        return None
    if a.unitary.free_symbols or b.unitary.free_symbols:
        return None
    limit = TOLERANCE if tolerance is None else tolerance
    blocks = Blocks(_unphased(pair[0]), _unphased(pair[1]), limit / 32)
    gap, error = 2 * blocks.leak(), 2 * blocks.error  # A probability is a square.
    if gap + (0 if tolerance is None else error) > limit:
        return None
    blur = max(limit, gap + error)
    return Comparison(
        True, "blocks on the states", sympy.S.One, tolerance=blur, distance=gap + error
    )


def _unphased(program: Program) -> Program:
    """Compilers drop the last phase of each qubit, which no outcome shows. This fixes one."""
    (gates, lines), last = pieces(program), list[Gate]()
    for (line, *others), matrix in gates:
        if not others:
            (u, v), (w, x) = matrix
            ratio = u / w if abs(u * w) > 1e-4 else u / x if abs(u) > abs(w) else v / w
            last.append((Z, lines.index(line), 0, turn(cmath.phase(ratio) / math.tau)))
    return Program(program.n_qubits, [*program.gates, *last])


def _aligned(a: Split, b: Split) -> tuple[Program, Program] | None:
    """The unitaries, with the second followed by swaps so that both are read alike."""
    n = max(a.unitary.n_in, b.unitary.n_in)
    if (order := _order(a, b, n)) is None:
        return None
    return Program(n, a.program.gates), Program(n, [*b.program.gates, *swaps(order)])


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
