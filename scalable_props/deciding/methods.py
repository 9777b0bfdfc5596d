"""The methods that suit any calculus: what each can show, when it applies, and about how many
seconds it takes. The manual's page on comparing has the same table.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

import sympy

from scalable_props.deciding import by_contraction, by_proof, by_rows, by_sums, by_values, by_wires
from scalable_props.deciding.amplitudes import FEW
from scalable_props.deciding.domains import is_analytic
from scalable_props.deciding.problems import Problem
from scalable_props.deciding.scheduling import DIFFERENT, EITHER, EQUAL, Method
from scalable_props.semantics.linear import GALOIS, is_field


def may_divide(p: Problem, numbers: Iterable[object] | None = None) -> bool:
    """Most methods divide by amplitudes, which must then be zero nowhere or almost everywhere."""
    if not p.symbols:
        return True
    numbers = p.a.parameters | p.b.parameters if numbers is None else numbers
    is_smooth = all(is_analytic(x) for x in numbers if isinstance(x, sympy.Expr))
    return is_smooth and not any(x.is_integer for x in p.symbols)


def is_open(p: Problem) -> bool:
    """Whether the question is about all sizes or matrices, or has assumptions."""
    return p.may_prove and bool(p.open_because or p.facts)


def _normalising(p: Problem) -> float | None:
    if p.is_different or not (p.may_prove or p.judge.has_meaning):
        return None
    cost = 1e-4 * p.census.boxes + 1e-4 * p.census.ones
    return cost + (0.01 if p.open_because and p.judge.has_meaning else 0.2)


def _on_one_wire(p: Problem) -> float | None:
    if not p.a.dims or not by_wires.applies(p):
        return None
    return (0.1 if p.open_because else 0.3) + 1e-4 * p.census.boxes


def _reducing_rows(p: Problem) -> float | None:
    if p.has_floats or not is_field(p.a.dims):
        return None
    start = 2e-3 if sympy.isprime(p.a.dims[0]) else GALOIS
    return start + 1e-4 * p.census.boxes + 1e-7 * p.census.ones + 1e-9 * p.census.wires**2


def _summing(p: Problem) -> float | None:
    # It compares an entry with its like, and not with the largest, so a residue would count.
    if not p.a.is_binary or not may_divide(p) or p.a.has_residue or p.b.has_residue:
        return None
    return 1e-4 + 1.2e-5 * p.census.wires + 2e-6 * p.census.ones


def _following(p: Problem) -> float | None:
    cost = None if p.symbols else _summing(p)
    return cost and 0.1 + 2 * cost


def _following_more(p: Problem) -> float | None:
    return (cost := _following(p)) and 10 * cost


def _following_columns(p: Problem) -> float | None:
    if not p.a.dims or p.symbols or p.has_floats:
        return None
    return (1 if p.a.is_binary else 0.02) + 2e-4 * (p.census.wires + p.census.ones)


def _products(p: Problem) -> float | None:
    """The number of products that contraction takes, at least."""
    if not p.a.dims or p.n_boundary > 64 or (size := math.prod(p.a.shape)) > 2**32:
        return None
    return size * (1 + p.census.wires + p.census.ones)


def _contracting_exactly(p: Problem) -> float | None:
    if p.has_floats or not may_divide(p) or (work := _products(p)) is None:
        return None
    return 3e-3 + 2e-6 * work


def _contracting(p: Problem) -> float | None:
    if p.symbols or (work := _products(p)) is None:
        return None
    return 4e-3 + 1e-8 * work + 1e-4 * p.census.wires + (0 if p.has_floats else 0.5)


def _substituting(p: Problem) -> float | None:
    if not p.symbols or p.facts or not p.a.dims:
        return None
    return 0.02 + 5e-4 * p.census.boxes + 2e-5 * p.census.wires


def _trying(p: Problem) -> float | None:
    if p.a.too_large or p.b.too_large or not p.judge.has_meaning:  # An instance holds the same box.
        return None
    if is_open(p):
        return 4 if p.facts else 2
    return 2 if p.may_prove and p.symbols and not p.a.dims else None


def _proving(p: Problem) -> float | None:
    if not p.may_prove:
        return None
    if not p.judge.has_meaning:
        return 0.1
    if not p.a.dims and (is_open(p) or p.symbols):
        return 1
    if is_open(p):
        return 3
    return 0.5 if not p.is_different and p.census.boxes <= FEW else None


NORMAL_FORM = Method("normal form", EQUAL, _normalising, by_proof.normalise, is_open=True)
WIRE_BY_WIRE = Method(
    "wire by wire", EITHER, _on_one_wire, by_wires.on_one_wire, is_open=True, leeway=25
)
ROWS = Method("row reduction", EITHER, _reducing_rows, by_rows.reduce_rows, leeway=40)
PATH_SUM = Method("path sum", EITHER, _summing, by_sums.sum_paths)
EXACT_CONTRACTION = Method(
    "contraction", EITHER, _contracting_exactly, by_contraction.contract_exactly
)
CONTRACTION = Method("contraction", EITHER, _contracting, by_contraction.contract)
FEW_PATHS = Method("sampling", DIFFERENT, _following, by_sums.sample_paths)
MANY_PATHS = Method("sampling", DIFFERENT, _following_more, by_sums.sample_more_paths)
COLUMNS = Method("sampling", DIFFERENT, _following_columns, by_rows.sample_columns)
SUBSTITUTION = Method(
    "substitution", EITHER, _substituting, by_values.substitute, gives_values=True
)
INSTANCES = Method("instances", DIFFERENT, _trying, by_proof.try_instances, is_open=True)
PROOF = Method("proof", EQUAL, _proving, by_proof.prove, is_open=True, leeway=100)

METHODS = (
    *(PATH_SUM, ROWS, EXACT_CONTRACTION, CONTRACTION, FEW_PATHS, MANY_PATHS, COLUMNS),
    *(WIRE_BY_WIRE, NORMAL_FORM, SUBSTITUTION, INSTANCES, PROOF),
)
