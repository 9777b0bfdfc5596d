"""Simplifying for a person, who would not thank it for a larger diagram."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from scalable_props.proving.derivation import Derivation
from scalable_props.proving.planning.simplifying import Simplifier, granting, usual_limit
from scalable_props.proving.rule import Rule

_PATIENCE, _SLACK = 20, 30
"""It gives up after this many rewrites in a row with more boxes, or at this many more boxes."""


def shrunk(start: Derivation, rules: Iterable[Rule]) -> Derivation:
    """Rewrite as ``S.simplify`` does, as far as the last diagram with the fewest boxes."""
    simplifier = Simplifier(start.graph, rules, granting(start.assumptions, start.start))
    best, misses = start, 0
    for after in islice(simplifier.run(start), usual_limit(start.graph)):
        excess = len(after.graph.boxes) - len(best.graph.boxes)
        best, misses = (after, 0) if excess <= 0 else (best, misses + 1)
        if misses == _PATIENCE or excess > _SLACK:
            break
    return best
