"""Draws the pictures in docs/images. Most come from the examples on the pages that show them."""

import re
import shutil
import tempfile
from contextlib import chdir
from pathlib import Path

from discopy.symmetric import Box, Ty
from sympy import MatrixSymbol, pi

import zh_example
from scalable_props import Prop, Scalable, normalise
from szx import SZX, Gather, H, Id, Z, cnot, size_symbols, zero
from szx.codes import CPCCode, SymbolicCSSCode
from zh_example import Not, toffoli

DOCS = Path(__file__).resolve().parents[1]
STEPS = "define", "evaluate", "conjecture", "prove", "publish"
TUTORIAL = [DOCS / "tutorial" / f"{step}.md" for step in STEPS]


def figures():
    a, b, c, m, n = size_symbols("a b c m n")
    code = CPCCode(MatrixSymbol("B", a, b), MatrixSymbol("P", c, b), MatrixSymbol("C", c, a))
    yield "encoder", code.encoder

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

    yield "syndrome", SymbolicCSSCode().syndrome_circuit()

    yield "gates", Not(n) @ Not(n) @ zh_example.Id(n) >> toffoli(n)


def run_pages(pages, folder):
    """Run their examples in order, as far as the last picture that they draw and show."""
    text = "\n".join(page.read_text("utf-8") for page in pages)
    names = [x for x in re.findall(r"images/(.*?\.svg)\)", text) if f'"{x}"' in text]
    end = max((text.index(f"images/{name}") for name in names), default=0)
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        exec("\n".join(re.findall(r"^```python\n(.*?)^```", text[:end], re.S | re.M)), {})
        for name in names:
            shutil.copy(name, folder)


def draw_all(folder):
    for pages in [DOCS.parent / "README.md"], TUTORIAL, *([x] for x in sorted(DOCS.glob("*.md"))):
        run_pages(pages, Path(folder).resolve())
    for name, subject in figures():
        SZX.draw(subject, Path(folder) / f"{name}.svg")


if __name__ == "__main__":
    draw_all(DOCS / "images")
