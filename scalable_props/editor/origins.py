"""Where a fresh process can import an object from. Only modules that are loaded are looked at."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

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
    recipe = theory.__reduce__()
    if getattr(recipe[0], "__name__", "") == "resolve_name" and ":" in (home := recipe[1][0]):
        if not home.startswith("__main__:") and "." not in home.partition(":")[2]:
            return Origin(*home.split(":"))
    return origin_of(lambda value: value is theory)


def home_names(theory: Theory) -> dict[str, object]:
    """The public names that stand beside a scalable PROP in its module."""
    names = vars(sys.modules[home.module]) if (home := home_of(theory)) else {}
    public = names.get("__all__") or [name for name in names if not name.startswith("_")]
    return {name: names[name] for name in public if name in names}
