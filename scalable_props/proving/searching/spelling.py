"""Writing wires that have any number of ends with DisCoPy's copies, cups and spiders."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from discopy import markov, monoidal

from scalable_props.errors import BadInput
from scalable_props.rewriting.coherence import COMONOID, SPIDER
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.registers import Register
from scalable_props.syntax.theory import theory_of

Written = tuple[Big, tuple[Hashable, ...]]
"""A structure box, with a name for the plain wire at each port."""


class End(NamedTuple):
    """One end of a wire. ``time`` is the place of its node, from the inputs to the outputs."""

    name: Hashable
    register: Register
    starts: bool
    time: int


def colour_of(register: Register) -> monoidal.Ty:
    """The colour of a register that has only one."""
    (period, _), *rest = register.word
    if rest or len(period) > 1:
        raise BadInput(f"The register {register} has several colours, so it cannot be bent.")
    return theory_of(register).prop.colours[period[0]]


def dual(register: Register) -> Register:
    """The register that a cup joins to this one."""
    theory = theory_of(register)
    return theory.register([(theory.prop.word(colour_of(register).r), register.size)])


def cup(register: Register) -> Big:
    """The cup on a register and its dual."""
    colour, category = colour_of(register), theory_of(register).prop.category
    return _big(category.cup_factory(colour, colour.r), register)


def _cap(register: Register) -> Big:
    colour, category = colour_of(register), theory_of(register).prop.category
    return _big(category.cap_factory(colour, colour.r), register)


def _big(box: monoidal.Box, like: Register) -> Big:
    theory = theory_of(like)
    return Big(theory, [(theory.prop.generator(box), like.size)])


def loop(box: Big, name: Hashable) -> list[Written]:
    """The closed component of the colour and size of a structure box."""
    if not (registers := box.sources + box.targets):
        return [(box, ())]
    wires = (name, 0), (name, 1)
    return [(_cap(registers[0]), wires), (cup(registers[0]), wires)]


def is_plain(ends: Sequence[End]) -> bool:
    """Whether a wire just runs forward, from one port to another."""
    if len(ends) != 2:
        return False
    first, second = sorted(ends, key=lambda end: not end.starts)
    return first.starts and not second.starts and first.time < second.time


def joining(law: str, ends: Sequence[End]) -> Iterator[Written]:
    """Boxes that join these ends, and close no cycle."""
    sources, targets = ([x for x in ends if x.starts == starts] for starts in (True, False))
    register, link = ends[0].register, ("link", ends[0].name)
    ins, outs = (tuple(x.name for x in group) for group in (sources, targets))
    if law == COMONOID:
        yield _big(markov.Copy(colour_of(register), len(outs)), register), ins + outs
    elif law == SPIDER:
        spider, colour = theory_of(register).prop.category.spider_factory, colour_of(register)
        late = tuple(x.name for x in sources if any(x.time >= y.time for y in targets))
        ins, outs = tuple(x for x in ins if x not in late), outs + (link,) * bool(late)
        yield _big(spider(len(ins), len(outs), colour), register), ins + outs
        if late:
            yield _big(spider(len(late) + 1, 0, colour), register), (*late, link)
    elif ins and outs:
        yield _cap(register), (*outs, link)
        yield cup(register), (*ins, link)
    else:
        yield (cup if ins else _cap)(register), ins + outs


def schedule(inputs: Sequence[Sequence[int]], outputs: Sequence[Sequence[int]]) -> list[int]:
    """A time for each node, which is after those that feed it as far as cycles allow."""
    makers = defaultdict(list)
    for node, wires in enumerate(outputs):
        for wire in wires:
            makers[wire].append(node)
    times, seen, stack = dict[int, int](), set(), list(range(len(inputs)))[::-1]
    while stack:
        if (node := stack[-1]) in seen:
            times.setdefault(stack.pop(), len(times))
        else:
            seen.add(node)
            stack += [x for wire in inputs[node] for x in makers[wire] if x not in seen]
    return [times[node] for node in range(len(inputs))]
