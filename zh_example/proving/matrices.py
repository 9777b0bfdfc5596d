"""Matrices in a path sum. Each is an unknown function, which keeps products or else sums."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import TypeVar

import sympy

from scalable_props import (
    Derivation,
    Diagram,
    Goal,
    InvalidProof,
    Macro,
    Proof,
    Rule,
    align,
    as_size,
    relabel,
    rewrite,
    size_symbols,
    through_matrix,
    tick,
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
from zh_example.proving.sums import MATRIX_KINDS, RESULT, PathSum
from zh_example.translations import PARITIES, Parity

m, n = size_symbols("m n")
_MOST_ENTRIES = 1024
_FAMILIES = {family.name: family for family in (MATRICES, PARITIES)}


def _rule(box: Diagram, name: str) -> str:
    return _FAMILIES[box.kind].rule_name(name)


def _terms(box: Diagram) -> list:
    """The terms of a symbolic matrix, and none of an explicit one."""
    return sorted(box.data.terms, key=str) if box.free_symbols else []


def _is(box: Diagram, matrix: sympy.MatrixExpr) -> bool:
    return bool(box.data == _FAMILIES[box.kind](matrix).data)


# Cutting.


def cut_blocks(goal: Goal) -> None:
    """Cut both sides alike, until each H-box has one label and each matrix is one block."""
    while True:
        tick()
        align(goal.sides, _through)
        seams: dict[object, set[Size]] = defaultdict(set)
        for box in (box for side in goal.sides for box in side.graph.boxes.values()):
            for _, axis, (_, start, length) in _edges(box):
                seams[axis] |= {start, start + length}
        if not any(_cut(side, x, seams) for side in goal.sides for x in list(side.graph.boxes)):
            return


def _edges(box: Diagram) -> Iterator[tuple[int, object, tuple[Size, Size, Size]]]:
    """For each term and port of a matrix: the side of a symbol that is there, and its place.

    That is where it starts in the register, where it starts in the symbol, and its length.
    """
    for term in _terms(box) if box.kind in MATRIX_KINDS else ():
        for leg, seen in (int(not box.is_dagger), term), (int(box.is_dagger), term.T):
            is_named = seen.letters and seen.letters[0].name
            yield leg, seen.letters[0] if is_named else None, seen.shifts[0]


def _cut(side: Derivation, node: int, seams: Mapping[object, set[Size]]) -> bool:
    """Cut a box where a label or a block ends, or where its symbol is cut in another box."""
    box = side.graph.boxes[node]
    if box.kind == "HBox" and len(box.data) > 1:
        side.use("distribute HBox", [node], box=box, sizes=tuple(count for _, count in box.data))
        return True
    for leg, axis, (offset, start, length) in _edges(box):
        total = side.graph.register((node, leg)).size
        elsewhere = sorted((seam - start for seam in seams[axis] if axis), key=str)
        for first in offset, length, *elsewhere:
            if all(sympy.sympify(x).is_positive for x in (first, total - first)):
                return bool(_through(side, (node, leg), (as_size(first), as_size(total - first))))
    return False


def _through(side: Derivation, port: Port, sizes: tuple[Size, ...]) -> list[int]:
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


Label = TypeVar("Label")


def apply_hypotheses(goal: Goal) -> None:
    """Replace each matrix by the shortest of those in sight that the assumptions make it equal."""
    boxes = (box for side in goal.sides for box in side.graph.boxes.values())
    held = {
        box.data: _FAMILIES[box.kind]
        for box in boxes
        if box.kind in MATRIX_KINDS and box.free_symbols
    }
    shortest = sorted(held, key=lambda x: (len(repr(x)), repr(x)))

    def choices(matrix: Label) -> Iterator[Label]:
        if family := held.get(matrix):
            height, width = shape = family(matrix).data.shape
            constants = [sympy.ZeroMatrix(*shape), *[sympy.Identity(height)] * (height == width)]
            yield from (family(x).data for x in constants)
            yield from (x for x in shortest if held[x] is family and x.shape == shape)

    for side in goal.sides:
        if side.assumptions:
            relabel(side, choices)
    cut_blocks(goal)


def _is_explicit(box: Diagram) -> bool:
    is_known = isinstance(box, Macro) and box.can_expand and not box.free_symbols
    return is_known and box.dom.size * box.cod.size <= _MOST_ENTRIES


def write_out(goal: Goal) -> None:
    """Expand each small explicit matrix, and any other such register-level generator."""
    for side in goal.sides:
        boxes = side.graph.boxes
        while nodes := [node for node, box in boxes.items() if _is_explicit(box)]:
            for node in nodes:
                side.use("expand", [node], box=boxes[node])
    cut_blocks(goal)


# Moves that leave fewer matrices.


def _matrices(found: PathSum) -> Iterator[tuple[int, Port, Diagram]]:
    return found.arguments(*MATRIX_KINDS)


def drop(found: PathSum) -> bool:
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


def merge(found: PathSum) -> bool:
    """One matrix twice on one argument has one result."""
    side, seen = found.side, dict[object, Port]()
    for bit, port, box in _matrices(found):
        if (other := seen.setdefault((bit, box.kind, box.data), port)) != port:
            _, copy = bundle(side, bit, [found.graph.links[x][1] for x in (port, other)])
            rewrite(side, _rule(box, "K"), [copy, port[0], other[0]], True, A=box.data)
            return True
    return False


# Moves that leave simpler ones.


def _feeds_itself(found: PathSum, node: int) -> bool:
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


def compose(found: PathSum) -> bool:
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


def separate(found: PathSum) -> bool:
    """A sum of symbolic matrices becomes one matrix for each term."""
    for _, (node, _), box in _matrices(found):
        if len(terms := _terms(box)) > 1:
            A, B = (replace(box.data, terms=frozenset(x)) for x in (terms[:1], terms[1:]))
            rewrite(found.side, _rule(box, "p"), [node], True, A=A, B=B)
            return True
    return False


def linearise(found: PathSum) -> bool:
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


def distribute(found: PathSum) -> bool:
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


def transpose(found: PathSum) -> bool:
    """The `Parity` of a transposed symbol is that of the symbol, backward between Hadamards."""
    for _, (node, _), box in found.arguments("Parity"):
        letters = [letter for term in _terms(box) for letter in term.letters]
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
            _through(goal.left, (node, int(box.cod.size == size + 1)), (1, size))
            align(goal.sides, _through)
            use_first(goal.left, cases.hypothesis)
        reduce(goal, (*MOVES, *more))
        proofs.append(Proof.reaching(goal))
    return cases.lemma(name, *proofs)


def _by_entry(name: str, lhs: Diagram, rhs: Diagram, entry: sympy.MatrixSymbol) -> Rule:
    cases = ZH.cases(lhs, rhs, entry)
    proofs = (proved(case.lhs, case.rhs, lambda goal: reduce(goal, MOVES)) for case in cases)
    return cases.lemma(name, *proofs)


@cache
def _zero(name: str, width: Size) -> Rule:
    family = _FAMILIES[name]
    lhs, rhs = family(sympy.ZeroMatrix(m, width)), family.copy(0, width) >> family.add(0, m)
    return _by_induction("zero matrix", lhs, rhs, m if width == 1 else n)


@cache
def _identity(name: str) -> Rule:
    lhs = _FAMILIES[name](sympy.Identity(n))
    return _by_induction("identity matrix", lhs, ZH.id(lhs.dom), n)


@cache
def _ones() -> Rule:
    """A column of ones copies its bit, and so commutes with negation."""
    ones = Parity(sympy.OneMatrix(m, 1))
    return _by_induction("column of ones", ones, Not() >> ones >> Not(m), m)


@cache
def _spread() -> Rule:
    """A column of ones is the same function in both semirings."""
    ones = sympy.OneMatrix(m, 1)
    return _by_induction("spread", Matrix(ones), Parity(ones), m)


@cache
def _column(height: Size) -> Rule:
    """Output ``i`` is the input where the column has a 1, and is 1 elsewhere."""
    r = sympy.MatrixSymbol("r", height, 1)
    lhs, ones = Matrix(r), Parity(sympy.OneMatrix(height, 1))
    rhs = (X(0, 1) >> lhs >> Not(height)) @ (ones >> Not(height)) >> And(2, height) >> Not(height)
    if height == 1:
        return _by_entry("column", lhs, rhs, r)
    return _by_induction("column", lhs, rhs, m, linearise)


@cache
def _transposed(height: Size, width: Size) -> Rule:
    A, half = sympy.MatrixSymbol("A", height, width), Scalar(sympy.S.Half, width)
    lhs = Parity(A.T)
    rhs = half @ HBox(1, 1, size=height) >> Parity(A).dagger() >> HBox(1, 1, size=width)
    if height == width == 1:
        return _by_entry("transpose", lhs, rhs, A)
    return _by_induction("transpose", lhs, rhs, m if width == 1 else n, transpose)
