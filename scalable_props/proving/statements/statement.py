"""A statement in full: its sides, what its symbols range over, its hypotheses and definitions.

Whatever shows a proof or a rule renders this one piece of data. `wording` makes text of it, and
``drawing.legend`` pictures.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, count
from typing import NamedTuple, TypeAlias

import sympy
from sympy.core.function import AppliedUndef

from scalable_props.algebra.entailment import Condition, nonzero
from scalable_props.algebra.matrices.conditions import MatrixCondition
from scalable_props.algebra.matrices.elements import Grid
from scalable_props.algebra.matrices.formulas import Formula
from scalable_props.algebra.matrices.semirings import Semiring, semiring_of
from scalable_props.algebra.sizes import symbols_of
from scalable_props.errors import BadInput, InvalidProof
from scalable_props.proving.reading_back import to_diagram
from scalable_props.proving.statements import ranges
from scalable_props.proving.statements.aliases import Aliases, is_power, name_of
from scalable_props.rewriting.kernel import Argument, Assumption, Certificate, Derived, Established
from scalable_props.rewriting.laws import Computed, Law
from scalable_props.rewriting.parameters import (
    divisors_in,
    has_floats,
    leaves,
    numbers_in,
    semirings_of,
)
from scalable_props.rewriting.patterns import Stated
from scalable_props.rewriting.rulebook import is_trusted
from scalable_props.syntax.boxes import Box, Macro
from scalable_props.syntax.definitions import POWER, Recursive
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.prop import Prop
from scalable_props.syntax.registers import Ty
from scalable_props.syntax.theory import theory_of


class Name(NamedTuple):
    """The name of a box, a family or a function."""

    text: str


class Shape(NamedTuple):
    """The sides of a matrix."""

    height: sympy.Expr
    width: sympy.Expr


class Equality(NamedTuple):
    """Two diagrams that are equal, by a hypothesis or by definition."""

    lhs: Diagram
    rhs: Diagram


Piece: TypeAlias = str | Name | Shape | Equality | Ty | sympy.Basic | Condition
"""Words, which are never markup, or mathematics, which each format writes in its own way."""

Clause: TypeAlias = tuple[Piece, ...]
Subject: TypeAlias = Certificate | Derived | Stated | Law

CONCLUSION = "Then"
"""The heading of the equation, after the `Statement.sections`."""

ROUNDED = "that floats are rounded: the sides are equal only up to that"

_NOTATION = POWER, "Id", "Swap", "Cup", "Cap", "Divide", "Gather"
"""What may be printed in a term, though no box is of that kind."""


@dataclass(frozen=True)
class Statement:
    """``lhs = rhs``, with all that a reader needs to know what that claims.

    Everything in it goes by its ``aliases``. ``powers`` are the powers that occur, which a term
    spells out and a picture may not. ``told`` holds what a later statement need not repeat.
    """

    lhs: Diagram
    rhs: Diagram
    ranges: tuple[Clause, ...]
    hypotheses: tuple[Clause, ...]
    definitions: tuple[Clause, ...]
    remarks: tuple[Clause, ...]
    is_rounded: bool
    is_promise: bool
    powers: tuple[Recursive, ...]
    aliases: Aliases
    told: frozenset[Hashable]

    @property
    def sections(self) -> dict[str, tuple[Clause, ...]]:
        """All but the sides, by heading. A heading may have nothing under it."""
        return {
            "About" if self.is_promise else "For all": self.ranges,
            "Assuming": self.hypotheses + ((ROUNDED,),) * self.is_rounded,
            "Where": self.definitions + self.remarks,
        }


def statement_of(
    subject: Subject, beside: Sequence[Diagram] = (), within: Statement | None = None
) -> Statement:
    """The statement of a proof or a rule, which also explains the diagrams ``beside`` it.

    That of a case ``within`` another statement has the same names, and holds only what is new.
    """
    claim = _claim(subject)
    aliases, told = (within.aliases, within.told) if within else (Aliases(), frozenset())
    laws = {x: _assumption(x) for x in claim.laws if x not in told and _is_hypothesis(x)}
    prop = (theory_of(claim.sides[0]) or theory_of(claim.sides[1])).prop
    own = *claim.sides, *beside, *claim.conditions
    parts = *own, *(x for each in laws.values() for x in (*each.sides, *each.conditions))
    fixed = {law: _symbols(*x.sides, *x.conditions) - x.variables for law, x in laws.items()}
    symbols = _symbols(*own).union(*fixed.values())
    contents = _Contents(parts, aliases)
    holders = *own, *(x for law, y in laws.items() if fixed[law] for x in (*y.sides, *y.conditions))
    boxes = [x for x in contents.boxes if x not in told and not isinstance(x, Recursive)]
    listed = [
        *_ranges(symbols - told, holders, prop, aliases),
        *_functions(contents.functions - told, prop),
        *(_box_range(x, aliases) for x in boxes if name_of(x)),
    ]
    conditions = [_condition(x, aliases) for x in claim.conditions if x not in told]
    needs = [x for x in _domain(claim) if x not in told]
    conditions += [(*_condition(x, aliases), ", for the sides to be defined") for x in needs]
    families = [x for x in contents.families if x[0].definition not in told]
    remarks = [*_renamings(symbols - told, [*boxes, *(x[0] for x in families)], aliases)]
    remarks += _namesakes(listed)
    if prop.characteristic and not within:
        remarks.append((f"parameters are numbers mod {prop.characteristic}",))
    news = symbols, contents.functions, boxes, claim.conditions, needs, laws
    return Statement(
        aliases.diagram(claim.sides[0]),
        aliases.diagram(claim.sides[1]),
        _grouped(listed),
        (*conditions, *(_assumed(law, x, prop, aliases) for law, x in laws.items())),
        tuple(x for family in families for x in _definition(*family, symbols, aliases)),
        tuple(remarks),
        is_rounded=not within and _is_rounded(subject, claim),
        is_promise=isinstance(subject, Law) and bool(symbols) and not claim.variables,
        powers=tuple(aliases.diagram(x).net.nodes[0].box for x in contents.boxes if is_power(x)),
        aliases=aliases,
        told=told.union(*news, (x[0].definition for x in families)),
    )


def conditions_of(law: Law) -> list[Clause]:
    """The side conditions of a rule, alone."""
    return [_condition(x, Aliases()) for x in _claim(law).conditions]


class _Claim(NamedTuple):
    """An equation as the kernel has it. A rule holds for all values of its ``variables``."""

    sides: tuple[Diagram, ...]
    conditions: tuple[Condition, ...]
    laws: tuple[Law, ...]
    variables: frozenset[sympy.Basic] = frozenset()


def _claim(subject: Subject) -> _Claim:
    facts: Iterable[Assumption]
    if isinstance(subject, Certificate):
        sides, facts = (subject.start, subject.result), subject.assumptions
    elif isinstance(subject, Derived):
        at = subject.instance
        sides = to_diagram(at.lhs.smoothed())[0], to_diagram(at.rhs.smoothed())[0]
        facts = *at.conditions, *at.domain, *subject.assumed
    else:
        family = _original(subject).family if isinstance(subject, Law) else subject
        shown = getattr(subject, "_shown", family)
        if not isinstance(shown, Stated):
            return _Claim((), (), ())
        fixed = {x.name for x in family.fixed}  # A rule finds its variables by their names.
        symbols = _symbols(shown.lhs, shown.rhs, *shown.when)
        variables = frozenset(x for x in symbols if x.name not in fixed)
        return _Claim((shown.lhs, shown.rhs), shown.when, getattr(family, "assumed", ()), variables)
    laws = tuple(x for x in facts if isinstance(x, Law))
    return _Claim(sides, tuple(dict.fromkeys(x for x in facts if not isinstance(x, Law))), laws)


def _domain(claim: _Claim) -> list[Condition]:
    """The conditions, not yet stated, under which a claim's sides do not divide by zero."""
    divisors = divisors_in(*(x for x in numbers_in(*claim.sides) if isinstance(x, sympy.Basic)))
    needs = dict.fromkeys(nonzero(x) for x in sorted(divisors, key=str))
    return [x for x in needs if symbols_of(x) and x not in claim.conditions]


