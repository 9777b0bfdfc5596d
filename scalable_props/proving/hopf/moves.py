"""The lemmas that change a system of equations and keep its solutions.

A system gathers some values with ``any`` hidden ones, applies a matrix, and tests for zero.
"""

from __future__ import annotations

from typing import NamedTuple

from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.conditions import Equal
from scalable_props.algebra.matrices.formulas import Matrix
from scalable_props.algebra.sizes import Size, tidy
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.hopf.diagonals import direct_sum, multiple
from scalable_props.proving.hopf.functions import meet, restate
from scalable_props.proving.hopf.structure import Hopf, h, k, m, n, once, v
from scalable_props.proving.planning import cutting
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import proved
from scalable_props.proving.rule import Rule
from scalable_props.syntax.diagram import Diagram


class Factor(NamedTuple):
    """A matrix, and its inverse on the side that it is to be cancelled from."""

    matrix: Matrix
    inverse: Matrix


@once
def _implied(hopf: Hopf) -> Rule:
    """If ``x`` is zero, then so is ``Ax``."""
    A = hopf.symbol("A", m, n)

    def script(goal: Goal) -> None:
        hopf.use(goal.left, hopf.law("test a copy"), n=n)
        hopf.use(goal.left, "F", A=A)
        hopf.use(goal.left, hopf.law("test zero"), n=m)

    both = hopf.copy(n) >> (hopf.box(A) >> hopf.iszero(m)) @ hopf.iszero(n)
    return proved(both, hopf.iszero(n), script).lemma("implied equations")


@once
def _absorbed(hopf: Hopf) -> Rule:
    """Any value, plus any value of ``A``, is any value."""
    A = hopf.symbol("A", m, n)

    def script(goal: Goal) -> None:
        hopf.use(goal.left, hopf.law("add any"), n=m)
        hopf.use(goal.left, "G", A=A)
        hopf.use(goal.left, hopf.law("discard any"), n=n)

    total = (hopf.any(n) >> hopf.box(A)) @ hopf.any(m) >> hopf.add(m)
    return proved(total, hopf.any(m) @ hopf.loop(n), script).lemma("absorbed values")


@once
def rows(hopf: Hopf) -> Rule:
    """``Ax`` is zero just if ``x`` is, when ``B`` is a left inverse of ``A``."""
    A, B = hopf.symbol("A", m, n), hopf.symbol("B", n, m)

    def script(goal: Goal) -> None:
        hopf.use(goal.left, _implied(hopf), backward=True, A=B)
        hopf.use(goal.right, _implied(hopf), backward=True, A=A)
        meet(hopf, goal)

    lhs, inverse = hopf.box(A) >> hopf.iszero(m), Equal(B @ A, hopf.identity(n))
    return proved(lhs, hopf.iszero(n), script, [inverse]).lemma("row operations")


@once
def onto(hopf: Hopf) -> Rule:
    """Any value of ``A`` is any value, when ``B`` is a right inverse of ``A``."""
    A, B = hopf.symbol("A", m, n), hopf.symbol("B", n, m)

    def script(goal: Goal) -> None:
        hopf.use(goal.left, _absorbed(hopf), backward=True, A=B)
        hopf.use(goal.right, _absorbed(hopf), backward=True, A=A)
        meet(hopf, goal)

    lhs, rhs = (hopf.any(n) >> hopf.box(A)) @ hopf.loop(m), hopf.any(m) @ hopf.loop(n)
    return proved(lhs, rhs, script, [Equal(A @ B, hopf.identity(m))]).lemma("column operations")


def _with_hidden(hopf: Hopf, size: Size) -> Diagram:
    return hopf.wire(v) @ hopf.any(size) >> hopf.gather(v, size)


def sheared(hopf: Hopf, A: Matrix) -> Matrix:
    """The matrix that takes ``(x, y)`` to ``(x, Ax + y)``."""
    height, width = A.shape
    upper = formulas.hstack(hopf.identity(width), hopf.zeros(width, height))
    return formulas.vstack(upper, formulas.hstack(A, hopf.identity(height)))


@once
def shear(hopf: Hopf) -> Rule:
    """Adding a function of the other values to the hidden ones changes nothing."""
    A, plain = hopf.symbol("A", h, v), _with_hidden(hopf, h)

    def script(goal: Goal) -> None:
        added = hopf.box(A) @ hopf.any(h) >> hopf.add(h)
        restate(hopf, goal.left, hopf.copy(v) >> hopf.wire(v) @ added >> hopf.gather(v, h))
        hopf.use(goal.left, hopf.law("add any"), n=h)
        hopf.use(goal.left, "G", A=A)
        hopf.use(goal.left, hopf.law("right counit"), n=v)

    return proved(plain >> hopf.box(sheared(hopf, A)), plain, script).lemma("shear")


