"""The limits: on memory, which is checked before anything large is allocated, and on time."""

import gc
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from scalable_props.errors import BadInput, TooLarge

BYTES_PER_BOX = 1000
"""What one box or wire of an expanded diagram is reckoned to cost."""

_limit = 4 * 2**30
_deadline, _seconds = math.inf, math.inf


def set_memory_limit(n_bytes: int) -> int:
    """Set the most memory that one evaluation or expansion may plan to use.

    Returns the previous limit. The default is 4 GiB.

    >>> previous = set_memory_limit(2**20)
    >>> set_memory_limit(previous)
    1048576
    """
    global _limit
    if isinstance(n_bytes, bool) or not isinstance(n_bytes, int | float) or not n_bytes > 0:
        raise BadInput(f"The memory limit is a positive number of bytes, not {n_bytes!r}.")
    previous, _limit = _limit, n_bytes
    return previous


@contextmanager
def memory_limit(n_bytes: int) -> Iterator[None]:
    """Use another memory limit inside a ``with`` block.

    >>> with memory_limit(16 * 2**30):
    ...     reserve(8 * 2**30, "A large matrix")
    """
    previous = set_memory_limit(n_bytes)
    try:
        yield
    finally:
        set_memory_limit(previous)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Make `tick` raise inside a ``with`` block, once it has used this much processor time."""
    global _deadline, _seconds
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds > 0:
        raise BadInput(f"A time limit is a positive number of seconds, not {seconds!r}.")
    previous = _deadline, _seconds
    _deadline, _seconds = min(previous, (time.process_time() + seconds, seconds))
    try:
        yield
    finally:
        _deadline, _seconds = previous


def seconds_left() -> float:
    """The processor time until `tick` raises. It is infinite outside any `time_limit`."""
    return _deadline if _deadline == math.inf else _deadline - time.process_time()


class Postponed(TooLarge):
    """The work is not started, since it would not fit in the time that is left."""


def need(seconds: float) -> None:
    """Raise `Postponed` before a long step that cannot `tick`, unless there is time for it."""
    if seconds > seconds_left():
        raise Postponed(f"It would pass the limit of {_seconds:g} seconds.")


def tick() -> None:
    """Raise `TooLarge` if the time is up."""
    if _deadline < math.inf and time.process_time() > _deadline:
        raise TooLarge(f"It passes the limit of {_seconds:g} seconds.")


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the cyclic garbage collector, which would scan a large graph again and again."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def fits(n_bytes: float) -> bool:
    """Whether this many bytes are within the limit."""
    return n_bytes <= _limit


def reserve(n_bytes: int, what: str) -> None:
    """Raise `TooLarge` unless this many bytes are within the limit."""
    if not fits(n_bytes):
        amount = "more" if _amount(n_bytes) == _amount(_limit) else f"about {_amount(n_bytes)}"
        raise TooLarge(
            f"{what} needs {amount}, past the memory limit of {_amount(_limit)}. "
            "Raise it with scalable_props.set_memory_limit(n_bytes)."
        )


def reserve_boxes(count: int, what: str) -> None:
    """Raise `TooLarge` unless this many boxes and wires are within the limit."""
    reserve(count * BYTES_PER_BOX, what)


def _amount(n_bytes: int) -> str:
    for power, unit in enumerate(("bytes", "KiB", "MiB", "GiB", "TiB")):
        if n_bytes < 1000 * 1024**power:
            return f"{n_bytes / 1024**power:.3g} {unit}"
    return f"2^{int(n_bytes).bit_length() - 1} bytes or more"
