"""Parsing another program's JSON, and reading its fields with their types checked."""

from __future__ import annotations

import json
from collections import Counter
from typing import Any

from scalable_props import BadInput
from scalable_props.limits import reserve
from szx.exchange.sources import brief

_Types = type | tuple[type, ...]


Json = dict[str, Any]
"""An object as `json` parses it. Read its fields with `field`, which checks their types."""


def parse_json(text: str) -> Any:
    """The value of some JSON, in which no key may occur twice."""

    def unique(pairs: list[tuple[str, Any]]) -> Json:
        if len(result := dict(pairs)) < len(pairs):
            ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
            raise ValueError(f"the key {brief(key)} occurs twice in one object")
        return result

    reserve(32 * len(text), "Parsing this JSON")
    try:
        return json.loads(text, object_pairs_hook=unique)
    except RecursionError:
        raise BadInput("The JSON nests too deeply.") from None
    except ValueError as error:
        raise BadInput(f"The JSON is truncated or malformed: {error}.") from None


def checked(value: object, types: _Types, what: str) -> Any:
    """The value, if it is of one of these types."""
    types = types if isinstance(types, tuple) else (types,)
    if type(value) not in types:
        wanted = " or ".join(x.__name__ for x in types)
        raise BadInput(f"{what} should be of type {wanted}, but is {brief(value)}.")
    return value


def field(data: Any, key: str, types: _Types, default: object = None) -> Any:
    """A field of an object, which must be there unless it has a default."""
    if key not in checked(data, dict, f"An entry with a field {key!r}") and default is None:
        raise BadInput(f"The field {key!r} is missing from {brief(data)}.")
    return checked(data.get(key, default), types, f"The field {key!r}")


def items(values: Any, types: _Types, what: str, length: int | None = None) -> list[Any]:
    """A list whose items are all of these types, and that has this length if one is given."""
    if length not in (None, len(checked(values, list, what))):
        raise BadInput(f"{what} should have {length} items, but is {brief(values)}.")
    return [checked(value, types, f"An item of {what.lower()}") for value in values]


def flag(data: Json, key: str) -> bool:
    """A field that is false if it is absent. The older format writes it as a string."""
    if (value := data.get(key)) not in (None, False, True, "false", "true"):
        raise BadInput(f"The field {brief(key)} should be true or false, but is {brief(value)}.")
    return value in (True, "true")