def _assumption(law: Law) -> _Claim:
    """What an assumed rule claims, with no sides if it has no example to show."""
    try:
        return _claim(law)
    except BadInput:
        return _Claim((), (), ())


def _original(law: Law) -> Law:
    """The rule of which this is the reverse or the mirror image, or else itself."""
    return _original(law.original) if hasattr(law, "original") else law


def _is_hypothesis(law: Law) -> bool:
    """The kernel checks a lemma, and trusts a rule of the PROP, whether or not it is assumed."""
    law = _original(law)
    is_own = law.status != "assumed" and is_trusted(law, law.theory)
    return not (is_own or isinstance(law.family, Established))


def _is_rounded(subject: Subject, claim: _Claim) -> bool:
    argument = _original(subject).family if isinstance(subject, Law) else subject
    with suppress(InvalidProof):
        if isinstance(argument, Argument) and has_floats(*claim.sides):
            return not argument.grounds.exact
    return False


def _symbols(*parts: object) -> set[sympy.Basic]:
    found = symbols_of(*parts)
    return found | symbols_of(*(x.shape for x in found if x.is_Matrix))


class _Contents:
    """What the parts of a statement hold, inside boxes and definitions too. It names them all.

    Each of the ``families`` is its member at a symbol, its base, and its step from that member.
    """

    def __init__(self, parts: Sequence[object], aliases: Aliases) -> None:
        self.aliases, self.boxes = aliases, dict[Box, None]()
        self._families: dict[Hashable, tuple[Recursive, Diagram, Diagram]] = {}
        numbers = [x for x in leaves(*parts) if isinstance(x, sympy.Basic)]
        self.functions = {y.func for x in numbers for y in x.atoms(AppliedUndef)}
        constants = ["pi", "I", *(x.__name__ for x in self.functions)]
        constants += ["i"] * any(x.has(sympy.I) for x in numbers)
        constants += ["E", "e"] * any(x.has(sympy.E, sympy.exp) for x in numbers)
        aliases.reserve(constants, _NOTATION)
        aliases.add_symbols(_symbols(*parts))
        self._visit(parts)
        self.families = list(self._families.values())
        aliases.reserve((), (x.kind for x in self.boxes if not name_of(x)))
        for box in self.boxes:
            if isinstance(box, Macro) and name_of(box):
                aliases.add_box(box)

    def _visit(self, value: object) -> None:
        if isinstance(value, list | tuple | Mapping):
            for part in value.values() if isinstance(value, Mapping) else value:
                self._visit(part)
        elif isinstance(value, Diagram):
            for box in dict.fromkeys(node.box for node in value.net.nodes):
                box = box.dagger() if isinstance(box, Macro) and box.is_dagger else box
                if box not in self.boxes:
                    self.boxes[box] = None
                    self._visit(self._inside(box))

    def _inside(self, box: Box) -> object:
        if not isinstance(box, Recursive):
            return box.data if isinstance(box, Macro) else ()
        if is_power(box):
            return box.definition.base
        if (definition := box.definition) in self._families:
            return ()
        taken = {str(x) for x in symbols_of(*definition[1:])}
        letters = chain("kjl", (f"k{i}" for i in count(1)))
        name = next(x for x in letters if self.aliases.is_free(x) and x not in taken)
        size = sympy.Symbol(name, integer=True, positive=True)
        member, following = (box.family((*definition, x)) for x in (size, size + 1))
        assert isinstance(member, Recursive)
        self._families[definition] = member, definition.base, following.expand()
        return self._families[definition][1:]


