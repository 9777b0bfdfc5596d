"""Matrices, packed or symbolic, with the entries and the conditions that mention them."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from itertools import chain

import numpy as np
import sympy

from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.matrices.conditions import (
    Equal,
    Injective,
    Invertible,
    MatrixCondition,
    Surjective,
)
from scalable_props.algebra.matrices.elements import Element, Grid, is_symbolic
from scalable_props.algebra.matrices.entries import Entry
from scalable_props.algebra.matrices.formulas import (
    ONES,
    Binary,
    Formula,
    Letter,
    Matrix,
    Shift,
    Term,
)
from scalable_props.algebra.matrices.products import is_short
from scalable_props.algebra.matrices.semirings import BOOLEANS, GF2, Semiring
from scalable_props.algebra.sizes import Size, at_most
from scalable_props.errors import BadInput
from scalable_props.files.fields import natural, pack, typed, unpack
from scalable_props.files.reader import Reader
from scalable_props.files.writer import Writer, unwritable
from scalable_props.syntax.bialgebra import all_matrices


def _bits(reader: Reader, height: object, width: object, data: object) -> BitMatrix:
    width, height = natural(width), natural(height)
    length = (width + 7) // 8
    reader.allocate(height * (length + 8) + 8 * width)  # Its transpose has rows too.
    raw = unpack(data, height * length)
    rows = [int.from_bytes(raw[i * length : (i + 1) * length], "little") for i in range(height)]
    if any(row >> width for row in rows):
        raise BadInput("The matrix has an entry to the right of its last column.")
    return BitMatrix(tuple(rows), width)


def _write_bits(writer: Writer, matrix: BitMatrix) -> int:
    height, width = map(int, matrix.shape)
    data = b"".join([int(row).to_bytes((width + 7) // 8, "little") for row in matrix.rows])
    return writer.share(["bits", height, width, pack(data)])


def _semiring(reader: Reader, name: str) -> Semiring:
    for ring in (*(x.bialgebra.semiring for x in all_matrices(reader.theory)), BOOLEANS):
        if ring.name == name:
            return ring
    raise BadInput(f"{reader.theory.prop.name} has no matrices over {name[:40]!r}.")


def _index_type(n_values: int) -> np.dtype[np.unsignedinteger]:
    return np.dtype("u1" if n_values <= 256 else "<u4")


def _element(reader: Reader, ring: Semiring, reference: object) -> Element:
    return ring.element(reader.value(reference))


def _polynomial(reader: Reader, ring: Semiring, reference: object) -> Element:
    value = reader.value(reference)
    if is_symbolic(value) and any(term.has(sympy.Add) for term in sympy.Add.make_args(value)):
        raise BadInput("A polynomial in a matrix is stored multiplied out.")
    return ring.entry(value)


def _grid(
    entry: Callable[[Reader, Semiring, object], Element],
    reader: Reader,
    name: object,
    height: object,
    width: object,
    values: object,
    data: object,
) -> Grid:
    ring = _semiring(reader, typed(name, str))
    if not isinstance(ring.matrix([[0]]), Grid):
        raise BadInput(f"A matrix over {ring.name} is not stored as a grid.")
    palette = np.fromiter((entry(reader, ring, x) for x in typed(values, list)), object)
    height, width = natural(height), natural(width)
    cells, dtype = (height or 1) * (width or 1), _index_type(len(palette))
    reader.allocate(8 * cells + 64 * (height + width))
    indices = np.frombuffer(unpack(data, height * width * dtype.itemsize), dtype)
    return Grid(tuple(map(tuple, palette[indices].reshape(height, width).tolist())), ring)


def _write_grid(writer: Writer, grid: Grid) -> int:
    palette = {x: i for i, x in enumerate(dict.fromkeys(chain.from_iterable(grid.rows)))}
    indices = map(palette.__getitem__, chain.from_iterable(grid.rows))
    data = pack(np.fromiter(indices, _index_type(len(palette))).tobytes())
    tag = "polynomial grid" if grid.polynomials else "grid"
    row = [tag, grid.semiring.name, *grid.shape, list(map(writer, palette)), data]
    return writer.faithful(grid, [row], f"this matrix over {grid.semiring.name}")


def _formula(reader: Reader, height: object, width: object, terms: object) -> Binary:
    return _sum(reader, GF2, height, width, [(term, 1) for term in typed(terms, list)])


def _weighted(
    reader: Reader, name: object, height: object, width: object, terms: object, values: object
) -> Binary:
    ring = _semiring(reader, typed(name, str))
    factors = [_polynomial(reader, ring, x) for x in typed(values, list)]
    return _sum(reader, ring, height, width, list(zip(typed(terms, list), factors, strict=True)))


def _sum(
    reader: Reader,
    ring: Semiring,
    height: object,
    width: object,
    terms: list[tuple[object, Element]],
) -> Binary:
    shape = reader.position(height), reader.position(width)
    read = [(_term(reader, shape, *typed(term, list)), x) for term, x in terms]
    for argument in (y for term, _ in read for x in term.letters for y in x.arguments):
        ring.own(argument)
    if is_short(*shape) and all(x.name == ONES for t, _ in read for x in t.letters):
        row = shape[1] // 8 if ring is GF2 else 8 * shape[1]
        reader.allocate(shape[0] * (row + 8))  # It will be written out.
        reader.spend(64 * shape[0] * len(read))
    return formulas.combine(shape, read, ring)


def _term(reader: Reader, shape: tuple[Size, Size], shifts: object, letters: object) -> Term:
    term = Term(
        tuple(Shift(*map(reader.position, typed(x, list))) for x in typed(shifts, list)),
        tuple(_letter(reader, *typed(x, list)) for x in typed(letters, list)),
    )
    if len(term.shifts) != len(term.letters) + 1:
        raise BadInput("A term needs a shift on either side of each letter.")
    inner = [letter.shape for letter in term.letters]
    sides = [shape[0], *chain.from_iterable(inner), shape[1]]
    for (row, column, length), height, width in zip(
        term.shifts, sides[::2], sides[1::2], strict=True
    ):
        if not (at_most(row + length, height) and at_most(column + length, width)):
            raise BadInput("A shift reaches outside its matrix.")
    # A short column of ones is spelt out, with a term for each entry.
    lengths = (
        term.shifts[i + x.transposed].length for i, x in enumerate(term.letters) if x.name == ONES
    )
    reader.spend(2**10 * math.prod(filter(is_short, lengths)))
    return term


def _letter(
    reader: Reader,
    name: object,
    height: object,
    width: object,
    transposed: object,
    *arguments: object,
) -> Letter:
    sides = reader.position(height), reader.position(width)
    name = typed(name, str)
    if arguments:
        given = tuple(reader.value(x, Matrix, "a matrix") for x in arguments)
        letter = Letter(name, *sides, False, given)
        if name not in formulas.FUNCTIONS:
            raise BadInput(f"No function of matrices is called {name[:40]!r}.")
        if formulas.FUNCTIONS[name].value(*given) != formulas.applied(name, *sides, *given):
            raise BadInput(f"This {name} is not stored in its plainest form.")
        return letter.T if typed(transposed, bool) else letter
    if name == ONES and sides[1] != 1:
        raise BadInput("The letter with no name is a column of ones, so its width is 1.")
    return Letter(name, *sides, typed(transposed, bool))


def _write_letter(writer: Writer, letter: Letter) -> list[object]:
    sides = writer(letter.height), writer(letter.width)
    return [letter.name, *sides, bool(letter.transposed), *map(writer, letter.arguments)]


def _write_formula(writer: Writer, formula: Formula) -> int:
    weighted = sorted(formula.weighted, key=repr)  # The same file on every run.
    terms = [
        [
            [list(map(writer, shift)) for shift in shifts],
            [_write_letter(writer, x) for x in letters],
        ]
        for (shifts, letters), _ in weighted
    ]
    row = ["formula", *map(writer, formula.shape), terms]
    has_functions = any(x.arguments for term in formula.terms for x in term.letters)
    if not formula.semiring.is_packed or has_functions:
        values = [writer(x) for _, x in weighted]
        row = ["weighted formula", formula.semiring.name, *row[1:], values]
    return writer.faithful(formula, [row], "this symbolic matrix")


def _entry(reader: Reader, column: object, start: object, is_bit: object) -> Entry:
    vector = GF2.own(reader.value(column, Formula, "a symbolic matrix"))
    entry = Entry(vector, reader.position(start), typed(is_bit, bool))
    if vector.shape[1] != 1:
        raise BadInput("An entry belongs to a column, and this matrix is wider.")
    names = [letter.name for term in vector.terms for letter in term.letters]
    is_symbol = len(names) == 1 and names[0] and vector == formulas.symbol(names[0], *vector.shape)
    if not (is_bit or is_symbol):
        raise BadInput("A real entry belongs to one matrix symbol, not to a formula.")
    check_entry(entry, 0)
    return entry


def check_entry(entry: Entry, copies: Size) -> None:
    """Raise unless the column has an entry for each of this many copies."""
    if not at_most(entry.start + copies, entry.column.shape[0]):
        raise BadInput("An entry lies past the end of its column.")


def _write_entry(writer: Writer, entry: Entry) -> int:
    row = ["entry", writer(entry.column), writer(entry.start), bool(entry.is_bit)]
    return writer.faithful(entry, [row], "this entry of a vector")


_CONDITIONS: dict[type[MatrixCondition], str] = {
    Injective: "injective",
    Surjective: "surjective",
    Invertible: "invertible",
    Equal: "equal",
}


def _condition(cls: type[MatrixCondition], reader: Reader, *references: object) -> MatrixCondition:
    if len(references) != 1 + (cls is Equal):
        raise BadInput(f"The condition {cls.__name__} has {len(references)} matrices.")
    return cls(*(reader.value(x, Matrix, "a matrix") for x in references))


def _write_condition(writer: Writer, condition: MatrixCondition) -> int:
    if type(condition) not in _CONDITIONS:
        raise unwritable(condition)
    return writer.share([_CONDITIONS[type(condition)], *map(writer, condition.matrices)])


READERS = {
    "bits": _bits,
    "grid": partial(_grid, _element),
    "polynomial grid": partial(_grid, _polynomial),
    "formula": _formula,
    "weighted formula": _weighted,
    "entry": _entry,
    **{tag: partial(_condition, cls) for cls, tag in _CONDITIONS.items()},
}
WRITERS = {
    BitMatrix: _write_bits,
    Grid: _write_grid,
    Formula: _write_formula,
    Entry: _write_entry,
    MatrixCondition: _write_condition,
}
