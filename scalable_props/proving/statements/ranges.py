"""What a symbol ranges over, in words: by its declarations, and by how a statement reads it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import NamedTuple

import sympy

from scalable_props.algebra.matrices.semirings import GF2, Semiring
from scalable_props.errors import BadInput
from scalable_props.syntax.boxes import Box
from scalable_props.syntax.prop import Prop

_NOUNS = {
    "integer": "integer",
    "rational": "rational number",
    "real": "real number",
    "complex": "complex number",
}
_SIGNS = "nonzero", "nonpositive", "nonnegative", "negative", "positive"
_PLAINEST = *_NOUNS, "even", "odd", *_SIGNS, "prime", "zero"
"""Of two facts that say the same, the later is kept."""


class Kind(NamedTuple):
    """A noun phrase, with the words that follow its noun."""

    one: str
    several: str
    rest: str = ""

    def words(self, count: int) -> str:
        """The phrase, for this many symbols."""
        return (self.one if count == 1 else self.several) + self.rest


def of_number(facts: Mapping[str, bool], prop: Prop, rings: Collection[Semiring] = ()) -> Kind:
    """The range of a symbol with these sympy assumptions, which is an entry over ``rings``.

    >>> from szx import SZX
    >>> of_number(sympy.Symbol("t", even=True, positive=True).assumptions0, SZX.prop).words(2)
    'positive even integers'
    """
    declared = dict(_fewest(frozenset(facts.items())))
    noun, rest = next((x for fact, x in _NOUNS.items() if facts.get(fact)), None), ""
    if noun is None and rings:
        noun, rest = "element", " of " + " and ".join(sorted(x.name for x in rings))
    elif noun is None and prop.characteristic:
        noun, rest = "number", f" mod {prop.characteristic}"
    elif noun is None:
        noun = "complex number" if prop.analytic and not declared.keys() - {"zero"} else "number"
    if declared.get("zero") is False:
        declared["nonzero"] = not declared.pop("zero")
    adjectives = [x for x, holds in declared.items() if holds and x not in _NOUNS]
    adjectives.sort(key=lambda x: (x not in _SIGNS, x))
    rest += "".join(f", not {x}" for x, holds in declared.items() if not holds)
    phrase = " ".join([*adjectives, noun]).replace("_", " ")
    return Kind(phrase, phrase + "s", rest)


def must_be_real(symbol: sympy.Symbol, boxes: Collection[Box]) -> bool:
    """Whether some of these boxes take only real values of a symbol that is not declared real."""

    def takes(box: Box, value: sympy.Expr) -> bool:
        try:
            box.subs(symbol, value)
        except (BadInput, TypeError, ValueError):
            return False
        return True

    real = sympy.Rational(3, 7)
    return symbol.is_real is None and any(
        not takes(x, real + 5 * sympy.I / 11) and takes(x, real) for x in boxes
    )


@lru_cache(maxsize=256)
def _fewest(facts: frozenset[tuple[str, bool]]) -> tuple[tuple[str, bool], ...]:
    """Some plain facts from which sympy infers all of these."""
    kept = dict(sorted(facts))
    whole = sympy.Dummy(**kept).assumptions0

    def plainness(fact: str) -> int:
        return 1 + _PLAINEST.index(fact) if fact in _PLAINEST else 0

    for fact in sorted(kept, key=lambda x: (kept[x], x in _NOUNS and not kept[x], plainness(x))):
        fewer = {x: y for x, y in kept.items() if x != fact}
        if sympy.Dummy(**fewer).assumptions0 == whole:
            kept = fewer
    return tuple(kept.items())


def of_matrix(readings: Collection[Semiring | None]) -> Kind:
    """The range of a matrix that is read over these semirings; ``None`` is for real numbers."""
    words = (
        "real numbers" if x is None else "bits" if x is GF2 else f"elements of {x.name}"
        for x in readings
    )
    first, *others = sorted(words) or ["numbers"]
    return Kind(
        "matrix", "matrices", f" of {first}" + "".join(f", also read as {x}" for x in others)
    )


def reading(ring: Semiring) -> str:
    """The words that say in which arithmetic a condition on matrices holds."""
    return "mod 2" if ring is GF2 else f"over {ring.name}"
