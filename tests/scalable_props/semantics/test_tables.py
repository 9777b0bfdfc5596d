import numpy as np
import pytest
import sympy
from discopy import compact, frobenius, markov, symmetric, tensor
from discopy.symmetric import Box, Ty

from scalable_props import BadInput, Factored, Interpretation, Prop, Scalable, nodes

x, y = Ty("x"), Ty("y")
f, g, fork = Box("f", x, x), Box("g", x, x), Box("fork", x, x @ x)
rng = np.random.default_rng(0)
M, N = rng.integers(-9, 9, (2, 2, 2)) + 1j * rng.integers(1, 9, (2, 2, 2))
T = np.arange(8).reshape(2, 2, 2) * (1 + 2j)
BY_NAME = {"f": M, "g": N, "fork": T, "Fork": T}


class Fork(nodes.Node):
    colour = x


class Gate(Box):
    pass


def scalable(generators, table, colours=(x,), dimension=2):
    prop = Prop("Tables", colours, generators)
    return Scalable(prop, interpretation=Interpretation(dimension, table))


@pytest.mark.parametrize(
    "listed, box, table",
    [
        (f, f, lambda box: M),
        (f, f, lambda box: BY_NAME[box.name]),
        (f, f, lambda box: {f: M}[box]),
        (f, f, lambda box: M if box == f else N),
        (f, f, lambda box: M.conj().T if box.is_dagger else M),
        (f, f, lambda box: Factored("ab", [(M, "ab")], 1 + sympy.I)),
        (fork, fork, lambda box: BY_NAME[box.name]),
        (fork.dagger(), fork.dagger(), lambda box: BY_NAME[box.name]),
        (Gate, Gate("fork", x, x @ x), lambda box: BY_NAME[box.name]),
        (Fork(1, 2), Fork(1, 2), lambda box: BY_NAME[box.name]),
    ],
)
def test_a_dagger_has_the_adjoint_matrix(listed, box, table):
    d = scalable([listed], table).lift(box, 2)
    assert np.allclose(d.dagger().to_matrix(), d.to_matrix().conj().T)
    assert np.allclose(np.array(d.dagger().to_matrix(exact=True), complex), d.to_matrix().conj().T)


def test_a_listed_dagger_is_what_the_table_gives():
    S = scalable([f.dagger()], lambda box: M)
    assert np.allclose(S.embed(f.dagger()).to_matrix(), M.T)


def test_a_table_with_its_own_daggers_keeps_them():
    S = scalable([f], lambda box: np.linalg.inv(M) if box.is_dagger else M)
    assert np.allclose(S.embed(f >> f.dagger()).to_matrix(), np.identity(2))


@pytest.mark.parametrize("module", [compact, frobenius])
def test_a_half_turn_is_the_transpose(module):
    a, b = module.Ty("a"), module.Ty("b")
    box, array = module.Box("h", a, a @ b), np.arange(12).reshape(2, 2, 3) * 1j
    S = scalable([box], lambda _: array, [a, b], {a: 2, b: 3})
    assert np.allclose(S.embed(box.r).eval().array, array.T)
    assert np.allclose(S.embed(box.transpose()).eval().array, array.T)
    assert np.allclose(S.embed(box.r.dagger()).to_matrix(), S.embed(box.r).to_matrix().conj().T)
    assert S.check_model()


def test_a_half_turn_goes_through_the_cups_of_the_table():
    a, form = compact.Ty("a"), np.array([[2, 1], [1, 1]])
    box = compact.Box("h", a, a)
    table = {compact.Box: M, compact.Cup: form, compact.Cap: np.linalg.inv(form)}
    S = scalable([box], lambda box: table[type(box)], [a])
    assert np.allclose(S.embed(box.r).to_matrix(), S.embed(box.transpose()).to_matrix())
    assert not np.allclose(S.embed(box.r).to_matrix(), M)


def test_copies_need_no_entry():
    S = scalable([f], lambda box: BY_NAME[box.name])
    assert S.embed(markov.Copy(x)).to_matrix().tolist() == [[1, 0], [0, 0], [0, 0], [0, 1]]


w = frobenius.Ty("w")


