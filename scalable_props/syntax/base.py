"""Reading and writing plain DisCoPy boxes and diagrams: all that leans on their internals."""

from __future__ import annotations

import copy
import copyreg
import pkgutil
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from typing import Self
from weakref import WeakKeyDictionary

import numpy as np
import sympy
from discopy import compact, frobenius, markov, monoidal, pivotal, rigid, symmetric
from discopy.config import DRAWING_ATTRIBUTES
from discopy.quantum import zx

from scalable_props.algebra.expressions import conjugate, opened, sealed
from scalable_props.algebra.literals import Parameter, literal
from scalable_props.errors import BadInput
from scalable_props.limits import reserve

STRUCTURE = {
    cls.__name__: cls
    for cls in (markov.Copy, markov.Merge, markov.Discard, rigid.Cup, rigid.Cap, frobenius.Spider)
}
"""The boxes that a category brings with it, and that need no declaring."""

# These take arguments in ``__new__``, which pickle does not know to give them.
for _cls in (markov.Copy, markov.Discard):
    copyreg.pickle(_cls, lambda box: (markov.Copy, (box.dom, len(box.cod))))
# And this box holds a lambda.
copyreg.pickle(
    zx.Box,
    lambda box: (
        (pkgutil.resolve_name, ("discopy.quantum.zx:H",)) if box is zx.H else box.__reduce__()
    ),
)

# DisCoPy counts the last two among its attributes for drawing, but its gates depend on them.
_STANDARD = {"name", "dom", "cod", "data", "is_dagger", "inside", "z", "dagger"}
_STANDARD |= set(DRAWING_ATTRIBUTES) - {"controlled", "distance"}


def structure_kind(box: monoidal.Box) -> str | None:
    """The name of the structure that the box belongs to, if it is one of DisCoPy's own."""
    cls = type(box)
    name = cls.__name__.partition("[")[0]
    ours = cls.__module__.startswith("discopy.") and isinstance(box, STRUCTURE.get(name, ()))
    return name if ours else None


def boxes_and_offsets(inside: Sequence[monoidal.Layer]) -> Iterator[tuple[monoidal.Box, int]]:
    """Each box with the number of wires on its left, also where a layer holds several."""
    for layer in inside:
        offset = 0
        for i, part in enumerate(layer.boxes_or_types):
            if i % 2:
                yield part, offset
            offset += len(part.cod if i % 2 else part)


def layers(
    factory: type[monoidal.Diagram], dom: monoidal.Ty, steps: Sequence[tuple[monoidal.Box, int]]
) -> tuple[monoidal.Layer, ...]:
    """DisCoPy's layers for a list of boxes and offsets."""
    width, cells = len(dom), 0
    for box, _ in steps:
        width += len(box.cod) - len(box.dom)
        cells += width + 20
    reserve(100 * cells, "Writing this diagram as DisCoPy layers")
    result, scan = [], dom
    for box, offset in steps:
        result.append(factory.layer_factory(scan[:offset], box, scan[offset + len(box.dom) :]))
        scan = result[-1].cod
    return tuple(result)


def category_of(
    colour: monoidal.Ty, boxes: Sequence[monoidal.Diagram | type[monoidal.Diagram]]
) -> type[monoidal.Diagram]:
    """The most specific diagram class among those of the boxes and of the colour."""
    found = (
        frobenius.Diagram
        if isinstance(colour, frobenius.Ty)
        else compact.Diagram
        if isinstance(colour, pivotal.Ty)
        else symmetric.Diagram
    )
    for box in boxes:
        found = box.factory if issubclass(box.factory, found) else found
    return found


def frozen(data: Parameter) -> Hashable:
    """A hashable snapshot of a parameter, equal for equal values."""
    if isinstance(data, np.ndarray | sympy.MatrixBase):
        array = np.asarray(data)
        return "array", array.shape, frozen(array.ravel().tolist())
    if isinstance(data, list | tuple):
        return isinstance(data, list), *map(frozen, data)
    if isinstance(data, dict):
        return "dict", frozenset((key, frozen(value)) for key, value in data.items())
    if isinstance(data, set):
        return frozenset(data)
    if isinstance(data, float | complex | np.number) and data != data or data is sympy.nan:
        raise BadInput("A parameter is NaN.")
    if isinstance(data, sympy.Float):  # Hashing one imports a module, which fails at exit.
        return float(data) if data == float(data) else ("float", data._mpf_)
    if isinstance(data, sympy.Rational):
        return data.p if data.q == 1 else ("fraction", data.p, data.q)
    if not isinstance(data, Hashable):
        raise BadInput(f"A parameter of type {type(data).__name__} cannot be hashed.")
    return data


