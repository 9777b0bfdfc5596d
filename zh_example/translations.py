"""Functors into and out of the ZH-calculus. They keep the matrix, scalar included."""

from __future__ import annotations

import cmath
from functools import lru_cache
from itertools import combinations

import sympy
from discopy import symmetric
from discopy.quantum import zx
from discopy.symmetric import Category, Functor, Swap

import szx
from scalable_props import (
    GF2,
    BadInput,
    Bialgebra,
    Diagram,
    MatrixLike,
    NumberLike,
    expressions,
    nodes,
    normalise,
)
from scalable_props.calculi.zw import ZW, thin
from szx.calculus import MATRICES as ZX_MATRICES
from zh_example.calculus import NOT, ZH, H, HBox, Scalar, X, Z, qubit
from zh_example.generators import And

ROOT2 = sympy.sqrt(2)


def _weighted(n_in: int, n_out: int, weight: NumberLike) -> symmetric.Diagram:
    """``|0...0><0...0| + weight |1...1><1...1|``."""
    if weight == 1:
        return Z(n_in, n_out)
    return Z(n_in, n_out + 1) >> qubit**n_out @ HBox(1, 0, weight)


def _zx_to_zh(box: symmetric.Box) -> symmetric.Diagram:
    if isinstance(box, zx.Scalar):
        return Scalar(box.data)
    if not isinstance(box, zx.Z | zx.X):
        return Scalar(1 / ROOT2) @ H
    n_in, n_out = len(box.dom), len(box.cod)
    green = _weighted(n_in, n_out, expressions.phase(box.phase))
    if isinstance(box, zx.Z):
        return green
    red = nodes.side_by_side(H, n_in) >> green >> nodes.side_by_side(H, n_out)
    return Scalar(ROOT2 ** -(n_in + n_out)) @ red


@lru_cache(maxsize=256)
def _carried(name: str, k: int) -> symmetric.Diagram:
    """The copy or the sum of the bialgebra of SZX, in ZH."""
    thin = szx.SZX.embed(getattr(ZX_MATRICES.bialgebra, name)(k))
    return normalise(_FROM_ZX(thin)).to_base()


# A functor carries a bialgebra to a bialgebra, so matrices over GF(2) need not be expanded.
PARITIES = ZH.matrices(
    Bialgebra(GF2, lambda k: _carried("copy", k), lambda k: _carried("add", k), real=True), "Parity"
)


def Parity(A: MatrixLike) -> Diagram:
    """``|x> -> |Ax>`` over GF(2): the image of ``szx.Matrix(A)``.

    >>> Parity([[1, 1]]).to_matrix(exact=True).tolist()
    [[1, 0, 0, 1], [0, 1, 1, 0]]
    """
    return PARITIES(A)


_FROM_ZX = szx.SZX.map(Functor(lambda _: qubit, _zx_to_zh), ZH, {"Matrix": Parity})


def from_zx(diagram: Diagram) -> Diagram:
    """The ZH diagram of an SZX diagram, with the same registers and the same matrix.

    >>> from_zx(szx.Z(1, 0, sympy.pi / 2, size=1000))
    Z(1, 1, size=1000) >> HBox(1, 0, I, size=1000)
    """
    return _FROM_ZX(diagram)


def _cubic_sign() -> Diagram:
    """The effect ``(-1)^(xyz)``: a phase of an eighth of a turn on each of the seven parities."""
    build = szx.SZX.builder(szx.Id(1, 1, 1).dom)
    copies = [list(build.add(szx.Z(1, 4), wire)) for wire in build.inputs]
    for count in 1, 2, 3:
        phase = szx.Z(1, 0, sympy.pi / 4 * (-1) ** (count + 1))
        for chosen in combinations(copies, count):
            gadget = phase if count == 1 else szx.X(count, 1) >> phase
            build.add(gadget, *(each.pop() for each in chosen))
    return szx.Scalar(ROOT2**5) @ build.finish()


@lru_cache(maxsize=256)
def _h_box(n_in: int, n_out: int) -> symmetric.Diagram:
    """The H-box with label -1 in ZX. Past three legs, it takes them in one at a time."""
    small = [szx.Scalar(-1), szx.Z(1, 0, sympy.pi), szx.Scalar(ROOT2) @ szx.H() @ szx.Id(1)]
    small[2:] = small[2] >> szx.Cup(), _cubic_sign()
    conjunction = szx.Id(1, 1) @ szx.Cap() >> small[3] @ szx.Scalar(1 / ROOT2) @ szx.H()
    build = szx.SZX.builder(szx.Id(*[1] * n_in).dom)
    caps = [build.add(szx.Cap()) for _ in range(n_out)]
    wires = [*build.inputs, *(inner for inner, _ in caps)]
    while len(wires) > 3:
        wires[:2] = build.add(conjunction, *wires[:2])
    build.add(small[len(wires)], *wires)
    return normalise(build.finish(*(outer for _, outer in caps))).to_base()


def _zh_to_zx(box: symmetric.Box) -> symmetric.Diagram:
    n_in, n_out = len(box.dom), len(box.cod)
    if isinstance(box, Scalar):
        return zx.Scalar(box.data)
    if isinstance(box, Z):
        return zx.Z(n_in, n_out)
    if box.data != -1:
        raise BadInput(f"Only phase-free ZH goes to ZX: every label must be -1, unlike {box}.")
    if n_in + n_out == 1:
        return zx.Z(n_in, n_out, sympy.S.Half)
    return zx.Scalar(ROOT2) @ zx.H if n_in == n_out == 1 else _h_box(n_in, n_out)


