"""The cases of an induction or of a matrix's entry, and cutting a step to fit its hypothesis."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import sympy

from scalable_props.algebra.entailment import nonzero
from scalable_props.algebra.sizes import Size, tidy
from scalable_props.errors import BadInput, ScalableError
from scalable_props.proving.derivation import Derivation, with_domain
from scalable_props.proving.planning import cutting
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.graph import BOUNDARY, Port
from scalable_props.rewriting.induction import ByCases, Entries, Induction
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.laws import Law
from scalable_props.rewriting.parameters import divisors_in
from scalable_props.rewriting.steps import Spot
from scalable_props.syntax.bialgebra import matrices_of
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.diagram import Diagram


class Subgoal(NamedTuple):
    """One case: an equation, and all that a proof of it may assume."""

    name: str
    lhs: Diagram
    rhs: Diagram
    assumptions: tuple[Assumption, ...]


class Cases(Sequence[Subgoal]):
    """The cases that prove an equation. ``S.cases`` makes them, and `proof` joins their proofs.

    For a size they are the base and the step, and ``hypothesis`` is the rule that the step may use.
    """

    def __init__(
        self,
        lhs: Diagram,
        rhs: Diagram,
        symbol: sympy.Basic,
        assumptions: Iterable[Assumption] = (),
        kind: type[ByCases] | None = None,
    ) -> None:
        facts = with_domain(tuple(assumptions), map(nonzero, divisors_in(lhs, rhs)))
        self._kind = kind or (Entries if isinstance(symbol, sympy.MatrixSymbol) else Induction)
        self._family: ByCases = self._kind(lhs, rhs, facts, symbol)
        self.hypothesis: Rule | None = None
        self._goals = []
        for name, left, right, conditions, hypothesis in self._family.cases():
            given = *conditions, *self._family.assumed
            if hypothesis is not None:
                self.hypothesis = Rule.of(f"hypothesis for {symbol}", hypothesis, "assumed")
                given = *given, self.hypothesis
            self._goals.append(Subgoal(name, left, right, given))

    def __getitem__(self, index: int) -> Subgoal:  # type: ignore[override]
        return self._goals[index]

    def __len__(self) -> int:
        return len(self._goals)

    def lemma(self, name: str, *proofs: Proof) -> Rule:
        """The equation as a rule, from a proof of each case. Raises unless they check."""
        if len(proofs) != len(self) or not all(isinstance(x, Proof) for x in proofs):
            raise BadInput(f"Give one proof for each of {', '.join(x.name for x in self)}.")
        fitted = [_fitted(*pair).justified() for pair in zip(self, proofs, strict=True)]
        old = self._family
        rules = (x for proof in fitted for x in proof.assumptions if isinstance(x, Law))
        assumed = (x for x in rules if old.symbol not in x.family.fixed)
        facts = dict.fromkeys([*old.when, *old.assumed, *assumed])
        family = self._kind(old.lhs, old.rhs, facts, old.symbol, fitted)
        family.grounds  # noqa: B018  It raises unless they check.
        return Rule.of(name, family, "proved")

    def proof(self, *proofs: Proof) -> Proof:
        """The proof of the equation, from a proof of each case. It has one step."""
        how = "induction" if issubclass(self._kind, Induction) else "cases"
        rule = self.lemma(f"{how} on {self._family.symbol}", *proofs)
        assert isinstance(family := rule.family, ByCases)
        whole = Derivation(family.lhs, (*family.when, *family.assumed))
        whole.replace_all(rule, family.symbols)
        return Proof.of(whole, family.rhs).justified()


def _fitted(goal: Subgoal, proof: Proof) -> Proof:
    """The proof, between the very sides of the goal. It may lay them out in another way."""
    if proof.start is goal.lhs and proof.result is goal.rhs:
        return proof
    try:
        start, end = (Proof.of(Derivation(side), side) for side in (goal.lhs, goal.rhs))
        return start >> proof >> end
    except ScalableError:
        raise BadInput(f"The proof that is given for {goal.name} shows something else.") from None


def split(derivation: Derivation, n: sympy.Symbol, through: cutting.Through | None = None) -> None:
    """Cut every register of size ``n + 1`` into ``1`` and ``n``, and matrices into blocks."""
    graph, through = derivation.graph, through or through_matrix
    cutting.push(derivation, list(graph.boxes), through)
    for port in [*graph.ports(BOUNDARY), *(x for y in graph.boxes for x in graph.ports(y))]:
        is_whole = port in graph.links and graph.register(port).size == n + 1
        if is_whole and not any(_is_junction(derivation, x) for x in (port, graph.links[port])):
            cutting.push(derivation, cutting.cut_wire(derivation, port, (1, n)), through)
    for node, box in list(graph.boxes.items()):
        if isinstance(box, Big) and box.size == n + 1 and node in graph.boxes:
            cutting.push(derivation, cutting.distribute(derivation, node, (1, n)), through)


def _is_junction(derivation: Derivation, port: Port) -> bool:
    box = derivation.graph.boxes.get(port[0])
    return box is not None and box.kind in ("Divide", "Gather")


def through_matrix(derivation: Derivation, port: Port, sizes: tuple[Size, ...]) -> list[int]:
    """Cut the first block off a matrix at one of its ports, by the rule ``L`` or ``C``."""
    node, side = port
    box = derivation.graph.boxes[node]
    if (matrices := matrices_of(box)) is None:
        return []
    columns = (side == 0) != box.is_dagger
    matrix = box.data.T if columns else box.data
    (height, width), first = matrix.shape, sizes[0]
    A, B = matrix.block(0, first, 0, width), matrix.block(first, tidy(height - first), 0, width)
    rule = box.theory.rules[matrices.rule_name("L" if columns else "C")]  # type: ignore[attr-defined]
    if box.is_dagger and not box.theory.prop.dagger:
        return []
    rule = rule.dagger() if box.is_dagger else rule
    blocks = {"A": A.T, "B": B.T} if columns else {"A": A, "B": B}
    return derivation.put(rule, [Spot(node, (0, 1))], blocks)
