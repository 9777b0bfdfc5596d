"""Rules: laws, with the means to find where they apply."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from os import PathLike
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import sympy

from scalable_props.algebra.entailment import Condition
from scalable_props.algebra.sizes import symbols_of
from scalable_props.caching import cached_property
from scalable_props.errors import BadInput, ScalableError
from scalable_props.proving.certificates import read_conditions, supported
from scalable_props.proving.derivation import with_domain
from scalable_props.proving.locating.matching import fingerprint, isomorphism
from scalable_props.proving.locating.places import Found, mirror_places, places
from scalable_props.proving.locating.unification import Pairs, by_solving
from scalable_props.proving.planning.goals import Derivable
from scalable_props.proving.reading_back import to_diagram
from scalable_props.proving.statements import wording
from scalable_props.proving.statements.statement import conditions_of, statement_of
from scalable_props.rewriting.coefficient import Coefficient
from scalable_props.rewriting.graph import Graph, Point, is_flexible
from scalable_props.rewriting.induction import ByCases
from scalable_props.rewriting.kernel import Assumption, Proved
from scalable_props.rewriting.laws import Arguments, Equation, Law, Side, as_graph
from scalable_props.rewriting.mirror import Mirrored, mirrored
from scalable_props.rewriting.patterns import Stated
from scalable_props.rewriting.promises import Specialised, promised, variable_boxes
from scalable_props.rewriting.rulebook import is_trusted
from scalable_props.rewriting.steps import Place, Step, apply
from scalable_props.syntax.boxes import Big, Box
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.theory import Theory, theory_of

if TYPE_CHECKING:
    from scalable_props.proving.proof import Match, Proof
    from scalable_props.proving.prover import Prover


class Sides(NamedTuple):
    """One instance of a rule, as graphs."""

    lhs: Graph
    rhs: Graph
    conditions: Sequence[Condition] = ()


class Rule(Derivable):
    """A named equation that can be used in both directions.

    The sympy symbols in the two sides are its variables: sizes, parameters and matrices.
    ``when`` lists side conditions on them: sympy relations, also between matrices, `Injective`,
    `Surjective` or `Invertible`.
    ``status`` says where a rule comes from: ``"axiom"``, ``"structural"``, ``"lemma"`` for one
    that is trusted, or ``"proved"``. A rule that holds a named function is a `promise` about it,
    and has no variables.

    >>> from szx import H, Id
    >>> n = sympy.Symbol("n", integer=True, positive=True)
    >>> twice = Rule("twice", H(n) >> H(n), Id(n))
    >>> (match,) = twice.matches(H(7) >> H(7))
    >>> match.arguments["n"], match.apply().result == Id(7)
    (7, True)
    """

    theory: Prover
    is_searched = True
    """Whether the general search tries this rule."""

    def __init__(
        self,
        name: str,
        lhs: Diagram,
        rhs: Diagram,
        when: Iterable[Condition] = (),
        status: str = "axiom",
    ) -> None:
        family = Stated(lhs, rhs, read_conditions(when, lhs, rhs))
        if variable_boxes(lhs, rhs):
            family, status = promised(lhs, rhs, family.when), "assumed"
        super().__init__(_theory_of(family), name, family, status)

    @cached_property
    def _shown(self) -> Stated:
        """The equation with symbols that stands for the whole family."""
        assert isinstance(self.family, Stated)
        return self.family

    @property
    def lhs(self) -> Diagram:
        """The left side."""
        return self._shown.lhs

    @property
    def rhs(self) -> Diagram:
        """The right side."""
        return self._shown.rhs

    @property
    def when(self) -> tuple[Condition, ...]:
        """The side conditions."""
        return self._shown.when

    @property
    def proof(self) -> Proof | None:
        """The proof of a rule that `Proof.lemma` made."""
        return cast("Proof", self.family.proof) if isinstance(self.family, Proved) else None

    @proof.setter
    def proof(self, proof: Proof) -> None:
        family = Proved(proof)
        if (family.lhs, family.rhs, family.when) != (self.lhs, self.rhs, self.when):
            raise BadInput(f"The rule {self.name} is not what this proof shows.")
        self.family = family

    def sides(self, arguments: Arguments) -> Sides:
        """The instance with these arguments, as graphs."""
        instance = self.at(arguments)
        return Sides(instance.lhs, instance.rhs, instance.conditions)

    def instance(self, **arguments: object) -> tuple[Diagram, Diagram]:
        """The two sides for these values of the variables. Side conditions are not checked."""
        equation = self.equation(arguments)
        return _as_diagram(equation.lhs), _as_diagram(equation.rhs)

    def matches(
        self, subject: Diagram | Proof, backward: bool = False, **arguments: object
    ) -> list[Match]:
        """Each `Match` of the left side in a diagram, or in the result of a proof so far.

        Give ``arguments`` to choose among them, or where the side does not show every variable.
        """
        return list(self.theory.derive(subject).matches(self, backward, **arguments))

    def steps(
        self, graph: Graph, backward: bool, given: Arguments, assumptions: Sequence[Assumption] = ()
    ) -> Iterator[tuple[Step, Graph]]:
        """The steps that the kernel accepts, with what they lead to; one for each outcome.

        A step may need its numbers to be defined, which a proof that takes it then assumes.
        """
        self.check_names(given)
        seen = set()
        for arguments, place in self.candidates(graph, backward, given):
            if missing := [name for name in self.variables if name not in arguments]:
                raise BadInput(
                    f"This side of the rule {self.name} does not show {', '.join(missing)}: "
                    "give it as a keyword argument."
                )
            step, after = self.step(arguments, backward, place), graph.copy()
            try:
                step = supported(step, assumptions)
                apply(after, step, with_domain(assumptions, step.instance.domain))
            except ScalableError:
                continue
            where = frozenset(spot.node for spot in place.spots), frozenset(place.cuts)
            if (key := (where, fingerprint(after))) not in seen:
                seen.add(key)
                yield step, after

    def step(self, arguments: Arguments, backward: bool, place: Place) -> Step:
        """The step that uses it with these arguments, in this direction, at this place."""
        return Step(self, MappingProxyType(dict(arguments)), backward, place)

    def reverse(self) -> Rule:
        """The rule read from right to left. Its steps are those of this rule, taken backward.

        >>> from szx import SZX
        >>> SZX.rules["HH"].reverse().instance(n=2)
        (Id(2), H(2) >> H(2))
        """
        return self._reversed

    def dagger(self) -> Rule:
        """The mirror image of the rule, in a PROP that was declared with ``dagger=True``.

        >>> from szx import SZX
        >>> SZX.rules["G"].dagger().instance(A=[[1, 1]])[1]
        Z(0, 1, size=2)
        """
        return self._mirrored

    @property
    def unturned(self) -> Rule:
        """The rule that its steps name: itself, unless `reverse` made it."""
        return self

    @cached_property
    def _reversed(self) -> Rule:
        return _Reversed(self)

    @cached_property
    def _mirrored(self) -> Rule:
        return _Mirror(self)

    def derivation(self, **arguments: object) -> Proof:
        """The proof of one instance of a lemma. Raises `NoProof` if the rule has none."""
        return self.theory.derivation_of(self, arguments)

    def growth(self, backward: bool) -> int:
        """About how many boxes a step adds. A bare wire matches anywhere, so it counts as one."""
        old, new = self.pattern(backward, {}), self.pattern(not backward, {})
        return len(new.boxes) - len(new.points) - len(old.boxes) + 2 * len(old.points)

    def is_bare(self, backward: bool) -> bool:
        """Whether a side has nothing but wires, so that it matches anywhere."""
        side = self.pattern(backward, {})
        return len(side.boxes) == len(side.points)

    def read(self, pairs: Pairs, given: Arguments) -> Arguments:
        """The arguments that make the pattern's boxes those of the host, as far as they show."""
        return by_solving(self._shown.symbols, pairs, given)

    def pattern(self, backward: bool, given: Arguments) -> Graph:
        """The graph that is looked for."""
        return self._patterns[backward]

    @property
    def has_finder(self) -> bool:
        """Whether its sides vary in shape, so that only `candidates` can find them."""
        return False

    @property
    def size_variables(self) -> frozenset[str]:
        """The variables that can stand for any size."""
        symbols = self._shown.symbols.items()
        return frozenset(
            name for name, x in symbols if x.is_Symbol and x.is_integer and x.is_positive
        )

    @cached_property
    def is_own_mirror(self) -> bool:
        """Whether its mirror image is found wherever it is, as when all its legs may bend."""
        sides = [self.pattern(backward, {}) for backward in (False, True)]
        images = [mirrored(side) for side in sides]
        if self.theory.prop.topology is not None:
            return all(_bends_to_its_dagger(x) for side in sides for x in side.boxes.values())
        return all(isomorphism(*pair) is not None for pair in zip(sides, images, strict=True))

    def sides_to_read(self, given: Arguments) -> list[Graph]:
        """Both sides, unless the only argument still needed is the size of all their boxes."""
        sides = [self.pattern(backward, given) for backward in (False, True)]
        missing = {name for name in self.variables if name not in given}
        boxes = [box for side in sides for x, box in side.boxes.items() if x not in side.points]
        sizes = {box.size if isinstance(box, Big) else None for box in boxes}
        is_uniform = len(missing) == len(sizes) == 1 and isinstance(sizes.pop(), sympy.Symbol)
        return [] if not missing or is_uniform and missing <= self.size_variables else sides

    @cached_property
    def _patterns(self) -> list[Graph]:
        return [as_graph(self.lhs), as_graph(self.rhs)]

    def candidates(self, graph: Graph, backward: bool, given: Arguments) -> Found:
        """Arguments and places at which a side may lie. Only the kernel can tell."""
        return places(self.pattern(backward, given), graph, self.read, given)

    def draw(self, path: str | PathLike[str] | None = None, **options: object) -> None:
        """Draw the rule; see `Diagram.draw`."""
        self.theory.draw(self, path, **options)

    def to_tikz(self, **options: object) -> str:
        """The picture as TikZ code."""
        return str(self.theory.to_tikz(self, **options))

    def _repr_svg_(self) -> str | None:
        return self.theory.inline(self)

    def __repr__(self) -> str:
        when = ""
        with suppress(ScalableError):  # A schema may have no example.
            when = " and ".join(wording.clause(x, wording.BRIEF) for x in conditions_of(self))
        variables = ", ".join(self.variables) or "no variables"
        return f"<Rule {self.name} ({self.status}) in {variables}{f', if {when}' * bool(when)}>"

    def __str__(self) -> str:
        """Its name, and its statement in full."""
        title = wording.clause((f"<Rule {self.name} ({self.status})>",))
        try:
            return "\n".join([title, *wording.lines(statement_of(self))])
        except ScalableError as error:
            return f"{title}\n{error}"

    def __reduce__(self) -> tuple[object, ...]:
        family = self.family
        if is_trusted(self, self.theory) or not isinstance(family, Stated):
            return registered, (self.theory, self.name)
        if self.proof is not None:
            return self.proof.lemma, (self.name,)
        if isinstance(family, Specialised):
            return _by_cases, (self.name, Specialised, *family.parts)
        if isinstance(family, ByCases):
            parts = (
                family.lhs,
                family.rhs,
                family.when + family.assumed,
                family.symbol,
                family.proofs,
            )
            return _by_cases, (self.name, type(family), *parts)
        return _stated, (self.name, self.status, self.lhs, self.rhs, self.when, family.fixed)

    @classmethod
    def of(cls, name: str, family: Stated, status: str) -> Rule:
        """The rule of a statement."""
        rule = object.__new__(cls)
        Law.__init__(rule, _theory_of(family), name, family, status)
        return rule


