"""What installed packages offer by name. Only a module that an entry point names is imported."""

from __future__ import annotations

import os
import sys
from functools import lru_cache
from importlib import import_module
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from scalable_props.errors import BadInput

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint


class Offer(NamedTuple):
    """An entry point, with the name of the package that declares it."""

    entry: EntryPoint
    package: str

    def __str__(self) -> str:
        return f"{self.entry.name} = {self.entry.value} in [{self.entry.group}] of {self.package}"

    def broken(self, cause: str) -> BadInput:
        """The error for an entry point that does not give what its group asks for."""
        return BadInput(f"The entry point {self} is broken: {cause}.")

    def load(self) -> object:
        """Import what it names, outer packages first: threads can deadlock in any other order."""
        try:
            for name in accumulate(self.entry.module.split("."), "{}.{}".format):
                import_module(name)
            return self.entry.load()
        except (Exception, SystemExit) as error:
            raise self.broken(f"loading it raises {type(error).__name__}: {error}") from error


def find(group: str, name: str) -> Offer | None:
    """The entry point of this name, if there is one. Two that disagree are an error."""
    offers = [x for x in _offers(group, tuple(map(_stamp, sys.path))) if x.entry.name == name]
    if len({x.entry.value for x in offers}) > 1:
        listed = "; ".join(sorted(map(str, offers)))
        raise BadInput(f"Entry points clash: {listed}. Uninstall one of these packages.")
    return offers[0] if offers else None


def _stamp(folder: str) -> tuple[str, int]:
    """It changes when a package is installed there, as one may be while a notebook runs."""
    try:
        return folder, os.stat(folder or ".").st_mtime_ns
    except OSError:
        return folder, 0


@lru_cache(maxsize=8)
def _offers(group: str, stamps: tuple[tuple[str, int], ...]) -> list[Offer]:
    """Package by package, so that bad metadata in one that offers nothing does no harm."""
    from importlib.metadata import distributions  # Late, since most programs never need it.

    found: dict[str, list[Offer]] = {}
    for package in distributions():
        try:
            declared = package.read_text("entry_points.txt") or ""
        except (OSError, ValueError):
            continue
        if f"[{group}]" in declared:
            name = package.name or "a package with no name"
            try:
                offers = [Offer(x, name) for x in package.entry_points.select(group=group)]
            except (TypeError, ValueError):
                raise BadInput(f"The entry points of {name} are malformed. Reinstall it.") from None
            found.setdefault(name, offers)  # As in an import, the first on the path hides the rest.
    return [offer for offers in found.values() for offer in offers]
