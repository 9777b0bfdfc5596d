"""Tables and maps that hold residues, hidden indices or booleans, or treat a number apart."""

import numpy as np
import pytest
import sympy
from discopy.symmetric import Box, Functor, Id, Ty

from scalable_props import GF2, Bialgebra, Factored, Interpretation, Prop, Scalable, Undecided
from tests.own_calculi import GATES, bit, boolean
from zh_example.calculus import NOT, ZH, Z, qubit

q, k, p = Ty("q"), sympy.Symbol("k", integer=True), sympy.Symbol("p")


def tables(dim, size=1, **arrays):
    """A calculus of 1-to-1 boxes, then each box, then the identity."""
    boxes = [Box(name, q, q) for name in arrays]
    S = Scalable(
        Prop("P", [q], boxes), interpretation=Interpretation(dim, lambda b: arrays[b.name])
    )
    return S, *(S.lift(b, size) for b in boxes), S.id(S.wire(size))


def family(table=None, flips=None):
    meaning = table and Interpretation(2, lambda b: table(b.data))
    S = Scalable(Prop("G", [q], [Box("g", q, q, data=k)]), interpretation=meaning)
    if flips:
        S.interpret(S.map(Functor({q: qubit}, lambda b: NOT if flips(b.data) else Z(1, 1)), ZH))
    return S, lambda v: S.embed(Box("g", q, q, data=v)), S.id(S.wire(1))


def says(truth, S, a, b, **options):
    return S.compare(a, b, **options).equal == truth


def test_rounding_residue_in_a_float_table():
    c, s = np.cos(np.pi / 2), np.sin(np.pi / 2)
    S, a, b, _ = tables(2, r=[[c, -s], [s, c]], e=[[0, -1], [1, 0]])
    assert says(True, S, a, b)


def test_hidden_indices_of_dimension_1_and_4():
    A, B = np.arange(1, 9).reshape(1, 2, 4), np.reshape([3, 1, 4, 1, 5, 9, 2, 6], (4, 2, 1))
    S, a, b, _ = tables(
        2, f=Factored("io", [(A, "uih"), (B, "hou")]), e=np.einsum("uih,hou->io", A, B)
    )
    assert np.array_equal(a.to_matrix(), b.to_matrix())
    assert says(True, S, a, b)


def test_hidden_index_of_dimension_3():
    A = np.arange(1, 7).reshape(2, 3)
    S, a, b, _ = tables(2, f=Factored("io", [(A, "ih"), (A, "oh")]), e=A @ A.T)
    assert says(True, S, a, b)


def test_a_map_that_drops_a_symbol():
    S, g, _ = family(flips=lambda v: v % 2)
    assert all(S.equal(g(i) >> g(i + 1), g(1)) for i in range(-3, 4))
    with pytest.raises(Undecided):
        S.compare(g(k) >> g(k + 1), g(1))


def test_a_map_that_drops_an_assumed_symbol():
    S, g, wire = family(flips=lambda v: v != 0)
    assert S.equal(g(0), wire)
    with pytest.raises(Undecided):
        S.compare(g(k), wire, assume=[sympy.Eq(k, 0)])


def test_a_table_that_treats_1_apart():
    S, g, wire = family(table=lambda v: np.diag([1, -1 if v == 1 else 1]))
    assert not S.equal(g(1), wire)
    assert says(False, S, g(k), wire)


def test_a_map_that_treats_1_apart():
    S, g, wire = family(flips=lambda v: v == 1)
    assert says(False, S, g(k), wire)


def test_assume_on_a_symbol_of_a_table():
    S, a, wire = tables(2, f=np.diag([1, p]))
    with pytest.raises(Undecided):
        S.compare(a, wire, assume=[sympy.Eq(p, 1)])


def test_nodes_that_stop_adding_at_four_legs():
    def copies(n):
        return (
            [GATES["drop"], Id(bit), GATES["copy"]][n]
            if n < 3
            else GATES["copy"] >> bit @ copies(n - 1)
        )

    def sums(n):
        xor = GATES["xor"]
        if n < 4:
            return [GATES["zero"], Id(bit), xor, xor @ bit >> xor][n]
        return sums(n // 2) @ sums(n - n // 2) >> GATES["or"]

    S = boolean()
    M = S.matrices(Bialgebra(GF2, copies, sums))
    a, b = M([[1, 1, 1, 1]]), M([[1, 1, 0, 0], [0, 0, 1, 1]]) >> M([[1, 1]])
    assert not np.array_equal(a.to_matrix(), b.to_matrix())
    assert says(False, S, a, b)


def test_a_distance_is_against_the_largest_entry():
    S, a, wire = tables(3, a=np.full((3, 3), sympy.S.Half))
    assert says(True, S, a, wire, tolerance=0.6)


def test_a_table_of_booleans():
    S, a, wire = tables(2, f=np.array([[False, True], [True, False]]))
    assert np.array_equal(a.to_matrix(), [[0, 1], [1, 0]])
    assert says(True, S, a >> a, wire)


def test_dimension_1_with_64_boundary_wires():
    S, a, wire = tables(1, 32, f=[[2]])
    assert says(False, S, a, wire)


def test_copies_of_two_zeros_are_equal():
    zero = np.zeros((3, 3), int)
    S, a, b, z, _ = tables(3, 50, a=np.diag([1, 2, 0]), b=np.diag([0, 0, 1]), z=zero)
    assert says(True, S, a >> b, z)
