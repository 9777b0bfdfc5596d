"""Placing points on a line. It gives each box its column, and then its height.

The positions minimise a weighted sum of distances, which makes as many of them zero as it can: that
is what straightens wires. This linear programme is the dual of a cheapest circulation. Network
simplex solves it, as in Gansner et al., *A technique for drawing directed graphs* (1993).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

import networkx as nx

_ROUNDS = 24


class Pull(NamedTuple):
    """The wish, of this strength, that ``second`` lie ``offset`` beyond ``first``."""

    first: int
    second: int
    offset: int = 0
    weight: int = 1


def settle(count: int, gaps: Mapping[tuple[int, int], int], pulls: Sequence[Pull]) -> list[int]:
    """Positions for ``count`` points, each ``v`` at least ``gaps[u, v]`` beyond ``u``.

    Of the best placements it takes a balanced one: a point pulled both ways sits in the middle.

    >>> first, middle, last = settle(3, {(0, 2): 10}, [Pull(0, 1), Pull(1, 2)])
    >>> middle - first, last - first
    (5, 10)
    """
    limits = _optimal_face(count, gaps, pulls)
    limits.add_edges_from(((-1, point) for point in range(count)), weight=0)
    distances = nx.single_source_bellman_ford_path_length(limits, -1)
    limits.remove_node(-1)
    at = [distances[point] for point in range(count)]

    def slide(group: set[int], wanted: float) -> bool:
        """Move the points together, as far towards ``wanted`` as the placement stays optimal."""
        sign, distance = (1, round(wanted)) if wanted > 0 else (-1, round(-wanted))
        for u in group if distance else ():
            for v, limit in (limits.pred if sign > 0 else limits.succ)[u].items():
                if v not in group:
                    distance = min(distance, limit["weight"] - sign * (at[u] - at[v]))
        for u in group:
            at[u] += sign * distance
        return distance != 0

    tight = [(u, v) for u, v, limit in limits.edges.data("weight") if at[v] - at[u] == limit]
    rigid = list(nx.strongly_connected_components(_graph(nx.DiGraph, count, tight)))
    pieces = list(nx.connected_components(_graph(nx.Graph, count, (x[:2] for x in pulls))))
    owner = {point: i for i, group in enumerate(rigid) for point in group}
    springs: list[list[tuple[int, int, int]]] = [[] for _ in rigid]
    for u, v, offset, _ in pulls:
        if owner[u] != owner[v]:
            springs[owner[u]].append((u, v, -offset))
            springs[owner[v]].append((v, u, offset))
    for _ in range(_ROUNDS):
        moves = [
            slide(group, sum(at[v] + offset - at[u] for u, v, offset in ends) / len(ends))
            for group, ends in zip(rigid, springs, strict=True)
            if ends
        ]
        middle = _middle(at)
        moves += [slide(piece, middle - _middle([at[u] for u in piece])) for piece in pieces]
        if not any(moves):
            break
    return at


def packed(gaps: Mapping[tuple[int, int], float], starts: Iterable[int]) -> dict[int, float]:
    """The least position of each point that the gaps push on from these, which are at 0 or more.

    Raises `graphlib.CycleError` if the gaps ask that a point lie beyond itself.

    >>> packed({(0, 1): 2, (1, 2): 3, (0, 2): 4, (3, 2): 9}, [0])
    {0: 0.0, 1: 2.0, 2: 5.0}
    """
    before: dict[int, list[int]] = defaultdict(list)
    for u, v in gaps:
        before[v].append(u)
    at = dict.fromkeys(starts, 0.0)
    for v in TopologicalSorter(before).static_order():
        if reached := [at[u] + gaps[u, v] for u in before[v] if u in at]:
            at[v] = max(reached)
    return at


def _optimal_face(
    count: int, gaps: Mapping[tuple[int, int], int], pulls: Sequence[Pull]
) -> nx.DiGraph:
    """The best placements: those with ``v`` at most ``weight`` beyond ``u``, for each arc."""
    network = _graph(nx.MultiDiGraph, count, ())
    for (u, v), gap in gaps.items():
        network.add_edge(v, u, weight=-gap)
    for u, v, offset, weight in pulls:
        network.add_edge(u, v, weight=offset, capacity=weight)
        network.add_edge(v, u, weight=-offset, capacity=weight)
    flows = nx.network_simplex(network)[1]
    limits: dict[tuple[int, int], int] = {}
    for u, v, key, arc in network.edges(keys=True, data=True):
        flow, cost = flows[u][v][key], arc["weight"]
        if flow != arc.get("capacity"):
            limits[u, v] = min(cost, limits.get((u, v), cost))
        if flow:
            limits[v, u] = min(-cost, limits.get((v, u), -cost))
    return _graph(nx.DiGraph, count, ((*arc, {"weight": x}) for arc, x in limits.items()))


def _graph(kind: type[nx.Graph], count: int, edges: Iterable[tuple]) -> nx.Graph:
    graph = kind()
    graph.add_nodes_from(range(count))
    graph.add_edges_from(edges)
    return graph


def _middle(values: Sequence[int]) -> float:
    return (min(values) + max(values)) / 2
