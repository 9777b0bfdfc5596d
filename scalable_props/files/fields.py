"""The fields of a row that are plain JSON: reading each checks its type."""

from __future__ import annotations

import base64
import re
import reprlib
import zlib
from typing import TypeVar

from sympy.core.sympify import CantSympify

from scalable_props.errors import BadInput
from scalable_props.files import bounds

T = TypeVar("T")

_SAFE = 2**53
"""Other programs round JSON numbers from here on."""

_NAMES = {int: "an integer", str: "a string", bool: "a boolean", list: "a list", dict: "an object"}


class Text(str, CantSympify):
    """A string from a file. Sympy refuses it, where it would run an ordinary one as code.

    Even ``strict`` conversion and ``==`` parse the strings inside a tuple, a set or a dict.
    """

    __slots__ = ()


def typed(field: object, cls: type[T]) -> T:
    """The field, which must be of exactly this JSON type."""
    if type(field) is not cls:
        raise BadInput(f"Expected {_NAMES[cls]}, not {reprlib.repr(field)}.")
    return field


def natural(field: object, below: int = _SAFE) -> int:
    """An integer from zero up to, but not including, ``below``."""
    if not 0 <= (value := typed(field, int)) < below:
        raise BadInput(f"Expected an integer from 0 to {below - 1}, not {reprlib.repr(field)}.")
    return value


def naturals(field: object, below: int = _SAFE) -> tuple[int, ...]:
    """A list of such integers."""
    return tuple([natural(each, below) for each in typed(field, list)])


def write_integer(value: int) -> int | str:
    """A JSON number, or hexadecimal, which unlike decimal converts in linear time."""
    return int(value) if abs(value) < _SAFE else hex(value)


def read_integer(field: object) -> int:
    """The inverse of `write_integer`."""
    digits = type(field) is str and re.fullmatch("-?0x[0-9a-f]+", field)
    value = int(digits[0], 16) if digits else typed(field, int)
    bounds.within(value.bit_length(), bounds.NUMBER_BITS, "bits in a number")
    return value


def pack(data: bytes) -> str:
    """Bytes as text: zlib, and then Base64."""
    return base64.b64encode(zlib.compress(data)).decode("ascii")


def unpack(field: object, length: int) -> bytes:
    """The inverse of `pack`. It never inflates past the length that the row has declared."""
    stream, text = zlib.decompressobj(), typed(field, str)
    try:
        data = stream.decompress(base64.b64decode(text, validate=True), length + 1)
    except (zlib.error, ValueError):
        raise BadInput("Its packed data is damaged.") from None
    if len(data) != length or not stream.eof or stream.unused_data:
        raise BadInput(f"Its packed data is not the {length} bytes that its shape calls for.")
    return data
