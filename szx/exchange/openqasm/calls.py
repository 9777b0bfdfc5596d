"""The calls and the definitions of gates in OpenQASM."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from scalable_props import BadInput
from scalable_props.limits import reserve_boxes
from szx.exchange.arithmetic import Postfix, Tokens, expression
from szx.exchange.recording.definitions import Call, Definition, composite, controlled, raised
from szx.exchange.recording.radians import (
    FUNCTIONS,
    PI,
    Radians,
    formula,
    numeral,
    operate,
    whole_number,
)
from szx.exchange.sources import brief

T = TypeVar("T")

SIGNS = r"-> | [=!<>]= | && | \|\| | \*\* | \$[0-9]+"
"""The tokens of OpenQASM that are neither words, numerals nor single signs."""

MODIFIERS = ("ctrl", "negctrl", "inv", "pow")

_FUNCTIONS = {2: FUNCTIONS - {"log"} | {"ln"}}
_FUNCTIONS[3] = _FUNCTIONS[2] | {"arcsin", "arccos", "arctan", "log"}
_TAU = operate("+", PI, PI)
_CONSTANTS: dict[int, dict[str, Radians]] = {2: {"pi": PI}}
_CONSTANTS[3] = {"pi": PI, "π": PI, "tau": _TAU, "τ": _TAU, "euler": math.e, "ℇ": math.e}

_UNREAD = {
    "a loop": "for while break continue",
    "a subroutine": "def return extern",
    "a classical variable": "const int uint float angle bool complex array",
    "an alias": "let",
    "timing": "duration stretch box",
    "a pulse": "cal defcal defcalgrammar",
    "a choice among cases": "switch",
    "an early end": "end",
    "a directive": "pragma #",
    "an annotation": "@",
}
_REFUSED = {word: kind for kind, words in _UNREAD.items() for word in words.split()}


class Written(NamedTuple, Generic[T]):
    """A call as it is written. The first ``n_controls`` arguments are drawn as controls."""

    name: str
    gate: Definition
    angles: tuple[Postfix, ...]
    texts: tuple[str, ...]
    arguments: list[T]
    n_controls: int


class Scope:
    """The gates and the named angles of a text, which may replace the gates of a library."""

    def __init__(
        self, text: str, version: int, library: Callable[[str], Definition | None]
    ) -> None:
        self.tokens, self.version, self.library = Tokens(text, SIGNS), version, library
        self.gates: dict[str, Definition] = {}
        self.angles = dict(_CONSTANTS[version])

    def word(self) -> str:
        """Take the word that starts a statement."""
        word = self.tokens.take()
        if self.version == 3 and word in _REFUSED and word not in self.gates:
            raise BadInput(f"Cannot import {word!r}: {_REFUSED[word]} is not read.")
        if not word.isidentifier():
            raise BadInput(f"Expected a statement, but found {brief(word or 'the end')}.")
        return word

    def items(self, item: Callable[[], T], until: str) -> list[T]:
        """Take a list with commas, which is empty if ``until`` is next."""
        items = [] if self.tokens.ahead == until else [item()]
        while self.tokens.accept(","):
            items.append(item())
        return items

    def _bracketed(self, item: Callable[[], T]) -> tuple[T, ...]:
        if not self.tokens.accept("("):
            return ()
        items = self.items(item, until=")")
        self.tokens.expect(")")
        return tuple(items)

    def angle(self, tokens: Tokens) -> Postfix:
        """Take an expression."""
        if self.version == 2:
            return expression(tokens, _FUNCTIONS[2])
        postfix = expression(tokens, _FUNCTIONS[3], power_sign="**")
        if tokens.ahead == "^":
            raise BadInput("Cannot import '^' in an angle: a power is written '**' in OpenQASM 3.")
        if tokens.ahead == "(":
            raise BadInput(f"Unknown function {brief(tokens.last)} in an angle.")
        _check_quotients(postfix)
        return postfix

    def value(self, postfix: Postfix) -> Radians:
        """The value of an expression outside any gate."""
        return formula(postfix, {}, self.angles)(())

    def _angle_and_text(self) -> tuple[Postfix, str]:
        start = self.tokens.end
        return self.angle(self.tokens), self.tokens.text[start : self.tokens.end].strip()

    def _count(self, modifier: str, names: Mapping[str, int]) -> int:
        self.tokens.expect("(")
        postfix, text = self._angle_and_text()
        self.tokens.expect(")")
        is_constant = not any(token in names for token, _ in postfix)
        count = whole_number(self.value(postfix)) if is_constant else None
        if count is None or count < 1 and modifier != "pow":
            kind = "an integer" if modifier == "pow" else "a positive integer"
            raise BadInput(f"Cannot import {modifier!r} of {brief(text)}: it must be {kind}.")
        return count

    def call(self, name: str, argument: Callable[[], T], names: Mapping[str, int]) -> Written[T]:
        """Take a call, from its first word to its semicolon. ``names`` are angles with no value."""
        tokens, values, power, words = self.tokens, list[int](), 1, list[str]()
        while self.version == 3 and name in MODIFIERS:
            has_count = name == "pow" or name != "inv" and tokens.ahead == "("
            count = self._count(name, names) if has_count else 1
            words.append(f"{name}({count})" if has_count else name)
            if name.endswith("ctrl"):
                reserve_boxes(len(values) + count, "A gate with so many controls")
                values += [int(name == "ctrl")] * count
            else:
                power = max(-(2**100), min(power * (-1 if name == "inv" else count), 2**100))
            tokens.expect("@")
            name = tokens.name()
        if (gate := self.gates.get(name) or self.library(name)) is None:
            raise BadInput(f"Unknown gate {brief(name)}.")
        angles = self._bracketed(self._angle_and_text)
        arguments = self.items(argument, until=";")
        if tokens.ahead != ";":
            raise tokens.unexpected("';'")
        if name == "mcx" and name not in self.gates and len(arguments) > len(values) + 1:
            gate = controlled(gate, [1] * (len(arguments) - len(values) - 1))
        n_controls = len(values) + gate.n_controls if all(values) else 0
        gate = raised(gate, power)
        gate = controlled(gate, values) if values else gate
        if (len(angles), len(arguments)) != (gate.n_angles, gate.n_qubits):
            raise BadInput(
                f"The gate {name} takes {gate.n_angles} angles and {gate.n_qubits} "
                f"qubits, not {len(angles)} and {len(arguments)}."
            )
        shown = " @ ".join([*(x for x in words if not (n_controls and "ctrl" in x)), name])
        postfixes, texts = tuple(x for x, _ in angles), tuple(x for _, x in angles)
        return Written(shown, gate, postfixes, texts, arguments, n_controls)

    def define(self, is_opaque: bool = False) -> Definition:
        """Take a definition, after its first word."""
        name = self.tokens.name()
        if name in self.gates:
            raise BadInput(f"The gate {brief(name)} is defined twice.")
        parameters = self._bracketed(self.tokens.name)
        qubits = self.items(self.tokens.name, until="{" if self.version == 3 else "")
        distinct(["pi", *parameters, *qubits], name)
        if is_opaque:
            gate = Definition(len(parameters), len(qubits), opaque=name)
        else:
            self.tokens.expect("{")
            names, places = ({x: i for i, x in enumerate(row)} for row in (parameters, qubits))
            calls = list(self._body(names, places))
            gate = composite(len(parameters), len(qubits), [call for call, _ in calls])
            gate = replace(gate, cost=min(1 + sum(cost for _, cost in calls), 2**100))
        self.gates[name] = gate
        return gate

    def _place(self, places: Mapping[str, int]) -> int:
        if (qubit := self.tokens.name()) not in places:
            raise BadInput(f"The gate has no qubit named {brief(qubit)}.")
        return places[qubit]

    def _body(
        self, names: Mapping[str, int], places: Mapping[str, int]
    ) -> Iterator[tuple[Call, int]]:
        place = partial(self._place, places)
        while not self.tokens.accept("}"):
            if (word := self.word()) == "barrier":
                self.items(place, until=";")
            elif word in ("measure", "reset", "if", "opaque"):
                raise BadInput(f"Cannot import {word!r} in the body of a gate, which is unitary.")
            else:
                _, gate, angles, _, qubits, _ = self.call(word, place, names)
                formulas = tuple(formula(x, names, self.angles) for x in angles)
                # Long formulas and lists of qubits count too, since each call works through them.
                cost = gate.cost + (sum(map(len, angles)) + len(qubits)) // 16
                yield Call(gate, formulas, distinct(qubits, word)), cost
            self.tokens.expect(";")


def distinct(items: list[T], gate: str) -> tuple[T, ...]:
    """The arguments of a gate, unless one is repeated."""
    if len(set(items)) < len(items):
        raise BadInput(f"The gate {gate} is given the same qubit or name twice.")
    return tuple(items)


def _check_quotients(postfix: Postfix) -> None:
    """Refuse an angle such as ``1/2`` in version 3: it is 0 to some programs, a half to others."""
    stack: list[Radians | None] = []
    for token, arity in postfix:
        operands = [stack.pop() for _ in range(arity)][::-1]
        if not arity:
            stack.append(numeral(token) if re.fullmatch("[0-9]+", token) else None)
        elif None in operands or token.isalpha():
            stack.append(None)
        else:
            stack.append(value := operate(token, *[numeral("0"), *operands][-2:]))
            if token == "/" and whole_number(value) is None:
                raise BadInput(
                    "Cannot import a division of integers that leaves a remainder: programs "
                    "disagree on its value in OpenQASM 3. Write 1.0/2 or pi/2, not 1/2 or 1/2*pi."
                )
