"""The methods for diagrams on qubits: what each shows, when it applies, and its cost in seconds.

The manual's page on equality has the same table.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from scalable_props.deciding import methods as general
from scalable_props.deciding.amplitudes import FEW
from scalable_props.deciding.scheduling import DIFFERENT, EITHER, EQUAL, Method
from szx.circuits.columns import DENSE, NARROW
from szx.equality import by_elimination, by_rounding
from szx.equality.circuits import by_blocks, by_cancelling, by_product, by_simulating
from szx.equality.clifford import by_reduction
from szx.equality.clifford.residue import n_terms
from szx.equality.problems import QubitProblem


def _reading(p: QubitProblem) -> float:
    """Reduction, for which a matrix is packed. Another calculus has to be translated first."""
    (boxes, wires, ones), is_clifford = p.census, p.is_clifford
    linear = 2e-5 * boxes + 1e-6 * wires + 1e-8 * ones
    return (
        1e-4
        + linear * (1 if p.a.is_szx else 4)
        + (0 if is_clifford else 1e-8 * boxes**2 + 3e-10 * wires**2)
    )


def _cancelling(p: QubitProblem) -> float | None:
    (boxes, wires, ones), is_clifford = p.census, p.is_clifford
    if not p.may_cancel or not 0 < p.a.n_in == p.a.n_out:
        return None
    if p.tolerance is not None:  # What a tolerance means depends on whether they are circuits.
        return 0
    if (
        is_clifford
        and not (p.a.is_listed and p.b.is_listed)
        and (boxes < 1000 or wires > 2 * boxes)
    ):
        return None
    linear = 4e-6 * boxes if p.a.is_listed and p.b.is_listed else 1e-5 * wires + 1e-8 * ones
    return 1e-3 + linear * (1 if p.a.is_szx else 10)


def _clifford(p: QubitProblem) -> float | None:
    if p.is_reduced and not any(x.reduced.hidden or x.reduced.gadgets for x in p.sides):
        return 0
    return _reading(p) if p.is_clifford else None


def _reducing(p: QubitProblem) -> float | None:
    return None if p.is_clifford else _reading(p)


def _phase_polynomial(p: QubitProblem) -> float | None:
    if not p.is_reduced or any(x.reduced.hidden for x in p.sides):
        return None
    count = sum(len(x.reduced.gadgets) for x in p.sides)
    return min(1e-7 * p.n_boundary, 1e-5) * count if count else None


def _gates(p: QubitProblem) -> int | None:
    """The size of two circuits, unless they are Clifford or hold symbols."""
    if p.circuits is None or p.symbols or p.is_clifford:
        return None
    return p.circuits[0].size + p.circuits[1].size


def _simulating(p: QubitProblem) -> float | None:
    return None if (gates := _gates(p)) is None else 2e-4 + 4e-6 * gates


def _simulating_densely(p: QubitProblem) -> float | None:
    if (gates := _gates(p)) is None or not NARROW < p.a.n_in <= DENSE:
        return None
    cost = 1e-3 + (6e-6 + 2e-10 * 2**p.a.n_in) * gates
    return cost / 2 if p.is_different else cost  # It is then the surest way to an entry.


def _leftover(p: QubitProblem) -> float | None:
    if p.cancelled is None or p.is_clifford:
        return None
    return 2e-3 + (4e-5 + 2e-7 * p.a.n_in) * len(p.cancelled.rotations.strings)


def _blocks(p: QubitProblem) -> float | None:
    if (gates := _gates(p)) is None:
        return None
    if p.has_floats or p.tolerance is not None:
        return 5e-4 + 5e-6 * gates
    return (0.02 if p.is_awkward else 0.1) + 5e-5 * gates


def _every_input(p: QubitProblem) -> float | None:
    if (gates := _gates(p)) is None or p.a.n_in > 20 or p.has_floats or p.is_different:
        return None
    assert p.circuits
    return 2**p.a.n_in * (5e-4 + 3e-6 * gates) if all(x.is_rational for x in p.circuits) else None


def _summing(p: QubitProblem) -> float | None:
    if p.is_clifford or not general.may_divide(p):
        return None
    return (0.05 if p.a.is_szx else 1e-4) + 1.2e-5 * p.census.wires + 2e-6 * p.census.ones


def _summing_product(p: QubitProblem) -> float | None:
    cost = _summing(p) if p.circuits and p.may_cancel else None
    return cost and cost + 0.01


def _following(p: QubitProblem) -> float | None:
    cost = None if p.symbols else _summing(p)
    return cost and (0.7 * cost if p.circuits else 0.1 + 2 * cost)


def _following_more(p: QubitProblem) -> float | None:
    return (cost := _following(p)) and 10 * cost


def _networking(p: QubitProblem) -> float | None:
    if (gates := _gates(p)) is None or p.a.n_in <= NARROW:
        return None
    return 0.01 + 2e-5 * gates + (0 if p.has_floats else 0.5)


def _interference(p: QubitProblem) -> int | None:
    """How much reduction leaves, if it leaves anything that the other methods did not settle."""
    if not p.is_reduced or not general.may_divide(
        p, (y for x in p.sides for y in x.reduced.gadgets.values())
    ):
        return None
    return sum(x.reduced.hidden.bit_count() + len(x.reduced.gadgets) for x in p.sides)


def _entries(p: QubitProblem) -> float | None:
    """The number of products that contraction takes, at least."""
    if p.n_boundary > 32:
        return None
    if not p.a.is_szx and by_reduction.reduce in p.failures and not p.is_reduced:
        return 2.0**p.n_boundary * p.census.wires if general.may_divide(p) else None
    return None if (left := _interference(p)) is None else 2.0**p.n_boundary * (1 + left)


def _contracting_exactly(p: QubitProblem) -> float | None:
    if p.has_floats or (work := _entries(p)) is None:
        return None
    terms = max(n_terms(x.reduced) for x in p.sides) if p.is_reduced else 4
    return 1e-3 + 2e-6 * work * min(terms, 2**40)


def _contracting(p: QubitProblem) -> float | None:
    if p.symbols:
        return None
    if p.tolerance is not None and p.circuits is None and p.n_boundary <= 32:
        return 2e-3 + 1e-8 * 2**p.n_boundary * p.census.wires + 1e-4 * p.census.wires
    if (work := _entries(p)) is None:
        return None
    return 2e-3 + 1e-8 * work + 1e-4 * p.census.wires + (0 if p.has_floats else 0.5)


def _sampling(p: QubitProblem) -> float | None:
    return None if p.symbols or _interference(p) is None else 0.02 + 8 * _reading(p)


def _overlapping_exactly(p: QubitProblem) -> float | None:
    return None if p.has_floats or _interference(p) is None else 0.03 + 10 * _reading(p)


def _overlapping(p: QubitProblem) -> float | None:
    return None if _interference(p) is None else (0.15 if p.has_floats else 1) + 10 * _reading(p)


def _substituting(p: QubitProblem) -> float | None:
    return 0.02 + 5e-4 * p.census.boxes + 2 * _reading(p) if p.symbols and not p.facts else None


def _rounding(p: QubitProblem) -> float | None:
    if not p.a.is_szx or p.symbols or not p.may_round:
        return None
    return (0.05 if p.is_awkward else 2) + 1e-3 * p.census.boxes


def _eliminating(p: QubitProblem) -> float | None:
    if not (p.may_prove and p.a.is_szx):
        return None
    if general.is_open(p):
        return 0.25 if p.up_to_scalar else None
    if p.census.boxes > FEW or p.is_different:
        return None
    # It is for registers too wide to reduce. Large matrices and powers of floats slow it down.
    return 0.1 + 2e-3 * p.census.boxes + 1e-7 * p.census.ones + p.has_floats + 5 * p.is_clifford


def _proving(p: QubitProblem) -> float | None:
    if p.may_prove and not p.a.is_szx and not p.is_different and p.census.boxes <= FEW:
        return 3 if general.is_open(p) else 0.5
    return 3 if general.is_open(p) else None


def _after_cancelling(method: Method[QubitProblem]) -> Method[QubitProblem]:
    """Hold a method back while cancellation could still change the meaning of its "different".

    Cancellation comes early by its cost, but may overrun its turn. It finds out whether the sides
    are circuits, which decides how a tolerance is measured. With none, it lets every float angle
    be rounded, however many there are.
    """
    cancel = by_cancelling.cancel

    def cost(p: QubitProblem) -> float | None:
        is_awaited = p.has_floats if p.tolerance is None else p.circuits is None
        is_unfinished = cancel in p.overruns and cancel not in p.failures
        return None if is_awaited and is_unfinished else method.cost(p)

    is_free = method.is_open or method.shows == EQUAL or method.run is cancel
    return method if is_free else replace(method, cost=cost)


def _on_one_wire(p: QubitProblem) -> float | None:
    return None if p.a.is_listed or p.b.is_listed else general.WIRE_BY_WIRE.cost(p)


def _priced(
    method: Method[QubitProblem], cost: Callable[[QubitProblem], float | None]
) -> Method[QubitProblem]:
    """A general method, at the cost that it has among those for qubits."""
    return replace(method, cost=cost)


_METHODS: tuple[Method[QubitProblem], ...] = (
    Method("Clifford", EITHER, _clifford, by_reduction.clifford, is_sure=True),
    Method("reduction", EQUAL, _reducing, by_reduction.reduce, prepares=True),
    Method("phase polynomial", EITHER, _phase_polynomial, by_reduction.phase_polynomial),
    # It is close to linear, so an overrun means a slow machine, and starting again would not help.
    Method("cancellation", EITHER, _cancelling, by_cancelling.cancel, leeway=40),
    Method("leftover", EITHER, _leftover, by_cancelling.settle_leftover),
    Method("blocks", EITHER, _blocks, by_blocks.multiply_blocks),
    Method("every input", EITHER, _every_input, by_simulating.simulate_all),
    Method("simulation", DIFFERENT, _simulating, by_simulating.simulate),
    Method("simulation", DIFFERENT, _simulating_densely, by_simulating.simulate_densely),
    _priced(general.PATH_SUM, _summing),
    Method("path sum", EQUAL, _summing_product, by_product.sum_product),
    _priced(general.EXACT_CONTRACTION, _contracting_exactly),
    Method("contraction", EITHER, _contracting, by_reduction.contract),
    _priced(general.FEW_PATHS, _following),
    _priced(general.MANY_PATHS, _following_more),
    Method("sampling", DIFFERENT, _networking, by_simulating.sample_network),
    Method("sampling", DIFFERENT, _sampling, by_reduction.sample),
    Method("overlaps", EITHER, _overlapping_exactly, by_reduction.overlap_exactly),
    Method("overlaps", DIFFERENT, _overlapping, by_reduction.overlap),
    _priced(general.SUBSTITUTION, _substituting),
    Method("rounding", EITHER, _rounding, by_rounding.round_numbers),
    _priced(general.WIRE_BY_WIRE, _on_one_wire),
    Method("proof", EQUAL, _eliminating, by_elimination.eliminate, is_open=True),
    general.INSTANCES,
    replace(_priced(general.PROOF, _proving), leeway=4),
)
METHODS = tuple(map(_after_cancelling, _METHODS))
