"""The global phase that a tableau forgets."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from scalable_props.algebra import bits
from scalable_props.progress import progress
from szx.circuits.program import CX, CZ, FAN, LINEAR, SWAP, Block, Gate, H, Z
from szx.circuits.turns import QUARTER, WHOLE, Turn
from szx.equality.clifford.pathsum import PathSum

_BATCH = 1024
"""How many gates are run, at least, before the variables that they made are summed over."""


def clifford_phase(n: int, gates: Sequence[Gate]) -> Turn:
    """The angle of some Clifford gates whose product is a number: it is their entry at zero.

    >>> clifford_phase(1, [(H, 0, 0, None), (Z, 0, 0, Turn(QUARTER))] * 3).angle
    1/8
    """
    total, size = PathSum(0), max(_BATCH, 8 * n)
    total.wires[0] = [0] * n
    for start in progress(range(0, len(gates), size), "Working out the phase"):
        if start and total.internal:
            total.reduce()
        _run(total, gates[start : start + size])
    total.constraints += total.wires.pop(0)
    eighths = total.reduce().eighths_at(1)
    assert not total.is_zero and not total.exponent, "The gates do not multiply to a number."
    return Turn(int(sum(total.turns, Fraction(eighths, 8)) % 1 * WHOLE))


def _run(total: PathSum, gates: Sequence[Gate]) -> None:
    forms, lefts, rights = total.wires[0], total.lefts, total.rights
    count = 0

    def hadamard(qubit: int) -> None:
        nonlocal count
        rights.append(forms[qubit])
        forms[qubit] = form = 1 << total.n + count
        lefts.append(form)
        count += 1

    for op, a, b, detail in gates:
        if op == CX:
            forms[b] ^= forms[a]
        elif op == H:
            hadamard(a)
        elif type(detail) is Turn:
            quarters = int(detail.units // QUARTER)
            if op == Z:
                total.add_phases([forms[a]], quarters, 0)
            elif quarters == 2:
                forms[a] ^= 1
            else:
                hadamard(a)
                total.add_phases([forms[a]], quarters, 0)
                hadamard(a)
        elif op == CZ:
            lefts.append(forms[a])
            rights.append(forms[b])
        elif op == SWAP:
            forms[a], forms[b] = forms[b], forms[a]
        else:
            assert isinstance(detail, Block) and op in (FAN, LINEAR)
            sums = bits.product(detail.rows, [forms[q] for q in detail.qubits])
            if op == FAN:
                lefts += [forms[q] for q in detail.targets]
                rights += sums
            for qubit, form in zip(detail.qubits, sums, strict=True) if op == LINEAR else ():
                forms[qubit] = form
    total.fresh(count)
    total.exponent -= count
