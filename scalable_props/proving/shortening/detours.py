"""Stretches of a proof that come back to a diagram, undo a step, or do what one rule does."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import islice

from scalable_props.errors import ScalableError
from scalable_props.limits import tick
from scalable_props.proving.derivation import Derivation, trusted_lemmas
from scalable_props.proving.goals import Goal, justify
from scalable_props.proving.matching import fingerprint, isomorphism
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule
from scalable_props.proving.shortening.legs import Leg, in_place
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.kernel import Derived
from scalable_props.rewriting.steps import Step, apply

Census = frozenset[tuple[Hashable, int]]
"""How many boxes there are of each kind and number of legs."""

_MOST_LINKS = 1_000_000
"""How many ends of wires all the diagrams of a proof may have, for them to be kept at once."""

_MOST_TRIES = 150
"""How many times a rule is looked for, in one pass."""

_MOST_MATCHES = 12
"""How many matches of one rule are followed from one diagram."""


class Route:
    """The diagrams that a proof goes through. A proof that is too large for that has none."""

    def __init__(self, proof: Proof) -> None:
        self.proof, graph = proof, Graph.of(proof.start)
        self.graphs, self._made, size = [graph], list[list[int]](), 0
        for step in proof.steps:
            if (size := size + len(graph.links)) > _MOST_LINKS:
                self.graphs, self._made = [], []
                break
            self.graphs.append(graph := graph.copy())
            self._made.append(apply(graph, step, proof.assumptions).made)
        self._counts = list(map(_census, self.graphs))
        self._alike: dict[Census, list[int]] = defaultdict(list)
        for i, count in enumerate(self._counts):
            self._alike[frozenset(count.items())].append(i)
        self._key = cache(lambda i: fingerprint(self.graphs[i]))

    def returns(self) -> Iterator[Leg]:
        """From each diagram, the way of no steps to its last occurrence."""
        start = 0
        while start < len(self.graphs):
            later = self._alike[frozenset(self._counts[start].items())]
            stops = (x for x in later[::-1] if x > start and self._key(x) == self._key(start))
            legs = (Leg.to(start, x, self._from(start), self.graphs[x]) for x in stops)
            if leg := next(filter(None, legs), None):
                yield leg
            start = (leg.stop if leg else start) + 1
            tick()

    def cancellations(self) -> Iterator[Leg]:
        """For a step that a later one takes back, the way of the steps between the two."""
        steps, makers = self.proof.steps, dict[frozenset[int], int]()
        for last, made in enumerate(self._made):
            first = makers.get(frozenset(spot.node for spot in steps[last].place.spots))
            if made:
                makers[frozenset(made)] = last
            if first is None or not _may_undo(steps[last], steps[first]):
                continue
            between, way = self._from(first + 1), self._from(first)
            between.steps = list(steps[first + 1 : last])
            with suppress(ScalableError, LookupError):  # They may need what the first step made.
                way.follow(between, in_place(way.graph))
                if leg := Leg.to(first, last + 1, way, self.graphs[last + 1]):
                    yield leg
            tick()

    def short_cuts(self, rules: Iterable[Rule]) -> Iterator[Leg]:
        """The ways of one step between two diagrams that are further apart."""
        for at, rule, backward, others in islice(self._leads(rules), _MOST_TRIES):
            with suppress(ScalableError):  # This direction may have to invent a value.
                steps = rule.steps(self.graphs[at], backward, {}, self.proof.assumptions)
                for step, graph in islice(steps, _MOST_MATCHES):
                    key = fingerprint(graph)
                    for other in (x for x in others if self._key(x) == key):
                        if leg := self._by(step, at, other):
                            yield leg
            tick()

    def _leads(self, rules: Iterable[Rule]) -> Iterator[tuple[int, Rule, bool, list[int]]]:
        """Where a rule would leave the boxes that some other diagrams have."""
        kinds = {kind for count in self._counts for kind, _ in count}
        for rule in rules:
            with suppress(ScalableError):
                sides = [rule.pattern(backward, {}) for backward in (False, True)]
                counts = [_census(side.smoothed()) for side in sides]
                if not all(kind in kinds for count in counts for kind, _ in count):
                    continue
                for backward in (x for x in (False, True) if not rule.is_bare(x)):
                    old, new = counts[backward], counts[not backward]
                    for at, count in enumerate(self._counts):
                        key = frozenset((count - old + new).items()) if old <= count else None
                        if others := [x for x in self._alike.get(key, ()) if abs(x - at) > 1]:  # type: ignore[arg-type]
                            yield at, rule, backward, others

    def _by(self, step: Step, at: int, other: int) -> Leg | None:
        """The leg between two diagrams, if a step at one gives the other and costs no trust."""
        (way := self._from(at)).take(step)
        if way.assumptions != self.proof.assumptions:
            return None
        if isomorphism(self.graphs[other], way.graph) is None or not self._is_sound(step):
            return None
        if other < at:
            way, at, other = Goal(self._from(other), way).joined()[0], other, at
        return Leg.to(at, other, way, self.graphs[other])

    def _is_sound(self, step: Step) -> bool:
        if any(fact not in self.proof.assumptions for fact in justify([step])):
            return False
        derived = step.instance.derivation
        axioms = derived.grounds.axioms if isinstance(derived, Derived) else [step.rule.name]
        return not trusted_lemmas(step.rule.theory, axioms)

    def _from(self, index: int) -> Derivation:
        return Derivation(self.graphs[index], self.proof.assumptions)


def best(legs: Iterable[Leg]) -> Sequence[Leg]:
    """Those legs, in order and apart, that save the most steps."""
    chains: list[tuple[int, int, tuple[Leg, ...]]] = [(0, 0, ())]
    for leg in sorted(legs, key=lambda leg: (leg.stop, leg.start)):
        _, gain, before = next(x for x in reversed(chains) if x[0] <= leg.start)
        if gain + leg.gain > chains[-1][1]:
            chains.append((leg.stop, gain + leg.gain, (*before, leg)))
    return chains[-1][2]


def _census(graph: Graph) -> Counter[tuple[str, int]]:
    return Counter((box.kind, box.n_in + box.n_out) for box in graph.boxes.values())


def _may_undo(second: Step, first: Step) -> bool:
    return second.rule is first.rule and second.backward != first.backward
