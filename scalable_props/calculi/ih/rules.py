"""The axioms of IH that one equation cannot state: any legs, field arithmetic, and division."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import sympy

from scalable_props import (
    BadInput,
    Big,
    Diagram,
    Graph,
    Invertible,
    Place,
    Rule,
    Scalable,
    Schema,
    Spot,
    chains,
    expressions,
    fields,
    nodes,
    size_symbols,
)
from scalable_props.calculi.ih import thin


def schemas(ih: Scalable, field: fields.Field) -> Iterator[Rule]:
    """The rules that take the place of the equations of their names."""
    yield _fusion(ih, thin.Black)
    yield _fusion(ih, thin.White)
    for mirrored in False, True:
        yield _arithmetic(ih, field, "A12", mirrored)
        yield _arithmetic(ih, field, "A18", mirrored)
        yield _division(ih, field, mirrored)


def _checked(ih: Scalable, box: object, kind: str, is_dagger: bool = False) -> Big:
    if not (isinstance(box, Big) and box.theory == ih and box.kind == kind):
        raise BadInput(f"The rule takes a {kind} of {ih.prop.name}, not {box}.")
    if box.generator.box.is_dagger != is_dagger:
        raise BadInput(f"The rule takes the mirror image of {box}.")
    return box


def _fusion(ih: Scalable, node: type[nodes.Node]) -> Rule:
    """Output ``source`` of the node ``first`` is input ``target`` of ``second``."""
    kind = node.__name__

    def build(first: Big, second: Big, source: int, target: int) -> chains.Sides:
        outs, ins = _checked(ih, first, kind).n_out, _checked(ih, second, kind).n_in
        if not (type(source) is type(target) is int and 0 <= source < outs and 0 <= target < ins):
            raise BadInput(f"The nodes have no output {source!r} and input {target!r} to join.")
        fused = chains.reshaped(first, first.n_in + ins - 1, outs + second.n_out - 1)
        wires = ih.builder(fused.dom)
        given = list(wires.inputs)
        made = list(wires.add(first, *given[target : target + first.n_in]))
        given[target : target + first.n_in] = [made[source]]
        made[source : source + 1] = wires.add(second, *given)
        return wires.finish(*made), fused

    def example() -> dict[str, object]:
        first, second = (ih.lift(box, size_symbols("n")) for box in (node(2, 1), node(1, 2)))
        return {"first": first, "second": second, "source": 0, "target": 0}

    def find(graph: Graph, backward: bool, given: Mapping[str, object]) -> chains.Found:
        if backward:
            raise BadInput("To unfuse a node, give first, second, source and target as keywords.")
        for (x, i), (y, j) in graph.links.items():
            first, second = pair = graph.boxes.get(x), graph.boxes.get(y)
            if first and second and first.kind == second.kind == kind and i >= first.n_in:
                spots = (Spot(z, tuple(port for _, port in graph.ports(z))) for z in (x, y))
                found = dict(zip(("first", "second"), pair, strict=True))
                yield found | {"source": i - first.n_in, "target": j}, Place(tuple(spots))

    return Schema(ih, f"{kind.lower()} fusion", build, example, "axiom", find)


def _arithmetic(ih: Scalable, field: fields.Field, name: str, mirrored: bool) -> Rule:
    """The product of the scalars ``first`` and ``second`` for A12, and their sum for A18."""
    is_product = name == "A12"

    def result(a: sympy.Expr, b: sympy.Expr) -> thin.Scalar:
        if sympy.Tuple(a, b).free_symbols:  # An extension field refuses what this makes.
            total = expressions.applied(sympy.Mul if is_product else sympy.Add, *sympy.S((a, b)))
            return thin.scalar(expressions.expanded(total))
        return thin.scalar(field.multiply(a, b) if is_product else field.add(a, b))

    def build(first: Big, second: Big) -> chains.Sides:
        a, b = (_checked(ih, box, "Scalar", mirrored) for box in (first, second))
        a, b = (a.dagger(), b.dagger()) if mirrored else (a, b)
        copy, add = (ih.lift(box, a.size) for box in (thin.Black(1, 2), thin.White(2, 1)))
        lhs, rhs = a >> b if is_product else copy >> a @ b >> add, nodes.combined(a, b, result)
        return (lhs.dagger(), rhs.dagger()) if mirrored else (lhs, rhs)

    def example() -> dict[str, object]:
        thin_side = ih.prop.equations[name][0]
        boxes = [box for box in thin_side.boxes if isinstance(box, thin.Scalar)]
        first, second = (ih.lift(x.dagger() if mirrored else x, size_symbols("n")) for x in boxes)
        return {"first": first, "second": second}

    return Schema(ih, name + "op" * mirrored, build, example, "axiom")


def _division(ih: Scalable, field: fields.Field, mirrored: bool) -> Rule:
    """The scalar ``box`` and its mirror image cancel, in one order for I1 and the other for I2."""
    name = "I2" if mirrored else "I1"

    def build(box: Big) -> tuple[Diagram | Invertible, ...]:
        factors = [factor for factor, _ in _checked(ih, box, "Scalar").data]
        if 0 in factors:
            raise BadInput(f"The rule {name} needs a number other than zero, not 0.")
        # Sympy's "not zero" is in the rationals, where 3 is not zero as it is in GF(3).
        symbolic = (factor for factor in factors if getattr(factor, "free_symbols", None))
        when = (Invertible([[factor]], over=field.semiring()) for factor in symbolic)
        return box.dagger() >> box if mirrored else box >> box.dagger(), ih.id(box.dom), *when

    def example() -> dict[str, object]:
        return {"box": ih.lift(thin.scalar(-1), size_symbols("n"))}

    return Schema(ih, name, build, example, "axiom")
