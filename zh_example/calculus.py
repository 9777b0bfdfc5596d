"""The ZH-calculus of Backens and Kissinger: generators, equations, semantics and looks.

This file is the model for a calculus of your own. Its first half is plain DisCoPy on thin wires;
`Scalable` then supplies registers, normal forms, proofs and pictures.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np
import sympy
from discopy import symmetric
from discopy.symmetric import Id, Swap, Ty

from scalable_props import (
    BOOLEANS,
    BadInput,
    Bialgebra,
    Big,
    Diagram,
    Factored,
    Interpretation,
    Label,
    Look,
    Prop,
    Scalable,
    Topology,
    chains,
    nodes,
    parameter_label,
)

qubit, Scalar = Ty("qubit"), nodes.Scalar


class Z(nodes.Node):
    """The white spider: 1 where all its legs agree, and 0 elsewhere."""

    colour = qubit


class HBox(nodes.Node):
    """The H-box: its label where all its legs are 1, and 1 elsewhere."""

    colour, default = qubit, -1


H, HALF = HBox(1, 1), Scalar(sympy.S.Half)
NOT = HALF @ H >> Z(1, 2) >> qubit @ HBox(1, 0) >> H


@lru_cache(maxsize=256)
def X(n_in: int, n_out: int) -> symmetric.Diagram:
    """The grey spider: 1 where an even number of its legs are 1, and 0 elsewhere."""
    return HALF @ (nodes.side_by_side(H, n_in) >> Z(n_in, n_out) >> nodes.side_by_side(H, n_out))


def AND(n_in: int) -> symmetric.Diagram:
    """The conjunction of some bits."""
    return HALF @ HBox(n_in, 1) >> H


a, b = sympy.symbols("a b", complex=True)
_CROSS = qubit @ Swap(qubit, qubit) @ qubit
_FORK = Z(1, 2) >> NOT @ qubit
_ORTHO = _FORK >> HBox(1, 2) @ HBox(1, 2)

EQUATIONS = {
    # These four hold for any number of outer legs: see the schemas below.
    "ZS1": (Z(2, 1) >> Z(1, 2), Z(2, 2)),
    "HS1": (HBox(2, 1, a) >> H >> HBox(1, 2), Scalar(2) @ HBox(2, 2, a)),
    "BA1": (Z(2, 1) >> X(1, 2), X(1, 2) @ X(1, 2) >> _CROSS >> Z(2, 1) @ Z(2, 1)),
    "BA2": (HBox(2, 1) >> X(1, 2), Z(1, 2) @ Z(1, 2) >> _CROSS >> HBox(2, 1) @ HBox(2, 1)),
    "ZS2": (Z(1, 2) >> Z(2, 1), Id(qubit)),
    "id": (Z(1, 1), Id(qubit)),
    "HS2": (H >> H, Scalar(2) @ qubit),
    "M": (HBox(0, 1, a) @ HBox(0, 1, b) >> Z(2, 1), HBox(0, 1, a * b)),
    "U": (HBox(0, 1, 1), Z(0, 1)),
    "A": (
        Z(0, 2) >> NOT @ qubit >> HBox(1, 1, a) @ HBox(1, 1, b) >> Z(2, 1),
        Scalar(2) @ HBox(0, 1, (a + b) / 2),
    ),
    "I": (Z(1, 0) >> HBox(0, 1, a), _FORK >> HBox(1, 1, a) @ HBox(1, 1, a) >> Z(2, 1)),
    "O": (
        Scalar(2) @ _ORTHO >> qubit @ Z(2, 0) @ qubit,
        _ORTHO >> qubit @ Z(1, 0) @ Z(1, 0) @ qubit,
    ),
    # The paper's scalars are diagrams with no legs. These turn them into numbers.
    "scalar": (HBox(0, 0, a), Scalar(a)),
    "two": (Z(0, 0), Scalar(2)),
    "circle": (Z(0, 2) >> Z(2, 0), Scalar(2)),
}


def tensor_of(box: symmetric.Box) -> Factored | np.ndarray | int:
    """The tensor of a generator: a number, an array, or a network of small arrays."""
    n_legs = len(box.dom) + len(box.cod)
    if isinstance(box, Z):
        return Factored("x" * n_legs) if n_legs else 2
    label = int(box.data) if box.data.is_Integer else box.data
    if n_legs < 5:
        return np.array([1] * (2**n_legs - 1) + [label], object)
    # All ones, plus label - 1 at the last entry: a hidden index chooses between the two terms.
    terms = [([[1, 1], [0, 1]], ("term", leg)) for leg in range(n_legs)]
    return Factored(range(n_legs), [([1, label - 1], ["term"]), *terms])


def _label(box: Big) -> Label | None:
    return None if box.data == ((-1, box.size),) else parameter_label(box)


LOOKS = {
    "Z": Look("circle", "#ffffff"),
    "HBox": Look("square", "#ffffff", _label),
    # The derived gates, each drawn as one box.
    "NOT": Look("circle", "#bbbbbb", lambda _: "¬", pattern=NOT),
    "X": Look("circle", "#bbbbbb", pattern=X),
    "AND": Look(pattern=lambda n_in, n_out: AND(n_in) if n_in > n_out == 1 else None),
}

ZH = Scalable(
    Prop(
        "ZH",
        colours=[qubit],
        generators=[Z, HBox, Scalar],
        equations=EQUATIONS,
        topology=Topology(cups=[Z(2, 0)], caps=[Z(0, 2)]),
        scalar=Scalar,
        canonical=nodes.expanded,
        analytic=True,
        dagger=True,
    ),
    interpretation=Interpretation(2, tensor_of),
    looks=LOOKS,
    name="ZH",
    notation=nodes.notation,
    home="zh_example:ZH",
)
"""The scalable ZH-calculus."""

MATRICES = ZH.matrices(Bialgebra(BOOLEANS, copy=lambda k: Z(1, k), add=AND, real=True))


def _plain(box: Big, n_in: int, n_out: int) -> Big:
    if box.kind == "HBox" and box.data != ((-1, box.size),):
        raise BadInput(f"The rule needs the label -1 here, not {box}.")
    return chains.reshaped(box, n_in, n_out)


def _z_fusion(first: Big, second: Big) -> tuple[Diagram, Diagram]:
    m, n = chains.legs(first), chains.legs(second)
    return _plain(first, m, 1) >> _plain(second, 1, n), _plain(first, m, n)


def _h_fusion(first: Big, second: Big) -> tuple[Diagram, Diagram]:
    m, n, size = chains.legs(first), chains.legs(second), first.size
    chain = chains.reshaped(first, m, 1) >> ZH.lift(H, size) >> _plain(second, 1, n)
    return chain, ZH.lift(Scalar(2), size) @ chains.reshaped(first, m, n)


def _bialgebra(first: Big, second: Big) -> tuple[Diagram, Diagram]:
    """``second`` is the white spider inside the grey one."""
    lower, grey = (
        _plain(first, chains.legs(first), 1),
        ZH.lift(X(1, chains.legs(second)), second.size),
    )
    upper = grey if first.kind == "Z" else chains.reshaped(second, 1, chains.legs(second))
    return lower >> grey, chains.bipartite(upper, lower)


RULES = (
    chains.rule(ZH, "ZS1", ["Z", "Z"], _z_fusion, (Z(2, 1), Z(1, 2))),
    chains.rule(ZH, "HS1", ["HBox"] * 3, _h_fusion, (HBox(2, 1, a), HBox(1, 2))),
    chains.rule(ZH, "BA1", ["Z", "HBox", "Z"], _bialgebra, (Z(2, 1), Z(1, 2)), True),
    chains.rule(ZH, "BA2", ["HBox", "HBox", "Z"], _bialgebra, (HBox(2, 1), Z(1, 2)), True),
    chains.loop_rule(ZH, "loop", Z(2, 2), "lemma"),
)
"""The equations that hold for any number of legs. `zh_example.assembly` adds them."""
