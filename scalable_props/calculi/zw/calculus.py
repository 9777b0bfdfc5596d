"""The scalable version of ZW: its constructors, and its rules for any number of legs."""

from __future__ import annotations

from scalable_props import (
    BadInput,
    Big,
    Diagram,
    Interpretation,
    Numbers,
    Scalable,
    Size,
    as_size,
    chains,
    nodes,
)
from scalable_props.calculi.zw import thin
from scalable_props.calculi.zw.looks import LOOKS, notation
from scalable_props.calculi.zw.tensors import tensor_of

ZW = Scalable(
    thin.PROP,
    interpretation=Interpretation(2, tensor_of),
    looks=LOOKS,
    name="ZW",
    notation=notation,
    home="scalable_props.calculi.zw:ZW",
)
"""The scalable ZW-calculus."""


def Z(n_in: int, n_out: int, label: Numbers = 1, size: Size | None = None) -> Big:
    """The white node ``|0...0><0...0| + label |1...1><1...1|``.

    ``label`` is one number or one for each copy. The size is 1 unless it is given or a list of
    labels fixes it.

    >>> Z(0, 1, [2, 3]).to_matrix(exact=True).T
    Matrix([[1, 3, 2, 6]])
    """
    return nodes.big(ZW, lambda each: thin.Z(n_in, n_out, each), label, size)


def W(n_in: int, n_out: int, size: Size = 1) -> Big:
    """The black node: 1 where exactly one of its legs is 1. With two legs it is negation.

    >>> W(1, 1).to_matrix(exact=True).tolist()
    [[0, 1], [1, 0]]
    """
    return nodes.big(ZW, lambda _: thin.W(n_in, n_out), None, size)


def Crossing(size: Size = 1) -> Diagram:
    """The fermionic swap, wire by wire: it exchanges two wires, with a sign if both are 1.

    It is a generator, and not the symmetry ``ZW.swap``.

    >>> Crossing().to_matrix(exact=True)[3, 3]
    -1
    """
    return ZW.lift(thin.CROSSING, as_size(size))


def Id(*sizes: Size) -> Diagram:
    """The identity on registers of these sizes; with none, the empty diagram.

    >>> print(Id(4).cod)
    [4]
    """
    return ZW.id(*map(ZW.wire, sizes))


def Merge(n_in: int = 2, size: Size = 1) -> Diagram:
    """The black monoid: it adds bits up, and gives zero where the sum is more than 1.

    >>> Merge().to_matrix(exact=True).tolist()
    [[1, 0, 0, 0], [0, 1, 1, 0]]
    """
    return W(n_in, 1, size) >> W(1, 1, size)


def Split(n_out: int = 2, size: Size = 1) -> Diagram:
    """The black comonoid: the dagger of `Merge`.

    >>> Split(3, size=5)
    W(1, 1, size=5) >> W(1, 3, size=5)
    """
    return W(1, 1, size) >> W(1, n_out, size)


def _cut_w(first: Big, second: Big) -> chains.Sides:
    m, n = chains.legs(first), chains.legs(second)
    return Merge(m, first.size) >> W(1, n, second.size), W(m, n, first.size)


def _cut_z(first: Big, second: Big) -> chains.Sides:
    m, n = chains.legs(first), chains.legs(second)
    chain = chains.reshaped(first, m, 1) >> chains.reshaped(second, 1, n)
    return chain, nodes.combined(first, second, lambda r, s: thin.Z(m, n, r * s))


def _ba_w(first: Big, second: Big) -> chains.Sides:
    merge, split = Merge(chains.legs(first), first.size), Split(chains.legs(second), second.size)
    return merge >> split, chains.bipartite(split, merge, Crossing(first.size))


def _ba_zw(first: Big, second: Big) -> chains.Sides:
    if not chains.legs(second):
        raise BadInput("The rule ba_zw needs a white node with at least two legs.")
    merge, copy = (
        Merge(chains.legs(first), first.size),
        chains.reshaped(second, 1, chains.legs(second)),
    )
    return merge >> copy, chains.bipartite(copy, merge)


BA_W = chains.rule(ZW, "ba_w", "WWWW", _ba_w, (thin.W(2, 1), thin.W(1, 2)))
BA_ZW = chains.rule(ZW, "ba_zw", "WWZ", _ba_zw, (thin.W(2, 1), thin.Z(1, 2, thin.r)))
RULES = (
    chains.rule(ZW, "cut_w", "WWW", _cut_w, (thin.W(2, 1), thin.W(1, 2))),
    chains.rule(ZW, "cut_z", "ZZ", _cut_z, (thin.Z(2, 1, thin.r), thin.Z(1, 2, thin.s))),
    BA_W,
    BA_ZW,
    chains.loop_rule(ZW, "tr_w", thin.W(2, 2), "axiom"),
    chains.loop_rule(ZW, "tr_z", thin.Z(2, 2, thin.r), "axiom"),
)
