"""H-boxes with other labels than -1. Each is brought to one leg, and its label to one spelling."""

from __future__ import annotations

import sympy

from scalable_props import Derivation, Diagram, Goal, Proof, Rule, remembered, rewrite
from zh_example.calculus import ZH, a
from zh_example.derivations import n
from zh_example.generators import And, HBox, Id, Scalar, X, Z
from zh_example.moves import Chain, bundle, fuse, insert, proved, remove, tap, unfuse, use_first
from zh_example.proving.reduction import (
    as_sum,
    divide,
    expose,
    identify,
    reduce,
    share,
    sum_out,
    times,
)
from zh_example.proving.sums import SumOverBits

_MOST_BITS = 4
"""Labels are cut into cases only if there are this few free bits."""


def _label(side: Derivation, node: int) -> sympy.Expr:
    return side.graph.boxes[node].data[0][0]


def _multiply(side: Derivation, first: int, second: int) -> int:
    """Merge two H-boxes with one leg each, on one spider. Returns the product."""
    (bit, i), (_, j) = (side.graph.links[node, 0] for node in (first, second))
    a, b, size = _label(side, first), _label(side, second), side.graph.boxes[bit].size
    return rewrite(side, "M", [first, second, bundle(side, bit, [i, j])[1]], size=size, a=a, b=b)[0]


def _factorise(side: Derivation, node: int, a: sympy.Expr, b: sympy.Expr) -> list[int]:
    """Split an H-box with one leg into two. Returns those and their spider."""
    return side.use("M", [node], backward=True, size=side.graph.boxes[node].size, a=a, b=b)


def _root(label: sympy.Expr) -> sympy.Expr:
    """The root of unity among the factors of a label, with its angle taken modulo pi."""
    turns = sympy.S.Zero
    for factor in sympy.Mul.make_args(label):
        if factor == sympy.I:
            turns += sympy.S.Half
        elif isinstance(factor, sympy.exp):
            angle = factor.exp / (sympy.I * sympy.pi)
            turns += angle if angle.is_Rational else 0
    return sympy.exp(sympy.I * sympy.pi * (turns % 1))


def _respell(side: Derivation, node: int) -> bool:
    """Gather the roots of unity in a label, which sympy leaves apart, or take out its sign."""
    label, size = _label(side, node), side.graph.boxes[node].size
    root, opposite = _root(label), -label
    if label / root * root != label:  # Divide by the root here. `gather` multiplies by it again.
        (one,) = side.use("U", [tap(side, (node, 0))], backward=True, size=size)
        inverse, _, copy = _factorise(side, one, 1 / root, root)
        fuse(side, (copy, 2))
        _multiply(side, node, inverse)
    elif label.could_extract_minus_sign() and -opposite == label:
        _factorise(side, node, opposite, sympy.S.NegativeOne)
    else:
        return False
    return True


def gather(found: SumOverBits) -> bool:
    """Give each label one leg, multiply those on one bit, and remove 0 and 1."""
    side, graph, seen = found.side, found.graph, dict[int, int]()
    for bit, (node, _), box in found.arguments("HBox"):
        if len(ports := graph.ports(node)) > 1:
            unfuse(side, node, range(len(ports)))
        elif _label(side, node) == 1:
            side.use("U", [node], size=box.size)
        elif _label(side, node) == 0:
            rewrite(side, _zero(), [node], n=box.size)
        elif seen.setdefault(bit, node) != node:
            _multiply(side, seen[bit], node)
        else:
            continue
        return True
    return any(_respell(side, node) for node in seen.values())


def evaluate(found: SumOverBits) -> bool:
    """A label on a constant bit is a number."""
    side, graph = found.side, found.graph
    for bit, port, box in found.arguments("HBox"):
        if (definition := found.definition(bit)) is None or any(definition.value):
            continue
        if definition.value:
            remove(side, expose(side, port, definition)[0])
            Chain.through(graph, graph.links[port]).use(side, "HS1")
        else:  # The equation ``x = 0`` is the label 0, which absorbs the other.
            nodes = [found.signs[frozenset([bit, definition.guard])], definition.guard]
            _multiply(side, port[0], *rewrite(side, _zero(), nodes, True, n=box.size))
        return True
    return False


def expand(found: SumOverBits) -> bool:
    """A label on a sum of monomials goes to each of their products, if it is not zero."""
    side = found.side
    nonzero = {
        fact.lhs: sympy.Dummy(zero=False, complex=True)
        for fact in side.assumptions
        if isinstance(fact, sympy.Ne) and fact.rhs == 0
    }
    for bit, port, box in found.arguments("HBox"):
        label, definition = _label(side, port[0]), found.definition(bit)
        if definition and len(definition.value) > 1 and label.xreplace(nonzero).is_zero is False:
            rewrite(side, _fourier(), as_sum(side, port, definition), n=box.size, a=label)
            return True
    return False


