"""Elimination and distribution: cutting big generators just where dividers force it."""

from __future__ import annotations

from bisect import bisect_right
from collections import deque
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.limits import reserve_boxes, tick, ticking
from scalable_props.normaliser.positions import Position, compare, ordered, position, size_at
from scalable_props.syntax.boxes import Big, Divider, Gatherer
from scalable_props.syntax.terms import Net

BOUNDARY = -1

End = tuple[int, int]
"""A node and one of its ports, inputs first. The boundary is a node too."""


Interval = tuple[End, Position, Position]
"""Some single wires: the port that they come from, their offset in it, and their number."""


class Link(NamedTuple):
    """An interval of single wires, from an offset in one port to an offset in another."""

    source: End
    source_offset: Position
    target: End
    target_offset: Position
    size: Position


class Linked(NamedTuple):
    """A diagram with no dividers or gatherers: big generators, and intervals between them."""

    boxes: list[Big]
    links: list[Link]


def eliminate(net: Net) -> Linked:
    """Follow every interval of wires through the dividers and gatherers."""
    # A wire holds a queue of (port, offset, size). Each wire is used once, so its queue is
    # reused in place, and long registers are never copied. Most wires meet no junction, and
    # for those the port that they come from is enough.
    whole = {x: (BOUNDARY, x) for x in range(net.n_inputs)}
    held: dict[int, deque[Interval]] = {}
    types = net.types
    boxes: list[Big] = []
    links: list[Link] = []

    def take(wire: int) -> deque[Interval]:
        if wire in held:
            return held.pop(wire)
        return deque([(whole.pop(wire), 0, position(types[wire].size))])

    def plug(wire: int, port: End) -> None:
        if wire in whole:
            links.append(
                tuple.__new__(Link, (whole.pop(wire), 0, port, 0, position(types[wire].size)))
            )
            return
        at: Position = 0
        for source, offset, size in held.pop(wire):
            links.append(Link(source, offset, port, at, size))
            at += size

    for box, inputs, outputs in ticking(net.nodes):
        if type(box) is Divider:
            parts = _divide(take(inputs[0]), [position(part.size) for part in box.parts])
            held.update(zip(outputs, parts, strict=True))
        elif type(box) is Gatherer:
            held[outputs[0]] = _gather([take(wire) for wire in inputs])
        else:
            node = len(boxes)
            boxes.append(box)
            for port, wire in enumerate(inputs):
                plug(wire, (node, port))
            for port, wire in enumerate(outputs, len(inputs)):
                whole[wire] = node, port
    for port, wire in enumerate(net.outputs, net.n_inputs):
        plug(wire, (BOUNDARY, port))
    return Linked(boxes, links)


def _gather(parts: list[deque[Interval]]) -> deque[Interval]:
    middle = max(range(len(parts)), key=lambda i: len(parts[i]))
    queue = parts[middle]
    for part in parts[middle + 1 :]:
        if merged := _merged(queue[-1], part[0]):
            queue.pop()
            part[0] = merged
        queue.extend(part)
    for part in reversed(parts[:middle]):
        if merged := _merged(part[-1], queue[0]):
            queue.popleft()
            part[-1] = merged
        queue.extendleft(reversed(part))
    return queue


def _merged(left: Interval, right: Interval) -> Interval | None:
    if left[0] == right[0] and left[1] + left[2] == right[1]:
        return left[0], left[1], left[2] + right[2]
    return None


def _divide(queue: deque[Interval], sizes: list[Position]) -> list[deque[Interval]]:
    """Peel parts off both ends, and leave the queue itself to the largest."""
    known = [size for size in sizes if isinstance(size, int)]
    middle = known.index(max(known)) if len(known) == len(sizes) else len(sizes) - 1
    before = [_peel(queue, size, from_left=True) for size in sizes[:middle]]
    after = [_peel(queue, size, from_left=False) for size in reversed(sizes[middle + 1 :])]
    return [*before, queue, *reversed(after)]


