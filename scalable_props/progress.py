"""One line of progress on a terminal, for work that lasts more than a second."""

import sys
from collections.abc import Collection, Iterable, Iterator
from math import inf
from time import monotonic
from typing import TypeVar

from scalable_props.limits import seconds_left, tick

T = TypeVar("T")

DELAY = 1.0
"""Seconds of silence before the line appears."""


def progress(items: Collection[T], label: str) -> Iterable[T]:
    """Iterate over ``items``. The line is erased when the loop ends, even by Ctrl-C.

    Under a `time_limit`, the loop stops with `TooLarge` when the time is up.
    """
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    shown = _shown(items, label) if on_terminal else items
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
                sys.stderr.write(f"\r{label}: {100 * done // len(items)}%\x1b[K")
                sys.stderr.flush()
            yield item
    finally:
        if shown:
            sys.stderr.write("\r\x1b[K")
            sys.stderr.flush()
