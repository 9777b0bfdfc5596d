"""What a model must do with whole boxes, where it is not made from its values on thin wires."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from scalable_props.semantics.checking.claims import Claim, Trial, about
from scalable_props.semantics.checking.members import Members
from scalable_props.syntax import definitions
from scalable_props.syntax.boxes import Big

_MOST_BOXES = 12


def images(members: Members, may_override: Callable[[str | None], bool]) -> Iterator[Claim]:
    """A macro goes where its expansion does, and a big box where its parts do.

    ``may_override`` says whether the model has its own way with a macro, or with big boxes.
    """
    for name in members.theory.macros:
        # Every theory has these three, and a map takes each to its like in the target.
        if name not in ("Unzip", definitions.UNKNOWN, definitions.RECURSIVE) and may_override(name):
            yield Claim(f"the image of {name}", _expansions(members, name))
    for kind in members.kinds if may_override(None) else ():
        yield Claim(f"the image of a big {kind}", _parts(members, kind), 2)


def _expansions(members: Members, name: str) -> Iterator[Trial]:
    boxes = members.macros(name)
    for box in (*boxes, *(x.dagger() for x in boxes[:2])):
        yield about(box, box, box.expand())


def _parts(members: Members, kind: str) -> Iterator[Trial]:
    theory = members.theory
    shapes: dict[object, list[Big]] = {}
    for thin in members.boxes(kind):
        generator = theory.prop.generator(thin)
        shapes.setdefault(generator.shape, []).append(Big(theory, [(generator, 1)]))
    for alike in list(shapes.values())[:_MOST_BOXES]:
        first, last = alike[0].generator, alike[-1].generator
        wholes = [[(last, 2)], [(first, 1), (last, 1)]]
        wholes += [[(first, 3)]] * (len(first.dom + first.cod) < 3)
        for box in dict.fromkeys(Big(theory, runs) for runs in wholes):
            size = int(box.size)
            yield about(box, box, theory.zip(box.split([1] * size)), size)
