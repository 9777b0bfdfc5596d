"""tsim's dialect of Stim, in which a tag can turn a Clifford gate into another gate."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations

import sympy

from scalable_props import BadInput
from szx.circuits.diagrams import Note
from szx.exchange.recording.circuits import Circuit
from szx.exchange.sources import brief
from szx.exchange.stim.gates import Step, noted, pauli_phase, spelt

_EIGHTH = sympy.Rational(1, 8)
_ANGLES: dict[str, tuple[str, ...]] = dict.fromkeys(["R_X", "R_Y", "R_Z", "R_PAULI"], ("theta",))
_ANGLES["U3"] = ("theta", "phi", "lambda")
_NUMERAL = r"[-+]?(?:[0-9]{1,99}(?:\.[0-9]{0,99})?|\.[0-9]{1,99})(?:[eE][-+]?[0-9]{1,3})?"
_T_GATES = {"T": "S", "T_DAG": "S_DAG", "TPP": "SPP", "TPP_DAG": "SPP_DAG"}
_SHORTHAND = re.compile(
    r"""(?mx) ^ [ \t]* (T|T_DAG|TPP|TPP_DAG|CC[XZ]|U3|R_(?:[XYZ]|XX|YY|ZZ|PAULI)) \b
    (?: \[ ([^\]\n]*) \] )?  (?: \( ([^)\n]*) \) )?  ([^#\n]*)"""
)


def changes(name: str, tag: str) -> bool:
    """Whether tsim takes the instruction with this tag for another gate than Stim does.

    >>> changes("S", "T"), changes("H", "T"), changes("I", "R_Z(theta=0.3*pi)")
    (True, False, True)
    """
    if name in _T_GATES.values() and tag.partition(":")[0] == "T":
        return True
    if name == "I":
        return tag.startswith(("R_X(", "R_Y(", "R_Z(", "U3("))
    return name in ("SPP", "SPP_DAG") and tag.startswith("R_PAULI(")


def steps(name: str, tag: str, targets: list[str]) -> Iterator[Step]:
    """The gates of an instruction that its tag `changes`."""
    sign = -1 if name.endswith("_DAG") else 1
    if tag.startswith("T"):
        for target in targets:
            product = target if name.startswith("SPP") else f"Z{target}"
            yield pauli_phase(product, sign * _EIGHTH), ()
            yield _noted("T" + name[1:], target)
        return
    gate, turns = _parameters(tag)
    for target in targets:
        yield _noted(gate, target, tuple(str(2 * sympy.pi * sign * x) for x in turns))
        if gate == "U3":
            theta, phi, lam = turns
            yield pauli_phase(f"Z{target}", lam), ()
            yield from _rotation(f"Y{target}", theta)
            yield pauli_phase(f"Z{target}", phi), ()
        else:
            yield from _rotation(target if name != "I" else gate[-1] + target, sign * turns[0])


def _noted(name: str, target: str, angles: tuple[str, ...] = ()) -> Step:
    name, qubits = (name, (int(target),)) if target.isdigit() else spelt(name, target)
    return noted(Note(name, qubits, angles))


def _rotation(product: str, turns: sympy.Rational) -> Iterator[Step]:
    yield pauli_phase(product, turns), ()
    yield partial(Circuit.phase, turns=-turns / 2), ()


def _parameters(tag: str) -> tuple[str, list[sympy.Rational]]:
    """The gate that a tag names, and its angles in full turns."""
    gate, _, rest = tag.partition("(")
    items = filter(None, map(str.strip, rest.removesuffix(")").split(",")))
    matches = [re.fullmatch(rf"(\w+)=({_NUMERAL})\*pi", item) for item in items]
    given = {match[1]: Fraction(match[2]) for match in matches if match}
    if not tag.endswith(")") or len(given) < len(matches) or set(given) != set(_ANGLES[gate]):
        form = ", ".join(f"{key}=0.25*pi" for key in _ANGLES[gate])
        raise BadInput(f"Cannot read the tag {brief(tag)}: tsim writes {gate}({form}).")
    return gate, [sympy.Rational(given[key]) / 2 for key in _ANGLES[gate]]


def with_tags(text: str) -> str:
    """The text with tsim's own names of gates spelt as Stim's gates with tags.

    >>> with_tags("R_X(0.5) 3")
    'I[R_X(theta=0.5*pi)] 3'
    """
    return _SHORTHAND.sub(lambda match: _tagged(match[1], match[3], match[4].split()), text)


def _tagged(name: str, arguments: str | None, targets: list[str]) -> str:
    keys = _ANGLES.get(name, ("theta",) if name.startswith("R_") else ())
    values = [] if arguments is None else [x.strip() for x in arguments.split(",")]
    if len(values) != len(keys) or not all(re.fullmatch(_NUMERAL, x) for x in values):
        raise BadInput(f"{name} takes {len(keys)} angles as numbers, not {brief(arguments or '')}.")
    angles = ", ".join(f"{key}={value}*pi" for key, value in zip(keys, values, strict=True))
    if name in _T_GATES:
        return f"{_T_GATES[name]}[T] {' '.join(targets)}"
    if name in _ANGLES:
        return f"{'SPP' if name == 'R_PAULI' else 'I'}[{name}({angles})] {' '.join(targets)}"
    if name.startswith("R_"):
        products = (f"{name[-1]}{a}*{name[-1]}{b}" for a, b in _groups(name, targets, 2))
        return f"SPP[R_PAULI({angles})] {' '.join(products)}"
    # A sign where three Paulis are all -1 is an eighth of a turn on each of their seven products.
    return "\n".join(
        f"{'SPP_DAG' if count == 2 else 'SPP'}[T] {'*'.join(chosen)}"
        for a, b, c in _groups(name, targets, 3)
        for count in (1, 2, 3)
        for chosen in combinations([f"Z{a}", f"Z{b}", f"{name[-1]}{c}"], count)
    )


def _groups(name: str, targets: list[str], size: int) -> Iterator[list[int]]:
    for start in range(0, len(targets), size):
        words = targets[start : start + size]
        group = [int(x) for x in words if re.fullmatch("[0-9]{1,9}", x)]
        if len(set(group)) < size:
            raise BadInput(f"{name} takes {size} different qubits at a time, not {brief(words)}.")
        yield group
