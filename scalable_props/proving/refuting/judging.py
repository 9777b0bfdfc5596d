"""What proving asks of the meaning of a calculus: counterexamples, and second opinions."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, ValuesView
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Protocol, TypeVar

import sympy

from scalable_props.algebra.numbers.exact import admits
from scalable_props.algebra.sizes import symbols_of
from scalable_props.errors import ScalableError, TooLarge
from scalable_props.limits import memory_limit, tick, time_limit
from scalable_props.proving.refuting.instances import Values, hidden_in, instances, theory_with
from scalable_props.rewriting.kernel import Assumption, Certificate
from scalable_props.syntax.diagram import Diagram

T = TypeVar("T")

_TRIES, _OPINIONS, _SECONDS = 30, 12, 2
_NUMBERS = sympy.sympify((2, 3, 5, -2, 0, sympy.S.Half))
_COMPLEX = sympy.I, 1 + sympy.I


class Counterexample:
    """Evidence that two diagrams differ, once their symbols take these ``values``."""

    values: Mapping[sympy.Basic | Diagram, object]

    def check(self, a: Diagram, b: Diagram) -> bool:
        """Work the difference out afresh, and say whether it is there."""
        if not (a.theory or b.theory):
            return False
        a, b = (x if x.theory else theory_with(a, b).id() for x in (a, b))
        return theory_with(a).judge.confirms(self, a, b)

    def separates(self, a: Diagram, b: Diagram) -> bool:
        """`check`, for diagrams whose calculus has a meaning of its own."""
        values = dict(self.values)
        return not theory_with(a).judge.equal(a.subs(values), b.subs(values))


class _Values(Values):
    """A mapping that can also be called, as the ``values`` of a `dict` are."""

    def __call__(self) -> ValuesView[object]:
        return self.values()


class Assignment(Counterexample, Values):
    """A counterexample that is just the values of the symbols. It is also a `dict` of them."""

    @property
    def values(self) -> _Values:  # type: ignore[override]
        """The values, by symbol."""
        return _Values(self.items())


def closed(
    lhs: Diagram, rhs: Diagram, facts: Iterable[Assumption], is_complex: bool = False
) -> Iterator[Values]:
    """The `instances` of a statement, each with a small number for every symbol that it leaves."""
    symbols, rng = sorted(symbols_of(lhs, rhs) - hidden_in(lhs, rhs), key=str), random.Random(0)
    pool = *_NUMBERS, *_COMPLEX * is_complex
    for values in instances([lhs, rhs], facts):
        options = {x: [y for y in pool if admits(x, y)] for x in symbols if x not in values}
        for _ in range((1 if values else _TRIES) if options else 1):
            if all(options.values()):
                yield values | {x: rng.choice(allowed) for x, allowed in options.items()}


def tested(
    a: Diagram,
    b: Diagram,
    candidates: Iterable[Values],
    test: Callable[[Diagram, Diagram], T],
    n_bytes: int = 2**27,
) -> Iterator[tuple[Values, T]]:
    """What a test says of two diagrams at each of some values, but for those where it fails."""
    for values in candidates:
        tick()
        try:
            with memory_limit(n_bytes):
                found = test(a.subs(values), b.subs(values))
        except ScalableError:
            continue
        yield values, found


class Judge(Protocol):
    """The meaning of a calculus, as far as proving needs it."""

    def equal(self, a: Diagram, b: Diagram) -> bool:
        """Whether two diagrams of concrete sizes mean the same. May raise a `ScalableError`."""

    def example(self, box: Diagram, rng: random.Random) -> Diagram | None:
        """A value for a named function of concrete sizes, if there is a small one."""

    def refute(
        self, lhs: Diagram, rhs: Diagram, facts: Sequence[Assumption]
    ) -> Counterexample | None:
        """A small instance that meets the hypotheses but not the equation, if one is found."""

    def confirms(self, found: Counterexample, a: Diagram, b: Diagram) -> bool:
        """Whether a counterexample tells two diagrams apart."""


def shown(found: object) -> str:
    """Where a counterexample of any calculus is, to follow the words "the sides differ"."""
    if isinstance(found, Mapping):
        given = ", ".join(f"{symbol} = {value}" for symbol, value in found.items())
        return f"at {given}" if given else "as they are"
    return text if (text := str(found)).startswith(("with ", "as ")) else f"as {text}"


@dataclass(frozen=True)
class Opinion:
    """At how many instances two sides were found to agree, and the ``values`` of one where not."""

    agreed: int
    values: Values | None = None


def second_opinion(proof: Certificate) -> Opinion:
    """Compare the sides of a proof at a few small instances, with no use of any rule."""
    lhs, rhs, facts = proof.start, proof.result, proof.assumptions
    agreed, judge = 0, theory_with(lhs, rhs).judge
    with suppress(TooLarge), time_limit(_SECONDS):
        candidates = islice(closed(lhs, rhs, facts), _OPINIONS)
        for values, is_equal in tested(lhs, rhs, candidates, judge.equal):
            if not is_equal:
                return Opinion(agreed, values)
            agreed += 1
    return Opinion(agreed)