@once
def substitution(hopf: Hopf) -> Rule:
    """A matrix ``A`` that acts on the hidden values alone can be applied before gathering."""
    A = hopf.symbol("A", m, n)

    def script(goal: Goal) -> None:
        divider, *_ = hopf.use(goal.left, direct_sum(hopf), A=hopf.identity(v), B=A)
        hopf.use(goal.left, multiple(hopf, None), n=v)
        cutting.push(goal.left, [divider])

    lhs = hopf.gather(v, n) >> hopf.box(hopf.direct_sum(hopf.identity(v), A))
    return proved(lhs, hopf.wire(v) @ hopf.box(A) >> hopf.gather(v, m), script).lemma("substitute")


@once
def parting(hopf: Hopf) -> Rule:
    """Equations ``B`` on hidden values of their own are a system apart."""
    A, B = hopf.symbol("A", m, v + h), hopf.symbol("B", n, k)

    def script(goal: Goal) -> None:
        cutting.push(goal.left, hopf.use(goal.left, direct_sum(hopf), A=A, B=B))

    whole = _with_hidden(hopf, h + k) >> hopf.box(hopf.direct_sum(A, B)) >> hopf.iszero(m + n)
    parts = (_with_hidden(hopf, h) >> hopf.box(A) >> hopf.iszero(m)) @ closed(hopf, B)
    return proved(whole, parts, script).lemma("independent equations")


def closed(hopf: Hopf, A: Matrix) -> Diagram:
    """The system with no boundary, in which all values are hidden."""
    return hopf.any(A.shape[1]) >> hopf.box(A) >> hopf.iszero(A.shape[0])


def drop_identity(hopf: Hopf, side: Derivation, node: int) -> None:
    """Remove the `closed` system of an identity matrix."""
    ends, size = _around(side, node), side.graph.register((node, 0)).size
    hopf.use(side, multiple(hopf, None), [node], n=size)
    hopf.use(side, hopf.law("discard zero").dagger(), ends, n=size)


def drop_left(hopf: Hopf, side: Derivation, node: int, rest: Matrix, factor: Factor) -> int:
    """Cancel a factor on the left of a matrix that is tested for zero. Returns the node left."""
    if factor.matrix == hopf.identity(rest.shape[0]):
        return hopf.relabel(side, node, rest)
    node, last = hopf.factored(side, node, rest, factor.matrix)
    hopf.use(side, rows(hopf), [last, *_around(side, last)], A=factor.matrix, B=factor.inverse)
    return node


def drop_right(hopf: Hopf, side: Derivation, node: int, rest: Matrix, factor: Factor) -> int:
    """Cancel a factor on the right of a matrix that is given any value. Returns the node left."""
    first, node = hopf.factored(side, node, factor.matrix, rest)
    hopf.use(side, onto(hopf), [first, *_around(side, first)], A=factor.matrix, B=factor.inverse)
    return node


def drop_change(hopf: Hopf, side: Derivation, node: int, rest: Matrix, change: Factor) -> int:
    """`drop_right` after a gatherer, for a change of the hidden values alone."""
    graph, height = side.graph, change.matrix.shape[0]
    gatherer = graph.links[node, 0][0]
    known, old = (part.size for part in graph.boxes[gatherer].parts)
    anything, new = graph.links[gatherer, 1][0], tidy(height - known)
    shift, A = (change.matrix.block(known, new, *x) for x in ((0, known), (known, old)))
    mixing, shearing = hopf.direct_sum(hopf.identity(known), A), sheared(hopf, shift)
    if A != hopf.identity(old):
        first, node = hopf.factored(side, node, mixing, rest @ shearing)
        first, gatherer = hopf.use(side, substitution(hopf), [gatherer, first], A=A, v=known)
        B = change.inverse.block(known, old, known, new)
        (anything,) = hopf.use(side, onto(hopf), [anything, first], A=A, B=B)
    if shift:
        first, node = hopf.factored(side, node, shearing, rest)
        hopf.use(side, shear(hopf), [anything, gatherer, first], A=shift)
    return hopf.relabel(side, node, rest)


def padded(hopf: Hopf, side: Derivation, node: int, height: Size, width: Size) -> int:
    """Give the matrix of a system more rows and columns, of zeros. Returns its node."""
    graph, old = side.graph, side.graph.boxes[node].data
    gatherer, test = _around(side, node)
    if old.shape[0] != height:
        A = hopf.identity(height).block(0, height, 0, old.shape[0])
        last, _ = hopf.use(side, rows(hopf), [test], True, A=A, B=A.T)
        (node,) = hopf.use(side, "m", [node, last], A=old, B=A)
    if old.shape[1] != width:
        known, hidden = (part.size for part in graph.boxes[gatherer].parts)
        A = hopf.identity(width).block(known, hidden, known, tidy(width - known))
        _, first = hopf.use(side, onto(hopf), [graph.links[gatherer, 1][0]], True, A=A, B=A.T)
        _, first = hopf.use(side, substitution(hopf), [first, gatherer], True, A=A, v=known)
        A, B = (graph.boxes[x].data for x in (first, node))
        (node,) = hopf.use(side, "m", [first, node], A=A, B=B)
    return node


def _around(side: Derivation, node: int) -> list[int]:
    return [side.graph.links[port][0] for port in side.graph.ports(node)]
