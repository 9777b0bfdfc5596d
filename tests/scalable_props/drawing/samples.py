"""Subjects for the tests of pictures."""

from functools import cache
from random import Random
from types import SimpleNamespace

import sympy
from discopy import markov

from scalable_props import Look, Prop, Scalable
from szx import (
    SZX,
    Cap,
    Cup,
    Divide,
    Gather,
    H,
    Id,
    Matrix,
    Scalar,
    Swap,
    X,
    Z,
    cnot,
    prove,
    size_symbols,
)

AWKWARD = ["a<b & c", "x_1 $y$", r"\input{z} 5% #1", "</script><i>", "é ß ж 中 α", "~^\"'--!`]"]

bit, real = markov.Ty("bit"), markov.Ty("r_<&>")
GENERATORS = {
    box.name: box
    for box in [
        markov.Box("f", bit @ real, real),
        markov.Box("gain", real, real, data=0.25),
        markov.Box("a rather long name", real, bit @ real @ bit),
        markov.Box("cross", bit @ bit, bit @ bit),
        markov.Box("dot", real @ bit, real @ real, data=sympy.Rational(-3, 7)),
        markov.Box("arrow", real, real, data=12),
        markov.Box("source", markov.Ty(), real @ bit),
        markov.Box("sink", real @ real, markov.Ty()),
        markov.Box("word", bit, bit),
        markov.Box("constant", markov.Ty(), markov.Ty()),
    ]
}
LOOKS = {
    "cross": Look("cross"),
    "dot": Look("circle", "navy"),
    "arrow": Look("arrow", "#ffddaa"),
    "word": Look("text"),
    "sink": Look("square", "#000000", lambda box: "Σ"),
}
SIGNALS = Scalable(Prop("Pictured", [bit, real], GENERATORS.values()), looks=LOOKS)


def named(name):
    """A box, and the colour of its wires, that both bear this name."""
    colour = markov.Ty(name)
    box = markov.Box(name, colour, colour)
    return Scalable(Prop("Named", [colour, bit], [box])).lift(box, 3)


def grow(theory, dom, pick, count, random):
    """A random diagram, from a function that proposes the next box."""
    build = theory.builder(dom)
    wires = list(build.inputs)
    for _ in range(4 * count):
        box, free, chosen = pick(), random.sample(wires, len(wires)), []
        for register in box.sources:
            chosen += [x for x in free if build.register(x) == register and x not in chosen][:1]
        if count and len(chosen) == box.n_in:
            at = wires.index(chosen[0]) if chosen else random.randint(0, len(wires))
            wires[at:at] = build.add(box, *chosen)
            wires, count = [x for x in wires if x not in chosen], count - 1
    return build.finish(*wires)


def random_szx(seed):
    random = Random(seed)

    def pick():
        n, m = random.choices([1, 2, 3], k=2)
        phase = random.choice([0, 0, sympy.pi / 4, [random.random() for _ in range(n)]])
        spider = random.choice([Z, X])(random.randint(0, 3), random.randint(0, 3), phase, n)
        matrix = Matrix([[random.randint(0, 1) for _ in range(n)] for _ in range(m)])
        others = [H(n), Cup(n), Cap(n), Divide(1, n), Gather(n, 1), Scalar(n + sympy.I)]
        return random.choice([spider, spider, spider, matrix, matrix.dagger(), *others])

    dom = Id(*random.choices([1, 2, 3], k=random.randint(0, 4))).dom
    return grow(SZX, dom, pick, random.randint(1, 16), random)


def random_signals(seed):
    random, n = Random(seed), 1 + seed % 3
    boxes = [*GENERATORS.values(), markov.Copy(bit), markov.Copy(bit, 0), markov.Merge(bit, 3)]

    def pick():
        return SIGNALS.lift(random.choice(boxes), n)

    dom = SIGNALS.wire(n, bit) @ SIGNALS.wire(n, real) @ SIGNALS.wire(n, bit)
    return grow(SIGNALS, dom, pick, random.randint(1, 14), random)


def random_circuit(seed, width=4, depth=14):
    random = Random(seed)
    build = SZX.builder(Id(*[1] * width).dom)
    wires = list(build.inputs)
    gates = [Z(1, 2) @ Id(1) >> Id(1) @ X(2, 1), H() @ Z(1, 1, -sympy.pi / 4), cnot([[1]])]
    for _ in range(depth):
        i, j = random.sample(range(width), 2)
        wires[i], wires[j] = build.add(random.choice(gates), wires[i], wires[j])
    return build.finish(*wires)


@cache
def real_proof():
    """Two layers of CNOTs add up, at every size."""
    n, m = sympy.symbols("n m", positive=True, integer=True)
    A, B = sympy.MatrixSymbol("A", m, n), sympy.MatrixSymbol("B", m, n)
    return prove(cnot(A) >> cnot(B), cnot(A + B))


@cache
def induction():
    """Hadamards pass a reversal of the wires."""

    def step(n, member):
        return Divide(1, n) >> Id(1) @ member >> Swap(1, n) >> Gather(n, 1)

    n = size_symbols("n")
    reversal = SZX.recursive("reversal", lambda n: (SZX.wire(n),) * 2, Id(1), step)(n)
    return prove(H(n) >> reversal, reversal >> H(n), induct=n)


def wide_proof():
    """One fusion in a circuit that is wider than a page."""
    return SZX.derive(random_circuit(0, 3, 30)).rewrite("s1")


def stand_in_proof(names):
    """Anything with ``frames`` is a proof. This one adds and cancels Hadamards in turn."""
    frames = []
    for i, name in enumerate([*names, None]):
        pair = frozenset([1, 2] if i % 2 else [])
        step = name and SimpleNamespace(rule=SimpleNamespace(name=name), backward=i % 2 == 0)
        diagram = Z(1, 2, sympy.pi / 2, 3) >> Id(3) @ (H(3) >> H(3) if i % 2 else Id(3))
        matched = pair if step else frozenset()
        frames.append(SimpleNamespace(diagram=diagram, step=step, matched=matched, made=pair))
    return SimpleNamespace(frames=lambda: frames)
