"""One line of progress on a terminal, for work that lasts more than a second."""

import sys
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf
from threading import Event, Thread
from time import monotonic
from typing import TypeVar

from scalable_props.limits import seconds_left, tick

T = TypeVar("T")

DELAY = 1.0
"""Seconds of silence before the line appears."""

_IS_WORKING = ContextVar("working", default=False)
_written = -inf


def progress(items: Collection[T], label: str) -> Iterable[T]:
    """Iterate over ``items``. The line is erased when the loop ends, even by Ctrl-C.

    Under a `time_limit`, the loop stops when the time is up.
    """
    shown = _shown(items, label) if _on_terminal() else items
    return shown if seconds_left() == inf else _timed(shown)


def _timed(items: Iterable[T]) -> Iterator[T]:
    due = 0.0
    for item in items:
        if (now := monotonic()) > due:  # This clock is far quicker to read than the thread's.
            tick()
            due = now + 0.002
        yield item


def _shown(items: Collection[T], label: str) -> Iterator[T]:
    due, shown = monotonic() + DELAY, False
    try:
        for done, item in enumerate(items):
            if monotonic() >= due:
                due, shown = monotonic() + 0.1, True
                _write(f"{label}: {100 * done // len(items)}%")
            yield item
    finally:
        if shown:
            _write("")


@contextmanager
def working(label: str) -> Iterator[None]:
    """Count the seconds of a ``with`` block, whenever no loop in it is showing its `progress`."""
    if _IS_WORKING.get() or not _on_terminal():
        yield
        return
    start, done = monotonic(), Event()

    def count() -> None:
        pause, shown = DELAY, False
        while not done.wait(pause):
            pause = 0.25
            if monotonic() > _written + pause:
                _write(f"{label}: {monotonic() - start:.0f} s")
                shown = True
        if shown:
            _write("")

    token, counter = _IS_WORKING.set(True), Thread(target=count, daemon=True)
    counter.start()
    try:
        yield
    finally:
        _IS_WORKING.reset(token)
        done.set()
        counter.join()


def _on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def _write(line: str) -> None:
    global _written
    _written = monotonic()
    sys.stderr.write(f"\r{line}\x1b[K")
    sys.stderr.flush()
