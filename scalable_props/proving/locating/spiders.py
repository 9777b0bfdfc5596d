"""Boxes that fuse, and using a rule up to fusion."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice

from scalable_props.errors import NoProof, ScalableError
from scalable_props.proving.derivation import Derivation, inverse
from scalable_props.proving.lemmas.forms import FormLemma
from scalable_props.proving.locating.fusion import Fusion, LooseSearch
from scalable_props.proving.locating.matching import View, views
from scalable_props.proving.reading_back import to_diagram
from scalable_props.proving.rule import Rule
from scalable_props.proving.searching.frontier import Move
from scalable_props.rewriting.coefficient import Coefficient
from scalable_props.rewriting.graph import BOUNDARY, Graph
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.steps import Place, Spot, Step

_MOST_MATCHES = 4
"""How many matches of one rule are followed from one diagram."""


class Spiders(Fusion):
    """The boxes of a PROP that fuse. With ``S.spiders`` set, `prove` starts as a person would.

    Their `part` and `unfuse` serve the editor too.
    ``theorem`` says that diagrams which fuse alike are equal. Such a proof may cite that, and
    the further ``forms``, which should be ones that a reader checks at a glance.
    """

    theorem: FormLemma
    forms: Sequence[FormLemma] = ()

    @abstractmethod
    def fuse(self, derivation: Derivation) -> None:
        """Fuse the spiders of a derivation until no more can be fused."""

    def tidy(self, derivation: Derivation) -> None:
        """Take the steps that need no thought. By default, that is fusing."""
        self.fuse(derivation)

    def lemmas(self) -> Iterable[Move]:
        """The moves that are worth a try in any proof, apart from the theorems at hand."""
        return ()

    def facts(self, given: tuple[Assumption, ...]) -> tuple[Assumption, ...]:
        """The assumptions of a proof, as the PROP's strategy would complete and check them."""
        return given

    def moves(self, rule: Rule, backward: bool = False) -> list[Move]:
        """The use of a rule up to fusion, unless this side of it would match anywhere."""
        if rule.has_finder:
            return [Move(0, partial(as_written, rule, backward))]
        old, new = (_fused(self, rule.pattern(way, {})).graph for way in (backward, not backward))
        if not old.boxes or any(old.links[x][0] == BOUNDARY for x in old.ports(BOUNDARY)):
            return []
        growth = len(new.boxes) - len(old.boxes)
        return [Move(growth, partial(_up_to_fusion, self, rule, backward, old))]


def _fused(spiders: Spiders, side: Graph) -> Derivation:
    spiders.fuse(derivation := Derivation(side))
    return derivation


def as_written(rule: Rule, backward: bool, start: Derivation) -> Iterator[Derivation]:
    """The first few uses of a rule where its side is there with no unfusing."""
    for step, _ in islice(rule.steps(start.graph, backward, {}, start.assumptions), _MOST_MATCHES):
        (after := start.copy()).take(step)
        yield after


def _up_to_fusion(
    spiders: Spiders, rule: Rule, backward: bool, pattern: Graph, start: Derivation
) -> Iterator[Derivation]:
    graph = start.graph
    if not {box.kind for box in pattern.boxes.values()} <= {x.kind for x in graph.boxes.values()}:
        return

    def options(node: int, found: int) -> Iterator[View]:
        box, other = pattern.boxes[node], graph.boxes[found]
        if (part := spiders.part(box, other)) is None:
            yield from views(graph, box, other)
        elif other.n_in + other.n_out >= box.n_in + box.n_out:
            yield part, None

    def roots(node: int) -> Iterator[int]:
        return (x for x, box in graph.boxes.items() if box.kind == pattern.boxes[node].kind)

    search, left = LooseSearch(pattern, graph, options, roots, whole=False), _MOST_MATCHES
    for _ in islice(search.run(2000), 4 * _MOST_MATCHES):
        with suppress(ScalableError):
            pairs = [(pattern.boxes[node], seen) for node, (_, seen) in search.nodes.items()]
            after = start.copy()
            _use(spiders, after, rule.step(rule.read(pairs, {}), backward, Place(())), search)
            yield after
            if not (left := left - 1):
                return


def _use(spiders: Spiders, derivation: Derivation, step: Step, search: LooseSearch) -> None:
    """Unfuse until the side of a step is there as it is written, and take the step."""
    side = step.instance.rhs if step.backward else step.instance.lhs
    fused = (fusing := _fused(spiders, side)).graph
    if list(fused.boxes) != list(search.pattern.boxes):
        raise NoProof("This instance fuses further than the rule does.")
    spots = {}
    for node, box in fused.boxes.items():
        may_unfuse = spiders.part(box, derivation.graph.boxes[search.nodes[node][0]]) is not None
        spots[node] = search.carve(spiders if may_unfuse else None, derivation, fused, node)
    if fusing.steps:
        spots = _unfused(spiders, derivation, fused, spots, side)
    derivation.take(step.moved(Place(tuple(spots[node] for node in side.boxes)), step.backward))


def _unfused(
    spiders: Spiders, derivation: Derivation, fused: Graph, spots: dict[int, Spot], side: Graph
) -> dict[int, Spot]:
    """Go from the fused form of a side to the side itself. Returns where its nodes then are."""
    plain = fused.copy()
    plain.coefficient = fused.coefficient.replace(side.coefficient, Coefficient())
    written = side.copy()
    written.coefficient = Coefficient()
    (before, ours), (after, theirs) = to_diagram(plain), to_diagram(written)
    instance = spiders.theorem.derived(before, after).instance
    places = (ours[node] for node in instance.lhs.boxes)
    where = [Spot(spots[x].node, tuple(spots[x].ports[i] for i in ports)) for x, ports in places]
    made = derivation.use(spiders.theorem, where, before=before, after=after)
    return inverse(made, (theirs[node] for node in instance.rhs.boxes))
