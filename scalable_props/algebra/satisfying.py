"""A point at which many small polynomials vanish, found without multiplying them together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection

from scalable_props.algebra.bits import ones
from scalable_props.algebra.polynomials import Polynomials


class TooManyGuesses(Exception):
    """The search gave up, which says nothing of whether there is a point."""


def common_zero(ring: Polynomials, polynomials: Collection[int], guesses: int) -> int | None:
    """Variable ``v`` is bit ``v`` of the point. It is ``None`` if there is no such point.

    Variables that a polynomial forces are set first, and others are guessed. At most this many
    ``guesses`` are taken back.

    >>> ring = Polynomials()
    >>> x, y = ring.variable(0), ring.variable(1)
    >>> common_zero(ring, [ring.times(x, y), ring.plus(ring.plus(x, y), 1)], 10) in (1, 2)
    True
    """
    if not any(ring.constants[p] for p in polynomials):
        return 0
    search = _Search(ring, sorted(polynomials))
    choices: list[tuple[int, int]] = []  # The length of the trail, and the variable that is 0.
    is_open = search.propagate(list(range(len(polynomials))))
    while not is_open or search.unmet:
        if is_open:
            variable = ring.nodes[search.left[next(iter(search.unmet))]][0]
            choices.append((len(search.trail), variable))
            is_open = search.propagate(search.assign(variable, 0))
        elif not choices:
            return None
        elif (guesses := guesses - 1) < 0:
            raise TooManyGuesses
        else:
            length, variable = choices.pop()
            search.undo(length)
            is_open = search.propagate(search.assign(variable, 1))
    return sum(value << variable for variable, value, _ in search.trail)


class _Search:
    """What is ``left`` of each polynomial. The ``unmet`` ones fail if all the rest are 0."""

    def __init__(self, ring: Polynomials, polynomials: list[int]) -> None:
        self.ring, self.left, self._masks = ring, polynomials, dict[int, int]()
        self.unmet = {i for i, p in enumerate(polynomials) if ring.constants[p]}
        self.trail: list[tuple[int, int, list[tuple[int, int]]]] = []
        self._users: dict[int, list[int]] = defaultdict(list)
        for i, p in enumerate(polynomials):
            for variable in ones(ring.variables(p, self._masks)):
                self._users[variable].append(i)

    def _put(self, i: int, p: int) -> None:
        self.left[i] = p
        (self.unmet.add if self.ring.constants[p] else self.unmet.discard)(i)

    def assign(self, variable: int, value: int) -> list[int]:
        """Set a variable, and return the polynomials that this touches."""
        touched, known = [i for i in self._users[variable] if self.left[i]], dict[int, int]()
        self.trail.append((variable, value, [(i, self.left[i]) for i in touched]))
        for i in touched:
            self._put(i, self.ring.composed(self.left[i], {variable: value}, known))
            self.ring.spend()
        return touched

    def undo(self, length: int) -> None:
        """Go back to when the trail was this long."""
        while len(self.trail) > length:
            for i, p in self.trail.pop()[2]:
                self._put(i, p)

    def propagate(self, todo: list[int]) -> bool:
        """Set what is forced, and say whether a point may still exist."""
        while todo:
            if (p := self.left[todo.pop()]) == 1:
                return False
            variable, low, high = self.ring.nodes[p]
            if p and 1 in (low, self.ring.plus(low, high)):
                todo += self.assign(variable, int(low == 1))
        return True
