"""The PROP of qubits and bits: its equations and its superoperators."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
import sympy
from discopy import quantum
from discopy.quantum import zx
from discopy.quantum.circuit import Box, Circuit, Id, bit, qubit
from discopy.symmetric import Category, Functor

from scalable_props import (
    GF2,
    BadInput,
    Bialgebra,
    Factored,
    Interpretation,
    Prop,
    Scalable,
    Topology,
)
from scalable_props.algebra.expressions import applied, conjugate, expanded, replaced
from scalable_props.algebra.numbers.exact import power_of_root2
from scalable_props.algebra.ranges import is_surely
from szx import calculus
from szx.mixed.looks import LOOKS
from szx.mixed.notation import notation, wire
from szx.mixed.thin import BitH, BitX, BitZ, H, Plain, Spider, Weight, X, Z

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


MEASURE, PREPARE = quantum.Measure(), quantum.Encode()
DISCARD, NOISE = quantum.Discard(), quantum.MixedState()

ON_QUBITS: dict[str, type[Plain]] = {"Z": Z, "X": X, "H": H}
ON_BITS: dict[str, type[Plain]] = {"Z": BitZ, "X": BitX, "H": BitH}


def squared(number: sympy.Expr, reals: Collection[sympy.Symbol] = ()) -> sympy.Expr:
    """The square of the modulus, in which a phase leaves no trace. ``reals`` are taken as real."""
    factors, real = [], {x: sympy.Dummy(real=True) for x in reals}
    for factor in sympy.Mul.make_args(replaced(number, real)):
        if not (factor.is_Pow and factor.base == -1 and is_surely(factor.exp, "real")):
            product = applied(sympy.Mul, factor, conjugate(factor))
            factors.append(expanded(product) if factor.is_Add else product)
    return replaced(applied(sympy.Mul, *factors), {y: x for x, y in real.items()})


def from_zx(box: zx.Box, is_pure: bool, reals: Collection[sympy.Symbol] = ()) -> Plain:
    """A generator of ZX on qubits, or on bits."""
    if isinstance(box, zx.Scalar):
        return Weight(squared(box.data, reals) if is_pure else box.data)
    classes: dict[str, Callable[..., Plain]] = dict(ON_QUBITS if is_pure else ON_BITS)
    if isinstance(box, zx.Z | zx.X):
        return classes[type(box).__name__](len(box.dom), len(box.cod), box.phase)
    return classes["H"]()


def _equations() -> dict[str, tuple[Circuit, Circuit]]:
    """Those of ZX on each colour, and those that tie the colours together."""
    equations = {}
    for prefix, colour in ("", qubit), ("bit ", bit):
        carry = Functor(
            lambda _, colour=colour: colour,
            lambda box, colour=colour: from_zx(box, colour == qubit),
            cod=Category(type(qubit), Circuit),
        )
        for name, (lhs, rhs) in calculus.ZX.equations.items():
            equations[prefix + name] = carry(lhs), carry(rhs)
    alpha, half = sympy.Symbol("alpha", real=True) / (2 * sympy.pi), sympy.S.Half
    root2, both = Weight(sympy.sqrt(2)), PREPARE @ PREPARE
    return equations | {
        "measure prepared": (PREPARE >> MEASURE, Id(bit)),
        "dephase": (Z(1, 2) >> qubit @ DISCARD, MEASURE >> PREPARE),
        "forget": (MEASURE >> BitZ(1, 0), DISCARD),
        "measure phase": (Z(1, 1, alpha) >> MEASURE, MEASURE),
        "measure flip": (X(1, 1, half) >> MEASURE, MEASURE >> BitX(1, 1, half)),
        "measure copy": (Z(1, 2) >> MEASURE @ MEASURE, MEASURE >> BitZ(1, 2)),
        "measure control": (Z(1, 2) >> MEASURE @ qubit, MEASURE >> BitZ(1, 2) >> bit @ PREPARE),
        "prepare sum": (root2 @ both >> X(2, 1), BitX(2, 1) >> PREPARE),
        "prepare zero": (X(0, 1), root2 @ BitX(0, 1) >> PREPARE),
        "measure plus": (Z(0, 1) >> MEASURE, BitZ(0, 1)),
        "discard phase": (Z(1, 1, alpha) >> DISCARD, DISCARD),
        "discard H": (H() >> DISCARD, DISCARD),
        "discard CNOT": (
            Weight(2) @ Z(1, 2) @ qubit >> qubit @ X(2, 1) >> DISCARD @ DISCARD,
            DISCARD @ DISCARD,
        ),
    }


def _canonical(box: Box) -> Box:
    if isinstance(box, Weight):
        number = calculus.ZX.generator(zx.Scalar(box.data)).data
        return box if number is box.data else Weight(number)
    if not isinstance(box, Plain) and box not in (MEASURE, PREPARE, DISCARD, NOISE):
        raise BadInput(
            f"{box}: {box.dom} -> {box.cod} is not a generator. Those from DisCoPy are Measure(), "
            "Encode(), Discard() and MixedState(), with no arguments."
        )
    return box


_KET, _BRA = (
    np.array([[x >> shift & 1 == y for y in (0, 1)] for x in range(4)], int) for shift in (1, 0)
)


def tensor_of(box: Box) -> Factored:
    """A qubit has the four values ``2 * ket + bra``, which are the entries of a density matrix."""
    if not isinstance(box, Plain):
        legs = ["q" if x == qubit else "b" for x in box.dom @ box.cod]
        return Factored(legs, [(_KET * _BRA, "qb")])
    if isinstance(box, Weight):
        return Factored((), (), box.data)
    ket = _factored(calculus.tensor_of(box.in_zx()))
    if box.colour == bit:
        return ket
    bra = _factored(calculus.tensor_of(box.dagger().in_zx()))
    factors: list[tuple[ArrayLike, list[Hashable]]] = []
    for side, (half, halves) in enumerate([(ket, _KET), (bra, _BRA)]):
        factors += [(array, [(side, x) for x in names]) for array, names in half.factors]
        factors += [(halves, [x, (side, x)]) for x in dict.fromkeys(half.legs)]
    return Factored(ket.legs, factors, ket.scalar * bra.scalar)


def _factored(tensor: Factored | sympy.Expr) -> Factored:
    return tensor if isinstance(tensor, Factored) else Factored((), (), tensor)


MIXED = Scalable(
    Prop(
        "Mixed",
        colours=[qubit, bit],
        generators=[
            *(Z, X, H, BitZ, BitX, BitH, Weight),
            *map(type, (MEASURE, PREPARE, DISCARD, NOISE)),
        ],
        equations=_equations(),
        topology=Topology(
            cups=[Z(2, 0), BitZ(2, 0)],
            caps=[Z(0, 2), BitZ(0, 2)],
            ordered=[quantum.Measure, quantum.Encode],
        ),
        scalar=Weight,
        canonical=_canonical,
        dagger=True,
    ),
    interpretation=Interpretation({qubit: 4, bit: 2}, tensor_of),
    looks=LOOKS,
    name="MIXED",
    notation=notation,
    home="szx.mixed:MIXED",
)
"""The scalable calculus of qubits and bits."""

MIXED.wire_notation = wire


def _sum(red: type[Spider], power: int) -> Callable[[int], Circuit]:
    @lru_cache(maxsize=256)
    def add(k: int) -> Circuit:
        return red(k, 1) if k == 1 else Weight(power_of_root2(power * (k - 1))) @ red(k, 1)

    return add


MATRICES = MIXED.matrices(Bialgebra(GF2, lambda k: Z(1, k), _sum(X, 2), real=True))
BIT_MATRICES = MIXED.matrices(
    Bialgebra(GF2, lambda k: BitZ(1, k), _sum(BitX, 1), real=True), "BitMatrix"
)
