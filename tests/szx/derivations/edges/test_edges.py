"""The lemmas about edges and gadgets follow from the other rules, whatever their arguments."""

import random

import numpy as np
import pytest
import sympy
from sympy import pi

from scalable_props import NoProof, Undetermined
from scalable_props.algebra.matrices import formulas
from szx import (
    SZX,
    Divide,
    Edge,
    H,
    Matrix,
    X,
    Z,
    angles,
    prove,
    sign,
    size_symbols,
)
from szx.generators import spider
from szx.rules import edges, gadgets
from tests.szx.rules.test_rules import bits, random_arguments
from tests.szx.theorems import THEOREMS

LEMMAS = [rule.name for rule in (*edges.RULES, *gadgets.RULES)]
n, m = size_symbols("n m")
alpha = sympy.Symbol("alpha", real=True)


def assert_derived(name, **arguments):
    proof = SZX.rules[name].derivation(**arguments)
    trusted = {x for x in proof.axioms if SZX.rules[x].status == "lemma"}
    # No axiom says that Z(0, 0, pi) is the number zero.
    assert proof.check() and trusted <= ({"number"} if name == "zero" else set()), arguments
    assert not any(hasattr(fact, "family") for fact in proof.assumptions)


def matrix(rng, height, width, depth=2):
    """A sum, product or stack of symbols, identities, ones and zeros."""
    choice = rng.randrange(9 if depth else 5)
    if choice == 0:
        return formulas.identity(height) if height == width else formulas.zeros(height, width)
    if choice == 1:
        return rng.choice([formulas.all_ones, formulas.zeros])(height, width)
    if choice < 5:
        sides = sorted([height, width], key=str)
        symbol = formulas.symbol(rng.choice("AB") + "_{}_{}".format(*sides), *sides)
        is_turned = rng.random() < 0.5 if height == width else sides[0] != height
        return symbol.T if is_turned else symbol
    if choice == 5:
        return matrix(rng, height, width, depth - 1) + matrix(rng, height, width, depth - 1)
    if choice == 6 and height == n + 1:
        return formulas.vstack(matrix(rng, 1, width, depth - 1), matrix(rng, n, width, depth - 1))
    left = matrix(rng, height, inner := size(rng), depth - 1)
    is_square = height == width and choice == 7
    return left @ (left.T if is_square else matrix(rng, inner, width, depth - 1))


def size(rng):
    return rng.choice([1, 1, 2, n, n, m, n + 1, 10**9])


