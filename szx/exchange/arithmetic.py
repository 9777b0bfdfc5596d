"""The arithmetic in files, parsed here so that their text never reaches ``eval``."""

from __future__ import annotations

import re
from collections.abc import Callable, Container
from functools import cache
from typing import Any

from scalable_props.errors import BadInput
from szx.exchange.sources import brief

Postfix = tuple[tuple[str, int], ...]
"""An expression as tokens, operands first, each with the number of operands that it takes."""

MAX_DEPTH = 100
"""How deep brackets may nest."""

NAME = r"\\?[^\W\dπ][^\Wπ]*"
NUMERAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
STRING = r'"[^"\n]*"' + r"|'[^'\n]*'"


@cache
def _token(signs: str) -> re.Pattern[str]:
    return re.compile(rf"\s+ | //.* | ({NUMERAL} | {NAME} | {STRING} | {signs} | .)", re.VERBOSE)


def is_number(token: str) -> bool:
    """Whether a token is a numeral."""
    return "0" <= token.removeprefix(".")[:1] <= "9"


class Tokens:
    """The words, numerals and signs of a text.

    ``ahead`` is the next one, or "" at the end, and ``last`` is the one before it. A word may be
    in any alphabet, but π always stands alone. ``signs`` is a pattern for further tokens.
    ``end`` is the place in the text after the last token taken.
    """

    def __init__(self, text: str, signs: str = ".") -> None:
        self.text, self._pattern = text, _token(signs)
        self.seek(0)

    def seek(self, place: int) -> None:
        """Go on from this place in the text."""
        self._matches = (match for match in self._pattern.finditer(self.text, place) if match[1])
        self.ahead, self._stop = "", place
        self.take()

    @property
    def line(self) -> int:
        """The line of the last token taken."""
        return self.text.count("\n", 0, self.end) + 1

    def take(self) -> str:
        """Move on by one token, and return it."""
        self.last, self.end = self.ahead, self._stop
        match = next(self._matches, None)
        self.ahead, self._stop = (match[1], match.end()) if match else ("", self._stop)
        return self.last

    def follows(self, sign: str) -> bool:
        """Whether this sign comes straight after the next token."""
        return self.text.startswith(sign, self._stop)

    def accept(self, token: str) -> bool:
        """Move on if this token is next."""
        return self.ahead == token and bool(self.take())

    def expect(self, token: str) -> None:
        """Move past this token, which must be next."""
        if not self.accept(token):
            raise self.unexpected(repr(token))

    def name(self) -> str:
        """Take an identifier."""
        if not self.ahead.isidentifier():
            raise self.unexpected("a name")
        return self.take()

    def index(self) -> int:
        """Take a whole number and the bracket that closes it."""
        if not re.fullmatch("[0-9]{1,18}", self.ahead):
            raise self.unexpected("a whole number of at most 18 digits")
        number = int(self.take())
        self.expect("]")
        return number

    def unexpected(self, wanted: str) -> BadInput:
        """The error for finding something else ahead."""
        found = brief(self.ahead) if self.ahead else "the end of the text"
        return BadInput(f"Expected {wanted}, but found {found}.")


def expression(
    tokens: Tokens,
    functions: Container[str] = (),
    juxtaposition: bool = False,
    power_sign: str = "^",
) -> Postfix:
    """Take one expression. With ``juxtaposition``, ``3a`` is a product.

    >>> [token for token, _ in expression(Tokens("1 - 2 * x"))]
    ['1', '2', 'x', '*', '-']
    """
    found: list[tuple[str, int]] = []

    def starts_operand() -> bool:
        ahead = tokens.ahead
        return ahead == "(" or ahead.removeprefix("\\").isidentifier() or is_number(ahead)

    def total(depth: int) -> None:
        product(depth)
        while tokens.ahead in ("+", "-"):
            sign = tokens.take()
            product(depth)
            found.append((sign, 2))

    def product(depth: int) -> None:
        power(depth)
        while (written := tokens.ahead in ("*", "⋅", "/")) or juxtaposition and starts_operand():
            if not written and is_number(tokens.ahead) and is_number(tokens.last):
                raise tokens.unexpected("a sign between two numbers")
            sign = "/" if written and tokens.take() == "/" else "*"
            power(depth)
            found.append((sign, 2))

    def power(depth: int) -> None:
        if depth > MAX_DEPTH:
            raise BadInput(f"An expression nests deeper than the limit of {MAX_DEPTH}.")
        if tokens.ahead in ("+", "-"):
            sign = tokens.take()
            power(depth + 1)
            found.append((sign, 1))
            return
        operand(depth)
        if tokens.accept(power_sign):
            power(depth + 1)
            found.append((power_sign, 2))

    def operand(depth: int) -> None:
        if not starts_operand():
            raise tokens.unexpected("a number, a name or '('")
        token = tokens.take()
        if token != "(" and not (token in functions and tokens.accept("(")):
            found.append((f"{token}[{tokens.index()}]" if tokens.accept("[") else token, 0))
            return
        total(depth + 1)
        tokens.expect(")")
        if token != "(":
            found.append((token, 1))

    total(0)
    return tuple(found)


def evaluate(postfix: Postfix, leaf: Callable[[str], Any], apply: Callable[..., Any]) -> Any:
    """The value, given ``leaf(token)`` and ``apply(token, *operands)``.

    A sign in front is passed as ``0 + x`` or ``0 - x``.
    """
    stack: list[Any] = []
    for token, arity in postfix:
        operands = [stack.pop() for _ in range(arity)][::-1]
        if arity == 1 and token in "+-":
            operands.insert(0, leaf("0"))
        stack.append(apply(token, *operands) if arity else leaf(token))
    return stack[0]
