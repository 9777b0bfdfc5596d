"""Draws the pictures in docs/images. Those of the README and the tutorial come of their code."""

import re
import shutil
import tempfile
from contextlib import chdir
from pathlib import Path

import networkx
from discopy.symmetric import Box, Ty
from sympy import Identity, MatrixSymbol, pi

import zh_example
from scalable_props import Prop, Scalable, normalise
from szx import SZX, Gather, H, Id, Z, cnot, graph_states, plus, prove, size_symbols, zero
from szx.algorithms.fourier import qft
from szx.codes import CPCCode, SymbolicCSSCode
from szx.exchange import from_qasm
from szx.exchange.gate_pictures import gates_of
from szx.mixed import Measure, bits, controlled, pure, qubits
from zh_example import Not, toffoli

DOCS = Path(__file__).resolve().parents[1]
STEPS = "define", "evaluate", "conjecture", "prove", "publish"
SESSIONS = [DOCS.parent / "README.md"], [DOCS / "tutorial" / f"{step}.md" for step in STEPS]

TELEPORT = """OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg a[1]; creg b[1];
h q[1]; cx q[1], q[2]; cx q[0], q[1]; h q[0]; measure q[0] -> a[0]; measure q[1] -> b[0];
if (b == 1) x q[2]; if (a == 1) z q[2];"""


def figures():
    a, b, c, m, n = size_symbols("a b c m n")
    code = CPCCode(MatrixSymbol("B", a, b), MatrixSymbol("P", c, b), MatrixSymbol("C", c, a))
    yield "encoder", code.encoder
    yield "cnot", cnot(MatrixSymbol("A", m, n))
    yield "complementation", graph_states.local_complementation(networkx.cycle_graph(4), 0)

    bit, real = Ty("bit"), Ty("real")
    f = Box("f", bit @ real, real)
    S = Scalable(Prop("Signals", [bit, real], [f]))
    d = S.lift(f, 8) >> S.divide(S.wire(3, real), S.wire(5, real))
    yield "distribution", (d, normalise(d).compact)

    start = Z(1, 1, pi / 4, n) >> H(n) >> H(n) >> Z(1, 2, pi / 4, n)
    yield "proof", SZX.derive(start).rewrite("HH").rewrite("s1")

    def step(n, member):
        return Id(1) @ zero() >> cnot([[1]]) >> Id(1) @ member >> Gather(1, n)

    ladder = SZX.recursive("ladder", lambda n: (SZX.wire(1), SZX.wire(n)), Id(1), step)
    yield "ladder", (ladder(n + 1), ladder(n + 1).expand())

    CNOT, q = cnot(Identity(n)), qubits(n)
    share = q @ pure(plus(n) @ zero(n) >> CNOT)
    send = pure(CNOT >> H(n) @ Id(n)) >> Measure(n) @ Measure(n)
    correct = bits(n) @ controlled("X", n) >> controlled("Z", n)
    yield "teleportation", share >> send @ q >> correct
    yield "syndrome", SymbolicCSSCode().syndrome_circuit()

    yield "cases", prove(zero(n) >> qft(n), plus(n), induct=n)
    yield "gates", Not(n) @ Not(n) @ zh_example.Id(n) >> toffoli(n)
    yield "circuit", gates_of(from_qasm(TELEPORT))


def run_pages(pages, folder):
    """Run their examples as one session, and keep the pictures that they show."""
    text = "\n".join(page.read_text("utf-8") for page in pages)
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        exec("\n".join(re.findall(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE)), {})
        for name in re.findall(r"images/(.*?\.svg)\)", text):
            shutil.copy(name, folder)


def draw_all(folder):
    for pages in SESSIONS:
        run_pages(pages, Path(folder).resolve())
    for name, subject in figures():
        SZX.draw(subject, Path(folder) / f"{name}.svg")


if __name__ == "__main__":
    draw_all(DOCS / "images")