class _Range(NamedTuple):
    thing: Piece
    kind: ranges.Kind
    before: Clause = ()
    after: Clause = ()


def _ranges(
    symbols: Iterable[sympy.Basic], holders: Sequence[object], prop: Prop, aliases: Aliases
) -> Iterator[_Range]:
    uses: dict[sympy.Basic, list[object]] = defaultdict(list)
    boxes: dict[sympy.Basic, list[Box]] = defaultdict(list)
    for box in {y.box for x in holders if isinstance(x, Diagram) for y in x.net.nodes}:
        for symbol in box.free_symbols:
            boxes[symbol].append(box)
    for leaf in leaves(*holders):
        for symbol in symbols_of(leaf):
            uses[symbol].append(leaf)
    for x in sorted(symbols, key=lambda x: (x.is_Matrix, not x.is_integer, str(x), sympy.srepr(x))):
        if x.is_Matrix:
            kind = ranges.of_matrix(set(semirings_of(x.name, *uses[x])))
            yield _Range(aliases.symbol(x), kind, (Shape(*map(aliases.symbol, x.shape)), " "))
        else:
            matrices = (y for y in uses[x] if isinstance(y, Formula | Grid))
            rings: set[Semiring] = {
                semiring_of(y) for y in matrices if x in symbols_of(y.polynomials)
            }
            facts = x.assumptions0
            if not rings and not prop.characteristic and ranges.must_be_real(x, boxes[x]):
                facts = sympy.Dummy(**facts | {"real": True}).assumptions0
            yield _Range(aliases.symbol(x), ranges.of_number(facts, prop, rings))


