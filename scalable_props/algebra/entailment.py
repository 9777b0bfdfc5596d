"""Side conditions: whether one holds, and whether it follows from others."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeAlias, TypeGuard

import sympy
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean, BooleanAtom, BooleanFunction

from scalable_props.algebra.expressions import applied, expanded, replaced
from scalable_props.algebra.matrices.conditions import MatrixCondition
from scalable_props.algebra.numbers.facts import factors, is_nonzero_given, known
from scalable_props.algebra.ranges import is_size_symbol
from scalable_props.algebra.substitution import Substitution

Condition: TypeAlias = Boolean | MatrixCondition | bool
"""A sympy relation between numbers, a combination of those, or a fact about a matrix."""

_GAPS = {
    "==": ("zero", True),
    "!=": ("zero", False),
    ">": ("positive", True),
    ">=": ("nonnegative", True),
    "<": ("negative", True),
    "<=": ("nonpositive", True),
}
"""What each relation says of its left side minus its right."""


def nonzero(value: sympy.Expr) -> Condition:
    """The condition that a number is not zero."""
    return sympy.Ne(value, 0, evaluate=False)


def real(value: sympy.Expr) -> Condition:
    """The condition that a number is real."""
    return sympy.Eq(sympy.im(value, evaluate=False), 0, evaluate=False)


def truth(condition: Condition) -> bool | None:
    """Whether a condition holds, or ``None`` if that depends on its symbols or is not known."""
    if isinstance(condition, MatrixCondition):
        return condition.holds()
    if _is_relation(condition):
        fact, wanted = _GAPS[condition.rel_op]
        verdict = known(_gap(condition), fact)
        return None if verdict is None else verdict == wanted
    if isinstance(condition, BooleanFunction):
        verdicts = (truth(part) for part in condition.args)
        condition = condition.func(*(sympy.Dummy() if x is None else x for x in verdicts))
    return bool(condition) if isinstance(condition, bool | BooleanAtom) else None


def given(condition: Condition, values: Substitution) -> Condition:
    """The condition after a substitution. Sympy is not asked whether it holds."""
    if isinstance(condition, MatrixCondition):
        return condition.given(values)
    if _is_relation(condition):
        return type(condition)(*map(values, condition.args), evaluate=False)
    if isinstance(condition, BooleanFunction):
        return condition.func(*(given(part, values) for part in condition.args))
    return values(condition)


def modulo(condition: Condition, prime: int) -> Condition:
    """A condition on numbers modulo a prime, as one on integers that implies it."""
    if isinstance(condition, BooleanFunction):
        return condition.func(*(modulo(part, prime) for part in condition.args))
    if not (_is_relation(condition) and condition.rel_op in ("==", "!=")):
        return condition
    content, rest = expanded(_gap(condition)).as_content_primitive()
    if content.p % prime and not all(map(is_size_symbol, rest.free_symbols)):
        return condition
    gap = applied(sympy.Mod, content.p * rest, sympy.Integer(prime)) if content.p % prime else 0
    return type(condition)(gap, 0, evaluate=False)


def entails(facts: Iterable[object], condition: Condition) -> bool:
    """Whether a condition holds, or is a plain consequence of one of the facts.

    >>> x, y = sympy.symbols("x y", real=True)
    >>> entails([x * y > 1, sympy.Ne(x, y)], sympy.Ne(2 * y - 2 * x, 0))
    True
    """
    if truth(condition):
        return True
    listed = list(_conjuncts(facts))
    if condition in listed:
        return True
    if isinstance(condition, sympy.And):
        return all(entails(listed, part) for part in condition.args)
    if isinstance(condition, sympy.Ne) and _is_relation(condition):
        strict = (x for x in listed if _is_relation(x) and x.rel_op in ("!=", "<", ">"))
        apart = frozenset().union(*(factors(_gap(fact)) for fact in strict))
        return is_nonzero_given(_gap(condition), apart)
    return False


def _conjuncts(facts: Iterable[object]) -> Iterator[Condition]:
    for fact in facts:
        if isinstance(fact, MatrixCondition):
            yield from fact.consequences
        elif isinstance(fact, Boolean):
            yield from sympy.And.make_args(fact)


def _is_relation(condition: object) -> TypeGuard[Relational]:
    return isinstance(condition, Relational) and all(
        isinstance(side, sympy.Expr) and not side.is_Matrix for side in condition.args
    )


def _gap(relation: Relational) -> sympy.Expr:
    exact = {x: sympy.Rational(x) for x in relation.atoms(sympy.Float)}
    return replaced(relation.lhs, exact) - replaced(relation.rhs, exact)