def symbolic_arguments(name, rng):
    a, b, k, extra = size(rng), size(rng), rng.randint(1, 2), rng.randint(0, 2)
    row, more = ([matrix(rng, a, size(rng)) for _ in range(rng.randint(0, 3))] for _ in range(2))
    row, loops = tuple(row), tuple(matrix(rng, a, a) for _ in range(k))

    def pauli(n_legs):
        return spider("Z", 0, n_legs, angles.of_bits(matrix(rng, a, 1)))

    def anything(n_legs, length):
        column = sympy.MatrixSymbol(f"theta_{length}", length, 1)
        return Z(n_legs, 0, rng.choice([0, pi / 4, alpha, column]), length)

    match name:
        case "edge of H" | "unit edges":
            return {"n": a}
        case "edge of matrix":
            return {"A": matrix(rng, a, b)}
        case "edge sum":
            ends = {"source": anything(k + extra, b), "target": anything(k + 1, a)}
            return ends | {"matrices": tuple(matrix(rng, a, b) for _ in range(k))}
        case "edge loop":
            return {"box": anything(2 * k + extra, a), "matrices": loops}
        case "edge split":
            sizes = tuple(size(rng) for _ in range(k + extra))
            return {"A": matrix(rng, a, sum(sizes)), "sizes": sizes}
        case "pivot":
            loops, more = loops[: rng.randint(0, 2)], tuple(more[:2])
            box = pauli(len(more) + 2 * len(loops) + k)
            test = pauli(len(row) + 1)
            return {"test": test, "box": box, "row": row, "edges": more, "loops": loops}
        case "factor":
            F = formulas.symbol("F", rng.choice([a, a + b]), a)
            return {"F": F, "row": row, "bits": matrix(rng, a, 1)}
        case "add row":
            box, M = anything(extra, b), matrix(rng, b, a)
            return {"test": pauli(len(row)), "row": row, "box": box, "M": M}
        case "shift":
            return {"test": pauli(len(row)), "row": row, "by": matrix(rng, a, 1)}
        case "parity":
            return {"test": anything(len(row), a), "row": row}
        case "zero":
            A = matrix(rng, a, b)
            boxes = [anything(extra, a), X(k, extra, alpha, a), H(a), Divide(a, b, 1)]
            boxes += [Edge(A), Matrix(A)]
            return {"box": rng.choice([box := rng.choice(boxes), box.dagger()])}
        case "gadget":
            return {"box": anything(extra, a), "leaf": anything(1, a)}
        case "gadget sum":
            flips = rng.choice([formulas.all_ones, formulas.zeros])(a, 1)
            last = Z(1, 0, rng.choice([0, pi, pi / 4, -pi / 3, 1]), a) if flips else anything(1, a)
            leaves = (anything(1, a), last)[-k:]
            return {"hub": pauli(0), "row": row, "leaves": leaves, "flips": flips}
        case "quarter sum":
            return {"hub": pauli(0), "row": row}
        case "quarter bits":
            return {"v": matrix(rng, a, 1)}
        case "quarter parity":
            return {"n": a}
        case "quarter constant":
            return {"a": matrix(rng, 1, 1), "b": matrix(rng, 1, 1)}
        case "quarter turn":
            return {"test": pauli(len(row) + 1), "row": row}


@pytest.mark.parametrize("name", LEMMAS)
def test_the_example_is_derived(name):
    assert_derived(name)


@pytest.mark.parametrize("make", [random_arguments, symbolic_arguments])
@pytest.mark.parametrize("name", LEMMAS)
def test_random_instances_are_derived(name, make):
    rng = random.Random(name)
    for _ in range(5):
        assert_derived(name, **(make(name, rng) or symbolic_arguments(name, rng)))


@pytest.mark.parametrize("name", THEOREMS)
def test_no_theorem_trusts_these_lemmas(name):
    assert prove(*THEOREMS[name]()).axioms.isdisjoint(LEMMAS)


def test_a_loop_of_many_bits_is_derived():
    assert_derived("edge loop", box=Z(1, 2, 0, 40), matrices=(bits(random.Random(0), 40, 40),))


def test_a_symbolic_angle_is_not_reversed_by_the_numeric_euler_rule():
    arguments = {"hub": Z(0, 0), "row": ([[1]],), "leaves": (Z(1, 0, alpha),), "flips": [[1]]}
    with pytest.raises(Undetermined, match="numeric"):
        SZX.rules["gadget sum"].derivation(**arguments)


def test_an_unknown_box_beside_zero_stays_trusted():
    with pytest.raises(NoProof, match="No axiom speaks of"):
        SZX.rules["zero"].derivation(box=SZX.box("U", SZX.wire(n), SZX.wire(n)))


def test_a_sign_has_one_form_after_substitution():
    u, v, x, y = (sympy.MatrixSymbol(name, n, 1) for name in "uvxy")
    ones = sympy.OneMatrix(n, 1)
    for left, right in (x + y, x), (y, x), (x + ones, x + ones), (x + ones, x):
        after = sign(u.T * v).subs({u: left, v: right})
        assert after == sign(left.T * right)
        values = {x: np.array([[1], [1], [0]]), y: np.array([[0], [1], [1]])}
        first, second = (
            sum((values.get(part, np.ones((3, 1))) for part in sympy.MatAdd.make_args(column)), 0)
            for column in (left, right)
        )
        assert after.subs(values).to_matrix().item() == (-1) ** (first.T @ second).item()
