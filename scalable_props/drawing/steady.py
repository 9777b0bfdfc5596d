"""Laying out the diagrams of a proof together, so that a box stays put until a step takes it.

A box that lasts has one column and one height for all its pictures, and so has a wire between two
such boxes. Each picture then leaves the room that the others need.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import count, pairwise
from random import Random
from typing import NamedTuple

import networkx as nx

from scalable_props.drawing import crossings
from scalable_props.drawing.columns import LEFT, RIGHT, Columns, Plan, Slot, columns_of, plan_of
from scalable_props.drawing.figures import Figure
from scalable_props.drawing.lanes import circuit_lanes, turns
from scalable_props.drawing.placement import place
from scalable_props.drawing.spacing import Pull, settle
from scalable_props.drawing.subjects import Options
from scalable_props.syntax.terms import Net

_MOST_NEW = 400
"""The layout starts afresh once the steps have made this many boxes."""

_SPARE_COLUMNS, _SPARE_CROSSINGS = 5, 3
"""It does so too where staying put would cost half as many again, and then these."""

_EFFORT = 40_000
"""About how many slots are looked at, to find places for what one step has made."""


class Sketch(NamedTuple):
    """The boxes of one picture that have wires, and what each is known by in the others."""

    net: Net
    figures: Mapping[int, Figure]
    identities: Mapping[int, Hashable]


class _Member(NamedTuple):
    """A picture in a stretch, with the point of the stretch that each point of its plan is."""

    sketch: Sketch
    lanes: list[float] | None
    plan: Plan
    points: list[int]


def together(sketches: Sequence[Sketch], options: Options) -> Iterator[list[Columns]]:
    """The ordered columns of each picture, in groups that share their tracks."""
    for stretch in _stretches(sketches, options):
        gaps: dict[tuple[int, int], int] = {}
        pulls: Counter[tuple[int, int]] = Counter()
        for _, _, plan, at in stretch:
            for (u, v), gap in plan.gaps.items():
                gaps[at[u], at[v]] = max(gap, gaps.get((at[u], at[v]), 0))
            for u, v, _, weight in plan.pulls:
                pulls[at[u], at[v]] += weight
        size = 1 + max(max(member.points) for member in stretch)
        depth = settle(size, gaps, [Pull(*pair, weight=n) for pair, n in pulls.items()])
        yield from _ordered(stretch, [x - depth[LEFT] for x in depth], options)


def _stretches(sketches: Sequence[Sketch], options: Options) -> Iterator[list[_Member]]:
    """Runs of pictures that can share their columns."""
    stretch: list[_Member] = []
    order, known = nx.DiGraph(), dict[Hashable, int]()
    for sketch in sketches:
        net, figures, identities = sketch
        lanes = circuit_lanes(net, figures)
        plan = plan_of(net, figures, options.sizes, turns(net, lanes) if lanes else {})
        names = {point: identities.get(node) for point, node in enumerate(figures, 2)}
        kept = {point: known[name] for point, name in names.items() if name in known}
        points, grown = _joined(order, plan, kept)
        widest = max(x.depth[RIGHT] for x in [plan, *(member.plan for member in stretch)])
        if stretch and (
            not (kept and _ends(net) == _ends(stretch[0].sketch.net))
            or len(grown) - len(stretch[0].points) > _MOST_NEW
            or nx.dag_longest_path_length(grown) > 1.5 * widest + _SPARE_COLUMNS
        ):
            yield stretch
            stretch, (points, grown) = [], _joined(nx.DiGraph(), plan, {})
        stretch.append(_Member(sketch, lanes, plan, points))
        order, known = grown, {x: points[point] for point, x in names.items() if x is not None}
    yield stretch


def _ends(net: Net) -> tuple[int, int]:
    return net.n_inputs, len(net.outputs)


def _joined(order: nx.DiGraph, plan: Plan, kept: dict[int, int]) -> tuple[list[int], nx.DiGraph]:
    """Add a plan to the order of the columns. A box must move if its wires have turned round."""
    while True:
        fresh, tied = count(max(len(order), 1)), {LEFT: LEFT, **kept}
        points = [tied[x] if x in tied else next(fresh) for x in range(len(plan.depth))]
        grown = order.copy()
        for (u, v), gap in plan.gaps.items():
            old = grown.get_edge_data(points[u], points[v], {"weight": 0})["weight"]
            grown.add_edge(points[u], points[v], weight=max(gap, old))
        if nx.is_directed_acyclic_graph(grown):
            return points, grown
        knot = max(nx.strongly_connected_components(grown), key=len)
        cycle = nx.find_cycle(grown.subgraph(knot))
        ends = {x for edge in cycle if not order.has_edge(*edge) for x in edge}
        del kept[min((x for x in kept if kept[x] in ends), key=lambda x: grown.degree[kept[x]])]


def _ordered(stretch: list[_Member], depth: list[int], options: Options) -> Iterator[list[Columns]]:
    """One height for each track orders every column, so no two pictures can disagree."""
    group: list[Columns] = []
    heights: dict[int, float] = {}
    tracks, fresh = dict[Hashable, int](), count()
    for member in stretch:
        net, figures, _ = member.sketch
        plan = member.plan._replace(depth=[depth[point] for point in member.points])
        columns = columns_of(net, figures, options, plan)
        names = _names(member, columns)
        tracks = {
            x: tracks[x] if x in tracks else next(fresh) for x in dict.fromkeys(names.values())
        }
        for slot, name in names.items():
            slot.track = tracks[name]
        if member.lanes:
            crossings.follow(columns, member.lanes)
        if group:
            found = _fit(columns, heights)
            if found <= _SPARE_CROSSINGS or found <= _SPARE_CROSSINGS + 1.5 * _alone(
                columns_of(net, figures, options, plan), member.lanes
            ):
                group.append(columns)
                continue
            yield group
        _alone(columns, member.lanes)
        place([columns])
        group, heights = [columns], {slot.track: slot.y for slot in names}
    yield group


def _alone(columns: Columns, lanes: list[float] | None) -> float:
    if not lanes:
        return crossings.untangle(columns)
    crossings.follow(columns, lanes)
    return crossings.count(columns)


def _names(member: _Member, columns: Columns) -> dict[Slot, Hashable]:
    """What the track of each slot is known by: a box by its point, and a wire by its ends."""
    names: dict[Slot, Hashable] = {}
    for side in 0, -1:
        names |= {slot: ("end", side, i) for i, slot in enumerate(columns[side])}
    points = dict(zip(member.sketch.figures, member.points[2:], strict=True))
    slots = [slot for column in columns for slot in column if not slot.passing]
    names |= {slot: points[slot.node] for slot in slots if slot.node is not None}
    parallel: Counter[Hashable] = Counter()
    for slot in slots:
        for leg, link in enumerate(slot.outputs):
            path = []
            while link.target.passing:
                path.append(link.target)
                link = link.target.outputs[0]
            end = link.target
            legs = leg * (not slot.figure.commute), link.target_leg * (not end.figure.commute)
            parallel[ends := (names[slot], names[end], legs)] += 1
            names |= dict.fromkeys(path, (ends, parallel[ends]))
    return names


def _fit(columns: Columns, heights: dict[int, float]) -> int:
    """Give heights to the new tracks, order the columns by them, and count the crossings."""
    spans, neighbours = defaultdict(list), defaultdict(list)
    for i, column in enumerate(columns):
        for slot in column:
            spans[slot.track].append(i)
            for other in (x.target.track for x in slot.outputs if x.target.track != slot.track):
                neighbours[slot.track].append(other)
                neighbours[other].append(slot.track)
    new, random = [track for track in spans if track not in heights], Random(0)
    heights |= dict.fromkeys(new, 0.0)
    for track in new * 20:
        heights[track] = sum(heights[x] for x in neighbours[track]) / len(neighbours[track])
    for track in new:
        heights[track] += random.uniform(-0.01, 0.01)
    effort = _EFFORT

    def cost(first: int, last: int) -> int:
        nonlocal effort
        for column in columns[first : last + 1]:
            column.sort(key=lambda slot: (heights[slot.track], slot.track))
            crossings.rank(column)
            effort -= len(column)
        return crossings.count(columns[max(first - 1, 0) : last + 1])

    def improve(tracks: list[int]) -> None:
        where = [i for track in tracks for i in spans[track]]
        first, last, now = min(where), max(where), heights[tracks[0]]
        fewest, best = cost(first, last), {track: heights[track] for track in tracks}
        others = sorted(
            {heights[x.track] for i in where for x in columns[i] if x.track not in best}
        )
        edges = [others[0] - 40, *others, others[-1] + 40] if others and fewest else []
        for height in sorted((sum(x) / 2 for x in pairwise(edges)), key=lambda y: abs(y - now))[
            :10
        ]:
            heights.update({x: height + random.uniform(-0.001, 0.001) for x in tracks})
            if (found := cost(first, last)) < fewest:
                fewest, best = found, {track: heights[track] for track in tracks}
        heights.update(best)
        cost(first, last)

    total, free = cost(0, len(columns) - 1), set(new)
    thin = {track for track in new if len(neighbours[track]) <= 2}
    rows = nx.Graph((x, y) for x in thin for y in neighbours[x] if y in thin)
    moves = [sorted(row) for row in nx.connected_components(rows)] + [[track] for track in new]
    moves += [[x, *(y for y in neighbours[x] if y in free and y in thin)] for x in new]
    while total and effort > 0:
        for tracks in moves:
            if effort > 0:
                improve(tracks)
        before, total = total, cost(0, len(columns) - 1)
        if total == before:
            break
    crossings.sort_legs(columns)
    return total
