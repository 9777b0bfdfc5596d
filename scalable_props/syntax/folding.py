"""Running a diagram of concrete sizes on a value for each single wire."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain, islice
from typing import TypeVar

from scalable_props.algebra.sizes import concrete
from scalable_props.progress import progress
from scalable_props.syntax.boxes import Junction
from scalable_props.syntax.diagram import Box, Diagram
from scalable_props.syntax.registers import Registers

T = TypeVar("T")


def fold(
    diagram: Diagram,
    inputs: Sequence[list[T]],
    through: Callable[[Box, list[list[T]]], Sequence[list[T]] | None],
    work: str,
) -> list[list[T]]:
    """The values of the output registers, from those of the inputs. ``work`` names the task.

    ``through(box, inputs)`` gives the outputs of a box, or ``None`` to have a macro expanded.
    Dividers and gatherers just pass values on.
    """
    net, wires = diagram.net, dict(enumerate(inputs))
    for box, ins, outs in progress(net.nodes, work):
        given = [wires.pop(ins[0])] if len(ins) == 1 else list(map(wires.pop, ins))
        made: Sequence[list[T]] | None
        if isinstance(box, Junction):
            made = dealt(chain.from_iterable(given), box.targets, work)
        elif (made := through(box, given)) is None:
            made = fold(box.expand(), given, through, work)
        if len(outs) == 1:
            wires[outs[0]] = made[0]
        else:
            wires.update(zip(outs, made, strict=True))
    return [wires[wire] for wire in net.outputs]


def dealt(values: Iterable[T], registers: Registers, work: str) -> list[list[T]]:
    """The next values, one for each single wire of some registers."""
    stream = iter(values)
    return [list(islice(stream, concrete(register.size, work))) for register in registers]
