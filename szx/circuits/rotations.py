"""A product of rotations about Paulis, in which two merge if nothing between them is in the way."""

from __future__ import annotations

import math
from collections.abc import Iterator

from szx.circuits.tableau import Pauli, flipped
from szx.circuits.turns import NONE, QUARTER, WHOLE, Turn

_LEVELS = 15, 10, 5
"""Stretches of two to these powers are summarised, so that a search can skip them whole."""


class Rotations:
    """The rotations, oldest first, times the global ``phase``. None of them is Clifford.

    An angle within ``reach`` radians of a Clifford one is taken to be that, if it holds a float or
    ``rounds_all`` is set. ``dropped`` adds up those changes, so it bounds what they do to the norm.
    """

    def __init__(self, n: int, reach: float, rounds_all: bool) -> None:
        self.n, self.reach, self.rounds_all = n, reach, rounds_all
        self.phase, self.dropped = NONE, 0.0
        self.strings: list[int] = []
        self._details: list[tuple[int, Turn]] = []
        self._places: dict[int, list[int]] = {}
        self._summaries: dict[tuple[int, int], int] = {}

    def __iter__(self) -> Iterator[tuple[Pauli, Turn]]:
        pairs = zip(self.strings, self._details, strict=True)
        return (((string, power), turn) for string, (power, turn) in pairs if string)

    def push(self, string: int, power: int, turn: Turn) -> int:
        """Add a rotation. Returns the quarter turns about its Pauli that are left to the caller."""
        places = self._places.get(string)
        if is_merged := places is not None and self._is_free(string, at := places[-1]):
            old_power, old = self._details[at]
            if old_power != power:
                self.phase, old = self.phase + old, -old
            turn += old
        if (quarters := self._quarters(turn)) is not None:
            if is_merged:
                self._erase(at, -1)
            return quarters
        if is_merged:
            self._details[at] = power, turn
        else:
            self._places.setdefault(string, []).append(len(self.strings))
            self.strings.append(string)
            self._details.append((power, turn))
        return 0

    def take(self, at: int) -> tuple[Pauli, Turn]:
        """Remove the oldest rotation, which is at this place."""
        (power, turn), string = self._details[at], self.strings[at]
        self._erase(at, 0)
        return (string, power), turn

    def _quarters(self, turn: Turn) -> int | None:
        units, rest, n_floats = turn
        if rest is None and not units % QUARTER:
            return int(units // QUARTER)
        if not (n_floats or self.rounds_all) or rest is not None and not rest.is_number:
            return None
        units += 0 if rest is None else int(rest.evalf(40) * WHOLE)
        quarters = int((units + QUARTER // 2) // QUARTER)
        gap = math.tau * abs(float(units - quarters * QUARTER)) / WHOLE
        if gap > self.reach:
            return None
        self.dropped += gap or math.ulp(0)
        return quarters & 3

    def _erase(self, at: int, end: int) -> None:
        strings, string = self.strings, self.strings[at]
        self._places[string].pop(end)
        if not self._places[string]:
            del self._places[string]
        strings[at] = 0
        self._forget(at)
        while strings and not strings[-1]:
            strings.pop()
            self._details.pop()
            self._forget(len(strings))

    def _forget(self, at: int) -> None:
        for level in _LEVELS if self._summaries else ():
            self._summaries.pop((level, at >> level), None)

    def _is_free(self, string: int, at: int) -> bool:
        """Whether everything after this place commutes with the string."""
        mask, strings, top = flipped(string, self.n), self.strings, len(self.strings)
        while top - 1 > at:
            if not top & 31 and top - 32 > at:
                for level in _LEVELS:
                    size = 1 << level
                    if not top % size and top - size > at:
                        if not mask & self._summary(level, top // size - 1):
                            top -= size
                            break
                else:
                    level = 0
                if level:
                    continue
            bottom = max(at + 1, top - 1 & ~31)
            for other in strings[bottom:top]:
                if (mask & other).bit_count() & 1:
                    return False
            top = bottom
        return True

    def _summary(self, level: int, index: int) -> int:
        """The union of the strings in a stretch."""
        if (found := self._summaries.get((level, index))) is None:
            found = 0
            for i in range(32 * index, 32 * index + 32):
                found |= self.strings[i] if level == 5 else self._summary(level - 5, i)
            self._summaries[level, index] = found
        return found
