"""Deciding on one wire, for diagrams that do the same to every wire of their registers.

With no divider, gatherer or matrix, a big generator meets only registers of its own size. So such a
diagram is a number times, for each size ``n``, ``n`` copies of a thin diagram. If the thin diagrams
of two sides are in the ratio ``r``, then their copies are in the ratio ``r ** n``.
"""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

import sympy

from scalable_props.algebra.expressions import applied, power, replaced
from scalable_props.algebra.matrices.entries import Entry, entries_of
from scalable_props.algebra.numbers.values import Value
from scalable_props.algebra.sizes import Size, symbols_of
from scalable_props.deciding.by_proof import prove
from scalable_props.deciding.domains import is_invertible
from scalable_props.deciding.problems import Problem
from scalable_props.deciding.scheduling import decide
from scalable_props.deciding.sides import Side
from scalable_props.deciding.verdicts import Comparison, Reasoned
from scalable_props.errors import ScalableError, Undecided
from scalable_props.limits import seconds_left, time_limit
from scalable_props.semantics.generators import is_zero
from scalable_props.syntax.bialgebra import matrices_of
from scalable_props.syntax.boxes import Big, Junction
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.theory import theory_of

_PROVING = 0.75
"""How many seconds it is worth to have a proof with the verdict."""

_NARROW = 8
"""Up to this many single wires at the boundary, all the entries are quickly worked out."""

Standins = dict[Entry, sympy.Symbol]


def applies(problem: Problem) -> bool:
    """Whether the sides are exact, have wide registers, and are not seen to cut or mix them."""
    if problem.has_floats or problem.a.too_large or problem.b.too_large:
        return False
    if not problem.open_because and problem.census.wires <= 2 * problem.census.boxes:
        return False
    if all(x.size == 1 for side in problem.sides for x in side.diagram.net.types):
        return False
    return not any(_mixes(box) for side in problem.sides for box, _ in side.boxes)


def _mixes(box: Diagram) -> bool:
    is_uneven = isinstance(box, Big) and len(box.runs) > 1 and box.n_in + box.n_out > 0
    return is_uneven or isinstance(box, Junction) or matrices_of(box) is not None


def on_one_wire(problem: Problem) -> Comparison:
    """Compare the thin diagrams of each size, and then the numbers."""
    standins: Standins = {}
    (ours, x), (theirs, y) = (_layers(side, standins) for side in problem.sides)
    empty, ratios, is_proportional = theory_of(problem.left).id(), [], True
    for size in sorted({*ours, *theirs}, key=str):
        thin = type(problem)(ours.get(size, empty), theirs.get(size, empty), up_to_scalar=True)
        found = decide(thin, problem.judge.table)
        if found and found.ratio is None and all(_is_zero(problem, x.diagram) for x in thin.sides):
            return Comparison(True, "")
        if not found.exact or found and found.ratio is None:
            raise Undecided("On one wire, the ratio of the sides is not known exactly.")
        is_proportional &= found.equal
        ratios.append((found.ratio, size))
    if not is_proportional:
        return _different(problem, [ours, theirs], x, y)
    for ratio, size in ratios:
        if not symbols_of(ratio).isdisjoint(standins.values()):
            raise Undecided("On one wire, the ratio of the sides depends on the wire.")
        x *= _power(ratio, size)
    if x.equals(y):
        return _with_proof(problem, Comparison(True, "", sympy.S.One))
    ratio = None if x.is_zero() or y.is_zero() else x.over(y)
    if problem.up_to_scalar and ratio is not None:
        if ratio.is_number or is_invertible(ratio, problem.nonzero):
            return Comparison(True, "", ratio)
    verdict = _different(problem, [ours, theirs], x, y)
    return verdict if verdict else replace(verdict, ratio=ratio)


