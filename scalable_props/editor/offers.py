"""The rules that apply at a selection."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from scalable_props.algebra.entailment import entails, truth
from scalable_props.editor import unfusing
from scalable_props.editor.selection import Selection, Window
from scalable_props.errors import BadInput, InvalidProof, ScalableError, TooLarge
from scalable_props.limits import fits, memory_limit
from scalable_props.proving.certificates import supported
from scalable_props.proving.derivation import with_domain
from scalable_props.proving.matching import fingerprint, is_bare
from scalable_props.proving.modulo import law_in_play
from scalable_props.proving.proof import Proof
from scalable_props.proving.reading_back import to_diagram
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.graph import BOUNDARY, Graph, Point
from scalable_props.rewriting.laws import Arguments
from scalable_props.rewriting.steps import Place, Step, apply
from scalable_props.syntax import base
from scalable_props.syntax.boxes import Big, Box
from scalable_props.syntax.diagram import Diagram

MOST_OFFERS = 24
"""How many outcomes of one rule in one direction are listed. Selecting more narrows them down."""

MOST_BYTES = 32 * 2**20
"""The memory limit for a typed value, and for the instance of a rule that is merely listed."""

MOST_REARRANGED = 60
"""In a diagram of up to this many boxes, DisCoPy's structure is rearranged to find a match."""

_REACH, _STRAYS = 3, 12
"""How far from the selection a side of varying shape is looked for, and how many further boxes are
tried for a side that is in pieces."""


@dataclass(frozen=True)
class Offer:
    """A use of a rule at some ``boxes``. ``choice`` tells apart those of one rule and direction.

    It can be taken if it has ``steps``: the rule's own comes last, after any that make room for
    it. Otherwise it ``needs`` arguments, or there is an ``obstacle``.
    """

    rule: Rule
    backward: bool
    boxes: frozenset[int] = frozenset()
    choice: int = 0
    needs: tuple[str, ...] = ()
    obstacle: str = ""
    steps: tuple[Step, ...] = field(default=(), repr=False)
    outcome: Hashable = field(default=None, repr=False)

    @property
    def replacement(self) -> Diagram:
        """What takes the place of the boxes."""
        if not self.steps:
            raise BadInput(self.obstacle or f"{self} needs {', '.join(self.needs)}.")
        step = self.steps[-1]
        return to_diagram(step.instance.lhs if step.backward else step.instance.rhs)[0]

    @property
    def is_remote(self) -> bool:
        """Whether it is a long shot, which nothing in the selection speaks for."""
        return bool(self.needs) and not self.rule.is_searched

    def __str__(self) -> str:
        return self.rule.name + " backward" * self.backward


def frugally() -> AbstractContextManager[None]:
    """A block with no more than `MOST_BYTES`."""
    return memory_limit(MOST_BYTES) if fits(MOST_BYTES) else nullcontext()


class _Shape(NamedTuple):
    """What is known of a side before it is looked for."""

    side: Graph
    kinds: Counter[Hashable]
    n_bare: int
    loose: frozenset[int]
    is_connected: bool

    @classmethod
    def of(cls, side: Graph) -> _Shape:
        nodes = [node for node in side.boxes if not is_bare(side, node)]
        reach = Selection(side, frozenset(nodes[:1])).distances
        kinds, n_bare = (
            Counter(_kind(side, side.boxes[x]) for x in nodes),
            len(side.boxes) - len(nodes),
        )
        is_connected = all(distance < len(reach) for distance in reach.values())
        return cls(side, kinds, n_bare, unfusing.loose_nodes(side), is_connected)


def _kind(graph: Graph, box: Box) -> Hashable:
    """What a box shares with any that it can match. Bent round, a divider is a gatherer."""
    may_turn = graph.theory.prop.topology is not None and not isinstance(box, Big | Point)
    return frozenset([box.kind, (box.transposed() or box).kind]) if may_turn else box.kind


@lru_cache(maxsize=4096)
def _usual_shape(rule: Rule, backward: bool) -> _Shape:
    try:
        return _Shape.of(rule.pattern(backward, {}))
    except BadInput:  # It has no example to show. Its finder needs none.
        if not rule.has_finder:
            raise
        return _Shape.of(Graph(rule.theory, ()))


