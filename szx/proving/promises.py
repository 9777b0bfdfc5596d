"""Using promises between rounds of block elimination."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import count, islice, product

from scalable_props import BadInput, Diagram, Goal, NoProof, Proof, Rule, TooLarge, Undetermined
from scalable_props.proving.derivation import Derivation, assumed_by
from scalable_props.proving.locating.matching import isomorphism
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.kernel import Assumption, Proved
from scalable_props.rewriting.promises import promise_of
from szx.calculus import SZX
from szx.derivations.tactics import unfuse
from szx.generators import Id, X, Z
from szx.proving.functions import arrows, forward, meeting, occur_in, with_fewest
from szx.proving.graphlike import kind
from szx.proving.simplification import shrink, simplified, without_edges

_FORMS = 24
"""How many diagrams the promises make of the two sides together."""

_MATCHES = 6
"""How many matches of one rule are followed from one diagram."""


def with_originals(facts: tuple[Assumption, ...]) -> tuple[Assumption, ...]:
    """The assumptions, and each promise of which they hold the reverse or the mirror image."""
    rules = (fact for fact in facts if isinstance(fact, Rule) and fact.status == "assumed")
    found = (x for rule in rules for x in assumed_by(rule.unturned, SZX) if promise_of(x))
    return tuple(dict.fromkeys([*facts, *found]))


def by_promises(goal: Goal) -> Proof | None:
    """Rewrite sides that hold functions with the assumed rules, fewest functions first."""
    rules = [fact for fact in goal.left.assumptions if isinstance(fact, Rule)]
    if not (rules and occur_in(goal)):
        return None
    rules += [x for rule in rules if promise_of(rule) for x in _exposed(rule)]
    known: tuple[list[Derivation], list[Derivation]] = [], []
    queue: list[tuple[int, int, int, int, Iterator[Derivation]]] = [
        (0, 0, side, side, iter([x])) for side, x in enumerate(goal.sides)
    ]
    serial, budget = count(2), 4 * _FORMS
    while queue and len(known[0] + known[1]) < _FORMS and (budget := budget - 1):
        _, depth, _, side, successors = queue[0]
        if (plain := next(successors, None)) is None:
            heapq.heappop(queue)
            continue
        with suppress(Undetermined, TooLarge, NoProof):
            form = with_fewest(plain.copy())
            if any(isomorphism(x.graph, form.graph) is not None for x in known[side]):
                continue
            known[side].append(form)
            for other in known[1 - side]:
                if proof := meeting(*((other, form) if side else (form, other))):
                    return proof
            cost = len(arrows(form.graph)) + depth // 3
            more = _rewritten(plain, form, rules)
            heapq.heappush(queue, (cost, depth + 1, next(serial), side, more))
    return None


def _rewritten(plain: Derivation, form: Derivation, rules: Sequence[Rule]) -> Iterator[Derivation]:
    """What one use of a rule makes of a diagram, in each shape that may bring a side to light."""
    shrink(shrunk := plain.copy())
    moves = [(x, way) for x, way in product(rules, (False, True)) if not x.is_bare(way)]
    moves.sort(key=lambda move: _gain(*move))
    shapes = simplified(form.copy()), plain, shrunk, _unshared(form.copy())
    for (rule, backward), start in product(moves, shapes):
        with suppress(BadInput):  # This direction would have to invent a value.
            steps = rule.steps(start.graph, backward, {}, start.assumptions)
            for step, _ in islice(steps, _MATCHES):
                (after := start.copy()).take(step)
                if len(after.assumptions) == len(start.assumptions):
                    yield after


def _unshared(form: Derivation) -> Derivation:
    """A reduced diagram with a box of its own for each use of a function's value."""
    without_edges(form)
    shrink(form, matrices=False)
    graph = form.graph
    for node in arrows(graph):
        while True:
            box, spot = forward(graph, node)
            fork, port = graph.links[node, spot.ports[1]]
            if kind(graph, fork) != "Z" or len(legs := graph.ports(fork)) < 3:
                break
            other = next(x for x in legs if x[1] != port)
            fork, _ = unfuse(form, fork, [(fork, port), other])
            *_, node = form.use("copy", [spot, fork], F=box)
    shrink(form, matrices=False)
    return form


def _gain(rule: Rule, backward: bool) -> int:
    """How many functions a step adds."""
    left, right = (len(arrows(Graph.of(side))) for side in (rule.lhs, rule.rhs))
    return left - right if backward else right - left


def _exposed(rule: Rule) -> Iterator[Rule]:
    """What a promise says with as little as possible around its functions.

    Legs are closed with plain spiders while that leaves fewer boxes. So a promise about an oracle
    becomes one about its function.
    """
    backward = _gain(rule, False) > 0
    sides = (rule.rhs, rule.lhs) if backward else (rule.lhs, rule.rhs)
    with suppress(BadInput, Undetermined, TooLarge, NoProof):
        if len((start := Graph.of(sides[0])).boxes) <= 2:
            return
        best = _plainest(sides[0])
        for leg, colour in product(reversed(range(len(start.boundary))), (Z, X)):
            if leg < sides[0].n_in + sides[0].n_out:
                closed = _closed(sides[0], leg, colour), _closed(sides[1], leg, colour)
                graph = (form := _plainest(closed[0])).graph
                is_kept = len(arrows(graph)) == len(arrows(best.graph))
                if is_kept and len(graph.boxes) < len(best.graph.boxes):
                    sides, best = closed, form
        used = SZX.derive(sides[0]).rewrite(rule, backward)
        proof = Proof.of(best).reverse() >> used >> Proof.of(_plainest(sides[1]))
        yield Rule.of(f"consequence of {rule.name}", Proved(proof.justified()), "proved")


def _plainest(diagram: Diagram) -> Derivation:
    return simplified(with_fewest(Derivation(diagram)))


def _closed(diagram: Diagram, leg: int, colour: Callable[..., Diagram]) -> Diagram:
    """The diagram with a spider on one leg, counting the inputs first."""
    if leg >= diagram.n_in:
        sizes, leg = [x.size for x in diagram.targets], leg - diagram.n_in
        return diagram >> Id(*sizes[:leg]) @ colour(1, 0, 0, sizes[leg]) @ Id(*sizes[leg + 1 :])
    return _closed(diagram.dagger(), diagram.n_out + leg, colour).dagger()
