"""Snapshots of the boxes of a PROP, which compare and hash at once."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from itertools import count
from threading import RLock
from weakref import WeakValueDictionary

import sympy
from discopy import cat, monoidal

from scalable_props.algebra.literals import Parameter
from scalable_props.errors import BadInput
from scalable_props.syntax import base, gates


class _Token:
    """Shared by all equal generators that are alive, and orders them."""

    known: WeakValueDictionary[Hashable, _Token] = WeakValueDictionary()
    serials, lock = count(), RLock()

    def __init__(self) -> None:
        self.serial = next(self.serials)


class Generator:
    """A box of a PROP, with its colours as indices and a comparison that takes no time."""

    __slots__ = ("box", "cod", "dom", "kind", "serial", "token")

    def __init__(
        self, box: monoidal.Box, kind: str, dom: tuple[int, ...], cod: tuple[int, ...]
    ) -> None:
        self.box, self.kind, self.dom, self.cod = box, kind, dom, cod
        name: Hashable = gates.recipe(box) or (
            _plain_name(box),
            *map(_snapshot, sorted(base.attributes(box).items())),
        )
        if base.structure_kind(box):  # Only its colour tells one legless spider from another.
            name = None if dom or cod else box.typ
        key = kind, name, dom, cod, box.is_dagger, getattr(box, "z", 0), base.frozen(box.data)
        with _Token.lock:  # Two tokens for one key would make equal generators differ.
            self.token = _Token.known.get(key) or _Token.known.setdefault(key, _Token())
        self.serial = self.token.serial

    @property
    def data(self) -> Parameter:
        """The box's parameter."""
        return self.box.data

    @property
    def shape(self) -> tuple[Hashable, ...]:
        """What the copies of one big generator have in common."""
        return self.kind, self.dom, self.cod, self.box.is_dagger

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Generator) and self.token is other.token

    def __hash__(self) -> int:
        return self.serial


def _plain_name(box: monoidal.Box) -> str:
    """The name without a float that it spells out, since Python and sympy print those apart."""
    if isinstance(box.data, float | sympy.Float):
        return str(box.name).replace(format(box.data), "#").replace(str(box.data), "#")
    return box.name


def _snapshot(item: tuple[str, object]) -> Hashable:
    """An attribute that tells boxes apart. One that cannot be compared is left out."""
    name, value = item
    with suppress(BadInput, TypeError):
        return name, repr(value) if isinstance(value, cat.Arrow | cat.Ob) else base.frozen(value)
    return name
