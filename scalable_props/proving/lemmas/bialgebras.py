"""The matrix lemmas of any bialgebra, derived from its block rules by induction.

A matrix is cut into two blocks, and the lemma for each block is pushed through the copy and the
sum that join them.
"""

from __future__ import annotations

from collections.abc import Callable
from math import prod

import sympy

from scalable_props.algebra.sizes import Size, symbols_of
from scalable_props.caching import remembered
from scalable_props.errors import BadInput, NoProof
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.induction import Cases
from scalable_props.proving.lemmas.bialgebra_steps import (
    STATEMENTS,
    BialgebraSteps,
    LawProver,
    Use,
    Values,
)
from scalable_props.proving.planning import cutting
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule, size_symbols
from scalable_props.rewriting import matrices
from scalable_props.rewriting.laws import Law
from scalable_props.rewriting.structural import Sides
from scalable_props.syntax.bialgebra import Matrices
from scalable_props.syntax.diagram import Diagram

MOST_ENTRIES = 400
"""Where a semiring allows no induction, lemmas are derived for matrices up to this size."""

MOST_CASES = 256
"""The most values of its entries that a lemma for all matrices goes through."""


class Derivations(BialgebraSteps):
    """The lemmas of one matrix generator. Each is derived when it is first needed, and once."""

    def __init__(self, box: Matrices, prove_law: LawProver) -> None:
        super().__init__(box, prove_law)
        for name in "_general", "_unfolded", "_explicit":
            setattr(self, name, remembered(getattr(self, name)))

    def derive(self, name: str, goal: Goal, **given: object) -> None:
        """The procedure of the lemma of this name."""
        values = {letter: self.box(source).data for letter, source in given.items()}
        rule = None if self._is_quicker_by_halves(name, values) else self._unfolded(name)
        if rule is None:
            if any(
                symbols_of(x) or x.shape[0] * x.shape[1] > MOST_ENTRIES for x in values.values()
            ):
                raise NoProof(f"A matrix over {self.ring.name} does not split into cases.")
            rule = self._opened(name, self._explicit(name, *values.values()), values)
        goal.left.replace_all(*self._use(name, rule, values))

    # The statements, with one box for each copy and each sum.

    def _sides(self, name: str, values: Values) -> Sides:
        nodes = self._nodes
        return matrices.lemma(
            name,
            self.box,
            lambda k, n: nodes["copy", k](n),
            lambda k, n: nodes["add", k](n),
            values,
        )

    def _symbols(self, name: str, free: str) -> dict[str, object]:
        """Unknown matrices, whose sides are symbols if they are ``free`` and otherwise 1."""
        side = {x: size_symbols(x) if x in free else 1 for x in "kmn"}
        shapes = STATEMENTS[name].shapes.items()
        return {x: self.box(sympy.MatrixSymbol(x, side[h], side[w])).data for x, (h, w) in shapes}

    def _use(self, name: str, rule: Law, values: Values) -> Use:
        sides = _sides_of(name, values)
        return rule, {x: y for x, y in {**sides, **values}.items() if x in rule.variables}

    # Induction.

    def _n_cases(self, name: str) -> int:
        elements = () if self.ring.polynomials else self.ring.elements or ()
        return len(elements) ** len(STATEMENTS[name].shapes)

    def _is_quicker_by_halves(self, name: str, values: Values) -> bool:
        """Halving takes about four times as long for an entry as induction does for a case."""
        if any(map(symbols_of, values.values())):
            return False
        return 4 * prod(_sides_of(name, values).values()) < self._n_cases(name)

    def _unfolded(self, name: str) -> Rule | None:
        """The lemma as the PROP states it, for all matrices."""
        if self._n_cases(name) > MOST_CASES:
            return None
        order = STATEMENTS[name].order
        try:
            return self._opened(name, self._general(name, order), self._symbols(name, order))
        except BadInput:
            return None

    def _opened(self, name: str, rule: Rule, values: Values) -> Rule:
        """A lemma, with its copies and sums written out."""
        goal = Goal.of(*self._sides(name, values))
        start, end = matrices.lemma(name, self.box, self.box.copy, self.box.add, values)
        used = goal.left.copy()
        used.replace_all(*self._use(name, rule, values))
        for side in goal.left, used:
            self._open(side)
        return (Proof.of(goal.left, start).reverse() >> Proof.of(used, end)).lemma(name)

    def _general(self, name: str, free: str) -> Rule:
        """The lemma for all matrices whose other sides are 1."""
        values = self._symbols(name, free)
        lhs, rhs = self._sides(name, values)
        if not free:
            return self._by_entries(name, lhs, rhs, {}).lemma(name)
        smaller, n = self._general(name, free[1:]), size_symbols(free[0])
        base, step = cases = Cases(lhs, rhs, n)

        def on_blocks(given: Values) -> Use:
            is_thin = _sides_of(name, given)[free[0]] == 1
            return self._use(name, smaller if is_thin else cases.hypothesis, given)  # type: ignore[arg-type]

        first, second = (Goal.of(*goal[1:]) for goal in (base, step))
        first.left.replace_all(*on_blocks(self._symbols(name, free[1:])))
        self._by_blocks(name, second, free[0], (1, n), on_blocks)
        return cases.lemma(name, Proof.reaching(first), Proof.reaching(second))

    def _by_entries(self, name: str, lhs: Diagram, rhs: Diagram, known: Values) -> Proof:
        """Go through the values of each one by one matrix."""
        letter = next((x for x in STATEMENTS[name].shapes if x not in known), None)
        if letter is None:
            return self._for_entries(name, Goal.of(lhs, rhs), known)
        cases = Cases(lhs, rhs, sympy.MatrixSymbol(letter, 1, 1))
        at = list(STATEMENTS[name].shapes).index(letter)
        proofs = (
            self._by_entries(name, x.lhs, x.rhs, {**known, letter: self._entries(x.lhs, name)[at]})
            for x in cases
        )
        return cases.proof(*proofs)

    def _entries(self, lhs: Diagram, name: str) -> list[object]:
        return [node.box.data for node in lhs.net.nodes if node.box.kind == self.box.name]

    def _explicit(self, name: str, *given: object) -> Rule:
        """The lemma for some explicit matrices, by halving them."""
        values = dict(zip(STATEMENTS[name].shapes, given, strict=True))
        goal, sides = Goal.of(*self._sides(name, values)), _sides_of(name, values)
        side = next((x for x in STATEMENTS[name].order if sides[x] > 1), None)
        if side is None:
            return self._for_entries(name, goal, values).lemma(name)
        halves = sides[side] // 2, sides[side] - sides[side] // 2
        self._by_blocks(name, goal, side, halves, lambda x: (self._explicit(name, *x.values()), {}))
        return Proof.reaching(goal).lemma(name)

    def _by_blocks(
        self,
        name: str,
        goal: Goal,
        side: str,
        sizes: tuple[Size, Size],
        on_blocks: Callable[[Values], Use],
    ) -> None:
        """Cut the matrices along one of their sides, and use the lemma on the blocks."""
        shown = self._sides(name, self._symbols(name, "kmn"))
        for derivation, diagram in zip(goal.sides, shown, strict=True):
            for node, (box, _, _) in enumerate(diagram.net.nodes):
                for port, register in enumerate(box.sources + box.targets):
                    if str(register.size) == side and node in derivation.graph.boxes:
                        made = self._through(derivation, (node, port), sizes)
                        cutting.push(derivation, made, self._through)

        def lemmas(label: str, given: Values) -> Use | None:
            if label == name:
                return on_blocks(given)
            return self._cited(label, given) if label in STATEMENTS[name].cites else None

        for derivation in goal.sides:
            self._normalise(derivation, lemmas)
        for other in self._commuted(goal):
            for derivation in other.sides:
                self._normalise(derivation, lemmas)
            if other.is_met:
                goal.left, goal.right = other.sides
                return
        raise NoProof(f"The blocks of the lemma {name} do not fit together.")

    def _cited(self, name: str, given: Values) -> Use:
        if self._is_quicker_by_halves(name, given) or self._unfolded(name) is None:
            return self._explicit(name, *given.values()), {}
        return self._use(name, self._general(name, STATEMENTS[name].order), given)

    def _for_entries(self, name: str, goal: Goal, values: Values) -> Proof:
        """Zero and one need only the laws. Other entries need the PROP's rules about ``scale``."""
        plain = goal.copy()
        for side in goal.sides:
            for node, box in list(side.graph.boxes.items()):
                if self._roles.get(box.kind) == "matrix":
                    self._entry(side, node)
            self._normalise(side, lambda *_: None)
        if not goal.is_met:
            entries = tuple(
                next((x for *_, x in matrix.entries()), 0) for matrix in values.values()
            )
            goal = self._settled(goal, plain, f"{name} for entries", {"entries": entries})
        return Proof.reaching(goal)

    def _entry(self, derivation: Derivation, node: int) -> None:
        box = derivation.graph.boxes[node]
        if box == self.box([[1]]):
            derivation.use(self.box.rule_name("1"), [node])
        elif box == self.box([[0]]):
            made = derivation.use(self.box.rule_name("0"), [node])
            self._fold(derivation, "add", 0, 1, self._fold(derivation, "copy", 0, 1, made))
        else:
            derivation.use("expand", [node], box=box)


def _sides_of(name: str, values: Values) -> dict[str, Size]:
    """The value of each of ``k``, ``m`` and ``n`` in a lemma about these matrices."""
    shapes = STATEMENTS[name].shapes
    return {
        x: y for letter in shapes for x, y in zip(shapes[letter], values[letter].shape, strict=True)
    }
