"""Finding the rules that apply at a selection. Only the boxes around it are looked at."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from itertools import islice

from scalable_props.algebra.entailment import entails, truth
from scalable_props.editor import unfusing
from scalable_props.editor.offers import Offer, rank
from scalable_props.editor.selection import Selection, Window
from scalable_props.editor.shapes import (
    Shape,
    is_blind,
    is_complete,
    kind_of,
    speaks_of,
    usual_shape,
)
from scalable_props.errors import BadInput, InvalidProof, ScalableError, TooLarge
from scalable_props.limits import fits, memory_limit
from scalable_props.proving.certificates import supported
from scalable_props.proving.derivation import with_domain
from scalable_props.proving.locating.matching import fingerprint
from scalable_props.proving.locating.modulo import law_in_play
from scalable_props.proving.locating.places import Found, places
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.graph import BOUNDARY, Graph, is_flexible, turned
from scalable_props.rewriting.laws import Arguments
from scalable_props.rewriting.steps import Place, Step, apply
from scalable_props.syntax import base
from scalable_props.syntax.boxes import Big

MOST_OFFERS = 24
"""How many outcomes of one rule in one direction are listed. Selecting more narrows them down."""

MOST_BYTES = 32 * 2**20
"""The memory limit for a typed value, and for the instance of a rule that is merely listed."""

MOST_REARRANGED = 60
"""In a diagram of up to this many boxes, DisCoPy's structure is rearranged to find a match."""

_REACH, _STRAYS = 3, 12
"""How far from the selection a side of varying shape is looked for, and how many further boxes are
tried for a side that is in pieces."""


def frugally() -> AbstractContextManager[None]:
    """A block with no more than `MOST_BYTES`."""
    return memory_limit(MOST_BYTES) if fits(MOST_BYTES) else nullcontext()


def without_advice(error: ScalableError) -> str:
    """Its message. Raising the memory limit would not help what is done `frugally`."""
    return str(error).partition(" Raise it with")[0]


