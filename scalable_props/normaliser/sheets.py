"""The canonical form of a cut diagram, as sheets.

Once every port is one whole link, each connected component is a sheet: ``width`` parallel
copies of one connected diagram on thin wires. Copy ``i`` meets the boundary ``i`` wires further
on than copy 0. Ports are ordered, so a walk from one port numbers a sheet's nodes canonically.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, chain
from typing import NamedTuple

import sympy

from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.algebra.sizes import Size
from scalable_props.normaliser.cuts import BOUNDARY, Linked
from scalable_props.normaliser.positions import Position, ordered, position, size_at
from scalable_props.syntax import terms
from scalable_props.syntax.boxes import shifted
from scalable_props.syntax.diagram import Diagram, Owner
from scalable_props.syntax.generators import Generator


class Sheet(NamedTuple):
    """``width`` copies of a connected thin diagram.

    ``neighbours`` lists, port by port, the node and port at the other end. For the boundary that
    is ``BOUNDARY`` and a position among all the single wires, inputs first, counted from
    ``anchor``. A sheet with no nodes is a bare wire to the position in ``neighbours``.
    """

    generators: tuple[Generator, ...]
    neighbours: tuple[Position, ...]
    anchor: Position | None
    width: Position


Across = tuple[int, Position]
"""The other end of a link: a node and its port, or the boundary and a position."""


def sheets_of(diagram: Diagram, linked: Linked) -> list[Sheet]:
    """The sheets of a diagram that `distribute` has cut, at parameters too."""
    boxes, sheets = linked.boxes, []
    starts = [0, *accumulate([position(x.size) for x in diagram.sources + diagram.targets])]
    across: list[list[Across]] = [[(BOUNDARY, 0)] * (box.n_in + box.n_out) for box in boxes]
    doors: dict[int, dict[Position, int]] = defaultdict(dict)
    source: Across
    target: Across
    for source, start, target, stop, size in linked.links:
        (tail, tail_port), (head, head_port) = source, target
        if tail == BOUNDARY:
            source = BOUNDARY, starts[tail_port] + start
        if head == BOUNDARY:
            target = BOUNDARY, starts[head_port] + stop
        if tail == head == BOUNDARY:
            sheets.append(Sheet((), (BOUNDARY, target[1] - source[1]), source[1], size))
            continue
        if tail == BOUNDARY:
            doors[tail_port][source[1]] = head
        else:
            across[tail][tail_port] = target
        if head == BOUNDARY:
            doors[head_port][target[1]] = tail
        else:
            across[head][head_port] = source

    generators, seen = [box.generator for box in boxes], set[int]()

    last: list[Position] = [0, 0, 0]

    def symbolic_gap(at: Position, anchor: Position) -> Position:
        """``at - anchor``, from the last such gap: neighbouring sheets differ in few terms."""
        if at == anchor:
            return 0
        last[:] = at, anchor, last[2] + ((at - last[0]) - (anchor - last[1]))
        return last[2]

    def add(root: int, anchor: Position | None) -> None:
        walk: list[Position] = []
        for other, at in across[root]:  # A lone box, as in a wide layer, needs no search.
            if other != BOUNDARY:
                order: list[int] = []
                walk = list(chain.from_iterable(_walk(root, across, anchor, order)))
                seen.update(order)
                labels = tuple([generators[node] for node in order])
                break
            walk += (
                BOUNDARY,
                at - (anchor or 0) if type(at) is int else symbolic_gap(at, anchor or 0),
            )
        else:
            seen.add(root)
            labels = (generators[root],)
        sheets.append(
            tuple.__new__(Sheet, (labels, tuple(walk), anchor, position(boxes[root].size)))
        )

    for register in sorted(doors):
        if len(seen) == len(boxes):
            break
        found = doors[register]
        for at in ordered(found) if len(found) > 1 else found:
            if found[at] not in seen:
                add(found[at], at)
    for node in range(len(boxes)):
        if node not in seen:
            add(_best_root(diagram.theory, node, across, generators), None)
    return sheets


def _walk(
    root: int, across: list[list[Across]], anchor: Position | None, order: list[int]
) -> Iterator[list[Position]]:
    """Breadth first: yield each node's neighbours, and record the nodes in ``order``."""
    number = {root: 0}
    order.append(root)
    for node in order:
        step: list[Position] = []
        for other, port in across[node]:
            if other == BOUNDARY:
                step += BOUNDARY, port - (anchor or 0)
            else:
                if other not in number:
                    number[other] = len(order)
                    order.append(other)
                step += number[other], port
        yield step


