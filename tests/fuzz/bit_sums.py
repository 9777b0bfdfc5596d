"""Random ZH diagrams with any labels, compared by path sums alone and by every method."""

from contextlib import suppress

import numpy as np
import sympy

import zh_example
from scalable_props.deciding.scheduling import decide
from szx import Undecided
from szx.equality.methods import METHODS
from szx.equality.problems import QubitProblem
from zh_example import ZH, And, HBox, Id, Matrix, Not, Parity, Scalar, X, Z

QUICK = 30

t = sympy.Symbol("t")
LABELS = (
    [-1],
    [-1, 0, 0],
    [-1, 0, 2, sympy.Rational(1, 2), -3, 1],
    [-1, sympy.I, sympy.exp(sympy.I * sympy.pi / 4), 1 + sympy.I, sympy.sqrt(2), 0],
    [-1, 0.5, -0.25, 1.5 + 0.5j, 0],
    [-1, t, 1 - t, t**2, 0],
)
_TABLES = [[x for x in METHODS if x.name == name] for name in ("path sum", "sampling")]


def _piece(rng, labels, width):
    """A box, and another diagram with the same matrix."""
    m, n, label = rng.randint(0, min(width, 3)), rng.randint(0, 2), rng.choice(labels)
    match rng.choice("zzhhxanm"):
        case "z":
            return Z(m, n), Z(m, 2) >> Z(2, n)
        case "h":
            return HBox(m, n, label), Scalar(sympy.S.Half) @ (
                HBox(m, 1) >> HBox(1, 1) >> HBox(1, n, label)
            )
        case "x":
            return X(m, n), X(m, 1) >> Not() >> Not() >> X(1, n)
        case "a":
            return And(m), And(m) >> Z(1, 2) >> And(2)
        case "n" if m:
            return Z(1, 2) >> Id(1) @ HBox(1, 0, label * label), Z(1, 3) >> Id(1) @ HBox(
                1, 0, label
            ) @ HBox(1, 0, label)
    m, n, kind = m or 1, n or 1, rng.choice([Matrix, Parity])
    box = kind([[rng.randrange(2) for _ in range(m)] for _ in range(n)])
    ends = ZH.gather(Id(*[1] * m).dom), ZH.divide(Id(*[1] * n).dom)
    pair = ends[0] >> box >> ends[1], ends[0] >> box.expand() >> ends[1]
    return pair if rng.random() < 0.8 else tuple(x.dagger() for x in pair)


def _pair(rng, labels):
    width = rng.randint(0, 4)
    builds = [ZH.builder(Id(*[1] * width).dom) for _ in range(2)]
    wires = [list(build.inputs) for build in builds]
    length = rng.randint(1, 10)
    damaged = rng.randrange(2 * length)
    for step in range(length):
        pieces = list(_piece(rng, labels, len(wires[0])))
        if (m := pieces[0].n_in) > len(wires[0]) or len(wires[0]) - m + pieces[0].n_out > 5:
            continue
        if step == damaged:
            pieces[1] = HBox(m, pieces[0].n_out, rng.choice(labels))
        chosen = rng.sample(range(len(wires[0])), m)
        for build, own, piece in zip(builds, wires, pieces, strict=True):
            made = build.add(piece, *(own[i] for i in chosen))
            own[:] = [x for i, x in enumerate(own) if i not in chosen] + list(made)
    return [build.finish(*own) for build, own in zip(builds, wires, strict=True)]


def _dense(diagram, value):
    return np.array((diagram.subs(t, value) if diagram.free_symbols else diagram).to_matrix())


def _agree(A, B, up_to_scalar):
    sizes = [np.abs(x).max() for x in (A, B)]
    if up_to_scalar and min(sizes) > 1e-9:
        at = np.abs(A).argmax()
        return abs(B.flat[at]) > 1e-9 and np.allclose(A / A.flat[at], B / B.flat[at], 0, 1e-9)
    return np.allclose(A, B, 0, 1e-9 * max(1, *sizes))


def _judge(verdict, a, b, up_to_scalar):
    if verdict:
        assert _agree(_dense(a, 0.7), _dense(b, 0.7), up_to_scalar), verdict
        return
    value = verdict.witness.values.get(t, 0.7)
    A, B = _dense(a, value), _dense(b, value)
    assert verdict.witness.check(a, b), verdict
    if _agree(A, B, up_to_scalar):  # A high power can make a difference too small for floats.
        A, B = (x.subs(verdict.witness.values).to_matrix(exact=True) for x in (a, b))
        assert verdict.exact and not (A - B).expand().is_zero_matrix, verdict
        return
    entries = zip(verdict.witness.states, verdict.witness.left, verdict.witness.right, strict=True)
    for (x, y), left, right in entries:
        at = int(f"0{y}", 2), int(f"0{x}", 2)
        assert np.allclose([complex(left), complex(right)], [A[at], B[at]]), verdict


def attack(rng):
    (a, b), up_to_scalar = _pair(rng, labels := rng.choice(LABELS)), rng.random() < 0.3
    a, b = (x if x.theory else ZH.id() for x in (a, b))
    try:
        _judge(zh_example.compare(a, b, up_to_scalar, seconds=5), a, b, up_to_scalar)
    except Undecided:
        assert labels in LABELS[-2:], "Exact numbers on so few wires are always decided."
    for table in _TABLES:
        with suppress(Undecided):
            _judge(decide(QubitProblem(a, b, up_to_scalar), table, 1), a, b, up_to_scalar)
