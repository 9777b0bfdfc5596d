"""Sympy's numbers, symbols and expressions, as trees over a fixed list of heads."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial

import sympy
from sympy.logic.boolalg import Boolean
from sympy.matrices.expressions.matexpr import MatrixElement
from sympy.matrices.expressions.slice import MatrixSlice

from scalable_props.algebra.expressions import applied, opened
from scalable_props.errors import BadInput
from scalable_props.files import bounds, growth
from scalable_props.files.fields import natural, read_integer, typed, write_integer
from scalable_props.files.reader import Reader
from scalable_props.files.rows.plain import read_fraction
from scalable_props.files.writer import Row, Writer

CONSTANTS = {"pi": sympy.pi, "e": sympy.E, "i": sympy.I, "true": sympy.true, "false": sympy.false}

_FUNCTIONS = "exp log sin cos tan asin acos atan atan2 sinh cosh tanh arg re im conjugate sign"
HEADS: dict[str, Callable[..., sympy.Basic]] = {
    **{"add": sympy.Add, "mul": sympy.Mul, "pow": sympy.Pow, "abs": sympy.Abs, "mod": sympy.Mod},
    **{name: getattr(sympy, name) for name in _FUNCTIONS.split()},
    **{"floor": sympy.floor, "ceiling": sympy.ceiling, "min": sympy.Min, "max": sympy.Max},
    **{"==": sympy.Eq, "!=": sympy.Ne, "<": sympy.Lt, "<=": sympy.Le, ">": sympy.Gt},
    **{">=": sympy.Ge, "and": sympy.And, "or": sympy.Or, "not": sympy.Not},
}
MATRIX_HEADS: dict[str, Callable[..., sympy.Basic]] = {
    "matrix add": sympy.MatAdd,
    "matrix mul": sympy.MatMul,
    "transpose": sympy.Transpose,
    "identity matrix": sympy.Identity,
    "zero matrix": sympy.ZeroMatrix,
    "ones matrix": sympy.OneMatrix,
    "matrix element": MatrixElement,
    "matrix slice": MatrixSlice,
    "range": sympy.Tuple,
}
"""These are never evaluated. A step holds them where the user has passed one to a rule."""

_TAGS = {cls: tag for tag, cls in (HEADS | MATRIX_HEADS).items()}
_OPERANDS = {
    **dict.fromkeys(("and", "or", "not"), (Boolean, "a condition")),
    "matrix slice": (sympy.MatrixExpr | sympy.Tuple, "a matrix or a range"),
}

ASSUMPTIONS = (
    *("extended_real", "extended_positive", "extended_negative", "extended_nonzero"),
    *("extended_nonnegative", "extended_nonpositive", "hermitian", "antihermitian", "polar"),
    *("commutative", "finite", "infinite", "algebraic", "transcendental", "irrational"),
    *("noninteger", "complex", "imaginary", "composite", "prime", "odd", "even", "zero"),
    *("nonzero", "nonpositive", "nonnegative", "rational", "negative", "real", "positive"),
    "integer",
)
"""What a symbol may be declared to be. The more familiar come later, and are kept in files."""


def _rational(reader: Reader, numerator: object, denominator: object) -> sympy.Rational:
    return sympy.Rational(*read_fraction(reader, numerator, denominator).as_integer_ratio())


def _real(reader: Reader, mantissa: object, exponent: object, precision: object) -> sympy.Float:
    digits, power = read_integer(mantissa), typed(exponent, int)
    bounds.within(abs(power), bounds.NUMBER_BITS, "bits in a number")
    bounds.within(precision := natural(precision), bounds.OPERAND_BITS, "bits of precision")
    if not 0 < precision >= digits.bit_length():
        raise BadInput("Its mantissa is longer than its precision.")
    parts = int(digits < 0), abs(digits), power, digits.bit_length()
    return sympy.Float(parts if digits else 0, precision=precision)


def _constant(reader: Reader, name: object) -> sympy.Basic:
    if (name := typed(name, str)) not in CONSTANTS:
        raise BadInput(f"There is no constant called {name[:40]!r}.")
    return CONSTANTS[name]


def _symbol(reader: Reader, name: object, assumptions: object, index: object = None) -> sympy.Basic:
    assumptions = typed(assumptions, dict)
    for fact, holds in assumptions.items():
        if fact not in ASSUMPTIONS or type(holds) is not bool:
            raise BadInput(f"A symbol cannot have the assumption {fact[:40]!r}.")
    reader.weigh(len(typed(name, str)) // 64)
    if index is None:
        return sympy.Symbol(name, **assumptions)
    return sympy.Dummy(name, dummy_index=read_integer(index), **assumptions)


def _matrix_symbol(reader: Reader, name: object, height: object, width: object) -> sympy.Basic:
    return sympy.MatrixSymbol(typed(name, str), reader.size(height), reader.size(width))


def _explicit(
    reader: Reader, height: object, width: object, entries: object, is_mutable: object
) -> sympy.MatrixBase:
    values = [reader.value(x, sympy.Expr, "an expression") for x in typed(entries, list)]
    bounds.within(reader.weight, bounds.VALUE_PARTS, "parts in a value")
    cls = sympy.Matrix if typed(is_mutable, bool) else sympy.ImmutableMatrix
    return cls(natural(height, len(values) + 1), natural(width, len(values) + 1), values)


def _blocks(reader: Reader, rows: object) -> sympy.Basic:
    grid = [
        [reader.value(x, sympy.MatrixExpr, "a matrix") for x in typed(row, list)]
        for row in typed(rows, list)
    ]
    bounds.within(reader.weight, bounds.EXPRESSION_PARTS, "parts in an expression")
    return sympy.BlockMatrix(grid)


def _compound(
    head: str, reader: Reader, references: object, evaluate: object = True
) -> sympy.Basic:
    # Sympy parses any string that it is given, so each operand must be an expression already.
    cls, what = _OPERANDS.get(head, (sympy.Expr, "an expression"))
    references = typed(references, list)
    args = [reader.value(x, cls, what) for x in references]
    if head in HEADS and any(getattr(x, "is_Matrix", False) for x in args):
        raise BadInput(f"The operands of {head} cannot be matrices.")
    parts = [
        reader.measures.get(x) or growth.of_atom(arg)
        for x, arg in zip(references, args, strict=True)
    ]
    measure = growth.of_compound(head, args, parts, reader.weight)
    reader.spend(2**10 * measure.terms + int(measure.bits))
    if head in ("min", "max"):
        reader.spend(2**10 * len(args) ** 2)  # Sympy compares every pair.
    result = applied(HEADS[head], *args) if head in HEADS else MATRIX_HEADS[head](*args)
    if result.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise BadInput("Its value is not a finite number.")
    if not typed(evaluate, bool):
        result = HEADS[head](*args, evaluate=False)
    if result.args:
        reader.measures[len(reader.values)] = measure
    return result


@lru_cache(maxsize=256)
def _declared(facts: frozenset[tuple[str, bool]]) -> dict[str, bool]:
    """A few of the facts, from which sympy deduces the rest."""
    kept = dict(sorted(facts))
    for name in ASSUMPTIONS:
        fewer = {fact: holds for fact, holds in kept.items() if fact != name}
        if sympy.Symbol("x", **fewer).assumptions0 == dict(facts):
            kept = fewer
    return kept


def _write(writer: Writer, value: sympy.Basic) -> int:
    cls, rows = type(value), list[Row]()
    if value.is_Rational:
        rows = [["rational", write_integer(value.p), write_integer(value.q)]]
    elif value.is_Float:
        sign, mantissa, exponent, _ = value._mpf_
        rows = [["real", write_integer((-1) ** sign * int(mantissa)), int(exponent), value._prec]]
    elif cls in (sympy.Symbol, sympy.Dummy):
        index = [write_integer(value.dummy_index)] if value.is_Dummy else []
        rows = [["symbol", value.name, _declared(frozenset(value.assumptions0.items())), *index]]
    elif cls is sympy.MatrixSymbol:
        rows = [["matrix symbol", value.name, *map(writer, value.shape)]]
    elif cls is sympy.BlockMatrix:
        rows = [["blocks", [list(map(writer, row)) for row in value.blocks.tolist()]]]
    elif cls in _TAGS:
        # The reader puts back any seal that an operand needs.
        row: Row = [_TAGS[cls], [writer(opened(x)) for x in value.args]]
        rows = [row, [*row, False]]
    else:
        rows = [["constant", name] for name, x in CONSTANTS.items() if x is value]
    if not rows:
        raise BadInput(f"The format cannot hold sympy's {cls.__name__}.")
    return writer.faithful(value, rows, f"this {cls.__name__}")


def _write_explicit(writer: Writer, matrix: sympy.MatrixBase) -> int:
    entries, is_mutable = list(map(writer, matrix.flat())), not isinstance(matrix, sympy.Basic)
    row = ["explicit", *map(int, matrix.shape), entries, is_mutable]
    return writer.faithful(matrix, [row], "this sympy matrix")


READERS: dict[str, Callable[..., object]] = {
    "rational": _rational,
    "real": _real,
    "constant": _constant,
    "symbol": _symbol,
    "matrix symbol": _matrix_symbol,
    "explicit": _explicit,
    "blocks": _blocks,
    **{head: partial(_compound, head) for head in HEADS | MATRIX_HEADS},
}
WRITERS = {
    sympy.Basic: _write,
    sympy.Matrix: _write_explicit,
    sympy.ImmutableMatrix: _write_explicit,
}
