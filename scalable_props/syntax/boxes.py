"""The boxes of a scalable PROP: big generators, dividers, gatherers, swaps and macros."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

import sympy
from discopy import monoidal, symmetric

from scalable_props.algebra.expressions import replaced
from scalable_props.algebra.literals import Parameter, verbatim
from scalable_props.algebra.matrices.entries import advance, entries_of, narrowed
from scalable_props.algebra.sizes import Size, at_most, compare, symbols_of, tidy
from scalable_props.algebra.substitution import Substitution
from scalable_props.caching import cached_property
from scalable_props.errors import BadInput, TooLarge, Undetermined
from scalable_props.syntax import base
from scalable_props.syntax.diagram import Box, Diagram, Owner, as_diagram, owner_of
from scalable_props.syntax.generators import Generator
from scalable_props.syntax.registers import (
    Register,
    Registers,
    Wires,
    check_types,
    registers_of,
    word_of,
)
from scalable_props.syntax.terms import SWAP

Runs = tuple[tuple[Generator, Size], ...]


class Big(Box):
    """``size`` copies of a generator side by side, each leg gathered into one register.

    ``runs`` lists the copies run-length, since each may have its own parameter.
    """

    runs: Runs
    size: Size
    generator: Generator

    def __init__(self, theory: Owner, runs: Iterable[tuple[Generator, Size]]) -> None:
        merged: list[tuple[Generator, Size]] = []
        for generator, count in runs:
            if merged and _continues(theory, *merged[-1], generator):
                generator, count = merged[-1][0], merged.pop()[1] + count
            merged.append((generator, tidy(count)))
        first, size = merged[0][0], tidy(sum(count for _, count in merged))
        legs = {x: theory.register([((x,), size)]) for x in {*first.dom, *first.cod}}
        sources, targets = (tuple(map(legs.__getitem__, x)) for x in (first.dom, first.cod))
        key = tuple(merged)
        more = {"runs": key, "size": size, "generator": first, "kind": first.kind}
        super().__init__(theory, sources, targets, key, **more)

    @property
    def data(self) -> tuple[tuple[Parameter, Size], ...]:
        """The parameter of each run, with its length."""
        return tuple((generator.data, count) for generator, count in self.runs)

    @property
    def name(self) -> str:
        return str(self.generator.box) if len(self.runs) == 1 else self.kind

    def mirror(self) -> Box:
        try:
            boxes = {x: base.dagger(x.box) for x in dict(self.runs)}
        except TypeError as error:  # DisCoPy's default calls a constructor that the class lacks.
            raise BadInput(f"The class of {self.generator.box} needs a dagger method.") from error
        if all(box is x.box for x, box in boxes.items()):
            return self
        for x, box in boxes.items():
            if (box.dom, box.cod) != (x.box.cod, x.box.dom):
                raise BadInput(f"The dagger of {x.box} has the wrong type, {box.dom} -> {box.cod}.")
        daggers = {x: self.theory.prop.generator(box) for x, box in boxes.items()}
        return Big(self.theory, [(daggers[generator], count) for generator, count in self.runs])

    def given(self, values: Substitution) -> Diagram:
        with_data = self.theory.prop.with_data
        for generator, _ in self.runs if values.matrices else ():
            self._check_bits(generator, values)
        runs = [
            (with_data(generator, data, values.scalars), length)
            for generator, count in self.runs
            for data, length in (
                values.copies(generator.data, count)
                if symbols_of(generator.data)
                else [(generator.data, values.size(count))]
            )
        ]
        return Big(self.theory, runs)

    def _check_bits(self, generator: Generator, values: Substitution) -> None:
        """Other numbers may stand for bits only where the box cannot tell 2 from 0."""
        for entry in entries_of(generator.data):
            if name := values.not_bits(entry):
                zero, two = (replaced(generator.data, {entry: x}) for x in (0, 2))
                if len({self.theory.prop.with_data(generator, x) for x in (zero, two)}) > 1:
                    raise BadInput(
                        f"The vector {name} holds bits here, but its value has other numbers than "
                        "0 and 1, and reading them mod 2 would change the parameter. For a "
                        f"multiple c of any real numbers, write {name}.applyfunc(lambda x: c * x)."
                    )

    def split(self, sizes: Iterable[Size]) -> list[Big]:
        """The consecutive parts of these sizes, which must add up to the whole."""
        parts, left = [], list(self.runs[::-1])
        for size in sizes:
            runs = []
            while size != 0:
                if not left:
                    raise BadInput(f"The parts are larger than the whole, of size {self.size}.")
                generator, count = left.pop()
                if not (at_most(count, size) and len(left) == 0) and compare(count, size) > 0:
                    left.append((shifted(self.theory, generator, size), count - size))
                    count = size
                data = narrowed(generator.data, count)
                runs.append((self.theory.prop.with_data(generator, data), count))
                size = tidy(size - count)
            parts.append(Big(self.theory, runs))
        if left:
            raise BadInput(f"The parts are smaller than the whole, of size {self.size}.")
        return parts

    def __reduce__(self) -> tuple[object, ...]:
        return _big, (self.theory, [(generator.box, count) for generator, count in self.runs])


def _big(theory: Owner, runs: list[tuple[monoidal.Box, Size]]) -> Big:
    return Big(theory, [(theory.prop.generator(box), count) for box, count in runs])


def shifted(theory: Owner, generator: Generator, copies: Size) -> Generator:
    """What a run that starts with ``generator`` has come to, this many copies on."""
    return theory.prop.with_data(generator, advance(generator.data, copies))


def _continues(theory: Owner, last: Generator, count: Size, generator: Generator) -> bool:
    return generator == (shifted(theory, last, count) if entries_of(last.data) else last)


class Junction(Box):
    """A divider or a gatherer, between one register ``whole`` and several ``parts``."""

    whole: Register
    parts: Registers

    def __init__(self, theory: Owner, parts: Registers) -> None:
        whole = theory.register(word_of(parts))
        sources, targets = ((whole,), parts) if isinstance(self, Divider) else (parts, (whole,))
        super().__init__(theory, sources, targets, parts, whole=whole, parts=parts)

    def mirror(self) -> Box:
        cls: type[Junction] = Gatherer if isinstance(self, Divider) else Divider
        return cls(self.theory, self.parts)

    def transposed(self) -> Box:
        return self.dagger()

    def given(self, values: Substitution) -> Diagram:
        divider = self.theory.divide(self.theory.id(*self.parts).substitute_all(values).dom)
        return divider if isinstance(self, Divider) else divider.dagger()

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.theory, self.parts)


class Divider(Junction):
    """Cuts a register into parts."""

    kind = "Divide"


class Gatherer(Junction):
    """Joins parts into a register."""

    kind = "Gather"


class Swap(Box, symmetric.Swap):
    """The symmetry on two registers."""

    op, n_boxes, kind, draw_as_wires = SWAP, 0, "Swap", True

    def __init__(self, left: Wires, right: Wires) -> None:
        pair = registers_of(left, right)
        super().__init__(owner_of(pair[0]), pair, pair[::-1], pair)
        self.__dict__.update(left=self.dom[:1], right=self.dom[1:])
        self.__dict__["_hash"] = hash((pair, (1, 0)))  # As for any diagram with no boxes.

    def mirror(self) -> Box:
        return Swap(*self.targets)

    def __reduce__(self) -> tuple[object, ...]:
        return Swap, self.sources


Diagram.braid_factory = Swap


class Template:
    """An expansion as data: one diagram, in which a ``symbol`` stands for the parameter.

    ``build`` is called once, with the symbol. So the expansion commutes with substitution.
    """

    def __init__(self, symbol: sympy.Basic, build: Callable[[Parameter], Diagram]) -> None:
        if not isinstance(symbol, sympy.Symbol | sympy.MatrixSymbol):
            raise BadInput(
                f"A parameter is stood for by a symbol or a matrix symbol, not {symbol!r}."
            )
        self.symbol, self._build = symbol, build

    @cached_property
    def body(self) -> Diagram:
        """The expansion at the symbol."""
        body, sides = as_diagram(self._build(self.symbol)), getattr(self.symbol, "shape", ())
        if others := body.free_symbols - {self.symbol, *sides} | set(variable_boxes(body)):
            raise BadInput(f"The expansion holds {others.pop()}, which is not its parameter.")
        return body

    def __call__(self, data: Parameter) -> Diagram:
        return self.body.substitute_all(Substitution({self.symbol: data}))


@dataclass(frozen=True, eq=False)
class MacroFamily:
    """A register-level generator, defined by its expansion. ``S.declare`` makes one.

    Call it with a parameter to get a box. With ``is_declared``, its functions are a user's.
    """

    theory: Owner
    name: str
    signature: Callable[[Parameter], tuple[Wires, Wires]]
    expansion: Callable[[Parameter], Diagram]
    parse: Callable[[Parameter], Parameter] | None = None
    transpose: Callable[[Macro], Macro] | None = None
    box: type[Macro] | None = None
    is_declared: bool = False

    def __call__(self, data: Parameter = None) -> Macro:
        return (self.box or Macro)(self, self.parse(data) if self.parse else base.detached(data))

    @property
    def is_callback(self) -> bool:
        """Whether a user's function expands it, which may treat each parameter its own way."""
        return self.is_declared and not (isinstance(self.expansion, Template) and not self.parse)

    def definition(self) -> object:
        """What is equal for two families only if their expansions are, at every parameter."""
        if isinstance(self.expansion, Template):
            return self.expansion.symbol, self.expansion.body
        if self.is_declared:
            return self.expansion
        return getattr(getattr(self.expansion, "__self__", None), "definition", self.name)

    def __reduce__(self) -> tuple[object, ...]:
        return self.theory.macro, (self.name,)


