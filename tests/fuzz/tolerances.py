"""Circuits with rounded angles, under a tolerance on either side of their true distance."""

from contextlib import suppress

import numpy as np

from szx import Id, Undecided, Z, compare
from tests import circuits

QUICK = 15


def attack(rng):
    n, angles = rng.randint(1, 4), rng.choice(["float", "float", "t", "rational"])
    first = circuits.random_circuit(rng, n, rng.randint(2, 16), angles)
    noise = 10 ** rng.uniform(-8, -2)
    second = [
        (name, angle if angle is None else circuits.radians(angle) + rng.gauss(0, noise), qubits)
        for name, angle, qubits in circuits.rewritten(
            rng, n, first, rng.choice(["split keep keep", "split flip detour keep", "euler keep"])
        )
    ]
    a, b = (circuits.imported(n, x) for x in (first, second))
    A, B, up_to_scalar = circuits.matrix(n, first), circuits.matrix(n, second), rng.random() < 0.6
    if is_circuit := rng.random() < 0.7:
        distance = circuits.distance(A, B, up_to_scalar)
    else:
        up_to_scalar, effect = False, Z(1, 0) @ Id(*[1] * (n - 1))
        a, b = a >> effect, b >> effect
        A, B = (x[: len(x) // 2] + x[len(x) // 2 :] for x in (A, B))
        distance = np.abs(A - B).max() / max(np.abs(A).max(), np.abs(B).max())
    for factor in 0.01, 0.7, 1.4, 100:
        if not 1e-9 < (tolerance := factor * distance) < 0.5:
            continue
        with suppress(*[Undecided] * (0.1 < factor < 10)):
            verdict = compare(a, b, up_to_scalar, tolerance=tolerance, seconds=5)
            assert verdict.equal == (factor > 1), (verdict, distance, tolerance, is_circuit)
            assert verdict or verdict.witness.check(a, b)
