"""Box classes and functors as users write them, with constructors and attributes of their own."""

import pickle

import numpy as np
import pytest
import sympy
from discopy import quantum, symmetric, tensor
from discopy.symmetric import Box, Id, Ty

from scalable_props import BadInput, NoProof, Prop, Scalable, load, normalise, save

x, (a, b) = Ty("x"), sympy.symbols("a b")
g = Box("g", x, x)


class Rotation(Box):
    def __init__(self, angle, axis="x"):
        super().__init__("R" + axis, x, x, data=angle)


class Gain(Box):
    def __init__(self, factor):
        self.factor = factor
        super().__init__("Gain", x, x)


class Pair(Box):
    def __init__(self, first, second):
        self.first = first
        super().__init__("Pair", x, x, data=(first, second))


FUSE = Rotation(a, "y") >> Rotation(b, "y"), Rotation(a + b, "y")
S = Scalable(Prop("Own", [x], [Rotation, Gain, Pair, g], {"fuse": FUSE}))
Q = Scalable(Prop("Gates", [quantum.qubit], [quantum.H, quantum.Controlled]))


def test_substitution_keeps_the_other_arguments_of_a_constructor():
    assert S.lift(Rotation(a, "y"), 3).subs(a, 1) == S.lift(Rotation(1, "y"), 3)
    assert S.lift(Pair(a, 2), 3).subs(a, 1).generator.box.first == 1
    gate = Q.embed(quantum.Controlled(quantum.Rx(a))).subs(a, 0.25).generator.box
    assert not gate.controlled.free_symbols


def test_an_equation_holds_only_for_the_boxes_that_it_names(brief):
    def sides(axis):
        return S.lift(Rotation(1, axis) >> Rotation(2, axis), 3), S.lift(Rotation(3, axis), 3)

    assert S.prove(*sides("y")).check()
    with pytest.raises(NoProof):
        S.prove(*sides("x"))


def test_attributes_tell_boxes_apart():
    F = S.extend(tensor.Functor({x: 1}, lambda box: [box.factor]))
    assert F(S.embed(Gain(2) >> Gain(3))).array == 6
    up, down, again = (Q.embed(quantum.Controlled(quantum.X, distance=k)) for k in (2, -2, 2))
    assert normalise(again) == normalise(up) != normalise(down)


def test_a_functor_that_would_round_its_arrays_is_refused():
    hadamard = {g: np.array([1, 1, 1, -1]) / 2**0.5}
    with pytest.raises(BadInput, match="dtype=float"):
        S.extend(tensor.Functor({x: 2}, hadamard))(S.embed(g))
    F = S.extend(tensor.Functor({x: 2}, hadamard, dtype=float))
    assert np.allclose(F(S.embed(g >> g)).array, np.eye(2))


def test_saving_pickling_and_daggers(tmp_path):
    d = S.lift(Pair(1, a), 2)
    save(x=d, path=tmp_path / "d.json")
    assert load(tmp_path / "d.json", S) == pickle.loads(pickle.dumps(d)) == d
    with pytest.raises(BadInput, match="needs a dagger method"):
        d.dagger()


def test_functors_compose_and_take_the_documented_keywords():
    twice = S.map(F=symmetric.Functor({x: x}, {g: g >> g}), T=S)
    F = S.extend(F=tensor.Functor({x: 2}, {g: [1, 1, 0, 1]}))
    assert (twice >> twice >> F)(S.embed(d=g)).array.tolist() == [[1, 4], [0, 1]]
    d = S.lift(d=g @ Id(x), n=2) >> S.swap(a=S.wire(2), b=S.wire(2)) >> S.id(ty=S.wire(2) ** 2)
    ours = symmetric.Category(type(d.dom), type(d))
    assert normalise(d=symmetric.Functor(lambda t: t, lambda f: f, cod=ours)(d)) == normalise(d)
    boxes = S.lift(g @ g >> g @ x, 2)
    assert symmetric.Functor(lambda t: t, lambda f: f)(boxes) == boxes
