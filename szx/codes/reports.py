"""What is wrong with a syndrome circuit."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

Readout: TypeAlias = Iterable[int | Iterable[int] | None] | Literal["any"] | None
"""Which bits of a circuit give each check."""

_SENTENCES = {
    "unphysical": "This is no channel: {text}.",
    "wrong": "{name} is measured wrongly: {text}.",
    "stray": "No check is measured by {name}: {text}.",
    "disturbed": "The logical qubits are disturbed, in {name}: {text}.",
    "changed": "{name} is changed: {text}.",
}

_SHOWN = 5


class Fault(NamedTuple):
    """One thing that is wrong. ``name`` is such as ``"X check 3"`` or ``"logical Z 0"``.

    ``kind`` is ``"wrong"`` for a check that its bits do not give, ``"changed"`` for one whose value
    is not kept, ``"disturbed"`` for such a logical operator, ``"stray"`` for a bit that is of no
    check, or ``"unphysical"`` for a diagram that is no channel.
    """

    kind: str
    name: str
    text: str

    def __str__(self) -> str:
        return _SENTENCES[self.kind].format(name=self.name, text=self.text)


@dataclass(frozen=True)
class SyndromeCheck:
    """The verdict on a syndrome circuit. It is true if there are no ``faults``.

    ``bits`` has the bit or bits that were read for each check.
    """

    faults: tuple[Fault, ...]
    bits: tuple[int | tuple[int, ...] | None, ...]

    @property
    def wrong(self) -> list[str]:
        """The names of the checks that are measured wrongly."""
        return self._names("wrong")

    @property
    def changed(self) -> list[str]:
        """The names of the checks whose values are not kept."""
        return self._names("changed")

    @property
    def disturbed(self) -> list[str]:
        """The names of the logical operators whose values are not kept."""
        return self._names("disturbed")

    def _names(self, kind: str) -> list[str]:
        return list(dict.fromkeys(x.name for x in self.faults if x.kind == kind))

    def __bool__(self) -> bool:
        return not self.faults

    def __str__(self) -> str:
        lines = []
        for kind in _SENTENCES:
            found = [str(x) for x in self.faults if x.kind == kind]
            lines += found[:_SHOWN] + [f"({len(found) - _SHOWN} more like that.)"] * (
                len(found) > _SHOWN
            )
        return "\n".join(lines) or "The circuit measures the checks, and keeps the logical qubits."

    def __repr__(self) -> str:
        return f"<SyndromeCheck: {self}>"