def distinguish(found: SumOverBits) -> bool:
    """Cut a label into a case for each value of a free bit. This needs no division."""
    side, graph = found.side, found.graph
    free = [bit for bit in found.names if found.definition(bit) is None]
    if len(found.summed) > len(found.names) - len(free):
        return False  # Another equation could rule a case out, which would be cut off for ever.
    for bit, (node, _), box in found.arguments("HBox"):
        definition = found.definition(bit)
        value = definition.value if definition else frozenset([frozenset([bit])])
        cases = [x for x in free if graph.boxes[x].size == box.size]
        if len(cases) > _MOST_BITS or not all(monomial.issubset(cases) for monomial in value):
            continue
        for case in cases:
            if times(value, frozenset([case])) not in (value, frozenset()):
                nodes = [tap(side, (case, 0)), node]
                rewrite(side, "I", nodes, size=box.size, a=_label(side, node))
                return True
    return False


def sum_over(found: SumOverBits) -> bool:
    """Sum over a bit that has one label: alone, or by local complementation if that is ``i``."""
    side, graph = found.side, found.graph
    for bit in (x for x in found.summed if found.factors[x] == {frozenset()}):
        nodes = [bit, found.signs[frozenset([bit])]]
        rewrite(side, _total(), nodes, n=graph.boxes[bit].size, a=-1)
        return True
    for bit, port, box in found.arguments("HBox"):
        node, beside = port[0], frozenset[int]().union(*found.factors[bit])
        if len(found.names[bit]) > 1 or not beside <= found.names.keys():
            continue
        if not beside:
            if found.factors[bit]:
                node = _multiply(side, node, found.signs[frozenset([bit])])
            nodes = [node, graph.links[node, 0][0]]
            rewrite(side, _total(), nodes, n=box.size, a=_label(side, node))
        elif _label(side, node) == sympy.I:
            rewrite(side, _complementation(), [node, insert(side, port, "HS2")], n=box.size)
        else:
            continue
        return True
    return False


MOVES = gather, identify, sum_out, share, divide, evaluate
"""What it takes to reduce a diagram with no matrices, short of expanding labels."""


@remembered
def _zero() -> Rule:
    """The label 0 asks that its bit be 0: it is the average of 1 and -1."""

    def script(goal: Goal) -> None:
        rewrite(goal.left, "A", backward=True, size=n, a=1, b=-1)
        reduce(goal, MOVES)

    lhs, rhs = HBox(1, 0, 0, n), HBox(1, 1, size=n) >> Z(1, 0, n)
    return proved(lhs, Scalar(sympy.S.Half, n) @ rhs, script).lemma("label 0")


@remembered
def _fourier() -> Rule:
    """``a^(x + y) = a^x a^y a^(-2xy)``. By ``I``, cut each label on a sum or a bit into cases."""
    label = HBox(1, 0, a, n)
    each = Z(1, 2, n) >> label @ Id(n)

    def script(goal: Goal) -> None:
        for side in goal.sides:
            graph = side.graph
            nodes = [x for x, box in graph.boxes.items() if box == label]
            inputs = [port for port in graph.links if port[0] not in graph.boxes]
            for node, port in zip(nodes, sorted(inputs, reverse=True), strict=False):
                rewrite(side, "I", [tap(side, port), node], size=n, a=a)
        reduce(goal, MOVES)

    rhs = each @ each >> HBox(2, 0, a**-2, n)
    return proved(X(2, 1, n) >> label, rhs, script).lemma("Fourier")


def _by(lhs: Diagram, rhs: Diagram, *rules: Rule | str) -> Proof:
    """Use these rules on the left, and then reduce both sides."""

    def script(goal: Goal) -> None:
        for rule in rules:
            use_first(goal.left, rule)
        reduce(goal, MOVES)

    return proved(lhs, rhs, script)


@remembered
def _total() -> Rule:
    """The sum of ``a^x`` is twice the average of 1 and ``a``: the rule ``A``, at the bit 1."""
    average = ZH.rules["A"].instance(size=n, a=1, b=a)[0] >> And(0, n).dagger()
    lhs, rhs = Z(0, 1, n) >> HBox(1, 0, a, n), Scalar(2, n) @ Scalar((1 + a) / 2, n)
    return (_by(lhs, average) >> _by(average, rhs, "A")).lemma("total")


@remembered
def _complementation() -> Rule:
    """The sum of ``i^x (-1)^(xy)`` is that of ``i^(x + y) (-i)^y``, whose ``x`` can be changed."""
    quarter, back = HBox(1, 0, sympy.I, n), HBox(1, 0, -sympy.I, n)
    shifted = Z(0, 1, n) @ Z(1, 2, n) >> (X(2, 1, n) >> quarter) @ back
    lhs, rhs = HBox(1, 1, size=n) >> quarter, (Z(0, 1, n) >> quarter) @ back
    return (_by(shifted, lhs, _fourier()).reverse() >> _by(shifted, rhs)).lemma("complementation")
