"""The table of methods: what each can show, when it applies, and about how many seconds it takes.

The manual's page on equality has the same table.
"""

from __future__ import annotations

from collections.abc import Iterable

import sympy

from szx.circuits.columns import DENSE, NARROW
from szx.equality import (
    by_blocks,
    by_cancelling,
    by_proof,
    by_reduction,
    by_simulating,
    by_sums,
    by_values,
)
from szx.equality.domains import is_analytic
from szx.equality.entries import FEW
from szx.equality.problems import Problem
from szx.equality.residue import n_terms
from szx.equality.scheduling import DIFFERENT, EITHER, EQUAL, Method
from szx.equality.scheduling import decide as decide


def _reading(p: Problem) -> float:
    """Reduction, for which a matrix is packed. Another calculus has to be translated first."""
    boxes, wires, ones, is_clifford = p.census
    linear = 2e-5 * boxes + 1e-6 * wires + 1e-8 * ones
    return (
        1e-4
        + linear * (1 if p.a.is_szx else 4)
        + (0 if is_clifford else 1e-8 * boxes**2 + 3e-10 * wires**2)
    )


def _cancelling(p: Problem) -> float | None:
    boxes, wires, ones, is_clifford = p.census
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


def _clifford(p: Problem) -> float | None:
    if p.is_reduced and not any(x.reduced.hidden or x.reduced.gadgets for x in p.sides):
        return 0
    return _reading(p) if p.census.is_clifford else None


def _reducing(p: Problem) -> float | None:
    return None if p.census.is_clifford else _reading(p)


def _phase_polynomial(p: Problem) -> float | None:
    if not p.is_reduced or any(x.reduced.hidden for x in p.sides):
        return None
    count = sum(len(x.reduced.gadgets) for x in p.sides)
    return min(1e-7 * p.n_boundary, 1e-5) * count if count else None


def _gates(p: Problem) -> int | None:
    """The size of two circuits, unless they are Clifford or hold symbols."""
    if p.circuits is None or p.symbols or p.census.is_clifford:
        return None
    return p.circuits[0].size + p.circuits[1].size


def _simulating(p: Problem) -> float | None:
    return None if (gates := _gates(p)) is None else 2e-4 + 4e-6 * gates


def _simulating_densely(p: Problem) -> float | None:
    if (gates := _gates(p)) is None or not NARROW < p.a.n_in <= DENSE:
        return None
    cost = 1e-3 + (6e-6 + 2e-10 * 2**p.a.n_in) * gates
    return cost / 2 if p.is_different else cost  # It is then the surest way to an entry.


def _leftover(p: Problem) -> float | None:
    if p.cancelled is None or p.census.is_clifford:
        return None
    return 2e-3 + (4e-5 + 2e-7 * p.a.n_in) * len(p.cancelled.rotations.strings)


def _blocks(p: Problem) -> float | None:
    if (gates := _gates(p)) is None:
        return None
    if p.has_floats or p.tolerance is not None:
        return 5e-4 + 5e-6 * gates
    return (0.02 if p.is_awkward else 0.1) + 5e-5 * gates


def _every_input(p: Problem) -> float | None:
    if (gates := _gates(p)) is None or p.a.n_in > 20 or p.has_floats or p.is_different:
        return None
    assert p.circuits
    return 2**p.a.n_in * (5e-4 + 3e-6 * gates) if all(x.is_rational for x in p.circuits) else None


def _may_divide(p: Problem, numbers: Iterable[object] | None = None) -> bool:
    """Most methods divide by amplitudes, which must then be zero nowhere or almost everywhere."""
    if not p.symbols:
        return True
    numbers = p.a.parameters | p.b.parameters if numbers is None else numbers
    is_smooth = all(is_analytic(x) for x in numbers if isinstance(x, sympy.Expr))
    return is_smooth and not any(x.is_integer for x in p.symbols)


def _summing(p: Problem) -> float | None:
    if p.census.is_clifford or not _may_divide(p):
        return None
    return (0.05 if p.a.is_szx else 1e-4) + 1.2e-5 * p.census.wires + 2e-6 * p.census.ones


def _summing_product(p: Problem) -> float | None:
    cost = _summing(p) if p.circuits and p.may_cancel else None
    return cost and cost + 0.01


def _following(p: Problem) -> float | None:
    cost = None if p.symbols else _summing(p)
    return cost and (0.7 * cost if p.circuits else 0.1 + 2 * cost)


def _following_more(p: Problem) -> float | None:
    return (cost := _following(p)) and 10 * cost


def _networking(p: Problem) -> float | None:
    if (gates := _gates(p)) is None or p.a.n_in <= NARROW:
        return None
    return 0.01 + 2e-5 * gates + (0 if p.has_floats else 0.5)


def _interference(p: Problem) -> int | None:
    """How much reduction leaves, if it leaves anything that the other methods did not settle."""
    if not p.is_reduced or not _may_divide(
        p, (y for x in p.sides for y in x.reduced.gadgets.values())
    ):
        return None
    return sum(x.reduced.hidden.bit_count() + len(x.reduced.gadgets) for x in p.sides)


def _entries(p: Problem) -> float | None:
    """The number of products that contraction takes, at least."""
    if p.n_boundary > 32:
        return None
    if not p.a.is_szx and by_reduction.reduce in p.failures and not p.is_reduced:
        return 2.0**p.n_boundary * p.census.wires if _may_divide(p) else None
    return None if (left := _interference(p)) is None else 2.0**p.n_boundary * (1 + left)


