"""Proofs: values that can be read, checked, continued, joined, reversed and reused."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from os import PathLike
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple, cast

import sympy

from scalable_props.algebra.sizes import Size, as_size
from scalable_props.errors import BadInput, InvalidProof, NoProof, ScalableError
from scalable_props.proving import promises
from scalable_props.proving.derivation import Derivation, inverse, straight, with_domain
from scalable_props.proving.locating.matching import isomorphism
from scalable_props.proving.locating.modulo import Modulo, law_in_play
from scalable_props.proving.planning import cutting
from scalable_props.proving.planning.goals import Goal, justify
from scalable_props.proving.reading_back import to_diagram
from scalable_props.proving.rule import Rule
from scalable_props.proving.sameness import is_same
from scalable_props.proving.statements import wording
from scalable_props.proving.statements.statement import statement_of
from scalable_props.rewriting.coefficient import Coefficient
from scalable_props.rewriting.evidence import Inference
from scalable_props.rewriting.expansions import NotUniform
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.kernel import Assumption, Certificate, Established
from scalable_props.rewriting.laws import Arguments, Law
from scalable_props.rewriting.parameters import divisors_in, has_floats
from scalable_props.rewriting.steps import Place, Spot, Step, apply
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.diagram import Diagram, check_parallel

if TYPE_CHECKING:
    from scalable_props.scalable import Scalable

PickledStep = tuple[Law, dict[str, object], bool, Place, tuple[Inference, ...]]
"""The evidence may be left out."""


class Frame(NamedTuple):
    """One diagram of a proof. ``matched`` and ``made`` index ``diagram.net.nodes``."""

    diagram: Diagram
    step: Step | None
    matched: frozenset[int]
    made: frozenset[int]


@dataclass(frozen=True, repr=False, eq=False)
class Proof(Certificate):
    """A derivation of ``start = result``, under ``assumptions``. ``S.derive(d)`` begins one.

    The assumptions are side conditions, what must not be zero for its numbers to be defined, and
    any rules that are not the PROP's own.

    >>> from szx import SZX, Z
    >>> proof = SZX.derive(Z(1, 1, 0, 5) >> Z(1, 2, 0, 5)).rewrite("s1")
    >>> proof.result, proof.check()
    (Z(1, 2, size=5), True)
    """

    @classmethod
    def of(cls, derivation: Derivation, result: Diagram | None = None) -> Proof:
        """Close a derivation. ``result`` must have its graph; by default it is read off that."""
        if result is None:
            result, spots = to_diagram(derivation.graph)
            return _closed(derivation, result, tuple(spots.values()))
        if (ending := isomorphism(Graph.of(result), derivation.graph)) is None:
            raise NoProof("The steps do not end in the diagram that was asked for.")
        return _closed(derivation, result, ending)

    @classmethod
    def meeting(cls, left: Derivation, right: Derivation) -> Proof | None:
        """The proof of ``left.start = right.start``, if both have come to the same graph."""
        with suppress(NoProof, InvalidProof):  # They may have met only by rounding.
            return cls.reaching(Goal(left, right))
        return None

    @classmethod
    def reaching(cls, goal: Goal) -> Proof:
        """The proof of a goal whose sides have met."""
        whole, ending = goal.joined()
        return _closed(whole, goal.right.start, ending)

    @property
    def axioms(self) -> frozenset[str]:
        """The names of the trusted rules on which it rests, through all its lemmas.

        >>> from szx import SZX, Z
        >>> set(SZX.derive(Z(1, 1) >> Z(1, 2)).rewrite("s1").axioms)
        {'s1'}
        """
        return self.justified().grounds.axioms

    @property
    def principles(self) -> frozenset[str]:
        """What it uses besides rules, through all its lemmas.

        These are ``"induction"``, ``"case analysis"``, ``"mirror images"``, ``"analytic
        continuation"``, and ``"trusted expansion of M"`` or ``"trusted transpose of M"`` for a
        macro ``M`` that a Python function expands or bends.

        >>> from szx import SZX, Matrix
        >>> set(SZX.derive(Matrix([[1, 1]])).rewrite("expand").principles)
        {'trusted expansion of Matrix'}
        """
        return self.justified().grounds.principles

    def justified(self) -> Proof:
        """The same proof, with a derivation ready for each lemma that it uses and that has one."""
        if "_is_justified" in self.__dict__:
            return self
        assumptions = tuple(dict.fromkeys([*self.assumptions, *justify(self.steps)]))
        proof = replace(self, assumptions=assumptions)
        proof.__dict__["_is_justified"] = True
        return proof

    def matches(self, rule: Rule | str, backward: bool = False, **arguments: object) -> list[Match]:
        """The places in ``result`` where a rule, or the PROP's rule of that name, applies."""
        return list(self._matches(rule, backward, arguments))

    def _matches(self, rule: Rule | str, backward: bool, given: Arguments) -> Iterator[Match]:
        rule = rule if isinstance(rule, Rule) else self._theory.rules[rule]
        if rule.theory != self.start.theory:
            raise BadInput(
                f"The rule {rule.name} belongs to another PROP, {rule.theory.prop.name}."
            )
        steps = rule.steps(Graph.of(self.result), bool(backward), given, self.assumptions)
        reached = []
        for step, graph in steps:
            reached.append(graph)
            yield Match(self, step)
        start = Derivation(self.result, self.assumptions)
        if not rule.has_finder and (law := law_in_play([start.graph], [rule])):
            yield from self._matches_modulo(
                Modulo(start.graph, law), rule, backward, given, reached
            )

    def _matches_modulo(
        self, modulo: Modulo, rule: Rule, backward: bool, given: Arguments, reached: list[Graph]
    ) -> Iterator[Match]:
        """Those that need DisCoPy's structure rearranged first, and lead somewhere new."""
        start, seen = Derivation(self.result, self.assumptions), set(map(modulo.key, reached))
        hops = partial(modulo.hops, start.graph, rule, bool(backward), given, lambda _: True)
        for hop, key in chain(hops(snug=True), hops(snug=False)):
            if key in seen or (instance := hop.equality.instance) is None:
                continue
            try:
                more = start.copy()
                context = modulo.replay.expose(more, hop.context, instance, hop.backward)
                before = self >> Proof.of(more) if more.steps else self
                more = Derivation(before.result, before.assumptions)
                more.take(step := modulo.replay.step(more, context, instance, hop.backward))
            except ScalableError:
                continue
            seen.add(key)
            yield Match(before, step)

    def rewrite(
        self, rule: Rule | str, backward: bool = False, match: int = 0, **arguments: object
    ) -> Proof:
        """The proof with one more step: the rule at its first match, or at the one given."""
        count = 0
        for count, found in enumerate(self._matches(rule, backward, arguments), 1):
            if count > match:
                return found.apply()
        name = getattr(rule, "name", rule)
        raise BadInput(f"The rule {name} has {count} matches here, so none is number {match}.")

    def simplify(
        self,
        rules: Iterable[Rule | str] | None = None,
        limit: int | None = None,
        seconds: float | None = None,
    ) -> Proof:
        """The proof, continued from left to right until no rule applies. See ``S.simplify``."""
        return self._theory.simplify(self, rules, limit, seconds)

    def shorten(self, rules: Iterable[Rule | str] | None = None) -> Proof:
        """A proof of the same equation with as few steps as are found, and no more assumptions.

        Detours are dropped, and stretches give way to single rules: the PROP's, or ``rules``.

        >>> from szx import SZX, Z
        >>> long = SZX.derive(Z(1, 1) >> Z(1, 2) >> Z(2, 3)).rewrite("s1").rewrite("s1")
        >>> [step.rule.name for step in long.shorten().steps]
        ['spider theorem']
        """
        return self._theory.shorten(self, rules).justified()

    def cut(self, *sizes: Size, box: int = 0) -> Proof:
        """Cut a big generator of ``result`` into parts, and whatever is joined to it likewise.

        A rule can then be applied to one part. ``box`` counts the big generators from the left.
        """
        more = Derivation(self.result, self.assumptions)
        nodes = [node for node, found in more.graph.boxes.items() if isinstance(found, Big)]
        if not 0 <= box < len(nodes):
            raise BadInput(f"The diagram has {len(nodes)} big generators, so none is number {box}.")
        cutting.push(more, cutting.distribute(more, nodes[box], tuple(map(as_size, sizes))))
        return self >> Proof.of(more)

    def __rshift__(self, other: Proof) -> Proof:
        """One proof after another, which must start where this one ends."""
        check_parallel(self.result, other.start)
        middle, theirs = Graph.of(self.result), Graph.of(other.start)
        ours = dict(zip(middle.boxes, self.ending, strict=True))
        if self.result is not other.start:
            if (spots := isomorphism(theirs, middle)) is None:
                raise BadInput("The second proof does not start where the first one ends.")
            ours = {
                node: Spot(ours[x].node, tuple(ours[x].ports[i] for i in ports))
                for node, (x, ports) in zip(theirs.boxes, spots, strict=True)
            }
        whole = self._replayed(other.assumptions)
        names = whole.follow(other._recorded(), ours)
        return _closed(whole, other.result, tuple(map(names.spot, other.ending)))

    def reverse(self) -> Proof:
        """The proof of ``result = start``."""
        back = Derivation(self.result, self.assumptions)
        return _retraced(back, self._recorded(), inverse(back.graph.boxes, self.ending))

    def lemma(self, name: str) -> Rule:
        """The equation as a rule, for all values of its symbols. Its uses replay this proof."""
        proof = self.justified()
        proof.grounds  # noqa: B018  It raises unless the proof checks.
        return promises.lemma(name, proof)

    def subs(self, values: Mapping[object, object], assume: Iterable[Assumption] = ()) -> Proof:
        """The theorem at values for some of its symbols and named functions, in one step.

        Raises `NoProof` unless its promises and side conditions there follow from ``assume``.

        >>> from szx import Function, Id, oracle, prove
        >>> F = Function("f", 2, 1)
        >>> twice = prove(oracle(F) >> oracle(F), Id(2, 1))
        >>> twice.subs({F: [0, 0, 0, 1]}).check()
        True
        """
        facts = self._theory.derive(self.start, assume).assumptions
        rule = promises.at_values(self.justified(), "instance", values, facts)
        try:
            rule.family.grounds  # type: ignore[attr-defined]  # noqa: B018
        except NotUniform:  # A macro has its own expansion here, so the proof does not carry over.
            return self._theory.prove(rule.lhs, rule.rhs, facts)
        divisors = (fact for fact in rule.when if isinstance(fact, sympy.Ne))
        whole = Derivation(rule.lhs, with_domain(facts, divisors))
        whole.replace_all(rule, promises.own_symbols(rule))
        return Proof.of(whole, rule.rhs).justified()

    def _recorded(self) -> Derivation:
        derivation = Derivation(self.start, self.assumptions)
        derivation.steps = list(self.steps)
        return derivation

    def _replayed(self, assumptions: tuple[Assumption, ...]) -> Derivation:
        derivation = Derivation(self.start, self.assumptions + assumptions)
        for step in self.steps:
            derivation.take(step)
        return derivation

    def frames(self) -> list[Frame]:
        """The diagram before each step and after the last, with the boxes that the steps touch."""
        graph, frames, made = Graph.of(self.start), list[Frame](), list[int]()
        for step in (*self.steps, None):
            if not frames:
                diagram, index = self.start, {node: node for node in graph.boxes}
            elif step is None:
                pairs = zip(self.ending, Graph.of(self.result).boxes, strict=True)
                diagram, index = self.result, {spot.node: i for spot, i in pairs}
            else:
                diagram, spots = to_diagram(graph)
                index = {spot.node: i for i, spot in spots.items()}
            matched = [spot.node for spot in step.place.spots] if step else []
            marks = (frozenset(index[x] for x in nodes if x in index) for nodes in (matched, made))
            frames.append(Frame(diagram, step, *marks))
            made = apply(graph, step, self.assumptions).made if step else []
        return frames

    def draw(self, path: str | PathLike[str] | None = None, **options: object) -> None:
        """Draw the chain of diagrams; see `Diagram.draw`. ``path`` may end in .tex or .html too."""
        self.start.theory.draw(self, path, **options)

    def to_tikz(self, **options: object) -> str:
        """The chain of diagrams as one TikZ picture."""
        return str(self._theory.to_tikz(self, **options))

    def to_latex(self, **options: object) -> str:
        """The chain of equalities in LaTeX, labelled by rules; a document if ``standalone``."""
        return str(self._theory.pictures.to_latex(self, **options))

    def to_html(self, **options: object) -> str:
        """One self-contained page that steps through the proof, with each match highlighted."""
        return str(self._theory.pictures.to_html(self, **options))

    def _repr_svg_(self) -> str | None:
        return self._theory.inline(self)

    @property
    def _theory(self) -> Scalable:
        return cast("Scalable", self.start.theory)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Proof) and is_same(self, other)

    def __hash__(self) -> int:
        return hash((self.start, self.result, len(self.steps)))

    def __repr__(self) -> str:
        return f"<Proof of {len(self.steps)} steps{wording.summary(statement_of(self))}>"

    def __str__(self) -> str:
        """The statement in full, and then the steps."""
        steps = (wording.clause((f"{i:4}. {x}",)) for i, x in enumerate(self.steps, 1))
        count = f"<Proof of {len(self.steps)} steps>"
        return "\n".join([count, *wording.lines(statement_of(self)), *steps])

    def __reduce__(self) -> tuple[object, ...]:
        steps = [(x.rule, dict(x.arguments), x.backward, x.place, x.evidence) for x in self.steps]
        return _restored, (self.start, steps, self.result, self.ending, self.assumptions)


