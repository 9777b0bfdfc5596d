"""What can be proved in a scalable PROP: the entrances to this package.

The searches load when they are first used, to keep importing quick.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext, suppress
from functools import partial
from itertools import islice

import sympy

from scalable_props.algebra.entailment import Condition
from scalable_props.algebra.sizes import as_size, concrete, symbols_of
from scalable_props.errors import BadInput, NoProof, TooLarge
from scalable_props.limits import TimeUp, now, seconds_left, time_limit
from scalable_props.normaliser.form import NormalForm
from scalable_props.progress import working
from scalable_props.proving.budget import budget, default_budget, leftover
from scalable_props.proving.certificates import checked, read_conditions
from scalable_props.proving.derivation import Derivation, straight
from scalable_props.proving.induction import Cases, by_induction
from scalable_props.proving.lemmas.bialgebra_steps import LawProver
from scalable_props.proving.lemmas.bialgebras import Derivations
from scalable_props.proving.lemmas.forms import FormLemma
from scalable_props.proving.lemmas.matrix_rules import by_search, congruence_rule, matrix_rules
from scalable_props.proving.lemmas.schemas import Schema
from scalable_props.proving.lemmas.structural import CUT_FORM, standard_rules
from scalable_props.proving.locating.matching import isomorphism
from scalable_props.proving.locating.spiders import Spiders
from scalable_props.proving.planning.goals import Goal, derived
from scalable_props.proving.planning.strategies import Method, as_method
from scalable_props.proving.proof import Proof
from scalable_props.proving.refuting.instances import is_instance
from scalable_props.proving.refuting.judging import Assignment, Judge, second_opinion, shown
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.induction import BlockInduction, Entries
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.laws import Arguments
from scalable_props.rewriting.rulebook import Calculus, Rules
from scalable_props.syntax.bialgebra import Bialgebra, Matrices
from scalable_props.syntax.boxes import macros_in
from scalable_props.syntax.diagram import Diagram, as_diagram, check_parallel
from scalable_props.syntax.prop import Prop

_SEARCHING = 0.9
"""The share of a budget that a search has, if the rest may go on a counterexample."""


def _refute(
    error: NoProof, judge: Judge, lhs: Diagram, rhs: Diagram, facts: tuple[Assumption, ...]
) -> None:
    """Put on an error a counterexample, if the judge finds one."""
    if (found := judge.refute(lhs, rhs, facts)) is not None:
        case = getattr(error, "case", None)
        start = f"The induction fails in {case.name}" if case else "Found no proof"
        error.args = (f"{start}, and the sides differ {shown(found)}.",)
        error.counterexample = found


def _validate(error: NoProof, lhs: Diagram, rhs: Diagram, facts: tuple[Assumption, ...]) -> None:
    """Take an error's counterexample away, unless it meets all the hypotheses."""
    found = error.counterexample
    if isinstance(found, Mapping) and not isinstance(found, Assignment):
        found = error.counterexample = Assignment(found)
    values = getattr(found, "values", {})
    if found is not None and not is_instance(values, (lhs, rhs), facts):
        error.counterexample = None
        error.args = ("Found no proof, nor a counterexample that meets all the hypotheses.",)


def _count(limit: int | None) -> int | None:
    return None if limit is None else concrete(as_size(limit), "A limit")


