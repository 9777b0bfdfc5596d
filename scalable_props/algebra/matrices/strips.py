"""Sums of labelled boxes, in a canonical form. A box is a product of intervals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import pairwise
from typing import TypeAlias

from scalable_props.algebra.matrices.elements import Arithmetic, Element
from scalable_props.algebra.sizes import Size, ordered, tidy
from scalable_props.errors import Undetermined

Box: TypeAlias = tuple[tuple[Size, Size], ...]
_Counted: TypeAlias = list[tuple[Box, Hashable, int]]
"""Boxes, each with a label and a multiplicity, which may be negative."""


def summed(boxes: list[tuple[Box, Element]], ring: Arithmetic) -> list[tuple[Box, Element]]:
    """The sum of boxes with coefficients, as maximal strips along the first axis.

    A semiring cannot subtract, so each coefficient is counted first, and added up afterwards.
    """
    if len(boxes) < 2:
        return boxes
    counted = [(box, x, 1) for box, x in boxes]
    cells = _strips(counted, ring.is_packed)
    if ring.is_packed:
        return [(box, 1) for box, _, _ in cells]
    totals = _totals(cells if _is_positive(cells) else counted, ring)
    merged = _strips([(box, x, 1) for box, x in totals], False)
    return _totals(merged, ring) if _is_positive(merged) else totals


def _is_positive(boxes: _Counted) -> bool:
    """Whether all counts are positive, as they are unless symbols hide the order of two ends."""
    return all(count > 0 for _, _, count in boxes)


def _totals(boxes: _Counted, ring: Arithmetic) -> list[tuple[Box, Element]]:
    totals: dict[Box, Element] = {}
    for box, x, count in boxes:
        value = x if count == 1 else ring.times(ring.count(count), x)
        totals[box] = ring.plus(totals[box], value) if box in totals else value
    return [(box, x) for box, x in totals.items() if x != 0]


def _strips(boxes: _Counted, mod2: bool) -> _Counted:
    if len(boxes) < 2:
        return boxes
    if not boxes[0][0]:
        return _cancelled(boxes, mod2)
    changes: dict[Size, _Counted] = defaultdict(list)
    for box, label, count in boxes:
        (start, stop), rest = box[0], box[1:]
        changes[tidy(start)].append((rest, label, count))
        changes[tidy(stop)].append((rest, label, -count))
    try:
        ends = ordered(end for end, rests in changes.items() if _strips(rests, mod2))
    except Undetermined:
        return _cancelled(boxes, mod2)
    result: _Counted = []
    section: _Counted = []
    for start, stop in pairwise(ends):
        section = _strips(section + changes[start], mod2)
        result += [(((start, stop), *rest), label, count) for rest, label, count in section]
    return result


def _cancelled(boxes: Iterable[tuple[Box, Hashable, int]], mod2: bool) -> _Counted:
    counts: dict[tuple[Box, Hashable], int] = {}
    for box, label, count in boxes:
        counts[box, label] = counts.get((box, label), 0) + count
    return [(box, label, n) for (box, label), n in counts.items() if (n % 2 if mod2 else n)]
