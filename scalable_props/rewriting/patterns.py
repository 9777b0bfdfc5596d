"""Families of equations that are written with symbols, and the values that those may take."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeVar

import sympy

from scalable_props.algebra import entailment
from scalable_props.algebra.entailment import Condition
from scalable_props.algebra.expressions import Sealed, power, replaced
from scalable_props.algebra.matrices.entries import Entry, advance, entries_of
from scalable_props.algebra.numbers.facts import known
from scalable_props.algebra.ranges import declared, is_size_symbol
from scalable_props.algebra.sizes import Size, as_size, ordered, symbols_of, tidy
from scalable_props.algebra.substitution import Substitution
from scalable_props.caching import cached_property
from scalable_props.errors import BadInput
from scalable_props.rewriting import parameters
from scalable_props.rewriting.laws import Arguments, Equation, Family
from scalable_props.syntax.boxes import Big, Box
from scalable_props.syntax.diagram import Diagram, check_parallel
from scalable_props.syntax.registers import Register, Registers
from scalable_props.syntax.theory import Theory

Key = TypeVar("Key", bound=Hashable)

_REAL = sympy.Dummy(real=True).assumptions0
_SIZE = sympy.Dummy(integer=True, positive=True).assumptions0
_ENTIRE = sympy.Add, sympy.Mul, sympy.exp, sympy.sin, sympy.cos, Sealed


CONTINUATION = "analytic continuation"


class Admitted(NamedTuple):
    """Values for the symbols of an equation, what they must meet, and the principles they take."""

    values: Substitution
    domain: list[Condition]
    principles: frozenset[str]


class Stated(Family):
    """An equation for all values of its symbols that meet ``when``, but for the ``fixed`` ones."""

    promised: frozenset[sympy.Basic] = frozenset()
    """The symbols that a promise constrains, so that it holds at only some of their values."""

    def __init__(
        self,
        lhs: Diagram,
        rhs: Diagram,
        when: Iterable[Condition] = (),
        fixed: Iterable[sympy.Basic] = (),
    ) -> None:
        check_parallel(lhs, rhs)
        self.lhs, self.rhs, self.when, self.fixed = lhs, rhs, tuple(when), frozenset(fixed)
        self.fixed |= symbols_of(*(x.shape for x in self.fixed if x.is_Matrix))
        symbols = sorted(symbols_of(lhs, rhs, *self.when), key=sympy.srepr)
        taken = {x.name for x in self.fixed}  # A substitution finds a matrix by its name.
        self.symbols: dict[str, sympy.Basic] = {x.name: x for x in symbols if x.name not in taken}
        self.variables = tuple(sorted(self.symbols))
        numbers = [x for x in parameters.numbers_in(lhs, rhs) if isinstance(x, sympy.Basic)]
        self.rounds = any(x.free_symbols and x.has(sympy.Float) for x in numbers)
        self._divisors = parameters.divisors_in(*numbers, *self.when)

    def member(self, arguments: Arguments) -> Equation:
        values, domain, principles = self.read(arguments)
        for symbol, value in values.scalars.items():
            if entries_of(value) and not self._may_vary(symbol, values):
                raise BadInput(f"The variable {symbol} takes one number, and not a vector.")
        conditions = [self._as_read(x, entailment.given(x, values)) for x in self.when]
        lhs, rhs = (side.substitute_all(values) for side in (self.lhs, self.rhs))
        return Equation(lhs, rhs, conditions, domain, None, principles)

    def read(self, arguments: Arguments) -> Admitted:
        """`admitted`, for values that go by the names of the variables."""
        return self.admitted({self.symbols[name]: x for name, x in arguments.items()})

    def admitted(self, given: Mapping[sympy.Basic, object]) -> Admitted:
        """The substitution, if each value is all that its symbol is declared to be.

        An equation may hold only because of that, as when a symbol is an integer. But one between
        entire functions holds for all numbers once it holds for the real ones.
        """
        # The shape of a matrix would otherwise give a value to a size that is no variable.
        sizes = {x: x for x in symbols_of(*(x.shape for x in given if x.is_Matrix))}
        values, domain = Substitution({**sizes, **given}), list[Condition]()
        values.context = self.lhs, self.rhs, *self.when
        unreal = [
            (x, y) for x in self._real_entries for y in values.entries(x) if not known(y, "real")
        ]
        for symbol, value in values.scalars.items():
            if fact := _lacking(symbol, value):
                if symbol.assumptions0 != _REAL or not self._is_entire(symbol):
                    raise BadInput(f"The variable {symbol} is {fact}, but {value} may not be.")
                unreal.append((symbol, value))
            elif self._characteristic and declared(symbol).get("zero") is False:
                domain.append(self._as_read(entailment.nonzero(symbol), entailment.nonzero(value)))
        doubtful = [y for x, y in unreal if not self._continues(x)]
        if any(map(entries_of, doubtful)):
            raise BadInput(f"The equation is about real numbers, and {doubtful[0]} may not be one.")
        domain += [
            *map(entailment.real, doubtful),
            *map(entailment.nonzero, map(values, self._divisors)),
        ]
        return Admitted(values, domain, frozenset([CONTINUATION] * (len(doubtful) < len(unreal))))

    @cached_property
    def _characteristic(self) -> int:
        return theory.prop.characteristic if (theory := self.lhs.theory or self.rhs.theory) else 0

    def _as_read(self, stated: Condition, instance: Condition) -> Condition:
        """A condition on sizes is about integers, and one on parameters is modulo any prime."""
        if not self._characteristic or all(map(is_size_symbol, symbols_of(stated))):
            return instance
        return entailment.modulo(instance, self._characteristic)

    @cached_property
    def _real_entries(self) -> set[Entry]:
        numbers = parameters.numbers_in(self.lhs, self.rhs)
        return {x for number in numbers for x in entries_of(number) if not x.is_bit}

    def _continues(self, unknown: sympy.Symbol | Entry) -> bool:
        is_free = self.promised.isdisjoint(unknown.free_symbols)
        return is_free and self._is_entire(unknown) and self._boxes[0].theory.prop.analytic

    @cached_property
    def _boxes(self) -> list[Box]:
        return [node.box for side in (self.lhs, self.rhs) for node in side.net.nodes]

    def _holders(self, unknown: sympy.Symbol | Entry) -> list[Big] | None:
        """The boxes that hold a symbol or an entry, unless a macro or a condition does too."""
        symbols = {x for x in unknown.free_symbols if x.is_Matrix} or {unknown}
        holders = [box for box in self._boxes if symbols & box.free_symbols]
        found = [box for box in holders if isinstance(box, Big)]
        return None if symbols & symbols_of(self.when) or found != holders else found

    def _is_entire(self, unknown: sympy.Symbol | Entry) -> bool:
        holders = self._holders(unknown)
        return bool(holders) and is_entire(unknown, parameters.numbers_in(holders))

    def _may_vary(self, symbol: sympy.Symbol, values: Substitution) -> bool:
        """Whether a value may differ from copy to copy: only if the copies do not meet."""
        if (holders := self._holders(symbol)) is None:
            return False
        if all(values.size(box.size) == 1 for box in holders):
            return True
        size = holders[0].size  # The equation must hold of one copy, so this must be free to be 1.
        if size not in self.symbols.values() or size in symbols_of(self.when):
            return False
        if size.assumptions0 != _SIZE:  # type: ignore[union-attr]
            return False
        return all(_is_copies(box, size, symbol) for box in self._boxes)


def is_entire(unknown: sympy.Expr, numbers: Iterable[object]) -> bool:
    """Whether each of some numbers is built as an entire function of a symbol or an entry."""
    return all(
        isinstance(part, _ENTIRE) or part.is_Pow and part.exp.is_Integer and part.exp > 0
        for number in numbers
        if isinstance(number, sympy.Basic)
        for part in sympy.preorder_traversal(number)
        if part != unknown and part.has(unknown)
    )


@lru_cache(maxsize=16384, typed=True)
def _lacking(symbol: sympy.Symbol, value: sympy.Expr) -> str | None:
    """Something that the symbol is declared to be, and that the value is not known to be."""
    lacking = (x for x, holds in declared(symbol).items() if known(value, x) is not holds)
    return next(("not " * (not declared(symbol)[x]) + x for x in lacking), None)


def _is_copies(box: Box, size: sympy.Symbol, symbol: sympy.Symbol) -> bool:
    """Whether a box is ``size`` copies of one thin box, or a number to that power."""
    if not isinstance(box, Big) or len(box.runs) > 1:
        return False
    data, scalar = box.generator.data, box.theory.prop.scalar
    if box.size == size:
        return size not in symbols_of(data)
    is_number = scalar is not None and box.kind == scalar.__name__ and box.size == 1
    return is_number and not data.has(symbol) and power(replaced(data, {size: 1}), size) == data


class Lifted(Family):
    """An equation of the PROP at every ``size``.

    A parameter takes one value, or a tuple of ``(value, count)`` pairs to vary from copy to copy.
    """

    def __init__(self, theory: Theory, name: str) -> None:
        self._theory, self._name = theory, name

    @cached_property
    def thin(self) -> Stated:
        """The equation on single wires."""
        lhs, rhs = map(self._theory.embed, self._theory.prop.equations[self._name])
        return Stated(lhs, rhs)

    variables = property(lambda self: ("size", *self.thin.variables))
    rounds = property(lambda self: self.thin.rounds)

    def member(self, arguments: Arguments) -> Equation:
        theory, size, thin = self._theory, as_size(arguments["size"]), self.thin
        vectors = {
            symbol: value if isinstance(value := arguments[name], tuple) else ((value, size),)
            for name, symbol in thin.symbols.items()
        }
        copies = [(*thin.admitted(values), count) for values, count in aligned(vectors, size)]
        domain = list(dict.fromkeys(fact for _, facts, _, _ in copies for fact in facts))
        if any(entries_of(side) for fact in domain for side in fact.args):  # type: ignore[union-attr]
            raise BadInput(f"The rule {self._name} may not hold for every entry of a vector.")

        def on_box(box: Box) -> Diagram:
            data, with_data = box.generator.data, theory.prop.with_data
            runs = [(with_data(box.generator, f(data), f.scalars), n) for f, _, _, n in copies]
            return Big(theory, runs)

        def on_register(register: Register) -> Registers:
            return (theory.register([(register.word[0][0], size)]),)

        lhs, rhs = (side.translate(theory, on_register, on_box) for side in (thin.lhs, thin.rhs))
        return Equation(lhs, rhs, (), domain, None, frozenset().union(*(x[2] for x in copies)))


def aligned(
    vectors: Mapping[Key, Sequence[tuple[object, Size]]], size: Size
) -> list[tuple[dict[Key, object], Size]]:
    """Cut run-length vectors of one size alike: the value of each, and the length, run by run."""
    starts = {}
    for key, runs in vectors.items():
        *firsts, total = map(tidy, accumulate((as_size(count) for _, count in runs), initial=0))
        if total != size:
            raise BadInput(f"The vector for {key} has length {total}, but the size is {size}.")
        starts[key] = dict(zip(firsts, (value for value, _ in runs), strict=True))
    ends, values = ordered({0, size}.union(*starts.values())), dict[Key, object]()
    result: list[tuple[dict[Key, object], Size]] = []
    for start, stop in pairwise(ends):
        values = {
            key: runs[start] if start in runs else advance(values[key], result[-1][1])
            for key, runs in starts.items()
        }
        result.append((values, tidy(stop - start)))
    return result
