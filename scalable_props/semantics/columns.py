"""One column of a diagram's matrix, by following the basis states that one input leads to."""

from __future__ import annotations

from collections import Counter, defaultdict
from functools import cache

from scalable_props.algebra.numbers.exact import Exact
from scalable_props.algebra.numbers.values import Value
from scalable_props.errors import Undecided
from scalable_props.limits import reserve, tick
from scalable_props.normaliser.form import NormalForm
from scalable_props.semantics.generators import Tensors, is_zero
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.generators import Generator

Digits = tuple[int, ...]
Branch = tuple[dict[int, int], Exact]
"""The value of each open wire, and the amplitude."""

_MOST = 4096
"""A state that spreads over more basis states than this is given up."""


class Columns:
    """The function from the digits of the inputs to the entries that are not zero, by outputs.

    It is exact, and takes time linear in the diagram where the generators are functions.
    """

    def __init__(self, diagram: Diagram, tensors: Tensors) -> None:
        self._nodes, self._outputs = NormalForm(diagram).thin()
        self._tensors, self._moves, self._scalar = tensors, cache(self._by_inputs), Value()
        for generator, count in Counter(node.generator for node in self._nodes).items():
            self._scalar *= tensors.support(generator).scalar ** count

    def _by_inputs(self, generator: Generator) -> dict[Digits, list[tuple[Digits, Exact]]]:
        (places, entries, _), n_in = self._tensors.support(generator), len(generator.dom)
        moves = defaultdict(list)
        for place, entry in zip(map(tuple, places.tolist()), entries, strict=True):
            moves[place[:n_in]].append((place[n_in:], entry))
        return moves

    def __call__(self, inputs: Digits) -> dict[Digits, Value]:
        branches: list[Branch] = [(dict(enumerate(inputs)), _ONE)]
        for generator, ins, outs in self._nodes:
            tick()
            moves, after = self._moves(generator), list[Branch]()
            for wires, amplitude in branches:
                options = moves.get(tuple(map(wires.pop, ins)), ())
                for digits, entry in options:
                    mine = wires if len(options) == 1 else wires.copy()
                    mine.update(zip(outs, digits, strict=True))
                    after.append((mine, amplitude if entry == _ONE else amplitude * entry))
            branches = _merged(after) if len(after) > 1 else after
        return {
            tuple(wires[x] for x in self._outputs): self._scalar * Value(0, amplitude.to_sympy())
            for wires, amplitude in branches
        }


_ONE = Exact.of(1)


def _merged(branches: list[Branch]) -> list[Branch]:
    """Add up the branches that are in one basis state. All list their wires in one order."""
    reserve(100 * len(branches) * len(branches[0][0]), "This state")
    found: dict[Digits, Branch] = {}
    for wires, amplitude in branches:
        key = tuple(wires.values())
        found[key] = wires, found[key][1] + amplitude if key in found else amplitude
    if len(found) > _MOST:
        raise Undecided(f"A basis state spreads over more than {_MOST} others.")
    return [branch for branch in found.values() if not is_zero(branch[1])]
