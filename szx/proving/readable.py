"""What a person tries first in SZX: fusion, the paper's lemmas, and the theorems at hand."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from scalable_props import repeat, then
from scalable_props.caching import cached_property
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.locating.spiders import Spiders
from scalable_props.proving.searching.frontier import Move
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.steps import Spot
from szx.calculus import SZX
from szx.derivations.tactics import ZXFusion, recolour
from szx.generators import OTHER
from szx.proving.forms import COLOUR_CHANGE, SPIDER_THEOREM, fuse
from szx.proving.graphlike import kind
from szx.proving.promises import with_originals
from szx.proving.relabelling import reduce_labels
from szx.proving.simplification import shrink

_FORWARD = "p", "m", "G", "F", "I0", "I1", "S0", "S1", "erase", "Hopf law"
_EITHER_WAY = "K", "J", "N", "O", "H", "I2", "S2", "copy", "b"
_COPYING = "state copy", "state copy*", "Pauli copy", "Pauli copy*"


class ZXSpiders(ZXFusion, Spiders):
    """The spiders of SZX, with the lemmas that the brief search tries up to their fusion.

    ``check(assumptions)`` refuses a promise that is false.
    """

    theorem, forms = SPIDER_THEOREM, (COLOUR_CHANGE,)

    def __init__(self, check: Callable[[tuple[Assumption, ...]], None]) -> None:
        self._check = check

    def fuse(self, derivation: Derivation) -> None:
        fuse(derivation)

    def tidy(self, derivation: Derivation) -> None:
        _TIDY(derivation)

    def lemmas(self) -> list[Move]:
        return self._lemmas

    @cached_property
    def _lemmas(self) -> list[Move]:
        ways = [(x, False) for x in (*_FORWARD, *_COPYING, *_EITHER_WAY)]
        ways += [(x, True) for x in _EITHER_WAY]
        found = (x for name, way in ways for x in self.moves(SZX.rules[name], way))
        return [*found, Move(0, _recoloured)]

    def facts(self, given: tuple[Assumption, ...]) -> tuple[Assumption, ...]:
        self._check(facts := with_originals(given))
        return facts


def _drop_zero_matrices(derivation: Derivation) -> None:
    for node, box in list(derivation.graph.boxes.items()):
        if box.kind == "Matrix" and not box.data:
            spot = Spot(node, (1, 0) if box.is_dagger else (0, 1))
            derivation.use("zero matrix", [spot], A=box.data)


_TIDY = repeat(then(fuse, partial(shrink, matrices=False), reduce_labels, _drop_zero_matrices))


def _recoloured(start: Derivation) -> Iterator[Derivation]:
    """Change the colour of a spider, where that cancels a Hadamard."""
    graph = start.graph
    for node, box in graph.boxes.items():
        ends = (graph.links[port][0] for port in graph.ports(node))
        if box.kind in OTHER and any(kind(graph, x) == "H" for x in ends):
            recolour(after := start.copy(), node)
            yield after
