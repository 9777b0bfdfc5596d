"""Crossing reduction: ordering each column by barycentre sweeps, then swaps of neighbours.

The sweeps are those of Sugiyama, Tagawa and Toda, *Methods for visual understanding of hierarchical
system structures* (1981). Two wires that both pass through two neighbouring columns never change
order between them, so each long wire can be drawn straight.
"""

from __future__ import annotations

import math
from bisect import bisect_right, insort
from collections.abc import Iterator
from itertools import accumulate
from random import Random

from scalable_props.drawing.placing.columns import Columns, Link, Slot

_EFFORT = 4000
"""About how many slots are ordered in all, over the fresh starts that small diagrams can afford."""


def untangle(columns: Columns) -> float:
    """Reorder the inner columns and the legs that commute, and return how many crossings remain."""
    random, size = Random(0), sum(map(len, columns))
    best, fewest = columns, math.inf
    for attempt in range(max(1, min(12, _EFFORT // (4 * size + 1)))):
        for column in columns[1:-1] if attempt > 1 else ():
            random.shuffle(column)
        rank(*columns)
        for sweep in range(4 if size < 5 * _EFFORT else 2):
            _sweep(columns, forward=(sweep + attempt) % 2 == 0)
            found = count(columns)
            if found < fewest:
                best, fewest = [list(column) for column in columns], found
            if not fewest:
                break
        if not fewest:
            break
    columns[:] = best
    sort_legs(columns)
    return fewest


def sort_legs(columns: Columns) -> None:
    """Put the legs that commute in the order of their other ends."""
    rank(*columns)
    slots = [slot for column in columns for slot in column if slot.node is not None]
    for slot in (x for x in slots if x.figure.commute):
        slot.inputs.sort(key=start_of)
        slot.number_legs()
    for slot in (x for x in slots if x.figure.commute):
        slot.outputs.sort(key=lambda link: (link.target.rank, link.target_leg))
        slot.number_legs()
    for slot in slots:
        starts = [(link.source.rank, link.source_leg) for link in slot.inputs]
        ends = [(link.target.rank, link.target_leg) for link in slot.outputs]
        slot.tangled_inputs, slot.tangled_outputs = starts != sorted(starts), ends != sorted(ends)


def start_of(link: Link) -> float:
    """How far down its column the link starts."""
    return _place(link.source, link.source_leg, len(link.source.outputs))


def end_of(link: Link) -> float:
    """How far down its column the link ends."""
    return _place(link.target, link.target_leg, len(link.target.inputs))


def _place(slot: Slot, leg: int, legs: int) -> float:
    if legs == 1 or slot.figure.commute:
        return slot.rank
    return slot.rank + (leg + 0.5) / legs - 0.5


def count(columns: Columns) -> int:
    """The number of crossings."""
    total = 0
    for column in columns:
        seen: list[float] = []
        for _, end in sorted((start_of(x), end_of(x)) for slot in column for x in slot.outputs):
            total += len(seen) - bisect_right(seen, end)
            insort(seen, end)
    return total


def crossed(columns: Columns) -> Iterator[Link]:
    """The links that cross another."""
    for column in columns:
        links = [link for slot in column for link in slot.outputs]
        links.sort(key=lambda link: (start_of(link), end_of(link)))
        ends = list(map(end_of, links))
        highest, lowest = accumulate(ends, max), list(accumulate(ends[::-1], min))[::-1]
        yield from (x for x, a, b in zip(links, highest, lowest, strict=True) if a != b)


def rank(*columns: list[Slot]) -> None:
    """Tell each slot its place in its column."""
    for column in columns:
        for i, slot in enumerate(column):
            slot.rank = i


def _sweep(columns: Columns, forward: bool) -> None:
    inner = columns[1:-1] if forward else columns[-2:0:-1]
    for column in inner:
        centres = {}
        for slot in column:
            ends = [*map(start_of, slot.inputs)] if forward else [*map(end_of, slot.outputs)]
            if ends:
                centres[slot] = sum(ends) / len(ends)
        # A slot with nothing on that side keeps its place.
        moving = iter(sorted(centres, key=centres.__getitem__))
        column[:] = [next(moving) if slot in centres else slot for slot in column]
        rank(column)
    for column in inner[::-1]:
        _swap_neighbours(column)


def _swap_neighbours(column: list[Slot]) -> None:
    ends = {x: ([*map(start_of, x.inputs)], [*map(end_of, x.outputs)]) for x in column}
    for _ in range(len(column)):
        before = list(column)
        for i in range(len(column) - 1):
            upper, lower = column[i : i + 2]
            if upper.passing and lower.passing:
                continue
            sides = zip(ends[upper], ends[lower], strict=True)
            if sum((a > b) - (a < b) for first, second in sides for a in first for b in second) > 0:
                column[i : i + 2] = lower, upper
        if column == before:
            break
    rank(column)