def _bends_to_its_dagger(box: Box) -> bool:
    """Whether a pattern's box stands for its dagger too, where only topology matters."""
    if not isinstance(box, Big):
        return isinstance(box, Point) or box.transposed() is not None
    is_real = bool(symbols_of(box.generator.data)) or box.dagger().data == box.data
    return is_real and is_flexible(theory_of(box), box)


def _theory_of(family: Stated) -> Theory:
    return theory_of(family.lhs) or theory_of(family.rhs)


def _stated(name: str, status: str, *statement: Any) -> Rule:
    return Rule.of(name, Stated(*statement), status)


def _by_cases(name: str, cls: type[ByCases | Specialised], *parts: Any) -> Rule:
    return Rule.of(name, cls(*parts), "proved")


class _Reversed(Rule):
    """A rule with its sides exchanged. The kernel sees only the original."""

    def __init__(self, rule: Rule) -> None:
        Law.__init__(self, rule.theory, f"{rule.name} reversed", rule.family, rule.status)
        self.original, self.is_searched = rule, rule.is_searched

    @cached_property
    def _shown(self) -> Stated:
        return Stated(self.original.rhs, self.original.lhs, self.original.when)

    def equation(self, arguments: Arguments) -> Equation:
        equation, source = self.original.equation(arguments), self.original.at(arguments)
        return equation._replace(lhs=equation.rhs, rhs=equation.lhs, source=source)

    def step(self, arguments: Arguments, backward: bool, place: Place) -> Step:
        return self.original.step(arguments, not backward, place)

    def candidates(self, graph: Graph, backward: bool, given: Arguments) -> Found:
        return self.original.candidates(graph, not backward, given)

    def pattern(self, backward: bool, given: Arguments) -> Graph:
        return self.original.pattern(not backward, given)

    has_finder = property(lambda self: self.original.has_finder)
    size_variables = property(lambda self: self.original.size_variables)

    def reverse(self) -> Rule:
        return self.original

    unturned = property(reverse)
    proof = property(lambda self: self.original.proof and self.original.proof.reverse())

    def dagger(self) -> Rule:
        return self.original.dagger().reverse()

    def __reduce__(self) -> tuple[object, ...]:
        return Rule.reverse, (self.original,)