def _restored(
    start: Diagram,
    steps: Sequence[PickledStep],
    result: Diagram,
    ending: tuple[Spot, ...],
    assumptions: tuple[Assumption, ...],
) -> Proof:
    taken = (Step(x[0], MappingProxyType(x[1]), *x[2:]) for x in steps)
    return completed(Proof(start, tuple(taken), result, ending, assumptions))


def completed(proof: Proof) -> Proof:
    """A stored proof, with the derivations of its lemmas, and assuming that it divides by no zero.

    Neither is stored by every release.
    """
    with suppress(ScalableError, LookupError, TypeError, ValueError, AttributeError):
        facts = with_domain(proof.assumptions, (x for s in proof.steps for x in s.instance.domain))
        if divisors_in(proof.start, proof.result):
            scalars = proof._replayed(()).graph.coefficient, Graph.of(proof.result).coefficient
            facts = with_domain(facts, Coefficient.domain(*scalars))
        return replace(proof, assumptions=facts).justified()
    return proof  # The kernel will say what is wrong with it.


def _closed(derivation: Derivation, result: Diagram, ending: tuple[Spot, ...]) -> Proof:
    start, facts = derivation.start, derivation.assumptions
    coefficient = derivation.graph.coefficient
    if divisors_in(*coefficient.powers, result):
        facts = with_domain(facts, coefficient.domain(Graph.of(result).coefficient))
    proof = Proof(start, tuple(derivation.steps), result, ending, facts)
    if _may_round(proof.steps) and not has_floats(start, result):
        proof.check()
    return proof


