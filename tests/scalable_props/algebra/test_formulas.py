"""Symbolic matrices against the same arithmetic on numbers."""

import random

import numpy as np
import pytest
import sympy
from sympy import BlockMatrix, Identity, MatrixSymbol, ZeroMatrix

from scalable_props import Undetermined
from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.binary import as_binary
from scalable_props.algebra.sizes import at_most, compare, sign
from scalable_props.algebra.substitution import Substitution
from tests.naive import random_bits

n, m = sympy.symbols("n m", integer=True, positive=True)
A, B, C = MatrixSymbol("A", m, n), MatrixSymbol("B", n, n), MatrixSymbol("C", n, n)


class Expressions:
    """Random formulas, each with its value at one random point."""

    def __init__(self, rng, sides):
        self.rng, self.sides = rng, sides
        self.values = {n: rng.randint(1, 3), m: rng.randint(1, 3)}

    def size(self, side):
        return int(sympy.S(side).xreplace(self.values))

    def leaf(self, height, width):
        shape, draw = (self.size(height), self.size(width)), self.rng.random()
        if draw < 0.2:
            return formulas.all_ones(height, width), np.ones(shape, int)
        if draw < 0.5 and height == width:
            return formulas.identity(height), np.identity(shape[0], int)
        if draw < 0.7 and shape == (height, width):
            array = random_bits(self.rng, *shape)
            return as_binary(array), array
        name = f"M{self.rng.randrange(2)}_{self.sides.index(height)}_{self.sides.index(width)}"
        symbol = MatrixSymbol(name, height, width)
        return as_binary(symbol), self.values.setdefault(symbol, random_bits(self.rng, *shape))

    def make(self, height, width, depth):
        kind = self.rng.choice(["sum", "product", "transpose", "stack", "slice"]) if depth else ""
        cuts = [(a, b) for a in self.sides for b in self.sides if a + b == height]
        wider = [(a, b) for a in self.sides for b in self.sides if a + height == b]
        if kind == "sum":
            (X, x), (Y, y) = (self.make(height, width, depth - 1) for _ in range(2))
            return X + Y, x ^ y
        if kind == "product":
            inner = self.rng.choice(self.sides)
            (X, x), (Y, y) = self.make(height, inner, depth - 1), self.make(inner, width, depth - 1)
            return X @ Y, x @ y % 2
        if kind == "transpose":
            X, x = self.make(width, height, depth - 1)
            return X.T, x.T
        if kind == "stack" and cuts:
            (X, x), (Y, y) = (self.make(side, width, depth - 1) for side in self.rng.choice(cuts))
            return formulas.vstack(X, Y), np.vstack([x, y])
        if kind == "slice" and wider:
            extra, whole = self.rng.choice(wider)
            (X, x), start = self.make(whole, width, depth - 1), self.rng.choice([0, extra])
            return X.block(start, height, 0, width), x[self.size(start) :][: self.size(height)]
        return self.leaf(height, width)


SIDES = [[1, 2, 3], [n, 2 * n], [1, n, n + 1], [n, m, n + m]]


@pytest.mark.parametrize("sides", SIDES, ids=str)
def test_formulas_agree_with_substitution_and_print_back(sides):
    rng, n_decided = random.Random(0), 0
    for _ in range(60):
        source = Expressions(rng, sides)
        try:
            formula, expected = source.make(rng.choice(sides), rng.choice(sides), 3)
        except Undetermined:
            continue
        n_decided += 1
        assert np.array_equal(Substitution(source.values)(formula), expected)
        names = vars(sympy) | {str(symbol): symbol for symbol in source.values}
        printed = as_binary(eval(repr(formula), names))
        assert np.array_equal(Substitution(source.values)(printed), expected)
        assert printed == formula or "OneMatrix" in repr(formula)
    assert n_decided > 45


@pytest.mark.parametrize("sides", SIDES[:2], ids=str)
def test_the_ring_laws_hold_on_the_nose(sides):
    rng = random.Random(1)
    for _ in range(25):
        source, side = Expressions(rng, sides), rng.choice(sides)
        X, Y, Z = (source.make(side, side, 2)[0] for _ in range(3))
        assert (X @ Y) @ Z == X @ (Y @ Z)
        assert X @ (Y + Z) == X @ Y + X @ Z
        assert (X @ Y).T == Y.T @ X.T
        assert X + Y + X == Y


def test_sympy_expressions_are_read_mod_two():
    shear = BlockMatrix([[Identity(n), ZeroMatrix(n, m)], [A, Identity(m)]])
    assert as_binary(shear * shear) == formulas.identity(n + m)
    assert as_binary((B + C) ** 2) == as_binary(B * B + B * C - C * B + 3 * C * C)
    assert as_binary(B * C) != as_binary(C * B) and as_binary(B) != as_binary(B.T)
    tall = MatrixSymbol("T", n + m, n)
    assert as_binary(BlockMatrix([[tall[:n, :]], [tall[n:, :]]])) == as_binary(tall)


def test_sizes_are_compared_only_when_every_value_agrees():
    assert at_most(1, n) and at_most(n, n * m) and not at_most(n, m) and not at_most(2, n)
    assert [sign(x) for x in (n, -n, n - 1, n - m, n - n)] == [1, -1, None, None, 0]
    with pytest.raises(Undetermined):
        compare(n, 2)
