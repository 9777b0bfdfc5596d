"""The named equations of a PROP, lifted as the kernel lifts them, at sampled parameters."""

from __future__ import annotations

import random
from collections.abc import Iterator

import sympy

from scalable_props.algebra.entailment import given, truth
from scalable_props.errors import BadInput
from scalable_props.limits import reserve_boxes
from scalable_props.rewriting.patterns import Lifted
from scalable_props.semantics.checking.claims import (
    COMPLEX,
    TRIES,
    Claim,
    Trial,
    draw,
    may_continue,
    required,
    stand_ins,
)
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.theory import Theory

_POOLS = range(4)

Values = dict[str, sympy.Expr]


def equation(theory: Theory, name: str, size: int) -> Claim:
    """An equation holds on registers of this size, with other parameters on each copy."""
    trials = _trials(theory, name, size, False)
    return Claim(name, required(trials, "No sampled values of its parameters were accepted."), size)


def continued(theory: Theory, name: str) -> Claim:
    """An equation of an ``analytic`` PROP holds at complex values, where the kernel allows them."""
    return Claim(f"{name}, continued analytically", _trials(theory, name, 1, True))


def _trials(theory: Theory, name: str, size: int, is_complex: bool) -> Iterator[Trial]:
    family, rng = Lifted(theory, name), random.Random(f"{name} {size}")
    symbols = family.thin.symbols
    if is_complex and not any(map(may_continue, symbols.values())):
        return
    if not symbols:
        left, right = (theory.lift(side, size) for side in theory.prop.equations[name])
        yield Trial(left, right, {}, size, False)
        return
    n_boxes = family.thin.lhs.n_boxes + family.thin.rhs.n_boxes
    reserve_boxes(size * n_boxes, "Sampling each copy")
    for pool in (COMPLEX, COMPLEX) if is_complex else _POOLS:
        copies: list[Values] = []
        for _ in range(TRIES * size):  # The copies all differ, while the pool lasts.
            values = {x: draw(symbol, pool, rng, is_complex) for x, symbol in symbols.items()}
            if None not in values.values() and values not in copies and _sides(family, [values]):
                copies.append(values)
            if len(copies) == size:
                break
        copies = (copies * size)[:size]
        if copies and (sides := _sides(family, copies)):
            vectors = {x: tuple(each[x] for each in copies) for x in symbols}
            yield Trial(*sides, vectors, size, is_complex)


def _sides(family: Lifted, copies: list[Values]) -> tuple[Diagram, Diagram] | None:
    runs: dict[str, object] = {x: tuple((each[x], 1) for each in copies) for x in copies[0]}
    symbols = family.thin.symbols
    plain, numbers = stand_ins({x: y for x, y in copies[0].items() if may_continue(symbols[x])})
    runs |= plain if numbers.scalars else {}  # Only a single copy is ever continued.
    try:
        left, right, _, domain, *_ = family.member({**runs, "size": len(copies)})
        assert isinstance(left, Diagram) and isinstance(right, Diagram)
        if numbers.scalars:
            left, right = left.substitute_all(numbers), right.substitute_all(numbers)
            domain = [given(fact, numbers) for fact in domain]
    except BadInput:  # Such as a division by zero, or a fraction in a finite field.
        return None
    return (left, right) if all(map(truth, domain)) else None
