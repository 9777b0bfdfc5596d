"""Stretches of a proof that come back to a diagram, undo a step, or do what one rule does."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import islice
from weakref import WeakKeyDictionary

from scalable_props.errors import ScalableError
from scalable_props.limits import tick
from scalable_props.proving.derivation import Derivation, in_place, trusted_lemmas
from scalable_props.proving.locating.matching import fingerprint, isomorphism
from scalable_props.proving.planning.goals import Goal, justify
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule
from scalable_props.proving.shortening.legs import MOST_LINKS, Leg, recorded
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.kernel import Derived
from scalable_props.rewriting.steps import Step, apply

Census = Counter[tuple[str, int]]
"""How many boxes there are of each kind and number of legs."""

_MOST_TRIES = 150
"""How many times a rule is looked for, in one pass."""

_MOST_MATCHES = 12
"""How many matches of one rule are followed from one diagram."""

_SIDES = WeakKeyDictionary[Rule, Sequence[Census]]()


class Route:
    """The diagrams that a proof goes through. A proof that is too large for that has none."""

    def __init__(self, proof: Proof) -> None:
        self.proof, graph = proof, Graph.of(proof.start)
        self.graphs, self._made, size = [graph], list[list[int]](), 0
        for step in proof.steps:
            if (size := size + len(graph.links)) > MOST_LINKS:
                self.graphs, self._made = [], []
                break
            self.graphs.append(graph := graph.copy())
            self._made.append(apply(graph, step, proof.assumptions).made)
        self._counts = list(map(_census, self.graphs))
        self._weights = list(map(_weight, self._counts))
        self._alike: dict[int, list[int]] = defaultdict(list)
        for i, weight in enumerate(self._weights):
            self._alike[weight].append(i)
        self._key = cache(lambda i: fingerprint(self.graphs[i]))

    def returns(self) -> Iterator[Leg]:
        """From each diagram, the way of no steps to its last occurrence."""
        start = 0
        while start < len(self.graphs):
            later = self._alike[self._weights[start]]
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
            between = recorded(self.graphs[first + 1], steps[first + 1 : last], self.proof)
            way = self._from(first)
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
            counts = _sides(rule)
            if not counts or any(kind not in kinds for count in counts for kind, _ in count):
                continue
            for backward in (x for x in (False, True) if counts[x]):
                old, new = counts[backward], counts[not backward]
                change = _weight(new) - _weight(old)
                for at, weight in enumerate(self._weights):
                    others = [x for x in self._alike.get(weight + change, ()) if abs(x - at) > 1]
                    if others and old <= self._counts[at]:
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


def _census(graph: Graph) -> Census:
    return Counter((box.kind, box.n_in + box.n_out) for box in graph.boxes.values())


def _weight(census: Census) -> int:
    """A hash that adds up as censuses do."""
    return sum(hash(str(kind)) * count for kind, count in census.items())


def _sides(rule: Rule) -> Sequence[Census]:
    """The boxes of a rule, from left to right, unless it shows no instance."""
    if rule not in _SIDES:
        try:
            _SIDES[rule] = [_census(rule.pattern(way, {}).smoothed()) for way in (False, True)]
        except ScalableError:
            return ()
    return _SIDES[rule]


def _may_undo(second: Step, first: Step) -> bool:
    return second.rule is first.rule and second.backward != first.backward
