"""Every rule of SZX against the naive dense model, with a near miss for each."""

import random

import numpy as np
import pytest
import sympy
from sympy import pi

from scalable_props import BadInput, Undetermined
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.sizes import symbols_of
from scalable_props.algebra.substitution import Substitution
from scalable_props.rewriting.promises import variable_boxes
from szx import SZX, H, Id, Injective, Matrix, Scalar, X, Z, equal, size_symbols
from szx.rules.euler import euler_angles

PAPER = "s1 w1 w2 s2 c b h e S W1 W2 H' top E P R U A Z Z1 Z2 X W 0 1 L C backward K G H J F p m"
PAPER += " N O B I0 I1 I2 S0 S1 S2"


def bits(rng, height, width):
    return BitMatrix.read([[rng.randint(0, 1) for _ in range(width)] for _ in range(height)])


def random_values(rng, *things):
    symbols = sorted(symbols_of(*things), key=str)
    values = {x: rng.randint(1, 2) if x.is_integer else rng.uniform(-3, 3) for x in symbols}
    sizes = Substitution({x: value for x, value in values.items() if not x.is_Matrix})
    for x in (x for x in symbols if x.is_Matrix):
        is_angle = x.name in ("alpha", "beta", "theta")
        matrix = np.asarray(bits(rng, *map(sizes.size, x.shape)))
        values[x] = matrix + rng.uniform(0, 3) if is_angle else matrix
    for box in variable_boxes(*things):
        n, m = map(sizes.size, box.data[1:])
        values[box] = [rng.getrandbits(m) for _ in range(2**n)]
    return values


def assert_sound(lhs, rhs):
    left, right = lhs.to_matrix(), rhs.to_matrix()
    assert np.allclose(left, right)
    return bool(np.abs(left).max() > 1e-9)


def test_every_label_of_the_paper_is_a_rule():
    assert set(PAPER.split()) <= set(SZX.rules)


@pytest.mark.parametrize("name", list(SZX.rules))
def test_the_example_holds_for_random_values(name):
    rule, rng, informative = SZX.rules[name], random.Random(name), 0
    lhs, rhs = rule.lhs, rule.rhs
    for _ in range(200):
        values = random_values(rng, lhs, rhs)
        if all(fact.given(Substitution(values)).holds() for fact in rule.when):
            left, right = lhs.subs(values), rhs.subs(values)
            if assert_sound(left, right):
                assert not equal(left, right @ Scalar(sympy.sqrt(2)))
                informative += 1
            if informative == 5 or name == "zero":
                return
    pytest.fail("Too few instances were not zero.")


@pytest.mark.parametrize("name", ["I0", "I1", "I2", "S0", "S1", "S2"])
def test_side_conditions_are_exactly_right(name):
    rule, rng, outcomes = SZX.rules[name], random.Random(name), set()
    for _ in range(25):
        A = bits(rng, rng.randint(1, 3), rng.randint(1, 3))
        lhs, rhs = rule.instance(A=A)
        holds = np.allclose(lhs.to_matrix(), rhs.to_matrix())
        assert bool(rule.matches(lhs, A=A)) == holds
        outcomes.add(holds)
    assert outcomes == {True, False}


def pauli(rng, n_legs, size):
    return Z(min(n_legs, 1), max(n_legs - 1, 0), [pi * rng.randint(0, 1) for _ in range(size)])


def anything(rng, n_legs, size, colour=Z):
    n_in = rng.randint(0, n_legs)
    return colour(n_in, n_legs - n_in, [rng.choice([0, pi, 0.4, 1.3]) for _ in range(size)])


def row(rng, size, most=2):
    return tuple(bits(rng, size, rng.randint(1, 2)) for _ in range(rng.randint(0, most)))


