"""Getting the matrices of a goal ready for reduction: cut, relabelled or written out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import TypeVar

import sympy

from scalable_props import (
    Derivation,
    Diagram,
    Goal,
    Macro,
    align,
    as_size,
    relabel,
    tick,
)
from zh_example.moves import (
    Size,
)
from zh_example.proving.matrices import FAMILIES, terms_of, through
from zh_example.proving.sums import MATRIX_KINDS

_MOST_ENTRIES = 1024

Label = TypeVar("Label")


def cut_blocks(goal: Goal) -> None:
    """Cut both sides alike, until each H-box has one label and each matrix is one block."""
    while True:
        tick()
        align(goal.sides, through)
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
    for term in terms_of(box) if box.kind in MATRIX_KINDS else ():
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
                return bool(through(side, (node, leg), (as_size(first), as_size(total - first))))
    return False


def apply_hypotheses(goal: Goal) -> None:
    """Replace each matrix by the shortest of those in sight that the assumptions make it equal."""
    boxes = (box for side in goal.sides for box in side.graph.boxes.values())
    held = {
        box.data: FAMILIES[box.kind]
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
