"""The dimension of a diagram's relation, at a cost that ignores the size of plain registers.

The semantics is a direct sum, so parts that no wire joins add their dimensions. And a part that
is ``n`` copies of a thin diagram has ``n`` times its dimension.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, cast

import networkx
import sympy

from scalable_props import Big, Diagram, Scalable, Size, expressions, fields, normalise
from scalable_props.calculi.ih.relations import relation


def has_matrix(diagram: Diagram) -> bool:
    """Whether any box of a diagram is a matrix."""
    return any(node.box.kind == "Matrix" for node in diagram.net.nodes)


def dimension(field: fields.Field, diagram: Diagram) -> Size:
    """The dimension, as an integer or as an expression in the sizes."""
    theory, total = cast(Scalable, diagram.theory), sympy.S.Zero

    def by_runs(box: Diagram) -> Diagram:
        if isinstance(box, Big) and len(box.runs) > 1:
            return theory.zip(box.split(count for _, count in box.runs))
        return box

    def one_copy(box: Diagram) -> Diagram:
        return Big(theory, [(box.generator, 1)])

    thin_dimension = lru_cache(None)(lambda thin: relation(field, thin).dimension)
    for part in _parts(diagram, lambda box: True):
        if has_matrix(part):
            total += relation(field, part).dimension
            continue
        # In the compact form, dividers and gatherers are left only at the boundary.
        cut = normalise(theory.rebuild(part.net, lambda x: (x,), by_runs)).compact
        for sheet in _parts(cut, lambda box: isinstance(box, Big)):
            if types := sheet.net.types:
                thin = theory.rebuild(sheet.net, lambda _: theory.wire().inside, one_copy)
                total += types[0].size * thin_dimension(thin)
    return int(total) if total.is_Integer else expressions.expanded(total)


def _parts(diagram: Diagram, keep: Callable[[Diagram], bool]) -> Iterator[Diagram]:
    """The connected parts, once the boxes that are not kept have been cut out."""
    net, groups = diagram.net, networkx.utils.UnionFind()
    kept = [node for node in net.nodes if keep(node.box) and node.inputs + node.outputs]
    for node in kept:
        groups.union(*node.inputs, *node.outputs)
    # The whole register at a junction that is cut out only repeats its parts.
    dropped = (node for node in net.nodes if not keep(node.box))
    wholes = {(x.inputs if x.box.kind == "Divide" else x.outputs)[0] for x in dropped}
    made = {wire for node in kept for wire in node.outputs}
    members: dict[int, tuple[list[int], list[Any]]] = {}
    for wire in range(len(net.types)):
        if wire not in wholes:
            inputs, _ = members.setdefault(groups[wire], ([], []))
            inputs += [wire] * (wire not in made)
    for node in kept:
        members[groups[(node.inputs + node.outputs)[0]]][1].append(node)
    for inputs, nodes in members.values():
        build = cast(Scalable, diagram.theory).builder(*(net.types[wire] for wire in inputs))
        wires = dict(zip(inputs, build.inputs, strict=True))
        for box, ins, outs in nodes:
            wires.update(zip(outs, build.add(box, *map(wires.pop, ins)), strict=True))
        yield build.finish(*wires.values())
