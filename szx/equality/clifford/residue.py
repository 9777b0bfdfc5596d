"""Contracting what reduction leaves of a diagram with interference."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import count
from math import lcm, prod

import numpy as np

from scalable_props import Diagram
from scalable_props.algebra import bits
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.numbers.values import TOLERANCE, Value
from scalable_props.deciding.entries import FLOAT_WORK, NOISE, Entries, contracted, with_error
from scalable_props.errors import Undecided
from scalable_props.limits import need
from scalable_props.semantics.contraction import Factor, Network
from szx import angles
from szx.calculus import SZX
from szx.circuits.matrices import pieces
from szx.circuits.program import Program
from szx.equality.clifford.enumeration import enumerated
from szx.equality.clifford.reduced import Reduced
from szx.equality.values import is_rational, phase_of
from szx.generators import Id, root2, spider


def entries(form: Reduced, exact: bool, as_written: bool = False) -> Entries:
    """Contract the reduced form, or the original if that is cheaper or is asked for.

    May raise `Undecided`.
    """
    if exact and form.has_floats:
        raise Undecided("The diagram holds floats.")
    if not exact and form.source.free_symbols:
        raise Undecided("The diagram is too large to contract with symbols in it.")
    if exact and (array := enumerated(form)) is not None:
        return Entries(array, form.scalar)
    # Reduction can join everything to everything, and then even planning takes too long.
    n_edges = sum(map(int.bit_count, [*form.quadratic.rows, *form.gadgets]))
    is_sparse = n_edges < 4000 + 40 * form.hidden.bit_count()
    choices = [form.to_diagram(), form.source] if is_sparse and not as_written else [form.source]
    return contracted(choices, exact, n_terms(form) if exact else 1)


def n_terms(form: Reduced) -> int:
    """Roughly how many terms an exact entry has."""
    rational = [x.denominator for x in form.gadgets.values() if is_rational(x)]
    roots = min(lcm(4, *rational) // 2, 2 ** min(len(rational) + 1, 30))
    others = Counter(x for x in form.gadgets.values() if not is_rational(x))
    return int(roots * prod(k + 1 for k in others.values()))


def circuit_entry(program: Program, inputs: int, outputs: int) -> Value:
    """One entry of a circuit, by contracting its gates. That suits one that is wide and shallow."""
    (gates, lines), n = pieces(program), program.n_qubits
    need(3e-4 * len(gates))
    ends, fresh = list(range(n)), count(n)
    factors: list[Factor] = [(np.identity(2)[inputs >> q & 1], [q]) for q in range(n)]
    for chosen, matrix in gates:
        before = [ends[line] for line in chosen]
        for line in chosen:
            ends[line] = next(fresh)
        factors.append((matrix.reshape([2, 2] * len(chosen)), [ends[x] for x in chosen] + before))
    factors += [(np.identity(2)[outputs >> q & 1], [ends[line]]) for q, line in enumerate(lines)]
    network = Network(factors, [], dict.fromkeys(range(next(fresh)), 2))
    if network.work > FLOAT_WORK:
        raise Undecided("It takes too long to contract.")
    need(network.work * 1e-8)
    scale = program.scalar * phase_of([program.phase.angle])
    return _blurred(with_error(network, scale))


def _blurred(found: Entries) -> Value:
    """The one entry, with the error that it has if every number is off by `TOLERANCE`."""
    return replace(found, error=found.error * TOLERANCE / NOISE)[0]


def closed_value(diagram: Diagram) -> Value:
    """The number that a diagram with no legs is: exact if that is affordable."""
    return _value(Reduced(diagram))


def _value(closed: Reduced) -> Value:
    if not closed.hidden:
        return closed.amplitude(1)
    with suppress(Undecided):
        return entries(closed, exact=True)[0]
    return entries(closed, exact=False)[0]


def amplitude_at(form: Reduced, point: int) -> Value:
    """The entry of a reduced form at a point."""
    if not form.hidden or not form.contains(point):
        return form.amplitude(point)
    return _value(_pinned(form, point))


def bounded_amplitude(form: Reduced, point: int, blur: bool = False) -> Value:
    """The entry, with an error that allows for the floats that reduction took to be exact.

    With ``blur``, it also allows for moving every number by `TOLERANCE`.
    """
    if not form.hidden or not form.contains(point):
        return form.amplitude(point) + form.doubt
    closed = _pinned(form, point)
    if blur and not closed.is_zero and not closed.source.free_symbols:
        with suppress(Undecided):
            return _blurred(entries(closed, exact=False, as_written=True))
        return _blurred(entries(closed, exact=False)) + closed.doubt
    return _value(closed) + closed.doubt


def amplitude_as_written(form: Reduced, point: int) -> Value:
    """The entry, by contracting the diagram itself, in which no float is taken to be exact."""
    return entries(_pinned(form, point), exact=False, as_written=True)[0]


def _pinned(form: Reduced, point: int) -> Reduced:
    values = bits.to_array([point >> 1], form.n_boundary)[0].tolist()
    ket, bra = basis_state(values[: form.n_in]), basis_state(values[form.n_in :]).dagger()
    dom, cod = form.source.dom, form.source.cod
    return Reduced(
        ket >> SZX.rewire(ket.cod, dom) >> form.source >> SZX.rewire(cod, bra.dom) >> bra
    )


def basis_state(values: list[int]) -> Diagram:
    """A computational basis state on one register, of norm 1."""
    if not values:
        return Id()
    return root2(-len(values)) @ spider("X", 0, 1, angles.of_bits(BitMatrix(tuple(values), 1)))
