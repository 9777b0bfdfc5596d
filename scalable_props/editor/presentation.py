"""Python that defines a PROP again, for one that was made in a notebook."""

from __future__ import annotations

from collections.abc import Callable

from scalable_props.proving.prover import Prover
from scalable_props.proving.rule import Rule
from scalable_props.proving.schemas import LiftedEquation
from scalable_props.proving.structural import standard_rules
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
        return write(value)

    lines = [
        f"    {prop.name!r},",
        f"    {text(prop.colours)},",
        f"    {text(prop.generators)},",
        "    {",
    ]
    lines += [
        f"        {name!r}: ({text(a)}, {text(b)})," for name, (a, b) in prop.equations.items()
    ]
    lines.append("    },")
    if topology := prop.topology:
        parts = ", ".join(map(text, (topology.cups, topology.caps, topology.ordered)))
        lines.append(f"    topology=Topology({parts}),")
    for option in "scalar", "analytic", "characteristic", "dagger":
        if value := getattr(prop, option):
            lines.append(f"    {option}={text(value)},")
    lines = [f"{theory.name} = Scalable(Prop(", *lines, f"), name={theory.name!r})"]
    return lines + [f"{theory.name}.rules.add({state(rule)})" for rule in added]
