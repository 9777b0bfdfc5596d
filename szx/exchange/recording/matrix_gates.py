"""Gates for a unitary matrix, right to rounding error.

A unitary is cut up by the cosine-sine decomposition, as in Möttönen et al.,
arXiv:quant-ph/0404089. No step compares a number with a threshold, so none rounds it away.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from scalable_props import BadInput
from scalable_props.algebra.bits import ones
from scalable_props.limits import reserve_boxes
from szx.circuits.matrices import Array
from szx.exchange.openqasm.gates import library
from szx.exchange.recording.definitions import Call, Definition, bound, composite, parity_phase
from szx.exchange.sources import require

_UNITARY = 1e-4
"""A matrix whose singular values are this close to 1 stands for the nearest unitary."""


def of_matrix(matrix: Array) -> Definition:
    """The gate with this matrix, in which qubit 0 is the least significant bit."""
    n = len(matrix).bit_length() - 1
    reserve_boxes(2 * (n + 2) * 4**n, f"A matrix on {n} qubits, as gates,")
    left, sizes, right = np.linalg.svd(matrix)
    if np.abs(sizes - 1).max() > _UNITARY:
        raise BadInput("Its matrix is not unitary.")
    return composite(0, n, list(_multiplexed([left @ right])))


def _multiplexed(blocks: Sequence[Array]) -> Iterator[Call]:
    """The gates of a block-diagonal unitary. Its highest qubits choose the block."""
    if not (half := len(blocks[0]) // 2):
        yield from _diagonal(np.angle(np.ravel(blocks)))
        return
    cossin = require("scipy.linalg").cossin
    lasts, angles, firsts = zip(
        *(cossin(x, half, half, separate=True) for x in blocks), strict=True
    )
    qubit = (half.bit_length() - 1,)
    forth, back = (library("stdgates.inc", name) for name in ("sx", "sxdg"))
    assert forth and back
    yield from _multiplexed([x for pair in firsts for x in pair])
    yield bound(forth, (), qubit)  # Between these two, a rotation about Z is one about Y.
    yield from _diagonal(np.ravel([(-x, x) for x in angles]))
    yield bound(back, (), qubit)
    yield from _multiplexed([x for pair in lasts for x in pair])


def _diagonal(phases: NDArray[np.float64]) -> Iterator[Call]:
    """A phase for each basis state, as one on each parity, by the Walsh-Hadamard transform."""
    signs = require("scipy.linalg").hadamard(len(phases))
    angles = [phases[0], *(-2 * (signs @ phases) / len(phases))[1:]]
    for mask, angle in enumerate(angles):
        if angle:
            yield bound(parity_phase(mask.bit_count()), [float(angle)], tuple(ones(mask)))
