"""Rewriting with the laws of a bialgebra: copies move to the inputs, and sums to the outputs.

Here copying and adding are single boxes with ordered legs, so that a PROP in which legs commute
cannot confuse one law with another.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from scalable_props.algebra.sizes import Size, tidy
from scalable_props.caching import remembered
from scalable_props.errors import NoProof
from scalable_props.proving.derivation import Derivation, rule_named
from scalable_props.proving.planning import cutting
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule, size_symbols
from scalable_props.rewriting import matrices
from scalable_props.rewriting.graph import Graph, Port
from scalable_props.rewriting.laws import Arguments, Law
from scalable_props.syntax.bialgebra import Matrices
from scalable_props.syntax.boxes import Big, Macro
from scalable_props.syntax.diagram import Diagram

LawProver = Callable[[Diagram, Diagram], Proof]
"""Proves a law of the bialgebra from the rules of the PROP, or raises `NoProof`."""

Values = Mapping[str, Any]
"""The matrices ``A`` and ``B`` of a lemma."""

Use = tuple[Law, Arguments]
Lemmas = Callable[[str, Values], Use | None]
"""The rule and arguments that give a lemma for some matrices, if it may be used yet."""


class Statement(NamedTuple):
    """A lemma: the sides of its matrices, their order of induction, and what it cites."""

    shapes: Mapping[str, Sequence[str]]
    order: str
    cites: str = ""


STATEMENTS = {
    **{name: Statement({"A": "mn"}, "mn") for name in "KGJF"},
    "p": Statement({"A": "mn", "B": "mn"}, "mn"),
    "m": Statement({"A": "mn", "B": "km"}, "knm", "KJp"),
}

_REDEXES = {
    ("add", "copy"): "copy a sum",
    ("add", "discard"): "discard a sum",
    ("zero", "copy"): "copy zero",
    ("zero", "discard"): "discard zero",
    ("matrix", "copy"): "K",
    ("matrix", "discard"): "G",
    ("add", "matrix"): "J",
    ("zero", "matrix"): "F",
    ("matrix", "matrix"): "m",
}
"""The law or lemma whose left side is one box and then another."""


class BialgebraSteps:
    """The laws of one matrix generator, each proved when it is first needed, and their uses."""

    def __init__(self, box: Matrices, prove_law: LawProver) -> None:
        self.box, self.theory, self.ring = box, box.theory, box.bialgebra.semiring
        self.prove_law, self._nodes = prove_law, matrices.declare_nodes(box)
        self._roles = {x.name: x.name.removeprefix(f"{box.name} ") for x in self._nodes.values()}
        self._roles[box.name] = "matrix"
        for name in "_law", "_distribution":
            setattr(self, name, remembered(getattr(self, name)))

    # The laws of the bialgebra.

    def _law(self, name: str) -> Rule:
        n = size_symbols("n")
        copy, add = (partial(self._node, kind, size=n) for kind in ("copy", "add"))
        goal = Goal.of(*matrices.law(name, copy, add, self.theory.wire(n, self.box.colour)))
        return Proof.reaching(self._settled(goal, goal.copy(), name, {"n": n})).lemma(name)

    def _node(self, kind: str, k: int, size: Size) -> Diagram:
        return self._nodes[kind, k](size)

    def _settled(self, goal: Goal, plain: Goal, law: str, arguments: Arguments) -> Goal:
        """Prove a goal from the PROP's rules, or else assume the law that ``plain`` is."""
        for side in *goal.sides, *plain.sides:
            self._open(side)
        if goal.is_met:
            return goal
        with suppress(NoProof):
            left, right = (Proof.of(side) for side in goal.sides)
            whole = left >> self.prove_law(left.result, right.result)
            goal.left = Derivation(whole.start, whole.assumptions)
            for step in whole.steps:
                goal.left.take(step)
            return goal
        plain.left.replace_all(rule_named(self.theory, f"{self.box.name} {law}"), arguments)
        return plain

    def _distribution(self, kind: str) -> Rule:
        """A copy or a sum on ``n + m`` wires is one on ``n`` beside one on ``m``."""
        family, (n, m) = self.theory.macro(kind), size_symbols("n m")
        goal = Goal.of(family(n + m), self.theory.zip([family(n), family(m)]))
        for side in goal.sides:
            self._open(side)
        for node, box in list(goal.left.graph.boxes.items()):
            if isinstance(box, Big) and node in goal.left.graph.boxes:
                cutting.push(goal.left, cutting.distribute(goal.left, node, (n, m)))
        cutting.align(goal.sides)
        return Proof.reaching(goal).lemma(f"distribute {kind}")

    # Steps.

    def _open(self, derivation: Derivation) -> None:
        for node, box in list(derivation.graph.boxes.items()):
            if self._roles.get(box.kind, "matrix") != "matrix":
                derivation.use("expand", [node], box=box)

    def _fold(
        self, derivation: Derivation, kind: str, k: int, size: Size, nodes: list[int]
    ) -> list[int]:
        """Make one box of the first of these nodes, which are a copy or a sum. Returns the rest."""
        box, expand = self._node(kind, k, size), rule_named(self.theory, "expand")
        count = len(expand.at({"box": box}).rhs.boxes)
        derivation.use(expand, nodes[:count], backward=True, box=box)
        return nodes[count:]

    def _through(self, derivation: Derivation, port: Port, sizes: tuple[Size, ...]) -> list[int]:
        node, box = port[0], derivation.graph.boxes[port[0]]
        if box.kind != self.box.name:
            return derivation.use(self._distribution(box.kind), [node], n=sizes[0], m=sizes[1])
        matrix = box.data if port[1] else box.data.T
        width = matrix.shape[1]
        A, B = matrix.block(0, sizes[0], 0, width), matrix.block(sizes[0], sizes[1], 0, width)
        if port[1]:
            made = derivation.use(self.box.rule_name("C"), [node], A=A, B=B)
            self._fold(derivation, "copy", 2, width, made)
        else:
            made = derivation.use(self.box.rule_name("L"), [node], A=A.T, B=B.T)
            self._fold(derivation, "add", 2, width, made[3:])
        return made

    def _role(self, graph: Graph, node: int) -> str | None:
        box = graph.boxes.get(node)
        return self._roles.get(box.kind) if isinstance(box, Macro) else None

    def _normalise(self, derivation: Derivation, lemmas: Lemmas) -> None:
        """Move copies towards the inputs and sums towards the outputs, and multiply matrices."""
        while redex := next(self._redexes(derivation.graph, lemmas), None):
            (rule, arguments), nodes = redex
            derivation.put(rule, nodes, arguments)

    def _redexes(self, graph: Graph, lemmas: Lemmas) -> Iterator[tuple[Use, list[int]]]:
        for (node, i), (other, j) in graph.links.items():
            pair = self._role(graph, node), self._role(graph, other)
            if None in pair or not graph.is_source((node, i)):
                continue
            first, second, nodes = graph.boxes[node], graph.boxes[other], [node, other]
            name = _REDEXES.get(pair)  # type: ignore[arg-type]
            if pair == ("copy", "discard") or pair == ("zero", "add"):
                is_left = i == 1 if pair[0] == "copy" else j == 0
                name = f"{'left' if is_left else 'right'} {'co' * (pair[0] == 'copy')}unit"
            elif pair == ("copy", "matrix") and i == 1 and (rest := self._sum_after(graph, node)):
                name, nodes = "p", [node, *rest]
            if name in STATEMENTS:
                found = [graph.boxes[x].data for x in nodes if self._role(graph, x) == "matrix"]
                if use := lemmas(name, dict(zip("AB", found, strict=False))):
                    yield use, nodes
            elif name:
                yield (self._law(name), {"n": tidy(first.data or second.data)}), nodes

    def _sum_after(self, graph: Graph, copy: int) -> list[int]:
        """The two matrices on the legs of a copy and the sum that they go into, if there are."""
        ends = [graph.links[copy, i][0] for i in (1, 2)]
        if any(self._role(graph, node) != "matrix" for node in ends):
            return []
        (add, i), (other, j) = (graph.links[node, 1] for node in ends)
        is_sum = self._role(graph, add) == "add" and (add, i, j) == (other, 0, 1)
        return [*ends, add] if is_sum else []

    def _commuted(self, goal: Goal) -> Iterator[Goal]:
        """The goal, and then with the middle legs of three copies or three sums exchanged."""
        yield goal
        graph = goal.left.graph
        for node, box in graph.boxes.items():
            role = self._role(graph, node)
            legs = [
                graph.links[node, i][0] for i in {"copy": (1, 2), "add": (0, 1)}.get(role or "", ())
            ]
            if legs and all(self._role(graph, x) == role for x in legs):
                name, nodes = (
                    ("copies", [node, *legs]) if role == "copy" else ("sums", [*legs, node])
                )
                other = goal.copy()
                other.left.use(self._law(f"{name} commute"), nodes, n=box.data)
                yield other
