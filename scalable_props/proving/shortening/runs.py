"""A run of steps that keep a normal form is one use of the lemma about that form."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import takewhile

from scalable_props.errors import ScalableError
from scalable_props.limits import tick
from scalable_props.proving.derivation import Derivation, inverse, straight, trusted_lemmas
from scalable_props.proving.lemmas.forms import FormLemma
from scalable_props.proving.proof import Proof
from scalable_props.proving.reading_back import to_diagram
from scalable_props.proving.shortening.legs import MOST_LINKS, Leg
from scalable_props.rewriting.coefficient import Coefficient
from scalable_props.rewriting.graph import BOUNDARY, Graph, Port
from scalable_props.rewriting.steps import Place, Spot, Step, apply

_LARGEST = 2000
"""The most boxes on one side of such a step."""


def runs(proof: Proof, lemmas: Sequence[FormLemma]) -> Iterator[Leg]:
    """From the start on, the longest run that a lemma covers. Of two lemmas, the first is meant."""
    graph, start, done, steps = Graph.of(proof.start), 0, 0, proof.steps
    room = MOST_LINKS
    while lemmas and start < len(steps) and room > 0:
        length = max(_length(lemma, proof, start) for lemma in lemmas)
        if length > 1:
            before, stop = _after(graph, steps[done:start], proof), start + length
            graph, done = _after(before, steps[start:stop], proof), stop
            room -= len(graph.links)
            yield from _summed_up(proof, lemmas, before, graph, start, stop)
        start += max(length, 1)


def _length(lemma: FormLemma, proof: Proof, start: int) -> int:
    steps = (proof.steps[i] for i in range(start, len(proof.steps)))
    return sum(1 for _ in takewhile(lemma.covers, steps))


def _summed_up(
    proof: Proof, lemmas: Sequence[FormLemma], before: Graph, after: Graph, start: int, stop: int
) -> Iterator[Leg]:
    """One leg for a run, or else, as a normal form need not be unique, some for its halves."""
    if stop - start < 2:
        return
    steps, middle = proof.steps[start:stop], (start + stop) // 2
    for lemma in (x for x in lemmas if all(map(x.covers, steps))):
        with suppress(ScalableError):
            way = Derivation(before, proof.assumptions)
            if (ending := _go(way, lemma, after)) is not None:
                yield Leg(start, stop, way, after, ending)
                return
        tick()
    between = _after(before, proof.steps[start:middle], proof)
    yield from _summed_up(proof, lemmas, before, between, start, middle)
    yield from _summed_up(proof, lemmas, between, after, middle, stop)


def _after(graph: Graph, steps: Sequence[Step], proof: Proof) -> Graph:
    graph = graph.copy()
    for step in steps:
        apply(graph, step, proof.assumptions)
    return graph


def _go(way: Derivation, lemma: FormLemma, after: Graph) -> dict[int, Spot] | None:
    """Use the lemma on just what differs from a later graph. Returns where its nodes then are."""
    graph = way.graph
    kept = {BOUNDARY, *(node for node in graph.boxes if node in after.boxes)}
    if max(len(graph.boxes), len(after.boxes)) - len(kept) > _LARGEST:
        return None
    if graph.theory.prop.topology is None:  # A match must be convex.
        kept -= _between(graph, kept, _rim(graph, after, kept))
    rim = _rim(graph, after, kept)
    n_in, parts = sum(map(graph.is_source, rim)), []
    for whole in graph, after:
        parts.append(_within(whole, kept, rim, n_in))
    parts[1].coefficient = after.coefficient.replace(graph.coefficient, Coefficient())
    (first, ours), (second, theirs) = map(to_diagram, parts)
    derived = lemma.derived(first, second)
    if trusted_lemmas(lemma.theory, derived.grounds.axioms):
        return None
    if any(fact not in way.assumptions for fact in derived.assumed):
        return None
    old, new = derived.instance.lhs, derived.instance.rhs
    bare = [node for node in old.boxes if node not in ours]
    ours |= {node: Spot(graph.next + i, (0, 1)) for i, node in enumerate(bare)}
    cuts = tuple(rim[old.links[node, 0][1]] for node in bare)
    place = Place(tuple(ours[node] for node in old.boxes), cuts)
    made = way.take(lemma.step(derived.instance.arguments, False, place)).made
    pairs = [(x, theirs[own]) for x, own in zip(made, new.boxes, strict=True) if own in theirs]
    ending = {node: straight(after, node) for node in after.boxes if node in kept}
    return ending | inverse((x for x, _ in pairs), (spot for _, spot in pairs))


def _rim(graph: Graph, after: Graph, kept: set[int]) -> list[Port]:
    """The ports of the kept nodes that face the others, or are wired anew. Sources come first."""
    ports = (port for node in sorted(kept) for port in graph.ports(node))
    rim = (x for x in ports if graph.links[x] != after.links[x] or graph.links[x][0] not in kept)
    return sorted(rim, key=lambda port: not graph.is_source(port))


def _between(graph: Graph, kept: set[int], rim: list[Port]) -> set[int]:
    """The kept nodes on a path that leaves the rest by its rim, and comes back."""

    def reached(is_forward: bool) -> set[int]:
        seen, stack = set[int](), [x for x in rim if graph.is_source(x) != is_forward]
        while stack:
            if (node := stack.pop()[0]) in kept and node != BOUNDARY and node not in seen:
                seen.add(node)
                onward = (x for x in graph.ports(node) if graph.is_source(x) == is_forward)
                stack += [graph.links[port] for port in onward]
        return seen

    return reached(True) & reached(False)


def _within(graph: Graph, outside: set[int], rim: list[Port], n_in: int) -> Graph:
    """The other nodes of a graph, with the ports outside that face them as the boundary."""
    part, ends = Graph(graph.theory, ()), {port: (BOUNDARY, i) for i, port in enumerate(rim)}
    part.boxes = {node: box for node, box in graph.boxes.items() if node not in outside}
    part.points, part.next = graph.points - outside, graph.next
    part.boundary, part.n_in = tuple(map(graph.register, rim)), n_in
    for port in (*rim, *(x for node in part.boxes for x in graph.ports(node))):
        part.join(*(ends.get(x, x) for x in (port, graph.links[port])))
    return part