def _peel(queue: deque[Interval], wanted: Position, from_left: bool) -> deque[Interval]:
    part: deque[Interval] = deque()
    while wanted != 0:
        port, offset, size = queue.popleft() if from_left else queue.pop()
        if size != wanted and compare(size, wanted) > 0:
            rest, size = size - wanted, wanted
            if from_left:
                queue.appendleft((port, offset + size, rest))
            else:
                queue.append((port, offset, rest))
                offset += rest
        (part.append if from_left else part.appendleft)((port, offset, size))
        wanted = wanted - size
    return part


def distribute(linked: Linked, at_parameters: bool) -> Linked:
    """Cut the boxes until each of their ports is one whole link.

    With ``at_parameters``, also cut wherever the copies of a box change their parameter.
    """
    boxes, links = linked
    pending = [
        (end[0], at)
        for link in links
        if link.source_offset or link.target_offset
        for end, at in ((link.source, link.source_offset), (link.target, link.target_offset))
        if at != 0 and end[0] != BOUNDARY
    ]
    for node, box in enumerate(boxes if at_parameters else ()):
        if len(box.runs) > 1:
            pending += [
                (node, at) for at in accumulate(position(count) for _, count in box.runs[:-1])
            ]
    if not pending:
        return linked
    starts = _propagate(linked, pending)

    pieces: list[Big] = []
    piece_at: dict[tuple[int, Position], int] = {}
    for node, box in enumerate(boxes):
        cuts = starts.get(node, [0])
        piece_at.update({(node, at): len(pieces) + i for i, at in enumerate(cuts)})
        pieces += _split(box, cuts) if len(cuts) > 1 else [box]

    def moved(end: End, at: Position) -> tuple[End, Position]:
        return (end, at) if end[0] == BOUNDARY else ((piece_at[end[0], at], end[1]), 0)

    result = []
    for source, start, target, stop, size in links:
        done: Position = 0
        while done != size:
            tail, head = moved(source, start + done), moved(target, stop + done)
            piece = max(tail[0][0], head[0][0])
            step = size if piece == BOUNDARY else position(pieces[piece].size)
            result.append(Link(*tail, *head, step))
            done += step
    return Linked(pieces, result)


def _propagate(linked: Linked, pending: list[tuple[int, Position]]) -> dict[int, list[Position]]:
    """Spread cuts along the links. Returns where the pieces of each cut box start."""
    found: dict[End, dict[Position, tuple[int, Position]]] = {}
    for source, start, target, stop, _ in linked.links:
        found.setdefault(source, {})[start] = target[0], stop
        found.setdefault(target, {})[stop] = source[0], start
    offsets = {end: ordered(links) for end, links in found.items() if end[0] != BOUNDARY}
    cuts: dict[int, dict[Position, None]] = {}  # Not sets: they come nearly in order.
    work = 0
    while pending:
        node, at = pending.pop()
        if at in cuts.setdefault(node, {0: None}):
            continue
        cuts[node][at] = None
        tick()
        n_ports = linked.boxes[node].n_in + linked.boxes[node].n_out
        work += 1 + n_ports
        reserve_boxes(work, "Cutting this diagram where its dividers require")
        for port in range(n_ports):
            start = at if at in found[node, port] else _last_at_most(offsets[node, port], at)
            other, other_start = found[node, port][start]
            if other != BOUNDARY and at != start:
                pending.append((other, other_start + at - start))
    return {node: ordered(positions) for node, positions in cuts.items()}


def _last_at_most(starts: Sequence[Position], at: Position) -> Position:
    if len(starts) == 1:
        return 0
    return starts[bisect_right(starts, 0, key=lambda start: compare(start, at)) - 1]


def _split(box: Big, cuts: Sequence[Position]) -> list[Big]:
    gaps = [size_at(stop - start) for start, stop in pairwise([*cuts, position(box.size)])]
    if len(box.runs) > 1 or entries_of(box.generator.data):
        return box.split(gaps)
    return [Big(box.theory, [(box.generator, gap)]) for gap in gaps]
