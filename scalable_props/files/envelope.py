"""The JSON around the table: what the file is, its version, its PROP and its checksum."""

from __future__ import annotations

import hashlib
import json
import os
import re
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

from scalable_props.errors import BadInput
from scalable_props.files import bounds
from scalable_props.limits import reserve
from scalable_props.syntax.definitions import RECURSIVE, UNKNOWN

FORMAT = "scalable-props"
VERSION = 2
"""The newest version. A file is written in the oldest one that has all its rows."""

_DEEPEST = 1000
_NOT_BRACKETS = re.compile(r"""(?:"(?:[^"\\]++|\\.)*+"?|[^][{}"]++)++""")

_SINCE_2 = {"mirror", "induction", "block induction", "entries", "hypothesis", "inference"}
_SINCE_2 |= {"weighted formula", "polynomial grid", "equal", "invertible", "zero or invertible"}

_MARK = re.compile(rf'"format"\s*:\s*"{FORMAT}"')
_compact = json.JSONEncoder(separators=(",", ":"), sort_keys=True, check_circular=False).encode


class Contents(NamedTuple):
    """What a file says. ``kind`` is ``"diagram"`` or ``"proof"``, and is that of the last row."""

    kind: str
    prop: str
    colours: list[str]
    rows: list[Any]


@dataclass(frozen=True)
class Snapshot:
    """A file that has been read. It stands in for its path, so that it is not opened again."""

    path: str
    data: bytes

    def __fspath__(self) -> str:
        return self.path


def _version_of(row: list[Any]) -> int:
    is_new_box = row[0] == "macro" and row[1] in (UNKNOWN, RECURSIVE)
    is_gate = row[0] == "generator" and len(row) > 5 and "gate" in row[5]
    return 2 if row[0] in _SINCE_2 or is_new_box or is_gate else 1


def seal(contents: Contents) -> bytes:
    """The bytes of the file, with a line for each row."""
    head = {"format": FORMAT, "version": max(map(_version_of, contents.rows)), **contents._asdict()}
    rows = list(map(_compact, head.pop("rows")))
    head["sha256"] = _checksum(contents)
    lines = [f'"{key}": {_compact(value)},' for key, value in head.items()]
    data = "\n".join(["{", *lines, '"rows": [', ",\n".join(rows), "]}", ""]).encode("ascii")
    _check_size(data)
    return data


def unseal(path: str | os.PathLike[str]) -> Contents:
    """The contents of a file, once it is known to be ours, whole, and of a version that we read."""
    text = _text(path)
    try:
        _check_depth(text)
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise BadInput("Its JSON is nested too deeply to be a file of ours.") from None
    except json.JSONDecodeError as error:
        raise BadInput(_why_not_json(text, error)) from None
    except BadInput:
        raise
    except ValueError:
        raise BadInput("Its JSON holds a number with thousands of digits.") from None
    if not isinstance(document, dict) or document.pop("format", None) != FORMAT:
        raise BadInput(f'It is JSON, but save did not write it: it lacks "format": "{FORMAT}".')
    _check_version(document.pop("version", None))
    checksum = document.pop("sha256", None)
    for key, cls in zip(Contents._fields, (str, str, list, list), strict=True):
        if type(document.get(key)) is not cls or not document[key]:
            raise BadInput(f'Its field "{key}" is missing, empty or of the wrong type.')
    if unknown := document.keys() - set(Contents._fields):
        raise BadInput(f"Version {VERSION} of the format has no field {min(unknown)[:40]!r}.")
    contents = Contents(**document)
    if checksum is not None and checksum != _checksum(contents):
        raise BadInput(
            "It has been altered since it was saved: its checksum does not match. "
            'If that was on purpose, remove the field "sha256".'
        )
    return contents


def is_saved(path: str | os.PathLike[str]) -> bool:
    """Whether a file claims to be one that `save` wrote. One that cannot be read does not.

    >>> is_saved(__file__)
    False
    """
    try:
        text = _text(path)
    except (BadInput, MemoryError):
        return False
    return text.lstrip().startswith("{") and bool(_MARK.search(text))


def _checksum(contents: Contents) -> str:
    try:
        return hashlib.sha256(_compact(contents).encode("ascii")).hexdigest()
    except RecursionError:
        raise BadInput("Its JSON is nested too deeply to be a file of ours.") from None


def _check_depth(text: str) -> None:
    """The parser stops only at the recursion limit, which another thread may have raised."""
    brackets = _NOT_BRACKETS.sub("", text)
    if max(accumulate(1 if x in "[{" else -1 for x in brackets), default=0) > _DEEPEST:
        raise RecursionError


def _check_size(data: bytes) -> None:
    bounds.within(len(data), bounds.FILE_BYTES, "bytes in a file")
    reserve(4 * len(data) + 40 * data.count(b",") + 80 * data.count(b"["), "Reading the file")


def _bytes(path: str | os.PathLike[str]) -> bytes:
    if isinstance(path, Snapshot):
        return path.data
    try:
        with open(path, "rb") as file:
            bounds.within(os.fstat(file.fileno()).st_size, bounds.FILE_BYTES, "bytes in a file")
            return file.read(bounds.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise BadInput(f"Cannot read it: {getattr(error, 'strerror', None) or error}.") from None


def _text(path: str | os.PathLike[str]) -> str:
    _check_size(data := _bytes(path))
    if data.startswith(b"\x1f\x8b"):
        raise BadInput("It is compressed with gzip. Unpack it first.")
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
    except UnicodeDecodeError as error:
        name = encoding.removesuffix("-sig").upper()
        raise BadInput(f"It is not {name} text: byte {error.start} is out of place.") from None


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(found := dict(pairs)) < len(pairs):
        raise BadInput("One of its JSON objects has the same key twice.")
    return found


def _why_not_json(text: str, error: json.JSONDecodeError) -> str:
    if not text.strip():
        return "It is empty."
    where = f"line {error.lineno}, column {error.colno}"
    if not text.lstrip().startswith("{"):
        return "It is not a JSON object, so save did not write it."
    ends_in_a_word = re.fullmatch(r"[\w\\-]{0,6}", text[error.pos :].strip())
    if error.msg != "Extra data" and (error.msg.startswith("Unterminated") or ends_in_a_word):
        return f"It is truncated: its JSON breaks off at {where}."
    return f"Its JSON is damaged at {where}: {error.msg.removesuffix(' at')}."


def _check_version(version: object) -> None:
    if type(version) is not int or version < 1:
        raise BadInput('Its field "version" is not a positive integer.')
    if version > VERSION:
        raise BadInput(
            f"It is in version {version} of the format, which is newer than the version {VERSION} "
            "that this release reads. Upgrade scalable-props."
        )
