"""How an instance says what its generators look like."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from discopy.monoidal import Diagram

from scalable_props.drawing.text import Label
from scalable_props.errors import BadInput

SHAPES = ("box", "circle", "square", "arrow", "cross", "text")


@dataclass(frozen=True)
class Look:
    """The look of one kind of generator.

    ``shape`` is ``"box"``, ``"circle"``, ``"square"``, ``"arrow"``, ``"cross"`` or ``"text"``,
    and ``fill`` is ``"#rrggbb"`` or the name of a colour.
    ``label(box)`` gives the text for a scalable box; the default is its name or its parameter.
    ``style`` names the TikZ style, which is otherwise named after the shape and the fill.

    With a ``pattern`` it is the look of a derived gate: that DisCoPy diagram is drawn as one box,
    at any size. For a family of gates give ``pattern(n_in, n_out)``, which returns the one that
    is built around a box with these legs, or ``None``.

    >>> Look("circle", "white").fill
    '#ffffff'
    """

    shape: str = "box"
    fill: str = "#ffffff"
    label: Callable[[Any], str | Label | None] | None = None
    style: str | None = None
    pattern: Diagram | Callable[[int, int], Diagram | None] | None = None

    def __post_init__(self) -> None:
        if self.shape not in SHAPES:
            raise BadInput(f"Unknown shape {self.shape!r}: the shapes are {', '.join(SHAPES)}.")
        if not (self.label is None or callable(self.label)):
            raise BadInput(f"A look's label is a function of the box, not {self.label!r}.")
        if self.style is not None and not re.fullmatch("[A-Za-z][A-Za-z0-9 ]*", str(self.style)):
            raise BadInput(f"A style's name has letters, digits and spaces, not {self.style!r}.")
        if not (
            self.pattern is None or isinstance(self.pattern, Diagram) or callable(self.pattern)
        ):
            raise BadInput(
                f"A look's pattern is a DisCoPy diagram or a function, not {self.pattern!r}."
            )
        object.__setattr__(self, "fill", _hexadecimal(self.fill))


def _hexadecimal(colour: str) -> str:
    if re.fullmatch("#[0-9a-fA-F]{6}", str(colour)):
        return colour.lower()
    from matplotlib.colors import to_hex

    try:
        return to_hex(colour)
    except ValueError:
        raise BadInput(f'Unknown colour {colour!r}: write it as "#rrggbb".') from None
