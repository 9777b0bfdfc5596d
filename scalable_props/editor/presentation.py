"""Python that defines a PROP again, for one that was made in a notebook."""

from __future__ import annotations

from collections.abc import Callable

from discopy import monoidal

from scalable_props.proving.lemmas.schemas import LiftedEquation
from scalable_props.proving.lemmas.structural import standard_rules
from scalable_props.proving.prover import Prover
from scalable_props.proving.rule import Rule
from scalable_props.syntax import definitions
from scalable_props.syntax.theory import Theory

_USUAL_MACROS = {definitions.UNKNOWN, definitions.RECURSIVE, "Unzip"}


def presentation(
    theory: Theory, write: Callable[[object], str], state: Callable[[Rule], str]
) -> list[str]:
    """The statements, or none if the PROP holds functions, which cannot be written down."""
    assert isinstance(theory, Prover)
    prop = theory.prop
    usual = {rule.name for rule in standard_rules(theory)}
    added = [x for x in theory.rules.values() if x.name not in usual]
    classes = [x if isinstance(x, type) else type(x) for x in prop.generators]
    has_code = (
        any(x.__module__ == "__main__" or "<locals>" in x.__qualname__ for x in classes)
        or any(type(rule) is not Rule for rule in added)
        or not all(isinstance(theory.rules[name], LiftedEquation) for name in prop.equations)
        or theory.macros.keys() - _USUAL_MACROS
        or theory.strategy
        or theory.notation
        or prop.canonical
    )
    if has_code:
        return []

    def text(value: object) -> str:
        if isinstance(value, type):
            return value.__name__
        if isinstance(value, list | tuple):
            return f"[{', '.join(map(text, value))}]"
        if isinstance(value, monoidal.Diagram) and value.inside:
            return " >> ".join(_layer(x, write) for x in value.inside)
        return write(value)

    parts = [repr(prop.name), text(prop.colours), text(prop.generators), "equations"]
    if topology := prop.topology:
        ends = topology.cups, topology.caps, topology.ordered
        parts.append(f"topology=Topology({', '.join(map(text, ends))})")
    options = "scalar", "analytic", "characteristic", "dagger"
    parts += [f"{x}={text(getattr(prop, x))}" for x in options if getattr(prop, x)]
    return [
        "equations = {}",
        *(f"equations[{name!r}] = {text(a)}, {text(b)}" for name, (a, b) in prop.equations.items()),
        f"{theory.name} = Scalable(Prop({', '.join(parts)}), name={theory.name!r})",
        *(f"{theory.name}.rules.add({state(rule)})" for rule in added),
    ]


def _layer(layer: monoidal.Layer, write: Callable[[object], str]) -> str:
    return " @ ".join(write(x) for x in layer if not isinstance(x, monoidal.Ty) or len(x))
