"""Reading what the user types. It looks like Python, but nothing of it is ever evaluated as such.

values  = sum {"," sum} [","]
sum     = chain of products, joined by ">>", and within those by "+" and "-"
product = signed {("*" | "/" | "@") signed}
signed  = ("-" | "+") signed | atom {suffix} [("**" | "^") signed]
suffix  = ".T" | ".inv()" | ".dagger()" | "[" range "," range "]"
atom    = number | name | 'quoted name' | name "(" arguments ")" | "(" values ")" | "[" values "]"
"""

from __future__ import annotations

import math
import re

import sympy

from scalable_props.editor.arithmetic import MOST_DIGITS, as_matrix, bounded, combined, drawable
from scalable_props.editor.vocabulary import Vocabulary
from scalable_props.errors import BadInput, ScalableError
from scalable_props.syntax.diagram import Diagram

MOST_CHARACTERS, MOST_NESTING = 2000, 20
"""The limits on a text and on its brackets."""

_TOKEN = re.compile(
    r"""\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?)
    |(?P<name>[^\W\d]\w*)|'(?P<quoted>[^']+)'|(?P<sign>\*\*|>>|[-+*/@^()\[\],.:=]))""",
    re.VERBOSE,
)
_LEVELS = (">>",), ("+", "-"), ("*", "/", "@")


def parse(text: str, vocabulary: Vocabulary) -> object:
    """A number, formula, matrix, list or diagram; a tuple if there are commas.

    >>> from szx import SZX, H, size_symbols
    >>> parse("2 * n + 1, [[1, 0]]", Vocabulary(SZX, [H(size_symbols("n"))]))
    (2*n + 1, [[1, 0]])
    """
    if len(text) > MOST_CHARACTERS:
        raise BadInput(f"A value has at most {MOST_CHARACTERS} characters, not {len(text)}.")
    if not text.strip():
        raise BadInput("A value is missing.")
    try:
        return _plain(_Parser(text, vocabulary).values(""))
    except ScalableError:
        raise
    except (TypeError, ValueError, LookupError, ArithmeticError, AttributeError, RuntimeError) as e:
        raise BadInput(f"It has no value: {str(e).rstrip('.') or type(e).__name__}.") from None


class _Parser:
    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self._vocabulary, self._depth = vocabulary, 0
        self._tokens: list[tuple[str, str]] = []
        at, text = 0, text.rstrip().replace("−", "-")
        while at < len(text):
            if not (found := _TOKEN.match(text, at)):
                raise BadInput(f"The character {text[at:].lstrip()[0]!r} has no meaning here.")
            self._tokens.append((str(found.lastgroup), found[str(found.lastgroup)]))
            at = found.end()
        self._tokens = [("sign", ""), ("sign", ""), *self._tokens[::-1]]

    def _sees(self, *signs: str) -> bool:
        return self._tokens[-1][0] == "sign" and self._tokens[-1][1] in signs

    def _takes(self, *signs: str) -> bool:
        return self._sees(*signs) and bool(self._tokens.pop())

    def _expect(self, sign: str) -> None:
        if not self._takes(sign):
            raise self._unexpected(repr(sign) if sign else "an operator")

    def _unexpected(self, wanted: str) -> BadInput:
        found = self._tokens[-1][1]
        return BadInput(f"Expected {wanted}, but found {repr(found[:40]) if found else 'the end'}.")

    def values(self, closing: str) -> object:
        """Values up to a closing sign. One alone is itself, unless it is in a list."""
        items, has_comma = list[object](), False
        while not self._sees(closing):
            items.append(self._binary())
            if not self._takes(","):
                break
            has_comma = True
        self._expect(closing)
        return items if closing == "]" else tuple(items) if has_comma or not items else items[0]

    def _binary(self, level: int = 0) -> object:
        if level == len(_LEVELS):
            return self._signed()
        value = self._binary(level + 1)
        while self._sees(*_LEVELS[level]):
            value = combined(self._tokens.pop()[1], value, self._binary(level + 1))
        return value

    def _signed(self) -> object:
        self._depth += 1
        if self._depth > MOST_NESTING:
            raise BadInput(f"A value is nested at most {MOST_NESTING} deep.")
        if self._sees("-", "+"):
            sign = sympy.Integer(-1 if self._tokens.pop()[1] == "-" else 1)
            value = combined("*", sign, self._signed())
        else:
            value = self._atom()
            while self._sees(".", "["):
                value = self._method(value) if self._tokens.pop()[1] == "." else self._block(value)
            if self._takes("**", "^"):
                value = combined("**", value, self._signed())
        self._depth -= 1
        return value

    def _atom(self) -> object:
        if self._sees("(", "["):
            return self.values(")" if self._tokens.pop()[1] == "(" else "]")
        if self._sees(self._tokens[-1][1]):
            raise self._unexpected("a value")
        kind, text = self._tokens.pop()
        if kind == "number":
            return _number(text)
        is_prefix = self._sees(".") and self._tokens[-2][1] not in ("T", "inv", "dagger")
        if text == self._vocabulary.prefix and is_prefix:
            self._tokens.pop()
            text = self._tokens.pop()[1]
        return self._call(text) if self._takes("(") else self._vocabulary.value(text)

    def _call(self, name: str) -> object:
        function, values, keywords = self._vocabulary.function(name), [], {}
        while not self._sees(")"):
            if self._tokens[-2:] == [("sign", "="), ("name", "size")]:
                del self._tokens[-2:]
                keywords["size"] = _plain(self._binary())
            else:
                values.append(_plain(self._binary()))
            if not self._takes(","):
                break
        self._expect(")")
        result = function(*values, **keywords)
        if isinstance(result, Diagram):
            return drawable(result)
        return bounded(result) if isinstance(result, sympy.Basic) else result

    def _method(self, value: object) -> object:
        name = self._tokens[-1][1]
        if name not in ("T", "inv", "dagger"):
            raise self._unexpected("T, inv() or dagger()")
        self._tokens.pop()
        for sign in "" if name == "T" else "()":
            self._expect(sign)
        if name != "dagger":
            return as_matrix(value).T if name == "T" else sympy.Inverse(as_matrix(value))
        if not isinstance(value, Diagram):
            raise BadInput("Only a diagram has a dagger.")
        return value.dagger()

    def _block(self, value: object) -> object:
        ranges = []
        for closing in ",]":
            start = None if self._sees(":") else _plain(self._binary())
            self._expect(":")
            ranges.append(slice(start, None if self._sees(closing) else _plain(self._binary())))
            self._expect(closing)
        return as_matrix(value)[tuple(ranges)]


def _number(text: str) -> sympy.Expr:
    if len(text) > MOST_DIGITS or not math.isfinite(float(text)):
        raise BadInput(f"A number has at most {MOST_DIGITS} digits.")
    return bounded(sympy.Integer(int(text)) if text.isdigit() else sympy.Float(float(text)))


def _plain(value: object) -> object:
    """With Python's integers and floats, as rules and constructors expect."""
    if isinstance(value, list | tuple):
        return type(value)(map(_plain, value))
    if isinstance(value, sympy.Integer | sympy.Float):
        return int(value) if value.is_Integer else float(value)
    return value
