"""Reducing the sides of an equation together."""

from __future__ import annotations

from scalable_props.proving.derivation import Derivation
from scalable_props.proving.locating.matching import isomorphism
from scalable_props.proving.planning import cutting
from szx.proving.elimination import eliminate
from szx.proving.finishing import STAGES
from szx.proving.graphlike import graph_like, through_edge

_THIN = 200
"""The most single wires that the spiders of explicit size are cut into."""


def reduced(sides: list[Derivation]) -> list[Derivation]:
    """Eliminate on each side, with the boundaries cut alike. Go further only while they differ."""
    _eliminate(sides)
    for stage in STAGES:
        if all(isomorphism(side.graph, sides[0].graph) is not None for side in sides[1:]):
            break
        if sum(map(stage, sides)):
            _eliminate(sides)
    return sides


def _eliminate(sides: list[Derivation]) -> None:
    for side in sides:
        graph_like(side)
    while cutting.align(sides, through_edge):
        for side in sides:
            graph_like(side)
    for side in sides:
        eliminate(side)
        if side.graph.coefficient.is_zero:
            _clear(side)


def _clear(derivation: Derivation) -> None:
    """Bring a diagram that holds a zero to the plainest one: a stub on each boundary spider."""
    for kind in "Edge", "Z":
        for node, box in list(derivation.graph.boxes.items()):
            if box.kind == kind:
                derivation.use("zero", [node], box=box)
    graph_like(derivation)


def thinned(sides: list[Derivation]) -> bool:
    """Cut the spiders of explicit size into single wires, if there are some and not too many.

    Every explicit edge is then invertible, so elimination can finish.
    """

    def wide(side: Derivation) -> dict[int, int]:
        sizes = {x: box.size for x, box in side.graph.boxes.items() if box.kind == "Z"}
        return {x: size for x, size in sizes.items() if isinstance(size, int) and size > 1}

    if not 0 < max(sum(wide(side).values()) for side in sides) <= _THIN:
        return False
    for side in sides:
        while sizes := wide(side):
            node, size = sizes.popitem()
            cutting.push(side, cutting.distribute(side, node, (1,) * size), through_edge)
    return True
