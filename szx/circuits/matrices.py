"""A circuit as small dense matrices, in floating point."""

from __future__ import annotations

import cmath
import math
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from scalable_props.progress import progress
from szx.circuits.program import CX, CZ, SWAP, H, Program, Z
from szx.circuits.turns import WHOLE, Turn

Array: TypeAlias = NDArray[np.complex128]

GATE_ERROR = 1e-14
"""A bound on what rounding one gate, and its angle, does to a vector of length 1."""

_FUSED = 5
"""The most lines in a piece of `fused`."""

_ONE, _H = np.identity(2, complex), np.array([[1, 1], [1, -1]], complex) / math.sqrt(2)
_PAIRS = {
    (CX, False): np.identity(4, complex)[[0, 1, 3, 2]],
    (CX, True): np.identity(4, complex)[[0, 3, 2, 1]],
    (CZ, False): np.diag([1, 1, 1, -1 + 0j]),
    (CZ, True): np.diag([1, 1, 1, -1 + 0j]),
}


class Piece(NamedTuple):
    """A matrix on a few lines, the first most significant."""

    lines: tuple[int, ...]
    matrix: Array


@lru_cache(maxsize=4096)
def unit(turn: Turn) -> complex:
    """The phase of an angle that has no symbols."""
    rest = 0 if turn.rest is None else float(turn.rest.evalf(40) % 1)
    return cmath.exp(1j * math.tau * (turn.units / WHOLE + rest))


@lru_cache(maxsize=4)
def pieces(program: Program) -> tuple[list[Piece], list[int]]:
    """The gates, with each run on two qubits multiplied together; and the line of each output.

    A *line* is the qubit that starts at one input, wherever swaps take it. A run that entangles
    nothing is dissolved, so a ladder of CNOTs cancels against its inverse, rung by rung.
    """
    lines, done = list(range(program.n_qubits)), dict[int, Piece]()
    singles: dict[int, Array] = {}
    history: list[list[int]] = [[] for _ in lines]
    for i, (op, a, b, turn) in enumerate(progress(program.thin, "Multiplying gates")):
        if op == SWAP:
            lines[a], lines[b] = lines[b], lines[a]
        elif op in (CX, CZ):
            a, b = lines[a], lines[b]
            if not (history[a] and history[a][-1:] == history[b][-1:]):
                history[a].append(i)
                history[b].append(i)
                done[i] = Piece((a, b), np.identity(4, complex))
            pair, matrix = done[at := history[a][-1]]
            if a in singles or b in singles:
                matrix = _beside(*(singles.pop(line, _ONE) for line in pair)) @ matrix
            done[at] = Piece(pair, _PAIRS[op, pair[0] != a] @ matrix)
            if at != i and (factors := _apart(done[at].matrix)):
                singles.update(zip(pair, factors, strict=True))
                del done[at], history[a][-1], history[b][-1]
        else:
            gate = _H if op == H else _spider(op == Z, turn)
            singles[lines[a]] = gate @ singles.get(lines[a], _ONE)
    return [*done.values(), *(Piece((line,), matrix) for line, matrix in singles.items())], lines


def _apart(matrix: Array) -> tuple[Array, Array] | None:
    """The two unitaries that it is, side by side, to within the error of one gate."""
    table = matrix.reshape(2, 2, 2, 2).transpose(0, 2, 1, 3).reshape(4, 4)
    row, column = divmod(int(np.abs(table).argmax()), 4)
    first, second = table[:, column] / table[row, column], table[row]
    if np.abs(first[:, None] * second - table).max() > GATE_ERROR / 4:
        return None
    size = math.sqrt(np.vdot(first, first).real / 2)
    return (first / size).reshape(2, 2), (second * size).reshape(2, 2)


@lru_cache(maxsize=4)
def fused(program: Program) -> tuple[list[Piece], list[int]]:
    """`pieces`, multiplied further. A large state is slower to go through than to multiply."""
    gates, lines = pieces(program)
    groups: list[tuple[set[int], list[Piece]]] = []
    latest: dict[int, int] = {}
    for piece in gates:
        at = max(latest.get(line, -1) for line in piece.lines)
        if at < 0 or len(groups[at][0].union(piece.lines)) > _FUSED:
            at = len(groups)
            groups.append((set(), []))
        groups[at][0].update(piece.lines)
        groups[at][1].append(piece)
        latest.update(dict.fromkeys(piece.lines, at))
    return [_product(*group) for group in progress(groups, "Multiplying gates")], lines


def _product(lines: set[int], gates: list[Piece]) -> Piece:
    order, size = tuple(lines), 2 ** len(lines)
    labels, array = [*order, -1], np.identity(size, complex).reshape([2] * len(lines) + [size])
    for chosen, matrix in gates:
        array = applied(matrix, array, labels, chosen)
    return Piece(order, array.transpose([*map(labels.index, order), -1]).reshape(size, size))


@lru_cache(maxsize=1024)
def _spider(is_green: bool, turn: Turn) -> Array:
    w = unit(turn)
    return np.array(
        [[1, 0], [0, w]] if is_green else np.array([[1 + w, 1 - w], [1 - w, 1 + w]]) / 2
    )


def _beside(first: Array, second: Array) -> Array:
    return (first[:, None, :, None] * second[None, :, None, :]).reshape(4, 4)


def applied(matrix: Array, array: Array, labels: list[int], chosen: tuple[int, ...]) -> Array:
    """Multiply some axes of an array by a matrix. They move to the front, in ``labels`` too."""
    others = [x for x in labels if x not in chosen]
    order = [labels.index(x) for x in (*chosen, *others)]
    labels[:] = *chosen, *others
    return (matrix @ array.transpose(order).reshape(len(matrix), -1)).reshape(array.shape)
