"""Walks over the term of a diagram. None recurses, so depth is no obstacle."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple, Protocol, Self, TypeVar

from scalable_props.limits import reserve_boxes, tick
from scalable_props.syntax.registers import Register, Registers

BOX, SWAP, IDENTITY, THEN, TENSOR, DAGGER, NET = range(7)


class Term(Protocol):
    """What the walks read of a diagram. ``op`` says how it was made, and ``parts`` of what."""

    op: int
    parts: Any
    n_in: int
    n_out: int
    n_boxes: int
    braid_factory: Callable[[Register, Register], Self]

    @property
    def sources(self) -> Registers: ...

    @property
    def targets(self) -> Registers: ...

    def dagger(self) -> Self: ...


T = TypeVar("T", bound=Term)


class Node(NamedTuple):
    """A box, with the numbers of the wires that it takes and gives."""

    box: Any  # A `Box`, which is defined on top of these walks.
    inputs: tuple[int, ...]
    outputs: tuple[int, ...]


class Net(NamedTuple):
    """An acyclic port graph. Wires are numbered as they appear, the inputs first."""

    nodes: list[Node]
    types: list[Register]
    n_inputs: int
    outputs: tuple[int, ...]


def boundary(diagram: Term, side: str) -> Registers:
    """The ``"sources"`` or ``"targets"`` of a term."""
    found: list[Register] = []
    stack = [diagram]
    while stack:
        term = stack.pop()
        if side in term.__dict__:
            found += term.__dict__[side]
        elif term.op == TENSOR:
            stack += term.parts[::-1]
        else:
            stack.append(term.parts[side == "targets"])
    return tuple(found)


def splice(
    diagram: Term, wires: Iterable[int], nodes: list[Node], types: list[Register]
) -> tuple[int, ...]:
    """Append a diagram to a port graph under construction, and return its output wires."""
    reserve_boxes(diagram.n_boxes // 2, "The port graph of this diagram")

    def add(box: Term, inputs: tuple[int, ...]) -> tuple[int, ...]:
        if not len(nodes) % 1024 and nodes:
            tick()
        start = len(types)
        outputs = (start,) if box.n_out == 1 else tuple(range(start, start + box.n_out))
        types.extend(box.targets)
        nodes.append(tuple.__new__(Node, (box, inputs, outputs)))  # Twice as quick as a call.
        return outputs

    # Each term reads its inputs from a stream and writes its outputs to a list, so that no
    # list of all the wires is ever copied.
    result: list[int] = []
    stack = [(diagram, False, iter(wires), result)]
    while stack:
        term, flipped, stream, sink = stack.pop()
        op = term.op
        if op == BOX:
            box = term.dagger() if flipped else term
            sink += add(box, (next(stream),) if box.n_in == 1 else (*islice(stream, box.n_in),))
        elif op == THEN:
            first, second = term.parts[::-1] if flipped else term.parts
            middle: list[int] = []
            stack += (second, flipped, iter(middle), sink), (first, flipped, stream, middle)
        elif op == TENSOR:
            left, right = term.parts
            if flipped and left.n_boxes and right.n_boxes:  # A dagger reverses the order.
                held, late = list(islice(stream, left.n_out)), list[int]()
                stack.append((_Drain, False, iter(late), sink))  # type: ignore[arg-type]
                stack += (left, True, iter(held), sink), (right, True, stream, late)
            else:
                stack += (right, flipped, stream, sink), (left, flipped, stream, sink)
        elif op == IDENTITY:
            sink += islice(stream, term.n_in)
        elif op == SWAP:
            sink += (next(stream), next(stream))[::-1]
        elif op == DAGGER:
            stack.append((term.parts[0], not flipped, stream, sink))
        else:
            net = term.parts
            first_wires, last_wires = range(net.n_inputs), net.outputs
            renamed = dict(zip(last_wires if flipped else first_wires, stream, strict=False))
            for box, inputs, outputs in reversed(net.nodes) if flipped else net.nodes:
                if flipped:
                    box, inputs, outputs = box.dagger(), outputs, inputs
                made = add(box, tuple([renamed.pop(wire) for wire in inputs]))
                renamed.update(zip(outputs, made, strict=True))
            sink += [renamed[wire] for wire in (first_wires if flipped else last_wires)]
    return tuple(result)


class _Drain:
    """An identity as wide as its stream."""

    op, n_in = IDENTITY, None


def steps(diagram: T) -> Iterator[tuple[T, int]]:
    """The boxes of DisCoPy's layers, each with its offset."""
    reserve_boxes(diagram.n_boxes // 2, "Listing the boxes of this diagram")
    stack = [(diagram, False, 0)]
    while stack:
        term, flipped, offset = stack.pop()
        if term.op in (BOX, SWAP):
            yield term.dagger() if flipped else term, offset
        elif term.op in (THEN, TENSOR):
            first, second = term.parts
            shift = first.n_out if term.op == TENSOR else 0
            later_first = (second, flipped, offset + shift), (first, flipped, offset)
            stack += later_first[::-1] if flipped else later_first
        elif term.op == DAGGER:
            stack.append((term.parts[0], not flipped, offset))
        elif term.op == NET:
            routed = _route(term)
            for box, shift in reversed(list(routed)) if flipped else routed:
                yield box.dagger() if flipped else box, offset + shift


def _route(term: T) -> Iterator[tuple[T, int]]:
    """Lay a port graph out in layers, with swaps to bring each box's inputs together."""
    net: Net = term.parts
    scan, n_swaps = list(range(net.n_inputs)), 0

    def line_up(wires: tuple[int, ...], start: int) -> Iterator[tuple[T, int]]:
        nonlocal n_swaps
        for place, wire in enumerate(wires, start):
            found = scan.index(wire, place)
            n_swaps += found - place
            reserve_boxes(n_swaps // 4, "Writing this diagram with one swap at a time")
            for i in range(found, place, -1):
                yield term.braid_factory(net.types[scan[i - 1]], net.types[wire]), i - 1
                scan[i - 1], scan[i] = wire, scan[i - 1]

    for box, inputs, outputs in net.nodes:
        offset = min(map(scan.index, inputs), default=len(scan))
        yield from line_up(inputs, offset)
        yield box, offset
        scan[offset : offset + len(inputs)] = outputs
    yield from line_up(net.outputs, 0)


def subterms(diagram: T) -> Iterator[tuple[T, bool]]:
    """Each distinct subterm after its parts, and whether it stands under a dagger."""
    seen = set()
    stack = [(diagram, False, False)]
    while stack:
        term, flipped, ready = stack.pop()
        if ready:
            yield term, flipped
        elif (id(term), flipped) not in seen:
            seen.add((id(term), flipped))
            stack.append((term, flipped, True))
            if term.op in (THEN, TENSOR, DAGGER):
                inner = flipped != (term.op == DAGGER)
                stack += [(part, inner, False) for part in term.parts[::-1]]


def table(diagram: Term) -> list[tuple[int, Any]]:
    """The term as a flat list, in which each entry refers to earlier ones by index."""
    index: dict[int, int] = {}
    rows: list[tuple[int, Any]] = []
    value: object
    for term, _ in subterms(diagram):
        if id(term) in index:
            continue
        if term.op in (THEN, TENSOR, DAGGER):
            value = tuple(index[id(part)] for part in term.parts)
        else:
            value = term.sources if term.op == IDENTITY else term.parts if term.op == NET else term
        index[id(term)] = len(rows)
        rows.append((term.op, value))
    return rows


def root(parents: list[int] | dict[int, int], item: int) -> int:
    """The representative of an item in a union-find forest, whose path it halves on the way.

    >>> root([0, 0, 1, 3], 2)
    0
    """
    while (up := parents[item]) != item:
        parents[item] = parents[up]
        item = parents[item]
    return item