_FUNCTOR = Functor(lambda _: zx.PRO(1), _zh_to_zx, cod=Category(zx.PRO, zx.Diagram))
_TO_ZX = ZH.map(_FUNCTOR, szx.SZX, {"Parity": szx.Matrix})


def to_zx(diagram: Diagram) -> Diagram:
    """The SZX diagram of a ZH diagram whose H-boxes all have the label -1.

    >>> to_zx(ZH.lift(H, 1000))
    Scalar(sqrt(2), size=1000) @ Id(1000) >> H(1000)
    """
    return _TO_ZX(diagram)


def _angle(label: sympy.Expr) -> sympy.Expr | float:
    """The angle of a label of modulus 1, in radians."""
    if label.has(sympy.Float) and label.is_number:
        if abs(abs(value := complex(label)) - 1) < 1e-15:
            return cmath.phase(value)
    elif isinstance(label, sympy.exp) and expressions.conjugate(label.exp) == -label.exp:
        return label.exp / sympy.I
    elif label.is_number and sympy.expand(label * sympy.conjugate(label)) == 1:
        return sympy.arg(label)
    raise BadInput(f"Only labels of modulus 1 go to ZX, and {label} is not seen to be one.")


def _gadgets(box: Diagram) -> Diagram | None:
    """An H-box as a phase on each parity of its legs. Many legs are first joined two at a time."""
    if box.kind not in ("HBox", "Z", "Scalar"):
        return None
    n, size = box.n_in + box.n_out, box.size
    if box.kind == "Z":
        return szx.Z(box.n_in, box.n_out, 0, size)
    if box.kind == "Scalar" or not n:
        return szx.Id().tensor(*(szx.Scalar(label, count) for label, count in box.data))
    build = szx.SZX.builder(szx.Id(*[size] * box.n_in).dom)
    caps = [build.add(szx.Cap(size)) for _ in range(box.n_out)]
    wires = [*build.inputs, *(inner for inner, _ in caps)]
    while len(wires) > _MOST_LEGS:
        wires[:2] = build.add(_IN_ZX(And(2, size)), *wires[:2])
    if len(wires) == 2 and box.data == ((-1, size),):
        build.add(szx.Scalar(ROOT2, size) @ szx.H(size) @ szx.Id(size) >> szx.Cup(size), *wires)
        return build.finish(*(outer for _, outer in caps))
    half, runs = 2 ** (len(wires) - 1), [(_angle(label), count) for label, count in box.data]
    copies = [list(build.add(szx.Z(1, half, 0, size), wire)) for wire in wires]
    for count in range(1, len(wires) + 1):
        shares = [(angle * (-1) ** (count + 1) / half, n) for angle, n in runs]
        angles = [x for x, n in shares for _ in range(n)] if runs[1:] else shares[0][0]
        gadget = szx.Scalar(ROOT2 ** (count - 1), size) @ szx.X(count, 1, 0, size)
        gadget >>= szx.Z(1, 0, angles, size)
        for chosen in combinations(copies, count):
            build.add(gadget, *(each.pop() for each in chosen))
    return build.finish(*(outer for _, outer in caps))


_MOST_LEGS = 5

_IN_ZX = ZH.map(_FUNCTOR, szx.SZX, {"Parity": szx.Matrix}, boxes=_gadgets)


def with_phases(diagram: Diagram) -> Diagram:
    """An SZX diagram for a ZH diagram with concrete sizes, whose labels all have modulus 1.

    It suits comparing, since a Toffoli stays a circuit.

    >>> from zh_example import HBox
    >>> with_phases(HBox(1, 1, sympy.I)).to_matrix(exact=True).tolist()
    [[1, 1], [1, I]]
    """
    return _IN_ZX(diagram)


def _controlled(label: NumberLike) -> symmetric.Diagram:
    """The factor ``label`` where two wires are both 1."""
    return Z(1, 2) @ Z(1, 2) >> qubit @ HBox(2, 0, label) @ qubit


@lru_cache(maxsize=256)
def _merge(n_in: int) -> symmetric.Diagram:
    """The black monoid of ZW: exclusive or, where no two of the wires are 1."""
    if n_in == 0:
        return X(0, 1)
    pair = ZH.embed(_controlled(0) >> X(2, 1))
    build = ZH.builder(*[ZH.wire()] * n_in)
    total, *others = build.inputs
    for wire in others:
        (total,) = build.add(pair, total, wire)
    return normalise(build.finish(total)).to_base()


def _zw_to_zh(box: symmetric.Box) -> symmetric.Diagram:
    n_in, n_out = len(box.dom), len(box.cod)
    if isinstance(box, Scalar):
        return box
    if isinstance(box, thin.Z):
        return _weighted(n_in, n_out, box.data)
    if isinstance(box, thin.W):
        return _merge(n_in) >> NOT >> _merge(n_out).dagger()
    return Swap(qubit, qubit) >> _controlled(-1)


_FROM_ZW = ZW.map(Functor(lambda _: qubit, _zw_to_zh), ZH)


def from_zw(diagram: Diagram) -> Diagram:
    """The ZH diagram of a ZW diagram, with the same registers and the same matrix.

    >>> from scalable_props.calculi import zw
    >>> from_zw(zw.W(0, 3)).to_matrix(exact=True).T
    Matrix([[0, 1, 1, 0, 1, 0, 0, 0]])
    """
    return _FROM_ZW(diagram)
