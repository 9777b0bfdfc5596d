"""What a `Strategy` does when its tactics have failed: use the assumed rules, and then search."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice, product
from typing import TYPE_CHECKING, cast

from scalable_props.errors import BadInput, NoProof
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.locating.matching import fingerprint
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.proof import Proof
from scalable_props.proving.refuting.judging import Assignment
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.kernel import Assumption
from scalable_props.syntax.diagram import Diagram

if TYPE_CHECKING:
    from scalable_props.proving.prover import Prover

Forms = Callable[[Derivation], Iterable[Derivation]]

_USES = 8
"""How many diagrams the assumed rules make of each side."""

_MOST_MATCHES = 3


def by_assumed_rules(goal: Goal, forms: Forms = lambda side: [side]) -> Iterator[Goal]:
    """What a few uses of its assumed rules make of a goal, the nearest first.

    The rules are looked for in each of the ``forms`` of a side, such as a simplified copy.
    """
    rules = [fact for fact in goal.left.assumptions if isinstance(fact, Rule)]
    left, right = (list(islice(_rewritten(side, rules, forms), _USES)) for side in goal.sides)
    for i, j in sorted(product(range(len(left)), range(len(right))), key=sum)[1 : 2 * _USES]:
        yield Goal(left[i].copy(), right[j].copy())


def _rewritten(start: Derivation, rules: Sequence[Rule], forms: Forms) -> Iterator[Derivation]:
    yield start
    moves = [(x, way) for way in (False, True) for x in rules if not x.is_bare(way)]
    queue, seen = deque([start] if moves else []), {fingerprint(start.graph)}
    while queue:
        for form, (rule, backward) in product(forms(queue.popleft()), moves):
            with suppress(BadInput):  # This direction would have to invent a value.
                steps = rule.steps(form.graph, backward, {}, form.assumptions)
                for step, graph in islice(steps, _MOST_MATCHES):
                    if (key := fingerprint(graph)) not in seen:
                        seen.add(key)
                        (after := form.copy()).take(step)
                        queue.append(after)
                        yield after


def last_resort(
    lhs: Diagram,
    rhs: Diagram,
    facts: tuple[Assumption, ...],
    limit: int | None,
    tried: str,
    counterexample: object = None,
    where: str = "",
) -> Proof:
    """Raise `NoProof` with a ``counterexample``, which ``where`` describes, or else search.

    If the search fails too, its error goes on to say what was ``tried`` before.
    """
    if counterexample is not None:
        failure = NoProof(f"There is no proof, because the equation is false {where}".strip() + ".")
        found = counterexample
        failure.counterexample = Assignment(found) if isinstance(found, Mapping) else found
        raise failure
    theory = cast("Prover", lhs.theory)
    rules = [rule for rule in theory.rules.values() if rule.is_searched]
    try:
        return theory.prove(lhs, rhs, facts, rules, limit, shorten=False)
    except NoProof as error:
        error.args = (f"{error} {tried}",)
        raise
