"""Verifying a syndrome circuit against a code, beside Stim's check of the same flows."""

from collections.abc import Iterator

import numpy as np
import stim

from benchmarks.harness import Row, faster, in_turns
from szx import from_stim
from szx.codes import bivariate_bicycle


def rows() -> Iterator[Row]:
    code = bivariate_bicycle(24, 24, [(3, 0), (0, 1), (0, 2)], [(0, 3), (1, 0), (2, 0)])
    checks, lines = [stim.PauliString(x) for x in code.stabilisers], []
    for ancilla, check in enumerate(checks, code.n):
        gates = (f"C{'_XYZ'[check[q]]} {ancilla} {q}" for q in check.pauli_indices())
        lines += [f"RX {ancilla}", *gates, f"MX {ancilla}"]
    circuit, nothing = stim.Circuit("\n".join(lines)), np.zeros(code.n, bool)
    logicals = [stim.PauliString.from_numpy(xs=x > 0, zs=nothing) for x in code.logical_x]
    logicals += [stim.PauliString.from_numpy(xs=nothing, zs=z > 0) for z in code.logical_z]
    flows = [stim.Flow(input=x, output=x) for x in checks + logicals]
    flows += [stim.Flow(input=x, measurements=[i]) for i, x in enumerate(checks)]

    def ours() -> None:
        assert code.verify_syndrome_circuit(from_stim(circuit))

    def theirs() -> None:  # With signs it samples each flow, which takes minutes here.
        assert circuit.has_all_flows(flows, unsigned=True)

    name = f"The syndrome circuit of a [[{code.n}, {code.k}]] code; Stim's flows, without signs"
    yield faster(name, *in_turns(ours, theirs))
