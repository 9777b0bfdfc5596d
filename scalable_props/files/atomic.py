"""Replacing a file so that it is always either the old one or the whole of the new one."""

from __future__ import annotations

import os
import re
import stat
from contextlib import suppress
from uuid import uuid4

from scalable_props.errors import BadInput


def replace(path: str | os.PathLike[str], data: bytes) -> None:
    """Write beside the file and rename. Its permissions stay, and a link to it stays a link."""
    try:
        _replace(os.path.realpath(path), data)
    except (OSError, ValueError) as error:
        raise BadInput(f"{_cause(error)}.") from error


def write(path: str | os.PathLike[str], data: bytes) -> None:
    """Like `replace`, but write straight into what cannot be replaced.

    That is a pipe, a device, or an open descriptor such as ``/dev/stdout``.
    """
    try:
        if _must_stay(os.fspath(path)):
            with open(path, "wb") as file:
                file.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except (OSError, ValueError) as error:
        raise BadInput(f"Cannot write {path}: {_cause(error)}.") from error


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error)


def _must_stay(path: str) -> bool:
    if not os.path.isfile(path):
        return os.path.exists(path)
    folder = os.path.realpath(os.path.dirname(path))
    if re.fullmatch(r"/dev/fd|/proc/.*/fd", folder):
        return True
    return os.path.islink(path) and _must_stay(os.path.join(folder, os.readlink(path)))


def _replace(target: str, data: bytes) -> None:
    folder = os.path.dirname(target)
    mode = os.stat(target).st_mode if os.path.exists(target) else None
    if mode is not None and not stat.S_ISREG(mode):
        raise ValueError("It is a folder or a device, not a regular file")
    if mode is not None and not os.access(target, os.W_OK):
        raise ValueError("It is read-only")
    if mode is not None and not os.access(folder, os.W_OK):
        raise ValueError("Its folder is read-only, so it cannot be replaced safely")
    temporary = os.path.join(folder, f".{uuid4().hex}.tmp")
    try:
        with open(temporary, "xb") as file:
            if mode is not None:
                os.chmod(temporary, stat.S_IMODE(mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise
    with suppress(OSError):  # Makes the rename durable, where the system lets a folder be opened.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
