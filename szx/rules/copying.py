"""Everyday lemmas: what a spider copies, and what falls apart."""

from __future__ import annotations

from functools import partial

from scalable_props import BadInput, Diagram
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.syntax.boxes import Big
from szx import angles
from szx.generators import OTHER, Matrix, X, Z, root2, spider
from szx.rules.examples import schema
from szx.rules.matrices import pauli_bits


def _zero_matrix(A: object) -> tuple[Diagram, Diagram]:
    box = Matrix(A)
    if box.data:
        raise BadInput(f"Expected a matrix of zeros, not {box}.")
    height, width = box.data.shape
    return box, root2(-height) @ Z(1, 0, 0, width) >> X(0, 1, 0, height)


def _hopf(n: Size) -> tuple[Diagram, Diagram]:
    apart = Z(1, 0, 0, n) >> X(0, 1, 0, n)
    return Z(1, 2, 0, n) >> X(2, 1, 0, n), root2(-2 * as_size(n)) @ apart


def _copied(kind: str, n_in: int, box: Big) -> tuple[Diagram, Diagram]:
    """A Pauli gate or a basis state of this colour goes through a spider of the other."""
    pauli = spider(kind, n_in, 1, angles.of_bits(pauli_bits(box, kind)))
    fork = spider(OTHER[kind], 1, 2, angles.read(0, box.size))
    return pauli >> fork, (fork if n_in else root2(-box.size)) >> pauli @ pauli


RULES = [
    schema("zero matrix", _zero_matrix, is_searched=False),
    schema("Hopf law", _hopf, is_searched=False),
    *(
        schema(name + star, partial(_copied, kind, n_in), is_searched=False)
        for name, n_in in (("Pauli copy", 1), ("state copy", 0))
        for star, kind in (("", "X"), ("*", "Z"))
    ),
]
