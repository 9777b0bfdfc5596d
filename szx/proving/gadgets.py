"""The moves that bring gadgets to one form. Each returns the nodes that it made, or ``None``."""

from __future__ import annotations

from itertools import combinations
from typing import Any

from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.algebra.matrices.formulas import ONES, Binary, Formula
from scalable_props.proving.linear.division import is_unit
from scalable_props.rewriting.steps import Spot
from scalable_props.syntax.boxes import Box
from szx import angles
from szx.generators import Z, spider
from szx.proving.graphlike import Arm, labels
from szx.proving.roles import Roles
from szx.rules.finders import legs_last
from szx.rules.spiders import with_legs

Made = list[int] | None


def _row(roles: Roles, hub: int) -> list[Arm]:
    """The edges of a hub, but for the one to its leaf."""
    row = (arm for arm in roles.arms[hub] if arm.far[0] != roles.leaves[hub])
    return sorted(row, key=lambda arm: arm.far[0])


def _spots(roles: Roles, hub: int) -> list[Any]:
    (stem,) = roles.arms[roles.leaves[hub]]
    return [*roles.star(hub, _row(roles, hub), stem.far[1]), stem.spot, roles.leaves[hub]]


def _clear_flips(roles: Roles) -> Made:
    """Move a hub's explicit flips into its angles. A gadget on nothing is then a number."""
    for hub, leaf in roles.leaves.items():
        row, column = _row(roles, hub), roles.bits(hub)
        flips = _explicit_part(column)
        is_known = not any(entries_of(turns) for turns, _ in roles.graph.boxes[leaf].data)
        if (flips and is_known) or not (row or column):
            return _gadget_sum(roles, [hub], flips)
    return None


def _add_up(roles: Roles) -> Made:
    """Add up two gadgets on one parity."""
    parities = {
        hub: (roles.bits(hub), *((arm.far[0], arm.label) for arm in _row(roles, hub)))
        for hub in roles.leaves
    }
    for first, second in combinations(parities, 2):
        if parities[first] == parities[second]:
            no_flips = formulas.zeros(roles.graph.boxes[first].size, 1)
            return _gadget_sum(roles, [first, second], no_flips)
    return None


def _gadget_sum(roles: Roles, hubs: list[int], flips: Binary) -> Made:
    graph, rows = roles.graph, [_row(roles, hub) for hub in hubs]
    spots = [spot for hub in reversed(hubs) for spot in _spots(roles, hub)]
    for pair in zip(*rows, strict=True) if len(hubs) == 2 else ():
        node = pair[0].far[0]  # Unfuse, so that the two edges leave one small spider.
        box, n_legs = graph.boxes[node], len(graph.ports(node))
        rest, fork = with_legs("Z", 1, n_legs - 1, box.data), Z(1, 2, 0, box.size)
        spot = legs_last(graph, node, [arm.far[1] for arm in pair])
        made = roles.use("s1", [spot], backward=True, first=rest, second=fork, wires=1)
        spots.append(Spot(made[1], (2, 0, 1)))
    hub = spider("Z", 0, 0, angles.of_bits(roles.bits(hubs[-1]) + flips))
    leaves = tuple(graph.boxes[roles.leaves[x]] for x in hubs)
    return roles.use("gadget sum", spots, hub=hub, row=labels(rows[0]), leaves=leaves, flips=flips)


def _quarters(roles: Roles) -> Made:
    """Spread a quarter turn over the terms of its parity, or sum over the spider that has it."""
    boxes = roles.graph.boxes
    for hub, leaf in roles.leaves.items():
        row = _row(roles, hub)
        if not is_quarter(boxes[leaf]):
            continue
        if len(row) + bool(roles.bits(hub)) > 1:
            return roles.use("quarter sum", _spots(roles, hub), hub=boxes[hub], row=labels(row))
        if row and is_unit(row[0].label) and (node := row[0].far[0]) in roles.inner:
            others = [arm for arm in roles.arms[node] if arm.far[0] != hub]
            if not any(arm.far[0] == node or arm.far[0] in roles.leaves for arm in others):
                spots = roles.star(node, others, row[0].far[1]) + _spots(roles, hub)
                return roles.use("quarter turn", spots, test=boxes[node], row=labels(others))
    return None


def _terms(roles: Roles) -> Made:
    """Give each term of a quarter turn on a single bit its own gadget."""
    graph = roles.graph
    for hub, leaf in roles.leaves.items():
        if graph.boxes[hub].size != 1 or not is_quarter(graph.boxes[leaf]):
            continue
        row = _row(roles, hub)
        whole = row[0].label if row else roles.bits(hub)
        if not isinstance(whole, Formula) or len(whole.terms) < 2:
            continue
        terms = [formulas.collect(whole.shape, [x]) for x in sorted(whole.terms, key=str)]
        if not row:
            return roles.use("quarter constant", _spots(roles, hub), a=terms[0], b=whole + terms[0])
        ((port, edge, _, (node, far)),) = row
        source, target = (
            with_legs("Z", 1, len(graph.ports(x)) + len(terms) - 1, graph.boxes[x].data)
            for x in (node, hub)
        )
        spots = [legs_last(graph, node, [far]), legs_last(graph, hub, [port]), edge]
        made = roles.use(
            "edge sum", spots, (), True, source=source, target=target, matrices=tuple(terms)
        )
        after = Roles(roles.derivation)
        hub, row = made[1], _row(after, made[1])
        return roles.use("quarter sum", _spots(after, hub), hub=target, row=labels(row))
    return None


def is_quarter(leaf: Box) -> bool:
    """Whether a leaf has a quarter turn on each of its wires."""
    return bool(leaf.data == ((angles.QUARTER, leaf.size),))


def _explicit_part(column: Binary) -> Binary:
    if isinstance(column, BitMatrix):
        return column
    plain = (x for x in column.terms if [letter.name for letter in x.letters] in ([], [ONES]))
    return formulas.collect(column.shape, plain)


MOVES = _clear_flips, _add_up, _quarters, _terms
