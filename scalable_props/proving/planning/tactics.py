"""Writing a derivation by hand: placing a rule among given nodes, and stating theorems."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from types import MappingProxyType

import sympy

from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.sizes import Size, symbols_of, tidy
from scalable_props.errors import NoProof
from scalable_props.proving.derivation import Derivation, rule_named
from scalable_props.proving.induction import Cases, Subgoal, split
from scalable_props.proving.locating.fusion import NO_LEGS, Fusion, Legs, LooseSearch, free_legs
from scalable_props.proving.locating.matching import View, is_bare
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.graph import BOUNDARY, Graph, Port, is_flexible, turned
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.laws import Arguments, Law
from scalable_props.rewriting.steps import Place, Step, fits
from scalable_props.syntax.boxes import Big, Box
from scalable_props.syntax.diagram import Diagram

Script = Callable[[Goal], object]
"""Rewrites the sides of a goal until they meet."""


class _Placement(LooseSearch):
    """Lays a side on ``hosts``, which are tried in their order for each of its nodes in turn."""

    def __init__(
        self, side: Graph, graph: Graph, hosts: list[int], legs: Legs, fusion: Fusion | None
    ) -> None:
        self.legs, self._fusion = legs, fusion
        super().__init__(side, graph, self._views, lambda _: iter(hosts), whole=False)

    def _views(self, node: int, host: int) -> Iterator[View]:
        theory, box, found = self.host.theory, self.pattern.boxes[node], self.host.boxes[host]
        if box.kind != found.kind:
            return
        straight = tuple(range(box.n_in + box.n_out))
        if not is_flexible(theory, box):
            yield from ((found, x) for x in (straight, turned(box)) if fits(theory, box, found, x))
        elif self._is_inside(node, found) or fits(theory, box, found, straight):
            yield found, None

    def _is_inside(self, node: int, found: Box) -> bool:
        """Whether a spider of the side could be unfused from a box of its kind."""
        box = self.pattern.boxes[node]
        if self._fusion is None or not free_legs(self.pattern, node, self.legs):
            return False
        is_large = found.n_in + found.n_out >= box.n_in + box.n_out - 1
        return is_large and box.size == found.size and self._fusion.part(box, box) is not None

    def _plan(self, root: int, seen: set[int]) -> None:
        """Check the wires of a node to those before it, and go on depth first."""
        seen.add(root)
        ends = {port: self.pattern.links[port] for port in self.pattern.ports(root)}
        for port, (other, leg) in ends.items():
            if leg in self.legs if other == BOUNDARY else other in seen:
                self.tasks.append((self._pin if other == BOUNDARY else self._follow, port))
        for other, _ in reversed(ends.values()):
            if other not in seen:
                self.tasks.append((self._root, other))
                self._plan(other, seen)

    def _pin(self, port: Port) -> Iterator[None]:
        wanted = self.legs[self.pattern.links[port][1]]
        for start in self.host.ports(self.nodes[port[0]][0]):
            if wanted in (end := self.host.links[start], end[0]):
                yield from self._pair([(port, start)])


def rewrite(
    derivation: Derivation,
    rule: str | Law,
    among: Iterable[int] = (),
    backward: bool = False,
    legs: Legs = NO_LEGS,
    **arguments: object,
) -> list[int]:
    """Apply a rule at its first match among these nodes, or anywhere if none are given.

    The side may have no bare wire. Returns the new nodes, in the order of the other side.
    """
    return rewrite_up_to(None, derivation, rule, among, backward, legs, **arguments)


def rewrite_up_to(
    fusion: Fusion | None,
    /,
    derivation: Derivation,
    rule: str | Law,
    among: Iterable[int] = (),
    backward: bool = False,
    legs: Legs = NO_LEGS,
    **arguments: object,
) -> list[int]:
    """Like `rewrite`, but where there is no exact match, unfuse spiders to make one.

    Their other legs and phases move out along the last outer leg that ``legs`` does not place.
    """
    graph, hosts = derivation.graph, list(among) or list(derivation.graph.boxes)
    step, side = unplaced(graph, rule, arguments, backward)
    has_bare_wire = any(is_bare(side, node) for node in side.points)
    for way in () if has_bare_wire else dict.fromkeys([None, fusion]):
        for _ in (search := _Placement(side, graph, hosts, legs, way)).run(sys.maxsize):
            spots = tuple(
                search.carve(way if isinstance(box, Big) else None, derivation, side, node)
                for node, box in side.boxes.items()
            )
            return derivation.take(step.moved(Place(spots), backward)).made
    raise NoProof(f"The rule {step.rule.name} does not apply here.")


def unplaced(
    graph: Graph, rule: str | Law, arguments: Arguments, backward: bool
) -> tuple[Step, Graph]:
    """A step that lacks its place, and the side that it takes away."""
    law = rule if isinstance(rule, Law) else rule_named(graph.theory, rule)
    step = Step(law, MappingProxyType(dict(arguments)), backward, Place(()))
    return step, step.instance.rhs if backward else step.instance.lhs


def insert(derivation: Derivation, port: Port, rule: str | Law, **arguments: object) -> list[int]:
    """Given a rule ``f = id``, insert ``f`` with its input at ``port``. Return the new nodes."""
    return derivation.use(rule, (), [port], True, **arguments)


def nodes_of(graph: Graph, kind: str) -> list[int]:
    """The nodes of one kind, oldest first."""
    return [node for node, box in graph.boxes.items() if box.kind == kind]


def towards(graph: Graph, node: int, *others: int) -> list[Port]:
    """The ports of a node whose wires lead to these others."""
    return [port for port in graph.ports(node) if graph.links[port][0] in others]


def at_leg(graph: Graph, index: int) -> int:
    """The node at one leg of the whole diagram, counting the inputs first."""
    return graph.links[BOUNDARY, index][0]


def proved(lhs: Diagram, rhs: Diagram, script: Script, assume: Iterable[Assumption] = ()) -> Proof:
    """The proof that a script gives."""
    goal = Goal.of(lhs, rhs, assume)
    script(goal)
    return Proof.reaching(goal)


def case_proved(case: Subgoal, script: Script) -> Proof:
    """The proof that a script gives of one of some `Cases`."""
    return proved(case.lhs, case.rhs, script, case.assumptions)


def by_entries(name: str, lhs: Diagram, rhs: Diagram, script: Script) -> Rule:
    """A theorem, by a script that serves for each value of each of its one by one matrices."""

    def proof(left: Diagram, right: Diagram) -> Proof:
        if not (symbols := _matrices(left, right)):
            return proved(left, right, script)
        cases = Cases(left, right, symbols[0])
        return cases.proof(*(proof(case.lhs, case.rhs) for case in cases))

    if not (symbols := _matrices(lhs, rhs)):
        return proof(lhs, rhs).lemma(name)
    cases = Cases(lhs, rhs, symbols[0])
    return cases.lemma(name, *(proof(case.lhs, case.rhs) for case in cases))


def _matrices(*sides: Diagram) -> Sequence[sympy.MatrixSymbol]:
    return sorted((x for x in symbols_of(*sides) if x.is_Matrix), key=str)


def inductive(
    name: str,
    lhs: Diagram,
    rhs: Diagram,
    n: sympy.Symbol,
    base: Rule,
    step: Callable[[Goal, Rule], object],
) -> Rule:
    """A theorem by induction, given its case 1 as a rule. ``step`` gets the hypothesis too."""
    cases = Cases(lhs, rhs, n)
    hypothesis = cases.hypothesis
    assert hypothesis is not None
    return cases.lemma(
        name,
        base.proof or case_proved(cases[0], lambda goal: goal.left.replace_all(base, _own(base))),
        case_proved(cases[1], lambda goal: step(goal, hypothesis)),
    )


def _own(rule: Rule) -> dict[str, sympy.Basic]:
    return {x.name: x for x in symbols_of(rule.lhs, rule.rhs) if x.name in rule.variables}


def lifted(name: str, lhs: Diagram, rhs: Diagram, n: sympy.Symbol, script: Script) -> Rule:
    """A theorem on registers of size ``n``, from a script for single wires.

    Its matrices must be columns of ``n`` bits, and the script serves for each value of those.
    The left side has no bare wire.
    """
    thin = by_entries(f"{name} on one wire", lhs.subs({n: 1}), rhs.subs({n: 1}), script)

    def step(goal: Goal, hypothesis: Rule) -> None:
        for side in goal.sides:
            split(side, n)
        graph = goal.left.graph
        parts: list[tuple[Rule, Size, Size]] = [(thin, 0, 1), (hypothesis, 1, n)]
        for rule, start, size in parts:
            values: dict[str, object] = dict(_own(rule))
            for x in _matrices(lhs, rhs):
                values[x.name] = formulas.symbol(x.name, tidy(n + 1), 1).block(start, size, 0, 1)
            ends = (graph.links[port] for port in graph.ports(BOUNDARY))
            legs = {i: (node, start + (at == 0)) for i, (node, at) in enumerate(ends)}
            rewrite(goal.left, rule, (), False, legs, **values)

    return inductive(name, lhs, rhs, n, thin, step)
