"""`compare` in calculi that declare only their tables, a map, a method, or nothing at all."""

import pickle
import random
from itertools import combinations

import numpy as np
import pytest
import sympy
from discopy.symmetric import Box, Functor, Id, Ty

import szx
import zh_example
from scalable_props import (
    GF2,
    BadInput,
    Bialgebra,
    Comparison,
    Counterexample,
    Interpretation,
    Method,
    NoProof,
    Prop,
    Scalable,
    TypeMismatch,
    Undecided,
    Undetermined,
    size_symbols,
)
from scalable_props.calculi.ih import IH
from scalable_props.calculi.zw import ZW
from scalable_props.deciding.methods import METHODS
from scalable_props.deciding.problems import Problem
from scalable_props.deciding.scheduling import decide
from tests.own_calculi import GATES, adder, bit, boolean, into_zh, qutrit_cnot, qutrits

n, m = size_symbols("n m")
FLIP, COPY, XOR, DROP, ZERO = (GATES[x] for x in ("not", "copy", "xor", "drop", "zero"))


def number(bits):
    return int(bits[::-1], 2)


@pytest.mark.parametrize("is_mapped", [False, True])
def test_two_adders_are_equal_and_a_slip_is_found(is_mapped):
    S = boolean(has_tables=not is_mapped)
    if is_mapped:
        S.interpret(into_zh(S))
    a, b, wrong = adder(S, 24, "majority"), adder(S, 24, "halves"), adder(S, 24, "halves", 17)
    assert (same := S.compare(a, b)) and same.exact and S.equal(a, b)
    found = S.compare(a, wrong)
    assert not found and found.exact and found.witness.check(a, wrong)
    assert not found.witness.check(a, b)
    given, (left,) = found.witness.inputs, found.witness.left
    assert (number(given[:24]) + number(given[24:]) == number(found.witness.outputs)) == left


def test_a_map_gives_matrices_and_counterexamples():
    S, tables = boolean(has_tables=False), boolean()
    assert S.interpret(into_zh(S)) is S
    assert np.allclose(adder(S, 2, "halves").to_matrix(), adder(tables, 2, "majority").to_matrix())
    lhs, rhs = S.lift(FLIP, n), S.id(S.wire(n))
    with pytest.raises(NoProof) as caught:
        S.prove(lhs, rhs, limit=20)
    assert caught.value.counterexample.values == {n: 1}
    assert caught.value.counterexample.check(lhs, rhs)
    assert S.equal(lhs >> lhs, rhs)


def test_a_model_by_a_map_is_checked_without_the_rules():
    for equation, holds in [((FLIP >> FLIP, Id(bit)), True), ((FLIP, Id(bit)), False)]:
        S = boolean({"flip": equation}, has_tables=False)
        assert bool(S.interpret(into_zh(S)).check_model()) == holds


def test_a_meaning_is_a_map_out_of_the_calculus_and_is_not_circular():
    S, T = boolean(), boolean()
    same = Functor(lambda x: x, lambda x: x)
    for G in same, T.map(same, S), S.map(same, S):
        with pytest.raises(BadInput):
            S.interpret(G)
    S.interpret(S.map(same, T))
    with pytest.raises(BadInput, match="by itself"):
        T.interpret(T.map(same, S))


def test_with_no_meaning_only_a_proof_gives_a_verdict():
    S = boolean({"twice": (FLIP >> FLIP, Id(bit))}, has_tables=False)
    flip = S.lift(FLIP, n)
    assert S.compare(flip >> flip >> flip, flip).proof.check()
    for size in 1, n:
        with pytest.raises(Undecided):
            S.compare(S.lift(FLIP, size), S.id(S.wire(size)), seconds=0.5)


def test_a_proof_from_a_false_equation_is_no_verdict():
    S = boolean({"false": (FLIP, Id(bit))})
    cut = S.divide(S.wire(n), S.wire(m))
    a, b = cut >> S.lift(FLIP, n) @ S.wire(m), cut
    with pytest.raises(Undecided, match="false in the meaning"):
        decide(Problem(a, b, may_prove=True), [x for x in METHODS if x.name == "proof"])
    assert not S.equal(a, b)


def test_a_table_that_treats_a_number_apart_is_asked_about_numbers():
    x = sympy.Symbol("x", real=True)

    def table(box):
        return np.diag([1, 7 if box.data == 0 else 1])

    S = Scalable(
        Prop("Gains", [bit], [Box("gain", bit, bit, data=x)]),
        interpretation=Interpretation(2, table),
    )
    found = S.compare(S.embed(Box("gain", bit, bit, data=x)), S.id(S.wire(1)))
    assert not found and found.witness.values == {x: 0}


