"""Lemmas about gadgets, which hold the phases that are not multiples of pi.

A gadget is a *hub* with a unit edge to a *leaf*. Summing over the hub says that the leaf is the
parity ``u + sum of A z`` of the hub's phase and edges, so the leaf's angles apply to that parity.
With ``|x|`` for the number of ones in ``x``, a leaf of quarter turns gives ``i^|parity|``.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import combinations

import sympy
from sympy import pi

from scalable_props import BadInput
from scalable_props.algebra.expressions import phase
from scalable_props.algebra.matrices import entrywise, formulas, quadratic
from scalable_props.algebra.matrices.binary import as_binary
from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.algebra.matrices.formulas import Binary
from scalable_props.algebra.matrices.semirings import MatrixLike
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.laws import Build
from scalable_props.syntax.boxes import Big
from szx import angles
from szx.calculus import EDGE
from szx.generators import Scalar, Z, root2, spider
from szx.rules.edges import sign
from szx.rules.examples import schema
from szx.rules.finders import by_hand
from szx.rules.matrices import pauli_bits
from szx.rules.sketches import Nodes, Wire, green, pauli, sides, star, unit_edge
from szx.rules.spiders import degree


def _nodes(
    name: Wire, bits: Binary, row: Sequence[MatrixLike], leaf: Big
) -> tuple[Nodes, list[Wire]]:
    """A gadget: its hub, edges, unit edge and leaf in that order, and its outer wires."""
    edges, outer, inner = star(name, row)
    stem = [(name, "hub"), (name, "leaf")]
    stalk = [(unit_edge(leaf.size), stem), (leaf, stem[1:])]
    return [pauli(bits, [*inner, stem[0]]), *edges, *stalk], outer


def _gadget(box: Big, leaf: Big) -> list[Graph]:
    """Part of a phase can be put on a copy of the spider, behind a test that the two agree."""
    legs = list(range(degree(box, "Z")))
    if degree(leaf, "Z") != 1 or leaf.size != box.size:
        raise BadInput("The leaf must be a green spider of the same size, with one leg.")
    negated = angles.compressed((angles.canonical(-x), count) for x, count in leaf.data)
    gadget, outer = _nodes("new", formulas.zeros(box.size, 1), [unit_edge(box.size).data], leaf)
    hub, edge, *stalk = gadget
    after = [green(angles.added(box.data, negated), legs + outer), edge, hub, *stalk]
    return sides([(box, legs)], after, legs, root2(-2 * box.size))


def _sum(
    hub: Big, row: Sequence[MatrixLike], leaves: Sequence[Big], flips: MatrixLike
) -> list[Graph]:
    """Gadgets on one parity add up.

    The last hub has the extra phase ``pi * flips``, which reverses its angles. With one leaf,
    this only removes the flips.
    """
    u, size, marks = pauli_bits(hub, "Z"), hub.size, angles.of_bits(as_binary(flips))
    if len(leaves) not in (1, 2) or any(degree(leaf, "Z") != 1 for leaf in leaves):
        raise BadInput("Expected one or two leaves, each with one leg.")
    *others, last = leaves
    turns, total = [], sympy.S.Zero
    for (mark, _), part in zip(marks, last.split(count for _, count in marks), strict=True):
        if mark not in (0, angles.HALF) or mark and any(entries_of(x) for x, _ in part.data):
            raise BadInput("Only explicit flips reverse angles, and no symbolic vector.")
        turns += [(angles.canonical(-x) if mark else x, count) for x, count in part.data]
        total += sum(x * count for x, count in part.data) if mark else 0
    merged = reduce(angles.added, (leaf.data for leaf in others), angles.compressed(turns))

    before, outer = _nodes("last" if others else "sum", u + as_binary(flips), row, last)
    after, legs = _nodes("sum", u, row, spider("Z", 1, 0, merged))
    for leaf in others:  # The two gadgets hang from the same spiders.
        nodes, firsts = _nodes("first", u, row, leaf)
        forks = zip(row, zip(legs, firsts, outer, strict=True), strict=True)
        before += nodes + [(Z(1, 2, 0, EDGE(A).dom.size), wires) for A, wires in forks]
    scalar = Scalar(phase(total)) @ root2(2 * size * len(others))
    if not row and not u:  # The parity is zero, so the angles never count.
        after, scalar = [], scalar @ root2(2 * size)
    return sides(before, after, legs, scalar)


def _quarter_sum(hub: Big, row: Sequence[MatrixLike]) -> list[Graph]:
    """Counting ones mod 4, ``|a + b| = |a| + |b| - 2 a.b``."""
    u, leaf = pauli_bits(hub, "Z"), Z(1, 0, pi / 2, hub.size)
    before, legs = _nodes("whole", u, row, leaf)
    As, wires = [EDGE(A).data for A in row], [[leg] for leg in legs]
    after = _nodes("constant", u, (), leaf)[0] if u else []
    for i, A in enumerate(As):
        nodes, outer = _nodes(i, u + u, [A], leaf)
        after, wires[i] = after + nodes, wires[i] + outer
    for i, j in combinations(range(len(As)), 2):
        after.append((EDGE(As[j].T @ As[i]), [(i, j), (j, i)]))
        wires[i], wires[j] = [*wires[i], (i, j)], [*wires[j], (j, i)]
    after += [pauli(A.T @ u, names) for A, names in zip(As, wires, strict=True)]
    return sides(before, after, legs, root2(2 * hub.size * (1 - len(As) - int(bool(u)))))


def _quarter_turn(test: Big, row: Sequence[MatrixLike]) -> list[Graph]:
    """The sum over ``y`` of ``i^y (-1)^(y f)`` is ``(1 + i) (-i)^f``."""
    u, size = pauli_bits(test, "Z"), test.size
    edges, _, inner = star("z", row)
    own, outer = _nodes("own", u + u, [unit_edge(size).data], Z(1, 0, pi / 2, size))
    after, legs = _nodes("z", u, row, Z(1, 0, -pi / 2, size))
    scalar = root2(size) @ Scalar(phase(sympy.Rational(1, 8)), size)
    return sides([(test, inner + outer), *edges, *own], after, legs, scalar)


def _counted(name: str, constant: Binary, *row: Binary) -> tuple[Nodes, list[Wire]]:
    return _nodes(name, constant, row, Z(1, 0, pi / 2, constant.shape[0]))


def _quarter_bits(v: MatrixLike) -> list[Graph]:
    """The phase ``pi / 2 * v`` on ``x`` is ``i^|diag(v) x|``."""
    diagonal = entrywise.diagonal_of(column := as_binary(v))
    after, legs = _counted("new", column + column, diagonal)
    before = [green(angles.of_bits(column, angles.QUARTER), legs)]
    return sides(before, after, legs, root2(-2 * column.shape[0]))


def _quarter_parity(n: Size) -> list[Graph]:
    """Mod 4, ``|x|`` is its parity plus twice the number of pairs of ones."""
    size = as_size(n)
    gadget, outer = _counted("new", formulas.zeros(1, 1), formulas.all_ones(1, size))
    centre = green(angles.read(0, size), ["x", *outer, "tail", "head"])
    after = [centre, (EDGE(quadratic.lower_ones(size)), ["tail", "head"]), *gadget]
    return sides([(Z(1, 0, pi / 2, size), ["x"])], after, ["x"], root2(-2))


def _quarter_constant(a: MatrixLike, b: MatrixLike) -> list[Graph]:
    """For two bits, ``|a + b| = |a| + |b| - 2ab``."""
    first, second = as_binary(a), as_binary(b)
    if not first.shape == second.shape == (1, 1):
        raise BadInput("Expected two one by one matrices.")
    after = _counted("a", first)[0] + _counted("b", second)[0]
    return sides(_counted("sum", first + second)[0], after, (), root2(-2) @ sign(first @ second))


_TABLE: dict[str, Build] = {
    "gadget": _gadget,
    "gadget sum": _sum,
    "quarter sum": _quarter_sum,
    "quarter turn": _quarter_turn,
    "quarter bits": _quarter_bits,
    "quarter parity": _quarter_parity,
    "quarter constant": _quarter_constant,
}
RULES = [schema(name, build, find=by_hand, is_searched=False) for name, build in _TABLE.items()]
