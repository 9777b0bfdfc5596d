"""A `Statement` as text, in the terms that Python would take. What is left out is said to be."""

from __future__ import annotations

from contextlib import suppress

import sympy

from scalable_props.algebra.literals import literal
from scalable_props.algebra.matrices.conditions import MatrixCondition
from scalable_props.algebra.matrices.formulas import Formula, Matrix
from scalable_props.errors import TooLarge
from scalable_props.proving.statements.statement import (
    CONCLUSION,
    Clause,
    Equality,
    Name,
    Piece,
    Shape,
    Statement,
)
from scalable_props.syntax.diagram import Diagram

BRIEF, FULL = 1, 20
"""How much room a term has, in units of 20 boxes, 64 entries to a matrix and 200 characters."""

TOO_LONG = "too long to print"


def term(diagram: Diagram, room: int) -> str | None:
    """The ``repr`` of a diagram, if it fits."""
    if diagram.n_boxes > 20 * room or any(_is_large(x.box.data, room) for x in diagram.net.nodes):
        return None
    with suppress(ValueError, TooLarge):  # Python refuses to print thousands of digits.
        return text if len(text := repr(diagram)) <= 200 * room else None
    return None


def outline(diagram: Diagram) -> str:
    """The size and type of a diagram."""
    ends = diagram.dom, diagram.cod
    dom, cod = (_text(x) if len(x) <= 6 else f"{len(x)} registers" for x in ends)
    return f"a diagram of {diagram.n_boxes} box{'es' * (diagram.n_boxes != 1)}, {dom} -> {cod}"


def side(diagram: Diagram, room: int = FULL) -> str:
    """A diagram by its term, or else by its outline."""
    return term(diagram, room) or f"({TOO_LONG}: {outline(diagram)})"


def clause(pieces: Clause, room: int = FULL) -> str:
    """One line of a statement."""
    return _printable("".join(_piece(x, room) for x in pieces))


def equation(statement: Statement) -> list[str]:
    """The two sides, a line for each."""
    return [_printable(f"    {side(statement.lhs)}"), _printable(f"  = {side(statement.rhs)}")]


def section(heading: str, clauses: tuple[Clause, ...]) -> list[str]:
    """A heading and the lines under it, or nothing if it has none."""
    return [heading, *(f"    {clause(x)}" for x in clauses)] if clauses else []


def lines(statement: Statement) -> list[str]:
    """The whole statement, with its equation last."""
    above = [x for pair in statement.sections.items() for x in section(*pair)]
    return [*above, *[CONCLUSION] * bool(above), *equation(statement)]


def summary(statement: Statement) -> str:
    """All but the sides, to follow a few words on one line."""
    parts = {
        "assuming": statement.hypotheses,
        "for all": statement.ranges,
        "where": statement.definitions,
    }
    if any(parts.values()):
        parts["where"] += statement.remarks
    return ", with floats rounded" * statement.is_rounded + "".join(
        f", {heading} {'; '.join(clause(_closed(x), BRIEF) for x in clauses)}"
        for heading, clauses in parts.items()
        if clauses
    )


def _closed(pieces: Clause) -> Clause:
    """Bracket a clause if its own symbols could be taken for those of the whole statement."""
    return (
        ("(", *pieces, ")")
        if any(x == " for all " for x in pieces if isinstance(x, str))
        else pieces
    )


def _piece(piece: Piece, room: int) -> str:
    if isinstance(piece, Equality):
        return " = ".join(side(x, room) for x in piece)
    if isinstance(piece, Shape):
        return " by ".join(f"({x})" if " " in x else x for x in map(_text, piece))
    if isinstance(piece, Name):
        return piece.text if piece.text.isidentifier() else repr(piece.text)
    if isinstance(piece, MatrixCondition):
        return f"{type(piece).__name__}({', '.join(matrix(x, room) for x in piece.matrices)})"
    return _text(piece)


def matrix(value: Matrix, room: int = FULL) -> str:
    """A matrix by its formula or its entries, or else by its shape."""
    if isinstance(value, Formula) or not _is_large(value, room):
        return _text(value)
    return "{}: a {} by {} matrix".format(TOO_LONG, *value.shape)


def _is_large(value: object, room: int) -> bool:
    shape = getattr(value, "shape", (0, 0)) if hasattr(value, "rows") else (0, 0)
    return bool(shape[0] * shape[1] > 64 * room)


def _text(value: object) -> str:
    try:  # Sympy would print a float to 15 digits.
        has_floats = isinstance(value, sympy.Basic) and value.has(sympy.Float)
        return literal(value) if has_floats else str(value)
    except ValueError:
        return f"({TOO_LONG})"


def _printable(line: str) -> str:
    """Names come from files, and must not start a line of their own."""
    return "".join(x if x.isprintable() else ascii(x)[1:-1] for x in line)