class Listing:
    """The offers at one selection in the result of a proof, whose graph the selection holds."""

    def __init__(self, proof: Proof, selection: Selection, fusions: Sequence[Rule]) -> None:
        self._proof, self._selection, self._fusions = proof, selection, fusions
        self._graph = graph = selection.graph
        self._kinds = {node: kind_of(graph, box) for node, box in graph.boxes.items()}
        self._present = Counter(self._kinds.values())
        self._chosen = Counter(self._kinds[node] for node in selection.boxes)
        near = [node for node, distance in selection.distances.items() if distance <= _REACH]
        self._near = Window(graph, near, selection.wires)

    def everything(self, rules: Sequence[Rule]) -> list[Offer]:
        """The offers of these rules in both directions, the most shrinking first.

        A mirror image, or a rule that is never searched, is left out where another does the same.
        """
        offers, seen = [], set[Hashable]()
        for rule in sorted(rules, key=_is_spare):
            for backward in False, True:
                with suppress(ScalableError), frugally():
                    for offer in self.offers(rule, backward, {}):
                        is_twin = offer.outcome in seen and offer.outcome is not None
                        if not (is_twin and _is_spare(rule)):
                            offers.append(offer)
                            seen.add(offer.outcome)
        # An obstacle with no outcome is a candidate that turned out to be no match.
        return sorted((x for x in offers if not x.obstacle or x.outcome), key=rank)

    def offers(self, rule: Rule, backward: bool, given: Arguments) -> list[Offer]:
        """One for each outcome. If there is none, one that says what is needed or in the way."""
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
        if is_complete(rule, given):
            shape = Shape.of(rule.pattern(backward, given))
        else:
            shape = usual_shape(rule, backward)
            if rule.has_finder:
                yield from self._by_finder(rule, backward, given, shape)
                return
        if not self._chosen <= shape.kinds:
            return
        if window := self._window(shape):
            found = rule.candidates(window.graph, backward, given)
            yield from self._placed(rule, backward, found, self._selection, window)
            if self._fusions and shape.loose and not shape.n_bare and not rule.has_finder:
                yield from self._after_unfusing(rule, backward, given, shape, window)
        if not rule.has_finder:
            yield from self._after_rearranging(rule, backward, given)

    def _window(self, shape: Shape) -> Window | None:
        """Where a side must lie if it holds the selection."""
        selection = self._selection
        if not self._chosen <= shape.kinds <= self._present or shape.n_bare and not selection.wires:
            return None
        room = shape.kinds - self._chosen
        nodes = [x for x in selection.distances if x in selection.boxes or self._kinds[x] in room]
        near = sum(selection.distances[node] < shape.kinds.total() for node in nodes)
        return Window(
            self._graph, nodes[: near + _STRAYS * (not shape.is_connected)], selection.wires
        )

    def _by_finder(
        self, rule: Rule, backward: bool, given: Arguments, shape: Shape
    ) -> Iterator[Offer]:
        selection = self._selection
        if backward and rule in self._fusions and not given and len(selection.boxes) == 1:
            yield from self._moving_legs(rule)
        with suppress(BadInput):
            found = rule.candidates(self._near.graph, backward, given)
            yield from self._placed(rule, backward, found, selection, self._near)
            if not is_blind(rule, backward):
                return
        # It has to be told what to look for, unless that is just as it is drawn.
        if not shape.n_bare and (window := self._window(shape)):
            found = places(shape.side, window.graph, rule.read, given)
            yield from (
                x for x in self._placed(rule, backward, found, selection, window) if x.steps
            )
        if given or self._resembles(rule, backward, shape):
            needs = tuple(name for name in rule.variables if name not in given)
            yield Offer(rule, backward, selection.boxes, needs=needs)

    def _resembles(self, rule: Rule, backward: bool, shape: Shape) -> bool:
        """Whether some instance of a side might be what is selected."""
        boxes, wires = self._selection.boxes, self._selection.wires
        if len(boxes) > shape.kinds.total() or bool(boxes) != bool(shape.kinds):
            return False
        others = (node for node in boxes if self._kinds[node] not in shape.kinds)
        is_alike = all(speaks_of(rule, backward, self._graph.boxes[node]) for node in others)
        return bool(wires) == bool(shape.n_bare) and is_alike

    def _placed(
        self, rule: Rule, backward: bool, found: Found, selection: Selection, window: Window
    ) -> Iterator[Offer]:
        for arguments, inner in found:
            if selection.is_covered(place := window.outside(inner)):
                yield self._tried(rule, backward, arguments, place, selection.graph)

    def _tried(
        self, rule: Rule, backward: bool, arguments: Arguments, place: Place, graph: Graph
    ) -> Offer:
        """What the kernel makes of a candidate."""
        offer = Offer(
            rule, backward, frozenset(x.node for x in place.spots if x.node in graph.boxes)
        )
        if needs := tuple(name for name in rule.variables if name not in arguments):
            return replace(offer, needs=needs)
        step, after = rule.step(arguments, backward, place), graph.copy()
        try:
            facts = with_domain(self._proof.assumptions, step.instance.domain)
            apply(after, step, (*facts, *step.instance.conditions))
        except TooLarge as error:
            return replace(offer, obstacle=without_advice(error), outcome=(rule, offer.boxes))
        except InvalidProof as error:
            return replace(offer, obstacle=_misfit(step, error))
        except ScalableError as error:
            return replace(offer, obstacle=str(error))
        if step.instance.conditions:
            try:
                apply(graph.copy(), step := supported(step, facts), facts)
            except ScalableError:
                return replace(offer, obstacle=_lack(step, facts), outcome=(rule, offer.boxes))
        return replace(offer, steps=(step,), outcome=self._outcome(after))

    def _outcome(self, after: Graph) -> Hashable:
        """Equal for two steps that do the same to the same boxes."""
        graph = self._graph
        gone = frozenset(graph.boxes.keys() - after.boxes.keys())
        made = after.boxes.keys() - graph.boxes.keys()
        ports = [x for node in gone for x in graph.ports(node)] + list(self._selection.ends)
        beyond = [graph.links[port] for port in ports]
        nodes = made.union(node for node, _ in beyond if node in after.boxes)
        outline = fingerprint(Window(after, nodes, [x for x in beyond if x[0] == BOUNDARY]).graph)
        return gone, outline, frozenset(_bearings(after, node, made) for node in made)

    def _after_unfusing(
        self, rule: Rule, backward: bool, given: Arguments, shape: Shape, window: Window
    ) -> Iterator[Offer]:
        """The matches that need some legs to be taken off their spiders first."""
        wanted = self._selection.boxes.union(node for node, _ in self._selection.ends)
        if not wanted or not wanted <= window.graph.boxes.keys():
            return
        spiders = getattr(self._graph.theory, "spiders", None)
        for nodes, splits in unfusing.plans(shape.side, shape.loose, window.graph, wanted):
            graph, steps, moved = self._graph, list[Step](), set(nodes)
            for split in splits:
                if (done := unfusing.take_out(graph, split, spiders, self._fusions)) is None:
                    break
                more, graph, part = done
                steps += more
                moved ^= {split.node, part}
            else:
                there, inner = Selection(graph, frozenset(moved)), Window(graph, moved)
                found = rule.candidates(inner.graph, backward, given)
                for offer in self._placed(rule, backward, found, there, inner):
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
        if len(graph.boxes) > MOST_REARRANGED or not boxes or not law_in_play([graph], [rule]):
            return
        if all(graph.boxes[node].kind in base.STRUCTURE for node in boxes):
            return
        start = rule.theory.derive(self._proof.result, self._proof.assumptions)
        wanted = Counter(graph.boxes[node] for node in boxes)
        with suppress(BadInput):
            matches = (x for x in start.matches(rule, backward, **given) if x.before is not start)
            for match in islice(matches, 4 * MOST_OFFERS):
                steps, after = match.apply().steps, graph.copy()
                for step in steps:
                    apply(after, step, with_domain(start.assumptions, step.instance.domain))
                gone = frozenset(graph.boxes.keys() - after.boxes.keys())
                if boxes <= gone and wanted <= Counter(match.boxes):
                    yield Offer(rule, backward, gone, steps=steps, outcome=self._outcome(after))


