"""Reading the arguments of a rule off the boxes that its pattern was matched with."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sympy

from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.elements import Grid
from scalable_props.algebra.matrices.entries import Entry, entries_of
from scalable_props.algebra.matrices.formulas import Formula
from scalable_props.algebra.matrices.semirings import semiring_of
from scalable_props.algebra.sizes import as_size
from scalable_props.errors import BadInput
from scalable_props.rewriting.laws import Arguments
from scalable_props.rewriting.patterns import aligned
from scalable_props.syntax.boxes import Big, Box, Macro
from scalable_props.syntax.definitions import Recursive

Pairs = Sequence[tuple[Box, Box]]
"""Boxes of a pattern, each with the box of the host that it lies on."""


def _facing(pairs: Pairs) -> Iterator[tuple[Any, Any]]:
    """Everything in the pattern that could be a variable, with what it faces in the host."""
    for box, found in pairs:
        yield box, found
        if isinstance(box, Big):
            yield box.size, found.size
            continue
        if isinstance(box, Recursive) and isinstance(found, Recursive):
            yield box.size, found.size
            inner = zip(box.definition.base.boxes, found.definition.base.boxes, strict=False)
            yield from _facing([pair for pair in inner if _alike(*pair)])
        elif isinstance(box, Macro):
            yield box.data, found.data
            if hasattr(box.data, "T"):
                yield box.data.T, found.data.T
        for ours, theirs in zip(
            box.sources + box.targets, found.sources + found.targets, strict=True
        ):
            yield ours, theirs
            yield ours.size, theirs.size
            for (_, count), (_, other) in zip(ours.word, theirs.word, strict=False):
                yield count, other


def _alike(box: Box, found: Box) -> bool:
    return (box.kind, box.n_in, box.n_out) == (found.kind, found.n_in, found.n_out)


def by_example(example: Mapping[str, object], pairs: Pairs) -> dict[str, object]:
    """Each argument is whatever faces the example's value for it."""
    facing = list(_facing(pairs))
    return {
        name: theirs
        for name, value in example.items()
        for ours, theirs in reversed(facing)
        if type(ours) is type(value) and ours == value
    }


def by_solving(
    symbols: Mapping[str, sympy.Basic], pairs: Pairs, given: Mapping[str, object]
) -> dict[str, object]:
    """Solve for the symbols of a pattern, one linear equation at a time."""
    found, equations = {}, []
    for ours, theirs in _facing(pairs):
        if isinstance(ours, Formula):
            for name, symbol in symbols.items():
                if symbol.is_Matrix and ours == semiring_of(ours).matrix(symbol):
                    found[name] = theirs
        elif isinstance(ours, Grid) and ours.polynomials and isinstance(theirs, Grid):
            equations += parameters(ours.rows, theirs.rows)
        elif isinstance(ours, Big) and entries_of(ours.generator.data):
            found.update(x for x in _vector(ours, theirs).items() if x[0] in symbols)
        elif isinstance(ours, Big):
            equations += parameters(ours.generator.data, theirs.generator.data)
        elif isinstance(ours, sympy.Expr):
            equations.append((ours, theirs))
    scalars = {name: symbol for name, symbol in symbols.items() if not symbol.is_Matrix}
    fixed = {x: x for ours, _ in equations for x in ours.free_symbols - {*scalars.values()}}
    chosen = {x: given[name] for name, x in scalars.items() if name in given}
    known = solve(equations, fixed | chosen)
    return found | {symbol.name: value for symbol, value in known.items() if symbol not in fixed}


def by_copies(symbols: Mapping[str, sympy.Basic], pairs: Pairs, given: Arguments) -> Arguments:
    """The size, and the parameters of an equation of the PROP, solved for run by run."""
    if not pairs:
        return {"size": 1}
    bigs = {i: found.data for i, (_, found) in enumerate(pairs) if isinstance(found, Big)}
    first = pairs[0][1]
    size = first.size if isinstance(first, Big) else first.register.size
    if not symbols:
        return {"size": size}
    known = {x: given[name] for name, x in symbols.items() if name in given}
    runs = []
    for values, count in aligned(bigs, size):
        equations = [x for i in bigs for x in parameters(pairs[i][0].generator.data, values[i])]
        runs.append((solve(equations, known), count))
    vectors = {x.name: tuple((run[x], n) for run, n in runs) for x in runs[0][0]}
    return {"size": size} | {x: v if len(v) > 1 else v[0][0] for x, v in vectors.items()}


def parameters(ours: Any, theirs: Any) -> list[tuple[Any, Any]]:
    """The equations that make two parameters, or tuples of them, equal."""
    if isinstance(ours, list | tuple) and isinstance(theirs, list | tuple):
        return [x for pair in zip(ours, theirs, strict=False) for x in parameters(*pair)]
    is_number = isinstance(theirs, int | float | complex | sympy.Expr)
    return [(ours, theirs)] if isinstance(ours, sympy.Expr) and is_number else []


def solve(equations: Sequence[tuple[Any, Any]], given: Mapping[Any, Any]) -> dict[Any, Any]:
    """Values for the symbols on the left. Those on the right are constants, even if namesakes."""
    known, count = dict(given), -1
    while count != len(known):
        count = len(known)
        for ours, theirs in equations:
            if len(unknown := ours.free_symbols.difference(known)) != 1:
                continue
            symbol = value = unknown.pop()
            if ours == symbol:
                value = theirs
            elif not (slope := ours.diff(symbol)).has(symbol) and slope != 0:
                rest = ours.xreplace({**known, symbol: sympy.S.Zero})
                value = sympy.expand((theirs - rest) / slope.xreplace(known))
            else:
                continue
            known[symbol] = as_size(value) if symbol.is_integer and symbol.is_positive else value
    return known


def _vector(ours: Big, theirs: Big) -> dict[str, object]:
    """A parameter that is a multiple of one symbolic vector takes the host's, copy by copy."""
    data = ours.generator.data
    entry, *others = entries_of(data)
    (term, *_), factor = entry.column.terms, data.coeff(entry)
    if (
        others
        or len(term.letters) != 1
        or term.letters[0].arguments
        or len(ours.runs) > 1
        or entry.start
        or data != factor * entry
    ):
        return {}
    columns: list[Any] = []
    for value, count in theirs.data:
        value = sympy.expand(value / factor)
        if not entry.is_bit and isinstance(count, int) and not entries_of(value):
            columns += [value] * count
        elif not entry.is_bit:
            if not isinstance(value, Entry) or value.is_bit or len(theirs.runs) > 1:
                raise BadInput("A vector of numbers takes explicit ones, or part of a symbol.")
            vector = next(x for x in value.column.free_symbols if x.is_Matrix)
            part = vector[value.start : value.start + count, :]
            return {term.letters[0].name: vector if value.column.shape[0] == count else part}
        else:
            column = formulas.zeros(count, 1)
            for part in sympy.Add.make_args(value):
                if isinstance(part, Entry) and part.is_bit:
                    column += part.column.block(part.start, count, 0, 1)
                elif part == 1:
                    column += formulas.all_ones(count)
                elif part != 0:
                    raise BadInput("A vector of bits takes zeros and ones.")
            columns.append(column)
    return {term.letters[0].name: formulas.vstack(*columns) if entry.is_bit else tuple(columns)}
