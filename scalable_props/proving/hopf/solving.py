"""Solving the two sides of an equation, and writing their solutions alike."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.elements import Element
from scalable_props.algebra.matrices.formulas import Matrix
from scalable_props.algebra.sizes import tidy
from scalable_props.errors import NoProof
from scalable_props.limits import tick
from scalable_props.proving.hopf import moves
from scalable_props.proving.hopf.blocks import Blocks
from scalable_props.proving.hopf.closed import vanishing
from scalable_props.proving.hopf.structure import Hopf
from scalable_props.proving.hopf.systems import Equations, as_equations, partitions
from scalable_props.proving.hopf.untangling import untangle
from scalable_props.proving.linear.elimination import move
from scalable_props.proving.planning.goals import Goal

Nodes = tuple[list[int], list[int]]
"""Some equations, and some variables."""

_TURNS = 4


def solve(hopf: Hopf, goal: Goal) -> None:
    """Close a goal that has no converse of a matrix, or raise `NoProof`."""
    solve_systems(hopf, [as_equations(hopf, side) for side in goal.sides])


def solve_systems(hopf: Hopf, sources: Sequence[Equations]) -> None:
    """Rewrite two systems until they meet, or raise `NoProof`."""
    pairs = zip(sources, partitions(sources), strict=True)
    systems = [Blocks(hopf, source, *spans) for source, spans in pairs]
    for system in systems:
        _eliminate(system)
    plans = [_arranged(system) for system in systems]
    left, right = (x.matrix(*kept) for x, (kept, _) in zip(systems, plans, strict=True))
    if left != right:
        raise NoProof("Elimination leaves the two sides with different equations.")
    for source, system, plan in zip(sources, systems, plans, strict=True):
        _rewrite(source, system, *plan)


def _eliminate(system: Blocks) -> None:
    """`move` may undo what `untangle` does, so they take only a few turns."""
    turns = iter(range(_TURNS))
    for _ in range(200 + 20 * len(system.sizes)):
        tick()
        if not move(system) and (next(turns, None) is None or not untangle(system)):
            return
    raise NoProof("Elimination did not settle.")


def _arranged(system: Blocks) -> tuple[Nodes, Nodes]:
    """The nodes to keep, and those that can be parted from them. Zero rows are in neither."""
    order = _in_order(system, list(system.rank), system.hopf.has_loops)
    closed = [node for node in system.inner if system.row(node) and node not in order]
    spare, *units = system.units

    def parted(nodes: list[int]) -> Nodes:
        return [x for x in nodes if x in system.equations], [
            x for x in nodes if x in system.variables
        ]

    return parted([*order, *spare]), parted([*closed, *(x for pair in units for x in pair)])


def _in_order(system: Blocks, order: list[int], with_closed: bool) -> list[int]:
    """Go outward from the boundary, in an order and with factors that the labels decide."""
    ring = system.hopf.ring

    def scaled(factor: Element, labels: Iterable[Matrix]) -> list[Matrix]:
        return [formulas.scaled(ring.reciprocal(factor), label) for label in labels]

    def view(node: int) -> tuple[object, Element, int]:
        """What tells a node from others, and the factor to divide it by."""
        row = system.row(node)
        seen = [i for i, other in enumerate(order) if other in row][::-1]
        labels = [row[order[i]] for i in seen]
        factor = _leading(labels[0]) if labels else 1
        factor = 1 if ring.reciprocal(factor) is None else factor
        ahead = sorted(_shape(label) for other, label in row.items() if other not in order)
        texts = list(map(repr, scaled(factor, labels)))
        key = not seen, seen, node in system.equations, str(system.sizes[node]), texts, ahead
        return key, factor, node

    while True:
        rest = (x for x in system.inner if x not in order and system.row(x))
        views = [view(x) for x in rest if with_closed or system.row(x).keys() & set(order)]
        if not views:
            return order
        _, factor, node = min(views, key=lambda each: each[0])  # type: ignore[arg-type, return-value]
        if factor != 1:
            row, unit = system.row(node), system.hopf.identity(system.sizes[node])
            divided = dict(zip(row, scaled(factor, row.values()), strict=True))
            system.factor(node, formulas.scaled(factor, unit), divided, system.constant(node))
        order.append(node)


def _leading(label: Matrix) -> Element:
    return min(formulas.weighted(label), key=lambda pair: str(pair[0]))[1]


def _shape(label: Matrix) -> list[str]:
    """A label, whatever its coefficients."""
    return sorted(map(str, formulas.terms_of(label)))


def _rewrite(source: Equations, system: Blocks, kept: Nodes, parted: Nodes) -> None:
    """Take all the moves of a system in its diagram."""
    hopf, side = system.hopf, source.side
    equations, variables = (x + y for x, y in zip(kept, parted, strict=True))
    whole, rows = system.matrix(equations, variables), system.change(equations, system.equations)
    columns = moves.Factor(*(x.T for x in system.change(variables, system.variables)))
    node = moves.padded(hopf, side, source.node, rows.matrix.shape[0], columns.matrix.shape[1])
    node = moves.drop_left(hopf, side, node, whole @ columns.matrix, rows)
    node = moves.drop_change(hopf, side, node, whole, columns)
    if not parted[0]:
        return
    A, B = system.matrix(*kept), system.matrix(*parted)
    hidden = tidy(A.shape[1] - source.known)
    made = hopf.use(side, moves.parting(hopf), A=A, B=B, v=source.known, h=hidden)
    _, node = hopf.nodes(side.graph, "matrix", made)
    if B == hopf.identity(B.shape[0]):
        moves.drop_identity(hopf, side, node)
    else:
        hopf.use(side, vanishing(hopf), A=B)
