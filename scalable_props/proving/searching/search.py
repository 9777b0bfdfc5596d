"""The search for a proof, in any PROP: several methods take turns within one budget.

Turns are measured in work done and not in time, so the clock decides only when to give up.
"""

from __future__ import annotations

import heapq
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, count, islice, product
from textwrap import shorten

from scalable_props.errors import NoProof, ScalableError, TooLarge, Undetermined
from scalable_props.limits import TimeUp, collector_paused, fits, memory_limit, tick
from scalable_props.normaliser.form import NormalForm
from scalable_props.progress import progress
from scalable_props.proving.derivation import Derivation, assumed_by
from scalable_props.proving.linear.hypotheses import Hypotheses
from scalable_props.proving.planning import cutting
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.relabelling import relabel
from scalable_props.proving.planning.simplifying import Simplifier, granting, usual_limit
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule
from scalable_props.proving.searching.completion import Completion
from scalable_props.proving.searching.exploring import Explorer, Record, Setting, Work
from scalable_props.proving.searching.stepping import STEP, Stepper
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.rulebook import is_trusted
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.theory import theory_of

_PARTS, _USUAL = 100, 20_000
"""The line of progress counts hundredths of the limit, or of this many diagrams."""

_ASIDE = 0.03
"""The share of the work for a method that is seldom the one to succeed."""


def normal_form_proof(form: NormalForm) -> Proof:
    """The derivation from a diagram to its normal form."""
    result, derivation = form.diagram, Derivation(form.source)
    cutting.to_single_wires(derivation)
    return Proof.of(derivation, result)


@collector_paused()
def search(
    lhs: Diagram,
    rhs: Diagram,
    rules: Sequence[Rule],
    assumptions: Iterable[Assumption],
    limit: int | None,
) -> Proof:
    """A proof, or `NoProof` once each method has seen ``limit`` diagrams."""
    theory, facts = theory_of(lhs), tuple(assumptions)
    own = [
        x for x in rules if x in facts or x.status != "proved" and is_trusted(x.unturned, theory)
    ]
    facts += tuple(fact for rule in rules for fact in assumed_by(rule.unturned, theory))
    # Lemmas are short cuts, but they also lead astray. So each method is run without them too.
    choices = [rules, own] if 0 < len(own) < len(rules) else [rules]
    work = _Search(Goal.of(lhs, rhs, facts), limit)
    try:
        return work.run(choices)
    except TimeUp as signal:
        signal.subject, signal.explain = lhs, partial(work.failure, "ran out of time.")
        raise