def _layers(side: Side, standins: Standins) -> tuple[dict[Size, Diagram], Value]:
    """The thin diagram of each size, and the number that the boxes with no legs make.

    Each entry of a symbolic vector becomes a symbol of its own, which ``standins`` keeps.
    """
    theory, net, number = theory_of(side.diagram), side.diagram.unfold().net, Value()
    if any(_mixes(node.box) for node in net.nodes) or any(
        x.word[1:] or x.word[0][0][1:] for x in net.types
    ):
        raise Undecided("The wires of a register are not all treated alike.")
    thin = [theory.register([(x.word[0][0], 1)]) for x in net.types]
    inputs, outputs = defaultdict[Size, list[int]](list), defaultdict[Size, list[int]](list)
    for wire in range(net.n_inputs):
        inputs[net.types[wire].size].append(wire)
    for wire in net.outputs:
        outputs[net.types[wire].size].append(wire)
    builds = {n: theory.builder(*(thin[x] for x in inputs[n])) for n in {x.size for x in net.types}}
    wires = {
        x: y for n, build in builds.items() for x, y in zip(inputs[n], build.inputs, strict=True)
    }
    for box, ins, outs in net.nodes:
        if ins or outs:
            made = builds[box.size].add(_one_copy(box, standins), *map(wires.pop, ins))
            wires.update(zip(outs, made, strict=True))
            continue
        for generator, count in box.runs:
            _, entries, scalar = side.tensors.support(generator)
            entry = entries[0].to_sympy() if entries else sympy.S.Zero
            number *= _power((scalar * Value(0, entry)).to_sympy(), count)
    return {n: build.finish(*map(wires.pop, outputs[n])) for n, build in builds.items()}, number


def _one_copy(box: Big, standins: Standins) -> Big:
    generator = box.generator
    if entries := entries_of(generator.data):
        for x in entries:
            kind = {"integer": True} if x.is_bit else {"real": True}
            standins.setdefault(x, sympy.Dummy("entry", **kind))
        generator = box.theory.prop.with_data(generator, replaced(generator.data, standins))
    return Big(box.theory, [(generator, 1)])


def _power(number: sympy.Expr, size: Size) -> Value:
    if isinstance(size, int):
        return Value.of(number, size)
    return Value.of(applied(sympy.Mul, *(power(x, size) for x in sympy.Mul.make_args(number))))


def _with_proof(problem: Problem, verdict: Comparison) -> Comparison:
    """A statement about all sizes comes with its proof, if one is found at once."""
    if problem.open_because and problem.may_prove and not problem.is_brief:
        with suppress(ScalableError), time_limit(max(min(_PROVING, seconds_left() / 2), 1e-9)):
            return replace(prove(problem), method="proof")
    return verdict


def _different(
    problem: Problem, layers: list[dict[Size, Diagram]], x: Value, y: Value
) -> Comparison:
    """The verdict where the thin diagrams or the numbers differ, if no symbol needs a value."""
    if problem.symbols or problem.facts:
        raise Undecided("They differ on one wire, but the symbols need values.")
    ours, theirs = (
        number.is_zero() or any(_is_zero(problem, d) for d in thin.values())
        for thin, number in zip(layers, (x, y), strict=True)
    )
    if ours and theirs:
        return Comparison(True, "")
    reason = "on one wire of each register, the sides differ in a way that all the copies keep"
    return Comparison(False, "", witness=Reasoned((), (), (), reason=reason))


def _is_zero(problem: Problem, thin: Diagram) -> bool:
    """Whether a thin diagram is zero: by its entries, or else by whether it is twice itself."""
    side, theory = problem.side_type(thin), theory_of(thin)
    if side.n_in + side.n_out > _NARROW and theory.prop.scalar is not None:
        two = theory.embed(theory.prop.scalar(2))
        found = decide(type(problem)(thin, two @ thin), problem.judge.table)
        if found.exact and _layers(problem.side_type(two), {})[1].equals(Value(2)):
            return found.equal
    entries = side.entries(exact=True)
    return entries.scale.is_zero() or all(map(is_zero, entries.array.ravel()))
