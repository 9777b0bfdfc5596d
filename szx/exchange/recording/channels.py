"""The mixed diagram of a circuit that measures or resets."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy

from scalable_props.caching import cached_property
from scalable_props.syntax.terms import Net
from szx import generators
from szx.circuits.diagrams import Deferred, Wiring
from szx.circuits.program import FLIP, IF_X, IF_Z, MEASURE, RELEASE, RESET
from szx.mixed.calculus import MIXED
from szx.mixed.carrying import classical, pure
from szx.mixed.generators import Copy, Discard, Forget, Measure, Prepare, bits, qubits

if TYPE_CHECKING:
    from szx.exchange.recording.circuits import Circuit


class Channel(Deferred):
    """A circuit as a channel from its qubits to its qubits and then its bits, on thin wires.

    A bit is 0 until it is written, and then holds what was written last. A bit whose number is
    past the circuit's ``n_bits`` is no output.
    """

    circuit: Circuit

    def __init__(self, circuit: Circuit) -> None:
        sources = qubits(1).inside * circuit.n_qubits
        targets = sources + bits(1).inside * circuit.n_bits
        self.__dict__.update(theory=MIXED, circuit=circuit, notes=circuit.notes)
        self.__dict__.update(n_in=len(sources), n_out=len(targets))
        self.__dict__.update(sources=sources, targets=targets)

    @cached_property
    def n_boxes(self) -> int:  # type: ignore[override]
        return len(self.net.nodes)

    @cached_property
    def net(self) -> Net:
        wiring, written = Wiring(self.n_in, pure), dict[int, int]()
        add, wires, Z, X = wiring.add, wiring.wires, generators.Z, generators.X
        zero, blank = pure(X(0, 1)), classical(generators.root2(-1) @ X(0, 1))
        flip, measure, discard = classical(X(1, 1, sympy.pi)), Measure(), Discard()
        feedback = {IF_X: pure(X(2, 1)), IF_Z: pure(generators.H() @ generators.Id(1) >> Z(2, 1))}

        def take(bit: int) -> int:
            return written.pop(bit) if bit in written else add(blank)[0]

        for gate in self.circuit.gates:
            op, qubit, bit, _ = gate
            if op < MEASURE:
                wiring.gate(gate)
            elif op == MEASURE:
                if bit in written:
                    add(Forget(), written[bit])
                (written[bit],) = add(measure, wiring.tap(qubit))
            elif op in (RESET, RELEASE):
                if qubit in wires:
                    add(discard, wires.pop(qubit))
                if op == RESET:
                    (wires[qubit],) = add(zero)
                    wiring.root2 -= 1
            elif op == FLIP:
                (written[bit],) = add(flip, take(bit))
            else:
                written[bit], copy = add(Copy(), take(bit))
                (wires[qubit],) = add(feedback[op], *add(Prepare(), copy), wires[qubit])
                wiring.root2 += 1
        outputs = [*map(wires.pop, range(self.n_in)), *map(take, range(self.circuit.n_bits))]
        for wire in written.values():
            add(Forget(), wire)
        assert not wires, "A scratch qubit was never released."
        return wiring.net(outputs, generators.Id())