def _may_round(steps: Sequence[Step]) -> bool:
    """A theorem whose proof rounds may have an instance that shows no float."""
    families = {(step.instance.source or step.instance).law.family for step in steps}
    stated = (x for x in families if isinstance(x, Established))
    return any(x.instance.has_floats for x in steps) or any(
        has_floats(x.lhs, x.rhs) for x in stated
    )


def _retraced(derivation: Derivation, other: Derivation, spots: dict[int, Spot]) -> Proof:
    names, goal = derivation.retrace(other, spots), Graph.of(other.start)
    ending = tuple(names.spot(straight(goal, node)) for node in goal.boxes)
    return _closed(derivation, other.start, ending)


@dataclass(frozen=True)
class Match:
    """A place where a rule applies. ``boxes`` are those that it would rewrite."""

    before: Proof = field(repr=False)
    step: Step

    @property
    def arguments(self) -> Arguments:
        """The value of each of the rule's variables."""
        return self.step.arguments

    @property
    def boxes(self) -> list[Diagram]:
        nodes = self.before.result.net.nodes
        return [nodes[x.node].box for x in self.step.place.spots if x.node < len(nodes)]

    def apply(self) -> Proof:
        """The proof so far, with this step at its end."""
        more = Derivation(self.before.result, self.before.assumptions)
        more.take(self.step)
        return (self.before >> Proof.of(more)).justified()

    def __repr__(self) -> str:
        return f"<Match {self.step}>"
