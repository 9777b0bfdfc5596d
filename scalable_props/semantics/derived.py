"""Boxes that a PROP has without listing them: daggers, half turns and DisCoPy's structure.

A user's table seldom knows of these. One that goes by names answers for a dagger as for the box
itself, so its answer counts only if it `tells_apart` the two, or `knows_daggers`.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from discopy import monoidal, pivotal
from discopy.utils import AxiomError

from scalable_props.limits import tick
from scalable_props.syntax import base
from scalable_props.syntax.prop import Prop


class Origin(NamedTuple):
    """The box that another is the half turn of, or else the dagger."""

    box: monoidal.Box
    is_turned: bool


def origins_of(prop: Prop, box: monoidal.Box) -> list[Origin]:
    """The boxes one step nearer to the PROP's list of generators, unless this one is on it."""
    if _is_listed(prop, box) or base.structure_kind(box):
        return []
    if _is_listed(prop, mirror := _dagger(box)):
        return [Origin(prop.generator(mirror).box, False)]
    if not _can_turn(box):
        return []
    if _is_listed(prop, box.r):
        return [Origin(prop.generator(box.r).box, True)]
    if _is_listed(prop, _dagger(box.r)):
        return [Origin(prop.generator(box.r).box, True), Origin(prop.generator(mirror).box, False)]
    return []


def lists_structure(prop: Prop, box: monoidal.Box) -> bool:
    """Whether a copy, cup or spider is on the PROP's list of generators, or its class is."""
    return isinstance(box, prop.families) or any(
        type(x) is type(box) and (x.dom, x.cod) == (box.dom, box.cod) for x in prop.generators
    )


def knows_daggers(prop: Prop, table: Callable[[monoidal.Box], object]) -> bool:
    """Whether a table `tells_apart` some listed box and its dagger, by the mark alone."""
    boxes = (x for x in prop.generators if not isinstance(x, type) and origins_of(prop, _dagger(x)))
    return any(_dagger(x).is_dagger and tells_apart(table, _dagger(x), x) for x in boxes)


def _can_turn(box: monoidal.Box) -> bool:
    """Whether ``box.r`` is the same box with a mark that says that it is upside down."""
    if isinstance(box, pivotal.Box) and type(box).rotate is pivotal.Box.rotate:
        with suppress(TypeError):  # DisCoPy calls a constructor that the class may lack.
            return box.r is not None
    return False


def _dagger(box: monoidal.Box) -> monoidal.Box:
    with suppress(TypeError, NotImplementedError, AxiomError):
        return box.dagger()
    return box


def _marks(box: monoidal.Box) -> tuple[bool, bool]:
    return bool(box.is_dagger), bool(getattr(box, "z", 0))


def _is_listed(prop: Prop, box: monoidal.Box) -> bool:
    if isinstance(box, prop.families) and not any(_marks(box)):
        return True
    return isinstance(box, monoidal.Box) and any(
        (x.name, _marks(x)) == (box.name, _marks(box))
        and prop.word(x.dom) == prop.word(box.dom)
        and prop.word(x.cod) == prop.word(box.cod)
        for x in prop.generators
        if not isinstance(x, type)
    )


def tells_apart(
    table: Callable[[monoidal.Box], object], box: monoidal.Box, origin: monoidal.Box | None = None
) -> bool:
    """Whether a table has an answer of its own for a box.

    It has none if it fails, or says the same of an unknown box or of the origin, on these legs.
    """
    others = [monoidal.Box("?", box.dom, box.cod, data=box.data)]
    if origin is not None:
        others.append(base.with_data(origin, box.data))
        vars(others[-1]).update(dom=box.dom, cod=box.cod)
    own = answer(table, box)
    return own is not None and all(answer(table, other) != own for other in others)


def answer(table: Callable[[monoidal.Box], object], box: monoidal.Box) -> object:
    """What a table says of a box, in a form that can be compared, or ``None`` if it fails."""
    try:
        given = table(box)
        return base.frozen(getattr(given, "array", given))
    except Exception:  # A table may fail in any way on a box that it was not written for.
        tick()
        return None
