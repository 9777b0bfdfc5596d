"""The block rules and the lemmas of a bialgebra's matrices."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NoReturn

from scalable_props.algebra.matrices.semirings import Semiring
from scalable_props.errors import BadInput
from scalable_props.proving.lemmas.bialgebra_steps import STATEMENTS
from scalable_props.proving.lemmas.bialgebras import Derivations
from scalable_props.proving.lemmas.schemas import Schema
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.relabelling import Label
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule, size_symbols
from scalable_props.rewriting import matrices
from scalable_props.rewriting.laws import Arguments, Build
from scalable_props.rewriting.structural import HOLE, congruence
from scalable_props.syntax.bialgebra import Matrices, matrices_of
from scalable_props.syntax.diagram import Diagram

_SEARCHED = 300
"""How many diagrams the search for one law of a bialgebra may look at."""


def matrix_rules(derivations: Derivations) -> Iterator[Rule]:
    """The axioms 0, 1, L and C; the lemmas K, G, J, F, p and m; and the laws that they need."""
    box, theory, ring = derivations.box, derivations.theory, derivations.ring
    for name, sides, shapes in (
        ("0", matrices.zero, ()),
        ("1", matrices.one, ()),
        ("L", matrices.row, ("mn", "mk")),
        ("C", matrices.column, ("mn", "kn")),
    ):
        example = partial(_example, ring, shapes)
        yield Schema(theory, box.rule_name(name), partial(sides, box), example, "axiom")
    for name, statement in STATEMENTS.items():
        count = len(statement.shapes)
        build = partial(matrices.of_one if count == 1 else matrices.of_two, box, name)
        example = partial(_example, ring, tuple(statement.shapes.values()))
        lemma = Schema(theory, box.rule_name(name), build, example)
        lemma.procedure = partial(derivations.derive, name)
        yield lemma
        yield _assumed(
            box, f"{name} for entries", partial(matrices.entry_law, box, name), entries=(1,) * count
        )
    example = partial(_example, ring, ("mn", "mn"))
    lemma = Schema(
        theory,
        box.rule_name("relabel"),
        partial(matrices.relabelling, box),
        example,
        is_searched=False,
    )
    lemma.procedure = partial(_relabel, box)
    yield lemma
    for name in matrices.LAWS:
        yield _assumed(box, name, partial(matrices.bialgebra_law, box, name), n=size_symbols("n"))


def congruence_rule(box: Matrices) -> Rule:
    """The rule ``equals``, shown on these matrices. It serves for all those of the PROP."""
    sides, example = partial(congruence, box.theory), partial(_context_example, box)
    return Schema(box.theory, "equals", sides, example, "structural", _needs_arguments, False)


def _context_example(box: Matrices) -> Arguments:
    ring = box.bialgebra.semiring
    hole = ring.symbol(HOLE, *size_symbols("m n"))
    return {"context": box(hole), **_example(ring, ("mn", "mn"))}


def _needs_arguments(*_: object) -> NoReturn:
    raise BadInput("To use the rule equals, give context, A and B as keyword arguments.")


def _relabel(box: Matrices, goal: Goal, A: object, B: object) -> None:
    Label(list(goal.left.graph.boxes), box(A).data, box).replace(goal.left, box(B).data)


def _assumed(box: Matrices, name: str, build: Build, **example: object) -> Rule:
    return Schema(box.theory, f"{box.name} {name}", build, lambda: example, "assumed", None, False)


def by_search(
    prove: Callable[..., Proof], rules: Iterable[Rule], lhs: Diagram, rhs: Diagram
) -> Proof:
    """Prove a law of a bialgebra from those of the rules that are not about matrices."""
    chosen = [rule for rule in rules if rule.is_searched and not _is_about_matrices(rule)]
    return prove(lhs, rhs, rules=chosen, limit=_SEARCHED, shorten=False)


def _is_about_matrices(rule: Rule) -> bool:
    return any(matrices_of(node.box) for side in (rule.lhs, rule.rhs) for node in side.net.nodes)


def _example(ring: Semiring, shapes: Sequence[Sequence[str]]) -> Arguments:
    """A symbol of each shape."""
    pairs = zip("AB", shapes, strict=False)
    return {name: ring.symbol(name, *size_symbols(" ".join(shape))) for name, shape in pairs}
