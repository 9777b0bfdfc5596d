"""The qubits and bits of an OpenQASM program, and the conditions on its bits."""

from __future__ import annotations

import re

from scalable_props import BadInput
from szx.exchange.arithmetic import MAX_DEPTH, Tokens
from szx.exchange.recording.operations import Condition, equals, joined
from szx.exchange.sources import brief

_INTEGER = re.compile(r"[0-9]{1,4000}")


class Registers:
    """The named qubits, or the named bits, numbered in the order of their declaration."""

    def __init__(self, kind: str) -> None:
        self.kind, self.count, self.is_physical = kind, 0, False
        self.names: dict[str, range | int] = {}

    def declare(self, name: str, size: int | None) -> range | int:
        """Add a register, or with no size a single one."""
        if self.is_physical:
            raise _mixed_up()
        start, self.count = self.count, self.count + (1 if size is None else size)
        self.names[name] = start if size is None else range(start, self.count)
        return self.names[name]

    def take(self, tokens: Tokens) -> range | int:
        """Take a whole register, or one of its members."""
        if self.kind == "qreg" and tokens.ahead[:1] == "$" and 1 < len(tokens.ahead) < 20:
            if self.names:
                raise _mixed_up()
            qubit, self.is_physical = int(tokens.take()[1:]), True
            self.count = max(self.count, qubit + 1)
            return qubit
        return self.rest(tokens.name(), tokens)

    def rest(self, name: str, tokens: Tokens) -> range | int:
        """Like `take`, when the name is taken already."""
        if (register := self.names.get(name)) is None:
            raise BadInput(f"No {self.kind} is named {brief(name)}.")
        if not tokens.accept("["):
            return register
        if isinstance(register, int):
            raise BadInput(f"{brief(name)} takes no index: it is not a register.")
        if tokens.ahead in ("{", ":") or tokens.follows(":"):
            raise BadInput(f"Cannot import a slice of {brief(name)}: give one index.")
        if (index := tokens.index()) >= len(register):
            raise BadInput(f"{name}[{index}] is out of range: the size is {len(register)}.")
        return register[index]


def _mixed_up() -> BadInput:
    return BadInput("Cannot import physical qubits, such as $0, together with declared ones.")


def members(operand: range | int) -> range:
    """A register, or a single qubit or bit as a register."""
    return operand if isinstance(operand, range) else range(operand, operand + 1)


def condition(tokens: Tokens, bits: Registers, depth: int = 0) -> Condition:
    """Take a condition in its brackets."""
    if depth > MAX_DEPTH:
        raise BadInput(f"A condition nests deeper than the limit of {MAX_DEPTH}.")
    tokens.expect("(")
    tests, signs = [_test(tokens, bits, depth)], set[str]()
    while tokens.ahead in ("&&", "||"):
        signs.add(tokens.take())
        tests.append(_test(tokens, bits, depth))
    if tokens.ahead in ("<", ">", "<=", ">=", "^", "&", "|", "+", "-", "*", "%", "==", "!="):
        raise BadInput(f"Cannot import {tokens.ahead!r} at this place in a condition.")
    tokens.expect(")")
    if len(signs) > 1:
        raise BadInput("Cannot import a condition with both '&&' and '||'.")
    return joined(tests, "||" in signs) if signs else tests[0]


def _test(tokens: Tokens, bits: Registers, depth: int) -> Condition:
    n_negations = 0
    while tokens.accept("!"):
        n_negations += 1
    if tokens.ahead == "(":
        test = condition(tokens, bits, depth + 1)
    elif tokens.ahead in ("true", "false"):
        test = Condition((), tokens.take() == "true")
    else:
        is_cast = tokens.ahead in ("int", "uint") and tokens.ahead not in bits.names
        if is_cast:
            raise BadInput(f"Cannot import the cast {tokens.ahead!r} in a condition.")
        register = members(bits.take(tokens))
        if tokens.ahead in ("==", "!=") and not n_negations:
            is_equal, test = tokens.take() == "==", equals(register, _integer(tokens))
            return test if is_equal else ~test
        test = ~equals(register, 0)
    return ~test if n_negations % 2 else test


def _integer(tokens: Tokens) -> int:
    if tokens.ahead in ("true", "false"):
        return int(tokens.take() == "true")
    if re.fullmatch('"[01]+"', tokens.ahead):
        return int(tokens.take()[1:-1], 2)
    if not _INTEGER.fullmatch(tokens.ahead):
        raise tokens.unexpected("a whole number")
    return int(tokens.take())
