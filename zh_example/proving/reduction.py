"""Reducing a path sum: summing out bits, and solving the equations that are left.

A summed bit ``y`` that multiplies a polynomial ``P`` of named bits is the equation ``P = 0``.
Changing ``y`` to ``y + m`` adds ``m P`` to the sign, so the sign and the equations can be divided
by ``P``. Buchberger's completion makes the outcome canonical.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

from scalable_props import Derivation, Goal, TooLarge, tick
from zh_example.moves import Port, across, bundle, cancel_hadamards, insert, others, remove
from zh_example.proving.pivoting import pivot, shift
from zh_example.proving.sums import OUTPUT, Definition, Monomial, Polynomial, SumOverBits, tidy

Move = Callable[[SumOverBits], bool]
"""Takes some steps if it can, and returns whether it did."""

MOST_STEPS = 20_000
"""How many steps one side may take."""


def reduce(goal: Goal, moves: Sequence[Move]) -> None:
    """On each side, take the first move that applies, until none does."""
    for side in goal.sides:
        while True:
            tick()
            _afford(side, 0)
            tidy(side)
            found = SumOverBits(side)
            if not any(move(found) for move in moves):
                break


def _afford(side: Derivation, steps: int) -> None:
    if len(side.steps) + steps > MOST_STEPS:
        raise TooLarge(f"It takes more than {MOST_STEPS:,} steps.")


def identify(found: SumOverBits) -> bool:
    """The equation ``x + z = 0`` makes two spiders one."""
    side, graph, count = found.side, found.graph, len(found.side.steps)
    for bit in found.summed:
        ends = [graph.links[port] for port in graph.ports(bit)]
        beside = [graph.ports(node) for node, _ in ends]
        if len(ends) == 2 and all(len(x) == 2 for x in beside) and ends[0][0] != ends[1][0]:
            if all(node in found.signs.values() for node, _ in ends):
                remove(side, bit)
                cancel_hadamards(side, ends[0])
    return len(side.steps) > count


def sum_out(found: SumOverBits) -> bool:
    """Pivot on two summed bits. It is best if one is then a function of the inputs."""

    def cost(pair: tuple[int, int]) -> tuple[int, int]:
        guard, bit = pair
        used = {x for each in found.factors[guard] for x in each} - {bit}
        lateness = (found.roles[x][0] == OUTPUT if x in found.names else 2 for x in used)
        return max(lateness, default=0), _products(found, guard, bit)

    pairs = [
        (guard, bit)
        for guard in found.summed
        for bit, *rest in filter(None, found.factors[guard])
        if not rest
        and bit not in found.names
        and sum(bit in each for each in found.factors[guard]) == 1
    ]
    if pairs:
        best = min(pairs, key=cost)
        _afford(found.side, _products(found, *best))
        pivot(found.side, found.signs[frozenset(best)])
    return bool(pairs)


def _products(found: SumOverBits, first: int, second: int) -> int:
    return (len(found.factors[first]) - 1) * (len(found.factors[second]) - 1)


def share(found: SumOverBits) -> bool:
    """Two named bits with one value are equal."""
    seen: dict[object, int] = {}
    for bit in found.names:
        if definition := found.definition(bit):
            key = definition.value, found.graph.boxes[bit].size
            if seen.setdefault(key, definition.guard) != definition.guard:
                shift(found.side, seen[key], [[definition.guard]])
                return True
    return False


def _leading(found: SumOverBits, polynomial: Iterable[Monomial]) -> Monomial:
    return max(polynomial, key=lambda x: sorted(map(found.ranks.__getitem__, x), reverse=True))


def _equations(found: SumOverBits) -> dict[int, Monomial]:
    """The summed bits that multiply only named ones, each with its leading monomial."""
    guards = (y for y in found.summed if all(x <= found.names.keys() for x in found.factors[y]))
    return {guard: _leading(found, found.factors[guard]) for guard in guards}


def divide(found: SumOverBits) -> bool:
    """Use an equation to replace its leading monomial wherever else that occurs."""
    for guard, lead in _equations(found).items():
        size = found.graph.boxes[guard].size
        quotient = [
            monomial - lead
            for monomial, node in found.signs.items()
            if lead <= monomial and guard not in monomial and found.graph.boxes[node].size == size
        ]
        if quotient:
            _afford(found.side, len(quotient) * len(found.factors[guard]))
            shift(found.side, guard, quotient)
            return True
    return False


def times(polynomial: Iterable[Monomial], factor: Monomial) -> Polynomial:
    """The product of a polynomial and a monomial."""
    result = set[Monomial]()
    for monomial in polynomial:
        result ^= {monomial | factor}
    return frozenset(result)


def complete(found: SumOverBits) -> bool:
    """Add an equation that follows from one or two others, if division does not yield it."""
    leads, side = _equations(found), found.side
    squares = [{y: frozenset([x])} for y, lead in leads.items() for x in lead if len(lead) > 1]
    overlaps = [
        {y: leads[z] - leads[y], z: leads[y] - leads[z]}
        for y, z in combinations(leads, 2)
        if leads[y] & leads[z]
    ]
    for multipliers in *overlaps, *squares:
        parts, rest = {y: {m} for y, m in multipliers.items()}, frozenset[Monomial]()
        for guard, factor in multipliers.items():
            rest ^= times(found.factors[guard], factor)
        while rest:
            tick()
            top = _leading(found, rest)
            if (divisor := next((y for y, x in leads.items() if x and x <= top), None)) is None:
                size = found.graph.boxes[next(iter(parts))].size
                new, _ = bundle(side, side.use("two", backward=True, size=size)[0], [])
                for guard, factors in parts.items():
                    shift(side, guard, [x | {new} for x in factors])
                return True
            parts[divisor] = parts.get(divisor, set()) ^ {top - leads[divisor]}
            rest ^= times(found.factors[divisor], top - leads[divisor])
    return False


def expose(side: Derivation, port: Port, definition: Definition) -> Port:
    """Feed a port straight from the value of its bit, through a Hadamard box and a spider.

    The spider's other legs lead to the monomials. Returns its leg towards the port.
    """
    graph = side.graph
    near = insert(side, port, "HS2")
    new = insert(side, (near, 1 - graph.links[port][1]), "id")
    shift(side, definition.guard, [[new]])
    tidy(side)
    remove(side, graph.links[port][0])
    return across(graph, port)


def as_sum(side: Derivation, port: Port, definition: Definition) -> list[int]:
    """Feed a port from a grey spider with two inputs. Returns its nodes and the port's own."""
    graph = side.graph
    node, leg = expose(side, port, definition)
    if len(rest := others(graph, node, leg)[1:]) > 1:
        bundle(side, node, rest)
    node, leg = across(graph, port)
    fringe = [insert(side, (node, i), "HS2") for i in others(graph, node, leg)]
    return [*fringe, node, graph.links[port][0], port[0]]
