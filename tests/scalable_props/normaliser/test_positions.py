"""Positions add and compare as the sizes that they stand for do."""

import random

import pytest
import sympy

from scalable_props import Undetermined, normalise, size_symbols
from scalable_props.algebra import sizes
from scalable_props.normaliser.positions import compare, position, size_at
from szx import Divide, H, Id, Z

a, b, c = size_symbols("a b c")
PARTS = 1, 3, a, b, c, 2 * a, a * b, 2**a, a * (a + 1) / 2, a * (a - 1) + 1, 2**a - 1, b + c + 2


@pytest.mark.parametrize("seed", range(4))
def test_they_agree_with_sympy(seed):
    rng = random.Random(seed)
    for _ in range(60):
        parts = [rng.choices(PARTS, k=rng.randrange(5)) for _ in "lr"]
        left, right = (sum(map(position, x)) for x in parts)
        ours, theirs = (sizes.tidy(sum(x)) for x in parts)
        assert left == position(ours) and hash(left) == hash(position(ours))
        assert sympy.expand(size_at(left - right) - ours + theirs) == 0
        assert left - right + right == left
        try:
            expected = sizes.compare(ours, theirs)
        except Undetermined:
            with pytest.raises(Undetermined):
                compare(left, right)
        else:
            assert compare(left, right) == expected


def test_many_symbolic_registers():
    parts = size_symbols(" ".join(f"n{i}" for i in range(100)))
    layer = [H(size) for size in parts]
    form = normalise(H(sympy.Add(*parts)) >> Divide(*parts))
    assert form == normalise(Divide(*parts) >> Id().tensor(*layer))
    layer[57] = Z(1, 1, 0, parts[57])
    assert form != normalise(Divide(*parts) >> Id().tensor(*layer))
