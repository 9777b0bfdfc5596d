"""A proof under construction, and the renumbering that joins and reverses proofs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy
from types import MappingProxyType

from scalable_props.algebra.entailment import Condition, entails, truth
from scalable_props.errors import NoProof
from scalable_props.limits import tick
from scalable_props.proving.certificates import supported
from scalable_props.proving.locating.matching import isomorphism
from scalable_props.proving.reading_back import scalars
from scalable_props.rewriting.graph import BOUNDARY, Graph, Port
from scalable_props.rewriting.kernel import Assumption, Established
from scalable_props.rewriting.laws import Arguments, Law, Side
from scalable_props.rewriting.mirror import Mirrored
from scalable_props.rewriting.rulebook import Calculus
from scalable_props.rewriting.steps import Outcome, Place, Spot, Step, apply
from scalable_props.syntax.boxes import Box
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.theory import Theory


def with_domain(
    assumptions: Sequence[Assumption], domain: Iterable[Condition]
) -> tuple[Assumption, ...]:
    """The assumptions, and whatever else it takes for some numbers to be defined."""
    result = tuple(assumptions)
    for condition in domain:
        if truth(condition) is None and not entails(result, condition):
            result += (condition,)
    return result


def rule_named(theory: Theory, name: str) -> Law:
    """One of the rules of a theory."""
    assert isinstance(theory, Calculus)
    law: Law = theory.rules[name]
    return law


def trusted_lemmas(theory: Theory, axioms: Iterable[str]) -> set[str]:
    """Those among the ``axioms`` of a proof that are lemmas, for want of a derivation."""
    assert isinstance(theory, Calculus)
    return {x for x in axioms if (law := theory.rules.get(x)) and law.status == "lemma"}


def assumed_by(rule: Law, theory: Theory) -> Sequence[Law]:
    """The rules outside ``theory.rules`` that a proof relies on once it uses this one."""
    if isinstance(rule.family, Mirrored):
        return assumed_by(rule.family.law, theory)
    if isinstance(rule.family, Established):
        return rule.family.assumed
    is_own = isinstance(theory, Calculus) and theory.rules.get(rule.name) is rule
    return () if is_own and rule.status != "assumed" else (rule,)


class Derivation:
    """A graph that is rewritten in place, and the steps so far. Each goes through the kernel."""

    def __init__(self, start: Side, assumptions: Iterable[Assumption] = ()) -> None:
        self._start, self.assumptions = start, tuple(dict.fromkeys(assumptions))
        self.graph, self.steps = self.origin(), list[Step]()

    @property
    def start(self) -> Diagram:
        """The diagram that it began with."""
        assert isinstance(self._start, Diagram), "This derivation began with a graph."
        return self._start

    @property
    def n_steps(self) -> int:
        """How many steps have been taken."""
        return len(self.steps)

    def origin(self) -> Graph:
        """A new copy of the graph that it began with."""
        return self._start.smoothed() if isinstance(self._start, Graph) else Graph.of(self._start)

    def copy(self) -> Derivation:
        """A derivation that can go its own way."""
        other = copy(self)
        other.graph, other.steps = self.graph.copy(), self.steps.copy()
        return other

    def take(self, step: Step) -> Outcome:
        """Add a step, and assume what it takes for granted: rules, and non-zero divisors."""
        tick()
        if step.instance.domain:
            self.assumptions = with_domain(self.assumptions, step.instance.domain)
        if foreign := [
            x for x in assumed_by(step.rule, self.graph.theory) if x not in self.assumptions
        ]:
            self.assumptions += tuple(foreign)
        if step.instance.conditions:
            step = supported(step, self.assumptions)
        outcome = apply(self.graph, step, self.assumptions)
        self.steps.append(step)
        return outcome

    def put(self, name: str | Law, spots: Iterable[int | Spot], arguments: Arguments) -> list[int]:
        """`use`, from left to right, with the arguments in a mapping."""
        return self.use(name, spots, (), False, **arguments)

    def use(
        self,
        name: str | Law,
        spots: Iterable[int | Spot] = (),
        cuts: Sequence[Port] = (),
        backward: bool = False,
        **arguments: object,
    ) -> list[int]:
        """Apply a rule to these nodes, and then to points at ``cuts``. Returns the new nodes."""
        graph = self.graph
        located = [x if isinstance(x, Spot) else straight(graph, x) for x in spots]
        located += [Spot(graph.next + i, (0, 1)) for i in range(len(cuts))]
        rule = name if isinstance(name, Law) else rule_named(graph.theory, name)
        step = Step(rule, MappingProxyType(arguments), backward, Place(tuple(located), tuple(cuts)))
        return self.take(step).made

    def replace_all(self, rule: Law, arguments: Arguments, backward: bool = False) -> list[int]:
        """Apply a rule whose side is the whole graph, but for a scalar."""
        instance, ours = rule.at(arguments), self.graph.copy()
        side, cuts = instance.rhs if backward else instance.lhs, []
        for port in ours.ports(BOUNDARY):
            if ours.links[port][0] == BOUNDARY:
                cuts.append(port)
                ours.cut(port)
        ours.coefficient = side.coefficient
        if (spots := isomorphism(side, ours)) is None:
            raise NoProof(f"The diagram is not a side of the rule {rule.name}.")
        step = Step(rule, MappingProxyType(dict(arguments)), backward, Place(spots, tuple(cuts)))
        return self.take(step).made

    def _regroup(self, other: Graph) -> None:
        """Write our scalar with the factors of an equal one, which later steps may cancel."""
        ours, theirs = self.graph.coefficient, other.coefficient
        if ours.powers != theirs.powers and not theirs.is_invertible:
            self.use("scalars", before=scalars(self.graph), after=scalars(other))

    def follow(self, other: Derivation, spots: dict[int, Spot]) -> Renumbering:
        """Repeat the steps of another, given where the nodes of its start are in our graph."""
        theirs, facts = other.origin(), (*self.assumptions, *other.assumptions)
        self._regroup(theirs)
        names = Renumbering(self.graph, spots, theirs)
        for step in other.steps:
            points = range(theirs.next, theirs.next + len(step.place.cuts))
            place = names.place(zip(points, step.place.cuts, strict=True), step.place.spots)
            made = apply(theirs, step, facts).made
            ours = self.take(step.moved(place, step.backward)).made
            names.advance(
                [Spot(x, ()) for x in made], ours, {x: theirs.boxes[x] for x in theirs.points}
            )
        return names

    def retrace(self, other: Derivation, spots: dict[int, Spot]) -> Renumbering:
        """Undo the steps of another, given where the nodes of its end are in our graph."""
        theirs, history = other.origin(), []
        self.assumptions = facts = tuple(dict.fromkeys(self.assumptions + other.assumptions))
        for step in other.steps:
            loops = {x: theirs.boxes[x] for x in theirs.points}
            history.append((step, loops, apply(theirs, step, facts)))
        self._regroup(theirs)
        names = Renumbering(self.graph, spots, theirs)
        for step, loops, (made, smoothed) in reversed(history):
            new = step.instance.lhs if step.backward else step.instance.rhs
            where = [
                Spot(x, straight(new, own).ports) for x, own in zip(made, new.boxes, strict=True)
            ]
            back = step.moved(names.place(smoothed, where), not step.backward)
            names.advance(step.place.spots, self.take(back).made, loops)
        return names


def straight(graph: Graph, node: int) -> Spot:
    """A node with its ports in their own order."""
    box = graph.boxes[node]
    return Spot(node, tuple(range(box.n_in + box.n_out)))


def in_place(graph: Graph) -> dict[int, Spot]:
    """Each node where it is."""
    return {node: straight(graph, node) for node in graph.boxes}


def inverse(nodes: Iterable[int], spots: Iterable[Spot]) -> dict[int, Spot]:
    """From where each node lies in another graph, where each of those lies in this one."""
    return {
        spot.node: Spot(node, tuple(sorted(range(len(spot.ports)), key=spot.ports.__getitem__)))
        for node, spot in zip(nodes, spots, strict=True)
    }


class Renumbering:
    """Where the nodes of another graph are in an isomorphic one, as both are rewritten.

    Closed loops are not tracked, since any loop of the right register will do.
    """

    def __init__(self, graph: Graph, spots: dict[int, Spot], other: Graph) -> None:
        self._graph, self._spots = graph, dict(spots)
        self._assign({x: other.boxes[x] for x in other.points})

    def _assign(self, loops: dict[int, Box]) -> None:
        free: dict[Box, list[int]] = {}
        for node in self._graph.points:
            free.setdefault(self._graph.boxes[node], []).append(node)
        self._spots.update({x: Spot(free[point].pop(), ()) for x, point in loops.items()})

    def port(self, port: Port) -> Port:
        """The same port in our graph."""
        if port[0] == BOUNDARY:
            return port
        node, order = self._spots[port[0]]
        return node, order[port[1]] if order else port[1]

    def spot(self, spot: Spot) -> Spot:
        """The same spot in our graph."""
        node, order = self._spots[spot.node]
        return Spot(node, tuple(order[i] for i in spot.ports) if order else spot.ports)

    def place(self, cuts: Iterable[tuple[int, Port]], spots: Iterable[Spot]) -> Place:
        """The same place in our graph; each cut comes with the number of its point."""
        ports = []
        for number, (point, port) in enumerate(cuts, self._graph.next):
            ports.append(self.port(port))
            self._spots[point] = Spot(number, ())
        return Place(tuple(map(self.spot, spots)), tuple(ports))

    def advance(self, theirs: Sequence[Spot], ours: list[int], loops: dict[int, Box]) -> None:
        """Record that our new nodes are these spots of theirs."""
        self._spots.update(inverse(ours, theirs))
        self._assign(loops)
