"""DisCoPy's quantum gates, whose constructors, names and ``repr`` are unlike those of other boxes.

A *recipe* is the name of a gate's class, and then what its constructor needs beside the parameter.

>>> recipe(gates.Controlled(gates.Ry(0.25), distance=2))
('Controlled', ('Ry', 0), 2)
>>> build(("Ket", 1, 0), None) == gates.Ket(1, 0)
True
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import sympy
from discopy import monoidal
from discopy.quantum import gates
from discopy.quantum.circuit import qubit

from scalable_props.algebra.literals import Parameter
from scalable_props.algebra.ranges import is_surely
from scalable_props.syntax import base

Recipe = tuple[Any, ...]

_CONTROLLED = {"Rx": "CRx", "Rz": "CRz", "U1": "CU1"}
FIELDS: dict[str, Callable[[monoidal.Box], Sequence[object]]] = {
    **dict.fromkeys(("Rx", "Ry", "Rz", "U1"), lambda box: [box.z]),
    **dict.fromkeys(_CONTROLLED.values(), lambda box: [box.distance]),
    **dict.fromkeys(("Ket", "Bra"), lambda box: [int(bit) for bit in box.bitstring]),
    **dict.fromkeys(
        ("Sqrt", "MixedScalar", "Copy", "Match", "Discard", "MixedState"), lambda _: []
    ),
    "Controlled": lambda box: [recipe(box.controlled), box.distance],
    "Digits": lambda box: [box.dim, box.is_dagger, *map(int, box.digits)],
    "Encode": lambda box: [box.n_bits, box.constructive, box.reset_bits],
    "Measure": lambda box: [box.n_qubits, box.destructive, box.override_bits],
    "QuantumGate": lambda box: [box.name, len(box.dom), box.is_dagger, box.z],
    "Scalar": lambda box: [box.name, box.is_mixed],
}


def recipe(box: monoidal.Box) -> Recipe | None:
    """The recipe of one of DisCoPy's own gates, and ``None`` for any other box."""
    name = type(box).__name__
    if type(box).__module__ != gates.__name__ or name not in FIELDS:
        return None
    if name == "QuantumGate" and not (box.dom == box.cod == qubit ** len(box.dom)):
        return None
    match found := (name, *FIELDS[name](box)):
        case "Controlled", None, _:
            return None
        case "Controlled", (inner, 0), distance if inner in _CONTROLLED:
            return _CONTROLLED[inner], distance
    return found


def arguments_of(
    steps: Recipe, data: Parameter, legs: monoidal.Ty | None
) -> tuple[list[Parameter], dict[str, object]]:
    """What the constructor of a gate takes. A gate among them is still a recipe."""
    name, *fields = steps
    if name == "QuantumGate":
        label, width, is_dagger, z = fields
        return [label, qubit**width, qubit**width, data], {"is_dagger": is_dagger, "z": z}
    if name == "Digits":
        return fields[2:], {"dim": fields[0], "is_dagger": fields[1]}
    if name in ("Discard", "MixedState"):
        return [legs], {}
    if not issubclass(getattr(gates, name), gates.Parametrized):
        return fields, {}
    is_default = fields == ([1] if name in _CONTROLLED.values() else [0])
    return [data, *([] if is_default or fields == ["scalar", False] else fields)], {}


def build(steps: Recipe, data: Parameter, legs: monoidal.Ty | None = None) -> monoidal.Box:
    """The gate with this parameter. ``legs`` is the type that a discard or a mixed state has."""
    if steps[0] in _CONTROLLED.values() and steps[1] != 1:  # In its own class it has no array.
        steps = "Controlled", (steps[0][1:], 0), steps[1]
    arguments, keywords = arguments_of(steps, data, legs)
    if steps[0] == "Controlled":
        arguments[0] = build(arguments[0], data)
    return getattr(gates, steps[0])(*arguments, **keywords)


def with_data(box: monoidal.Box, data: Parameter) -> monoidal.Box:
    """The same box with another parameter, which a gate may keep in several places."""
    steps = recipe(box)
    return build(steps, data, box.dom @ box.cod) if steps else base.with_data(box, data)


def exact(box: monoidal.Box) -> monoidal.Box:
    """The inverse of `numeric` on fractions."""
    is_fraction = isinstance(box.data, Fraction) and recipe(box)
    return with_data(box, sympy.Rational(box.data)) if is_fraction else box


def specific(box: monoidal.Box) -> monoidal.Box:
    """A controlled rotation in its own class, though its dagger is a plain ``Controlled``."""
    steps = recipe(box)
    if steps and steps[0] != type(box).__name__:
        return getattr(gates, steps[0])(box.data, steps[1])
    return box


def numeric(box: monoidal.Box) -> monoidal.Box:
    """The box as DisCoPy can evaluate it: its gates fail on a number that is sympy's."""
    data = box.data
    is_gate = isinstance(box, gates.Parametrized) or recipe(box)
    if not (is_gate and isinstance(data, sympy.Expr) and data.is_number):
        return box
    if data.is_Rational:
        return with_data(box, data.p if data.q == 1 else Fraction(data.p, data.q))
    return with_data(box, float(data) if is_surely(data, "real") else complex(data))
