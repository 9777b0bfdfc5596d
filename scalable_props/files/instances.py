"""Finding the `Scalable` that a file names. It is installed, or the program has made it."""

from __future__ import annotations

import gc

from scalable_props.errors import BadInput
from scalable_props.files import entry_points
from scalable_props.files.envelope import Contents
from scalable_props.syntax.theory import ALIVE, Theory

GROUP = "scalable_props.calculi"
"""Each entry point has the name of a PROP and gives its `Scalable`. For a family of PROPs, it has
the first word of their names, and gives a function from a name to the `Scalable`."""

_ADVICE = "Pass its Scalable: load(path, theory=S)."


def colours_of(theory: Theory) -> list[str]:
    """The names of the colours. A dual has ``.r`` after its name."""
    objects = (colour.inside[0] for colour in theory.prop.colours)
    return [str(getattr(x, "name", x)) + ".r" * bool(getattr(x, "z", 0)) for x in objects]


def theory_for(contents: Contents, given: object) -> Theory:
    """The theory that was given, if it fits the file, or else the only one that does."""
    name = repr(contents.prop[:60])
    if given is None:
        return _found(contents, name)
    if not isinstance(given, Theory):
        raise BadInput(f"The theory must be a Scalable, not {type(given).__name__}.")
    if given.prop.name != contents.prop:
        raise BadInput(f"It belongs to the PROP {name}, not to {given.prop.name!r}.")
    if not _fits(given, contents):
        raise BadInput(
            f"Its PROP {name} has the colours {str(contents.colours)[:200]}, "
            f"but the one given has {colours_of(given)}."
        )
    return given


def _found(contents: Contents, name: str) -> Theory:
    installed = _installed(contents.prop)
    found = _distinct(contents, installed)
    if len(found) > 1:
        del found
        gc.collect()  # A Scalable refers to itself, so one that was dropped may linger.
        found = _distinct(contents, installed)
    if not found:
        raise BadInput(
            f"Its PROP {name}, with its colours, is not defined here. {_ADVICE} "
            f"Or install a package that has it among its entry points in [{GROUP}]."
        )
    if len(found) > 1:
        raise BadInput(f"Its PROP {name} is ambiguous: {len(found)} have that name. {_ADVICE}")
    return found[0]


def _distinct(contents: Contents, installed: Theory | None) -> list[Theory]:
    """The live theories that fit, the installed one first and then the newest."""
    alive = (reference() for reference in reversed(ALIVE.valuerefs()))  # Threads may add to it.
    found = [x for x in (installed, *alive) if x is not None and _fits(x, contents)]
    if contents.kind == "proof" and not any(x is installed for x in found):
        return found  # Two that share a PROP may still trust different rules.
    return list(dict.fromkeys(found))


def _fits(theory: Theory, contents: Contents) -> bool:
    """Colours may have been added since, as long as the file's own keep their numbers."""
    is_named = theory.prop.name == contents.prop
    return is_named and colours_of(theory)[: len(contents.colours)] == contents.colours


def _installed(name: str) -> Theory | None:
    offer = entry_points.find(GROUP, name) or entry_points.find(GROUP, name.partition(" ")[0])
    if offer is None:
        return None
    found, expected = offer.load(), offer.entry.name
    if callable(found) and not isinstance(found, Theory):
        try:
            found, expected = found(name), name
        except BadInput:  # Someone's own PROP may start with the same word.
            return None
        except Exception as error:
            raise offer.broken(f"calling it raises {type(error).__name__}: {error}") from error
    if not isinstance(found, Theory):
        raise offer.broken(f"it gives a {type(found).__name__}, not a Scalable")
    if expected == offer.entry.name != found.prop.name:
        raise offer.broken(f"it gives the PROP {found.prop.name!r}, whose name it should have")
    return found