def detached(data: Parameter) -> Parameter:
    """The parameter itself if it cannot change, and otherwise a private copy."""
    try:
        hash(data)
    except TypeError:
        data = copy.deepcopy(data)
        if isinstance(data, np.ndarray):
            data.flags.writeable = False
    return data


def with_data(box: monoidal.Box, data: Parameter) -> monoidal.Box:
    """The same box, holding another parameter."""
    result = object.__new__(type(box))
    result.__dict__.update(box.__dict__, data=data)
    result.__dict__.pop("free_symbols", None)
    result.inside = (result.layer_factory.cast(result),)
    return result


def dagger(box: monoidal.Box) -> monoidal.Box:
    """The dagger of a box. Its class may have sympy conjugate the parameter, so that is sealed."""
    if not isinstance(box.data, sympy.Expr) or (data := sealed(box.data)) == box.data:
        return box.dagger()
    mirror = with_data(box, data).dagger()
    return with_data(mirror, opened(mirror.data)) if isinstance(mirror.data, sympy.Expr) else mirror


def attributes(box: monoidal.Box) -> dict[str, object]:
    """What a box's own class has stored on it, beyond what DisCoPy stores on every box."""
    return {
        name: value
        for name, value in vars(box).copy().items()
        if not (name in _STANDARD or name.startswith("_") or _is_cached(type(box), name))
    }


def _is_cached(cls: type, name: str) -> bool:
    return isinstance(getattr(cls, name, None), cached_property)


def constructions(
    cls: type,
    name: str,
    dom: monoidal.Ty,
    cod: monoidal.Ty,
    data: Parameter,
    is_dagger: bool,
    typ: monoidal.Ty = None,
) -> Iterator[tuple[int, monoidal.Box]]:
    """The boxes of a family with these legs and data that the usual constructor calls give.

    Each comes with the number of its call. ``typ`` is the colour of a box with no legs.
    """
    colour, extra = (dom @ cod or typ or dom)[:1], () if data is None else (data,)
    calls = [
        (name, dom, cod),
        (len(dom), len(cod), *extra),
        (len(dom), len(cod), colour, *extra),
        extra,
        (colour, *extra),
        (dom, cod, *extra),
        (colour, len(cod)),
        (colour, len(dom)),
        (len(cod), *extra),
        (len(dom), *extra),
        tuple(dom @ cod) if len(dom @ cod) == 2 else (),
        data if isinstance(data, tuple) else (),
    ]
    order = _RECIPES.setdefault(cls, list(range(len(calls))))
    for index in order.copy():
        try:
            box = cls(*calls[index], **({} if index else {"data": data, "is_dagger": is_dagger}))
            found = box.dom, box.cod, frozen(box.data), box.is_dagger
        except Exception:  # A constructor with another signature may fail in any way.
            continue
        if isinstance(box, monoidal.Box) and found == (dom, cod, frozen(data), is_dagger):
            order[:] = [index, *(x for x in order.copy() if x != index)]  # At once, for threads.
            yield index, box


def construct(cls: type, *arguments: Parameter) -> monoidal.Box | None:
    """The first of the `constructions`, or ``None``."""
    return next((box for _, box in constructions(cls, *arguments)), None)


_RECIPES: WeakKeyDictionary[type, list[int]] = WeakKeyDictionary()
"""The order in which to try the calls; the last to succeed moves to the front."""


class Labelled(symmetric.Box):
    """A DisCoPy box that is made, and printed, from its ``arguments`` and its label."""

    arguments: tuple[int, ...] = ()

    def subs(self, *args: Parameter) -> Self:
        return self if self.data is None else type(self)(*self.arguments, self.data.subs(*args))

    def dagger(self) -> Self:
        label = () if self.data is None else (conjugate(self.data),)
        return type(self)(*self.arguments[::-1], *label)

    def __repr__(self) -> str:
        label = () if self.data is None else (literal(self.data),)
        return f"{self.name}({', '.join([*map(str, self.arguments), *label])})"

    __str__ = __repr__
