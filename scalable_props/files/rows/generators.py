"""The generators of a PROP. A row describes one, and only the PROP's own classes rebuild it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from numbers import Integral
from typing import NamedTuple

from discopy import compact, frobenius, monoidal, pivotal

from scalable_props.algebra.literals import Parameter
from scalable_props.algebra.substitution import as_number
from scalable_props.errors import BadInput
from scalable_props.files import bounds
from scalable_props.files.fields import Text, natural, naturals, typed
from scalable_props.files.reader import Reader
from scalable_props.files.writer import Writer
from scalable_props.syntax import base, gates
from scalable_props.syntax.generators import Generator
from scalable_props.syntax.prop import Prop

_DETAILS = {"dagger": bool, "turns": int, "colour": int, "name": str, "gate": list}


class _Wanted(NamedTuple):
    """What a row says of a box."""

    kind: str
    dom: monoidal.Ty
    cod: monoidal.Ty
    data: Parameter
    dagger: bool = False
    turns: int = 0
    colour: monoidal.Ty | None = None
    name: str | None = None
    gate: gates.Recipe | None = None

    def has_shape_of(self, box: monoidal.Box) -> bool:
        shape = box.dom, box.cod, bool(box.is_dagger), getattr(box, "z", 0) or 0
        is_alike = shape == (self.dom, self.cod, self.dagger, self.turns)
        return is_alike and self.name in (None, box.name)


def _read(
    reader: Reader, kind: object, dom: object, cod: object, data: object, details: object = None
) -> Generator:
    prop, given = reader.theory.prop, {} if details is None else typed(details, dict).copy()
    for key, field in given.items():
        if key not in _DETAILS:
            raise BadInput(f"A generator has no detail called {key[:40]!r}.")
        typed(field, _DETAILS[key])
    if "name" in given:
        given["name"] = Text(given["name"])
    if "colour" in given:
        given["colour"] = prop.colours[natural(given["colour"], len(prop.colours))]
    inputs, outputs = (naturals(side, len(prop.colours)) for side in (dom, cod))
    n_legs = len(inputs) + len(outputs)
    bounds.within(n_legs, bounds.WIDTH, "legs")
    reader.weigh(n_legs)
    if "gate" in given:
        given["gate"] = _recipe(given["gate"], n_legs)
    kind = typed(kind, str)
    wanted = _Wanted(kind, prop.ty(inputs), prop.ty(outputs), reader.value(data), **given)
    if prop.scalar and kind == prop.scalar.__name__:
        as_number(wanted.data)
    for box in _candidates(prop, wanted):
        if wanted.has_shape_of(box) and (found := prop.generator(box)).kind == kind:
            return found
    raise BadInput(
        f"{prop.name} cannot make a generator {kind[:40]!r} with {len(inputs)} inputs, "
        f"{len(outputs)} outputs and this parameter. Its class must be able to build it from these."
    )


def _candidates(prop: Prop, wanted: _Wanted) -> Iterator[monoidal.Box]:
    """Boxes that the PROP can make with this parameter, among which the wanted one may be."""
    data = base.frozen(wanted.data)
    if gate := wanted.gate:
        yield from _attempts(lambda: gates.build(gate, wanted.data, wanted.dom @ wanted.cod))
        return
    for declared in prop.generators:
        if not isinstance(declared, type) and declared.name == wanted.kind:
            for box in _images(declared):
                yield box if base.frozen(box.data) == data else base.with_data(box, wanted.data)
    classes = [family for family in prop.families if family.__name__ == wanted.kind]
    for cls in classes or _structure(prop, wanted.kind):
        for member in _members(cls, wanted):
            yield from (box for box in _images(member) if base.frozen(box.data) == data)
    if not classes:  # The dagger of a generator may have another class or name.
        mirrored = wanted._replace(dom=wanted.cod, cod=wanted.dom, name=None)
        for declared in prop.generators:
            is_family = isinstance(declared, type)
            for member in _constructed(declared, mirrored) if is_family else [declared]:
                for box in _attempts(member.dagger):
                    is_named = wanted.kind in (box.name, type(box).__name__)
                    yield from [box] * (is_named and base.frozen(box.data) == data)


def _structure(prop: Prop, kind: str) -> list[type]:
    """DisCoPy's class for a copy, a cup or a spider, in the PROP's own category if it has one."""
    if kind not in base.STRUCTURE:
        return []
    colour, factory = prop.colours[0], f"{kind.lower()}_factory"
    home = frobenius if isinstance(colour, frobenius.Ty) else compact
    homes = [prop.category, *[home.Diagram] * isinstance(colour, pivotal.Ty)]
    found = [getattr(each, factory, None) for each in homes]
    return [cls for cls in (*found, base.STRUCTURE[kind]) if isinstance(cls, type)]


def _members(cls: type, wanted: _Wanted) -> Iterator[monoidal.Box]:
    """Members of a family: the wanted box, or one whose dagger or rotation it is."""
    shapes = [(wanted.dom, wanted.cod, wanted.dagger), (wanted.cod, wanted.dom, not wanted.dagger)]
    if wanted.turns:
        shapes += [(cod.r, dom.r, dagger) for dom, cod, dagger in shapes]
    for dom, cod, dagger in shapes:
        yield from _constructed(cls, wanted._replace(dom=dom, cod=cod, dagger=dagger))


def _constructed(cls: type, wanted: _Wanted) -> Iterator[monoidal.Box]:
    kind, dom, cod, data, dagger, _, colour, name, _ = wanted

    def make(value: Parameter) -> monoidal.Box | None:
        return base.construct(cls, name or kind, dom, cod, value, dagger, colour)

    # The wrong constructor would take a large integer for a number of legs, so the right one is
    # first found with a small integer.
    is_large = isinstance(data, Integral) and int(data) > 64
    if not is_large or any(make(type(data)(x)) is not None for x in (1, 2, 0)):
        if (box := make(data)) is not None:
            yield box
    if name is not None:
        extra = () if data is None else (data,)
        yield from _attempts(lambda: cls(name, dom, cod, *extra), lambda: cls(name, *extra))


def _images(box: monoidal.Box) -> Iterator[monoidal.Box]:
    """A box, and then whichever daggers and rotations its category has."""
    yield box
    yield from _attempts(box.dagger, lambda: box.r, lambda: box.l, lambda: box.dagger().r)


def _attempts(*attempts: Callable[..., monoidal.Box]) -> Iterator[monoidal.Box]:
    for attempt in attempts:
        try:
            yield attempt()
        except Exception:  # A class that lacks this constructor or method may fail in any way.
            continue


def _write(writer: Writer, generator: Generator) -> int:
    box, prop = generator.box, writer.reader.theory.prop
    details = {"dagger": bool(box.is_dagger), "turns": int(getattr(box, "z", 0) or 0)}
    details = {key: value for key, value in details.items() if value}
    if not (generator.dom or generator.cod) and getattr(box, "typ", None):
        details["colour"] = prop.word(box.typ)[0]
    row = ["generator", generator.kind, list(generator.dom), list(generator.cod), writer(box.data)]
    # A name that the class derives is left out: it may hold sympy's printing of the parameter.
    rows = [[*row, details] if details else row, [*row, details | {"name": str(box.name)}]]
    if gate := gates.recipe(box):
        rows.insert(1, [*row, details | {"gate": _listed(gate)}])
    what = f"the generator {box.name[:60]}, of the class {type(box).__name__}"
    return writer.faithful(generator, rows, what, _same)


def _listed(gate: gates.Recipe) -> list[object]:
    return [_listed(x) if isinstance(x, tuple) else x for x in gate]


def _same(read: Generator, generator: Generator) -> bool:
    """A subclass that the PROP does not list could mean something else under the same name."""
    is_plain = type(generator.box).__module__.startswith("discopy.")
    return read == generator and (is_plain or type(read.box) is type(generator.box))


READERS = {"generator": _read}
WRITERS = {Generator: _write}


def _recipe(steps: object, n_legs: int) -> gates.Recipe:
    """A recipe from a file, which names a known class and no more wires than the gate has."""
    if not (isinstance(steps, list) and steps and isinstance(steps[0], str)):
        raise BadInput("A gate is the name of its class, and then its arguments.")
    name, *fields = steps
    if name not in gates.FIELDS:
        raise BadInput(f"DisCoPy has no gate {name[:40]!r}.")
    if name == "Controlled" and fields and n_legs > 2:
        return name, _recipe(fields[0], min(n_legs, 128) - 2), *_small(fields[1:], n_legs)
    is_sized = name not in ("Digits", "Rx", "Ry", "Rz", "U1")
    return name, *_small(fields, n_legs if is_sized else 2**31)


def _small(fields: list[object], n_legs: int) -> list[object]:
    is_small = all(
        isinstance(x, str | None) or isinstance(x, int) and abs(x) <= max(n_legs, 1) for x in fields
    )
    if not is_small or len(fields) > n_legs + 4:
        raise BadInput("The arguments of a gate do not fit its legs.")
    return fields