def _best_root(
    theory: Owner, start: int, across: list[list[Across]], generators: Sequence[Generator]
) -> int:
    """The node of a closed sheet, among those of its rarest generator, with the least walk."""
    nodes: list[int] = []
    for _ in _walk(start, across, None, nodes):
        pass
    origin = _origin(generators[node] for node in nodes)
    label = {node: _unplaced(theory, generators[node], origin) for node in nodes}
    counts = Counter(label.values())
    rarest = min(counts, key=lambda x: (counts[x], x))
    best, *others = [node for node in nodes if label[node] == rarest]
    orbit = {node: node for node in nodes}
    find = partial(terms.root, orbit)

    for root in others:
        if find(root) == find(best):
            continue
        ours: list[int] = []
        theirs: list[int] = []
        walks = _walk(root, across, None, ours), _walk(best, across, None, theirs)
        for i, (step, best_step) in enumerate(zip(*walks, strict=True)):
            if (label[ours[i]], step) != (label[theirs[i]], best_step):
                best = root if (label[ours[i]], step) < (label[theirs[i]], best_step) else best
                break
        else:  # A symmetry: nodes that it exchanges need no walk of their own.
            for a, b in zip(ours, theirs, strict=True):
                orbit[find(a)] = find(b)
    return best


def _origin(generators: Iterable[Generator]) -> Size | None:
    """The least start among the symbolic vectors that some generators read, if there are any.

    Polynomials are ordered by their coefficients, which is total and commutes with shifting.
    """
    starts = {entry.start for x in set(generators) for entry in entries_of(x.data)}
    if len(starts) < 2:
        return next(iter(starts), None)
    terms = {start: sympy.S(start).as_coefficients_dict() for start in starts}
    monomials = sorted(set().union(*terms.values()), key=sympy.default_sort_key)
    return min(starts, key=lambda start: [terms[start].get(x, 0) for x in monomials])


def _unplaced(theory: Owner, generator: Generator, origin: Size | None) -> tuple[int, str]:
    """A label that is the same all along a run."""
    if origin is None or not entries_of(generator.data):
        return generator.serial, ""
    moved = shifted(theory, generator, -origin)
    kinds = sorted((str(entry), entry.is_bit) for entry in entries_of(moved.data))
    return -1, str((moved.shape, moved.box.name, moved.data, kinds))


def one_by_one(theory: Owner, sheet: Sheet) -> list[Sheet]:
    """A closed sheet whose copies differ, as a sheet for each copy. Any other stays whole."""
    if sheet.anchor is not None or _origin(sheet.generators) is None:
        return [sheet]
    copies = (
        [shifted(theory, x, i) for x in sheet.generators] for i in range(size_at(sheet.width))
    )
    return [sheet._replace(generators=tuple(copy), width=1) for copy in copies]


def signature(diagram: Diagram, sheets: list[Sheet]) -> frozenset[Hashable]:
    """A value that depends only on the copies, not on how they are grouped into sheets.

    A sheet counts plus one where it starts and minus one where it stops, so the mark between
    two sheets that continue one another cancels.
    """
    # Hashing generators is the slow part, so it is done once for each sheet.
    alike: dict[Hashable, list[Sheet]] = defaultdict(list)
    for sheet in sheets:
        alike[sheet.generators, sheet.neighbours].append(sheet)
    marks: dict[Hashable, dict[Position | None, Position]] = defaultdict(lambda: defaultdict(int))
    for group in alike.values():
        origin = _origin(group[0].generators)
        for i, (generators, neighbours, anchor, width) in enumerate(group):
            if origin is not None:
                anchor = position(origin) if anchor is None else anchor
                generators = tuple(shifted(diagram.theory, x, -size_at(anchor)) for x in generators)
            if i == 0 or origin is not None:
                counts = marks[generators, neighbours]
            if anchor is None:
                counts[None] += width
            else:
                counts[anchor] += 1
                counts[anchor + width] -= 1
    return frozenset(
        (shape, frozenset(item for item in counts.items() if item[1] != 0))
        for shape, counts in marks.items()
    )
