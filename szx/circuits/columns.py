"""Running a circuit on one basis state. Qubit ``q`` is bit ``q`` of a state's number."""

from __future__ import annotations

import math
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from scalable_props.algebra.numbers.exact import ONE, Exact
from scalable_props.algebra.numbers.values import Value
from scalable_props.errors import Undecided
from scalable_props.limits import fits
from scalable_props.progress import progress
from szx.circuits.matrices import GATE_ERROR, Array, applied, fused, pieces, unit
from szx.circuits.program import CX, CZ, SWAP, H, Program, X
from szx.circuits.turns import WHOLE, Turn
from szx.equality.values import phase_of

DENSE = 24
"""The most qubits on which a state is kept whole."""

NARROW = 12
"""On up to this many qubits, a dense state costs hardly more than a sparse one."""

_TERMS = 512
"""The most basis states in a sparse state."""

_NOISE, _HALF = 1e-13, math.sqrt(0.5)


class Column(NamedTuple):
    """The state that comes out, without the scalar, to within ``error`` in norm."""

    amplitudes: dict[int, complex] | Array
    error: float

    def at(self, state: int) -> complex:
        """One amplitude."""
        found = self.amplitudes
        return found.get(state, 0) if isinstance(found, dict) else complex(found[state])


def column(program: Program, start: int, widest: int = DENSE) -> Column:
    """Simulate in floating point: sparsely if few basis states appear, and otherwise densely.

    Raises `Undecided` if that would be on more than ``widest`` qubits.
    """
    n, error = program.n_qubits, GATE_ERROR * (len(program.thin) + program.phase.n_floats + 1)
    most = _TERMS if n > 18 else max(16, 1 << n >> 10)
    if (found := _sparse(program, start, most)) is not None:
        return Column(found.amplitudes, found.error + error)
    if n > widest or not fits(64 << n):
        raise Undecided(f"A basis state spreads over more than {most} others.")
    gates, lines = fused(program) if n > NARROW else pieces(program)
    array, labels = np.zeros(1 << n, complex), list(range(n))[::-1]
    array[start] = unit(program.phase)
    array = array.reshape([2] * n)
    for chosen, matrix in progress(gates, "Simulating"):
        array = applied(matrix, array, labels, chosen)
    return Column(array.transpose([labels.index(x) for x in lines[::-1]]).ravel(), error)


def _sparse(program: Program, start: int, most: int) -> Column | None:
    state, lost = {start: unit(program.phase)}, 0.0
    for op, a, b, turn in progress(program.thin, "Simulating"):
        bit, other = 1 << a, 1 << b
        if op == CX:
            state = {x ^ other if x & bit else x: v for x, v in state.items()}
        elif op in (H, X):
            w = -1 if op == H else unit(turn)
            stay, move = (_HALF, _HALF) if op == H else ((1 + w) / 2, (1 - w) / 2)
            sums: dict[int, complex] = defaultdict(complex)
            for x, v in state.items():
                sums[x] += -v * stay if op == H and x & bit else v * stay
                sums[x ^ bit] += v * move
            state = {x: v for x, v in sums.items() if abs(v) > _NOISE}
            lost += math.hypot(*(abs(v) for v in sums.values() if abs(v) <= _NOISE))
            if len(state) > most:
                return None
        elif op == CZ:
            state = {x: -v if x & bit and x & other else v for x, v in state.items()}
        elif op == SWAP:
            state = {x ^ (bit | other) * ((x >> a ^ x >> b) & 1): v for x, v in state.items()}
        else:
            w = unit(turn)
            state = {x: v * w if x & bit else v for x, v in state.items()}
    return Column(state, lost)


class ExactColumn:
    """The state that comes out, scalar included, of a circuit whose angles are all rational.

    A term is a basis state and a power of one root of unity, packed in one integer, with a whole
    coefficient. Raises `Undecided` after it has handled ``work`` terms.
    """

    def __init__(self, program: Program, start: int, work: float) -> None:
        if not program.is_rational:
            raise Undecided("Some angle is not an exact fraction of a turn.")
        self.program, self.exponent, self.terms = program, 0, {start: 1}
        self.order = math.lcm(4, *(Fraction(x.units, WHOLE).denominator for x in program.turns))
        for op, a, b, turn in progress(program.thin, "Simulating exactly"):
            bit, other, terms = 1 << a, 1 << b, self.terms
            if (work := work - len(terms)) < 0:
                raise Undecided("The exact state has too many terms.")
            if op == CX:
                self.terms = {x ^ other if x & bit else x: v for x, v in terms.items()}
            elif op == H:
                self._hadamard(bit)
            elif op == CZ:
                self.terms = {x: -v if x & bit and x & other else v for x, v in terms.items()}
            elif op == SWAP:
                both = bit | other
                self.terms = {x ^ both * ((x >> a ^ x >> b) & 1): v for x, v in terms.items()}
            else:
                assert isinstance(turn, Turn)
                self._rotate(bit, int(turn.units * self.order // WHOLE), op == X)

    def _hadamard(self, bit: int) -> None:
        sums: dict[int, int] = defaultdict(int)
        for x, v in self.terms.items():
            sums[x] += -v if x & bit else v
            sums[x ^ bit] += v
        halves = not any(v & 1 for v in sums.values())
        self.terms = {x: v >> halves for x, v in sums.items() if v}
        self.exponent += 2 * halves - 1

    def _rotate(self, bit: int, power: int, is_red: bool) -> None:
        """Powers are kept below half a turn, which is minus one."""
        if is_red:
            self._hadamard(bit)
        n, half = self.program.n_qubits, self.order // 2
        step, top, sign = power % half << n, half << n, -1 if power >= half else 1
        terms = {}
        for x, v in self.terms.items():
            if x & bit:
                x, v = (x + step, v * sign) if x + step < top else (x + step - top, -v * sign)
            terms[x] = v
        self.terms = terms
        if is_red:
            self._hadamard(bit)

    def numbers(self) -> dict[int, Exact]:
        """The sum at each basis state where it is not zero, without the common factor."""
        n, found = self.program.n_qubits, defaultdict(list)
        for x, v in self.terms.items():
            found[x & (1 << n) - 1].append((v, Fraction(x >> n, self.order), ONE))
        sums = ((state, Exact(terms).independent()) for state, terms in found.items())
        return {state: total for state, total in sums if total.terms}

    def at(self, state: int) -> Value:
        """One amplitude."""
        n, program = self.program.n_qubits, self.program
        terms = ((x >> n, v) for x, v in self.terms.items() if x & (1 << n) - 1 == state)
        total = Exact((v, Fraction(power, self.order), ONE) for power, v in terms).independent()
        common = program.scalar * phase_of([program.phase.angle])
        return Value(self.exponent, total.to_sympy()) * common