def random_arguments(name, rng):
    n, m, colour = rng.randint(1, 2), rng.randint(1, 2), rng.choice([Z, X])
    first, second, k, extra = row(rng, n), row(rng, n), rng.randint(1, 2), rng.randint(0, 2)
    loops = tuple(bits(rng, n, n) for _ in range(k))
    match name:
        case "s1":
            boxes = [anything(rng, k + rng.randint(0, 2), n, colour) for _ in range(2)]
            return {"first": boxes[0], "second": boxes[1], "wires": k}
        case "fusions":
            others = tuple(anything(rng, rng.randint(1, 2), n, colour) for _ in range(k))
            return {"box": anything(rng, k + extra, n, colour), "others": others}
        case "h" | "loop":
            return {"box": anything(rng, extra + 2 * (name == "loop"), n, colour)}
        case "edge sum":
            ends = {"source": anything(rng, k + extra, n), "target": anything(rng, k + 1, m)}
            return ends | {"matrices": tuple(bits(rng, m, n) for _ in range(k))}
        case "edge loop":
            return {"box": anything(rng, 2 * k + extra, n), "matrices": loops}
        case "pivot":
            loops = loops[: rng.randint(0, 2)]
            box = pauli(rng, len(second) + 2 * len(loops) + 1 + rng.randint(0, 1), n)
            test = pauli(rng, len(first) + 1, n)
            return {"test": test, "box": box, "row": first, "edges": second, "loops": loops}
        case "factor":
            while not Injective(F := bits(rng, n + extra, n)).holds():
                pass
            return {"F": F, "row": first, "bits": bits(rng, n, 1)}
        case "add row":
            box, test = anything(rng, extra, m), pauli(rng, len(first), n)
            return {"test": test, "row": first, "box": box, "M": bits(rng, m, n)}
        case "gadget":
            return {"box": anything(rng, extra, n), "leaf": anything(rng, 1, n)}
        case "gadget sum":
            leaves = tuple(anything(rng, 1, n) for _ in range(k))
            return {
                "hub": pauli(rng, 0, n),
                "row": first,
                "leaves": leaves,
                "flips": bits(rng, n, 1),
            }
        case "shift":
            return {"test": pauli(rng, len(first), n), "row": first, "by": bits(rng, n, 1)}
        case "quarter sum":
            return {"hub": pauli(rng, 0, n), "row": first + second[:1]}
        case "quarter turn":
            return {"test": pauli(rng, len(first) + 1, n), "row": first}
        case "parity":
            return {"test": anything(rng, len(first), n), "row": first}


VARIADIC = "s1,fusions,h,loop,edge sum,edge loop,pivot,factor,add row,gadget,gadget sum,parity"
VARIADIC += ",shift,quarter sum,quarter turn"


@pytest.mark.parametrize("name", VARIADIC.split(","))
def test_lemmas_hold_for_any_number_of_legs(name):
    rng = random.Random(name)
    instances = (SZX.rules[name].instance(**random_arguments(name, rng)) for _ in range(40))
    assert sum(assert_sound(*sides) for sides in instances) > 10


def test_a_symbolic_loop_keeps_its_diagonal():
    n, m = size_symbols("n m")
    A, B = sympy.MatrixSymbol("A", m, n), sympy.MatrixSymbol("B", n, n)
    form = A.T * A + B.T + B * B + sympy.Identity(n) + B * A.T * A * B.T
    sides = SZX.rules["edge loop"].instance(box=Z(1, 2, 0, n), matrices=(form,))
    rng = random.Random(0)
    for _ in range(15):
        values = {A: np.asarray(bits(rng, 2, 3)), B: np.asarray(bits(rng, 3, 3))}
        assert assert_sound(*(side.subs(values) for side in sides))


@pytest.mark.parametrize(
    "a1, a2",
    [(pi / 2, -pi / 2), (pi / 2, pi / 2), (-pi / 2, -pi / 2), (0, 0), (pi / 4, pi / 3), (0.3, 2.1)],
)
@pytest.mark.parametrize("name, colour", [("e", Z), ("e*", X)])
def test_euler(a1, a2, name, colour):
    lhs = colour(1, 1, a1) >> H() >> colour(1, 1, a2)
    proof = SZX.derive(lhs).rewrite(name)
    assert proof.check() and assert_sound(lhs, proof.result)
    assert "H" not in [node.box.kind for node in proof.result.net.nodes]


def test_euler_in_its_degenerate_cases():
    assert euler_angles(pi / 2, -pi / 2)[1] == pi  # z = 0
    assert euler_angles(pi / 2, pi / 2)[1] == 0  # z' = 0
    with pytest.raises(Undetermined, match="numeric"):
        euler_angles(sympy.Symbol("a"), 0)


@pytest.mark.parametrize("name", sorted(set(PAPER.split()) - {"backward"}))
def test_each_rule_matches_its_own_left_side(name):
    rule = SZX.rules[name]
    start = SZX.derive(rule.lhs, rule.when)
    given = {"L": rule.example, "C": rule.example}[name] if name in "LC" else {}
    results = [match.apply() for match in start.matches(name, **given)]
    assert results and all(proof.check() for proof in results)
    if name != "R":  # It is applied one junction at a time.
        assert any(SZX.prove(proof.result, rule.rhs, rules=[]) for proof in results[:1])


def test_lemmas_refuse_arguments_that_would_make_them_false():
    with pytest.raises(BadInput, match="multiples of pi"):
        SZX.rules["N"].instance(A=[[1]], flips=X(1, 1, pi / 2))
    with pytest.raises(BadInput, match="Z spider"):
        SZX.rules["s1"].instance(first=Z(1, 1), second=X(1, 1), wires=1)
    with pytest.raises(BadInput, match="positive"):
        SZX.rules["s1"].instance(first=Z(1, 1), second=Z(1, 1), wires=0)
    with pytest.raises(BadInput, match="no swaps"):
        SZX.rules["R"].instance(before=SZX.swap(Id(1).dom, Id(1).dom), after=Id(1, 1))
    with pytest.raises(BadInput, match="spider"):
        SZX.rules["h"].instance(box=Matrix([[1]]))
