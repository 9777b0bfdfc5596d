"""Boxes on whole registers that have no expansion, or one that is given by recursion on a size.

A recursive box carries its definition as data: two diagrams, with a placeholder for the member
one size down. So it can be saved and mapped, and cannot refer to itself in any other way.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple, Protocol

import sympy

from scalable_props.algebra.sizes import Size, as_size, at_most, symbols_of, tidy
from scalable_props.algebra.substitution import Substitution
from scalable_props.errors import BadInput, Undetermined
from scalable_props.limits import reserve_boxes, tick
from scalable_props.syntax.boxes import Macro, MacroFamily
from scalable_props.syntax.diagram import Box, Diagram, Owner, as_diagram
from scalable_props.syntax.registers import Ty, check_types

UNKNOWN, RECURSIVE = "unknown box", "recursive box"
POWER = "power"

MOST_SIZES = 2000
"""An instance of a theorem is held to users' functions at all the sizes up to this one."""


class Origin(Protocol):
    """The Python function that a definition was taken from."""

    def confirm(self, steps: range) -> None:
        """Raise if the member after one of these sizes is not the one that the definition gives."""


class Unknown(Macro):
    """Any morphism of its type. Its ``data`` is its label, its inputs and its outputs."""

    @property
    def label(self) -> str | sympy.Symbol:
        """Its name; or, for the placeholder in a definition, the symbol for its size."""
        return self.data[0]

    @property
    def free_symbols(self) -> set[sympy.Basic]:
        return symbols_of(self.label, self.sources, self.targets)

    can_expand = False

    def expand(self) -> Diagram:
        raise Undetermined(f"The box {self.label} is unknown: it has no matrix, and is never cut.")

    def substituted(self, values: Substitution) -> Diagram:
        label, *ends = self.data
        types = (self.theory.id(ty).substitute_all(values).dom for ty in ends)
        return self.family((values.scalars.get(label, label), *types))

    def text(self) -> str:
        label, dom, cod = self.data
        ends = (repr(ty) if ty else f"{self.theory.name}.id().dom" for ty in (dom, cod))
        return f"{self.theory.name}.box({str(label)!r}, {', '.join(ends)})"


class Definition(NamedTuple):
    """``base`` is the member at 1. ``step`` follows ``member``, whose label is its size."""

    name: str
    member: Unknown
    base: Diagram
    step: Diagram


class Recursive(Macro):
    """A member of a family of diagrams. Its ``data`` is a `Definition`, and then its size."""

    is_data = True
    origin: Origin | None = None

    @property
    def definition(self) -> Definition:
        return Definition(*self.data[:4])

    @property
    def size(self) -> Size:
        return self.data[4]

    @property
    def is_power(self) -> bool:
        """Whether it is a member of ``S.power``. Its name alone does not say so."""
        name, member, base, step = self.definition
        is_loop = name == POWER and member.sources == member.targets == base.sources
        return is_loop and step.net == (member >> base).net

    @property
    def free_symbols(self) -> set[sympy.Basic]:
        _, member, base, step = self.definition
        return symbols_of(member, base, step) - {member.label} | symbols_of(self.size)

    @property
    def can_expand(self) -> bool:  # type: ignore[override]
        return self.size == 1 or at_most(2, self.size)

    def at(self, definition: Definition, size: Size, origin: Origin | None) -> Recursive:
        """The member of a family at a size, which is no dagger."""
        member = self.family((*definition, size))
        assert isinstance(member, Recursive)
        member.__dict__["origin"] = origin
        return member

    def expand(self) -> Diagram:
        definition, size, result = self.definition, tidy(self.size - 1), self.definition.base
        if not self.can_expand:
            raise _symbolic(definition, self.size)
        if self.origin is not None and isinstance(size, int):
            self.origin.confirm(range(max(size, 1), size + 1))
        if size != 0:
            result = following(definition, size, self.at(definition, size, self.origin))
        return result.dagger() if self.is_dagger else result

    def unfolded(self) -> Diagram:
        if not isinstance(self.size, int):
            raise _symbolic(self.definition, self.size)
        reserve_boxes(self.size * (1 + self.definition.step.n_boxes), f"Unfolding {self!r}")
        if self.origin is not None:
            self.origin.confirm(range(1, self.size))
        result = self.definition.base
        for n in range(1, self.size):
            tick()
            result = following(self.definition, n, result)
        return result.dagger() if self.is_dagger else result

    def mirror(self) -> Box:
        (box := super().mirror()).__dict__["origin"] = self.origin
        return box

    def substituted(self, values: Substitution) -> Diagram:
        definition = self.definition  # Renaming is slow, and most have nothing to substitute.
        has_boxes = any(
            not isinstance(x, Unknown) or isinstance(x.label, str) for x in values.boxes
        )
        if has_boxes or symbols_of(*definition[1:]) != {definition.member.label}:
            definition = _renamed(definition, fresh(), values)
        if self.origin is not None and (size := values.size(self.size)) != self.size:
            self.origin.confirm(range(1, min(size, MOST_SIZES) if isinstance(size, int) else 1))
        return self.at(definition, values.size(self.size), self.origin)

    def text(self) -> str:
        name, _, base, _ = self.definition
        if self.is_power:
            return f"{self.theory.name}.power({base!r}, {self.size})"
        # A name may come from a file, and must not become code when this is pasted.
        return f"{name if name.isidentifier() else f'<{name!r}>'}({self.size})"


