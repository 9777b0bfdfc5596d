"""Caches that threads can share.

None holds a lock while it computes, so no call waits for another and none can deadlock. Two threads
may do the same work, but both get the result that was stored first.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, ParamSpec, TypeVar

from scalable_props.limits import refusals, tick

P = ParamSpec("P")
T = TypeVar("T")

if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:

    class cached_property(functools.cached_property):
        """Like that of `functools`, which in Python 3.11 has one lock for all instances."""

        def __get__(self, instance: object, owner: type | None = None) -> object:
            if instance is None:
                return self
            return instance.__dict__.setdefault(self.attrname, self.func(instance))


def remembered(make: Callable[P, T]) -> Callable[P, T]:
    """Like `functools.cache`, for a function that derives a lemma when it is first needed.

    A rule is equal only to itself, so every thread gets the same one. What a limit on time or
    memory may have cut short is not kept.

    >>> from szx import H, Id, prove
    >>> twice = remembered(lambda n: prove(H(n) >> H(n), Id(n)).lemma("twice"))
    >>> twice(3) is twice(3)
    True
    """
    made: dict[Hashable, T] = {}

    @functools.wraps(make)
    def recall(*args: P.args, **options: P.kwargs) -> T:
        if (key := (args, *options.items())) in made:
            return made[key]
        n_refusals, value = refusals(), make(*args, **options)
        tick()
        return made.setdefault(key, value) if refusals() == n_refusals else value

    return recall