def _functions(functions: Iterable[type[AppliedUndef]], prop: Prop) -> Iterator[_Range]:
    for f in sorted(functions, key=lambda x: (x.__name__, sorted(x.default_assumptions.items()))):
        facts = {x: y for x, y in f.default_assumptions.items() if y is not None}
        values = ranges.of_number(facts, prop).words(2)
        yield _Range(Name(f.__name__), ranges.Kind("function", "functions", f" to the {values}"))


def _box_range(box: Box, aliases: Aliases) -> _Range:
    shown = aliases.diagram(box).net.nodes[0].box
    nouns = ("function", "functions") if shown.variable else ("box", "boxes")
    ends = " from ", shown.dom or "no wires", " to ", shown.cod or "no wires"
    return _Range(Name(str(name_of(shown))), ranges.Kind(*nouns), after=ends)


def _grouped(listed: Iterable[_Range]) -> tuple[Clause, ...]:
    """One clause for all that have the same range."""
    groups: dict[tuple[ranges.Kind, Clause, Clause], list[Clause]] = defaultdict(list)
    for thing, kind, before, after in listed:
        groups[kind, before, after].append((thing,))
    return tuple(
        (*_joined(", ", things), ": ", *before, kind.words(len(things)), *after)
        for (kind, before, after), things in groups.items()
    )


def _joined(separator: str, clauses: Iterable[Clause]) -> Clause:
    return tuple(x for clause in clauses for x in (separator, *clause))[1:]


def _condition(condition: Condition, aliases: Aliases) -> Clause:
    shown = aliases.condition(condition)
    if isinstance(condition, MatrixCondition):
        return shown, " " + ranges.reading(condition.semiring)
    return (shown,)


def _assumed(law: Law, claim: _Claim, prop: Prop, aliases: Aliases) -> Clause:
    """A rule by its sides, its variables and its conditions: its name says nothing."""
    computed = f"every equation that the code of the rule {law.name!r} gives"
    if not claim.sides:
        return (computed + ", none of which can be shown",)
    clause: Clause = (Equality(*map(aliases.diagram, claim.sides)),)
    if isinstance(_original(law).family, Computed):
        clause = computed + ", such as ", *clause
    holders = *claim.sides, *claim.conditions
    if variables := _grouped(_ranges(claim.variables, holders, prop, aliases)):
        clause += " for all ", *_joined("; ", variables)
    if claim.conditions:
        conditions = (_condition(x, aliases) for x in claim.conditions)
        clause += "," * bool(variables) + " if ", *_joined(" and ", conditions)
    return clause


def _definition(
    member: Recursive, base: Diagram, step: Diagram, symbols: set[sympy.Basic], aliases: Aliases
) -> Iterator[Clause]:
    first, following = (member.family((*member.definition, x)) for x in (1, member.size + 1))
    name, size = aliases.add_box(member), member.size

    def shown(box: Macro) -> Diagram:
        return aliases.diagram(box.family((name, *box.data[1:])))

    outer = sorted(member.free_symbols - symbols - {size}, key=str)
    held = (", at each ", *_joined(", ", ((aliases.symbol(x),) for x in outer))) if outer else ()
    yield Equality(shown(first), aliases.diagram(base)), *held
    yield (
        Equality(shown(following), aliases.diagram(step)),
        " for ",
        sympy.Ge(size, 1, evaluate=False),
    )


def _renamings(
    symbols: Iterable[sympy.Basic], boxes: Iterable[Box], aliases: Aliases
) -> Iterator[Clause]:
    names: dict[tuple[Piece, str], None] = {}
    for x in sorted(symbols, key=sympy.srepr):
        if str(shown := aliases.symbol(x)) not in (str(x), repr(str(x))):
            names[shown, str(x)] = None
    for box in boxes:
        if isinstance(box, Macro) and (own := name_of(box)) and aliases.add_box(box) != own:
            names[Name(aliases.add_box(box)), own] = None
    for shown, own in names:
        yield shown, f" stands for {own!r}, whose name is taken"


def _namesakes(listed: Iterable[_Range]) -> list[Clause]:
    names = Counter(x.text if isinstance(x, Name) else str(x) for x, *_ in listed)
    return [(Name(x), f" has {n} meanings, as listed") for x, n in names.items() if n > 1]
