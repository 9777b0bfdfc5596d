"""Rewriting from left to right until no rule applies."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

import sympy

from scalable_props.algebra.entailment import entails, nonzero, truth
from scalable_props.errors import BadInput, ScalableError
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.lemmas.structural import round_trip
from scalable_props.proving.locating.matching import fingerprint
from scalable_props.proving.locating.modulo import Modulo, law_in_play
from scalable_props.proving.planning import cutting
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.laws import Instance
from scalable_props.rewriting.parameters import divisors_in
from scalable_props.syntax.boxes import Junction, Macro
from scalable_props.syntax.diagram import Diagram

Admits = Callable[[Instance], bool]

_MOST_SHUFFLES = 64
"""How many uses of a rule such as commutativity are tried, to see whether one helps."""


def granting(facts: Sequence[Assumption], *diagrams: Diagram) -> Admits:
    """The test of an instance: it may take these diagrams to be defined, but nothing else."""
    defined = [*facts, *map(nonzero, divisors_in(*diagrams))]

    def admits(instance: Instance) -> bool:
        return all(entails(facts, x) for x in instance.conditions) and all(
            entails(defined, x) or not isinstance(x, sympy.Ne) and truth(x) is None
            for x in instance.domain
        )

    return admits


def usual_limit(graph: Graph) -> int:
    """The most rewrites that a simplification makes, unless it is told otherwise."""
    return 1000 + 10 * len(graph.boxes)


def cancel(derivation: Derivation) -> bool:
    """Cancel dividers against gatherers, and merge nested ones. Returns whether any did."""
    graph, before = derivation.graph, len(derivation.steps)
    todo = [node for node, box in graph.boxes.items() if isinstance(box, Junction)]
    while todo:
        if not isinstance(box := graph.boxes.get(node := todo.pop()), Junction):
            continue
        port = graph.links[cutting.whole(graph, node)]
        spots = round_trip(graph, node)
        if spots or port[0] != node and isinstance(graph.boxes.get(port[0]), Junction):
            pair = node, spots[1].node if spots else port[0]
            beside = [graph.links[x][0] for y in pair for x in graph.ports(y)]
            with suppress(ScalableError):  # It may not be known which of two parts is larger.
                if spots:
                    todo += derivation.use("P", spots, parts=box.parts) + beside
                else:
                    todo += cutting.meet(derivation, node, port) + beside
    return len(derivation.steps) > before


class Simplifier:
    """Applies rules, those that remove the most boxes first, and never goes round in circles.

    A rule that only shuffles wires would always apply again. It is used only where a rule that
    removes boxes applies next. One whose left side is bare wire is not used.
    """

    def __init__(self, graph: Graph, rules: Iterable[Rule], admits: Admits) -> None:
        usable = [rule for rule in rules if not rule.is_bare(False)]
        self._admits, law = admits, law_in_play([graph], usable)
        self._modulo = None if law is None else Modulo(graph, law)
        self._shuffles = list(filter(_only_shuffles, usable))
        self._rules = [rule for rule in usable if rule not in self._shuffles]
        if self._modulo:
            self._rules = [x for x in self._rules if self._weight(x.pattern(False, {}))]
        self._rules.sort(key=self._growth)

    def run(self, derivation: Derivation) -> Iterator[Derivation]:
        """The derivation after each rewrite. The last is where no rule applies."""
        seen, least = {self._key(derivation.graph)}, self._weight(derivation.graph)
        most = least
        while True:
            for after in self._successors(derivation):
                # A circle sets no records, so until then there is no need to hash.
                if least <= (weight := self._weight(after.graph)) <= most:
                    if (key := self._key(after.graph)) in seen:
                        continue
                    seen.add(key)
                derivation, least, most = after, min(least, weight), max(most, weight)
                yield derivation
                break
            else:
                break
        if self._modulo:
            self._modulo.tidy(derivation := derivation.copy())
            yield derivation

    def _successors(self, derivation: Derivation) -> Iterator[Derivation]:
        shrinking = [rule for rule in self._rules if self._growth(rule) < 0]
        yield from self._uses(derivation, shrinking)
        if cancel(after := derivation.copy()):
            yield after
        yield from self._uses(derivation, self._rules[len(shrinking) :])
        for node, box in derivation.graph.boxes.items():
            if isinstance(box, Macro) and box.can_expand:
                with suppress(ScalableError):  # Its matrix may be a symbol.
                    (after := derivation.copy()).use("expand", [node], box=box)
                    yield after
        for shuffled in islice(self._uses(derivation, self._shuffles), _MOST_SHUFFLES):
            yield from self._uses(shuffled, shrinking)

    def _uses(self, derivation: Derivation, rules: Iterable[Rule]) -> Iterator[Derivation]:
        graph = derivation.graph
        for rule in rules:
            with suppress(BadInput):  # It would have to invent a value.
                for arguments, place in rule.candidates(graph, False, {}):
                    with suppress(ScalableError):
                        if self._admits((step := rule.step(arguments, False, place)).instance):
                            (after := derivation.copy()).take(step)
                            yield after
            if self._modulo and not rule.has_finder:
                for hop, _ in self._modulo.hops(graph, rule, False, {}, self._admits):
                    with suppress(ScalableError):
                        self._modulo.replay.follow(after := derivation.copy(), [hop])
                        yield after

    def _weight(self, graph: Graph) -> int:
        if self._modulo:
            return len(self._modulo.space.read(graph)) - 1
        return len(graph.boxes) - len(graph.points)

    def _growth(self, rule: Rule) -> int:
        return self._weight(rule.pattern(True, {})) - self._weight(rule.pattern(False, {}))

    def _key(self, graph: Graph) -> object:
        if self._modulo:
            return self._modulo.key(graph)
        return fingerprint(graph), frozenset(Counter(graph.boxes.values()).items())


def _only_shuffles(rule: Rule) -> bool:
    """Whether the right side is the left with its outer wires in another order."""
    left, right = rule.pattern(False, {}), rule.pattern(True, {})
    if rule.has_finder or Counter(left.boxes.values()) != Counter(right.boxes.values()):
        return False
    with suppress(BadInput):
        return any(True for _ in rule.steps(right.smoothed(), False, {}, rule.when))
    return False
