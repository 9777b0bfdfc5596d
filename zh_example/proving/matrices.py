"""Matrices in a path sum. Each is an unknown function, which keeps products or else sums."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy

from scalable_props import (
    Derivation,
    Diagram,
    Goal,
    InvalidProof,
    Proof,
    Rule,
    align,
    remembered,
    rewrite,
    size_symbols,
    through_matrix,
)
from zh_example.calculus import MATRICES, ZH
from zh_example.generators import And, HBox, Matrix, Not, Scalar, X
from zh_example.moves import (
    Port,
    Size,
    across,
    bundle,
    kind,
    others,
    proved,
    remove,
    unfuse,
    use_first,
)
from zh_example.proving import labels
from zh_example.proving.reduction import Move, as_sum, expose, reduce
from zh_example.proving.sums import MATRIX_KINDS, RESULT, SumOverBits
from zh_example.translations import PARITIES, Parity

m, n = size_symbols("m n")
FAMILIES = {family.name: family for family in (MATRICES, PARITIES)}


def _rule(box: Diagram, name: str) -> str:
    return FAMILIES[box.kind].rule_name(name)


def terms_of(box: Diagram) -> list:
    """The terms of a symbolic matrix, and none of an explicit one."""
    return sorted(box.data.terms, key=str) if box.free_symbols else []


def _is(box: Diagram, matrix: sympy.MatrixExpr) -> bool:
    return bool(box.data == FAMILIES[box.kind](matrix).data)


def through(side: Derivation, port: Port, sizes: tuple[Size, ...]) -> list[int]:
    """Cut the first block off a matrix at a port.

    A matrix of ones is not written as its two blocks are, so an identity beside it is cut instead.
    """
    with suppress(InvalidProof):  # The kernel refuses before it changes anything.
        return through_matrix(side, port, sizes)
    graph, box, size = side.graph, side.graph.boxes[port[0]], side.graph.register(port).size
    leg = int(port[1] != box.is_dagger)
    wire = port if leg else graph.links[port]
    (unit,) = side.use(_identity(box.kind), cuts=[wire], backward=True, n=size)
    made = through_matrix(side, (unit, leg), sizes)
    slices = [node for node in made if graph.boxes[node].kind == box.kind]
    junction = made.pop(-1 if leg else 0)
    around = [port[0], *(node for node in made if node not in slices)]
    rewrite(side, _rule(box, "K" if leg else "J"), around, A=box.data)
    for node in slices:
        A, B = (box.data, graph.boxes[node].data)[:: 1 if leg else -1]
        rewrite(side, _rule(box, "m"), [graph.links[node, 1 - leg][0], node], A=A, B=B)
    return [junction]


# Moves that leave fewer matrices.


def _matrices(found: SumOverBits) -> Iterator[tuple[int, Port, Diagram]]:
    return found.arguments(*MATRIX_KINDS)


def drop(found: SumOverBits) -> bool:
    """Remove a matrix whose result is not used, or that is zero, an identity or one entry."""
    side, graph = found.side, found.graph
    for _, (node, leg), box in _matrices(found):
        (height, width), result = box.data.shape, graph.links[node, 1 - leg][0]
        if len(graph.ports(result)) == 1:
            rewrite(side, _rule(box, "G"), [node, result], A=box.data)
        elif height == width == 1 and not box.free_symbols:
            side.use("expand", [node], box=box)
        elif _is(box, sympy.ZeroMatrix(height, width)):
            sizes = {"m": height} if width == 1 else {"m": height, "n": width}
            rewrite(side, _zero(box.kind, 1 if width == 1 else n), [node], **sizes)
        elif height == width and _is(box, sympy.Identity(height)):
            rewrite(side, _identity(box.kind), [node], n=height)
        else:
            continue
        return True
    return False


def merge(found: SumOverBits) -> bool:
    """One matrix twice on one argument has one result."""
    side, seen = found.side, dict[object, Port]()
    for bit, port, box in _matrices(found):
        if (other := seen.setdefault((bit, box.kind, box.data), port)) != port:
            _, copy = bundle(side, bit, [found.graph.links[x][1] for x in (port, other)])
            rewrite(side, _rule(box, "K"), [copy, port[0], other[0]], True, A=box.data)
            return True
    return False


# Moves that leave simpler ones.


def _feeds_itself(found: SumOverBits, node: int) -> bool:
    """Whether the argument of a matrix depends on its result. It could be unrolled for ever."""
    graph, seen, stack = found.graph, set[int](), [node]
    while stack:
        if (each := stack.pop()) in found.names:
            definition = found.definition(each)
            sources = {x for x, leg in found.names[each] if found.role((x, leg))[0] == RESULT}
            sources.update(*(definition.value if definition else ()))
        elif kind(graph, each) in MATRIX_KINDS:
            sources = {graph.links[each, int(graph.boxes[each].is_dagger)][0]}
        else:
            continue
        stack += sources - seen
        seen |= sources
    return node in seen


def compose(found: SumOverBits) -> bool:
    """A matrix on the result of another of its kind is their product."""
    side, graph = found.side, found.graph
    for bit, port, box in _matrices(found):
        for node, leg in found.names[bit]:
            inner = graph.boxes.get(node)
            if inner and inner.kind == box.kind and found.role((node, leg))[0] == RESULT:
                if _feeds_itself(found, node):
                    continue
                rest = others(graph, bit, graph.links[port][1], graph.links[node, leg][1])
                if rest:
                    copy, _ = bundle(side, bit, rest)
                    rewrite(side, _rule(box, "K"), [node, copy], A=inner.data)
                else:
                    remove(side, bit)
                nodes = [graph.links[port][0], port[0]]
                rewrite(side, _rule(box, "m"), nodes, A=inner.data, B=box.data)
                return True
    return False


def separate(found: SumOverBits) -> bool:
    """A sum of symbolic matrices becomes one matrix for each term."""
    for _, (node, _), box in _matrices(found):
        if len(terms := terms_of(box)) > 1:
            A, B = (replace(box.data, terms=frozenset(x)) for x in (terms[:1], terms[1:]))
            rewrite(found.side, _rule(box, "p"), [node], True, A=A, B=B)
            return True
    return False


def linearise(found: SumOverBits) -> bool:
    """A Boolean matrix on a single bit is affine: it is known from its value at 0."""
    for bit, (node, _), box in found.arguments("Matrix"):
        height, width = box.data.shape
        if width != 1 or not box.free_symbols:
            continue
        if _is(box, sympy.OneMatrix(height, 1)):
            rewrite(found.side, _spread(), [node], m=height)
        elif (definition := found.definition(bit)) is None or definition.value:
            sizes = {} if height == 1 else {"m": height}
            rewrite(found.side, _column(1 if height == 1 else m), [node], r=box.data, **sizes)
        else:
            continue
        return True
    return False


def distribute(found: SumOverBits) -> bool:
    """A `Parity` goes to each monomial of its argument, and a `Matrix` to each factor."""
    side, graph = found.side, found.graph
    for bit, port, box in _matrices(found):
        if (definition := found.definition(bit)) is None or _feeds_itself(found, port[0]):
            continue
        value, height = definition.value, box.data.shape[0]
        if box.kind == "Parity" and len(value) > 1:
            rewrite(side, "Parity J", as_sum(side, port, definition), A=box.data)
        elif box.kind == "Parity" and not value:
            node, _ = expose(side, port, definition)
            rewrite(side, "Parity F", [node, graph.links[port][0], port[0]], A=box.data)
        elif box.kind == "Parity" and not any(value) and _is(box, sympy.OneMatrix(height, 1)):
            rewrite(side, _ones(), [port[0]], m=height)
        elif box.kind == "Matrix" and len(value) == 1:
            remove(side, expose(side, port, definition)[0])
            node, leg = across(graph, port)
            if len(factors := others(graph, node, leg)) > 2:
                unfuse(side, node, factors[1:])
            nodes = [across(graph, port)[0], graph.links[port][0], port[0]]
            rewrite(side, "J" if factors else "F", nodes, A=box.data)
        else:
            continue
        return True
    return False


def transpose(found: SumOverBits) -> bool:
    """The `Parity` of a transposed symbol is that of the symbol, backward between Hadamards."""
    for _, (node, _), box in found.arguments("Parity"):
        letters = [letter for term in terms_of(box) for letter in term.letters]
        if len(letters) == 1 and letters[0].name and letters[0].transposed:
            width, height = box.data.shape
            rule = _transposed(1 if height == width == 1 else m, 1 if width == 1 else n)
            sizes = {x: y for x, y in (("m", height), ("n", width)) if x in rule.variables}
            rewrite(found.side, rule, [node], A=box.data.T, **sizes)
            return True
    return False


MOVES = *labels.MOVES, drop, merge
"""The moves that make no diagram much larger."""


# Lemmas.


def _by_induction(name: str, lhs: Diagram, rhs: Diagram, size: sympy.Symbol, *more: Move) -> Rule:
    """A lemma about one matrix. Its first row or column must need only earlier lemmas."""
    cases, proofs = ZH.cases(lhs, rhs, size), []
    for case in cases:
        goal = Goal.of(case.lhs, case.rhs, case.assumptions)
        if cases.hypothesis and cases.hypothesis in case.assumptions:
            ((node, box),) = goal.left.graph.boxes.items()
            through(goal.left, (node, int(box.cod.size == size + 1)), (1, size))
            align(goal.sides, through)
            use_first(goal.left, cases.hypothesis)
        reduce(goal, (*MOVES, *more))
        proofs.append(Proof.reaching(goal))
    return cases.lemma(name, *proofs)


def _by_entry(name: str, lhs: Diagram, rhs: Diagram, entry: sympy.MatrixSymbol) -> Rule:
    cases = ZH.cases(lhs, rhs, entry)
    proofs = (proved(case.lhs, case.rhs, lambda goal: reduce(goal, MOVES)) for case in cases)
    return cases.lemma(name, *proofs)


@remembered
def _zero(name: str, width: Size) -> Rule:
    family = FAMILIES[name]
    lhs, rhs = family(sympy.ZeroMatrix(m, width)), family.copy(0, width) >> family.add(0, m)
    return _by_induction("zero matrix", lhs, rhs, m if width == 1 else n)


@remembered
def _identity(name: str) -> Rule:
    lhs = FAMILIES[name](sympy.Identity(n))
    return _by_induction("identity matrix", lhs, ZH.id(lhs.dom), n)


@remembered
def _ones() -> Rule:
    """A column of ones copies its bit, and so commutes with negation."""
    ones = Parity(sympy.OneMatrix(m, 1))
    return _by_induction("column of ones", ones, Not() >> ones >> Not(m), m)


@remembered
def _spread() -> Rule:
    """A column of ones is the same function in both semirings."""
    ones = sympy.OneMatrix(m, 1)
    return _by_induction("spread", Matrix(ones), Parity(ones), m)


@remembered
def _column(height: Size) -> Rule:
    """Output ``i`` is the input where the column has a 1, and is 1 elsewhere."""
    r = sympy.MatrixSymbol("r", height, 1)
    lhs, ones = Matrix(r), Parity(sympy.OneMatrix(height, 1))
    rhs = (X(0, 1) >> lhs >> Not(height)) @ (ones >> Not(height)) >> And(2, height) >> Not(height)
    if height == 1:
        return _by_entry("column", lhs, rhs, r)
    return _by_induction("column", lhs, rhs, m, linearise)


@remembered
def _transposed(height: Size, width: Size) -> Rule:
    A, half = sympy.MatrixSymbol("A", height, width), Scalar(sympy.S.Half, width)
    lhs = Parity(A.T)
    rhs = half @ HBox(1, 1, size=height) >> Parity(A).dagger() >> HBox(1, 1, size=width)
    if height == width == 1:
        return _by_entry("transpose", lhs, rhs, A)
    return _by_induction("transpose", lhs, rhs, m if width == 1 else n, transpose)