class _Search:
    def __init__(self, goal: Goal, limit: int | None) -> None:
        self._goal, self._theory = goal, goal.left.graph.theory
        self._admits = granting(goal.left.assumptions, goal.left.start, goal.right.start)
        self._record = Record(math.inf if limit is None else limit)
        self._searches: list[Explorer | Stepper] = []
        self._turns: list[tuple[float, int, float, Work]] = []
        self._serial, self._now = count(), 0.0

    def _with_mirrors(self, rules: Sequence[Rule]) -> list[Rule]:
        found = list(rules)
        for rule in rules if self._theory.prop.dagger else ():
            with suppress(ScalableError):  # One of its boxes may have no dagger.
                if rule.status != "structural" and not rule.is_own_mirror:
                    found.append(rule.dagger())
        return list(dict.fromkeys(found))

    def _start(self, work: Work, share: float = 1, delay: float = 0) -> None:
        heapq.heappush(self._turns, (self._now + delay, next(self._serial), share, work))

    def run(self, choices: Iterable[Sequence[Rule]]) -> Proof:
        if proof := Proof.meeting(*self._goal.sides):
            return proof
        for rules in choices:
            self._start(self._methods(self._with_mirrors(rules)))
        turns, scale = self._take_turns(), min(self._record.limit, _USUAL)
        for part in progress(range(_PARTS), "Searching"):
            for proof in turns:
                if proof is not None:
                    return proof
                if part + 1 < _PARTS and self._record.seen * _PARTS > (part + 1) * scale:
                    break
        if self._record.is_cut_short:
            raise self.failure(f"stopped at its limit of {self._record.seen} diagrams.")
        raise self.failure(f"ran out of moves after {self._record.seen} diagrams.")

    def _take_turns(self) -> Iterator[Proof | None]:
        """Let the method that has done the least work for its share go on."""
        while True:
            tick()
            if not self._turns:
                return
            self._now, serial, share, work = heapq.heappop(self._turns)
            with suppress(TooLarge, StopIteration):
                total = 0
                while total < STEP // 2:
                    if isinstance(done := next(work), Proof):
                        yield done
                        return
                    total += done
                heapq.heappush(self._turns, (self._now + total / share, serial, share, work))
            yield None

    def _methods(self, rules: Sequence[Rule]) -> Work:
        """Simplify, and then start the searches. The later ones are seldom needed."""
        goals = [self._goal]
        yield from self._simplified(goals, rules)
        is_directed = self._theory.prop.topology is None
        if is_directed:
            self._explore(goals, rules)
        starts = chain([self._goal], self._cut_forms(), goals[1:])
        self._searches.append(stepper := Stepper(starts, rules, self._admits, self._record))
        is_needed = not is_directed or self._theory.prop.scalar or any(x.has_finder for x in rules)
        self._start(stepper.run(), *((1, 0) if is_needed else (_ASIDE, 100 * STEP)))
        self._start(self._after_cutting(rules), delay=10 * STEP)

    def _after_cutting(self, rules: Sequence[Rule]) -> Work:
        for goal in self._cut_forms():
            goals = [goal]
            yield from self._simplified(goals, rules)
            if self._theory.prop.topology is None:
                self._explore(goals, rules)
            yield 100 * STEP

    def _explore(self, goals: Sequence[Goal], rules: Sequence[Rule]) -> None:
        setting = Setting(goals, rules, self._admits)
        self._searches.append(explorer := Explorer(setting, setting.moves, self._record))
        self._start(explorer.run())
        self._start(self._completing(setting, rules), 2, delay=5 * STEP)

    def _completing(self, setting: Setting, rules: Sequence[Rule]) -> Work:
        """Derive equalities, and now and then, search briefly with them."""
        if setting.space.law:
            setting = Setting(setting.goals, rules, self._admits, modulo=False)
        sides = [setting.space.read(side.graph) for side in setting.goals[0].sides]
        completion, total, due, found = Completion(setting.moves, sides), 0, 5 * STEP, 0
        for work in chain(completion.run(), [None]):
            yield work or 1
            total += work or 0
            is_last = work is None or total >= self._record.limit * STEP or not fits(100 * total)
            self._record.is_cut_short |= is_last and work is not None
            if (total >= due or is_last) and completion.found > found:
                due, found, left = total * 7 // 5, completion.found, total // 5
                for done in Explorer(setting, completion.moves(), self._record).run():
                    yield done
                    if not is_last and isinstance(done, int) and (left := left - done) < 0:
                        break
            if is_last:
                return

    def _simplified(self, goals: list[Goal], rules: Sequence[Rule]) -> Work:
        """Add the simplified form of a goal to the list. If that is slow, go on with it aside."""
        work = self._simplify(goals[0], rules, goals)
        boxes = sum(len(side.graph.boxes) for side in goals[0].sides)
        yield from islice(work, 20 + 2 * boxes)
        self._start(work, 0.5)

    def _simplify(self, goal: Goal, rules: Sequence[Rule], results: list[Goal]) -> Work:
        sides = []
        for start in goal.sides:
            sides.append(start)
            most = int(min(usual_limit(start.graph), self._record.limit))
            for after in islice(Simplifier(start.graph, rules, self._admits).run(start), most):
                sides[-1] = after
                grown = max(len(after.graph.boxes) - len(start.graph.boxes), 0)
                yield STEP + len(after.graph.boxes) + 10 * grown  # It may grow for ever.
        if proof := Proof.meeting(*sides):
            yield proof
        results.append(Goal(*sides))
        reduced = results[-1].copy()
        if _relabel(reduced.left) | _relabel(reduced.right):
            yield from self._simplify(reduced, rules, results)

    def _cut_forms(self) -> Iterator[Goal]:
        """The sides cut alike, and then on single wires if those are few, if that changes them."""
        counts = {0}
        for limit, cut in (2**26, cutting.align), (2**24, _thin):
            goal = self._goal.copy()
            with suppress(Undetermined, TooLarge):
                with memory_limit(limit):
                    cut(goal.sides)
                if (steps := sum(len(side.steps) for side in goal.sides)) not in counts:
                    counts.add(steps)
                    yield goal

    def failure(self, stop: str) -> NoProof:
        """What the search has tried, why it came to a ``stop``, and how near it got."""
        used = self._record.used.most_common(12)
        tried = ", ".join(f"{name} ({times})" for name, times in used) or "no rule"
        reached = (
            [start, *(x for each in self._searches for x in each.lightest(side))]
            for side, start in enumerate(self._goal.sides)
        )
        nearest = tuple(map(_diagram, min(product(*reached), key=_distance)))
        left, right = map(_briefly, nearest)
        failure = NoProof(
            f"Found no proof, which does not show that the sides differ. The search simplified "
            f"both sides, cut them alike, rewrote them with {tried}, and {stop} "
            f"The nearest diagrams that it reached are {left}; and {right}."
        )
        failure.nearest = nearest[0], nearest[1]
        return failure


def _relabel(derivation: Derivation) -> bool:
    """Reduce each matrix by the hypotheses. Was any changed?"""
    hypotheses = Hypotheses.of(derivation.assumptions)
    return bool(hypotheses) and relabel(derivation, lambda x: [hypotheses.reduce(x)]) is not None


def _briefly(diagram: Diagram) -> str:
    """Its term if that is short, and otherwise its boxes in order."""
    if diagram.n_boxes < 20 and len(term := repr(diagram)) <= 120:
        return term
    names = ", ".join(node.box.kind for node in diagram.net.nodes[:40]) or "no boxes"
    return f"one with {shorten(names, 120, placeholder=' ...')}"


def _thin(sides: Sequence[Derivation]) -> None:
    for side in sides:
        cutting.to_single_wires(side)


def _distance(pair: Sequence[Derivation]) -> tuple[int, int, int]:
    """The boxes that one has and the other lacks, and then the boxes and steps in all."""
    ours, theirs = (Counter(side.graph.boxes.values()) for side in pair)
    steps = sum(len(side.steps) for side in pair)
    return (ours - theirs).total() + (theirs - ours).total(), (ours + theirs).total(), steps


def _diagram(derivation: Derivation) -> Diagram:
    with suppress(ScalableError):
        if derivation.steps:
            return Proof.of(derivation).result
    return derivation.start
