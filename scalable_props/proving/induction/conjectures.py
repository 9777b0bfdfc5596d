"""Removing the members of recursive families from a diagram, by lemmas that are guessed.

A member of symbolic size cannot be unfolded. It goes if a rule takes it, if it meets its inverse,
or if it is fed by states that it only passes on. Plain boxes often hide that, so a first guess is
about those, and brings it to light.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, combinations, islice, permutations, product

import sympy

from scalable_props.algebra.entailment import entails
from scalable_props.algebra.sizes import symbols_of
from scalable_props.errors import NoProof, ScalableError
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.induction.generalising import General, generalised, member_at, varies
from scalable_props.proving.induction.guesses import (
    MOST_GUESSES,
    State,
    feeding,
    guessed,
    passed_on,
    plausible,
    projected,
    regions_between,
    resized,
    state_at,
    state_of,
    states_in,
    wirings,
)
from scalable_props.proving.induction.segments import Flow, Segment, members
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.graph import Graph, Port
from scalable_props.rewriting.laws import Arguments
from scalable_props.rewriting.patterns import Stated
from scalable_props.syntax.definitions import Recursive
from scalable_props.syntax.diagram import Diagram

Establish = Callable[[Diagram, Diagram, sympy.Symbol | None], Rule]
"""Proves an equation, by induction if it is given a size, or raises `NoProof`."""

_MOST_PROOFS = 3
"""For how many of those right sides a proof is sought."""

_MOST_PLACES = 200
"""How many places are tried for one rule."""


@dataclass(frozen=True)
class Conjecturer:
    """Rewrites with ``rules``, and with the lemmas that ``establish`` can prove."""

    rules: Sequence[Rule]
    establish: Establish

    def reduced(self, derivation: Derivation) -> Derivation:
        """A continuation from which no more members can be removed."""
        while members(derivation.graph):
            moves = self._by_rules, self._inverses, self._in_context, self._fed
            if (after := next((x for move in moves for x in move(derivation)), None)) is None:
                break
            derivation = after
        return derivation

    def rewritten(self, derivation: Derivation) -> Iterator[Derivation]:
        """Each use of a rule that keeps the number of members, such as one that moves a gate."""
        for rule, backward in self._directions(0):
            yield from islice(_uses(derivation, rule, backward, {}), 1)
        yield from self._in_context(derivation, 0)

    def _directions(self, gain: int) -> Iterator[tuple[Rule, bool]]:
        """The ways to use a rule that remove members, or with no ``gain``, that only hold some."""
        for rule, backward in product(self.rules, (False, True)):
            sides = (rule.rhs, rule.lhs) if backward else (rule.lhs, rule.rhs)
            old, new = (sum(isinstance(x.box, Recursive) for x in d.net.nodes) for d in sides)
            if old and min(old - new, 1) == gain:
                yield rule, backward

    def _by_rules(self, derivation: Derivation) -> Iterator[Derivation]:
        for rule, backward in self._directions(1):
            yield from _uses(derivation, rule, backward, {})

    def _in_context(self, derivation: Derivation, gain: int = 1) -> Iterator[Derivation]:
        """Put the boxes that a rule has around its one member there, each beside its dagger."""
        for rule, backward in self._directions(gain):
            for arguments in islice(_values(rule, derivation.graph), MOST_GUESSES):
                with suppress(ScalableError):
                    instance = rule.at(arguments)
                    side = (instance.rhs if backward else instance.lhs).smoothed()
                    if len(held := members(side)) != 1:
                        continue
                    ((own, box),) = held.items()
                    for node in (x for x, y in members(derivation.graph).items() if y == box):
                        with suppress(ScalableError):
                            after = derivation.copy()
                            for way in False, True:
                                self._surround(Flow(after.graph, way), after, node, side, own)
                            yield from islice(_uses(after, rule, backward, arguments, node), 1)

    def _surround(self, flow: Flow, after: Derivation, node: int, side: Graph, own: int) -> None:
        theirs = Flow(side, flow.backward)
        nodes = theirs.past(own) - {own}
        if ports := [x for x in theirs.inputs(own) if side.links[x][0] in nodes]:
            context = theirs.segment(nodes, (), ports).diagram
            self._expose(flow, after, [(node, i) for _, i in ports], context)

    def _expose(self, flow: Flow, after: Derivation, ports: list[Port], wanted: Diagram) -> None:
        """Have ``wanted`` feed these ports of a member, where the projection on it does nothing."""
        segment, rhs = projected(flow, ports, wanted)
        self._replace(after, segment, segment.diagram, rhs)

    def _replace(
        self,
        derivation: Derivation,
        segment: Segment,
        lhs: Diagram,
        rhs: Diagram,
        general: General | None = None,
    ) -> None:
        seen = segment.flow.seen
        lemma = self.establish(seen(lhs), seen(rhs), general.symbol if general else None)
        arguments: dict[str, object] = dict(symbols_in(lemma))
        if general:
            arguments[general.symbol.name] = general.size
        segment.replace(derivation, lemma, arguments)

    def _inverses(self, derivation: Derivation) -> Iterator[Derivation]:
        """Bring a member next to its inverse, and cancel the two."""
        flow, held = Flow(derivation.graph), members(derivation.graph)
        for first, second in permutations(held, 2):
            ours, theirs = held[first], held[second]
            between = flow.future(first) & flow.past(second)
            if between & held.keys() != {first, second} or ours.size != theirs.size:
                continue
            with suppress(ScalableError):
                general = generalised(ours, derivation.graph)
                pair = general.box >> member_at(theirs, general.symbol)
                identity = guessed(pair, pair.theory.id(pair.dom))
                for after in self._adjacent(derivation, first, second):
                    yield from self._by_rules(after)
                    now = Flow(after.graph)
                    ends = (after.graph.links[now.inputs(second)[0]][0], second)
                    self._replace(after, now.segment(ends), pair, identity, general)
                    yield after

    def _adjacent(self, derivation: Derivation, first: int, second: int) -> Iterator[Derivation]:
        """Clear the way between two members: what lies there does nothing, or else commutes."""
        flow = Flow(graph := derivation.graph)
        leaving, entering = flow.outputs(first), flow.inputs(second)
        if [graph.links[x] for x in leaving] == entering:
            yield derivation.copy()
            return
        regions = regions_between(flow, first, second)
        for nodes in regions:
            segment = flow.segment(nodes, leaving, entering)
            for wires in wirings(segment, len(leaving)):
                with suppress(ScalableError):
                    rhs = guessed(segment.diagram, wires)
                    self._replace(after := derivation.copy(), segment, segment.diagram, rhs)
                    yield after
                    return
        for nodes in regions:
            with suppress(ScalableError):
                yield self._commuted(derivation, first, second, nodes)
                return

    def _commuted(self, start: Derivation, first: int, second: int, nodes: set[int]) -> Derivation:
        """Move some nodes from between two members to before the first."""
        flow = Flow(graph := start.graph)
        leaving, entering = flow.outputs(first), flow.inputs(second)
        touched = [i for i, port in enumerate(leaving) if graph.links[port] != entering[i]]
        moved = flow.segment(nodes, [leaving[i] for i in touched], [entering[i] for i in touched])
        general, size = generalised(members(graph)[first], graph), len(touched)
        if any(general.box.targets[i] != graph.register(leaving[i]) for i in touched):
            general = generalised(members(graph)[first])

        def side(is_before: bool) -> Diagram:
            box, others = general.box, moved.diagram.sources[size:]
            build = graph.theory.builder(*box.sources, *others)
            wires, extra = list(build.inputs[: len(leaving)]), build.inputs[len(leaving) :]
            wires = wires if is_before else list(build.add(box, *wires))
            made = build.add(moved.diagram, *(wires[i] for i in touched), *extra)
            for i, wire in zip(touched, made, strict=False):
                wires[i] = wire
            return build.finish(*(build.add(box, *wires) if is_before else wires), *made[size:])

        outer = [graph.links[port] for port in flow.inputs(first)]
        whole, lhs, after = (
            flow.segment({first, *nodes}, outer, entering),
            side(False),
            start.copy(),
        )
        self._replace(after, whole, lhs, guessed(lhs, side(True)), general)
        return after

    def _fed(self, derivation: Derivation) -> Iterator[Derivation]:
        """Remove a member that, given states on some inputs, is only states and wires."""
        patterns = [Graph.of(side) for rule in self.rules for side in (rule.lhs, rule.rhs)]
        for backward in False, True:
            flow = Flow(derivation.graph, backward)
            with suppress(ScalableError):  # A box may have no dagger.
                graphs = derivation.graph, *patterns
                found = (x for graph in graphs for x in states_in(Flow(graph, backward)))
                pool = sorted(dict.fromkeys(found), key=len)
                for node in members(derivation.graph) if pool else ():
                    yield from self._member_fed(derivation, flow, node, pool)

    def _member_fed(
        self, derivation: Derivation, flow: Flow, node: int, pool: Sequence[State]
    ) -> Iterator[Derivation]:
        ports = flow.inputs(node)
        states = {i: x for i, port in enumerate(ports) if (x := state_at(flow, port, pool))}
        general = generalised(members(flow.graph)[node], flow.graph)
        if any(varies(box) for state in states.values() for box in state):
            general = generalised(members(flow.graph)[node])
        box = flow.seen(general.box)
        for some in chain(*(combinations(states, size + 1) for size in range(len(states)))):
            with suppress(ScalableError):
                given = {i: states[i] for i in some}
                feeds = (
                    resized(given[i], x) if i in given else box.theory.id(x)
                    for i, x in enumerate(box.sources)
                )
                lhs = box.theory.id().tensor(*feeds) >> box
                for rhs in islice(plausible(lhs, passed_on(lhs, pool)), _MOST_PROOFS):
                    after = derivation.copy()
                    segment = self._with_states(after, flow.backward, node, given)
                    yield from self._by_rules(after)
                    with suppress(NoProof):
                        self._replace(after, segment, lhs, rhs, general)
                        yield after

    def _with_states(
        self, derivation: Derivation, backward: bool, node: int, states: Mapping[int, State]
    ) -> Segment:
        """Have these states feed a member directly. Returns it and them."""
        flow = Flow(graph := derivation.graph, backward)
        ports = flow.inputs(node)
        for i, state in states.items():
            if state_of(flow, feeding(flow, ports[i])) != state:
                self._expose(flow, derivation, [ports[i]], resized(state, graph.register(ports[i])))
        nodes = [node, *(x for i in states for x in feeding(flow, ports[i]))]
        outer = [graph.links[x] for i, x in enumerate(ports) if i not in states]
        return flow.segment(nodes, outer, [graph.links[x] for x in flow.outputs(node)])


def _uses(
    derivation: Derivation, rule: Rule, backward: bool, given: Arguments, node: int | None = None
) -> Iterator[Derivation]:
    """A variable that the side does not show, as one inside a definition, stands for itself."""
    with suppress(ScalableError):
        for found, place in islice(
            rule.candidates(derivation.graph, backward, given), _MOST_PLACES
        ):
            if node is None or any(spot.node == node for spot in place.spots):
                with suppress(ScalableError):
                    step = rule.step({**symbols_in(rule), **found}, backward, place)
                    if all(entails(derivation.assumptions, x) for x in step.instance.domain):
                        (after := derivation.copy()).take(step)
                        yield after


def symbols_in(rule: Rule) -> Mapping[str, sympy.Basic]:
    """The arguments with which each variable of a stated rule stands for itself."""
    return rule.family.symbols if isinstance(rule.family, Stated) else {}


def _values(rule: Rule, graph: Graph) -> Iterator[Arguments]:
    """Each variable as itself, or if it is a matrix, as anything of its shape in the graph."""
    present = sorted((x for x in symbols_of(*graph.boxes.values()) if x.is_Matrix), key=str)

    def options(symbol: sympy.Basic) -> list[sympy.Basic]:
        if not symbol.is_Matrix:
            return [symbol]
        height, width = symbol.shape
        taller = [x for x in present if x.name == symbol.name and x.shape == (height + 1, width)]
        parts = [part for x in taller for part in (x[1:, :], x[:height, :])]
        return [x for x in present if x.shape == symbol.shape] + parts

    for values in product(*map(options, symbols_in(rule).values())):
        yield dict(zip(symbols_in(rule), values, strict=True))