def test_a_calculus_lists_a_method():
    S = boolean(has_tables=False)
    S.methods.append(Method.of("parity", lambda a, b: a.n_boxes % 2 == b.n_boxes % 2))
    flip = S.lift(FLIP, 3)
    assert S.compare(flip >> flip >> flip, flip).method == "parity"
    assert (found := S.compare(flip >> flip, flip)).witness.check(flip >> flip, flip) and not found
    S.methods[:] = [Method.of("vague", lambda a, b: "yes")]
    with pytest.raises(BadInput, match="True, False or None"):
        S.compare(flip, flip >> flip)


def test_diagrams_of_another_calculus_are_refused():
    with pytest.raises(TypeMismatch):
        boolean().compare(szx.H(), szx.H())


def random_calculus(rng, dims):
    colours = [Ty(f"c{i}") for i in range(len(dims))]
    boxes, arrays = [], {}
    for i in range(4):
        ty = rng.choice(colours) @ rng.choice(colours) if i else colours[0]
        shape = [dims[colours.index(x)] for x in ty] * 2
        pool = [0, 0, 0, 1, 1, -1, sympy.I, sympy.Rational(1, 2)]
        boxes.append(Box(f"f{i}", ty, ty))
        arrays[boxes[-1].name] = np.reshape(
            [rng.choice(pool) for _ in range(np.prod(shape))], shape
        )
    tables = Interpretation(dict(zip(colours, dims, strict=True)), lambda box: arrays[box.name])
    return Scalable(Prop("Random", colours, boxes), interpretation=tables), boxes, arrays


def verdicts(a, b, up_to_scalar):
    """The verdict of each method that has one."""
    for method in METHODS:
        if not method.is_open:
            try:
                yield decide(Problem(a, b, up_to_scalar), [method], 5)
            except Undecided:
                continue


def agree(a, b, x, y):
    """Whether all methods say of two diagrams what their matrices say, and some method speaks."""
    both = np.array([x.ravel(), y.ravel()], complex)
    is_parallel = np.linalg.matrix_rank(both) <= 1 and both[0].any() == both[1].any()
    for up_to_scalar, truth in (False, np.allclose(*both)), (True, is_parallel):
        found = list(verdicts(a, b, up_to_scalar))
        assert found and all(v.equal == truth for v in found)
        assert all(v.witness.check(a, b) for v in found if not v)
    return True


@pytest.mark.parametrize("seed", range(12))
def test_every_method_agrees_with_products_of_matrices(seed):
    rng = random.Random(seed)
    S, boxes, arrays = random_calculus(rng, [[2], [3], [2, 3], [4]][seed % 4])
    box = boxes[1]
    alike = [x for x in boxes if x.dom == box.dom]
    size = int(np.sqrt(arrays[box.name].size))

    def word(chosen):
        matrix = np.identity(size)
        for x in chosen:
            matrix = matrix @ arrays[x.name].reshape(size, size).astype(complex)
        return S.embed(Id(box.dom).then(*chosen)), matrix

    first = [rng.choice(alike) for _ in range(3)]
    for second in first, rng.sample(first, 3), first[:2]:
        (a, x), (b, y) = word(first), word(second)
        assert agree(a, b, x, y)


@pytest.mark.parametrize("seed", range(15))
def test_row_reduction_has_the_exact_scalar(seed):
    rng, Q = np.random.default_rng(seed), qutrits()
    S, Matrix = Q["S"], Q["Matrix"]

    def part():
        A, B = (
            Matrix(rng.integers(0, 3, (int(k := rng.integers(1, 3)), 2)).tolist()) for _ in "AB"
        )
        return (
            A >> A.dagger() if A.cod != B.cod else A >> S.lift(Q["minus"], A.cod.size) >> B.dagger()
        )

    a = part() >> part()
    for b in a, part(), part() >> part():
        rows = decide(Problem(a, b, True), [x for x in METHODS if x.name == "row reduction"])
        x, y = a.to_matrix(), b.to_matrix()
        assert rows.equal == np.array_equal(x != 0, y != 0)
        assert not rows or np.allclose(x, complex(rows.ratio) * y)
        assert agree(a, b, x, y)


def test_wide_linear_circuits_on_qutrits(ticks):
    rng, S = np.random.default_rng(0), qutrits()["S"]
    A, B = rng.integers(0, 3, (2, 60, 60))
    a, C = qutrit_cnot(A) >> qutrit_cnot(B), (A + B) % 3
    assert S.compare(a, qutrit_cnot(C)).method == "row reduction" and S.equal(a, qutrit_cnot(C))
    C[41, 7] = (C[41, 7] + 1) % 3
    witness = S.compare(a, qutrit_cnot(C)).witness
    x, y = np.split(np.array(list(witness.inputs), int), 2)
    assert x[7] and witness.check(a, qutrit_cnot(C))
    assert (witness.outputs == "".join(map(str, [*x, *(y + (A + B) @ x) % 3]))) == witness.left[0]


