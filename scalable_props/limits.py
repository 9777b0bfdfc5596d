"""The limits: on memory, which is checked before anything large is allocated, and on time.

A limit that a ``with`` block sets belongs to the code that runs inside it, and to no other thread.
"""

import gc
import math
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from operator import length_hint
from threading import get_ident
from types import FrameType
from typing import NamedTuple, TypeVar

from scalable_props.errors import BadInput, NoProof, OutOfTime, TooLarge

T = TypeVar("T")

BYTES_PER_BOX = 1000
"""What one box or wire of an expanded diagram is reckoned to cost."""


class _Deadline(NamedTuple):
    """The end of a limit of some ``seconds``, on the `clock` of one ``thread``."""

    end: float
    seconds: float
    thread: int
    imports: int


_deadline: ContextVar[_Deadline | None] = ContextVar("deadline", default=None)
_block_bytes: ContextVar[int | None] = ContextVar("memory limit", default=None)
_block_imports = ContextVar("imports around the memory limit", default=0)
_refusals = ContextVar("refusals", default=0)
_process_bytes = 4 * 2**30


def set_memory_limit(n_bytes: int) -> int:
    """Set the most memory that one evaluation or expansion may plan to use, in every thread.

    Returns the previous limit. The default is 4 GiB. Inside a `memory_limit` block, it changes
    only the limit of that block.

    >>> previous = set_memory_limit(2**20)
    >>> set_memory_limit(previous)
    1048576
    """
    global _process_bytes
    _check_positive(n_bytes, "The memory limit is a positive number of bytes")
    previous = _most_bytes()
    if _block_bytes.get() is None:
        _process_bytes = n_bytes
    else:
        _block_bytes.set(n_bytes)
    return previous


@contextmanager
def memory_limit(n_bytes: int) -> Iterator[None]:
    """Use another memory limit inside a ``with`` block. Other threads keep theirs.

    >>> with memory_limit(16 * 2**30):
    ...     reserve(8 * 2**30, "A large matrix")
    """
    _check_positive(n_bytes, "The memory limit is a positive number of bytes")
    previous, n_refusals = _block_bytes.get(), refusals()
    _block_bytes.set(n_bytes)
    around = _block_imports.set(_imports())
    try:
        yield
    finally:
        _block_bytes.set(previous)
        _block_imports.reset(around)
        _refusals.set(n_refusals)


def _most_bytes() -> int:
    return _block_bytes.get() or _process_bytes


def _check_positive(value: object, demand: str) -> None:
    if isinstance(value, bool) or not isinstance(value, int | float) or not value > 0:
        raise BadInput(f"{demand}, not {value!r}.")


clock = time.thread_time
"""The seconds of processor time that this thread has used. Every budget is measured by it.

It leaves out the helper threads of BLAS, but runs while this thread does its share beside them.
"""


def now() -> float:
    """The time on the `clock`, which a test may have replaced."""
    return clock()


class TimeUp(BaseException):
    """What `tick` raises, on its way to the `time_limit` block whose ``deadline`` has passed.

    It is no `Exception`, so no handler between them takes it for a failure of the work. A search
    that it passes may leave on it a way to ``explain`` how far it got with its ``subject``.
    """

    subject: object = None
    explain: Callable[[], NoProof] | None = None

    def __init__(self, deadline: _Deadline) -> None:
        self.deadline = deadline


@contextmanager
def time_limit(seconds: float | None, share: float = 1) -> Iterator[None]:
    """Stop a ``with`` block at the first `tick` after this much time on the `clock`, if any.

    The ``with`` statement then raises `OutOfTime`, so catch that outside it. If the limit of an
    outer block comes first, it is that block which raises. With a ``share``, the block has only
    that part of the time, but its error names the whole.
    """
    previous, own = _deadline.get(), None
    if seconds is not None:
        _check_positive(seconds, "A time limit is a positive number of seconds")
        if share * seconds < seconds_left():
            _deadline.set(
                own := _Deadline(clock() + share * seconds, seconds, get_ident(), _imports())
            )
    try:
        yield
    except TimeUp as signal:
        if signal.deadline is not own:
            raise
        raise OutOfTime(f"It passes the limit of {seconds:g} seconds.") from signal
    finally:
        _deadline.set(previous)


def _imports() -> int:
    """How many imports are under way in this thread.

    No limit stops one that began inside its block, since that would leave a calculus half made.
    """
    frame: FrameType | None = sys._getframe()
    count = 0
    while frame is not None:
        count += frame.f_code.co_name == "_find_and_load"
        frame = frame.f_back
    return count


def seconds_left() -> float:
    """The processor time until `tick` raises. It is infinite outside any `time_limit`."""
    deadline = _deadline.get()
    if deadline is None or deadline.thread != get_ident():  # A context may be copied to a thread.
        return math.inf
    return deadline.end - clock()


class Postponed(OutOfTime):
    """The work is not started, since it would not fit in the time that is left."""


def need(seconds: float) -> None:
    """Raise `Postponed` before a long step that cannot `tick`, unless there is time for it."""
    if (deadline := _deadline.get()) and seconds > seconds_left():
        raise Postponed(f"It would pass the limit of {deadline.seconds:g} seconds.")


def tick() -> None:
    """Leave the `time_limit` block whose time is up, if there is one."""
    if (deadline := _deadline.get()) and clock() > deadline.end and deadline.thread == get_ident():
        if _imports() <= deadline.imports:
            raise TimeUp(deadline)


def ticking(items: Iterable[T], every: int = 256) -> Iterable[T]:
    """The same items, for a loop of quick steps, with a `tick` after ``every`` so many."""
    if length_hint(items, every) < every or _deadline.get() is None:
        return items
    return chain.from_iterable(_batches(iter(items), every))


def _batches(items: Iterator[T], size: int) -> Iterator[Iterable[T]]:
    yield islice(items, size)
    for first in items:
        tick()
        yield chain([first], islice(items, size - 1))


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the cyclic garbage collector, which would scan a large graph again and again.

    Only the block that finds it running touches it, so threads cannot leave it off for good.
    """
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def fits(n_bytes: float) -> bool:
    """Whether this many bytes are within the limit."""
    if n_bytes <= _most_bytes():
        return True
    if n_bytes <= _process_bytes and _imports() > _block_imports.get():
        return True
    _refusals.set(refusals() + 1)
    return False


def refusals() -> int:
    """How often the caller's memory limit has turned work down.

    If the count rises during some work, its outcome may be another under another limit, and must
    not be kept for later calls. What an inner `memory_limit` turns down is not counted.
    """
    return _refusals.get()


def reserve(n_bytes: int, what: str) -> None:
    """Raise `TooLarge` unless this many bytes are within the limit."""
    if not fits(n_bytes):
        limit = _amount(_most_bytes())
        amount = "more" if _amount(n_bytes) == limit else f"about {_amount(n_bytes)}"
        raise TooLarge(
            f"{what} needs {amount}, past the memory limit of {limit}. "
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
