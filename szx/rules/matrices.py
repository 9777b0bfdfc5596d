"""The lemmas about matrices that are special to SZX. The others come from the bialgebra."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from scalable_props import BadInput, Diagram
from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.conditions import Injective, Surjective
from scalable_props.algebra.matrices.formulas import Binary
from scalable_props.algebra.matrices.semirings import MatrixLike
from scalable_props.algebra.sizes import Size
from scalable_props.syntax.boxes import Big, Macro
from szx import angles
from szx.generators import Cap, Cup, H, Id, Matrix, X, Z, root2, spider
from szx.rules.examples import schema
from szx.rules.spiders import degree

_Sides = Sequence[Diagram | Injective]
"""The two sides of a rule, and then its conditions."""


def pauli_bits(box: Big, kind: str) -> Binary:
    """The column ``v`` of a spider whose phase is ``pi * v``. Raises for any other phase."""
    degree(box, kind)
    column, rest = angles.to_bits(box.data)
    if any(turns != 0 for turns, _ in rest):
        raise BadInput(f"The phases of {box} must be multiples of pi.")
    return column


def pauli_gate(kind: str, column: Binary) -> Big:
    """The gate ``"Z"`` or ``"X"`` on each wire at which a column of bits has a one."""
    return spider(kind, 1, 1, angles.of_bits(column))


def _of_matrix(sides: Callable[[Macro, Size, Size], _Sides]) -> Callable[[MatrixLike], _Sides]:
    """A rule in ``A`` alone, from a function of its box and its numbers of rows and columns."""

    def build(A: MatrixLike) -> _Sides:
        box = Matrix(A)
        return sides(box, *box.data.shape)

    return build


def _through_not(A: MatrixLike, flips: Big) -> tuple[Diagram, Diagram]:
    box, v = Matrix(A), pauli_bits(flips, "X")
    return pauli_gate("X", v) >> box, box >> pauli_gate("X", box.data @ v)


def _through_sign(A: MatrixLike, flips: Big) -> tuple[Diagram, Diagram]:
    box, u = Matrix(A), pauli_bits(flips, "Z")
    return box >> pauli_gate("Z", u), pauli_gate("Z", box.data.T @ u) >> box


_LEMMAS = {
    "backward": lambda A, m, n: (A.dagger(), Cap(n) @ Id(m) >> Id(n) @ A @ Id(m) >> Id(n) @ Cup(m)),
    "H": lambda A, m, n: (H(n) >> A >> H(m), root2(n - m) @ Matrix(A.data.T).dagger()),
    "I0": lambda A, m, n: (A >> X(1, 0, 0, m), root2(m - n) @ X(1, 0, 0, n), Injective(A.data)),
    "I1": lambda A, m, n: (A >> A.dagger(), Id(n), Injective(A.data)),
    "I2": lambda A, m, n: (A @ A >> Z(2, 1, 0, m), Z(2, 1, 0, n) >> A, Injective(A.data)),
    "S0": lambda A, m, n: (
        Z(0, 1, 0, n) >> A,
        root2(2 * (n - m)) @ Z(0, 1, 0, m),
        Surjective(A.data),
    ),
    "S1": lambda A, m, n: (A.dagger() >> A, root2(2 * (n - m)) @ Id(m), Surjective(A.data)),
    "S2": lambda A, m, n: (
        A >> X(1, 2, 0, m),
        root2(m - n) @ X(1, 2, 0, n) >> A @ A,
        Surjective(A.data),
    ),
}


def _identity(n: Size) -> tuple[Diagram, Diagram]:
    wire = Id(n)
    return Matrix(formulas.identity(wire.dom.size)), wire


RULES = [
    *(schema(x, _of_matrix(sides), is_searched=x != "backward") for x, sides in _LEMMAS.items()),
    schema("N", _through_not),
    schema("O", _through_sign),
    schema("B", _of_matrix(lambda A, m, n: (A, A.expand())), is_searched=False),
    schema("identity", _identity),
]
