"""Finding places for what a step has made, among the boxes and wires that keep their heights."""

from __future__ import annotations

import math
from collections import defaultdict
from functools import cached_property
from itertools import pairwise
from random import Random

import networkx as nx

from scalable_props.drawing.placing import crossings
from scalable_props.drawing.placing.columns import Columns

_EFFORT, _RETRYING = 20_000, 1500
"""About how many slots are looked at for one picture, and how many before the last fresh start."""

_TRIES = 10
"""A track is tried in this many of the gaps nearest to it."""


def fit(columns: Columns, heights: dict[int, float]) -> int:
    """Give heights to the tracks that have none, order the columns, and count the crossings."""
    search = _Search(columns, heights)
    fewest, best = search.descend(), search.found()
    while fewest and search.new and search.effort > _EFFORT - _RETRYING:
        search.scatter()
        if (total := search.descend()) < fewest:
            fewest, best = total, search.found()
    heights |= best
    search.cost(0, len(columns) - 1)
    crossings.sort_legs(columns)
    return fewest


class _Search:
    """The new tracks start at the mean height of their neighbours."""

    def __init__(self, columns: Columns, heights: dict[int, float]) -> None:
        self.columns, self.heights, self.effort, self.random = columns, heights, _EFFORT, Random(0)
        self.spans: dict[int, list[int]] = defaultdict(list)
        self.neighbours: dict[int, list[int]] = defaultdict(list)
        for i, column in enumerate(columns):
            for slot in column:
                self.spans[slot.track].append(i)
                for other in (x.target.track for x in slot.outputs if x.target.track != slot.track):
                    self.neighbours[slot.track].append(other)
                    self.neighbours[other].append(slot.track)
        self.new = [track for track in self.spans if track not in heights]
        heights |= dict.fromkeys(self.new, 0.0)
        for track in self.new * 20:
            others = self.neighbours[track]
            heights[track] = sum(map(heights.__getitem__, others)) / len(others)
        for track in self.new:
            heights[track] += self.random.uniform(-0.01, 0.01)

    def found(self) -> dict[int, float]:
        """The heights that the new tracks have now."""
        return {track: self.heights[track] for track in self.new}

    def scatter(self) -> None:
        """Start again, with the new tracks anywhere."""
        heights = [self.heights[track] for track in self.spans]
        for track in self.new:
            self.heights[track] = self.random.uniform(min(heights) - 20, max(heights) + 20)

    def descend(self) -> int:
        """Make moves for as long as they help, and count the crossings that are left."""
        before, total = math.inf, self.cost(0, len(self.columns) - 1)
        while 0 < total < before:
            links = crossings.crossed(self.columns)
            tangled = {slot.track for link in links for slot in (link.source, link.target)}
            for tracks in self.moves:
                if self.effort > 0 and not tangled.isdisjoint(tracks):
                    self.improve(tracks)
            before, total = total, self.cost(0, len(self.columns) - 1)
        return total

    @cached_property
    def moves(self) -> list[list[int]]:
        """Tracks to move together: boxes in a row, each alone, and each box with its wires."""
        thin = {track for track in self.new if len(self.neighbours[track]) <= 2}
        rows = nx.Graph((x, y) for x in thin for y in self.neighbours[x] if y in thin)
        stars = ([x, *(y for y in self.neighbours[x] if y in thin)] for x in self.new)
        alone = [[track] for track in self.new]
        return [*map(sorted, nx.connected_components(rows)), *alone, *(x for x in stars if x[1:])]

    def cost(self, first: int, last: int) -> int:
        """Order these columns by height, and count the crossings around them."""
        for column in self.columns[first : last + 1]:
            column.sort(key=lambda slot: (self.heights[slot.track], slot.track))
            crossings.rank(column)
            self.effort -= len(column)
        return crossings.count(self.columns[max(first - 1, 0) : last + 1])

    def improve(self, tracks: list[int]) -> None:
        """Move the tracks to the gap where they cross the fewest wires."""
        heights, where = self.heights, {i for track in tracks for i in self.spans[track]}
        first, last, now = min(where), max(where), heights[tracks[0]]
        fewest, best = self.cost(first, last), {track: heights[track] for track in tracks}
        others = sorted(
            {heights[x.track] for i in where for x in self.columns[i] if x.track not in best}
        )
        if not (others and fewest):
            return
        gaps = (sum(pair) / 2 for pair in pairwise([others[0] - 40, *others, others[-1] + 40]))
        for height in sorted(gaps, key=lambda y: abs(y - now))[:_TRIES]:
            heights.update({x: height + self.random.uniform(-0.001, 0.001) for x in tracks})
            if (found := self.cost(first, last)) < fewest:
                fewest, best = found, {track: heights[track] for track in tracks}
        heights.update(best)
        self.cost(first, last)
