"""Python's own values, and numpy's arrays."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from scalable_props.algebra.literals import Parameter
from scalable_props.errors import BadInput
from scalable_props.files import bounds
from scalable_props.files.fields import (
    Text,
    naturals,
    pack,
    read_integer,
    typed,
    unpack,
    write_integer,
)
from scalable_props.files.reader import Reader
from scalable_props.files.writer import Row, Writer, unwritable

DTYPES = (
    *("bool", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64"),
    *("float16", "float32", "float64", "complex64", "complex128"),
)


def read_fraction(reader: Reader, numerator: object, denominator: object) -> Fraction:
    """Two integer fields as a fraction in lowest terms."""
    p, q = read_integer(numerator), read_integer(denominator)
    if q <= 0:
        raise BadInput("A denominator must be positive.")
    reader.spend(p.bit_length() * q.bit_length() >> 12)  # The gcd takes quadratic time.
    return Fraction(p, q)


def _float(field: object) -> float:
    value = float(typed(field, str))
    if math.isnan(value):
        raise BadInput("A parameter is NaN.")
    return value


def _text(reader: Reader, field: object) -> str:
    reader.weigh(len(typed(field, str)) // 64)
    return Text(field)


def _items(reader: Reader, references: object) -> list[object]:
    items = [reader.value(each) for each in typed(references, list)]
    bounds.within(reader.weight, bounds.VALUE_PARTS, "parts in a value")
    return items


def _dict(reader: Reader, keys: object, values: object) -> dict[object, object]:
    return dict(zip(_items(reader, keys), _items(reader, values), strict=True))


def _array(reader: Reader, name: object, shape: object, data: object) -> np.ndarray | np.generic:
    if name not in DTYPES:
        raise BadInput(f"The format has no arrays of {str(name)[:40]}.")
    dtype, sides = np.dtype(name), () if shape is None else naturals(shape)
    bounds.within(len(sides), 32, "axes in an array")
    reader.allocate(math.prod(side or 1 for side in sides) * dtype.itemsize)
    reader.weigh(math.prod(sides) // 8)
    raw = unpack(data, math.prod(sides) * dtype.itemsize)
    stored = np.uint8 if name == "bool" else dtype.newbyteorder("<")
    array = np.frombuffer(raw, stored).astype(dtype).reshape(sides)
    if np.isnan(array).any():
        raise BadInput("A parameter is NaN.")
    return array[()] if shape is None else array


def _objects(reader: Reader, shape: object, references: object) -> np.ndarray:
    sides = naturals(shape)
    bounds.within(math.prod(x or 1 for x in sides), bounds.VALUE_PARTS, "parts in a value")
    return np.fromiter(_items(reader, references), object).reshape(sides)


def _write_array(writer: Writer, value: np.ndarray | np.generic) -> int:
    if isinstance(value, np.ndarray) and type(value) is not np.ndarray:
        raise unwritable(value)
    shape = list(value.shape) if isinstance(value, np.ndarray) else None
    if value.dtype == object:
        return writer.share(["objects", shape, [writer(x) for x in value.flat]])
    data = np.asarray(value, value.dtype.newbyteorder("<")).tobytes()
    return writer.share(["array", value.dtype.name, shape, pack(data)])


def _exactly(
    cls: type, row: Callable[[Writer, Parameter], Row]
) -> Callable[[Writer, Parameter], int]:
    """A subclass, such as an enum or a named tuple, would come back as something else."""

    def write(writer: Writer, value: object) -> int:
        if type(value) is not cls:
            raise unwritable(value)
        return writer.share(row(writer, value))

    return write


READERS: dict[str, Callable[..., object]] = {
    "none": lambda reader: None,
    "bool": lambda reader, field: typed(field, bool),
    "int": lambda reader, field: read_integer(field),
    "fraction": read_fraction,
    "float": lambda reader, field: _float(field),
    "complex": lambda reader, real, imaginary: complex(_float(real), _float(imaginary)),
    "text": _text,
    "list": _items,
    "tuple": lambda reader, items: tuple(_items(reader, items)),
    "set": lambda reader, items: set(_items(reader, items)),
    "frozenset": lambda reader, items: frozenset(_items(reader, items)),
    "dict": _dict,
    "array": _array,
    "objects": _objects,
}

_ROWS: dict[type, Callable[[Writer, Parameter], Row]] = {
    type(None): lambda write, x: ["none"],
    bool: lambda write, x: ["bool", x],
    int: lambda write, x: ["int", write_integer(x)],
    Fraction: lambda write, x: ["fraction", *map(write_integer, x.as_integer_ratio())],
    float: lambda write, x: ["float", repr(x)],
    complex: lambda write, x: ["complex", repr(x.real), repr(x.imag)],
    str: lambda write, x: ["text", x],
    Text: lambda write, x: ["text", str(x)],
    list: lambda write, x: ["list", list(map(write, x))],
    tuple: lambda write, x: ["tuple", list(map(write, x))],
    set: lambda write, x: ["set", sorted(map(write, x))],
    frozenset: lambda write, x: ["frozenset", sorted(map(write, x))],
    dict: lambda write, x: ["dict", list(map(write, x)), list(map(write, x.values()))],
}
WRITERS = {cls: _exactly(cls, row) for cls, row in _ROWS.items()}
WRITERS |= {np.ndarray: _write_array, np.generic: _write_array}
