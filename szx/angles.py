"""Angles. Users give radians; inside, as in DisCoPy, an angle is a number of full turns."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from itertools import groupby, pairwise
from typing import TypeAlias

import numpy as np
import sympy

from scalable_props import BadInput
from scalable_props.algebra.expressions import applied, as_real, expanded, power, replaced
from scalable_props.algebra.matrices import formulas, quadratic
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.matrices.entries import Entry, advance, narrowed
from scalable_props.algebra.matrices.formulas import ONES, Binary, Formula, Shift, Term
from scalable_props.algebra.numbers.balls import PRECISIONS, enclose
from scalable_props.algebra.ranges import is_surely
from scalable_props.algebra.sizes import Size, as_size, at_most, compare, ordered, tidy
from scalable_props.algebra.substitution import NumberLike, Numbers, as_number

Turns: TypeAlias = "sympy.Expr | float"
"""An angle in full turns. Only one that is not recognised as exact is a float."""

Radians: TypeAlias = "sympy.Expr | float"

Phase: TypeAlias = "Numbers | sympy.MatrixExpr"
"""What users give a spider, in radians: one angle, one for each copy, or a symbolic column."""

Angles = tuple[tuple[Turns, Size], ...]
"""A vector of angles in turns, run-length."""

HALF, QUARTER = sympy.Rational(1, 2), sympy.Rational(1, 4)
FINEST = 2**21
"""Floats are recognised as multiples of a turn over this number, that is of pi / 2**20."""


def snap(turns: float) -> Turns:
    """The dyadic number that a float is within rounding error of, or else the float, mod 1."""
    if not math.isfinite(turns):
        raise BadInput(f"An angle must be finite, not {'NaN' if turns != turns else turns}.")
    if abs(turns) > 2**40:
        raise BadInput(
            f"An angle of {turns:.3g} turns is too large to keep its fraction of a turn."
        )
    nearest = round(turns * FINEST)
    if abs(turns - nearest / FINEST) <= min(8 * math.ulp(max(abs(turns), 0.5)), 1e-11):
        return sympy.Rational(nearest % FINEST, FINEST)
    return (turns - round(turns)) * math.tau / math.tau  # Now it survives a trip through radians.


@lru_cache(maxsize=16384, typed=True)
def canonical(turns: NumberLike) -> Turns:
    """One form for each angle: a rational in ``[0, 1)``, a float near 0, or an expanded sum."""
    turns = expanded(as_number(turns))
    if _is_complex(turns):
        raise BadInput(f"An angle must be real, not {expanded(2 * sympy.pi * turns)}.")
    parts = sympy.Add.make_args(sympy.Add(*map(_spelt_out, sympy.Add.make_args(turns))))
    constant = sympy.Add(*(part for part in parts if part.is_number))
    if constant.has(sympy.Float):
        constant = snap(float(constant))
    else:
        rational, irrational = constant.as_coeff_Add()
        constant = rational % 1 + irrational
        if (
            irrational != 0 and abs(enclose(irrational)) > 2**24
        ):  # Sympy would evaluate its phase wrongly.
            raise BadInput(f"The angle {2 * sympy.pi * turns} is too large; reduce it mod 2 pi.")
    variable = []
    for part in parts:
        factor, unit = part.as_coeff_Mul()
        if factor.is_Rational and is_surely(unit, "integer"):
            factor %= 1
        if not part.is_number and not is_surely(part, "integer"):
            variable.append(factor * unit)
    return sympy.Add(constant, *variable) if variable else constant


def _spelt_out(part: sympy.Expr) -> sympy.Expr:
    """Half a turn times a sum of bits is a sum of half turns, as `of_bits` writes it.

    So any other fraction of a turn times that sum is kept below a half.
    """
    factor, unit = part.as_coeff_Mul()
    is_bit = isinstance(unit, Entry) and unit.is_bit and factor.is_Rational
    if not is_bit or formulas.row_cuts(unit.column):
        return part
    bits = [bit for term in unit.column.terms for bit in _entries(term, unit.start)]
    whole = unit if len(bits) > 1 else sympy.Add(*bits)
    return factor % HALF * whole + (factor % 1 - factor % HALF) * sympy.Add(*bits)


def _is_complex(turns: sympy.Expr) -> bool:
    """Whether an expanded sum is known to have an imaginary part. Plain symbols count as real."""
    if is_surely(turns, "real"):
        return False
    terms = sympy.Add.make_args(as_real(turns))
    numbers, others = sympy.sift(terms, lambda x: bool(x.is_number), binary=True)
    if unreal := [x for x in others if not is_surely(x, "real")]:
        return all(is_surely(x, "antihermitian") for x in unreal)
    return bool(abs(enclose(sympy.Add(*numbers), PRECISIONS[1]).imag) > 1e-25)


@lru_cache(maxsize=16384, typed=True)
def to_turns(radians: NumberLike) -> Turns:
    """The canonical angle in turns of a number of radians."""
    if isinstance(radians, float | sympy.Float):
        angle = float(radians)
        if 2**16 < abs(angle) < math.inf:  # Dividing would round the fraction of a turn away.
            angle = math.atan2(math.sin(angle), math.cos(angle))
        return snap(angle / math.tau)
    return canonical(as_number(radians) / (2 * sympy.pi))


def radians(turns: Turns) -> Radians:
    """Back from turns, with a rational angle in ``(-pi, pi]``."""
    if isinstance(turns, float):
        short = float(f"{turns * math.tau:.15g}")  # Usually what the user wrote.
        return short if snap(short / math.tau) == turns else turns * math.tau
    return expanded(2 * sympy.pi * (turns - 1 if turns.is_Rational and turns > HALF else turns))


def read(phase: Numbers, size: Size | None) -> Angles:
    """One angle in radians, or a list of them, as ``size`` angles in turns."""
    size = None if size is None else as_size(size)
    if isinstance(phase, list | tuple | range | np.ndarray | sympy.MatrixBase):
        array = np.array(phase, object)
        if array.ndim == 0:
            return read(array.item(), size)
        if array.size != max(array.shape) or array.ndim > 2 or not array.size:
            raise BadInput(f"A phase vector is a non-empty list, not of shape {array.shape}.")
        return of_length(compressed((_read_one(angle), 1) for angle in array.flat), size)
    return ((_read_one(phase), size or 1),)


def of_length(angles: Angles, size: Size | None) -> Angles:
    """The vector of angles, which must have this length if one is given."""
    if size not in (None, length(angles)):
        raise BadInput(f"The phase vector has length {length(angles)}, but the size is {size}.")
    return angles


def _read_one(angle: NumberLike) -> Turns:
    return to_turns(angle if isinstance(angle, int | float | Fraction) else as_number(angle))


def length(angles: Angles) -> Size:
    """The number of angles."""
    return tidy(sum(count for _, count in angles))


def compressed(runs: Iterable[tuple[Turns, Size]]) -> Angles:
    """Merge neighbouring runs of one number."""
    result: list[tuple[Turns, Size]] = []
    for angle, group in groupby(runs, key=lambda run: run[0]):
        counts = [count for _, count in group]
        is_constant = isinstance(angle, float) or angle.is_Rational or not angle.has(Entry)
        result += [(angle, tidy(sum(counts)))] if is_constant else [(angle, n) for n in counts]
    return tuple(result)


def added(left: Angles, right: Angles) -> Angles:
    """The sum of two vectors of one length."""
    result, stacks = [], [list(left[::-1]), list(right[::-1])]
    is_cut = [count for _, count in left] != [count for _, count in right]
    while stacks[0]:
        heads = [stack.pop() for stack in stacks]
        (a, m), (b, n) = heads
        step = m if m == n or not stacks[1] or stacks[0] and compare(m, n) < 0 else n
        for stack, (angle, count) in zip(stacks, heads, strict=True):
            if count != step:
                stack.append((advance(angle, step), tidy(count - step)))
        result.append((canonical(narrowed(a + b, step) if is_cut else a + b), step))
    return compressed(result)


def of_bits(column: Binary, turns: sympy.Rational = HALF) -> Angles:
    """The angles that are ``turns`` at each one in a column of bits, and zero elsewhere."""
    if isinstance(column, BitMatrix):
        angle = turns % 1
        return compressed((angle if bit else sympy.S.Zero, 1) for bit in column.rows)
    runs: list[tuple[sympy.Expr, Size]] = []
    for start, stop in pairwise(ordered({0, column.shape[0], *formulas.row_cuts(column)})):
        count, parts = tidy(stop - start), list[sympy.Expr]()
        if turns != HALF:
            block = column.block(start, count, 0, 1)
            if isinstance(block, BitMatrix):
                runs += of_bits(block, turns)
            else:
                runs.append((canonical(turns * Entry(block)), count))
            continue
        for (first, *rest), letters in column.terms:
            if at_most(first.row, start) and at_most(stop, first.row + first.length):
                parts += _entries(Term((first, *rest), letters), start)
        runs.append((canonical(sympy.Add(*parts) / 2), count))
    return compressed(runs)


def _entries(term: Term, row: Size) -> list[sympy.Expr]:
    """A term from this row on, as entries of terms that have none of their rows left out."""
    (first, *rest), letters = term
    if not letters or letters[0].name == ONES and len(letters) == 1:
        return [sympy.S.One]
    height, start = letters[0].shape[0], first.column + row - first.row
    whole = formulas.collect((height, 1), [Term((Shift(0, 0, height), *rest), letters)])
    terms = formulas.terms_of(formulas.oriented(whole))
    return [Entry(Formula((height, 1), frozenset([x])), start) for x in terms]


@lru_cache(maxsize=4096)
def to_bits(angles: Angles) -> tuple[Binary, Angles]:
    """Split a vector into half turns, as a column of bits, and the rest."""
    columns, rests = [], []
    for angle, count in angles:
        column, rest = formulas.zeros(count, 1), []
        for part in sympy.Add.make_args(sympy.sympify(angle)):
            factor, unit = part.as_coeff_Mul()
            if unit == 1 and factor >= HALF:
                column, part = column + formulas.all_ones(count), part - HALF
            elif isinstance(unit, Entry) and unit.is_bit and factor.is_Rational and factor >= HALF:
                column, part = column + unit.column.block(unit.start, count, 0, 1), part - unit / 2
            rest.append(part)
        columns.append(column)
        rests.append((canonical(sympy.Add(*rest)), count))
    return formulas.vstack(*columns), compressed(rests)


def sign_of(bit: Binary) -> sympy.Expr:
    """``(-1) ** bit`` for a one by one matrix, with a factor for each of its terms."""
    exponents: set[sympy.Expr] = set()
    for term in formulas.terms_of(quadratic.plainest(bit)):
        if all(letter.name == ONES for letter in term.letters):
            exponents ^= {sympy.Mul(*(x.height for x in term.letters if x.transposed))}
        else:
            exponents ^= {Entry(Formula((1, 1), frozenset([term])))}
    return applied(sympy.Mul, *(power(-1, exponent) for exponent in exponents))


def with_canonical_signs(number: sympy.Expr) -> sympy.Expr:
    """The number, with each ``(-1) ** bit`` that a substitution left written as by `sign_of`."""
    signs = {}
    for sign in number.atoms(sympy.Pow):
        count, bit = sign.exp.as_coeff_Mul()  # Sympy merges two signs that have become the same.
        if sign.base == -1 and count.is_Integer and isinstance(bit, Entry):
            if bit.is_bit and bit.column.shape == (1, 1):
                signs[sign] = sign_of(bit.column) ** (count % 2)
    changed = {old: new for old, new in signs.items() if old != new}
    return with_canonical_signs(replaced(number, changed)) if changed else number
