"""What can be proved in a scalable PROP: the entrances to this package.

The searches load when they are first used, to keep importing quick.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from functools import partial
from itertools import islice

import sympy

from scalable_props.algebra.entailment import Condition
from scalable_props.algebra.sizes import as_size, concrete, symbols_of
from scalable_props.errors import BadInput, NoProof, TooLarge
from scalable_props.limits import tick, time_limit
from scalable_props.normaliser.form import NormalForm
from scalable_props.proving.bialgebra_steps import LawProver
from scalable_props.proving.bialgebras import Derivations
from scalable_props.proving.certificates import checked, read_conditions
from scalable_props.proving.counterexamples import Judge, second_opinion, shown
from scalable_props.proving.derivation import Derivation, straight
from scalable_props.proving.forms import FormLemma
from scalable_props.proving.goals import Goal, derived
from scalable_props.proving.induction import Cases, by_induction
from scalable_props.proving.instances import is_instance
from scalable_props.proving.matching import isomorphism
from scalable_props.proving.matrices import by_search, congruence_rule, matrix_rules
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule
from scalable_props.proving.schemas import Schema
from scalable_props.proving.spiders import Spiders
from scalable_props.proving.strategies import Method, as_method
from scalable_props.proving.structural import CUT_FORM, standard_rules
from scalable_props.rewriting.induction import BlockInduction, Entries
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.laws import Arguments
from scalable_props.rewriting.rulebook import Calculus, Rules
from scalable_props.syntax.bialgebra import Bialgebra, Matrices
from scalable_props.syntax.boxes import macros_in
from scalable_props.syntax.diagram import Diagram, as_diagram, check_parallel
from scalable_props.syntax.prop import Prop

_SECONDS = 3


@contextmanager
def _budget(seconds: float | None) -> Iterator[None]:
    """Turn running out of this much processor time into `NoProof`."""
    with nullcontext() if seconds is None else time_limit(seconds):
        try:
            yield
        except TooLarge:
            try:
                tick()
            except TooLarge as error:
                raise NoProof(f"Found no proof, and the sides may yet be equal. {error}") from None
            raise


@contextmanager
def _refuting(
    judge: Judge, lhs: Diagram, rhs: Diagram, facts: tuple[Assumption, ...], may_look: bool
) -> Iterator[None]:
    """Let a `NoProof` keep only a valid counterexample, or spend a moment on finding one."""
    try:
        yield
    except NoProof as error:
        found = error.counterexample
        values = found if isinstance(found, Mapping) else getattr(found, "values", {})
        if found is not None and not (may_look or is_instance(values, (lhs, rhs), facts)):
            error.counterexample = None
            error.args = ("Found no proof, nor a counterexample that meets all the hypotheses.",)
        if may_look:  # That of a case of an induction has other values than the statement needs.
            error.counterexample = None
            with suppress(TooLarge), time_limit(_SECONDS):
                error.counterexample = judge.refute(lhs, rhs, facts)
            if error.counterexample is not None:
                case = getattr(error, "case", None)
                start = f"The induction fails in {case.name}" if case else "Found no proof"
                error.args = (f"{start}, and the sides differ {shown(error.counterexample)}.",)
        raise


def _count(limit: int | None) -> int | None:
    return None if limit is None else concrete(as_size(limit), "A limit")


class Prover(Calculus[Rule]):
    """A scalable PROP with its rules, and the means to build proofs from them."""

    def __init__(
        self, prop: Prop, name: str, notation: Callable[[Diagram], str | None] | None
    ) -> None:
        super().__init__(prop, name, notation)
        self.rules, self._derivations = Rules(self), dict[str, Derivations]()
        self.rules.add(*standard_rules(self))
        self._strategy: Method | None = None
        self.spiders: Spiders | None = None
        self.judge = Judge()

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

        The search stops after ``seconds`` of processor time, or once each of its methods has
        looked at ``limit`` diagrams. With neither, it has 3 seconds. With only ``limit``, the
        outcome does not depend on the machine. If it fails, and the PROP has an interpretation,
        up to 3 more seconds go on the error's ``counterexample``. An instance may set a
        `strategy`, to be used when no rules are given, and `Spiders`, with which a brief search
        for a readable proof comes before that.
        """
        check_parallel(lhs := self._own(lhs), rhs := self._own(rhs))
        facts, most = self._assumptions(assume, lhs, rhs), _count(limit)
        chosen = None if rules is None else self._chosen(rules)

        def finish(proof: Proof) -> Proof:
            # Two steps say more than one that cites a normal form for the whole theorem.
            return self.shorten(proof, chosen) if shorten and len(proof.steps) > 2 else proof

        is_plain = self.strategy is None and (shorten or chosen is None)
        may_look = is_plain or induct is not None
        with _refuting(self.judge, lhs, rhs, facts, may_look), _budget(seconds):
            if induct is not None:
                prove = partial(
                    self.prove, rules=chosen, limit=limit, seconds=seconds, shorten=False
                )
                proof = by_induction(lhs, rhs, induct, facts, prove, finish)
            elif chosen is None and self.strategy is not None:
                found = self._glance(lhs, rhs, facts) if shorten else None
                proof = found or finish(self.strategy(lhs, rhs, facts, limit))
            else:
                from scalable_props.proving.searching.search import search

                with _budget(_SECONDS if limit is None and seconds is None else None):
                    proof = search(lhs, rhs, self._with_assumed(chosen, facts), facts, most)
                proof = finish(proof)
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
        from scalable_props.proving.glance import glance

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
    ) -> Proof:
        """Rewrite from left to right until no rule applies. The proof's ``result`` is what is left.

        ``rules`` replaces the PROP's own. Macros are unfolded, and dividers cancel gatherers.
        It never returns to a diagram again and again, and stops after ``limit`` rewrites: by
        default 1,000, and 10 more for each box.

        >>> from szx import SZX, H, Z
        >>> SZX.simplify(H(5) >> H(5) >> Z(1, 2, 0, 5), ["HH"]).result
        Z(1, 2, size=5)
        """
        from scalable_props.proving.simplifying import Simplifier, granting, usual_limit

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
