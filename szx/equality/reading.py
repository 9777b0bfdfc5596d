"""Running a diagram on affine forms, register by register, to get its path sum."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import chain, islice
from typing import Any

from scalable_props import Diagram, Undetermined
from scalable_props.algebra import bits
from scalable_props.algebra.bitmatrix import BitMatrix
from scalable_props.algebra.entries import entries_of
from scalable_props.algebra.sizes import concrete
from scalable_props.algebra.values import Value
from scalable_props.limits import reserve
from scalable_props.progress import progress
from scalable_props.syntax.boxes import Big, Divider, Gatherer, Macro
from scalable_props.syntax.prop import Generator
from scalable_props.syntax.registers import Registers
from szx.equality.pathsum import PathSum
from szx.equality.values import has_float, phase_of, quarters_and_rest, slack

Forms = list[int]

_WORK = "Reducing a diagram"

_SLACK = 2048
"""How many spent variables may pile up before they are summed over."""


def width(registers: Registers) -> int:
    """The number of single wires."""
    return concrete(sum(register.size for register in registers), _WORK)


def path_sum(diagram: Diagram) -> PathSum:
    """The path sum of an SZX diagram, whose boundary is its inputs and then its outputs."""
    n_in = width(diagram.sources)
    total = PathSum(n_in + width(diagram.targets))
    variables = (1 << v for v in range(1, total.n))
    inputs = _dealt(variables, diagram.sources)
    outputs = chain.from_iterable(_run(total, diagram, inputs, depth=0))
    total.constraints += map(int.__xor__, outputs, variables)
    return total


def _dealt(forms: Iterator[int], registers: Registers) -> list[Forms]:
    return [list(islice(forms, concrete(register.size, _WORK))) for register in registers]


def _run(total: PathSum, diagram: Diagram, inputs: list[Forms], depth: int) -> list[Forms]:
    net, due = diagram.net, total.n + _SLACK
    total.wires.update(((depth, wire), forms) for wire, forms in enumerate(inputs))
    for box, ins, outs in progress(net.nodes, "Reading the diagram"):
        if total.n > due:
            n_open = sum(map(len, total.wires.values())) + len(total.gadgets)
            if total.internal.bit_count() > _SLACK + 2 * n_open:
                total.reduce()
            due = total.n + _SLACK + n_open
        given = [total.wires.pop((depth, wire)) for wire in ins]
        if isinstance(box, Big):
            results = _GENERATORS[box.kind](total, box, given)
        elif isinstance(box, Divider | Gatherer):
            results = _dealt(chain.from_iterable(given), box.targets)
        elif box.kind == "Matrix":
            results = _matrix(total, box, given[0])
        else:
            results = _run(total, box.expand(), given, depth + 1)
        for wire, forms in zip(outs, results, strict=True):
            total.wires[depth, wire] = forms
    return [total.wires.pop((depth, wire)) for wire in net.outputs]


def _matrix(total: PathSum, box: Macro, given: Forms) -> list[Forms]:
    if not isinstance(box.data, BitMatrix):
        raise Undetermined(f"This needs the entries of the matrix {box.data}. Use subs.")
    if not box.is_dagger:
        return [bits.product(box.data.rows, given)]
    forms = total.fresh(box.data.width)
    start = total.n - len(forms)
    total.constraints += [row << start ^ x for row, x in zip(box.data.rows, given, strict=True)]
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
        total.constraints += map(int.__xor__, forms, others)
    for wires, quarters, rest in _runs(total, box):
        if quarters or rest != 0:
            total.add_phases(forms[wires], quarters, rest)
    return [forms] * box.n_out


def _red(total: PathSum, box: Big, given: list[Forms]) -> list[Forms]:
    """With a Pauli angle the legs add up to a constant; any other angle needs a variable."""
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
        result = list(map(int.__xor__, result, forms))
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


_GENERATORS = {"Z": _green, "X": _red, "H": _hadamard, "Scalar": _scalar}
