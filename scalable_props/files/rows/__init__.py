"""Every kind of row. Each module reads and writes one group of them, side by side."""

from __future__ import annotations

from collections.abc import Callable
from types import ModuleType

from scalable_props.files.rows import boxes, expressions, generators, matrices, plain, proofs, terms

_GROUPS: tuple[ModuleType, ...] = (plain, expressions, matrices, generators, boxes, terms, proofs)

READERS: dict[str, Callable[..., object]] = {k: v for x in _GROUPS for k, v in x.READERS.items()}
WRITERS: dict[type, Callable[..., int]] = {k: v for x in _GROUPS for k, v in x.WRITERS.items()}
