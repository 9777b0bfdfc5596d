"""Two normal forms of ZH diagrams, each with the lemma that diagrams of one form are equal."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from scalable_props import (
    Big,
    Derivation,
    Diagram,
    FormLemma,
    Spiders,
    Spot,
    each_side,
    repeat,
    size_symbols,
)
from zh_example.calculus import ZH
from zh_example.generators import HBox, Id, Scalar, X, Z
from zh_example.moves import bundle, cancel_hadamards, is_sign, kind, remove
from zh_example.proving.sums import absorb

n = size_symbols("n")

_FUSING = "ZS1", "ZS2", "id", "loop", "two", "circle", "spider theorem"


def _fuse(side: Derivation, node: int) -> None:
    graph, box = side.graph, side.graph.boxes[node]
    if box.kind == "wire":
        side.use("circle", [node], size=graph.register((node, 0)).size)
    elif box.kind == "Z" and not graph.ports(node):
        side.use("two", [node], size=box.size)
    elif box.kind == "Z" and len(graph.ports(node)) == 2:
        remove(side, node)
    elif kind(graph, node) == "Z":
        absorb(side, node)


def _cancel(side: Derivation, node: int) -> None:
    graph = side.graph

    def is_hadamard(other: int) -> bool:
        return is_sign(graph, other) and len(graph.ports(other)) == 2

    for port in graph.ports(node) if is_hadamard(node) else ():
        if (other := graph.links[port][0]) != node and is_hadamard(other):
            cancel_hadamards(side, port)
            return
    _fuse(side, node)


def _everywhere(move: Callable[[Derivation, int], None], side: Derivation) -> None:
    for node in list(side.graph.boxes):
        if node in side.graph.boxes:
            move(side, node)


_fuse_all, _cancel_all = (repeat(partial(_everywhere, move)) for move in (_fuse, _cancel))


def _ring() -> tuple[Diagram, Diagram]:
    return Z(1, 2, n) >> Z(1, 2, n) @ Id(n) >> Id(n) @ Z(2, 1, n), Z(1, 2, n)


def _grey() -> tuple[Diagram, Diagram]:
    hadamard = HBox(1, 1, size=n)
    return Z(2, 1, n) >> hadamard >> X(1, 1, n) >> hadamard >> Z(1, 2, n), Scalar(2, n) @ Z(2, 2, n)


class WhiteSpiders(Spiders):
    """With these, `prove` first tries the theorems that it is given, up to fusion."""

    theorem = FormLemma(ZH, "spider theorem", each_side(_fuse_all), _FUSING, _ring)

    def fuse(self, derivation: Derivation) -> None:
        _fuse_all(derivation)

    def part(self, wanted: Diagram, found: Diagram) -> Big | None:
        return (
            Z(wanted.n_in, wanted.n_out, found.size) if wanted.kind == found.kind == "Z" else None
        )

    def unfuse(self, derivation: Derivation, node: int, ports: Sequence[int], box: Diagram) -> Spot:
        return Spot(bundle(derivation, node, ports)[1], (*range(1, len(ports) + 1), 0))


LEMMAS = (
    WhiteSpiders.theorem,
    FormLemma(ZH, "hypergraph-like form", each_side(_cancel_all), (*_FUSING, "HS2"), _grey),
)
