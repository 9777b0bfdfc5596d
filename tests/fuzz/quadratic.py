"""Formulas with diagonals and triangles mean what numpy says, before and after each rewriting."""

from contextlib import suppress

import numpy as np
import sympy

import szx
from scalable_props import Undetermined
from scalable_props.algebra.matrices import entrywise, formulas, quadratic
from scalable_props.algebra.matrices.binary import as_binary
from scalable_props.algebra.substitution import Substitution
from szx.graph_states import halved

QUICK = 15
m, n = szx.size_symbols("m n")
SIZES = [n, n, n, m, n + 1, m + n, 1, 1, 2]


class Maker:
    """Random formulas, each beside its value."""

    def __init__(self, rng):
        self.rng, self.values = rng, {m: rng.randint(1, 3), n: rng.randint(1, 3)}

    def size(self, size):
        return int(sympy.S(size).subs({x: self.values[x] for x in (m, n)}))

    def symbol(self, height, width):
        rows, columns = self.size(height), self.size(width)
        name = f"{self.rng.choice('AB')}{SIZES.index(height)}{SIZES.index(width)}"
        bits = np.array([[self.rng.randint(0, 1) for _ in range(columns)] for _ in range(rows)])
        value = self.values.setdefault(sympy.MatrixSymbol(name, height, width), bits)
        return formulas.symbol(name, height, width), value

    def matrix(self, height, width, depth=3):
        rng, rows, columns = self.rng, self.size(height), self.size(width)
        kinds = ["symbol", "symbol", "ones", *["lower", "lower"] * (height == width)]
        if depth:
            kinds += ["sum", "product", "product", "transpose", "slice"]
            kinds += ["square", "diag", "diag"] * (height == width)
            kinds += ["diagonal", "diagonal", "entrywise"] * (width == 1)
        match rng.choice(kinds):
            case "symbol":
                return self.symbol(height, width)
            case "ones":
                return formulas.all_ones(height, width), np.ones((rows, columns), int)
            case "lower":
                return quadratic.lower_ones(height), np.tri(rows, k=-1, dtype=int)
            case "sum":
                (A, a), (B, b) = (self.matrix(height, width, depth - 1) for _ in range(2))
                return A + B, a ^ b
            case "product":
                inner = rng.choice([height, width, rng.choice(SIZES)])
                (A, a), (B, b) = (
                    self.matrix(*x, depth - 1) for x in ((height, inner), (inner, width))
                )
                return A @ B, a @ b % 2
            case "transpose":
                A, a = self.matrix(width, height, depth - 1)
                return A.T, a.T
            case "slice":
                whole = rng.choice([n + 1, m + n])
                if not all(x in whole.args for x in (height, width)):
                    return self.matrix(height, width, depth - 1)
                A, a = self.matrix(whole, whole, depth - 1)
                top, left = (rng.choice([0, whole - x]) for x in (height, width))
                return A.block(top, height, left, width), a[self.size(top) :, self.size(left) :][
                    :rows, :columns
                ]
            case "square":
                A, a = self.matrix(height, rng.choice(SIZES), depth - 1)
                return A @ A.T, a @ a.T % 2
            case "diag":
                A, a = self.matrix(height, 1, depth - 1)
                return entrywise.diagonal_of(A), np.diagflat(a)
            case "diagonal":
                A, a = self.matrix(height, height, depth - 1)
                return quadratic.diagonal(A), np.diag(a)[:, None]
            case "entrywise":
                (A, a), (B, b) = (self.matrix(height, 1, depth - 1) for _ in range(2))
                return entrywise.product(A, B), a & b

    def value(self, formula):
        return np.asarray(Substitution(self.values)(formula)).astype(int)


def attack(rng):
    with suppress(Undetermined):  # Slices of slices may have ends in no known order.
        check(rng)


def check(rng):
    maker, size = Maker(rng), rng.choice(SIZES)
    A, a = maker.matrix(size, size)
    while repr(A).count("LowerOnes") > 3:  # Each triangle triples the terms of a transpose.
        A, a = maker.matrix(size, size)
    few = repr(A).count("LowerOnes") < 2 and len(repr(A)) < 100
    assert (maker.value(A) == a).all() and (maker.value(A.T) == a.T).all()
    assert (maker.value(quadratic.diagonal(A)).ravel() == np.diag(a)).all()
    scope = vars(sympy) | vars(szx) | {str(x): x for x in maker.values}
    assert (maker.value(as_binary(eval(repr(A), scope))) == a).all()

    assert (maker.value(quadratic.with_plainest_bits(A)) == a).all()

    found = quadratic.parts(A)
    rest = maker.value(found.kept) ^ a
    assert (rest == rest.T).all() and (np.diag(rest) == maker.value(found.linear).ravel()).all()
    assert quadratic.parts(found.kept).kept == found.kept  # Or tidying a loop would not end.

    cliques = [A @ A.T + entrywise.diagonal_of(A @ formulas.all_ones(size))] if few else []
    for graph in A, A + A.T, *cliques:
        if (half := halved(graph)) is not None:
            W = maker.value(half)
            assert (W ^ W.T == maker.value(graph)).all() and not np.diag(W).any()

    (x, xs), (y, ys) = (maker.matrix(size, 1, 1) for _ in range(2))
    bit = x.T @ A @ y
    for rewrite in formulas.oriented, quadratic.plainest:
        assert maker.value(plain := rewrite(bit)) == xs.T @ a @ ys % 2
        assert rewrite(plain) == plain

    column, bits = maker.matrix(size, 1, 2)
    for turns in szx.angles.HALF, szx.angles.QUARTER, 3 * szx.angles.QUARTER:
        gate = szx.generators.spider("Z", 1, 1, szx.angles.of_bits(column, turns))
        assert gate.subs(maker.values) == szx.Z(
            1, 1, [2 * sympy.pi * turns * int(x) for x in bits.flat]
        )
        if size in (n + 1, m + n):
            cut = szx.Divide(size - n, n)
            first, second = gate.split([size - n, n])
            assert szx.equal(
                (cut >> first @ second).subs(maker.values), (gate >> cut).subs(maker.values)
            )
