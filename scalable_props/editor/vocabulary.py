"""The names that typed text may use: the symbols at hand, and a fixed list of constructors."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

import sympy

from scalable_props.algebra.sizes import Size, as_size, symbols_of
from scalable_props.editor.arithmetic import MOST_PARTS
from scalable_props.editor.origins import home_names
from scalable_props.errors import BadInput, TooLarge
from scalable_props.proving.rule import Rule
from scalable_props.syntax import definitions
from scalable_props.syntax.boxes import Macro
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.registers import Ty
from scalable_props.syntax.theory import Theory

Constructor = Callable[..., object]

_CONSTANTS = {"pi": sympy.pi, "π": sympy.pi, "I": sympy.I}
_WIRES = "Id", "Divide", "Gather", "Swap", "Cup", "Cap"


def _sized(constructor: Constructor, *sizes: Size) -> object:
    return constructor(*map(as_size, sizes))


def _numeric(function: Constructor, *values: object) -> object:
    if not all(isinstance(x, int | float | sympy.Expr) for x in values):
        raise BadInput(f"{function.__name__} takes numbers and formulas.")
    return function(*values)


_FUNCTIONS: dict[str, Constructor] = {
    **{x.__name__: partial(_numeric, x) for x in (sympy.sqrt, sympy.exp, sympy.sin, sympy.cos)},
    **{x.__name__: partial(_numeric, x) for x in (sympy.Rational, sympy.DiagMatrix)},
    **{x.__name__: partial(_sized, x) for x in (sympy.Identity, sympy.ZeroMatrix, sympy.OneMatrix)},
}


def symbols_in(*subjects: object) -> set[sympy.Basic]:
    """Those of some diagrams, conditions and rules, with those in the shapes of their matrices."""
    parts = ((x.lhs, x.rhs, x.when) if isinstance(x, Rule) else x for x in subjects)
    found = symbols_of(*parts)
    return found | symbols_of(*(x.shape for x in found if x.is_Matrix))


def _named_box(box: Diagram) -> tuple[str, Diagram] | None:
    """An unknown box or function, whose parameter begins with its name."""
    if isinstance(box, Macro) and isinstance(box.data, tuple) and box.kind != definitions.RECURSIVE:
        if box.data and isinstance(name := box.data[0], str):
            return name, box.dagger() if box.is_dagger else box
    return None


class Vocabulary:
    """What may be typed about these diagrams and conditions of a PROP."""

    def __init__(self, theory: Theory, subjects: Iterable[object]) -> None:
        self._theory, self.prefix = theory, theory.name
        known = [x for x in subjects if not isinstance(x, Rule)]
        self._named = {(x.name, x) for x in symbols_in(*known)}
        boxes = (x.box for d in known if isinstance(d, Diagram) for x in d.net.nodes)
        self._named |= {named for box in boxes if (named := _named_box(box))}

    def value(self, name: str) -> object:
        """A symbol, an unknown box or function, a constant or a colour."""
        found = [value for key, value in self._named if key == name]
        if len(found) > 1:
            raise BadInput(f"Two different symbols are called {name}.")
        prop = self._theory.prop
        others = dict(zip(prop.colour_names, prop.colours, strict=True)) | _CONSTANTS
        if not found and name not in others:
            known = ", ".join(sorted(key for key, _ in self._named)) or "none"
            raise BadInput(f"There is no symbol {name[:40]}. The diagram has {known}.")
        return found[0] if found else others[name]

    def function(self, name: str) -> Constructor:
        """What makes a number, a matrix, a register or a box."""
        functions = _FUNCTIONS | self._constructors()
        if name not in functions:
            known = ", ".join(filter(str.isidentifier, functions))
            raise BadInput(f"There is no function {name[:40]}. There are {known}.")
        return functions[name]

    def _constructors(self) -> dict[str, Constructor]:
        """One for each kind of box: the instance's own if it has one, as ``repr`` shows it."""
        theory, prop = self._theory, self._theory.prop
        found: dict[str, Constructor] = {"wire": theory.wire}
        for name in "id", "divide", "gather", "swap":
            found[name] = found[name.title()] = partial(self._on_registers, getattr(theory, name))
        for each in prop.generators:
            if isinstance(each, type):
                found[each.__name__] = partial(self._member, each)
            else:
                found[prop.generator(each).kind] = partial(self._lifted, each)
        hidden = definitions.UNKNOWN, definitions.RECURSIVE
        found |= {name: family for name, family in theory.macros.items() if name not in hidden}
        exported = home_names(theory) if theory.notation else {}
        for name in (x for x in (*found, *_WIRES) if x[:1].isupper()):
            own = getattr(theory, name, exported.get(name))
            if callable(own) and not isinstance(own, type | Diagram):
                found[name] = own
        return found

    def _on_registers(self, constructor: Constructor, *parts: object) -> object:
        return constructor(*(x if isinstance(x, Ty) else self._theory.wire(x) for x in parts))

    def _lifted(self, box: object, size: Size = 1) -> Diagram:
        return self._theory.lift(box, size)

    def _member(self, family: type, *values: object, size: Size = 1) -> Diagram:
        if any(isinstance(x, int) and x > MOST_PARTS for x in values):  # It may count legs.
            raise TooLarge(f"It passes the limit of {MOST_PARTS:,} for an integer in a generator.")
        return self._theory.lift(family(*values), size)
