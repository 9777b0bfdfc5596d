"""Giving values to the symbols in sizes, parameters and matrices, all at once."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache, partial
from itertools import pairwise
from numbers import Number
from typing import Any, TypeAlias

import numpy as np
import sympy

from scalable_props.algebra.expressions import opened, replaced, sealed, worked_out
from scalable_props.algebra.literals import Parameter
from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.binary import needs_reducing
from scalable_props.algebra.matrices.bitmatrix import BitMatrix, Shaped, two_dimensional
from scalable_props.algebra.matrices.columns import entry_of
from scalable_props.algebra.matrices.elements import Element, Grid, is_symbolic
from scalable_props.algebra.matrices.entries import Entry, advance, entries_of
from scalable_props.algebra.matrices.formulas import Formula, Matrix
from scalable_props.algebra.matrices.semirings import GF2, Semiring, semiring_of
from scalable_props.algebra.numbers.facts import known
from scalable_props.algebra.ranges import check_symbol, declared, is_size_symbol
from scalable_props.algebra.sizes import Size, as_size, at_most, concrete, ordered, tidy
from scalable_props.errors import BadInput, Undetermined

NumberLike: TypeAlias = "sympy.Expr | complex | Fraction | np.number"
"""What `as_number` takes: a number of Python's or numpy's, or a scalar sympy expression."""

Numbers: TypeAlias = "NumberLike | Sequence[NumberLike] | np.ndarray | sympy.MatrixBase"
"""The parameter of a big generator: one number, or one for each copy."""


_OPERATIONS = sympy.MatAdd, sympy.MatMul, sympy.MatPow


class _Matrices(dict[str, Parameter]):
    """The values of matrix symbols, by name, and the semirings that each has been read over."""

    def __init__(self) -> None:
        self._readings: dict[str, set[Semiring | None]] = {}

    def over(self, ring: Semiring | None, name: str) -> Parameter:
        """A value that is to be read over a semiring, or with ``None`` as any numbers."""
        value, rings = self[name], self._readings.setdefault(name, set())
        rings.add(ring)
        # A sum or a product is a different matrix in each semiring.
        if len(rings) > 1 and rings - {GF2, None} and isinstance(value, sympy.MatrixExpr):
            if value.has(*_OPERATIONS):
                names = " and ".join(sorted(x.name if x else "the numbers" for x in rings))
                raise BadInput(f"The matrix {name} is read over {names}, where {value} differs.")
        return value


class Substitution:
    """Values for symbols. A matrix symbol goes by its name, and its value may fix its sides."""

    def __init__(
        self, values: Mapping[sympy.Basic, object] | Iterable[tuple[sympy.Basic, object]]
    ) -> None:
        self.scalars: dict[sympy.Symbol, sympy.Expr] = {}
        self.matrices = _Matrices()
        self.boxes: dict[Any, Any] = {}  # Algebra lies below the syntax that names these.
        """Diagrams for the boxes on whole registers that have no expansion."""
        self.context: tuple[object, ...] = ()
        """All that it is applied to. A vector that one of these reads as bits is bits in each."""
        sides: list[tuple[sympy.Expr, Size]] = []
        for symbol, value in dict(values).items():
            if isinstance(symbol, sympy.MatrixSymbol):
                if isinstance(value, list | tuple | np.ndarray):
                    if any(isinstance(row, list | tuple) for row in value):
                        two_dimensional(value)
                    dtype = None if hasattr(value, "dtype") else object
                    # A galois array keeps its field, so that it is not read in another.
                    value = np.array(value, dtype, subok=hasattr(type(value), "characteristic"))
                    value = value[:, None] if value.ndim == 1 else value
                self.matrices[symbol.name] = value
                sides += zip(symbol.shape, getattr(value, "shape", ()), strict=False)
            elif not isinstance(symbol, sympy.Symbol):
                raise BadInput(f"Only sympy symbols can be substituted, not {symbol!r}.")
            elif is_size_symbol(symbol):
                self.scalars[symbol] = sympy.sympify(as_size(value))
            else:
                self.scalars[symbol] = as_number(value)
        for side, length in sides:
            if side.is_Symbol:
                self.scalars.setdefault(side, sympy.sympify(length))
        for symbol, value in self.scalars.items():
            if fact := _contrary(symbol, value):
                raise BadInput(f"The symbol {symbol} is {fact}, but {value} is not.")

    def size(self, size: Size) -> Size:
        """A size or a position."""
        return size if isinstance(size, int) else tidy(replaced(size, self.scalars))

    def __call__(self, data: Parameter) -> Parameter:
        """A parameter. Entries of columns that become explicit are left to `copies`."""
        if isinstance(data, Formula):
            letter, entry = (partial(f, semiring_of(data)) for f in (self._letter, self._entry))
            return formulas.evaluate(data, self.size, letter, entry)
        if isinstance(data, Grid):
            new = {x: self._entry(semiring_of(data), x) for x in data.polynomials}
            rows = (tuple(new.get(x, x) for x in row) for row in data.rows)
            return Grid(tuple(rows), data.semiring) if new else data
        if isinstance(data, sympy.MatrixBase):
            return data.applyfunc(self)
        if isinstance(data, sympy.Basic):
            result = self._replace(data, self.scalars)
            return as_number(result) if getattr(result, "is_number", False) else result
        if isinstance(data, list | tuple | set | frozenset):
            return getattr(data, "_make", type(data))(map(self, data))
        if isinstance(data, dict):
            return {key: self(value) for key, value in data.items()}
        if isinstance(data, np.ndarray):
            return np.frompyfunc(self, 1, 1)(data) if data.dtype == object else data
        if hasattr(data, "substitute_all"):  # A diagram, which this layer cannot name.
            return data.substitute_all(self)
        return data.subs(self.scalars) if hasattr(data, "subs") else data

    def _replace(self, data: sympy.Basic, values: dict[sympy.Basic, sympy.Expr]) -> sympy.Basic:
        """Put in these values, and at once those of matrices and of entries such as ``v[0, 0]``."""
        symbols = data.atoms(sympy.MatrixSymbol) if self.matrices else ()
        matrices = {x: self._matrix(x) for x in symbols if x.name in self.matrices}
        result = replaced(data, values | matrices)
        return worked_out(result) if matrices else result

    def _matrix(self, symbol: sympy.MatrixSymbol) -> sympy.MatrixExpr:
        """The value of a matrix symbol that stands for numbers, not bits."""
        value = self.matrices.over(None, symbol.name)
        if isinstance(value, Formula) or not hasattr(value, "shape"):
            raise BadInput(f"The matrix {symbol.name} takes numbers or a sympy matrix expression.")
        _check_shape(symbol.name, value, tuple(map(self.size, symbol.shape)))
        if self._is_sum_of_bits(symbol.name):
            raise BadInput(
                f"The matrix {symbol.name} holds bits, so {value} is no matrix of numbers."
            )
        if isinstance(value, sympy.MatrixExpr):
            return value
        array = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
        return sympy.ImmutableMatrix(*array.shape, [as_number(x) for x in array.flat])

    def _is_sum_of_bits(self, name: str) -> bool:
        """Whether a symbol that holds bits is given bits that must be added or multiplied mod 2."""
        value = self.matrices.get(name)
        is_worked_out = isinstance(value, sympy.MatrixExpr) and value.has(*_OPERATIONS)
        return is_worked_out and not needs_reducing(value) and name in _holding_bits(self.context)

    def not_bits(self, entry: Entry) -> str | None:
        """A symbol in an entry of bits whose value would first have to be reduced mod 2."""
        names = sorted(x.name for x in entry.column.free_symbols if x.is_Matrix)
        return next(
            (x for x in names if entry.is_bit and needs_reducing(self.matrices.get(x))), None
        )

    def copies(self, data: Parameter, count: Size) -> list[tuple[Parameter, Size]]:
        """The runs of parameters that ``count`` copies with this parameter become."""
        count, cuts = self.size(count), set()
        for entry in entries_of(data) if self.matrices else ():
            if entry.is_bit and isinstance(column := self(entry.column), Formula):
                rows = (tidy(row - self.size(entry.start)) for row in formulas.row_cuts(column))
                cuts |= {row for row in rows if at_most(1, row) and at_most(row + 1, count)}
        with suppress(Undetermined):  # A column of blocks gives a run to each block.
            spans = list(pairwise(ordered({0, *cuts, count})))
            return [run for x, y in spans for run in self._run(data, x, tidy(y - x))]
        return self._run(data, 0, count)

    def _run(self, data: Parameter, skipped: Size, count: Size) -> list[tuple[Parameter, Size]]:
        explicit, unknown = {}, dict(self.scalars)
        for entry in entries_of(data):
            column, start = self._column(entry), tidy(self.size(entry.start) + skipped)
            if isinstance(column, Formula) and entry.is_bit and formulas.row_cuts(column):
                with suppress(Undetermined):
                    column, start = column.block(start, count, 0, 1), 0
                column = column.rows if isinstance(column, BitMatrix) else column
            if isinstance(column, Formula):
                unknown[entry] = Entry(column, start, entry.is_bit)
            elif isinstance(column, sympy.Expr):
                unknown[entry] = advance(column, start)
            else:
                explicit[entry] = column[concrete(start, "An explicit vector") :]
        if not explicit:
            return [(self._replace(data, unknown) if entries_of(data) else self(data), count)]
        runs = []
        for i in range(concrete(count, "An explicit vector")):
            values = {entry: as_number(column[i]) for entry, column in explicit.items()}
            for old, new in unknown.items():
                values[old] = advance(new, i)
            runs.append((self._replace(data, values), 1))
        return runs

    def entries(self, entry: Entry) -> list[sympy.Expr]:
        """The values that an entry of a real vector takes, if its vector is given any."""
        column = self._column(entry)
        return [] if isinstance(column, Formula) else list(map(as_number, np.ravel([column])))

    def _column(self, entry: Entry) -> Formula | sympy.Expr | Sequence[NumberLike]:
        if not entry.is_bit:
            ((_, (letter,)),) = entry.column.terms
            value = self.matrices.over(None, letter.name) if letter.name in self.matrices else None
            if isinstance(value, np.ndarray | sympy.MatrixBase):
                _check_shape(letter.name, value, (self.size(letter.height), 1))
                return [_real(letter.name, as_number(x)) for x in np.asarray(value)[:, 0]]
            if value is not None and not self._is_sum_of_bits(letter.name):
                if not _has_no_pi(value) or (found := entry_of(value)) is None:
                    raise BadInput(
                        f"The vector {letter.name} takes numbers, another symbol, "
                        "or a sum of multiples of symbols and their slices, with no factor of pi."
                    )
                _check_shape(letter.name, value, (self.size(letter.height), 1))
                return _real(letter.name, found)
        column = self(entry.column)
        if isinstance(column, Formula) and not entry.is_bit and value is not None:
            return Entry(column)
        return column.rows if isinstance(column, BitMatrix) else column

    def _entry(self, ring: Semiring, entry: Element) -> Element:
        return ring.entry(self(entry)) if ring.polynomials and is_symbolic(entry) else entry

    def _letter(self, ring: Semiring, name: str, height: Size, width: Size) -> Matrix:
        if name not in self.matrices:
            return formulas.symbol(name, height, width, ring)
        value = ring.matrix(self.matrices.over(ring, name))
        _check_shape(name, value, (height, width))
        return value


@lru_cache(maxsize=16384, typed=True)
def _contrary(symbol: sympy.Symbol, value: sympy.Expr) -> str | None:
    """Something that the symbol is declared to be, and that the value is known not to be."""
    facts = (x for x, holds in declared(symbol).items() if known(value, x) is (not holds))
    return next((x if declared(symbol)[x] else f"never {x}" for x in facts), None)


def as_number(value: object) -> sympy.Expr:
    """A finite number or a scalar sympy expression, as sympy. Text is never parsed."""
    if isinstance(value, np.generic):
        value = value.item()
    number = None
    if isinstance(value, sympy.QQ.dtype):
        value = sympy.QQ.to_sympy(value)
    if isinstance(value, Number | sympy.Expr):  # Even a strict sympify parses text in a tuple.
        with suppress(sympy.SympifyError):
            number = sympy.sympify(int(value) if isinstance(value, bool) else value, strict=True)
    if not isinstance(number, sympy.Expr) or number.is_Matrix:
        raise BadInput(f"Expected a number or a sympy expression, not {value!r}.")
    if number.has(sympy.nan):
        raise BadInput("Expected a number, not NaN.")
    if number.has(sympy.oo, -sympy.oo, sympy.zoo):
        raise BadInput(f"Expected a finite number, not {value!r}.")
    return number if number.is_number else _admitted(number)


@lru_cache(maxsize=16384, typed=True)
def _admitted(number: sympy.Expr) -> sympy.Expr:
    """A number with symbols, in a form that sympy can build again without changing its value."""
    for symbol in number.atoms(sympy.Symbol):
        check_symbol(symbol)
    return opened(sealed(number))


def _holding_bits(value: object) -> set[str]:
    """The names of the matrix symbols that some diagrams, parameters or conditions read as bits."""
    if isinstance(value, Formula):
        return {x.name for x in value.free_symbols if x.is_Matrix and value.semiring.is_packed}
    if hasattr(value, "net"):
        value = [node.box.data for node in value.net.nodes]
    value = getattr(value, "matrices", value)
    parts = (
        value
        if isinstance(value, list | tuple)
        else [x.column for x in entries_of(value) if x.is_bit]
    )
    return set().union(*map(_holding_bits, parts))


def _real(name: str, entry: sympy.Expr) -> sympy.Expr:
    if known(entry, "real") is False:
        raise BadInput(f"An entry of the vector {name} must be real, not {entry}.")
    return entry


def _has_no_pi(value: object) -> bool:
    """Whether a value is a matrix expression with no multiple of pi, which could mean bits."""
    return isinstance(value, sympy.MatrixExpr) and not any(
        product.as_coeff_matrices()[0].has(sympy.pi) for product in value.atoms(sympy.MatMul)
    )


def _check_shape(name: str, value: Shaped, shape: tuple[Size, ...]) -> None:
    if tuple(map(tidy, value.shape)) != shape:
        raise BadInput(f"The matrix {name} has shape {shape}, but its value has {value.shape}.")
