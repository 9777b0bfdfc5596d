"""What all codes share: checks, logical operators, and equations that tie them to the encoder."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import sympy

from scalable_props import BadInput, Diagram, ScalableError, Size, Undetermined
from scalable_props.algebra import bits
from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.matrices.formulas import Binary
from scalable_props.algebra.sizes import concrete
from scalable_props.caching import cached_property
from scalable_props.deciding.verdicts import Comparison, Witness
from scalable_props.limits import reserve
from scalable_props.rewriting.kernel import Assumption
from scalable_props.syntax.diagram import as_diagram
from szx import angles
from szx.calculus import SZX
from szx.codes.reports import Readout, SyndromeCheck
from szx.comparing import compare
from szx.equality.clifford.pathsum import bytes_for
from szx.equality.clifford.reduced import compress
from szx.equations import Equation
from szx.generators import H, Id, Scalar, Swap, spider
from szx.oracles import cnot


class LeavesCodeSpace(ScalableError):
    """A physical diagram takes some code word out of the code space. ``witness`` shows where."""

    witness: Witness | None = None


class Operators(NamedTuple):
    """The X checks, the Z checks and the logical operators of a code, one to a row."""

    hx: BitMatrix
    hz: BitMatrix
    lx: BitMatrix
    lz: BitMatrix


@dataclass(frozen=True)
class Verification:
    """The verdict on each equation of a code. It is true if they all hold."""

    checks: dict[str, Comparison]

    def __bool__(self) -> bool:
        return all(self.checks.values())

    def __str__(self) -> str:
        return "\n".join(f"{name}: {verdict}" for name, verdict in self.checks.items())


class Code:
    """A stabiliser code whose checks are all X or all Z, on ``n`` qubits that hold ``k``."""

    n: Size
    k: Size
    encoder: Diagram
    _operators: Operators
    _retraction: Diagram

    @cached_property
    def decoder(self) -> Diagram:
        """The dagger of the encoder: it reads the logical qubits if no check fires."""
        return self.encoder.dagger()

    hx = property(lambda self: np.asarray(self._operators.hx), doc="The X checks, one to a row.")
    hz = property(lambda self: np.asarray(self._operators.hz), doc="The Z checks, one to a row.")
    logical_x = property(lambda self: np.asarray(self._operators.lx), doc="Row j is logical X j.")
    logical_z = property(lambda self: np.asarray(self._operators.lz), doc="Row j is logical Z j.")

    @property
    def stabilisers(self) -> list[str]:
        """The X checks and then the Z checks, as Pauli strings."""
        hx, hz, _, _ = self._operators
        return [spell(x, 0, self.n) for x in hx.rows] + [spell(0, z, self.n) for z in hz.rows]

    def syndrome(self, error: str) -> np.ndarray:
        """A bit for each of the `stabilisers`, set where it anticommutes with a Pauli error."""
        (x, z), (hx, hz, _, _) = read_pauli(error, self.n), self._operators
        return np.array([*(hx @ z).rows, *(hz @ x).rows], np.uint8)

    def residual(self, error: str) -> str:
        """What a Pauli error does to the logical qubits, as a Pauli string, up to its sign."""
        (x, z), (_, _, lx, lz) = read_pauli(error, self.n), self._operators
        return spell(*(flips.T.rows[0] for flips in (lz @ x, lx @ z)), self.k)  # type: ignore[call-arg]

    def equations(self) -> list[Equation]:
        """That the encoder is an isometry, is fixed by the checks, and carries the logicals.

        A register of controls applies any product of rows, so one equation covers them all.
        """
        return equations_of(self.encoder, self._operators)

    def verify(self) -> Verification:
        """Check all the `equations`. Raises `TooLarge` at once if they cannot fit in memory."""
        checks = self._operators.hx.rows  # Theirs has two wires for each, and a sum over a basis.
        n_bits = self.n + self.k + 2 * len(checks) + len(bits.echelon(checks))
        reserve(bytes_for(n_bits), f"Verifying a code on {self.n} qubits")
        return Verification({equation.name: equation.check() for equation in self.equations()})

    def syndrome_circuit(self) -> Diagram:
        """The mixed diagram that measures the X checks and then the Z checks.

        It gives back the qubits, and then a register of bits for each kind of check that there is.

        >>> from szx.codes import reed_muller
        >>> print(reed_muller(4).syndrome_circuit().cod)
        [qubit^15] @ [bit^4] @ [bit^10]
        """
        from szx.codes.syndromes import circuit_of  # The mixed calculus loads when first used.

        return circuit_of(*self._operators[:2])

    def verify_syndrome_circuit(
        self, circuit: Diagram, data: Iterable[int] | None = None, bits: Readout = None
    ) -> SyndromeCheck:
        """Whether a mixed diagram measures each check, and keeps the checks and the logical qubits.

        ``data`` lists the qubits of the circuit that hold the code: by default, the first ``n``.
        The others start at zero. ``bits`` has an entry for each of the `stabilisers`, for one or
        more rounds: a bit, a list of bits to add up, or ``None`` for a check that is not measured.
        By default the bits are in that order, and with ``"any"`` they may be in any.

        >>> from szx import from_qasm
        >>> from szx.codes import CSSCode
        >>> text = "qreg q[3]; creg c[1]; cx q[0], q[2]; measure q[2] -> c[0];"
        >>> print(CSSCode(None, [[1, 1]]).verify_syndrome_circuit(from_qasm(text)))
        Z check 0 is measured wrongly: bit 0 measures logical Z 0.
        The logical qubits are disturbed, in logical X 0: it is random afterwards.
        """
        from szx.codes.syndromes import verify

        return verify(self._operators, circuit, data, bits)

    def logical_action(self, physical: Diagram) -> Diagram:
        """What a diagram on one or more blocks of ``n`` qubits does to their logical qubits.

        The result has one register for each block; with ``k = 0`` it is a scalar. Raises
        `LeavesCodeSpace` if there is no such diagram.
        """
        sides = as_diagram(physical, SZX).dom, physical.cod
        sizes = [concrete(side.size, "A logical action") for side in sides]
        if any(size % self.n for size in sizes):
            raise BadInput(
                f"A diagram on {sizes[0]} -> {sizes[1]} qubits is not on blocks of {self.n}."
            )
        before, after = (Id().tensor(*[self.encoder] * (size // self.n)) for size in sizes)
        back = Id().tensor(*[self._retraction] * (sizes[1] // self.n))
        encoded = before >> SZX.rewire(before.cod, sides[0]) >> physical
        encoded >>= SZX.rewire(sides[1], after.cod)
        action = compress(encoded >> back)
        if verdict := compare(encoded, action >> after):
            return action
        error = LeavesCodeSpace(f"The diagram leaves the code space: {verdict.witness}.")
        error.witness = verdict.witness
        raise error

    def preserves(self, physical: Diagram) -> bool:
        """Whether a diagram keeps the code space, and so has a `logical_action`."""
        try:
            self.logical_action(physical)
        except LeavesCodeSpace:
            return False
        return True

    def __repr__(self) -> str:
        return f"<{type(self).__name__} [[{self.n}, {self.k}]]>"


def equations_of(
    encoder: Diagram, operators: Sequence[Binary], assume: tuple[Assumption, ...] = ()
) -> list[Equation]:
    """See `Code.equations`."""
    hx, hz, lx, lz = operators
    found = [Equation(encoder >> encoder.dagger(), SZX.id(encoder.dom), "isometry", assume)]
    encoder >>= SZX.rewire(encoder.cod, SZX.wire(hx.shape[1]))
    for name, rows, gate in (
        ("X checks", hx, _flip),
        ("Z checks", hz, _dephase),
        ("logical X", lx, _flip),
        ("logical Z", lz, _dephase),
    ):
        if (count := rows.shape[0]) != 0:
            before = after = Id(count) @ encoder
            if name.startswith("logical"):
                before = gate(formulas.identity(count)) >> before
            found.append(Equation(after >> gate(rows), before, name, assume))
    return found


def _flip(rows: Binary) -> Diagram:
    return cnot(rows.T)


def _dephase(rows: Binary) -> Diagram:
    r, n = rows.shape
    return Swap(r, n) >> Id(n) @ H(r) >> cnot(rows) >> Id(n) @ H(r) >> Swap(n, r)


def read_pauli(error: str, n: int | None = None) -> tuple[BitMatrix, BitMatrix]:
    """The columns of X flips and of Z flips in a string over ``IXYZ``."""
    if not isinstance(n, int | None):
        raise Undetermined(f"A Pauli string needs a concrete number of qubits, not {n}.")
    if not isinstance(error, str) or not error or set(error) - set("IXYZ_"):
        raise BadInput(f"A Pauli error is a string of I, X, Y and Z, not {str(error)[:60]!r}.")
    if n not in (None, len(error)):
        raise BadInput(f"The Pauli string has length {len(error)}, but the code has {n} qubits.")
    x, z = (BitMatrix(tuple(int(p in kind) for p in error), 1) for kind in ("XY", "YZ"))
    return x, z


def spell(x: int, z: int, n: int) -> str:
    """The Pauli string with these X flips and Z flips."""
    flips = bits.to_array([x, z], n)
    return bytes(np.frombuffer(b"IXZY", np.uint8)[flips[0] + 2 * flips[1]]).decode()


def pauli(string: str) -> Diagram:
    """The Pauli operator of a string over ``IXYZ``, on one register.

    >>> pauli("Y").to_matrix(exact=True)
    Matrix([
    [0, -I],
    [I,  0]])
    """
    x, z = read_pauli(string)
    flips = spider("Z", 1, 1, angles.of_bits(z)) >> spider("X", 1, 1, angles.of_bits(x))
    return Scalar(sympy.I ** string.count("Y")) @ flips if string.count("Y") % 4 else flips
