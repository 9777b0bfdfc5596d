"""Running a diagram on affine forms, register by register, to get its path sum."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from operator import xor
from typing import Any

import sympy

from scalable_props import Diagram, Undetermined
from scalable_props.algebra import bits
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.algebra.numbers.values import Value
from scalable_props.algebra.sizes import concrete
from scalable_props.deciding.sides import width
from scalable_props.limits import collector_paused, reserve
from scalable_props.progress import progress
from scalable_props.syntax.boxes import Big, Box, Divider, Gatherer, Macro
from scalable_props.syntax.folding import dealt
from scalable_props.syntax.generators import Generator
from scalable_props.syntax.terms import Net
from szx.equality.clifford.pathsum import PathSum
from szx.equality.values import has_float, phase_of, quarters_and_rest, slack

Forms = list[int]
Action = Callable[..., list[Forms]]
"""Takes the path sum, a box and the forms of its inputs, and gives those of its outputs."""

_WORK = "Reducing a diagram"

_SLACK = 2048
"""How many spent variables may pile up before they are summed over."""


def path_sum(diagram: Diagram) -> PathSum:
    """The path sum of an SZX diagram, whose boundary is its inputs and then its outputs."""
    n_in = width(diagram.sources)
    total = PathSum(n_in + width(diagram.targets))
    variables, net = iter(range(1, total.n)), diagram.net
    inputs = dealt((1 << v for v in variables), diagram.sources, _WORK)
    reader = _Reader(
        total, dict(zip(net.outputs, dealt(variables, diagram.targets, _WORK), strict=True))
    )
    with collector_paused():
        reader.run(net, inputs, 0)
    reader.tie()
    return total


class _Reader:
    """Adds boxes to a path sum. ``ends`` has the boundary's variables for each output wire."""

    def __init__(self, total: PathSum, ends: dict[int, list[int]]) -> None:
        self.total, self.ends, self.due = total, ends, total.n + _SLACK

    def run(self, net: Net, inputs: list[Forms], first: int) -> None:
        """Leave the forms of the outputs among the open wires, numbered from ``first`` on."""
        total, wires, actions = self.total, self.total.wires, dict[int, Action | None]()
        wires.update(enumerate(inputs, first))
        for box, ins, outs in progress(net.nodes, "Reading the diagram"):
            if total.n > self.due:
                self._tidy()
                wires = total.wires
            if (key := id(box)) not in actions:
                actions[key] = _action(box)
            given = []
            for wire in ins:
                given.append(wires.pop(first + wire))
            if action := actions[key]:
                results = action(total, box, given)
            else:
                self.run(inner := box.expand().net, given, start := first + len(net.types))
                wires = total.wires
                results = [wires.pop(start + wire) for wire in inner.outputs]
            if len(outs) == 1:
                wires[first + outs[0]] = results[0]
            elif outs:
                wires.update(enumerate(results, first + outs[0]))

    def tie(self) -> None:
        """Close the open wires that are outputs."""
        wires = self.total.wires
        for wire in [x for x in wires if x in self.ends]:
            pairs = zip(wires.pop(wire), self.ends[wire], strict=True)
            self.total.constraints += [form ^ 1 << v for form, v in pairs]

    def _tidy(self) -> None:
        """Sum over the spent variables, if they are many. So a long circuit stays narrow."""
        total = self.total
        self.tie()
        n_open = sum(map(len, total.wires.values())) + len(total.gadgets)
        if total.internal.bit_count() > _SLACK + 2 * n_open:
            total.shrink()
        self.due = total.n + _SLACK + n_open


def _action(box: Box) -> Action | None:
    """What a box does to the forms, unless it must be expanded."""
    if isinstance(box, Divider | Gatherer):
        return lambda _, box, given: dealt(chain.from_iterable(given), box.targets, _WORK)
    if not isinstance(box, Big):
        return _matrix if box.kind == "Matrix" else None
    if box.kind in ("Z", "X") and all(x.data is sympy.S.Zero for x, _ in box.runs):
        return _PHASE_FREE.get((box.kind, box.n_in, box.n_out), _GENERATORS[box.kind])
    return _GENERATORS[box.kind]


def _add(total: PathSum, box: Big, given: list[Forms]) -> list[Forms]:
    first, second = given
    total.exponent -= len(first)
    return [[first[0] ^ second[0]] if len(first) == 1 else list(map(xor, first, second))]


