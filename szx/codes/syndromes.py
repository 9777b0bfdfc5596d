"""Measuring the checks of a code, and verifying a circuit that is meant to."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import reduce
from numbers import Integral
from operator import xor
from typing import NamedTuple

from scalable_props import BadInput, Diagram, TypeMismatch
from scalable_props.algebra.bits import ones
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.matrices.formulas import Binary
from scalable_props.caching import cached_property
from scalable_props.errors import Undecided
from scalable_props.syntax.diagram import as_diagram
from szx.codes.reports import Fault, Readout, SyndromeCheck
from szx.generators import H, Id, zero
from szx.mixed import MIXED, Measure, pure, qubits
from szx.mixed.layout import layout
from szx.mixed.observables import Observable, Pauli, Pullback
from szx.oracles import cnot

_SPELT = 8
"""How many factors of a Pauli, or bits of a parity, a message lists."""


def circuit_of(hx: Binary, hz: Binary) -> Diagram:
    """See `Code.syndrome_circuit`."""
    n = hx.shape[1]
    build = MIXED.builder(qubits(n))
    (data,), outcomes = build.inputs, []
    for checks, basis in (hx, H(n)), (hz, Id(n)):
        if (count := checks.shape[0]) != 0:
            parities = basis @ zero(count) >> cnot(checks) >> basis @ Id(count)
            data, found = build.add(pure(parities) >> qubits(n) @ Measure(count), data)
            outcomes.append(found)
    return build.finish(data, *outcomes)


def verify(
    operators: Sequence[BitMatrix], circuit: Diagram, data: Iterable[int] | None, bits: Readout
) -> SyndromeCheck:
    """See `Code.verify_syndrome_circuit`."""
    if as_diagram(circuit).theory != MIXED:
        raise TypeMismatch("A syndrome circuit is a mixed diagram, and this one measures nothing.")
    before, after = layout(circuit.sources), layout(circuit.targets)
    if before.bits:
        raise BadInput(f"A syndrome circuit takes only qubits, not {len(before.bits)} bits too.")
    places = _places(data, operators[0].width, min(len(before.kets), len(after.kets)))
    code, n_bits = _Code(operators, places), len(after.bits)
    if is_any := isinstance(bits, str) and bits == "any":
        parities: list[int | None] = [1 << bit for bit in range(n_bits)]
    else:
        parities = _parities(bits, len(code.checks), n_bits)
    kept = [Observable(x.pauli.x, x.pauli.z) for x in code.checks + code.logicals]
    pulled = Pullback(circuit, places, kept + [Observable(bits=x or 0) for x in parities])
    if not pulled.keeps_trace:
        return _unphysical("its probabilities do not add up to 1 on every input")
    if is_any:
        return code.matched(pulled)
    return code.compared(pulled, parities)


class _Operator(NamedTuple):
    name: str
    pauli: Pauli


@dataclass(frozen=True)
class _Code:
    """The operators of a code, and the qubits of a circuit that hold it."""

    operators: Sequence[BitMatrix]
    places: Sequence[int]

    @cached_property
    def checks(self) -> list[_Operator]:
        return self._named("X check", "Z check", *self.operators[:2])

    @cached_property
    def logicals(self) -> list[_Operator]:
        return self._named("logical X", "logical Z", *self.operators[2:])

    @staticmethod
    def _named(x_name: str, z_name: str, xs: BitMatrix, zs: BitMatrix) -> list[_Operator]:
        found = [_Operator(f"{x_name} {i}", Pauli(x=row)) for i, row in enumerate(xs.rows)]
        return found + [_Operator(f"{z_name} {i}", Pauli(z=row)) for i, row in enumerate(zs.rows)]

    @cached_property
    def _names(self) -> dict[Pauli, str]:
        return {x.pauli: x.name for x in reversed(self.checks + self.logicals)}

    def compared(self, pulled: Pullback, parities: Sequence[int | None]) -> SyndromeCheck:
        """The verdict, where the parities are those of the checks, round after round."""
        kept, rounds = (
            self.checks + self.logicals,
            self.checks * len(parities[:: len(self.checks) or 1]),
        )
        wanted = [Pauli() if x is None else y.pauli for x, y in zip(parities, rounds, strict=True)]
        if (failures := pulled.failures([x.pauli for x in kept] + wanted)) is None:
            return _unphysical("it is not completely positive")
        faults = []
        for j in (x - len(kept) for x in failures if x >= len(kept)):
            told = self._measures(pulled, j + len(kept), rounds[j].pauli)
            faults.append(Fault("wrong", rounds[j].name, f"{_read(parities[j] or 0)} {told}"))
        faults += [self._changed(pulled, j) for j in failures if j < len(kept)]
        return SyndromeCheck(tuple(faults), tuple(map(_listed, parities)))

    def matched(self, pulled: Pullback) -> SyndromeCheck:
        """The verdict, where some bit must give each check, and any other bit be constant."""
        if not pulled.is_clifford:
            raise Undecided(
                'The circuit is not Clifford, so bits="any" will not do. List the bits.'
            )
        kept, checks = self.checks + self.logicals, {x.pauli for x in self.checks}
        found = pulled.paulis[len(kept) :]
        first = {x: bit for bit, x in reversed(list(enumerate(found)))}
        stray = [i for i, x in enumerate(found) if x not in checks and (not x or x.x or x.z)]
        if (
            failures := pulled.failures([x.pauli for x in kept] + [x or Pauli() for x in found])
        ) is None:
            return _unphysical("it is not completely positive")
        faults = []
        for name, pauli in (x for x in self.checks if x.pauli not in first):
            gaps = [(_gap(x, pauli), i) for i in stray if (x := found[i])]
            gap, bit = min(gaps, default=(_gap(Pauli(), pauli), 0))
            text = "no bit measures it"
            if gap < _gap(Pauli(), pauli):
                text += f", and bit {bit} {self._measures(pulled, len(kept) + bit, pauli)}"
                stray.remove(bit)
            faults.append(Fault("wrong", name, text))
        for bit in stray:
            text = f"it {self._measures(pulled, len(kept) + bit, None)}"
            faults.append(Fault("stray", f"bit {bit}", text))
        faults += [self._changed(pulled, j) for j in failures if j < len(kept)]
        return SyndromeCheck(tuple(faults), tuple(first.get(x.pauli) for x in self.checks))

    def _measures(self, pulled: Pullback, j: int, wanted: Pauli | None) -> str:
        if not pulled.is_clifford:
            return "does not always give its value"
        if (found := pulled.paulis[j]) is None:
            return "is random"
        if not (found.x or found.z):
            return f"is always {int(found.is_negated)}"
        return f"measures {self._relative(found, wanted)}"

    def _changed(self, pulled: Pullback, j: int) -> Fault:
        name, pauli = (self.checks + self.logicals)[j]
        if not pulled.is_clifford:
            text = "its value is not always kept"
        elif (found := pulled.paulis[j]) is None:
            text = "it is random afterwards"
        elif not (found.x or found.z):
            text = f"it is always {'-1' if found.is_negated else '+1'} afterwards"
        elif found == pauli._replace(is_negated=True):
            text = "it is flipped"
        else:
            text = f"it ends with the value of {self._relative(found, pauli)}"
        return Fault("changed" if j < len(self.checks) else "disturbed", name, text)

    def _relative(self, found: Pauli, wanted: Pauli | None) -> str:
        """A Pauli by its name; or else by its factors, with those that it should have."""
        sign, plain = "minus " * found.is_negated, found._replace(is_negated=False)
        if plain == wanted:
            return "its opposite"
        if plain in self._names:
            return sign + self._names[plain]
        if wanted is None:
            return sign + self._spelt(plain)
        places = [str(self.places[q]) for q in ones(plain.x ^ wanted.x | plain.z ^ wanted.z)]
        where = f"{'qubits' if places[1:] else 'qubit'} {_some(places, ', ')}"
        return f"{sign}{self._spelt(plain)}, which differs on {where}"

    def _spelt(self, pauli: Pauli) -> str:
        letters = {
            q: "_XZY"[(pauli.x >> q & 1) + 2 * (pauli.z >> q & 1)] for q in ones(pauli.x | pauli.z)
        }
        return _some([f"{letter}{self.places[q]}" for q, letter in letters.items()], "*")


def _gap(first: Pauli, second: Pauli) -> int:
    return (first.x ^ second.x | first.z ^ second.z).bit_count()


def _some(items: Sequence[str], joint: str) -> str:
    return joint.join([*items[:_SPELT], *["..."] * (len(items) > _SPELT)])


def _read(parity: int) -> str:
    listed = list(map(str, ones(parity)))
    return f"bit {listed[0]}" if len(listed) == 1 else f"the parity of bits [{_some(listed, ', ')}]"


def _listed(parity: int | None) -> int | tuple[int, ...] | None:
    if parity is None:
        return None
    return parity.bit_length() - 1 if parity.bit_count() == 1 else tuple(ones(parity))


def _unphysical(cause: str) -> SyndromeCheck:
    return SyndromeCheck((Fault("unphysical", "the diagram", cause),), ())


def _places(data: Iterable[int] | None, n: int, n_qubits: int) -> list[int]:
    if n_qubits < n:
        raise BadInput(f"The code has {n} qubits, but only {n_qubits} go through the circuit.")
    if isinstance(data, Set | Mapping) or not isinstance(data, Iterable | None):
        raise BadInput(f"data lists the qubits in order, which a {type(data).__name__} does not.")
    places = _numbers(range(n) if data is None else data, n_qubits, "qubit")
    if len(set(places)) != n or len(places) != n:
        raise BadInput(
            f"data must list {n} different qubits, not {len(set(places))} among {len(places)}."
        )
    return places


def _parities(bits: Readout, n_checks: int, n_bits: int) -> list[int | None]:
    """A mask of bits for each check of each round."""
    if isinstance(bits, str | Set | Mapping) or not isinstance(bits, Iterable | None):
        raise BadInput(f'bits is a list with an entry for each check, or "any", not {bits!r:.60}.')
    entries = list(range(n_bits) if bits is None else bits)
    if n_checks and (not entries or len(entries) % n_checks) or entries and not n_checks:
        what = (
            f"the circuit gives {n_bits} bits"
            if bits is None
            else f"bits has {len(entries)} entries"
        )
        raise BadInput(
            f"The code has {n_checks} checks, but {what}. Give bits an entry for each check: "
            'a bit, a list of bits to add up, or None. Or let them be found, with bits="any".'
        )
    return [None if x is None else _parity(x, n_bits) for x in entries]


def _parity(entry: object, n_bits: int) -> int:
    listed = _numbers(entry if isinstance(entry, Iterable) else [entry], n_bits, "bit")
    return reduce(xor, (1 << bit for bit in listed), 0)


def _numbers(given: Iterable[object], count: int, what: str) -> list[int]:
    found = []
    for x in given:
        if isinstance(x, bool) or not isinstance(x, Integral) or not 0 <= int(x) < count:
            raise BadInput(f"The circuit has {count} {what}s, from 0 on, and no {what} {x!r}.")
        found.append(int(x))
    return found
