"""IH on thin wires, in plain DisCoPy: generators and equations."""

from __future__ import annotations

from dataclasses import dataclass

import sympy
from discopy import symmetric
from discopy.symmetric import Box, Id, Swap, Ty

from scalable_props import (
    BadInput,
    NumberLike,
    Prop,
    as_number,
    fields,  # fields.RATIONALS, fields.Extension, fields.Field
    nodes,
)

value = Ty("value")


class Black(nodes.Node):
    """All its legs carry one value: copy, discard, and their mirror images."""

    colour = value


class White(nodes.Node):
    """Its inputs and its outputs have one sum: add, zero, and their mirror images."""

    colour = value


class Scalar(Box):
    """Multiplication by ``data``, or with ``is_dagger`` its converse. `scalar` makes one."""

    def __init__(
        self, name: str, dom: Ty, cod: Ty, data: NumberLike, is_dagger: bool = False
    ) -> None:
        if (name, dom, cod) != ("Scalar", value, value) or data is None:
            raise BadInput("A scalar of IH has a factor, one input and one output.")
        super().__init__(name, dom, cod, data=data, is_dagger=is_dagger)

    def subs(self, *args: object) -> Scalar:
        return scalar(as_number(self.data).subs(*args), self.is_dagger)

    def __repr__(self) -> str:
        return f"scalar({nodes.literal(self.data)})" + ".dagger()" * self.is_dagger

    __str__ = __repr__


def scalar(factor: NumberLike, is_dagger: bool = False) -> Scalar:
    """The box that multiplies by ``factor``."""
    return Scalar("Scalar", value, value, data=factor, is_dagger=is_dagger)


@dataclass(frozen=True)
class Canonical:
    """Puts the factor of a scalar box in the form that its field prefers."""

    field: fields.Field

    def __call__(self, box: Box) -> Box:
        if not isinstance(box, Scalar):
            return box
        factor = self.factor(box.data)
        is_same = type(factor) is type(box.data) and factor == box.data
        return box if is_same else scalar(factor, box.is_dagger)

    def factor(self, given: sympy.Expr) -> sympy.Expr:
        """An element, or an expression whose value will be one."""
        if not (isinstance(given, sympy.Expr) and given.free_symbols) or given.is_Matrix:
            return self.field.element(given)
        if isinstance(self.field, fields.Extension) and not given.is_Symbol:
            raise BadInput(
                f"Sympy would work {given} out in the integers, and not in {self.field.name}. "
                "Use one symbol for each scalar."
            )
        return given


def presentation(field: fields.Field) -> Prop:
    """The PROP of interacting Hopf algebras over a field."""
    return Prop(
        f"IH over {field.name}",
        colours=[value],
        generators=[Black, White, Scalar],
        equations=_equations(field),
        canonical=Canonical(field),
        characteristic=int(getattr(field, "p", 0)),
        dagger=True,
    )


def _equations(field: fields.Field) -> dict[str, tuple[symmetric.Diagram, symmetric.Diagram]]:
    x, swap = value, Swap(value, value)
    copy, discard, add, zero = Black(1, 2), Black(1, 0), White(2, 1), White(0, 1)
    cocopy, codiscard, coadd, cozero = (box.dagger() for box in (copy, discard, add, zero))
    k, a, b = sympy.symbols("k a b")
    product, total = a * b, a + b
    # A symbol cannot say "not zero" in a finite field, nor add and multiply in an extension.
    # There these equations hold one instance, and the schemas in `rules` hold them all.
    unit = sympy.Symbol("l", nonzero=True) if field is fields.RATIONALS else field.element(-1)
    if isinstance(field, fields.Extension):
        unit, a, b = field.p, field.p, field.p + 1
        product, total = field.multiply(a, b), field.add(a, b)
    hopf = {
        "A1": (zero @ x >> add, Id(x)),
        "A2": (swap >> add, add),
        "A3": (add @ x >> add, x @ add >> add),
        "A4": (copy >> discard @ x, Id(x)),
        "A5": (copy >> swap, copy),
        "A6": (copy >> copy @ x, copy >> x @ copy),
        "A7": (add >> discard, discard @ discard),
        "A8": (add >> copy, copy @ copy >> x @ swap @ x >> add @ add),
        "A9": (zero >> copy, zero @ zero),
        "A10": (zero >> discard, Id(Ty())),
        "A11": (scalar(1), Id(x)),
        "A12": (scalar(a) >> scalar(b), scalar(product)),
        "A13": (add >> scalar(k), scalar(k) @ scalar(k) >> add),
        "A14": (zero >> scalar(k), zero),
        "A15": (scalar(k) >> copy, copy >> scalar(k) @ scalar(k)),
        "A16": (scalar(k) >> discard, discard),
        "A17": (scalar(0), discard >> zero),
        "A18": (copy >> scalar(a) @ scalar(b) >> add, scalar(total)),
    }
    mirrored = {f"{name}op": (lhs.dagger(), rhs.dagger()) for name, (lhs, rhs) in hopf.items()}
    interaction = {
        "I1": (scalar(unit) >> scalar(unit).dagger(), Id(x)),
        "I2": (scalar(unit).dagger() >> scalar(unit), Id(x)),
        "I3": (coadd @ x >> x @ add, add >> coadd),
        "I3op": (x @ coadd >> add @ x, add >> coadd),
        "I4": (copy @ x >> x @ cocopy, cocopy >> copy),
        "I4op": (x @ copy >> cocopy @ x, cocopy >> copy),
        "I5": (zero >> coadd, codiscard >> copy >> x @ scalar(-1)),
        "I6": (add >> cozero, scalar(-1).dagger() @ x >> cocopy >> discard),
        "I7": (coadd >> add, Id(x)),
        "I8": (copy >> cocopy, Id(x)),
    }
    # Nodes with other numbers of legs are short for trees of the generators.
    notation = {}
    for name, node in ("black", Black), ("white", White):
        notation[f"{name} id"] = node(1, 1), Id(x)
        notation[f"{name} empty"] = node(0, 0), Id(Ty())
        notation[f"{name} fusion"] = node(2, 1) >> node(1, 2), node(2, 2)
    return hopf | mirrored | interaction | notation