def _zero(total: PathSum, box: Big, given: list[Forms]) -> list[Forms]:
    total.exponent += (size := concrete(box.size, _WORK))
    reserve(size**2 // 8, f"A register of {size} bits")
    return [[0] * size]


def _match(total: PathSum, box: Big, given: list[Forms]) -> list[Forms]:
    total.constraints += map(xor, *given)
    return given[: box.n_out]


def _matrix(total: PathSum, box: Macro, given: list[Forms]) -> list[Forms]:
    if not isinstance(box.data, BitMatrix):
        raise Undetermined(f"This needs the entries of the matrix {box.data}. Use subs.")
    if not box.is_dagger:
        return [bits.product(box.data.rows, given[0])]
    forms = total.fresh(box.data.width)
    start = total.n - len(forms)
    total.constraints += [row << start ^ x for row, x in zip(box.data.rows, *given, strict=True)]
    return [forms]


@lru_cache(maxsize=16384)
def _angle(generator: Generator, is_float: bool) -> tuple[int, Any, bool]:
    if entries := entries_of(generator.data):
        raise Undetermined(f"This needs the entries of the vector {entries[0].column}. Use subs.")
    return *quarters_and_rest(generator.data), has_float(generator.data)


def _runs(total: PathSum, box: Big) -> Iterator[tuple[slice, int, Any]]:
    """The wires of each run of a spider, with its quarter turns and the rest of its angle."""
    start = 0
    for generator, count in box.runs:
        # A float can be equal to a fraction, so its type is part of the key.
        quarters, rest, is_float = _angle(generator, isinstance(generator.data, float))
        if is_float:
            total.has_floats = True
            total.slack += slack([generator.data]) * concrete(count, _WORK)
        yield slice(start, start + concrete(count, _WORK)), quarters, rest
        start += count


def _legless(total: PathSum, box: Big) -> list[Forms]:
    for generator, count in box.runs:
        quarters, rest, is_float = _angle(generator, isinstance(generator.data, float))
        factor = Value() + phase_of([generator.data] if is_float else [rest, Fraction(quarters, 4)])
        total.scalar *= (factor if is_float else factor.tidied()) ** concrete(count, _WORK)
    return []


def _green(total: PathSum, box: Big, given: list[Forms]) -> list[Forms]:
    if not given and not box.n_out:
        return _legless(total, box)
    forms = given[0] if given else total.fresh(concrete(box.size, _WORK))
    for others in given[1:]:
        total.constraints += map(xor, forms, others)
    for wires, quarters, rest in _runs(total, box):
        if quarters or rest != 0:
            total.add_phases(forms[wires], quarters, rest)
    return [forms] * box.n_out


def _red(total: PathSum, box: Big, given: list[Forms]) -> list[Forms]:
    """Read a red spider. A Pauli angle fixes the sum of its legs; any other needs a variable."""
    if not given and not box.n_out:
        return _legless(total, box)
    size = concrete(box.size, _WORK)
    reserve(size**2 // 8, f"A register of {size} bits")
    outputs = [total.fresh(size) for _ in range(box.n_out - 1)]
    parities = _sum([*given, *outputs]) if given or outputs else [0] * size
    total.exponent -= size * (box.n_in + box.n_out)
    last: Forms = []
    for wires, quarters, rest in _runs(total, box):
        forms = parities[wires]
        if rest == 0 and quarters % 2 == 0:
            total.exponent += 2 * len(forms)
            (last if box.n_out else total.constraints).extend(
                [form ^ 1 for form in forms] if quarters else forms
            )
            continue
        if box.n_out:
            last += (free := total.fresh(len(forms)))
            forms = _sum([forms, free])
        centres = total.fresh(len(forms))
        total.lefts += centres
        total.rights += forms
        total.add_phases(centres, quarters, rest)
    return [*outputs, last] if box.n_out else []


def _sum(registers: Sequence[Forms]) -> Forms:
    result = registers[0]
    for forms in registers[1:]:
        result = list(map(xor, result, forms))
    return result


def _hadamard(total: PathSum, box: Big, given: list[Forms]) -> list[Forms]:
    forms = total.fresh(len(given[0]))
    total.lefts += forms
    total.rights += given[0]
    total.exponent -= len(forms)
    return [forms]


def _scalar(total: PathSum, box: Big, given: list[Forms]) -> list[Forms]:
    for generator, count in box.runs:
        factor = Value.of(generator.data, concrete(count, _WORK))
        total.exponent += factor.exponent
        if factor.rest is not Value.rest or factor.estimate:
            total.scalar *= replace(factor, exponent=0)
    return []


_GENERATORS: dict[str, Action] = {"Z": _green, "X": _red, "H": _hadamard, "Scalar": _scalar}

_PHASE_FREE: dict[tuple[str, int, int], Action] = {
    ("Z", 1, 2): lambda total, box, given: given * 2,
    ("X", 2, 1): _add,
    ("X", 0, 1): _zero,
    ("Z", 2, 1): _match,
    ("Z", 2, 0): _match,
}
"""Quicker actions for the spiders of which circuits are mostly made."""