class Matcher:
    """Finds offers at one selection in the result of a proof, whose graph the selection holds."""

    def __init__(self, proof: Proof, selection: Selection, fusions: Sequence[Rule]) -> None:
        self._proof, self._selection, self._fusions = proof, selection, fusions
        self._graph = graph = selection.graph
        self._kinds = {node: _kind(graph, box) for node, box in graph.boxes.items()}
        self._present = Counter(self._kinds.values())
        self._chosen = Counter(self._kinds[node] for node in selection.boxes)
        near = [node for node, distance in selection.distances.items() if distance <= _REACH]
        self._near = Window(graph, near, selection.wires)

    def everything(self, rules: Sequence[Rule]) -> list[Offer]:
        """The offers of these rules in both directions, the most shrinking first.

        A mirror image, or a rule that is never searched, is left out where another does the same.
        """
        offers, seen = [], set()
        for rule in sorted(rules, key=_is_spare):
            for backward in False, True:
                with suppress(ScalableError), frugally():
                    for offer in self.offers(rule, backward, {}):
                        is_twin = offer.outcome in seen and offer.outcome is not None
                        if not (is_twin and _is_spare(rule)):
                            offers.append(offer)
                            seen.add(offer.outcome)
        return sorted((x for x in offers if not x.obstacle or x.outcome), key=_rank)

    def offers(self, rule: Rule, backward: bool, given: Arguments) -> list[Offer]:
        """One for each outcome. If there is none, one that says what is needed or in the way."""
        rule.check_names(given)
        ready, others = dict[Hashable, Offer](), list[Offer]()
        for offer in self._found(rule, backward, given):
            if not offer.steps:
                others.append(offer)
            elif offer.outcome not in ready:
                ready[offer.outcome] = replace(offer, choice=len(ready))
                if len(ready) == MOST_OFFERS:
                    break
        others.sort(key=lambda x: (not x.needs, not x.outcome))
        return list(ready.values()) or others[:1]

    def _found(self, rule: Rule, backward: bool, given: Arguments) -> Iterator[Offer]:
        is_complete = bool(given) and len(given) == len(rule.variables)
        shape = (
            _Shape.of(rule.pattern(backward, given))
            if is_complete
            else _usual_shape(rule, backward)
        )
        if rule.has_finder and not is_complete:
            yield from self._by_finder(rule, backward, given, shape)
            return
        if not self._chosen <= shape.kinds:
            return
        if shape.kinds <= self._present and (self._selection.wires or not shape.n_bare):
            window = Window(self._graph, self._within(shape), self._selection.wires)
            yield from self._placed(rule, backward, given, self._selection, window)
            if self._fusions and shape.loose and not shape.n_bare and not rule.has_finder:
                yield from self._after_unfusing(rule, backward, given, shape, window)
        if not rule.has_finder:
            yield from self._after_rearranging(rule, backward, given)

    def _within(self, shape: _Shape) -> list[int]:
        """The nodes on which a side may lie if it holds the selection."""
        distances, count = self._selection.distances, shape.kinds.total()
        nodes = [node for node in distances if self._kinds[node] in shape.kinds]
        near = sum(distances[node] < count for node in nodes)
        return nodes[: near if shape.is_connected else near + _STRAYS]

    def _by_finder(
        self, rule: Rule, backward: bool, given: Arguments, shape: _Shape
    ) -> Iterator[Offer]:
        selection = self._selection
        if backward and rule in self._fusions and not given and len(selection.boxes) == 1:
            yield from self._moving_legs(rule)
        try:
            yield from self._placed(rule, backward, given, selection, self._near)
        except BadInput:  # It has to be told what to look for.
            generators = {self._is_big(x) for x in selection.boxes}
            is_alike = generators <= {isinstance(x, Big) for x in shape.side.boxes.values()}
            is_likely = self._chosen <= shape.kinds or rule.is_searched and is_alike
            is_sized = len(selection.boxes) <= shape.kinds.total()
            is_sized &= bool(selection.boxes) == bool(shape.kinds)
            if given or is_likely and is_sized and bool(selection.wires) == bool(shape.n_bare):
                needs = tuple(name for name in rule.variables if name not in given)
                yield Offer(rule, backward, selection.boxes, needs=needs)

    def _is_big(self, node: int) -> bool:
        return isinstance(self._graph.boxes[node], Big)

    def _placed(
        self, rule: Rule, backward: bool, given: Arguments, selection: Selection, window: Window
    ) -> Iterator[Offer]:
        for arguments, inner in rule.candidates(window.graph, backward, given):
            if selection.is_covered(place := window.outside(inner)):
                yield self._tried(rule, backward, arguments, place, selection.graph)

    def _tried(
        self, rule: Rule, backward: bool, arguments: Arguments, place: Place, graph: Graph
    ) -> Offer:
        """What the kernel makes of a candidate."""
        nodes = frozenset(spot.node for spot in place.spots if spot.node in graph.boxes)
        if needs := tuple(name for name in rule.variables if name not in arguments):
            return Offer(rule, backward, nodes, needs=needs)
        step, after, facts = (
            rule.step(arguments, backward, place),
            graph.copy(),
            self._proof.assumptions,
        )
        try:
            conditions, facts = step.instance.conditions, with_domain(facts, step.instance.domain)
            apply(after, step, (*facts, *conditions))
        except TooLarge as error:
            return Offer(rule, backward, nodes, obstacle=str(error), outcome=(rule, nodes))
        except InvalidProof as error:
            return Offer(rule, backward, nodes, obstacle=_misfit(step, error))
        except ScalableError as error:
            return Offer(rule, backward, nodes, obstacle=str(error))
        if conditions:
            try:
                apply(graph.copy(), step := supported(step, facts), facts)
            except ScalableError:
                lacking = [x for x in conditions if not entails(facts, x)]
                is_false = any(truth(x) is False for x in lacking)
                cause = "which is false" if is_false else "which is not assumed"
                obstacle = f"It needs {', '.join(map(str, lacking))}, {cause}."
                return Offer(rule, backward, nodes, obstacle=obstacle, outcome=(rule, nodes))
        return Offer(rule, backward, nodes, steps=(step,), outcome=self._outcome(after))

    def _outcome(self, after: Graph) -> Hashable:
        """Equal for two steps that do the same to the same boxes."""
        graph = self._graph
        gone = frozenset(graph.boxes.keys() - after.boxes.keys())
        ports = [x for node in gone for x in graph.ports(node)] + list(self._selection.ends)
        beside = {graph.links[port][0] for port in ports}
        nodes = {x for x in after.boxes if x in beside or x not in graph.boxes}
        ends = [graph.links[port] for port in ports if graph.links[port][0] == BOUNDARY]
        return gone, fingerprint(Window(after, nodes, ends).graph)

    def _after_unfusing(
        self, rule: Rule, backward: bool, given: Arguments, shape: _Shape, window: Window
    ) -> Iterator[Offer]:
        wanted = self._selection.boxes.union(node for node, _ in self._selection.ends)
        for nodes, splits in unfusing.plans(shape.side, shape.loose, window.graph):
            if not wanted or not wanted <= nodes:
                continue
            graph, steps, moved = self._graph, list[Step](), set(nodes)
            for split in splits:
                if (done := unfusing.unfuse(graph, split, self._fusions)) is None:
                    break
                step, graph, part = done
                steps.append(step)
                moved ^= {split.node, part}
            else:
                there = Selection(graph, frozenset(moved))
                for offer in self._placed(rule, backward, given, there, Window(graph, moved)):
                    taken = (*steps, *offer.steps) if offer.steps else ()
                    yield replace(offer, boxes=frozenset(nodes), steps=taken)

    def _moving_legs(self, rule: Rule) -> Iterator[Offer]:
        """Unfusing the selected wires from the selected box."""
        (node,), selection = self._selection.boxes, self._selection
        ports = sorted(index for owner, index in selection.ends if owner == node)
        if ports and len(ports) >= len(selection.wires):
            for split in unfusing.splits_off(self._graph, node, ports):
                if done := unfusing.unfuse(self._graph, split, [rule]):
                    outcome = self._outcome(done[1])
                    yield Offer(rule, True, selection.boxes, steps=done[:1], outcome=outcome)

    def _after_rearranging(self, rule: Rule, backward: bool, given: Arguments) -> Iterator[Offer]:
        """The matches that need DisCoPy's copies, cups or spiders to be moved first."""
        graph, boxes = self._graph, self._selection.boxes
        if not boxes or len(graph.boxes) > MOST_REARRANGED or not law_in_play([graph], [rule]):
            return
        if all(self._graph.boxes[node].kind in base.STRUCTURE for node in boxes):
            return
        start = rule.theory.derive(self._proof.result, self._proof.assumptions)
        with suppress(BadInput):
            matches = (x for x in start.matches(rule, backward, **given) if x.before is not start)
            for match in islice(matches, 4 * MOST_OFFERS):
                steps, after = match.apply().steps, graph.copy()
                for step in steps:
                    apply(after, step, with_domain(start.assumptions, step.instance.domain))
                wanted = Counter(graph.boxes[node] for node in boxes)
                gone = frozenset(graph.boxes.keys() - after.boxes.keys())
                if boxes <= gone and wanted <= Counter(match.boxes):
                    yield Offer(rule, backward, gone, steps=steps, outcome=self._outcome(after))


def _misfit(step: Step, error: InvalidProof) -> str:
    side = step.instance.rhs if step.backward else step.instance.lhs
    if len(side.boxes) != 1 or len(text := repr(next(iter(side.boxes.values())))) > 200:
        return f"With these arguments it does not fit: {error}."
    return f"With these arguments it rewrites {text}, which is not what is selected."


def _is_spare(rule: Rule) -> bool:
    return rule.name.endswith("†") or not (rule.is_searched or rule.status == "structural")


def _rank(offer: Offer) -> tuple[int, ...]:
    """Those that can be taken come first, and among them those that remove the most boxes."""
    growth = 0
    for step in offer.steps:
        sizes = [len(x.boxes) - len(x.points) for x in (step.instance.lhs, step.instance.rhs)]
        growth += (sizes[0] - sizes[1]) * (1 if step.backward else -1)
    is_rare = not offer.rule.is_searched
    return not offer.steps, offer.is_remote, bool(offer.obstacle), growth, is_rare, offer.backward