def _bearings(graph: Graph, node: int, made: set[int]) -> Hashable:
    """The parameter of a new box, and the old ones that it touches. A fingerprint omits phases."""
    box, ends = graph.boxes[node], (graph.links[port] for port in graph.ports(node))
    old = [None if x in made else (x, i * (x == BOUNDARY)) for x, i in ends]
    if is_flexible(graph.theory, box):
        runs = box.runs if isinstance(box, Big) else ()
        return tuple(repr(copy.data) for copy, _ in runs), frozenset(old)
    views = {(box, tuple(old))}
    if graph.theory.prop.topology and not isinstance(box, Big) and (other := box.transposed()):
        views.add((other, tuple(old[i] for i in turned(other))))
    return frozenset(views)


def _lack(step: Step, facts: Sequence[object]) -> str:
    lacking = [x for x in step.instance.conditions if not entails(facts, x)]
    is_false = any(truth(x) is False for x in lacking)
    cause = "false" if is_false else "not assumed"
    return f"It needs {', '.join(map(str, lacking))}, which is {cause}."


def _misfit(step: Step, error: InvalidProof) -> str:
    side = step.instance.rhs if step.backward else step.instance.lhs
    if len(side.boxes) != 1 or len(text := repr(next(iter(side.boxes.values())))) > 200:
        return f"With these arguments it does not fit: {error}."
    return f"With these arguments it rewrites {text}, which is not what is selected."


def _is_spare(rule: Rule) -> bool:
    return rule.name.endswith("†") or not (rule.is_searched or rule.status == "structural")