def test_a_matrix_whose_nodes_do_not_add_is_expanded():
    def copies(k):
        return [DROP, Id(bit), COPY][k] if k < 3 else COPY >> bit @ copies(k - 1)

    def sums(k):  # It is wrong on three wires.
        return [ZERO, Id(bit), XOR, XOR @ bit >> XOR >> FLIP][k]

    S = boolean()
    Matrix = S.matrices(Bialgebra(GF2, copies, sums))
    assert not S.equal(Matrix([[1, 1, 1]]), Matrix([[1, 1, 0], [0, 0, 1]]) >> Matrix([[1, 1]]))


def nest(size, slip=0):
    """The phase gadgets on all subsets of four registers, which cancel."""
    build = szx.SZX.builder(*[szx.SZX.wire(size)] * 4)
    wires = list(build.inputs)
    for subset in (x for k in range(1, 5) for x in combinations(range(4), k)):
        legs = []
        for i in subset:
            wires[i], leg = build.add(szx.Z(1, 2, size=size), wires[i])
            legs.append(leg)
        angle = sympy.pi / 4 * (1 + slip * (len(subset) == 4))
        build.add(szx.X(len(subset), 1, size=size) >> szx.Z(1, 0, angle, size), *legs)
    return build.finish(*wires)


@pytest.mark.parametrize("size", [n, 10**9])
def test_a_spider_nest_is_decided_on_one_wire(size, ticks):
    wires = szx.Id(*[size] * 4)
    ratio = szx.compare(nest(1), szx.Id(1, 1, 1, 1), True).ratio
    scaled = szx.SZX.lift(szx.calculus.zx.Scalar(ratio), size) @ wires
    assert szx.compare(nest(size), wires, True).method == "wire by wire"
    assert szx.equal(nest(size), scaled)
    for a, b in (nest(size), wires), (nest(size, slip=1), scaled):
        assert not szx.equal(a, b)


def test_copies_of_a_ratio_may_cancel_and_a_zero_absorbs_a_difference():
    S, size = szx.SZX, 10**9
    sign = szx.Z(1, 1, sympy.pi, size) >> szx.X(1, 1, sympy.pi, size)
    assert S.equal(sign >> sign, szx.Id(size))
    zero = szx.Scalar(0)
    assert S.equal(zero @ sign, zero @ szx.Id(size))
    odd = szx.Z(1, 1, sympy.pi, size + 1) >> szx.X(1, 1, sympy.pi, size + 1)
    assert S.compare(odd >> odd, szx.Id(size + 1)).ratio == -1
    odd = szx.Z(1, 1, sympy.pi, n) >> szx.X(1, 1, sympy.pi, n)
    assert not S.equal(odd >> odd, szx.Id(n))


def test_zw_and_ih_compare():
    from scalable_props.calculi import zw

    assert ZW.equal(zw.W(1, 1, 500) >> zw.W(1, 1, 500), ZW.id(ZW.wire(500)))
    assert not ZW.equal(zw.W(1, 1, 500), ZW.id(ZW.wire(500)))
    ih = IH(sympy.QQ)
    a, b = ih.Matrix([[1, 2], [3, 4]]), ih.Matrix([[1, 2], [3, sympy.Rational(9, 2)]])
    assert (found := ih.compare(a, b)).witness.check(a, b) and not found.witness.check(a, a)
    assert ih.compare(ih.Scalar(2, n), ih.Id(n)).witness.values == {n: 1}
    assert issubclass(type(found), Comparison) and not found


def test_every_counterexample_is_of_one_type_and_answers_as_it_did():
    ih, found = IH(sympy.QQ), []
    for prove, lhs, rhs in [
        (szx.prove, szx.H(n), szx.Id(n)),
        (zh_example.prove, zh_example.Not(n), zh_example.Id(n)),
        (ih.prove, ih.Scalar(2, n), ih.Id(n)),
    ]:
        with pytest.raises(NoProof) as caught:
            prove(lhs, rhs)
        found.append(x := pickle.loads(pickle.dumps(caught.value.counterexample)))
        assert isinstance(x, Counterexample) and x.values == {n: 1}
        assert x.check(lhs, rhs) and not x.check(lhs, lhs)
    assert isinstance(found[0], szx.Witness) and found[1].left != found[1].right
    assert found[2] == {n: 1} and list(found[2].values()) == [1] and isinstance(found[2], dict)


def test_ih_is_still_undetermined_where_it_is_undecided():
    ih, x = IH(sympy.QQ), sympy.Symbol("x")
    with pytest.raises(Undetermined) as caught:
        ih.equal(ih.Scalar(x) >> ih.Scalar(x).dagger(), ih.Id(1), seconds=1e-4)
    assert isinstance(caught.value, Undecided)