def declare(theory: Owner) -> Iterator[MacroFamily]:
    """The two families, which every theory has."""

    def unknown(data: tuple[str | sympy.Symbol, Ty, Ty]) -> tuple[object, ...]:
        label, dom, cod = data
        if not (isinstance(label, sympy.Symbol) or isinstance(label, str) and label):
            cause = "A step may use the member at its own size only"
            cause = cause if isinstance(label, sympy.Expr) else "A box's name is a non-empty string"
            raise BadInput(f"{cause}, not {label!r}.")
        return label, theory.id(dom).dom, theory.id(cod).dom

    def recursive(data: tuple[str, Unknown, Diagram, Diagram, Size]) -> tuple[object, ...]:
        return *_canonical(_checked(theory, Definition(*data[:4]))), as_size(data[4])

    def types(data: tuple[str, Unknown, Diagram, Diagram, Size]) -> tuple[Ty, Ty]:
        return _types(data[1], data[4])

    def expansion(data: tuple[str, Unknown, Diagram, Diagram, Size]) -> Diagram:
        return theory.macro(RECURSIVE)(data).expand()

    yield MacroFamily(theory, UNKNOWN, lambda data: data[1:], theory.id, unknown, box=Unknown)
    yield MacroFamily(theory, RECURSIVE, types, expansion, recursive, box=Recursive)


def _symbolic(definition: Definition, size: Size) -> Undetermined:
    return Undetermined(f"Cannot unfold {definition.name} at the size {size}. Fix it with subs.")


def _types(member: Unknown, size: Size) -> tuple[Ty, Ty]:
    values = Substitution({member.label: size})
    dom, cod = (member.theory.id(x).substitute_all(values).dom for x in (member.dom, member.cod))
    return dom, cod


def following(definition: Definition, size: Size, member: Diagram) -> Diagram:
    """The member after the one at a size, by the definition."""
    values = Substitution({definition.member.label: size})
    values.boxes[definition.member] = member
    return definition.step.substitute_all(values)


def _checked(theory: Owner, definition: Definition) -> Definition:
    name, member, base, step = definition
    if not (isinstance(name, str) and name):
        raise BadInput(f"The name of a family is a non-empty string, not {name!r}.")
    is_placeholder = isinstance(member, Unknown) and not member.is_dagger
    if not (is_placeholder and fresh().assumptions0 == getattr(member.label, "assumptions0", None)):
        raise BadInput(f"The definition of {name} has no placeholder for its member.")
    n: sympy.Symbol = member.label
    for diagram, size in (base, 1), (step, n + 1):
        dom, cod = (theory.id(ty).sources for ty in _types(member, size))
        context = "A member has the type {} where its family has {}."
        check_types(as_diagram(diagram, theory).sources, dom, context)
        check_types(diagram.targets, cod, context)
    if n in base.free_symbols or any(n in symbols_of(x.args) for x in step.free_symbols):
        raise BadInput(
            f"In {name}, neither the base, a matrix symbol nor an indexed symbol can depend on "
            "the size. For a number that does, use a sympy Function, or an entry of a vector."
        )
    return definition


def fresh() -> sympy.Symbol:
    """A new symbol for the size of a member."""
    return sympy.Dummy("n", integer=True, positive=True)


def _renamed(definition: Definition, symbol: sympy.Symbol, values: Substitution) -> Definition:
    """The definition with another symbol for its size, and these values for the rest."""
    name, member, *diagrams = definition
    inner = Substitution({**values.scalars, member.label: symbol})
    inner.matrices, inner.context = values.matrices, values.context
    inner.boxes = {x: y for x, y in values.boxes.items() if member.label not in x.free_symbols}
    base, step = (diagram.substitute_all(inner) for diagram in diagrams)
    return Definition(name, member.substituted(inner), base, step)


def _canonical(definition: Definition) -> Definition:
    """Equal definitions have one symbol for their size: the first ``#k`` that is not in use."""
    taken = symbols_of(*definition[1:]) - {definition.member.label}
    symbols = (sympy.Symbol(f"#{k}", integer=True, positive=True) for k in count())
    symbol = next(x for x in symbols if x not in taken)
    is_done = symbol == definition.member.label
    return definition if is_done else _renamed(definition, symbol, Substitution({}))


def power(theory: Owner, diagram: Diagram, exponent: Size) -> Diagram:
    """See ``S.power``."""
    base = diagram if as_diagram(diagram, theory).theory else theory.id()
    check_types(base.targets, base.sources, "A power needs one type, but {1} goes to {0}.")
    if exponent == 0:
        return theory.id(base.dom)
    member = theory.macro(UNKNOWN)((fresh(), base.dom, base.dom))
    return theory.macro(RECURSIVE)((POWER, member, base, member >> base, exponent))