@pytest.mark.parametrize(
    "box", [frobenius.Spider(1, 2, w), frobenius.Cup(w, w), frobenius.Cap(w, w), markov.Copy(x)]
)
def test_a_table_that_goes_by_legs_is_never_overruled(box):
    n, colours = len(box.dom @ box.cod), [(box.dom @ box.cod)[:1]]
    own, standard = np.arange(2**n).reshape([2] * n), np.zeros([2] * n)
    standard[(0,) * n] = standard[(1,) * n] = 1

    def read(listed, array):
        return scalable(listed, lambda _: array, colours).embed(box).eval().array

    assert np.allclose(read([box], own), own) and np.allclose(read([type(box)], own), own)
    assert np.allclose(read([], standard), standard)
    with pytest.raises(BadInput, match="list the box or its class"):
        read([], own)


def test_a_table_that_knows_one_dagger_knows_them_all():
    arrays = {"f": M + M.T, "g": N}
    S = scalable([f, g], lambda box: arrays[box.name].T if box.is_dagger else arrays[box.name])
    for box in f, g:
        assert np.allclose(S.embed(box).dagger().to_matrix(), S.embed(box).to_matrix().T)


def test_functors_that_go_by_names():
    S = Scalable(Prop("Forks", [x], [Fork(1, 2)]))
    for table in {Fork(1, 2): T}, lambda box: T:
        F = S.extend(tensor.Functor({x: 2}, table, dtype=complex))
        assert np.allclose(F(S.embed(Fork(2, 1))).array, T.conj().transpose(1, 2, 0))
    a = frobenius.Ty("a")
    h, k = frobenius.Box("h", a, a), frobenius.Box("k", a, a)
    S, target = Scalable(Prop("Turns", [a], [h, k])), frobenius.Category()
    G = S.map(symmetric.Functor({a: a}, lambda box: k, cod=target), S)
    assert G(S.embed(h.r)) == S.embed(k.r) != S.embed(k)


def test_images_of_boxes_that_go_by_kinds():
    S = Scalable(Prop("Two", [x], [f, g]))
    G = S.map(symmetric.Functor({x: x}, {f: g}), S, boxes=lambda box: S.lift(g, box.size))
    assert G(S.lift(f, 3).dagger()) == S.lift(g, 3).dagger()


def test_a_table_may_reuse_its_buffer():
    buffer = np.zeros((2, 2), complex)

    def table(box):
        buffer[:] = BY_NAME[box.name]
        return Factored("ab", [(buffer, "ab")])

    d = scalable([f, g], table).embed(f >> g >> f.dagger())
    assert np.allclose(d.eval().array, M @ N @ M.conj().T)


@pytest.mark.parametrize(
    "value, message",
    [
        (np.ones(5), "its shape"),
        (np.ones((3, 2)), "its shape"),
        (None, "NoneType"),
        ([["1"] * 3] * 2, "str"),
        (Factored("a"), "number of legs"),
        (Factored("aa"), "both 2 and 3"),
        (Factored("ab", [(np.ones((3, 2)), "ab")]), "both 2 and 3"),
        (Factored("ab", [(np.ones(2), "ab")]), "2 indices"),
        (Factored("ab", [], None), "NoneType"),
    ],
)
def test_unfit_tensors(value, message):
    box = Box("h", x, y)
    with pytest.raises(BadInput, match=message):
        scalable([box], lambda _: value, [x, y], {x: 2, y: 3}).embed(box).to_matrix()


def test_a_matrix_with_a_row_for_each_output_is_refused():
    assert scalable([fork], lambda _: T.reshape(2, 4)).embed(fork).to_matrix().shape == (4, 2)
    with pytest.raises(BadInput, match="inputs and then its outputs"):
        scalable([fork], lambda _: T.reshape(4, 2)).embed(fork).to_matrix()


@pytest.mark.parametrize("dimension", [sympy.Symbol("d"), 0, -2, 2.0, True, "2", None, {x: 1.5}])
def test_bad_dimensions(dimension):
    with pytest.raises(BadInput, match="positive integer"):
        Interpretation(dimension, lambda box: M)


def test_dimensions_of_other_integer_types_and_missing_ones():
    for two in np.int64(2), sympy.Integer(2):
        assert np.allclose(scalable([f], lambda _: M, dimension=two).embed(f).to_matrix(), M.T)
    with pytest.raises(BadInput, match="no dimension"):
        scalable([f], lambda _: M, dimension={y: 2}).embed(f).to_matrix()