class Macro(Box):
    """A box of a `MacroFamily`, or its dagger."""

    family: MacroFamily
    can_expand = True
    """Whether a proof should `expand` it, once any matrices are explicit."""
    variable: str | None = None
    """Its name, if it stands for any box of its family and type. No rule may tell those apart."""

    def __init__(self, family: MacroFamily, data: Parameter, is_dagger: bool = False) -> None:
        ends = [family.theory.id(ty).sources for ty in family.signature(data)]
        sources, targets = ends[::-1] if is_dagger else ends
        more = {"family": family, "data": data, "is_dagger": is_dagger, "kind": family.name}
        key = family.name, base.frozen(data), is_dagger
        super().__init__(family.theory, sources, targets, key, **more)

    @property
    def is_data(self) -> bool:
        """Whether its expansion is a definition that commutes with substitution, not a function."""
        return isinstance(self.family.expansion, Template) and not self.family.is_callback

    def expand(self) -> Diagram:
        """The diagram that the box stands for."""
        result = as_diagram(self.family.expansion(self.data), self.theory)
        result = result.dagger() if self.is_dagger else result
        context = "The expansion of a macro has the type {} where the macro itself has {}."
        check_types(result.sources, self.sources, context)
        check_types(result.targets, self.targets, context)
        return result

    def unfolded(self) -> Diagram:
        """`expand`, as far as the family's own boxes go."""
        return self.expand()

    def text(self) -> str:
        """A call that makes the box, its dagger aside."""
        return f"{self.theory.name}.macro({self.kind!r})({verbatim(self.data)!r})"

    def mirror(self) -> Box:
        return type(self)(self.family, self.data, not self.is_dagger)

    def transposed(self) -> Box | None:
        return self.family.transpose(self) if self.family.transpose else None

    def given(self, values: Substitution) -> Diagram:
        plain = self.dagger() if self.is_dagger else self
        assert isinstance(plain, Macro)
        result = values.boxes.get(plain) or plain.substituted(values)
        return result.dagger() if self.is_dagger else result

    def substituted(self, values: Substitution) -> Diagram:
        """`given`, for a box that is no dagger and is not itself replaced."""
        if not (symbols_of(self.data) or values.boxes and self.family.is_declared):
            return self
        if self.family.is_declared and self.family(self.data) != self:
            raise BadInput(f"The parse of {self.kind} must leave what it has parsed as it is.")
        return self.family(values(self.data))

    def __eq__(self, other: object) -> bool:
        is_alike = super().__eq__(other)
        if not (is_alike and isinstance(other, Macro)) or self.family is other.family:
            return is_alike
        # Two scalable versions of one PROP may each give this name their own meaning.
        if self.family.definition() == other.family.definition():
            return True
        try:
            return not self.free_symbols and self.expand() == other.expand()
        except (TooLarge, Undetermined):
            return False

    __hash__ = Box.__hash__

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.family, self.data, self.is_dagger)


def macros_in(values: Iterable[object]) -> Iterator[Macro]:
    """The macros of some diagrams and containers, daggers aside, with those in their parameters."""
    for value in values:
        if isinstance(value, Macro):
            yield value.dagger() if value.is_dagger else value
            yield from macros_in([value.data])
        elif isinstance(value, Diagram):
            yield from macros_in(x.box for x in value.net.nodes if isinstance(x.box, Macro))
        elif isinstance(value, list | tuple | Mapping):
            yield from macros_in(value.values() if isinstance(value, Mapping) else value)


def variable_boxes(*values: object) -> list[Macro]:
    """The variable boxes of some diagrams, daggers aside, with those inside other boxes."""
    return list(dict.fromkeys(box for box in macros_in(values) if box.variable))
