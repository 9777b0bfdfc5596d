"""What the features of pictures cost, each against the same picture without it."""

from collections.abc import Iterator
from functools import partial
from random import Random

import szx
import zh_example as zh
from benchmarks.harness import Row, in_turns, within
from scalable_props.drawing.pictures import to_svg
from szx.exchange import from_qasm
from szx.exchange.gate_pictures import gates_of
from tests.szx.theorems import THEOREMS


def _circuit(count: int) -> object:
    random = Random(0)
    pairs = (random.sample(range(12), 2) for _ in range(count // 2))
    gates = "".join(f"h q[{i}]; cx q[{i}], q[{j}];" for i, j in pairs)
    return gates_of(from_qasm(f'OPENQASM 2.0; include "qelib1.inc"; qreg q[12]; {gates}'))


def rows() -> Iterator[Row]:
    proofs = [szx.prove(*theorem()) for theorem in THEOREMS.values()]

    def draw(**options: bool) -> list[str]:
        return [to_svg(proof, **options) for proof in proofs]

    times = in_turns(draw, partial(draw, steady=False, runs=False), rounds=3)
    name = f"Drawing {len(proofs)} proofs with boxes that stay put, against each picture alone"
    yield within(name, times[0], times[1], 1.2)

    n = szx.size_symbols("n")
    toffolis = zh.Id(n, n, n).then(*[zh.toffoli(n)] * 40)
    times = in_turns(partial(to_svg, toffolis), partial(to_svg, toffolis, gates=False))
    yield within("Drawing 40 Toffolis in ZH by gates, against by generators", *times[:2], 1.2)

    times = in_turns(*(partial(to_svg, _circuit(count)) for count in (500, 50)))
    yield within("Drawing a circuit of 500 gates, against one of 50", times[0], times[1], 15)