class _Mirror(Rule):
    """The dagger of a rule. It is found by looking for the rule in the dagger of the diagram."""

    def __init__(self, rule: Rule) -> None:
        Law.__init__(self, rule.theory, f"{rule.name}†", Mirrored(rule), rule.status)
        self.original, self.is_searched = rule, rule.is_searched

    @cached_property
    def _shown(self) -> Stated:
        return Stated(self.original.lhs.dagger(), self.original.rhs.dagger(), self.original.when)

    def candidates(self, graph: Graph, backward: bool, given: Arguments) -> Found:
        image = graph.copy()
        image.coefficient = Coefficient()  # It plays no part in a place, and is slow to mirror.
        image = mirrored(image)
        found = self.original.candidates(image, backward, given)
        return mirror_places(self.original, image, backward, found)

    def pattern(self, backward: bool, given: Arguments) -> Graph:
        return mirrored(self.original.pattern(backward, given))

    def read(self, pairs: Pairs, given: Arguments) -> Arguments:
        return self.original.read([(x.dagger(), y.dagger()) for x, y in pairs], given)

    has_finder = property(lambda self: self.original.has_finder)
    size_variables = property(lambda self: self.original.size_variables)

    def dagger(self) -> Rule:
        return self.original

    def __reduce__(self) -> tuple[object, ...]:
        return Rule.dagger, (self.original,)


def registered(theory: Prover, name: str) -> Rule:
    """The rule of this name, for pickles."""
    return theory.rules[name]


def _as_diagram(side: Side) -> Diagram:
    return to_diagram(side)[0] if isinstance(side, Graph) else side


def size_symbols(names: str) -> sympy.Symbol | tuple[sympy.Symbol, ...]:
    """Symbols that may be used as sizes.

    >>> n, m = size_symbols("n m")
    >>> (n + m).is_positive
    True
    """
    return sympy.symbols(names, integer=True, positive=True)
