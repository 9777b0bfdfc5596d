"""Where input comes from: files in any common encoding, text, and optional packages."""

from __future__ import annotations

import codecs
import gzip
import importlib
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from scalable_props.errors import BadInput, MissingExtra, TooLarge
from scalable_props.files.envelope import Snapshot
from scalable_props.limits import reserve

Source = str | os.PathLike[str]

MAX_BYTES = 2**28
"""The most that a file may hold, after decompression."""

_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def require(package: str) -> Any:
    """Import an optional package, or say how to install it."""
    try:
        return importlib.import_module(package)
    except ImportError as error:
        message = f"This needs the package {package}. Install it with: pip install {package}"
        raise MissingExtra(message) from error


def brief(value: object) -> str:
    """A piece of the input, short enough to quote in a message."""
    text = repr(value)
    return text if len(text) <= 50 else text[:47] + "..."


def check_size(n_bytes: int) -> None:
    """Raise unless a file, or a member of an archive, may be this large."""
    if n_bytes > MAX_BYTES:
        raise TooLarge(f"The file holds more than the limit of {MAX_BYTES // 2**20} MiB.")
    reserve(4 * n_bytes, "Reading this file")


@contextmanager
def opened(path: Source) -> Iterator[bytes]:
    """The bytes of a file, gunzipped if need be. Errors in the block get the file's name."""
    if not isinstance(path, str | os.PathLike):
        raise BadInput(f"Expected the path of a file, not {brief(path)}.")
    try:
        yield path.data if isinstance(path, Snapshot) else _read(path)
    except (BadInput, TooLarge) as error:
        raise type(error)(f"{os.fspath(path)}: {error}") from None


def _read(path: Source) -> bytes:
    data = bytearray()
    try:
        with open(path, "rb") as file:
            check_size(os.fstat(file.fileno()).st_size)
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            while chunk := stream.read(2**20):
                check_size(len(data) + len(chunk))
                data += chunk
    except (OSError, EOFError, ValueError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise BadInput(f"Cannot read the file: {cause}.") from None
    return bytes(data)


def decode(data: bytes) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or a one-byte code page."""
    encoding = next((name for marks, name in _MARKS if data.startswith(marks)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise BadInput(f"The file starts as {encoding} text, but is damaged.") from None
        # What these formats say is all ASCII, so the code page can only affect comments.
        text = data.decode("latin-1")
    if "\0" in text:
        raise BadInput("The file holds binary data where text was expected.")
    return _tidied(text)


def _tidied(text: str) -> str:
    text = text.replace("\ufeff", "").replace("\xa0", " ").rstrip("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def text_of(source: Source) -> Iterator[str]:
    """The text itself, or that of the file which it names."""
    if isinstance(source, str) and not _names_a_file(source):
        yield _tidied(source)
    else:
        with opened(source) as data:
            yield decode(data)


def _names_a_file(text: str) -> bool:
    if "\n" in text or len(text) > 4096:
        return False
    return os.path.exists(text) or bool(re.fullmatch(r"[^;#{]*\.[A-Za-z]\w*", text))
