"""The lemmas of ZH, derived from its axioms. Nothing here is trusted, and nothing runs at import.

Read a diagram as a sum over bits, one for each Z spider, of a sign: each H-box contributes -1 to
the power of the product of its legs. `push` substitutes for one bit, and `_tidy` fuses the rest.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

import sympy

from scalable_props import (
    Big,
    Derivation,
    Diagram,
    Goal,
    Graph,
    NoProof,
    Proof,
    Rule,
    Spot,
    first_of,
    remembered,
    repeat,
    size_symbols,
)
from zh_example.calculus import ZH
from zh_example.generators import And, HBox, Id, Not, Scalar, X, Z
from zh_example.moves import Chain, proved, push, use_first

n = size_symbols("n")
_SHRINKING = "ZS1", "id", "HS2", "HS1", "two"


def _chains(graph: Graph) -> Iterator[Chain]:
    for node, box in graph.boxes.items():
        for way in ((0, 1), (1, 0)) if box.kind == "HBox" and box.n_in + box.n_out == 2 else ():
            x, y = (graph.links[node, port][0] for port in way)
            if x != y and x in graph.boxes and y in graph.boxes and graph.boxes[y].kind == "Z":
                yield Chain.through(graph, (node, way[0]))


_tidy = repeat(first_of(*(partial(use_first, rule=name) for name in _SHRINKING)))


def _multiply_out(side: Derivation) -> None:
    """Substitute for each inner bit that is a product of others, and then for each sum."""
    graph = side.graph

    def is_inner(spot: Spot) -> bool:
        return all(graph.links[port][0] in graph.boxes for port in graph.ports(spot.node))

    while True:
        _tidy(side)
        inner = [x for x in _chains(graph) if is_inner(x.second)]
        products = [x for x in inner if graph.boxes[x.first.node].kind == "HBox"]
        sums = [x for x in inner if is_inner(x.first) and all(len(y.ports) > 1 for y in x)]
        if not (products or sums):
            return
        push(side, (products or sums)[0])


def _by(lhs: Diagram, rhs: Diagram, *rules: Rule | str) -> Proof:
    """Use these rules on the left, and then multiply out both sides."""

    def procedure(goal: Goal) -> None:
        for rule in rules:
            use_first(goal.left, rule)
        for side in goal.sides:
            _multiply_out(side)

    return proved(lhs, rhs, procedure)


def _by_one_push(lhs: Diagram, rhs: Diagram) -> Proof:
    """Fuse both sides. If they still differ, the left is a side of a bialgebra rule."""

    def procedure(goal: Goal) -> None:
        for side in goal.sides:
            _tidy(side)
        if not goal.is_met and (chain := next(_chains(goal.left.graph), None)):
            push(goal.left, chain)
            _tidy(goal.left)

    return proved(lhs, rhs, procedure)


def _product(*factors: tuple[Diagram, str], given: str = "x") -> Diagram:
    """The product of effects on named registers. Those that are not ``given`` are summed over."""
    build = ZH.builder(*[ZH.wire(n)] * len(given))
    uses = Counter("".join(bits for _, bits in factors))
    inputs = {bit: [wire] for bit, wire in zip(given, build.inputs, strict=True)}
    legs = {
        bit: list(build.add(Z(int(bit in given), count, n), *inputs.get(bit, ())))
        for bit, count in uses.items()
    }
    for effect, bits in factors:
        build.add(effect, *(legs[bit].pop() for bit in bits))
    return build.finish()


def _sign(k: int) -> Diagram:
    return HBox(k, 0, size=n)


def _twice(bits: str) -> tuple[Diagram, str]:
    """The square of an H-box. It multiplies out to two H-boxes, or by ``M`` and ``U`` to none."""
    return And(len(bits), n) >> Z(1, 2, n) >> _sign(1) @ _sign(1), bits


@remembered
def cancellation(k: int) -> Rule:
    """``m + m = 0``: two H-boxes on the same ``k`` spiders cancel."""
    bits = "".join(map(chr, range(k)))
    square, double = _twice(bits)[0], _product(*[(_sign(k), bits)] * 2, given=bits)
    nothing = Id().tensor(*[Z(1, 0, n)] * k)
    return (_by(double, square) >> _by(square, nothing, "M", "U")).lemma("cancel")


def _contradiction() -> Rule:
    """``x (x + 1) = 0``: by ``O``, asking this twice is asking that its double be zero."""
    joined, apart = (
        Z(1, 3, n) >> side @ Not(n) @ Id(n) >> Id(n) @ Z(2, 0, n) @ Id(n) >> Z(2, 0, n)
        for side in ZH.rules["O"].instance(size=n)
    )
    squares = Scalar(2, n) @ _product(_twice("xxp"), _twice("xp"))
    vanishing = _by(squares, Scalar(4, n) @ Z(1, 0, n), "M", "U", "M", "U")
    return (_by(joined, apart, "O").reverse() >> _by(joined, squares) >> vanishing).lemma("x ∧ ¬x")


@remembered
def idempotence() -> Rule:
    """``x x = x``. Multiply by the sum of ``x (x + 1) (p + q)``, and change ``p`` to ``p + y``."""
    contradiction, shift = _contradiction(), Z(0, 1, n) @ Id(n) >> X(2, 1, n)
    uniform = _by_one_push(shift, Z(1, 0, n) >> Z(0, 1, n)).lemma("uniform")
    quarter, one = (Scalar(sympy.Rational(1, 4), n), ""), (contradiction.lhs, "x")
    square, test = (_sign(3), "xxy"), Not(n) @ Id(n, n) >> _sign(3)
    product = partial(_product, quarter, given="xy")
    before = product(square, one)
    shifted = product(square, (Id(n, n) @ shift >> test, "xxy"), (test, "xxq"))
    after = product((_sign(2), "xy"), _twice("xxy"), one)
    return (
        _by(before, Z(1, 2, n) @ Id(n) >> _sign(3), contradiction).reverse()
        >> _by(shifted, before, uniform).reverse()
        >> _by(shifted, after)
        >> _by(after, _sign(2), contradiction, "M", "U")
    ).lemma("idempotence")


def _law(one_plus_one: Callable[[], Rule], lhs: Diagram, rhs: Diagram) -> Proof:
    """The two bialgebras differ only in what a bit added to itself is."""
    try:
        return _by_one_push(lhs, rhs)
    except NoProof:
        return _by(lhs, rhs, one_plus_one())


def loop(goal: Goal, box: Big) -> None:
    """Double a leg by ``ZS2``, and fuse. With no leg to double, both sides are the number 2."""
    left, right = goal.sides
    if right.graph.links:
        right.use("ZS2", cuts=[min(right.graph.links)], backward=True, size=box.size)
        while use_first(right, "ZS1"):
            pass
    else:
        for side, name in (left, "id"), (left, "circle"), (right, "two"):
            use_first(side, name)


boolean_law = partial(_law, idempotence)
parity_law = partial(_law, partial(cancellation, 2))