def _contracting_exactly(p: Problem) -> float | None:
    if p.has_floats or (work := _entries(p)) is None:
        return None
    terms = max(n_terms(x.reduced) for x in p.sides) if p.is_reduced else 4
    return 1e-3 + 2e-6 * work * min(terms, 2**40)


def _contracting(p: Problem) -> float | None:
    if p.symbols:
        return None
    if p.tolerance is not None and p.circuits is None and p.n_boundary <= 32:
        return 2e-3 + 1e-8 * 2**p.n_boundary * p.census.wires + 1e-4 * p.census.wires
    if (work := _entries(p)) is None:
        return None
    return 2e-3 + 1e-8 * work + 1e-4 * p.census.wires + (0 if p.has_floats else 0.5)


def _sampling(p: Problem) -> float | None:
    return None if p.symbols or _interference(p) is None else 0.02 + 8 * _reading(p)


def _overlapping_exactly(p: Problem) -> float | None:
    return None if p.has_floats or _interference(p) is None else 0.03 + 10 * _reading(p)


def _overlapping(p: Problem) -> float | None:
    return None if _interference(p) is None else (0.15 if p.has_floats else 1) + 10 * _reading(p)


def _substituting(p: Problem) -> float | None:
    return 0.02 + 5e-4 * p.census.boxes + 2 * _reading(p) if p.symbols and not p.facts else None


def _rounding(p: Problem) -> float | None:
    if not p.a.is_szx or p.symbols or not p.may_round:
        return None
    return (0.05 if p.is_awkward else 2) + 1e-3 * p.census.boxes


def _is_open(p: Problem) -> bool:
    return p.may_prove and bool(p.open_because or p.facts)


def _eliminating(p: Problem) -> float | None:
    if not (p.may_prove and p.a.is_szx):
        return None
    if _is_open(p):
        return 0.25 if p.up_to_scalar else None
    if p.census.boxes > FEW or p.is_different:
        return None
    # It is for registers too wide to reduce. Large matrices and powers of floats slow it down.
    return (
        0.1 + 2e-3 * p.census.boxes + 1e-7 * p.census.ones + p.has_floats + 5 * p.census.is_clifford
    )


def _trying(p: Problem) -> float | None:
    if p.a.too_large or p.b.too_large:  # Each instance would hold the same box.
        return None
    return (4 if p.facts else 2) if _is_open(p) else None


def _proving(p: Problem) -> float | None:
    if p.may_prove and not p.a.is_szx and not p.is_different and p.census.boxes <= FEW:
        return 3 if _is_open(p) else 0.5
    return 3 if _is_open(p) else None


def _after_cancelling(method: Method) -> Method:
    """Hold a method back while cancellation could still change the meaning of its "different".

    Cancellation comes early by its cost, but may overrun its turn. It finds out whether the sides
    are circuits, which decides how a tolerance is measured. With none, it lets every float angle
    be rounded, however many there are.
    """
    cancel = by_cancelling.cancel

    def cost(p: Problem) -> float | None:
        is_awaited = p.has_floats if p.tolerance is None else p.circuits is None
        is_unfinished = cancel in p.overruns and cancel not in p.failures
        return None if is_awaited and is_unfinished else method.cost(p)

    is_free = method.is_open or method.shows == EQUAL or method.run is cancel
    return method if is_free else method._replace(cost=cost)


_CANCELLING = (
    # It is close to linear, so an overrun means a slow machine, and starting again would not help.
    Method("cancellation", EITHER, _cancelling, by_cancelling.cancel, leeway=40),
    Method("leftover", EITHER, _leftover, by_cancelling.settle_leftover),
    Method("blocks", EITHER, _blocks, by_blocks.multiply_blocks),
    Method("every input", EITHER, _every_input, by_simulating.simulate_all),
)
CANCELLING = tuple(map(_after_cancelling, _CANCELLING))
"""The methods that can tell circuits apart without any entry of either."""

_METHODS = (
    Method("Clifford", EITHER, _clifford, by_reduction.clifford, is_sure=True),
    Method("reduction", EQUAL, _reducing, by_reduction.reduce),
    Method("phase polynomial", EITHER, _phase_polynomial, by_reduction.phase_polynomial),
    *_CANCELLING,
    Method("simulation", DIFFERENT, _simulating, by_simulating.simulate),
    Method("simulation", DIFFERENT, _simulating_densely, by_simulating.simulate_densely),
    Method("path sum", EITHER, _summing, by_sums.sum_paths),
    Method("path sum", EQUAL, _summing_product, by_sums.sum_product),
    Method("contraction", EITHER, _contracting_exactly, by_reduction.contract_exactly),
    Method("contraction", EITHER, _contracting, by_reduction.contract),
    Method("sampling", DIFFERENT, _following, by_sums.sample_paths),
    Method("sampling", DIFFERENT, _following_more, by_sums.sample_more_paths),
    Method("sampling", DIFFERENT, _networking, by_simulating.sample_network),
    Method("sampling", DIFFERENT, _sampling, by_reduction.sample),
    Method("overlaps", EITHER, _overlapping_exactly, by_reduction.overlap_exactly),
    Method("overlaps", DIFFERENT, _overlapping, by_reduction.overlap),
    Method("substitution", EITHER, _substituting, by_values.substitute),
    Method("rounding", EITHER, _rounding, by_values.round_numbers),
    Method("proof", EQUAL, _eliminating, by_proof.eliminate, is_open=True),
    Method("instances", DIFFERENT, _trying, by_proof.try_instances, is_open=True),
    Method("proof", EQUAL, _proving, by_proof.prove, is_open=True),
)
METHODS = tuple(map(_after_cancelling, _METHODS))
