"""Names for showing a statement, under which no two different things in it look alike."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable
from itertools import chain, count

import sympy

from scalable_props.algebra import entailment
from scalable_props.algebra.entailment import Condition
from scalable_props.algebra.sizes import symbols_of
from scalable_props.algebra.substitution import Substitution
from scalable_props.syntax.boxes import Box, Macro
from scalable_props.syntax.definitions import UNKNOWN, Recursive, power
from scalable_props.syntax.diagram import Diagram

GREEK = {
    unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda"): letter
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
"""The letters that a picture draws for these names."""

_TWINS = str.maketrans(
    "аеорсхуіјѕАВЕКМНОРСТХΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "aeopcxyijsABEKMHOPCTXABEZHIKMNOPTYXo"
)
"""Cyrillic and Greek letters that have the shapes of Latin ones."""

_SEEN = 32
"""A picture shows at least this many characters of a name."""


def is_power(box: Box) -> bool:
    """Whether a box is a power by its definition. Any family may bear the name of one."""
    return isinstance(box, Recursive) and box.is_power


def name_of(box: Box) -> str | None:
    """The name that a user gave to an unknown box, a function or a family that is no power."""
    if not isinstance(box, Macro) or is_power(box):
        return None
    is_named = isinstance(box, Recursive) or box.variable or box.kind.endswith(UNKNOWN)
    name = box.data[0] if is_named and isinstance(box.data, tuple) else None
    return str(name) if isinstance(name, str | sympy.Symbol) else None


def with_boxes(diagram: Diagram, image: Callable[[Box], Diagram]) -> Diagram:
    """The diagram with another box in the place of each."""
    return diagram.translate(diagram.theory, lambda x: (x,), image) if diagram.theory else diagram


def _look(name: str) -> str:
    """What two names share if a reader could take one for the other."""
    visible = "".join(x for x in name if x.isprintable() and not x.isspace())
    stem = re.fullmatch(r"(.*?)(?:_?(\d+))?", unicodedata.normalize("NFKC", visible)[:_SEEN])
    assert stem
    return (GREEK.get(stem[1], stem[1]) + (stem[2] or "")).translate(_TWINS)


class Aliases:
    """The first thing of a name keeps it, and the next is shown as ``x_2``.

    A symbol whose name could be read as a formula is quoted. Matrices of one name stay so, as do
    unknown boxes: their types tell them apart, and where those agree they are the same.
    """

    def __init__(self) -> None:
        self._names: dict[Hashable, str] = {}
        self._symbol_looks, self._box_looks = set[str](), set[str]()
        self._values: dict[sympy.Basic, sympy.Basic] = {}
        self._has_boxes = False

    def reserve(self, constants: Iterable[str], kinds: Iterable[str]) -> None:
        """Keep the names of these constants from symbols, and those of these kinds from boxes."""
        self._symbol_looks.update(map(_look, constants))
        self._box_looks.update(map(_look, kinds))

    def is_free(self, name: str) -> bool:
        """Whether nothing so far looks like this name."""
        return _look(name) not in self._symbol_looks and _look(name) not in self._box_looks

    def add_symbols(self, symbols: Iterable[sympy.Basic]) -> None:
        """Name some symbols, which include those in the shapes of their matrices."""
        named = [x for x in symbols if isinstance(x, sympy.Symbol | sympy.MatrixSymbol)]
        named.sort(key=lambda x: (not x.is_Matrix, not x.is_integer, str(x), sympy.srepr(x)))
        for x in named:
            is_plain = re.fullmatch(r"\\?[^\W\d][\w'{}]*(\[\d+\])*", str(x))
            wanted = str(x) if is_plain else repr(str(x))
            name = self._claim(x.name if x.is_Matrix else x, wanted, self._symbol_looks)
            if name != str(x) and not x.is_Matrix:
                self._values[x] = sympy.Symbol(name, **x.assumptions0)
        for x in named:
            if x.is_Matrix and (name := self._names[x.name]) != x.name:
                self._values[x] = sympy.MatrixSymbol(name, *map(self.symbol, x.shape))

    def add_box(self, box: Macro) -> str:
        """Name a box that has a `name_of`, and return the name that it is shown by."""
        own = str(name_of(box))
        name = self._claim(self._identity(box), own, self._box_looks, self._symbol_looks)
        self._has_boxes |= name != own
        return name

    def _identity(self, box: Macro) -> Hashable:
        return box.definition if isinstance(box, Recursive) else (box.data[0], bool(box.variable))

    def _claim(self, thing: Hashable, name: str, *looks: set[str]) -> str:
        if thing not in self._names:
            options = chain([name], (f"{name[: _SEEN - 8]}_{i}" for i in count(2)))
            free = next(x for x in options if not any(_look(x) in each for each in looks))
            self._names[thing] = free
            looks[0].add(_look(free))
        return self._names[thing]

    def symbol(self, value: sympy.Basic) -> sympy.Basic:
        """A symbol or a size, as it is shown."""
        return value.xreplace(self._values)

    def condition(self, condition: Condition) -> Condition:
        """A side condition, as it is shown."""
        values = self._substitution(condition)
        return entailment.given(condition, values) if values else condition

    def diagram(self, diagram: Diagram) -> Diagram:
        """A diagram as it is shown, with its boxes in the same order."""
        diagram = with_boxes(diagram, self._box) if self._has_boxes else diagram
        values = self._substitution(diagram)
        return diagram.substitute_all(values) if values else diagram

    def _substitution(self, subject: Diagram | Condition) -> Substitution | None:
        """The aliases to substitute in a subject.

        Only its own matrices are included, since a matrix of one name may have several shapes.
        """
        own = symbols_of(subject) if self._values else set()
        values = {x: y for x, y in self._values.items() if x in own or not x.is_Matrix}
        return Substitution(values) if own and values else None

    def _box(self, box: Box) -> Diagram:
        if not isinstance(box, Macro):
            return box
        if isinstance(box, Recursive) and is_power(box):
            image = power(box.theory, with_boxes(box.definition.base, self._box), box.size)
            return image.dagger() if box.is_dagger else image
        data: object
        if name_of(box) is not None:
            data = self._names.get(self._identity(box), box.data[0]), *box.data[1:]
        else:
            data = self._within(box.data)
        if data is box.data:
            return box
        return box.family(data).dagger() if box.is_dagger else box.family(data)

    def _within(self, data: object) -> object:
        if isinstance(data, Diagram):
            return with_boxes(data, self._box)
        if type(data) is tuple or type(data) is list:
            parts = type(data)(map(self._within, data))
            return data if all(x is y for x, y in zip(parts, data, strict=True)) else parts
        return data
