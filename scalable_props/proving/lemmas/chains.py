"""Rules about nodes with any number of legs, in a PROP where only topology matters."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from discopy.monoidal import Box

from scalable_props.errors import BadInput
from scalable_props.proving.lemmas.schemas import Schema
from scalable_props.proving.locating.places import Found
from scalable_props.proving.rule import size_symbols
from scalable_props.rewriting.chains import bipartite, chain, legs, loop, reshaped
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.laws import Arguments
from scalable_props.rewriting.steps import Place, Spot
from scalable_props.rewriting.structural import Sides
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.theory import Theory

__all__ = ["Found", "Sides", "bipartite", "legs", "loop_rule", "reshaped", "rule"]


def rule(
    theory: Theory,
    name: str,
    kinds: Sequence[str],
    sides: Callable[[Big, Big], Sides],
    example: tuple[Box, Box],
    fringe: bool = False,
) -> Schema:
    """A rule whose left side is a chain of nodes of these kinds, where the ends have any legs.

    Its variables are the ends, ``first`` and ``second``. The left side of ``sides(first, second)``
    must list the chain in order, as ``m -> 1``, ``1 -> 1`` and ``1 -> n``. With ``fringe``, a box
    follows on each of the ``n`` legs. ``example`` holds two ends, as DisCoPy boxes, for pictures.

    >>> from zh_example import ZH, Z
    >>> ZH.derive(Z(9, 1, 5) >> Z(1, 3, 5)).rewrite("ZS1").result.boxes
    [Z(9, 3, size=5)]
    """

    def find(graph: Graph, backward: bool, given: Arguments) -> Found:
        if backward:
            raise BadInput(f"To use {name} backward, give first and second as keyword arguments.")
        # Of the two ways along a chain, the one that follows the wires reads best.
        for port in sorted(graph.links, key=graph.is_source, reverse=True):
            if spots := _chain(graph, port, kinds, fringe):
                ends = (graph.boxes[spots[i].node] for i in (0, len(kinds) - 1))
                yield dict(zip(("first", "second"), ends, strict=True)), Place(spots)

    def arguments() -> dict[str, Diagram]:
        return {"first": _shown(theory, example[0]), "second": _shown(theory, example[1])}

    build = partial(chain, theory, name, kinds, sides)
    return Schema(theory, name, build, arguments, "axiom", find)


def loop_rule(theory: Theory, name: str, example: Box, status: str) -> Schema:
    """The rule that takes a wire off a node ``box`` of the example's kind, if both ends are on it.

    >>> from zh_example import ZH, Z
    >>> ZH.derive(Z(1, 3, 5) >> Z(2, 0, 5) @ ZH.wire(5)).rewrite("loop").result.boxes
    [Z(1, 1, size=5)]
    """
    kind, topology = theory.prop.generator(example).kind, theory.prop.topology
    if topology is None:
        raise BadInput(f"{theory.prop.name} declares no topology, so it has no loops.")

    def find(graph: Graph, backward: bool, given: Arguments) -> Found:
        if backward:
            raise BadInput(f"To use {name} backward, give the box as a keyword argument.")
        for (node, i), (other, j) in graph.links.items():
            if node == other and i < j and _kind(graph, node) == kind:
                box, rest = graph.boxes[node], _others(graph, node, i, j)
                ports = (*rest[: box.n_in], i, *rest[box.n_in :], j)
                yield {"box": box}, Place((Spot(node, ports),))

    build = partial(loop, theory, topology, name, kind)
    return Schema(theory, name, build, lambda: {"box": _shown(theory, example)}, status, find)


def _shown(theory: Theory, box: Box) -> Diagram:
    return theory.lift(box, size_symbols("n"))


def _kind(graph: Graph, node: int) -> str | None:
    return graph.boxes[node].kind if node in graph.boxes else None


def _others(graph: Graph, node: int, *used: int) -> list[int]:
    return [i for _, i in graph.ports(node) if i not in used]


def _chain(
    graph: Graph, start: tuple[int, int], kinds: Sequence[str], fringe: bool
) -> tuple[Spot, ...] | None:
    """The spots of the chain that leaves a port. The kernel checks labels, and repeated nodes."""
    node, port = start
    if _kind(graph, node) != kinds[0]:
        return None
    spots = [Spot(node, (*_others(graph, node, port), port))]
    for i, kind in enumerate(kinds[1:]):
        if i and len(spots[-1].ports) != 2:
            return None
        node, port = graph.links[node, spots[-1].ports[-1]]
        if _kind(graph, node) != kind:
            return None
        spots.append(Spot(node, (port, *_others(graph, node, port))))
    for leg in spots[-1].ports[1:] if fringe else ():
        other, port = graph.links[node, leg]
        if other not in graph.boxes or len(graph.ports(other)) != 2:
            return None
        spots.append(Spot(other, (port, 1 - port)))
    return tuple(spots)