class Prover(Calculus[Rule]):
    """A scalable PROP with its rules, and the means to build proofs from them."""

    judge: Judge

    def __init__(
        self, prop: Prop, name: str, notation: Callable[[Diagram], str | None] | None
    ) -> None:
        super().__init__(prop, name, notation)
        self.rules, self._derivations = Rules(self), dict[str, Derivations]()
        self.rules.add(*standard_rules(self))
        self._strategy: Method | None = None
        self.spiders: Spiders | None = None

    @property
    def strategy(self) -> Method | None:
        """What `prove` does when it is given no rules: a `Strategy`, or ``None`` to search.

        It may be set to a list of tactics, or to a function ``(lhs, rhs, assumptions, limit)``.
        """
        return self._strategy

    @strategy.setter
    def strategy(self, new: Method | Iterable[Callable[[Goal], object]] | None) -> None:
        self._strategy = as_method(new, self._strategy)

    def matrices(self, bialgebra: Bialgebra, name: str = "Matrix") -> Matrices:
        """Add the matrix generator of a bialgebra, with its block rules and lemmas.

        The lemmas are derived from the laws of the bialgebra, and those by a search from the PROP's
        rules. A proof lists a law that is not found among its assumptions.
        """
        matrices = Matrices(self, bialgebra, name)
        prove_law = partial(by_search, self.prove, self.rules.values())
        self._derivations[name] = Derivations(matrices, prove_law)
        self.rules.add(*matrix_rules(self._derivations[name]))
        if "equals" not in self.rules:
            self.rules.add(congruence_rule(matrices))
        return matrices

    def prove_laws(self, matrices: Matrices, prove: LawProver) -> None:
        """Have ``prove(lhs, rhs)``, and not the search, prove the laws of a bialgebra.

        It is called when a law is first needed, and may raise `NoProof`.
        """
        self._derivations[matrices.name].prove_law = prove

    def derive(self, diagram: Diagram | Proof, assume: Iterable[Assumption] = ()) -> Proof:
        """The proof with no steps that starts at a diagram, ready to be continued."""
        if isinstance(diagram, Proof):
            return diagram
        start = Derivation(self._own(diagram), self._assumptions(assume, self._own(diagram)))
        ending = tuple(straight(start.graph, node) for node in start.graph.boxes)
        return Proof(start.start, (), start.start, ending, start.assumptions)

    def prove(
        self,
        lhs: Diagram,
        rhs: Diagram,
        assume: Iterable[Assumption] = (),
        rules: Iterable[Rule | str] | None = None,
        limit: int | None = None,
        induct: sympy.Symbol | None = None,
        seconds: float | None = None,
        shorten: bool = True,
    ) -> Proof:
        """Search for a proof that two diagrams are equal, or raise `NoProof`.

        ``assume`` lists side conditions that may be relied on. ``rules`` replaces the PROP's own
        in the search, and may hold lemmas. With ``induct``, the proof is by induction on that size.
        With ``shorten=False``, no time is spent on making the proof short; see `Proof.shorten`.

        The whole call has ``seconds`` of processor time. The search also stops once each of its
        methods has looked at ``limit`` diagrams. With neither, it has 3 seconds. With only
        ``limit``, the outcome does not depend on the machine. If it fails, and the PROP has an
        interpretation, up to 3 seconds go on the error's ``counterexample``. An instance may set
        a `strategy`, to be used when no rules are given, and
        `Spiders`, with which a brief search for a readable proof comes before that.
        """
        check_parallel(lhs := self._own(lhs), rhs := self._own(rhs))
        chosen = None if rules is None else self._chosen(rules)
        may_look = induct is not None or self.strategy is None and (shorten or chosen is None)
        start, facts = now(), None
        try:
            with budget(seconds, lhs, _SEARCHING if may_look else 1):
                facts = self._assumptions(assume, lhs, rhs)
                try:
                    return self._proved(lhs, rhs, facts, chosen, _count(limit), induct, shorten)
                except NoProof as error:
                    if not may_look:
                        _validate(error, lhs, rhs, facts)
                    raise
        except NoProof as error:
            if may_look and facts is not None:
                error.counterexample = None  # That of a case has other values than the statement.
                with suppress(TooLarge), leftover(seconds, now() - start):
                    _refute(error, self.judge, lhs, rhs, facts)
            raise

    def _proved(
        self,
        lhs: Diagram,
        rhs: Diagram,
        facts: tuple[Assumption, ...],
        rules: list[Rule] | None,
        limit: int | None,
        induct: sympy.Symbol | None,
        shorten: bool,
    ) -> Proof:
        def finish(case: Proof) -> Proof:
            with time_limit(max(seconds_left() / 4, 1e-9)):  # The induction is yet to be checked.
                return self.shorten(case, rules) if shorten and len(case.steps) > 2 else case

        is_long = shorten
        if induct is not None:
            prove = partial(self.prove, rules=rules, limit=limit, shorten=False)
            proof, is_long = by_induction(lhs, rhs, induct, facts, prove, finish), False
        elif rules is None and self.strategy is not None:
            found = self._glance(lhs, rhs, facts) if shorten else None
            proof, is_long = found or self.strategy(lhs, rhs, facts, limit), shorten and not found
        else:
            from scalable_props.proving.searching.search import search

            with default_budget(lhs) if limit is None else nullcontext():
                proof = search(lhs, rhs, self._with_assumed(rules, facts), facts, limit)
        # Two steps say more than one that cites a normal form for the whole theorem.
        if is_long and len(proof.steps) > 2:
            if seconds_left() < math.inf:  # Have the long proof ready, in case time runs out.
                long = self._seconded(proof.justified())
                with suppress(TimeUp):
                    return self._seconded(self.shorten(proof, rules).justified())
                return long
            proof = self.shorten(proof, rules)
        return self._seconded(proof.justified())

    def _seconded(self, proof: Proof) -> Proof:
        """The proof, unless it takes a user's macro at its word and a small instance refutes it."""
        sides = proof.start, proof.result
        if any(x.family.is_declared for x in macros_in(sides)) and (
            kinds := proof.grounds.callbacks
        ):
            if second_opinion(proof).values is not None:
                error = NoProof(
                    f"The equation is false at some small values. What the functions of "
                    f"{', '.join(sorted(kinds))} give does not hold for all parameters."
                )
                error.counterexample = self.judge.refute(*sides, proof.assumptions)
                raise error
        return proof

    def _glance(self, lhs: Diagram, rhs: Diagram, facts: tuple[Assumption, ...]) -> Proof | None:
        if self.spiders is None:
            return None
        from scalable_props.proving.searching.readable import glance

        facts = self.spiders.facts(facts)
        stated = [x for x in self.rules.values() if type(x) is Rule and x.is_searched]
        theorems = self._with_assumed(stated, facts)
        others = [
            x for x in self.rules.values() if not isinstance(x, FormLemma) and x not in stated
        ]
        return glance(Goal.of(lhs, rhs, facts), self.spiders, theorems, others)

    def shorten(self, proof: Proof, rules: Iterable[Rule | str] | None = None) -> Proof:
        """See `Proof.shorten`."""
        from scalable_props.proving.shortening.passes import shorten

        chosen = list(self.rules.values()) if rules is None else self._chosen(rules)
        chosen.append(self.rules[CUT_FORM])
        return shorten(proof, self._with_assumed(chosen, proof.assumptions))

    def simplify(
        self,
        diagram: Diagram | Proof,
        rules: Iterable[Rule | str] | None = None,
        limit: int | None = None,
        seconds: float | None = None,
    ) -> Proof:
        """Rewrite from left to right until no rule applies. The proof's ``result`` is what is left.

        ``rules`` replaces the PROP's own. Macros are unfolded, and dividers cancel gatherers.
        It never returns to a diagram again and again, and stops after ``limit`` rewrites: by
        default 1,000, and 10 more for each box. After ``seconds``, it raises `OutOfTime`.

        >>> from szx import SZX, H, Z
        >>> SZX.simplify(H(5) >> H(5) >> Z(1, 2, 0, 5), ["HH"]).result
        Z(1, 2, size=5)
        """
        from scalable_props.proving.planning.simplifying import Simplifier, granting, usual_limit

        with time_limit(seconds), working("Simplifying"):
            proof = self.derive(diagram)
            last = Derivation(proof.result, proof.assumptions)
            chosen = self._with_assumed(
                None if rules is None else self._chosen(rules), last.assumptions
            )
            admits = granting(proof.assumptions, proof.start, proof.result)
            most = usual_limit(last.graph) if limit is None else _count(limit)
            for after in islice(Simplifier(last.graph, chosen, admits).run(last), most):
                last = after
            return (proof >> Proof.of(last)).justified() if last.steps else proof

    def _chosen(self, rules: Iterable[Rule | str]) -> list[Rule]:
        if isinstance(rules, str) or not isinstance(rules, Iterable):
            raise BadInput(f"Give rules as a list of rules or of their names, not {rules!r}.")
        chosen = [x if isinstance(x, Rule) else self.rules[x] for x in rules]
        for rule in chosen:
            if rule.theory != self:
                other = rule.theory.prop.name
                raise BadInput(f"The rule {rule.name} belongs to another PROP, {other}.")
        return chosen

    def _with_assumed(self, rules: list[Rule] | None, facts: Iterable[Assumption]) -> list[Rule]:
        """These rules, or else the PROP's own, and then those that are assumed."""
        chosen = [x for x in self.rules.values() if x.is_searched] if rules is None else rules
        taken = {rule.unturned for rule in chosen}
        return chosen + [fact for fact in facts if isinstance(fact, Rule) and fact not in taken]

    def cases(
        self, lhs: Diagram, rhs: Diagram, symbol: sympy.Basic, assume: Iterable[Assumption] = ()
    ) -> Cases:
        """What is left to prove of an equation, by induction on a size or by a matrix's entry.

        >>> from szx import SZX, H, Id, size_symbols
        >>> k = size_symbols("k")
        >>> base, step = SZX.cases(SZX.power(H() >> H(), k), Id(1), k)
        >>> step.lhs
        SZX.power(H() >> H(), k + 1)
        """
        check_parallel(lhs := self._own(lhs), rhs := self._own(rhs))
        kind = Entries if isinstance(symbol, sympy.MatrixSymbol) else BlockInduction
        return Cases(lhs, rhs, symbol, self._assumptions(assume, lhs, rhs), kind)

    def derivation_of(self, rule: Rule, arguments: Arguments) -> Proof:
        """See `Rule.derivation`."""
        if rule.proof is not None and not arguments:
            return rule.proof
        if rule.procedure is None:
            raise NoProof(f"The rule {rule.name} has no derivation.")
        arguments = arguments or (rule.example if isinstance(rule, Schema) else {})
        instance = rule.at(arguments)
        checked([fact for fact in instance.conditions if not symbols_of(fact)])
        derivation, facts = derived(instance), (*instance.conditions, *instance.domain)
        inner = Derivation(instance.lhs, facts)
        inner.steps = list(derivation.steps)
        lhs, rhs = rule.instance(**arguments)
        whole = Derivation(lhs, (*facts, *derivation.assumed))
        spots = isomorphism(inner.graph, whole.graph)
        if spots is None:
            raise NoProof(f"This instance of the rule {rule.name} cannot be written as a diagram.")
        whole.follow(inner, dict(zip(inner.graph.boxes, spots, strict=True)))
        return Proof.of(whole, rhs).justified()

    def derive_normal_form(self, form: NormalForm) -> Proof:
        """See `NormalForm.proof`."""
        from scalable_props.proving.searching.search import normal_form_proof

        return normal_form_proof(form)

    def _own(self, diagram: Diagram) -> Diagram:
        return diagram if as_diagram(diagram, self).theory else self.id() @ diagram

    def _assumptions(
        self, assume: Iterable[Assumption] | Assumption, *sides: Diagram
    ) -> tuple[Assumption, ...]:
        given = tuple(assume) if isinstance(assume, Iterable) else (assume,)
        for fact in given:
            if not isinstance(fact, Rule | Condition):
                raise BadInput(f"An assumption is a rule or a side condition, not {fact!r}.")
        return checked(read_conditions(given, *sides))
