"""The instance of each rule that is drawn and matched. Checking a proof uses none of them."""

from __future__ import annotations

from collections.abc import Callable

import sympy
from sympy import pi

from scalable_props import Schema, size_symbols
from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.formulas import Binary
from scalable_props.algebra.sizes import Size
from scalable_props.proving.lemmas.schemas import Finder
from scalable_props.rewriting.laws import Arguments, Build
from scalable_props.syntax.boxes import Big
from szx.calculus import SZX
from szx.functions import Function
from szx.generators import H, Matrix, X, Z

n, m, k = size_symbols("n m k")
_ALPHA, _BETA = sympy.symbols("alpha beta", real=True)


def vector(name: str, size: Size = n) -> sympy.MatrixSymbol:
    """A symbolic column."""
    return sympy.MatrixSymbol(name, size, 1)


def label(name: str = "A", height: Size = m, width: Size = n) -> Binary:
    """A symbolic matrix."""
    return formulas.symbol(name, height, width)


def flips(n_legs: int, name: str) -> Big:
    """A green spider with a symbolic Pauli phase."""
    return Z(1, n_legs - 1, pi * vector(name, m))


def _parts(colour: Callable[..., Big], n_in: int, n_out: int) -> Arguments:
    alpha, theta = vector("alpha"), vector("theta", m)
    return {"first": colour(n_in, n_out, alpha), "second": colour(n_in, n_out, theta)}


EXAMPLES: dict[str, Callable[[], Arguments]] = {
    # Spiders and wires.
    **dict.fromkeys(
        ("s1", "S"),
        lambda: {"first": Z(1, 2, vector("alpha")), "second": Z(1, 2, vector("beta")), "wires": 1},
    ),
    **dict.fromkeys(("h", "H'"), lambda: {"box": X(1, 2, vector("alpha"))}),
    **dict.fromkeys(("W1", "W2", "top", "HH", "Hopf law"), lambda: {"n": n}),
    **dict.fromkeys(("U", "A"), lambda: {"n": n, "m": m}),
    **dict.fromkeys(("Z", "Z1"), lambda: _parts(Z, 1, 2)),
    "Z2": lambda: _parts(Z, 0, 1),
    "X": lambda: _parts(X, 1, 2),
    "W": lambda: {"first": H(n), "second": H(m)},
    "fusions": lambda: {
        "box": Z(0, 2, vector("alpha")),
        "others": (Z(1, 2, vector("beta")), Z(1, 1, 0, n)),
    },
    "loop": lambda: {"box": Z(1, 3, vector("alpha"))},
    "number": lambda: {"box": Z(0, 0, _ALPHA, n)},
    "e": lambda: {"first": Z(1, 1, pi / 2), "second": Z(1, 1, pi)},
    "e*": lambda: {"first": X(1, 1, pi / 2), "second": X(1, 1, pi)},
    "Pauli copy": lambda: {"box": X(1, 1, pi * vector("v"))},
    "Pauli copy*": lambda: {"box": Z(1, 1, pi * vector("v"))},
    "state copy": lambda: {"box": X(0, 1, pi * vector("v"))},
    "state copy*": lambda: {"box": Z(0, 1, pi * vector("v"))},
    # Matrices and functions.
    **dict.fromkeys(("backward", "H", "I0", "I1", "I2", "S0", "S1", "S2"), lambda: {"A": label()}),
    "N": lambda: {"A": label(), "flips": X(1, 1, pi * vector("v"))},
    "O": lambda: {"A": label(), "flips": Z(1, 1, pi * vector("u", m))},
    "B": lambda: {"A": Matrix([[1, 1, 0], [0, 1, 1]]).data},
    "identity": lambda: {"n": n},
    "zero matrix": lambda: {"A": formulas.zeros(m, n)},
    **dict.fromkeys(("copy", "erase"), lambda: {"F": Function("f", n, m)}),
    # Edges and gadgets.
    "edge of H": lambda: {"n": n},
    "edge of matrix": lambda: {"A": label()},
    "unit edges": lambda: {"n": n},
    "edge sum": lambda: {
        "source": Z(1, 2, 0, n),
        "target": Z(2, 1, 0, m),
        "matrices": (label(), label("B")),
    },
    "edge loop": lambda: {"box": Z(1, 3, 0, n), "matrices": (label().T @ label(),)},
    "edge split": lambda: {"A": formulas.hstack(label(), label("B", m, k)), "sizes": (n, k)},
    "pivot": lambda: {
        "test": flips(2, "u"),
        "box": flips(2, "v"),
        "row": (label(),),
        "edges": (label("B", m, k),),
        "loops": (),
    },
    "factor": lambda: {"F": label("F", k, m), "row": (label(),), "bits": label("u", m, 1)},
    "add row": lambda: {
        "test": flips(1, "u"),
        "row": (label(),),
        "box": Z(0, 1, 0, k),
        "M": label("M", k, m),
    },
    "shift": lambda: {"test": flips(1, "u"), "row": (label(),), "by": label("v", m, 1)},
    "parity": lambda: {"test": flips(2, "u"), "row": (label(), label("B", m, k))},
    "zero": lambda: {"box": Matrix(label())},
    "gadget": lambda: {"box": Z(1, 1, _ALPHA, n), "leaf": Z(1, 0, _ALPHA, n)},
    "gadget sum": lambda: {
        "hub": Z(1, 1, 0, m),
        "row": (label(),),
        "leaves": (Z(1, 0, _ALPHA, m), Z(1, 0, _BETA, m)),
        "flips": formulas.zeros(m, 1),
    },
    "quarter sum": lambda: {"hub": Z(1, 2, 0, m), "row": (label(), label("B", m, k))},
    "quarter turn": lambda: {"test": flips(2, "u"), "row": (label(),)},
    "quarter bits": lambda: {"v": label("v", n, 1)},
    "quarter parity": lambda: {"n": n},
    "quarter constant": lambda: {x: label(x, 1, 1) for x in "ab"},
}


def schema(
    name: str,
    build: Build,
    status: str = "lemma",
    find: Finder | None = None,
    is_searched: bool = True,
) -> Schema:
    """The rule of SZX that ``build`` states, with its example."""
    return Schema(SZX, name, build, EXAMPLES[name], status, find, is_searched)
