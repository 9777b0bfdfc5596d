"""Where a fresh process can import an object from. Only modules that are loaded are looked at."""

from __future__ import annotations

import pkgutil
import sys
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple, cast

from scalable_props.syntax.theory import Theory


class Origin(NamedTuple):
    """A public name in a module."""

    module: str
    name: str

    def imported_as(self, alias: str) -> str:
        """What follows ``import``."""
        return self.name if alias == self.name else f"{self.name} as {alias}"


def origin_of(is_wanted: Callable[[object], bool]) -> Origin | None:
    """The best name for such a value: one that is exported, and else the shortest."""
    found = []
    for title, module in list(sys.modules.items()):
        names = getattr(module, "__dict__", {})
        is_public = not any(part.startswith("_") for part in title.split("."))
        if is_public and getattr(names.get("__spec__"), "name", None) == title:
            for name, value in list(names.items()):
                if is_wanted(value) and not name.startswith("_"):
                    rank = name not in names.get("__all__", ()), title.count("."), len(title)
                    found.append((rank, Origin(title, name)))
    return min(found)[1] if found else None


@lru_cache(maxsize=16)
def home_of(theory: Theory) -> Origin | None:
    """Where a scalable PROP is: at the ``home`` that it was given, if that is a name."""
    maker, arguments = _recipe(theory)
    if maker is pkgutil.resolve_name:
        module, _, name = str(arguments[0]).partition(":")
        if module != "__main__" and name.isidentifier():
            return Origin(module, name)
    return origin_of(lambda value: value is theory)


@lru_cache(maxsize=16)
def maker_of(theory: Theory) -> tuple[Origin, tuple[object, ...]] | None:
    """The public function that is the ``home`` of a scalable PROP, and its arguments."""
    maker, arguments = _recipe(theory)
    origin = None if maker is pkgutil.resolve_name else origin_of(lambda value: value is maker)
    return (origin, arguments) if origin else None


def _recipe(theory: Theory) -> tuple[object, tuple[object, ...]]:
    return cast("tuple[object, tuple[object, ...]]", theory.__reduce__()[:2])


def home_names(theory: Theory) -> dict[str, object]:
    """The public names that stand beside a scalable PROP in its module."""
    return _public(home.module) if (home := home_of(theory)) else {}


def exported_near(home: Origin, name: str) -> Origin | None:
    """A name in the same module, or in a package around it, whose notation it may borrow."""
    module = home.module
    while module and name not in _public(module):
        module = module.rpartition(".")[0]
    return Origin(module, name) if module else None


def _public(module: str) -> dict[str, object]:
    names = getattr(sys.modules.get(module), "__dict__", {})
    public = names.get("__all__") or [name for name in names if not name.startswith("_")]
    return {name: names[name] for name in public if name in names}
